"""How far a traced path is from a target curve, taken both ways and evenly by arc length."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catalog._native import Complexes, Floats, Ints, compiled, kernel
from catalog.synthesis.regions import Places as Places
from catalog.synthesis.regions import places_of as places_of
from catalog.synthesis.target import Array, Target

# Three Gauss points are exact for the squared distance from a chord to the arc above it.
_NODES = 0.5 + math.sqrt(0.15) * np.array([-1, 0, 1])
_WEIGHTS = np.array([5, 8, 5]) / 18
_PIECES, _EVEN, _ROUGH = 350, 4001, 200
_GOLDEN = (math.sqrt(5) - 1) / 2
# A chord of the path may stray from its arc by this share of the error, or by this share of the size.
_SAG, _LEAST_SAG = 3e-3, 1e-9


def curve_error(target: Target, trace: Callable[[Array], Array], inputs: Array) -> float:
    """The error of the path that `trace` gives at any inputs. These `inputs` show its rough shape."""
    curve, path = outline(target), places_of(trace(inputs))
    for _ in range(5):
        # A rough figure is enough to tell how fine the path must be.
        allowed = max(_SAG * mutual_distance(curve, path, rough=True), _LEAST_SAG * target.size)
        if (strays := sags(path)).mean() < allowed:
            break
        inputs = subdivided(inputs, np.ceil(np.sqrt(strays / allowed)).clip(1, 32).astype(int))
        path = places_of(trace(inputs))
    return mutual_distance(curve, path, smooth=True)


def outline(target: Target) -> Places:
    """A target's points, with a loop's first again at the end."""
    places = places_of(target.rows)
    return np.append(places, places[0]) if target.is_closed else places


def mutual_distance(first: Places, second: Places, *, rough: bool = False, smooth: bool = False) -> float:
    """√((a² + b²)/2), where a and b are the RMS distances from each polyline to the other.

    `smooth` says that the second's chords follow an arc, so that their own corners tell nothing.

    >>> round(mutual_distance(np.array([0, 9 + 0j]), np.array([2j, 9 + 2j])), 9)
    2.0
    """
    there = _even_probes(first, _ROUGH) if rough else _gauss_probes(first)
    back = _even_probes(second, _ROUGH if rough else _EVEN) if rough or smooth else _gauss_probes(second)
    return math.sqrt((_mean_square(there[0], there[1], second) + _mean_square(back[0], back[1], first)) / 2)


def subdivided(values: NDArray[Any], parts: NDArray[np.int_]) -> NDArray[Any]:
    """The values with each interval cut into its number of equal parts."""
    steps = np.r_[0, parts.cumsum()]
    finer: NDArray[Any] = np.interp(np.arange(steps[-1] + 1), steps, values)
    return finer


def sags(path: Places) -> Array:
    """How far each chord is from its arc, judged by the turns at its ends."""
    chords = np.diff(path)
    lengths = np.abs(chords)
    bends = np.abs(np.angle(chords[1:] * chords[:-1].conj())) / (lengths[1:] + lengths[:-1] + 1e-300)
    gaps: Array = np.maximum(np.r_[0, bends], np.r_[bends, 0]) * lengths**2 / 4
    return gaps


def _arcs(line: Places) -> Array:
    return np.concatenate([[0], np.abs(np.diff(line)).cumsum()])


def _even_probes(line: Places, count: int) -> tuple[Places, None]:
    """One in each of `count` equal arcs. The golden ratio shifts them, out of step with any ripple."""
    arcs, numbers = _arcs(line), np.arange(count)
    shifts = 0.5 + (np.floor(numbers / 2) * _GOLDEN % 1 - 0.5) * (-1) ** numbers
    return np.interp((numbers + shifts) * arcs[-1] / count, arcs, line), None


def _gauss_probes(line: Places) -> tuple[Places, Array]:
    """Probes and their weights, with every corner between two pieces."""
    lengths = np.abs(np.diff(line))
    corners = subdivided(line, np.ceil(lengths / (lengths.sum() or 1) * _PIECES).clip(1).astype(int))
    chords = np.diff(corners)[:, None]
    return (corners[:-1, None] + chords * _NODES).ravel(), (np.abs(chords) * _WEIGHTS).ravel() + 1e-300


def _mean_square(probes: Places, weights: Array | None, goal: Places) -> float:
    arcs = _arcs(goal)
    marks = 2 * len(goal)
    segments = np.searchsorted(arcs, np.linspace(0, arcs[-1], marks + 1), side="right") - 1
    squares = np.empty(len(probes))
    compiled(nearest_squares)(probes, len(probes), goal, len(goal), arcs, segments, marks, squares)
    return float(np.average(squares, weights=weights))


@kernel
def nearest_squares(
    probes: Complexes,
    count: int,
    line: Complexes,
    corners: int,
    arcs: Floats,
    segments: Ints,
    marks: int,
    squares: Floats,
) -> int:
    """Each probe's squared distance to a polyline. `segments` are those at evenly spaced marks along it."""
    nearest, length = 0, arcs[corners - 1]
    for probe in range(count):
        place = probes[probe]
        # Probes follow each other, so the last one's segment is a good first bound.
        least = _distance(place, line[nearest], line[nearest + 1])
        segment = 0
        while segment < corners - 1:
            distance = _distance(place, line[segment], line[segment + 1])
            if distance < least:
                least, nearest = distance, segment
            # The line cannot come nearer than `least` until it has run for the difference.
            clear = arcs[segment + 1] + distance - least
            if clear >= length:
                break
            segment = max(segment + 1, segments[int(clear / length * marks)])
        squares[probe] = least * least
    return count


@kernel
def _distance(place: complex, start: complex, end: complex) -> float:
    chord, offset = end - start, place - start
    along = (offset.real * chord.real + offset.imag * chord.imag) / (chord.real**2 + chord.imag**2 + 1e-300)
    gap = offset - min(max(along, 0.0), 1.0) * chord
    return math.sqrt(gap.real**2 + gap.imag**2)
