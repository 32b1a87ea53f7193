"""The pose at any distance along a traced branch.

Between two knots no dyad changes side, and the curve through them is too near the branch for Newton's
method to find another. So a pose does not depend on which other poses were asked for.
"""

import math

from catalog._native import Complexes, Floats, Ints, complexes, floats, kernel, tail
from catalog.kinematics.solver.constraints import (
    close,
    differentiate,
    measure,
    mount_stage,
    slack_of,
)
from catalog.kinematics.solver.dyads import carried, construct
from catalog.kinematics.solver.knots import (
    BRIDGED,
    DISTANCE,
    Knot,
    drive,
    interpolate,
    knot_at,
    load,
    recall,
    store,
    turn_geared,
)
from catalog.kinematics.solver.tables import (
    Solver,
    Span,
    lane,
    open_solver,
    pair_of,
    pose_width,
    span_of,
)
from catalog.mechanisms.linear import copy

_LANES = 16
# The curve between two knots may leave gaps so many times as wide as a closed pose.
_ON_CURVE = 5
STATES, TRAVELS = 0, -1
"""What `sample_motion` gives in place of a number of points."""


@kernel
def _interval(solver: Solver, knots: Floats, count: int, distance: float, last: int) -> int:
    """The first knot of the earliest interval that holds a distance: most often `last`, or the next."""
    low, high = 0, count - 2
    if knot_at(solver, knots, last).row[DISTANCE] < distance:
        low = last
        if last < high and distance <= knot_at(solver, knots, last + 2).row[DISTANCE]:
            high = last + 1
    while low < high:
        middle = (low + high) // 2
        if knot_at(solver, knots, middle + 1).row[DISTANCE] < distance:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _near_curve(
    solver: Solver, span: Span, before: Knot, after: Knot, distance: float, state: Floats
) -> bool:
    """Solve a stage from the curve between two knots."""
    interpolate(solver, before, after, distance, span.first_link, span.end_link, state)
    load(solver, state, span.first_link, span.end_link)
    if after.row[BRIDGED] == 0 and close(solver, span, floats(solver.steps)):
        return True
    # So near a singular pose, Newton's method would lose what accuracy the curve itself has.
    load(solver, state, span.first_link, span.end_link)
    mount_stage(solver, span)
    return measure(solver, span) < _ON_CURVE * slack_of(solver, span)


@kernel
def _solve_poses(
    solver: Solver, before: Knot, after: Knot, distances: Floats, lanes: int, state: Floats
) -> bool:
    """Solve the poses at some distances past the first of two knots."""
    recall(solver, before)
    drive(solver, before, distances, lanes)
    for stage in range(1, solver.stages):
        span = span_of(solver, stage)
        if span.direct and after.row[BRIDGED] == 0:
            construct(solver, span, before.sides, lanes)
        elif span.geared:
            turn_geared(solver, span, before, distances, lanes)
        else:
            for each in range(lanes):
                if not _near_curve(lane(solver, each), span, before, after, distances[each], state):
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
def _distance(value: float, unit: float, period: float) -> float:
    if period != 0 and not 0 <= value < period:
        value -= period * math.floor(value / period)
    return value * unit


@kernel
def sample_motion(
    table: Ints,
    places: Complexes,
    matrix: Floats,
    play: float,
    knots: Floats,
    knot_count: int,
    values: Floats,
    count: int,
    unit: float,
    period: float,
    points: int,
    terms: Floats,
    out: Floats,
) -> int:
    """Solve the pose at each value, a distance in `unit`s modulo `period`. Returns how many were solved.

    `out` gets the path of each of the `points`, and `terms` is the sketch's centre and size. For STATES,
    `out` gets every link's coordinates and rates at each pose, and `terms` is the inputs' speeds. For
    TRAVELS, it gets the travel along each curve.
    """
    solver = open_solver(table, places, matrix, play, complexes(_LANES * pose_width(table)), _LANES)
    state, distances = floats(9 * solver.links), floats(_LANES)
    done = first = 0
    while done < count:
        distance = _distance(values[done], unit, period)
        first = _interval(solver, knots, knot_count, distance, first)
        before, after = knot_at(solver, knots, first), knot_at(solver, knots, first + 1)
        low, high = before.row[DISTANCE], after.row[DISTANCE]
        distances[0], lanes = max(low, min(distance, high)) - low, 1
        while lanes < min(_LANES, count - done):
            distance = _distance(values[done + lanes], unit, period)
            if not low < distance <= high:
                break
            distances[lanes] = distance - low
            lanes += 1
        if not _solve_poses(solver, before, after, distances, lanes, state):
            return done
        for point in range(points):
            pair, path = pair_of(solver, solver.links + point), tail(out, 2 * (point * count + done))
            x, y, size = (terms[0], terms[1], terms[2]) if pair.link else (0.0, 0.0, 1.0)
            for each in range(lanes):
                position = carried(lane(solver, each), pair.link, pair.place)
                path[2 * each], path[2 * each + 1] = x + size * position.real, y + size * position.imag
        for each in range(lanes if points == STATES else 0):
            row = tail(out, 9 * solver.links * (done + each))
            _write_state(lane(solver, each), before, after, distances[each], terms, row)
        for each in range(lanes if points == TRAVELS else 0):
            for stage in range(solver.stages):
                measure(lane(solver, each), span_of(solver, stage))
            copy(solver.travels, tail(out, solver.curves * (done + each)), solver.curves)
        done += lanes
    return count
