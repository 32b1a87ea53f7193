"""A mechanism in the coordinates of all its joints, held together by its loops.

Near a lock a pose goes as the square root of the inputs. In these coordinates a lock is a smooth wall, like
the end of a range: the place where the determinant of a truss changes sign.
"""

from typing import NamedTuple

from catalog._native import Complexes, Floats, Ints, floats, ints, kernel, tail
from catalog.mechanisms.linear import eliminate, heading, scaled

LINK, HOLDER, SLIDES, CLOSES = range(4)
JOINT_FIELDS = 4
PLACE = 2
"""A pose is the point's x and y, and then each joint's turn or slide: in radians and sizes."""


class JointLoops(NamedTuple):
    """The tables, and the links' poses that are being worked on."""

    joints: int
    rows: int
    """Three for each loop."""
    inputs: int
    trusses: int
    carrier: int
    joint_table: Ints
    """Each joint's link, the link that holds it, whether it slides, and whether it closes a loop."""
    columns: Ints
    """The joints that are not driven, truss by truss, and then the inputs' joints."""
    truss_rows: Ints
    places: Complexes
    """Each joint's pin or guide in the sketch, and then the point."""
    senses: Floats
    """For each loop and joint, 1 or -1 by the way in which the loop goes through the joint, or else 0."""
    walls: Floats
    """The least and the greatest coordinate of each input's joint, and then each truss's sign."""
    turns: Complexes
    shifts: Complexes


@kernel
def place_links(loops: JointLoops, pose: Floats, gaps: Floats) -> None:
    """Place the links and the point by a pose's joints, and find by how much each loop fails to close."""
    row = 0
    for joint in range(loops.joints):
        fields, value, place = (
            tail(loops.joint_table, JOINT_FIELDS * joint),
            pose[PLACE + joint],
            loops.places[joint],
        )
        link, turn, shift = fields[LINK], loops.turns[fields[HOLDER]], loops.shifts[fields[HOLDER]]
        if fields[SLIDES]:
            shift += scaled(turn * place, value)
        else:
            shift += turn * place
            turn *= heading(value)
            shift -= turn * place
        if fields[CLOSES]:
            turn *= loops.turns[link].conjugate()
            shift -= turn * loops.shifts[link]
            gaps[row], gaps[row + 1], gaps[row + 2] = turn.imag, shift.real, shift.imag
            row += 3
        else:
            loops.turns[link], loops.shifts[link] = turn, shift
    point = loops.turns[loops.carrier] * loops.places[loops.joints] + loops.shifts[loops.carrier]
    pose[0], pose[1] = point.real, point.imag


@kernel
def write_column(loops: JointLoops, joint: int, first: int, end: int, column: Floats, stride: int) -> None:
    """How a joint opens some rows of the gaps, with the links as last placed: its twist, in each loop."""
    fields = tail(loops.joint_table, JOINT_FIELDS * joint)
    sweep, spin = loops.turns[fields[HOLDER]] * loops.places[joint], 0.0
    if not fields[SLIDES]:
        sweep, spin = -1j * (sweep + loops.shifts[fields[HOLDER]]), 1.0
    for loop in range(first // 3, end // 3):
        sense, rows = loops.senses[loop * loops.joints + joint], tail(column, (3 * loop - first) * stride)
        rows[0], rows[stride], rows[2 * stride] = sense * spin, sense * sweep.real, sense * sweep.imag


@kernel
def wall_count(loops: JointLoops) -> int:
    return 2 * loops.inputs + loops.trusses


@kernel
def find_room(loops: JointLoops, pose: Floats, room: Floats) -> None:
    """How far inside each wall the pose that was last placed is: the ranges' ends, and then the locks."""
    for number in range(loops.inputs):
        value = pose[PLACE + loops.columns[loops.rows + number]]
        room[2 * number] = value - loops.walls[2 * number]
        room[2 * number + 1] = loops.walls[2 * number + 1] - value
    block, pivots = floats(loops.rows * loops.rows), ints(loops.rows)
    for truss in range(loops.trusses):
        first, end, wall = loops.truss_rows[truss], loops.truss_rows[truss + 1], 2 * loops.inputs + truss
        for column in range(first, end):
            write_column(loops, loops.columns[column], first, end, tail(block, column - first), end - first)
        size = end - first
        room[wall] = loops.walls[wall] * eliminate(block, size, size, size, pivots, True)
