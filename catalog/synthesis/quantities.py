"""The lengths, places, angles and forces of a mechanism in motion, over which every limit is measured.

Each has a row for each thing, such as a pin. If it changes along the way, it has a column for each pose.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from catalog.dynamics.forces import Forces
from catalog.kinematics.motion.cylinders import cylinders
from catalog.kinematics.motion.motion import Motion, input_range
from catalog.kinematics.motion.transmission import transmission_angles
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.regions import Array, Places, convex_parts, hull, places_of, rows_of
from catalog.synthesis.way import between

if TYPE_CHECKING:
    from catalog.synthesis.target import Target

_SAME_PLACE = 1e-9


class Setting(NamedTuple):
    """A mechanism as it is set to a target."""

    target: Target
    mechanism: Mechanism
    effector: str
    point: str
    """The traced point."""
    zero: float = 0.0
    """For poses, the direction of the pose's x axis in the sketch, in degrees."""
    start: Mechanism | None = None
    """The design that it was tuned from."""

    @property
    def traces(self) -> bool:
        """Whether the traced point matters. For most functions it does not."""
        return self.target.kind != "function" or self.target.output in (f"{self.point}.x", f"{self.point}.y")


@dataclass(frozen=True, eq=False)
class Quantities:
    """The motion has a pose for each of the `stations`, which count along the target's rows."""

    setting: Setting
    motion: Motion
    stations: Array

    def spans(self) -> Array:
        """The distances between the points of each link, the frame included."""
        return self._distances(self._mechanism.links.values())

    def pin_spans(self) -> Array:
        """The same for the pins alone. Two pivots at one place are one shaft, and so count as far apart."""
        frame = self._distances([self._pins(self._mechanism.frame)])
        frame[frame <= _SAME_PLACE * self._mechanism.size] = math.inf
        return np.concatenate([self._distances(map(self._pins, self._moving)), frame])

    def widths(self) -> Array:
        """The least height of the triangle of every three pins of a moving link."""
        threes = [three for link in self._moving for three in combinations(self._pins(link), 3)]
        first, second, third = (
            places_of(self._sketched(name for three in threes for name in three)).reshape(-1, 3).T
        )
        sides = np.abs([second - first, third - second, first - third])
        widths: Array = np.abs(((second - first).conj() * (third - first)).imag) / sides.max(
            axis=0, initial=0
        )
        return widths

    def pivots(self) -> Array:
        return self._sketched(self._pins(self._mechanism.frame))

    def effector_pins(self) -> Array:
        """In the axes of the pose."""
        setting = self.setting
        arms = places_of(self._sketched(self._pins(setting.effector)) - self._mechanism.points[setting.point])
        return rows_of(arms * np.exp(-1j * math.radians(setting.zero)))

    def moves(self) -> Array:
        """How far each point is from where the start has it."""
        start = (self.setting.start or self._mechanism).points
        return np.array([math.dist(at, start.get(name, at)) for name, at in self._mechanism.points.items()])

    def pins(self) -> Array:
        return self._paths(self._mechanism.pins)

    def clearances(self) -> Array:
        """The distances from the traced point to the pins that are not the end-effector's."""
        own = self._mechanism.links[self.setting.effector]
        others = self._paths(pin for pin in self._mechanism.pins if pin not in own)
        return np.abs(places_of(others - self.motion.points[self.setting.point]))

    def bodies(self) -> Iterator[Places]:
        """The corners of each convex shape that moves: links' hulls, cylinders, and the outline's parts."""
        for names in (*map(self._mechanism.links.__getitem__, self._moving), *self._cylinder_pins.values()):
            if names:
                yield places_of(self._paths(names[at] for at in hull(self._sketched(names))))
        if (outline := self.setting.target.outline) is not None:
            origin, axes = self.motion.points[self.setting.point], np.exp(1j * np.radians(self._headings))
            for part in convex_parts(outline):
                yield places_of(origin) + np.outer(places_of(np.array(part)), axes)

    @cached_property
    def angles(self) -> Array:
        """The transmission angle of each group."""
        return self._table(transmission_angles(self.motion).values())

    def tilts(self) -> Array:
        """How far the end-effector is beyond the asked angles of the rows before and after each pose."""
        angles = self.setting.target.rows[:, 2]
        asked = np.unwrap(np.r_[angles, angles[0]], period=360)
        rows = (np.ceil(self.stations).astype(int) - 1).clip(0, len(angles) - 1)
        beyond = np.abs(wrapped(self._headings - (asked[rows] + asked[rows + 1]) / 2))
        return self._table([beyond - np.abs(asked[rows + 1] - asked[rows]) / 2])

    @cached_property
    def cylinder_lengths(self) -> dict[str, Array]:
        """From pin to pin, for each input that is a cylinder."""
        at = self.motion.points
        return {
            joint: np.hypot(*(at[eye] - at[base]).T) for joint, (base, eye) in self._cylinder_pins.items()
        }

    def stroke_ratios(self) -> Array:
        return np.array([each.max() / max(each.min(), 1e-300) for each in self.cylinder_lengths.values()])

    @cached_property
    def efforts(self) -> Array:
        """The size of each actuator's force or torque. A cylinder's pull counts as the push that it takes."""
        efforts, pull = self._forces.efforts.T, self.setting.target.rules.pull
        rams = cylinders(self._mechanism) if pull < 1 else {}
        senses = np.array(
            [[rams[joint].sense if joint in rams else 0] for joint, _ in self._mechanism.inputs]
        )
        return np.abs(efforts) / np.where(senses * efforts < 0, pull, 1)

    def pin_forces(self) -> Array:
        reactions = self._forces.reactions
        return self._table(np.hypot(*on.T) for pin in self._mechanism.pins for on in reactions[pin].values())

    @cached_property
    def _forces(self) -> Forces:
        # The rest of a whole turn leads back to the first row's load.
        loads = np.array(self.setting.target.loads)
        applied = between(np.vstack([loads, loads[:1]]), self.stations)
        return Forces(self.motion, static=True, loads={self.setting.point: applied})

    @property
    def _mechanism(self) -> Mechanism:
        return self.setting.mechanism

    @property
    def _moving(self) -> list[str]:
        return [link for link in self._mechanism.links if link != self._mechanism.frame]

    @property
    def _headings(self) -> Array:
        return self.motion.angles[self.setting.effector] + self.setting.zero

    @cached_property
    def _cylinder_pins(self) -> dict[str, tuple[str, str]]:
        found = {joint: cylinder_pins(self._mechanism, joint) for joint, _ in self._mechanism.inputs}
        return {joint: pins for joint, pins in found.items() if pins}

    def _pins(self, link: str) -> tuple[str, ...]:
        return pins_of(self._mechanism, link)

    def _sketched(self, names: Iterable[str]) -> Array:
        return np.array([self._mechanism.points[name] for name in names]).reshape(-1, 2)

    def _paths(self, names: Iterable[str]) -> Array:
        return np.array([self.motion.points[name] for name in names]).reshape(-1, len(self.motion), 2)

    def _table(self, rows: Iterable[Array]) -> Array:
        return np.array(list(rows)).reshape(-1, len(self.motion))

    def _distances(self, groups: Iterable[tuple[str, ...]]) -> Array:
        at = self._mechanism.points
        return np.array(
            [math.dist(at[one], at[other]) for names in groups for one, other in combinations(names, 2)]
        )


def pins_of(mechanism: Mechanism, link: str) -> tuple[str, ...]:
    return tuple(point for point in mechanism.links[link] if point in mechanism.pins)


def cylinder_pins(mechanism: Mechanism, joint: str) -> tuple[str, str] | None:
    """The two pins between which a sliding joint acts, if both its links move and each has just one."""
    links = mechanism.sliders[joint].links if joint in mechanism.sliders else ()
    pins = [pins_of(mechanism, link) for link in links if link != mechanism.frame]
    return (pins[0][0], pins[1][0]) if list(map(len, pins)) == [1, 1] else None


def whole_turn(mechanism: Mechanism) -> float:
    """The degrees of a crank after which the motion repeats. With gears that may take several turns."""
    if not mechanism.couplings:
        return 360.0
    first, last = input_range(mechanism)
    return max(float(last[0] - first[0]), 360.0)


def wrapped(degrees: Array) -> Array:
    return (degrees + 180) % 360 - 180
