"""Pyslvs mechanism expressions: M[J[R, P[x, y], L[ground, L1]], …].

Point n is named Pn.
"""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from catalog.errors import InputError
from catalog.formats.foreign.joints import GROUND, Joint, assemble, driven, listed, log, welded
from catalog.mechanisms.mechanism import Mechanism, require_mechanism

_TOKEN = re.compile(
    r"#\[.*?#\][^\n]*|#[^\n]*|([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?!\w))|(\w[\w-]*)|(\S)", re.DOTALL
)
_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_DEPTH = 5


def read(text: str) -> Mechanism:
    """An expression names no input."""
    return driven(assemble(expression_joints(text)), ())


def expression_joints(text: str) -> dict[str, Joint]:
    tokens = (token for token in _TOKEN.finditer(text) if token.lastindex)
    match _items(tokens, text, 0):
        case [("M", items)]:
            joints = {f"P{number}": _joint(item, f"P{number}") for number, item in enumerate(items)}
        case [("M", _), *_]:
            raise InputError("there is more text after the expression M[…].")
        case _:
            raise InputError("a Pyslvs expression begins with M[.")
    fixed = {name: each.links[1:] for name, each in joints.items() if each.kind == "P" and each.links[2:]}
    for point, links in fixed.items():
        notice = (
            "Pyslvs lets no link turn on the P joint %s, so %s are one link. For a pin in a slot, use RP."
        )
        log.warning(notice, point, listed(links))
    return welded(joints, fixed.values()) if fixed else joints


def write_expression(mechanism: Mechanism) -> str:
    """The sketch with its exact lengths. Inputs and the names of points are not part of an expression."""
    mechanism = writable(mechanism)
    joints = [joint for _, joint in written_joints(mechanism)]
    return "\n".join(["M[", *(f"    {each}," for each in joint_texts(joints, mechanism.frame)), "]\n"])


def writable(mechanism: Mechanism) -> Mechanism:
    from catalog.mechanisms.lengths import exact_sketch

    require_mechanism(mechanism)
    if mechanism.contacts:
        raise InputError("Pyslvs has no higher pairs.", key=f"contacts.{next(iter(mechanism.contacts))}")
    pushed = {each.joint for each in mechanism.inputs}
    sliders = mechanism.sliders.items()
    if unsolved := [name for name, each in sliders if name in pushed or mechanism.frame not in each.links]:
        notice = "Pyslvs opens this, but does not solve cylinders, or slots on moving links: %s."
        log.warning(notice, listed(unsolved))
    return exact_sketch(mechanism)


def joint_texts(joints: Sequence[Joint], frame: str) -> Iterator[str]:
    names = link_names(joints, frame)
    for kind, (x, y), links, angle in joints:
        slot = "" if kind == "R" else f"A[{angle!r}], "
        yield f"J[{kind}, {slot}P[{x!r}, {y!r}], L[{', '.join(names[link] for link in links)}]]"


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
            raise InputError(f"{mark!r} does not belong here in a Pyslvs expression.", line=line)
    if depth:
        raise InputError("a bracket of the Pyslvs expression is never closed.")
    return items


def _joint(item: Any, point: str) -> Joint:
    match item:
        case ("J", ["R" | "P" | "RP" as kind, *rest]) if all(isinstance(part, tuple) for part in rest):
            parts = dict(rest)
            if len(parts) == len(rest) and parts.keys() <= {"A", "color", "P", "L"}:
                match parts.get("P"), parts.get("L"), parts.get("A", [0.0]):
                    case [float(x), float(y)], [*links], [float(angle)] if all(
                        isinstance(n, str) for n in links
                    ):
                        return Joint(kind, (x, y), links, angle)
    raise InputError(f"joint {point}: write it as J[R, P[x, y], L[link, …]], or with P or RP and A[angle].")


def written_joints(mechanism: Mechanism, keep: Collection[str] = ()) -> Iterator[tuple[set[str], Joint]]:
    """Each joint, after the point and the slider that it stands for.

    A link with just one pin, in just one slot, is the block of an RP joint, unless it is one to `keep`.
    """
    slides = [link for slider in mechanism.sliders.values() for link in slider.links]
    plain = dict(mechanism.sliders)
    for point, at in mechanism.points.items():
        links = [link for link, points in mechanism.links.items() if point in points]
        names, joint = {point}, Joint("R", at, links)
        for name, (ends, on, angle) in plain.items():
            slot, block = ends if ends[1] in links else ends[::-1]
            alone = (
                mechanism.links[block] == (point,) and slides.count(block) == 1 and block != mechanism.frame
            )
            if alone and slot not in links and len(links) > 1 and block not in keep:
                joint = Joint("RP", at, [slot, *(link for link in links if link != block)], angle)
            elif links == [block] and math.dist(at, on) == 0:
                joint = Joint("P", at, [slot, block], angle)
            else:
                continue
            del plain[name]
            names.add(name)
            break
        yield names, joint
    yield from (({name}, Joint("P", at, links, angle)) for name, (links, at, angle) in plain.items())


def link_names(joints: Sequence[Joint], frame: str) -> dict[str, str]:
    moving = dict.fromkeys(link for joint in joints for link in joint.links if link != frame)
    keep = all(_NAME.fullmatch(link) and link != GROUND for link in moving)
    return {frame: GROUND} | {link: link if keep else f"L{n}" for n, link in enumerate(moving, 1)}
