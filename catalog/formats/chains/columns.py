"""Finding the links among the columns of a table of joints, by their headings or by what they hold."""

import logging
import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from catalog.formats.chains.dashes import DASH, dashed_joint, is_dashed
from catalog.formats.chains.joints import all_numbers, flaw, link_name, shown
from catalog.formats.tables import Row

_NOUN = "link|node|vertex|body|member|part|glied"
_SERIES = (
    ("source", "target"),
    ("from", "to"),
    ("first", "second", "third", "fourth"),
    ("parent", "child"),
    ("src", "dst"),
    ("von", "nach"),
    ("start", "end"),
)
_LETTERS = (("u", "v"), ("i", "j"), ("a", "b"))
_LETTER = re.compile(r"[abijuv](?:link)?|[uv][0-9]")
_ORDINAL = "|".join(word for series in _SERIES for word in series)
_HEADING = re.compile(
    rf"(?P<before>{_NOUN}|)(?P<word>{_ORDINAL})(?P<after>(?:{_NOUN})?(?:id|name|no)?)|(?P<noun>{_NOUN})[0-9a-j]?"
)
_PROPERTY = re.compile(
    r"weight|type|kind|\bid\b|label|note|comment|length|angle|dof|input|driv|actuat|motor", re.I
)
_HEADING_ONLY = re.compile(r"joint|weight|type|id|label|note", re.I)
_MAX_COLUMNS = 24


def link_columns(header: Row) -> list[list[int]]:
    """Each set of columns whose headings go together, as from and to do, or link 1, link 2 and link 3."""
    words = [re.sub(r"[\W_]", "", cell.lower()) for cell in header.cells]
    sets: dict[object, list[int]] = {}
    for at, word in enumerate(words):
        if (found := _HEADING.fullmatch(word)) and found["noun"]:
            sets.setdefault((found["noun"], word == found["noun"]), []).append(at)
        elif found:
            series = next(series for series in _SERIES if found["word"] in series)
            sets.setdefault((series, found["before"], found["after"]), []).append(at)
    letters = [sorted(map(words.index, pair)) for pair in _LETTERS if set(pair) <= set(words)]
    mixed = [at for at, word in enumerate(words) if _HEADING.fullmatch(word) or _LETTER.fullmatch(word)]
    matched = [columns for columns in sets.values() if len(columns) > 1]
    return matched or letters or [mixed] * (len(mixed) > 1)


def find_header(rows: Sequence[Row]) -> tuple[int, Row, list[list[int]]] | None:
    """The place of the row that says which columns hold links, that row, and each set of those columns."""
    for top, (line, cells) in enumerate(rows[:10]):
        # With spaces between the cells, "link 1" is two of them.
        joined = re.sub(rf"(?i)\b({_NOUN})\n([0-9a-j])$", r"\1 \2", "\n".join(cells), flags=re.M)
        header, body = Row(line, tuple(joined.split("\n"))), rows[top + 1 :]
        # Links may be called a and b, or Link 1 and Link 2, but then they are in other rows too.
        others = Counter(cell for row in (*rows[:top], *body) for cell in row.cells)
        sure = any(_HEADING_ONLY.fullmatch(cell) and cell not in others for cell in cells)
        sets = [
            each for each in link_columns(header) if sure or not any(others[header.cells[at]] for at in each)
        ]
        # So are the ends of a joint such as first-link.
        ends = {
            link for cell in others if others[cell] == 1 and is_dashed(cell) for link in dashed_joint(cell)
        }
        if not sets or any(DASH.fullmatch(c) or (is_dashed(c) and dashed_joint(c)[0] in ends) for c in cells):
            continue
        if not body and not top and len(cells[sets[0][0]]) > 1:
            raise flaw(line, "no joints follow this header.")
        sets = [each for each in sets if all(_column(body, at) - {""} for at in each[:2])]
        # R and pandas give no heading to their row numbers, so the columns are not where they seem.
        if sets and not all(any(row.cells[len(header.cells) :]) for row in body):
            return top, header, sets
    return None


def linked_cells(header: Row, body: Sequence[Row], named: list[int]) -> tuple[list[Row], list[Row]]:
    """The rows with only the columns of links, and the same with any links that other columns name."""
    width, links = len(header.cells), {""}.union(*(_column(body, at) for at in named))
    kept = list(named)
    left: list[int] = []
    for at, heading in enumerate(header.cells):
        # Weights and row numbers cannot help looking like numbered links.
        if at in named or all_numbers(map(link_name, cells := _column(body, at))):
            continue
        # A column with gaps that names links, or has no heading, holds the further links of multiple joints.
        further = {""} < cells and (not heading or (cells <= links and not _PROPERTY.search(heading)))
        (kept if further else left).append(at)
        if further and heading:
            notice = "Reading the column %s as further links of multiple joints."
            logging.getLogger("catalog").warning(notice, shown(heading))
    for line, row in body:
        if header.cells[-1] and width - 1 not in kept and not links.issuperset(row[width:]):
            raise flaw(
                line,
                "this row has more cells than the header, so its columns cannot be told. Put quotation "
                "marks round a cell of several words, and head a column for each link of a joint.",
            )
    kept += range(width, max(len(row.cells) for row in body))
    # Where spaces separate the cells an empty one leaves no trace, so a third link may stand under `note`.
    more = [
        Row(line, tuple(filter(links.__contains__, dict.fromkeys(row))))
        for line, row in only(body, kept + left)
    ]
    return only(body, kept), more if left else []


def sure_links(rows: Sequence[Row], width: int) -> set[str]:
    """What stands in the `width` columns without gaps, or else first in each row."""
    full = _full_columns(rows)
    return {cell for row in (only(rows, full) if len(full) == width else rows) for cell in row.filled[:width]}


def dashed_column(rows: Sequence[Row]) -> list[Row]:
    """The rows with only the column that holds joints such as 1-2, if there is one among others."""
    dashed = [[at for at, cell in enumerate(row.cells) if is_dashed(cell)] for row in rows]
    alike = all(each == dashed[-1] for each in dashed[dashed.index(dashed[-1]) :])
    return only(rows, dashed[-1]) if alike and len(dashed[-1]) == 1 < len(rows[-1].filled) else []


def column_pairs(header: Row | None, rows: Sequence[Row]) -> dict[str, list[Row]]:
    """The rows with only two of their columns, for every two."""
    names = header.cells if header and len(header.cells) == len(rows[0].cells) else ()
    return {in_columns(names, pair): only(rows, pair) for pair in combinations(_full_columns(rows), 2)}


def in_columns(headings: Sequence[str], columns: Sequence[int]) -> str:
    names = (shown(headings[at]) if any(headings[at : at + 1]) else str(at + 1) for at in columns[:2])
    return f"with its links in columns {' and '.join(names)}"


def only(rows: Sequence[Row], columns: Sequence[int]) -> list[Row]:
    """The rows in these columns. One that has nothing there stays whole, as a title or to be refused."""
    kept = (Row(line, tuple(cells[at] for at in columns if at < len(cells))) for line, cells in rows)
    return [new if new.filled else old for new, old in zip(kept, rows, strict=True)]


def _full_columns(rows: Sequence[Row]) -> list[int]:
    return [at for at in range(min(_MAX_COLUMNS, len(rows[0].cells))) if "" not in _column(rows, at)]


def _column(rows: Sequence[Row], at: int) -> set[str]:
    return {"".join(row.cells[at : at + 1]) for row in rows}
