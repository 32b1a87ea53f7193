"""Joints written with dashes, such as 2-5-12, in rows whose cells may also be plain names."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from catalog.chains.chain import Joint, Link
from catalog.formats.chains.joints import link_name
from catalog.formats.tables import Row

DASH = re.compile(r"--|->|[-‐‑–—−]")
_LONG_DASH = re.compile("--|->")
_LABEL = re.compile(r"\w+[:.)]")


def close_dashes(text: str) -> str:
    return re.sub(f" (?:{DASH.pattern}) ", "-", re.sub(" (--|->) ", r"\1", " ".join(text.split())))


def tidy_rows(rows: Sequence[Row]) -> list[Row]:
    """The rows with `1 - 2` as the cell 1-2, and without the labels of a list such as `J1: 1-2`."""
    spaced = [_spaced_names(row) for row in rows]
    counts = Counter(name for names in spaced for name in names)
    # Words beside a dash are one name only if they recur together. Otherwise they may be a note.
    compounds = {name for name in counts if " " in name or ("-" in name and not is_dashed_numbers(name))}
    if all(counts[name] > 1 for name in compounds):
        rows = [
            row._replace(cells=names) if compounds.intersection(names) else row
            for row, names in zip(rows, spaced, strict=True)
        ]
    rows = [_with_dashes_closed(row) for row in rows]
    if 2 * sum(map(_is_labelled, rows)) > len(rows):
        return [row._replace(cells=row.filled[1:]) if _is_labelled(row) else row for row in rows]
    return rows


def dashed_joint(cell: str) -> Joint:
    """The links of 2-5-12, or the two of upper-arm->base. A cell with a dash at its end, as -1, is a name."""
    dash = _LONG_DASH if _LONG_DASH.search(cell) and re.search(r"[^\W\d]", cell) else DASH
    parts = [part.strip() for part in dash.split(cell)]
    return tuple(map(link_name, parts if all(parts) else [cell]))


def is_dashed_numbers(cell: str) -> bool:
    joint = dashed_joint(cell)
    return len(joint) > 1 and all_numbers(joint)


def all_numbers(links: Iterable[Link]) -> bool:
    return all(isinstance(link, int) for link in links)


def row_joints(row: Row, repeated: set[str]) -> list[Joint]:
    """A row is one joint, unless each of its cells is one. A cell that recurs, like upper-arm, is a name."""
    cells = row.filled
    if len(cells) == 1:
        # A line of inline joints can sit in a single cell.
        words = cells[0].split()
        cells = tuple(words) if all(len(dashed_joint(word)) > 1 for word in words) else cells
    dashed = [dashed_joint(cell) for cell in cells]
    named = len(cells) > 1 and any(cell in repeated and not is_dashed_numbers(cell) for cell in cells)
    if not named and all(len(joint) > 1 for joint in dashed):
        return dashed
    return [tuple(map(link_name, cells))]


def _spaced_names(row: Row) -> tuple[str, ...]:
    """The two names of `ground - input crank`, or none if the row has not just one lone dash."""
    dashes = [at for at, cell in enumerate(row.filled[1:-1], 1) if DASH.fullmatch(cell)]
    if len(dashes) != 1:
        return ()
    return " ".join(row.filled[: dashes[0]]), " ".join(row.filled[dashes[0] + 1 :])


def _with_dashes_closed(row: Row) -> Row:
    if any(DASH.fullmatch(cell) for cell in row.filled[1:-1]):
        return row._replace(cells=tuple(close_dashes(" ".join(row.filled)).split()))
    return row


def _is_labelled(row: Row) -> bool:
    cells = row.filled
    return len(cells) == 2 and _LABEL.fullmatch(cells[0]) is not None and len(dashed_joint(cells[1])) > 1
