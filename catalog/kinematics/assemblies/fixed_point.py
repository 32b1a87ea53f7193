"""Čavić, Zlokolica and Kostić's fixed-point iteration for a triad: a plate on three legs, all pinned.

From the angle φ of the first leg, three dyads lead round the plate and back to that leg, which gives f(φ).
Each dyad has two sides, so there are eight contours. Where f crosses φ and |f′| < 1, iterating f converges.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np

from catalog.kinematics.assemblies.placing import Parts, Placement, Placements
from catalog.kinematics.assemblies.roots import ComplexArray
from catalog.kinematics.planning.groups import Group
from catalog.mechanisms.algebra import Array

_GRID = 20_000
_MAX_ITERATIONS = 5000
_CONVERGED = 1e-13
_ROUNDING = 1e-10

_Contour: TypeAlias = Callable[[Array], tuple[Array, ComplexArray]]


class Contraction(NamedTuple):
    """The contraction test at one crossing of f with φ. `iterations` is None where they do not converge."""

    legs: tuple[str, str, str]
    """In the order in which the contour visits them."""
    angle: float
    """The first leg's, in degrees."""
    slope: float
    """The greatest |f′| on the interval round the crossing."""
    iterations: int | None


class TriadLeg(NamedTuple):
    body: int
    outer: int
    inner: int


def triad_legs(parts: Parts, group: Group) -> list[TriadLeg] | None:
    """The legs of a group, if it is a triad with pins only."""
    locked = parts.locked
    if len(group.bodies) != 4 or any(locked.joints[joint].sliding for joint in (*group.inner, *group.outer)):
        return None
    legs = []
    for body in group.bodies:
        outer, inner = (
            [j for j in joints if j in locked.joints_on[body]] for joints in (group.outer, group.inner)
        )
        if len(outer) == len(inner) == 1:
            legs.append(TriadLeg(body, outer[0], inner[0]))
    return legs if len(legs) == len({leg.inner for leg in legs}) == len(group.inner) == 3 else None


def iterate_triad(
    parts: Parts, group: Group, legs: list[TriadLeg], placed: Placements
) -> Iterator[tuple[Contraction, Placements | None]]:
    """Each crossing that keeps the plate's handedness, with the placements if the iteration converges.

    Going round the other way inverts f, so a crossing that is too steep one way is reached from the other.
    """
    (plate,) = set(group.bodies) - {leg.body for leg in legs}
    for order in (legs, [legs[0], legs[2], legs[1]]):
        pivots = np.array([parts.known_point(leg.outer, placed) for leg in order])
        radii = np.array(
            [abs(parts.point(leg.inner, leg.body) - parts.point(leg.outer, leg.body)) for leg in order]
        )
        shape = np.array([parts.point(leg.inner, plate) for leg in order])
        first, second, third = (parts.locked.link_at(leg.outer, leg.body) for leg in order)
        for sides in product((1, -1), repeat=3):
            contour = partial(_contour, pivots, radii, shape, sides)
            for start, slope in _crossings(contour):
                angle, iterations = _iterate(contour, start) if slope < 1 else (start, None)
                corners = contour(np.array([angle]))[1][:, 0]
                whole = _placement(shape[:2], corners[:2])
                if abs(whole(shape[2]) - corners[2]) > (
                    1e-7 if iterations else 0.05 * abs(shape[1] - shape[0])
                ):
                    continue
                placements = {plate: whole}
                for leg, pivot, corner in zip(order, pivots, corners, strict=True):
                    ends = np.array([parts.point(joint, leg.body) for joint in (leg.outer, leg.inner)])
                    placements[leg.body] = _placement(ends, np.array([pivot, corner]))
                test = Contraction((first, second, third), float(np.degrees(angle) % 360), slope, iterations)
                yield test, placements if iterations else None


def _contour(
    pivots: ComplexArray, radii: Array, shape: ComplexArray, sides: tuple[int, ...], angles: Array
) -> tuple[Array, ComplexArray]:
    """f(φ) − φ and the plate's corners, with NaN where a dyad does not close."""
    corners = [pivots[0] + radii[0] * np.exp(1j * angles)]
    with np.errstate(invalid="ignore", divide="ignore"):
        for leg, side in zip((1, 2, 0), sides, strict=True):
            span = corners[-1] - pivots[leg]
            cosine = (radii[leg] ** 2 + abs(span) ** 2 - abs(shape[leg] - shape[leg - 1]) ** 2) / (
                2 * radii[leg] * abs(span)
            )
            corners.append(
                pivots[leg] + radii[leg] * span / abs(span) * (cosine + 1j * side * np.sqrt(1 - cosine**2))
            )
        return np.angle((corners[3] - pivots[0]) * np.exp(-1j * angles)), np.array(corners[:3])


def _grid(contour: _Contour) -> Array:
    """Angles over a full turn, finer at the edges of a dyad's range and where a close pair could hide."""
    # The odd offset keeps the round angles of a sketch off the grid.
    angles = np.linspace(0, 2 * np.pi, _GRID + 1) + 1e-5
    for _ in range(2):
        gaps = abs(contour(angles)[0])
        dips = np.pad((gaps[1:-1] < gaps[:-2]) & (gaps[1:-1] < gaps[2:]), 1)
        cells = np.flatnonzero(dips[:-1] | dips[1:] | np.diff(np.isnan(gaps)))
        angles = np.union1d(angles, np.linspace(angles[cells], angles[cells + 1], 32)[1:-1])
    return angles


def _crossings(contour: _Contour) -> Iterator[tuple[float, float]]:
    """An angle beside each crossing, and |f′| there. The paper reads these off a plot."""
    angles = _grid(contour)
    gaps = contour(angles)[0]
    for place in np.flatnonzero((gaps[:-1] * gaps[1:] < 0) & (abs(np.diff(gaps)) < 1)):
        interval = np.linspace(angles[place], angles[place + 1], 9)
        slopes = 1 + np.diff(contour(interval)[0]) / np.diff(interval)
        if np.isfinite(slopes).all():
            yield float(angles[place]), float(abs(slopes).max())


def _iterate(contour: _Contour, angle: float) -> tuple[float, int | None]:
    previous = 0.0
    for iteration in range(1, _MAX_ITERATIONS):
        gap = float(contour(np.array([angle]))[0][0])
        if np.isnan(gap):
            break
        angle += gap
        # With f′ near −1, rounding keeps the angle swinging; but then the root is within the swing.
        if abs(gap) < _CONVERGED or (abs(gap) < _ROUNDING and previous * gap < 0):
            return angle, iteration
        previous = gap
    return angle, None


def _placement(before: ComplexArray, after: ComplexArray) -> Placement:
    turn = complex((after[1] - after[0]) / (before[1] - before[0]))
    turn /= abs(turn)
    return Placement(turn, complex(after[0] - turn * before[0]))
