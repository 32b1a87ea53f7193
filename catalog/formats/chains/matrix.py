"""Adjacency matrices: whole or one triangle, with or without labels, in ones or in marks."""

import logging
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from catalog.chains.chain import MAX_LINKS, Chain, Link
from catalog.errors import InputError
from catalog.formats.chains.joints import Written, assemble, flaw, link_name, shown
from catalog.formats.chains.slips import TITLE_WORD
from catalog.formats.tables import Row

_BLANKS = ("", "-", "–", "—", ".", "·")
_ONES, _ZEROS = (1, "1.", "true"), (0, "0.", "false")
_MARK = re.compile(r"[xrpy×✓✔✗✘√*•●■+]|yes", re.I)
_NO_MARK = re.compile(r"[0on]|no", re.I)


def is_matrix(rows: Sequence[Row]) -> bool:
    """Whether most rows are zeros and ones after their label, as those of an edge list cannot be."""
    rows = [
        row for row in _as_bits(rows) if any(_is_bit(c) or isinstance(link_name(c), int) for c in row.cells)
    ]
    start = _margin(rows) + 1
    alike = [row for row in rows if 4 * sum(map(_is_stranger, row.cells[start:])) < len(row.filled)]
    return 2 * len(alike) > len(rows) and any(row.filled[2:] or "" in row.cells[start:-1] for row in alike)


def read_matrix(rows: Sequence[Row]) -> Chain:
    """The chain of a matrix. Links without labels are numbered from 1."""
    header, labels, body = _parts(bits := _as_bits(rows))
    if any("P" in old.cells and "P" not in new.cells for old, new in zip(rows, bits, strict=True)):
        logging.getLogger("catalog").warning("A chain has no types of joint, so P was read like R.")
    if (size := max(len(body), *(len(row.filled) for row in body))) > MAX_LINKS:
        raise InputError(f"The matrix has {size} rows or columns; the limit is {MAX_LINKS} links.")
    for row in body:
        for cell in filter(_is_stranger, row.cells):
            raise flaw(row.line, f"an adjacency matrix holds only 0 and 1, not {shown(cell)}.")
    if not (squares := list(_triangle_squares(body))):
        return _chain(header, labels, body)
    if not header and not body[0].cells and not any(_is_one(row.filled[-1]) for row in body[1:]):
        raise flaw(
            body[0].line,
            "this could be a title or the first link. Put # before a title, or add a header row.",
        )
    chains, flaws = [], []
    for square in squares:
        try:
            chains.append(_chain(header, labels, square))
        except InputError as error:
            flaws.append(error)
    if not chains:
        raise flaws[0]
    # Zeros down the edge of a triangle are its diagonal, or else links that happen not to be neighbours.
    chains = [chain for chain in chains if _columns(header, labels, chain.links)] or chains
    closed = [chain for chain in chains if len(chains) == 1 or min(map(chain.degree, chain.names)) > 1]
    if len(closed) != 1:
        sizes = f"{len(squares[0])} links and a diagonal, or {len(squares[1])} links and none"
        raise flaw(body[0].line, f"this triangle could have {sizes}. Give the whole matrix.")
    return closed[0]


def _is_one(cell: str) -> bool:
    return link_name(cell.lower()) in _ONES


def _is_bit(cell: str) -> bool:
    return link_name(cell.lower()) in _ONES + _ZEROS


def _is_stranger(cell: str) -> bool:
    return cell not in _BLANKS and not _is_bit(cell)


def _margin(rows: Sequence[Row]) -> int:
    """The number of empty columns at the left."""
    return min((row.cells.index(row.filled[0]) for row in rows), default=0)


def _as_bits(rows: Sequence[Row]) -> list[Row]:
    """A grid of x or R, or rows such as 0101, in ones and zeros. Titles, labels and other tables stay."""
    packed = [re.fullmatch("[01]+", row.text) for row in rows]
    if 2 * sum(map(bool, packed)) > len(rows):
        return [
            Row(row.line, tuple(bits[0])) if bits else row for row, bits in zip(rows, packed, strict=True)
        ]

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

    def as_bits(cells: Sequence[str]) -> Iterator[str]:
        for at, cell in enumerate([*cells, *[""] * (size - len(cells))]):
            yield "1" if _MARK.fullmatch(cell) else cell if cell in _BLANKS and at >= size else "0"

    return [
        *rows[:top],
        *(Row(line, (*cells[:start], *as_bits(cells[start:]))) for line, cells in rows[top:]),
    ]


