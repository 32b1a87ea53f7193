"""The transmission angle of each Assur group: how far the group is from a singular pose.

A dyad has two force lines, and its angle is the acute angle between them. A link's line runs from pin to pin,
through any inputs that lock it, and a slider's is its normal.

For any group, sin μ = min(1, |det J|), where J is the derivative of its joints' gaps by its bodies' shifts
and turns. Bodies that sliders join share one turn, which is measured along an arc whose radius is twice the
RMS distance of their pins from the pins' centroid. That is a bar's length, so a dyad gets its own angle.
A wheel's turn is measured along its pitch circle at least, so gears have 90°, and a cam's follower has 90°
less its pressure angle.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from catalog._arguments import require
from catalog.kinematics.motion.motion import Motion, slot_travels
from catalog.kinematics.planning.bodies import Locked
from catalog.kinematics.planning.groups import Group
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.joints.rows import Row
from catalog.mechanisms.linear import squared_arc

Places: TypeAlias = NDArray[np.complex128]

_MATRIX_FLOATS = 2**22
# The arcsine would turn this much rounding into a millionth of a degree.
_ROUNDING = 1e-14


class _Held(NamedTuple):
    """A row, and for each of its links the body in the group, or None for one that is already placed."""

    row: Row
    bodies: tuple[int | None, ...]


class _Turn(NamedTuple):
    """Bodies that turn as one, the group's pins on them, and the longest lever of a wheel among them."""

    bodies: frozenset[int | None]
    pins: tuple[str, ...]
    lever: float


def transmission_angles(motion: Motion) -> dict[str, Array]:
    """Each Assur group's transmission angle at each pose, from 0 to 90 degrees, in solving order.

    A group is named by its inner joints and couplings, so a dyad by its middle joint. An open chain has none.

    >>> from catalog import example, solve
    >>> transmission_angles(solve(example("four-bar"), [0]))["B"].round(2).tolist()
    [80.48]
    """
    require(motion, Motion, "solve")
    locked = motion._branch.locked
    groups = [group for stage in motion._branch.stages for group in stage.groups]
    return {_name(locked, group): _angles(motion, locked, group) for group in groups}


def least_transmission(motion: Motion) -> Array:
    """The least of the groups' angles at each pose, and 90 where there is no group."""
    least: Array = np.min([np.full(len(motion), 90.0), *transmission_angles(motion).values()], axis=0)
    return least


def _name(locked: Locked, group: Group) -> str:
    names = [
        *(locked.joints[n].name for n in group.inner),
        *(locked.couplings[n].joint for n in group.couplings),
    ]
    return "+".join(names) or locked.bodies[group.bodies[0]].root


