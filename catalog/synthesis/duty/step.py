"""One step of the descent: the least of a quadratic cost plus the squared excesses of linear demands.

The demands that are in excess at the least are the *active* ones. Given those it is a linear system, so they
are guessed, and corrected one at a time with a rank-one change of its inverse.
"""

from typing import Annotated, NamedTuple

from catalog._native import Floats, Ints, floats, ints, kernel, tail
from catalog.mechanisms.linear import add_multiple, clear, copy, inner, invert

IDLE, ACTIVE, EXACT = range(3)
_SLACK = 1e-11


class Model(NamedTuple):
    size: int
    room: int
    """For so many demands."""
    rows: Annotated[Floats, "room", "size"]
    """Each demand's slope."""
    columns: Annotated[Floats, "size", "room"]
    """The same, transposed."""
    states: Annotated[Ints, "room"]
    excess: Annotated[Floats, "room"]
    """Each demand's, after the step."""
    inverse: Annotated[Floats, "size", "size"]
    step: Annotated[Floats, "size"]


@kernel
def add_product(target: Floats, matrix: Floats, stride: int, vector: Floats, rows: int, size: int) -> None:
    """Add the vector times the matrix."""
    for row in range(0, rows - 3, 4):
        a, b, c, d = vector[row], vector[row + 1], vector[row + 2], vector[row + 3]
        if a != 0 or b != 0 or c != 0 or d != 0:
            top = tail(matrix, row * stride)
            for at in range(size):
                target[at] += (a * top[at] + b * top[stride + at]) + (
                    c * top[2 * stride + at] + d * top[3 * stride + at]
                )
    for row in range(rows - rows % 4, rows):
        add_multiple(target, tail(matrix, row * stride), vector[row], size)


@kernel
def add_square(matrix: Floats, vector: Floats, factor: float, size: int) -> None:
    for row in range(size):
        if vector[row] != 0:
            add_multiple(tail(matrix, row * size), vector, factor * vector[row], size)


@kernel
def prepare(model: Model, count: int, curvature: Floats, damping: float, stiffness: Floats) -> None:
    """Invert the system of the active demands."""
    size, matrix = model.size, model.inverse
    copy(curvature, matrix, size * size)
    for row in range(size):
        matrix[row * size + row] += damping * stiffness[row]
    for demand in range(count):
        if model.states[demand] != IDLE:
            add_square(matrix, tail(model.rows, demand * size), 1.0, size)
    whole = ints(1)
    whole[0] = size
    invert(matrix, size, whole, 1, floats(1))


@kernel
def _misjudged(model: Model, count: int) -> int:
    """The active demand with most to spare, or else the idle one most in excess, or else -1."""
    spare, over, least, most = -1, -1, -_SLACK, _SLACK
    for demand in range(count):
        if model.states[demand] == ACTIVE and model.excess[demand] < least:
            spare, least = demand, model.excess[demand]
        elif model.states[demand] == IDLE and model.excess[demand] > most:
            over, most = demand, model.excess[demand]
    return spare if spare >= 0 else over


@kernel
def _take(model: Model, count: int, change: Floats) -> None:
    add_multiple(model.step, change, 1.0, model.size)
    add_product(model.excess, model.columns, model.room, change, model.size, count)


@kernel
def solve_step(model: Model, count: int, slope: Floats) -> None:
    """From the demands' excess before the step, find the step and their excess after it."""
    size = model.size
    force, change = floats(size), floats(size)
    for at in range(size):
        model.step[at], force[at] = 0.0, -slope[at]
    for demand in range(count):
        if model.states[demand] != IDLE:
            add_multiple(force, tail(model.rows, demand * size), -model.excess[demand], size)
    add_product(change, model.inverse, size, force, size, size)
    _take(model, count, change)
    for _ in range(3 * size):
        demand = _misjudged(model, count)
        if demand < 0:
            return
        row, sense = tail(model.rows, demand * size), 1.0 if model.states[demand] == IDLE else -1.0
        model.states[demand] = ACTIVE - model.states[demand]
        clear(change, size)
        add_product(change, model.inverse, size, row, size, size)
        factor = -sense / max(1 + sense * inner(row, change, size), 1e-12)
        add_square(model.inverse, change, factor, size)
        for at in range(size):
            change[at] *= factor * model.excess[demand]
        _take(model, count, change)
