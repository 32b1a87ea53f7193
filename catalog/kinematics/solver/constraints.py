"""A stage's rows as equations: their gaps, their Jacobian, Newton's method, and rates of motion."""

import math
from typing import NamedTuple

from catalog._native import Floats, Ints, complexes, floats, ints, kernel, tail
from catalog.kinematics.solver.dyads import angle_of, carried, construct, mount_link, transmission
from catalog.kinematics.solver.tables import (
    NO_CURVE,
    NO_INPUT,
    Constraint,
    Slopes,
    Solver,
    Span,
    curve_of,
    note_slopes,
    pair_of,
    row_of,
    slopes_of,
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
_UNSEEN = _CLOSED / 2
# Near a dead centre, a redundant joint shows the errors of the dimensions up to so many times larger.
_MAGNIFIED = 300.0
# Below this sine of its transmission angle, a dyad magnifies errors in the Add-links too much to be used.
_FLAT = 0.05
_ITERATIONS = 8
# Newton's steps: one that changes nothing more, and the longest by the Add-links alone and by all the links.
_SETTLED, _LONGEST_BY_DYADS, _LONGEST = 1e-12, 0.01, 1.0
# A step leaves gaps of about its square. After one this short they are rounding, and need no check.
_FINAL = 4e-8


class Pivots(NamedTuple):
    """For each link coordinate, the row that eliminated it within its stage, and the value of that pivot."""

    rows: Ints
    values: Floats


@kernel
def _foot(solver: Solver, row: Constraint) -> tuple[complex, complex, float]:
    """Find a row's travel along its curve. Returns the place, the normal and the curvature there."""
    point = carried(solver, row.link, solver.places[row.at]) - solver.shifts[row.other]
    point *= solver.turns[row.other].conjugate()
    travel, place, across, curvature = foot_on(curve_of(solver, row.curve), point, solver.travels[row.curve])
    solver.travels[row.curve] = travel
    return place, across, curvature


@kernel
def _arms(solver: Solver, row: Constraint, other_place: complex) -> tuple[complex, complex, complex]:
    """A row's two arms, and how far apart its links' origins are, as `joints/gaps.py` takes them."""
    arm, other_arm = solver.turns[row.link] * solver.places[row.at], solver.turns[row.other] * other_place
    return arm, other_arm, solver.shifts[row.link] - solver.shifts[row.other]


@kernel
def _measured(solver: Solver, row: Constraint) -> Slopes:
    if row.is_angle:
        return Slopes(cross(solver.turns[row.other], solver.turns[row.link]), 0j, 1.0, -1.0)
    place, direction = solver.places[row.at], row.direction
    if row.curve != NO_CURVE:
        place, direction, _ = _foot(solver, row)
    if row.turning:
        direction *= solver.turns[row.other]
    arm, other_arm, apart = _arms(solver, row, place)
    gap, moment, other_moment = gap_slopes(direction, arm, other_arm, apart, 1.0 * row.turning)
    lever, other_lever = row.levers.real, row.levers.imag
    if lever != 0:
        third = angle_of(solver, row.third)
        gap += lever * (angle_of(solver, row.link) - third) + other_lever * (
            angle_of(solver, row.other) - third
        )
    return Slopes(gap, direction, moment + lever, other_moment + other_lever)


@kernel
def _third_lever(row: Constraint) -> float:
    return -row.levers.real - row.levers.imag


@kernel
def measure(solver: Solver, span: Span) -> float:
    """Note the slopes of a stage's rows in the present pose, and return the widest gap.

    That allows for the rounding of links that have gone far.
    """
    widest = 0.0
    for number in range(span.first_row, span.end_row):
        row = row_of(solver, number)
        gap, force, moment, other_moment = _measured(solver, row)
        gap = gap if row.input == NO_INPUT else 0.0
        note_slopes(solver, number, Slopes(gap, force, moment, other_moment))
        if not abs(gap) <= max(widest, _UNSEEN):
            shift = 0j if row.is_angle else solver.shifts[row.link]
            far = abs(shift.real) + abs(shift.imag) + abs(row.levers.real * solver.angles[row.link])
            far += abs(row.levers.imag * solver.angles[row.other])
            widest = math.inf if math.isnan(gap + far) else max(widest, abs(gap) / (1 + far))
    return widest


@kernel
def _is_redundant(span: Span) -> bool:
    return span.end_row - span.first_row > 3 * (span.end_link - span.first_link)


@kernel
def play_of(solver: Solver, span: Span) -> float:
    """The gap that the rounding of the dimensions may leave in a stage."""
    return solver.play * _MAGNIFIED if _is_redundant(span) else solver.play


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
def jacobian(solver: Solver, span: Span) -> None:
    """Write the rows as they were last measured: their slopes by the stage's coordinates, and their gaps."""
    width = 3 * (span.end_link - span.first_link) + 1
    clear(solver.matrix, width * (span.end_row - span.first_row))
    for number in range(span.first_row, span.end_row):
        row, line = row_of(solver, number), tail(solver.matrix, (number - span.first_row) * width)
        line[width - 1], force, moment, other_moment = slopes_of(solver, number)
        _add_slopes(line, span, row.link, moment, force)
        _add_slopes(line, span, row.other, other_moment, -force)
        _add_slopes(line, span, row.third, _third_lever(row), 0j)


@kernel
def triangulate(solver: Solver, span: Span, pivots: Pivots, choosing: bool) -> None:
    """Eliminate the Jacobian, by pivot rows that are chosen now or were noted before."""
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
    jacobian(solver, span)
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
        gap = measure(solver, span)
        # Redundant joints that disagree by rounding keep the steps from shrinking.
        if gap < _CLOSED or length < _SETTLED or 0.5 * earlier < length < slack_of(solver, span):
            return gap < slack_of(solver, span)
        earlier, length = length, _newton_step(solver, span)
        if not length < (_LONGEST_BY_DYADS if by_dyads else _LONGEST):
            return False
        if length < _FINAL and not span.coupled and not _is_redundant(span):
            return True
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
    if not span.coupled and flattest > _FLAT and _newton(solver, span, sides, True):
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
    return float(dot(slopes.force, _parting(row, rates)) + turns + _third_lever(row) * rates[3 * row.third])


@kernel
def sliding_speed(solver: Solver, row: Constraint, velocities: Floats) -> float:
    """How fast a row's point moves along its curve."""
    place, across, _ = _foot(solver, row)
    arm, other_arm, _ = _arms(solver, row, place)
    swing = scaled(arm, velocities[3 * row.link]) - scaled(other_arm, velocities[3 * row.other])
    return cross(_parting(row, velocities) + normal(swing), solver.turns[row.other] * across)


@kernel
def _inertial_rate(solver: Solver, row: Constraint, direction: complex, velocities: Floats) -> float:
    """The part of a gap's second derivative that is quadratic in the velocities."""
    place, bending = solver.places[row.at], 0.0
    if row.curve != NO_CURVE:
        place, _, curvature = _foot(solver, row)
        bending = curvature * sliding_speed(solver, row, velocities) ** 2
    arm, other_arm, apart = _arms(solver, row, place)
    spins, parting = (velocities[3 * row.link], velocities[3 * row.other]), _parting(row, velocities)
    return gap_acceleration(direction, (arm, other_arm), apart, spins, parting, row.turning) - bending


@kernel
def find_rates(solver: Solver, speeds: Floats, velocities: Floats, pivots: Pivots) -> None:
    """Each link's velocity and, following those, its acceleration, with the inputs at constant speeds."""
    clear(velocities, 6 * solver.links)
    accelerations = tail(velocities, 3 * solver.links)
    for stage in range(solver.stages):
        span = span_of(solver, stage)
        first, unknowns = 3 * span.first_link, 3 * (span.end_link - span.first_link)
        rows, last = span.end_row - span.first_row, tail(solver.matrix, unknowns)
        measure(solver, span)
        jacobian(solver, span)
        # The stage's own rates are still zero, so what the gaps do now is what they must undo.
        for number in range(rows):
            row, slopes = row_of(solver, span.first_row + number), slopes_of(solver, span.first_row + number)
            driven = row.sign * speeds[row.input] if row.sign else 0.0
            last[number * (unknowns + 1)] = driven - _gap_rate(row, slopes, velocities)
        triangulate(solver, span, pivots, True)
        substitute(solver.matrix, unknowns, tail(velocities, first))
        for number in range(rows):
            row, slopes = row_of(solver, span.first_row + number), slopes_of(solver, span.first_row + number)
            rate = _gap_rate(row, slopes, accelerations) + _inertial_rate(
                solver, row, slopes.force, velocities
            )
            last[number * (unknowns + 1)] = -rate
        solve_again(solver.matrix, rows, unknowns, tail(pivots.rows, first), tail(accelerations, first))


@kernel
def differentiate(solver: Solver, speeds: Floats, velocities: Floats) -> None:
    """The same, where the pivots are not wanted."""
    find_rates(solver, speeds, velocities, Pivots(ints(3 * solver.links), floats(3 * solver.links)))
