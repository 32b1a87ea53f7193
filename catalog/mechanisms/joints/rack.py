"""A pinion that rolls on a rack."""

from __future__ import annotations

import cmath
import math
from typing import TYPE_CHECKING, NamedTuple

from catalog.errors import InputError
from catalog.mechanisms.joints import wheels
from catalog.mechanisms.joints.rows import Bearing, Displacement, Row
from catalog.mechanisms.joints.slider import direction_of
from catalog.mechanisms.values import Point, point_of, two_names, two_numbers

if TYPE_CHECKING:
    from catalog.mechanisms.mechanism import Mechanism

# How far along the pitch line a rounded `at` may be from the pitch point, as a part of the radius.
_ASKEW = 0.02
_COINCIDENT = 1e-9


class Rack(NamedTuple):
    """A pinion that rolls on a rack.

    A slider must join the rack to the carrier, which is the link that holds the pinion's centre.

    Attributes
    ----------
    links : tuple of str
        The pinion's link, and then the rack's.
    centre : str
        The point at the centre of the pinion.
    at : tuple of float
        The pitch point in the sketch. The pitch line runs through it, parallel to the slider.
    teeth : int or None
        The number of teeth on the pinion. Only its drawing and its parts need that.
    pressure_angle : float
        The pressure angle of the teeth, in degrees.

    Examples
    --------
    >>> Rack(("pinion", "rack"), "O", at=(0, -10)).pressure_angle
    20.0
    """

    links: tuple[str, str]
    centre: str
    at: Point
    teeth: int | None = None
    pressure_angle: float = 20.0

    def slider(self, sketch: Mechanism) -> str:
        """The name of the slider between the rack and the carrier."""
        holders = set(sketch.pins.get(self.centre, ())) - set(self.links)
        guides = (name for name, each in sketch.sliders.items() if self.links[1] in each.links)
        return next((name for name in guides if holders.intersection(sketch.sliders[name].links)), "")

    def carrier(self, sketch: Mechanism) -> str:
        """The link that holds the centre and guides the rack."""
        return next(link for link in sketch.sliders[self.slider(sketch)].links if link != self.links[1])

    def pitch_radius(self, sketch: Mechanism) -> float:
        """The distance from the centre to the pitch line."""
        return abs(self._offset(sketch).imag)

    def direction(self, sketch: Mechanism) -> complex:
        """The way that the rack goes in the sketch as the pinion turns anticlockwise, as a unit x + iy."""
        along = direction_of(sketch.sliders[self.slider(sketch)].angle)
        return along if self._offset(sketch).imag < 0 else -along

    def pitch_point(self, sketch: Mechanism) -> complex:
        """Where the pitch circle touches the pitch line, as x + iy. It is fixed in the carrier."""
        return complex(*sketch.points[self.centre]) - 1j * self.direction(sketch) * self.pitch_radius(sketch)

    @property
    def places(self) -> tuple[Point, ...]:
        return (self.at,)

    def joined(self, sketch: Mechanism) -> tuple[str, ...]:
        return self.links

    def checked(self, key: str, sketch: Mechanism) -> Rack:
        pinion, rack = links = two_names(f"{key}.links", self.links, sketch.links, "link")
        made = Rack(
            links,
            point_of(f"{key}.centre", self.centre, pinion, sketch.links),
            two_numbers(f"{key}.at", self.at),
            None if self.teeth is None else wheels.tooth_count(f"{key}.teeth", self.teeth),
            wheels.pressure_angle(f"{key}.pressure_angle", self.pressure_angle),
        )
        if not made.slider(sketch):
            raise InputError(
                f"there is no carrier. A third link must hold {made.centre}, and {rack} must slide on it. "
                "Add that slider to [sliders].",
                key=key,
            )
        offset = made._offset(sketch)
        if abs(offset) <= _COINCIDENT * max(map(abs, made.at)):
            raise InputError(f"it coincides with {made.centre}, so the pinion has no size.", key=f"{key}.at")
        if abs(offset.real) > _ASKEW * abs(offset.imag):
            raise InputError(
                f"the slider {made.slider(sketch)} does not run along the pitch line. "
                f"It must be square to the line from {made.centre} to this point.",
                key=f"{key}.at",
            )
        return made

    def rows(self, name: str, sketch: Mechanism) -> list[Row]:
        """The centre moves along the rack by as much as the rim unrolls."""
        centre, radius = complex(*sketch.points[self.centre]), self.pitch_radius(sketch)
        along = self.direction(sketch)
        bearing = Bearing(self.centre, along, 1j * along, math.tan(math.radians(self.pressure_angle)))
        return [
            Row(
                name, "roll", self.links, centre, along, True, self.centre, (radius, -radius), bearing=bearing
            )
        ]

    def moved(self, move: Displacement) -> Rack:
        arm = complex(*self.at) - complex(*move.sketch.points[self.centre])
        at = complex(*move.points[self.centre]) + arm * cmath.rect(1, move.turn(self.carrier(move.sketch)))
        return self._replace(at=(at.real, at.imag))

    def _offset(self, sketch: Mechanism) -> complex:
        """From the centre to `at`, along the slider and across it."""
        along = direction_of(sketch.sliders[self.slider(sketch)].angle)
        return (complex(*self.at) - complex(*sketch.points[self.centre])) / along
