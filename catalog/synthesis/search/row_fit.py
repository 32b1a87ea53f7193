"""The residuals of points, poses and a function: a lane for each x, y and angle that is asked for."""

import math

from catalog._native import Floats, kernel
from catalog.mechanisms.linear import dot
from catalog.synthesis.search.goal import (
    ANGLE_WEIGHT,
    FIRST,
    FUNCTION,
    IN_AXES,
    KIND,
    POINTS,
    SPAN,
    ZERO,
    Level,
    Trial,
    row_input,
    row_of,
)
from catalog.synthesis.search.lanes import (
    INPUT,
    NEXT,
    OWNER,
    PULL,
    RESIDUAL,
    SHARE,
    TAU,
    TWIST,
    lane_of,
    place_row,
    read,
    turn_row,
    write,
)
from catalog.synthesis.search.limits import BALANCE, LANE, LANES, SCALE, add_limit
from catalog.synthesis.search.plan import EFFECTOR, TRACED

_BALANCE = 3.0


@kernel
def _angle_lanes(goal: Floats, level: Level) -> int:
    """The angles' lanes come first. Two for each place follow, and then spare ones."""
    return 0 if goal[KIND] == POINTS else level.row_count


@kernel
def _row_at(goal: Floats, level: Level, lane: int) -> int:
    angles = _angle_lanes(goal, level)
    return lane if lane < angles else level.row_count if goal[KIND] == FUNCTION else (lane - angles) >> 1


@kernel
def aim_at_inputs(trial: Trial, level: Level) -> None:
    goal, angles = trial.goal, _angle_lanes(trial.goal, level)
    for place in range(level.scattered - level.probes):
        lane, number = lane_of(trial.poses, level.probes + place), _row_at(goal, level, place)
        lane[INPUT] = trial.geometry[FIRST]
        lane[OWNER] = lane[NEXT] = lane[SHARE] = lane[TWIST] = 0.0
        write(lane, PULL, 0j)
        if number < level.row_count:
            row = row_of(level.rows, number)
            lane[INPUT] = row_input(goal, trial.geometry, number, row.share)
            lane[OWNER] = 0 if goal[SPAN] else number
            if place < angles:
                lane[TWIST] = row.weight * (
                    trial.emphasis[number] if goal[KIND] == FUNCTION else ANGLE_WEIGHT
                )
            else:
                write(lane, PULL, complex(0, row.weight) if (place - angles) & 1 else complex(row.weight))


@kernel
def angle_miss(trial: Trial, lane: Floats, angle: float) -> float:
    turn = read(lane, turn_row(trial.poses.plan, trial.poses.plan[EFFECTOR]))
    miss: float = math.atan2(turn.imag, turn.real) + trial.geometry[ZERO] - angle
    return miss - TAU * math.floor(miss / TAU + 0.5)


@kernel
def fit_rows(trial: Trial, level: Level) -> None:
    misses = 0.0
    for place in range(level.scattered - level.probes):
        lane = lane_of(trial.poses, level.probes + place)
        row = row_of(level.rows, min(_row_at(trial.goal, level, place), level.row_count - 1))
        if lane[TWIST]:
            lane[RESIDUAL] = lane[TWIST] * angle_miss(trial, lane, row.angle)
            misses += lane[RESIDUAL]
        else:
            lane[RESIDUAL] = dot(read(lane, PULL), read(lane, place_row(TRACED)) - row.place)
    if trial.goal[IN_AXES]:
        # A limit is in the axes that suit the poses best, so ZERO may not turn them to suit the limit.
        for way in (-1, 1):
            scale = way * _BALANCE / (ANGLE_WEIGHT * math.sqrt(level.row_count))
            entry = add_limit(trial.limits, trial.size, BALANCE, way + 1, scale * misses)
            entry[LANE], entry[LANES], entry[SCALE] = level.probes, level.row_count, scale
