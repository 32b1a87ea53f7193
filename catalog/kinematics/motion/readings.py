"""What a designer reads off a motion: joint angles, travels, transmission, advantage and instant centres."""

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
# A link that turns by fewer radians than this, as it or an input moves by a size, is taken not to turn.
_NO_TURN = 1e-7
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
    """Tables by name, with a value for each pose, as `readings` returns them. Each is found on first use.

    Attributes
    ----------
    motion : Motion
        The motion that is read.

    Examples
    --------
    >>> from catalog import example, solve
    >>> readings(solve(example("slider-crank"), [90])).instant_centres["rod"][0, 0].round(6).item()
    20.0
    """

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
        mechanism = self.motion.mechanism
        radian = math.degrees(1) * (METRES[mechanism.unit] if mechanism.unit else 1)
        scales = [1 if each.joint in mechanism.sliders else radian for each in mechanism.inputs]
        advantages = 1 / np.maximum(self._path_rates * scales, 1 / TOGGLE)
        return dict(
            zip(self._points, advantages.reshape(len(self._points), *self.motion.inputs.shape), strict=True)
        )

    @cached_property
    def motion_ratios(self) -> Mapping[str, Array]:
        """How far each point moves along its path for a degree, or a unit of length, of the one input.

        That is a suspension's leverage, if its shock is the input. With several inputs there are none.
        """
        if len(self.motion.mechanism.inputs) > 1:
            return {}
        return dict(zip(self._points, np.minimum(self._path_rates[..., 0], TOGGLE), strict=True))

    @cached_property
    def instant_centres(self) -> Mapping[str, Array]:
        """For each moving link, rows of x and y of the point about which it is turning against the frame.

        A row is NaN while the link does not turn. With several inputs, the centres are those at their speeds.
        """
        motion, locked = self.motion, self.motion._branch.locked
        speeds = motion.input_speeds.reshape(len(motion), len(motion.mechanism.inputs))
        # One input has the same centres at any speed, and so at rest too.
        states, speeds = (
            (self._unit_states[0], np.ones((1, 1))) if speeds.shape[1] == 1 else (motion._states, speeds)
        )
        pace, centres = abs(speeds / motion._branch.in_units(np.ones(speeds.shape[1]))).max(axis=1), {}
        for link in (link for link in motion.mechanism.links if link != motion.mechanism.frame):
            (_, x, y), (spin, vx, vy), _ = states[:, :, motion._branch.tables.number[link]].transpose(1, 2, 0)
            spin = np.where(abs(spin) > _NO_TURN * (pace + np.hypot(vx, vy)), spin, np.nan)
            scaled = np.column_stack([x - vy / spin, y + vx / spin])
            centres[link] = scaled * locked.size + [locked.centre.real, locked.centre.imag]
        return centres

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
        unit = "" if mechanism.inputs[0].joint in mechanism.sliders else f"{mechanism.unit or 'length'}/°"
        for point, values in self.motion_ratios.items():
            yield Series(f"{point}.motion_ratio", point, "motion_ratios", unit, values)

    def to_dict(self) -> dict[str, Any]:
        """The tables as `catalog solve --format json` prints them, with None for a centre that is NaN."""
        tables = (*_COLUMNS, "mechanical_advantages", "motion_ratios", "instant_centres")
        return {table: {name: listed(own) for name, own in getattr(self, table).items()} for table in tables}

    def __repr__(self) -> str:
        return f"<Readings of {self.motion.mechanism.name!r}: {len(self.motion)} poses>"

    @cached_property
    def _unit_states(self) -> list[Array]:
        """The links' states as each input alone moves at a speed of 1."""
        motion, own = self.motion, self.motion._pace.speeds
        return [
            motion._states if own.ndim == 1 and (speeds == own).all() else motion._states_at(speeds)
            for speeds in np.eye(len(motion.mechanism.inputs))
        ]

    @cached_property
    def _path_rates(self) -> Array:
        """Each point's speed in those states, by point, pose and input."""
        rates = np.empty((len(self._points), len(self.motion), len(self._unit_states)))
        for number, states in enumerate(self._unit_states):
            for point, own in zip(self._points, rates, strict=True):
                own[:, number] = abs(self.motion._rate_of(point, states, 1))
        return rates

    def _between(self, pin: str, first: str, second: str) -> Array:
        mechanism, turns = self.motion.mechanism, self.motion.angles
        sketched = _heading(mechanism, second, pin) / _heading(mechanism, first, pin)
        return np.asarray(np.angle(sketched + 0j, deg=True) + turns[second] - turns[first])


def readings(motion: Motion, points: Iterable[str] | None = None) -> Readings:
    """Read joint angles, travels, transmission angles, leverage and instant centres off a motion.

    Parameters
    ----------
    motion : Motion
        What `solve`, `cycle` or `follow` returned.
    points : iterable of str, optional
        The points whose mechanical advantage and motion ratio are read. By default they are those that are
        only traced, or else all that move.

    Returns
    -------
    Readings

    Examples
    --------
    >>> from catalog import example, solve
    >>> found = readings(solve(example("slider-crank"), [0, 90]), ["B"])
    >>> found.joint_angles["O"].round(6).tolist(), found.mechanical_advantages["B"][0].round(6).item()
    ([90.0, 180.0], 0.033333)
    """
    require(motion, Motion, "solve")
    return Readings(motion, chosen_points(motion.mechanism, points, "point"))


def listed(values: Array) -> list[Any]:
    """The rows of an array for JSON, with None for each that has a NaN."""
    rows: list[Any] = values.tolist()
    for row in np.unique(np.nonzero(np.isnan(values))[0]):
        rows[row] = None
    return rows


def cells(row: Array) -> list[float | None]:
    """A row of a table, with None for each NaN."""
    return [value if value == value else None for value in row.tolist()]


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
