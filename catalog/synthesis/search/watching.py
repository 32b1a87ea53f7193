"""Limits on the motion. The grid shows about where each is worst, and a lane of its own measures it there."""

import math

from catalog._native import Floats, kernel, tail
from catalog._native.packs import WIDTH, load, magnitude, positives
from catalog.mechanisms.linear import dot, scaled
from catalog.synthesis.search.efforts import count_legs, count_parts, effort_at, travel_of
from catalog.synthesis.search.encounters import watch_encounters
from catalog.synthesis.search.goal import (
    BOX,
    CAPACITY,
    EFFORT,
    FIRST,
    FULL_TURN,
    LEAST_SINE,
    PIN_FORCE,
    SPAN,
    TILT,
    WINDINGS,
    Level,
    Trial,
    last_input,
)
from catalog.synthesis.search.influence import watch_pin_forces
from catalog.synthesis.search.lanes import (
    INPUT,
    PULL,
    TWIST,
    WATCH,
    block_of,
    lane_of,
    place_row,
    read,
    sine_row,
    write,
)
from catalog.synthesis.search.limits import (
    COUNT,
    EXCESS,
    FORCE,
    GRADIENT,
    KEY,
    KINDS,
    LANE,
    NEAR,
    ROOM,
    SINE,
    entry_of,
)
from catalog.synthesis.search.plan import JOINTS, NONE, PIN, STAGES, TRACED, is_a, stage_of
from catalog.synthesis.search.rare_limits import limit_dimensions, limit_windings, watch_tilt
from catalog.synthesis.search.regions import beyond
from catalog.synthesis.search.watches import (
    SECTORS,
    add_watched,
    grid_input,
    loads_of,
    neighbours,
    next_lane,
    take_lane,
    take_station,
)

_NUDGE = 1e-4


