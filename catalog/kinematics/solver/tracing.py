"""Follow a branch along a path of inputs, by steps that the mechanism chooses and the caller does not.

A step is taken only if it lands where its first knot predicted and no stage's Jacobian determinant has
changed by more than a factor of two. Steps therefore shrink towards a singular pose and never cross one.
There the motion either goes on smoothly (a change point), which a bridge proves, or it ends (a limit).
"""

import math

from catalog._native import Complexes, Floats, Ints, complexes, floats, ints, kernel, tail
from catalog.kinematics.solver.constraints import (
    Pivots,
    close,
    find_rates,
    jacobian,
    measure,
    mount_stage,
    play_of,
    sliding_speed,
    triangulate,
)
from catalog.kinematics.solver.dyads import transmission
from catalog.kinematics.solver.knots import (
    BRIDGED,
    DISTANCE,
    Knot,
    drive,
    interpolate,
    knot_at,
    layout_of,
    load,
    store,
)
from catalog.kinematics.solver.tables import Solver, curve_of, curve_row, open_solver, pose_width, span_of
from catalog.mechanisms.joints.spline import longest_stride, overrun
from catalog.mechanisms.linear import copy

# Lengths are parts of the mechanism's size, and angles are radians.
_FIRST_STEP = 0.02
_LONGEST_TURN = 0.2
_MISPREDICTION = 1e-4
_BRIDGE_FROM = 0.015
_BRIDGE_GAP = 2e-11
_FIRM = 1e-8
# A step may change a determinant by this factor, and go this part of the way to a singular pose.
_MOST_CHANGE, _APPROACH = 2.0, 0.35
# The next step is so many times as long after one that fails, and at most after one that holds.
_CUT, _GROWTH = 0.4, 2.0
# A bridge ends where each determinant has at least this part of its size at the start.
_LANDING = 0.3
# Rounding may put a point this far past the end of its curve.
_PLAY = 1e-14
LIMIT_WITHIN = 2e-13
"""How closely a limit can be found."""
ESCAPED = 1e5
"""A link that has gone this far is on its way to infinity, which is a limit too."""
AT_LIMIT = 1e-10
"""An input no further than this past a limit counts as being at it."""
FULL = -1
"""What `trace_motion` returns when it has no room for another knot."""


@kernel
def _step(solver: Solver, knot: Knot, trial: Knot, length: float) -> float:
    """Solve the pose `length` past a knot. Returns its distance from the prediction; over 1 is too far."""
    count = 3 * solver.links
    trial.row[DISTANCE], trial.row[BRIDGED] = knot.row[DISTANCE] + length, 0.0
    for number in range(solver.inputs):
        trial.inputs[number] = knot.inputs[number] + knot.heading[number] * length
        trial.heading[number] = knot.heading[number]
    predicted = floats(count)
    for place in range(count):
        change = length * (knot.state[count + place] + 0.5 * length * knot.state[2 * count + place])
        predicted[place] = trial.state[place] = knot.state[place] + change
    load(solver, predicted, 1, solver.links)
    for curve in range(solver.curves):
        solver.travels[curve] = knot.travels[curve] + knot.speeds[curve] * length
    drive(solver, trial, floats(1), 1)
    for stage in range(solver.stages):
        if not close(solver, span_of(solver, stage), trial.sides):
            return math.inf
    store(solver, trial.state)
    copy(solver.travels, trial.travels, solver.curves)
    missed, moved = 0.0, 0.0
    for place in range(count):
        value = trial.state[place]
        if math.isnan(value):
            return math.inf
        scale = 1.0 if place % 3 == 0 else 1 + abs(value)
        missed = max(missed, abs(value - predicted[place]) / scale)
        moved = max(moved, abs(value - knot.state[place]) / scale)
    return missed / min(_MISPREDICTION, 0.1 * moved + 1e-11)


@kernel
def _pose_as(solver: Solver, knot: Knot) -> None:
    load(solver, knot.state, 1, solver.links)
    copy(knot.travels, solver.travels, solver.curves)


