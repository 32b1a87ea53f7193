"""The pose at any distance along a traced branch.

Between two knots no dyad changes side, and the curve through them is too near the branch for Newton's
method to find another. So a pose does not depend on which other poses were asked for.
"""

import math

from catalog._native import Complexes, Floats, Ints, floats, kernel, tail
from catalog.kinematics.solver.constraints import SLACK, close, differentiate, mount_stage, widest_gap
from catalog.kinematics.solver.dyads import carried, construct, scaled
from catalog.kinematics.solver.knots import BRIDGED, DISTANCE, Knot, drive, interpolate, knot_at, load, store
from catalog.kinematics.solver.tables import Solver, open_solver, span_of


@kernel
def _interval(solver: Solver, knots: Floats, count: int, distance: float) -> int:
    """The first knot of the earliest interval that holds a distance."""
    low, high = 0, count - 2
    while low < high:
        middle = (low + high) // 2
        if knot_at(solver, knots, middle + 1).row[DISTANCE] < distance:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _pose(solver: Solver, before: Knot, after: Knot, distance: float, state: Floats, sides: Floats) -> bool:
    drive(solver, before, distance)
    bridged = after.row[BRIDGED] != 0
    for stage in range(1, solver.stages):
        span = span_of(solver, stage)
        if span.direct and not bridged:
            construct(solver, span, before.sides)
            continue
        interpolate(solver, before, after, distance, span.first_link, span.end_link, state)
        load(solver, state, span.first_link, span.end_link)
        if bridged or not close(solver, span, sides):
            # Too near a singular pose for Newton's method, where the knots are close enough to need none.
            load(solver, state, span.first_link, span.end_link)
            mount_stage(solver, span)
            if not widest_gap(solver, span.first_pair, span.end_pair) < 5 * SLACK:
                return False
    return True


@kernel
def _bridge_rates(
    solver: Solver, before: Knot, after: Knot, part: float, speeds: Floats, rates: Floats
) -> None:
    """Rates on a bridge for several inputs, whose speeds need not follow the path: a blend of its ends'."""
    count = 6 * solver.links
    later = floats(count)
    for state, found in ((before.state, rates), (after.state, later)):
        load(solver, state, 1, solver.links)
        differentiate(solver, speeds, found)
    for place in range(count):
        rates[place] += part * (later[place] - rates[place])


@kernel
def _write_state(
    solver: Solver, before: Knot, after: Knot, distance: float, speeds: Floats, state: Floats
) -> None:
    count = 3 * solver.links
    interpolate(solver, before, after, distance, 0, solver.links, state)
    store(solver, state)
    if after.row[BRIDGED] == 0:
        differentiate(solver, speeds, tail(state, count))
    elif solver.inputs > 1:
        part = distance / (after.row[DISTANCE] - before.row[DISTANCE])
        _bridge_rates(solver, before, after, part, speeds, tail(state, count))
    else:
        for place in range(count):
            state[count + place] *= speeds[0]
            state[2 * count + place] *= speeds[0] ** 2


@kernel
def sample_motion(
    table: Ints,
    places: Complexes,
    pose: Complexes,
    matrix: Floats,
    pivots: Ints,
    knots: Floats,
    knot_count: int,
    distances: Floats,
    count: int,
    unit: float,
    period: float,
    carriers: Ints,
    sketch: Complexes,
    point_count: int,
    points: Complexes,
    speeds: Floats,
    states: Floats,
) -> int:
    """Solve the pose at each distance, and return how many could be solved.

    Distances count in `unit` and, unless it is 0, modulo `period`. Point k is `sketch[k]` on the link
    `carriers[k]`; the two entries after the last point are the sketch's centre and size. Without points,
    `states` gets every link's coordinates and their rates at the given `speeds`.
    """
    solver = open_solver(table, places, pose, matrix, pivots)
    state, sides = floats(9 * solver.links), floats(solver.steps + 1)
    before = after = knot_at(solver, knots, 0)
    centre, size = sketch[point_count], sketch[point_count + 1].real
    low, high = math.inf, -math.inf
    for number in range(count):
        distance = distances[number]
        if period != 0 and not 0 <= distance < period:
            distance -= period * math.floor(distance / period)
        distance *= unit
        if not low < distance <= high:
            first = _interval(solver, knots, knot_count, distance)
            before, after = knot_at(solver, knots, first), knot_at(solver, knots, first + 1)
            low, high = before.row[DISTANCE], after.row[DISTANCE]
            distance = max(low, min(distance, high))
        if not _pose(solver, before, after, distance - low, state, sides):
            return number
        for point in range(point_count):
            points[point * count + number] = centre + scaled(
                carried(solver, carriers[point], sketch[point]), size
            )
        if point_count == 0:
            _write_state(
                solver, before, after, distance - low, speeds, tail(states, 9 * solver.links * number)
            )
    return count
