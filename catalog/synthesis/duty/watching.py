"""The linear model of the demands that matter to the next step.

Only the demands near their bounds are derived. Any other that a step breaks joins them, and the step is
solved again from the excesses that it really gave, which also bends it along curved bounds.
"""

from typing import Annotated, NamedTuple

from catalog._native import Floats, Ints, floats, kernel, tail
from catalog.mechanisms.linear import add_multiple, clear, inner
from catalog.synthesis.duty.demands import (
    COLUMNS,
    IS_EXACT,
    KIND,
    STROKE_SINE,
    Demands,
    Prices,
    add_slope,
    cost,
)
from catalog.synthesis.duty.schedule import Schedule, Trace
from catalog.synthesis.duty.step import ACTIVE, EXACT, IDLE, Model, add_product, solve_step
from catalog.synthesis.duty.tables import Linkage

# A step into a lock shows nothing to correct it by, so a probe is watched from this squared sine on.
_NEAR_LOCK = 0.2


class Task(NamedTuple):
    linkage: Linkage
    schedule: Schedule
    demands: Demands
    prices: Prices
    free: Ints
    """The entries of the design that may change."""
    slots: int


class Watch(NamedTuple):
    """The demands that are in the model."""

    numbers: Annotated[Ints, "room"]
    watched: Annotated[Ints, "total"]
    """For every demand, whether it is among them."""
    forces: Annotated[Floats, "total"]
    """For every demand, its excess in the model after the last step."""


@kernel
def _watch(task: Task, trace: Trace, model: Model, watch: Watch, count: int, number: int) -> None:
    slope, entry = floats(task.slots), tail(task.demands.table, COLUMNS * number)
    add_slope(task.linkage, task.schedule, trace, entry, task.demands.directions[number], slope)
    for at in range(model.size):
        value = task.demands.weights[number] * slope[task.free[at]]
        model.rows[count * model.size + at] = model.columns[at * model.room + count] = value
    watch.numbers[count], watch.watched[number] = number, 1
    model.states[count] = EXACT if entry[IS_EXACT] else ACTIVE if watch.forces[number] > 0 else IDLE


@kernel
def watch_near(task: Task, trace: Trace, excess: Floats, model: Model, watch: Watch, near: float) -> int:
    """Fill the model while it has room: the demands that were active, then those broken, then those near."""
    count = 0
    for number in range(task.demands.total):
        watch.watched[number] = 0
    for turn in range(3):
        for number in range(task.demands.total):
            if turn == 2 and task.demands.table[COLUMNS * number + KIND] == STROKE_SINE:
                wanted = excess[number] > -_NEAR_LOCK * task.demands.weights[number]
            elif turn:
                wanted = excess[number] > (0.0 if turn == 1 else -near)
            else:
                wanted = watch.forces[number] > 0 or task.demands.table[COLUMNS * number + IS_EXACT] > 0
            if wanted and not watch.watched[number] and count < model.room:
                _watch(task, trace, model, watch, count, number)
                count += 1
    return count


@kernel
def add_forces(model: Model, watch: Watch, count: int, sense: float, total: Floats) -> None:
    """Add each watched demand's slope times its force."""
    for at in range(count):
        if watch.forces[watch.numbers[at]] != 0:
            add_multiple(
                total, tail(model.rows, at * model.size), sense * watch.forces[watch.numbers[at]], model.size
            )


@kernel
def foreseen_gain(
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
def correct_step(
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
def cost_slope(task: Task, design: Floats, size: int, slope: Floats) -> None:
    whole = floats(task.slots)
    cost(task.linkage, task.schedule, task.demands, task.prices, design, whole)
    for at in range(size):
        slope[at] = whole[task.free[at]]


@kernel
def note_forces(task: Task, model: Model, watch: Watch, count: int) -> None:
    clear(watch.forces, task.demands.total)
    for at in range(count):
        watch.forces[watch.numbers[at]] = 0.0 if model.states[at] == IDLE else model.excess[at]
