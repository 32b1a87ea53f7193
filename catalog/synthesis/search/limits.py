"""The limits that a geometry breaks or comes near to, as a list.

The list begins with its length and the count of lanes that it uses. An entry has a KEY that stays the same
from one geometry to the next, its EXCESS, and its gradient. For a limit on the motion, the gradient comes
later: SCALE times the sum over LANES lanes that begin at LANE. An equality has a KEY below zero.
"""

import math

from catalog._native import Floats, Ints, kernel, tail
from catalog.mechanisms.linear import clear, cross, heading, norm, scaled
from catalog.synthesis.search.goal import (
    CRAMPED,
    EFFECTOR_BOX,
    FIRST,
    KIND,
    LONGEST,
    LOOP,
    PIVOTS,
    SHORTEST,
    SPAN,
    STROKE_RATIO,
    ZERO,
    last_input,
)
from catalog.synthesis.search.lanes import TAU, point, set_point
from catalog.synthesis.search.plan import (
    BARREL,
    JOINTS,
    NONE,
    ON_EFFECTOR,
    OR_TOGETHER,
    PAIRS,
    PIVOT,
    ROD,
    TRACED,
    is_a,
    is_rotary,
    pair_of,
)
from catalog.synthesis.search.regions import beyond

COUNT, USED_LANES, ENTRIES = range(3)
KEY, EXCESS, LANE, LANES, SCALE, GRADIENT = range(6)
MOST_LIMITS = 160
NEAR = 0.12
"""A step is told of the limits that are within this."""
_LEAST_STEP = 1e-3
# The kinds of key.
LENGTH, PLACE, ORDER, STROKE, SINE, ROOM, FORCE, BALANCE = range(8)
CONTACT, BEARING, HEIGHT, TURN, ROUND, TANGLE = range(8, 14)
KINDS = 16


@kernel
def entry_of(limits: Floats, size: int, number: int) -> Floats:
    return tail(limits, ENTRIES + number * (GRADIENT + size))


@kernel
def add_limit(limits: Floats, size: int, kind: int, number: int, excess: float) -> Floats:
    """A new entry with a zero gradient. Once the list is full, this is a spare one after its end."""
    entry = entry_of(limits, size, int(limits[COUNT]))
    limits[COUNT] = min(limits[COUNT] + 1, MOST_LIMITS)
    clear(entry, GRADIENT + size)
    entry[KEY], entry[EXCESS], entry[SCALE] = kind + KINDS * number, excess, 1.0
    return entry


@kernel
def add_equality(limits: Floats, size: int, kind: int, number: int, excess: float) -> Floats:
    return add_limit(limits, size, kind, -1 - number, excess)


@kernel
def binds(entry: Floats, excess: float) -> bool:
    return bool(not excess <= 0 or entry[KEY] < 0)


@kernel
def _limit_lengths(plan: Ints, goal: Floats, geometry: Floats, size: int, limits: Floats) -> None:
    sketch = last_input(goal) + 1
    for number in range(plan[PAIRS]):
        pair = pair_of(plan, number)
        span = point(tail(geometry, sketch), pair.second) - point(tail(geometry, sketch), pair.first)
        length = norm(span) + 1e-300
        excess, way = length - goal[LONGEST], 1.0
        if pair.apart and goal[SHORTEST] - length > excess:
            excess, way = goal[SHORTEST] - length, -1.0
        if pair.apart == OR_TOGETHER and (length < goal[SHORTEST] / 2 or goal[CRAMPED] > 0):
            for axis in range(2):
                entry = add_equality(
                    limits, size, LENGTH, 2 * number + axis, span.imag if axis else span.real
                )
                slopes = tail(entry, GRADIENT + sketch + axis)
                slopes[2 * pair.first], slopes[2 * pair.second] = -1.0, 1.0
        elif excess > -NEAR:
            slopes = tail(add_limit(limits, size, LENGTH, number, excess), GRADIENT + sketch)
            set_point(slopes, pair.second, scaled(span, way / length))
            set_point(slopes, pair.first, scaled(span, -way / length))


