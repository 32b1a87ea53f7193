"""Pyslvs projects in YAML: an expression under `mechanism`, and pairs of point numbers under `input`.

The pair [b, d] sets the direction from point b to point d, and [n, n] moves the slider n.
"""

import math
from typing import Any

from catalog.errors import InputError
from catalog.formats.foreign import pyslvs
from catalog.formats.foreign.joints import GROUND, Joint, assemble, driven, listed, log, slider_name, turning
from catalog.mechanisms.mechanism import Input, Mechanism

_MAX_DEPTH = 50
_LEFT_OUT = {
    "storage": "stored mechanisms",
    "path": "recorded paths",
    "collection": "graph collections",
    "triangle": "synthesis configurations",
    "algorithm": "synthesis results",
}


def read(text: str) -> Mechanism:
    nodes = _top_level(text)
    node = nodes.get("mechanism")
    if node is not None and not isinstance(node.value, str):
        cause = "this project is in the layout of an early Pyslvs. Paste its expression, M[…], into a file."
        raise InputError(cause, line=_line(node))
    if node is None or node.value == "M[]":
        raise InputError("this Pyslvs project has no mechanism on its canvas. Restore one there, and save.")
    try:
        joints = pyslvs.expression_joints(node.value)
    except InputError as error:
        raise InputError(error.cause, line=_line(node), key="mechanism") from None
    mechanism = assemble(joints)
    pairs = nodes["input"].value if "input" in nodes else []
    inputs = [_input(mechanism, joints, pair) for pair in pairs or []]
    if left := [what for key, what in _LEFT_OUT.items() if key in nodes and nodes[key].value]:
        log.info("Only the project's mechanism and inputs are read, and not its %s.", listed(left))
    return driven(mechanism, inputs)


def write_project(mechanism: Mechanism) -> str:
    """The exact sketch and the inputs, in a file that Pyslvs opens."""
    import yaml

    mechanism = pyslvs.writable(mechanism)
    turned = {link for each in mechanism.inputs if each.joint in mechanism.pins for link in each.links}
    written = list(pyslvs.written_joints(mechanism, keep=turned))
    numbers = {name: number for number, (names, _) in enumerate(written) for name in names}
    joints = [joint for _, joint in written]
    pairs = [_pair(mechanism, joints, numbers[each.joint], each) for each in mechanism.inputs]
    links = pyslvs.link_names(joints, mechanism.frame).values()
    project = {
        "input": pairs,
        "links": {link: "White" if link == GROUND else "Blue" for link in links},
        "mechanism": f"M[{', '.join(pyslvs.joint_texts(joints, mechanism.frame))}]",
    }
    return yaml.safe_dump(project, default_flow_style=False, width=1 << 30)


def _top_level(text: str) -> dict[str, Any]:
    """The nodes of the YAML. No object is built from them, so its tags and aliases can do nothing."""
    import yaml

    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        depth = 0
        for event in yaml.parse(text, loader):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if depth > _MAX_DEPTH:
                raise InputError("this YAML is nested too deeply.", line=_line(event))
        root = yaml.compose(text, loader)
    except (yaml.YAMLError, UnicodeError) as error:
        mark, problem = (
            getattr(error, "problem_mark", None),
            getattr(error, "problem", "it has a bad character"),
        )
        raise InputError(f"this is not valid YAML: {problem}.", line=mark and mark.line + 1) from None
    nodes: dict[str, Any] = {}
    for key, value in root.value if isinstance(root, yaml.MappingNode) else ():
        if isinstance(key.value, str) and nodes.setdefault(key.value, value) is not value:
            raise InputError(f"the key {key.value[:40]!r} is given twice.", line=_line(key))
    return nodes


def _line(node: Any) -> int:
    return int(node.start_mark.line) + 1


def _input(mechanism: Mechanism, joints: dict[str, Joint], pair: Any) -> Input:
    def fault(cause: str) -> InputError:
        return InputError(cause, key="input", line=_line(pair) if hasattr(pair, "start_mark") else None)

    items = getattr(pair, "value", None)
    ends = [getattr(item, "value", None) for item in items] if isinstance(items, list) else []
    points = [f"P{end}" for end in ends if isinstance(end, str)]
    if len(points) != 2 or not mechanism.points.keys() >= set(points):
        raise fault("each input is the numbers of two points of the mechanism, such as [0, 1].")
    base, tip = points
    if base == tip:
        if joints[base].kind == "R":
            raise fault(f"{base} is named twice, which moves a slider, but it is a pin.")
        return Input(slider_name(base), mechanism.sliders[slider_name(base)].links)
    shared = [link for link in joints[base].links if link in joints[tip].links and link != GROUND]
    if not shared:
        raise fault(f"{base} and {tip} are not on one moving link.")
    return turning(mechanism, shared[0], base, "Pyslvs")


def _pair(mechanism: Mechanism, joints: list[Joint], number: int, drive: Input) -> list[int]:
    """An input's two points. A joint is added or turned round in `joints` where Pyslvs needs it."""
    base, link = drive.links
    joint = joints[number]
    if drive.joint in mechanism.sliders:
        if joint.links[0] != base:
            joints[number] = joint._replace(angle=(joint.angle + 180) % 360)
        return [number, number]
    if base != mechanism.frame:
        link = base if link == mechanism.frame else link
        notice = "Pyslvs measures the input at %s as the angle of %s from the ground, and not as here."
        log.warning(notice, drive.joint, link)
    for other, each in enumerate(joints):
        apart = math.dist(each.at, joint.at) > 1e-6 * mechanism.size
        if apart and link in (each.links if each.kind == "R" else each.links[1:]):
            return [number, other]
    joints.append(Joint("R", (joint.at[0] + mechanism.size / 10, joint.at[1]), [link]))
    return [number, len(joints) - 1]
