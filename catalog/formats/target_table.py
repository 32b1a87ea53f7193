"""A target's rows from a table: which columns they are in, and in what unit."""

import logging
from itertools import pairwise

import numpy as np

from catalog.errors import InputError
from catalog.formats.number_table import NumberTable
from catalog.synthesis.target import COLUMNS, Array

_HEADINGS = {
    "x": ("x", "px", "p.x", "p_x", "pos x", "x pos", "position x", "x position"),
    "y": ("y", "py", "p.y", "p_y", "pos y", "y pos", "position y", "y position"),
    "angle": ("angle", "theta", "θ", "phi", "φ", "rotation", "orientation"),
    "input": ("input", "input angle", "timing", "crank", "crank angle", "in"),
    "output": ("output", "output angle", "out"),
    "fx": ("fx", "f_x", "force x"),
    "fy": ("fy", "f_y", "force y"),
}
_ANGLES = ("angle", "input", "output")
_log = logging.getLogger("catalog")


def is_function(table: NumberTable) -> bool:
    """Whether the header says so."""
    found = [table.find(*_HEADINGS[name]) is not None for name in ("input", "output", "x", "y")]
    return found == [True, True, False, False]


def target_rows(table: NumberTable, key: str, *, alone: bool = False) -> Array:
    """A key's rows, by their headings or else in order. `alone` says that no other key reads the table."""
    wanted = COLUMNS[key]
    named = [table.find(*_HEADINGS[name]) for name in wanted]
    columns = [column for column in named if column is not None]
    if len(columns) < len(wanted):
        columns = _in_order(table, key, named)
    elif alone and (others := [at for at in _telling(table) if at not in columns]):
        names = ", ".join(table.header[at] for at in others[:6] if at < len(table.header))
        _log.info(
            "%s: read as %s, without the columns %s.",
            table.source,
            "a curve" if key == "curve" else key,
            names,
        )
    rows, units = table.values(columns), [table.units[column].casefold() for column in columns]
    for place, (name, unit) in enumerate(zip(wanted, units, strict=True)):
        if name in _ANGLES and unit.startswith("rad"):
            rows[:, place] = np.degrees(rows[:, place])
    if wanted[0] in ("x", "fx") and units[0] and units[1] and units[0] != units[1]:
        cause = f"{wanted[0]} is in {units[0]} and {wanted[1]} in {units[1]}. Use one unit."
        raise InputError(cause, file=table.source)
    if key == "curve":
        _check_one_path(table, rows)
    return rows[:, 0] if key == "timing" else rows


def _in_order(table: NumberTable, key: str, named: list[int | None]) -> list[int]:
    wanted, columns = COLUMNS[key], list(table.numeric)
    table.values()
    if len(columns) > len(wanted):
        # A column that numbers the rows, and a z that never changes, are no part of the target.
        extra = [at for at in (columns[0], columns[-1]) if at not in _telling(table)]
        if len(columns) - len(extra) == len(wanted):
            columns = [at for at in columns if at not in extra]
            _log.info(
                "%s: %s are taken from columns %s.",
                table.source,
                ", ".join(wanted),
                ", ".join(str(at + 1) for at in columns),
            )
    if len(columns) != len(wanted) or any(
        at not in (None, column) for at, column in zip(named, columns, strict=True)
    ):
        count = f"{len(table.numeric)} column{'s' * (len(table.numeric) > 1)}"
        raise InputError(
            f"it has {count} of numbers, and {key} takes {', '.join(wanted)}. Give them these headings.",
            file=table.source,
        )
    return columns


def _telling(table: NumberTable) -> list[int]:
    """The columns of numbers, but a first that counts the rows and a last that never changes."""
    columns = list(table.numeric)
    first, last = ([row.cells[at : at + 1] for row in table.rows] for at in (columns[0], columns[-1]))
    counts = any(first == [(str(n),) for n in range(start, start + len(first))] for start in (0, 1))
    return columns[counts : len(columns) - (len(set(last)) == 1)]


def _check_one_path(table: NumberTable, rows: Array) -> None:
    """Plotting programs lift the pen at an empty line."""
    steps = np.hypot(*np.diff(rows, axis=0).T)
    parted = np.array([after > before + 1 for before, after in pairwise(table.lines)], dtype=bool)
    if (~parted).sum() > 2 * parted.sum() and (jumps := parted & (steps > 5 * steps[~parted].max())).any():
        raise InputError(
            "a separate path seems to begin here, and a point draws one. "
            "Remove it, or remove the empty line above to join the two.",
            file=table.source,
            line=table.lines[jumps.argmax() + 1],
        )
