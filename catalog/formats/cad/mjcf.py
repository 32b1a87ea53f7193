"""A MuJoCo model: a tree of bodies in the plane z = 0, with equalities that close the loops.

Every body's axes are the world's in the sketch, and its origin is at its joint. Each input is a joint whose
position is the input's value, and a servo drives it.
"""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Any
from xml.etree import ElementTree as xml

from catalog.cad.labels import printable
from catalog.cad.parts import Parts
from catalog.cad.servos import IMPEDANCE, tuning
from catalog.cad.tree import Joint, spanning_tree
from catalog.formats.cad.names import Names
from catalog.mechanisms.equations import direction_of
from catalog.mechanisms.loading import METRES

_COLOURS = ("0.09 0.41 0.7 1", "0.78 0.33 0.11 1", "0.11 0.54 0.39 1", "0.55 0.31 0.69 1", "0.7 0.53 0.1 1")


def mjcf(parts: Parts) -> bytes:
    root = _Model(parts).root
    xml.indent(root)
    return (xml.tostring(root, encoding="unicode") + "\n").encode()


class _Model:
    def __init__(self, parts: Parts) -> None:
        self._parts, self._mechanism = parts, parts.mechanism
        mechanism = parts.mechanism
        self._metres = METRES[mechanism.unit] if mechanism.unit else 1.0
        self._timestep, self._masses, self._servos = tuning(parts)
        self._names = {kind: Names() for kind in ("joint", "site", "actuator", "tendon")} | {
            "body": Names("world")
        }
        self._body_names = {link: self._name("body", link) for link in mechanism.links}
        self._site_names = {point: self._name("site", point) for point in mechanism.points}
        self._bodies: dict[str, tuple[xml.Element, complex]] = {}
        self._driven: dict[int, xml.Element] = {}

        self.root = xml.Element("mujoco", model=printable(mechanism.name) or "mechanism")
        self._add_settings()
        world = _add(self.root, "worldbody")
        self._add_link(world, 0, mechanism.frame, 0)
        tree, closing = spanning_tree(mechanism)
        for joint in tree:
            self._add_joint(self._add_link(*self._bodies[joint.parent], joint.child, joint.at), joint)
        for point, at in mechanism.points.items():
            link = next(link for link in self._bodies if point in mechanism.links[link])
            self._add_site(link, self._site_names[point], complex(*at))
        equality, tendon, actuator = (_add(self.root, tag) for tag in ("equality", "tendon", "actuator"))
        for joint in closing:
            self._close(equality, joint)
        self._add_springs(tendon)
        self._add_servos(actuator)
        self._add_loads(world, actuator)
        for section in (equality, tendon, actuator):
            if not len(section):
                self.root.remove(section)

    def _name(self, kind: str, wanted: str) -> str:
        return self._names[kind].fresh(printable(wanted))

    def _place(self, at: complex, height: float = 0) -> tuple[float, float, float]:
        return at.real * self._metres, at.imag * self._metres, height * self._metres

    def _add_settings(self) -> None:
        mechanism, width = self._mechanism, self._parts.sizes.width * self._metres
        gravity = (*(mechanism.gravity or (0, 0)), 0)
        middle = sum(complex(*at) for at in mechanism.points.values()) / len(mechanism.points)
        _add(self.root, "compiler", angle="radian", inertiafromgeom="false")
        # An implicit integrator would damp the servos after the loops' forces are found, and open the loops.
        _add(self.root, "option", timestep=self._timestep, gravity=gravity, integrator="Euler")
        _add(self.root, "statistic", center=self._place(middle), extent=1.5 * mechanism.size * self._metres)
        _add(_add(self.root, "visual"), "global", azimuth=90, elevation=-90)
        default = _add(self.root, "default")
        stiff = {"solref": (4 * self._timestep, 1), "solimp": (IMPEDANCE, IMPEDANCE, 0.001)}
        _add(default, "joint", solreflimit=stiff["solref"], solimplimit=stiff["solimp"])
        _add(default, "geom", contype=0, conaffinity=0, size=width / 4)
        _add(default, "site", size=width / 3)
        _add(default, "equality", **stiff)
        _add(default, "tendon", width=width / 8)

    def _add_link(self, parent: xml.Element, origin: complex, link: str, at: complex) -> xml.Element:
        body = _add(parent, "body", name=self._body_names[link], pos=self._place(at - origin))
        fixed = link == self._mechanism.frame
        if not fixed:
            mass, centre, inertia = self._masses[link]
            _add(
                body, "inertial", pos=self._place(complex(*centre) - at), mass=mass, diaginertia=[inertia] * 3
            )
        colour = "0.5 0.5 0.5 1" if fixed else _COLOURS[len(self._bodies) % len(_COLOURS)]
        core = [
            self._place(corner - at, -fixed * self._parts.sizes.width / 2)
            for corner in self._parts.plain[link].core
        ]
        if len(core) == 1:
            _add(body, "geom", type="sphere", pos=core[0], rgba=colour)
        for start, end in pairwise([*core, core[0]] if len(core) > 2 else core):
            _add(body, "geom", type="capsule", fromto=(*start, *end), rgba=colour)
        self._bodies[link] = body, at
        return body

    def _add_joint(self, body: xml.Element, joint: Joint) -> None:
        name, slider = self._name("joint", joint.name), self._mechanism.sliders.get(joint.name)
        along = joint.sense * direction_of(slider.angle) if slider else 0j
        axis = (along.real, along.imag, 0 if slider else joint.sense)
        element = _add(body, "joint", name=name, type="slide" if slider else "hinge", axis=axis)
        if joint.input is not None:
            self._driven[joint.input] = element
            if stroke := self._range(joint.input):
                element.set("range", _text(stroke))

    def _range(self, number: int) -> list[float]:
        mechanism = self._mechanism
        unit = self._metres if mechanism.inputs[number].joint in mechanism.sliders else math.pi / 180
        return [unit * end for end in (mechanism.ranges and mechanism.ranges[number]) or ()]

    def _add_site(self, link: str, name: str, at: complex) -> str:
        body, origin = self._bodies[link]
        _add(body, "site", name=name, pos=self._place(at - origin))
        return name

    def _close(self, equality: xml.Element, joint: Joint) -> None:
        """A pin is two sites held together. A slider or an input needs a real joint, to a stub."""
        if joint.input is None and joint.name not in self._mechanism.sliders:
            first, second = (
                self._add_site(link, self._name("site", f"{joint.name} on {link}"), joint.at)
                for link in (joint.parent, joint.child)
            )
            _add(equality, "connect", site1=first, site2=second)
            return
        (parent, origin), name = (
            self._bodies[joint.parent],
            self._name("body", f"{joint.child} at {joint.name}"),
        )
        stub = _add(parent, "body", name=name, pos=self._place(joint.at - origin))
        # The stub is welded to the link, so it can take half of the link's mass and leave the sum as it was.
        own = self._bodies[joint.child][0].find("inertial")
        assert own is not None
        for key in ("mass", "diaginertia"):
            own.set(key, _text([float(value) / 2 for value in own.attrib[key].split()]))
        centre = complex(*self._masses[joint.child].at)
        _add(stub, "inertial", **own.attrib).set("pos", _text(self._place(centre - joint.at)))
        self._add_joint(stub, joint)
        scale = self._mechanism.size * self._metres
        _add(equality, "weld", body1=name, body2=self._body_names[joint.child], torquescale=scale)

    def _add_springs(self, tendon: xml.Element) -> None:
        for name, (points, stiffness, length) in self._mechanism.springs.items():
            name = self._name("tendon", name)
            spring = _add(
                tendon, "spatial", name=name, stiffness=stiffness, springlength=length * self._metres
            )
            for point in points:
                _add(spring, "site", site=self._site_names[point])

    def _add_servos(self, actuator: xml.Element) -> None:
        for number, (stiffness, damping, armature) in enumerate(self._servos):
            joint = self._driven[number]
            if armature:
                joint.set("armature", _text(armature))
            name = joint.attrib["name"]
            servo = _add(
                actuator, "position", name=self._name("actuator", name), joint=name, kp=stiffness, kv=damping
            )
            if stroke := self._range(number):
                servo.set("ctrlrange", _text(stroke))

    def _add_loads(self, world: xml.Element, actuator: xml.Element) -> None:
        """MJCF has no constant force. An actuator with no gain and a bias of 1 is one, along its gear."""
        loads = {
            name: load for name, load in self._mechanism.loads.items() if load.link != self._mechanism.frame
        }
        if loads:
            axes = self._name("site", "axes")
            _add(world, "site", name=axes, rgba=(0, 0, 0, 0))
        for name, (link, point, force, torque) in loads.items():
            at = self._bodies[link][1] if point is None else complex(*self._mechanism.points[point])
            site = self._add_site(link, self._name("site", f"{name} on {link}"), at)
            where: dict[str, Any] = {"site": site, "refsite": axes, "gear": (*force, 0, 0, 0, torque)}
            _add(
                actuator,
                "general",
                name=self._name("actuator", name),
                **where,
                gainprm=0,
                biastype="affine",
                biasprm=1,
            )


def _add(parent: xml.Element, tag: str, **attributes: str | float | Iterable[float]) -> xml.Element:
    return xml.SubElement(parent, tag, {key: _text(value) for key, value in attributes.items()})


def _text(value: str | float | Iterable[float]) -> str:
    if isinstance(value, str):
        return value
    return " ".join(f"{each + 0.0:.12g}" for each in (value if isinstance(value, Iterable) else [value]))
