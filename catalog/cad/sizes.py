"""How wide the parts are, and how large their holes."""

import math
from collections.abc import Iterator
from itertools import combinations
from numbers import Real
from typing import NamedTuple

from catalog.errors import InputError
from catalog.mechanisms.loading import METRES
from catalog.mechanisms.mechanism import Mechanism

_ROUND = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
_WIDTH_PER_HOLE = 2.5


class Sizes(NamedTuple):
    """In the mechanism's unit. `clearance` is the least room between things that move past each other."""

    width: float
    hole: float
    clearance: float
    thickness: float

    @property
    def slot(self) -> float:
        return self.hole + self.clearance


def sizes_for(
    mechanism: Mechanism,
    width: float | None = None,
    hole: float | None = None,
    clearance: float | None = None,
    thickness: float | None = None,
) -> Sizes:
    """The sizes that are given, and round numbers in proportion to the mechanism for the rest."""
    for option, value in (("width", width), ("hole", hole), ("thickness", thickness)):
        check_length(option, value)
    check_length("clearance", clearance, zero=True)
    shortest = min([_shortest_bar(mechanism), *(2 * radius for radius in _wheel_radii(mechanism))])
    if width is None:
        width = _round_down(min(mechanism.size / 10, shortest / 2))
        if hole is not None and width < 2 * hole:
            width = _WIDTH_PER_HOLE * hole
    hole = _round_down(min(width / _WIDTH_PER_HOLE, shortest / 2)) if hole is None else hole
    clearance = _round_down(hole / 20) if clearance is None else clearance
    if hole >= width:
        raise InputError(
            f"must be less than the width, {width:g}, or nothing is left round it.", option="hole"
        )
    if mechanism.sliders and hole + clearance >= width:
        raise InputError(
            f"makes a slot {hole + clearance:g} wide, in a part that is {width:g} wide.", option="clearance"
        )
    thickness = _round_down(0.3 * width) if thickness is None else thickness
    return Sizes(float(width), float(hole), float(clearance), float(thickness))


def check_length(option: str, value: object, *, zero: bool = False) -> None:
    if value is None:
        return
    number = isinstance(value, Real) and not isinstance(value, bool)
    if not number or not (1e-12 < float(value) < 1e12 or (zero and value == 0)):  # type: ignore[arg-type]
        raise InputError(
            f"takes a length {'of 0 or more' if zero else 'above 0'}, not {value!r}.", option=option
        )


def _shortest_bar(mechanism: Mechanism) -> float:
    """The least distance between two pins of one link, but for pivots of the frame that share an axis."""
    distances = (
        math.dist(*pair)
        for points in mechanism.links.values()
        for pair in combinations([mechanism.points[point] for point in points if point in mechanism.pins], 2)
    )
    return min((each for each in distances if each > 1e-9 * mechanism.size), default=math.inf)


def _wheel_radii(mechanism: Mechanism) -> Iterator[float]:
    yield from (radius for gear in mechanism.gears.values() for radius in gear.pitch_radii(mechanism))
    yield from (radius for belt in mechanism.belts.values() for radius in belt.pitch_radii(mechanism))
    yield from (rack.pitch_radius(mechanism) for rack in mechanism.racks.values())
    yield from (slot.radius for slot in mechanism.slots.values() if slot.radius)


def _round_down(length: float) -> float:
    power = 10.0 ** math.floor(math.log10(length))
    return float(f"{max(each for each in _ROUND if each * power <= length * (1 + 1e-9)) * power:.2g}")


def millimetres(mechanism: Mechanism) -> float:
    """Millimetres to the mechanism's unit. With no unit, its numbers are taken for millimetres."""
    return 1000 * METRES[mechanism.unit or "mm"]
