"""The last descents of a race's winner."""

import math

from catalog._native import Floats, kernel, tail
from catalog.mechanisms.linear import copy
from catalog.synthesis.search.descent import EXACT, Descent, Steps, descend
from catalog.synthesis.search.entrants import DAMPING, GEOMETRY, SCORE, STIFFNESS, improve, level_for
from catalog.synthesis.search.goal import (
    FUNCTION,
    IN_AXES,
    KIND,
    LEVELS,
    Trial,
    level_of,
    row_of,
)
from catalog.synthesis.search.lanes import lane_of
from catalog.synthesis.search.measure import Fit, measure, squares_from
from catalog.synthesis.search.row_fit import angle_miss

_POLISHING_LAPS, _LAWSON_LAPS, _LEVELLED = 8, 80, 1.01


@kernel
def _level_misses(trial: Trial, steps: Steps, entrant: Floats, bar: float) -> Fit:
    """Lawson's method: with each row weighted by its misses so far, least squares tends to minimax."""
    level, best = level_of(trial.goal, LEVELS - 1), Fit(math.inf, 0.0)
    copy(tail(entrant, GEOMETRY), trial.geometry, trial.size)
    damping = 0.0
    for lap in range(_LAWSON_LAPS):
        fit, worst, mean = measure(trial, level, False), 0.0, 0.0
        if fit.squares == math.inf:
            break
        for number in range(level.row_count):
            lane = lane_of(trial.poses, level.probes + number)
            miss = abs(angle_miss(trial, lane, row_of(level.rows, number).angle))
            trial.emphasis[number] *= math.sqrt(miss + 1e-16)
            worst, mean = max(worst, miss), mean + trial.emphasis[number] ** 2 / level.row_count
        for number in range(level.row_count):
            trial.emphasis[number] = max(trial.emphasis[number] / math.sqrt(mean), 1e-3)
        worst = math.sqrt(worst**2 + squares_from(trial, level, level.scattered))
        if worst**2 < best.squares and (fit.breaches < 1e-8 or best.squares == math.inf):
            best = Fit(worst**2, fit.breaches)
            copy(trial.geometry, tail(entrant, GEOMETRY), trial.size)
        # No geometry near this one has a worst miss below the least weighted mean.
        if lap > 3 and (worst < EXACT or worst**2 < _LEVELLED * fit.squares or fit.squares > bar**2):
            break
        damping = descend(trial, level, steps, Descent(2, 0.0, 3000.0), damping)[1]
    return best


@kernel
def finish(trial: Trial, steps: Steps, entrant: Floats, bar: float) -> Fit:
    """Bring the winner within the limits at the finest level, and polish it if it may beat the `bar`."""
    for lap in range(_POLISHING_LAPS):
        before = entrant[SCORE]
        if not before < 1.5 * bar:
            break
        improve(trial, steps, entrant, max(level_for(trial, before), 1), Descent(64, 0.005, 2 * STIFFNESS))
        if lap and (entrant[SCORE] > 0.98 * before or not entrant[DAMPING]):
            break
    promising = entrant[SCORE] < bar * 1.2
    improve(trial, steps, entrant, LEVELS - 1, Descent(40 if promising else 4, 0.01, 150.0))
    fit = Fit(math.inf, 0.0)
    # The end-effector's box may be a line, which has no margin.
    allowed = 1e-13 if trial.goal[IN_AXES] else 1e-9
    for stiffness in (1e3, 1e4, 1e6):
        entrant[DAMPING] = 0.0
        fit = improve(trial, steps, entrant, LEVELS - 1, Descent(6 if promising else 3, 0.01, stiffness))
        if fit.breaches < allowed:
            break
    if trial.goal[KIND] == FUNCTION and fit.squares < math.inf:
        return _level_misses(trial, steps, entrant, bar)
    return fit
