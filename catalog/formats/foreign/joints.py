"""What these programs share: a list of joints, each of which names its links."""

import logging
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from catalog.errors import InputError
from catalog.mechanisms.mechanism import Input, Mechanism, Point, Slider, loose_ends

GROUND = "ground"
# Fewer involute teeth would be undercut.
_FEWEST_TEETH = 18

log = logging.getLogger("catalog")


class Joint(NamedTuple):
    """R is a pin, or a traced point. P and RP have a slot on their first link, at `angle` degrees.

    The second link of a P slides in the slot. The other links of an RP are pinned to a block that does.
    """

    kind: Literal["R", "P", "RP"]
    at: Point
    links: Sequence[str]
    angle: float = 0.0


def slider_name(point: str) -> str:
    """S3 for the point P3, and otherwise such as "A slider"."""
    return f"S{point[1:]}" if point[0] == "P" and point[1:].isdigit() else f"{point} slider"


def direction(start: Point, end: Point) -> float:
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))


def listed(names: Iterable[object]) -> str:
    """Names for a message, of which there may be very many."""
    *shown, last = (str(name)[:40] for name in names)
    if len(shown) > 7:
        shown, last = shown[:7], f"{len(shown) - 6:,} more"
    return f"{', '.join(shown)} and {last}" if shown else last


def teeth_for(first: float, second: float, play: float, mesh: str) -> tuple[int, int]:
    """Numbers of teeth in the ratio of two sizes, which may be off by a share of `play`."""
    ratio = Fraction(max(first, second)) / Fraction(min(first, second))
    near = next(
        each
        for most in (10, 100, 10**4, 10**9)
        if abs((each := ratio.limit_denominator(most)) / ratio - 1) <= play
    )
    if abs(near / ratio - 1) > 1e-9:
        log.warning("The ratio %.8g of %s was taken as %d : %d.", ratio, mesh, *near.as_integer_ratio())
    more, fewer = (count * math.ceil(_FEWEST_TEETH / near.denominator) for count in near.as_integer_ratio())
    return (more, fewer) if first > second else (fewer, more)


def unused(name: str, taken: Iterable[str]) -> str:
    taken = set(taken)
    return next(
        each for n in range(len(taken) + 1) if (each := f"{name} {n + 1}" if n else name) not in taken
    )


def welded(joints: dict[str, Joint], groups: Iterable[Sequence[str]]) -> dict[str, Joint]:
    """The joints once each group of links is one link. It takes the name of the ground, or of its first."""
    into: dict[str, str] = {}

    def whole(link: str) -> str:
        while link in into:
            link = into[link]
        return link

    for group in groups:
        parts = sorted(dict.fromkeys(map(whole, group)), key=lambda link: link != GROUND)
        into |= dict.fromkeys(parts[1:], parts[0]) if parts else {}
    joined = {}
    for point, joint in joints.items():
        links = list(dict.fromkeys(map(whole, joint.links)))
        # A slot in the very link that runs in it is no longer a slider.
        stuck = whole(joint.links[0]) in map(whole, joint.links[1:]) if joint.links else False
        joined[point] = joint._replace(kind="R" if stuck else joint.kind, links=links)
    return joined


def assemble(joints: dict[str, Joint], cylinders: dict[str, Slider] | None = None, **more: Any) -> Mechanism:
    """The mechanism without inputs. Each joint is a point of that name, and a cylinder has none.

    `more` are other fields of the mechanism.
    """
    if loose := [point for point, joint in joints.items() if not joint.links]:
        log.warning("Leaving out %s, which no link carries.", listed(loose))
    points: dict[str, Point] = {}
    links: dict[str, list[str]] = {GROUND: []}
    sliders = dict(cylinders or {})
    for point, (kind, at, carriers, angle) in joints.items():
        if not carriers:
            continue
        points[point] = at
        if kind != "R":
            if len(carriers) < 2:
                raise InputError(f"joint {point}: a {kind} joint needs two links, the slot's first.")
            slot, *carriers = carriers
            links.setdefault(slot, [])
            if kind == "RP":
                carriers.insert(0, f"{point} block")
            sliders[slider_name(point)] = Slider((slot, carriers[0]), at, angle)
        for link in carriers:
            links.setdefault(link, []).append(point)
    if points and all(GROUND not in joint.links for joint in joints.values()):
        raise InputError(f"no joint is on the fixed link. Name that link {GROUND}.")
    return Mechanism(
        frame=GROUND, points=points, links={k: tuple(v) for k, v in links.items()}, sliders=sliders, **more
    )


def driven(
    mechanism: Mechanism, inputs: Sequence[Input], ranges: Sequence[tuple[float, float] | None] = ()
) -> Mechanism:
    """With its file's inputs. Without any, the ground's joints are driven in order, as far as needed."""
    if inputs:
        return replace(mechanism, inputs=tuple(inputs), ranges=tuple(ranges))
    from catalog.mechanisms.mobility import with_default_inputs

    order = [name for point in mechanism.points for name in (point, slider_name(point))]
    mechanism = with_default_inputs(mechanism, order)
    if len(mechanism.inputs) > 1:
        # A mistyped link name opens a loop, and would otherwise only show as one more input.
        joints = ", ".join(each.joint for each in mechanism.inputs)
        log.info("The mechanism needs inputs at %s.%s", joints, loose_ends(mechanism))
    return mechanism


def turning(mechanism: Mechanism, link: str, pivot: str, program: str) -> Input:
    """The input for a program that sets a link's angle in the plane, where ours are angles in joints."""
    pins = {point: mechanism.pins[point] for point in mechanism.links[link] if point in mechanism.pins}
    for point in (pivot, *pins):
        if GROUND in pins.get(point, ()):
            return Input(point, (GROUND, link))
    if pivot not in pins:
        raise InputError(f"the input turns link {link} about {pivot}, which is no pin of that link.")
    base = next(other for other in pins[pivot] if other != link)
    notice = "%s measures the input at %s from the ground. Here it is the angle of %s on %s."
    log.warning(notice, program, pivot, link, base)
    return Input(pivot, (base, link))
