"""Improving one design by sequential quadratic programming, with the demands as a quadratic penalty.

Its merit is the cost plus half the sum of the squared excesses. Without a cost this is Levenberg-Marquardt.
"""

import math

from catalog._native import Complexes, Floats, Ints, floats, kernel, tail
from catalog.mechanisms.linear import add_multiple, copy, inner
from catalog.synthesis.duty.demands import COLUMNS, IS_EXACT, Demands, Prices, cost, measure_all
from catalog.synthesis.duty.schedule import Schedule, Trace, follow, rating_slot, sample_count
from catalog.synthesis.duty.step import Model, add_product, add_square, prepare, solve_step
from catalog.synthesis.duty.tables import pose_size, unpacked
from catalog.synthesis.duty.watching import (
    Task,
    Watch,
    add_forces,
    correct_step,
    cost_slope,
    foreseen_gain,
    note_forces,
    room_for,
    watch_near,
)

# The entries of `settings`. TRIED is a result.
ROWS, STEPS, HOME, PRECISION, DEMANDS, FREE, PROBES, CAPACITY, TRANSMISSION, BULK = range(10)
NEAR, ITERATIONS, LEAST_GAIN, LEAST_SHARE, ENOUGH, DAMPING, TRIED = range(10, 17)

_PATIENCE = 5
_CORRECTIONS = 2
_LEAST_DAMPING, _MOST_DAMPING = 1e-7, 1e8
_RATING_STIFFNESS = 0.02


@kernel
def _merit(task: Task, trace: Trace, near: Trace, warm: bool, excess: Floats) -> float:
    if not follow(task.linkage, task.schedule, trace, near, warm):
        return math.inf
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
        share = 1.0 if found >= 0.2 * bend else 0.8 * bend / (bend - found)
        for at in range(size):
            change[at] = share * change[at] + (1 - share) * expected[at]
        add_square(curvature, expected, -1 / bend, size)
        add_square(curvature, change, 1 / inner(step, change, size), size)


@kernel
def _try_step(task: Task, model: Model, base: Trace, trial: Trace, excess: Floats) -> float:
    copy(base.design, trial.design, task.slots)
    for at in range(model.size):
        trial.design[task.free[at]] += model.step[at]
    return _merit(task, trial, base, True, excess)


@kernel
def _descend(
    task: Task,
    settings: Floats,
    traces: tuple[Trace, Trace],
    work: Floats,
    model: Model,
    watch: Watch,
    curvature: Floats,
) -> tuple[float, Trace]:
    (base, trial), excess, found, size = traces, work, tail(work, task.demands.total), model.size
    slope, change, stiffness, history = floats(size), floats(size), floats(size), floats(_PATIENCE)
    merit, damping, moved, count, taken = (
        _merit(task, base, base, False, excess),
        settings[DAMPING],
        True,
        0,
        0,
    )
    for at in range(size):
        stiffness[at] = (
            _RATING_STIFFNESS if task.free[at] >= rating_slot(task.linkage, task.schedule, 0) else 1.0
        )
    for number in range(task.demands.total):
        watch.forces[number] = max(excess[number], 0.0)
    for _ in range(int(settings[ITERATIONS])):
        if not settings[ENOUGH] < merit < math.inf or damping > _MOST_DAMPING:
            break
        if moved:
            gained, history[taken % _PATIENCE] = history[taken % _PATIENCE] - merit, merit
            if taken >= _PATIENCE and gained < settings[LEAST_GAIN] + settings[LEAST_SHARE] * merit:
                break
            count = watch_near(task, base, excess, model, watch, settings[NEAR])
            cost_slope(task, base.design, size, slope)
            if taken and curvature[0] > 0:
                add_multiple(change, slope, 1.0, size)
                add_forces(model, watch, count, 1.0, change)
                _learn(curvature, model.step, change, size)

        for at in range(count):
            model.excess[at] = excess[watch.numbers[at]]
        prepare(model, count, curvature, damping, stiffness)
        solve_step(model, count, slope)
        foreseen = foreseen_gain(model, count, slope, curvature, watch, excess)
        reached = _try_step(task, model, base, trial, found) if foreseen > 0 else math.inf
        before = math.inf
        settings[TRIED] += 1
        for _ in range(_CORRECTIONS):
            if reached >= before or merit - reached > 0.4 * foreseen:
                break
            count = correct_step(task, base, model, watch, count, found, slope)
            before, reached = reached, _try_step(task, model, base, trial, found)
            settings[TRIED] += 1

        moved = reached < merit
        if not moved:
            damping *= 4
            continue
        ratio = (merit - reached) / foreseen
        damping = max(damping * (0.4 if ratio > 0.6 else 1.0 if ratio > 0.2 else 2.0), _LEAST_DAMPING)
        # The slope of the Lagrangian before the step, to be taken from that after it.
        note_forces(task, model, watch, count)
        for at in range(size):
            change[at] = -slope[at]
        add_forces(model, watch, count, -1.0, change)
        base, trial, excess, found, merit, taken = trial, base, found, excess, reached, taken + 1
    return merit, base


@kernel
def improve_duty(
    table: Ints,
    settings: Floats,
    loads: Complexes,
    headings: Complexes,
    shares: Floats,
    probes: Floats,
    polygons: Complexes,
    demand_table: Ints,
    directions: Complexes,
    bounds: Floats,
    weights: Floats,
    free: Ints,
    design: Floats,
    curvature: Floats,
    vectors: Complexes,
    scalars: Floats,
    work: Floats,
    marks: Ints,
) -> float:
    """Improve the design in place and give its merit, which is infinite if it cannot go its way.

    Its poses are left first in `vectors` and `scalars`, and its excesses first in `work`. The `curvature` is
    learnt from step to step, unless it is zero.
    """
    linkage, total, size = unpacked(table), int(settings[DEMANDS]), int(settings[FREE])
    count, steps, home = int(settings[ROWS]), int(settings[STEPS]), int(settings[HOME])
    schedule = Schedule(
        count,
        steps,
        home,
        loads,
        headings,
        shares,
        int(settings[PROBES]),
        probes,
        polygons,
        settings[PRECISION],
    )
    demands = Demands(total, demand_table, directions, bounds, weights)
    prices = Prices(settings[CAPACITY], settings[TRANSMISSION], settings[BULK])
    task = Task(linkage, schedule, demands, prices, free, rating_slot(linkage, schedule, linkage.inputs) + 1)
    poses, each, room = (
        sample_count(schedule) + 1 + schedule.probe_count,
        pose_size(linkage),
        room_for(total, size),
    )
    first = Trace(design, vectors, scalars)
    second = Trace(floats(task.slots), tail(vectors, poses * each[0]), tail(scalars, poses * each[1]))
    rows = tail(work, 3 * total)
    inverse = tail(rows, 2 * room * size)
    model = Model(size, room, rows, tail(rows, room * size), marks, floats(room), inverse, floats(size))
    watch = Watch(tail(marks, room), tail(marks, 2 * room), tail(work, 2 * total))
    merit, best = _descend(task, settings, (first, second), work, model, watch, curvature)
    if merit == math.inf or settings[ITERATIONS] == 0:
        return merit
    copy(best.design, design, task.slots)
    return _merit(task, first, best, True, work)
