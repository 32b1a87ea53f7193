"""Each link as a flat part: a rounded plate with a hole for each pin and a slot for each guide.

A slider becomes a slot in one link, and two guide pins in the other that run in it. Places are complex
numbers in the pose of the sketch.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, count, pairwise
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from catalog.cad.sizes import Sizes
from catalog.cad.travel import Travel
from catalog.errors import InputError
from catalog.mechanisms.equations import direction_of
from catalog.mechanisms.mechanism import Mechanism, Slider

# Along a slider's line, in widths: close together, then astride a hole, then to one side of it.
_SEATS = ((-0.5, 0.5), (-1, 1), (1, 2), (-2, -1), (2, 3), (-3, -2))


class Hole(NamedTuple):
    """A traced point has a smaller hole, for a pen. Its diameter is 0 where there is no room for one."""

    name: str
    at: complex
    diameter: float
    kind: Literal["pin", "guide pin", "traced point", "mounting"]


class Slot(NamedTuple):
    """`start` and `end` are the centres of its round ends."""

    name: str
    start: complex
    end: complex
    width: float


class Pin(NamedTuple):
    """It is fixed at `at` in the first of its links. A guide pin runs in a slot of the second."""

    name: str
    at: complex
    links: tuple[str, ...]
    slides: bool = False


@dataclass(frozen=True)
class Part:
    """All that is within `radius` of the convex hull of its holes and slots."""

    link: str
    radius: float
    holes: tuple[Hole, ...] = ()
    slots: tuple[Slot, ...] = ()

    @cached_property
    def core(self) -> tuple[complex, ...]:
        """The corners of that hull, anticlockwise. A bar has two, and a disc one."""
        ends = [end for slot in self.slots for end in (slot.start, slot.end)]
        hull = hull_of([*(hole.at for hole in self.holes), *ends])
        if not isinstance(hull, shapely.Polygon):
            return tuple(complex(*at) for at in hull.coords)
        corners = [complex(*at) for at in shapely.orient_polygons(hull).exterior.coords[:-1]]
        # A point on a bar is off it by a rounding error.
        while len(corners) > 2 and (flat := _flat_corner(corners, 1e-7 * self.radius)) is not None:
            del corners[flat]
        return tuple(corners)

    @property
    def bounds(self) -> tuple[complex, complex]:
        """The lower left and upper right corners of the box round it."""
        xs, ys = [at.real for at in self.core], [at.imag for at in self.core]
        margin = self.radius * (1 + 1j)
        return complex(min(xs), min(ys)) - margin, complex(max(xs), max(ys)) + margin

    def moved(self, turn: complex, shift: complex) -> "Part":
        holes = tuple(hole._replace(at=turn * hole.at + shift) for hole in self.holes)
        slots = tuple(s._replace(start=turn * s.start + shift, end=turn * s.end + shift) for s in self.slots)
        return replace(self, holes=holes, slots=slots)

    def cuts(self) -> list[tuple[tuple[complex, ...], float]]:
        """Each hole and slot as a core and a radius."""
        holes = [((hole.at,), hole.diameter / 2) for hole in self.holes if hole.diameter]
        return [*holes, *(((slot.start, slot.end), slot.width / 2) for slot in self.slots)]

    def room(self, *core: complex) -> float:
        """The distance from a point or a line to the nearest hole or slot."""
        shape = hull_of(core)
        return min((shape.distance(hull_of(cut)) - radius for cut, radius in self.cuts()), default=np.inf)


def hull_of(places: Sequence[complex]) -> BaseGeometry:
    return shapely.multipoints([(at.real, at.imag) for at in places]).convex_hull


def rounded(core: Sequence[complex], radius: float) -> list[tuple[complex, float]]:
    """The outline round a core, anticlockwise: each corner, and the angle of the arc that leaves it."""
    if len(core) == 1:
        return [(core[0] + radius, np.pi), (core[0] - radius, np.pi)]
    normals = [-1j * (b - a) / abs(b - a) for a, b in pairwise([core[-1], *core, core[0]])]
    line = []
    for corner, (before, after) in zip(core, pairwise(normals), strict=True):
        line += [
            (corner + radius * before, abs(float(np.angle(after / before)))),
            (corner + radius * after, 0.0),
        ]
    return line


def shape_parts(travel: Travel, sizes: Sizes) -> tuple[dict[str, Part], list[Pin]]:
    """A part for each link, with slots long enough for the travel, and the pins that join them."""
    mechanism = travel.mechanism
    pins = _pins(mechanism)
    parts = {
        link: Part(
            link,
            sizes.width / 2,
            tuple(Hole(p.name, p.at, sizes.hole, "pin") for p in pins if link in p.links),
        )
        for link in mechanism.links
    }
    for link, part in parts.items():
        _check_holes(part)
        parts[link] = _with_traced_points(part, mechanism, sizes)
    for name, slider in mechanism.sliders.items():
        guide, runner, slot, places = _guide(travel, sizes, parts, name, slider)
        added = [Pin(f"{name} {number}", at, (runner, guide), True) for number, at in enumerate(places, 1)]
        holes = (Hole(pin.name, pin.at, sizes.hole, "guide pin") for pin in added)
        parts[runner] = replace(parts[runner], holes=(*parts[runner].holes, *holes))
        parts[guide] = replace(parts[guide], slots=(*parts[guide].slots, slot))
        pins += added
    for name, contact in mechanism.contacts.items():
        for link in (link for link in contact.links if not parts[link].holes):
            parts[link] = replace(parts[link], holes=(Hole(name, complex(*contact.at), 0, "traced point"),))
    parts[mechanism.frame] = _with_foot(parts[mechanism.frame], sizes)
    return parts, pins


def _pins(mechanism: Mechanism) -> list[Pin]:
    """Pivots of the frame that share an axis share a pin."""
    pins: list[Pin] = []
    for name, links in mechanism.pins.items():
        at = complex(*mechanism.points[name])
        for place, pin in enumerate(pins if mechanism.frame in links else ()):
            if mechanism.frame in pin.links and abs(pin.at - at) <= 1e-9 * mechanism.size:
                pins[place] = Pin(f"{pin.name}, {name}", pin.at, tuple(dict.fromkeys(pin.links + links)))
                break
        else:
            pins.append(Pin(name, at, links))
    return pins


def _check_holes(part: Part) -> None:
    for first, second in combinations(part.holes, 2):
        if (distance := abs(first.at - second.at)) <= first.diameter:
            raise InputError(
                f"must be less than {distance:.6g}, or the holes for {first.name} and {second.name} "
                f"in link {part.link} run together.",
                option="hole",
            )


def _with_traced_points(part: Part, mechanism: Mechanism, sizes: Sizes) -> Part:
    for point in mechanism.links[part.link]:
        if point not in mechanism.pins:
            at = complex(*mechanism.points[point])
            diameter = sizes.hole / 2 if part.room(at) > sizes.hole / 2 else 0
            part = replace(part, holes=(*part.holes, Hole(point, at, diameter, "traced point")))
    return part


def _guide(
    travel: Travel, sizes: Sizes, parts: Mapping[str, Part], name: str, slider: Slider
) -> tuple[str, str, Slot, tuple[complex, complex]]:
    """The link with the slot, the link that runs in it, the slot, and the places of the guide pins."""
    mechanism = travel.mechanism
    guide, runner = sorted(
        slider.links, key=lambda link: (link != mechanism.frame, -len(mechanism.links[link]))
    )
    at, along = complex(*slider.at), direction_of(slider.angle)
    slides = ((travel.seen(runner, [at], guide) - at) / along).real
    least, most = float(slides.min()), float(slides.max())
    if len(mechanism.links[runner]) == 1:
        own = complex(*mechanism.points[mechanism.links[runner][0]])
        # A block sits on its pin. In a cylinder, the slot is midway between the two pins at their nearest.
        at += along * ((own - at) / along).real
        if guide != mechanism.frame and len(mechanism.links[guide]) == 1:
            base = ((complex(*mechanism.points[mechanism.links[guide][0]]) - at) / along).real
            at += along * _cylinder_offset(base, least, most, sizes.width)
    wall, overrun = (sizes.width - sizes.slot) / 2, sizes.hole / 4
    for places in _seats(at, sizes.width * along):
        start, end = places[0] + (least - overrun) * along, places[1] + (most + overrun) * along
        if (
            parts[guide].room(start, end) >= sizes.slot / 2 + wall
            and min(map(parts[runner].room, places)) >= sizes.hole / 2 + wall
        ):
            return guide, runner, Slot(name, start, end, sizes.slot), places
    raise AssertionError("The seats never run out.")


def _cylinder_offset(base: float, least: float, most: float, width: float) -> float:
    """From the piston's pin to the middle of its guide pins, where the barrel's pin is at `base`."""
    side = 1 if base > 0 else -1
    shortest = min(side * (base - least), side * (base - most))
    return side * max(min((shortest + most - least) / 2, shortest - 1.6 * width), 0)


def _seats(at: complex, pitch: complex) -> Iterator[tuple[complex, complex]]:
    """Places for the two guide pins, best first. A slider moves alike on any parallel line."""
    for across in count():
        for side in (-1, 1) if across else (0,):
            line = at + 1j * side * across * pitch
            for first, second in _SEATS:
                yield line + first * pitch, line + second * pitch


def _with_foot(frame: Part, sizes: Sizes) -> Part:
    """A frame with one pivot gets two more holes, to screw it down by."""
    if len(frame.core) > 1:
        return frame
    feet = (frame.core[0] + sizes.width * complex(side, -2) for side in (-1.5, 1.5))
    holes = (Hole(f"mount {number}", at, sizes.hole, "mounting") for number, at in enumerate(feet, 1))
    return replace(frame, holes=(*frame.holes, *holes))


def _flat_corner(corners: list[complex], tolerance: float) -> int | None:
    for place, corner in enumerate(corners):
        before, after = corners[place - 1], corners[(place + 1) % len(corners)]
        if hull_of([before, after]).distance(hull_of([corner])) < tolerance:
            return place
    return None
