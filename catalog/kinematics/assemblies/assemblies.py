"""Every real way to put a mechanism's links together at given inputs."""

import cmath
import logging
import math
import random
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Literal

import numpy as np

from catalog._arguments import plain
from catalog.errors import CatalogError, InputError
from catalog.kinematics.assemblies.fixed_point import Contraction, iterate_triad, triad_legs
from catalog.kinematics.assemblies.group_equations import Ways, place_group
from catalog.kinematics.assemblies.placing import Parts, Placement, Placements
from catalog.kinematics.assemblies.roots import path_count
from catalog.kinematics.planning.bodies import FRAME, Locked
from catalog.kinematics.planning.groups import FIRM, Group, split
from catalog.kinematics.planning.trusses import truss_of
from catalog.kinematics.solver.branch import Branch, branches_of
from catalog.kinematics.solver.ways import Departure
from catalog.mechanisms.equations import Shapes, moved
from catalog.mechanisms.lengths import anchors, exact_sketch, sketch_distance
from catalog.mechanisms.loading import springs_in_pose
from catalog.mechanisms.mechanism import Mechanism, Point
from catalog.mechanisms.resketching import counted_from

_log = logging.getLogger("catalog")

MAX_ASSEMBLIES = 2048
_MAX_PATHS = 20_000
_MAX_GROUP = 40
_PROBES = 3
# Roots that meet are found to half their digits.
_SAME_POSE = 1e-5


@dataclass(frozen=True, slots=True)
class Assembly:
    """One way to put a mechanism together.

    Attributes
    ----------
    mechanism
        The same linkage, sketched in this pose.
    inputs
        The values of the inputs in this pose, in degrees or the mechanism's unit of length.
    points
        The place of each point.

    Examples
    --------
    >>> from catalog import example
    >>> assemblies(example("four-bar"), at=90)[0].inputs
    (90.0,)
    """

    mechanism: Mechanism
    inputs: tuple[float, ...]
    way: Departure | None = field(default=None, repr=False, compare=False)
    """For a pose in which branches meet, the one on which a motion from here sets out."""

    @property
    def points(self) -> Mapping[str, Point]:
        return self.mechanism.points

    def to_dict(self) -> dict[str, Any]:
        return {"points": {name: list(at) for name, at in self.points.items()}}


class Assemblies(list[Assembly]):
    """A list of the assemblies, nearest to the sketch first.

    Attributes
    ----------
    complete
        False if some may be missing.
    complex_solutions
        How many complex solutions such a mechanism can have, if all of them are accounted for. That proves
        the list complete. It is None with sliders, and where special dimensions merge or remove solutions.
    contractions
        The tests of the fixed-point method.

    Examples
    --------
    >>> from catalog import example
    >>> found = assemblies(example("stephenson"))
    >>> len(found), found.complex_solutions
    (4, 6)
    """

    complete: bool = True
    complex_solutions: int | None = None
    contractions: tuple[Contraction, ...] = ()


def assemblies(
    mechanism: Mechanism,
    at: float | Sequence[float] | None = None,
    *,
    mirror: str | Iterable[str] = (),
    method: Literal["homotopy", "fixed-point"] = "homotopy",
) -> Assemblies:
    """Find every way to put a mechanism together. No starting guess is needed.

    Parameters
    ----------
    mechanism
        A linkage with pins and sliders.
    at
        A value for each input, counted from the sketch, in degrees or the mechanism's unit of length. The
        default is the sketch's own.
    mirror
        Links to flip over. Every other link keeps its handedness.
    method
        The homotopy takes any Assur group. Čavić's fixed-point iteration takes dyads and triads.

    Returns
    -------
    Assemblies
        The real assemblies, nearest to the sketch first.

    Examples
    --------
    >>> from catalog import example
    >>> [round(each.points["B"][0], 6) for each in assemblies(example("slider-crank"))]
    [40.0, -40.0]
    """
    if method not in ("homotopy", "fixed-point"):
        raise InputError(f"The method is homotopy or fixed-point, not {method!r}.")
    locked = Locked(exact_sketch(mechanism))
    groups, firmness = split(locked)
    leaving = (
        [] if min(firmness, default=1) >= FIRM else [each for each in branches_of(mechanism) if each.way]
    )
    groups = groups or next((each.way.groups for each in leaving if each.way), ())
    inputs = _inputs(mechanism, at)
    shapes = {
        link: _mirrored(locked.mechanism, link) for link in ([mirror] if isinstance(mirror, str) else mirror)
    }
    parts = Parts(locked, inputs, shapes)

    _check_count(parts, groups)
    result = Assemblies()
    branches: list[Placements] = [{FRAME: Placement()}]
    searched, moving, accounted = False, [], 1
    for group in groups:
        _check_size(parts, group, len(branches))
        if method == "fixed-point" and len(group.bodies) > 2:
            ways = [_iterated(parts, group, placed, result) for placed in branches]
        else:
            ways = [place_group(parts, group, placed) for placed in branches]
            searched |= not all(way.complete for way in ways)
        # No dimensions give more separate solutions than general ones do, so with that many none is missing.
        most = (accounted and truss_of(locked, group).assemblies) or 0
        accounted *= most * all(way.solutions == most for way in ways)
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
    if accounted and groups:
        result.complete, result.complex_solutions = True, accounted
    elif searched:
        _log.warning("This was a search, and some assemblies may be missing.")
    result += (
        Assembly(counted_from(_sketched(parts, placed, shapes), inputs), inputs) for placed in branches
    )
    if leaving and not any(inputs) and not shapes:
        others = [each for each in result if not _same(each, locked.mechanism.points)]
        result[:] = [Assembly(locked.mechanism, inputs, leaving[0].way), *others]
    reached = [pose for each in leaving for pose in _reached(each, inputs)]
    result.sort(key=lambda each: _remoteness(each, locked.mechanism, reached))
    return result


