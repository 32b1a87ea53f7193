"""A stage's joints as equations: their gaps, their Jacobian, Newton's method, and rates of motion.

A pair has three coordinates, all zero in the sketch: how far its two links have parted along x and y (for
a slider, across and along the guide), and their relative angle. Two are constrained, or all three if driven.
"""

import math

from catalog._native import Floats, complexes, floats, kernel, tail
from catalog.kinematics.solver.dyads import carried, construct, cross, mount_link, scaled, transmission
from catalog.kinematics.solver.elimination import solve_linear
from catalog.kinematics.solver.tables import NO_INPUT, Pair, Solver, Span, pair_of, span_of

# Gaps, as parts of the mechanism's size: rounding error, and the most that a redundant joint may show.
_CLOSED = 4e-15
SLACK = 1e-10
# Below this sine of its transmission angle, a dyad magnifies errors in the Add-links too much to be used.
_FLAT = 0.05
_ITERATIONS = 8


@kernel
def _write_rows(column: Floats, stride: int, pair: Pair, apart: complex, angle: float) -> None:
    """A pair's constrained coordinates, down one column."""
    column[0] = apart.imag
    column[stride] = angle if pair.sliding else apart.real
    if pair.input != NO_INPUT:
        column[2 * stride] = apart.real if pair.sliding else angle


@kernel
def _row_count(pair: Pair) -> int:
    return 2 if pair.input == NO_INPUT else 3


@kernel
def pair_gap(solver: Solver, pair: Pair) -> tuple[complex, float]:
    """What keeps a pair from being closed. `mount_link` closes driven pairs exactly."""
    if pair.input != NO_INPUT:
        return 0j, 0.0
    if not pair.sliding:
        return carried(solver, pair.link, pair.place) - carried(solver, pair.other, pair.place), 0.0
    turn = solver.turns[pair.other]
    across = cross(turn * pair.place, solver.shifts[pair.link] - solver.shifts[pair.other])
    return complex(0.0, across), cross(turn, solver.turns[pair.link])


@kernel
def widest_gap(solver: Solver, first_pair: int, end_pair: int) -> float:
    """The widest gap of some pairs, allowing for the rounding of links that have gone far."""
    widest = 0.0
    for number in range(first_pair, end_pair):
        pair = pair_of(solver, number)
        apart, angle = pair_gap(solver, pair)
        shift = solver.shifts[pair.link]
        gap = (abs(apart.real) + abs(apart.imag)) / (1 + abs(shift.real) + abs(shift.imag)) + abs(angle)
        if math.isnan(gap):
            return math.inf
        widest = max(widest, gap)
    return widest


@kernel
def jacobian(solver: Solver, span: Span) -> int:
    """Write the gaps' derivatives by the stage's link coordinates, then the gaps. Returns the row count."""
    width, rows = 3 * (span.end_link - span.first_link) + 1, 0
    for number in range(span.first_pair, span.end_pair):
        pair = pair_of(solver, number)
        row = tail(solver.matrix, rows * width)
        rows += _row_count(pair)
        for place in range(_row_count(pair) * width):
            row[place] = 0.0
        if pair.sliding:
            by_x, by_angle = (solver.turns[pair.other] * pair.place).conjugate(), 0j
            by_other_angle = -1j * by_x * (solver.shifts[pair.link] - solver.shifts[pair.other])
        else:
            by_x, by_angle = complex(1.0, 0.0), 1j * solver.turns[pair.link] * pair.place
            by_other_angle = -1j * solver.turns[pair.other] * pair.place
        for link, sign, swing in ((pair.link, 1.0, by_angle), (pair.other, -1.0, by_other_angle)):
            if link >= span.first_link:
                columns = tail(row, 3 * (link - span.first_link))
                _write_rows(columns, width, pair, swing, sign)
                _write_rows(tail(columns, 1), width, pair, scaled(by_x, sign), 0.0)
                _write_rows(tail(columns, 2), width, pair, scaled(1j * by_x, sign), 0.0)
        apart, angle = pair_gap(solver, pair)
        _write_rows(tail(row, width - 1), width, pair, apart, angle)
    return rows


