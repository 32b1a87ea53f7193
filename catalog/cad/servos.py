"""Gains for the servo on each input: as stiff as a simulator's time step allows over the whole travel."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from catalog.cad.travel import Array, Travel
from catalog.kinematics.motion.motion import solve
from catalog.mechanisms.loading import METRES, Mass
from catalog.mechanisms.mechanism import Input, Mechanism

TIMESTEP = 1e-4
# The range of a servo's natural frequency, in rad/s. It is critically damped.
_SLOWEST, _FASTEST = 100, 400
_POSES = 120


class Servo(NamedTuple):
    """`armature` is inertia added to the input, only where the masses leave it almost none at some pose."""

    stiffness: float
    damping: float
    armature: float


def servos(travel: Travel, masses: Mapping[str, Mass]) -> list[Servo]:
    mechanism = travel.mechanism
    if matrices := list(_mass_matrices(travel, masses)):
        usual = np.median([np.diag(matrix) for matrix in matrices], axis=0)
        least = float(np.linalg.eigvalsh(np.array(matrices) / np.sqrt(np.outer(usual, usual))).min())
    else:
        usual, least = np.array([_own_inertia(mechanism, each, masses) for each in mechanism.inputs]), 0.05
    # A step is stable while damping times time step is less than twice the inertia. Keep to half that.
    frequency = min(max(least / (2 * TIMESTEP), _SLOWEST), _FASTEST)
    lacking = 0 if frequency > _SLOWEST else 2 * frequency * TIMESTEP - least
    return [Servo(frequency**2 * own, 2 * frequency * own, lacking * own) for own in usual.tolist()]


def _mass_matrices(travel: Travel, masses: Mapping[str, Mass]) -> Iterator[Array]:
    """The inertia that the inputs feel at some of the poses, in metres and radians."""
    mechanism = travel.mechanism
    metres = METRES[mechanism.unit or "m"]
    slides = np.array([each.joint in mechanism.sliders for each in mechanism.inputs])
    nudges = 1e-5 * np.where(slides, mechanism.size * metres, 1)
    rows = np.vstack([0 * nudges, np.diag(np.where(slides, nudges / metres, np.degrees(nudges)))])
    # Evenly by input, since the travel's own poses crowd at its limits.
    way = np.cumsum([0, *travel.steps])
    chosen = np.unique(np.searchsorted(way, np.linspace(0, way[-1], _POSES)))
    for pose in travel.inputs[chosen] if travel.runs else ():
        motion = solve(mechanism, pose + rows)
        if motion.limit is None:
            weighted = np.column_stack(
                [math.sqrt(own.mass) * metres * motion.path_of(link, own.at) for link, own in masses.items()]
                + [math.sqrt(own.inertia) * np.radians(motion.angles[link]) for link, own in masses.items()]
            )
            rates = (weighted[1:] - weighted[0]) / nudges[:, None]
            yield rates @ rates.T


def _own_inertia(mechanism: Mechanism, driven: Input, masses: Mapping[str, Mass]) -> float:
    """That of the input's lighter link, where the mechanism has no one motion to measure it by."""
    own = [masses[link] for link in driven.links if link in masses]
    if driven.joint in mechanism.sliders:
        return min(each.mass for each in own)
    metres, pin = METRES[mechanism.unit or "m"], mechanism.points[driven.joint]
    return min(inertia + mass * (math.dist(at, pin) * metres) ** 2 for mass, at, inertia in own)
