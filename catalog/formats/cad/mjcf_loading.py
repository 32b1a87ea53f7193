"""Springs, dampers, friction and loads in MuJoCo."""

import logging
import math
from dataclasses import replace
from typing import Any

import numpy as np

from catalog.dynamics.forces import Forces
from catalog.errors import CatalogError
from catalog.formats.cad.mjcf_model import Model, add
from catalog.kinematics.motion.motion import solve
from catalog.mechanisms.loading import TorsionSpring, linear_law
from catalog.mechanisms.mechanism import Mechanism

_POSES = 37
# MJCF has no constant force. An actuator with no gain and a bias of 1 is one, along its gear.
_CONSTANT: dict[str, Any] = {"gainprm": 0, "biastype": "affine", "biasprm": 1}

_log = logging.getLogger("catalog")


def add_springs(model: Model) -> None:
    mechanism = model.mechanism

    def between(name: str, points: tuple[str, str], **law: float) -> str:
        tendon = add(model.tendon, "spatial", name=model.name("tendon", name), **law)
        for point in points:
            add(tendon, "site", site=model.site_names[point])
        return tendon.attrib["name"]

    for name, spring in mechanism.springs.items():
        if isinstance(spring, TorsionSpring):
            # A free length may not be negative, so the turn is counted towards it.
            assert spring.links is not None
            first, second = spring.links
            sign = math.copysign(1, spring.angle)
            law = {
                "stiffness": math.degrees(spring.stiffness),
                "springlength": math.radians(abs(spring.angle)),
            }
            model.add_sum(name, model.turning((first, -sign), (second, sign)), **law)
            continue
        stiffness, length, push = linear_law(spring, mechanism)
        tendon = between(name, spring.points, stiffness=stiffness, springlength=length * model.metres)
        if push:
            add(
                model.actuator,
                "general",
                name=model.name("actuator", name),
                tendon=tendon,
                gear=push,
                **_CONSTANT,
            )
    for name, damper in mechanism.dampers.items():
        between(name, damper.points, damping=damper.rate)


def add_friction(model: Model) -> None:
    """MuJoCo's dry friction does not follow a joint's load, so it is that of the usual load."""
    mechanism = model.mechanism
    loads = _usual_loads(mechanism) if mechanism.friction else {}
    kept = {}
    for name, (coefficient, radius, length) in mechanism.friction.items():
        if name not in loads:
            continue
        if name in mechanism.sliders:
            force, moment = next(iter(loads[name].values()))
            pressed = max(force, 2 * moment / (length * model.metres)) if length else force
            losses = [({model.slides[name][0]: 1.0}, coefficient * pressed)]
        else:
            # The pin is fixed in the frame, or else in its first link.
            holder, *others = sorted(loads[name], key=lambda link: link != mechanism.frame)
            arm = coefficient * (radius or 0) * model.metres
            losses = [(model.turning((holder, -1), (link, 1)), arm * loads[name][link][0]) for link in others]
        for factors, loss in (each for each in losses if each[1] > 0):
            kept[name] = model.add_sum(f"friction at {name}", factors, frictionloss=loss)
    if kept:
        _log.warning(
            "In MuJoCo friction does not follow the load. In %s it is constant, at what the joint's median "
            "static load gives.",
            ", ".join(kept),
        )
    if left := [name for name in mechanism.friction if name not in kept]:
        _log.warning(
            "The model leaves out the friction in %s. MuJoCo needs it as a constant, and no static load was "
            "found to take it from.",
            ", ".join(left),
        )


def add_loads(model: Model) -> None:
    mechanism = model.mechanism
    loads = {name: load for name, load in mechanism.loads.items() if load.link != mechanism.frame}
    if loads:
        axes = model.name("site", "axes")
        add(model.world, "site", name=axes, rgba=(0, 0, 0, 0))
    for name, (link, point, force, torque) in loads.items():
        at = model.bodies[link][1] if point is None else complex(*mechanism.points[point])
        site = model.add_site(link, model.name("site", f"{name} on {link}"), at)
        where: dict[str, Any] = {"site": site, "refsite": axes, "gear": (*force, 0, 0, 0, torque)}
        add(model.actuator, "general", name=model.name("actuator", name), **where, **_CONSTANT)


def _usual_loads(mechanism: Mechanism) -> dict[str, dict[str, tuple[float, float]]]:
    """By joint and link, the median force and moment over the motion, at rest and without friction."""
    try:
        reactions = Forces(solve(replace(mechanism, friction={}), steps=_POSES), static=True).reactions
    except CatalogError:
        return {}
    return {
        joint: {
            link: (float(np.median(np.hypot(*rows.T[:2]))), float(np.median(abs(rows[:, 2:]).sum(axis=1))))
            for link, rows in links.items()
        }
        for joint, links in reactions.items()
    }
