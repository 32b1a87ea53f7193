"""The one step from a text or a workbook, however a person or a program saved it, to a table of cells."""

import csv
import io
import os
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple, TypeGuard

from catalog.errors import InputError
from catalog.formats.csv_rows import unguarded
from catalog.formats.printed import latex_rows, undressed
from catalog.formats.text import WORKBOOKS, decode_text, read_bytes

_MAX_LINE = 20_000
# A spreadsheet's #REF! or #N/A is a broken cell, and no comment.
_COMMENT = re.compile(r"\s*(?:#(?![A-Z/0]+[!?]|N/A|##+(?:[,;\t]))|%|//|```)")
_REMARK = re.compile(r"\s#(?!\S).*")
# Nor is a link called #1, which shows by its standing later in some line.
_HASH_NAME = re.compile(r'(?<=[\s,;|">-])#\w+')
HASH_NUMBER = re.compile(r"#[0-9]+\b")
_DECLARED = re.compile(r'^"?sep=([^"\n])"?[,; ]*$', re.M)
# The line under the header of a Markdown table.
_RULE = re.compile(r"[-=|:+\s]*")
_BRACKETED = re.compile(r"\s*[\[({]+([^\[\](){}]*)[\])}]+[,;]?\s*")
_ENDED_WORDS = re.compile(r"[\w\s.\"]*,\s*")
_QUOTED = re.compile(r'"[^"]*"')
# A comment, or the rest of a row from a cell in quotes that has a line break. A lone mark says "ditto".
_BROKEN_ROW = re.compile(
    r'^[ \t]*(?:#|%|//).*|(?:^|(?<=[,;\t]))"(?!\n)(?:[^"\n]|"")*+\n(?:[^"]|"")*+"(?=[,;\t]|$)'
    r'(?:[,;\t](?:"(?:[^"]|"")*+"(?=[,;\t]|$)|[^,;\t\n]*))*+',
    re.M,
)
_SPACED_DECIMALS = re.compile(r"\s*(?:[-+−]?\d+(?:,\d+)?(?:[eE][-+]?\d+)?(?:\s+|$)){2,}")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its decimal point is beyond doubt."""


class Row(NamedTuple):
    line: int
    """The line of the text or the row of the sheet, from 1."""
    cells: tuple[str, ...]
    """Without the spaces around them. An empty cell keeps its position, but none ends a `Table`'s row."""

    @property
    def filled(self) -> tuple[str, ...]:
        return tuple(cell for cell in self.cells if cell)

    @property
    def text(self) -> str:
        return " ".join(self.filled)


class Table(NamedTuple):
    """The rows that hold anything but a comment, a title and a header among them."""

    source: str
    rows: list[Row]
    separator: str
    """A tab, semicolon, bar, comma, space or LaTeX's &. For a workbook it is empty."""
    remark: tuple[str, ...] = ()
    """The cells of a comment just above the first row, where NumPy and gnuplot put their headings."""


def read_table(path: str | os.PathLike[str]) -> Table:
    return parse_table(read_bytes(path), str(path))


def parse_table(data: bytes | str, source: str) -> Table:
    """The cells of a file's content. `source` names it in errors and notices.

    >>> parse_table("x;y\\n\\n1,5;2", "path.csv").rows
    [Row(line=1, cells=('x', 'y')), Row(line=3, cells=('1,5', '2'))]
    """
    if _is_workbook(data):
        return Table(source, _sheet_rows(data, source), "")
    text = decode_text(data, source)
    try:
        if grid := latex_rows(text):
            return Table(source, [_row(*row) for row in grid], "&")
        text = undressed(text)
        rows, separator = text_rows(text)
    except InputError as error:
        raise error.within(source) from None
    above = text.split("\n", rows[0].line)[rows[0].line - 2] if rows and rows[0].line > 1 else ""
    remark = above.lstrip("#%/ \t").split(separator.strip(" ") or None) if _COMMENT.match(above) else []
    return Table(source, [_row(*row) for row in rows], separator, tuple(map(_tidy, remark)))


def file_text(data: bytes | str, source: str) -> str:
    """A file's text, for readers of several formats. A workbook's has a line for each row, with tabs."""
    if not _is_workbook(data):
        return decode_text(data, source)
    rows = dict(_sheet_rows(data, source))
    width = max(map(len, rows.values()), default=0)
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for line in range(1, max(rows, default=0) + 1):
        cells = [" ".join(cell.split()) for cell in rows.get(line, ())]
        writer.writerow(cells + [""] * (width - len(cells)) if cells else ())
    return text.getvalue()


def content_lines(text: str) -> list[tuple[int, str]]:
    """The lines that hold more than a comment, with their numbers from 1."""
    lines = []
    bare = [_REMARK.sub("", line) for line in text.translate(_INVISIBLE).split("\n")]
    data = (line.lstrip() for line in bare if not _COMMENT.match(line) or HASH_NUMBER.match(line.lstrip()))
    names = {name for line in data for name in _HASH_NAME.findall(line)}
    numbered = any(map(HASH_NUMBER.fullmatch, names))
    for number, line in enumerate(bare, 1):
        if len(line) > _MAX_LINE:
            raise InputError(f"the line is longer than the limit of {_MAX_LINE:,} characters.", line=number)
        if _COMMENT.match(line):
            first = re.split(r"[\s,;|-]", line.lstrip())[0]
            if first not in names and not (numbered and HASH_NUMBER.fullmatch(first)):
                continue
        is_rule = _RULE.fullmatch(line) and re.search("---|===", line)
        if line.strip().strip(' \t,;"') and not is_rule and not _DECLARED.fullmatch(line):
            lines.append((number, line))
    return lines


