"""The steps of a plan in closed form: inputs, the five dyads, and bodies placed by two joints.

Each body is first held by one known joint. That leaves it one freedom, a swing about the pin or a slide
along the guide, which is then spent on closing a second joint.
"""

import math

from catalog._native import Floats, kernel
from catalog.kinematics.solver.intersections import bars, circle_and_line, circles, offset_line
from catalog.kinematics.solver.tables import (
    ADD_LINK,
    PLACE,
    PLAIN_DYAD,
    Pair,
    Solver,
    Span,
    lane,
    pair_of,
    step_of,
)
from catalog.mechanisms.linear import cross, dot, scaled, unit


@kernel
def carried(solver: Solver, link: int, point: complex) -> complex:
    """Where a link has taken a point of the sketch."""
    position: complex = solver.turns[link] * point + solver.shifts[link]
    return position


@kernel
def angle_of(solver: Solver, link: int) -> float:
    """A link's angle in radians, with its whole turns."""
    angle = math.atan2(solver.turns[link].imag, solver.turns[link].real)
    return float(angle + math.tau * math.floor((solver.angles[link] - angle) / math.tau + 0.5))


@kernel
def mount_link(solver: Solver, link: int) -> None:
    """Place a link by the input that holds it on another."""
    pair = pair_of(solver, link)
    turn, drive = solver.turns[pair.other], solver.drives[pair.input]
    if pair.sliding:
        solver.turns[link] = turn
        solver.shifts[link] = carried(solver, pair.other, scaled(pair.place, pair.sign * drive.real))
    else:
        turn *= complex(drive.real, pair.sign * drive.imag)
        solver.turns[link] = turn
        solver.shifts[link] = carried(solver, pair.other, pair.place) - turn * pair.place


@kernel
def _mount(solver: Solver, pair: Pair) -> None:
    """Place the other links of a pair's body from its root."""
    for link in range(pair.root + 1, pair.end):
        mount_link(solver, link)


@kernel
def _move(solver: Solver, pair: Pair, turn: complex, source: complex, target: complex) -> None:
    """Turn a pair's body, and carry what was at `source` to `target`."""
    solver.turns[pair.root] *= turn
    solver.shifts[pair.root] = target + turn * (solver.shifts[pair.root] - source)
    _mount(solver, pair)


@kernel
def _hold(solver: Solver, pair: Pair) -> None:
    """Close one pair, leaving its body's swing or slide as it is."""
    if pair.sliding:
        turn = solver.turns[pair.other] * solver.turns[pair.link].conjugate()
        guide, origin = solver.turns[pair.other] * pair.place, solver.shifts[pair.other]
        source = solver.shifts[pair.link]
        _move(solver, pair, turn, source, origin + scaled(guide, dot(guide, source - origin)))
    else:
        source, target = carried(solver, pair.link, pair.place), carried(solver, pair.other, pair.place)
        _move(solver, pair, complex(1.0, 0.0), source, target)


@kernel
def hang(solver: Solver, pair: Pair) -> None:
    """Hold a body afresh from the sketch, so that no rounding is inherited from the pose before."""
    solver.turns[pair.root], solver.shifts[pair.root] = 1.0, 0.0
    _mount(solver, pair)
    _hold(solver, pair)


@kernel
def _carry(solver: Solver, held: Pair, source: complex, target: complex) -> None:
    """Use a held body's freedom to take its point at `source` as near as it goes to `target`."""
    if held.sliding:
        guide = solver.turns[held.other] * held.place
        _move(solver, held, complex(1.0, 0.0), 0j, scaled(guide, dot(guide, target - source)))
    else:
        pin = carried(solver, held.other, held.place)
        turn = (target - pin) * (source - pin).conjugate()
        _move(solver, held, unit(turn), pin, pin)


@kernel
def _reach(solver: Solver, held: Pair, pair: Pair, link: int, other: int) -> None:
    """Use a held body's freedom to close `pair`, between its own `link` and `other`."""
    if not pair.sliding:
        _carry(solver, held, carried(solver, link, pair.place), carried(solver, other, pair.place))
    elif held.sliding:
        guide, line = solver.turns[held.other] * held.place, solver.turns[other] * pair.place
        slide = cross(line, solver.shifts[other] - solver.shifts[link]) / cross(line, guide)
        _move(solver, held, complex(1.0, 0.0), 0j, scaled(guide, slide))
    else:
        pin = carried(solver, held.other, held.place)
        _move(solver, held, solver.turns[other] * solver.turns[link].conjugate(), pin, pin)


@kernel
def _heading(solver: Solver, held: Pair, point: complex) -> complex:
    """The direction in which a held body's freedom moves a point."""
    guide: complex = solver.turns[held.other] * held.place
    return guide if held.sliding else 1j * (point - carried(solver, held.other, held.place))


