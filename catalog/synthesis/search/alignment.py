"""Lay a random linkage over the target: its place, scale, turn, mirror image and traced point.

Once each row is matched with a pose, the traced point of the moved linkage is a + b·p + c·e, where p is the
present one and e is the end-effector's turn. That is linear in the complex a, b and c.
"""

import math
from typing import NamedTuple

from catalog._native import Floats, Ints, floats, kernel, tail
from catalog._native.packs import WIDTH, joined, load, magnitude, splat, store
from catalog.mechanisms.linear import copy, crosses, dot, dots, heading, norm, scaled
from catalog.synthesis.search.curve_fit import trace_path
from catalog.synthesis.search.goal import (
    ANGLE_WEIGHT,
    ARC,
    FIRST,
    FUNCTION,
    FUNCTION_PIVOTS,
    KIND,
    LOOP,
    POSES,
    SHAPE_AT,
    SHAPE_POINTS,
    SPAN,
    ZERO,
    Level,
    Trial,
    last_input,
    row_of,
)
from catalog.synthesis.search.lanes import INPUT, lane_of, point, read, set_point, turn_row
from catalog.synthesis.search.plan import (
    EFFECTOR,
    JOINTS,
    MOTOR,
    ON_EFFECTOR,
    PIVOT,
    SLIDER,
    TRACED,
    is_a,
    is_rotary,
)

MOST_ROWS = 48
_SHAPE_STEP = 2


class Overlay(NamedTuple):
    """Each z goes to shift + scale·z, mirrored or not, once the traced point has moved by `offset`."""

    squares: float
    shift: complex
    scale: complex
    offset: complex
    mirrored: bool
    zero: float


@kernel
def _station(lengths: Floats, count: int, length: float) -> float:
    """The fractional sample at a length along the path."""
    low, span = 0, count - 1
    while span > 1:
        half = span // 2
        low += half if lengths[low + half] <= length else 0
        span -= half
    return float(low + min((length - lengths[low]) / (lengths[low + 1] - lengths[low] + 1e-300), 0.999999))


@kernel
def _between(path: Floats, station: float) -> complex:
    before = point(path, int(station))
    return before + scaled(point(path, int(station) + 1) - before, station - int(station))


@kernel
def _best_phase(trial: Trial, count: int) -> float:
    """The share of a closed path at which the target begins, by trying every shift of one on the other."""
    samples, length = SHAPE_POINTS // _SHAPE_STEP, trial.lengths[count - 1]
    even, scores, mean = floats(2 * SHAPE_POINTS), floats(SHAPE_POINTS), 0j
    for sample in range(samples):
        set_point(
            even, sample, _between(trial.path, _station(trial.lengths, count, length * sample / samples))
        )
        mean += scaled(point(even, sample), 1 / samples)
    for shift in range(0, SHAPE_POINTS, WIDTH):
        by_x = by_y = joined(splat(0.0), splat(0.0))
        for sample in range(samples):
            at, place = SHAPE_AT + _SHAPE_STEP * sample + shift, point(even, sample) - mean
            shape = joined(load(trial.goal, at), load(trial.goal, at + 2 * SHAPE_POINTS))
            by_x, by_y = by_x + shape * place.real, by_y + shape * place.imag
        # This is the greater of the scores as it is and mirrored.
        store(scores, shift, dots(by_x, by_x) + dots(by_y, by_y) + 2 * magnitude(crosses(by_x, by_y)))
    best = 0
    for shift in range(SHAPE_POINTS):
        best = shift if scores[shift] > scores[best] else best
    before, after = scores[(best - 1) % SHAPE_POINTS], scores[(best + 1) % SHAPE_POINTS]
    phase: float = (
        -(best + (before - after) / (2 * (before + after - 2 * scores[best]) - 1e-300)) / SHAPE_POINTS
    )
    return phase - math.floor(phase) if abs(phase) < 2 else 0.0


@kernel
def _fit_places(level: Level, places: Floats, turns: Floats, mirrored: bool) -> Overlay:
    mean_goal = mean_place = mean_turn = turn_place = goal_place = goal_turn = 0j
    goals = spread = swing = 0.0
    for number in range(level.row_count):
        goal, place, turn = row_of(level.rows, number).place, point(places, number), point(turns, number)
        goal = goal.conjugate() if mirrored else goal
        mean_goal, mean_place, mean_turn = mean_goal + goal, mean_place + place, mean_turn + turn
        goals, spread, swing = goals + dot(goal, goal), spread + dot(place, place), swing + dot(turn, turn)
        turn_place += turn * place.conjugate()
        goal_place, goal_turn = goal_place + goal * place.conjugate(), goal_turn + goal * turn.conjugate()
    each = 1 / level.row_count
    goals, spread = goals - dot(mean_goal, mean_goal) * each, spread - dot(mean_place, mean_place) * each
    # The ridge keeps the traced point near, where the link hardly turns or turns about a pivot.
    swing += 1e-3 * level.row_count - dot(mean_turn, mean_turn) * each
    turn_place -= scaled(mean_turn * mean_place.conjugate(), each)
    goal_place -= scaled(mean_goal * mean_place.conjugate(), each)
    goal_turn -= scaled(mean_goal * mean_turn.conjugate(), each)
    inverse = 1 / (spread * swing - dot(turn_place, turn_place))
    scale = scaled(scaled(goal_place, swing) - goal_turn * turn_place, inverse)
    arm = scaled(scaled(goal_turn, spread) - goal_place * turn_place.conjugate(), inverse)
    squares = (goals - dot(scale, goal_place) - dot(arm, goal_turn)) * each
    shift = scaled(mean_goal - scale * mean_place - arm * mean_turn, each)
    return Overlay(
        squares, shift, scale, scaled(arm * scale.conjugate(), 1 / dot(scale, scale)), mirrored, 0.0
    )


