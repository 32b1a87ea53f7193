"""Measuring a design with the ordinary solver. A search may be approximate; what is reported never is."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from catalog.analysis.idle import idle_links
from catalog.dynamics.forces import Forces
from catalog.errors import CatalogError
from catalog.kinematics.motion.motion import Motion, closes, solve
from catalog.kinematics.motion.transmission import transmission_angles
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.curve_error import curve_error, places_of
from catalog.synthesis.design import Design, Drive
from catalog.synthesis.limits import Box
from catalog.synthesis.structure import Structure
from catalog.synthesis.target import Array, Target
from catalog.synthesis.way import Way, between

TRACED = "P"
SINGULAR = 0.01
"""A transmission angle below this many degrees is a singular pose."""
_ROUNDING = 1e-9
# A smaller share of the size is the solver's own rounding, which must not decide the order of designs.
_EXACT = 1e-12


class Verdict(NamedTuple):
    """A design may be reported if nothing is `broken`."""

    design: Design | None
    """None if the mechanism does not get through its motion."""
    broken: dict[str, float]
    """By how much each limit is broken, in its own unit. Beside the keys of `Limits` there are "branch",
    "order", "timing", "idle_links", and "pivot_distance" for a function whose pivots are not 1 apart."""


def judge(structure: Structure, mechanism: Mechanism, inputs: ArrayLike, target: Target) -> Verdict:
    """Measure an exact sketch. `inputs` has a row for each of the target's, or a curve's first and last."""
    rows = np.array(inputs, dtype=float).reshape(-1, len(mechanism.inputs))
    try:
        return _Hearing(structure, mechanism, rows, target).verdict()
    except CatalogError:
        # The solver refuses a sketch that is singular or rigid.
        return Verdict(None, {"branch": 1.0})


def zero_direction(target: Target, turns: Array) -> float:
    """The direction in the sketch, in degrees, that best gives the poses' angles as the link `turns`."""
    offsets = np.sort((target.rows[:, 2] - turns) % 360)
    # The best mean on a circle is the plain mean, with the circle cut at one of the gaps.
    means = offsets.mean() + 360 * np.arange(len(offsets)) / len(offsets)
    return float(means[(_wrapped(offsets - means[:, None]) ** 2).sum(axis=1).argmin()])


def cylinder_pins(mechanism: Mechanism, joint: str) -> tuple[str, str] | None:
    """The two pins between which a sliding joint acts, if both its links move and each has just one."""
    links = mechanism.sliders[joint].links if joint in mechanism.sliders else ()
    pins = [_pins(mechanism, link) for link in links if link != mechanism.frame]
    return (pins[0][0], pins[1][0]) if list(map(len, pins)) == [1, 1] else None


