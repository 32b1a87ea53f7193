"""Exploring a branch by straight legs, each of which sets out from a pose on an earlier one."""

from __future__ import annotations

import cmath
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.kinematics.solver.branch import Array, Branch, _Piece
from catalog.kinematics.solver.knots import BRIDGED, DISTANCE, INPUTS
from catalog.kinematics.solver.sampling import STATES


class Arrival(NamedTuple):
    """A point's place and a link's turn in radians, and how a unit of each input changes them."""

    place: complex
    angle: float
    velocities: NDArray[np.complex128]
    spins: Array


class Leg:
    """The way from a knot, or from the sketch, straight to some inputs, as far as the mechanism gets.

    A place on it is given as the part of that way from `start` to `end`.
    """

    def __init__(self, branch: Branch, target: Array, within: float, knot: Array | None = None) -> None:
        """A lock is found `within` so many radians, or sizes of the mechanism."""
        self._branch, self._within = branch, within
        target = branch.home if knot is None and not target.any() else target
        first = (branch._first if knot is None else knot).copy()
        first[DISTANCE] = 0
        self._knots, reached = branch._trace(first, (target * branch._units)[np.newaxis], within)
        self.locks = not len(reached)
        self._length = float(self._knots[-1, DISTANCE] if self.locks else reached[0])
        self.start = self._inputs(0)
        self.end = self._inputs(-1) if self.locks else target

    @property
    def passes_singularity(self) -> bool:
        return bool(self._knots[:, BRIDGED].any())

    @property
    def strays(self) -> float:
        """How many sizes of the mechanism its farthest link has gone by the end."""
        return float(np.abs(self._branch._coordinates(self._knots[-1])[:, 1:]).max())

    def towards(self, target: Array) -> Leg:
        """The next leg, from the end of one that does not lock."""
        return Leg(self._branch, target, self._within, self._knots[-1])

    def until(self, part: float) -> Leg:
        """A leg that ends part of the way along this one, from which others can set out."""
        before = max(int(np.searchsorted(self._knots[:, DISTANCE], part * self._length)) - 1, 0)
        return Leg(
            self._branch, self.start + part * (self.end - self.start), self._within, self._knots[before]
        )

    def places(self, point: int, parts: Array) -> NDArray[np.complex128]:
        """Where a point, by its number, is at some parts of the way."""
        paths = np.empty((point + 1, len(parts), 2))
        self._branch._sample(_Piece(self._knots, parts * self._length), point + 1, self._branch._scale, paths)
        return np.asarray(paths[point].view(np.complex128)[:, 0])

    def arrival(self, point: str, link: str | None = None) -> Arrival:
        """A point and one of its links at the end."""
        locked, tables = self._branch.locked, self._branch.tables
        number = tables.number[link or tables.carriers[point]]
        states = np.array([self._state(speeds)[:2, number] for speeds in np.diag(self._branch._units)])
        angle, x, y = states[0, 0].tolist()
        arm = cmath.rect(1, angle) * locked.points[point]
        velocities = states[:, 1] @ np.array([1j * arm, 1, 1j])
        place = locked.centre + locked.size * (complex(x, y) + arm)
        return Arrival(place, angle, locked.size * velocities, states[:, 1, 0])

    def _state(self, speeds: Array) -> Array:
        states = np.empty((3, len(self._branch.tables.number), 3))
        self._branch._sample(_Piece(self._knots, np.array([self._length])), STATES, speeds, states)
        return states

    def _inputs(self, knot: int) -> Array:
        units = self._branch._units
        return self._knots[knot, INPUTS : INPUTS + len(units)] / units
