"""The cells of a spreadsheet's file."""

import io
import logging
import re
import zipfile
import zlib
from collections.abc import Sequence

import python_calamine as calamine

from catalog.errors import InputError
from catalog.formats.text import WORKBOOKS, check_size
from catalog.formats.unread import refuse_archive

_MAX_CELLS = 2_000_000
_MAX_UNPACKED = 32 << 20
# The library gives a cell with an error, or with a formula but no result, as an empty one, or even as 0.
# So each is made a text before the library sees it.
_AS_TEXT = {
    rb"""(<(?:\w+:)?c\s[^<>]*\bt=["'])e(?=["'])""": rb"\1str",
    rb"""<((?:\w+:)?)c( r="\w+")(?![^<>]*\bt="str")[^<>]*><\1f\b[^<>]*(?:/>|>[^<>]*</\1f>)"""
    rb"(?:<\1v ?/>|<\1v></\1v>)?</\1c>": rb'<\1c\2 t="str"><\1v>#UNCALCULATED!</\1v></\1c>',
    rb"""\soffice:(?:string-)?value="0?"(?=[^<>]*\scalcext:value-type="error")""": b"",
    rb"""(\soffice:value-type=")\w+("[^<>]*)\scalcext:value-type="error"(?=[\s>])""": rb"\1string\2",
}
_ODS_TAG = re.compile(rb"<(?:table:(?:covered-)?table(-row|-cell)?|text:s)(?=[\s/>])([^<>]*)>")
_ODS_REPEATS = re.compile(rb"""(?:-repeated|text:c)\s*=\s*["']\+?0*(\d{1,18})""")
_log = logging.getLogger("catalog")


def first_sheet(data: bytes, source: str) -> list[tuple[int, Sequence[object]]]:
    """The rows, with their numbers, of the first sheet that is visible and not empty."""
    refuse_archive(data, source)
    check_size(len(data), source)
    try:
        is_zipped = data.startswith(WORKBOOKS[0])
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(_prepared(data) if is_zipped else data))
        shown = (each for each in book.sheets_metadata if each.visible == calamine.SheetVisibleEnum.Visible)
        names = (each.name for each in shown if each.typ == calamine.SheetTypeEnum.WorkSheet)
        sheets = [sheet for sheet in map(book.get_sheet_by_name, names) if sheet.start is not None]
        if sheets and sheets[0].height * sheets[0].width > _MAX_CELLS:
            raise _too_large()
    except InputError as error:
        raise error.within(source) from None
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
        _log.warning("%s has %d sheets. The first, %r, was read.", source, len(sheets), sheets[0].name)
    rows: list[tuple[int, Sequence[object]]] = list(
        enumerate(sheets[0].to_python(), (sheets[0].start or (0, 0))[0] + 1)
    )
    if not is_zipped or b"xl/workbook.bin" in data:
        _mention_gaps(rows, source)
    return rows


def _mention_gaps(rows: list[tuple[int, Sequence[object]]], source: str) -> None:
    """In the binary formats, a row of errors cannot be told from an empty one."""
    first = next((number for number, row in rows if any(isinstance(cell, int | float) for cell in row)), None)
    gaps = [number for number, row in rows if first and number > first and all(cell == "" for cell in row)]
    if gaps:
        listed = ", ".join(map(str, gaps[:8])) + ", …" * (len(gaps) > 8)
        _log.warning("%s: left out the rows that are empty or hold only errors: %s.", source, listed)


def _prepared(data: bytes) -> bytes:
    """The workbook with its broken cells as texts, unless it would take too much memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > _MAX_UNPACKED:
            raise _too_large()
        parts = {name: archive.read(name) for name in archive.namelist()}
    shared = next((part for name, part in parts.items() if name.lower().endswith("sharedstrings.xml")), b"")
    lengths = list(map(len, re.split(rb"<(?:\w+:)?si\b", shared)[1:]))
    with zipfile.ZipFile(prepared := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            if name.endswith(".xml"):
                cells, size = _ods_extent(part) if name == "content.xml" else _xlsx_extent(part, lengths)
                # The library lays a sheet out as one dense block, and copies each text into its cell.
                if cells > 5 * _MAX_CELLS or size > _MAX_UNPACKED:
                    raise _too_large()
                for pattern, text in _AS_TEXT.items():
                    part = re.sub(pattern, text, part)
            archive.writestr(name, part)
    return prepared.getvalue()


def _xlsx_extent(sheet: bytes, lengths: list[int]) -> tuple[int, int]:
    """The cells up to the farthest that is filled, and the bytes of the shared texts in them."""
    places = re.findall(rb"""[<:]c\s(?:[^<>]*\s)?r=["']([A-Z]{1,3})(\d{1,9})[^<>]*(?<!/)>""", sheet)
    columns = max((26 ** len(letters) for letters, _ in places), default=0)
    texts = map(int, re.findall(rb"""t=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,9})""", sheet))
    size = sum(lengths[number] for number in texts if number < len(lengths))
    return columns * max((int(row) for _, row in places), default=0), size


def _ods_extent(content: bytes) -> tuple[int, int]:
    """The same for all sheets, and their bytes if each repeat of a row, cell or space were written out."""
    cells = size = row = column = height = width = 0
    down = across = 1
    tags = list(_ODS_TAG.finditer(content))
    for tag, end in zip(tags, [each.start() for each in tags[1:]] + [len(content)], strict=False):
        count = int(repeats[1]) if (repeats := _ODS_REPEATS.search(tag[2])) else 1
        if tag[1] == b"-row":
            row, column, down = row + count, 0, count
        elif tag[1] == b"-cell":
            column, across = column + count, count
            if b"value" in tag[2]:
                height, width = row, max(width, column)
                size += down * across * (end - tag.start())
        elif tag[0].startswith(b"<text:s"):
            size += down * across * (count + end - tag.start())
        else:
            cells, row, height, width = cells + height * width, 0, 0, 0
    return cells + height * width, size


def _too_large() -> InputError:
    return InputError("the workbook is larger than the limit for a table. Copy the table to a new one.")
