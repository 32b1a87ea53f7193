"""The one step from a text or a workbook, however a person or a program saved it, to a table of cells."""

import csv
import io
import logging
import os
import re
import unicodedata
import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple

from catalog.errors import InputError
from catalog.formats.csv_rows import unguarded
from catalog.formats.text import MAX_FILE_BYTES, check_size, decode_text, tidy_text

WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
"""How .xlsx and .ods files begin, and how .xls files do."""

_MAX_CELLS = 2_000_000
_MAX_UNPACKED = 32 << 20
_MAX_LINE = 20_000
# A spreadsheet's #REF! or #N/A is a broken cell, and no comment.
_COMMENT = re.compile(r"^\s*(?:#(?![A-Z/0]+[!?]|N/A|##+(?:[,;\t]))|%|//|```).*|\s#(?!\S).*")
# The line under the header of a Markdown table.
_RULE = re.compile(r"[-=|:+\s]*")
_BRACKETED = re.compile(r"\s*[\[({]+([^\[\](){}]*)[\])}]+[,;]?\s*")
_QUOTED = re.compile(r'"[^"]*"')
_SPACED_DECIMALS = re.compile(r"\s*(?:[-+−]?\d+(?:,\d+)?(?:[eE][-+]?\d+)?(?:\s+|$)){2,}")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its decimal point is beyond doubt."""


class Row(NamedTuple):
    line: int
    """The line of the text or the row of the sheet, from 1."""
    cells: tuple[str, ...]
    """Without the spaces around them. An empty cell keeps its position, but none ends a row."""


class Table(NamedTuple):
    """The rows that hold anything but a comment, a title and a header among them."""

    source: str
    rows: list[Row]
    separator: str
    """A tab, semicolon, bar, comma or space. For a workbook it is empty."""


def read_bytes(path: str | os.PathLike[str], most: int = MAX_FILE_BYTES) -> bytes:
    """A file's content, cut off one byte past `most`."""
    try:
        with Path(path).open("rb") as file:
            return file.read(most + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None


def read_table(path: str | os.PathLike[str]) -> Table:
    return parse_table(read_bytes(path), str(path))


def parse_table(data: bytes | str, source: str) -> Table:
    """The cells of a file's content. `source` names it in errors and notices.

    >>> parse_table("x;y\\n\\n1,5;2", "path.csv").rows
    [Row(line=1, cells=('x', 'y')), Row(line=3, cells=('1,5', '2'))]
    """
    check_size(len(data), source)
    if isinstance(data, bytes) and data.startswith(WORKBOOKS):
        return Table(source, _sheet_rows(data, source), "")
    text = tidy_text(data) if isinstance(data, str) else legacy_text(data, source)
    try:
        return Table(source, *_text_rows(text))
    except InputError as error:
        raise error.within(source) from None


def legacy_text(data: bytes, source: str) -> str:
    """Unicode text, or else what Excel's plain CSV is in Western Europe and the Americas."""
    try:
        return decode_text(data, source)
    except InputError as error:
        if error.line is None:
            raise
        if re.search(rb"[\x00-\x08\x0e-\x19]", data):
            raise InputError("this is not a text file.", file=source) from None
    logging.getLogger("catalog").warning("%s is not UTF-8, so it was read as Windows-1252.", source)
    return tidy_text(data.decode("cp1252", errors="replace"))


def _text_rows(text: str) -> tuple[list[Row], str]:
    lines: list[tuple[int, str]] = []
    declared = None
    for number, line in enumerate(text.translate(_INVISIBLE).split("\n"), 1):
        if len(line) > _MAX_LINE:
            raise InputError(f"the line is longer than the limit of {_MAX_LINE:,} characters.", line=number)
        if not lines and (hint := re.fullmatch(r'"?sep=([^"])"?[,; ]*', line)):
            declared = hint[1]
            continue
        line = _COMMENT.sub("", line)
        if bracketed := _BRACKETED.fullmatch(line):
            line = bracketed[1]
        if line.strip().strip(' \t,;"[]') and not (_RULE.fullmatch(line) and re.search("---|===", line)):
            lines.append((number, line))
    separator = declared or _separator([_QUOTED.sub("x", line).strip().rstrip(";") for _, line in lines])
    rows = (_row(number, _split(line, separator, number)) for number, line in lines)
    return [row for row in rows if row.cells], separator


def _separator(lines: list[str]) -> str:
    """The first mark that most lines have. Commas come last, as they may be decimal."""
    # A title and a header may outnumber the data of a short table.
    telling = [line for line in lines if re.match(r"[-+−.,|\s]*\d", line)]
    telling = telling if 3 * len(telling) >= len(lines) else lines
    for mark in "\t;|,":
        marked = [line for line in telling if mark in line]
        if marked and 2 * len(marked) >= len(telling):
            if mark == "\t" and all(re.search(r"[,;] *\t", line) for line in marked):
                continue
            return " " if mark == "," and all(map(_SPACED_DECIMALS.fullmatch, marked)) else mark
    return " "


def _split(line: str, separator: str, number: int) -> list[str]:
    if separator != ";":
        line = line.rstrip("; ")
    if separator == " ":
        line = re.sub(r"\s", " ", line).strip()
    if separator == "|":
        line = line.strip().removeprefix("|")
    if re.search(r'(?:^|[\s,;])"', _QUOTED.sub("x", line)):
        raise InputError("a quotation mark is not closed on this line.", line=number)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _row(number: int, cells: list[str]) -> Row:
    tidy = [
        cell if isinstance(cell, StoredNumber) else unguarded(unicodedata.normalize("NFC", cell.strip()))
        for cell in cells
    ]
    while tidy and not tidy[-1]:
        tidy.pop()
    return Row(number, tuple(tidy))


def _sheet_rows(data: bytes, source: str) -> list[Row]:
    """The first sheet that is visible and not empty."""
    import python_calamine as calamine

    try:
        _check_unpacked_size(data, source)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = (each for each in book.sheets_metadata if each.visible == calamine.SheetVisibleEnum.Visible)
        names = (each.name for each in shown if each.typ == calamine.SheetTypeEnum.WorkSheet)
        sheets = [sheet for sheet in map(book.get_sheet_by_name, names) if sheet.start is not None]
    except InputError:
        raise
    except calamine.PasswordError:
        raise InputError("the workbook has a password. Save a copy without it.", file=source) from None
    except (
        calamine.CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        ValueError,
        RuntimeError,
        OSError,
        EOFError,
    ):
        raise InputError("this is no workbook, or a damaged one. Save a sheet as CSV.", file=source) from None
    if not sheets:
        return []
    if len(sheets) > 1:
        notice = "%s has %d sheets. The first, %r, was read."
        logging.getLogger("catalog").warning(notice, source, len(sheets), sheets[0].name)
    if sheets[0].height * sheets[0].width > _MAX_CELLS:
        raise _too_large(source)
    top = (sheets[0].start or (0, 0))[0] + 1
    rows = [
        _row(number, list(map(_cell, values))) for number, values in enumerate(sheets[0].to_python(), top)
    ]
    rows = [row for row in rows if row.cells and not _COMMENT.match(row.cells[0])]
    if rows and all(len(row.cells) == 1 and not isinstance(row.cells[0], StoredNumber) for row in rows):
        # A CSV file that was opened with the wrong separator has each line in one cell.
        lines = {row.line: row.cells[0].replace("\n", " ") for row in rows}
        return parse_table("\n".join(lines.get(at + 1, "") for at in range(rows[-1].line)), source).rows
    return rows


def _cell(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return StoredNumber(repr(value).removesuffix(".0"))


def _check_unpacked_size(data: bytes, source: str) -> None:
    """The library lays a sheet out as one dense block, so one stray far cell would take all memory."""
    if not data.startswith(WORKBOOKS[0]):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > _MAX_UNPACKED:
            raise _too_large(source)
        for name in archive.namelist():
            places = re.findall(rb'c r="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>', archive.read(name))
            columns = max((26 ** len(letters) for letters, _ in places), default=0)
            if columns * max((int(row) for _, row in places), default=0) > 5 * _MAX_CELLS:
                raise _too_large(source)


def _too_large(source: str) -> InputError:
    return InputError(
        f"the workbook is larger than the limit of {_MAX_CELLS:,} cells. Copy the table to a new one.",
        file=source,
    )
