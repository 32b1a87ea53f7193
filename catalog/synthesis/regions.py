"""Regions of the plane. Two opposite corners are a box, and three or more a polygon, convex or not."""

from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from catalog._arguments import plain
from catalog.errors import InputError
from catalog.mechanisms.mechanism import Point
from catalog.synthesis.values import brief, number

Array: TypeAlias = NDArray[np.float64]
Places: TypeAlias = NDArray[np.complex128]
Box: TypeAlias = tuple[Point, Point]
Region: TypeAlias = tuple[Point, ...]

_FEW_CORNERS, MOST_CORNERS = 32, 500


def checked_region(key: str, given: Any, place: str = "", *, solid: bool = False) -> Region:
    """A box by its least and greatest corner, or a polygon with no corner twice. A `solid` has an area."""
    rows = plain(given)
    pairs = isinstance(rows, tuple) and all(isinstance(at, tuple) and len(at) == 2 for at in rows)
    if not pairs or len(rows) < 2:
        raise InputError(
            f"{place}give two corners, [[x0, y0], [x1, y1]], or those of a polygon, not {brief(given)}.",
            key=key,
        )
    points = tuple((number(key, x, place), number(key, y, place)) for x, y in rows)
    if len(points) == 2:
        (left, bottom), (right, top) = box = bounds(points)
        if solid and (left == right or bottom == top):
            raise InputError(f"{place}this box has no area.", key=key)
        return box
    points = tuple(at for n, at in enumerate(points, 1) if at != points[n % len(points)])
    if len(points) > MOST_CORNERS:
        raise InputError(
            f"{place}it has {len(points):,} corners, and the limit is {MOST_CORNERS}. Simplify it.", key=key
        )
    from shapely import MultiPoint, Polygon

    if not MultiPoint(points).convex_hull.area:
        raise InputError(f"{place}its corners lie on one line, so it has no area.", key=key)
    if not Polygon(points).is_valid:
        raise InputError(f"{place}its sides cross. Give the corners in their order round it.", key=key)
    return points


def simplified(polygon: Array) -> Array:
    """A drawn polygon without the many corners of its arcs that change it by less than a part in 10,000."""
    if len(polygon) <= _FEW_CORNERS:
        return polygon
    from shapely import LinearRing

    return np.array(LinearRing(polygon).simplify(1e-4 * np.ptp(polygon, axis=0).max()).coords)[:-1]


def bounds(region: Region) -> Box:
    xs, ys = zip(*region, strict=True)
    return (min(xs), min(ys)), (max(xs), max(ys))


def corners(region: Region) -> Region:
    """All its corners, anticlockwise.

    >>> corners(((0, 0), (2, 1)))
    ((0, 0), (2, 0), (2, 1), (0, 1))
    """
    if len(region) == 2:
        (left, bottom), (right, top) = region
        return (left, bottom), (right, bottom), (right, top), (left, top)
    places = places_of(np.subtract(region, region[0]))
    return region if (places.conj() * np.roll(places, -1)).imag.sum() > 0 else region[::-1]


def places_of(rows: Array) -> Places:
    return rows[..., 0] + 1j * rows[..., 1]


def rows_of(places: Places) -> Array:
    return np.stack([places.real, places.imag], axis=-1)


def outside(region: Region, places: Array) -> Array:
    """How far each place, x and y on the last axis, is beyond the region. Within it this is below zero."""
    if len(region) == 2:
        beyond: Array = np.maximum(np.subtract(region[0], places), places - region[1]).max(axis=-1)
        return beyond
    from shapely import Polygon, contains_xy

    distances = np.abs(_on_border(region, places) - places_of(places))
    return np.where(contains_xy(Polygon(region), places[..., 0], places[..., 1]), -distances, distances)


def gap(first: Region, second: Region) -> float:
    """The least distance between two regions."""
    from shapely import MultiPoint, Polygon

    one, other = (
        MultiPoint(corners(each)).convex_hull if len(each) == 2 else Polygon(each) for each in (first, second)
    )
    return float(one.distance(other))


