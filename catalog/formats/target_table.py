"""A target's rows from a table."""

from collections.abc import Collection
from itertools import pairwise

import numpy as np

from catalog.errors import InputError
from catalog.formats.headings import HEADINGS, Columns
from catalog.formats.number_table import NumberTable, words
from catalog.formats.units import Quantity, unit_named
from catalog.kinematics.motion.cycles import wraps
from catalog.synthesis.target import COLUMNS, Array

_STROKE: tuple[Quantity, ...] = ("an angle", "a length")
_QUANTITIES: dict[str, tuple[Quantity, ...]] = {
    "angle": ("an angle",),
    "input": _STROKE,
    "output": _STROKE,
    "fx": ("a force",),
    "fy": ("a force",),
}


def is_function(table: NumberTable) -> bool:
    """Whether the header says so: by input and output without x and y, or by two columns of angles."""
    has = {name for name in HEADINGS if any(table.find(each) is not None for each in HEADINGS[name])}
    if has & {"x", "y"} or {"input", "output"} <= has:
        return not has & {"x", "y"}
    free = Columns(table).free()
    return len(free) == 2 and all(_holds_angles(table, column) for column in free)


def target_rows(
    table: NumberTable,
    key: str,
    *,
    beside: Collection[str] = (),
    angles: bool = True,
    unit: str | None = None,
) -> Array:
    """A key's rows. The keys `beside` it read the same table. Without `angles`, an input may be a length.

    Lengths stay as they are given, unless a `unit` is asked for.
    """
    columns, wanted = Columns(table), COLUMNS[key]
    if wanted[0] == "x":
        columns.want_place()
    for name in wanted:
        if name in _QUANTITIES:
            columns.want(name, *_QUANTITIES[name])
    columns.pass_over_idle()
    theirs = {words(each) for other in beside for name in COLUMNS[other] for each in HEADINGS[name]}
    found = columns.read(unit=unit, as_given=not unit, expected=lambda name: words(name) in theirs)
    for name in ("input", "output"):
        if name in found and angles and columns.is_angle(name):
            found[name] = _counted_on(table, name, found[name])
    rows = np.column_stack([found[name] for name in wanted])
    if key == "curve":
        _check_one_path(table, rows)
    return rows[:, 0] if key == "timing" else rows


def _holds_angles(table: NumberTable, column: int) -> bool:
    if unit := unit_named(table.units[column]):
        return unit.quantity == "an angle"
    name = table.names[column] if column < len(table.names) else ""
    return any(word.rstrip("0123456789") in (*HEADINGS["angle"], "psi", "ψ") for word in words(name))


def _counted_on(table: NumberTable, name: str, angles: Array) -> Array:
    """The angles without the jumps of a scale that starts again after a turn."""
    steps = np.diff(angles)
    if not len(jumps := wraps(angles)) or (name == "input" and steps.min() * steps.max() >= 0):
        return angles
    turns = np.zeros(len(angles))
    turns[jumps + 1] = -360 * np.sign(steps[jumps])
    first = jumps[0]
    table.notice(
        f"the {name} wraps round from {angles[first]:g} to {angles[first + 1]:g} in line "
        f"{table.lines[first + 1]}, which was read as a step of {steps[first] + turns[first + 1]:g}."
    )
    counted: Array = angles + turns.cumsum()
    return counted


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
