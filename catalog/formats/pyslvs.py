"""Pyslvs mechanism expressions: M[J[R, P[x, y], L[ground, L1]], …].

The first link of a P or RP joint has the slot, at the angle A[…]. The second link of a P joint slides in it,
and any others are pinned to that one. The links of an RP joint also turn, which here takes a block between
them and the slot. Point n is named Pn.
"""

import logging
import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from catalog.errors import InputError
from catalog.mechanisms.mechanism import Mechanism, Point, Slider, loose_ends, require_mechanism

EXPRESSION = re.compile(r"(?:\s|#\[.*?#\][^\n]*|#[^\n]*)*+M\s*\[", re.DOTALL)

_TOKEN = re.compile(
    r"#\[.*?#\][^\n]*|#[^\n]*|([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?!\w))|(\w[\w-]*)|(\S)", re.DOTALL
)
_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_GROUND = "ground"
_DEPTH = 5


class _Joint(NamedTuple):
    kind: str
    at: Point
    links: list[str]
    angle: float = 0.0


def parse_expression(text: str) -> Mechanism:
    """An expression names no input, so the joints of the ground are driven, in order, as far as needed."""
    tokens = (token for token in _TOKEN.finditer(text) if token.lastindex)
    items = _items(tokens, text, 0)
    if len(items) != 1:
        raise InputError("there is more text after the expression M[…].")
    points: dict[str, Point] = {}
    links: dict[str, list[str]] = {_GROUND: []}
    sliders: dict[str, Slider] = {}
    for number, item in enumerate(items[0][1]):
        point = f"P{number}"
        kind, points[point], carriers, angle = _joint(item, point)
        if kind != "R":
            slot, *carriers = carriers
            links.setdefault(slot, [])
            if kind == "RP":
                carriers.insert(0, f"{point} block")
            sliders[f"S{number}"] = Slider((slot, carriers[0]), points[point], angle)
        for link in carriers:
            links.setdefault(link, []).append(point)
    if points and not links[_GROUND] and all(_GROUND not in each.links for each in sliders.values()):
        raise InputError(f"no joint is on the fixed link. Name that link {_GROUND}.")
    free = Mechanism(
        frame=_GROUND, points=points, links={k: tuple(v) for k, v in links.items()}, sliders=sliders
    )
    from catalog.mechanisms.mobility import with_default_inputs

    driven = with_default_inputs(free)
    if len(driven.inputs) > 1:
        # A mistyped link name opens a loop, and would otherwise only show as one more input.
        joints = ", ".join(each.joint for each in driven.inputs)
        logging.getLogger("catalog").info("The expression needs inputs at %s.%s", joints, loose_ends(driven))
    return driven


def write_expression(mechanism: Mechanism) -> str:
    """The sketch with its exact lengths. Inputs and the names of points are not part of an expression."""
    from catalog.mechanisms.lengths import exact_sketch

    require_mechanism(mechanism)
    if mechanism.contacts:
        raise InputError(
            "a Pyslvs expression has no higher pairs.", key=f"contacts.{next(iter(mechanism.contacts))}"
        )
    mechanism = exact_sketch(mechanism)
    joints = list(_joints(mechanism))
    names = _link_names(joints, mechanism.frame)
    lines = []
    for kind, at, links, angle in joints:
        slot = "" if kind == "R" else f"A[{angle!r}], "
        lines.append(
            f"    J[{kind}, {slot}P[{at[0]!r}, {at[1]!r}], L[{', '.join(names[link] for link in links)}]],"
        )
    return "\n".join(["M[", *lines, "]\n"])


def _items(tokens: Iterator[re.Match[str]], text: str, depth: int) -> list[Any]:
    """Numbers, names, and (name, items) for NAME[…], up to the closing bracket."""
    items: list[Any] = []
    for token in tokens:
        number, name, mark = token.groups()
        if mark is None:
            items.append(name or float(number))
        elif mark in "])" and depth:
            return items
        elif mark == "(" and depth < _DEPTH:
            items.append(("", _items(tokens, text, depth + 1)))
        elif mark == "[" and depth < _DEPTH and items and isinstance(items[-1], str):
            items[-1] = (items[-1], _items(tokens, text, depth + 1))
        elif mark != ",":
            line = text.count("\n", 0, token.start()) + 1
            raise InputError(f"line {line}: {mark!r} does not belong here in a Pyslvs expression.")
    if depth:
        raise InputError("a bracket of the Pyslvs expression is never closed.")
    return items


def _joint(item: Any, point: str) -> _Joint:
    match item:
        case ("J", ["R" | "P" | "RP" as kind, *rest]) if all(isinstance(part, tuple) for part in rest):
            parts = dict(rest)
            if len(parts) == len(rest) and parts.keys() <= {"A", "color", "P", "L"}:
                match parts.get("P"), parts.get("L"), parts.get("A", [0.0]):
                    case [float(x), float(y)], [_, *_] as links, [float(angle)] if all(
                        isinstance(n, str) for n in links
                    ):
                        if kind != "R" and len(links) < 2:
                            raise InputError(
                                f"joint {point}: a {kind} joint needs two links, the slot's first."
                            )
                        return _Joint(kind, (x, y), links, angle)
    raise InputError(f"joint {point}: write it as J[R, P[x, y], L[link, …]], or with P or RP and A[angle].")


def _joints(mechanism: Mechanism) -> Iterator[_Joint]:
    """A link with just one pin, in just one slot, is the block of an RP joint."""
    slides = [link for slider in mechanism.sliders.values() for link in slider.links]
    plain = dict(mechanism.sliders)
    for point, at in mechanism.points.items():
        links = [link for link, points in mechanism.links.items() if point in points]
        joint = _Joint("R", at, links)
        for name, (ends, on, angle) in plain.items():
            slot, block = ends if ends[1] in links else ends[::-1]
            alone = (
                mechanism.links[block] == (point,) and slides.count(block) == 1 and block != mechanism.frame
            )
            if alone and slot not in links and len(links) > 1:
                joint = _Joint("RP", at, [slot, *(link for link in links if link != block)], angle)
            elif links == [block] and math.dist(at, on) == 0:
                joint = _Joint("P", at, [slot, block], angle)
            else:
                continue
            del plain[name]
            break
        yield joint
    yield from (_Joint("P", at, list(links), angle) for links, at, angle in plain.values())


def _link_names(joints: list[_Joint], frame: str) -> dict[str, str]:
    moving = dict.fromkeys(link for joint in joints for link in joint.links if link != frame)
    keep = all(_NAME.fullmatch(link) and link != _GROUND for link in moving)
    return {frame: _GROUND} | {link: link if keep else f"L{n}" for n, link in enumerate(moving, 1)}
