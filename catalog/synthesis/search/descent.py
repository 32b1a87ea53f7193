"""Levenberg-Marquardt, with a penalty on each limit that is broken.

The valleys of a linkage's error are long and bent. So a step that leaves one is not dropped at once: the
same factors first take it back towards the floor, much as Transtrum's geodesic acceleration does.
"""

import math
from typing import Annotated, NamedTuple

from catalog._native import Floats, kernel, tail
from catalog.mechanisms.linear import (
    clear,
    copy,
    factorise,
    padded_add_multiple,
    padded_inner,
    solve_factorised,
)
from catalog.synthesis.search.goal import Level, Trial
from catalog.synthesis.search.limits import COUNT, EXCESS, KEY, MOST_LIMITS, binds, entry_of
from catalog.synthesis.search.measure import Fit, measure
from catalog.synthesis.search.model import Model, fill_downhill, free_place, limit_of, linearise
from catalog.synthesis.search.plan import FREE_COUNT

EXACT = 1e-13
_ACTIVE_SETS = 4
_REFUSALS, _CORRECTIONS = 7, 2
# What the damping is multiplied by.
_AFTER_A_STEP, _AFTER_A_CORRECTION, _AFTER_A_REFUSAL = 0.3, 0.7, 3.0
_WINDOW = 8


class Steps(NamedTuple):
    """`active` is 1 for each limit that the step runs into. `start` is the geometry that it sets out from."""

    model: Model
    factors: Annotated[Floats, "stride", "stride"]
    downhill: Annotated[Floats, "stride"]
    step: Annotated[Floats, "stride"]
    correction: Annotated[Floats, "stride"]
    active: Annotated[Floats, 2, MOST_LIMITS]
    start: Annotated[Floats, "size"]


class Descent(NamedTuple):
    """At most so many `steps`, and none once the last few have gained less than `least_gain` of the cost.

    A breach of 1/`stiffness` costs as much as the error does.
    """

    steps: int
    least_gain: float
    stiffness: float


@kernel
def _foreseen(steps: Steps, limit: int, count: int) -> float:
    """A limit's excess at the end of the step, by the model."""
    gradient = tail(steps.model.gradients, limit * steps.model.stride)
    return float(limit_of(steps.model, limit)[EXCESS]) + padded_inner(gradient, steps.step, count)


@kernel
def _find_step(steps: Steps, count: int, damping: float, penalty: float) -> bool:
    """The least of the damped model, in which a limit counts only if the step would break it."""
    model, stride, limits = steps.model, steps.model.stride, int(steps.model.limits[0])
    for tried in range(1, _ACTIVE_SETS + 1):
        copy(model.normal, steps.factors, count * stride)
        copy(steps.downhill, steps.step, count)
        for row in range(count):
            steps.factors[row * stride + row] += damping
        for limit in range(limits):
            if steps.active[limit]:
                gradient = tail(model.gradients, limit * stride)
                padded_add_multiple(steps.step, gradient, -penalty * limit_of(model, limit)[EXCESS], 0, count)
                for row in range(count):
                    if gradient[row]:
                        padded_add_multiple(
                            tail(steps.factors, row * stride), gradient, penalty * gradient[row], row, count
                        )
        if not factorise(steps.factors, count, stride):
            return False
        solve_factorised(steps.factors, count, stride, steps.step)
        changed = False
        for limit in range(limits):
            active = binds(limit_of(model, limit), _foreseen(steps, limit, count))
            changed |= active != (steps.active[limit] > 0)
            steps.active[MOST_LIMITS + limit] = active
        if not changed or tried == _ACTIVE_SETS:
            break
        copy(tail(steps.active, MOST_LIMITS), steps.active, limits)
    return True


@kernel
def _correct_step(trial: Trial, level: Level, steps: Steps, damping: float, penalty: float) -> None:
    """Add what the model would do about the residuals and limits at the end of the step."""
    model, count = steps.model, trial.poses.plan[FREE_COUNT]
    fill_downhill(trial, level, model, steps.correction)
    padded_add_multiple(steps.correction, steps.step, -damping, 0, count)
    for limit in range(int(model.limits[0])):
        if steps.active[limit]:
            gradient = tail(model.gradients, limit * model.stride)
            excess = _foreseen(steps, limit, count)
            for number in range(int(trial.limits[COUNT])):
                entry = entry_of(trial.limits, trial.size, number)
                if entry[KEY] == limit_of(model, limit)[KEY]:
                    excess = entry[EXCESS]
            padded_add_multiple(steps.correction, gradient, -penalty * excess, 0, count)
    solve_factorised(steps.factors, count, model.stride, steps.correction)
    padded_add_multiple(steps.step, steps.correction, 1.0, 0, count)


@kernel
def _try_step(trial: Trial, level: Level, steps: Steps) -> Fit:
    copy(steps.start, trial.geometry, trial.size)
    for each in range(trial.poses.plan[FREE_COUNT]):
        trial.geometry[free_place(trial.poses.plan, each)] += steps.step[each]
    return measure(trial, level, True)


@kernel
def _cost(fit: Fit, penalty: float) -> float:
    return fit.squares + penalty * fit.breaches


@kernel
def _advance(
    trial: Trial, level: Level, steps: Steps, fit: Fit, damping: float, penalty: float
) -> tuple[Fit, float]:
    """One step that lowers the cost, and the damping for the next. That is 0 if there is no such step."""
    count, cost = trial.poses.plan[FREE_COUNT], _cost(fit, penalty)
    linearise(trial, level, steps.model)
    fill_downhill(trial, level, steps.model, steps.downhill)
    copy(trial.geometry, steps.start, trial.size)
    clear(steps.active, int(steps.model.limits[0]))
    for limit in range(int(steps.model.limits[0])):
        entry = limit_of(steps.model, limit)
        steps.active[limit] = binds(entry, entry[EXCESS])
    for refusal in range(_REFUSALS):
        if _find_step(steps, count, damping, penalty):
            tried = _try_step(trial, level, steps)
            if _cost(tried, penalty) < cost:
                return tried, damping * _AFTER_A_STEP
            for _ in range(_CORRECTIONS):
                before = _cost(tried, penalty)
                if before == math.inf:
                    break
                _correct_step(trial, level, steps, damping, penalty)
                tried = _try_step(trial, level, steps)
                if _cost(tried, penalty) < cost:
                    return tried, damping * _AFTER_A_CORRECTION
                if not _cost(tried, penalty) < 0.5 * before:
                    break
        damping *= _AFTER_A_REFUSAL * (1 + refusal)
    copy(steps.start, trial.geometry, trial.size)
    return fit, 0.0


@kernel
def descend(trial: Trial, level: Level, steps: Steps, descent: Descent, damping: float) -> tuple[Fit, float]:
    """Improve the geometry on trial. A `damping` of 0 starts afresh, and is returned at a minimum."""
    fit = measure(trial, level, False)
    if fit.squares == math.inf:
        return fit, 0.0
    damping, gain = damping or 3 * (fit.squares + 1e-4 * fit.breaches), 1.0
    for taken in range(1, descent.steps + 1):
        # An exact fit must not make its breaches free.
        penalty = descent.stiffness**2 * (fit.squares + 0.0025 * fit.breaches)
        cost = _cost(fit, penalty)
        if cost < EXACT**2:
            return fit, 0.0
        fit, damping = _advance(trial, level, steps, fit, damping, penalty)
        gain *= _cost(fit, penalty) / cost
        if not damping or (taken % _WINDOW == 0 and gain > 1 - descent.least_gain):
            return fit, 0.0
        gain = 1.0 if taken % _WINDOW == 0 else gain
    return fit, damping
