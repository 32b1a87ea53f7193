"""Measuring a design with the ordinary solver. A search may be approximate; what is reported never is."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from catalog.analysis.idle import idle_links
from catalog.errors import CatalogError
from catalog.kinematics.motion.covering.locks import SINGULAR, worst_in_strokes
from catalog.kinematics.motion.motion import Motion, closes, solve
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.curve_error import curve_error
from catalog.synthesis.design import Design, Drive, strokes_of
from catalog.synthesis.fit import aimed, hole_squares, misses, row_error
from catalog.synthesis.quantities import Quantities, Setting, pins_of, whole_turn
from catalog.synthesis.regions import corners, places_of
from catalog.synthesis.structure import Structure
from catalog.synthesis.target import Array, Target
from catalog.synthesis.way import Course, Way, way_of

TRACED = "P"
FAULTS = {
    "branch": "it locks on the way, or passes a singular pose",
    "order": "its input does not meet the rows in their order",
    "timing": "its input does not keep the timing",
    "idle_links": "some links are idle",
    "pivot_distance": "a function's pivots are not 1 apart",
    "round": "a pivot or a length is no multiple of the step",
}
"""What a design may break beside the limits."""
_ROUNDING = 1e-9
# A smaller share of the size is the solver's own rounding, which must not decide the order of designs.
_EXACT = 1e-12


class Verdict(NamedTuple):
    """A design may be reported if nothing is `broken`."""

    design: Design | None
    """None if the mechanism does not get through its motion."""
    broken: dict[str, float]
    """By how much each of the limits and the `FAULTS` is broken, in its own unit."""


def judge(
    structure: Structure,
    mechanism: Mechanism,
    inputs: ArrayLike,
    target: Target,
    point: str = TRACED,
    start: Mechanism | None = None,
    near: Course | None = None,
) -> Verdict:
    """Measure an exact sketch. `inputs` has a row for each of the target's, or a curve's first and last.

    `start` is the user's own design, if this one was tuned from it. `near` is a rough course between
    the rows, which says what spare inputs do there.
    """
    setting = Setting(target, bare(mechanism), str(structure.effector), point, start=start)
    design, broken = measured(structure, mechanism, inputs, setting, near)
    idle = idle_links(structure.chain, structure.frame, structure.effector, structure.actuators)
    return Verdict(design, broken | _broken({"idle_links": len(idle)}))


def measured(
    structure: Structure,
    mechanism: Mechanism,
    inputs: ArrayLike,
    setting: Setting,
    near: Course | None = None,
) -> Verdict:
    """The verdict on the dimensions alone. The structure is only copied into the design."""
    rows = np.array(inputs, dtype=float).reshape(-1, len(mechanism.inputs))
    try:
        return _Hearing(structure, mechanism, rows, setting).verdict(near)
    except CatalogError:
        # The solver refuses a sketch that is singular or rigid.
        return Verdict(None, {"branch": 1.0})


def bare(mechanism: Mechanism) -> Mechanism:
    """An exact sketch as the target sees it: only the target's loads count, in the target's units."""
    tables = ("lengths", "masses", "loads", "springs", "dampers", "friction")
    given: dict[str, Any] = {name: {} for name in tables if getattr(mechanism, name)}
    if not (given or mechanism.unit or mechanism.ranges):
        return mechanism
    return replace(mechanism, unit=None, gravity=None, ranges=(), **given)


def outline_miss(design: Design, target: Target) -> float:
    """How far a corner of the outline is, at worst, from where a pose puts it."""
    if target.outline is None:
        return 0.0
    mechanism = bare(design.mechanism)
    stations, rows = design.course or (None, design.inputs)
    at_rows = Way(mechanism, rows, stations).at_rows(len(design.inputs))
    found = misses(aimed(Setting(target, mechanism, str(design.effector), design.point), at_rows), at_rows)
    swings = np.exp(1j * np.radians(target.rows[:, 2])) * (np.exp(4j * found[:, 2] / target.size) - 1)
    arms = places_of(np.array(corners(target.outline)))
    return float(np.abs(places_of(found) + np.outer(arms, swings)).max())


class _Hearing:
    def __init__(self, structure: Structure, given: Mechanism, rows: Array, setting: Setting) -> None:
        self.structure, self.given, self.setting = structure, given, setting
        self.mechanism, self.target, self.rules = setting.mechanism, setting.target, setting.target.rules
        self.cranked = len(given.inputs) == 1 and given.inputs[0].joint not in given.sliders
        self.whole_turn = self.rules.full_turn and self.cranked
        self.turn = whole_turn(self.mechanism)
        self.turn_end = rows[:1] + math.copysign(self.turn, rows[-1, 0] - rows[0, 0])
        self.rows = (
            np.vstack([rows[:1], self.turn_end]) if self.whole_turn and self.target.is_closed else rows
        )
        self.limits = [(limit, value) for limit, value in self.rules.in_force() if limit.measure]

    def verdict(self, near: Course | None) -> Verdict:
        target, structure = self.target, self.structure
        excess = dict(self._faults_of_sketch()) | dict(self._faults_of_inputs())
        guided = target.straight or target.kind == "area"
        way = way_of(self.mechanism, self.rows, target, self.setting.point, near) if guided else None
        at_rows = way.at_rows(len(self.rows)) if way else solve(self.mechanism, self.rows)
        if len(at_rows) < len(self.rows):
            name = "full_turn" if self.whole_turn and target.is_closed else "branch"
            return Verdict(None, _broken(excess) | {name: 1 - len(at_rows) / len(self.rows)})
        self.setting = aimed(self.setting, at_rows)
        turns = self.cranked and self._turns_fully()
        if self.rules.full_turn and not turns:
            return Verdict(None, _broken(excess) | {"full_turn": 1.0})
        rows = np.vstack([self.rows, self.turn_end]) if self.whole_turn else self.rows
        way = way or Way(self.mechanism, rows)
        least = None if way.locks else way.least(self._series)
        if least is None:
            return Verdict(None, _broken(excess) | {"branch": 1.0})
        angle = self.rules.transmission + _least_of(least, "transmission", 90.0 - self.rules.transmission)
        drives, error = tuple(self._drives(way, least)), self._error(at_rows, way)
        excess |= {"branch": SINGULAR - angle} | dict(self._faults_of_motion(way, least))
        worst = worst_in_strokes(self.mechanism, strokes_of(self.given, drives)) if len(drives) > 1 else None
        if worst and self.rules.stroke_transmission is not None:
            excess["stroke_transmission"] = max(self.rules.stroke_transmission, SINGULAR) - worst.angle
        design = Design(
            chain=structure.id,
            links=structure.chain.links,
            joints=structure.chain.joints,
            frame=structure.frame,
            effector=structure.effector,
            actuators=structure.actuators,
            cylinders=structure.cylinders,
            sliders=structure.sliders,
            error=error if error > _EXACT * (180 if target.kind == "function" else target.size) else 0.0,
            transmission=angle,
            capacity=self._capacity(drives),
            full_turn=turns,
            drives=drives,
            inputs=self.rows + 0.0,
            mechanism=self.given,
            magnification=self._magnification(at_rows, way),
            scatter=target.scatter,
            locks_in_strokes=worst.locks if worst else None,
            course=way.cycle() if guided else None,
            point=self.setting.point,
            output=target.output,
        )
        return Verdict(design, _broken(excess))

    def _turns_fully(self) -> bool:
        """A linkage that is in another assembly after one turn does not repeat its work."""
        motion = solve(self.mechanism, [self.rows[0], self.turn_end[0]])
        return len(motion) == 2 and closes(motion)

    def _faults_of_sketch(self) -> Iterator[tuple[str, float]]:
        mechanism = self.mechanism
        if self.target.kind == "function" and self.target.output is None:
            ends = {mechanism.inputs[0].joint, *mechanism.links[self.setting.effector]}
            pivots = [mechanism.points[pin] for pin in pins_of(mechanism, mechanism.frame) if pin in ends]
            spans = [math.dist(*pair) for pair in combinations(pivots, 2)] or [0]
            yield "pivot_distance", max(abs(span - 1) - 1e-7 for span in spans)
        if self.target.round is not None:
            yield "round", _unrounded(self.setting, self.target.round)

    def _faults_of_inputs(self) -> Iterator[tuple[str, float]]:
        if self.rows.shape[1] > 1:
            return
        values, target = self.rows[:, 0] - self.rows[0, 0], self.target
        steps = np.diff(values)
        back = min(steps.clip(0).sum(), -steps.clip(None, 0).sum())
        yield "order", max(back, np.ptp(values) - self.turn if self.cranked else 0) - _ROUNDING
        if target.kind == "function" or target.timing is not None:
            asked = target.rows[:, 0] if target.kind == "function" else np.array(target.timing)
            senses = (1,) if target.kind == "function" else (1, -1)
            yield "timing", min(np.abs(values - sense * (asked - asked[0])).max() for sense in senses) - 1e-7

    def _series(self, motion: Motion, stations: Array) -> dict[str, Array]:
        """All that changes along the way, each signed so that its least value is the one that matters."""
        seen = Quantities(self.setting, motion, stations)
        tables = {limit.key: -limit.excess(seen, value) for limit, value in self.limits if limit.moves}
        if self.target.loads is not None:
            tables["peak"] = -seen.efforts
        found = {f"{key} {row}": each for key, table in tables.items() for row, each in enumerate(table)}
        return found | {f"closed {joint}": each for joint, each in seen.cylinder_lengths.items()}

    def _drives(self, way: Way, least: dict[str, float]) -> Iterator[Drive]:
        for number, (joint, _) in enumerate(self.mechanism.inputs):
            values = way.rows[:, number].tolist()
            effort = None if self.target.loads is None else abs(least[f"peak {number}"])
            yield Drive(joint, min(values), max(values), least.get(f"closed {joint}"), effort)

    def _capacity(self, drives: tuple[Drive, ...]) -> float | None:
        if self.target.loads is None:
            return None
        slides = self.mechanism.sliders
        return sum(
            (d.effort or 0) * (d.travel if d.joint in slides else math.radians(d.travel)) for d in drives
        )

    def _faults_of_motion(self, way: Way, least: dict[str, float]) -> Iterator[tuple[str, float]]:
        seen = Quantities(self.setting, way.motion, way.stations)
        for limit, value in self.limits:
            if limit.moves:
                excess = -_least_of(least, limit.key, 0.0)
            else:
                excess = limit.excess(seen, value).max(initial=0.0)
            # A pin that sits just on a limit keeps it.
            yield limit.key, 0.0 if limit.is_length and excess <= _ROUNDING * self.target.size else excess

    def _error(self, at_rows: Motion, way: Way) -> float:
        if self.target.kind != "curve":
            return row_error(self.setting, at_rows)
        point = self.setting.point
        return curve_error(self.target, lambda at: way.at(at).points[point], way.stations[way.stations <= 1])

    def _magnification(self, at_rows: Motion, way: Way) -> float:
        motion = at_rows
        if self.target.kind == "curve":
            beyond = self.whole_turn and not self.target.is_closed
            motion = way.at(way.stations[way.stations <= 1]) if beyond else way.motion
        return math.sqrt(hole_squares(self.setting, motion).sum())


def _unrounded(setting: Setting, step: float) -> int:
    """How many pivots and links are off the step. What has stayed where the user drew it is the user's."""
    mechanism, drawn = setting.mechanism, setting.start.points if setting.start else {}
    stayed = {at for name, at in mechanism.points.items() if drawn.get(name) == at}

    working = {*mechanism.pins, *[setting.point] * setting.traces}

    def is_whole(length: float) -> bool:
        return abs(math.remainder(length, step)) <= 1e-7 * mechanism.size

    pivots = {mechanism.points[pin] for pin in pins_of(mechanism, mechanism.frame)}
    count = sum(not (is_whole(x) and is_whole(y)) for x, y in pivots - stayed)
    for link in mechanism.links.keys() - {mechanism.frame}:
        places = {mechanism.points[name] for name in mechanism.links[link] if name in working}
        whole = sum(is_whole(math.dist(*ends)) or stayed.issuperset(ends) for ends in combinations(places, 2))
        count += whole < 2 * len(places) - 3
    return count


def _least_of(least: dict[str, float], key: str, default: float) -> float:
    values = [value for name, value in least.items() if name.startswith(f"{key} ")]
    return float(np.min(values or default))


def _broken(excess: dict[str, float]) -> dict[str, float]:
    # Written so that a NaN breaks its limit.
    return {name: float(amount) for name, amount in excess.items() if not amount <= 0}
