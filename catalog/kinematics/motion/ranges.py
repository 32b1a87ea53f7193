"""How far inputs go: to the ends of their ranges, or to where the mechanism locks."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from catalog.kinematics.solver.branch import MAX_TURNS, Array, Branch
from catalog.mechanisms.mechanism import Mechanism

# An input that rounding has taken this part of its range past the end is still inside.
_PLAY = 1e-9
# Motors that take more turns of the slowest to come round together get only one.
_MOST_BEATS = 12


class Stop(NamedTuple):
    """The first row that is out of range, the inputs at which the way there ends, and whose range ends."""

    row: int
    inputs: Array
    joint: str


def input_bounds(mechanism: Mechanism) -> tuple[Array, Array]:
    """The least and the greatest value of each input, which are infinite where it has no range."""
    ranges = mechanism.ranges or (None,) * len(mechanism.inputs)
    lows, highs = np.array([each or (-math.inf, math.inf) for each in ranges]).reshape(-1, 2).T
    return lows, highs


def first_stop(mechanism: Mechanism, rows: Array) -> Stop | None:
    """Where the way from the sketch, straight from row to row, first meets the end of a range."""
    if not mechanism.ranges:
        return None
    lows, highs = input_bounds(mechanism)
    play = _PLAY * (highs - lows)
    outside = (rows < lows - play) | (rows > highs + play)
    if not outside.any():
        return None
    row = int(outside.any(axis=1).argmax())
    start = rows[row - 1] if row else np.zeros(len(lows))
    leg, ends = rows[row] - start, np.clip(rows[row], lows, highs)
    parts = np.divide(ends - start, leg, out=np.full(len(leg), math.inf), where=outside[row])
    first = int(parts.argmin())
    inputs = np.clip(start + max(parts[first], 0) * leg, lows, highs)
    inputs[first] = ends[first]
    return Stop(row, inputs, mechanism.inputs[first].joint)


def default_extent(branch: Branch, origin: Array | None) -> tuple[Array, Array, Array | None]:
    """The default range, and the limit at its far end if there is one."""
    slides, offset = branch.tables.slides, 0.0 if origin is None else origin
    stroke = np.where(slides, branch.locked.size, 360.0)
    if (last := _timed_end(branch)).any():
        limit = branch.limit_towards(last)
        last = last if limit is None else branch.last_in_sight(limit)
        return 0 * last + offset, last + offset, None if limit is None else limit + offset
    if branch.locked.mechanism.ranges:
        first, last, limit = _ranged_extent(branch, stroke)
        return first + offset, last + offset, None if limit is None else limit + offset
    ahead, behind = (1, 1) if len(slides) > 1 else (10, 10) if slides[0] else (1, MAX_TURNS)
    ahead = MAX_TURNS if _is_geared(branch) else ahead
    low, high = branch.limit_towards(-behind * stroke), branch.limit_towards(ahead * stroke)
    if high is None and not any(slides):
        turns = _turns_to_repeat(branch) if _is_geared(branch) else 1
        return 0 * stroke + offset, turns * stroke + offset, None
    first = -stroke if low is None else branch.last_in_sight(low)
    last = stroke if high is None else branch.last_in_sight(high)
    return first + offset, last + offset, None if high is None else high + offset


def _is_geared(branch: Branch) -> bool:
    """Whether one input turns some couplings, so that it may take many turns to show the whole motion."""
    return bool(branch.locked.couplings) and branch.tables.slides == [False]


def _turns_to_repeat(branch: Branch) -> float:
    """Up to the most that are followed. A rack never comes back, so one turn shows all that it does."""
    return branch.period / 360 or (1 if branch.drifts(np.array([MAX_TURNS * 360.0])) else MAX_TURNS)


def own_speeds(mechanism: Mechanism) -> Array:
    """The speed that the mechanism gives each input, or 0."""
    return np.array([mechanism.speeds.get(each.joint, 0.0) for each in mechanism.inputs])


def speeds_between(mechanism: Mechanism, first: ArrayLike, last: ArrayLike) -> list[float]:
    """The speeds from one row of inputs to another, at which the last to arrive goes at its own speed."""
    own, travel = own_speeds(mechanism), np.subtract(last, first, dtype=float)
    seconds = np.abs(travel[own != 0] / own[own != 0]).max(initial=0) or np.abs(travel).max()
    speeds: list[float] = (travel / seconds if seconds else own).tolist()
    return speeds


def _timed_end(branch: Branch) -> Array:
    """Where inputs at their own speeds are when their turns come round together, or a range ends."""
    mechanism = branch.locked.mechanism
    speeds, (lows, highs) = own_speeds(mechanism), input_bounds(mechanism)
    if not (moves := speeds != 0).any():
        return speeds
    ends = np.abs(np.where(speeds > 0, highs, lows))
    ends = np.where(np.isinf(ends) & np.array(branch.tables.slides), branch.locked.size, ends)
    seconds = (ends[moves] / np.abs(speeds[moves])).min()
    if len(rates := np.abs(speeds[moves & np.isinf(ends)])):
        turns = np.outer(np.arange(1, _MOST_BEATS + 1), rates / rates.min())
        together = (np.abs(turns - turns.round()) < 1e-6).all(axis=1).argmax() + 1
        repeats = _turns_to_repeat(branch) if _is_geared(branch) else 1
        seconds = min(seconds, together * repeats * 360 / rates.min())
    return np.asarray(np.clip(speeds * seconds, lows, highs))


def _ranged_extent(branch: Branch, stroke: Array) -> tuple[Array, Array, Array | None]:
    """From the low ends of the ranges to the high ends. If that locks, a parallel way through the sketch."""
    lows, highs = input_bounds(branch.locked.mechanism)
    lows, highs = np.where(np.isfinite(lows), lows, -stroke), np.where(np.isfinite(highs), highs, stroke)
    if branch.positions(np.array([lows, highs]))[1] is None:
        return lows, highs, None
    travel = highs - lows
    first, last = (np.clip(part * travel, lows, highs) for part in (max(lows / travel), min(highs / travel)))
    if not (last - first).any():
        # The sketch is at the low end of one range and the high end of another.
        first, last = 0 * travel, np.where(highs > 0, highs, lows)
    low, high = branch.limit_towards(first), branch.limit_towards(last)
    first = first if low is None else branch.last_in_sight(low)
    return first, last if high is None else branch.last_in_sight(high), high
