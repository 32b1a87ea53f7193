"""A group with Add-links on eight designs at once, by Newton's method on all its links.

The lanes cannot each choose their own pivots, so the steps come from the normal equations, which need none.
Those also take redundant joints, and their determinant is the group's leeway.
"""

from catalog._native import Floats, kernel, tail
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
from catalog.kinematics.many.lanes import (
    INPUT,
    LINK,
    OTHER,
    SLIDING,
    Lanes,
    crosses,
    dots,
    field,
    filled,
    guide_on,
    mount,
    pin_on,
    put,
    shift_of,
    turn_of,
    unit,
)
from catalog.kinematics.solver.tables import NO_INPUT, Span

_ITERATIONS = 8
_CLOSED = 1e-13
# Steps that begin short and shrink this fast stay with the root that was nearest.
_FIRST_STEP, _CONTRACTION, _ROUNDING = 0.15, 0.3, 1e-9
_WEAKEST_PIVOT = 1e-7
_ROW = 7


@kernel
def matrix_floats(links: int) -> int:
    """The room for one row of the Jacobian, then the normal matrix with its right-hand side as a last row."""
    return WIDTH * (_ROW + (3 * links + 1) ** 2)


@kernel
def _add_row(row: Floats, link: int, other: int, unknowns: int) -> None:
    """Add a row's part to the lower triangle. `other` is negative if it is not of the group."""
    matrix = tail(row, WIDTH * _ROW)
    for first in range(0 if other >= 0 else 3, _ROW):
        down = unknowns if first == 6 else 3 * other + first if first < 3 else 3 * link + first - 3
        entry = load(row, WIDTH * first)
        for second in range(0 if other >= 0 else 3, first + 1):
            across = unknowns if second == 6 else 3 * other + second if second < 3 else 3 * link + second - 3
            place = WIDTH * (down * (unknowns + 1) + across)
            store(matrix, place, load(matrix, place) + entry * load(row, WIDTH * second))


@kernel
def _gap_row(
    row: Floats, along: ComplexPack, own: ComplexPack, others: ComplexPack, gap: ComplexPack
) -> None:
    """A gap's part along a direction, after its derivatives: by the other link, then by the pair's own."""
    for start, sign, arm in ((0, -1.0, others), (3, 1.0, own)):
        store(row, WIDTH * start, crosses(arm, along) * sign)
        store(row, WIDTH * (start + 1), along.real * sign)
        store(row, WIDTH * (start + 2), along.imag * sign)
    store(row, WIDTH * 6, dots(along, gap))


@kernel
def _angle_row(row: Floats, angle: Pack) -> None:
    for place in range(6):
        store(row, WIDTH * place, splat(-1.0 if place == 0 else 1.0 if place == 3 else 0.0))
    store(row, WIDTH * 6, angle)


@kernel
def _linearise(lanes: Lanes, span: Span, row: Floats) -> None:
    """Write the normal equations. Their last entry is the sum of the squared gaps."""
    unknowns = 3 * (span.end_link - span.first_link)
    for place in range(matrix_floats(span.end_link - span.first_link)):
        row[place] = 0.0
    for pair in range(span.first_pair, span.end_pair):
        link, other = field(lanes, pair, LINK), field(lanes, pair, OTHER)
        sliding, driven = field(lanes, pair, SLIDING) != 0, field(lanes, pair, INPUT) != NO_INPUT
        along, own, others = filled(1 + 0j), guide_on(lanes, pair, LINK), guide_on(lanes, pair, OTHER)
        gap = pin_on(lanes, pair, LINK) - pin_on(lanes, pair, OTHER)
        if sliding:
            along, own, gap = others, filled(0j), shift_of(lanes, link) - shift_of(lanes, other)
            others = gap
        # `mount` has closed a driven pair exactly.
        open_part = 0.0 if driven else 1.0
        for part in range(3):
            if part == 0 and (driven or not sliding):
                _gap_row(row, along, own, others, gap * open_part)
            elif part == 1:
                _gap_row(row, along * 1j, own, others, gap * open_part)
            elif part == 2 and (driven or sliding):
                _angle_row(row, crosses(turn_of(lanes, other), turn_of(lanes, link)) * open_part)
            else:
                continue
            _add_row(row, link - span.first_link, other - span.first_link, unknowns)


@kernel
def _solve(matrix: Floats, unknowns: int, determinants: Floats) -> None:
    """By LDLᵀ, leaving the solution in the last row. A matrix that is nearly singular has determinant 0."""
    stride, determinant = WIDTH * (unknowns + 1), splat(1.0)
    for column in range(unknowns):
        top = tail(matrix, column * stride)
        pivot = load(top, WIDTH * column)
        determinant = choose(pivot - _WEAKEST_PIVOT, determinant * pivot, splat(0.0))
        inverse = 1.0 / pivot
        for down in range(column + 1, unknowns + 1):
            below = tail(matrix, down * stride)
            entry = load(below, WIDTH * column)
            store(top, WIDTH * down, entry * inverse)
            # An entry that the structure leaves empty is zero in every lane.
            for across in range(column + 1, down + 1 if positives(magnitude(entry)) else 0):
                store(below, WIDTH * across, load(below, WIDTH * across) - entry * load(top, WIDTH * across))
    solution = tail(matrix, unknowns * stride)
    for column in range(unknowns - 1, -1, -1):
        top = tail(matrix, column * stride)
        rest = load(top, WIDTH * unknowns)
        for across in range(column + 1, unknowns):
            rest = rest - load(top, WIDTH * across) * load(solution, WIDTH * across)
        store(solution, WIDTH * column, rest)
    store(determinants, 0, determinant)


@kernel
def _correct(lanes: Lanes, span: Span, excess: Floats) -> Pack:
    """Take Newton's step, and return its largest part."""
    largest = splat(0.0)
    for link in range(span.first_link, span.end_link):
        own = tail(excess, 3 * WIDTH * (link - span.first_link))
        turn = unit(turn_of(lanes, link) * joined(splat(1.0), -load(own, 0)))
        put(lanes, link, turn, shift_of(lanes, link) - joined(load(own, WIDTH), load(own, 2 * WIDTH)))
        for part in range(3):
            size = magnitude(load(own, WIDTH * part))
            largest = choose(largest - size, largest, size)
    return largest


@kernel
def close_group(lanes: Lanes, span: Span, live: int, room: Floats, determinants: Floats) -> int:
    """Close a group from a guess in the present pose. Returns those of the `live` lanes that surely did."""
    unknowns, allowed = 3 * (span.end_link - span.first_link), splat(_FIRST_STEP)
    matrix, closed = tail(room, WIDTH * _ROW), 0
    solution = tail(matrix, WIDTH * unknowns * (unknowns + 1))
    for iteration in range(_ITERATIONS):
        for pair in range(span.first_pair, span.end_pair):
            if field(lanes, pair, INPUT) != NO_INPUT:
                mount(lanes, field(lanes, pair, LINK), field(lanes, pair, LINK) + 1)
        _linearise(lanes, span, room)
        closed = live & positives(_CLOSED * _CLOSED - load(solution, WIDTH * unknowns))
        if (closed == live and iteration > 0) or iteration == _ITERATIONS - 1:
            break
        _solve(matrix, unknowns, determinants)
        step = _correct(lanes, span, solution)
        live &= positives(allowed - step)
        allowed = step * _CONTRACTION + _ROUNDING
    return closed
