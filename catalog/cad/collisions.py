"""Which parts pass over each other, and which pins pass over a part, at any time in a travel.

A distance changes no faster than the parts move. So if it is a at one pose and b at the next, and they move
by at most s on the way, it stays above (a + b - s) / 2. Steps where that is not enough are halved, and a pair
that is still in doubt at the end counts as colliding.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple, TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

from catalog.cad.plates import Part, Piece, Pin, hull_of, xy
from catalog.cad.travel import MAX_POSES, Array, Places, Travel

_HALVINGS = 14
_GLANCE = 8

_Key = TypeVar("_Key", bound=Hashable)


class Crossing(NamedTuple):
    """A pin that would strike a part which lay between its ends."""

    pin: Pin
    link: str


class _Body:
    """Convex pieces that move with a link."""

    def __init__(self, travel: Travel, link: str, pieces: Sequence[Piece]) -> None:
        self.link, self.pieces = link, pieces
        self.radius = min(piece.radius for piece in pieces)
        self.corners = np.array([at for piece in pieces for at in piece.core])
        paths = travel.seen(link, self.corners, travel.mechanism.frame)
        margin = max(piece.radius for piece in pieces) + travel.strides(paths).max(initial=0)
        self.box = np.array([paths.real.min(), paths.imag.min(), paths.real.max(), paths.imag.max()])
        """Round all that it sweeps."""
        self.box += margin * np.array([-1, -1, 1, 1])

    @cached_property
    def core(self) -> shapely.Geometry:
        """The body is all that is within `radius` of this."""
        if len(self.pieces) == 1:
            return hull_of(self.pieces[0].core)
        # A buffer's corners are on its arcs, so it is made a little larger to hold them.
        grown = [(hull_of(core), 1.002 * (radius - self.radius)) for core, radius in self.pieces]
        return shapely.GeometryCollection([hull.buffer(more) if more else hull for hull, more in grown])


class _Sweeps:
    """Bodies in one travel, and which pairs of them were found to collide."""

    def __init__(self, travel: Travel, clearance: float) -> None:
        self.travel, self.clearance = travel, clearance
        self._bodies: dict[tuple[str, tuple[Piece, ...]], _Body] = {}
        self._collide: dict[tuple[_Body, _Body], bool] = {}

    def body(self, link: str, *pieces: Piece) -> _Body:
        if (link, pieces) not in self._bodies:
            self._bodies[link, pieces] = _Body(self.travel, link, pieces)
        return self._bodies[link, pieces]

    def nearby(self, some: Iterable[_Body], others: Iterable[_Body]) -> list[list[int]]:
        """The pairs, by number, whose boxes are within the clearance."""
        first, second = (np.reshape([body.box for body in each], (-1, 4)) for each in (some, others))
        gaps = np.maximum(first[:, None, :2] - second[:, 2:], second[:, :2] - first[:, None, 2:])
        return list(np.argwhere(gaps.max(axis=2) <= self.clearance).tolist())

    def colliding(self, pairs: Mapping[_Key, tuple[_Body, _Body]]) -> list[_Key]:
        travel, waiting = self.travel, [pair for pair in pairs.values() if pair not in self._collide]
        for _ in range(_HALVINGS):
            doubts = {}
            for pair in waiting:
                steps = _doubtful_steps(travel, *pair, self.clearance)
                self._collide[pair] = steps is None or bool(steps.any())
                if steps is not None and steps.any():
                    doubts[pair] = steps
            if not (waiting := list(doubts)) or len(travel) > MAX_POSES:
                break
            travel = travel.halved(np.any(list(doubts.values()), axis=0))
        return [key for key, pair in pairs.items() if self._collide[pair]]


class Collisions:
    """What passes over what, among some parts and the pins that join them."""

    def __init__(
        self,
        travel: Travel,
        parts: Mapping[str, Part],
        pins: Sequence[Pin],
        clearance: float,
        known: _Sweeps | None = None,
    ) -> None:
        self.travel, self.parts, self.pins, self.clearance = travel, parts, pins, clearance
        self._sweeps = known or _Sweeps(travel, clearance)
        self._bodies = {name: self._sweeps.body(part.link, *part.pieces) for name, part in parts.items()}
        self._over: dict[float, list[Crossing]] = {}
        self._guides: dict[str, list[Pin]] = {}
        for pin in (pin for pin in pins if pin.slides):
            self._guides.setdefault(pin.links[1], []).append(pin)

    def of(self, parts: Mapping[str, Part], pins: Sequence[Pin] | None = None) -> "Collisions":
        """The same travel with other parts. What is known of those that stay is kept."""
        pins = self.pins if pins is None else pins
        return Collisions(self.travel, parts, pins, self.clearance, self._sweeps)

    @cached_property
    def touching(self) -> set[frozenset[str]]:
        """The pairs of parts that are joined, or come within the clearance."""
        joined = {frozenset(pair) for pin in self.pins for pair in combinations(pin.links, 2)}
        names = list(self.parts)
        bodies = list(self._bodies.values())
        loose = {
            pair: (bodies[a], bodies[b])
            for a, b in self._sweeps.nearby(bodies, bodies)
            if a < b and (pair := frozenset((names[a], names[b]))) not in joined
        }
        return joined.union(self._sweeps.colliding(loose))

    def over(self, diameter: float) -> list[Crossing]:
        """Each pin that comes within the clearance of a part that is not its own, if it is so thick."""
        if diameter not in self._over:
            names, heads = list(self.parts), self._heads(diameter)
            pairs = {
                Crossing(self.pins[a], names[b]): (heads[a], self._bodies[names[b]])
                for a, b in self._sweeps.nearby(heads, self._bodies.values())
                if self._may_reach(self.pins[a], names[b], diameter)
            }
            self._over[diameter] = self._sweeps.colliding(pairs)
        return self._over[diameter]

    def crossings(self, diameter: float) -> list[Crossing]:
        """Those of `over` that forbid the part to lie between the pin's ends."""
        return [each for each in self.over(diameter) if not self.in_slot(*each)]

    def meeting(self, diameter: float) -> list[tuple[Pin, Pin]]:
        """The pairs of pins that come within the clearance, if they are so thick."""
        heads = self._heads(diameter)
        return self._sweeps.colliding(
            {
                (self.pins[a], self.pins[b]): (heads[a], heads[b])
                for a, b in self._sweeps.nearby(heads, heads)
                if a < b
            }
        )

    def in_slot(self, pin: Pin, part: str) -> bool:
        """Whether a pin stands between two guide pins, and so follows them through the part's slot."""
        guides = [other for other in self._guides.get(part, ()) if other.links[0] in pin.links]
        return any(
            a.links == b.links and hull_of([a.at, b.at]).distance(hull_of([pin.at])) < 1e-9 * abs(a.at - b.at)
            for a, b in combinations(guides, 2)
        )

    def _heads(self, diameter: float) -> list[_Body]:
        return [
            self._sweeps.body(self.parts[pin.links[0]].link, Piece((pin.at,), diameter / 2))
            for pin in self.pins
        ]

    def _may_reach(self, pin: Pin, name: str, diameter: float) -> bool:
        """A pin that lies within a part can only reach what that part touches."""
        return name not in pin.links and all(
            frozenset((own, name)) in self.touching
            for own in pin.links
            if not self.parts[own].cover and diameter <= 2 * self.parts[own].radius
        )