@kernel
def _watch_dips(trial: Trial, level: Level, kind: int, subject: int, below: float) -> None:
    """Watch each local minimum of the values in `trial.lengths` that is below a bound."""
    values, last, loops = trial.lengths, level.grid - 1, trial.goal[FULL_TURN] > 0
    for sample in range(last if loops else last + 1):
        if values[sample] >= below:
            continue
        before, after = neighbours(values, sample, last, loops)
        if before <= values[sample] or after < values[sample]:
            continue
        middle = sample if loops else min(max(sample, 1), last - 1)
        before, after = neighbours(values, middle, last, loops)
        bend = before + after - 2 * values[middle]
        place = middle + min(max((before - after) / (2 * bend), -1.0), 1.0) if bend > 0 else float(sample)
        if add_watched(trial, level, kind, subject * SECTORS + sample * SECTORS // level.grid, 0.0, 1):
            lane = lane_of(trial.poses, take_lane(trial, level, grid_input(trial, place)))
            lane[WATCH] = subject if kind == SINE else NONE


@kernel
def _outside(goal: Floats, place: complex) -> tuple[float, complex]:
    across, up = beyond(tail(goal, BOX), place, 0), beyond(tail(goal, BOX), place, 1)
    return across if across[0] > up[0] else up


@kernel
def _watch_peak(trial: Trial, level: Level, station: float, effort: float, share: float) -> None:
    """`share` is the part of its limit that a unit of effort takes. Two lanes a nudge apart measure it."""
    goal = trial.goal
    if not add_watched(trial, level, FORCE, int(2 * SECTORS * station / count_legs(trial, level)), 0.0, 2):
        return
    for way in (-1.0, 1.0):
        number = take_station(trial, level, station, way * _NUDGE)
        pull = scaled(
            read(lane_of(trial.poses, number), PULL), math.copysign(share / (2 * _NUDGE), way * effort)
        )
        write(loads_of(trial, level, number), place_row(TRACED), pull)
    if share > 1 / goal[EFFORT] and not goal[SPAN] and not goal[FULL_TURN]:
        # It is the capacity that binds, and that grows with the travel too.
        slopes = tail(entry_of(trial.limits, trial.size, int(trial.limits[COUNT]) - 1), GRADIENT)
        slopes[last_input(goal)] = abs(effort) * share / travel_of(trial)
        slopes[FIRST] = -slopes[last_input(goal)]


@kernel
def watch_extras(trial: Trial, level: Level) -> None:
    limit_dimensions(trial)
    if trial.goal[WINDINGS]:
        limit_windings(trial, level)
    if trial.goal[TILT]:
        watch_tilt(trial, level)
    if trial.goal[PIN_FORCE]:
        watch_pin_forces(trial, level)
    watch_encounters(trial, level)


@kernel
def _watch_efforts(trial: Trial, level: Level) -> None:
    """Watch each peak of the effort that comes near its limit, or near that of the capacity."""
    share = max(1 / trial.goal[EFFORT], abs(travel_of(trial)) / trial.goal[CAPACITY])
    parts = count_parts(trial, level)
    last, before, effort = parts * count_legs(trial, level), 0.0, effort_at(trial, level, 0.0)
    for number in range(last + 1):
        following = effort_at(trial, level, (number + 1) / parts) if number < last else 0.0
        here, after = abs(effort), abs(following)
        if before < here >= after and here * share > 1 - 2 * NEAR:
            # At a row the load has a corner, which no parabola fits.
            shift = (before - after) / (2 * (before + after - 2 * here)) if number % parts else 0.0
            _watch_peak(trial, level, (number + shift) / parts, effort, share)
        before, effort = here, following


@kernel
def watch_motion(trial: Trial, level: Level) -> int:
    """Add the limits on the motion, still unmeasured, and return the block after the last of their lanes."""
    poses, plan, near = trial.poses, trial.poses.plan, trial.goal[LEAST_SINE] + NEAR
    for number in range(plan[STAGES]):
        stage, row, low = stage_of(plan, number), sine_row(plan, number), 0
        if stage.closing < stage.end:
            for block in range(level.grid // WIDTH):
                low |= positives(near - magnitude(load(block_of(poses, block), row)))
        if low:
            for sample in range(level.grid):
                trial.lengths[sample] = lane_of(poses, sample)[row] ** 2
            _watch_dips(trial, level, SINE, number, near * near)
    for node in range(1, plan[JOINTS] + 1):
        if trial.goal[BOX] > -math.inf and is_a(plan, node, PIN):
            for sample in range(level.grid):
                # A pivot does not move, so a slight slope gives it a worst sample.
                slope = 1e-12 * min(sample, 1)
                trial.lengths[sample] = (
                    slope - _outside(trial.goal, read(lane_of(poses, sample), place_row(node)))[0]
                )
            _watch_dips(trial, level, ROOM, node, NEAR)
    if 0 < min(trial.goal[EFFORT], trial.goal[CAPACITY]) < math.inf:
        _watch_efforts(trial, level)
    watch_extras(trial, level)
    while next_lane(trial, level) % WIDTH:
        take_lane(trial, level, poses.blocks[INPUT])
    return next_lane(trial, level) // WIDTH


@kernel
def measure_watched(trial: Trial, level: Level) -> None:
    """Fill in the excesses, once the lanes are placed. A transmission's factor goes to its TWIST."""
    poses, least = trial.poses, trial.goal[LEAST_SINE]
    for number in range(int(trial.limits[COUNT])):
        entry = entry_of(trial.limits, trial.size, number)
        first, kind = int(entry[LANE]), int(entry[KEY]) % KINDS
        lane = lane_of(poses, first)
        if kind == SINE:
            # Unlike the sine, its square is smooth at a dead centre.
            square, scale = lane[sine_row(poses.plan, int(lane[WATCH]))] ** 2, 1 / max(least, 0.05)
            entry[EXCESS], lane[TWIST] = (least * least - square) * scale / 2, -square * scale
        elif kind == ROOM:
            row = place_row(int(entry[KEY]) // (KINDS * SECTORS))
            entry[EXCESS], way = _outside(trial.goal, read(lane, row))
            write(loads_of(trial, level, first), row, way)
        elif kind == FORCE:
            row = place_row(TRACED)
            stride = read(lane_of(poses, first + 1), row) - read(lane, row)
            entry[EXCESS] = dot(read(loads_of(trial, level, first + 1), row), stride) - 1
