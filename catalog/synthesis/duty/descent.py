"""Improving one design by sequential quadratic programming, with the demands as a quadratic penalty.

Its merit is the cost plus half the sum of the squared excesses. Without a cost this is Levenberg-Marquardt.
Only the demands near their bounds are derived. Any other that a step breaks joins them, and the step is
solved again from the excesses that it really gave, which also bends it along curved bounds.
"""

import math
from typing import NamedTuple

from catalog._native import Complexes, Floats, Ints, floats, kernel, tail
from catalog.synthesis.duty.demands import COLUMNS, Demands, Prices, add_slope, cost, measure_all
from catalog.synthesis.duty.step import (
    ACTIVE,
    EXACT,
    IDLE,
    Model,
    add_multiple,
    add_product,
    add_square,
    inner,
    prepare,
    solve_step,
)
from catalog.synthesis.duty.tables import Linkage, pose_size, unpacked
from catalog.synthesis.duty.way import Trace, Way, follow, rating_slot

# The entries of `settings`. The last two are also results.
(ROWS, STEPS, HOME, PRECISION, DEMANDS, FREE, CAPACITY, TRANSMISSION, BULK, NEAR, ITERATIONS, LEAST_GAIN,
 LEAST_SHARE, ENOUGH, DAMPING, TRIED, SETTINGS) = range(17)  # fmt: skip
_PATIENCE = 5
_CORRECTIONS = 2
_RATING_STIFFNESS = 0.02


class Task(NamedTuple):
    linkage: Linkage
    way: Way
    demands: Demands
    prices: Prices
    free: Ints
    """The entries of the design that may change."""
    slots: int


class Watch(NamedTuple):
    """The demands that are in the model."""

    numbers: Ints
    watched: Ints
    """For every demand, whether it is among them."""
    forces: Floats
    """For every demand, its excess in the model after the last step."""


@kernel
def room_for(demands: int, size: int) -> int:
    return min(demands, 3 * size + 150)


@kernel
def _merit(task: Task, trace: Trace, excess: Floats) -> float:
    if not follow(task.linkage, task.way, trace):
        return math.inf
    measure_all(task.linkage, task.way, task.demands, trace, excess)
    merit = cost(task.linkage, task.way, task.demands, task.prices, trace.design, floats(task.slots))
    for number in range(task.demands.total):
        if not excess[number] <= 0 or task.demands.table[COLUMNS * number + 4]:
            merit += excess[number] * excess[number] / 2
    return merit if merit < math.inf else math.inf


@kernel
def _watch(task: Task, trace: Trace, model: Model, watch: Watch, count: int, number: int) -> None:
    slope, entry = floats(task.slots), tail(task.demands.table, COLUMNS * number)
    add_slope(task.linkage, task.way, trace, entry, task.demands.directions[number], slope)
    for at in range(model.size):
        value = task.demands.weights[number] * slope[task.free[at]]
        model.rows[count * model.size + at] = model.columns[at * model.room + count] = value
    watch.numbers[count], watch.watched[number] = number, 1
    model.states[count] = EXACT if entry[4] else ACTIVE if watch.forces[number] > 0 else IDLE


@kernel
def _watch_near(task: Task, trace: Trace, excess: Floats, model: Model, watch: Watch, near: float) -> int:
    count = 0
    for number in range(task.demands.total):
        watch.watched[number] = 0
    for turn in range(3):
        for number in range(task.demands.total):
            if turn:
                wanted = excess[number] > (0.0 if turn == 1 else -near)
            else:
                wanted = watch.forces[number] > 0 or task.demands.table[COLUMNS * number + 4] > 0
            if wanted and not watch.watched[number] and count < model.room:
                _watch(task, trace, model, watch, count, number)
                count += 1
    return count


@kernel
def _add_forces(model: Model, watch: Watch, count: int, sense: float, total: Floats) -> None:
    for at in range(count):
        if watch.forces[watch.numbers[at]] != 0:
            add_multiple(
                total, tail(model.rows, at * model.size), sense * watch.forces[watch.numbers[at]], model.size
            )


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
def _foreseen_gain(
    model: Model, count: int, slope: Floats, curvature: Floats, watch: Watch, excess: Floats
) -> float:
    bent = floats(model.size)
    add_product(bent, curvature, model.size, model.step, model.size, model.size)
    gain = -inner(slope, model.step, model.size) - inner(bent, model.step, model.size) / 2
    for at in range(count):
        before, after = excess[watch.numbers[at]], model.excess[at]
        if model.states[at] != EXACT:
            before, after = max(before, 0.0), max(after, 0.0)
        gain += (before * before - after * after) / 2
    return gain


@kernel
def _try_step(task: Task, model: Model, base: Trace, trial: Trace, excess: Floats) -> float:
    for slot in range(task.slots):
        trial.design[slot] = base.design[slot]
    for at in range(model.size):
        trial.design[task.free[at]] += model.step[at]
    return _merit(task, trial, excess)


@kernel
def _correct_step(
    task: Task, base: Trace, model: Model, watch: Watch, count: int, found: Floats, slope: Floats
) -> int:
    """Solve again, with the excesses that were `found` after the step. Gives the new count of demands."""
    back = floats(model.size)
    for number in range(task.demands.total):
        if found[number] > 0 and not watch.watched[number] and count < model.room:
            watch.forces[number] = 0.0
            _watch(task, base, model, watch, count, number)
            count += 1
    for at in range(count):
        model.excess[at] = found[watch.numbers[at]]
    add_multiple(back, model.step, -1.0, model.size)
    add_product(model.excess, model.columns, model.room, back, model.size, count)
    solve_step(model, count, slope)
    return count