def text_rows(text: str, *, numbers: bool = True) -> tuple[list[Row], str]:
    """The rows of a text, with any empty cells at their ends, and their separator.

    `numbers` is whether the table is mainly numbers, in which a comma may be a decimal mark and no row begins
    with an empty cell before a bar.
    """
    lines = [
        (number, bracketed[1] if (bracketed := _BRACKETED.fullmatch(line)) else line)
        for number, line in content_lines(_BROKEN_ROW.sub(_on_one_line, text) if numbers else text)
        if line.strip(' \t,;"[]')
    ]
    if all(_ENDED_WORDS.fullmatch(line) for _, line in lines[1:] or [(0, "")]):
        # These commas only end the lines.
        lines = [(number, line.rstrip().removesuffix(",")) for number, line in lines]
    tabbed = [line for _, line in lines if "\t" in line.strip()]
    if tabbed and all(re.search(r"[,;] *\t", line) for line in tabbed):
        # These tabs only line the columns up.
        lines = [(number, line.replace("\t", " ")) for number, line in lines]
    if declared := _DECLARED.search(text):
        separator = declared[1]
    else:
        separator = _separator([_QUOTED.sub("x", line).strip(" ") for _, line in lines], numbers)
    if separator == "|" and numbers:
        lines = [(number, line.strip().removeprefix("|")) for number, line in lines]
    rows = (Row(number, tuple(map(_tidy, _split(line, separator, number)))) for number, line in lines)
    return [row for row in rows if row.filled], separator


def _on_one_line(row: re.Match[str]) -> str:
    """The line breaks go after the row, so that later lines keep their numbers."""
    return row[0].replace("\n", " ") + "\n" * row[0].count("\n")


def _is_workbook(data: bytes | str) -> TypeGuard[bytes]:
    return isinstance(data, bytes) and data.startswith(WORKBOOKS)


def _separator(lines: list[str], numbers: bool) -> str:
    """The first mark that most lines have. Commas come last, as they may be decimal."""
    # A semicolon or a tab that only ends each line separates nothing.
    for mark in ";\t":
        if not any(mark in line.rstrip("; \t") for line in lines):
            lines = [line.rstrip(mark) for line in lines]
    if not numbers:
        counts = {mark: sum(mark in line for line in lines) for mark in "\t;,|"}
        commonest = max(counts, key=counts.__getitem__)
        return commonest if 2 * counts[commonest] >= len(lines) > 0 else " "
    # A title and a header may outnumber the data of a short table.
    telling = [line for line in lines if re.match(r"[-+−.,|\s]*\d", line)]
    telling = telling if 3 * len(telling) >= len(lines) else lines
    for mark in "\t;|,":
        marked = [line for line in telling if mark in line]
        if marked and 2 * len(marked) >= len(telling):
            return " " if mark == "," and all(map(_SPACED_DECIMALS.fullmatch, marked)) else mark
    return " "


def _split(line: str, separator: str, number: int) -> list[str]:
    # A mark that only ends the line belongs to no cell.
    line = line.rstrip("; " if separator in " ," else ",; ".replace(separator, ""))
    if separator == " ":
        line = re.sub(r"\s", " ", line).strip()
    if re.search(r'(?:^|[\s,;])"', _QUOTED.sub("x", line)):
        raise InputError("a quotation mark is not closed on this line.", line=number)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _tidy(cell: str) -> str:
    return cell if isinstance(cell, StoredNumber) else unguarded(unicodedata.normalize("NFC", cell.strip()))


def _row(number: int, cells: Iterable[str]) -> Row:
    tidy = list(cells)
    while tidy and not tidy[-1]:
        tidy.pop()
    return Row(number, tuple(tidy))


def _sheet_rows(data: bytes, source: str) -> list[Row]:
    from catalog.formats.workbooks import first_sheet

    rows = [_row(number, map(_cell, values)) for number, values in first_sheet(data, source)]
    rows = [row for row in rows if row.cells]
    rows = [row for row in rows if not _COMMENT.match(row.cells[0]) or HASH_NUMBER.fullmatch(row.cells[0])]
    if rows and all(len(row.cells) == 1 and not isinstance(row.cells[0], StoredNumber) for row in rows):
        # A CSV file that was opened with the wrong separator has each line in one cell.
        lines = {row.line: row.cells[0].replace("\n", " ") for row in rows}
        return parse_table("\n".join(lines.get(at + 1, "") for at in range(rows[-1].line)), source).rows
    return rows


def _cell(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return _tidy(str(value))
    return StoredNumber(repr(value).removesuffix(".0"))
