"""pylinkage's JSON, in its two layouts.

`mechanism_to_json` lists joints with positions, and links with their joints. The earlier layout has
only joints, each placed from others by distances, and its coordinates merely choose the branch.
"""

import cmath
import math
from dataclasses import replace
from typing import Any

from catalog.errors import InputError
from catalog.formats.foreign.joints import GROUND, Joint, assemble, driven, log, turning, unused
from catalog.formats.strict_json import parse_json
from catalog.mechanisms.mechanism import MAX_POINTS, Mechanism
from catalog.mechanisms.values import finite_number, known_name, short, two_numbers

_Entry = tuple[str, dict[str, Any]]
"""An object of the file, after its key."""


def read(text: str) -> Mechanism:
    data = parse_json(text)
    sketch = _Sketch()
    if "links" in data:
        sketch.add_linked(_entries(data, "joints"), _entries(data, "links"))
    else:
        sketch.add_placed(_entries(data, "joints"))
    mechanism = replace(assemble(sketch.joints()), name=str(data.get("name") or ""))
    inputs = [turning(mechanism, link, pivot, "pylinkage") for link, pivot, _ in sketch.cranks]
    mechanism = driven(mechanism, inputs, [travel for _, _, travel in sketch.cranks])
    if len(inputs) < 2 or not any(sketch.steps):
        return mechanism
    log.info("The cranks keep their speeds, with one of pylinkage's steps taken for a second.")
    speeds = zip(inputs, sketch.steps, strict=True)
    return replace(mechanism, speeds={each.joint: math.degrees(step) for each, step in speeds})


def _entries(data: dict[str, Any], section: str) -> list[_Entry]:
    items = data.get(section)
    if not isinstance(items, list) or len(items) > MAX_POINTS or not all(isinstance(x, dict) for x in items):
        raise InputError(f"pylinkage has a list of objects here, and {MAX_POINTS:,} are read.", key=section)
    return [(f"{section}[{at}]", item) for at, item in enumerate(items)]


def _number(entry: _Entry, name: str) -> float:
    return finite_number(f"{entry[0]}.{name}", entry[1].get(name))


def _vector(entry: _Entry, name: str, default: object = None) -> complex:
    value = entry[1].get(name, default)
    if value == [None, None]:
        raise InputError("the joint has no place yet. Step the mechanism once, then save.", key=entry[0])
    return complex(*two_numbers(f"{entry[0]}.{name}", value))


def _unit(key: str, vector: complex) -> complex:
    if not vector:
        raise InputError("two points that give a direction coincide.", key=key)
    return vector / abs(vector)


