"""The .linkage2 files of David Rector's Linkage: connectors, and links that list them.

Anchors are on the ground. An input turns all the links on its anchor as one. A sliding connector runs between
two connectors of another link, and an actuator is a link that changes its length. A gear is a link of one
connector, and a ratio joins two gears. What is fastened to a link moves with it.
"""

import cmath
import math
import string
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from catalog.errors import InputError
from catalog.formats.foreign.joints import (
    GROUND,
    Joint,
    assemble,
    direction,
    driven,
    listed,
    log,
    teeth_for,
    unused,
    welded,
)
from catalog.formats.foreign.linkage2_xml import Element, parse_elements
from catalog.mechanisms.joints.belt import Belt
from catalog.mechanisms.joints.gear import Gear
from catalog.mechanisms.joints.slot import Slot
from catalog.mechanisms.mechanism import MAX_POINTS, Input, Mechanism, Point, Slider

# Coordinates are stored in 96ths of an inch, whichever unit the program shows.
_UNITS: dict[str, tuple[str | None, float]] = {
    "millimeters": ("mm", 25.4 / 96),
    "centimeters": ("cm", 2.54 / 96),
    "inches": ("in", 1 / 96),
}
_ARC_STEPS = 64
_KNOWN = {"program", "connector", "link", "element", "selected", "ratios", "background"}


def read(text: str) -> Mechanism:
    return _Document(parse_elements(text)).mechanism()


