"""The region that a mesh covers when it lies in the plane, folded over itself.

Each piece between the folds is gone round so that its image runs anticlockwise. What is left of the edges
is the mesh's border and its folds, and these wind round a place as many times as the mesh covers it.
"""

from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from catalog.kinematics.motion.covering.lines import Places
from catalog.kinematics.solver.branch import Array

_FACES_AT_ONCE = 256


class Edges(NamedTuple):
    """Directed edges, how many times each is taken, and a node of the mesh beside each."""

    starts: Places
    ends: Places
    weights: Array
    nodes: NDArray[np.intp]


def silhouette(mesh: Places, rows: Array, columns: Array, cells: NDArray[np.bool_]) -> Edges:
    """The border and the folds of some cells of a mesh, whose rows and columns are at these parts."""
    down, across = np.gradient(mesh, rows, columns)
    # The bias keeps rounding from folding a mesh that has no width.
    facing = (down.conj() * across).imag + 1e-9 * np.abs(down * across).max()
    number = np.arange(mesh.size).reshape(mesh.shape)
    places, facing, signs = mesh.ravel(), facing.ravel(), np.where(facing.ravel() > 0, 1.0, -1.0)

    def fold(one: Any, other: Any) -> Places:
        """Where an edge crosses a fold, the same from both sides; or one of its ends if it crosses none."""
        one, other = np.minimum(one, other), np.maximum(one, other)
        crosses = signs[one] != signs[other]
        part = np.divide(facing[one], facing[one] - facing[other], out=np.zeros(len(one)), where=crosses)
        return np.asarray(places[one] + part * (places[other] - places[one]))

    parts, inside = [], np.pad(cells, 1).astype(float)
    for ways, step in (
        (np.diff(inside[1:-1], axis=1), mesh.shape[1]),
        (-np.diff(inside[:, 1:-1], axis=0), 1),
    ):
        first, way = number[np.nonzero(ways)], ways[ways != 0]
        middle = fold(first, first + step)
        parts.append((places[first], middle, way * signs[first], first))
        parts.append((middle, places[first + step], way * signs[first + step], first + step))
    corner = number[:-1, :-1][cells]
    for offsets in ((0, mesh.shape[1], mesh.shape[1] + 1), (0, mesh.shape[1] + 1, 1)):
        for turn in range(3):
            lone, ahead, behind = (corner + offsets[(turn + each) % 3] for each in range(3))
            cut = (signs[lone] != signs[ahead]) & (signs[lone] != signs[behind])
            lone, ahead, behind = lone[cut], ahead[cut], behind[cut]
            parts.append((fold(lone, ahead), fold(lone, behind), 2 * signs[lone], lone))
    starts, ends, weights, nodes = map(np.concatenate, zip(*parts, strict=True))
    real = starts != ends
    return Edges(starts[real], ends[real], weights[real], nodes)


def wound_round(edges: Edges) -> Any:
    """The region that the edges wind round."""
    starts, ends, weights, _ = edges
    segments = shapely.linestrings(np.stack([starts, ends], axis=1).view(np.float64).reshape(-1, 2, 2))
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(segments)]))
    inside = shapely.get_coordinates(shapely.point_on_surface(faces)) @ np.array([1, 1j])
    windings = np.zeros(len(faces))
    for first in range(0, len(faces), _FACES_AT_ONCE):
        some = inside[first : first + _FACES_AT_ONCE, None]
        rises = (ends.imag > some.imag).astype(np.int8) - (starts.imag > some.imag)
        face, edge = np.nonzero(rises)
        left = ((ends - starts)[edge].conj() * (some[face, 0] - starts[edge])).imag
        np.add.at(windings, first + face, (left * rises[face, edge] > 0) * rises[face, edge] * weights[edge])
    return shapely.union_all([shapely.Polygon(), *faces[windings != 0]])
