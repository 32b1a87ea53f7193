"""The cubic spline of a slot, and the kernels that follow it.

A place along it is its *travel*: the length of the chords up to there. The kernels read a flat table. Its
first entry has the number of pieces and whether they make a loop. Then each piece has its first and last
travel as one entry, and four coefficients from the constant on.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog._native import Complexes, kernel, tail
from catalog.mechanisms.linear import cross, dot, norm, normal, scaled
from catalog.mechanisms.values import Point

Places = NDArray[np.complex128]

_PIECE = 5
_LOOKS = 8
_LONGEST_STRIDE = 1 / 16
# No curve that was meant changes the side to which it bends so often, and at this part of its rows.
_MANY_WIGGLES, _WIGGLING = 20, 0.15
_ITERATIONS = 12
_SETTLED = 1e-9


@kernel
def curve_length(curve: Complexes) -> float:
    return float(curve[1 + _PIECE * (int(curve[0].real) - 1)].imag)


@kernel
def longest_stride(curve: Complexes) -> float:
    """How far a point may go at once, and miss no bump."""
    return curve_length(curve) * min(1 / curve[0].real, _LONGEST_STRIDE)


@kernel
def overrun(curve: Complexes, travel: float) -> float:
    """How far a travel is past the nearer end. It is negative between the ends, and on a loop."""
    return -math.inf if curve[0].imag else max(-travel, travel - curve_length(curve))


@kernel
def curve_at(curve: Complexes, travel: float) -> tuple[complex, complex, complex]:
    """The place and its two derivatives. Beyond its ends, an open curve carries on its last pieces."""
    if curve[0].imag:
        travel -= curve_length(curve) * math.floor(travel / curve_length(curve))
    low, high = 0, int(curve[0].real) - 1
    while low < high:
        middle = (low + high) // 2
        if curve[1 + _PIECE * middle].imag < travel:
            low = middle + 1
        else:
            high = middle
    piece = tail(curve, 1 + _PIECE * low)
    t = travel - piece[0].real
    cubic = scaled(piece[4], t)
    place = piece[1] + scaled(piece[2] + scaled(piece[3] + cubic, t), t)
    return place, piece[2] + scaled(2 * piece[3] + 3 * cubic, t), 2 * piece[3] + 6 * cubic


@kernel
def foot_on(curve: Complexes, point: complex, travel: float) -> tuple[float, complex, complex, float]:
    """Where a point is square to the curve, by Newton's method from a travel nearby.

    Returns the travel and the place there, the normal to the left, and the curvature towards it.
    """
    place, slope, bend = curve_at(curve, travel)
    for _ in range(_ITERATIONS):
        # Far inside a bend, the full second derivative would lead to the farthest place.
        stiffness = max(dot(slope, slope) - dot(point - place, bend), 0.25 * dot(slope, slope))
        step = dot(point - place, slope) / stiffness
        if not abs(step) < math.inf:
            break
        travel += step
        place, slope, bend = curve_at(curve, travel)
        if abs(step) < _SETTLED * curve_length(curve):
            break
    speed = norm(slope)
    return travel, place, scaled(normal(slope), 1 / speed), cross(slope, bend) / (speed * speed * speed)


class Spline:
    """A curve in the sketch, as complex numbers. `start` is the travel of the slot's point.

    That point is `miss` away from the curve as it was given, which has since been moved by `shift`.
    """

    def __init__(self, rows: tuple[Point, ...], closed: bool, point: complex, through: bool) -> None:
        from scipy.interpolate import CubicSpline

        places = np.array(rows + rows[:closed]) @ np.array([1, 1j])
        travels = np.append(0, np.abs(np.diff(places)).cumsum())
        self.closed, self.length, self.pieces = closed, float(travels[-1]), len(travels) - 1
        self._smooth = CubicSpline(travels, places, bc_type="periodic" if closed else "not-a-knot")
        self._table = self.table(0j, 1.0)
        self._travels = np.interp(np.arange(_LOOKS * self.pieces + 1) / _LOOKS, range(len(travels)), travels)
        self._looks = self.at(self._travels)
        self.start = self.nearest(point)
        offset = point - complex(self.at(self.start))
        self.miss, self.shift = abs(offset), offset * through
        self._smooth.c[-1] += self.shift
        self._table = self.table(0j, 1.0)

    @property
    def is_rough(self) -> bool:
        """Whether it wiggles from row to row, as it does if the rows are close together and rounded."""
        bends = (self.at(self._smooth.x, 2) / self.at(self._smooth.x, 1)).imag * self.length
        wiggles = int((bends[:-1] * bends[1:] < -1).sum())
        return wiggles > max(_MANY_WIGGLES, _WIGGLING * self.pieces)

    def at(self, travels: ArrayLike, order: int = 0) -> Places:
        """The places at some travels, or their derivatives of that order."""
        return np.asarray(self._smooth(travels, order))

    def sample(self, count: int) -> Places:
        """Places at even travels, both ends included."""
        return self.at(np.linspace(0, self.length, count))

    def nearest(self, point: complex) -> float:
        """The travel of the place that is nearest to a point."""
        # The nearest chord, and not the nearest of its ends, tells apart two runs that lie close together.
        starts, chords = self._looks[:-1], np.diff(self._looks)
        parts = np.clip(((point - starts) / chords).real, 0, 1)
        best = np.abs(starts + parts * chords - point).argmin()
        near = np.interp(parts[best], (0, 1), self._travels[best : best + 2])
        travel = float(foot_on(self._table, point, float(near))[0])
        return travel % self.length if self.closed else min(max(travel, 0.0), self.length)

    def foot(self, point: complex, travel: float) -> tuple[complex, complex]:
        """The place to which a point is square, near a travel, and the normal to the left there."""
        _, place, across, _ = foot_on(self._table, point, travel)
        return complex(place), complex(across)

    def table(self, centre: complex, size: float) -> Places:
        """What the kernels read, with lengths and travels measured from a centre in units of a size."""
        breaks = self._smooth.x / size
        terms: Any = self._smooth.c[::-1].T - np.array([centre, 0, 0, 0])
        pieces = np.column_stack([breaks[:-1] + 1j * breaks[1:], terms * size ** np.arange(-1.0, 3)])
        return np.append(complex(self.pieces, self.closed), pieces)


spline_through = lru_cache(maxsize=32)(Spline)
