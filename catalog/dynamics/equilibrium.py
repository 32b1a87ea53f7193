"""The kernel that balances every link, stage by stage from the last to be placed back to the frame.

A wrench is a moment about the origin and a force, in the solver's scaled lengths. Each unknown is the size of
one wrench that a joint or an actuator puts on a link, and whose opposite it puts on another.
"""

import math

from catalog._native import Complexes, Floats, Ints, complexes, floats, kernel, tail
from catalog.mechanisms.linear import clear, cross, heading, solve_linear

_STAGE_FIELDS, _UNKNOWN_FIELDS = 4, 4


@kernel
def _unit_wrench(unknown: Ints, places: Complexes, turns: Complexes, state: Floats, wrench: Floats) -> None:
    """`unknown` is its two links, and those that carry its point and its direction. `places` ends in a couple."""
    carrier = unknown[2]
    at = turns[carrier] * places[0] + complex(state[3 * carrier + 1], state[3 * carrier + 2])
    force = turns[unknown[3]] * places[1]
    wrench[0], wrench[1], wrench[2] = cross(at, force) + places[2].real, force.real, force.imag


@kernel
def _begin(stage: Ints, loads: Floats, matrix: Floats) -> int:
    """Clear the stage's equations, with its links' loads on their right. Returns how many there are."""
    size = 3 * (stage[1] - stage[0])
    clear(matrix, size * (size + 1))
    for row in range(size):
        matrix[row * (size + 1) + size] = -loads[3 * stage[0] + row]
    return int(size)


@kernel
def _determinate(
    stage: Ints, unknowns: Ints, wrenches: Floats, loads: Floats, matrix: Floats, sizes: Floats
) -> float:
    """Balance a stage with as many unknowns as equations. Returns the determinant."""
    size = _begin(stage, loads, matrix)
    for column in range(size):
        number = stage[2] + column
        for side in range(2):
            row = 3 * (unknowns[_UNKNOWN_FIELDS * number + side] - stage[0])
            for part in range(3 if row >= 0 else 0):
                matrix[(row + part) * (size + 1) + column] = (1 - 2 * side) * wrenches[3 * number + part]
    return solve_linear(matrix, size, size, tail(sizes, stage[2]))


@kernel
def _redundant(
    stage: Ints, unknowns: Ints, wrenches: Floats, loads: Floats, matrix: Floats, sizes: Floats
) -> float:
    """Balance a stage with unknowns to spare by the least that will do. Returns how regular it is.

    Those are the forces in equal springs at every joint, so this solves for the links' deflections.
    """
    size = _begin(stage, loads, matrix)
    for number in range(stage[2], stage[3]):
        links, wrench = tail(unknowns, _UNKNOWN_FIELDS * number), tail(wrenches, 3 * number)
        for corner in range(4):
            row, column = 3 * (links[corner // 2] - stage[0]), 3 * (links[corner % 2] - stage[0])
            sign = 1.0 if row == column else -1.0
            for cell in range(9 if row >= 0 and column >= 0 else 0):
                down, across = cell // 3, cell % 3
                matrix[(row + down) * (size + 1) + column + across] += sign * wrench[down] * wrench[across]
    deflections, weakest = floats(size), math.inf
    solve_linear(matrix, size, size, deflections)
    for number in range(stage[2], stage[3]):
        sizes[number] = 0.0
        for side in range(2):
            row = 3 * (unknowns[_UNKNOWN_FIELDS * number + side] - stage[0])
            for part in range(3 if row >= 0 else 0):
                sizes[number] += (1 - 2 * side) * wrenches[3 * number + part] * deflections[row + part]
    for row in range(size):
        weakest = min(weakest, abs(matrix[row * (size + 2)]))
    return math.sqrt(weakest)


@kernel
def balance_poses(
    stages: Ints,
    stage_count: int,
    unknowns: Ints,
    places: Complexes,
    states: Floats,
    poses: int,
    loads: Floats,
    matrix: Floats,
    sizes: Floats,
    regularity: Floats,
) -> int:
    """Find the size of each unknown, and each stage's regularity (0 if it is singular), at every pose.

    A stage is a run of links and a run of unknowns. `states` has each link's angle and shift, and two orders
    of rates that are not read. `loads` has the wrench on each link, to which the joints' wrenches are added.
    """
    last = tail(stages, _STAGE_FIELDS * (stage_count - 1))
    links, count = last[1], last[3]
    turns, wrenches = complexes(links), floats(3 * count)
    for pose in range(poses):
        state, load, found = (
            tail(states, 9 * links * pose),
            tail(loads, 3 * links * pose),
            tail(sizes, count * pose),
        )
        for link in range(links):
            turns[link] = heading(state[3 * link])
        for number in range(count):
            unknown = tail(unknowns, _UNKNOWN_FIELDS * number)
            _unit_wrench(unknown, tail(places, 3 * number), turns, state, tail(wrenches, 3 * number))
        for order in range(stage_count - 1, -1, -1):
            stage = tail(stages, _STAGE_FIELDS * order)
            if stage[3] - stage[2] == 3 * (stage[1] - stage[0]):
                measure = _determinate(stage, unknowns, wrenches, load, matrix, found)
            else:
                measure = _redundant(stage, unknowns, wrenches, load, matrix, found)
            regularity[stage_count * pose + order] = measure
            for number in range(stage[2], stage[3]):
                other = unknowns[_UNKNOWN_FIELDS * number + 1]
                for part in range(3 if other < stage[0] else 0):
                    load[3 * other + part] -= found[number] * wrenches[3 * number + part]
    return poses