@lru_cache(maxsize=256)
def convex_parts(region: Region) -> tuple[Region, ...]:
    """A few convex polygons, each anticlockwise, that make up the region (Hertel and Mehlhorn).

    >>> len(convex_parts(((0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2))))
    2
    """
    if _is_convex(whole := corners(region)):
        return (whole,)
    from shapely import Polygon, constrained_delaunay_triangles, get_parts

    triangles = get_parts(constrained_delaunay_triangles(Polygon(whole)))
    parts = [corners(tuple(each.exterior.coords)[:3]) for each in triangles]
    owners = {side: part for part in parts for side in _sides(part)}
    for start, end in sorted(owners, key=lambda side: -abs(complex(*side[0]) - complex(*side[1]))):
        if (end, start) in owners:
            joined = (*_from(owners[start, end], end)[:-1], *_from(owners[end, start], start)[:-1])
            if _is_convex(joined):
                del owners[start, end], owners[end, start]
                owners |= dict.fromkeys(_sides(joined), joined)
    return tuple(dict.fromkeys(owners.values()))


def hull(points: Array) -> list[int]:
    """Which of the points are the corners of their convex hull, in order. It may be a line or one point."""
    if len(points) <= 3:
        return list(range(len(points)))
    from shapely import MultiPoint, get_coordinates

    found = get_coordinates(MultiPoint(points).convex_hull)
    return list(dict.fromkeys(int(np.hypot(*(points - at).T).argmin()) for at in found))


def overlap(body: Places, obstacle: Region) -> Array:
    """How deep a convex body is in an obstacle, and below zero when it is clear.

    `body` has a row for each corner and a column for each pose. Two convex shapes are apart just when a side
    of one has all of the other beyond it, and their depth is the least shift that brings this about.
    """
    sides = np.roll(body, -1, axis=0) - body
    lengths = np.abs(sides)
    own = np.divide(1j * sides, lengths, out=np.ones_like(sides), where=lengths > 0).conj()
    mine = (own[:, None] * body).real
    least, most, depths = mine.min(axis=1), mine.max(axis=1), []
    for part in (parts := convex_parts(obstacle)):
        places = places_of(np.array(part))
        normals = (-1j * np.sign(np.roll(places, -1) - places)).conj()
        past_its_sides = (places * normals).real[:, None] - (normals[:, None, None] * body).real.min(axis=1)
        theirs = (own[:, None] * places[:, None]).real
        past_own_sides = np.minimum(most - theirs.min(axis=1), theirs.max(axis=1) - least)
        depths.append(np.minimum(past_its_sides.min(axis=0), past_own_sides.min(axis=0)))
    if len(parts) > 1 and len(body) < 3:
        # A bar on the seam of two parts only touches each.
        depths += list(-outside(obstacle, rows_of(np.vstack([body, body.mean(axis=0)]))))
    deepest: Array = np.max(depths, axis=0)
    return deepest


def _on_border(polygon: Region, places: Array) -> Places:
    starts = places_of(np.array(polygon))
    sides, offsets = np.roll(starts, -1) - starts, places_of(places)[..., None] - starts
    along = (offsets / sides).real.clip(0, 1) * sides
    nearest = np.abs(offsets - along).argmin(axis=-1)
    return np.asarray(starts[nearest] + np.take_along_axis(along, nearest[..., None], axis=-1)[..., 0])


def _sides(polygon: Region) -> list[tuple[Point, Point]]:
    return list(zip(polygon, (*polygon[1:], polygon[0]), strict=True))


def _from(polygon: Region, first: Point) -> Region:
    at = polygon.index(first)
    return polygon[at:] + polygon[:at]


def _is_convex(polygon: Region) -> bool:
    places = places_of(np.array(polygon))
    sides = np.roll(places, -1) - places
    return bool((np.sign(np.roll(sides, -1) / sides).imag > -1e-12).all())
