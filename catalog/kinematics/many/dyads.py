"""The five dyads on eight designs at once.

Each returns its leeway: a smooth measure of order one, such as the squared sine of the transmission angle,
which is zero at a singular pose and negative where the dyad cannot close.
"""

from catalog._native import Floats, kernel
from catalog._native.packs import ComplexPack, Pack, choose, load, magnitude, splat, store
from catalog.kinematics.many.lanes import (
    LINK,
    OTHER,
    SLIDING,
    Lanes,
    carry,
    field,
    filled,
    guide_on,
    hang,
    move,
    pin_on,
    put,
    read,
    shift_of,
    turn_of,
)
from catalog.kinematics.solver import intersections
from catalog.mechanisms.linear import crosses, dots, in_lanes

# Between these sines of two guides' angle, a link has gone about as far as the solver follows one.
_PARALLEL, _NEARLY_PARALLEL = 1e-10, 3e-4


circles, _bars = in_lanes(intersections.circles), in_lanes(intersections.bars)
_circle_and_line, _offset_line = in_lanes(intersections.circle_and_line), in_lanes(intersections.offset_line)


@kernel
def plain_dyad(lanes: Lanes, first: int, side: Pack) -> Pack:
    """RRR of two single links, straight from the sketch."""
    near, far = pin_on(lanes, first, OTHER), pin_on(lanes, first + 2, OTHER)
    near_place, far_place = read(lanes.places, first), read(lanes.places, first + 2)
    pin = read(lanes.places, first + 1)
    turn, far_turn, leeway = _bars(far - near, pin - near_place, pin - far_place, side)
    put(lanes, field(lanes, first, LINK), turn, near - turn * near_place)
    put(lanes, field(lanes, first + 2, LINK), far_turn, far - far_turn * far_place)
    return leeway


@kernel
def _lines(gap: ComplexPack, line: ComplexPack, guide: ComplexPack, apart: Floats) -> Pack:
    """How far along `line` it meets a guide that starts `gap` away.

    `apart` gets a second leeway. It is zero where the two lie on one another, and so may pass.
    """
    sine, offset = crosses(guide, line), crosses(guide, gap)
    clear = (magnitude(sine) - _PARALLEL) * (magnitude(sine) - _NEARLY_PARALLEL)
    store(apart, 0, choose(clear, sine * sine + offset * offset, splat(0.0)))
    return offset / sine


@kernel
def _crossing(line: ComplexPack, guide: ComplexPack, side: Pack) -> Pack:
    """The leeway of two guides. Round angles often make them parallel at a pose, which is out of reach."""
    sine = crosses(line, guide) * side
    return choose(magnitude(sine) - _PARALLEL, sine, splat(-_NEARLY_PARALLEL))


@kernel
def _pinned(lanes: Lanes, first: int, side: Pack, apart: Floats) -> Pack:
    """RRR, RRP and PRP."""
    on_first, on_second = pin_on(lanes, first + 1, LINK), pin_on(lanes, first + 1, OTHER)
    centre, guide = pin_on(lanes, first, OTHER), guide_on(lanes, first + 2, OTHER)
    a = dots(on_first - centre, on_first - centre)
    if field(lanes, first, SLIDING):
        line = guide_on(lanes, first, OTHER)
        pin = on_first + line * _lines(on_second - on_first, line, guide, apart)
        leeway = _crossing(line, guide, side)
    elif field(lanes, first + 2, SLIDING):
        arm, square = _circle_and_line(centre - on_second, a, guide, side)
        pin, leeway = on_second + arm, square / a
    else:
        far = pin_on(lanes, first + 2, OTHER)
        b = dots(on_second - far, on_second - far)
        arm, area = circles(far - centre, a, b, side)
        pin, leeway = centre + arm, area / (a * b)
    carry(lanes, first, on_first, pin)
    carry(lanes, first + 2, on_second, pin)
    return leeway


@kernel
def _slotted(lanes: Lanes, first: int, side: Pack) -> Pack:
    """RPR: turn the slider's line until each outer pin is at its own distance from it."""
    near, far = pin_on(lanes, first, OTHER), pin_on(lanes, first + 2, OTHER)
    on_first, on_second = guide_on(lanes, first + 1, LINK), guide_on(lanes, first + 1, OTHER)
    offset = crosses(on_second, far - shift_of(lanes, field(lanes, first + 1, OTHER)))
    offset = offset - crosses(on_first, near - shift_of(lanes, field(lanes, first + 1, LINK)))
    line, square = _offset_line(far - near, offset, side)
    move(lanes, first, line * on_first.conjugate(), near, near)
    move(lanes, first + 2, line * on_second.conjugate(), far, far)
    return 4.0 * square


@kernel
def _yoked(lanes: Lanes, first: int, apart: Floats) -> Pack:
    """RPP: the guide sets the angle of both bodies, and the second slides to meet the first."""
    link, other = field(lanes, first + 1, LINK), field(lanes, first + 1, OTHER)
    pin = pin_on(lanes, first, OTHER)
    move(lanes, first, turn_of(lanes, other) * turn_of(lanes, link).conjugate(), pin, pin)
    line, guide = guide_on(lanes, first + 2, OTHER), guide_on(lanes, first + 1, LINK)
    slide = _lines(shift_of(lanes, link) - shift_of(lanes, other), line, guide, apart)
    move(lanes, first + 2, filled(1 + 0j), filled(0j), line * slide)
    # The two sliders keep their angle unless an input turns one on the other.
    drawn = crosses(read(lanes.places, first + 2), read(lanes.places, first + 1))
    return _crossing(line, guide, drawn / magnitude(drawn))


@kernel
def any_dyad(lanes: Lanes, first: int, sides: Floats, leeways: Floats, apart: Floats) -> None:
    """The dyad whose three pairs start at `first`. Its bodies may hold inputs."""
    hang(lanes, first)
    hang(lanes, first + 2)
    if not field(lanes, first + 1, SLIDING):
        store(leeways, 0, _pinned(lanes, first, load(sides, 0), apart))
    elif not field(lanes, first + 2, SLIDING):
        store(leeways, 0, _slotted(lanes, first, load(sides, 0)))
    else:
        store(leeways, 0, _yoked(lanes, first, apart))
