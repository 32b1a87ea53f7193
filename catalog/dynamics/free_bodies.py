"""The forces at one pose, one by one, with the places where they act."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from catalog.dynamics.forces import Forces
from catalog.dynamics.wrenches import block_of
from catalog.mechanisms.equations import direction_of
from catalog.mechanisms.joints.rows import Row


class Action(NamedTuple):
    """A force at a place in the mechanism's plane, and a torque, on a link. `name` is its source's."""

    kind: Literal["effort", "reaction", "load", "spring", "damper", "friction", "weight", "inertia"]
    name: str
    link: str
    at: complex
    force: complex
    torque: float = 0.0


def actions(forces: Forces, pose: int, link: str | None = None) -> Iterator[Action]:
    """All that acts on a link, which sums to nothing unless it is the frame.

    With no link: the efforts, the loads and the springs, and each joint's reaction on one of its links.
    """
    motion, mechanism = forces.motion, forces.motion.mechanism

    def place(joint: str) -> complex:
        if joint in mechanism.couplings:
            return _contact(forces, joint, pose)
        if joint not in mechanism.sliders:
            return complex(*motion.points[joint][pose])
        return complex(*motion.path_of(block_of(mechanism, joint), mechanism.sliders[joint].at)[pose])

    for joint, links in forces.reactions.items():
        if link is None or (link in links and not _is_on_pin(forces, joint, link)):
            chosen = link or _shown_link(forces, joint)
            fx, fy, *moment = links[chosen][pose].tolist()
            at, pull = place(joint), complex(fx, fy)
            if pull and (belt := mechanism.belts.get(joint)) and chosen == belt.links[1]:
                # The tight side meets the second pulley at its other end.
                at += pull * ((place(belt.centres[1]) - at) / pull).real
            yield Action("reaction", joint, chosen, at, pull, *moment)
    for joint, moments in forces.friction.items():
        # A slider's friction is part of its reaction.
        if link and link in moments and joint in mechanism.pins:
            yield Action("friction", joint, link, place(joint), 0, float(moments[link][pose]))
    for (joint, (first, second)), effort in zip(mechanism.inputs, forces.efforts[pose].tolist(), strict=True):
        if link in (None, first, second):
            signed = -effort if link == first else effort
            if slider := mechanism.sliders.get(joint):
                along = direction_of(slider.angle + motion.angles[second][pose])
                yield Action("effort", joint, link or second, place(joint), signed * along)
            else:
                yield Action("effort", joint, link or second, place(joint), 0, signed)
    locked = motion._branch.locked
    for kind, name, on, places, force, torque, pin in forces._loading.applied:
        if (on == link and pin is None) or (link is None and kind in ("load", "spring", "damper")):
            where = locked.centre + locked.size * complex(places[pose])
            yield Action(
                kind, name, on, where, complex(force[pose]), 0 if torque is None else float(torque[pose])
            )


def _row(forces: Forces, joint: str) -> Row:
    return next(row for row in forces._joints.rows if row.joint == joint)


def _is_on_pin(forces: Forces, joint: str, link: str) -> bool:
    """Whether a coupling's force on a link is already in the reaction of a pin."""
    mechanism, row = forces.motion.mechanism, _row(forces, joint)
    return joint in mechanism.couplings and row.pin in mechanism.pins and link == row.links[0]


def _contact(forces: Forces, joint: str, pose: int) -> complex:
    """Where a coupling's force acts: at its point, or where its line meets the first wheel's pitch circle."""
    motion, row = forces.motion, _row(forces, joint)
    if row.bearing is None:
        return complex(*motion.points[str(row.point)][pose])
    centre, force = (
        complex(*motion.points[row.bearing.centre][pose]),
        complex(*forces.reactions[joint][row.links[0]][pose]),
    )
    # A wheel is pushed away from its pitch point, but a ring towards it.
    is_ring = row.levers[0] / row.levers[1] < -1
    towards = row.bearing.apart * (1 if is_ring else -1) * direction_of(motion.angles[row.links[-1]][pose])
    if not force:
        return centre + abs(row.levers[0]) * towards
    along = force / abs(force)
    arm = row.levers[0] * forces._sizes[pose, forces._joints.rows.index(row)] / abs(force)
    run = math.sqrt(max(row.levers[0] ** 2 - arm**2, 0))
    return complex(centre + along * complex(math.copysign(run, (towards / along).real), -arm))


def _shown_link(forces: Forces, joint: str) -> str:
    """Of two links, the frame or else the one with more points. Of more, the one that has the peak."""
    mechanism = forces.motion.mechanism
    if joint in mechanism.couplings:
        return _row(forces, joint).links[0]
    if joint in mechanism.sliders:
        return block_of(mechanism, joint)
    if len(links := mechanism.pins[joint]) > 2:
        return next(peak.link for peak in forces.peaks if (peak.quantity, peak.joint) == ("force", joint))
    return max(links, key=lambda link: (link == mechanism.frame, len(mechanism.links[link])))
