"""The residuals of points, poses and a function: a lane for each x, y and angle that is asked for."""

import math

from catalog._native import Floats, kernel
from catalog.synthesis.search.goal import (
    ANGLE_WEIGHT,
    FIRST,
    FUNCTION,
    KIND,
    POINTS,
    SPAN,
    ZERO,
    Bench,
    Level,
    row_input,
    row_of,
)
from catalog.synthesis.search.lanes import (
    INPUT,
    OWNER,
    PULL,
    RESIDUAL,
    SHARE,
    TAU,
    TWIST,
    dot,
    lane_of,
    place_row,
    read,
    turn_row,
    write,
)
from catalog.synthesis.search.plan import EFFECTOR, TRACED


@kernel
def _lanes_of_a_row(goal: Floats) -> int:
    return 1 if goal[KIND] == FUNCTION else 2 if goal[KIND] == POINTS else 3


@kernel
def aim_at_inputs(bench: Bench, level: Level) -> None:
    goal, each = bench.goal, _lanes_of_a_row(bench.goal)
    for place in range(level.probes, level.end):
        lane, number, part = (
            lane_of(bench.poses, place),
            (place - level.probes) // each,
            (place - level.probes) % each,
        )
        lane[INPUT], lane[OWNER], lane[SHARE], lane[TWIST] = bench.geometry[FIRST], 0.0, 0.0, 0.0
        write(lane, PULL, 0j)
        if number < level.count:
            row = row_of(level.rows, number)
            lane[INPUT], lane[OWNER] = (
                row_input(goal, bench.geometry, number, row.share),
                0 if goal[SPAN] else number,
            )
            if goal[KIND] == FUNCTION:
                lane[TWIST] = row.weight * bench.emphasis[number]
            elif part == 2:
                lane[TWIST] = row.weight * ANGLE_WEIGHT
            else:
                write(lane, PULL, complex(row.weight * (1 - part), row.weight * part))


@kernel
def angle_miss(bench: Bench, lane: Floats, angle: float) -> float:
    turn = read(lane, turn_row(bench.poses.plan, bench.poses.plan[EFFECTOR]))
    miss: float = math.atan2(turn.imag, turn.real) + bench.geometry[ZERO] - angle
    return miss - TAU * math.floor(miss / TAU + 0.5)


@kernel
def fit_rows(bench: Bench, level: Level) -> None:
    each = _lanes_of_a_row(bench.goal)
    for place in range(level.probes, level.end):
        lane = lane_of(bench.poses, place)
        row = row_of(level.rows, min((place - level.probes) // each, level.count - 1))
        if lane[TWIST]:
            lane[RESIDUAL] = lane[TWIST] * angle_miss(bench, lane, row.angle)
        else:
            lane[RESIDUAL] = dot(read(lane, PULL), read(lane, place_row(TRACED)) - row.place)
