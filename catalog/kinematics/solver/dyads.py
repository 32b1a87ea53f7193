"""The steps of a plan in closed form: inputs, the five dyads, and bodies placed by two joints.

Each body is first held by one known joint. That leaves it one freedom, a swing about the pin or a slide
along the guide, which is then spent on closing a second joint. Poses are read and written through a
few accessors, which `many/lanes.py` replaces to run the same steps on eight designs at once.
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
def constant(value: complex) -> complex:
    return value


@kernel
def turn_of(solver: Solver, link: int) -> complex:
    return complex(solver.turns[link])


@kernel
def shift_of(solver: Solver, link: int) -> complex:
    return complex(solver.shifts[link])


@kernel
def put(solver: Solver, link: int, turn: complex, shift: complex) -> None:
    solver.turns[link], solver.shifts[link] = turn, shift


@kernel
def drive_of(solver: Solver, pair: Pair) -> complex:
    return complex(solver.drives[pair.input])


@kernel
def slide_to(solver: Solver, gap: complex, line: complex, guide: complex) -> float:
    """How far along `line` it meets a guide that starts `gap` away."""
    return cross(guide, gap) / cross(guide, line)


@kernel
def crossing(line: complex, guide: complex, side: float) -> float:
    """The leeway of two guides. They always meet, and the tracer itself sees them turn parallel."""
    return 1.0


@kernel
def carried(solver: Solver, link: int, point: complex) -> complex:
    """Where a link has taken a point of the sketch."""
    return turn_of(solver, link) * point + shift_of(solver, link)


@kernel
def angle_of(solver: Solver, link: int) -> float:
    """A link's angle in radians, with its whole turns."""
    angle = math.atan2(solver.turns[link].imag, solver.turns[link].real)
    return float(angle + math.tau * math.floor((solver.angles[link] - angle) / math.tau + 0.5))


@kernel
def swing(solver: Solver, pair: Pair, turn: complex) -> None:
    """Hang a link by a pin, at a given turn."""
    put(solver, pair.link, turn, carried(solver, pair.other, pair.place) - turn * pair.place)


@kernel
def mount_link(solver: Solver, link: int) -> None:
    """Place a link by the input that holds it on another."""
    pair = pair_of(solver, link)
    turn, drive = turn_of(solver, pair.other), drive_of(solver, pair)
    if pair.sliding:
        put(solver, link, turn, carried(solver, pair.other, scaled(pair.place, drive.real * pair.sign)))
    else:
        swing(solver, pair, turn * complex(drive.real, drive.imag * pair.sign))


@kernel
def _move(solver: Solver, pair: Pair, turn: complex, source: complex, target: complex) -> None:
    """Turn a pair's body, and carry what was at `source` to `target`."""
    shift = target + turn * (shift_of(solver, pair.root) - source)
    put(solver, pair.root, turn_of(solver, pair.root) * turn, shift)
    _mount(solver, pair)


@kernel
def _mount(solver: Solver, pair: Pair) -> None:
    """Place the other links of a pair's body from its root."""
    for link in range(pair.root + 1, pair.end):
        mount_link(solver, link)


@kernel
def _shift(solver: Solver, pair: Pair, offset: complex) -> None:
    put(solver, pair.root, turn_of(solver, pair.root), shift_of(solver, pair.root) + offset)
    _mount(solver, pair)


@kernel
def _guide(solver: Solver, link: int, pair: Pair) -> complex:
    return turn_of(solver, link) * pair.place


@kernel
def _hold(solver: Solver, pair: Pair) -> None:
    """Close one pair, leaving its body's swing or slide as it is."""
    _mount(solver, pair)
    if pair.sliding:
        turn = turn_of(solver, pair.other) * turn_of(solver, pair.link).conjugate()
        guide, origin = _guide(solver, pair.other, pair), shift_of(solver, pair.other)
        source = shift_of(solver, pair.link)
        _move(solver, pair, turn, source, origin + scaled(guide, dot(guide, source - origin)))
    else:
        _shift(solver, pair, carried(solver, pair.other, pair.place) - carried(solver, pair.link, pair.place))


@kernel
def hang(solver: Solver, pair: Pair) -> None:
    """Hold a body afresh from the sketch, so that no rounding is inherited from the pose before."""
    put(solver, pair.root, constant(1 + 0j), constant(0j))
    _hold(solver, pair)


@kernel
def _carry(solver: Solver, held: Pair, source: complex, target: complex) -> None:
    """Use a held body's freedom to take its point at `source` as near as it goes to `target`."""
    if held.sliding:
        guide = _guide(solver, held.other, held)
        _shift(solver, held, scaled(guide, dot(guide, target - source)))
    else:
        pin = carried(solver, held.other, held.place)
        _move(solver, held, unit((target - pin) * (source - pin).conjugate()), pin, pin)


