"""Inputs whose speeds change from pose to pose."""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from catalog.kinematics.solver.branch import Array


class Pace(NamedTuple):
    """How fast the inputs go: a speed for each, or a row of speeds and of accelerations for each pose."""

    speeds: Array
    accelerations: Array | None = None
    times: Array | None = None
    places: Array | None = None
    """For a motion through a table, each pose's row number, with a fraction between rows."""
    jumps: Array | None = None
    """For each inner row of that table, the change of speed there, as a part of the greatest speed."""


def even_pace(speeds: Array, accelerations: Array, poses: int) -> Pace:
    """The same speeds and accelerations at each pose, which is then an instant of its own."""
    if not accelerations.any():
        return Pace(speeds)
    return Pace(np.tile(speeds, (poses, 1)), np.tile(accelerations, (poses, 1)))


def paced_states(states_at: Callable[[Array], Array], poses: int, pace: Pace) -> Array:
    """The links' states at each pose's own rates, from those at constant speeds.

    Velocities are linear in the inputs' speeds. Accelerations are quadratic in them, and linear in the
    inputs' accelerations. So each input alone, and each two together, give them all.
    """
    scales = np.abs(pace.speeds).max(axis=0, initial=0)
    scales[scales == 0] = 1
    speeds = (pace.speeds[:poses] / scales).T[..., None, None]
    units = np.diag(scales)
    alone = [states_at(unit) for unit in units]
    states = np.zeros_like(alone[0])
    states[:, 0] = alone[0][:, 0]
    for number, own in enumerate(alone):
        states[:, 1] += speeds[number] * own[:, 1]
        states[:, 2] += speeds[number] ** 2 * own[:, 2]
        if pace.accelerations is not None:
            states[:, 2] += pace.accelerations[:poses, number, None, None] / scales[number] * own[:, 1]
    for first, second in combinations(range(len(units)), 2):
        if (product := speeds[first] * speeds[second]).any():
            both = states_at(units[first] + units[second])
            states[:, 2] += product * (both[:, 2] - alone[first][:, 2] - alone[second][:, 2])
    return states


def speeds_along(first: ArrayLike, last: ArrayLike) -> list[float]:
    """The speeds at which several inputs go from one row to another together, the fastest being 1."""
    travel = np.subtract(last, first, dtype=float)
    speeds: list[float] = (travel / (np.abs(travel).max() or 1)).tolist()
    return speeds