@kernel
def _plain_dyad(solver: Solver, number: int, side: float) -> bool:
    """RRR of two single links, the commonest step by far, straight from the sketch and with no holding."""
    first, second = pair_of(solver, number), pair_of(solver, number + 2)
    near, far = carried(solver, first.other, first.place), carried(solver, second.other, second.place)
    pin = solver.places[number + 1]
    turn, far_turn, square = bars(far - near, pin - first.place, pin - second.place, side)
    solver.turns[first.link], solver.shifts[first.link] = turn, near - turn * first.place
    solver.turns[second.link], solver.shifts[second.link] = far_turn, far - far_turn * second.place
    return square >= 0


@kernel
def pinned_dyad(solver: Solver, first: Pair, inner: Pair, second: Pair, side: float) -> bool:
    """RRR, RRP and PRP: the inner pin is where two circles, a circle and a line, or two lines meet."""
    on_first, on_second = carried(solver, inner.link, inner.place), carried(solver, inner.other, inner.place)
    centre, guide = carried(solver, first.other, first.place), solver.turns[second.other] * second.place
    radius_squared = dot(on_first - centre, on_first - centre)
    if first.sliding:
        line, square = solver.turns[first.other] * first.place, 1.0
        pin = on_first + scaled(line, cross(guide, on_second - on_first) / cross(guide, line))
    elif second.sliding:
        pin, square = circle_and_line(centre - on_second, radius_squared, guide, side)
        pin += on_second
    else:
        far = carried(solver, second.other, second.place)
        pin, square = circles(far - centre, radius_squared, dot(on_second - far, on_second - far), side)
        pin += centre
    _carry(solver, first, on_first, pin)
    _carry(solver, second, on_second, pin)
    return square >= 0


@kernel
def _slotted_dyad(solver: Solver, first: Pair, inner: Pair, second: Pair, side: float) -> bool:
    """RPR: turn the slider's line until each outer pin is at its own distance from it."""
    near, far = carried(solver, first.other, first.place), carried(solver, second.other, second.place)
    on_first, on_second = solver.turns[inner.link] * inner.place, solver.turns[inner.other] * inner.place
    offset = cross(on_second, far - solver.shifts[inner.other])
    offset -= cross(on_first, near - solver.shifts[inner.link])
    line, square = offset_line(far - near, offset, side)
    _move(solver, first, line * on_first.conjugate(), near, near)
    _move(solver, second, line * on_second.conjugate(), far, far)
    return square >= 0


@kernel
def transmission(solver: Solver, step: int) -> float:
    """The sine of a dyad's transmission angle in the present pose. Its sign is the dyad's branch."""
    kind, number = step_of(solver, step)
    if kind in (PLACE, ADD_LINK):
        return 1.0
    first, inner, second = pair_of(solver, number), pair_of(solver, number + 1), pair_of(solver, number + 2)
    if inner.sliding and second.sliding:
        return 1.0
    if inner.sliding:
        one = solver.turns[inner.link] * inner.place
        other = _heading(solver, first, carried(solver, second.other, second.place))
    else:
        pin = carried(solver, inner.link, inner.place)
        one, other = _heading(solver, first, pin), _heading(solver, second, pin)
    return cross(one, other) / math.sqrt(dot(one, one) * dot(other, other))


@kernel
def _take_step(solver: Solver, kind: int, number: int, side: float) -> bool:
    first = pair_of(solver, number)
    if kind == ADD_LINK:
        _mount(solver, first)
        _hold(solver, first)
        return True
    inner = pair_of(solver, number + 1)
    hang(solver, first)
    if kind == PLACE:
        _reach(solver, first, inner, inner.link, inner.other)
        return True
    second = pair_of(solver, number + 2)
    hang(solver, second)
    if not inner.sliding:
        return pinned_dyad(solver, first, inner, second, side)
    if not second.sliding:
        return _slotted_dyad(solver, first, inner, second, side)
    # RPP: the guide sets the angle of both bodies, and the second slides to meet the first.
    _reach(solver, first, inner, inner.link, inner.other)
    _reach(solver, second, inner, inner.other, inner.link)
    return True


@kernel
def construct(solver: Solver, span: Span, sides: Floats, lanes: int) -> bool:
    """Take a stage's steps on some poses, each dyad on its given side. False if a dyad could not close.

    An Add-link's body keeps the swing or slide that it has.
    """
    closed = True
    for step in range(span.first_step, span.end_step):
        kind, number = step_of(solver, step)
        if kind == PLAIN_DYAD:
            for each in range(lanes):
                closed &= _plain_dyad(lane(solver, each), number, sides[step])
        else:
            for each in range(lanes):
                closed &= _take_step(lane(solver, each), kind, number, sides[step])
    return closed
