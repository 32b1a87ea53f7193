"""Two gears in mesh."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from catalog.errors import InputError
from catalog.mechanisms.joints import wheels
from catalog.mechanisms.joints.rows import Displacement, Row
from catalog.mechanisms.values import Point, yes_or_no

if TYPE_CHECKING:
    from catalog.mechanisms.mechanism import Mechanism


class Gear(NamedTuple):
    """Two gears in mesh, each fixed to its link at its centre.

    A third link, the carrier, holds both centres. Against it the wheels turn in the inverse ratio of their
    teeth, and in opposite ways unless one is internal.

    Attributes
    ----------
    links : tuple of str
        The links of the two wheels.
    centres : tuple of str
        The point at the centre of each wheel.
    teeth : tuple of int
        The number of teeth on each wheel. The pitch radii follow from these and the centre distance.
    internal : bool
        Whether the wheel with more teeth is a ring, inside which the other runs.
    pressure_angle : float
        The pressure angle of the teeth, in degrees.

    Examples
    --------
    >>> from catalog import example
    >>> train = example("planetary")
    >>> train.gears["sun1"].carrier(train), train.gears["sun1"].pitch_radii(train)
    ('carrier', (24.0, 24.0))
    """

    links: tuple[str, str]
    centres: tuple[str, str]
    teeth: tuple[int, int]
    internal: bool = False
    pressure_angle: float = 20.0

    def carrier(self, sketch: Mechanism) -> str:
        """The link that holds both centres."""
        return wheels.carrier_of(self.links, self.centres, sketch)

    def pitch_radii(self, sketch: Mechanism) -> Point:
        """The radii of the two circles that roll on each other."""
        first, second = self.teeth
        span = abs(first - second) if self.internal else first + second
        distance = wheels.centre_distance(self.centres, sketch)
        return distance * first / span, distance * second / span

    def pitch_point(self, sketch: Mechanism) -> complex:
        """Where the pitch circles touch in the sketch, as x + iy. It is fixed in the carrier."""
        first, second = self.teeth
        near, far = (complex(*sketch.points[centre]) for centre in self.centres)
        return near + (far - near) * first / (first - second if self.internal else first + second)

    @property
    def places(self) -> tuple[Point, ...]:
        return ()

    def joined(self, sketch: Mechanism) -> tuple[str, ...]:
        return (*self.links, self.carrier(sketch))

    def checked(self, key: str, sketch: Mechanism) -> Gear:
        gear = Gear(
            *wheels.checked_wheels(key, self.links, self.centres, sketch),
            wheels.tooth_counts(f"{key}.teeth", self.teeth),
            yes_or_no(f"{key}.internal", self.internal),
            wheels.pressure_angle(f"{key}.pressure_angle", self.pressure_angle),
        )
        if gear.internal and gear.teeth[0] == gear.teeth[1]:
            raise InputError("a ring needs more teeth than the wheel inside it.", key=f"{key}.teeth")
        return gear

    def rows(self, name: str, sketch: Mechanism) -> list[Row]:
        radii = self.pitch_radii(sketch)
        row = wheels.ratio_row(name, "mesh", self.joined(sketch), radii, same_way=self.internal)
        separating = math.tan(math.radians(self.pressure_angle))
        return [wheels.bearing(row, self.centres, sketch, separating, inside=self.internal)]

    def moved(self, move: Displacement) -> Gear:
        return self
