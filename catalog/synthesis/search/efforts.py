"""The actuator's effort under the target's loads, as the grid shows it: their work for a unit of input.

A *station* counts along the way: 1.5 is midway from row 1 to row 2. A full turn leads on to row 0.
"""

import math

from catalog._native import kernel
from catalog.kinematics.solver.dyads import dot, scaled
from catalog.synthesis.search.goal import FIRST, FULL_TURN, Bench, Level, last_input, row_input, row_of
from catalog.synthesis.search.lanes import INPUT, TAU, lane_of, place_row, read
from catalog.synthesis.search.plan import TRACED


@kernel
def travel_of(bench: Bench) -> float:
    """With its sign."""
    travel: float = bench.geometry[last_input(bench.goal)] - bench.geometry[FIRST]
    return math.copysign(TAU, travel) if bench.goal[FULL_TURN] else travel


@kernel
def count_legs(bench: Bench, level: Level) -> int:
    return level.row_count - 1 + int(bench.goal[FULL_TURN])


@kernel
def count_parts(bench: Bench, level: Level) -> int:
    """How many stations to a leg show every peak."""
    return 2 * level.grid // count_legs(bench, level) + 1


@kernel
def at_station(bench: Bench, level: Level, station: float) -> tuple[float, complex]:
    """The input and the load."""
    leg = min(int(station), count_legs(bench, level) - 1)
    following, part = (leg + 1) % level.row_count, station - leg
    one, other = row_of(level.rows, leg), row_of(level.rows, following)
    start = row_input(bench.goal, bench.geometry, leg, one.share)
    end = row_input(bench.goal, bench.geometry, following, other.share)
    end += 0.0 if following else travel_of(bench)
    return start + (end - start) * part, one.load + scaled(other.load - one.load, part)


@kernel
def effort_at(bench: Bench, level: Level, station: float) -> float:
    """By a parabola through the traced point's three nearest places on the grid."""
    poses, row, last = bench.poses, place_row(TRACED), level.grid - 1.0
    value, load = at_station(bench, level, station)
    step = poses.blocks[INPUT + 1] - poses.blocks[INPUT]
    sample = (value - poses.blocks[INPUT]) / step
    sample -= last * math.floor(sample / last) if bench.goal[FULL_TURN] else 0.0
    # A NaN must not become a lane.
    middle = int(min(sample + 0.5, last - 1)) if sample > 1 else 1
    before, here = read(lane_of(poses, middle - 1), row), read(lane_of(poses, middle), row)
    after = read(lane_of(poses, middle + 1), row)
    stride = scaled(after - before, 0.5) + scaled(after + before - here - here, sample - middle)
    return float(dot(load, stride) / step)


@kernel
def capacity_of(bench: Bench, level: Level) -> float:
    parts, peak = count_parts(bench, level), 0.0
    for number in range(parts * count_legs(bench, level) + 1):
        peak = max(peak, abs(effort_at(bench, level, number / parts)))
    return peak * abs(travel_of(bench))
