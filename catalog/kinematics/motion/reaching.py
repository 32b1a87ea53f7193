"""Finding the inputs that take a point, or a link, to one goal after another."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from catalog.kinematics.motion.ranges import input_bounds
from catalog.kinematics.solver.branch import Array, Branch
from catalog.kinematics.solver.legs import Leg

# Inputs and goals are measured in radians and in sizes of the mechanism.
_EXACT, _REACHED = 1e-12, 1e-6
# One input only draws a curve, and a table's rounding takes its rows off that.
_ON_CURVE = 1e-4
_LONGEST_STEP = 0.15
_SINGULAR = 1e-9
_ITERATIONS, _HALVINGS = 200, 12
_SCOUTS, _STARTS = 120, 16
_LOCK_WITHIN = 1e-11


class Stance(NamedTuple):
    """A pose, and the pose from which it was reached by a straight leg."""

    leg: Leg
    place: Array
    """The point's x and y, and its link's angle if that is asked for."""
    rates: Array
    """The derivative of `place` by the inputs."""
    before: Stance | None

    @property
    def elbow(self) -> float:
        """Which of the inverse solutions it is: the sign of the determinant, or 0 if that does not tell."""
        rows, columns = self.rates.shape
        determinant = np.linalg.det(self.rates) if rows == columns else 0
        return math.copysign(1, determinant) if abs(determinant) > _SINGULAR else 0

    def way_from(self, earlier: Stance | None) -> list[Array]:
        """The inputs at the end of each leg since an earlier stance."""
        rows, stance = [], self
        while stance is not earlier and stance.before is not None:
            rows.append(stance.leg.end)
            stance = stance.before
        return rows[::-1] or [self.leg.end]


class Reach:
    """Inverse kinematics by Newton's method, in steps short enough to keep to one solution."""

    def __init__(self, branch: Branch, point: str, link: str | None) -> None:
        """With a `link`, goals have its angle too."""
        self._point, self._link, self._size = point, link, branch.locked.size
        self._slides = np.array(branch.tables.slides)
        self.units = branch.in_units(np.ones(len(self._slides)))
        self._lows, self._highs = input_bounds(branch.locked.mechanism)
        self._tolerance = _ON_CURVE if len(self._slides) == 1 else _REACHED
        self.sketch = self._stance(Leg(branch, 0 * self.units, _LOCK_WITHIN), None)

    def straight(self, stance: Stance, goal: Array, elbow: float) -> tuple[Stance, bool]:
        """As near to a goal as a straight way gets, and whether that is there."""
        for _ in range(_ITERATIONS):
            if self._miss(stance, goal) < _EXACT or (nearer := self._nearer(stance, goal, elbow)) is None:
                break
            stance, elbow = nearer, elbow or nearer.elbow
        return stance, self._miss(stance, goal) < self._tolerance

    def reaches(self, leg: Leg, place: complex) -> bool:
        """Whether the point can go straight to a place from the end of a leg."""
        return self.straight(self._stance(leg, None), np.array([place.real, place.imag]) / self._size, 0)[1]

    def roundabout(self, stance: Stance, goal: Array, elbows: tuple[float, ...]) -> Stance | None:
        """The goal by any way at all, with the first of the `elbows` that gets there and the least travel."""
        scouts = sorted(self._scouts(stance), key=lambda scout: self._miss(scout, goal))
        for elbow in elbows:
            starts = [scout for scout in scouts if scout.elbow * elbow >= 0][:_STARTS]
            if found := [
                end for end, there in (self.straight(each, goal, elbow) for each in starts) if there
            ]:
                return min(found, key=lambda end: np.abs((end.leg.end - stance.leg.end) / self.units).sum())
        return None

    def _scouts(self, stance: Stance) -> Iterator[Stance]:
        """A seeded random tree of poses."""
        random, tree = np.random.default_rng(0), [stance]
        span = np.where(self._slides, self._size, 180)
        lows = np.where(np.isfinite(self._lows), self._lows, stance.leg.end - span)
        highs = np.where(np.isfinite(self._highs), self._highs, stance.leg.end + span)
        for _ in range(_SCOUTS):
            target = random.uniform(lows, highs)
            parent = min(tree, key=lambda each: np.abs((each.leg.end - target) / self.units).max())
            leg = parent.leg.towards(target)
            if leg.locks:
                leg = parent.leg.towards(leg.start + 0.8 * (leg.end - leg.start))
            if not leg.locks:
                tree.append(self._stance(leg, parent))
                yield tree[-1]

    def _nearer(self, stance: Stance, goal: Array, elbow: float) -> Stance | None:
        step, miss = self._newton_step(stance, goal), self._miss(stance, goal)
        for _ in range(_HALVINGS if np.abs(step).max() > _EXACT else 0):
            leg = stance.leg.towards(np.clip(stance.leg.end + step * self.units, self._lows, self._highs))
            if not leg.locks:
                trial = self._stance(leg, stance)
                if self._miss(trial, goal) < miss * (1 - 1e-6) and trial.elbow * elbow >= 0:
                    return trial
            step = step / 2
        return None

    def _newton_step(self, stance: Stance, goal: Array) -> Array:
        """The shortest step to the goal, by the inputs that are not pressed against their stops."""
        inputs, free = stance.leg.end, np.ones(len(self.units), dtype=bool)
        while True:
            step = np.linalg.lstsq(stance.rates * free, self._error(stance, goal), rcond=_SINGULAR)[0] * free
            pressed = np.where(step > 0, inputs >= self._highs, inputs <= self._lows) & (step != 0)
            if not pressed.any():
                return np.asarray(step / max(np.abs(step).max() / _LONGEST_STEP, 1))
            free &= ~pressed

    def _stance(self, leg: Leg, before: Stance | None) -> Stance:
        place, angle, velocities, spins = leg.arrival(self._point, self._link)
        rows = 2 if self._link is None else 3
        rates = np.array([velocities.real / self._size, velocities.imag / self._size, spins]) * self.units
        return Stance(
            leg,
            np.array([place.real / self._size, place.imag / self._size, angle])[:rows],
            rates[:rows],
            before,
        )

    def _error(self, stance: Stance, goal: Array) -> Array:
        error = goal - stance.place
        error[2:] = (error[2:] + math.pi) % math.tau - math.pi
        return error

    def _miss(self, stance: Stance, goal: Array) -> float:
        return math.hypot(*self._error(stance, goal))