@kernel
def _determinant_change(solver: Solver, earlier: Pivots, trial: Knot, signed: bool) -> tuple[float, float]:
    """The least and the greatest factor by which a stage's determinant has changed since the last knot."""
    # With the same pivot rows for both, a redundant stage has a determinant too.
    least, greatest, later = 1.0, 1.0, Pivots(earlier.rows, floats(3 * solver.links))
    _pose_as(solver, trial)
    for stage in range(1, solver.stages):
        span, ratio = span_of(solver, stage), 1.0
        measure(solver, span)
        jacobian(solver, span)
        triangulate(solver, span, later, False)
        for place in range(3 * span.first_link, 3 * span.end_link):
            ratio *= later.values[place] / earlier.values[place]
        if not math.isfinite(ratio):
            return 0.0, math.inf
        least, greatest = min(least, ratio if signed else abs(ratio)), max(greatest, ratio)
    return least, greatest


@kernel
def _complete(solver: Solver, knot: Knot, pivots: Pivots) -> None:
    """Give a knot its rates, and note its pivots."""
    _pose_as(solver, knot)
    velocities = tail(knot.state, 3 * solver.links)
    find_rates(solver, knot.heading, velocities, pivots)
    for curve in range(solver.curves):
        knot.speeds[curve] = sliding_speed(solver, curve_row(solver, curve), velocities)


@kernel
def _runs_off(solver: Solver, knot: Knot, trial: Knot) -> bool:
    """Whether a point passes the end of its curve between two knots, even if it then comes back."""
    for curve in range(solver.curves):
        first, last, farthest = knot.speeds[curve], trial.speeds[curve], trial.travels[curve]
        if first * last < 0:
            time = (trial.row[DISTANCE] - knot.row[DISTANCE]) * first / (first - last)
            farthest = knot.travels[curve] + 0.5 * first * time
        table = curve_of(solver, curve)
        if max(overrun(table, trial.travels[curve]), overrun(table, farthest)) > _PLAY:
            return True
    return False


@kernel
def _curve_gap(solver: Solver, knot: Knot, trial: Knot, part: float) -> float:
    """The widest gap in any joint, less what the rounding of the dimensions explains, part of the way
    along the curve between two knots.
    """
    distance, state = part * (trial.row[DISTANCE] - knot.row[DISTANCE]), floats(9 * solver.links)
    interpolate(solver, knot, trial, distance, 1, solver.links, state)
    load(solver, state, 1, solver.links)
    for curve in range(solver.curves):
        solver.travels[curve] = knot.travels[curve] + part * (trial.travels[curve] - knot.travels[curve])
    distances = floats(1)
    distances[0] = distance
    drive(solver, knot, distances, 1)
    widest = 0.0
    for stage in range(solver.stages):
        span = span_of(solver, stage)
        mount_stage(solver, span)
        widest = max(widest, measure(solver, span) - play_of(solver, span))
    return widest


@kernel
def _bridge(solver: Solver, knot: Knot, trial: Knot, length: float, earlier: Pivots, later: Pivots) -> bool:
    """Jump over a singular pose, if a smooth curve to the far side keeps every joint closed.

    A near miss fails by the width of the miss, and so does a narrow range in which nothing assembles.
    """
    if (
        _step(solver, knot, trial, length) == math.inf
        or _determinant_change(solver, earlier, trial, False)[0] < _LANDING
    ):
        return False
    _complete(solver, trial, later)
    allowed = _BRIDGE_GAP + 2 * _curve_gap(solver, knot, trial, 0.0)
    for eighth in range(1, 8):
        if not _curve_gap(solver, knot, trial, eighth / 8) < allowed:
            return False
    trial.row[BRIDGED] = 1.0
    return not _runs_off(solver, knot, trial)


@kernel
def _largest(values: Floats, count: int, stride: int) -> float:
    largest = 0.0
    for place in range(count):
        largest = max(largest, abs(values[place * stride]))
    return largest


