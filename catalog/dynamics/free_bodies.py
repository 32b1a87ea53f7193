"""The forces at one pose, one by one, with the places where they act."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from catalog.dynamics.forces import Forces
from catalog.dynamics.joints import block_of
from catalog.mechanisms.equations import direction_of


class Action(NamedTuple):
    """A force at a place in the mechanism's plane, and a torque, on a link. `name` is its source's."""

    kind: Literal["effort", "reaction", "load", "spring", "weight", "inertia"]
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
        if joint not in mechanism.sliders:
            return complex(*motion.points[joint][pose])
        return complex(*motion.path_of(block_of(mechanism, joint), mechanism.sliders[joint].at)[pose])

    for joint, links in forces.reactions.items():
        if link is None or link in links:
            chosen = link or _shown_link(forces, joint)
            fx, fy, *moment = links[chosen][pose].tolist()
            yield Action("reaction", joint, chosen, place(joint), complex(fx, fy), *moment)
    for (joint, (first, second)), effort in zip(mechanism.inputs, forces.efforts[pose].tolist(), strict=True):
        if link in (None, first, second):
            signed = -effort if link == first else effort
            if slider := mechanism.sliders.get(joint):
                along = direction_of(slider.angle + motion.angles[second][pose])
                yield Action("effort", joint, link or second, place(joint), signed * along)
            else:
                yield Action("effort", joint, link or second, place(joint), 0, signed)
    locked = motion._branch.locked
    for kind, name, on, at, force, torque, pin in forces._loading.applied:
        if (on == link and pin is None) or (link is None and kind in ("load", "spring")):
            where = locked.centre + locked.size * complex(at[pose])
            yield Action(
                kind, name, on, where, complex(force[pose]), 0 if torque is None else float(torque[pose])
            )


def _shown_link(forces: Forces, joint: str) -> str:
    """Of two links, the frame or else the one with more points. Of more, the one that has the peak."""
    mechanism = forces.motion.mechanism
    if joint in mechanism.sliders:
        return block_of(mechanism, joint)
    if len(links := mechanism.pins[joint]) > 2:
        return next(peak.link for peak in forces.peaks if (peak.quantity, peak.joint) == ("force", joint))
    return max(links, key=lambda link: (link == mechanism.frame, len(mechanism.links[link])))
