"""A group with Add-links on eight designs at once, by Newton's method on all its links.

The lanes cannot each choose their own pivots, so the steps come from the normal equations, which need none.
Those also take redundant joints, and their determinant is the group's leeway.
"""

from catalog._native import Floats, Ints, ints, kernel, tail
from catalog._native.packs import (
    WIDTH,
    ComplexPack,
    Pack,
    choose,
    joined,
    load,
    magnitude,
    positives,
    splat,
    store,
)
from catalog.kinematics.many.lanes import Lanes, filled, mount_stage, put, read, shift_of, turn_of
from catalog.kinematics.solver.tables import NO_INPUT, Constraint, Solver, Span, row_of
from catalog.mechanisms.joints.gaps import gap_slopes
from catalog.mechanisms.linear import clear, crosses, in_lanes, solve_definite_lanes, store_complex, units

_ITERATIONS = 8
_CLOSED = 1e-13
# Steps that begin short and shrink this fast stay with the root that was nearest.
_FIRST_STEP, _CONTRACTION, _ROUNDING = 0.15, 0.3, 1e-9
_WEAKEST_PIVOT = 1e-7
# A row of the Jacobian has three slopes for its other link, three for its own, and then its gap.
_OTHER, _OWN, _GAP, _ROW = 0, 3, 6, 7

_gap_slopes = in_lanes(gap_slopes)


@kernel
def matrix_floats(links: int) -> int:
    """The room for one row of the Jacobian, then the normal matrix with its right-hand side as a last row."""
    return WIDTH * (_ROW + (3 * links + 1) ** 2)


@kernel
def _write_slopes(line: Floats, start: int, moment: Pack, force: ComplexPack) -> None:
    store(line, WIDTH * start, moment)
    store_complex(line, WIDTH * (start + 1), force)


@kernel
def _write_row(lanes: Lanes, row: Constraint, line: Floats) -> None:
    turn, other_turn, place = turn_of(lanes, row.link), turn_of(lanes, row.other), read(lanes.places, row.at)
    direction = other_turn * row.direction if row.turning else filled(row.direction)
    if row.is_angle:
        gap, moment, other_moment = crosses(other_turn, turn), splat(1.0), splat(-1.0)
    else:
        apart, turning = shift_of(lanes, row.link) - shift_of(lanes, row.other), splat(1.0 * row.turning)
        gap, moment, other_moment = _gap_slopes(direction, turn * place, other_turn * place, apart, turning)
    _write_slopes(line, _OTHER, other_moment, -direction)
    _write_slopes(line, _OWN, moment, direction)
    # `mount` has closed the rows of an input exactly.
    store(line, WIDTH * _GAP, gap if row.input == NO_INPUT else splat(0.0))


@kernel
def _linearise(solver: Solver, lanes: Lanes, span: Span, line: Floats, columns: Ints) -> None:
    """Write the lower triangle of the normal equations. Their last entry is the sum of the squared gaps."""
    unknowns, matrix = 3 * (span.end_link - span.first_link), tail(line, WIDTH * _ROW)
    clear(line, matrix_floats(span.end_link - span.first_link))
    columns[_GAP] = unknowns
    for number in range(span.first_row, span.end_row):
        row = row_of(solver, number)
        _write_row(lanes, row, line)
        for part in range(3):
            columns[_OTHER + part] = 3 * (row.other - span.first_link) + part
            columns[_OWN + part] = 3 * (row.link - span.first_link) + part
        start = _OTHER if row.other >= span.first_link else _OWN
        for down in range(start, _ROW):
            entry = load(line, WIDTH * down)
            for across in range(start, down + 1):
                place = WIDTH * (columns[down] * (unknowns + 1) + columns[across])
                store(matrix, place, load(matrix, place) + entry * load(line, WIDTH * across))


@kernel
def _correct(lanes: Lanes, span: Span, excess: Floats) -> Pack:
    """Take Newton's step, and return its largest part."""
    largest = splat(0.0)
    for link in range(span.first_link, span.end_link):
        own = tail(excess, 3 * WIDTH * (link - span.first_link))
        turn = units(turn_of(lanes, link) * joined(splat(1.0), -load(own, 0)))
        put(lanes, link, turn, shift_of(lanes, link) - joined(load(own, WIDTH), load(own, 2 * WIDTH)))
        for part in range(3):
            size = magnitude(load(own, WIDTH * part))
            largest = choose(largest - size, largest, size)
    return largest


@kernel
def close_group(
    solver: Solver, lanes: Lanes, span: Span, live: int, room: Floats, determinants: Floats
) -> int:
    """Close a group from a guess in the present pose. Returns those of the `live` lanes that surely did."""
    unknowns, allowed = 3 * (span.end_link - span.first_link), splat(_FIRST_STEP)
    matrix, closed, columns = tail(room, WIDTH * _ROW), 0, ints(_ROW)
    solution = tail(matrix, WIDTH * unknowns * (unknowns + 1))
    for iteration in range(_ITERATIONS):
        mount_stage(lanes, span)
        _linearise(solver, lanes, span, room, columns)
        closed = live & positives(_CLOSED * _CLOSED - load(solution, WIDTH * unknowns))
        if (closed == live and iteration > 0) or iteration == _ITERATIONS - 1:
            break
        store(determinants, 0, solve_definite_lanes(matrix, unknowns, _WEAKEST_PIVOT))
        step = _correct(lanes, span, solution)
        live &= positives(allowed - step)
        allowed = step * _CONTRACTION + _ROUNDING
    return closed
