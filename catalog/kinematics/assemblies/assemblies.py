"""Every real way to put a mechanism's links together at given inputs."""

import cmath
import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

from catalog._arguments import plain
from catalog.errors import InputError
from catalog.kinematics.assemblies.fixed_point import Contraction, iterate_triad, triad_legs
from catalog.kinematics.assemblies.group_equations import Ways, place_group
from catalog.kinematics.assemblies.placing import Parts, Placement, Placements
from catalog.kinematics.assemblies.roots import path_count
from catalog.kinematics.planning.bodies import FRAME, Locked
from catalog.kinematics.planning.groups import Group, assur_groups
from catalog.mechanisms.equations import Shapes, moved
from catalog.mechanisms.lengths import anchors, exact_sketch, sketch_distance
from catalog.mechanisms.mechanism import Mechanism, Point

_log = logging.getLogger("catalog")

MAX_ASSEMBLIES = 2048
_MAX_PATHS = 20_000
_MAX_GROUP = 40


@dataclass(frozen=True, slots=True)
class Assembly:
    """One pose at the given `inputs`. `mechanism` is the same linkage, sketched in that pose."""

    mechanism: Mechanism
    inputs: tuple[float, ...]

    @property
    def points(self) -> Mapping[str, Point]:
        return self.mechanism.points

    def to_dict(self) -> dict[str, Any]:
        return {"points": {name: list(at) for name, at in self.points.items()}}


class Assemblies(list[Assembly]):
    """The assemblies, nearest to the sketch first.

    `complete` is false if some may be missing. `contractions` has the tests of the fixed-point method.
    """

    complete: bool = True
    contractions: tuple[Contraction, ...] = ()


def assemblies(
    mechanism: Mechanism,
    at: float | Sequence[float] | None = None,
    *,
    mirror: str | Iterable[str] = (),
    method: Literal["homotopy", "fixed-point"] = "homotopy",
) -> Assemblies:
    """Every assembly with the inputs at the values `at`, counted from the sketch. No guess is needed.

    A link keeps its handedness unless it is named in `mirror`. The fixed-point method takes dyads and triads.

    >>> from catalog import example
    >>> [round(each.points["B"][0], 6) for each in assemblies(example("slider-crank"))]
    [40.0, -40.0]
    """
    if method not in ("homotopy", "fixed-point"):
        raise InputError(f"The method is homotopy or fixed-point, not {method!r}.")
    locked = Locked(exact_sketch(mechanism))
    groups = assur_groups(locked)
    inputs = _inputs(mechanism, at)
    shapes = {
        link: _mirrored(locked.mechanism, link) for link in ([mirror] if isinstance(mirror, str) else mirror)
    }
    parts = Parts(locked, inputs, shapes)

    result = Assemblies()
    branches: list[Placements] = [{FRAME: Placement()}]
    searched, moving = False, []
    for group in groups:
        _check_size(parts, group, len(branches))
        if method == "fixed-point" and len(group.bodies) > 2:
            ways = [_iterated(parts, group, placed, result) for placed in branches]
        else:
            ways = [place_group(parts, group, placed) for placed in branches]
            searched |= not all(way.complete for way in ways)
        result.complete &= all(way.complete and not way.moving for way in ways)
        if any(way.moving for way in ways):
            moving.append(parts.names(group))
        branches = [
            {**placed, **more} for placed, way in zip(branches, ways, strict=True) for more in way.found
        ]
    if moving and not branches:
        raise InputError(
            f"At these inputs the {moving[0]} can still move, so they have no separate assemblies."
        )
    for names in moving:
        _log.warning("In some other poses the %s can still move. Those are not listed.", names)
    if searched:
        _log.warning("This was a search, and some assemblies may be missing.")
    result += (Assembly(_sketched(parts, placed, shapes), inputs) for placed in branches)
    result.sort(key=lambda each: _remoteness(each, locked.mechanism))
    return result


def _iterated(parts: Parts, group: Group, placed: Placements, result: Assemblies) -> Ways:
    if (legs := triad_legs(parts, group)) is None:
        raise InputError(
            f"The fixed-point method is for a plate on three pinned legs, and {parts.names(group)} "
            "are another kind of group. Use the default method."
        )
    found: list[Placements] = []
    for test, placements in iterate_triad(parts, group, legs, placed):
        result.contractions += (test,)
        if placements:
            found.append(placements)
    # The iteration cannot tell what it has missed, so the complete method counts for it.
    every = place_group(parts, group, placed)
    if (missed := len(every.found) - len(found)) > 0:
        _log.warning(
            "The iteration cannot converge to %d of the poses of %s, as |f′| is near 1 there in both "
            "directions. The default method finds them.",
            missed,
            parts.names(group),
        )
    # On a curve of poses the iteration stops anywhere.
    return Ways([] if every.moving else found, missed <= 0, every.moving)


def _inputs(mechanism: Mechanism, at: Any) -> tuple[float, ...]:
    count = len(mechanism.inputs)
    at = plain(at)
    values = [0.0] * count if at is None else list(at) if isinstance(at, Iterable) else [at]
    if len(values) != count:
        joints = ", ".join(each.joint for each in mechanism.inputs)
        raise InputError(f"give one value for each input ({joints}), not {len(values)}.", option="at")
    if not all(isinstance(value, Real) and abs(value) < 1e12 for value in values):  # type: ignore[operator]
        raise InputError("every value must be a finite number below 1e12, and not NaN.", option="at")
    return tuple(map(float, values))


def _mirrored(mechanism: Mechanism, link: str) -> dict[str, complex]:
    """The link's points, reflected in a line through two of them."""
    if link not in mechanism.links:
        raise InputError(f"unknown link {link!r}. There are {', '.join(mechanism.links)}.", option="mirror")
    if link == mechanism.frame or any(link in slider.links for slider in mechanism.sliders.values()):
        raise InputError(
            f"{link} is the frame or has a slider. Redraw it in the file instead.", option="mirror"
        )
    points = {name: complex(*mechanism.points[name]) for name in mechanism.links[link]}
    if len(points) < 3:
        return points
    origin, aim = (points[name] for name in anchors(mechanism, link))
    return {
        name: origin + ((at - origin) / (aim - origin)).conjugate() * (aim - origin)
        for name, at in points.items()
    }


def _check_size(parts: Parts, group: Group, branches: int) -> None:
    if len(group.bodies) > _MAX_GROUP:
        raise InputError(
            f"An Assur group has {len(group.bodies)} bodies, and assemblies are limited to {_MAX_GROUP}."
        )
    if 2 * branches > MAX_ASSEMBLIES or branches * path_count(len(group.bodies) // 2) > _MAX_PATHS:
        raise InputError(
            f"There are too many assemblies to list: {branches:,} before {parts.names(group)} are placed. "
            "Take a part of the mechanism."
        )


def _sketched(parts: Parts, placed: Placements, shapes: Shapes) -> Mechanism:
    locked, motions = parts.locked, {}
    for link, body in locked.body_of.items():
        turn, shift = placed[body].after(parts.in_body[link])
        motions[link] = (cmath.phase(turn), (1 - turn) * locked.centre + locked.size * shift)
    return moved(locked.mechanism, motions, shapes)


def _remoteness(assembly: Assembly, sketch: Mechanism) -> list[float]:
    """Rounded, so that mirror images come in the same order on every machine."""
    distance = sketch_distance(sketch, assembly.mechanism)
    return [
        round(value / sketch.size, 7)
        for value in (distance, *(x for at in assembly.points.values() for x in at))
    ]
