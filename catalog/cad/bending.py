"""Bending a plate round the pins that would strike it.

Seen from the plate, each pin sweeps a band. The bent plate is a tree of bars along the shortest ways between
its holes that keep off those bands.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from catalog.cad.plates import Part, Piece, Pin, hull_of, xy
from catalog.cad.travel import Places, Travel

# How far a bar may stray from the straight plate, as a part of its length. A longer way round is too weak.
_DETOUR = 0.5
# The bands are this much wider than they must be, to allow for their corners and for the way between poses.
_ALLOWANCE = 1.08
_MOST_ANCHORS = 12


class Bender:
    """Bends plates round pins that need `room` from their centres to a plate's edge."""

    def __init__(self, travel: Travel, parts: Mapping[str, Part], room: float) -> None:
        self._travel, self._parts, self._room = travel, parts, room
        self._bands: dict[tuple[Pin, str], BaseGeometry] = {}

    def can_avoid(self, name: str, pins: Sequence[Pin]) -> bool:
        return self._free(name, pins) is not None

    def bent(self, name: str, pins: Sequence[Pin]) -> Part:
        """The part, clear of pins that it `can_avoid`."""
        part, free = self._parts[name], self._free(name, pins)
        assert free is not None
        bars = _tree(part, free)
        profile = shapely.MultiLineString([xy(bar) for bar in bars]).buffer(part.radius)
        return replace(part, profile=profile, cover=tuple(Piece(bar, part.radius) for bar in bars))

    def _free(self, name: str, pins: Sequence[Pin]) -> BaseGeometry | None:
        """Where the middle of a bar may be, if that holds all the part's holes and slots in one piece."""
        part = self._parts[name]
        if part.cover or part.windows or not 1 < len(part.anchors) <= _MOST_ANCHORS:
            return None
        if any(self._plainly_strikes(pin, part) for pin in pins):
            return None
        length = max(abs(a - b) for a in part.core for b in part.core)
        free: BaseGeometry = hull_of(part.core).buffer(_DETOUR * length, quad_segs=2)
        for pin in pins:
            free = free.difference(self._band(pin, name))
        held = shapely.GeometryCollection(
            [hull_of([hole.at]) for hole in part.holes] + [hull_of((s.start, s.end)) for s in part.slots]
        )
        return next((each for each in shapely.get_parts(free) if each.contains(held)), None)

    def _plainly_strikes(self, pin: Pin, part: Part) -> bool:
        """Whether a pin comes too near a hole, or goes round one and not another. This spares most bands."""
        rays = self._path(pin, part)[:, None] - part.anchors
        if abs(rays).min() < part.radius + self._room:
            return True
        closed = abs(rays[-1, 0] - rays[0, 0]) < part.radius
        return bool(closed and np.ptp(np.angle(rays[1:] / rays[:-1]).sum(axis=0)) > 1.5 * np.pi)

    def _path(self, pin: Pin, part: Part) -> Places:
        return self._travel.seen(self._parts[pin.links[0]].link, [pin.at], part.link).ravel()

    def _band(self, pin: Pin, name: str) -> BaseGeometry:
        if (pin, name) not in self._bands:
            part = self._parts[name]
            path, reach = self._path(pin, part), _ALLOWANCE * (part.radius + self._room)
            line = shapely.LineString(xy([path[0], *path])).simplify(reach / 50, preserve_topology=False)
            self._bands[pin, name] = line.buffer(reach, quad_segs=6).simplify(reach / 50)
        return self._bands[pin, name]


def _tree(part: Part, free: BaseGeometry) -> list[tuple[complex, complex]]:
    """Bars that join the anchors, each next one by the shortest way from those that are joined (Prim)."""
    anchors = list(dict.fromkeys(part.anchors))
    places = np.concatenate([anchors, np.unique(shapely.get_coordinates(free) @ [1, 1j])])
    first, second = np.triu_indices(len(places), 1)
    # A way along the edge is on it only to within rounding.
    shapely.prepare(within := free.buffer(1e-6 * part.radius, join_style="mitre"))
    seen = shapely.covers(within, shapely.linestrings(xy(np.column_stack([places[first], places[second]]))))
    first, second = first[seen], second[seen]
    lengths = np.full((len(places), len(places)), np.inf)
    # A small toll on each bar keeps the bends few.
    lengths[first, second] = lengths[second, first] = abs(places[first] - places[second]) + part.radius / 20
    bars, joined = [(slot.start, slot.end) for slot in part.slots], [0]
    while waiting := [number for number in range(len(anchors)) if number not in joined]:
        far, before = np.full(len(places), np.inf), np.zeros(len(places), dtype=int)
        far[joined] = 0
        while (nearer := (ways := far[:, None] + lengths).min(axis=0) < far).any():
            far[nearer], before[nearer] = ways.min(axis=0)[nearer], ways.argmin(axis=0)[nearer]
        way = [min(waiting, key=far.__getitem__)]
        while far[way[-1]]:
            way.append(int(before[way[-1]]))
        joined += way
        bars += pairwise(places[way].tolist())
    return bars
