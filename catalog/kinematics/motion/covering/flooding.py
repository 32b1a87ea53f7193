"""Finding a workspace by flooding a grid with poses. Locks on its border cost no more than stops do."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from catalog._native import compiled
from catalog._native.layouts import allocate
from catalog.kinematics.motion.covering.cells import HELD, MARGIN, ROOM, Cells, flood
from catalog.kinematics.motion.covering.charts import blank_chart
from catalog.kinematics.motion.covering.lines import OPEN_STROKE, Line, Places
from catalog.kinematics.motion.covering.loops import PLACE, JointLoops
from catalog.kinematics.motion.covering.outline import outline
from catalog.kinematics.motion.covering.region import Cover, rings_of
from catalog.kinematics.motion.covering.scouts import Scouts
from catalog.kinematics.motion.covering.trusses import loop_tables
from catalog.kinematics.planning.bodies import Locked
from catalog.kinematics.solver.branch import Array

_GOALS, _ROUNDS, _SLACK, _SMALL = 48, 20, 0.03, 100
# A round of walks that adds less than this part of the cells has found nothing.
_NOTHING = 2e-4
# Area over perimeter, in cells: the least that will do, and what a finer grid aims at.
_THIN, _THICK = 4, 6
# The sides of a cell that a step can cross and tell apart, and the narrowest range. In sizes or radians.
_FINEST, _COARSEST, _NARROWEST = 5e-5, 0.06, 2e-3
_MOST_ACROSS, _MOST_HELD = 4000, 400_000
# A chart's matrix is dense.
_MOST_LINKS = 48


def flooded(survey: list[Line], across: float, *, rough: bool) -> Cover | None:
    """The workspace on a grid with so many cells along its diagonal, or more if it is thin and not `rough`.

    None if no grid suits it, or the mechanism is large, has a redundant constraint or passes a change point.
    """
    travel = survey[0].travel
    strokes = (travel.highs - travel.lows) / travel.branch.in_units(np.ones(travel.inputs))
    if strokes.min() < _NARROWEST or len(travel.branch.tables.number) > _MOST_LINKS:
        return None
    if any(line.passes_change_point for line in survey):
        return None
    if (found := loop_tables(travel, survey[-1].pose(0.5))) is None:
        return None
    poses, slack = _Flood(*found), _SLACK
    while across < _MOST_ACROSS and slack < 2:
        # Sliders that each lock by themselves may still run off together.
        if travel.is_open.any() and (slid := poses.travels() * travel.is_open).max() > OPEN_STROKE:
            raise travel.endless(int(slid.argmax()))
        if not poses.lay_grid(across, slack):
            break
        if not poses.fill():
            slack *= 2.5
            continue
        tips = poses.farthest()[:, :PLACE]
        shape = poses.region(tips)
        thickness = shape.area / shape.length / poses.side
        if rough or thickness > _THIN:
            return _unscaled(shape, tips, travel.branch.locked, is_settled=poses.is_settled)
        across, slack = across * _THICK / max(thickness, 1), _SLACK
    return None


def _unscaled(shape: Any, tips: Array, locked: Locked, *, is_settled: bool) -> Cover:
    def unscale(places: Array) -> Array:
        return np.asarray(places * locked.size + [locked.centre.real, locked.centre.imag])

    shape, reach = shapely.transform(shape, unscale), unscale(tips)
    doubt = None if is_settled else "The workspace was still growing"
    return Cover(shape.area, reach[range(4), [0, 0, 1, 1]].tolist(), list(rings_of(shape)), doubt)


class _Flood:
    """Poses on a grid. All lengths are those of the scaled sketch."""

    def __init__(self, loops: JointLoops, start: Array) -> None:
        self._scouts = Scouts(blank_chart(loops), start)
        self._known = self._scouts.roam()
        self.is_settled = False

    def farthest(self) -> Array:
        return self._scouts.farthest(self._known)

    def travels(self) -> Array:
        return self._scouts.travels(self._known)

    def lay_grid(self, across: float, slack: float) -> bool:
        """An empty one, wider by some `slack` than what is known of the region. False if it will not do."""
        self._known = np.vstack([self._known, self.farthest()])
        low, high = self._known[:, :PLACE].min(axis=0), self._known[:, :PLACE].max(axis=0)
        self.side = float(np.hypot(*(high - low))) / across
        if not _FINEST < self.side < _COARSEST:
            return False
        border = (slack * across + MARGIN) * self.side
        columns, rows = np.ceil((high - low + 2 * border) / self.side).astype(int).tolist()
        self._corner = complex(*(low - border))
        self._grid = np.zeros((rows, columns), dtype=np.int64)
        self._poses = np.zeros((min(rows * columns, _MOST_HELD), self._known.shape[1]))
        return True

    def fill(self) -> bool:
        """Flood the grid, until walks from its border find nothing new. False if it spills."""
        grid, poses, offers, quiet = self._grid, self._poses, self._known, 0
        counts = np.array([0, 0, len(poses) - 1], dtype=np.int64)
        (rows, columns), scouts = grid.shape, self._scouts
        frame = {"rows": rows, "columns": columns, "left": self._corner.real, "bottom": self._corner.imag}
        shared = {"grid": grid.ravel(), "counts": counts, "poses": poses.ravel(), "seed": scouts.seed}
        cells = allocate(Cells, chart=scouts.chart, side=self.side, most=len(poses), **frame, **shared)
        poses[0] = offers[0]
        for _ in range(_ROUNDS):
            before = counts[HELD]
            rests = not compiled(flood)(cells, offers, len(offers))
            held = np.arange(1, counts[HELD] + 1)
            beside = grid.ravel()[cells.sites[held, np.newaxis] + [1, -1, columns, -columns]]
            self._known = poses[[0, *held[~beside.all(axis=1)]]]
            if not counts[ROOM]:
                return False
            quiet = quiet + 1 if rests and counts[HELD] <= before * (1 + _NOTHING) else 0
            borders = list(_borders(grid))
            # A small hole is more often one fold's than the whole mechanism's.
            if quiet >= (6 if any(each.is_hole and len(each.cells) < _SMALL for each in borders) else 2):
                break
            self._scouts.note(self._known)
            offers = np.vstack([self._scouts.home(self._goals(borders)), self._scouts.roam()])
        self.is_settled = quiet > 0
        return True

    def region(self, tips: Array) -> Any:
        """The polygon through the places in the cells of the border, out to some `tips`."""
        borders = [(self._poses[each.cells, :PLACE], each.is_hole) for each in _borders(self._grid)]
        return outline(borders, tips, self.side)

    def _goals(self, borders: "list[_Border]") -> Places:
        """The middles of some empty cells beside the border. A small hole gets more than its share."""
        outside = [border.outside for border in borders]
        weights = np.concatenate([np.full(len(sites), len(sites) ** -0.7) for sites in outside])
        sites = self._scouts.random.choice(np.concatenate(outside), _GOALS, p=weights / weights.sum())
        rows, columns = np.divmod(sites, self._grid.shape[1])
        return np.asarray(self._corner + (columns + 1j * rows + 0.5 + 0.5j) * self.side)


class _Border(NamedTuple):
    """The numbers of the cells along a ring, with the region on the left, and the empty sites beside them."""

    cells: list[int]
    outside: list[int]
    is_hole: bool


def _borders(grid: NDArray[np.int64]) -> Iterator[_Border]:
    cells, held = grid.ravel(), np.flatnonzero(grid)
    ways = [1, grid.shape[1], -1, -grid.shape[1]]
    left_of = dict(zip(ways, [*ways[1:], ways[0]], strict=True))
    # A side is a held cell, and the way from it to an empty one.
    sides = {(site, way): None for way in ways for site in held[cells[held + way] == 0].tolist()}
    while sides:
        (site, way), ring, turns = next(iter(sides)), [], 0
        while (site, way) in sides:
            del sides[site, way]
            ring.append((site, way))
            ahead = site + left_of[way]
            if cells[ahead + way]:
                site, way, turns = ahead + way, -left_of[way], turns - 1
            elif cells[ahead]:
                site = ahead
            else:
                way, turns = left_of[way], turns + 1
        yield _Border(cells[[site for site, _ in ring]].tolist(), list(map(sum, ring)), turns < 0)
