"""From cells to joints. A cell is a link's name, several numbers, or a joint such as 2-5-12."""

import re
from collections import Counter
from collections.abc import Sequence

from catalog.chains.chain import Joint
from catalog.formats.chains.joints import all_numbers, link_name
from catalog.formats.tables import Row

DASH = re.compile(r"--|->|[-‐‑–—−]")
LONG_DASH = re.compile(f"--|->| (?:{DASH.pattern}) ")
_LABEL = re.compile(r"^\w+[:.)](?: |$)(?!.*\w: |.*\d\. )")
_NUMBERS = re.compile(r"[0-9]+(?:,?\s+[0-9]+)+")


def dashed_joint(cell: str) -> Joint:
    """The links of 2-5-12, or the two of upper-arm->base. A cell with a dash at its end, as -1, is a name."""
    dash = LONG_DASH if LONG_DASH.search(cell) and re.search(r"[^\W\d]", cell) else DASH
    parts = [part.strip() for part in dash.split(cell)]
    return tuple(map(link_name, parts if all(parts) else [cell]))


def is_dashed(cell: str) -> bool:
    return len(dashed_joint(cell)) > 1


def is_dashed_numbers(cell: str) -> bool:
    return is_dashed(cell) and all_numbers(dashed_joint(cell))


def row_joints(rows: Sequence[Row]) -> list[tuple[Row, list[Joint]]]:
    """A row is one joint, unless each of its cells is one. A cell that recurs, like upper-arm, is a name."""
    counts = Counter(cell for row in rows for cell in row.filled)
    ends = {dashed_joint(cell)[end] for cell in counts for end in (0, -1)}

    def joints(cells: Sequence[str]) -> list[Joint]:
        if len(cells) == 1 or all(counts[cell] == 1 or is_dashed_numbers(cell) for cell in cells):
            words = re.findall(r"[^\s,;|]+", " ".join(cells))
            # The spaces in a-con rod-b belong to a name if some joint begins or ends with it.
            whole = any(
                " " in str(link) and link in ends for cell in cells[:1] for link in dashed_joint(cell)
            )
            for pieces in (cells,) if whole else (words, cells):
                if pieces and all(map(is_dashed, pieces)):
                    return list(map(dashed_joint, pieces))
        return [tuple(map(link_name, cells))]

    return [(row, joints(row.filled)) for row in rows]


def spread_numbers(rows: Sequence[Row]) -> list[Row]:
    """Typed files mix spaces with their tabs or commas, so the cell `3 4` is two."""

    def spread(cell: str) -> list[str]:
        return cell.replace(",", "").split() if _NUMBERS.fullmatch(cell) else [cell]

    return [Row(line, tuple(part for cell in cells for part in spread(cell))) for line, cells in rows]


def tidy_rows(rows: Sequence[Row]) -> list[Row]:
    """The rows with `1 - 2` in one cell, and without the labels of a list such as `J1: 1-2`."""
    rows = spread_numbers(rows)
    labelled = [bool(_LABEL.match(row.text) and DASH.search(row.text)) for row in rows]
    if 2 * sum(labelled) > len(rows):
        bare = (Row(row.line, (_LABEL.sub("", row.filled[0]), *row.filled[1:])) for row in rows)
        rows = [new if label else old for new, old, label in zip(bare, rows, labelled, strict=True)]
    ends = [re.split(f" (?:{DASH.pattern}) ", row.text) for row in rows]
    counts = Counter(name for names in ends for name in names)
    # Words beside a dash are one name only if they recur together. Otherwise they may be a note.
    phrases = all(counts[name] > 1 for names in ends if len(names) > 1 for name in names if " " in name)

    def closed(names: list[str]) -> tuple[str, ...]:
        # In `a - b-c` the short dash joins links too, if b or c is one.
        lone = (name for name in names if counts[name] == 1)
        short = any(str(link) in counts for name in lone for link in dashed_joint(name)[1:])
        joint = ("-" if short else "--").join(names)
        return (joint,) if phrases else tuple(joint.split())

    return [
        Row(row.line, closed(names)) if any(map(DASH.fullmatch, row.filled[1:-1])) else row
        for row, names in zip(rows, ends, strict=True)
    ]
