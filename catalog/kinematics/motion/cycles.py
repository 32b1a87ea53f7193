"""A working cycle: the inputs go straight from each row of a table to the next."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog.errors import InputError
from catalog.kinematics.motion.checks import check_steps, checked_numbers, checked_rows, checked_speeds
from catalog.kinematics.motion.motion import Motion, branch_from
from catalog.kinematics.motion.pace import Pace
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import Mechanism

if TYPE_CHECKING:
    from catalog.kinematics.assemblies.assemblies import Assembly

# Parts of the greatest speed: a jump that makes a corner, and one that is more than a table's rounding.
_SUDDEN, _SLIGHT = 0.5, 1e-3
_STILL, _LISTED = 1e-9, 8


def cycle(
    mechanism: Mechanism,
    rows: ArrayLike,
    times: ArrayLike | None = None,
    *,
    steps: int | None = None,
    speed: float | Sequence[float] | None = None,
    start: Assembly | None = None,
) -> Motion:
    """Move a mechanism straight from each row of inputs to the next, with rates that follow the way.

    Parameters
    ----------
    mechanism : Mechanism
        The mechanism, with its inputs.
    rows : array_like
        A value for each input in each row, in degrees or lengths from the sketch.
    times : array_like, optional
        The time of each row, in seconds. Each leg then has constant speeds, and a row has the speeds and
        accelerations of the parabola through it and its neighbours.
    steps : int, optional
        The number of poses in all. There is one for each row, and the others lie between them.
    speed : float or sequence of float, optional
        Without `times`, the top speed of each input, in degrees or lengths per second. By default the fastest
        input of each leg goes at 1.
    start : Assembly, optional
        The assembly to start from, instead of the sketch.

    Returns
    -------
    Motion
        The poses, as far as any lock or the end of a range.

    Examples
    --------
    >>> from catalog import example
    >>> motion = cycle(example("four-bar"), [0, 90, 0], [0, 1, 3], steps=7)
    >>> motion.inputs.tolist(), motion.input_speeds.tolist()
    ([0.0, 45.0, 90.0, 67.5, 45.0, 22.5, 0.0], [90.0, 90.0, 45.0, -45.0, -45.0, -45.0, -45.0])
    """
    branch, origin = branch_from(mechanism, start)
    corners = checked_rows(mechanism, rows)
    if not len(corners):
        raise InputError("give at least one row.", option="rows")
    legs = np.diff(corners, axis=0)
    if times is None:
        durations = (np.abs(legs) / top_speeds(mechanism, speed)).max(axis=1)
        moments = None if speed is None else np.cumsum([0, *durations])
    else:
        moments = checked_times(times, len(corners), speed)
        durations = np.diff(moments)
    places = spread(mechanism, durations if times is not None else _leg_lengths(mechanism, legs), steps)
    pace = table_pace(corners, durations, places, timed=times is not None)
    pace = pace._replace(times=None if moments is None else along(moments, places))
    return Motion(branch, along(corners, places), origin, pace)


def table_pace(rows: Array, durations: Array, places: Array, *, timed: bool) -> Pace:
    """The rates of a table's columns at some places in it: at its rows, and on the legs between."""
    speeds, accelerations, *_ = _row_pace(rows, durations, timed=timed)
    before = places.astype(int)
    between, speeds = places != before, speeds[before]
    legs = _leg_speeds(np.diff(rows, axis=0), durations)
    speeds[between] = legs[before[between]]
    accelerations = None if accelerations is None else accelerations[before] * ~between[:, None]
    tops = np.abs(legs).max(axis=0, initial=0)
    # A column that only rounding moves has no speed to compare with.
    moves = np.ptp(rows, axis=0) > _STILL * np.abs(rows).max(axis=0)
    jumps = (np.abs(np.diff(legs, axis=0))[:, moves] / tops[moves]).max(axis=1, initial=0)
    return Pace(speeds, accelerations, None, places, jumps)


def corner_notice(motion: Motion) -> str | None:
    """What a reader of its accelerations must be told about the rows of a motion through a table."""
    jumps, places = motion._pace.jumps, motion._pace.places
    if jumps is None or places is None or motion.times is None or not len(motion):
        return None
    jumps = jumps[: int(places[len(motion) - 1])]
    is_timed = motion._pace.accelerations is not None
    if rows := (np.flatnonzero(jumps > _SUDDEN) + 2).tolist():
        listed = ", ".join(map(str, rows[:_LISTED])) + f" and {len(rows) - _LISTED:,} more" * (
            len(rows) > _LISTED
        )
        jump = f"The speeds jump at row{'s' * (len(rows) > 1)} {listed}, which no drive can do."
        if not is_timed:
            return f"{jump} The accelerations leave that out."
        return (
            f"{jump} The accelerations at the rows are only the mean that each change needs, and show as "
            "spikes. For true peaks, add rows that round the corners."
        )
    if is_timed and (places % 1).any() and (jumps > _SLIGHT).any():
        return (
            "The speeds change only at the table's rows, so the accelerations have a spike at each. "
            "For smooth ones, ask for no more steps than there are rows."
        )
    return None


