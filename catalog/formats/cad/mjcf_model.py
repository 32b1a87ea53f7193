"""A MuJoCo model: a tree of bodies in the plane z = 0, with equalities that close the loops.

Every body's axes are the world's in the sketch, and its origin is at its joint. Each input is a joint whose
position is the input's value, and a servo drives it.
"""

import math
from collections.abc import Iterable
from itertools import pairwise
from xml.etree import ElementTree as xml

import shapely

from catalog.cad.labels import printable
from catalog.cad.parts import Parts
from catalog.cad.plates import Part, places_of
from catalog.cad.servos import IMPEDANCE, tuning
from catalog.cad.tree import Joint, spanning_tree
from catalog.formats.cad.names import Names
from catalog.mechanisms.equations import direction_of
from catalog.mechanisms.loading import METRES

_COLOURS = ("0.09 0.41 0.7 1", "0.78 0.33 0.11 1", "0.11 0.54 0.39 1", "0.55 0.31 0.69 1", "0.7 0.53 0.1 1")


class Model:
    def __init__(self, parts: Parts) -> None:
        self.parts, self.mechanism = parts, parts.mechanism
        mechanism = parts.mechanism
        self.metres = METRES[mechanism.unit] if mechanism.unit else 1.0
        self._timestep, self._masses, self._servos = tuning(parts)
        self._names = {kind: Names() for kind in ("joint", "site", "actuator", "tendon", "geom")} | {
            "body": Names("world")
        }
        self._body_names = {link: self.name("body", link) for link in mechanism.links}
        self.site_names = {point: self.name("site", point) for point in mechanism.points}
        self.bodies: dict[str, tuple[xml.Element, complex]] = {}
        self._plates: dict[str, list[Part]] = {link: [] for link in mechanism.links}
        for part in parts.plain.values():
            self._plates[part.link].append(part)
        self._driven: dict[int, xml.Element] = {}
        self._hinges: dict[str, list[tuple[str, int]]] = {mechanism.frame: []}
        """From the frame to each link, with their senses."""
        self.slides: dict[str, tuple[str, str, complex]] = {}
        """For each slider: its joint, the link that this moves, and its axis."""

        self.root = xml.Element("mujoco", model=printable(mechanism.name) or "mechanism")
        self._add_settings()
        self.world = add(self.root, "worldbody")
        self._add_link(self.world, 0, mechanism.frame, 0)
        tree, closing = spanning_tree(mechanism)
        for joint in tree:
            name = self._add_joint(self._add_link(*self.bodies[joint.parent], joint.child, joint.at), joint)
            own = [] if joint.name in mechanism.sliders and not joint.free else [(name, joint.sense)]
            self._hinges[joint.child] = self._hinges[joint.parent] + own
        for point, at in mechanism.points.items():
            link = next(link for link in self.bodies if point in mechanism.links[link])
            self.add_site(link, self.site_names[point], complex(*at))
        self.contact, self.equality, self.tendon, self.actuator = map(
            xml.Element, ("contact", "equality", "tendon", "actuator")
        )
        for joint in closing:
            self._close(self.equality, joint)
        self._add_servos(self.actuator)

    def turning(self, *weights: tuple[str, float]) -> dict[str, float]:
        """A weighted sum of links' turns, as the factor of each hinge in it."""
        factors: dict[str, float] = {}
        for link, weight in weights:
            for hinge, sense in self._hinges[link]:
                factors[hinge] = factors.get(hinge, 0) + sense * weight
        largest = max(abs(weight) for _, weight in weights)
        return {hinge: factor for hinge, factor in factors.items() if abs(factor) > 1e-12 * largest}

    def add_sum(self, name: str, factors: dict[str, float], **law: float) -> xml.Element:
        """A tendon whose length is a sum of joints' positions. With none, it is left out of the model."""
        tendon = add(
            self.tendon if factors else xml.Element("unused"), "fixed", name=self.name("tendon", name), **law
        )
        for joint, factor in factors.items():
            add(tendon, "joint", joint=joint, coef=factor)
        return tendon

    def name(self, kind: str, wanted: str) -> str:
        return self._names[kind].fresh(printable(wanted))

    def place(self, at: complex, height: float = 0) -> tuple[float, float, float]:
        return at.real * self.metres, at.imag * self.metres, height * self.metres

    def _add_settings(self) -> None:
        mechanism, width = self.mechanism, self.parts.sizes.width * self.metres
        gravity = (*(mechanism.gravity or (0, 0)), 0)
        middle = sum(complex(*at) for at in mechanism.points.values()) / len(mechanism.points)
        add(self.root, "compiler", angle="radian", inertiafromgeom="false")
        # An implicit integrator would damp the servos after the loops' forces are found, and open the loops.
        add(self.root, "option", timestep=self._timestep, gravity=gravity, integrator="Euler")
        add(self.root, "statistic", center=self.place(middle), extent=1.5 * mechanism.size * self.metres)
        add(add(self.root, "visual"), "global", azimuth=90, elevation=-90)
        default = add(self.root, "default")
        stiff = {"solref": (4 * self._timestep, 1), "solimp": (IMPEDANCE, IMPEDANCE, 0.001)}
        add(default, "joint", solreflimit=stiff["solref"], solimplimit=stiff["solimp"])
        add(default, "geom", contype=0, conaffinity=0, size=width / 4)
        add(default, "site", size=width / 3)
        add(default, "equality", **stiff)
        add(
            default, "tendon", width=width / 8, solreffriction=stiff["solref"], solimpfriction=stiff["solimp"]
        )
        add(default, "pair", condim=1, **stiff)

    def _add_link(self, parent: xml.Element, origin: complex, link: str, at: complex) -> xml.Element:
        body = add(parent, "body", name=self._body_names[link], pos=self.place(at - origin))
        fixed = link == self.mechanism.frame
        if not fixed:
            mass, centre, inertia = self._masses[link]
            add(body, "inertial", pos=self.place(complex(*centre) - at), mass=mass, diaginertia=[inertia] * 3)
        colour = "0.5 0.5 0.5 1" if fixed else _COLOURS[len(self.bodies) % len(_COLOURS)]
        for part in self._plates[link]:
            self._add_geoms(
                body, part, at, -fixed * (part.kind == "plate") * self.parts.sizes.width / 2, colour
            )
        self.bodies[link] = body, at
        return body

    def _add_geoms(self, body: xml.Element, part: Part, origin: complex, height: float, colour: str) -> None:
        """They only show the part: a wire round its edge, or a disc for a wheel."""
        corners, width = list(part.core), self.parts.sizes.width
        if part.kind in ("gear", "pulley", "roller"):
            facts = dict(part.facts)
            radius = facts.get("pitch_diameter", facts.get("diameter", 0)) / 2
            size = (radius * self.metres, width / 8 * self.metres)
            add(body, "geom", type="cylinder", pos=self.place(corners[0] - origin), size=size, rgba=colour)
            corners.append(corners[0] + radius)
        rings = [[*corners, corners[0]] if len(corners) > 2 else corners]
        if part.kind in ("ring", "belt"):
            rings = [list(piece.core) for piece in part.cover]
        elif part.kind in ("cam", "groove", "slot"):
            rings = [
                places_of(ring).tolist() for ring in shapely.get_rings(part.outline.simplify(width / 30))
            ]
        rings += [places_of(window.simplify(width / 30)).tolist() for window in part.windows]
        if len(corners) == 1:
            add(body, "geom", type="sphere", pos=self.place(corners[0] - origin, height), rgba=colour)
        for ends in (ends for ring in rings for ends in pairwise(ring)):
            fromto = [each for end in ends for each in self.place(end - origin, height)]
            add(body, "geom", type="capsule", fromto=fromto, rgba=colour)

    def _add_joint(self, body: xml.Element, joint: Joint) -> str:
        name = self.name("joint", joint.name)
        slider = None if joint.free else self.mechanism.sliders.get(joint.name)
        for letter, shift in (("x", (1, 0, 0)), ("y", (0, 1, 0))) if joint.free else ():
            add(body, "joint", name=self.name("joint", f"{joint.name} {letter}"), type="slide", axis=shift)
        along = joint.sense * direction_of(slider.angle) if slider else 0j
        axis = (along.real, along.imag, 0 if slider else joint.sense)
        element = add(body, "joint", name=name, type="slide" if slider else "hinge", axis=axis)
        if joint.input is not None:
            self._driven[joint.input] = element
            if stroke := self._range(joint.input):
                element.set("range", _text(stroke))
        if slider:
            self.slides[joint.name] = name, joint.child, along
        return name

    def _range(self, number: int) -> list[float]:
        mechanism = self.mechanism
        unit = self.metres if mechanism.inputs[number].joint in mechanism.sliders else math.pi / 180
        return [unit * end for end in (mechanism.ranges and mechanism.ranges[number]) or ()]

    def add_site(self, link: str, name: str, at: complex) -> str:
        body, origin = self.bodies[link]
        add(body, "site", name=name, pos=self.place(at - origin))
        return name

    def _close(self, equality: xml.Element, joint: Joint) -> None:
        """A pin is two sites held together. A slider or an input needs a real joint, to a stub."""
        if joint.input is None and joint.name not in self.mechanism.sliders:
            first, second = (
                self.add_site(link, self.name("site", f"{joint.name} on {link}"), joint.at)
                for link in (joint.parent, joint.child)
            )
            add(equality, "connect", site1=first, site2=second)
            return
        (parent, origin), name = (
            self.bodies[joint.parent],
            self.name("body", f"{joint.child} at {joint.name}"),
        )
        stub = add(parent, "body", name=name, pos=self.place(joint.at - origin))
        # The stub is welded to the link, so it can take half of the link's mass and leave the sum as it was.
        own = self.bodies[joint.child][0].find("inertial")
        assert own is not None
        for key in ("mass", "diaginertia"):
            own.set(key, _text([float(value) / 2 for value in own.attrib[key].split()]))
        centre = complex(*self._masses[joint.child].at)
        add(stub, "inertial", **own.attrib).set("pos", _text(self.place(centre - joint.at)))
        self._add_joint(stub, joint)
        scale = self.mechanism.size * self.metres
        add(equality, "weld", body1=name, body2=self._body_names[joint.child], torquescale=scale)

    def _add_servos(self, actuator: xml.Element) -> None:
        for number, (stiffness, damping, armature) in enumerate(self._servos):
            joint = self._driven[number]
            if armature:
                joint.set("armature", _text(armature))
            name = joint.attrib["name"]
            servo = add(
                actuator, "position", name=self.name("actuator", name), joint=name, kp=stiffness, kv=damping
            )
            if stroke := self._range(number):
                servo.set("ctrlrange", _text(stroke))


def add(parent: xml.Element, tag: str, **attributes: str | float | Iterable[float]) -> xml.Element:
    return xml.SubElement(parent, tag, {key: _text(value) for key, value in attributes.items()})


def _text(value: str | float | Iterable[float]) -> str:
    if isinstance(value, str):
        return value
    return " ".join(f"{each + 0.0:.12g}" for each in (value if isinstance(value, Iterable) else [value]))
