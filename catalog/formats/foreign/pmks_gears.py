"""PMKS's gears. It gives only the point where two touch, and their centres follow from the other joints."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace

from catalog.errors import InputError
from catalog.formats.foreign.joints import Joint, listed, teeth_for
from catalog.mechanisms.joints.gear import Gear
from catalog.mechanisms.joints.rack import Rack
from catalog.mechanisms.mechanism import Mechanism

# The sine of the angle that rounding may leave between two radii, and the share that it may leave in a ratio.
_ASKEW, _ROUNDING = 0.02, 5e-4


def shared_axles(joints: dict[str, Joint]) -> tuple[dict[str, Joint], dict[str, str]]:
    """The joints with a link's pins at one place made one, and for each that is now only traced, that pin.

    So an arm that turns about the centre of a wheel holds that centre, though both are pinned to the ground.
    """
    joints, axles = dict(joints), {}
    pins: dict[tuple[float, float], list[str]] = {}
    for point, joint in joints.items():
        if joint.kind == "R" and len(joint.links) > 1:
            here = pins.setdefault(joint.at, [])
            if first := next((each for each in here if set(joints[each].links) & set(joint.links)), None):
                links = list(dict.fromkeys([*joints[first].links, *joint.links]))
                joints[first], axles[point] = joints[first]._replace(links=links), first
                joints[point] = joint._replace(links=links[-1:])
            else:
                here.append(point)
    return joints, axles


def with_mesh(mechanism: Mechanism, name: str, mesh: Joint, line: int | None) -> Mechanism:
    """With the two gears, or the rack and pinion, whose radii line up best at the mesh."""
    askew, found = min(_readings(mechanism, mesh), key=lambda each: each[0], default=(math.inf, None))
    if found is None or askew > _ASKEW:
        cause = "is off the line of their centres" if found else "needs a third link that holds both"
        raise InputError(f"the gear mesh of {listed(mesh.links)} {cause}.", line=line)
    if isinstance(found, Rack):
        return replace(mechanism, racks={**mechanism.racks, name: found})
    first, second = (complex(*mechanism.points[centre]) - complex(*mesh.at) for centre in found.centres)
    gear = found._replace(
        teeth=teeth_for(abs(first), abs(second), _ROUNDING, name), internal=(first / second).real > 0
    )
    return replace(mechanism, gears={**mechanism.gears, name: gear})


def _readings(mechanism: Mechanism, mesh: Joint) -> Iterator[tuple[float, Gear | Rack]]:
    """Each way to read a mesh, after the sine of the angle by which it is out of line."""
    radii = {pin: complex(*mechanism.points[pin]) - complex(*mesh.at) for pin in mechanism.pins}
    ways = {pin: radius / abs(radius) for pin, radius in radii.items() if radius}
    for wheel, other in (mesh.links, mesh.links[::-1]):
        for centre in (pin for pin in mechanism.links.get(wheel, ()) if pin in ways):
            carriers = set(mechanism.pins[centre]) - {wheel, other}
            for far in (pin for pin in mechanism.links.get(other, ()) if pin in ways):
                if carriers.intersection(mechanism.pins[far]) and radii[far] != radii[centre]:
                    yield abs((ways[centre] / ways[far]).imag), Gear((wheel, other), (centre, far), (1, 1))
            for links, _, angle in mechanism.sliders.values():
                if other in links and carriers.intersection(links):
                    along = cmath.rect(1, math.radians(angle))
                    yield abs((ways[centre] / along).real), Rack((wheel, other), centre, mesh.at)
