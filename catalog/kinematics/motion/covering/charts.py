"""Short steps from a pose to its neighbours, which keep the loops closed and slide along any wall.

A chart takes as many joints as there are inputs for its coordinates: those that fix the others best. So it
is as good at a lock as anywhere else.
"""

import math
from typing import Annotated, NamedTuple

from catalog._native import Floats, Ints, floats, kernel, tail
from catalog._native.layouts import allocate
from catalog.kinematics.motion.covering.loops import (
    PLACE,
    JointLoops,
    find_room,
    place_links,
    wall_count,
    write_column,
)
from catalog.mechanisms.linear import add_multiple, clear, copy, inner

LONGEST = 0.25
"""The longest step, in radians or sizes of the mechanism."""
_NUDGE, _CLOSED, _CLEAR = 1e-6, 1e-7, 1e-6
_ITERATIONS, _RETURNS = 14, 4


class Chart(NamedTuple):
    loops: JointLoops
    order: Annotated[Ints, "joints"]
    """The joint that each row of the gaps fixes, and then the chart's own."""
    pose: Annotated[Floats, "width"]
    room: Annotated[Floats, "walls"]
    slopes: Annotated[Floats, "measures", "inputs"]
    """By the chart's coordinates, the derivatives of the point's x and y, and of the room at each wall."""
    matrix: Annotated[Floats, "rows", "columns"]
    """The gaps' Jacobian, reduced by Gauss-Jordan elimination, and beside it the inverse that did so."""


def blank_chart(loops: JointLoops) -> Chart:
    joints, rows, walls = loops.joints, loops.rows, wall_count(loops)
    sizes = {"width": PLACE + joints, "measures": PLACE + walls, "columns": joints + rows}
    return allocate(Chart, loops=loops, joints=joints, rows=rows, walls=walls, inputs=loops.inputs, **sizes)


@kernel
def copy_pose(loops: JointLoops, source: Floats, target: Floats) -> None:
    copy(source, target, PLACE + loops.joints)


@kernel
def _reduce(chart: Chart) -> None:
    loops, order = chart.loops, chart.order
    width = loops.joints + loops.rows
    clear(chart.matrix, loops.rows * width)
    for joint in range(loops.joints):
        order[joint] = joint
        write_column(loops, joint, 0, loops.rows, tail(chart.matrix, joint), width)
    for row in range(loops.rows):
        own, best = tail(chart.matrix, row * width), row
        own[loops.joints + row] = 1.0
        for place in range(row + 1, loops.joints):
            if abs(own[order[place]]) > abs(own[order[best]]):
                best = place
        order[row], order[best] = order[best], order[row]
        inverse = 1 / (own[order[row]] + 1e-300)
        for place in range(width):
            own[place] *= inverse
        for other in range(loops.rows):
            rest = tail(chart.matrix, other * width)
            factor = rest[order[row]]
            if other != row and factor != 0:
                add_multiple(rest, own, -factor, width)


@kernel
def _along_tangent(chart: Chart, step: Floats, pose: Floats) -> None:
    loops = chart.loops
    copy_pose(loops, chart.pose, pose)
    for axis in range(loops.inputs):
        joint = chart.order[loops.rows + axis]
        pose[PLACE + joint] += step[axis]
        for row in range(loops.rows):
            pose[PLACE + chart.order[row]] -= (
                chart.matrix[row * (loops.joints + loops.rows) + joint] * step[axis]
            )


@kernel
def centre_on(chart: Chart, pose: Floats) -> None:
    loops, inputs = chart.loops, chart.loops.inputs
    gaps, step = floats(loops.rows), floats(inputs)
    near, room = floats(PLACE + loops.joints), floats(wall_count(loops))
    copy_pose(loops, pose, chart.pose)
    place_links(loops, chart.pose, gaps)
    find_room(loops, chart.pose, chart.room)
    _reduce(chart)
    for axis in range(inputs):
        step[axis] = _NUDGE
        _along_tangent(chart, step, near)
        step[axis] = 0.0
        place_links(loops, near, gaps)
        find_room(loops, near, room)
        for row in range(PLACE):
            chart.slopes[row * inputs + axis] = (near[row] - chart.pose[row]) / _NUDGE
        for wall in range(wall_count(loops)):
            chart.slopes[(PLACE + wall) * inputs + axis] = (room[wall] - chart.room[wall]) / _NUDGE


