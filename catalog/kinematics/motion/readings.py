"""What a designer reads off a motion: joint angles, travels, lengths, transmission and advantage."""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from catalog._arguments import require
from catalog.kinematics.motion.cylinders import cylinders
from catalog.kinematics.motion.motion import Motion
from catalog.kinematics.motion.points import chosen_points
from catalog.kinematics.motion.transmission import transmission_angles
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.equations import direction_of
from catalog.mechanisms.loading import METRES
from catalog.mechanisms.mechanism import Mechanism

TOGGLE = 1e12
"""The mechanical advantage that is given where it is greater, or infinite."""
# The tables of `Readings`, with the ending of their columns' names.
_COLUMNS = {
    "joint_angles": "joint_angle",
    "slider_travels": "travel",
    "cylinder_lengths": "length",
    "transmission_angles": "transmission",
}


class Series(NamedTuple):
    """One reading at every pose: its column's heading, what it is of, the table that has it, and its unit."""

    heading: str
    name: str
    table: str
    unit: str
    values: Array


class Readings:
    """Tables by name, with a value for each pose, as `readings` returns them. Each is found on first use."""

    def __init__(self, motion: Motion, points: list[str]) -> None:
        self.motion, self._points = motion, points

    @cached_property
    def joint_angles(self) -> Mapping[str, Array]:
        """At each pin, the degrees anticlockwise from one link to the other, without jumps of 360.

        A link lies along the line from the pin to its next pin, and the frame along the x axis. The first
        link is an input's own first, or the frame, or the earlier. A third link has an entry "PIN:LINK".
        """
        mechanism, angles = self.motion.mechanism, {}
        driven = {each.joint: each.links for each in reversed(mechanism.inputs)}
        for pin, links in mechanism.pins.items():
            order = [*driven.get(pin, ()), *sorted(links, key=lambda link: link != mechanism.frame)]
            first, *others = dict.fromkeys(order)
            for link in others:
                angles[pin if link == others[0] else f"{pin}:{link}"] = self._between(pin, first, link)
        return angles

    @cached_property
    def slider_travels(self) -> Mapping[str, Array]:
        """How far each slider's second link has moved along its first from the sketch."""
        motion, travels = self.motion, {}
        for name, (links, at, angle) in motion.mechanism.sliders.items():
            first, second = (motion.path_of(link, at) @ np.array([1, 1j]) for link in links)
            guide = direction_of(angle) * np.exp(1j * np.radians(motion.angles[links[0]]))
            travels[name] = ((second - first) / guide).real + 0.0
        return travels

    @cached_property
    def cylinder_lengths(self) -> Mapping[str, Array]:
        """From pin to pin."""
        points, found = self.motion.points, cylinders(self.motion.mechanism)
        return {name: np.hypot(*(points[each.eye] - points[each.base]).T) for name, each in found.items()}

    @cached_property
    def transmission_angles(self) -> Mapping[str, Array]:
        """In degrees, for each Assur group. A group is named by its inner joints."""
        return transmission_angles(self.motion)

    @cached_property
    def mechanical_advantages(self) -> Mapping[str, Array]:
        """The force of a point along its path for a unit of an input's effort, the others being held.

        Each has the shape of the motion's `inputs`. For a motor it is a force over a torque: per metre if the
        mechanism has a `unit`, and otherwise per unit of length. At a toggle it is 1e12.
        """
        motion, mechanism = self.motion, self.motion.mechanism
        radian = math.degrees(1) * (METRES[mechanism.unit] if mechanism.unit else 1)
        rates = np.empty((len(self._points), len(motion), len(mechanism.inputs)))
        for number, speeds in enumerate(np.eye(len(mechanism.inputs))):
            known = motion._pace.speeds.ndim == 1 and (speeds == motion._pace.speeds).all()
            states = motion._states if known else motion._states_at(speeds)
            scale = 1 if mechanism.inputs[number].joint in mechanism.sliders else radian
            for point, own in zip(self._points, rates, strict=True):
                own[:, number] = scale * np.abs(motion._rate_of(point, states, 1))
        advantages = 1 / np.maximum(rates, 1 / TOGGLE)
        return {
            point: own.reshape(motion.inputs.shape)
            for point, own in zip(self._points, advantages, strict=True)
        }

    def absolute_input(self, number: int) -> Series:
        """An input as it would be measured on the machine: a joint's angle or a cylinder's length."""
        mechanism = self.motion.mechanism
        joint, links = mechanism.inputs[number]
        if joint in mechanism.pins:
            return Series(f"{joint}.joint_angle", joint, "joint_angles", "°", self._between(joint, *links))
        table = "cylinder_lengths" if joint in self.cylinder_lengths else "slider_travels"
        return Series(
            f"{joint}.{_COLUMNS[table]}", joint, table, mechanism.unit or "", getattr(self, table)[joint]
        )

    def series(self) -> Iterator[Series]:
        """Every reading, in the order of the columns of `catalog solve --format csv`."""
        mechanism = self.motion.mechanism
        for table, ending in _COLUMNS.items():
            unit = "°" if table.endswith("angles") else mechanism.unit or ""
            for name, values in getattr(self, table).items():
                yield Series(f"{name}.{ending}", name, table, unit, values)
        count, per_length = len(mechanism.inputs), "1/m" if mechanism.unit else "1/length"
        for point, values in self.mechanical_advantages.items():
            for number, (joint, _) in enumerate(mechanism.inputs):
                heading, name = f"{point}.advantage{number + 1}", f"{point} by {joint}"
                heading, name = (heading, name) if count > 1 else (f"{point}.advantage", point)
                unit = "" if joint in mechanism.sliders else per_length
                yield Series(
                    heading, name, "mechanical_advantages", unit, values.reshape(-1, count)[:, number]
                )

    def to_dict(self) -> dict[str, Any]:
        tables = (*_COLUMNS, "mechanical_advantages")
        return {table: {name: own.tolist() for name, own in getattr(self, table).items()} for table in tables}

    def __repr__(self) -> str:
        return f"<Readings of {self.motion.mechanism.name!r}: {len(self.motion)} poses>"

    def _between(self, pin: str, first: str, second: str) -> Array:
        mechanism, turns = self.motion.mechanism, self.motion.angles
        sketched = _heading(mechanism, second, pin) / _heading(mechanism, first, pin)
        return np.asarray(np.angle(sketched + 0j, deg=True) + turns[second] - turns[first])