class _Document:
    def __init__(self, root: Element) -> None:
        if len(root.children) > 3 * MAX_POINTS:
            raise root.fault(f"there are more than {3 * MAX_POINTS:,} connectors and links.")
        units = next((each.attributes.get("units") for each in root.all("program")), None)
        self.unit, self.scale = _UNITS.get((units or "").lower(), (None, 1.0))
        self.connectors: dict[str, Element] = {}
        self.points: dict[float, str] = {}
        self.links: dict[str, Element] = {}
        self.link_names: dict[float, str] = {}
        parts = root.all("connector", "link", "element")
        for part in (part for part in parts if not part.is_drawing):
            (self._add_connector if part.tag == "connector" else self._add_link)(part)
        self.ratios = [ratio for each in root.all("ratios") for ratio in each.all("ratio")]
        left = [f"<{each.tag}>" for each in root.children if each.tag not in _KNOWN]
        left += ["the drawing layer"] * any(part.is_drawing for part in parts)
        if left:
            log.warning("Leaving out %s.", listed(dict.fromkeys(left)))

    def mechanism(self) -> Mechanism:
        on, cylinders, groups = self._carriers()
        joints = {point: self._joint(point, on, cylinders) for point in on}
        # Stand-ins, so that the links of cylinders, gears and arcs are renamed with the rest.
        slides = {
            unused(name, on): Joint(
                "P", self._at(rod), [f"{name} barrel", f"{name} rod"], self._angle(barrel, rod)
            )
            for name, (barrel, rod) in cylinders.items()
        }
        names = {f"\0{link}": Joint("R", (0, 0), [link]) for links in on.values() for link in links}
        joints = welded(joints | slides | names, groups)
        motors = [point for point, connector in self.connectors.items() if connector.flag("input")]
        joints = welded(
            joints, ([each for each in joints[point].links if each != GROUND] for point in motors)
        )
        rams, whole = ({name: joints.pop(name) for name in part} for part in (slides, names))
        renamed = {name[1:]: joint.links[0] for name, joint in whole.items()}
        arcs = {
            f"{point} slot": Slot(link, point, self._arc(point), closed=False)
            for point in on
            if on[point] and self._is_on_arc(point)
            if (link := renamed[self._slot_link(point, on, cylinders)]) not in joints[point].links
        }
        sliders = {name: Slider((j.links[0], j.links[-1]), j.at, j.angle) for name, j in rams.items()}
        mechanism = assemble(joints, sliders, slots=arcs, unit=self.unit, **self._wheels(renamed))
        if self.unit:
            log.info(
                "Linkage stores 96ths of an inch. They were converted to %s, as it shows them.", self.unit
            )
        if len(mechanism.sliders) > len(rams):
            log.info("The ends of straight slots are not carried over, so a slider can pass them.")
        return self._driven(mechanism, motors, dict(zip(rams, cylinders, strict=True)))

    def _carriers(self) -> tuple[dict[str, list[str]], dict[str, list[str]], list[list[str]]]:
        """The links on each point, the ends of each actuator, and the groups of links that are one."""
        on: dict[str, list[str]] = {
            point: [GROUND] * connector.flag("anchor") for point, connector in self.connectors.items()
        }
        if not any(on.values()):
            raise InputError("no connector is an anchor, so nothing is fixed.")
        geared = {self._link_of(each, "id") for ratio in self.ratios for each in ratio.all("link")}
        fastened = [(self._link_of(each, "fastenlink", "fasten"), at) for at, each in self.connectors.items()]
        cylinders, groups = {}, []
        for name, link in self.links.items():
            points = self._listed(link, "connector")
            if link.flag("actuator"):
                if len(points) != 2:
                    raise link.fault(f"the actuator {name} needs two connectors.")
                cylinders[name] = points
                on[points[0]].append(f"{name} barrel")
                on[points[1]].append(f"{name} rod")
                continue
            points += [point for holder, point in fastened if holder == name]
            points += [self.points.get(each.number("id"), "") for each in link.all("fastenconnector")]
            points = [point for point in dict.fromkeys(points) if point]
            holder = self._link_of(link, "fastenlink")
            anchor = self.points.get(link.number("fastenconnector", -1))
            if len(points) > 1 or name in geared or holder:
                for point in points:
                    on[point].append(name)
                if sum(GROUND in on[point] for point in points) > 1 or (anchor and GROUND in on[anchor]):
                    groups.append([GROUND, name])
                if holder:
                    groups.append(
                        [f"{holder} barrel" if self.links[holder].flag("actuator") else holder, name]
                    )
        return on, cylinders, groups

    def _wheels(self, renamed: dict[str, str]) -> dict[str, Any]:
        """The gears and the belts. `renamed` gives each of the file's links its name in the mechanism."""
        found: dict[str, dict[str, Gear | Belt]] = {"gears": {}, "belts": {}}
        for number, ratio in enumerate(self.ratios, 1):
            kind, wheels = ratio.attributes.get("type"), ratio.all("link")
            names, sizes = (
                [self._link_of(each, "id") for each in wheels],
                [each.number("size") for each in wheels],
            )
            if kind not in ("gears", "chain"):
                raise ratio.fault(f"a ratio of the type {str(kind)[:40]!r} cannot be carried over.")
            if len(wheels) != 2 or not renamed.keys() >= set(names) or min(sizes) <= 0:
                raise ratio.fault("a ratio needs two gears of the mechanism, each with a size above 0.")
            first, second = (self._listed(self.links[each], "connector")[0] for each in names)
            links, key = (
                (renamed[names[0]], renamed[names[1]]),
                f"{'mesh' if kind == 'gears' else kind} {number}",
            )
            if links[0] == links[1]:
                log.warning("Leaving out the ratio of %s, which are fastened together.", listed(names))
            elif kind == "gears":
                found["gears"][key] = Gear(links, (first, second), teeth_for(sizes[0], sizes[1], 1e-6, key))
            else:
                # Sprockets of no given size are drawn half as large as gears would be.
                nominal = math.dist(self._at(first), self._at(second)) / (2 * sum(sizes))
                scale = self.scale if ratio.flag("sizeassize") else nominal
                found["belts"][key] = Belt(links, (first, second), (sizes[0] * scale, sizes[1] * scale))
        if found["gears"]:
            log.info("Linkage gives its gears no teeth. They were given some in the ratio of their sizes.")
        return found

    def _driven(self, mechanism: Mechanism, motors: Iterable[str], rams: dict[str, str]) -> Mechanism:
        """`rams` gives the slider of each actuator its link in the file."""
        inputs, drives = [], []
        for point in motors:
            links = mechanism.pins.get(point, ())
            if len(links) != 2 or GROUND not in links:
                log.warning("Leaving out the input at %s, which turns no link on an anchor.", point)
                continue
            inputs.append(Input(point, (GROUND, links[1])))
            # A positive speed is clockwise, in turns a minute.
            motor = self.connectors[point]
            drives.append(_drive(motor, motor.number("limitangle", 0), -6 * motor.number("rpm", 0), 1))
        for ram, name in rams.items():
            inputs.append(Input(ram, mechanism.sliders[ram].links))
            # A cycle is a stroke out and a stroke back.
            link = self.links[name]
            stroke = link.number("throw", 0)
            drives.append(_drive(link, stroke, stroke * link.number("cpm", 0) / 30, self.scale))
        mechanism = driven(mechanism, inputs, [travel for travel, _ in drives])
        speeds = {each.joint: speed for each, (_, speed) in zip(inputs, drives, strict=True)}
        if len(inputs) < 2 or not any(speeds.values()):
            return mechanism
        if mechanism.ranges:
            log.info("The inputs keep their speeds. A sweep ends where the first of them would turn back.")
        return replace(mechanism, speeds=speeds)

    def _add_connector(self, connector: Element) -> None:
        number = connector.number("id")
        if number in self.points:
            raise connector.fault(f"there are two connectors with the id {number:g}.")
        # Linkage's own labels: A to Z, a to z, A1 and so on.
        round_, at = divmod(int(number), 52)
        label = f"{(string.ascii_uppercase + string.ascii_lowercase)[at]}{round_ or ''}"
        self.points[number] = name = unused(connector.attributes.get("name") or label, self.connectors)
        self.connectors[name] = connector

    def _add_link(self, link: Element) -> None:
        name = link.attributes.get("name") or f"L{link.number('id', len(self.links)):g}"
        self.links[name := unused(name, [GROUND, *self.links])] = link
        self.link_names.setdefault(link.number("id", -2), name)

    def _link_of(self, element: Element, *attributes: str) -> str:
        """The link whose id is in one of an element's attributes, if it is the mechanism's."""
        names = (self.link_names.get(element.number(each, -1)) for each in attributes)
        return next(filter(None, names), "")

    def _listed(self, element: Element, tag: str) -> list[str]:
        for child in element.all(tag):
            if child.number("id") not in self.points:
                raise child.fault(f"the mechanism has no connector with the id {child.number('id'):g}.")
        return list(dict.fromkeys(self.points[child.number("id")] for child in element.all(tag)))

    def _at(self, point: str) -> tuple[float, float]:
        connector = self.connectors[point]
        return connector.number("x") * self.scale, connector.number("y") * self.scale

    def _angle(self, start: str, end: str) -> float:
        return direction(self._at(start), self._at(end))

    def _joint(self, point: str, on: dict[str, list[str]], cylinders: dict[str, list[str]]) -> Joint:
        if not self.connectors[point].flag("slider"):
            return Joint("R", self._at(point), on[point])
        slot, ends = self._slot_link(point, on, cylinders), self._listed(self.connectors[point], "slidelimit")
        if self._is_on_arc(point):
            return Joint("R", self._at(point), on[point])
        return Joint("RP", self._at(point), [slot, *on[point]] if on[point] else [], self._angle(*ends))

    def _slot_link(self, point: str, on: dict[str, list[str]], cylinders: dict[str, list[str]]) -> str:
        connector = self.connectors[point]
        if len(ends := self._listed(connector, "slidelimit")) != 2:
            raise connector.fault(f"{point} slides on a cam or a spline, which cannot be carried over.")
        slots = [link for link in on[ends[0]] if link in on[ends[1]]]
        slots += [f"{name} barrel" for name, points in cylinders.items() if set(points) == set(ends)]
        if not slots:
            raise connector.fault(f"{point} slides between {listed(ends)}, which are not on one link.")
        return slots[0]

    def _is_on_arc(self, point: str) -> bool:
        return self.connectors[point].flag("slider") and self.connectors[point].number("slideradius", 0) != 0

    def _arc(self, point: str) -> tuple[Point, ...]:
        """The shorter arc between its ends. With a positive radius it runs anticlockwise from the first."""
        connector = self.connectors[point]
        start, end = (complex(*self._at(each)) for each in self._listed(connector, "slidelimit"))
        if start == end:
            raise connector.fault(f"the ends of the slot of {point} coincide.")
        radius = connector.number("slideradius") * self.scale
        angle = 2 * math.asin(max(-1, min(abs(end - start) / (2 * radius), 1)))
        # Each chord from the start is turned by half its arc, and as long as the sine of that.
        halves = (angle / 2 * step / _ARC_STEPS for step in range(_ARC_STEPS + 1))
        chords = (cmath.rect(math.sin(half) / math.sin(angle / 2), half - angle / 2) for half in halves)
        return tuple(((at := start + (end - start) * chord).real, at.imag) for chord in chords)


def _drive(element: Element, stroke: float, speed: float, scale: float) -> tuple[Point | None, float]:
    """An input's range and speed. With a `stroke` it goes to and fro, from `startoffset` into that."""
    sense = 1 if speed > 0 or (speed == 0 and element.tag != "connector") else -1
    rate = 0 if element.flag("alwaysmanual") else speed * scale
    if stroke <= 0:
        return None, rate
    phase = element.number("startoffset", 0) % (2 * stroke)
    done = stroke - abs(phase - stroke)
    behind, ahead = (done, stroke - done) if sense > 0 else (stroke - done, done)
    return (0 - behind * scale, ahead * scale), rate if phase < stroke else -rate