@kernel
def _advance(
    solver: Solver, knots: Floats, last: int, room: int, end: float, within: float, earlier: Pivots
) -> tuple[int, int]:
    """Add knots up to the distance `end` or to a limit. `earlier` has the pivots of the `last` knot.

    Returns the number of the last, and of the last that is far enough from a singular pose to set out from.
    """
    length, ahead, firm = _FIRST_STEP, math.inf, last
    later = Pivots(ints(3 * solver.links), floats(3 * solver.links))
    while last + 1 < room:
        knot, trial = knot_at(solver, knots, last), knot_at(solver, knots, last + 1)
        left, scale = end - knot.row[DISTANCE], 1 + _largest(knot.inputs, solver.inputs, 1)
        escaped = _largest(knot.state, 3 * solver.links, 1) > ESCAPED * scale
        if left <= 0 or escaped or min(ahead, 50 * length) < within * scale:
            return last, firm
        spin = _largest(tail(knot.state, 3 * solver.links), solver.links, 3)
        bridged = False
        if _FIRM < ahead < 2 * left and ahead * max(spin, 1.0) < _BRIDGE_FROM:
            # Where two stages fold at once, the singular pose is further than it seems.
            for stretch in (2.0, 5.0):
                bridged = bridged or _bridge(solver, knot, trial, stretch * ahead, earlier, later)
        if bridged:
            firm, last, ahead = last + 1, last + 1, math.inf
            earlier, later = later, earlier
            continue
        length = min(length, _APPROACH * ahead, left, _LONGEST_TURN / (spin + 1e-300))
        for curve in range(solver.curves):
            length = min(length, longest_stride(curve_of(solver, curve)) / (abs(knot.speeds[curve]) + 1e-300))
        error = _step(solver, knot, trial, length)
        least, greatest = _determinant_change(solver, earlier, trial, True) if error <= 1 else (0.0, 0.0)
        if least < 1 / _MOST_CHANGE or greatest > _MOST_CHANGE:
            length *= _CUT
            continue
        _complete(solver, trial, later)
        if _runs_off(solver, knot, trial):
            length *= _CUT
            continue
        last, earlier, later = last + 1, later, earlier
        if length > _FIRM and _largest(trial.state, 3 * solver.links, 1) < 0.1 * ESCAPED * scale:
            firm = last
        if length == left:
            trial.row[DISTANCE] = end
        # How far off a singular pose is, if the determinant goes on falling as it has.
        ahead = length * least / (1 - least) if least < 0.999999 else math.inf
        length *= min(_GROWTH, 0.85 * (error + 1e-9) ** (-1 / 3))
    return FULL, FULL


@kernel
def _turn_towards(solver: Solver, knot: Knot, corner: Knot, target: Floats, pivots: Pivots) -> float:
    """Repeat a knot as the start of a straight leg, and return the leg's length."""
    copy(knot.row, corner.row, layout_of(solver).width)
    corner.row[BRIDGED] = 0.0
    for number in range(solver.inputs):
        corner.heading[number] = target[number] - knot.inputs[number]
    length = _largest(corner.heading, solver.inputs, 1)
    for number in range(solver.inputs):
        corner.heading[number] /= length if length > 0 else 1.0
    _complete(solver, corner, pivots)
    for step in range(solver.steps):
        corner.sides[step] = math.copysign(1.0, transmission(solver, step))
    return length


@kernel
def trace_motion(
    table: Ints,
    places: Complexes,
    matrix: Floats,
    play: float,
    knots: Floats,
    room: int,
    targets: Floats,
    count: int,
    distances: Floats,
    within: float,
) -> int:
    """From knot 0, go straight to each row of inputs in turn, until a limit. Returns the number of knots.

    Each target that is reached gets its distance along the path. A limit is found to `within`.
    """
    solver, last, firm = open_solver(table, places, matrix, play, complexes(pose_width(table)), 1), 0, 0
    pivots = Pivots(ints(3 * solver.links), floats(3 * solver.links))
    for target in range(count):
        if last + 2 >= room:
            return FULL
        corner, start = knot_at(solver, knots, last + 1), knot_at(solver, knots, last).row[DISTANCE]
        length = _turn_towards(
            solver, knot_at(solver, knots, firm), corner, tail(targets, target * solver.inputs), pivots
        )
        corner.row[DISTANCE], end = start, start + length
        last, firm = _advance(solver, knots, last + 1, room, end, within, pivots)
        if last == FULL:
            return FULL
        reached = knot_at(solver, knots, last).row[DISTANCE]
        if reached < end - AT_LIMIT:
            break
        distances[target] = min(end, reached)
    return last + 1
