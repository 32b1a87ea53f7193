"""The user's design, set to a target: its roles, what is held, and the limits that give way to it."""

from __future__ import annotations

import logging
import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy as np

from catalog.chains.rigidity import require_mobile
from catalog.errors import InputError
from catalog.kinematics.motion.cylinders import Cylinder, cylinders
from catalog.kinematics.motion.motion import solve
from catalog.kinematics.motion.ranges import input_bounds
from catalog.mechanisms.lengths import exact_sketch
from catalog.mechanisms.mechanism import Input, Mechanism, Point, refuse_couplings, require_mechanism
from catalog.synthesis.candidates import of_mechanism
from catalog.synthesis.judge import TRACED, Verdict, bare, measured
from catalog.synthesis.limits import LIMITS, Limits
from catalog.synthesis.quantities import Quantities, Setting, pins_of
from catalog.synthesis.regions import Array
from catalog.synthesis.target import Target
from catalog.synthesis.tuning.matching import matched, timing_of
from catalog.synthesis.tuning.reshaping import reshaped, scaled
from catalog.synthesis.tuning.roles import roles_of
from catalog.synthesis.way import Course

if TYPE_CHECKING:
    from catalog.store.catalog import Catalog

# A default that the design breaks is put this much beyond the design, which leaves it room to change.
_ROOM = 0.1
# A design whose error is a greater share of the size works somewhere else than the target says.
_NEAR = 0.1
_log = logging.getLogger("catalog")


