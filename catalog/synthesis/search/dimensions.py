"""The dimensions that `round` applies to: where the pivots are, and the lengths that fix each moving link."""

import cmath
import math
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from random import Random
from typing import NamedTuple

import numpy as np

from catalog.synthesis.search.extra_table import points_of
from catalog.synthesis.search.extras import Dimension
from catalog.synthesis.search.topology import Topology
from catalog.synthesis.target import Array

_NEWTON_STEPS, _MET = 10, 1e-13
# The steps of slack below which a triangle is flat, and the spread that lets even an unlikely slack be tried.
_FLAT, _DOUBT = 2, 0.2


def dimensions_of(
    topology: Topology, nodes: Array, *, traced: bool, held: Collection[int] = ()
) -> list[Dimension]:
    """All but those that only the `held` nodes decide."""
    pivots, *links = points_of(topology, traced=traced)
    found = [Dimension(node, axis) for node in pivots if node not in held for axis in (-1, -2)]
    lengths = (pair for own in links for pair in _fixing(own, nodes @ [1, 1j]))
    return found + [Dimension(*pair) for pair in lengths if not set(pair) <= set(held)]


def _fixing(points: list[int], places: Array) -> list[tuple[int, int]]:
    """A base, and from each other point to both its ends. The base is that with the least flat triangles."""

    def least_sine(base: tuple[int, int]) -> float:
        arms = [places[list(base)] - places[point] for point in points if point not in base]
        return min(abs(math.sin(cmath.phase(one * other.conjugate()))) for one, other in arms)

    pairs = list(combinations(points, 2))
    if len(points) <= 3:
        return pairs
    base = max(pairs, key=least_sine)
    return [base, *(pair for pair in pairs if len(set(pair) & set(base)) == 1)]


class Flat(NamedTuple):
    """A triangle of lengths so flat that one step more or less would change its height out of all proportion.

    So its `height` is fixed first, at the `value` with which the two shorter sides exceed the longest by a
    whole `slack` of steps. Its `sides` are numbers of dimensions, and the last then follows from the others.
    """

    sides: tuple[int, int, int]
    longest: int
    slack: int
    height: Dimension
    value: float

    def last_side(self, multiples: Array) -> Array:
        """In each row of multiples."""
        one, other, last = (-1 if side == self.longest else 1 for side in self.sides)
        return (self.slack - one * multiples[:, self.sides[0]] - other * multiples[:, self.sides[1]]) * last


def flats_among(dimensions: list[Dimension], nodes: Array, step: float, random: Random) -> Iterator[Flat]:
    """Each takes the next slack below or above its own, and more likely the one that is nearer in height."""
    places = nodes @ [1, 1j]
    numbers = {frozenset(each[:2]): number for number, each in enumerate(dimensions) if each.second >= 0}
    for corners in combinations(range(len(nodes)), 3):
        sides = sorted(numbers.get(frozenset(ends), -1) for ends in combinations(corners, 2))
        if sides[0] < 0:
            continue
        lengths = {
            side: abs(places[dimensions[side].first] - places[dimensions[side].second]) for side in sides
        }
        shortest, middle, longest = sorted(sides, key=lengths.__getitem__)
        a, b, c = lengths[shortest], lengths[middle], lengths[longest]
        own = max(a + b - c, 0) / step
        if own < _FLAT and a > _FLAT * step:
            low, high = math.sqrt(int(own)), math.sqrt(int(own) + 1)
            slack = int(own) + (math.sqrt(own) > random.triangular(low, high) + random.gauss(0, _DOUBT))
            start, end, _ = dimensions[longest]
            (tip,) = set(corners) - {start, end}
            side = ((places[tip] - places[start]) / (places[end] - places[start])).imag
            value = math.copysign(math.sqrt(2 * a * b * slack * step / (a + b)), side)
            yield Flat((sides[0], sides[1], sides[2]), longest, slack, Dimension(start, end, tip), value)


class Dimensions:
    """Their values and slopes at a geometry whose sketch begins at `sketch`. Only the `free` may change."""

    def __init__(self, dimensions: list[Dimension], sketch: int, size: int, free: list[int]) -> None:
        self.rows = np.array(dimensions).reshape(-1, 3)
        self.is_length, self.free = self.rows[:, 1] >= 0, free
        # Each dimension is the length of a vector, or one of its parts, and the vector is linear.
        self._vectors = np.zeros((len(dimensions), size), dtype=complex)
        for vector, (first, second, _) in zip(self._vectors, dimensions, strict=True):
            at = vector[sketch:]
            if second >= 0:
                at[2 * first : 2 * first + 2], at[2 * second : 2 * second + 2] = (1, 1j), (-1, -1j)
            else:
                at[2 * first - 1 - second] = 1
        self._free_vectors = self._vectors[:, free]

    def at(self, geometry: Array) -> tuple[Array, Array]:
        vectors = self._vectors @ geometry
        ways = np.where(self.is_length, vectors / (np.abs(vectors) + 1e-300), 1).conj()
        return (ways * vectors).real, (ways[:, None] * self._free_vectors).real

    def meet(self, geometry: Array, values: Array, flats: Sequence[Flat]) -> bool:
        """Move a geometry as little as gives it these values. False if they make no mechanism near it."""
        for _ in range(_NEWTON_STEPS):
            own, slopes = self.at(geometry)
            for one, other, last in (flat.sides for flat in flats if not flat.slack):
                # The sides of a straight bar hold it straight only to second order. Its area does better.
                arms, changes = self._vectors[[one, other]] @ geometry, self._free_vectors[[one, other]]
                own[last] = values[last] + (arms[0].conjugate() * arms[1]).imag
                slopes[last] = (arms[0].conjugate() * changes[1] + changes[0].conj() * arms[1]).imag
            miss = np.abs(values - own).max(initial=0)
            if not _MET < miss < 1:
                return bool(miss <= _MET)
            square = slopes @ slopes.T + 1e-14 * np.eye(len(values))
            geometry[self.free] += np.linalg.solve(square, values - own) @ slopes
        return False
