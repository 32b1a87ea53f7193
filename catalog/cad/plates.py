"""A flat part as a value: its outline, its holes and slots, and the pins that join parts.

Places are complex numbers in the pose of the sketch.
"""

import cmath
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, pairwise
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

# A closed line: each corner, and the angle of the arc that leaves it.
Contour: TypeAlias = list[tuple[complex, float]]

# The width of a D across its flat, as a part of its diameter: 2.5 mm of 3, as on a motor's shaft.
_ACROSS_FLAT = 5 / 6


class Hole(NamedTuple):
    """A traced point has a smaller hole, for a pen. Its diameter is 0 where there is no room for one.

    A hole in which the pin must not turn is a D, and `flat` is the direction of its flat side.
    """

    name: str
    at: complex
    diameter: float
    kind: Literal["pin", "guide pin", "traced point", "mounting", "fixing"]
    flat: complex = 0


class Slot(NamedTuple):
    """`start` and `end` are the centres of its round ends."""

    name: str
    start: complex
    end: complex
    width: float


class Pin(NamedTuple):
    """It is fixed at `at` in the first of its parts. A guide pin runs in a slot of the second."""

    name: str
    at: complex
    links: tuple[str, ...]
    slides: bool = False


class Piece(NamedTuple):
    """All that is within `radius` of a convex core."""

    core: tuple[complex, ...]
    radius: float


@dataclass(frozen=True)
class Part:
    """A plate that moves with `link`: all that is within `radius` of the convex hull of its holes and slots.

    A plate of any other shape has convex pieces that `cover` it and, unless it is just one of those, a
    `profile` without the holes and slots. A link's own plate has the link's name.
    """

    link: str
    radius: float
    holes: tuple[Hole, ...] = ()
    slots: tuple[Slot, ...] = ()
    windows: tuple[shapely.Polygon, ...] = ()
    """Curved slots."""
    profile: shapely.Polygon | None = None
    cover: tuple[Piece, ...] = ()
    kind: str = "plate"
    """Or that of a coupling's element, which has `facts` such as its teeth, and `marks` to engrave."""
    facts: tuple[tuple[str, float], ...] = ()
    marks: tuple[complex, ...] = ()

    @cached_property
    def anchors(self) -> list[complex]:
        """The centres of the holes and of the slots' ends, and a few corners round each window."""
        places = [*(hole.at for hole in self.holes), *(end for s in self.slots for end in (s.start, s.end))]
        for window in self.windows:
            hull = window.convex_hull.buffer(-self.radius / 4, quad_segs=2).simplify(self.radius / 10)
            places += places_of(window.centroid if hull.is_empty else hull).tolist()
        return places

    @cached_property
    def core(self) -> tuple[complex, ...]:
        """The corners of the hull of the anchors, or of the cover's cores."""
        return corners_of([at for piece in self.cover for at in piece.core] or self.anchors, self.radius)

    @property
    def pieces(self) -> tuple[Piece, ...]:
        return self.cover or (Piece(self.core, self.radius),)

    @property
    def outline(self) -> shapely.Polygon:
        """The plate without its holes and slots, as a polygon."""
        return hull_of(self.core).buffer(self.pieces[0].radius) if self.profile is None else self.profile

    @cached_property
    def bounds(self) -> tuple[complex, complex]:
        """The lower left and upper right corners of the box round it."""
        if self.profile is not None:
            left, bottom, right, top = self.profile.bounds
            return complex(left, bottom), complex(right, top)
        xs, ys = [at.real for at in self.core], [at.imag for at in self.core]
        margin = self.pieces[0].radius * (1 + 1j)
        return complex(min(xs), min(ys)) - margin, complex(max(xs), max(ys)) + margin

    def moved(self, turn: complex, shift: complex) -> "Part":
        def move(corners: NDArray[np.float64]) -> NDArray[np.float64]:
            return xy(turn * (corners @ [1, 1j]) + shift)

        return replace(
            self,
            holes=tuple(h._replace(at=turn * h.at + shift, flat=turn * h.flat) for h in self.holes),
            slots=tuple(
                s._replace(start=turn * s.start + shift, end=turn * s.end + shift) for s in self.slots
            ),
            windows=tuple(shapely.transform(window, move) for window in self.windows),
            profile=None if self.profile is None else shapely.transform(self.profile, move),
            cover=tuple(Piece(tuple(turn * at + shift for at in core), own) for core, own in self.cover),
            marks=tuple(turn * at + shift for at in self.marks),
        )

    def drilled(self, *holes: Hole) -> "Part":
        return replace(self, holes=(*self.holes, *holes))

    def cuts(self) -> list[Piece]:
        """Each hole and straight slot."""
        holes = [Piece((hole.at,), hole.diameter / 2) for hole in self.holes if hole.diameter]
        return [*holes, *(Piece((slot.start, slot.end), slot.width / 2) for slot in self.slots)]

    def contours(self) -> tuple[list[Hole], list[Contour], Contour]:
        """What to cut: the round holes, the other openings, and the edge."""
        circles = [hole for hole in self.holes if hole.diameter and not hole.flat]
        inner = [_rounded((slot.start, slot.end), slot.width / 2) for slot in self.slots]
        inner += [_flatted(hole) for hole in self.holes if hole.flat]
        inner += [_straight(window.exterior) for window in self.windows]
        if self.profile is None:
            return circles, inner, _rounded(*self.pieces[0])
        rings = shapely.get_rings(shapely.orient_polygons(self.profile))
        edge, *openings = map(_straight, rings)
        return circles, inner + openings, edge

    def room(self, *core: complex) -> float:
        """The distance from a point or a line to the nearest hole or slot."""
        shapes, radii = self._cut_shapes
        return float(np.min(shapely.distance(hull_of(core), shapes) - radii, initial=np.inf))

    @cached_property
    def _cut_shapes(self) -> tuple[NDArray[np.object_], NDArray[np.float64]]:
        cuts = self.cuts()
        shapes = np.array([*(hull_of(cut.core) for cut in cuts), *self.windows], dtype=object)
        return shapes, np.array([cut.radius for cut in cuts] + [0] * len(self.windows))


