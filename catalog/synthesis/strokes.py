"""Strokes for a sketch's cylinders: as long as can be bought, and such that no mix of them locks it."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from catalog.errors import CatalogError
from catalog.kinematics.motion.cycles import cycle
from catalog.kinematics.motion.cylinders import cylinders
from catalog.kinematics.motion.transmission import least_transmission
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import Mechanism

STROKE_RATIO = 1.8
"""The greatest length of a one-stage cylinder, pin to pin, over its least."""

# How far a cylinder retracts and extends at most, as parts of its length in the sketch.
_SHARES = (-0.26, 0.3)
_TRANSMISSION = 20.0
_MOST_CORNERS = 4
_HALVINGS = 3


def with_strokes(mechanism: Mechanism, least_stroke: float, least_turn: float) -> Mechanism | None:
    """The sketch with a range in whole numbers for each sliding input, of at least `least_stroke` each way.

    It is None if a cylinder is too short for even that. The other inputs get no range, but are allowed
    `least_turn` degrees each way.
    """
    slides = np.array([each.joint in mechanism.sliders for each in mechanism.inputs])
    if not slides.any():
        return mechanism
    least = np.outer(np.where(slides, math.ceil(least_stroke), least_turn), [-1.0, 1.0])
    most, found = least.copy(), cylinders(mechanism)
    for number in np.flatnonzero(slides):
        if cylinder := found.get(mechanism.inputs[number].joint):
            if least[number, 1] > min(np.abs(_SHARES)) * cylinder.length:
                return None
            most[number] = sorted(cylinder.sense * share * cylinder.length for share in _SHARES)
        else:
            most[number] = np.array(_SHARES) * max(mechanism.size / 2, 4 * least[number, 1])
    box = _grown(mechanism, least, most)
    ranges = (
        tuple(np.trunc(ends).tolist()) if slide else None for ends, slide in zip(box, slides, strict=True)
    )
    return replace(mechanism, ranges=tuple(ranges))


def _grown(mechanism: Mechanism, least: Array, most: Array) -> Array:
    """A box between two others. All its ends grow together as far as they can, and then each alone."""
    floor = min(_TRANSMISSION, 0.7 * _worst_angle(mechanism, least))
    if floor == 0 or _worst_angle(mechanism, most) >= floor:
        return most if floor else least
    box, growth = least, most - least
    steps = [growth / 2**halving for halving in range(1, _HALVINGS + 1)]
    ends = np.eye(growth.size).reshape(-1, *growth.shape)
    for step in steps + [growth * end / 4 for end in ends if (growth * end).any()] * 2:
        trial = np.clip(box + step, most[:, :1], most[:, 1:])
        if (trial != box).any() and _worst_angle(mechanism, trial) >= floor:
            box = trial
    return box


def _worst_angle(mechanism: Mechanism, box: Array) -> float:
    """The least transmission angle on a tour of a box's corners, edges and faces; 0 if it locks."""
    if len(box) <= _MOST_CORNERS:
        parts = np.array(list(product((0, 0.5, 1), repeat=len(box))))
    else:
        corners = np.random.default_rng(0).integers(2, size=(12 * len(box), len(box)))
        parts = np.vstack([np.zeros(len(box)), np.ones(len(box)), corners])
    try:
        motion = cycle(mechanism, box[:, 0] + parts * (box[:, 1] - box[:, 0]), steps=2 * len(parts) + 9)
    except CatalogError:
        return 0.0
    return 0.0 if motion.limit is not None else float(least_transmission(motion).min())
