"""PMKS's text, saved or in an address: a joint to a line, as `ground,input,R,0,0,tfft`.

After the links come the type, x and y, perhaps the slot's angle, and perhaps four flags, the last of which
marks the input. The first link has the slot. Joint n, from 0, is the point Pn.
"""

import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote_plus

from catalog.errors import InputError
from catalog.formats.foreign.joints import GROUND, Joint, assemble, driven, listed, log, slider_name
from catalog.formats.tables import content_lines
from catalog.mechanisms.mechanism import Input, Mechanism

_GROUNDS = re.compile(r"0|gnd|grnd|grond|gound|groud|ground.*")
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_ROW = re.compile(
    rf"(?P<links>.+) (?P<kind>rp|[rpg]) (?P<x>{_NUMBER}) (?P<y>{_NUMBER})(?: (?P<angle>{_NUMBER})| required)?"
    r"(?P<flags> [tf]{1,4}|(?: true| false){1,4})?"
)


def read(text: str) -> Mechanism:
    joints: dict[str, Joint] = {}
    marked, level = [], []
    for line, words in _rows(text):
        if (row := _ROW.fullmatch(words)) is None:
            if not joints and not re.search(r"(?:^| )(?:rp|[rpg])(?: |$)|\d \S*\d", words):
                continue
            cause = f"{words[:60]!r} is not a PMKS joint. Write its links, R, P or RP, x and y: a,b,R,0,2.5"
            raise InputError(cause, line=line)
        point = f"P{len(joints)}"
        joints[point] = _joint(row, line)
        if re.findall(r"true|false|[tf]", row["flags"] or "")[3:] in (["t"], ["true"]):
            marked.append(point)
        if joints[point].kind != "R" and row["angle"] is None:
            level.append(point)
    if level:
        log.warning("No angle is given for the slot of %s, so it is taken as level.", listed(level))
    mechanism = assemble(joints)
    drivable = [point for point, joint in joints.items() if joint.kind != "RP" and len(joint.links) > 1]
    if wrong := [point for point in marked if point not in drivable]:
        raise InputError(f"joint {wrong[0]} is marked as the input, which must be an R or a P of two links.")
    return driven(mechanism, [_input(point, joints[point]) for point in marked or drivable[:1]])


def _rows(text: str) -> Iterator[tuple[int, str]]:
    """Each joint's line, and its words in lower case with one space between."""
    starts = list(re.finditer(r"(?:^|[?&])mech=", text, re.M))
    if len(starts) > 1:
        line = text.count("\n", 0, starts[1].end()) + 1
        raise InputError("here is a second PMKS mechanism, and a file holds one.", line=line)
    if starts:
        before, text = text[: starts[0].end()], text[starts[0].end() :]
        if starts[0][0] != "mech=":
            text = unquote_plus(re.split(r"[&#\n]", text)[0].replace("e+", "e").replace("E+", "e"))
        if re.search(r"(?:^|[?&])ts=[^&\s]", before, re.M):
            log.info("Only the mechanism is read, and not PMKS's target shape.")
        text = "\n" * before.count("\n") + text
    for line, content in content_lines(text.lower().replace("−", "-")):
        for joint in content.split("|"):
            if re.search("[;\t]", joint):
                # As a spreadsheet saves it where the comma is the decimal mark.
                joint = re.sub(r'(?<=[;\t])("?[-+]?\d+),(?=\d+"?\s*(?:[;\t]|$))', r"\1.", joint)
            if words := " ".join(re.findall(r'[^\s,;"]+', joint)):
                if len(words) > 1000:
                    raise InputError("this is too long for a PMKS joint.", line=line)
                yield line, words


def _joint(row: re.Match[str], line: int) -> Joint:
    links = list(dict.fromkeys(GROUND if _GROUNDS.fullmatch(link) else link for link in row["links"].split()))
    kind: Any = row["kind"].upper()
    if kind == "G":
        raise InputError(f"the gear mesh of {listed(links)} cannot be carried over.", line=line)
    if kind == "P" and len(links) > 2:
        raise InputError("PMKS takes only two links on a P joint.", line=line)
    # A joint of one link is only traced, whatever its type.
    kind = kind if len(links) > 1 else "R"
    return Joint(kind, (float(row["x"]), float(row["y"])), links, float(row["angle"] or 0))


def _input(point: str, joint: Joint) -> Input:
    base, link = sorted(joint.links, key=lambda link: link != GROUND)[:2]
    return Input(point if joint.kind == "R" else slider_name(point), (base, link))