def xy(places: ArrayLike) -> NDArray[np.float64]:
    """Places as Shapely takes them."""
    return np.stack([np.real(np.asarray(places)), np.imag(np.asarray(places))], axis=-1).astype(float)


def places_of(shape: shapely.Geometry) -> NDArray[np.complex128]:
    return np.asarray(shapely.get_coordinates(shape) @ [1, 1j])


def hull_of(places: Sequence[complex]) -> BaseGeometry:
    if len(places) == 1:
        return shapely.Point(places[0].real, places[0].imag)
    return shapely.multipoints([(at.real, at.imag) for at in places]).convex_hull


def corners_of(places: Sequence[complex], scale: float) -> tuple[complex, ...]:
    """The corners of a convex hull, anticlockwise. A bar has two, and a disc one."""
    hull = hull_of(places)
    if not isinstance(hull, shapely.Polygon):
        return tuple(complex(*at) for at in hull.coords)
    corners = [complex(*at) for at in shapely.orient_polygons(hull).exterior.coords[:-1]]
    # A point on a bar is off it by a rounding error.
    place = 0
    while len(corners) > 2 and place < len(corners):
        before, after = corners[place - 1], corners[(place + 1) % len(corners)]
        part = min(max(((corners[place] - before) / (after - before)).real, 0), 1)
        if abs(before + part * (after - before) - corners[place]) < 1e-7 * scale:
            del corners[place]
        else:
            place += 1
    return tuple(corners)


def fresh_name(wanted: str, taken: Container[str]) -> str:
    names = (f"{wanted} {number}" if number > 1 else wanted for number in count(1))
    return next(name for name in names if name not in taken)


def _straight(ring: shapely.Geometry) -> Contour:
    return [(at, 0.0) for at in places_of(ring)[:-1].tolist()]


def _flatted(hole: Hole) -> Contour:
    half = float(np.arccos(2 * _ACROSS_FLAT - 1))
    first, last = (hole.at + hole.flat * cmath.rect(hole.diameter / 2, angle) for angle in (half, -half))
    return [(first, 2 * (np.pi - half)), (last, 0.0)]


def _rounded(core: Sequence[complex], radius: float) -> Contour:
    """The outline round a core, anticlockwise."""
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
