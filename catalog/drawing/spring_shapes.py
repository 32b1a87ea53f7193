"""Springs, gas struts, torsion springs and dampers as shapes. Each has as many points at every pose."""

import cmath
import math
from collections.abc import Callable, Container, Iterator
from typing import NamedTuple

import numpy as np

from catalog.drawing.plane import centre, unit
from catalog.drawing.scene import PAPER, SPRING, Shape, line
from catalog.mechanisms.loading import Damper, Spring, Strut, TorsionSpring
from catalog.mechanisms.mechanism import Mechanism

_BORE = 3.6
_COIL = 5.5
_SPIRAL_TURNS = 2


class Pose(NamedTuple):
    """On paper: a point's place now and in the sketch, a link's turn in radians, a distance's range."""

    place: Callable[[str], complex]
    sketched: Callable[[str], complex]
    turn: Callable[[str], float]
    extremes: Callable[[str, str], tuple[float, float]]


def spring_shapes(mechanism: Mechanism, pose: Pose, rams: Container[frozenset[str]]) -> Iterator[Shape]:
    """A spring and a damper between the same points make a coil-over, and a strut hides its damper.

    `rams` are the ends of the cylinders that are drawn, each of which stands for its own damper or strut.
    """
    damped = {frozenset(damper.points) for damper in mechanism.dampers.values()}
    struts = {frozenset(own.points) for own in mechanism.springs.values() if isinstance(own, Strut)}
    each: Spring | Strut | TorsionSpring | Damper
    for each in (*mechanism.dampers.values(), *mechanism.springs.values()):
        if isinstance(each, TorsionSpring):
            yield _spiral(mechanism, each, pose)
            continue
        start, end = map(pose.place, each.points)
        shortest, longest = pose.extremes(*each.points)
        if isinstance(each, Spring):
            yield _coil(start, end, shortest, longest, _COIL + 2 * (frozenset(each.points) in damped))
        elif (ends := frozenset(each.points)) not in rams and (isinstance(each, Strut) or ends not in struts):
            yield from _telescope(start, end, shortest, is_strut=isinstance(each, Strut))


def _coil(start: complex, end: complex, shortest: float, longest: float, half_width: float) -> Shape:
    along, lead = unit(end - start), min(0.15 * shortest, 14)
    bends = 2 * round(min(max((shortest + longest) / 36, 4), 10))
    first, last = start + lead * along, end - lead * along
    zigzag = (
        first + (last - first) * (n + 0.5) / bends + 1j * along * half_width * (-1) ** n for n in range(bends)
    )
    return line((start, first, *zigzag, last, end), SPRING, 1.1)


def _telescope(start: complex, end: complex, shortest: float, *, is_strut: bool) -> Iterator[Shape]:
    """A gas strut is a closed, dark tube with a rod. A damper is an open one, with its piston in sight."""
    along, span = unit(end - start), abs(end - start)
    side, foot = 1j * along * _BORE, start + min(0.12 * shortest, 10) * along
    mouth = start + (0.7 if is_strut else 0.8) * shortest * along
    # The rod keeps its length for as long as the piston stays in the tube.
    piston = start + min(span - 0.6 * shortest, 0.76 * shortest) * along
    tube = (mouth - side, foot - side, foot + side, mouth + side)
    yield line((start, foot), SPRING, 1.4)
    if is_strut:
        yield line((mouth, end), SPRING, 1.4)
        yield Shape("polygon", tube, SPRING, 1.1, SPRING)
    else:
        yield Shape("polygon", tube, None, 0, PAPER)
        yield line(tube, SPRING, 1.1)
        yield line((end, piston, piston - 0.7 * side, piston + 0.7 * side), SPRING, 1.4)


def _spiral(mechanism: Mechanism, spring: TorsionSpring, pose: Pose) -> Shape:
    """It starts on one link near the pin, and ends on the other, so it winds up as they turn."""
    assert spring.links is not None

    def heading(link: str) -> float:
        towards = centre([pose.sketched(point) for point in mechanism.links[link]]) - pose.sketched(
            spring.joint
        )
        return cmath.phase(-1j if link == mechanism.frame or not towards else towards)

    first, last = map(heading, spring.links)
    last = first + (last - first) % math.tau + math.tau * _SPIRAL_TURNS
    first, last = first + pose.turn(spring.links[0]), last + pose.turn(spring.links[1])
    parts = np.linspace(0, 1, 60)
    spiral = pose.place(spring.joint) + (6 + 13 * parts) * np.exp(1j * (first + parts * (last - first)))
    return line(spiral.tolist(), SPRING, 1.1)
