"""Limits on the motion. The grid shows about where each is worst, and a lane of its own measures it there."""

import math

from catalog._native import Floats, kernel, tail
from catalog._native.packs import WIDTH, load, magnitude, positives
from catalog.mechanisms.linear import dot, scaled
from catalog.synthesis.search.efforts import at_station, count_legs, count_parts, effort_at, travel_of
from catalog.synthesis.search.goal import (
    BOX,
    CAPACITY,
    EFFORT,
    FIRST,
    FULL_TURN,
    LEAST_SINE,
    SPAN,
    Level,
    Trial,
    last_input,
)
from catalog.synthesis.search.lanes import (
    INPUT,
    OWNER,
    PULL,
    SHARE,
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
    LANES,
    NEAR,
    ROOM,
    SINE,
    USED_LANES,
    add_limit,
    beyond,
    entry_of,
)
from catalog.synthesis.search.plan import JOINTS, PIN, STAGES, TRACED, is_a, stage_of

MOST_LANES = 96
_SECTORS = 8
_NUDGE = 1e-4


@kernel
def _take_lane(trial: Trial, level: Level, value: float, watch: int) -> Floats:
    """WATCH is a stage's number for its transmission, or -1 - node for a PULL on that node."""
    lane = lane_of(trial.poses, level.end + int(trial.limits[USED_LANES]))
    trial.limits[USED_LANES] += 1
    first, last = trial.poses.blocks[INPUT], lane_of(trial.poses, level.grid - 1)[INPUT]
    moves = not trial.goal[FULL_TURN] and not trial.goal[SPAN]
    lane[INPUT], lane[WATCH], lane[OWNER] = value, watch, 0.0
    lane[SHARE] = (value - first) / (last - first) if moves else 0.0
    write(lane, PULL, 0j)
    return lane


@kernel
def _add_watched(trial: Trial, level: Level, kind: int, number: int, lanes: int) -> bool:
    if trial.limits[USED_LANES] + lanes > MOST_LANES:
        return False
    entry = add_limit(trial.limits, trial.size, kind, number, 0.0)
    entry[LANE], entry[LANES] = level.end + trial.limits[USED_LANES], lanes
    return True


@kernel
def _watch_dips(trial: Trial, level: Level, kind: int, subject: int, below: float) -> None:
    """Watch each local minimum of the values in `trial.lengths` that is below a bound."""
    values, last, loops = trial.lengths, level.grid - 1, trial.goal[FULL_TURN] > 0
    first, step = trial.poses.blocks[INPUT], trial.poses.blocks[INPUT + 1] - trial.poses.blocks[INPUT]
    for sample in range(last if loops else last + 1):
        if values[sample] >= below:
            continue
        before = values[sample - 1] if sample else values[last - 1] if loops else math.inf
        after = values[sample + 1] if sample < last else math.inf
        if before <= values[sample] or after < values[sample]:
            continue
        middle = sample if loops else min(max(sample, 1), last - 1)
        before, after = values[middle - 1 if middle else last - 1], values[middle + 1]
        bend = before + after - 2 * values[middle]
        place = middle + min(max((before - after) / (2 * bend), -1.0), 1.0) if bend > 0 else float(sample)
        if _add_watched(trial, level, kind, subject * _SECTORS + sample * _SECTORS // level.grid, 1):
            _take_lane(trial, level, first + step * place, subject if kind == SINE else -1 - subject)


@kernel
def _outside(goal: Floats, place: complex) -> tuple[float, complex]:
    across, up = beyond(tail(goal, BOX), place, 0), beyond(tail(goal, BOX), place, 1)
    return across if across[0] > up[0] else up


@kernel
def _watch_peak(trial: Trial, level: Level, station: float, effort: float, share: float) -> None:
    """`share` is the part of its limit that a unit of effort takes.

    The effort is measured by two lanes a nudge apart. Between untimed rows each row has such a pair.
    """
    goal, legs, (value, load) = trial.goal, count_legs(trial, level), at_station(trial, level, station)
    leg, owners = min(int(station), legs - 1), 1 if goal[SPAN] else 2
    if not _add_watched(trial, level, FORCE, int(2 * _SECTORS * station / legs), 2 * owners):
        return
    for owner in range(owners):
        weight = 1.0 if goal[SPAN] else station - leg if owner else leg + 1 - station
        for way in (-1.0, 1.0):
            lane = _take_lane(trial, level, value + way * _NUDGE, -1 - TRACED)
            lane[OWNER], lane[SHARE] = 0 if goal[SPAN] else (leg + owner) % level.row_count, 0.0
            write(lane, PULL, scaled(load, math.copysign(weight * share / (2 * _NUDGE), way * effort)))
    if share > 1 / goal[EFFORT] and not goal[SPAN] and not goal[FULL_TURN]:
        # It is the capacity that binds, and that grows with the travel too.
        slopes = tail(entry_of(trial.limits, trial.size, int(trial.limits[COUNT]) - 1), GRADIENT)
        slopes[last_input(goal)] = abs(effort) * share / travel_of(trial)
        slopes[FIRST] = -slopes[last_input(goal)]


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
    while int(trial.limits[USED_LANES]) % WIDTH:
        _take_lane(trial, level, poses.blocks[INPUT], -1 - TRACED)
    return (level.end + int(trial.limits[USED_LANES])) // WIDTH


@kernel
def measure_watched(trial: Trial) -> None:
    """Fill in the excesses, once the lanes are placed. A transmission's factor goes to its TWIST."""
    poses, least = trial.poses, trial.goal[LEAST_SINE]
    for number in range(int(trial.limits[COUNT])):
        entry = entry_of(trial.limits, trial.size, number)
        lane, kind = lane_of(poses, int(entry[LANE])), int(entry[KEY]) % KINDS
        if kind == SINE:
            # Unlike the sine, its square is smooth at a dead centre.
            square, scale = lane[sine_row(poses.plan, int(lane[WATCH]))] ** 2, 1 / max(least, 0.05)
            entry[EXCESS], lane[TWIST] = (least * least - square) * scale / 2, -square * scale
        elif kind == ROOM:
            entry[EXCESS], way = _outside(trial.goal, read(lane, place_row(-1 - int(lane[WATCH]))))
            write(lane, PULL, way)
        elif kind == FORCE:
            entry[EXCESS] = -1.0
            for first in range(int(entry[LANE]), int(entry[LANE] + entry[LANES]), 2):
                one, other = lane_of(poses, first), lane_of(poses, first + 1)
                stride = read(other, place_row(TRACED)) - read(one, place_row(TRACED))
                entry[EXCESS] += dot(read(other, PULL), stride)
