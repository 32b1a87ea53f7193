"""PMKS's text, saved or in an address: a joint to a line, as `ground,input,R,0,0,tfft`.

After the links come the type, x and y, perhaps the slot's angle, and perhaps four flags, the last of which
marks the input. The first link has the slot. Joint n, from 0, is the point Pn, or the mesh Gn of two gears.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple
from urllib.parse import unquote_plus

from catalog.errors import InputError
from catalog.formats.foreign.joints import GROUND, Joint, assemble, driven, listed, log, slider_name
from catalog.formats.foreign.pmks_gears import shared_axles, with_mesh
from catalog.formats.tables import content_lines
from catalog.mechanisms.mechanism import Input, Mechanism, Point

_GROUNDS = re.compile(r"0|gnd|grnd|grond|gound|groud|ground.*")
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_ROW = re.compile(
    rf"(?P<links>.+) (?P<kind>rp|[rpg]) (?P<x>{_NUMBER}) (?P<y>{_NUMBER})(?: (?P<angle>{_NUMBER})| required)?"
    r"(?P<flags> [tf+-]{1,4}|(?: true| false){1,4})?"
)
_SETTING = re.compile(r"(?:^|(?<=[?&]))(?!mech=)(\w+)=([^&\n]*)", re.M)


class Entry(NamedTuple):
    """A joint as PMKS has it."""

    kind: str
    at: Point
    links: Sequence[str]
    angle: float | None
    line: int | None = None


def read(text: str) -> Mechanism:
    entries: list[Entry] = []
    marked = []
    for line, words in _rows(text):
        if (row := _ROW.fullmatch(words)) is None:
            if not entries and not re.search(r"(?:^| )(?:rp|[rpg])(?: |$)|\d \S*\d", words):
                continue
            cause = f"{words[:60]!r} is not a PMKS joint. Write its links, R, P or RP, x and y: a,b,R,0,2.5"
            raise InputError(cause, line=line)
        if re.findall(r"true|false|[tf+-]", row["flags"] or "")[3:] in (["t"], ["true"], ["+"]):
            marked.append(len(entries))
        at, angle = (float(row["x"]), float(row["y"])), float(row["angle"]) if row["angle"] else None
        entries.append(Entry(row["kind"].upper(), at, row["links"].split(), angle, line))
    settings = {key: unquote_plus(value).strip() for key, value in _SETTING.findall(text)}
    if settings.get("d", "-1") != "-1":
        number = input_number(settings["d"], entries, "d")
        if marked not in ([], [number]):
            log.warning("d=%d names another input than the flags do, and was followed.", number)
        marked = [number]
    if settings.get("ts"):
        log.info("Only the mechanism is read, and not PMKS's target shape.")
    return mechanism_of(entries, marked, settings.get("name", ""))


def input_number(given: object, entries: Sequence[Entry], key: str) -> int:
    if (text := str(given).removesuffix(".0")) not in map(str, range(len(entries))):
        raise InputError(f"this is the input's joint, counted from 0 to {len(entries) - 1}.", key=key)
    return int(text)


def mechanism_of(entries: Sequence[Entry], marked: Sequence[int], name: str) -> Mechanism:
    """Without `marked` inputs, the first joint that can be driven is."""
    joints = {f"P{number}": _joint(entry) for number, entry in enumerate(entries)}
    kinds = {
        point: entry.kind for point, entry in zip(joints, entries, strict=True) if joints[point].links[1:]
    }
    unturned = (point for point, entry in zip(joints, entries, strict=True) if entry.angle is None)
    if level := [point for point in unturned if kinds.get(point) in ("P", "RP")]:
        log.warning("No angle is given for the slot of %s, so it is taken as level.", listed(level))
    drivable = [point for point, kind in kinds.items() if kind in ("R", "P")]
    chosen = [f"P{number}" for number in marked] or drivable[:1]
    if wrong := [point for point in chosen if point not in drivable]:
        raise InputError(f"joint {wrong[0]} is marked as the input, which must be an R or a P of two links.")
    inputs = [_input(point, joints[point]) for point in chosen]
    meshes = {point: joints.pop(point) for point, kind in kinds.items() if kind == "G"}
    if meshes:
        joints, axles = shared_axles(joints)
        inputs = [each._replace(joint=axles.get(each.joint, each.joint)) for each in inputs]
    mechanism = replace(assemble(joints), name=name)
    for point, mesh in meshes.items():
        mechanism = with_mesh(mechanism, f"G{point[1:]}", mesh, entries[int(point[1:])].line)
    if mechanism.gears:
        log.info("PMKS gives its gears no teeth. They were given some in the ratio of their radii.")
    return driven(mechanism, inputs)


def _rows(text: str) -> Iterator[tuple[int, str]]:
    """Each joint's line, and its words in lower case with one space between."""
    starts = list(re.finditer(r"(?:^|[?&])mech=", text, re.M))
    if len(starts) > 1:
        line = text.count("\n", 0, starts[1].end()) + 1
        raise InputError("here is a second PMKS mechanism, and a file holds one.", line=line)
    if starts:
        before, text = text[: starts[0].end()], text[starts[0].end() :]
        if starts[0][0] != "mech=":
            # A plus is a space in an address, but for one in an exponent or among the flags.
            address = re.sub(r"(?<=[\d.][eE])\+", "", re.split(r"[&#\n]", text)[0])
            flags = r"(?:(?<=[ ,+])|(?<=%20))[-+]{4}(?=\||%7[cC]|$)"
            text = unquote_plus(re.sub(flags, lambda found: found[0].replace("+", "t"), address))
        text = "\n" * before.count("\n") + re.sub(r"(?m)^\w+=.*", "", text)
    for line, content in content_lines(text.lower().replace("−", "-")):
        for joint in content.split("|"):
            if re.search("[;\t]", joint):
                # As a spreadsheet saves it where the comma is the decimal mark.
                joint = re.sub(r'(?<=[;\t])("?[-+]?\d+),(?=\d+"?\s*(?:[;\t]|$))', r"\1.", joint)
            if words := " ".join(re.findall(r'[^\s,;"]+', joint)):
                if len(words) > 1000:
                    raise InputError("this is too long for a PMKS joint.", line=line)
                yield line, words


def _joint(entry: Entry) -> Joint:
    """A mesh comes as a pin between its two gears."""
    names = (link.strip().lower() for link in entry.links)
    links = list(dict.fromkeys(GROUND if _GROUNDS.fullmatch(link) else link for link in names))
    if entry.kind in ("P", "G") and len(links) > 2:
        raise InputError(f"PMKS takes only two links on a {entry.kind} joint.", line=entry.line)
    # A joint of one link is only traced, whatever its type.
    kind: Any = entry.kind if len(links) > 1 and entry.kind != "G" else "R"
    return Joint(kind, entry.at, links, entry.angle or 0.0)


def _input(point: str, joint: Joint) -> Input:
    base, link = sorted(joint.links, key=lambda link: link != GROUND)[:2]
    return Input(point if joint.kind == "R" else slider_name(point), (base, link))
