"""What has been covered so far, and the poses that reach its border."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from catalog.kinematics.motion.covering.lines import Line, Places, Witness
from catalog.kinematics.motion.covering.sheets import Sheet
from catalog.kinematics.solver.branch import Array

# A place within this many tolerances of the region counts as covered.
_NEAR = 1.5
_SPECK = 3e-4
_SITES, _CURVE_STEPS = 32, 720
# The radians by which the border turns left at a notch, at the end of a crack, and at a tip.
_NOTCH, _CRACK, _TIP = -0.1, -2.5, 2.0


class Cover(NamedTuple):
    area: float
    reach: list[float]
    """The least and the greatest x, and then y."""
    rings: list[Array]
    doubt: str | None
    """Why the area may be short."""


class Region:
    """An area, or else a curve. `fineness` is how far a chord may miss, as a part of its diagonal."""

    def __init__(self, places: Places, witnesses: list[Witness], diagonal: float, fineness: float) -> None:
        self.shape: Any = shapely.MultiPolygon()
        self._near = self.shape
        self._rough: Any = None
        self._places, self._witnesses = places, witnesses
        self._diagonal, self._fineness = diagonal, fineness

    @property
    def tolerance(self) -> float:
        return self._fineness * self._diagonal

    @property
    def bulk(self) -> float:
        """An area that grows with a curve too."""
        return float(self._near.area)

    def add_sheet(self, sheet: Sheet) -> None:
        joined = without_slivers(shapely.union(self.shape, sheet.region), 2 * _NEAR * self.tolerance)
        self._become(joined, sheet.places, sheet.witnesses)

    def add_curve(self, line: Line) -> None:
        """Add the runs of a line that are new."""
        path = line.path(_CURVE_STEPS)
        fresh = np.convolve(~self.holds(path), np.ones(3), "same") > 0
        runs = np.split(_xy(path), np.flatnonzero(np.diff(fresh)) + 1)[int(not fresh[0]) :: 2]
        curves = [shapely.LineString(run) for run in runs if np.ptp(run, axis=0).max() > self.tolerance]
        if curves:
            witnesses = [(line, step / _CURVE_STEPS) for step in range(len(path))]
            self._become(shapely.multilinestrings([*shapely.get_parts(self.shape), *curves]), path, witnesses)

    def finish(self, is_reached: Callable[[complex], bool]) -> None:
        """Close the cracks, and each speck of a hole whose middle turns out to be reached."""
        if self.shape.area:
            holes = [
                shapely.Polygon(ring) for part in shapely.get_parts(self.shape) for ring in part.interiors
            ]
            specks = [hole for hole in holes if hole.area < _SPECK * self.shape.area]
            false = [hole for hole in specks if is_reached(complex(*hole.point_on_surface().coords[0]))]
            self.shape = shapely.union_all([self.shape, *false])
            # Sheets that meet along a line leave cracks as wide as a chord's miss.
            width = _NEAR * self.tolerance
            closed = self.shape.buffer(width, join_style="mitre").buffer(-width, join_style="mitre")
            self.shape = without_slivers(closed.intersection(self.shape.convex_hull), width)
        self.shape = self.shape.simplify(self.tolerance / 20)

    def holds(self, places: Places) -> NDArray[np.bool_]:
        return np.asarray(shapely.contains_xy(self._near, places.real, places.imag))

    def holds_along(self, path: Places) -> NDArray[np.bool_]:
        """The same for a path, whose steps must not cross a narrow hole either."""
        held, corners = self.holds(path), _xy(path)
        if held.any() and not (held.all() and self._near.contains(shapely.linestrings(corners))):
            steps = np.flatnonzero(held[:-1] & held[1:])
            chords = shapely.linestrings(np.stack([corners[steps], corners[steps + 1]], axis=1))
            crossing = steps[~shapely.covers(self._near, chords)]
            held[crossing] = held[crossing + 1] = False
        return held

    def distances(self, places: Places) -> Array:
        """From the region, or 0 within its tolerance."""
        if self.shape.is_empty:
            return np.asarray(np.abs(places - self._places.mean()) + self.tolerance)
        distances, outside = np.zeros(len(places)), ~self.holds(places)
        if outside.any():
            distances[outside] = shapely.distance(self.shape, shapely.points(_xy(places[outside])))
        return distances

    def heights(self, places: Places) -> Array:
        """Rough distances from the border, negative inside."""
        if self._rough is None:
            self._rough = self.shape.simplify(20 * self.tolerance).boundary
        distances = shapely.distance(self._rough, shapely.points(_xy(places)))
        return np.where(self.holds(places), -distances, distances)

    def corners(self) -> Places:
        return np.asarray(
            self._places if self.shape.is_empty else shapely.get_coordinates(self.shape) @ [1, 1j]
        )

    def rings(self) -> Iterator[Array]:
        return rings_of(self.shape)

    def sites(self, tried: list[complex]) -> Iterator[tuple[complex, bool]]:
        """Places all along the border and at its corners, away from those tried; and which are stubborn."""
        gap, before = self.shape.length / _SITES, np.array(tried, dtype=complex)
        for ring in rings_of(self.shape.simplify(self.tolerance)):
            corners = ring @ np.array([1, 1j])
            sides, taken = np.diff(corners), before
            is_hole = bool(self.shape.area) and not shapely.LinearRing(ring).is_ccw
            if is_hole:
                # A try on the outline nearby says nothing of a hole.
                taken = before[
                    shapely.distance(shapely.LineString(ring), shapely.points(_xy(before)))
                    < 2 * self.tolerance
                ]
            run, turns = np.cumsum([0, *np.abs(sides)]), np.angle(sides * np.roll(sides, 1).conj())
            even = np.interp(np.linspace(0, run[-1], 2 + int(run[-1] / gap), endpoint=False), run, corners)
            sharp, cracks = corners[:-1][(turns < _NOTCH) | (turns > _TIP)], corners[:-1][turns < _CRACK]
            for places, apart in ((cracks, gap / 40), (sharp, gap / 8), (even, gap / 2)):
                for place in places.tolist():
                    if not (np.abs(taken - place) < min(apart, run[-1] / 6)).any():
                        taken = np.append(taken, place)
                        yield place, place in cracks or (is_hole and place in sharp)

    def witnesses(self, place: complex, ranks: tuple[int, ...] = (0,)) -> list[Witness]:
        """Poses that come near a place: the nearest, or those of some ranks."""
        order = np.argsort(np.abs(self._places - place))
        return [self._witnesses[order[rank]] for rank in ranks if rank < len(order)]

    def _become(self, shape: Any, places: Places, witnesses: list[Witness]) -> None:
        if shape.is_empty:
            return
        left, bottom, right, top = shape.bounds
        self._diagonal = max(self._diagonal, float(np.hypot(right - left, top - bottom)))
        self.shape, self._rough = shape, None
        self._near = shape.simplify(self.tolerance / 10).buffer(_NEAR * self.tolerance, quad_segs=1)
        shapely.prepare(self._near)
        self._places = np.concatenate([self._places, places])
        self._witnesses += witnesses


def without_slivers(shape: Any, width: float) -> Any:
    """With no hole narrower than twice a width, and no speck or stray line left by rounding."""
    parts = []
    for part in shapely.get_parts(shapely.get_parts(shape)):
        if part.area > (width / 10) ** 2:
            holes = [ring for ring in part.interiors if not shapely.Polygon(ring).buffer(-width).is_empty]
            parts.append(shapely.Polygon(part.exterior, holes))
    return parts[0] if len(parts) == 1 else shapely.union_all(parts)


def rings_of(shape: Any) -> Iterator[Array]:
    if shape.area:
        # An island comes after the hole that it lies in.
        for part in sorted(shapely.get_parts(shape), key=lambda part: -shapely.Polygon(part.exterior).area):
            yield from map(shapely.get_coordinates, shapely.get_rings(shapely.geometry.polygon.orient(part)))
    else:
        for part in shapely.get_parts(shape):
            corners = shapely.get_coordinates(part)
            yield np.concatenate([corners, corners[-2::-1]])


def _xy(places: Places) -> Array:
    return np.column_stack([places.real, places.imag])
