"""Finding the links among the columns of a table of joints, by their headings or by what they hold."""

import logging
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations

from catalog.formats.chains.dashes import DASH, all_numbers, dashed_joint
from catalog.formats.chains.joints import flaw, link_name, shown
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
_NUMBERS = re.compile(r"[0-9]+(?:,?\s+[0-9]+)+")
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


def headed_tables(rows: Sequence[Row]) -> dict[str, list[Row]]:
    """For each set of columns that a header gives to links, the rows with only those. Titles stay whole."""
    for top, header in enumerate(rows[:10]):
        # With spaces between the cells, "link 1" is two of them.
        joined = re.sub(rf"(?i)\b({_NOUN})\n([0-9a-j])$", r"\1 \2", "\n".join(header.cells), flags=re.M)
        header, body = header._replace(cells=tuple(joined.split("\n"))), rows[top + 1 :]
        others = Counter(cell for row in (*rows[:top], *body) for cell in row.cells)
        # Links may be called a and b, or Link 1 and Link 2, but then they are in other rows too.
        sure = any(_HEADING_ONLY.fullmatch(cell) and cell not in others for cell in header.cells)
        sets = [
            each
            for each in link_columns(header)
            if sure or others.keys().isdisjoint(_cells(header, each).cells)
        ]
        # So are the ends of a joint such as first-link.
        ends = {
            link for cell in others if others[cell] == 1 and DASH.search(cell) for link in dashed_joint(cell)
        }
        if any(
            DASH.fullmatch(cell) or (DASH.search(cell) and dashed_joint(cell)[0] in ends)
            for cell in header.cells
        ):
            continue
        # R and pandas give no heading to their row numbers, so the columns are not where they seem.
        if sets and body and not all(any(row.cells[len(header.cells) :]) for row in body):
            tables = {_how(_cells(header, each).cells): _only(header, body, each) for each in sets}
            plain = Row(header.line, tuple(f"link {at}" for at in "abcdefghij"[: max(map(len, sets))]))
            return {how: [*rows[:top], plain, *table] for how, table in tables.items() if table}
    return {}


def column_pairs(header: Row | None, rows: Sequence[Row]) -> dict[str, list[Row]]:
    """The rows with only two of their columns, for every two."""
    width = min(_MAX_COLUMNS, *(len(row.cells) for row in rows))
    full = [at for at in range(width) if all(row.cells[at] for row in rows)]
    fits = header and len(header.cells) == len(rows[0].cells)
    names = header.cells if header and fits else range(1, width + 1)
    return {
        _how([names[at] or at + 1 for at in columns]): [_cells(row, columns) for row in rows]
        for columns in combinations(full, 2)
    }


def dashed_column(rows: Sequence[Row]) -> list[Row]:
    """Under any titles, the one column that holds joints such as 1-2, if every row has others beside it."""
    dashed = [[at for at, cell in enumerate(row.cells) if len(dashed_joint(cell)) > 1] for row in rows]
    top = dashed.index(dashed[-1])
    if len(dashed[-1]) != 1 or any(each != dashed[-1] for each in dashed[top:]):
        return []
    joints = [_cells(row, dashed[-1]) for row in rows]
    links = {link for row in joints[top:] for link in dashed_joint(row.cells[0])}
    # A row above that names a link there is a joint with a slip, and no header.
    slipped = any(
        link_name(word) in links for row in joints[:top] for word in re.findall(r"[^\W_]+", row.cells[0])
    )
    return [] if slipped or any(len(row.filled) < 2 for row in rows[top:]) else joints[top:]


def spread_numbers(rows: Sequence[Row]) -> list[Row]:
    """Typed files mix spaces with their tabs or commas, so the cell `3 4` is two."""

    def spread(cells: Sequence[str]) -> Iterator[str]:
        for cell in cells:
            yield from cell.replace(",", "").split() if _NUMBERS.fullmatch(cell) else [cell]

    return [Row(row.line, tuple(spread(row.cells))) for row in rows]


def _how(names: Sequence[object]) -> str:
    quoted = (shown(name) if isinstance(name, str) else str(name) for name in names[:2])
    return f"with its links in columns {' and '.join(quoted)}"


def _cells(row: Row, columns: Sequence[int]) -> Row:
    return Row(row.line, tuple(row.cells[at] if at < len(row.cells) else "" for at in columns))


def _only(header: Row, body: Sequence[Row], named: list[int]) -> list[Row]:
    width = len(header.cells)
    columns = [{cell for row in body for cell in row.cells[at : at + 1] or [""]} for at in range(width)]
    if any(columns[at] == {""} for at in named[:2]):
        return []
    links = {""}.union(*(columns[at] for at in named))
    # A column with gaps that names links, or has no heading, holds the further links of multiple joints.
    further, warn = [], logging.getLogger("catalog").warning
    for at, (heading, cells) in enumerate(zip(header.cells, columns, strict=True)):
        # Weights and row numbers cannot help looking like numbered links.
        if at in named or all_numbers(map(link_name, cells)):
            continue
        if {""} < cells and (not heading or (cells <= links and not _PROPERTY.search(heading))):
            further.append(at)
            if heading:
                warn("Reading the column %s as further links of multiple joints.", shown(heading))
        elif left_out := sorted(cells & links - {""}):
            warn(
                "Leaving out the column %s, though %s in it names a link.", shown(heading), shown(left_out[0])
            )
    if width - 1 not in named + further and header.cells[-1]:
        for row in body:
            if not links.issuperset(row.cells[width:]):
                raise flaw(
                    row.line,
                    "this row has more cells than the header, so its columns cannot be told. Put quotation "
                    "marks round a cell of several words, and head a column for each link of a joint.",
                )
    kept = (Row(row.line, _cells(row, named + further).cells + row.cells[width:]) for row in body)
    # A row that has lost all its cells is left whole, to be refused as no joint.
    return [new if new.filled else old for new, old in zip(kept, body, strict=True)]
