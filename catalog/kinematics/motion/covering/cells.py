"""A grid over the plane, in which each cell that the point reaches keeps one pose.

Poses spread to the empty cells next to them. On the border a cell keeps the pose that lies farthest out, and
goes on trying for a better one until neither it nor a neighbour gains.
"""

import math
from typing import Annotated, NamedTuple

from catalog._native import Complexes, Floats, Ints, floats, kernel, tail
from catalog.kinematics.motion.covering.charts import (
    LONGEST,
    Chart,
    centre_on,
    copy_pose,
    hold,
    slope_towards,
    step_to,
    take_step,
)
from catalog.kinematics.motion.covering.loops import PLACE
from catalog.kinematics.motion.covering.walks import chance, stir
from catalog.mechanisms.linear import dot, scaled

MARGIN = 5
"""So many cells stay empty round the grid, for the sake of their neighbours' normals."""
HELD, _SPREAD, ROOM = 0, 1, 2
_PATIENCE, _TRIES, _MOST_SWEEPS = 2, 10, 300
# In cells: the gain that is worth more tries.
_GAIN = 0.02


class Cells(NamedTuple):
    """The cells that are held are numbered from 1, in the order in which they were reached."""

    chart: Chart
    seed: Ints
    columns: int
    rows: int
    left: float
    bottom: float
    side: float
    grid: Ints
    """Row by row, each cell's number, or 0 if it is empty."""
    counts: Ints
    """How many cells are held, how many have spread, and how many more there is room for."""
    sites: Annotated[Ints, "most"]
    """By number, where a cell is in the grid."""
    poses: Floats
    due: Annotated[Ints, "most"]
    """The visits that a cell still gets."""
    normals: Annotated[Complexes, "most"]
    """Outwards, on the border."""


@kernel
def _pose_in(cells: Cells, number: int) -> Floats:
    return tail(cells.poses, number * (PLACE + cells.chart.loops.joints))


@kernel
def _offer(cells: Cells, pose: Floats) -> None:
    """Keep a pose if its cell is empty, or if it lies farther out."""
    x, y = (pose[0] - cells.left) / cells.side, (pose[1] - cells.bottom) / cells.side
    if cells.counts[ROOM] == 0:
        return
    if not (MARGIN <= x < cells.columns - MARGIN and MARGIN <= y < cells.rows - MARGIN):
        cells.counts[ROOM] = 0
        copy_pose(cells.chart.loops, pose, cells.poses)
        return
    site, gain = int(y) * cells.columns + int(x), cells.side
    number = cells.grid[site]
    if number:
        own = _pose_in(cells, number)
        gain = dot(cells.normals[number], complex(pose[0] - own[0], pose[1] - own[1]))
    else:
        cells.counts[HELD] += 1
        cells.counts[ROOM] -= 1
        number = cells.counts[HELD]
        cells.grid[site], cells.sites[number] = number, site
    if gain > 0:
        copy_pose(cells.chart.loops, pose, _pose_in(cells, number))
    if gain > _GAIN * cells.side:
        for middle in (site - cells.columns, site, site + cells.columns):
            for near in range(middle - 1, middle + 2):
                cells.due[cells.grid[near]] = _PATIENCE


@kernel
def _is_border(cells: Cells, number: int) -> bool:
    grid, site, columns = cells.grid, cells.sites[number], cells.columns
    return bool(min(grid[site - 1], grid[site + 1], grid[site - columns], grid[site + columns]) == 0)


@kernel
def _spread(cells: Cells, number: int) -> None:
    """Aim at the middle of each empty cell nearby."""
    pose, site = floats(PLACE + cells.chart.loops.joints), cells.sites[number]
    centre_on(cells.chart, _pose_in(cells, number))
    for row in range(site // cells.columns - 2, site // cells.columns + 3):
        for column in range(site % cells.columns - 2, site % cells.columns + 3):
            middle = complex(cells.left, cells.bottom) + scaled(complex(column + 0.5, row + 0.5), cells.side)
            if cells.grid[row * cells.columns + column] == 0 and step_to(cells.chart, middle, pose):
                _offer(cells, pose)


@kernel
def _normal(cells: Cells, site: int) -> complex:
    """Towards the empty cells nearby."""
    total = 0j
    for row in range(1 - MARGIN, MARGIN):
        for column in range(1 - MARGIN, MARGIN):
            if cells.grid[site + row * cells.columns + column] == 0:
                weight = max(MARGIN * MARGIN - row * row - column * column, 0)
                total += scaled(complex(column, row), float(weight * weight))
    return scaled(total, 1 / (math.sqrt(dot(total, total)) + 1e-300))


@kernel
def _press(cells: Cells, number: int) -> None:
    """Try steps outwards, of all lengths. Most are held to end near the cell, along the border."""
    chart, inputs, seed = cells.chart, cells.chart.loops.inputs, cells.seed
    step, slope, held = floats(inputs), floats(inputs), floats(inputs * (inputs + 1))
    pose, normal = floats(PLACE + chart.loops.joints), cells.normals[number]
    centre_on(chart, _pose_in(cells, number))
    for attempt in range(_TRIES):
        count, length = 0, LONGEST * (0.2 * cells.side) ** chance(seed)
        slope_towards(chart, normal, step)
        if attempt % 5:
            slope_towards(chart, 1j * normal, slope)
            hold(chart, step, slope, 0.0, held, 0)
        stir(step, inputs, 2 * chance(seed) ** 3, length, seed)
        if attempt % 5:
            count = hold(chart, step, slope, 4 * (chance(seed) - 0.5) * cells.side, held, 0)
        if take_step(chart, step, held, count, pose):
            _offer(cells, pose)


@kernel
def _sweep(cells: Cells) -> int:
    """Spread as far as that goes, and then visit the cells of the border that are due. Returns how many."""
    counts, visits = cells.counts, 0
    while counts[_SPREAD] < counts[HELD]:
        counts[_SPREAD] += 1
        if _is_border(cells, counts[_SPREAD]):
            _spread(cells, counts[_SPREAD])
    for number in range(1, counts[HELD] + 1):
        if cells.due[number] and _is_border(cells, number):
            cells.normals[number] = _normal(cells, cells.sites[number])
        else:
            cells.due[number] = 0
    for number in range(1, counts[HELD] + 1):
        if cells.due[number] and cells.normals[number] != 0 and _is_border(cells, number):
            cells.due[number] -= 1
            _press(cells, number)
            visits += 1
    return visits


@kernel
def flood(cells: Cells, offers: Floats, count: int) -> int:
    """Take in some poses, and spread them. Returns 0 once the border rests, or else the last sweep's visits.

    A pose that leaves the grid is kept as number 0, and then there is no more room.
    """
    for number in range(count):
        _offer(cells, tail(offers, number * (PLACE + cells.chart.loops.joints)))
    for _ in range(_MOST_SWEEPS):
        if _sweep(cells) == 0:
            return 0
    return _sweep(cells)
