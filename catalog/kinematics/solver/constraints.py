"""A stage's rows as equations: their gaps, their Jacobian, Newton's method, and rates of motion."""

import math
from typing import NamedTuple

from catalog._native import Floats, Ints, complexes, floats, ints, kernel, tail
from catalog.kinematics.solver.dyads import angle_of, carried, construct, mount_link, transmission
from catalog.kinematics.solver.tables import (
    NO_CURVE,
    NO_INPUT,
    Constraint,
    Solver,
    Span,
    curve_of,
    pair_of,
    row_of,
    span_of,
)
from catalog.mechanisms.joints.gaps import gap_acceleration, gap_slopes
from catalog.mechanisms.joints.spline import foot_on
from catalog.mechanisms.linear import (
    clear,
    cross,
    dot,
    eliminate,
    normal,
    scaled,
    solve_again,
    solve_linear,
    substitute,
)

# Gaps, as parts of the mechanism's size: rounding error, and the most that exact dimensions may leave.
_CLOSED, _SLACK = 4e-15, 1e-10
# Near a dead centre, a redundant joint shows the errors of the dimensions up to so many times larger.
_MAGNIFIED = 300.0
# Below this sine of its transmission angle, a dyad magnifies errors in the Add-links too much to be used.
_FLAT = 0.05
_ITERATIONS = 8
# Newton's steps: one that changes nothing more, and the longest by the Add-links alone and by all the links.
_SETTLED, _LONGEST_BY_DYADS, _LONGEST = 1e-12, 0.01, 1.0


class Slopes(NamedTuple):
    """A row's gap, and its derivatives: by its link's shift, and by the turn of each link about its origin.

    They are also the force and the moments with which the row's unit multiplier acts on those links.
    """

    gap: float
    force: complex
    moment: float
    other_moment: float
    third_moment: float


class Pivots(NamedTuple):
    """For each link coordinate, the row that eliminated it within its stage, and the value of that pivot."""

    rows: Ints
    values: Floats


class _Located(NamedTuple):
    """A row in the present pose, in the terms of `joints/gaps.py`, and the curvature of its curve."""

    direction: complex
    arm: complex
    other_arm: complex
    apart: complex
    curvature: float


@kernel
def _located(solver: Solver, row: Constraint, other_place: complex, direction: complex) -> _Located:
    turn, apart = solver.turns[row.other], solver.shifts[row.link] - solver.shifts[row.other]
    arm = solver.turns[row.link] * solver.places[row.at]
    return _Located(turn * direction if row.turning else direction, arm, turn * other_place, apart, 0.0)


@kernel
def _followed(solver: Solver, row: Constraint) -> _Located:
    """Any row. One on a curve first finds its travel along it."""
    if row.curve == NO_CURVE:
        return _located(solver, row, solver.places[row.at], row.direction)
    point = carried(solver, row.link, solver.places[row.at]) - solver.shifts[row.other]
    point *= solver.turns[row.other].conjugate()
    travel, foot, across, curvature = foot_on(curve_of(solver, row.curve), point, solver.travels[row.curve])
    solver.travels[row.curve] = travel
    direction, arm, other_arm, apart, _ = _located(solver, row, foot, across)
    return _Located(direction, arm, other_arm, apart, curvature)


@kernel
def _slopes_at(row: Constraint, at: _Located) -> Slopes:
    gap, moment, other_moment = gap_slopes(at.direction, at.arm, at.other_arm, at.apart, 1.0 * row.turning)
    return Slopes(gap, at.direction, moment, other_moment, 0.0)


@kernel
def coupling_slopes(solver: Solver, row: Constraint) -> Slopes:
    """Those of a row with levers or a curve."""
    gap, force, moment, other_moment, _ = _slopes_at(row, _followed(solver, row))
    lever, third_lever = row.levers.real, row.levers.imag
    if lever != 0:
        angle = angle_of(solver, row.other)
        gap += lever * (angle_of(solver, row.link) - angle) + third_lever * (
            angle_of(solver, row.third) - angle
        )
    return Slopes(gap, force, moment + lever, other_moment - lever - third_lever, third_lever)


@kernel
def pair_slopes(solver: Solver, row: Constraint) -> Slopes:
    """Those of any other row."""
    if row.is_angle:
        return Slopes(cross(solver.turns[row.other], solver.turns[row.link]), 0j, 1.0, -1.0, 0.0)
    return _slopes_at(row, _located(solver, row, solver.places[row.at], row.direction))