def _parts(rows: list[Row]) -> tuple[Row | None, list[Link], list[Row]]:
    """The last title or the header, the labels of the rows, and the entries."""
    top = next((at for at in range(len(rows) - 1) if not _is_heading(*rows[at : at + 2])), len(rows) - 1)
    header, body = rows[top - 1] if top else None, rows[top:]
    margin = _margin(body)
    if header and not any(header.cells[:margin]):
        header = Row(header.line, header.cells[margin:])
    first = [row.cells[margin] for row in body]
    strangers, labels = sum(map(_is_stranger, first)), []
    if 2 * strangers > len(first) or (strangers and len(set(first)) == len(first)):
        for row, label in zip(body, map(link_name, first), strict=True):
            if label == "" or label in labels:
                raise flaw(row.line, f"each row needs a label of its own, and this one has {shown(label)}.")
            labels.append(label)
        margin += 1
    elif not any(link_name(cell) == 0 for row in body for cell in row.cells):
        # Where blanks stand for zeros, an empty column may be part of the matrix.
        margin = 0
    return header, labels, [Row(line, cells[margin:]) for line, cells in body]


def _is_heading(row: Row, following: Row) -> bool:
    """A title or header has words or other numbers after its first cell, and no run of zeros and ones."""
    first, *rest = row.filled
    bits = list(filter(_is_bit, row.filled))
    if any(map(_is_stranger, rest)):
        return len(set(bits)) == len(bits) or 2 * len(bits) <= len(rest)
    if not _is_stranger(first) or len(rest) > 1 or (rest and not row.cells[row.cells.index(first) + 1]):
        return False
    # "Watt 2" is a title, unless it is the tip of a labelled lower triangle.
    tip = len(following.filled) == len(row.filled) + 1 and not any(map(_is_stranger, following.filled[1:]))
    return not tip or (not rest and TITLE_WORD.search(first) is not None)


def _triangle_squares(body: Sequence[Row]) -> Iterator[list[Row]]:
    """Each whole matrix that the rows could be a triangle of. A row that the triangle lacks has no line."""
    runs = [Row(line, tuple(cell for cell in cells if cell not in _BLANKS)) for line, cells in body]
    lengths = [len(run.cells) for run in runs]
    longest, shortest = max(lengths), min(lengths)
    upper = lengths == list(range(longest, shortest - 1, -1))
    if shortest > 1 or not (upper or lengths == list(range(shortest, longest + 1))) or longest < 2:
        return
    # With its diagonal, a triangle has as many rows as the matrix. Without, it has one fewer.
    with_diagonal = shortest == 1 and not any(_is_one(run.cells[0 if upper else -1]) for run in runs)
    for size in [longest] * with_diagonal + [longest + 1]:
        zeros, lacking = ("0",) * size, [Row(0, ())] * (size - len(runs))
        if upper:
            yield [Row(line, (zeros + cells)[-size:]) for line, cells in runs + lacking]
        else:
            yield [Row(line, (cells + zeros)[:size]) for line, cells in lacking + runs]


def _columns(header: Row | None, labels: list[Link], size: int) -> list[Link]:
    """The links that the header row names, or none if it is only a title."""
    if not header or any(cell.endswith(",") for cell in header.cells):
        return []
    names = [link_name(cell) for cell in header.filled]
    if header.cells[0] and labels and len(names) == size + 1:
        del names[0]
    # A triangle without its diagonal may leave out its empty column.
    if len(labels) == len(names) == size - 1:
        names = labels[:1] + names if names[:-1] == labels[1:] else names + labels[-1:]
    return names if len(set(names)) == len(names) == size else []


def _chain(header: Row | None, labels: list[Link], square: Sequence[Row]) -> Chain:
    size, columns = len(square), _columns(header, labels, len(square))
    for line, cells in square:
        width = (
            max(at for at, cell in enumerate(cells, 1) if cell)
            if any(cells[size:])
            else min(size, len(cells))
        )
        if width != size:
            raise flaw(
                line, f"the matrix is not square: it has {size} rows, and this one has {width} entries."
            )
    if 0 < len(labels) < size:
        if labels != [link for link, row in zip(columns, square, strict=False) if row.line]:
            raise flaw(max(square).line, f"the matrix has {size} links but {len(labels)} labelled rows.")
        labels = columns
    labels = labels or columns or list(range(1, size + 1))
    columns = labels if set(labels).isdisjoint(columns) else columns
    ones: dict[tuple[Link, Link], int] = {}
    for (line, cells), label in zip(square, labels, strict=True):
        if label not in columns:
            raise flaw(line, f"row {shown(label)} has no column of that name in the header.")
        ones |= {(label, link): line for link, cell in zip(columns, cells, strict=False) if _is_one(cell)}
        if (label, label) in ones:
            raise flaw(line, f"the 1 on the diagonal joins link {label} to itself.")
    # One triangle alone says everything. Two must agree.
    if len({columns.index(first) < columns.index(second) for first, second in ones}) > 1:
        for (first, second), line in ones.items():
            if (second, first) not in ones:
                cells_that_differ = (
                    f"row {first}, column {second} is 1, but row {second}, column {first} is 0"
                )
                raise flaw(line, f"the matrix is not symmetric: {cells_that_differ}.")
    return assemble([Written(line, pair) for pair, line in ones.items()], columns)