@kernel
def _limit_places(plan: Ints, goal: Floats, geometry: Floats, size: int, limits: Floats) -> None:
    sketch = last_input(goal) + 1
    points = tail(geometry, sketch)
    for node in range(1, plan[JOINTS] + 1):
        for axis in range(2):
            if is_a(plan, node, PIVOT):
                excess, way = beyond(tail(goal, PIVOTS), point(points, node), axis)
                if excess > -NEAR:
                    entry = add_limit(limits, size, PLACE, 4 * node + axis, excess)
                    set_point(tail(entry, GRADIENT + sketch), node, way)
            if is_a(plan, node, ON_EFFECTOR) and goal[EFFECTOR_BOX] > -math.inf:
                arm, axes = point(points, node) - point(points, TRACED), heading(geometry[ZERO])
                excess, way = beyond(tail(goal, EFFECTOR_BOX), arm * axes.conjugate(), axis)
                if excess > -NEAR:
                    slopes = tail(add_limit(limits, size, PLACE, 4 * node + 2 + axis, excess), GRADIENT)
                    set_point(tail(slopes, sketch), node, way * axes)
                    set_point(tail(slopes, sketch), TRACED, -way * axes)
                    slopes[ZERO] = cross(way * axes, arm)


@kernel
def _limit_order(plan: Ints, goal: Floats, geometry: Floats, size: int, limits: Floats) -> None:
    """The inputs run one way, and within a turn."""
    last = last_input(goal)
    way = math.copysign(1.0, geometry[last] - geometry[FIRST])
    for place in range(FIRST, last):
        excess = _LEAST_STEP - way * (geometry[place + 1] - geometry[place])
        if excess > -NEAR:
            slopes = tail(add_limit(limits, size, ORDER, place, excess), GRADIENT)
            slopes[place], slopes[place + 1] = way, -way
    excess = abs(geometry[last] - geometry[FIRST]) - TAU
    if is_rotary(plan) and excess > -NEAR:
        slopes = tail(add_limit(limits, size, ORDER, 0, excess), GRADIENT)
        slopes[FIRST], slopes[last] = -way, way


@kernel
def _limit_stroke(plan: Ints, goal: Floats, geometry: Floats, size: int, limits: Floats) -> None:
    last, ratio = last_input(goal), goal[STROKE_RATIO]
    points = tail(geometry, last + 1)
    span = point(points, plan[ROD]) - point(points, plan[BARREL])
    closed, opened = (FIRST, last) if geometry[FIRST] < geometry[last] else (last, FIRST)
    excess = norm(span) + geometry[opened] - ratio * (norm(span) + geometry[closed])
    slopes = tail(add_limit(limits, size, STROKE, 0, excess), GRADIENT)
    slopes[opened], slopes[closed] = 1.0, -ratio
    set_point(tail(slopes, last + 1), plan[ROD], scaled(span, (1 - ratio) / norm(span)))
    set_point(tail(slopes, last + 1), plan[BARREL], scaled(span, (ratio - 1) / norm(span)))


@kernel
def limit_sketch(plan: Ints, goal: Floats, geometry: Floats, size: int, limits: Floats) -> None:
    """Begin the list with the limits that need no motion."""
    limits[COUNT] = limits[USED_LANES] = 0.0
    _limit_lengths(plan, goal, geometry, size, limits)
    if max(goal[PIVOTS], goal[EFFECTOR_BOX]) > -math.inf:
        _limit_places(plan, goal, geometry, size, limits)
    if not goal[SPAN] and goal[KIND] != LOOP:
        _limit_order(plan, goal, geometry, size, limits)
    if plan[BARREL] != NONE:
        _limit_stroke(plan, goal, geometry, size, limits)


@kernel
def breaches(limits: Floats, size: int) -> float:
    """The sum of the squares of the excesses that bind."""
    squares = 0.0
    for number in range(int(limits[COUNT])):
        entry = entry_of(limits, size, number)
        squares += entry[EXCESS] * entry[EXCESS] if binds(entry, entry[EXCESS]) else 0.0
    return squares
