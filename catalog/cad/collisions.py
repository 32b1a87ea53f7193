"""Which parts pass over each other, and which pins pass over a part, at any time in a travel.

A distance changes no faster than the parts move. So if it is a at one pose and b at the next, and they move
by at most s on the way, it stays above (a + b - s) / 2. Steps where that is not enough are halved, and a pair
that is still in doubt at the end counts as colliding.
"""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from catalog.cad.shapes import Part, Pin, hull_of
from catalog.cad.sizes import Sizes
from catalog.cad.travel import MAX_POSES, Array, Places, Travel

_HALVINGS = 14
_GLANCE = 8


class Crossing(NamedTuple):
    """A pin that would strike a link which lay between its ends."""

    pin: Pin
    link: str


class _Pair(NamedTuple):
    """A core that moves with `link`, and must stay farther than `apart` from the core of a part."""

    link: str
    core: tuple[complex, ...]
    part: Part
    apart: float


def collisions(
    travel: Travel, parts: Mapping[str, Part], pins: Sequence[Pin], sizes: Sizes
) -> tuple[set[tuple[str, str]], list[Crossing]]:
    """The pairs of links that cannot share a layer, and the crossings."""
    joined = {frozenset(pair) for pin in pins for pair in combinations(pin.links, 2)}
    pairs = list(combinations(parts, 2))
    apart = sizes.width + sizes.clearance
    loose = {(a, b): _Pair(a, parts[a].core, parts[b], apart) for a, b in pairs if {a, b} not in joined}
    hits = _colliding(travel, list(loose.values()))
    touching = {pair for pair in pairs if pair not in loose or loose[pair] in hits}
    apart = (sizes.width + sizes.hole) / 2 + sizes.clearance
    # A pin lies within each of its links, so it can only reach a part that they all touch.
    near = {
        Crossing(pin, link): _Pair(pin.links[0], (pin.at,), part, apart)
        for pin in pins
        for link, part in parts.items()
        if all((own, link) in touching or (link, own) in touching for own in pin.links)
        and not in_slot(pin, link, pins)
    }
    hits = _colliding(travel, list(near.values()))
    return touching, [crossing for crossing, pair in near.items() if pair in hits]


def in_slot(pin: Pin, link: str, pins: Sequence[Pin]) -> bool:
    """Whether a pin stands between two guide pins, and so follows them through the link's slot."""
    guides = [
        other for other in pins if other.slides and other.links[1] == link and other.links[0] in pin.links
    ]
    return any(
        a.links == b.links and hull_of([a.at, b.at]).distance(hull_of([pin.at])) < 1e-9 * abs(a.at - b.at)
        for a, b in combinations(guides, 2)
    )


def _colliding(travel: Travel, pairs: list[_Pair]) -> set[_Pair]:
    hits = set()
    for _ in range(_HALVINGS):
        doubts = {}
        for pair in pairs:
            if (steps := _doubtful_steps(travel, pair)) is None:
                hits.add(pair)
            elif steps.any():
                doubts[pair] = steps
        pairs = list(doubts)
        if not pairs or len(travel) > MAX_POSES:
            break
        travel = travel.halved(np.any(list(doubts.values()), axis=0))
    return hits.union(pairs)


def _doubtful_steps(travel: Travel, pair: _Pair) -> NDArray[np.bool_] | None:
    """The steps in which the pair is not shown to stay apart, or None if it collides at a pose."""
    paths = travel.seen(pair.link, pair.core, pair.part.link)
    fixed = np.array(pair.part.core)
    if _box_distance(paths, fixed) > pair.apart + (strides := travel.strides(paths)).max(initial=0):
        return np.zeros(len(strides), dtype=bool)
    hull = hull_of(pair.part.core)
    if _distances(paths[::_GLANCE], hull).min() <= pair.apart:
        return None
    gaps = _distances(paths, hull) - pair.apart
    return None if gaps.min() <= 0 else gaps[:-1] + gaps[1:] <= strides


def _box_distance(one: Places, other: Places) -> float:
    axes = ((one.real, other.real), (one.imag, other.imag))
    return float(max(max(a.min() - b.max(), b.min() - a.max()) for a, b in axes))


def _distances(cores: Places, hull: shapely.Geometry) -> Array:
    corners = np.stack([cores.real, cores.imag], axis=-1)
    if cores.shape[1] == 1:
        return np.asarray(shapely.distance(shapely.points(corners[:, 0]), hull))
    shapes = shapely.linestrings(corners) if cores.shape[1] == 2 else shapely.polygons(corners)
    return np.asarray(shapely.distance(shapes, hull))