class _Hearing:
    def __init__(self, structure: Structure, mechanism: Mechanism, rows: Array, target: Target) -> None:
        self.structure, self.given, self.target, self.rules = structure, mechanism, target, target.rules
        # Only the target's loads count, in the target's units.
        bare = not (
            mechanism.unit or mechanism.masses or mechanism.loads or mechanism.springs or mechanism.ranges
        )
        self.mechanism = (
            mechanism
            if bare
            else replace(mechanism, unit=None, gravity=None, masses={}, loads={}, springs={}, ranges=())
        )
        self.effector = str(structure.effector)
        self.cranked = len(mechanism.inputs) == 1 and mechanism.inputs[0].joint not in mechanism.sliders
        self.whole_turn = self.rules.full_turn and self.cranked
        self.turn_end = rows[:1] + math.copysign(360, rows[-1, 0] - rows[0, 0])
        self.rows = np.vstack([rows[:1], self.turn_end]) if self.whole_turn and target.is_closed else rows
        joints = [each.joint for each in mechanism.inputs]
        self.cylinders = {joint: pins for joint in joints if (pins := cylinder_pins(mechanism, joint))}

    def verdict(self) -> Verdict:
        excess = dict(self._faults_of_sketch()) | dict(self._faults_of_inputs())
        at_rows = solve(self.mechanism, self.rows)
        if len(at_rows) < len(self.rows):
            name = "full_turn" if self.whole_turn and self.target.is_closed else "branch"
            return Verdict(None, _broken(excess) | {name: 1 - len(at_rows) / len(self.rows)})
        if self.rules.tilt is not None:
            self.zero_direction = zero_direction(self.target, at_rows.angles[self.effector])
        turns = self.cranked and self._turns_fully()
        if self.rules.full_turn and not turns:
            return Verdict(None, _broken(excess) | {"full_turn": 1.0})
        way = Way(self.mechanism, np.vstack([self.rows, self.turn_end]) if self.whole_turn else self.rows)
        least = None if way.locks else way.least(self._quantities)
        if least is None:
            return Verdict(None, _broken(excess) | {"branch": 1.0})
        angle = min((value for name, value in least.items() if name.startswith("angle ")), default=90.0)
        drives = tuple(self._drives(way, least))
        excess |= dict(self._faults_of_motion(at_rows, least, angle, drives))
        structure, error = self.structure, self._error(at_rows, way)
        design = Design(
            chain=structure.id,
            links=structure.chain.links,
            joints=structure.chain.joints,
            frame=structure.frame,
            effector=structure.effector,
            actuators=structure.actuators,
            cylinders=structure.cylinders,
            sliders=structure.sliders,
            error=error
            if error > _EXACT * (180 if self.target.kind == "function" else self.target.size)
            else 0.0,
            transmission=angle,
            capacity=self._capacity(drives),
            full_turn=turns,
            drives=drives,
            inputs=self.rows + 0.0,
            mechanism=self.given,
        )
        return Verdict(design, _broken(excess))

    def _turns_fully(self) -> bool:
        """A linkage that is in another assembly after one turn does not repeat its work."""
        motion = solve(self.mechanism, [self.rows[0], self.turn_end[0]])
        return len(motion) == 2 and closes(motion)

    def _faults_of_sketch(self) -> Iterator[tuple[str, float]]:
        mechanism, rules, structure = self.mechanism, self.rules, self.structure
        at, moving = mechanism.points, [link for link in mechanism.links if link != mechanism.frame]

        def spans(points: tuple[str, ...]) -> list[float]:
            return [math.dist(at[first], at[second]) for first, second in combinations(points, 2)]

        longest = max((span for points in mechanism.links.values() for span in spans(points)), default=0)
        shortest = min((span for link in moving for span in spans(_pins(mechanism, link))), default=math.inf)
        yield "longest", self._length(longest - rules.longest)
        yield "shortest", self._length(rules.shortest - shortest)
        if rules.width is not None:
            widest = 0.0
            for link in moving:
                pins = [complex(*at[pin]) for pin in _pins(mechanism, link)]
                widest = max([widest, *(_least_height(*three) for three in combinations(pins, 3))])
            yield "width", self._length(widest - rules.width)
        pivots = _pins(mechanism, mechanism.frame)
        if rules.pivots and pivots:
            yield "pivots", self._length(_outside(rules.pivots, np.array([at[pin] for pin in pivots])).max())
        if self.target.kind == "function":
            ends = {mechanism.inputs[0].joint, *mechanism.links[self.effector]}.intersection(pivots)
            yield "pivot_distance", max(abs(span - 1) - 1e-7 for span in spans(tuple(ends)) or [0])
        idle = idle_links(structure.chain, structure.frame, structure.effector, structure.actuators)
        yield "idle_links", len(idle)

    def _faults_of_inputs(self) -> Iterator[tuple[str, float]]:
        if self.rows.shape[1] > 1:
            return
        values, target = self.rows[:, 0] - self.rows[0, 0], self.target
        steps = np.diff(values)
        back = min(steps.clip(0).sum(), -steps.clip(None, 0).sum())
        yield "order", max(back, np.ptp(values) - 360 if self.cranked else 0) - _ROUNDING
        if target.kind == "function" or target.timing is not None:
            asked = target.rows[:, 0] if target.kind == "function" else np.array(target.timing)
            senses = (1,) if target.kind == "function" else (1, -1)
            yield "timing", min(np.abs(values - sense * (asked - asked[0])).max() for sense in senses) - 1e-7

    def _quantities(self, motion: Motion, stations: Array) -> dict[str, Array]:
        """All that changes along the way, each signed so that its least value is the one that matters."""
        found = {f"angle {group}": angles for group, angles in transmission_angles(motion).items()}
        if self.rules.box:
            for pin in self.mechanism.pins:
                found[f"room {pin}"] = -_outside(self.rules.box, motion.points[pin])
        if self.rules.clearance is not None:
            for pin in self.mechanism.pins.keys() - self.mechanism.links[self.effector]:
                found[f"clear {pin}"] = np.hypot(*(motion.points[pin] - motion.points[TRACED]).T)
        for joint, (base, eye) in self.cylinders.items():
            lengths = np.hypot(*(motion.points[eye] - motion.points[base]).T)
            found[f"closed {joint}"], found[f"open {joint}"] = lengths, -lengths
        if self.target.loads is not None:
            # The rest of a whole turn leads back to the first row's load.
            loads = np.array(self.target.loads)
            applied = {TRACED: between(np.vstack([loads, loads[:1]]), stations)}
            forces = Forces(motion, static=True, loads=applied)
            for each, column in zip(self.mechanism.inputs, forces.efforts.T, strict=True):
                found[f"effort {each.joint}"] = -np.abs(column)
            for pin in self.mechanism.pins if self.rules.pin_force is not None else ():
                found[f"force {pin}"] = -np.max(
                    [np.hypot(*on.T) for on in forces.reactions[pin].values()], axis=0
                )
        if self.rules.tilt is not None:
            found["tilt"] = -self._tilts(motion, stations)
        return found

    def _tilts(self, motion: Motion, stations: Array) -> Array:
        """How far the end-effector is beyond the asked angles of the rows before and after each station."""
        asked = np.unwrap(np.r_[self.target.rows[:, 2], self.target.rows[0, 2]], period=360)
        rows = np.minimum(stations.astype(int), len(self.rows) - 2 + self.whole_turn)
        angles = motion.angles[self.effector] + self.zero_direction
        beyond: Array = np.abs(_wrapped(angles - (asked[rows] + asked[rows + 1]) / 2))
        beyond -= np.abs(asked[rows + 1] - asked[rows]) / 2
        return beyond

    def _drives(self, way: Way, least: dict[str, float]) -> Iterator[Drive]:
        for (joint, _), values in zip(self.mechanism.inputs, way.rows.T.tolist(), strict=True):
            effort = None if self.target.loads is None else abs(least[f"effort {joint}"])
            yield Drive(joint, min(values), max(values), least.get(f"closed {joint}"), effort)

    def _capacity(self, drives: tuple[Drive, ...]) -> float | None:
        if self.target.loads is None:
            return None
        slides = self.mechanism.sliders
        return sum(
            (d.effort or 0) * (d.travel if d.joint in slides else math.radians(d.travel)) for d in drives
        )

    def _faults_of_motion(
        self, at_rows: Motion, least: dict[str, float], angle: float, drives: tuple[Drive, ...]
    ) -> Iterator[tuple[str, float]]:
        rules = self.rules
        yield "branch", SINGULAR - angle
        yield "transmission", rules.transmission - angle
        if rules.box:
            yield "box", self._length(max((-least[f"room {pin}"] for pin in self.mechanism.pins), default=0))
        if rules.clearance is not None:
            nearest = min((gap for name, gap in least.items() if name.startswith("clear ")), default=math.inf)
            yield "clearance", self._length(rules.clearance - nearest)
        if self.cylinders:
            ratios = (
                -least[f"open {joint}"] / max(least[f"closed {joint}"], 1e-300) for joint in self.cylinders
            )
            yield "stroke_ratio", max(ratios) - rules.stroke_ratio
        if rules.effort is not None:
            yield "effort", max(drive.effort or 0 for drive in drives) - rules.effort
        if rules.pin_force is not None:
            yield (
                "pin_force",
                max((-least[f"force {pin}"] for pin in self.mechanism.pins), default=0) - rules.pin_force,
            )
        if rules.tilt is not None:
            yield "tilt", -least["tilt"] - rules.tilt
        if rules.effector_pins and (pins := _pins(self.mechanism, self.effector)):
            at = self.mechanism.points
            arms = places_of(np.array([at[pin] for pin in pins]) - at[TRACED])
            arms *= np.exp(-1j * math.radians(zero_direction(self.target, at_rows.angles[self.effector])))
            yield (
                "effector_pins",
                self._length(_outside(rules.effector_pins, np.c_[arms.real, arms.imag]).max()),
            )

    def _error(self, at_rows: Motion, way: Way) -> float:
        target = self.target
        if target.kind == "curve":
            return curve_error(target, lambda at: way.at(at).points[TRACED], way.stations[way.stations <= 1])
        if target.kind == "function":
            return float(np.ptp(at_rows.angles[self.effector] - target.rows[:, 1]) / 2)
        squares = ((at_rows.points[TRACED] - target.rows[:, :2]) ** 2).sum(axis=1)
        if target.kind == "poses":
            turns = at_rows.angles[self.effector]
            misses = _wrapped(turns + zero_direction(target, turns) - target.rows[:, 2])
            squares += (target.size / 4 * np.radians(misses)) ** 2
        return math.sqrt(squares.mean())

    def _length(self, excess: float) -> float:
        """A pin that sits just on a limit keeps it."""
        return excess if excess > _ROUNDING * self.target.size else 0.0


def _broken(excess: dict[str, float]) -> dict[str, float]:
    # Written so that a NaN breaks its limit.
    return {name: float(amount) for name, amount in excess.items() if not amount <= 0}


def _pins(mechanism: Mechanism, link: str) -> tuple[str, ...]:
    return tuple(point for point in mechanism.links[link] if point in mechanism.pins)


def _least_height(first: complex, second: complex, third: complex) -> float:
    twice_area = abs(((second - first).conjugate() * (third - first)).imag)
    return twice_area / max(abs(second - first), abs(third - second), abs(first - third))


def _outside(box: Box, places: Array) -> Array:
    """How far each place is beyond the box, and below zero within it."""
    beyond: Array = np.maximum(np.subtract(box[0], places), places - box[1]).max(axis=1)
    return beyond


def _wrapped(degrees: Array) -> Array:
    return (degrees + 180) % 360 - 180
