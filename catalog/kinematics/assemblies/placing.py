"""Bodies at given inputs, and where their joints are. Points of the plane are complex numbers."""

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from catalog.kinematics.planning.bodies import Locked
from catalog.kinematics.planning.groups import Group
from catalog.mechanisms.equations import Shapes
from catalog.mechanisms.mechanism import refuse_couplings


class Placement(NamedTuple):
    """A rigid motion: multiply by `turn`, then add `shift`."""

    turn: complex = 1
    shift: complex = 0

    def __call__(self, point: complex) -> complex:
        return self.turn * point + self.shift

    def after(self, other: "Placement") -> "Placement":
        return Placement(self.turn * other.turn, self(other.shift))


Placements: TypeAlias = Mapping[int, Placement]
"""By the number of the body."""


class Parts:
    """The shape of each body once the inputs are set, in the scaled lengths of `Locked`."""

    def __init__(self, locked: Locked, inputs: Sequence[float], shapes: Shapes) -> None:
        refuse_couplings(locked.mechanism, "the search for assemblies")
        self.locked = locked
        self._shapes = shapes
        self.in_body: dict[str, Placement] = {}
        """Each link's placement in its body."""
        for body in locked.bodies:
            self.in_body[body.root] = Placement()
            for link, parent, joint, number, sign in body.mounts:
                value = 0.0 if number is None else sign * inputs[number]
                if joint.sliding:
                    motion = Placement(1, joint.place * value / locked.size)
                else:
                    turn = cmath.rect(1, math.radians(math.fmod(value, 360)))
                    motion = Placement(
                        turn, self._on_link(parent, joint.name) - turn * self._on_link(link, joint.name)
                    )
                self.in_body[link] = self.in_body[parent].after(motion)

    def point(self, joint: int, body: int) -> complex:
        """Where a body has a pin, or a point on the line of a slider."""
        link = self.locked.link_at(joint, body)
        return self.in_body[link](self._on_link(link, self.locked.joints[joint].name))

    def direction(self, joint: int, body: int) -> complex:
        """Which way a slider runs on a body."""
        return self.in_body[self.locked.link_at(joint, body)].turn * self.locked.joints[joint].place

    def known_point(self, joint: int, placed: Placements) -> complex:
        body = next(body for body in self.locked.joined[joint] if body in placed)
        return placed[body](self.point(joint, body))

    def names(self, group: Group) -> str:
        """A group's links, as messages give them."""
        return "links " + ", ".join(link for body in group.bodies for link in self.locked.bodies[body].links)

    def _on_link(self, link: str, name: str) -> complex:
        mechanism = self.locked.mechanism
        if name in mechanism.sliders:
            place = complex(*mechanism.sliders[name].at)
        else:
            place = self._shapes[link][name] if link in self._shapes else complex(*mechanism.points[name])
        return (place - self.locked.centre) / self.locked.size
