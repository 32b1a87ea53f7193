"""The .linkage2 files of David Rector's Linkage: connectors, and links that list them.

Anchors are on the ground. An input turns all the links on its anchor as one. A sliding connector runs between
two connectors of another link, and an actuator is a link that changes its length.
"""

import math
import string
from dataclasses import dataclass, field, replace
from html.parser import HTMLParser

from catalog.errors import InputError
from catalog.formats.foreign.joints import (
    GROUND,
    Joint,
    assemble,
    direction,
    driven,
    listed,
    log,
    unused,
    welded,
)
from catalog.mechanisms.mechanism import MAX_POINTS, Input, Mechanism, Slider

# Coordinates are stored in 96ths of an inch, whichever unit the program shows.
_UNITS: dict[str, tuple[str | None, float]] = {
    "millimeters": ("mm", 25.4 / 96),
    "centimeters": ("cm", 2.54 / 96),
    "inches": ("in", 1 / 96),
}
_DRAWING_LAYERS = 0xF
_KNOWN = {"program", "connector", "link", "element", "selected", "ratios", "background"}


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str | None]
    line: int
    children: list["_Element"] = field(default_factory=list)

    def flag(self, name: str) -> bool:
        return self.attributes.get(name) == "true"

    def number(self, name: str, default: float | None = None) -> float:
        text = self.attributes.get(name)
        try:
            value = float(text) if text else default
        except ValueError:
            value = None
        if value is None or not math.isfinite(value):
            raise self.fault(f"this <{self.tag}> needs a number as its {name}.")
        return value

    def all(self, *tags: str) -> list["_Element"]:
        return [child for child in self.children if child.tag in tags]

    def fault(self, cause: str) -> InputError:
        return InputError(cause, line=self.line)

    @property
    def is_drawing(self) -> bool:
        return 0 < self.number("layer", 0) <= _DRAWING_LAYERS or self.flag("measurementelement")


class _Parser(HTMLParser):
    """Linkage escapes nothing in names, so its files need a more lenient parser than XML's."""

    def __init__(self) -> None:
        super().__init__()
        self.open = [_Element("", {}, 1)]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        element = _Element(tag, dict(attrs), self.getpos()[0])
        self.open[-1].children.append(element)
        self.open.append(element)

    def handle_endtag(self, tag: str) -> None:
        if self.open[-1].tag != tag:
            raise InputError(
                f"this is not valid XML: </{tag[:40]}> closes nothing here.", line=self.getpos()[0]
            )
        self.open.pop()


def read(text: str) -> Mechanism:
    parser = _Parser()
    try:
        parser.feed(text)
    except AssertionError:
        raise InputError("this is not valid XML.", line=parser.getpos()[0]) from None
    if len(parser.open) > 1 or not parser.open[0].children:
        raise parser.open[-1].fault(f"this <{parser.open[-1].tag or 'linkage2'}> is never closed.")
    return _Document(parser.open[0].children[0]).mechanism()