class Own:
    """`sketch` is exact, and has all that the user gave it. `target` has its lengths in the sketch's unit."""

    def __init__(
        self,
        mechanism: Mechanism,
        target: Target,
        hold: Collection[str] = (),
        effector: str | int | None = None,
        point: str | None = None,
        *,
        db: Catalog | None = None,
    ) -> None:
        """`db` is given by `synthesize`, whose designs have a chain's id, and for a function a size of 1."""
        require_mechanism(mechanism)
        if db is not None:
            require_tunable(mechanism)
        self.given, self.asked, self.sketch = mechanism, target, exact_sketch(mechanism)
        self.start, self.has_its_size = self.sketch, True
        solve(self.sketch, np.zeros((1, len(mechanism.inputs))) if mechanism.inputs else None)
        _check_inputs(mechanism, target)
        effector = None if effector is None else str(effector)
        if effector is not None and effector not in mechanism.links:
            known = ", ".join(mechanism.links)
            raise InputError(f"unknown link {effector!r}. There are {known}.", option="effector")
        self.roles = roles_of(self.sketch, target, effector, point)
        self.effector = self.roles.effector
        self.point = self.roles.point or self._add_point()
        self.traces = target.kind != "function" or self.roles.output in (f"{self.point}.x", f"{self.point}.y")
        self.start = self.sketch if self.traces else self.start
        self.structure = of_mechanism(self.sketch, self.effector, db)
        self.held = _held(self.sketch, hold)
        self.target = self._at_its_size(may_scale=db is not None) if target.kind == "function" else target
        self.bounds = np.array(input_bounds(bare(self.sketch) if target.rules.full_turn else self.sketch))
        self.inputs = matched(self.setting(self.sketch), self.bounds)
        self.eased = self._eased()
        self.target = replace(self.target, limits=replace(self.target.limits, **self.eased))

    @cached_property
    def working(self) -> list[str]:
        """The points that have a part in the motion."""
        return [
            name
            for name in self.sketch.points
            if name in self.sketch.pins or (name == self.point and self.traces)
        ]

    @cached_property
    def bought(self) -> list[Cylinder]:
        """With one input, a cylinder that has a range is a part that the user has. It keeps its length."""
        return [
            each for each in cylinders(self.sketch).values() if each.stroke and len(self.sketch.inputs) == 1
        ]

    @cached_property
    def way(self) -> int:
        """Whether one input rises or falls along the target."""
        return 1 if self.inputs[-1, 0] >= self.inputs[0, 0] else -1

    @cached_property
    def pivot_distance(self) -> float:
        """For a function from one link on the frame to another, that between their pivots."""
        return math.dist(*(self.sketch.points[pin] for pin in self._function_pivots()))

    def setting(self, mechanism: Mechanism) -> Setting:
        return Setting(self.target, bare(mechanism), self.effector, self.point, start=self.sketch)

    def judged(
        self, mechanism: Mechanism, inputs: Array, near: Course | None = None, *, tuned: bool = True
    ) -> Verdict:
        setting = self.setting(mechanism)._replace(start=self.sketch if tuned else None)
        return measured(self.structure, mechanism, inputs, setting, near)

    def with_points(self, points: Mapping[str, Point], angles: Mapping[str, float]) -> Mechanism:
        working = {
            name: self.sketch.points[name] if name in self.held else points[name] for name in self.working
        }
        angles = {name: angle for name, angle in angles.items() if name not in self.held}
        return reshaped(self.sketch, working, angles, self.held, self.target.limits.move)

    @cached_property
    def searched_names(self) -> dict[str, str]:
        """What the searches call each joint and the traced point, which for them is P."""
        names = {name: name for name in (*self.sketch.pins, *self.sketch.sliders)}
        return names | ({TRACED: _free_name(self.sketch)} if TRACED in names else {}) | {self.point: TRACED}

    def skeleton(self) -> Mechanism:
        """Only what the searches size, by their names."""
        sketch, names = self.sketch, self.searched_names
        return Mechanism(
            frame=sketch.frame,
            points={names[name]: at for name, at in sketch.points.items() if name in names},
            links={
                link: tuple(names[name] for name in on if name in names) for link, on in sketch.links.items()
            },
            sliders={names[name]: slider for name, slider in sketch.sliders.items()},
            inputs=tuple(Input(names[joint], links) for joint, links in sketch.inputs),
        )

    def _add_point(self) -> str:
        sketch, name = self.sketch, _free_name(self.sketch)
        carried = [sketch.points[each] for each in sketch.links[self.effector]]
        carried = carried or [each.at for each in sketch.sliders.values() if self.effector in each.links]
        x, y = np.mean(carried, axis=0).tolist()
        links = {**sketch.links, self.effector: (*sketch.links[self.effector], name)}
        self.sketch = replace(sketch, points={**sketch.points, name: (x, y)}, links=links)
        return name

    def _function_pivots(self) -> list[str]:
        pivots = pins_of(self.sketch, self.sketch.frame)
        return [
            self.sketch.inputs[0].joint,
            next(pin for pin in self.sketch.links[self.effector] if pin in pivots),
        ]

    def _at_its_size(self, *, may_scale: bool) -> Target:
        """The target of a function. From link to link, its limits take the pivots' distance as 1."""
        target, sketch = self.asked, self.sketch
        size, factor = sketch.size / 3, 1.0
        if self.roles.output is None and self.pivot_distance:
            self.held |= set(self._function_pivots())
            size = factor = self.pivot_distance
            has_size = target.scatter or target.round or target.limits.move or sketch.unit or sketch.masses
            if may_scale and not (has_size or sketch.loads or sketch.springs or sketch.dampers):
                if abs(size - 1) > 1e-9:
                    _log.info(
                        "Scaled by 1/%g, as a function's pivots are 1 apart. A `unit` keeps the size.", size
                    )
                self.sketch, self.pivot_distance = scaled(sketch, 1 / size), 1.0
                self.start, self.has_its_size = scaled(self.start, 1 / size), False
                return target
        limits: dict[str, Any] = {"longest": 3 * size, "shortest": size / 20}
        for key, limit in LIMITS.items():
            if (
                limit.is_length
                and limit.needs != "start"
                and (given := getattr(target.limits, key)) is not None
            ):
                several = limit.unit == "polygons"
                limits[key] = (
                    [np.multiply(factor, each) for each in given] if several else np.multiply(factor, given)
                )
                if factor != 1:
                    _log.info("A function's %s takes the distance of its two pivots, %g, as 1.", key, factor)
        output = self.roles.output or self.effector
        return replace(target, output=output, limits=replace(target.limits, **limits))

    def _eased(self) -> dict[str, Any]:
        """A value for each default limit that the design breaks as it is."""
        setting, eased = self.setting(self.sketch), {}
        design = measured(
            self.structure, self.sketch, self.inputs, setting._replace(target=_unlimited(self.target))
        ).design
        scale = np.ptp(self.target.rows[:, 1]) if self.target.kind == "function" else self.target.size
        works = design and (design.error < _NEAR * scale or self.target.rules.full_turn or self.sketch.ranges)
        rows = self.inputs if works else 0 * self.inputs[:1]
        seen = Quantities(setting, solve(setting.mechanism, rows), np.arange(len(rows), dtype=float))
        for limit, value in self.target.rules.in_force():
            if limit.default and limit.measure and getattr(self.asked.limits, limit.key) is None:
                values = limit.measure(seen, value)
                if design and works and limit.key == "transmission":
                    values = np.array(design.transmission)
                if limit.least and (least := values.min(initial=value)) < value:
                    eased[limit.key] = (1 - _ROOM) * least
                elif not limit.least and (most := values.max(initial=value)) > value:
                    eased[limit.key] = min(1 + _ROOM, 1.01 if limit.unit == "ratio" else 2) * most
        return eased


