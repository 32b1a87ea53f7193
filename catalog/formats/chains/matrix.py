"""Adjacency matrices: whole or one triangle, with or without labels, in ones or in marks."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from catalog.chains.chain import MAX_LINKS, Chain, Link
from catalog.errors import InputError
from catalog.formats.chains.headings import has_title_word
from catalog.formats.chains.joints import Written, assemble, flaw, link_name, shown
from catalog.formats.csv_rows import write_matrix_csv
from catalog.formats.tables import Row

_BLANKS = ("", "-", "–", "—", ".", "·")
_ENTRIES: dict[Link, bool] = {0: False, 1: True, "0.": False, "1.": True, "false": False, "true": True}
_MARK = re.compile(r"[xrpy×✓✔✗✘√*•●■+]|yes", re.I)
_NO_MARK = re.compile(r"[0on]|no", re.I)


class _Entry(NamedTuple):
    place: int
    row: int
    column: int
    joined: bool


class _Table(NamedTuple):
    header: Row | None
    labels: list[Link]
    body: list[Row]


def is_matrix(rows: Sequence[Row]) -> bool:
    """Whether most rows are zeros and ones after their label, as those of an edge list cannot be."""
    rows = [row for row in _as_bits(rows) if any(map(_is_number, row.cells))]
    after_label = _margin(rows) + 1
    alike = [row for row in rows if 4 * sum(map(_is_stranger, row.cells[after_label:])) < len(row.filled)]
    return 2 * len(alike) > len(rows) and any(
        len(row.filled) > 2 or "" in row.cells[after_label:-1] for row in alike
    )


def read_matrix(rows: Sequence[Row]) -> Chain:
    """The chain of a matrix. Links without labels are numbered from 1."""
    if _marks_as_ones(rows) != list(rows) and any("P" in row.cells[1:] for row in rows[1:]):
        logging.getLogger("catalog").warning("A chain has no types of joint, so P was read like R.")
    table = _table(_as_bits(rows))
    if (size := max(len(table.body), *(len(row.filled) for row in table.body))) > MAX_LINKS:
        raise InputError(f"The matrix has {size} rows or columns; the limit is {MAX_LINKS} links.")
    if triangles := list(_triangles(table.body)):
        return _likeliest(table, triangles)
    return _chain(table, len(table.body), _square(table.body))


def matrix_csv(chain: Chain) -> str:
    text = io.StringIO()
    write_matrix_csv(text, chain.names, _adjacency(chain))
    return text.getvalue()


def matrix_text(chain: Chain) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in _adjacency(chain))


def _adjacency(chain: Chain) -> list[list[int]]:
    rows = [[0] * chain.links for _ in chain.names]
    for first, second in (map(chain.index, joint) for joint in chain.joints):
        rows[first][second] = rows[second][first] = 1
    return rows


def _is_entry(cell: str) -> bool:
    return link_name(cell.lower()) in _ENTRIES


def _is_number(cell: str) -> bool:
    return isinstance(link_name(cell), int) or _is_entry(cell)


def _is_stranger(cell: str) -> bool:
    return cell not in _BLANKS and not _is_entry(cell)


def _margin(rows: Sequence[Row]) -> int:
    """The number of empty columns at the left."""
    return min((row.cells.index(row.filled[0]) for row in rows), default=0)


def _as_bits(rows: Sequence[Row]) -> list[Row]:
    return _spread_bits(_marks_as_ones(rows))


def _marks_as_ones(rows: Sequence[Row]) -> list[Row]:
    """A grid with x or R for each joint, in ones and zeros. Titles, labels and other tables stay."""

    def is_plain(cells: Sequence[str]) -> bool:
        return all(cell in _BLANKS or _MARK.fullmatch(cell) or _NO_MARK.fullmatch(cell) for cell in cells)

    start = 0 if all(is_plain(row.cells) for row in rows[-2:]) else _margin(rows[-2:]) + 1
    top = max((at for at, row in enumerate(rows, 1) if not is_plain(row.cells[start:])), default=0)
    # A title has nothing after its first cell, and the first row of a grid has a mark.
    top = next((at for at in range(top, len(rows)) if any(rows[at].cells[start:])), len(rows))
    grid = [row.cells[start:] for row in rows[top:]]
    used = Counter(cell.lower() for cells in grid for cell in cells if cell not in (*_BLANKS, "0"))
    # Links may be called x and y too, but not all of them.
    if len(grid) < max(3, top) or len(used) > 2 or used.total() < len(grid) - 1 or max(map(len, grid)) < 3:
        return list(rows)
    # A typed row ends at its last mark. But where zeros are written out, short rows are a triangle.
    size = 0 if any("0" in cells for cells in grid) else len(grid)

    def bits(cells: Sequence[str]) -> Iterator[str]:
        for at, cell in enumerate([*cells, *[""] * (size - len(cells))]):
            yield "1" if _MARK.fullmatch(cell) else cell if cell in _BLANKS and at >= size else "0"

    return [*rows[:top], *(Row(line, (*cells[:start], *bits(cells[start:]))) for line, cells in rows[top:])]


def _spread_bits(rows: Sequence[Row]) -> list[Row]:
    """Rows typed without separators, 0101, as separate cells."""
    packed = [len(row.filled) == 1 and re.fullmatch("[01]+", row.filled[0]) is not None for row in rows]
    if 2 * sum(packed) <= len(rows):
        return list(rows)
    return [
        row._replace(cells=tuple(row.filled[0])) if bits else row
        for row, bits in zip(rows, packed, strict=True)
    ]


def _table(rows: list[Row]) -> _Table:
    """Take off the titles, the header row and the label column."""
    headings = 0
    while headings < len(rows) - 1 and _is_heading(rows[headings], rows[headings + 1]):
        headings += 1
    header, body = rows[headings - 1] if headings else None, rows[headings:]
    margin = _margin(body)
    if header and not any(header.cells[:margin]):
        header = header._replace(cells=header.cells[margin:])
    first = [row.cells[margin] for row in body]
    strangers = sum(map(_is_stranger, first))
    if 2 * strangers > len(first) or (strangers and len(set(first)) == len(first)):
        labels = [link_name(label) for label in first]
        for at, (row, label) in enumerate(zip(body, labels, strict=True)):
            if label == "" or label in labels[:at]:
                raise flaw(row.line, f"each row needs a label of its own, and this one has {shown(label)}.")
        return _Table(header, labels, [row._replace(cells=row.cells[margin + 1 :]) for row in body])
    # Where blanks stand for zeros, an empty column may be part of the matrix.
    if not any(link_name(cell) == 0 for row in body for cell in row.cells):
        margin = 0
    return _Table(header, [], [row._replace(cells=row.cells[margin:]) for row in body])


def _is_heading(row: Row, following: Row) -> bool:
    """A title or header has words or other numbers after its first cell, and no run of zeros and ones."""
    first, *rest = row.filled
    entries = [cell for cell in row.filled if _is_entry(cell)]
    if any(map(_is_stranger, rest)):
        return len(set(entries)) == len(entries) or 2 * len(entries) <= len(rest)
    if not _is_stranger(first) or len(rest) > 1 or (rest and not row.cells[row.cells.index(first) + 1]):
        return False
    # "Watt 2" is a title, unless it is the tip of a labelled lower triangle.
    tip = len(following.filled) == len(row.filled) + 1 and not any(map(_is_stranger, following.filled[1:]))
    return not tip or (not rest and has_title_word(first))


def _joined(row: Row, cell: str) -> bool:
    if _is_stranger(cell):
        raise flaw(row.line, f"an adjacency matrix holds only 0 and 1, not {shown(cell)}.")
    return _ENTRIES.get(link_name(cell.lower()), False)


def _square(body: Sequence[Row]) -> list[_Entry]:
    size = len(body)
    entries: list[_Entry] = []
    for at, row in enumerate(body):
        values = [_joined(row, cell) for cell in row.cells]
        if len(values) < size or any(row.cells[size:]):
            width = len(values) if len(values) < size else max(i for i, c in enumerate(row.cells, 1) if c)
            raise flaw(
                row.line, f"the matrix is not square: it has {size} rows, and this one has {width} entries."
            )
        entries += (_Entry(row.line, at, column, value) for column, value in enumerate(values[:size]))
    return entries


def _triangles(body: Sequence[Row]) -> Iterator[tuple[int, list[_Entry]]]:
    """Each size of matrix that the rows could be a triangle of, and its entries."""
    runs = [[_joined(row, cell) for cell in row.cells if cell not in _BLANKS] for row in body]
    lengths = [len(run) for run in runs]
    longest, shortest = max(lengths), min(lengths)
    upper = lengths == list(range(longest, shortest - 1, -1))
    if shortest > 1 or not (upper or lengths == list(range(shortest, longest + 1))) or longest < 2:
        return
    # With its diagonal, a triangle has as many rows as the matrix. Without, it has one fewer.
    with_diagonal = shortest == 1 and not any(run[0 if upper else -1] for run in runs)
    for size in [longest] * with_diagonal + [longest + 1]:
        rows = range(len(body)) if upper else range(size - len(body), size)
        yield (
            size,
            [
                _Entry(row.line, at, column, value)
                for at, row, run in zip(rows, body, runs, strict=True)
                for column, value in enumerate(run, size - len(run) if upper else 0)
            ],
        )


def _likeliest(table: _Table, triangles: list[tuple[int, list[_Entry]]]) -> Chain:
    """Zeros down the edge of a triangle are its diagonal, or else links that happen not to be neighbours."""
    tip, *rest = table.body
    if not table.header and not tip.cells and not any(_joined(row, row.filled[-1]) for row in rest):
        raise flaw(
            tip.line, "this could be a title or the first link. Put # before a title, or add a header row."
        )
    chains, flaws = [], []
    for size, entries in triangles:
        try:
            chains.append(_chain(table, size, entries))
        except InputError as error:
            flaws.append(error)
    if not chains:
        raise flaws[0]
    chains = [chain for chain in chains if _columns(table, chain.links)] or chains
    if len(chains) > 1:
        chains = [chain for chain in chains if min(map(chain.degree, chain.names)) > 1]
    if len(chains) != 1:
        raise flaw(
            table.body[0].line,
            f"this triangle could have {triangles[0][0]} links and a diagonal, or {triangles[1][0]} links "
            "and none. Give the whole matrix.",
        )
    return chains[0]


def _columns(table: _Table, size: int) -> list[Link]:
    """The links that the header row names, or none if it is only a title."""
    if table.header is None:
        return []
    names, labels = [link_name(cell) for cell in table.header.filled], table.labels
    if labels and len(names) == size + 1 and table.header.cells[0]:
        del names[0]
    # A triangle without its diagonal may leave out its empty row and column.
    if len(labels) == size - 1 and names[:-1] == labels[1:]:
        names = labels[:1] + names
    elif len(labels) == size - 1 and names[1:] == labels[:-1] and len(names) < size:
        names += labels[-1:]
    return names if len(set(names)) == len(names) == size else []


def _names(table: _Table, size: int, first_row: int) -> tuple[list[Link], list[Link]]:
    """The links of the rows, and those of the columns."""
    columns, labels = _columns(table, size), table.labels
    if not labels:
        columns = columns or list(range(1, size + 1))
        return columns, columns
    if len(labels) < size:
        if labels != columns[first_row:][: len(labels)]:
            raise flaw(table.body[-1].line, f"the matrix has {size} links but {len(labels)} labelled rows.")
        return columns, columns
    if set(labels).isdisjoint(columns):
        return labels, labels
    for row, label in zip(table.body, labels, strict=True):
        if label not in columns:
            raise flaw(row.line, f"row {shown(label)} has no column of that name in the header.")
    return labels, columns


def _chain(table: _Table, size: int, entries: list[_Entry]) -> Chain:
    rows, columns = _names(table, size, entries[0].row)
    ones = {(rows[row], columns[column]): place for place, row, column, joined in entries if joined}
    for (first, second), place in ones.items():
        if first == second:
            raise flaw(place, f"the 1 on the diagonal joins link {first} to itself.")
    # One triangle alone says everything. Two must agree.
    if len({columns.index(first) < columns.index(second) for first, second in ones}) > 1:
        for (first, second), place in ones.items():
            if (second, first) not in ones:
                raise flaw(
                    place,
                    f"the matrix is not symmetric: row {first}, column {second} is 1, "
                    f"but row {second}, column {first} is 0.",
                )
    return assemble([Written(place, pair) for pair, place in ones.items()], columns)
