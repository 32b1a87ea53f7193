"""What a point traces as one input goes through all its travel, with the others held."""

from __future__ import annotations

import math
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from catalog.errors import InputError
from catalog.kinematics.motion.ranges import input_bounds
from catalog.kinematics.solver.branch import Array, Branch
from catalog.kinematics.solver.legs import Leg

Places: TypeAlias = NDArray[np.complex128]

# In sizes of the mechanism: how far a slider without a range is followed, and what counts as running away.
OPEN_STROKE, _FAR, _INFINITE = 100, 20, 1000
# No leg sets out from a lock itself, but from this part of the way short of it.
_SHY = 1e-6
_LOCK_WITHIN, _ASIDE = 1e-8, 3e-4


class Travel:
    """A point of a mechanism, and how far each input may go."""

    def __init__(self, branch: Branch, point: str, within: float = _LOCK_WITHIN) -> None:
        """Locks are found `within` so many radians, or sizes of the mechanism."""
        self.branch, self.point = branch, point
        self.number = list(branch.locked.points).index(point)
        self.lows, self.highs = input_bounds(branch.locked.mechanism)
        self.inputs = len(self.lows)
        self.is_open = np.logical_and(branch.tables.slides, np.isinf(self.lows))
        """Which inputs are sliders without a range."""
        self.sketch = Leg(branch, np.zeros(self.inputs), within)

    def both_ways(self, origin: Leg, axis: int) -> list[Leg]:
        targets = np.tile(origin.end, (2, 1))
        targets[:, axis] = self._ends(axis, origin.end[axis])
        legs = [origin.towards(target) for target in targets]
        for leg in legs:
            self._check_bounded(axis, leg)
        return legs

    def beside(self, origin: Leg, axis: int) -> Leg:
        step = self.branch.in_units(_ASIDE * (np.arange(self.inputs) != axis))
        leg = origin.towards(origin.end + np.where(origin.end + step > self.highs, -step, step))
        return origin if leg.locks else leg

    def _ends(self, axis: int, value: float) -> tuple[float, float]:
        """The values to try round an input's own. One turn is enough, as lines lead to other lines."""
        low, high = float(self.lows[axis]), float(self.highs[axis])
        if not self.branch.tables.slides[axis]:
            low = max(low, min(value - 180, high - 360))
            return low, min(high, low + 360)
        reach = OPEN_STROKE * self.branch.locked.size
        return (low, high) if np.isfinite(low) else (-reach, reach)

    def _check_bounded(self, axis: int, leg: Leg) -> None:
        locked = self.branch.locked
        far = _INFINITE if leg.locks else _FAR if self.is_open[axis] else np.inf
        if (
            leg.strays > far / 2
            and abs(leg.places(self.number, np.ones(1))[0] - locked.centre) > far * locked.size
        ):
            raise self.endless(axis)

    def endless(self, axis: int) -> InputError:
        return InputError(
            f"{self.point} runs off without end as {self.branch.locked.mechanism.inputs[axis].joint} moves. "
            "Give that input a range that stops it.",
            key=f"inputs[{axis + 1}].range",
        )


class Line:
    """The poses from one end of an input's travel to the other, through the end of a leg.

    A place on it is a part of the way from 0 to 1, slowed towards the ends as a cosine is. Near a lock a
    point moves as the square root of the input, and so evenly by this measure.
    """

    def __init__(self, travel: Travel, origin: Leg, axis: int) -> None:
        legs = travel.both_ways(origin, axis)
        if travel.inputs > 1 and any(leg.passes_singularity for leg in legs):
            # A line beside it still passes a change point, but misses a lone pose where two branches touch.
            origin = travel.beside(origin, axis)
            legs = travel.both_ways(origin, axis)
        self.travel, self.origin, self.axis = travel, origin, axis
        self._back, self._ahead = legs
        self._paths: dict[int, Places] = {}
        self.passes_change_point = any(leg.passes_singularity for leg in legs)
        self.locks = self._back.locks, self._ahead.locks
        behind, ahead = (abs(leg.end[axis] - leg.start[axis]) for leg in legs)
        self._middle = min(max(float(behind / (behind + ahead or 1)), 1e-300), 1 - 1e-16)

    @property
    def own_part(self) -> float:
        """Where its origin is."""
        return float(np.arccos(1 - 2 * self._middle) / np.pi)

    def path(self, steps: int) -> Places:
        """The point's places at `steps + 1` even parts."""
        if steps not in self._paths:
            self._paths[steps] = self._at(_cosine_grid(steps))
        return self._paths[steps]

    def places(self, parts: Array) -> Places:
        """The same at any parts, in rising order."""
        return self._at(_cosine_spaced(parts))

    def pose(self, part: float) -> Leg:
        """A leg that ends there, or just short of a lock."""
        share = min(max(math.sin(math.pi * part / 2) ** 2, _SHY * self.locks[0]), 1 - _SHY * self.locks[1])
        if share < self._middle:
            leg = self._back.until(1 - share / self._middle)
        else:
            leg = self._ahead.until((share - self._middle) / (1 - self._middle))
        return self.origin if leg.locks else leg

    def _at(self, shares: Array) -> Places:
        cut, number = np.searchsorted(shares, self._middle), self.travel.number
        behind = self._back.places(number, 1 - shares[:cut][::-1] / self._middle)[::-1]
        ahead = self._ahead.places(number, (shares[cut:] - self._middle) / (1 - self._middle))
        return np.concatenate([behind, ahead])


Witness: TypeAlias = tuple[Line, float]
"""A pose, as a line and a part of it."""


class Rim:
    """The poses along a lock: one end of the line of the input `axis`, from each pose of another line."""

    def __init__(self, line: Line, axis: int, end: int) -> None:
        self.travel, self.own_part = line.travel, line.own_part
        self._line, self._axis, self._end = line, axis, end

    def pose(self, part: float) -> Leg:
        return Line(self.travel, self._line.pose(part), self._axis).pose(self._end)


def _cosine_spaced(parts: Array) -> Array:
    return np.asarray((1 - np.cos(np.pi * parts)) / 2)


@cache
def _cosine_grid(steps: int) -> Array:
    return _cosine_spaced(np.linspace(0, 1, steps + 1))