class _Sketch:
    def __init__(self) -> None:
        self.places: dict[str, complex] = {}
        self.links: dict[str, list[str]] = {}
        """For each point, the links that carry it."""
        self.slots: dict[str, tuple[str, complex]] = {}
        self.cranks: list[tuple[str, str, tuple[float, float] | None]] = []
        self.steps: list[float] = []
        """For each crank, the radians that it turns in a step."""

    def joints(self) -> dict[str, Joint]:
        joints = {}
        for point, at in self.places.items():
            joint = Joint("R", (at.real, at.imag), list(dict.fromkeys(self.links[point])))
            if point in self.slots:
                slot, along = self.slots[point]
                if riders := [link for link in joint.links if link != slot]:
                    joint = Joint("RP", joint.at, [slot, *riders], math.degrees(cmath.phase(along)))
            joints[point] = joint
        return joints

    def add_linked(self, joints: list[_Entry], links: list[_Entry]) -> None:
        for entry in joints:
            key, kind = entry[0], entry[1].get("type", "revolute")
            if kind not in ("ground", "revolute", "prismatic", "tracker"):
                raise InputError(f"a joint of the type {short(kind)} cannot be carried over.", key=key)
            at = 0j if kind == "tracker" else _vector(entry, "position")
            point = self._add(key, entry[1].get("id"), at, [GROUND] * (kind == "ground"))
            if kind == "prismatic":
                along = _unit(key, _vector(entry, "axis", [1, 0]))
                from_line = (at - _vector(entry, "line_point", [0, 0])) / along
                if abs(from_line.imag) > 1e-6 * max(abs(from_line), 1):
                    raise InputError(
                        "the joint is off its line. Step the mechanism once, then save.", key=key
                    )
                self.slots[point] = GROUND, along
        names = [GROUND]
        for entry in links:
            key, link = entry
            kind, points = link.get("type", "link"), link.get("joints")
            if kind not in ("ground", "link", "driver", "arc_driver") or not isinstance(points, list):
                raise InputError(f"this link, of the type {short(kind)}, cannot be carried over.", key=key)
            names.append(name := GROUND if kind == "ground" else unused(str(link.get("id", key)), names))
            for point in points:
                self.links[known_name(f"{key}.joints", point, self.places, "joint")].append(name)
            if kind.endswith("driver"):
                self._add_driver(entry, name)
        for entry in (entry for entry in joints if entry[1].get("type") == "tracker"):
            key, joint = entry
            base, towards = (
                known_name(f"{key}.{ref}", joint.get(ref), self.places, "joint")
                for ref in ("ref_joint1_id", "ref_joint2_id")
            )
            self.places[joint["id"]], carrier = self._fixed(entry, base, towards)
            self.links[joint["id"]].append(carrier)

    def add_placed(self, joints: list[_Entry]) -> None:
        while joints:
            waiting = []
            for entry in joints:
                parents = [self._parent(entry, f"joint{n}") for n in range(3) if entry[1].get(f"joint{n}")]
                if all(parent in self.places for parent in parents):
                    self._place(entry, parents)
                else:
                    waiting.append(entry)
            if len(waiting) == len(joints):
                raise InputError("it hangs on a joint that is missing, or on itself.", key=waiting[0][0])
            joints = waiting

    def _add(self, key: str, name: object, at: complex, links: list[str]) -> str:
        if not isinstance(name, str) or not name or name in self.places:
            raise InputError(f"each joint needs a name of its own, and this has {short(name)}.", key=key)
        self.places[name], self.links[name] = at, links
        return name

    def _add_driver(self, entry: _Entry, name: str) -> None:
        key, link = entry
        pivot = known_name(f"{key}.motor_joint", link.get("motor_joint"), link["joints"], "joint")
        self.links[pivot].insert(0, GROUND)
        travel = None
        if link["type"] == "arc_driver":
            low, high = _number(entry, "arc_start"), _number(entry, "arc_end")
            tip = next((point for point in link["joints"] if point != pivot), pivot)
            now = cmath.phase(self.places[tip] - self.places[pivot])
            now += math.tau * round(((low + high) / 2 - now) / math.tau)
            if not low - 1e-9 <= now <= high + 1e-9:
                raise InputError("the crank is outside its arc. Step the mechanism once, then save.", key=key)
            travel = math.degrees(min(low - now, 0)), math.degrees(max(high - now, 0))
        self.cranks.append((name, pivot, travel))
        self.steps.append(finite_number(f"{key}.angular_velocity", link.get("angular_velocity") or 0))

    def _parent(self, entry: _Entry, field: str) -> str:
        """A joint's name. One that is saved inline is a point of the ground."""
        key, parent = f"{entry[0]}.{field}", entry[1][field]
        if not isinstance(parent, dict):
            raise InputError(f'give {{"ref": name}}, not {short(parent)}.', key=key)
        if not parent.get("inline"):
            return str(parent.get("ref"))
        at = complex(_number((key, parent), "x"), _number((key, parent), "y"))
        known = (point for point, place in self.places.items() if place == at and GROUND in self.links[point])
        return next(known, None) or self._add(
            key, unused(str(parent.get("name") or key), self.places), at, [GROUND]
        )

    def _place(self, entry: _Entry, parents: list[str]) -> None:
        key, joint = entry
        hint = complex(*(finite_number(f"{key}.{axis}", joint.get(axis) or 0) for axis in "xy"))
        name, start = joint.get("name"), self.places[parents[0]] if parents else 0j
        bars = [f"{parent}-{name}"[-200:] for parent in parents]
        match joint.get("type"), len(parents):
            case (("Static" | "_StaticBase"), _):
                at, links, bars = hint, [GROUND], []
            case "Crank", 1:
                at, links = start + cmath.rect(_number(entry, "distance"), cmath.phase(hint - start)), bars
                self.cranks.append((bars[0], parents[0], None))
                self.steps.append(finite_number(f"{key}.angle", joint.get("angle") or 0))
            case "Fixed", 2:
                at, link = self._fixed(entry, *parents)
                links, bars = [link], []
            case (("Revolute" | "Pivot"), 2):
                span, radius = self.places[parents[1]] - start, _number(entry, "distance0")
                along = _unit(key, span)
                foot = (radius**2 - _number(entry, "distance1") ** 2 + abs(span) ** 2) / (2 * abs(span))
                at, links = _nearest(key, start + foot * along, 1j * along, radius**2 - foot**2, hint), bars
            case (("Prismatic" | "Linear"), 3):
                along = _unit(key, self.places[parents[2]] - self.places[parents[1]])
                height = ((start - self.places[parents[1]]) / along).imag
                square = _number(entry, "revolute_radius") ** 2 - height**2
                at = _nearest(key, start - 1j * height * along, along, square, hint)
                links = bars = bars[:1]
                self.slots[str(name)] = self._link_through(key, *parents[1:]), along
            case kind, count:
                raise InputError(f"a {short(kind)} joint on {count} others cannot be carried over.", key=key)
        self._add(key, name, at, list(links))
        for parent, bar in zip(parents, bars, strict=False):
            self.links[parent].append(bar)

    def _fixed(self, entry: _Entry, base: str, towards: str) -> tuple[complex, str]:
        """The place and the link of a point at a distance from `base`, and at an angle to the line."""
        along = _unit(entry[0], self.places[towards] - self.places[base])
        at = self.places[base] + along * cmath.rect(_number(entry, "distance"), _number(entry, "angle"))
        return at, self._link_through(entry[0], base, towards)

    def _link_through(self, key: str, base: str, towards: str) -> str:
        """The link of two points. Failing that, a new one turns about one and slides on the other."""
        for link in self.links[base]:
            if link in self.links[towards]:
                return link
        link = f"{base}-{towards} slot"[-200:]
        if towards in self.slots:
            if self.slots[towards][0] == link:
                return link
            raise InputError(f"it needs a second slot at {towards}, which cannot be carried over.", key=key)
        self.links[base].append(link)
        self.slots[towards] = link, self.places[towards] - self.places[base]
        return link


def _nearest(key: str, middle: complex, along: complex, square: float, hint: complex) -> complex:
    """Of the two points at the root of `square` from `middle`, the one nearer to the hint."""
    if square < -1e-12 * (abs(middle) ** 2 + 1):
        raise InputError("its distances do not reach, so the linkage cannot be assembled.", key=key)
    step = along * math.sqrt(max(square, 0))
    return min(middle + step, middle - step, key=lambda at: abs(at - hint))
