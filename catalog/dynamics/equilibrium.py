"""The kernel that balances every link, stage by stage from the last to be placed back to the frame.

A wrench is a moment about the origin and a force, in the solver's scaled lengths. Each unknown is the size of
one wrench that a joint or an actuator puts on a link, and whose opposite it puts on another.

A *side force* is friction, or the force that parts two gears. Its size is in proportion to a norm of one or
two unknowns. Near a guess that norm is linear, so the side force only tilts those unknowns' wrenches, as a
friction angle does. Solving again with the tilted wrenches is Newton's method.
"""

import math
from typing import NamedTuple

from catalog._native import Complexes, Floats, Ints, complexes, floats, kernel, tail
from catalog.mechanisms.linear import add_multiple, clear, copy, cross, heading, inner, solve_linear

WITHOUT_SIDES, ESTIMATE, ROUNDS = -1, 0, 30
"""Rounds of Newton's method: side forces are left out, or sized without acting, or solved for."""
# A joint that moves by less than this part of what all the links do is at rest, and has no friction.
_AT_REST = 1e-9
_SETTLED, _ROUNDING = 1e-11, 1e-14


class StageRows(NamedTuple):
    """A run of links, the unknowns that hold them, and the side forces of those unknowns."""

    first_link: int
    end_link: int
    first: int
    end: int
    first_side: int
    end_side: int


class Statics(NamedTuple):
    """A mechanism's unit wrenches: first those of its unknowns, and then those of its side forces."""

    links: int
    unknowns: int
    sides: int
    curves: int
    stages: int
    stage_table: Ints
    ends: Ints
    """For each wrench, the link that it acts on and the link that takes its opposite."""
    carriers: Ints
    """The link in which its point is fixed."""
    turners: Ints
    """The link with which its force turns."""
    along_curves: Ints
    """Which of each pose's normals is its force, or -1."""
    points: Complexes
    forces: Complexes
    couples: Floats
    pressing: Ints
    """For each side force, the two unknowns that it grows with."""
    weights: Floats
    is_round: Ints
    """Whether it is the root of their weighted squares, and not the greater of them."""
    rubs: Ints
    """Whether it acts against the motion along its wrench, and not always forwards."""


class _Pose(NamedTuple):
    """The vectors of the pose that is being balanced."""

    loads: Floats
    sizes: Floats
    wrenches: Floats
    tilted: Floats
    senses: Floats
    slopes: Floats
    """Each side force's derivatives by its two unknowns."""
    matrix: Floats


_STAGE_FIELDS = len(StageRows._fields)


@kernel
def _place(statics: Statics, state: Floats, normals: Complexes, turns: Complexes, wrenches: Floats) -> None:
    for link in range(statics.links):
        turns[link] = heading(state[3 * link])
    for number in range(statics.unknowns + statics.sides):
        link, curve, own = statics.carriers[number], statics.along_curves[number], tail(wrenches, 3 * number)
        at = turns[link] * statics.points[number] + complex(state[3 * link + 1], state[3 * link + 2])
        force = turns[statics.turners[number]] * (statics.forces[number] if curve < 0 else normals[curve])
        own[0], own[1], own[2] = cross(at, force) + statics.couples[number], force.real, force.imag


@kernel
def _begin(stage: StageRows, pose: _Pose) -> int:
    """Clear the stage's equations, with its links' loads on their right. Returns how many there are."""
    size = 3 * (stage.end_link - stage.first_link)
    clear(pose.matrix, size * (size + 1))
    for row in range(size):
        pose.matrix[row * (size + 1) + size] = -pose.loads[3 * stage.first_link + row]
    return size


@kernel
def _determinate(ends: Ints, stage: StageRows, pose: _Pose) -> float:
    """Balance a stage with as many unknowns as equations. Returns the determinant."""
    size = _begin(stage, pose)
    for column in range(size):
        number = stage.first + column
        for end in range(2):
            row, wrench = 3 * (ends[2 * number + end] - stage.first_link), tail(pose.tilted, 3 * number)
            for part in range(3 if row >= 0 else 0):
                pose.matrix[(row + part) * (size + 1) + column] = (1 - 2 * end) * wrench[part]
    return solve_linear(pose.matrix, size, size, tail(pose.sizes, stage.first))


