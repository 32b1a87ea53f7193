"""Cylinders: the sliders that work between two pins, and the barrel and rod that fit a stroke."""

import math
from itertools import repeat
from typing import NamedTuple

from catalog.mechanisms.equations import direction_of
from catalog.mechanisms.mechanism import Mechanism

# The sine of the angle by which a hand-typed slider may miss the line between its pins.
_IN_LINE = 0.02
# The most of its closed length that one stage can extend by. The rest is piston, seals and eyes.
_STAGE_STROKE = 0.86
_MOST_STAGES = 6


class Cylinder(NamedTuple):
    """`base` is the pin of the slider's first link, the barrel, and `eye` that of the rod."""

    base: str
    eye: str
    length: float
    """From pin to pin in the sketch."""
    sense: int
    """1 if a positive input extends it, and otherwise -1."""
    stroke: tuple[float, float] | None
    """The least and the greatest length, if it is an input with a range."""


class Fit(NamedTuple):
    """The sizes of a cylinder's parts. With more than one stage it is telescopic."""

    barrel: float
    """From the base pin to the barrel's mouth."""
    rod: float
    """From the piston to the eye."""
    foot: float
    """From the base pin to the barrel's closed end."""
    stages: int


def cylinders(mechanism: Mechanism) -> dict[str, Cylinder]:
    """The sliders whose two links have one pin each and no other joint, and slide along the pins' line."""
    sliding = [link for each in mechanism.sliders.values() for link in each.links]
    inputs = {
        each.joint: (each, ends)
        for each, ends in zip(mechanism.inputs, mechanism.ranges or repeat(None), strict=False)
    }
    found = {}
    for name, slider in mechanism.sliders.items():
        pins = [
            [point for point in mechanism.links[link] if point in mechanism.pins] for link in slider.links
        ]
        if mechanism.frame in slider.links or any(sliding.count(link) > 1 for link in slider.links):
            continue
        if any(len(own) != 1 for own in pins):
            continue
        (base,), (eye,) = pins
        span = (complex(*mechanism.points[eye]) - complex(*mechanism.points[base])) / direction_of(
            slider.angle
        )
        if not abs(span.imag) < _IN_LINE * abs(span):
            continue
        sense, stroke = 1 if span.real > 0 else -1, None
        if name in inputs:
            given, ends = inputs[name]
            sense *= 1 if given.links == slider.links else -1
            if ends:
                least, most = sorted(abs(span) + sense * end for end in ends)
                stroke = least, most
        found[name] = Cylinder(base, eye, abs(span), sense, stroke)
    return found


def fit(closed: float, extended: float) -> Fit:
    """Parts with which the piston stays in the barrel, and the barrel short of the eye, between two lengths.

    >>> [round(size, 2) for size in fit(100, 160)]
    [86.0, 82.0, 10.0, 1]
    """
    stages = min(max(math.ceil((extended - closed) / (_STAGE_STROKE * closed)), 1), _MOST_STAGES)
    stroke = min((extended - closed) / stages, _STAGE_STROKE * closed)
    spare = closed - stroke
    barrel, foot = stroke + 0.65 * spare, 0.25 * min(spare, 0.4 * closed)
    piston = (foot + barrel - stroke) / 2
    return Fit(barrel, closed - piston, foot, stages)