def _row_pace(rows: Array, durations: Array, *, timed: bool) -> Pace:
    """The rates at the rows: of the leg ahead, or if `timed` of a parabola through the legs on both sides."""
    legs = _leg_speeds(np.diff(rows, axis=0), durations)
    if not len(legs):
        return Pace(np.zeros_like(rows))
    speeds = np.vstack([legs, legs[-1]])
    if not timed or len(legs) < 2:
        return Pace(speeds)
    changes = np.diff(legs, axis=0) / (durations[:-1] + durations[1:])[:, None]
    speeds[1:-1] = legs[:-1] + changes * durations[:-1, None]
    return Pace(speeds, 2 * np.vstack([changes[0], changes, changes[-1]]))


def spread(mechanism: Mechanism, weights: Array, steps: int | None) -> Array:
    """Where the poses are, as row numbers with fractions: one at each row, and the rest shared by weight."""
    rows = len(weights) + 1
    if steps is None or (rows == 1 and steps == 1):
        return np.arange(rows, dtype=float)
    if isinstance(steps, bool) or not isinstance(steps, Integral) or steps < rows:
        raise InputError(f"give a whole number of at least {rows:,}, a pose for each row.", option="steps")
    check_steps(mechanism, steps)
    if rows == 1:
        return np.zeros(1)
    shares = weights / weights.sum() if weights.any() else np.full(rows - 1, 1 / (rows - 1))
    # Every leg has one step in any case, so the others go to the legs whose share is more than that.
    wanted = np.cumsum(np.maximum(shares * (steps - 1) - 1, 0) + 1e-12)
    extra = np.round(wanted / wanted[-1] * (steps - rows))
    return np.interp(np.arange(steps), np.arange(rows) + np.append(0, extra), np.arange(rows))


def along(rows: Array, places: Array) -> Array:
    """The rows, straight between them, at row numbers with fractions."""
    columns = [np.interp(places, np.arange(len(rows)), each) for each in rows.reshape(len(rows), -1).T]
    return np.column_stack(columns).reshape(len(places), *rows.shape[1:])


def wraps(angles: Array) -> NDArray[np.intp]:
    """The rows after which degrees seem to start again, as from 350 to 0, or from 170 to -180.

    >>> wraps(np.array([340, 350, 0, 10])).tolist(), wraps(np.array([0, 270, 0])).tolist()
    ([1], [])
    """
    steps = np.diff(angles)
    is_long = (np.abs(steps) > 180) & (np.ptp(angles) <= 360 + 1e-3)
    short, others = steps - 360 * np.sign(steps), steps[~is_long]
    # The short way round is like the other steps in its direction, or is slight.
    usual = np.where(steps < 0, others.max(initial=0), -others.min(initial=0))
    is_slight = (np.abs(short) < 45) & (angles[:-1] != 0) & (angles[1:] != 0) & (short != 0)
    return np.flatnonzero(is_long & ((np.abs(short) < 3 * usual) | is_slight))


def checked_times(times: ArrayLike, rows: int, speed: object = None) -> Array:
    if speed is not None:
        raise InputError("the times already say how fast it goes. Leave one of them out.", option="speed")
    moments = checked_numbers("times", times)
    if moments.shape != (rows,):
        raise InputError(f"give one for each of the {rows:,} rows.", option="times")
    if len(early := np.flatnonzero(np.diff(moments) <= 1e-12 * np.ptp(moments))):
        row = early[0] + 1
        raise InputError(
            f"each must be later than the one before, and row {row + 1} has {moments[row]:g} "
            f"after {moments[row - 1]:g}.",
            option="times",
        )
    return moments


def top_speeds(mechanism: Mechanism, speed: float | Sequence[float] | None) -> Array:
    speeds = checked_speeds(1 if speed is None else speed, len(mechanism.inputs))
    if speeds.min() <= 0:
        raise InputError("the rows give the direction, so give a speed above 0.", option="speed")
    return speeds


def _leg_speeds(legs: Array, durations: Array) -> Array:
    speeds: Array = legs / np.where(durations > 0, durations, 1)[:, None]
    return speeds


def _leg_lengths(mechanism: Mechanism, legs: Array) -> Array:
    """How far each leg goes, whatever the units: a radian counts as a slide of half the mechanism's size."""
    slides = [each.joint in mechanism.sliders for each in mechanism.inputs]
    return np.asarray(np.abs(legs * np.where(slides, 2 / mechanism.size, np.pi / 180)).max(axis=1))
