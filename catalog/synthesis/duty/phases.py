"""The descents that a design goes through, and how designs compare."""

import math
from typing import NamedTuple

import numpy as np

from catalog.synthesis.duty.asking import LENGTH_WEIGHT
from catalog.synthesis.duty.demands import Prices
from catalog.synthesis.duty.descent import Phase
from catalog.synthesis.duty.duty import Duty, is_guided
from catalog.synthesis.duty.problem import FREE_OF_COST, NO_ALLOWANCE, Allowance, Problem
from catalog.synthesis.target import Array

REACHES, NEAR, BREAKS, NOTHING = range(4)
"""A design is within the tolerance, or only keeps the limits, or breaks one."""

EXACT = 1e-5
"""An error, in sizes of the target, that further steps will take to zero."""
BREACH = 1e-3
"""An excess over a limit that they will not."""
STEADY = Prices(capacity=0.0, transmission=0.0, bulk=0.02)
"""What is paid beside the magnification, where that is the cost."""
# The part of the tolerance that a design may use.
_SPENT = 0.95

# On few samples: meet the rows, and then lower the cost, with the limits ever stricter.
FIT = Phase(60, least_share=0.1, enough=1e-9, damping=10)
KEEP_LIMITS = Phase(60, accuracy=1e-3, least_share=0.02, enough=1e-16, damping=1e-2)
ECONOMISE = Phase(60, strictness=30, least_gain=3e-3, damping=10, near=0.2)
TIGHTEN = Phase(100, strictness=1e3, least_gain=1e-3, damping=10, near=0.15)
# On many: lower the cost again, and then take the shortest way to within every limit.
POLISH = Phase(60, strictness=3e3, least_gain=3e-4, damping=10, precision=1e-8, near=0.02)
SETTLE = Phase(40, accuracy=1e-3, least_share=1e-3, enough=1e-25, damping=1e-6, precision=1e-12, near=0.005)
REFIT = SETTLE._replace(least_share=0.05, enough=1e-14, damping=1e-3, precision=1e-9, near=0.02)


class Score(NamedTuple):
    """Less is better."""

    grade: int = NOTHING
    value: float = 0.0
    """By grade, the cost, or the logarithm of the built error, or that of the merit of the fit."""
    banded: bool = False
    """Whether it needs the tolerance, since it cannot meet the rows exactly."""

    def beats(self, other: "Score", by: float = 0.0) -> bool:
        return (self.grade, self.value + by) < other[:2]


def prices_of(duty: Duty, own: bool) -> Prices:
    """Without loads every exact design is as good as another. So the user's `own` changes only as it must,
    and any other is made compact, with short travels and a good transmission."""
    if duty.loaded:
        return Prices(capacity=1.0, transmission=0.0, bulk=0.02)
    if duty.scatter:
        return STEADY
    return FREE_OF_COST if own else Prices(capacity=0.3, transmission=1.0, bulk=0.5)


def spending(problem: Problem, banded: bool) -> Allowance:
    """The tolerance, shared between the error and the magnification as the last draft measured uses it."""
    duty = problem.duty
    if duty.tolerance is None:
        return NO_ALLOWANCE
    if not banded or problem.error <= EXACT:
        return Allowance(None, _SPENT * duty.tolerance / duty.scatter if duty.scatter else None)
    stretch = duty.tolerance / problem.built_error
    return Allowance(
        _bands(problem, stretch * problem.error), _SPENT * stretch * problem.magnification or None
    )


def steadying(problem: Problem) -> Allowance:
    """The magnification as the cost: about its logarithm, near the last draft measured."""
    return Allowance(weight=1 / problem.magnification)


def as_built(problem: Problem, phase: Phase) -> Allowance:
    """The magnification as one more part of the error, so that the merit goes with the built error."""
    rows = int(problem.duty.asked.sum())
    return Allowance(weight=LENGTH_WEIGHT * problem.duty.scatter * math.sqrt(rows * phase.accuracy))


def _bands(problem: Problem, tolerance: float) -> Array:
    """Share what is left of a tolerance among the parts of the error."""
    asked = problem.duty.asked.repeat(len(problem.error_parts) // len(problem.duty.asked))
    squares = problem.error_parts**2 * asked
    allowed = (_SPENT * tolerance) ** 2 * problem.duty.asked.sum()
    # Shared anew after each descent, the tolerance flows to the parts that use it.
    squares *= min(0.9 * allowed / (squares.sum() or 1), 1)
    bands: Array = np.sqrt(squares + (allowed - squares.sum()) / asked.sum()) * asked
    return bands


def steps_for(duty: Duty, samples: int) -> int:
    return max(math.ceil(samples / (len(duty.stations) - 1)), 1 + is_guided(duty.target))