class _Document:
    def __init__(self, root: _Element) -> None:
        if len(root.children) > 3 * MAX_POINTS:
            raise root.fault(f"there are more than {3 * MAX_POINTS:,} connectors and links.")
        units = next((each.attributes.get("units") for each in root.all("program")), None)
        self.unit, self.scale = _UNITS.get((units or "").lower(), (None, 1.0))
        self.connectors: dict[str, _Element] = {}
        self.points: dict[float, str] = {}
        self.links: dict[str, _Element] = {}
        parts = root.all("connector", "link", "element")
        for part in (part for part in parts if not part.is_drawing):
            (self._add_connector if part.tag == "connector" else self._add_link)(part)
        if gears := [name for name, link in self.links.items() if link.flag("gear")]:
            raise self.links[gears[0]].fault(f"gears and chains cannot be carried over: {listed(gears)}.")
        left = [f"<{each.tag}>" for each in root.children if each.tag not in _KNOWN]
        left += ["the drawing layer"] * any(part.is_drawing for part in parts)
        if left:
            log.warning("Leaving out %s.", listed(dict.fromkeys(left)))

    def mechanism(self) -> Mechanism:
        on: dict[str, list[str]] = {
            point: [GROUND] * connector.flag("anchor") for point, connector in self.connectors.items()
        }
        if not any(on.values()):
            raise InputError("no connector is an anchor, so nothing is fixed.")
        cylinders, fixed = {}, [GROUND]
        for name, link in self.links.items():
            points = self._listed(link, "connector")
            if link.flag("actuator"):
                if len(points) != 2:
                    raise link.fault(f"the actuator {name} needs two connectors.")
                cylinders[name] = points
                on[points[0]].append(f"{name} barrel")
                on[points[1]].append(f"{name} rod")
            elif len(points) > 1:
                for point in points:
                    on[point].append(name)
                fixed += [name] * (sum(GROUND in on[point] for point in points) > 1)
        motors = [point for point, connector in self.connectors.items() if connector.flag("input")]
        cranks = [[link for link in on[point] if link not in fixed] for point in motors]
        joints = {point: self._joint(point, on, cylinders) for point in on}
        # Stand-ins for the cylinders' slides, so that their links are renamed with the rest.
        slides = {
            unused(name, on): Joint(
                "P", self._at(rod), [f"{name} barrel", f"{name} rod"], self._angle(barrel, rod)
            )
            for name, (barrel, rod) in cylinders.items()
        }
        joints = welded(joints | slides, [fixed, *cranks])
        rams = {name: joints.pop(name) for name in slides}
        mechanism = assemble(
            joints, {name: Slider((j.links[0], j.links[-1]), j.at, j.angle) for name, j in rams.items()}
        )
        inputs, ranges = [], []
        for point in motors:
            links = mechanism.pins.get(point, ())
            if len(links) != 2 or GROUND not in links:
                log.warning("Leaving out the input at %s, which turns no link on an anchor.", point)
                continue
            inputs.append(Input(point, (GROUND, links[1])))
            # A positive speed is clockwise.
            motor = self.connectors[point]
            ranges.append(_travel(motor, "limitangle", forwards=motor.number("rpm", 0) < 0, scale=1))
        for name, ram in zip(cylinders, rams, strict=True):
            link = self.links[name]
            inputs.append(Input(ram, mechanism.sliders[ram].links))
            ranges.append(_travel(link, "throw", forwards=link.number("cpm", 0) >= 0, scale=self.scale))
        if self.unit:
            log.info(
                "Linkage stores 96ths of an inch. They were converted to %s, as it shows them.", self.unit
            )
        if len(inputs) > 1:
            log.info("The speeds of the inputs are not carried over.")
        if len(mechanism.sliders) > len(rams):
            log.info("The ends of the slots are not carried over, so a slider can pass them.")
        return driven(replace(mechanism, unit=self.unit), inputs, ranges)

    def _add_connector(self, connector: _Element) -> None:
        number = connector.number("id")
        if number in self.points:
            raise connector.fault(f"there are two connectors with the id {number:g}.")
        # Linkage's own labels: A to Z, a to z, A1 and so on.
        round_, at = divmod(int(number), 52)
        label = f"{(string.ascii_uppercase + string.ascii_lowercase)[at]}{round_ or ''}"
        self.points[number] = name = unused(connector.attributes.get("name") or label, self.connectors)
        self.connectors[name] = connector

    def _add_link(self, link: _Element) -> None:
        name = link.attributes.get("name") or f"L{link.number('id', len(self.links)):g}"
        self.links[unused(name, [GROUND, *self.links])] = link

    def _listed(self, element: _Element, tag: str) -> list[str]:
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
        connector = self.connectors[point]
        if not connector.flag("slider"):
            return Joint("R", self._at(point), on[point])
        ends = self._listed(connector, "slidelimit")
        if len(ends) != 2 or connector.number("slideradius", 0):
            raise connector.fault(f"{point} slides on an arc or a cam, which cannot be carried over.")
        slots = [link for link in on[ends[0]] if link in on[ends[1]]]
        slots += [f"{name} barrel" for name, points in cylinders.items() if set(points) == set(ends)]
        if not slots:
            raise connector.fault(f"{point} slides between {listed(ends)}, which are not on one link.")
        return Joint("RP", self._at(point), [slots[0], *on[point]] if on[point] else [], self._angle(*ends))


def _travel(element: _Element, name: str, *, forwards: bool, scale: float) -> tuple[float, float] | None:
    """The range of an input that goes to and fro, and is drawn `startoffset` into that cycle."""
    if (stroke := element.number(name, 0)) <= 0:
        return None
    done = stroke - abs(element.number("startoffset", 0) % (2 * stroke) - stroke)
    behind, ahead = (done, stroke - done) if forwards else (stroke - done, done)
    return 0 - behind * scale, ahead * scale
