"""What a point covers as two inputs move: the mesh between the teeth of a comb of lines."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from catalog.kinematics.motion.lines import Line, Places
from catalog.kinematics.motion.silhouettes import silhouette, wound_round

Known: TypeAlias = Callable[[Places], NDArray[np.bool_]]

_FIRST_TEETH, _FIRST_STEPS, _MOST_STEPS = 8, 32, 2048
_CLOSEST_TEETH = 2**-11
# A cell that bends this many tolerances lies across a jump or a swing, and may hide what is out of reach.
_TORN = 16


class Sheet(NamedTuple):
    """A region, and for each place that may be on its border the line and the part that lead there."""

    region: Any
    places: Places
    witnesses: list[tuple[Line, float]]


def sheet(spine: Line, axis: int, tolerance: float, known: Known) -> Sheet:
    """Lines of the input `axis` from along a spine, so close that chords miss by `tolerance` at most.

    Strips that are all `known` to be in the workspace are left out.
    """
    teeth = _first_teeth(spine, axis, known)
    bend = max(_sags(tooth.path(_FIRST_STEPS)).max() for tooth in teeth.values())
    steps = int(np.clip(_FIRST_STEPS * np.sqrt(bend / tolerance), _FIRST_STEPS, _MOST_STEPS))
    paths = {part: tooth.path(steps) for part, tooth in teeth.items()}
    fresh = {part: ~known(path) for part, path in paths.items()}
    sound: dict[float, NDArray[np.bool_]] = {}
    waiting = list(pairwise(teeth))
    while waiting:
        low, high = waiting.pop()
        if not (fresh[low].any() or fresh[high].any()):
            continue
        middle = (low + high) / 2
        teeth[middle] = Line(spine.travel, spine.pose(middle), axis)
        paths[middle] = teeth[middle].path(steps)
        fresh[middle] = ~known(paths[middle])
        # Each half bends a quarter as much as the whole.
        sags = _sags(np.array([paths[low], paths[middle], paths[high]]))[0] / 4
        matters = fresh[low] | fresh[middle] | fresh[high]
        if (sags[matters] > tolerance).any() and high - low > _CLOSEST_TEETH:
            waiting += [(low, middle), (middle, high)]
        else:
            sound[low] = sound[middle] = sags < _TORN * tolerance
    order = sorted(teeth)
    mesh = np.array([paths[part] for part in order])
    across = np.array([sound.get(part, np.zeros(steps + 1, dtype=bool)) for part in order[:-1]])
    along = np.pad(_TORN * tolerance > _sags(mesh.T).T, ((0, 0), (1, 1)), "edge")
    corners = across & along[:-1] & along[1:]
    edges = silhouette(mesh, np.array(order), corners[:, :-1] & corners[:, 1:])
    nodes = np.unique(edges.nodes)
    witnesses = [(teeth[order[node // (steps + 1)]], node % (steps + 1) / steps) for node in nodes.tolist()]
    return Sheet(wound_round(edges), mesh.flat[nodes], witnesses)


def _first_teeth(spine: Line, axis: int, known: Known) -> dict[float, Line]:
    """The tooth at the spine's origin, and others each way from it up to the first that is all known."""
    teeth = {spine.own_part: Line(spine.travel, spine.pose(spine.own_part), axis)}
    for way in (-1, 1):
        parts = np.clip(spine.own_part + way * np.arange(1, _FIRST_TEETH + 1) / _FIRST_TEETH, 0, 1)
        for part in dict.fromkeys(parts[np.abs(parts - spine.own_part) > _CLOSEST_TEETH].tolist()):
            teeth[part] = Line(spine.travel, spine.pose(part), axis)
            if known(teeth[part].path(_FIRST_STEPS)).all():
                break
    return dict(sorted(teeth.items()))


def _sags(paths: Places) -> NDArray[np.float64]:
    """How far each inner row is from the chord between its neighbours, or a little for being off centre."""
    chord, offset = paths[2:] - paths[:-2], paths[1:-1] - (paths[2:] + paths[:-2]) / 2
    return np.maximum(np.abs((offset * chord.conj()).imag) / (np.abs(chord) + 1e-300), np.abs(offset) / 4)