@kernel
def _reach(solver: Solver, held: Pair, pair: Pair, link: int, other: int) -> None:
    """Use a held body's freedom to close `pair`, between its own `link` and `other`."""
    if not pair.sliding:
        _carry(solver, held, carried(solver, link, pair.place), carried(solver, other, pair.place))
    elif held.sliding:
        line, gap = _guide(solver, held.other, held), shift_of(solver, other) - shift_of(solver, link)
        _shift(solver, held, scaled(line, slide_to(solver, gap, line, _guide(solver, other, pair))))
    else:
        pin = carried(solver, held.other, held.place)
        _move(solver, held, turn_of(solver, other) * turn_of(solver, link).conjugate(), pin, pin)


@kernel
def _heading(solver: Solver, held: Pair, point: complex) -> complex:
    """The direction in which a held body's freedom moves a point."""
    return (
        _guide(solver, held.other, held)
        if held.sliding
        else 1j * (point - carried(solver, held.other, held.place))
    )


@kernel
def plain_dyad(solver: Solver, number: int, side: float) -> float:
    """RRR of two single links, the commonest step by far, straight from the sketch and with no holding."""
    first, pin, second = (
        pair_of(solver, number),
        pair_of(solver, number + 1).place,
        pair_of(solver, number + 2),
    )
    near, far = carried(solver, first.other, first.place), carried(solver, second.other, second.place)
    turn, far_turn, leeway = bars(far - near, pin - first.place, pin - second.place, side)
    put(solver, first.link, turn, near - turn * first.place)
    put(solver, second.link, far_turn, far - far_turn * second.place)
    return leeway


@kernel
def pinned_dyad(solver: Solver, first: Pair, inner: Pair, second: Pair, side: float) -> float:
    """RRR, RRP and PRP: the inner pin is where two circles, a circle and a line, or two lines meet."""
    on_first, on_second = carried(solver, inner.link, inner.place), carried(solver, inner.other, inner.place)
    centre, guide = carried(solver, first.other, first.place), _guide(solver, second.other, second)
    a = dot(on_first - centre, on_first - centre)
    if first.sliding:
        line = _guide(solver, first.other, first)
        pin = on_first + scaled(line, slide_to(solver, on_second - on_first, line, guide))
        leeway = crossing(line, guide, side)
    elif second.sliding:
        arm, square = circle_and_line(centre - on_second, a, guide, side)
        pin, leeway = on_second + arm, square / a
    else:
        far = carried(solver, second.other, second.place)
        b = dot(on_second - far, on_second - far)
        arm, area = circles(far - centre, a, b, side)
        pin, leeway = centre + arm, area / (a * b)
    _carry(solver, first, on_first, pin)
    _carry(solver, second, on_second, pin)
    return leeway


@kernel
def _slotted_dyad(solver: Solver, first: Pair, inner: Pair, second: Pair, side: float) -> float:
    """RPR: turn the slider's line until each outer pin is at its own distance from it."""
    near, far = carried(solver, first.other, first.place), carried(solver, second.other, second.place)
    on_first, on_second = _guide(solver, inner.link, inner), _guide(solver, inner.other, inner)
    offset = cross(on_second, far - shift_of(solver, inner.other))
    line, square = offset_line(
        far - near, offset - cross(on_first, near - shift_of(solver, inner.link)), side
    )
    _move(solver, first, line * on_first.conjugate(), near, near)
    _move(solver, second, line * on_second.conjugate(), far, far)
    return 4.0 * square


@kernel
def any_dyad(solver: Solver, number: int, side: float) -> float:
    """The dyad whose three pairs start at `number`. Its bodies may hold inputs.

    Returns its leeway: a smooth measure of order one, such as the squared sine of the transmission angle,
    which is zero at a singular pose and negative where the dyad cannot close.
    """
    first, inner, second = pair_of(solver, number), pair_of(solver, number + 1), pair_of(solver, number + 2)
    hang(solver, first)
    hang(solver, second)
    if not inner.sliding:
        return pinned_dyad(solver, first, inner, second, side)
    if not second.sliding:
        return _slotted_dyad(solver, first, inner, second, side)
    # RPP: the guide sets the angle of both bodies, and the second slides to meet the first.
    _reach(solver, first, inner, inner.link, inner.other)
    _reach(solver, second, inner, inner.other, inner.link)
    line, guide = _guide(solver, second.other, second), _guide(solver, inner.link, inner)
    return crossing(line, guide, cross(second.place, inner.place))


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
        _hold(solver, first)
    elif kind == PLACE:
        inner = pair_of(solver, number + 1)
        hang(solver, first)
        _reach(solver, first, inner, inner.link, inner.other)
    return kind in (ADD_LINK, PLACE) or any_dyad(solver, number, side) >= 0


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
                closed &= plain_dyad(lane(solver, each), number, sides[step]) >= 0
        else:
            for each in range(lanes):
                closed &= _take_step(lane(solver, each), kind, number, sides[step])
    return closed
