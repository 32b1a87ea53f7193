"""Which link of the user's mechanism does the work, at which point, and for a function by what output."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from catalog.errors import InputError
from catalog.kinematics.motion.motion import solve
from catalog.kinematics.motion.ranges import input_bounds
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.fit import row_error
from catalog.synthesis.judge import TRACED, bare
from catalog.synthesis.quantities import Setting
from catalog.synthesis.target import Target
from catalog.synthesis.tuning.matching import matched


class Roles(NamedTuple):
    effector: str
    point: str | None
    """None if the end-effector has no traced point yet."""
    output: str | None = None
    """None for the turn of a link that is hinged to the frame, as in a search over the catalog."""


def roles_of(mechanism: Mechanism, target: Target, effector: str | None, point: str | None) -> Roles:
    """What was named, and for the rest the only choice. A function takes the output that fits best."""
    if effector == mechanism.frame:
        raise InputError(f"link {effector} is the frame, which does not move.", option="effector")
    if target.kind != "function":
        return _at_point(mechanism, effector, point) if point else _traced(mechanism, effector)
    if target.output is not None:
        return _named(mechanism, target.output)
    choices = [each for each in _outputs(mechanism) if effector in (None, each.effector)]
    if point:
        choices = [_named(mechanism, f"{point}.{axis}") for axis in "xy"]
    elif len(hinged := [each for each in choices if each.output is None]) == 1:
        return hinged[0]
    elif effector and not choices:
        return _named(mechanism, effector)
    if not choices:
        raise InputError("name the link, slider or point whose motion the function gives.", key="output")
    best = min(choices, key=lambda each: _error(mechanism, target, each))
    if len(choices) > 1:
        others = ", ".join(each.output or each.effector for each in choices if each != best)
        logging.getLogger("catalog").info(
            "The output is taken to be %s, which fits best. To choose, give the target an output: %s.",
            best.output or best.effector,
            others,
        )
    return best


def _moving(mechanism: Mechanism) -> list[str]:
    return [link for link in mechanism.links if link != mechanism.frame]


def _traced_points(mechanism: Mechanism, link: str) -> list[str]:
    """P comes first."""
    names = (name for name in mechanism.links[link] if name not in mechanism.pins)
    return sorted(names, key=lambda name: name != TRACED)


def _on_link(mechanism: Mechanism, link: str) -> Roles:
    return Roles(link, next(iter(_traced_points(mechanism, link)), None))


def _traced(mechanism: Mechanism, effector: str | None) -> Roles:
    if effector:
        return _on_link(mechanism, effector)
    traced = [Roles(link, name) for link in _moving(mechanism) for name in _traced_points(mechanism, link)]
    traced = [each for each in traced if each.point == TRACED] or traced
    if len(traced) > 1:
        # The ends of springs and dampers are there for those.
        hooks = {*mechanism.springs.values(), *mechanism.dampers.values()}
        hooked = {name for each in hooks for name in getattr(each, "points", ())}
        traced = [each for each in traced if each.point not in hooked] or traced
    pivots = set(mechanism.links[mechanism.frame])
    if not traced and len(mechanism.inputs) > 1:
        # A five-bar's pen is at its one pin that does not just swing round a pivot.
        swinging = {name for on in mechanism.links.values() if pivots.intersection(on) for name in on}
        traced = [_at_point(mechanism, None, pin) for pin in mechanism.pins if pin not in swinging]
    if len(traced) == 1:
        return traced[0]
    if len(_moving(mechanism)) == 1:
        return _on_link(mechanism, _moving(mechanism)[0])
    cause = f"traces {', '.join(str(each.point) for each in traced)}" if traced else "has no traced point"
    raise InputError(f"the mechanism {cause}, so name the point that does the work.", option="point")


def _at_point(mechanism: Mechanism, effector: str | None, point: str) -> Roles:
    if point not in mechanism.points:
        raise InputError(f"unknown point {point!r}. There are {', '.join(mechanism.points)}.", option="point")
    if point in mechanism.links[mechanism.frame]:
        raise InputError(f"{point} is on the frame, which does not move.", option="point")
    links = [link for link in mechanism.links if point in mechanism.links[link] and effector in (None, link)]
    if not links:
        raise InputError(f"{point} is not on link {effector}.", option="point")
    # Of a pin's links, one that swings on the frame would leave the rest idle.
    pivots = set(mechanism.links[mechanism.frame])
    return Roles(min(links, key=lambda link: not pivots.isdisjoint(mechanism.links[link])), point)


def _named(mechanism: Mechanism, output: str) -> Roles:
    name, _, axis = output.rpartition(".")
    if output in mechanism.sliders:
        block = next(link for link in mechanism.sliders[output].links[::-1] if link != mechanism.frame)
        return Roles(block, None, output)
    if output in _moving(mechanism):
        return Roles(output, None, output)
    if axis in ("x", "y") and name in mechanism.points:
        return _at_point(mechanism, None, name)._replace(output=output)
    known = ", ".join(each.output or each.effector for each in _outputs(mechanism))
    raise InputError(
        f"give a moving link, a slider, or a point with .x or .y, not {output!r}. Try one of {known}.",
        key="output",
    )


def _outputs(mechanism: Mechanism) -> Iterator[Roles]:
    """The turn of each link that is hinged to the frame, and the travel of each slider and traced point."""
    joint, driven = mechanism.inputs[0]
    pivots = set(mechanism.links[mechanism.frame])
    cranked = joint not in mechanism.sliders and driven[0] == mechanism.frame
    for link in _moving(mechanism):
        if link not in driven and pivots.intersection(mechanism.links[link]):
            yield Roles(link, None, None if cranked else link)
        for name in _traced_points(mechanism, link):
            yield from (Roles(link, name, f"{name}.{axis}") for axis in "xy")
    yield from (_named(mechanism, name) for name in mechanism.sliders if name != joint)


def _error(mechanism: Mechanism, target: Target, roles: Roles) -> float:
    setting = Setting(
        replace(target, output=roles.output), bare(mechanism), roles.effector, roles.point or ""
    )
    rows = matched(setting, np.array(input_bounds(mechanism)))
    motion = solve(setting.mechanism, rows)
    return row_error(setting, motion) if len(motion) == len(rows) else np.inf
