"""An entrant of a race: its SCORE, its DAMPING (0 once it is at a minimum), and its GEOMETRY."""

import math

from catalog._native import Floats, kernel, tail
from catalog.mechanisms.linear import copy
from catalog.synthesis.search.descent import Descent, Steps, descend
from catalog.synthesis.search.goal import Trial, last_input, level_of
from catalog.synthesis.search.measure import Fit
from catalog.synthesis.search.plan import FREE_COUNT

SCORE, DAMPING, GEOMETRY = range(3)
STIFFNESS = 25.0
# The errors below which the second and third levels are used, and the unknowns that the first can take.
_FINE, _FINER, _COARSE_UNKNOWNS = 0.02, 0.002, 24


@kernel
def score_of(fit: Fit) -> float:
    """About what the error would be within the limits."""
    breach = math.sqrt(fit.breaches)
    return math.sqrt(fit.squares) * (1 + 6 * breach) + 0.05 * max(breach - 0.03, 0.0)


@kernel
def level_for(trial: Trial, score: float) -> int:
    """A small error, or many unknowns, could hide between the poses of a coarse level."""
    least = 1 if trial.poses.plan[FREE_COUNT] - last_input(trial.goal) > _COARSE_UNKNOWNS else 0
    return 2 if score < _FINER else 1 if score < _FINE else least


@kernel
def improve(trial: Trial, steps: Steps, entrant: Floats, fineness: int, descent: Descent) -> Fit:
    copy(tail(entrant, GEOMETRY), trial.geometry, trial.size)
    fit, entrant[DAMPING] = descend(trial, level_of(trial.goal, fineness), steps, descent, entrant[DAMPING])
    entrant[SCORE] = score_of(fit)
    copy(trial.geometry, tail(entrant, GEOMETRY), trial.size)
    return fit


@kernel
def sort_entrants(entrants: Floats, count: int, width: int) -> None:
    for place in range(count):
        best = place
        for other in range(place + 1, count):
            best = other if entrants[other * width] < entrants[best * width] else best
        for at in range(width):
            one, two = place * width + at, best * width + at
            entrants[one], entrants[two] = entrants[two], entrants[one]
