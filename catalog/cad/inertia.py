"""A mass for every link, which a simulator needs."""

import math

import numpy as np
import shapely

from catalog.cad.parts import Parts
from catalog.mechanisms.loading import METRES, Mass, TorsionSpring, linear_law
from catalog.mechanisms.mechanism import Mechanism

# Of acrylic, in kg/m³.
_DENSITY = 1200
# What stands for nothing, beside a mass or an inertia that is given.
_SLIGHT = 1e-4
# The most of the total that links with no mass may get between them, to steady the loops.
_BALLAST = 1e-2


def masses_of(parts: Parts) -> dict[str, Mass]:
    """The masses of the file, with a slight one for each link that has none.

    If the file has none at all, the links weigh what their parts would, or more where the loads would throw
    such light parts about.
    """
    mechanism = parts.mechanism
    metres = METRES[mechanism.unit or "m"]
    moving = [link for link in mechanism.links if link != mechanism.frame]
    plates = {link: _plate(parts, link, metres) for link in moving}
    given = {
        link: own for link, own in mechanism.masses.items() if link in plates and (own.mass or own.inertia)
    }
    reach = mechanism.size * metres
    total = sum(plate.mass for plate in plates.values())
    if given:
        factor = _SLIGHT * sum(own.mass or own.inertia / reach**2 for own in given.values()) / total
    else:
        factor = max(1, _loading(mechanism, reach) / (10 * total))
    masses = {}
    for link, plate in plates.items():
        mass, at, inertia = given.get(link, (0, plate.at, 0))
        masses[link] = Mass(mass or factor * plate.mass, at, inertia or factor * plate.inertia)
    return masses


def ballasted(mechanism: Mechanism, masses: dict[str, Mass], wanted: float) -> dict[str, Mass]:
    """The masses, with those that the file does not give raised towards the `wanted` one."""
    free = [link for link in masses if link not in mechanism.masses or not mechanism.masses[link].mass]
    least = min(wanted, _BALLAST * sum(own.mass for own in masses.values()) / max(len(free), 1))
    raised = dict(masses)
    for link in free:
        mass, at, inertia = masses[link]
        is_given = link in mechanism.masses and mechanism.masses[link].inertia
        if mass < least:
            raised[link] = Mass(least, at, inertia if is_given else inertia * least / mass)
    return raised


def _plate(parts: Parts, link: str, metres: float) -> Mass:
    outlines = [part.outline for part in parts.plain.values() if part.link == link and part.kind != "belt"]
    centre = shapely.GeometryCollection(outlines).centroid.coords[0]
    area = moment = 0.0
    for ring in shapely.get_rings(shapely.orient_polygons(outlines)):
        corners = (np.array(ring.coords) - centre) @ [1, 1j] * metres
        a, b = corners[:-1], corners[1:]
        areas = (a.conj() * b).imag / 2
        area += areas.sum()
        moment += areas @ (abs(a) ** 2 + (a.conj() * b).real + abs(b) ** 2) / 6
    sheet = _DENSITY * parts.sizes.thickness * metres
    return Mass(float(sheet * area), (centre[0], centre[1]), float(sheet * moment))


def _loading(mechanism: Mechanism, reach: float) -> float:
    """Roughly the force that the loads, springs and dampers put on links that cross it in a second."""
    loads = sum(math.hypot(*load.force) + abs(load.torque) / reach for load in mechanism.loads.values())
    for spring in mechanism.springs.values():
        if isinstance(spring, TorsionSpring):
            loads += spring.stiffness * (abs(spring.angle) + math.degrees(1)) / reach
        else:
            stiffness, _, push = linear_law(spring, mechanism)
            loads += stiffness * reach + abs(push)
    return loads + sum(damper.rate * reach for damper in mechanism.dampers.values())
