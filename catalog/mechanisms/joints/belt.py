"""A belt, chain or cable round two pulleys."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from catalog.errors import InputError
from catalog.mechanisms.joints import wheels
from catalog.mechanisms.joints.rows import Displacement, Row
from catalog.mechanisms.values import Point, positive_number, two_numbers, yes_or_no

if TYPE_CHECKING:
    from catalog.mechanisms.mechanism import Mechanism

# Pulleys of no known size take up this part of the distance between their centres.
_NOMINAL_SHARE = 0.5


class Belt(NamedTuple):
    """A belt, chain or cable round two pulleys, each fixed to its link at its centre.

    A third link, the carrier, holds both centres. Against it the pulleys turn in the inverse ratio of their
    radii, and in the same way unless the belt is crossed.

    Attributes
    ----------
    links : tuple of str
        The links of the two pulleys.
    centres : tuple of str
        The point at the centre of each pulley.
    radii : tuple of float or None
        The pitch radius of each pulley, in the mechanism's unit of length.
    teeth : tuple of int or None
        The number of teeth on each pulley, in place of `radii`.
    crossed : bool
        Whether the belt crosses itself between the pulleys.
    pitch : float or None
        The length of belt from one tooth to the next. Without it, `teeth` give the ratio but no size.

    Examples
    --------
    >>> Belt(("motor", "forearm"), ("O", "E"), teeth=(20, 40), pitch=2).is_sized
    True
    """

    links: tuple[str, str]
    centres: tuple[str, str]
    radii: Point | None = None
    teeth: tuple[int, int] | None = None
    crossed: bool = False
    pitch: float | None = None

    @property
    def is_sized(self) -> bool:
        """Whether the pulleys' sizes are known, and not only their ratio."""
        return self.radii is not None or self.pitch is not None

    def carrier(self, sketch: Mechanism) -> str:
        """The link that holds both centres."""
        return wheels.carrier_of(self.links, self.centres, sketch)

    def pitch_radii(self, sketch: Mechanism) -> Point:
        """The pulleys' radii. Unless the belt `is_sized`, they add up to half the centre distance."""
        if self.teeth is None:
            assert self.radii is not None
            return self.radii
        nominal = _NOMINAL_SHARE * wheels.centre_distance(self.centres, sketch) / sum(self.teeth)
        for_each_tooth = nominal if self.pitch is None else self.pitch / math.tau
        return self.teeth[0] * for_each_tooth, self.teeth[1] * for_each_tooth

    @property
    def places(self) -> tuple[Point, ...]:
        return ()

    def joined(self, sketch: Mechanism) -> tuple[str, ...]:
        return (*self.links, self.carrier(sketch))

    def checked(self, key: str, sketch: Mechanism) -> Belt:
        links, centres = wheels.checked_wheels(key, self.links, self.centres, sketch)
        if (self.radii is None) == (self.teeth is None):
            raise InputError("give the pulleys' `radii` or their `teeth`, and not both.", key=key)
        belt = Belt(links, centres, crossed=yes_or_no(f"{key}.crossed", self.crossed))
        if self.teeth is not None:
            pitch = None if self.pitch is None else positive_number(f"{key}.pitch", self.pitch)
            belt = belt._replace(teeth=wheels.tooth_counts(f"{key}.teeth", self.teeth), pitch=pitch)
        elif self.pitch is not None:
            raise InputError("a pitch goes with `teeth`, and not with `radii`.", key=f"{key}.pitch")
        else:
            first, second = two_numbers(f"{key}.radii", self.radii, "one for each pulley")
            belt = belt._replace(
                radii=(positive_number(f"{key}.radii", first), positive_number(f"{key}.radii", second))
            )
        (first, second), distance = belt.pitch_radii(sketch), wheels.centre_distance(centres, sketch)
        if not sketch.lengths and distance < (first + second if belt.crossed else abs(first - second)):
            raise InputError(
                f"no {'crossed ' * belt.crossed}belt goes round pulleys of radii {first:.6g} and "
                f"{second:.6g} that are {distance:.6g} apart. Make them smaller, or move them apart.",
                key=key,
            )
        return belt

    def rows(self, name: str, sketch: Mechanism) -> list[Row]:
        radii = self.pitch_radii(sketch)
        row = wheels.ratio_row(name, "belt", self.joined(sketch), radii, same_way=not self.crossed)
        # Only the tight side pulls, along a common tangent.
        sine = row.levers[2] / wheels.centre_distance(self.centres, sketch)
        return [wheels.bearing(row, self.centres, sketch, -math.sqrt(max(1 - sine**2, 0)))]

    def moved(self, move: Displacement) -> Belt:
        return self