def starts(mechanism: Mechanism) -> list[Assembly]:
    """The assemblies at the sketch's inputs, with a singular sketch once for each branch through it."""
    leaving = branches_of(mechanism)
    if len(leaving) < 2:
        return assemblies(mechanism)
    found = [Assembly(each.locked.mechanism, (0.0,) * len(mechanism.inputs), each.way) for each in leaving]
    # A folded kite has no separate assemblies.
    with suppress(InputError):
        found += assemblies(mechanism)[1:]
    return found


def _reached(branch: Branch, inputs: Sequence[float]) -> list[Mapping[str, Sequence[float]]]:
    """The pose to which a branch leads at some inputs, if it goes so far."""
    with suppress(CatalogError):
        paths, _ = branch.positions(np.array([inputs]))
        return [dict(zip(branch.locked.points, pose, strict=True)) for pose in paths.swapaxes(0, 1)]
    return []


def _same(assembly: Assembly, points: Mapping[str, Sequence[float]]) -> bool:
    near = _SAME_POSE * assembly.mechanism.size
    return all(math.dist(at, points[name]) < near for name, at in assembly.points.items())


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


def _check_count(parts: Parts, groups: Sequence[Group]) -> None:
    """Refuse at once if a few assemblies, made at random, each show that there are far too many."""
    if 2 * math.prod(path_count(len(group.bodies) // 2) for group in groups[:-1]) <= MAX_ASSEMBLIES:
        return
    choose = random.Random(0).choice
    for _ in range(_PROBES):
        placed: Placements = {FRAME: Placement()}
        count = 1
        for group in groups:
            if count >= MAX_ASSEMBLIES:
                break
            if len(group.bodies) > _MAX_GROUP or not (found := place_group(parts, group, placed).found):
                return
            placed, count = {**placed, **choose(found)}, count * len(found)
        else:
            return
    raise _too_many(parts, group, f"about {count:,}")


def _too_many(parts: Parts, group: Group, count: str) -> InputError:
    return InputError(
        f"There are too many assemblies to list: {count} before {parts.names(group)} are placed. "
        "Take a part of the mechanism."
    )


def _check_size(parts: Parts, group: Group, branches: int) -> None:
    if len(group.bodies) > _MAX_GROUP:
        raise InputError(
            f"An Assur group has {len(group.bodies)} bodies, and assemblies are limited to {_MAX_GROUP}."
        )
    if 2 * branches > MAX_ASSEMBLIES or branches * path_count(len(group.bodies) // 2) > _MAX_PATHS:
        raise _too_many(parts, group, f"{branches:,}")


def _sketched(parts: Parts, placed: Placements, shapes: Shapes) -> Mechanism:
    locked, motions = parts.locked, {}
    for link, body in locked.body_of.items():
        turn, shift = placed[body].after(parts.in_body[link])
        motions[link] = (cmath.phase(turn), (1 - turn) * locked.centre + locked.size * shift)
    sketch, posed = locked.mechanism, moved(locked.mechanism, motions, shapes)
    if not sketch.springs:
        return posed
    turns = {link: math.degrees(turn) for link, (turn, _) in motions.items()}
    return replace(posed, springs=springs_in_pose(sketch, posed.points, turns))


def _remoteness(
    assembly: Assembly, sketch: Mechanism, reached: Sequence[Mapping[str, Sequence[float]]]
) -> list[float]:
    """Rounded, so that mirror images come in the order of the branches, or else the same on every machine."""
    branch = next((number for number, pose in enumerate(reached) if _same(assembly, pose)), len(reached))
    distance = sketch_distance(sketch, assembly.mechanism)
    return [
        round(value / sketch.size, 7)
        for value in (distance, branch * sketch.size, *(x for at in assembly.points.values() for x in at))
    ]