@kernel
def _descend(
    task: Task, settings: Floats, traces: tuple[Trace, Trace], excesses: tuple[Floats, Floats], model: Model,
    watch: Watch, curvature: Floats,
) -> tuple[float, Trace]:  # fmt: skip
    (base, trial), (excess, found), size = traces, excesses, model.size
    slope, change, stiffness, whole = floats(size), floats(size), floats(size), floats(task.slots)
    history = floats(_PATIENCE)
    merit, damping, moved, count = _merit(task, base, excess), settings[DAMPING], True, 0
    for at in range(size):
        rated = task.free[at] >= rating_slot(task.linkage, task.way, 0)
        stiffness[at] = _RATING_STIFFNESS if rated else 1.0
    for number in range(task.demands.total):
        watch.forces[number] = max(excess[number], 0.0)
    taken = 0
    for _ in range(int(settings[ITERATIONS])):
        if not settings[ENOUGH] < merit < math.inf or damping > 1e8:
            break
        if moved:
            gained = history[taken % _PATIENCE] - merit
            if taken >= _PATIENCE and gained < settings[LEAST_GAIN] + settings[LEAST_SHARE] * merit:
                break
            history[taken % _PATIENCE] = merit
            count = _watch_near(task, base, excess, model, watch, settings[NEAR])
            for slot in range(task.slots):
                whole[slot] = 0.0
            cost(task.linkage, task.way, task.demands, task.prices, base.design, whole)
            for at in range(size):
                slope[at] = whole[task.free[at]]
            if taken and curvature[0] > 0:
                add_multiple(change, slope, 1.0, size)
                _add_forces(model, watch, count, 1.0, change)
                _learn(curvature, model.step, change, size)
        for at in range(count):
            model.excess[at] = excess[watch.numbers[at]]
        prepare(model, count, curvature, damping, stiffness)
        solve_step(model, count, slope)
        foreseen = _foreseen_gain(model, count, slope, curvature, watch, excess)
        reached = _try_step(task, model, base, trial, found) if foreseen > 0 else math.inf
        settings[TRIED] += 1
        for _ in range(_CORRECTIONS):
            if reached == math.inf or merit - reached > 0.4 * foreseen:
                break
            count = _correct_step(task, base, model, watch, count, found, slope)
            before, reached = reached, _try_step(task, model, base, trial, found)
            settings[TRIED] += 1
            if reached > before:
                break
        moved = reached < merit
        if not moved:
            damping *= 4
            continue
        ratio = (merit - reached) / foreseen
        damping = max(
            damping * (0.4 if ratio > 0.6 else 1.0 if ratio > 0.2 else 2.0), 1e-2 * settings[NEAR] ** 4 + 1e-9
        )
        for number in range(task.demands.total):
            watch.forces[number] = 0.0
        for at in range(count):
            watch.forces[watch.numbers[at]] = 0.0 if model.states[at] == IDLE else model.excess[at]
        for at in range(size):
            change[at] = -slope[at]
        _add_forces(model, watch, count, -1.0, change)
        base, trial, excess, found, merit, taken = trial, base, found, excess, reached, taken + 1
    settings[DAMPING] = damping
    return merit, base


@kernel
def improve_duty(
    table: Ints, settings: Floats, loads: Complexes, headings: Complexes, demand_table: Ints, directions: Complexes, bounds: Floats,
    weights: Floats, free: Ints, design: Floats, curvature: Floats, vectors: Complexes, scalars: Floats,
    work: Floats, marks: Ints,
) -> float:  # fmt: skip
    """Improve the design in place and give its merit, which is infinite if it cannot go its way.

    Its poses are left first in `vectors` and `scalars`, and its excesses first in `work`. The `curvature` is
    learnt from step to step, unless it is zero.
    """
    linkage, total, size = unpacked(table), int(settings[DEMANDS]), int(settings[FREE])
    way = Way(
        int(settings[ROWS]), int(settings[STEPS]), int(settings[HOME]), loads, headings, settings[PRECISION]
    )
    demands = Demands(total, demand_table, directions, bounds, weights)
    prices = Prices(settings[CAPACITY], settings[TRANSMISSION], settings[BULK])
    task = Task(linkage, way, demands, prices, free, rating_slot(linkage, way, linkage.inputs) + 1)
    poses, each, room = (way.rows - 1) * way.steps + 2, pose_size(linkage), room_for(total, size)
    first = Trace(design, vectors, scalars)
    second = Trace(floats(task.slots), tail(vectors, poses * each[0]), tail(scalars, poses * each[1]))
    rows = tail(work, 3 * total)
    inverse = tail(rows, 2 * room * size)
    model = Model(size, room, rows, tail(rows, room * size), marks, floats(room), inverse, floats(size))
    watch = Watch(tail(marks, room), tail(marks, 2 * room), tail(work, 2 * total))
    merit, best = _descend(
        task, settings, (first, second), (work, tail(work, total)), model, watch, curvature
    )
    if merit == math.inf or settings[ITERATIONS] == 0:
        return merit
    for slot in range(task.slots):
        design[slot] = best.design[slot]
    return _merit(task, first, work)
