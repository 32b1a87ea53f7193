"""Improving one design by sequential quadratic programming, with the demands as a quadratic penalty.

Its merit is the cost plus half the sum of the squared excesses. Without a cost this is Levenberg-Marquardt.
"""

import math
from typing import NamedTuple

from catalog._native import Floats, Ints, floats, kernel
from catalog.mechanisms.linear import add_multiple, copy, inner
from catalog.synthesis.duty.demands import COLUMNS, IS_EXACT, cost, measure_all
from catalog.synthesis.duty.schedule import Trace, follow, rating_slot
from catalog.synthesis.duty.step import Model, add_product, add_square, prepare, solve_step
from catalog.synthesis.duty.watching import (
    Task,
    Watch,
    add_forces,
    correct_step,
    cost_slope,
    foreseen_gain,
    note_forces,
    watch_near,
)

_PATIENCE = 5
_CORRECTIONS = 2
_LEAST_DAMPING, _MOST_DAMPING = 1e-7, 1e8
_RATING_STIFFNESS = 0.02
# Shares of the foreseen gain: a step below fair is corrected, and one beyond the others changes the damping.
_POOR, _FAIR, _GOOD = 0.2, 0.4, 0.6
_AFTER_FAILURE, _AFTER_POOR, _AFTER_GOOD = 4.0, 2.0, 0.4
# Powell's: the least share of the expected curvature that an update may leave.
_LEAST_BEND = 0.2


class Phase(NamedTuple):
    """How one descent weighs its aims, and when it stops."""

    iterations: int
    strictness: float = 1.0
    """The weight of the squared excesses beside the cost."""
    accuracy: float = 1.0
    """That of the squared error beside the other excesses."""
    least_gain: float = 0.0
    least_share: float = 0.0
    """It stops when five steps gain less than the least gain plus this share of the merit."""
    enough: float = -math.inf
    damping: float = 1.0
    precision: float = 1e-6
    near: float = 0.08


@kernel
def _merit(task: Task, trace: Trace, near: Trace, warm: bool) -> float:
    if not follow(task.linkage, task.schedule, trace, near, warm):
        return math.inf
    excess = trace.excess
    measure_all(task.linkage, task.schedule, task.demands, trace, excess)
    merit = cost(task.linkage, task.schedule, task.demands, task.prices, trace.design, floats(task.slots))
    for number in range(task.demands.total):
        if not excess[number] <= 0 or task.demands.table[COLUMNS * number + IS_EXACT]:
            merit += excess[number] * excess[number] / 2
    return merit if merit < math.inf else math.inf


@kernel
def _learn(curvature: Floats, step: Floats, change: Floats, size: int) -> None:
    """The BFGS update for a step and the change of slope along it, with Powell's damping."""
    expected = floats(size)
    add_product(expected, curvature, size, step, size, size)
    bend, found = inner(step, expected, size), inner(step, change, size)
    if bend > 1e-30:
        share = 1.0 if found >= _LEAST_BEND * bend else (1 - _LEAST_BEND) * bend / (bend - found)
        for at in range(size):
            change[at] = share * change[at] + (1 - share) * expected[at]
        add_square(curvature, expected, -1 / bend, size)
        add_square(curvature, change, 1 / inner(step, change, size), size)


@kernel
def _try_step(task: Task, model: Model, base: Trace, trial: Trace) -> float:
    copy(base.design, trial.design, task.slots)
    for at in range(model.size):
        trial.design[task.free[at]] += model.step[at]
    return _merit(task, trial, base, True)


@kernel
def improve_duty(
    task: Task,
    phase: Phase,
    first: Trace,
    second: Trace,
    model: Model,
    watch: Watch,
    curvature: Floats,
    tried: Ints,
) -> float:
    """Improve the design of the `first` trace in place and give its merit, which is infinite if it cannot go
    its way. The `curvature` is learnt from step to step, unless it is zero."""
    base, trial, size = first, second, model.size
    slope, change, stiffness, history = floats(size), floats(size), floats(size), floats(_PATIENCE)
    merit, damping, moved, count, taken = (
        _merit(task, base, base, False),
        phase.damping,
        True,
        0,
        0,
    )
    for at in range(size):
        stiffness[at] = (
            _RATING_STIFFNESS if task.free[at] >= rating_slot(task.linkage, task.schedule, 0) else 1.0
        )
    for number in range(task.demands.total):
        watch.forces[number] = max(base.excess[number], 0.0)
    for _ in range(phase.iterations):
        if not phase.enough < merit < math.inf or damping > _MOST_DAMPING:
            break
        if moved:
            gained, history[taken % _PATIENCE] = history[taken % _PATIENCE] - merit, merit
            if taken >= _PATIENCE and gained < phase.least_gain + phase.least_share * merit:
                break
            count = watch_near(
                task, base, base.excess, model, watch, phase.near * math.sqrt(phase.strictness)
            )
            cost_slope(task, base.design, size, slope)
            if taken and curvature[0] > 0:
                add_multiple(change, slope, 1.0, size)
                add_forces(model, watch, count, 1.0, change)
                _learn(curvature, model.step, change, size)

        for at in range(count):
            model.excess[at] = base.excess[watch.numbers[at]]
        prepare(model, count, curvature, damping, stiffness)
        solve_step(model, count, slope)
        foreseen = foreseen_gain(model, count, slope, curvature, watch, base.excess)
        reached = _try_step(task, model, base, trial) if foreseen > 0 else math.inf
        before = math.inf
        tried[0] += 1
        for _ in range(_CORRECTIONS):
            if reached >= before or merit - reached > _FAIR * foreseen:
                break
            count = correct_step(task, base, model, watch, count, trial.excess, slope)
            before, reached = reached, _try_step(task, model, base, trial)
            tried[0] += 1

        moved = reached < merit
        if not moved:
            damping *= _AFTER_FAILURE
            continue
        ratio = (merit - reached) / foreseen
        factor = _AFTER_GOOD if ratio > _GOOD else 1.0 if ratio > _POOR else _AFTER_POOR
        damping = max(damping * factor, _LEAST_DAMPING)
        # The slope of the Lagrangian before the step, to be taken from that after it.
        note_forces(task, model, watch, count)
        for at in range(size):
            change[at] = -slope[at]
        add_forces(model, watch, count, -1.0, change)
        base, trial, merit, taken = trial, base, reached, taken + 1
    if merit == math.inf or not phase.iterations:
        return merit
    copy(base.design, first.design, task.slots)
    return _merit(task, first, base, True)