def _doubtful_steps(travel: Travel, one: _Body, other: _Body, clearance: float) -> NDArray[np.bool_] | None:
    """The steps in which two bodies are not shown to stay apart, or None if they collide at a pose."""
    moving, fixed = (one, other) if len(one.corners) <= len(other.corners) else (other, one)
    widest = max(piece.radius for piece in fixed.pieces)
    doubts = np.zeros(len(travel.steps), dtype=bool)
    for core, radius in moving.pieces:
        paths, apart = travel.seen(moving.link, core, fixed.link), radius + clearance
        strides = travel.strides(paths)
        if _box_distance(paths, fixed.corners) > apart + widest + strides.max(initial=0):
            continue
        if _distances(paths[::_GLANCE], fixed.core).min() <= apart + fixed.radius:
            return None
        gaps = _distances(paths, fixed.core) - apart - fixed.radius
        if gaps.min() <= 0:
            return None
        doubts |= (gaps[:-1] + gaps[1:] <= strides) & (travel.steps > 0)
    return doubts


def _box_distance(one: Places, other: Places) -> float:
    axes = ((one.real, other.real), (one.imag, other.imag))
    return float(max(max(a.min() - b.max(), b.min() - a.max()) for a, b in axes))


def _distances(cores: Places, hull: shapely.Geometry) -> Array:
    corners = xy(cores)
    if cores.shape[1] == 1:
        return np.asarray(shapely.distance(shapely.points(corners[:, 0]), hull))
    shapes = shapely.linestrings(corners) if cores.shape[1] == 2 else shapely.polygons(corners)
    return np.asarray(shapely.distance(shapes, hull))
