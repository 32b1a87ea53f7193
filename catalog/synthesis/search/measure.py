"""How well the geometry on the bench does."""

import math
from typing import NamedTuple

from catalog._native import Floats, Ints, kernel, tail
from catalog._native.packs import WIDTH, load, splat, total
from catalog.synthesis.search.curve_fit import aim_at_rows, fit_curve_rows, fit_samples, trace_path
from catalog.synthesis.search.goal import ARC, FIRST, FULL_TURN, KIND, SPAN, Bench, Level, last_input
from catalog.synthesis.search.lanes import RESIDUAL, TAU, block_of, heading, point, set_point
from catalog.synthesis.search.limits import breaches, limit_sketch
from catalog.synthesis.search.placing import drive, lay_grid, place_probes, place_stage
from catalog.synthesis.search.plan import BARREL, JOINTS, MOTOR, NONE, ROD, SLIDER, STAGES, is_a
from catalog.synthesis.search.row_fit import aim_at_inputs, fit_rows
from catalog.synthesis.search.watching import measure_watched, watch_motion


class Fit(NamedTuple):
    """The square of the error, infinite if the linkage locks, and the sum of the squares of its breaches."""

    squares: float
    breaches: float


@kernel
def settle(plan: Ints, goal: Floats, geometry: Floats, guides: Floats) -> None:
    """Bring up to date what follows from the rest of a geometry."""
    last = last_input(goal)
    points = tail(geometry, last + 1)
    if goal[SPAN]:
        geometry[last] = geometry[FIRST] + math.copysign(goal[SPAN], geometry[last] - geometry[FIRST])
    if plan[BARREL] != NONE:
        span = point(points, plan[ROD]) - point(points, plan[BARREL])
        points[2 * plan[MOTOR]] = math.atan2(span.imag, span.real)
    for node in range(1, plan[JOINTS] + 1):
        if is_a(plan, node, SLIDER):
            set_point(guides, node, heading(points[2 * node]))


@kernel
def start_grid(bench: Bench, grid: int) -> None:
    first, last = bench.geometry[FIRST], bench.geometry[last_input(bench.goal)]
    if bench.goal[FULL_TURN]:
        first, last = 0.0, math.copysign(TAU, last - first)
    lay_grid(bench.poses, 0, grid, first, last)
    drive(bench.poses, 0, grid // WIDTH)


@kernel
def _place_path(bench: Bench, level: Level) -> bool:
    if level.path:
        lay_grid(
            bench.poses, level.path, level.grid, bench.geometry[FIRST], bench.geometry[last_input(bench.goal)]
        )
        if not place_probes(bench.poses, level.grid, level.path // WIDTH, level.probes // WIDTH):
            return False
    return 0 < trace_path(bench.poses, level.path, level.grid, 0j, bench.path, bench.lengths) < math.inf


@kernel
def measure(bench: Bench, level: Level, warm: bool) -> Fit:
    """Leave the residuals in the lanes and the limits in their list. See `follow_branch` for `warm`."""
    poses, goal, locked = bench.poses, bench.goal, Fit(math.inf, 0.0)
    for place in range(FIRST, last_input(goal) + 1):
        if not abs(bench.geometry[place]) <= 2 * TAU:
            return locked
    settle(poses.plan, goal, bench.geometry, poses.guides)
    start_grid(bench, level.grid)
    for stage in range(poses.plan[STAGES]):
        if not place_stage(poses, stage, level.grid, warm):
            return locked
    if goal[KIND] > ARC:
        aim_at_inputs(bench, level)
    elif _place_path(bench, level):
        fit_samples(bench, level)
        aim_at_rows(bench, level)
    else:
        return locked
    limit_sketch(poses.plan, goal, bench.geometry, bench.size, bench.limits)
    if not place_probes(poses, level.grid, level.probes // WIDTH, watch_motion(bench, level)):
        return locked
    if goal[KIND] > ARC:
        fit_rows(bench, level)
    else:
        fit_curve_rows(bench, level)
    measure_watched(bench)
    squares = splat(0.0)
    for block in range(level.path // WIDTH, level.end // WIDTH):
        residuals = load(block_of(poses, block), RESIDUAL)
        squares = squares + residuals * residuals
    fit = Fit(total(squares), breaches(bench.limits, bench.size))
    return fit if fit.squares + fit.breaches < math.inf else locked
