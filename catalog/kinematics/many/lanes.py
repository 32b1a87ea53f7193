"""The poses of eight designs at once. With these accessors, the steps of `solver/dyads.py` run in the lanes.

Every number here is a pack, with a lane for each design. The plan's tables are the same for all.
"""

from typing import NamedTuple

from catalog._native import Complexes, Floats, Ints, kernel, tail
from catalog._native.packs import WIDTH, ComplexPack, Pack, choose, joined, load, magnitude, splat, store
from catalog.kinematics.solver import constraints, dyads, tables
from catalog.mechanisms.linear import crosses, in_lanes, load_complex, store_complex, twin_of, unit, units

# Between these sines of two guides' angle, a link has gone about as far as the solver follows one.
_PARALLEL, _NEARLY_PARALLEL = 1e-10, 3e-4
_PAIR_FIELDS = tables.PAIR_FIELDS


@twin_of(tables.Solver)
class Lanes(NamedTuple):
    pairs: Ints
    places: Floats
    poses: Floats
    """For each link its turn, and then its shift."""
    drives: Complexes
    """Each input's turn, or its slide as given; a turn of nothing; and with gears, each link's turn."""
    shrinks: Floats
    """One over each design's size."""
    apart: Floats
    """A dyad's second leeway. It is zero where two guides lie on one another, and so may pass."""


@twin_of(tables.Pair)
class LanePair(NamedTuple):
    link: int
    other: int
    sliding: bool
    input: int
    sign: int
    root: int
    end: int
    place: ComplexPack


@kernel
def read(vector: Floats, number: int) -> ComplexPack:
    return load_complex(vector, 2 * WIDTH * number)


@kernel
def write(vector: Floats, number: int, value: ComplexPack) -> None:
    store_complex(vector, 2 * WIDTH * number, value)


@twin_of(dyads.constant)
@kernel
def filled(value: complex) -> ComplexPack:
    return joined(splat(value.real), splat(value.imag))


@twin_of(tables.pair_of)
@kernel
def pair_of(lanes: Lanes, number: int) -> LanePair:
    row = tail(lanes.pairs, _PAIR_FIELDS * number)
    return LanePair(row[0], row[1], row[2] != 0, row[3], row[4], row[5], row[6], read(lanes.places, number))


@twin_of(dyads.turn_of)
@kernel
def turn_of(lanes: Lanes, link: int) -> ComplexPack:
    return read(lanes.poses, 2 * link)


@twin_of(dyads.shift_of)
@kernel
def shift_of(lanes: Lanes, link: int) -> ComplexPack:
    return read(lanes.poses, 2 * link + 1)


@twin_of(dyads.put)
@kernel
def put(lanes: Lanes, link: int, turn: ComplexPack, shift: ComplexPack) -> None:
    write(lanes.poses, 2 * link, turn)
    write(lanes.poses, 2 * link + 1, shift)


@twin_of(dyads.drive_of)
@kernel
def _drive_of(lanes: Lanes, pair: LanePair) -> ComplexPack:
    drive = filled(lanes.drives[pair.input])
    return drive * load(lanes.shrinks, 0) if pair.sliding else drive


@twin_of(dyads.slide_to)
@kernel
def _slide_to(lanes: Lanes, gap: ComplexPack, line: ComplexPack, guide: ComplexPack) -> Pack:
    sine, offset = crosses(guide, line), crosses(guide, gap)
    clear = (magnitude(sine) - _PARALLEL) * (magnitude(sine) - _NEARLY_PARALLEL)
    store(lanes.apart, 0, choose(clear, sine * sine + offset * offset, splat(0.0)))
    return offset / sine


@twin_of(dyads.crossing)
@kernel
def _crossing(line: ComplexPack, guide: ComplexPack, side: Pack) -> Pack:
    """Round angles often make two guides parallel at a pose, which is out of reach."""
    sine = crosses(line, guide) * side / magnitude(side)
    return choose(magnitude(sine) - _PARALLEL, sine, splat(-_NEARLY_PARALLEL))


twin_of(unit)(units)
carried, swing, plain_dyad, any_dyad = map(
    in_lanes, (dyads.carried, dyads.swing, dyads.plain_dyad, dyads.any_dyad)
)
mount_stage = in_lanes(constraints.mount_stage)
