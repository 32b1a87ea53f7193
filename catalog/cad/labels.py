"""Where to engrave a part's name and the names of its holes."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from catalog.cad.plates import Hole, Part, hull_of
from catalog.cad.travel import Places

# A letter's mean width and the height of a line, for capitals of height 1.
_LETTER, _LINE = 0.9, 1.4
_WAYS = np.exp(1j * np.radians(np.arange(0, 360, 15)))
_SHRINKING = (1, 0.8, 0.65, 0.55, 0.45)
_AT_ONCE = 400
_USES = {"mounting": "mount", "fixing": "fix"}


class Label(NamedTuple):
    """Level text, centred on `at`. `height` is that of its capitals."""

    text: str
    at: complex
    height: float


def printable(name: str) -> str:
    """A name with escapes for the characters that no file of text can hold, such as a line break."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in name)


def labels_of(name: str, part: Part, layer: int | None) -> list[Label]:
    """Labels on the material of a part that lies flat. A name that fits nowhere on it goes just below it."""
    surface = _Surface(part)
    low, high = part.bounds
    middle = complex(*part.outline.centroid.coords[0])
    along = np.linspace(low.real, high.real, 61)
    across = np.concatenate([np.linspace(low.imag, high.imag, 41), [middle.imag]])
    places = np.append((along[:, None] + 1j * across).ravel(), middle)
    places = places[np.argsort(abs((places - middle).real) + 4 * abs((places - middle).imag), kind="stable")]
    level, height = places[places.imag == middle.imag], 0.55 * part.radius

    def engraved(text: str) -> Label | None:
        return surface.engrave(text, height, [level] * 4) or surface.engrave(
            text, height, [places] * len(_SHRINKING)
        )

    # The short names go first, since each has only one hole to be beside.
    labels = [
        surface.engrave("+", 0.42 * part.radius, [np.array([at])] * len(_SHRINKING)) for at in part.marks
    ]
    points = {hole: printable(hole.name) for hole in part.holes if hole.kind in ("pin", "traced point")}
    labels += [surface.engrave(text, *_beside(hole, text, part, middle)) for hole, text in points.items()]
    name = printable(name)
    title = name if layer is None else f"{name} (layer {layer})"
    if whole := engraved(title):
        titles = [whole]
    elif layer is not None and (first := engraved(name)) and (second := engraved(f"layer {layer}")):
        titles = [first, second]
    else:
        below = complex((low + high).real / 2, low.imag - part.radius / 2)
        titles = [Label(title, below, min(0.4 * part.radius, (high - low).real / text_width(title)))]
    others = {hole: _USES[hole.kind] for hole in part.holes if hole.kind in _USES}
    labels += [surface.engrave(text, *_beside(hole, text, part, middle)) for hole, text in others.items()]
    return [*titles, *filter(None, labels)]


class _Surface:
    """What is still free of a part's face."""

    def __init__(self, part: Part) -> None:
        margin, cuts = 0.05 * part.radius, part.cuts()
        shapely.prepare(face := part.outline.buffer(-margin))
        self._face = face
        self._taken = [hull_of(core).buffer(radius + margin, quad_segs=4) for core, radius in cuts]
        self._taken += [window.buffer(margin) for window in part.windows]
        self._bounds = shapely.bounds(np.array(self._taken, dtype=object)).reshape(-1, 4)

    def engrave(self, text: str, height: float, options: Sequence[Places]) -> Label | None:
        """The largest label that fits, at the first of its places that does."""
        for scale, places in zip(_SHRINKING, options, strict=False):
            for start in range(0, len(places), _AT_ONCE):
                boxes = _boxes(text, scale * height, places[start : start + _AT_ONCE])
                if (fits := self._fits(boxes)).any():
                    self._taken.append(boxes[fits.argmax()].buffer(height / 4, quad_segs=2))
                    self._bounds = np.vstack([self._bounds, self._taken[-1].bounds])
                    return Label(text, complex(places[start + fits.argmax()]), scale * height)
        return None

    def _fits(self, boxes: NDArray[np.object_]) -> NDArray[np.bool_]:
        fits = np.asarray(shapely.contains(self._face, boxes))
        box = shapely.total_bounds(boxes)
        near = (self._bounds[:, :2] <= box[2:]) & (self._bounds[:, 2:] >= box[:2])
        for number in np.flatnonzero(near.all(axis=1)):
            fits[fits] = ~shapely.intersects(self._taken[number], boxes[fits])
        return fits


def point_labels(assembly: Sequence[Part]) -> list[Label]:
    """The name of each point of an assembly, on the side of it that is clearest of lines."""
    radius = assembly[0].radius
    lines: list[BaseGeometry] = [part.outline.boundary for part in assembly]
    lines += [hull_of(core).buffer(own) for part in assembly for core, own in part.cuts()]
    drawn, height = shapely.STRtree(lines), 0.7 * radius
    points = {h.name: h.at for part in assembly for h in part.holes if h.kind in ("pin", "traced point")}
    labels = []
    for name, at in points.items():
        text = printable(name)
        box = height * (_WAYS.real * text_width(text) + 1j * _WAYS.imag * _LINE) / 2
        places = at + 1.3 * radius * _WAYS + box
        rows, rooms = drawn.query_nearest(
            _boxes(text, height, places), return_distance=True, all_matches=False
        )
        labels.append(Label(text, complex(places[rows[0, rooms.argmax()]]), height))
    return labels


def text_width(text: str) -> float:
    return _LETTER * sum(1.6 if unicodedata.east_asian_width(char) in "WF" else 1 for char in text)


def _beside(hole: Hole, text: str, part: Part, middle: complex) -> tuple[float, list[Places]]:
    """The height of a hole's label, and its places round the hole at each size, the inmost first."""
    height = 0.42 * part.radius
    inward = _WAYS[np.argsort(-np.round((_WAYS * (middle - hole.at).conjugate()).real, 9), kind="stable")]
    box = np.sign(inward.real.round(9)) * text_width(text) + 1j * np.sign(inward.imag.round(9)) * _LINE
    nearest = hole.at + inward * (hole.diameter / 2 + 0.12 * part.radius)
    return height, [nearest + scale * height * box / 2 for scale in _SHRINKING]


def _boxes(text: str, height: float, places: Places) -> NDArray[np.object_]:
    half = height * complex(text_width(text), _LINE) / 2
    low, high = places - half, places + half
    return np.asarray(shapely.box(low.real, low.imag, high.real, high.imag))
