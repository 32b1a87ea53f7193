"""What a point covers as two inputs move: the mesh between the lines of one, set out along the other."""

import math
from collections import deque
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray

from catalog.kinematics.motion.covering.lines import Line, Places, Rim, Witness
from catalog.kinematics.motion.covering.silhouettes import silhouette, wound_round
from catalog.kinematics.solver.branch import Array

Known: TypeAlias = Callable[[Places], NDArray[np.bool_]]

_FIRST_LINES, _MOST_LINES, _CLOSEST_LINES = 8, 500, 2**-16
_FIRST_COLUMNS, _MOST_COLUMNS, _HALVINGS = 96, 900, 5
# A cell that bends this many tolerances lies across a jump, and may hide what is out of reach.
_TORN = 5


class Sheet(NamedTuple):
    """A region, and for each place that may be on its border the line and the part that lead there."""

    region: Any
    places: Places
    witnesses: list[Witness]


def sheet(spine: Line | Rim, axis: int, tolerance: float, known: Known) -> Sheet:
    """Lines of the input `axis` from along a spine, so close that chords miss by about `tolerance`.

    It goes each way from the spine's origin until a line is all `known` to be in the workspace.
    """
    mesh = _Mesh(spine, axis, tolerance, known)
    strips = mesh.strips()
    if not strips:
        return Sheet(shapely.Polygon(), np.empty(0, dtype=complex), [])
    if mesh.add_columns():
        # A swing that the first columns stepped over may need more lines too.
        strips = mesh.strips()
    rows, columns = np.array(sorted(mesh.lines)), mesh.columns
    places = mesh.places()
    across = np.zeros((len(rows) - 1, len(columns)), dtype=bool)
    for low, high in strips:
        first, middle, last = np.searchsorted(rows, [low, (low + high) / 2, high])
        across[first:last] = _sags(places[[first, middle, last]]) < _TORN * tolerance
    along = np.pad(_TORN * tolerance > _sags(places.T, columns).T, ((0, 0), (1, 1)), "edge")
    sound = across & along[:-1] & along[1:]
    edges = silhouette(places, rows, columns, sound[:, :-1] & sound[:, 1:])
    nodes = np.unravel_index(np.unique(edges.nodes), places.shape)
    witnesses = [(mesh.lines[row], part) for row, part in zip(rows[nodes[0]], columns[nodes[1]], strict=True)]
    return Sheet(wound_round(edges), places[nodes], witnesses)


class _Mesh:
    """Lines by their parts along the spine, all sampled at the same parts of their own: the columns."""

    def __init__(self, spine: Line | Rim, axis: int, tolerance: float, known: Known) -> None:
        self._spine, self._axis, self._tolerance, self._known = spine, axis, tolerance, known
        # Round a lone singular pose no number of lines is enough. A thin workspace does need more.
        self._most = _MOST_LINES * max(1, math.sqrt(1e-4 * spine.travel.branch.locked.size / tolerance))
        self.columns = np.linspace(0, 1, _FIRST_COLUMNS + 1)
        self.lines: dict[float, Line] = {}
        self._paths: dict[float, Places] = {}
        self._fresh: dict[float, NDArray[np.bool_]] = {}
        self._new_on(spine.own_part)
        for way in (-1, 1):
            parts = np.clip(spine.own_part + way * np.arange(1, _FIRST_LINES + 1) / _FIRST_LINES, 0, 1)
            for part in parts[np.abs(parts - spine.own_part) > _CLOSEST_LINES].tolist():
                if not self._new_on(part).any():
                    break
        self._first = sorted(self.lines)

    def places(self) -> Places:
        return np.array([self._paths[part] for part in sorted(self.lines)])

    def strips(self) -> list[tuple[float, float]]:
        """Add lines by halving. Returns the pairs with something new, each with a line midway."""
        strips: list[tuple[float, float]] = []
        waiting = deque(pairwise(self._first))
        while waiting:
            low, high = waiting.popleft()
            middle, matters = (low + high) / 2, self._new_on(low) | self._new_on(high)
            if not matters.any():
                continue
            matters |= self._new_on(middle)
            sags = _sags(np.array([self._paths[part] for part in (low, middle, high)]))[0]
            has_room = high - low > _CLOSEST_LINES and 2 * (len(strips) + len(waiting)) < self._most
            if has_room and (sags[matters] > self._tolerance).any():
                waiting += [(low, middle), (middle, high)]
            else:
                strips.append((low, high))
        return strips

    def add_columns(self) -> bool:
        """Divide the steps over which a line bends too much. Returns whether that took more than once."""
        for rounds in range(_HALVINGS):
            places = self.places()
            bends = np.pad(_sags(places.T, self.columns).max(axis=1), 1, "edge") / self._tolerance
            pieces = np.ceil(np.sqrt(np.maximum(bends[:-1], bends[1:]) / (3 if rounds else 1)))
            pieces = np.clip(pieces, 1, 8).astype(int)
            if pieces.max() == 1 or (rounds and pieces.sum() > _MOST_COLUMNS):
                break
            self.columns = np.interp(np.arange(pieces.sum() + 1), np.cumsum([0, *pieces]), self.columns)
            self._paths = {part: line.places(self.columns) for part, line in self.lines.items()}
            self._fresh = {}
        return rounds > 1

    def _new_on(self, part: float) -> NDArray[np.bool_]:
        """Which of a line's places are not known yet. The line is made if need be."""
        if part not in self.lines:
            self.lines[part] = Line(self._spine.travel, self._spine.pose(part), self._axis)
            self._paths[part] = self.lines[part].places(self.columns)
        if part not in self._fresh:
            self._fresh[part] = ~self._known(self._paths[part])
        return self._fresh[part]


def _sags(paths: Places, parts: Array | None = None) -> Array:
    """About how far the chords beside each inner row miss, where the rows are at some parts or else even.

    That is a quarter of the row's distance from the chord between its neighbours. A row that is far from its
    place along that chord shows a jump, so a little of that counts too.
    """
    share = 0.5 if parts is None else (np.diff(parts)[:-1] / (parts[2:] - parts[:-2]))[:, None]
    chord = paths[2:] - paths[:-2]
    offset = paths[1:-1] - paths[:-2] - share * chord
    return np.maximum(np.abs((offset * chord.conj()).imag) / (np.abs(chord) + 1e-300), np.abs(offset) / 4) / 4
