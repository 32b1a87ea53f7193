"""Couplings in MuJoCo. Wheels and racks hold a sum of joints' positions at 0, and a slot has walls."""

from itertools import pairwise

import shapely

from catalog.cad.couplings.slots import curve_of
from catalog.cad.plates import places_of, xy
from catalog.formats.cad.mjcf_model import Model, add
from catalog.mechanisms.joints.slot import Slot

# In widths of a bar: the radius of a ball that runs in a slot and of the slot's walls, and its play.
_BALL, _PLAY = 0.15, 5e-4
# Geoms of this group are hidden at first.
_HIDDEN = 3


def add_couplings(model: Model) -> None:
    mechanism = model.mechanism
    for name in (*mechanism.gears, *mechanism.belts):
        (row,) = mechanism.couplings[name].rows(name, mechanism)
        levers = (model.metres * lever for lever in row.levers)
        _hold(model, name, model.turning(*zip(row.links, levers, strict=True)))
    for name, rack in mechanism.racks.items():
        radius, (joint, child, axis) = (
            model.metres * rack.pitch_radius(mechanism),
            model.slides[rack.slider(mechanism)],
        )
        sign = round((axis / rack.direction(mechanism)).real) * (1 if child == rack.links[1] else -1)
        rolled = model.turning((rack.links[0], radius), (rack.carrier(mechanism), -radius))
        _hold(model, name, rolled | {joint: -sign})
    for name, slot in mechanism.slots.items():
        _add_slot(model, name, slot)


def _hold(model: Model, name: str, factors: dict[str, float]) -> None:
    if factors:
        add(model.equality, "tendon", tendon1=model.add_sum(name, factors).attrib["name"])


def _add_slot(model: Model, name: str, slot: Slot) -> None:
    """MuJoCo has no joint along a curve, so a ball runs without friction between two rows of capsules."""
    mechanism, width = model.mechanism, model.parts.sizes.width
    radius = _BALL * width
    (follower, origin), ball = model.bodies[slot.follower(mechanism)], model.name("geom", name)
    at = complex(*mechanism.points[slot.point])
    add(follower, "geom", name=ball, type="sphere", pos=model.place(at - origin), size=radius * model.metres)
    way = shapely.LineString(xy(curve_of(slot, mechanism))).buffer(2 * radius + _PLAY * width)
    body, origin = model.bodies[slot.link]
    for ring in shapely.get_rings(way.simplify(_PLAY * width / 2)):
        for start, end in pairwise((places_of(ring) - origin).tolist()):
            wall, ends = model.name("geom", f"{name} wall"), (*model.place(start), *model.place(end))
            add(
                body,
                "geom",
                name=wall,
                type="capsule",
                fromto=ends,
                size=radius * model.metres,
                group=_HIDDEN,
            )
            add(model.contact, "pair", geom1=ball, geom2=wall)
