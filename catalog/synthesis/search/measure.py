"""How well the geometry on trial does."""

import math
from typing import NamedTuple

from catalog._native import Floats, Ints, kernel, tail
from catalog._native.packs import WIDTH, load, splat, total
from catalog.mechanisms.linear import heading
from catalog.synthesis.search.curve_fit import aim_at_rows, fit_curve_rows, fit_samples, trace_path
from catalog.synthesis.search.goal import (
    ARC,
    FIRST,
    FULL_TURN,
    KIND,
    SCATTER,
    SPAN,
    TILT,
    Level,
    Trial,
    last_input,
)
from catalog.synthesis.search.influence import fit_scatter
from catalog.synthesis.search.lanes import RESIDUAL, TAU, block_of, point, set_point
from catalog.synthesis.search.limits import breaches, limit_sketch
from catalog.synthesis.search.placing import drive, lay_grid, place_probes, place_stage
from catalog.synthesis.search.plan import BARREL, JOINTS, MOTOR, NONE, ROD, SLIDER, STAGES, is_a
from catalog.synthesis.search.rare_limits import limit_tilt_at_rows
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
def start_grid(trial: Trial, grid: int) -> None:
    first, last = trial.geometry[FIRST], trial.geometry[last_input(trial.goal)]
    if trial.goal[FULL_TURN]:
        first, last = 0.0, math.copysign(TAU, last - first)
    lay_grid(trial.poses, 0, grid, first, last)
    drive(trial.poses, 0, grid // WIDTH)


@kernel
def _place_path(trial: Trial, level: Level) -> bool:
    if level.path:
        lay_grid(
            trial.poses, level.path, level.grid, trial.geometry[FIRST], trial.geometry[last_input(trial.goal)]
        )
        if not place_probes(trial.poses, level.grid, level.path // WIDTH, level.probes // WIDTH):
            return False
    return 0 < trace_path(trial.poses, level.path, level.grid, 0j, trial.path, trial.lengths) < math.inf


@kernel
def squares_from(trial: Trial, level: Level, first: int) -> float:
    """The sum of the squares of the residuals from a lane on."""
    squares = splat(0.0)
    for block in range(first // WIDTH, level.end // WIDTH):
        residuals = load(block_of(trial.poses, block), RESIDUAL)
        squares = squares + residuals * residuals
    return total(squares)


@kernel
def measure(trial: Trial, level: Level, warm: bool) -> Fit:
    """Leave the residuals in the lanes and the limits in their list. See `follow_branch` for `warm`."""
    poses, goal, locked = trial.poses, trial.goal, Fit(math.inf, 0.0)
    for place in range(FIRST, last_input(goal) + 1):
        if not abs(trial.geometry[place]) <= 2 * TAU:
            return locked
    settle(poses.plan, goal, trial.geometry, poses.guides)
    start_grid(trial, level.grid)
    for stage in range(poses.plan[STAGES]):
        if not place_stage(poses, stage, level.grid, warm):
            return locked
    if goal[KIND] > ARC:
        aim_at_inputs(trial, level)
    elif _place_path(trial, level):
        fit_samples(trial, level)
        aim_at_rows(trial, level)
    else:
        return locked
    limit_sketch(poses.plan, goal, trial.geometry, trial.size, trial.limits)
    first, end = level.probes // WIDTH, watch_motion(trial, level)
    if goal[SCATTER]:
        # The scatter's lanes lie between, and are copied.
        if not place_probes(poses, level.grid, first, level.scattered // WIDTH):
            return locked
        first = level.end // WIDTH
    if not place_probes(poses, level.grid, first, end):
        return locked
    if goal[KIND] > ARC:
        fit_rows(trial, level)
    else:
        fit_curve_rows(trial, level)
    if goal[SCATTER]:
        fit_scatter(trial, level)
    if goal[TILT]:
        limit_tilt_at_rows(trial, level)
    measure_watched(trial, level)
    fit = Fit(squares_from(trial, level, level.path), breaches(trial.limits, trial.size))
    return fit if fit.squares + fit.breaches < math.inf else locked