@kernel
def _fit_angles(level: Level, turns: Floats, mirrored: bool) -> tuple[float, float]:
    """About the mean square of the angles' misses, and the zero direction that gives it."""
    mean = 0j
    for number in range(level.row_count):
        turn = point(turns, number)
        mean += heading(row_of(level.rows, number).angle) * (turn if mirrored else turn.conjugate())
    return 2 * (1 - norm(mean) / level.row_count), math.atan2(mean.imag, mean.real)


@kernel
def _fit_function(trial: Trial, level: Level, turns: Floats) -> Overlay:
    plan, points, output = trial.poses.plan, trial.poses.points, 0
    for node in range(1, plan[JOINTS] + 1):
        output = node if is_a(plan, node, PIVOT) and is_a(plan, node, ON_EFFECTOR) else output
    pivots, base = tail(trial.goal, FUNCTION_PIVOTS), point(points, output) - point(points, plan[MOTOR])
    scale = scaled((point(pivots, 1) - point(pivots, 0)) * base.conjugate(), 1 / dot(base, base))
    squares, zero = _fit_angles(level, turns, False)
    return Overlay(squares, point(pivots, 0) - scale * point(points, plan[MOTOR]), scale, 0j, False, zero)


@kernel
def overlay(trial: Trial, level: Level, offset: complex, stations: Floats) -> Overlay:
    """The best overlay of the linkage on the grid, matched by a point at `offset` from the traced one.

    `stations` gets the fractional sample of each row.
    """
    poses, goal, geometry = trial.poses, trial.goal, trial.geometry
    reach = (geometry[last_input(goal)] - geometry[FIRST]) / (poses.blocks[INPUT + 1] - poses.blocks[INPUT])
    count = min(int(reach + 0.999) + 1, level.grid)
    length = trace_path(poses, 0, count, offset, trial.path, trial.lengths)
    phase = _best_phase(trial, count) if goal[KIND] == LOOP else 0.0
    places, turns, row = (
        floats(2 * MOST_ROWS),
        floats(2 * MOST_ROWS),
        turn_row(poses.plan, poses.plan[EFFECTOR]),
    )
    for number in range(level.row_count):
        share = row_of(level.rows, number).share + phase
        share = share - 1 if share > 1 else share
        station = share * reach * 0.999999 if goal[SPAN] else _station(trial.lengths, count, share * length)
        stations[number] = station = min(station, count - 1.000001) if station > 0 else 0.0
        before, after = read(lane_of(poses, int(station)), row), read(lane_of(poses, int(station) + 1), row)
        set_point(places, number, _between(trial.path, station))
        set_point(turns, number, before + scaled(after - before, station - int(station)))
    if goal[KIND] == FUNCTION:
        return _fit_function(trial, level, turns)
    best = Overlay(math.inf, 0j, 0j, 0j, False, 0.0)
    for mirrored in (False, True):
        found = _fit_places(level, places, turns, mirrored)
        misses, zero = _fit_angles(level, turns, mirrored) if goal[KIND] == POSES else (0.0, phase)
        squares = found.squares + misses * ANGLE_WEIGHT**2
        if squares < best.squares:
            best = Overlay(squares, found.shift, found.scale, found.offset + offset, mirrored, zero)
    return best


@kernel
def _move_sketch(plan: Ints, points: Floats, found: Overlay) -> None:
    set_point(points, TRACED, point(points, TRACED) + found.offset)
    for node in range(plan[JOINTS] + 1):
        if is_a(plan, node, SLIDER):
            angle = points[2 * node] + math.atan2(found.scale.imag, found.scale.real)
            points[2 * node] = -angle if found.mirrored else angle
        else:
            place = found.shift + found.scale * point(points, node)
            set_point(points, node, place.conjugate() if found.mirrored else place)


@kernel
def lay_over(trial: Trial, found: Overlay, stations: Floats, geometry: Floats) -> None:
    """Write the geometry that an overlay makes of the one on trial."""
    goal, blocks, last = trial.goal, trial.poses.blocks, last_input(trial.goal)
    copy(trial.geometry, geometry, trial.size)
    _move_sketch(trial.poses.plan, tail(geometry, last + 1), found)
    geometry[ZERO] = found.zero
    factor = norm(found.scale) if not is_rotary(trial.poses.plan) else -1.0 if found.mirrored else 1.0
    for place in range(FIRST, last + 1):
        if goal[KIND] > ARC and not goal[SPAN]:
            geometry[place] = stations[place - FIRST] * (blocks[INPUT + 1] - blocks[INPUT])
        geometry[place] *= factor