@kernel
def widest_gap(solver: Solver, span: Span) -> float:
    """The widest gap of a stage, allowing for the rounding of links that have gone far."""
    widest = 0.0
    for number in range(span.first_row, span.end_row):
        row = row_of(solver, number)
        if row.input == NO_INPUT:
            shift = 0j if row.is_angle else solver.shifts[row.link]
            far = abs(shift.real) + abs(shift.imag) + abs(row.levers.real * solver.angles[row.link])
            slopes = (
                coupling_slopes(solver, row) if number >= span.first_coupling else pair_slopes(solver, row)
            )
            gap = abs(slopes.gap)
            if not gap <= widest * (1 + far):
                widest = math.inf if math.isnan(gap) else gap / (1 + far)
    return widest


@kernel
def play_of(solver: Solver, span: Span) -> float:
    """The gap that the rounding of the dimensions may leave in a stage."""
    is_redundant = span.end_row - span.first_row > 3 * (span.end_link - span.first_link)
    return solver.play * _MAGNIFIED if is_redundant else solver.play


@kernel
def slack_of(solver: Solver, span: Span) -> float:
    """The widest gap with which a stage counts as closed."""
    return max(_SLACK, play_of(solver, span))


@kernel
def _add_slopes(line: Floats, span: Span, link: int, moment: float, force: complex) -> None:
    if link >= span.first_link:
        own = tail(line, 3 * (link - span.first_link))
        own[0], own[1], own[2] = own[0] + moment, own[1] + force.real, own[2] + force.imag


@kernel
def jacobian(solver: Solver, span: Span, velocities: Floats, moving: bool) -> None:
    """Write each row's derivatives by the stage's link coordinates, and last what is to be undone.

    That is its gap; or if `moving`, the rate at which the velocities of the other stages would open it.
    """
    width = 3 * (span.end_link - span.first_link) + 1
    clear(solver.matrix, width * (span.end_row - span.first_row))
    for number in range(span.first_row, span.end_row):
        row, line = row_of(solver, number), tail(solver.matrix, (number - span.first_row) * width)
        slopes = coupling_slopes(solver, row) if number >= span.first_coupling else pair_slopes(solver, row)
        _add_slopes(line, span, row.link, slopes.moment, slopes.force)
        _add_slopes(line, span, row.other, slopes.other_moment, -slopes.force)
        _add_slopes(line, span, row.third, slopes.third_moment, 0j)
        if moving:
            line[width - 1] = -_gap_rate(row, slopes, velocities)
        elif row.input == NO_INPUT:
            line[width - 1] = slopes.gap


@kernel
def triangulate(solver: Solver, span: Span, pivots: Pivots, choosing: bool) -> None:
    """Eliminate the rows that have been written, by pivot rows that are chosen now or were noted before."""
    first, unknowns = 3 * span.first_link, 3 * (span.end_link - span.first_link)
    eliminate(
        solver.matrix,
        span.end_row - span.first_row,
        unknowns,
        unknowns + 1,
        tail(pivots.rows, first),
        choosing,
    )
    for place in range(unknowns):
        pivots.values[first + place] = solver.matrix[place * (unknowns + 2)]


@kernel
def mount_stage(solver: Solver, span: Span) -> None:
    """Set the inputs within a stage's bodies."""
    for link in range(span.first_link, span.end_link):
        if pair_of(solver, link).input != NO_INPUT:
            mount_link(solver, link)


@kernel
def _newton_step(solver: Solver, span: Span) -> float:
    """Move the stage's links by one step of Newton's method, and return the length of the step."""
    unknowns = 3 * (span.end_link - span.first_link)
    excess, length = floats(unknowns), 0.0
    jacobian(solver, span, excess, False)
    solve_linear(solver.matrix, span.end_row - span.first_row, unknowns, excess)
    for link in range(span.first_link, span.end_link):
        own = tail(excess, 3 * (link - span.first_link))
        solver.turns[link] *= scaled(complex(1.0, -own[0]), 1 / math.sqrt(1 + own[0] * own[0]))
        solver.shifts[link] -= complex(own[1], own[2])
        length += abs(own[0]) + abs(own[1]) + abs(own[2])
    return length


@kernel
def _newton(solver: Solver, span: Span, sides: Floats, by_dyads: bool) -> bool:
    """Close a stage from a nearby pose.

    `by_dyads`, the Add-links are the only unknowns: the other bodies follow from them in closed form, and
    eliminating those bodies from the Jacobian leaves exactly the derivative of the left-over gaps by the
    Add-links. Otherwise every body is an unknown, which is singular only where the mechanism is.
    """
    length, earlier = 1.0, math.inf
    for _ in range(_ITERATIONS):
        if not by_dyads:
            mount_stage(solver, span)
        elif not construct(solver, span, sides, 1):
            return False
        gap = widest_gap(solver, span)
        # Redundant joints that disagree by rounding keep the steps from shrinking.
        if gap < _CLOSED or length < _SETTLED or 0.5 * earlier < length < slack_of(solver, span):
            return gap < slack_of(solver, span)
        earlier, length = length, _newton_step(solver, span)
        if not length < (_LONGEST_BY_DYADS if by_dyads else _LONGEST):
            return False
    return False


