"""A target in the search's own units: about its centre, with its size and its greatest load as 1."""

import math
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog.synthesis.curve_error import subdivided
from catalog.synthesis.regions import Box, Region, convex_parts, places_of
from catalog.synthesis.target import Array, Target

Vectors: TypeAlias = NDArray[np.complex128]
Corners: TypeAlias = tuple[complex, complex]

EVERYWHERE = complex(-math.inf, -math.inf), complex(math.inf, math.inf)


class Duty:
    def __init__(self, target: Target, stations: Iterable[float] | None = None) -> None:
        """With `stations`, only the rows there, at the scale of the whole. 1.5 is midway from row 1 to 2."""
        self.target, self.size, rules = target, target.size, target.rules
        self.stations = sorted(set(range(len(target.rows)) if stations is None else stations))
        self.asked = np.isin(self.stations, range(len(target.rows)))
        """Which rows are the target's own."""
        self.centre = complex(places_of(target.rows).mean())
        self.places = self.scaled(self._at_stations(places_of(_route(target))))
        self.angles = np.unwrap(np.radians(target.rows[:, 2])) if target.kind == "poses" else None
        """At the target's own rows."""
        self.headings = None if self.angles is None else np.exp(1j * self._at_stations(self.angles))
        self.loaded = target.loads is not None
        loads = places_of(np.array(target.loads)) if self.loaded else np.zeros(1, dtype=complex)
        self.force = float(np.abs(loads).max()) or 1.0
        self.loads = self._at_stations(loads / self.force)
        self.tolerance = None if target.good_enough is None else target.good_enough / self.size
        self.scatter = target.scatter / self.size
        self.longest, self.shortest = rules.longest / self.size, rules.shortest / self.size
        self.box = self._corners(rules.box, self.centre)
        self.pivots = overlap(self.box, self._corners(rules.pivots, self.centre))
        self.effector_pins = self._corners(rules.effector_pins, 0)
        self.polygons = [0j]
        """As `polygons.py` lays them out. Each region and convex part is known by where it begins."""
        self.regions = {
            key: self._stored(corners, 0 if key == "effector_pins" else self.centre)
            for key, corners in rules.polygons.items()
        }
        parts = (part for each in rules.obstacles for part in convex_parts(each))
        self.obstacles = [self._stored(part, self.centre) for part in parts]
        outline = target.outline
        self.outline = [self._stored(part, 0) for part in (convex_parts(outline) if outline else ())]

    @property
    def strides(self) -> Array:
        """From each row to the next. A radian of the end-effector's turn counts as half the size."""
        turns = 0 if self.angles is None else np.diff(self._at_stations(self.angles).real) / 2
        return np.asarray(np.hypot(np.abs(np.diff(self.places)), turns))

    def scaled(self, places: ArrayLike) -> Vectors:
        return np.asarray(np.subtract(places, self.centre) / self.size)

    def _at_stations(self, values: ArrayLike) -> Vectors:
        return np.asarray(np.interp(self.stations, np.arange(np.size(values)), values))  # type: ignore[arg-type]

    def _stored(self, corners: Region, centre: complex) -> int:
        start = len(self.polygons)
        self.polygons += [len(corners), *((complex(*corner) - centre) / self.size for corner in corners)]
        return start

    def _corners(self, box: Box | None, centre: complex) -> Corners:
        if box is None:
            return EVERYWHERE
        return (complex(*box[0]) - centre) / self.size, (complex(*box[1]) - centre) / self.size


def overlap(first: Corners, second: Corners) -> Corners:
    return (
        complex(max(first[0].real, second[0].real), max(first[0].imag, second[0].imag)),
        complex(min(first[1].real, second[1].real), min(first[1].imag, second[1].imag)),
    )


def clipped(places: Vectors, box: Corners) -> Vectors:
    inside: Vectors = places.real.clip(box[0].real, box[1].real) + 1j * places.imag.clip(
        box[0].imag, box[1].imag
    )
    return inside


def is_guided(target: Target) -> bool:
    """Whether the point's way between the rows is asked for too."""
    return target.straight or target.kind == "area"


def stations_for(target: Target, keys: int, between: int) -> list[float]:
    """Up to so many key rows. If the target is guided, about so many more are spread `between` them."""
    route = Duty(target, range(len(_route(target))))
    rows = _key_rows(route, keys)
    if not is_guided(target):
        return [*rows]
    lengths = np.diff(np.r_[0, route.strides.cumsum()][rows])
    # A leg has one part or an even number, so that finer stations hold the coarser ones.
    parts = np.maximum(2 * np.round(lengths / lengths.sum() * (len(lengths) + between) / 2), 1).astype(int)
    return [*subdivided(np.array(rows, dtype=float), parts).round(9).tolist()]


def _route(target: Target) -> Array:
    """The target's rows. An area's edge is closed, and then left for its middle if that is in sight."""
    if target.kind != "area":
        return target.rows
    from shapely import LineString, Polygon

    area, first = Polygon(target.rows), target.rows[0]
    middle = area.representative_point().coords[0]
    return np.vstack([target.rows, first, *[middle] * area.covers(LineString([first, middle]))])


def _key_rows(whole: Duty, most: int) -> list[int]:
    """The rows that say most about a long target. Each is the farthest from the way through those before."""
    if len(whole.stations) <= most:
        return list(range(len(whole.stations)))
    headings = whole.places * 0 if whole.headings is None else whole.headings
    columns, keys = (whole.places, headings / 4, whole.loads / 4), [0, len(whole.stations) - 1]
    while len(keys) < most:
        strays = sum(np.abs(column - np.interp(whole.stations, keys, column[keys])) for column in columns)
        # A straight stretch of the target is curved in the inputs, so it needs rows too.
        apart = np.abs(whole.places[:, None] - whole.places[keys]).min(axis=1)
        need = strays + apart / 4
        need[keys] = -1
        keys = sorted([*keys, int(need.argmax())])
    return keys
