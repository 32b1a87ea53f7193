"""Levenberg-Marquardt on any measure of a design, with slopes by differences and penalties for its limits."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from catalog.synthesis.regions import Array

_NUDGE = 1e-7
# A step is told of the limits that are within this.
_NEAR = 0.3
_FIRST_DAMPING, _MOST_DAMPING = 1e-3, 1e6
_SETTLED = 1e-3


class Measures(NamedTuple):
    """The cost is the sum of the squares of the `residuals`, and of each of the `excesses` above zero."""

    residuals: Array
    excesses: Array
    worth: float = 0.0
    """The part of the cost that can be gained. A step that gains little of it is the last."""
    good: bool = False
    """Whether there is no need to go on."""

    @property
    def cost(self) -> float:
        return float(self.residuals @ self.residuals + (self.excesses.clip(0) ** 2).sum())


Measure = Callable[[Array], Measures | None]


class Model(NamedTuple):
    """The measures at a vector, and their slopes: a row for each measure."""

    at: Measures
    residuals: Array
    excesses: Array

    def squared(self, damping: Array) -> Array:
        """A few rows that, times a step and a 1, have the norm of the residuals and the damping."""
        rows = np.vstack([np.c_[self.residuals, self.at.residuals], np.c_[np.diag(damping), 0 * damping]])
        return np.asarray(np.linalg.qr(rows, "r"))

    def step(self, damping: Array, at: Measures | None = None) -> tuple[Array, float]:
        """The step of least cost if all were linear, and that cost. `at` replaces the model's own values."""
        at = at or self.at
        square = self._replace(at=at).squared(damping)
        near = at.excesses > -_NEAR * np.abs(self.excesses).sum(axis=1)
        limits, step = np.c_[self.excesses, at.excesses][near], np.r_[0 * damping, 1]

        def cost(trial: Array) -> float:
            return float(((square @ trial) ** 2).sum() + ((limits @ trial).clip(0) ** 2).sum())

        for _ in range(40):
            rows = np.vstack([square, limits[limits @ step > 0]])
            towards = np.r_[np.linalg.lstsq(rows[:, :-1], -rows[:, -1])[0], 1] - step
            best = min((step + towards / 2**halving for halving in range(14)), key=cost)
            if cost(best) >= (1 - 1e-9) * cost(step):
                break
            step = best
        return step[:-1], cost(step)


def linearised(measure: Measure, vector: Array, at: Measures) -> Model:
    def slope(nudge: Array) -> Array:
        for sense in (1, -1):
            if (near := measure(vector + sense * nudge)) is not None:
                return np.asarray(
                    np.r_[near.residuals - at.residuals, near.excesses - at.excesses] / (sense * _NUDGE)
                )
        return np.zeros(len(at.residuals) + len(at.excesses))

    slopes = np.array([slope(nudge) for nudge in _NUDGE * np.eye(len(vector))]).T
    return Model(at, slopes[: len(at.residuals)], slopes[len(at.residuals) :])


def descend(
    measure: Measure, vector: Array, stiffness: Array, iterations: int, over: Callable[[], bool]
) -> Array:
    """Go downhill. `measure` gives None where the design locks. `stiffness` weighs each unknown's step."""
    at, damping = measure(vector), _FIRST_DAMPING
    for _ in range(iterations if len(vector) else 0):
        if at is None or at.good or over():
            break
        model, before = linearised(measure, vector, at), at
        while damping < _MOST_DAMPING:
            weights = math.sqrt(damping * min(before.worth**0.5, 1) + 1e-20) * stiffness
            step, hoped = model.step(weights)
            at = measure(vector + step)
            if at is not None and before.cost - at.cost < 0.5 * (before.cost - hoped):
                # A steep penalty on a curved limit turns a good step down, unless it is bent back.
                bent = Measures(at.residuals - model.residuals @ step, at.excesses - model.excesses @ step)
                again = model.step(weights, bent)[0]
                if (second := measure(vector + again)) is not None and second.cost < at.cost:
                    step, at = again, second
            if at is not None and at.cost < before.cost:
                break
            damping *= 10
        else:
            break
        vector, gain = vector + step, before.cost - at.cost
        if gain < _SETTLED * before.worth and damping <= 1:
            break
        damping *= 0.1 if gain > 0.5 * (before.cost - hoped) else 2
    return vector
