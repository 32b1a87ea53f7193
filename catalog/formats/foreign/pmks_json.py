"""PMKS's JSON, which has the joints of its text as objects. A slot's angle is in radians."""

import math
from typing import Any

from catalog.errors import InputError
from catalog.formats.foreign.joints import log
from catalog.formats.foreign.pmks import Entry, input_number, mechanism_of
from catalog.formats.strict_json import parse_json
from catalog.mechanisms.mechanism import MAX_POINTS, Mechanism
from catalog.mechanisms.values import finite_number, short


def read(text: str) -> Mechanism:
    data = parse_json(text)
    if not isinstance(joints := data.get("Joints"), list) or len(joints) > MAX_POINTS:
        raise InputError(f"PMKS has a list of objects here, and {MAX_POINTS:,} are read.", key="Joints")
    entries = [_entry(f"Joints[{number}]", joint) for number, joint in enumerate(joints)]
    if data.get("TargetShape"):
        log.info("Only the mechanism is read, and not PMKS's target shape.")
    driver = data.get("DrivingIndex", -1)
    marked = [] if driver == -1 else [input_number(driver, entries, "DrivingIndex")]
    return mechanism_of(entries, marked, str(data.get("Name") or ""))


def _entry(key: str, joint: Any) -> Entry:
    kind, links = (joint.get(each) if isinstance(joint, dict) else None for each in ("TypeOfJoint", "Links"))
    if str(kind).upper() not in ("R", "P", "RP", "G"):
        raise InputError(f"give R, P, RP or G, not {short(kind)}.", key=f"{key}.TypeOfJoint")
    if not isinstance(links, list) or not links or not all(isinstance(each, str) for each in links):
        raise InputError(f"give the names of its links, not {short(links)}.", key=f"{key}.Links")
    x, y = (finite_number(f"{key}.{axis}", joint.get(axis)) for axis in "XY")
    # A joint without a slot may have "NaN".
    has_slot = "P" in str(kind).upper() and "Angle" in joint
    angle = math.degrees(finite_number(f"{key}.Angle", joint["Angle"])) if has_slot else None
    return Entry(str(kind).upper(), (x, y), [each for each in links if each.strip()], angle)