def require_tunable(mechanism: Mechanism) -> None:
    """Refuse a mechanism that only moves because of its special dimensions, or that has couplings."""
    require_mechanism(mechanism)
    refuse_couplings(mechanism, "tuning")
    require_mobile(mechanism.to_chain())


def _unlimited(target: Target) -> Target:
    return replace(target, limits=Limits(full_turn=target.limits.full_turn), round=None)


def _free_name(mechanism: Mechanism) -> str:
    names = (f"{TRACED}{number or ''}" for number in count())
    return next(name for name in names if name not in mechanism.points and name not in mechanism.sliders)


def _held(mechanism: Mechanism, hold: Collection[str]) -> set[str]:
    """A slider is held with the pin of each block, and so a cylinder with both its pins."""
    held = set(hold)
    for name in hold:
        if name in mechanism.sliders:
            links = (link for link in mechanism.sliders[name].links if link != mechanism.frame)
            held.update(pins[0] for link in links if len(pins := pins_of(mechanism, link)) == 1)
        elif name not in mechanism.points:
            known = ", ".join([*mechanism.points, *mechanism.sliders])
            raise InputError(f"unknown point {name!r}. There are {known}.", option="hold")
    return held


def _check_inputs(mechanism: Mechanism, target: Target) -> None:
    if len(mechanism.inputs) > 1:
        if target.kind in ("curve", "function"):
            raise InputError(f"A {target.kind} is for one input. With several, give points or poses.")
        for key, given in (
            ("timing", target.timing is not None),
            ("limits.full_turn", target.rules.full_turn),
        ):
            if given:
                raise InputError("this is for one input, and the mechanism has several. Remove it.", key=key)
    elif target.kind == "area" or target.straight or target.limits.stroke_transmission:
        key = "straight" if target.straight else "area" if target.area else "limits.stroke_transmission"
        raise InputError("this takes two inputs or more, and the mechanism has one.", key=key)
    elif mechanism.inputs[0].joint in mechanism.sliders:
        if target.rules.full_turn:
            raise InputError("a sliding input cannot turn. Set it to false.", key="limits.full_turn")
    elif (timing := timing_of(target)) is not None and np.ptp(timing) > 360 + 1e-9:
        key = "timing" if target.timing else "function"
        raise InputError(f"the input covers {np.ptp(timing):g}°, and the limit is one turn.", key=key)
