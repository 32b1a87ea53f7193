"""Keeping inputs to their ranges: the stops of a cylinder or a motor."""

import math
from typing import NamedTuple

import numpy as np

from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import Mechanism

# An input that rounding has taken this part of its range past the end is still inside.
_PLAY = 1e-9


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
