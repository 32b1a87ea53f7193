"""The lanes after the residuals. Each is a pose at which a limit on the motion is worst.

Whoever takes such a lane loads it with the limit's gradient, as forces on the nodes.
"""

import math

from catalog._native import Floats, kernel, tail
from catalog._native.packs import WIDTH
from catalog.mechanisms.linear import clear
from catalog.synthesis.search.efforts import at_station, count_legs
from catalog.synthesis.search.goal import FIRST, FULL_TURN, SPAN, WATCHED, ZERO, Level, Trial
from catalog.synthesis.search.lanes import (
    INPUT,
    NEXT,
    OWNER,
    PULL,
    SHARE,
    TWIST,
    WATCH,
    lane_of,
    place_row,
    turn_row,
    write,
)
from catalog.synthesis.search.limits import LANE, LANES, USED_LANES, add_limit
from catalog.synthesis.search.plan import EFFECTOR, NODES, NONE, tie_of

SECTORS = 8
"""A limit's key tells in which of so many parts of the motion it is."""


@kernel
def loads_of(trial: Trial, level: Level, lane: int) -> Floats:
    """The forces of `gradients.py` in a lane from `level.scattered` on. Their slopes follow them."""
    return tail(trial.loads, ((lane - level.scattered) >> 3) * trial.load_height + (lane & 7))


@kernel
def next_lane(trial: Trial, level: Level) -> int:
    return level.end + int(trial.limits[USED_LANES])


@kernel
def take_lane(trial: Trial, level: Level, value: float) -> int:
    """An unloaded lane at an input."""
    number = next_lane(trial, level)
    lane = lane_of(trial.poses, number)
    trial.limits[USED_LANES] += 1
    first, last = trial.poses.blocks[INPUT], lane_of(trial.poses, level.grid - 1)[INPUT]
    moves = not trial.goal[FULL_TURN] and not trial.goal[SPAN]
    lane[INPUT], lane[WATCH], lane[OWNER], lane[NEXT], lane[TWIST] = value, NONE, 0.0, 0.0, 0.0
    lane[SHARE] = (value - first) / (last - first) if moves else 0.0
    write(lane, PULL, 0j)
    if not number % WIDTH:
        clear(loads_of(trial, level, number), trial.load_height)
    return number


@kernel
def take_station(trial: Trial, level: Level, station: float, nudge: float) -> int:
    """A lane that moves with the rows on either side of it. Its PULL is the target's load there."""
    (value, load), leg = at_station(trial, level, station), min(int(station), count_legs(trial, level) - 1)
    number = take_lane(trial, level, value + nudge)
    lane = lane_of(trial.poses, number)
    write(lane, PULL, load)
    if not trial.goal[SPAN]:
        lane[OWNER], lane[NEXT], lane[SHARE] = leg, FIRST + (leg + 1) % level.row_count, station - leg
    return number


@kernel
def add_watched(trial: Trial, level: Level, kind: int, number: int, excess: float, lanes: int) -> bool:
    """Add a limit for the next lanes to be taken, if there are so many left."""
    if trial.limits[USED_LANES] + lanes > trial.goal[WATCHED]:
        return False
    entry = add_limit(trial.limits, trial.size, kind, number, excess)
    entry[LANE], entry[LANES] = next_lane(trial, level), lanes
    return True


@kernel
def load_axes(trial: Trial, loads: Floats, torque: float) -> None:
    """Load one lane with a torque on the axes of the pose, which turn with the end-effector and ZERO."""
    plan, slopes = trial.poses.plan, tail(loads, trial.poses.height)
    tie = tie_of(plan, plan[EFFECTOR])
    loads[turn_row(plan, tie.leader)] += torque
    slopes[INPUT] += torque * tie.drive
    slopes[place_row(plan[NODES]) + WIDTH * ZERO] += torque


@kernel
def neighbours(values: Floats, sample: int, last: int, loops: bool) -> tuple[float, float]:
    """The values before and after a sample of the grid. Beyond an end they are infinite."""
    before = values[sample - 1] if sample else values[last - 1] if loops else math.inf
    return before, values[sample + 1] if sample < last else math.inf


@kernel
def grid_input(trial: Trial, sample: float) -> float:
    first = trial.poses.blocks[INPUT]
    return float(first + (trial.poses.blocks[INPUT + 1] - first) * sample)
