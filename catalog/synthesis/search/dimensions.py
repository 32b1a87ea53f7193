"""The dimensions that `round` applies to: where the pivots are, and the lengths that fix each moving link."""

import cmath
import math
from collections.abc import Collection
from itertools import combinations

import numpy as np

from catalog.synthesis.search.extra_table import points_of
from catalog.synthesis.search.extras import Dimension
from catalog.synthesis.search.topology import Topology
from catalog.synthesis.target import Array

_NEWTON_STEPS, _MET = 8, 1e-13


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
    return [pair for pair in pairs if set(pair) & set(base)]


class Dimensions:
    """Their values and slopes at a geometry whose sketch begins at `sketch`. Only the `free` may change."""

    def __init__(self, dimensions: list[Dimension], sketch: int, size: int, free: list[int]) -> None:
        self.rows = np.array(dimensions).reshape(-1, 2)
        self.is_length, self.free = self.rows[:, 1] >= 0, free
        # Each dimension is the length of a vector, or one of its parts, and the vector is linear.
        self._vectors = np.zeros((len(dimensions), size), dtype=complex)
        for vector, (first, second) in zip(self._vectors, dimensions, strict=True):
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

    def meet(self, geometry: Array, values: Array) -> bool:
        """Move a geometry as little as gives it these values. False if they make no mechanism near it."""
        for _ in range(_NEWTON_STEPS):
            own, slopes = self.at(geometry)
            miss = np.abs(values - own).max(initial=0)
            if not _MET < miss < 1:
                return bool(miss <= _MET)
            square = slopes @ slopes.T + 1e-14 * np.eye(len(values))
            geometry[self.free] += np.linalg.solve(square, values - own) @ slopes
        return False