@kernel
def close(solver: Solver, span: Span, sides: Floats) -> bool:
    """Solve a stage from a guess in the present pose, noting its dyads' sides. False if it will not close."""
    flattest = 1.0
    for step in range(span.first_step, span.end_step):
        sine = transmission(solver, step)
        sides[step] = math.copysign(1.0, sine)
        flattest = min(flattest, abs(sine))
    if span.direct:
        return construct(solver, span, sides, 1)
    count = span.end_link - span.first_link
    turns, shifts, guess = (
        tail(solver.turns, span.first_link),
        tail(solver.shifts, span.first_link),
        complexes(2 * count),
    )
    for link in range(count):
        guess[link], guess[count + link] = turns[link], shifts[link]
    if span.first_coupling == span.end_row and flattest > _FLAT and _newton(solver, span, sides, True):
        return True
    for link in range(count):
        turns[link], shifts[link] = guess[link], guess[count + link]
    return _newton(solver, span, sides, False)


@kernel
def _parting(row: Constraint, rates: Floats) -> complex:
    own, other = tail(rates, 3 * row.link), tail(rates, 3 * row.other)
    return complex(own[1] - other[1], own[2] - other[2])


@kernel
def _gap_rate(row: Constraint, slopes: Slopes, rates: Floats) -> float:
    """The part of a gap's derivative that is linear in the links' rates of that order."""
    turns = slopes.moment * rates[3 * row.link] + slopes.other_moment * rates[3 * row.other]
    return float(dot(slopes.force, _parting(row, rates)) + turns + slopes.third_moment * rates[3 * row.third])


@kernel
def sliding_speed(solver: Solver, row: Constraint, velocities: Floats) -> float:
    """How fast a row's point moves along its curve."""
    direction, arm, other_arm, _, _ = _followed(solver, row)
    swing = scaled(arm, velocities[3 * row.link]) - scaled(other_arm, velocities[3 * row.other])
    return cross(_parting(row, velocities) + normal(swing), direction)


@kernel
def _inertial_rate(solver: Solver, row: Constraint, velocities: Floats) -> float:
    """The part of a gap's second derivative that is quadratic in the velocities."""
    direction, arm, other_arm, apart, curvature = _located(solver, row, solver.places[row.at], row.direction)
    if row.curve != NO_CURVE:
        direction, arm, other_arm, apart, curvature = _followed(solver, row)
    spins = velocities[3 * row.link], velocities[3 * row.other]
    rate = gap_acceleration(direction, (arm, other_arm), apart, spins, _parting(row, velocities), row.turning)
    return rate if curvature == 0 else rate - curvature * sliding_speed(solver, row, velocities) ** 2


@kernel
def find_rates(solver: Solver, speeds: Floats, velocities: Floats, pivots: Pivots) -> None:
    """Each link's velocity and, following those, its acceleration, with the inputs at constant speeds."""
    clear(velocities, 6 * solver.links)
    accelerations = tail(velocities, 3 * solver.links)
    for stage in range(solver.stages):
        span = span_of(solver, stage)
        first, unknowns = 3 * span.first_link, 3 * (span.end_link - span.first_link)
        rows, last = span.end_row - span.first_row, tail(solver.matrix, unknowns)
        # The stage's own rates are still zero, so what the gaps do now is what they must undo.
        jacobian(solver, span, velocities, True)
        for number in range(rows):
            row = row_of(solver, span.first_row + number)
            if row.sign:
                last[number * (unknowns + 1)] += row.sign * speeds[row.input]
        triangulate(solver, span, pivots, True)
        substitute(solver.matrix, unknowns, tail(velocities, first))
        for number in range(span.first_row, span.end_row):
            row = row_of(solver, number)
            slopes = (
                coupling_slopes(solver, row) if number >= span.first_coupling else pair_slopes(solver, row)
            )
            rate = _gap_rate(row, slopes, accelerations) + _inertial_rate(solver, row, velocities)
            last[(number - span.first_row) * (unknowns + 1)] = -rate
        solve_again(solver.matrix, rows, unknowns, tail(pivots.rows, first), tail(accelerations, first))


@kernel
def differentiate(solver: Solver, speeds: Floats, velocities: Floats) -> None:
    """The same, where the pivots are not wanted."""
    find_rates(solver, speeds, velocities, Pivots(ints(3 * solver.links), floats(3 * solver.links)))