def _angles(motion: Motion, locked: Locked, group: Group) -> Array:
    every = list(_rows(locked, group))
    turns, held = list(_turns(group, every)), [each for each in every if not each.row.is_angle]
    pins = {pin: motion.points[pin] @ np.array([1, 1j]) for turn in turns for pin in turn.pins}
    directions = [_direction(motion, row) for row, _ in held]
    normals = [direction for (row, _), direction in zip(held, directions, strict=True) if not row.point]
    rows, columns = len(held), 2 * len(group.bodies) + len(turns)
    if rows == columns and not group.couplings and _is_dyad(len(normals), turns):
        first, second = normals + [pins[turn.pins[1]] - pins[turn.pins[0]] for turn in turns]
        between = first.conj() * second
        return np.asarray(np.degrees(np.arctan2(np.abs(between.imag), np.abs(between.real))))
    sines, most = np.empty(len(motion)), max(_MATRIX_FLOATS // (rows * columns), 1)
    for some in (slice(start, start + most) for start in range(0, len(motion), most)):
        places = {pin: path[some] for pin, path in pins.items()}
        matrices = _jacobians(group, held, turns, places, [each[some] for each in directions])
        # With redundant joints the determinant becomes the volume that the columns span.
        square = matrices if rows == columns else np.linalg.qr(matrices, mode="r")
        sines[some] = np.abs(np.linalg.det(square))
    return np.degrees(np.arcsin(np.where(sines > 1 - _ROUNDING, 1, sines)))


def _is_dyad(sliders: int, turns: list[_Turn]) -> bool:
    """Whether there are just two force lines, each a slider's normal or a bar."""
    return sliders + len(turns) == 2 and all(len(turn.pins) == 2 for turn in turns)


def _direction(motion: Motion, row: Row) -> Places:
    """A row's direction, pose by pose."""
    directions = np.full(len(motion), row.direction)
    if row.curve:
        slopes = row.curve.at(slot_travels(motion)[row.joint], 1)
        directions = 1j * slopes / np.abs(slopes)
    return directions * np.exp(1j * np.radians(motion.angles[row.links[1]])) if row.turning else directions


def _rows(locked: Locked, group: Group) -> Iterator[_Held]:
    for number in (*group.outer, *group.inner):
        joint, own = locked.joints[number], [body for body in locked.joined[number] if body in group.bodies]
        other = None if number in group.outer else own.pop()
        rows = joint.rows(joint.links[0], joint.links[1], locked.mechanism)
        yield from (_Held(row, (body, other)) for body in own for row in rows)
    for number in group.couplings:
        outer = {locked.joints[joint].name for joint in group.outer}
        row, ends = locked.couplings[number], locked.coupled[number]
        first, *others = (next((body for body in group.bodies if end >> body & 1), None) for end in ends)
        yield _Held(row, (None if row.pin in outer else first, *others))


def _turns(group: Group, held: list[_Held]) -> Iterator[_Turn]:
    """The turns that the rows of angles leave free."""
    together: dict[int | None, set[int | None]] = {body: {body} for body in (None, *group.bodies)}
    for row, ends in held:
        if row.is_angle:
            joined = together[ends[0]] | together[ends[1]]
            together.update(dict.fromkeys(joined, joined))
    for bodies in dict.fromkeys(map(frozenset, together.values())):
        if None not in bodies:
            pins = (row.point for row, ends in held if row.point and bodies.intersection(ends))
            lever = max(abs(_lever(each, bodies)) for each in held)
            yield _Turn(bodies, tuple(dict.fromkeys(pins)), lever)


def _lever(held: _Held, bodies: frozenset[int | None]) -> float:
    return sum(lever for body, lever in zip(held.bodies, held.row.levers, strict=False) if body in bodies)


def _jacobians(
    group: Group, held: list[_Held], turns: list[_Turn], pins: dict[str, Places], directions: list[Places]
) -> Array:
    """J at each pose. Its columns are the bodies' shifts, and then the turns."""
    matrices = np.zeros((len(directions[0]), len(held), 2 * len(group.bodies) + len(turns)))
    for number, ((_, ends), direction) in enumerate(zip(held, directions, strict=True)):
        for body, sign in zip(ends, (1, -1), strict=False):
            if body is not None:
                shift = 2 * group.bodies.index(body)
                matrices[:, number, shift] += sign * direction.real
                matrices[:, number, shift + 1] += sign * direction.imag
    for column, turn in enumerate(turns, 2 * len(group.bodies)):
        centre = sum(pins[pin] for pin in turn.pins) / (len(turn.pins) or 1)
        spread: Any = sum(np.abs(pins[pin] - centre) ** 2 for pin in turn.pins)
        radius = np.maximum(np.sqrt(squared_arc(spread, len(turn.pins) or 1)), turn.lever or 1e-300)
        for number, each in enumerate(held):
            moment: Any = _lever(each, turn.bodies)
            if (sign := (each.bodies[0] in turn.bodies) - (each.bodies[1] in turn.bodies)) and each.row.point:
                moment += sign * ((pins[each.row.point] - centre).conj() * directions[number]).imag
            matrices[:, number, column] = moment / radius
    return matrices
