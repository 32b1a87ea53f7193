"""Cutting text into rows of cells, however a person or a spreadsheet separated them."""

import csv
import re
import unicodedata
from typing import NamedTuple

from catalog.chains.chain import MAX_LINKS
from catalog.chains.graph import MAX_VERTICES
from catalog.errors import InputError
from catalog.formats.chains.joints import Flaw
from catalog.formats.csv_rows import unguarded

# Room for every pair of links, both ways round.
MAX_ROWS = MAX_VERTICES**2 // 2
_MAX_LINE = 20_000

# A spreadsheet's #REF! or #N/A is a broken cell, and no comment.
_COMMENT = re.compile(r"^\s*(?:#(?![A-Z/0]+[!?]|N/A)|%|//|```|sep=.$).*|\s#(?!\S).*")
# Nor is a link called #1, which shows by its standing later in some line.
_HASH_NAME = re.compile(r"(?<=[ \t,;|-])(?<![\s#] )(?<!^ )#\w+")
# The line under the header of a Markdown table.
_RULE = re.compile(r"(?=.*(?:---|===))[-=|:+\s]*")
_QUOTED = re.compile(r'"[^"]*"')
_NETWORKX_DATA = re.compile(r"[ \t,;]\{[^{}]*\}\s*$")
_NUMBERS = re.compile(r"[0-9]+(?:\s+[0-9]+)+")
_TITLE_WORD = re.compile(
    r"\b(?:chain|linkage|mechanism|graph|matrix|fig|figure|table|example|joints|links)\b", re.I
)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


class Row(NamedTuple):
    place: str
    cells: tuple[str, ...]
    """Without the spaces around them. An empty cell keeps its position."""

    @property
    def filled(self) -> tuple[str, ...]:
        return tuple(cell for cell in self.cells if cell)


def numbered_lines(text: str) -> list[tuple[int, str]]:
    """The lines that hold more than a comment, with their numbers from 1."""
    lines = []
    names = set(_HASH_NAME.findall(text))
    for number, line in enumerate(text.translate(_INVISIBLE).split("\n"), 1):
        if len(line) > _MAX_LINE:
            raise Flaw(f"line {number}", f"the line is longer than the limit of {_MAX_LINE:,} characters.")
        if not names or re.split(r"[\s,;|-]", line.lstrip())[0] not in names:
            line = _COMMENT.sub("", line)
        if line.strip().strip(' \t,;"') and not _RULE.fullmatch(line):
            lines.append((number, line))
        if len(lines) > MAX_ROWS:
            raise too_many_rows()
    return lines


def has_title_word(cell: str) -> bool:
    return _TITLE_WORD.search(cell) is not None


def too_many_rows() -> InputError:
    return InputError(f"There are more than {MAX_ROWS:,} rows; the limit is a chain of {MAX_LINKS} links.")


def split_rows(lines: list[tuple[int, str]]) -> list[Row]:
    """Cells between tabs, semicolons, commas or bars, whichever most lines have, and else between spaces."""
    lines = [(number, _NETWORKX_DATA.sub("", line)) for number, line in lines]
    bare = [_QUOTED.sub("x", line).strip() for _, line in lines]
    for (number, _), line in zip(lines, bare, strict=True):
        if re.search(r'(?:^|[\s,;])"', line):
            raise Flaw(f"line {number}", "a quotation mark is not closed on this line.")
    counts = {mark: sum(mark in line for line in bare) for mark in "\t;,|"}
    separator = max(counts, key=counts.__getitem__)
    # A semicolon that only ends each line separates nothing.
    if 2 * counts[separator] < len(lines) or not any(separator in line.rstrip(";") for line in bare):
        separator = " "
    rows = (Row(f"line {number}", _cells(line, separator)) for number, line in lines)
    return [row for row in rows if row.filled]


def _cells(line: str, separator: str) -> tuple[str, ...]:
    if separator != ";":
        line = line.rstrip("; ")
    if separator == " ":
        line = re.sub(r"\s", " ", line).strip()
    cells: list[str] = []
    for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), []):
        cell = unguarded(unicodedata.normalize("NFC", cell.strip()))
        # Typed files mix spaces with their tabs or commas.
        cells += cell.split() if _NUMBERS.fullmatch(cell) else [cell]
    return tuple(cells)
