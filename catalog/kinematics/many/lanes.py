"""The poses of eight designs at once, and the moves of a body. They mirror those of `solver/dyads.py`.

Every number here is a pack, with a lane for each design. The plan's tables are the same for all.
"""

from typing import NamedTuple

from catalog._native import Complexes, Floats, Ints, kernel
from catalog._native.packs import WIDTH, ComplexPack, joined, load, splat
from catalog.kinematics.solver.tables import PAIR_FIELDS
from catalog.mechanisms.linear import load_complex, store_complex, units

LINK, OTHER, SLIDING, INPUT, SIGN, ROOT, END = range(PAIR_FIELDS)


class Lanes(NamedTuple):
    pairs: Ints
    places: Floats
    poses: Floats
    """For each link its turn, and then its shift."""
    drives: Complexes
    """Each input's turn, or its slide as given; a turn of nothing; and with gears, each link's turn."""
    shrinks: Floats
    """One over each design's size."""


@kernel
def read(vector: Floats, number: int) -> ComplexPack:
    return load_complex(vector, 2 * WIDTH * number)


@kernel
def write(vector: Floats, number: int, value: ComplexPack) -> None:
    store_complex(vector, 2 * WIDTH * number, value)


@kernel
def filled(value: complex) -> ComplexPack:
    return joined(splat(value.real), splat(value.imag))


@kernel
def field(lanes: Lanes, pair: int, name: int) -> int:
    return int(lanes.pairs[PAIR_FIELDS * pair + name])


@kernel
def turn_of(lanes: Lanes, link: int) -> ComplexPack:
    return read(lanes.poses, 2 * link)


@kernel
def shift_of(lanes: Lanes, link: int) -> ComplexPack:
    return read(lanes.poses, 2 * link + 1)


@kernel
def put(lanes: Lanes, link: int, turn: ComplexPack, shift: ComplexPack) -> None:
    write(lanes.poses, 2 * link, turn)
    write(lanes.poses, 2 * link + 1, shift)


@kernel
def guide_on(lanes: Lanes, pair: int, side: int) -> ComplexPack:
    """A slider's direction as the pair's LINK or OTHER has it; for a pin, its place turned."""
    return turn_of(lanes, field(lanes, pair, side)) * read(lanes.places, pair)


@kernel
def pin_on(lanes: Lanes, pair: int, side: int) -> ComplexPack:
    """Where the pair's LINK or OTHER has taken a pin."""
    return guide_on(lanes, pair, side) + shift_of(lanes, field(lanes, pair, side))


@kernel
def mount(lanes: Lanes, first_link: int, end_link: int) -> None:
    """Place some links by the inputs that hold them on others."""
    for link in range(first_link, end_link):
        other, sign = field(lanes, link, OTHER), field(lanes, link, SIGN)
        turn, drive = turn_of(lanes, other), lanes.drives[field(lanes, link, INPUT)]
        if field(lanes, link, SLIDING):
            slide = guide_on(lanes, link, OTHER) * (load(lanes.shrinks, 0) * (sign * drive.real))
            put(lanes, link, turn, shift_of(lanes, other) + slide)
        else:
            turn = turn * complex(drive.real, sign * drive.imag)
            put(lanes, link, turn, pin_on(lanes, link, OTHER) - turn * read(lanes.places, link))


@kernel
def turn_geared(lanes: Lanes, first_link: int, end_link: int, turns: Complexes) -> None:
    """Hang some links by their pins, at turns that do not depend on the dimensions."""
    for link in range(first_link, end_link):
        turn = filled(turns[link])
        put(lanes, link, turn, pin_on(lanes, link, OTHER) - turn * read(lanes.places, link))


@kernel
def move(lanes: Lanes, pair: int, turn: ComplexPack, source: ComplexPack, target: ComplexPack) -> None:
    """Turn a pair's body, and carry what was at `source` to `target`."""
    for link in range(field(lanes, pair, ROOT), field(lanes, pair, END)):
        put(lanes, link, turn * turn_of(lanes, link), target + turn * (shift_of(lanes, link) - source))


@kernel
def hang(lanes: Lanes, pair: int) -> None:
    """Hold a body afresh from the sketch by one pair, which leaves it a swing or a slide."""
    link, other = field(lanes, pair, LINK), field(lanes, pair, OTHER)
    put(lanes, field(lanes, pair, ROOT), filled(1 + 0j), filled(0j))
    mount(lanes, field(lanes, pair, ROOT) + 1, field(lanes, pair, END))
    if field(lanes, pair, SLIDING):
        turn = turn_of(lanes, other) * turn_of(lanes, link).conjugate()
        move(lanes, pair, turn, shift_of(lanes, link), shift_of(lanes, other))
    else:
        move(lanes, pair, filled(1 + 0j), pin_on(lanes, pair, LINK), pin_on(lanes, pair, OTHER))


@kernel
def carry(lanes: Lanes, held: int, source: ComplexPack, target: ComplexPack) -> None:
    """Use a held body's freedom to take its point at `source` to `target`."""
    turn = filled(1 + 0j)
    if not field(lanes, held, SLIDING):
        pin = pin_on(lanes, held, OTHER)
        turn = units((target - pin) * (source - pin).conjugate())
        source = target = pin
    move(lanes, held, turn, source, target)