@kernel
def _close(chart: Chart, pose: Floats) -> bool:
    """Newton's method with the chart's own Jacobian, which converges on no other branch."""
    loops, before = chart.loops, 1.0
    gaps = floats(loops.rows)
    for _ in range(_ITERATIONS):
        place_links(loops, pose, gaps)
        length = 0.0
        for row in range(loops.rows):
            change = inner(
                tail(chart.matrix, row * (loops.joints + loops.rows) + loops.joints), gaps, loops.rows
            )
            pose[PLACE + chart.order[row]] -= change
            length += abs(change)
        if length < _CLOSED:
            return True
        if not length < 0.4 * before:
            return False
        before = length
    return False


@kernel
def slope_towards(chart: Chart, way: complex, slope: Floats) -> None:
    """How each coordinate moves the point in a direction."""
    for axis in range(chart.loops.inputs):
        slope[axis] = way.real * chart.slopes[axis] + way.imag * chart.slopes[chart.loops.inputs + axis]


@kernel
def hold(chart: Chart, step: Floats, slope: Floats, change: float, held: Floats, count: int) -> int:
    """Alter a step as little as gives some quantity a `change`, and keep `count` others as they are.

    `held` has their orthonormal slopes, and room for one more than the inputs. Returns the new count.
    """
    inputs = chart.loops.inputs
    free = tail(held, count * inputs)
    copy(slope, free, inputs)
    for earlier in range(count):
        other = tail(held, earlier * inputs)
        add_multiple(free, other, -inner(free, other, inputs), inputs)
    length = math.sqrt(inner(free, free, inputs))
    if count == inputs or not length > 1e-5 * math.sqrt(inner(slope, slope, inputs)):
        return count
    shortfall = (change - inner(slope, step, inputs)) / length
    for axis in range(inputs):
        free[axis] /= length
        step[axis] += shortfall * free[axis]
    return count + 1


@kernel
def _keep_inside(chart: Chart, step: Floats, room: Floats, held: Floats, count: int) -> bool:
    """Turn a step along each wall that it would cross, taking the walls as flat."""
    inputs = chart.loops.inputs
    spare = _CLEAR + 0.01 * min(inner(step, step, inputs), 0.01)
    while True:
        worst, deepest, steepness = -1, 0.0, 0.0
        for wall in range(wall_count(chart.loops)):
            slope = tail(chart.slopes, (PLACE + wall) * inputs)
            left = room[wall] + inner(slope, step, inputs)
            if left < 0:
                length = math.sqrt(inner(slope, slope, inputs)) + 1e-300
                if left < deepest * length:
                    worst, deepest, steepness = wall, left / length, length
        if worst < 0:
            return True
        slope = tail(chart.slopes, (PLACE + worst) * inputs)
        if hold(chart, step, slope, spare * steepness - room[worst], held, count) == count:
            return False
        count += 1


@kernel
def take_step(chart: Chart, step: Floats, held: Floats, count: int, pose: Floats) -> bool:
    """Find the pose after about this step. False if there is none inside the walls."""
    loops, inputs = chart.loops, chart.loops.inputs
    room, found = floats(wall_count(loops)), floats(wall_count(loops))
    copy(chart.room, room, wall_count(loops))
    for attempt in range(_RETURNS):
        if not _keep_inside(chart, step, room, held, 0 if attempt else count):
            return False
        length = math.sqrt(inner(step, step, inputs))
        for axis in range(inputs if length > LONGEST else 0):
            step[axis] *= LONGEST / length
        _along_tangent(chart, step, pose)
        if not _close(chart, pose):
            return False
        find_room(loops, pose, found)
        inside = True
        for wall in range(wall_count(loops)):
            inside &= found[wall] >= 0
            # Where a wall curves in, the next attempt allows for that.
            flat = inner(tail(chart.slopes, (PLACE + wall) * inputs), step, inputs)
            room[wall] = min(chart.room[wall], found[wall] - flat)
        if inside:
            return True
    return False


@kernel
def step_to(chart: Chart, goal: complex, pose: Floats) -> bool:
    """The same for the step of Newton's method that takes the point to a goal."""
    inputs = chart.loops.inputs
    step, held = floats(inputs), floats(inputs * (inputs + 1))
    count = hold(chart, step, chart.slopes, goal.real - chart.pose[0], held, 0)
    count = hold(chart, step, tail(chart.slopes, inputs), goal.imag - chart.pose[1], held, count)
    return take_step(chart, step, held, count, pose)
