"""The transmission angle of each Assur group: how far the group is from a singular pose.

A dyad has two force lines, and its angle is the acute angle between them. A link's line runs from pin to pin,
through any inputs that lock it, and a slider's is its normal.

For any group, sin μ = min(1, |det J|), where J is the derivative of its joints' gaps by its bodies' shifts
and turns. Bodies that sliders join share one turn, which is measured along an arc whose radius is twice the
RMS distance of their pins from the pins' centroid. That is a bar's length, so a dyad gets its own angle.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from catalog._arguments import require
from catalog.kinematics.motion.motion import Motion
from catalog.kinematics.planning.bodies import Joint, Locked
from catalog.kinematics.planning.groups import Group
from catalog.kinematics.solver.branch import Array

Places: TypeAlias = NDArray[np.complex128]

_MATRIX_FLOATS = 2**22


class _Pair(NamedTuple):
    """A joint between one of the group's bodies and another, or None for one that is already placed."""

    joint: Joint
    body: int
    other: int | None


class _Turn(NamedTuple):
    """Bodies that turn as one, and the group's pins on them."""

    bodies: frozenset[int]
    pins: tuple[Joint, ...]


def transmission_angles(motion: Motion) -> dict[str, Array]:
    """Each Assur group's transmission angle at each pose, from 0 to 90 degrees, in solving order.

    A group is named by its inner joints, so a dyad by its middle joint. An open chain has no group.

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
    return "+".join(locked.joints[joint].name for joint in group.inner) or locked.bodies[group.bodies[0]].root


def _angles(motion: Motion, locked: Locked, group: Group) -> Array:
    pairs = list(_pairs(locked, group))
    turns = list(_turns(group, pairs))
    places = {pair.joint: _place(motion, pair.joint) for pair in pairs}
    normals = [places[pair.joint] for pair in pairs if pair.joint.sliding]
    rows, columns = 2 * len(pairs) - len(normals), 2 * len(group.bodies) + len(turns)
    if rows == columns and len(normals) + len(turns) == 2 and all(len(turn.pins) == 2 for turn in turns):
        first, second = *normals, *(places[turn.pins[1]] - places[turn.pins[0]] for turn in turns)
        between = first.conj() * second
        return np.degrees(np.arctan2(np.abs(between.imag), np.abs(between.real)))
    sines, most = np.empty(len(motion)), max(_MATRIX_FLOATS // (rows * columns), 1)
    for start in range(0, len(motion), most):
        some = {joint: path[start : start + most] for joint, path in places.items()}
        matrices = np.stack(list(_rows(group, pairs, turns, some)), axis=1)
        # With redundant joints the determinant becomes the volume that the columns span.
        square = matrices if rows == columns else np.linalg.qr(matrices, mode="r")
        sines[start : start + most] = np.abs(np.linalg.det(square))
    return np.degrees(np.arcsin(np.minimum(sines, 1)))


def _place(motion: Motion, joint: Joint) -> Places:
    """A pin's position or a slider's normal, pose by pose."""
    if joint.sliding:
        return np.asarray(1j * joint.place * np.exp(1j * np.radians(motion.angles[joint.links[0]])))
    return np.asarray(motion.points[joint.name] @ np.array([1, 1j]))


def _pairs(locked: Locked, group: Group) -> Iterator[_Pair]:
    for number in (*group.outer, *group.inner):
        own = [body for body in locked.joined[number] if body in group.bodies]
        other = None if number in group.outer else own.pop()
        yield from (_Pair(locked.joints[number], body, other) for body in own)


def _turns(group: Group, pairs: list[_Pair]) -> Iterator[_Turn]:
    """The turns that the sliders leave free."""
    together: dict[int | None, set[int | None]] = {body: {body} for body in (None, *group.bodies)}
    for joint, body, other in pairs:
        if joint.sliding:
            joined = together[body] | together[other]
            together.update(dict.fromkeys(joined, joined))
    for bodies in dict.fromkeys(map(frozenset, together.values())):
        if None not in bodies:
            pins = (joint for joint, body, other in pairs if not joint.sliding and bodies & {body, other})
            yield _Turn(bodies.intersection(group.bodies), tuple(dict.fromkeys(pins)))  # type: ignore[arg-type]


def _rows(
    group: Group, pairs: list[_Pair], turns: list[_Turn], places: dict[Joint, Places]
) -> Iterator[Array]:
    """The rows of J, each for every pose: two for a pin, and one for a slider."""
    swings: dict[tuple[int, Joint], tuple[int, Places]] = {}
    for column, turn in enumerate(turns, 2 * len(group.bodies)):
        arms = np.array([places[pin] for pin in turn.pins])
        arms -= arms.mean(axis=0)
        radius = np.maximum(2 * np.sqrt((np.abs(arms) ** 2).mean(axis=0)), 1e-300)
        for pin, arm in zip(turn.pins, arms, strict=True):
            swings.update({(body, pin): (column, 1j * arm / radius) for body in turn.bodies})
    for joint, body, other in pairs:
        gap = np.zeros((len(places[joint]), 2 * len(group.bodies) + len(turns)), dtype=complex)
        for end, sign in ((body, 1), (other, -1)):
            if end is not None:
                shift = 2 * group.bodies.index(end)
                gap[:, shift : shift + 2] = sign, sign * 1j
                if (end, joint) in swings:
                    column, swing = swings[end, joint]
                    gap[:, column] += sign * swing
        yield from [(gap * places[joint].conj()[:, None]).real] if joint.sliding else (gap.real, gap.imag)
