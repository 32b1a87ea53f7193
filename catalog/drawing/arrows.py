"""Forces and torques as arrows, each with its amount in words."""

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from catalog.drawing import symbols
from catalog.drawing.mechanism_scenes import Figure
from catalog.drawing.plane import centre, unit
from catalog.drawing.scene import ACTUATOR, MUTED, PAPER, TRACES, Shape, line
from catalog.dynamics.forces import Forces
from catalog.dynamics.free_bodies import Action

COLOURS = {
    "effort": ACTUATOR,
    "reaction": TRACES[0],
    "load": TRACES[1],
    "spring": TRACES[2],
    "weight": TRACES[3],
    "inertia": TRACES[4],
    "damper": TRACES[5],
    "friction": MUTED,
}
_LONGEST, _SHORTEST, _HEAD = 70, 11, 7
_ROUNDING = 1e-9


class Mark(NamedTuple):
    """An arrow, with its words and the end that they go beside."""

    action: Action
    shapes: list[Shape]
    words: str
    end: complex
    outwards: complex


def greatest_of(forces: Forces, acting: Sequence[Action]) -> tuple[float, float]:
    """The force that gets the longest arrow, and the torque beside which others may be only rounding."""
    force = max((abs(each.force) for each in acting), default=0)
    return force, max([force * forces._loading.metres, *(abs(each.torque) for each in acting)])


def marks_of(
    figure: Figure, forces: Forces, acting: Sequence[Action], greatest: tuple[float, float], *, free: bool
) -> Iterator[Mark]:
    """An arrow starts at its point. On a `free` body, one that would lie over the link ends there instead."""
    metric, arm = forces.motion.mechanism.unit is not None, forces._loading.metres
    middle = centre([each.at for each in acting]) if acting else 0
    rings: list[complex] = []
    for action in acting:
        at, colour = complex(figure.on_paper(action.at)), COLOURS[action.kind]
        if (size := abs(action.force)) * arm > _ROUNDING * greatest[1]:
            inwards = ((middle - action.at) / action.force).real > 0.7 * abs(middle - action.at) / size
            pushes = free and inwards and action.kind in ("reaction", "load", "spring", "damper")
            outwards = -unit(action.force) if pushes else unit(action.force)
            near = at + (symbols.PIN + 1) * outwards
            far = near + outwards * max(_LONGEST * size / greatest[0], _SHORTEST)
            shapes = _arrow((far, near) if pushes else (near, far), colour)
            yield Mark(action, shapes, _amount(size, "N" * metric), far, outwards)
        if abs(action.torque) > _ROUNDING * greatest[1]:
            radius = 19 + 7 * sum(abs(at - other) < 1 for other in rings)
            rings.append(at)
            angles = math.pi / 2 + math.copysign(1, action.torque) * np.linspace(-1.9, 1.9, 25)
            arc = [at + cmath.rect(radius, angle) for angle in angles.tolist()]
            yield Mark(action, _arrow(arc, colour), _amount(abs(action.torque), "N·m" * metric), arc[12], 1j)


def _arrow(path: Sequence[complex], colour: str) -> list[Shape]:
    """A line with a head, on a pale edge that sets it off from a link that it lies along."""
    tip, shaft = path[-1], [point for point in path if abs(point - path[-1]) > _HEAD]
    along = unit(tip - shaft[-1])
    neck = tip - _HEAD * along
    head = (tip, neck + 3j * along, neck - 3j * along)
    return [
        line((*shaft, neck), PAPER, 3.4),
        Shape("polygon", head, PAPER, 1.4, PAPER),
        line((*shaft, neck), colour, 1.7),
        Shape("polygon", head, None, 0, colour),
    ]


def _amount(value: float, symbol: str) -> str:
    value = float(f"{value:.3g}")
    if not symbol:
        return f"{value:g}"
    prefix, size = ("M", 1e6) if value >= 1e6 else ("k", 1e3) if value >= 1e3 else ("", 1)
    return f"{value / size:g} {prefix}{symbol}"
