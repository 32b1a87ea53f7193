"""A wheel, rack, belt, cam or roller, as an outline that is fixed in a link."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
import shapely

from catalog.cad.plates import Piece, corners_of, places_of, xy
from catalog.cad.travel import Places

_SIDES = 120


@dataclass(eq=False)
class Element:
    """Places are in the sketch, and all of `outline` is within the convex pieces of `cover`."""

    kind: Literal["gear", "ring", "rack", "pulley", "belt", "cam", "groove", "slot", "roller"]
    key: str
    """Of the first coupling that has it, such as "gears.mesh"."""
    link: str
    outline: shapely.Polygon
    cover: tuple[Piece, ...]
    solid: shapely.Polygon
    """The part of it in which a hole may be."""
    line: Places
    """Its pitch circle or line, the run of a belt, or the way that a follower's centre goes."""
    centre: complex | None = None
    facts: Mapping[str, float] = field(default_factory=dict)
    marks: list[complex] = field(default_factory=list)
    """Beside each mesh, as in the sketch: the wheels are in phase if they are put together so."""
    point: str | None = None
    """The point whose pin runs in it, if it is a track with no roller, or that it turns on, if a roller."""
    is_disc: bool = False


class Elements(NamedTuple):
    """`mates` work on each other, and so lie in one layer. `faults` are why some cannot be cut, by key."""

    each: list[Element]
    mates: list[tuple[Element, Element]]
    notices: list[str]
    faults: dict[str, str]


def circle(centre: complex, radius: float) -> Places:
    """It ends where it starts."""
    return np.asarray(centre + radius * np.exp(2j * np.pi * np.arange(_SIDES + 1) / _SIDES))


def polygon(edge: Places, *openings: Places) -> shapely.Polygon:
    return shapely.Polygon(xy(edge), [xy(each) for each in openings])


def disc(
    kind: Literal["gear", "pulley", "roller"], key: str, link: str, centre: complex, radius: float
) -> Element:
    edge = circle(centre, radius)
    cover = (Piece((centre,), radius),)
    facts = {"diameter": 2 * radius}
    return Element(kind, key, link, polygon(edge), cover, polygon(edge), edge, centre, facts, is_disc=True)


def convex_cover(shape: shapely.Polygon) -> tuple[Piece, ...]:
    """One piece with few corners."""
    slack = shape.convex_hull.length / 1000
    return (Piece(corners_of(places_of(shape.convex_hull.simplify(slack)).tolist(), slack), slack),)


def band_cover(middle: Places, half_width: float) -> tuple[Piece, ...]:
    """A few bars that hold a band, and leave what it encloses free."""
    slack = half_width / 4
    corners = places_of(shapely.LineString(xy(middle)).simplify(slack)).tolist()
    return tuple(Piece(ends, half_width + slack) for ends in pairwise(corners))


def largest(shape: shapely.Geometry) -> shapely.Polygon:
    """Of the polygons that an offset or a cut has left."""
    return max(shapely.get_parts(shape), key=lambda each: each.area, default=shapely.Polygon())