def readings(motion: Motion, points: Iterable[str] | None = None) -> Readings:
    """A motion's joint angles, slider travels, cylinder lengths, transmission angles and advantages.

    The mechanical advantage is at `points`: by default those that are only traced, or else all that move.

    >>> from catalog import example, solve
    >>> found = readings(solve(example("slider-crank"), [0, 90]), ["B"])
    >>> found.joint_angles["O"].round(6).tolist(), found.mechanical_advantages["B"][0].round(6).item()
    ([90.0, 180.0], 0.033333)
    """
    require(motion, Motion, "solve")
    return Readings(motion, chosen_points(motion.mechanism, points, "point"))


def _heading(mechanism: Mechanism, link: str, pin: str) -> complex:
    """The way a link runs from a pin in the sketch: to its next pin, along its slider, or to a point."""
    if link == mechanism.frame:
        return 1
    place = complex(*mechanism.points[pin])
    arms = {point: complex(*mechanism.points[point]) - place for point in mechanism.links[link]}
    to_pins = [arm for point, arm in arms.items() if point in mechanism.pins]
    guides = [
        (direction_of(each.angle), complex(*each.at) - place)
        for each in mechanism.sliders.values()
        if link in each.links
    ]
    inwards = [-way if (arm / way).real < -1e-9 * mechanism.size else way for way, arm in guides]
    return next((way for way in (*to_pins, *inwards, *arms.values()) if way), 1)