@kernel
def _redundant(ends: Ints, stage: StageRows, pose: _Pose) -> float:
    """Balance a stage with unknowns to spare by the least that will do. Returns how regular it is.

    Those are the forces in equal springs at every joint, so this solves for the links' deflections.
    """
    size = _begin(stage, pose)
    for number in range(stage.first, stage.end):
        for corner in range(4):
            row = 3 * (ends[2 * number + corner // 2] - stage.first_link)
            column = 3 * (ends[2 * number + corner % 2] - stage.first_link)
            for down in range(3 if row >= 0 and column >= 0 else 0):
                line = tail(pose.matrix, (row + down) * (size + 1) + column)
                factor = pose.tilted[3 * number + down] * (1 if row == column else -1)
                add_multiple(line, tail(pose.wrenches, 3 * number), factor, 3)
    deflections, weakest = floats(size), math.inf
    determinant = solve_linear(pose.matrix, size, size, deflections)
    for number in range(stage.first, stage.end):
        pose.sizes[number] = 0.0
        for end in range(2):
            row = 3 * (ends[2 * number + end] - stage.first_link)
            if row >= 0:
                stretch = inner(tail(pose.wrenches, 3 * number), tail(deflections, row), 3)
                pose.sizes[number] += (1 - 2 * end) * stretch
    for row in range(size):
        weakest = min(weakest, abs(pose.matrix[row * (size + 2)]))
    return math.copysign(math.sqrt(weakest), determinant)


@kernel
def _solve(ends: Ints, stage: StageRows, pose: _Pose) -> float:
    if stage.end - stage.first == 3 * (stage.end_link - stage.first_link):
        return _determinate(ends, stage, pose)
    return _redundant(ends, stage, pose)


@kernel
def _rub(statics: Statics, state: Floats, pose: _Pose, rates: Floats) -> None:
    """Find how fast the links of each friction move along its wrench, and so each side force's sense."""
    velocities, pace = tail(state, 3 * statics.links), 0.0
    for place in range(3 * statics.links):
        pace += abs(velocities[place])
    for side in range(statics.sides):
        number, rate = statics.unknowns + side, 0.0
        wrench = tail(pose.wrenches, 3 * number)
        for end in range(2 * statics.rubs[side]):
            link = statics.ends[2 * number + end]
            own, velocity = tail(state, 3 * link), tail(velocities, 3 * link)
            moment = wrench[0] - own[1] * wrench[2] + own[2] * wrench[1]
            rate += (1 - 2 * end) * (moment * velocity[0] + wrench[1] * velocity[1] + wrench[2] * velocity[2])
        against = -math.copysign(1.0, rate) if abs(rate) > _AT_REST * pace else 0.0
        rates[side], pose.senses[side] = rate, against if statics.rubs[side] else 1.0


@kernel
def _size_sides(statics: Statics, stage: StageRows, pose: _Pose, slack: float) -> bool:
    """Size the side forces by the unknowns, and renew their slopes. True if the old slopes still hold."""
    settled = True
    for side in range(stage.first_side, stage.end_side):
        weights, slopes = tail(statics.weights, 2 * side), tail(pose.slopes, 2 * side)
        first, second = pose.sizes[statics.pressing[2 * side]], pose.sizes[statics.pressing[2 * side + 1]]
        one, other = weights[0] * first, weights[1] * second
        if not statics.is_round[side]:
            one, other = (one, 0.0) if abs(one) >= abs(other) else (0.0, other)
        norm = math.sqrt(one * one + other * other)
        pose.sizes[statics.unknowns + side] = size = pose.senses[side] * norm
        if not abs(size - slopes[0] * first - slopes[1] * second) <= _SETTLED * norm + slack:
            settled = False
        share = pose.senses[side] / norm if norm > 0 else 0.0
        slopes[0], slopes[1] = share * weights[0] * one, share * weights[1] * other
    return settled


@kernel
def _settle(statics: Statics, stage: StageRows, pose: _Pose, rounds: int, plain: float) -> bool:
    """Bring in a solved stage's side forces. False if there is no answer, which means that friction jams it.

    A determinant that has lost the sign of the `plain` one has passed zero on the way from no friction.
    """
    slack, measure, first = 0.0, plain, 3 * stage.first
    for place in range(3 * stage.end_link):
        slack += _ROUNDING * abs(pose.loads[place])
    clear(tail(pose.slopes, 2 * stage.first_side), 2 * (stage.end_side - stage.first_side))
    while not _size_sides(statics, stage, pose, slack):
        if rounds == 0:
            return False
        copy(tail(pose.wrenches, first), tail(pose.tilted, first), 3 * (stage.end - stage.first))
        for place in range(2 * stage.first_side, 2 * stage.end_side):
            wrench = tail(pose.wrenches, 3 * (statics.unknowns + place // 2))
            add_multiple(tail(pose.tilted, 3 * statics.pressing[place]), wrench, pose.slopes[place], 3)
        measure, rounds = _solve(statics.ends, stage, pose), rounds - 1
    return not measure * plain < 0


@kernel
def balance_poses(
    statics: Statics,
    poses: int,
    states: Floats,
    normals: Complexes,
    rounds: int,
    loads: Floats,
    matrix: Floats,
    sizes: Floats,
    regularity: Floats,
    losses: Floats,
) -> int:
    """Find each wrench's size, each stage's regularity (0 if it is singular) and the loss, at every pose.

    `states` has each link's angle and shift, and two orders of rates. `loads` has the wrench on each link, to
    which those of later links' joints are added. A loss is the power of friction, or NaN at a jam.
    """
    links, count = statics.links, statics.unknowns + statics.sides
    sides = 0 if rounds == WITHOUT_SIDES else statics.sides
    turns, wrenches, tilted = complexes(links), floats(3 * count), floats(3 * count)
    senses, slopes, rates = floats(sides), floats(2 * sides), floats(sides)
    for step in range(poses):
        state, load, found = (
            tail(states, 9 * links * step),
            tail(loads, 3 * links * step),
            tail(sizes, count * step),
        )
        pose = _Pose(load, found, wrenches, tilted if sides else wrenches, senses, slopes, matrix)
        _place(statics, state, tail(normals, statics.curves * step), turns, wrenches)
        if sides:
            copy(wrenches, tilted, 3 * statics.unknowns)
            _rub(statics, state, pose, rates)
        loss = 0.0
        for order in range(statics.stages - 1, -1, -1):
            row = tail(statics.stage_table, _STAGE_FIELDS * order)
            stage = StageRows(row[0], row[1], row[2], row[3], row[4], row[5])
            regularity[statics.stages * step + order] = plain = _solve(statics.ends, stage, pose)
            if sides and not _settle(statics, stage, pose, rounds, plain) and rounds != ESTIMATE:
                loss = math.nan
            for place in range(2 * stage.first, 2 * stage.end):
                link, number = statics.ends[place], place // 2
                if link < stage.first_link:
                    size = found[number] * (1 - 2 * (place % 2))
                    add_multiple(tail(load, 3 * link), tail(pose.tilted, 3 * number), size, 3)
        losses[step] = loss - inner(rates, tail(found, statics.unknowns), sides)
    return poses