@kernel
def mount_stage(solver: Solver, span: Span) -> None:
    """Set the inputs within a stage's bodies."""
    for number in range(span.first_pair, span.end_pair):
        pair = pair_of(solver, number)
        if pair.input != NO_INPUT:
            mount_link(solver, pair.link)


@kernel
def _newton_step(solver: Solver, span: Span) -> float:
    """Move the stage's links by one step of Newton's method, and return the length of the step."""
    unknowns = 3 * (span.end_link - span.first_link)
    excess, length = floats(unknowns), 0.0
    solve_linear(solver.matrix, jacobian(solver, span), unknowns, excess)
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
    length = 1.0
    for _ in range(_ITERATIONS):
        if not by_dyads:
            mount_stage(solver, span)
        elif not construct(solver, span, sides, 1):
            return False
        gap = widest_gap(solver, span.first_pair, span.end_pair)
        if gap < _CLOSED or length < 1e-12:
            return gap < SLACK
        length = _newton_step(solver, span)
        if not length < (0.01 if by_dyads else 1.0):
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
    if flattest > _FLAT and _newton(solver, span, sides, True):
        return True
    for link in range(count):
        turns[link], shifts[link] = guess[link], guess[count + link]
    return _newton(solver, span, sides, False)


@kernel
def _gap_rate(solver: Solver, pair: Pair, rates: Floats) -> complex:
    """The part of a gap's derivative that is linear in the links' rates of that order."""
    own, other = tail(rates, 3 * pair.link), tail(rates, 3 * pair.other)
    rate: complex = complex(own[1] - other[1], own[2] - other[2])
    if pair.sliding:
        rate -= 1j * other[0] * (solver.shifts[pair.link] - solver.shifts[pair.other])
        rate *= (solver.turns[pair.other] * pair.place).conjugate()
    else:
        rate += 1j * (own[0] * solver.turns[pair.link] - other[0] * solver.turns[pair.other]) * pair.place
    return complex(rate.real, rate.imag)


@kernel
def _inertial_rate(solver: Solver, pair: Pair, velocities: Floats) -> complex:
    """The centripetal and Coriolis parts of a gap's second derivative."""
    own, other = tail(velocities, 3 * pair.link), tail(velocities, 3 * pair.other)
    rate: complex
    if pair.sliding:
        rate = -2j * other[0] * complex(own[1] - other[1], own[2] - other[2])
        rate -= other[0] ** 2 * (solver.shifts[pair.link] - solver.shifts[pair.other])
        rate *= (solver.turns[pair.other] * pair.place).conjugate()
    else:
        rate = (other[0] ** 2 * solver.turns[pair.other] - own[0] ** 2 * solver.turns[pair.link]) * pair.place
    return complex(rate.real, rate.imag)


@kernel
def differentiate(solver: Solver, speeds: Floats, velocities: Floats) -> None:
    """Each link's velocity and, following those, its acceleration, with the inputs at constant speeds."""
    for place in range(6 * solver.links):
        velocities[place] = 0.0
    for stage in range(solver.stages):
        span = span_of(solver, stage)
        unknowns = 3 * (span.end_link - span.first_link)
        for order in range(2):
            # The stage's own rates are still zero, so what the gaps do now is what they must undo.
            rates, column = tail(velocities, 3 * solver.links * order), tail(solver.matrix, unknowns)
            rows = jacobian(solver, span)
            for number in range(span.first_pair, span.end_pair):
                pair = pair_of(solver, number)
                apart, angle = _gap_rate(solver, pair, rates), rates[3 * pair.link] - rates[3 * pair.other]
                if order == 1:
                    apart += _inertial_rate(solver, pair, velocities)
                elif pair.sign != 0 and pair.sliding:
                    apart -= pair.sign * speeds[pair.input]
                elif pair.sign != 0:
                    angle -= pair.sign * speeds[pair.input]
                _write_rows(column, unknowns + 1, pair, -apart, -angle)
                column = tail(column, _row_count(pair) * (unknowns + 1))
            solve_linear(solver.matrix, rows, unknowns, tail(rates, 3 * span.first_link))
