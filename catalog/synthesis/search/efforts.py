"""The actuator's effort under the target's loads, as the grid shows it: their work for a unit of input.

A *station* counts along the way: 1.5 is midway from row 1 to row 2. A full turn leads on to row 0.
"""

import math

from catalog._native import kernel
from catalog.mechanisms.linear import dot, scaled
from catalog.synthesis.search.goal import FIRST, FULL_TURN, Level, Trial, last_input, row_input, row_of
from catalog.synthesis.search.lanes import INPUT, TAU, lane_of, place_row, read
from catalog.synthesis.search.plan import TRACED


@kernel
def travel_of(trial: Trial) -> float:
    """With its sign."""
    travel: float = trial.geometry[last_input(trial.goal)] - trial.geometry[FIRST]
    return math.copysign(TAU, travel) if trial.goal[FULL_TURN] else travel


@kernel
def count_legs(trial: Trial, level: Level) -> int:
    return level.row_count - 1 + int(trial.goal[FULL_TURN])


@kernel
def count_parts(trial: Trial, level: Level) -> int:
    """How many stations to a leg show every peak."""
    return 2 * level.grid // count_legs(trial, level) + 1


@kernel
def at_station(trial: Trial, level: Level, station: float) -> tuple[float, complex]:
    """The input and the load."""
    leg = min(int(station), count_legs(trial, level) - 1)
    following, part = (leg + 1) % level.row_count, station - leg
    one, other = row_of(level.rows, leg), row_of(level.rows, following)
    start = row_input(trial.goal, trial.geometry, leg, one.share)
    end = row_input(trial.goal, trial.geometry, following, other.share)
    end += 0.0 if following else travel_of(trial)
    return start + (end - start) * part, one.load + scaled(other.load - one.load, part)


@kernel
def effort_at(trial: Trial, level: Level, station: float) -> float:
    """By a parabola through the traced point's three nearest places on the grid."""
    poses, row, last = trial.poses, place_row(TRACED), level.grid - 1.0
    value, load = at_station(trial, level, station)
    step = poses.blocks[INPUT + 1] - poses.blocks[INPUT]
    sample = (value - poses.blocks[INPUT]) / step
    sample -= last * math.floor(sample / last) if trial.goal[FULL_TURN] else 0.0
    # A NaN must not become a lane.
    middle = int(min(sample + 0.5, last - 1)) if sample > 1 else 1
    before, here = read(lane_of(poses, middle - 1), row), read(lane_of(poses, middle), row)
    after = read(lane_of(poses, middle + 1), row)
    stride = scaled(after - before, 0.5) + scaled(after + before - here - here, sample - middle)
    return float(dot(load, stride) / step)


@kernel
def capacity_of(trial: Trial, level: Level) -> float:
    parts, peak = count_parts(trial, level), 0.0
    for number in range(parts * count_legs(trial, level) + 1):
        peak = max(peak, abs(effort_at(trial, level, number / parts)))
    return peak * abs(travel_of(trial))
