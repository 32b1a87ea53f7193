"""Plane geometry for pictures. A point is a complex number."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog.mechanisms.linear import cross

Item = TypeVar("Item")
Segment: TypeAlias = tuple[complex, complex]


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def centre(points: Sequence[complex]) -> complex:
    return sum(points) / len(points)


def sides(ring: Sequence[Item]) -> list[tuple[Item, Item]]:
    """Each item with the next, round a closed ring. Two items make one side, and one makes none."""
    pairs = list(zip(ring, [*ring[1:], *ring[:1]], strict=True))
    return pairs if len(ring) > 2 else pairs[: len(ring) - 1]


def bounds(points: Iterable[complex]) -> Segment:
    """The lower left and upper right corners."""
    xs, ys = zip(*((point.real, point.imag) for point in points), strict=True)
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def hull(points: Iterable[complex]) -> list[complex]:
    """The convex hull, anticlockwise (Andrew). Points in a line give its two ends, where Qhull would fail."""
    ordered = sorted(set(points), key=lambda point: (point.real, point.imag))

    def half(run: list[complex]) -> list[complex]:
        kept: list[complex] = []
        for point in run:
            while len(kept) > 1 and cross(unit(kept[-1] - kept[-2]), unit(point - kept[-1])) <= 1e-6:
                kept.pop()
            kept.append(point)
        return kept[:-1]

    return half(ordered) + half(ordered[::-1]) or ordered


def hatching(polygon: Sequence[complex], spacing: float) -> Iterator[Segment]:
    """Diagonal lines that fill a convex polygon."""
    slant = unit(1 + 1j)
    corners = [point / slant for point in polygon]
    low, high = bounds(corners)
    for level in np.arange(low.imag + spacing / 2, high.imag, spacing).tolist():
        ends = [
            a + (b - a) * (level - a.imag) / (b.imag - a.imag)
            for a, b in sides(corners)
            if (a.imag < level) != (b.imag < level)
        ]
        if len(ends) > 1:
            yield ends[0] * slant, ends[1] * slant


def crossings(segments: Iterable[Segment]) -> int:
    def parts(line: Segment, other: Segment) -> bool:
        return cross(line[1] - line[0], other[0] - line[0]) * cross(line[1] - line[0], other[1] - line[0]) < 0

    return sum(parts(a, b) and parts(b, a) for a, b in combinations(segments, 2) if not set(a) & set(b))


def distances(points: ArrayLike, segments: ArrayLike) -> NDArray[np.float64]:
    """From each point, by rows, to each segment."""
    starts, ends = np.array(segments, dtype=complex).T
    offsets, spans = np.array(points, dtype=complex)[:, None] - starts, ends - starts
    parts = np.clip((offsets * spans.conj()).real / (abs(spans) ** 2 + 1e-30), 0, 1)
    return np.asarray(abs(offsets - parts * spans))
