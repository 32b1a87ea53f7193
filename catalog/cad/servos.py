"""Gains for the servo on each input: as stiff as a simulator's time step allows over the whole travel."""

import logging
import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from catalog.cad.inertia import ballasted, masses_of
from catalog.cad.parts import Parts
from catalog.cad.travel import Array, Travel
from catalog.cad.tree import spanning_tree
from catalog.kinematics.motion.motion import Motion, solve
from catalog.mechanisms.loading import METRES, Mass, TorsionSpring, linear_law
from catalog.mechanisms.mechanism import Input, Mechanism

# The hardest that MuJoCo makes a constraint. What it lacks of 1 is how much it gives, as a part of what
# the bodies that it joins would do if they were free.
IMPEDANCE = 0.9999
# An allowance for several such joints in a loop, and for forces in them above the input's own.
_GIVE = 10
_TIMESTEPS = (1e-4, 5e-5, 2e-5, 1e-5)
# The range of a servo's natural frequency, in radians a step. It is critically damped.
_SLOWEST, _FASTEST = 0.01, 0.04
# How far a servo should give under load, and how far it may with no notice: in radians, or parts of the size.
_SAG, _PLAIN_SAG = 1e-3, 1e-2
_POSES = 120


class Servo(NamedTuple):
    """`armature` is inertia added to the input, only where the masses leave it almost none at some pose."""

    stiffness: float
    damping: float
    armature: float


class Tuning(NamedTuple):
    timestep: float
    masses: dict[str, Mass]
    servos: list[Servo]


class _Nudge(NamedTuple):
    """A pose, and then a small move of each input, by `steps` in metres and radians."""

    motion: Motion
    steps: Array


def tuning(parts: Parts) -> Tuning:
    """These are chosen together, since a stiff servo shakes a loop apart at a link that is far too light."""
    mechanism, masses = parts.mechanism, masses_of(parts)
    if not mechanism.inputs:
        return Tuning(_damped_timestep(mechanism, masses), masses, [])
    nudges = list(_nudges(parts.travel))
    usual, least = _inertias(mechanism, nudges, masses)
    if spanning_tree(mechanism)[1] or mechanism.couplings:
        # Through soft loops, an input feels its usual inertia in full only if every link has this mass.
        firm = _GIVE * (1 - IMPEDANCE) * float((usual / _levers(mechanism) ** 2).max())
        masses = ballasted(mechanism, masses, 2 * _FASTEST * firm)
        usual, least = _inertias(mechanism, nudges, masses)
        least = min(least, min(own.mass for own in masses.values()) / firm)
    # A step is stable while damping times time step is less than twice the inertia. Keep to half that.
    turn = min(max(least / 2, _SLOWEST), _FASTEST)
    lacking = 0 if turn > _SLOWEST else 2 * turn - least
    timestep = _timestep(mechanism, [_efforts(nudge, masses) / (turn**2 * usual) for nudge in nudges])
    timestep = min(timestep, _damped_timestep(mechanism, masses))
    frequency = turn / timestep
    servos = [Servo(frequency**2 * own, 2 * frequency * own, lacking * own) for own in usual.tolist()]
    return Tuning(timestep, masses, servos)


def _timestep(mechanism: Mechanism, sags: list[Array]) -> float:
    """The longest that makes the servos stiff enough, from how far they give at each pose at a step of 1."""
    # Not the greatest, as efforts have no bound at a lock.
    sag = float((np.percentile(np.abs(sags), 80, axis=0) / _scales(mechanism)).max()) if sags else 0
    timestep = next((step for step in _TIMESTEPS if sag * step**2 <= _SAG), _TIMESTEPS[-1])
    if sag * timestep**2 > _PLAIN_SAG:
        logging.getLogger("catalog").warning(
            "The links are so light for their loads that the model's servos will give way visibly. "
            "Give every link its mass, or leave [masses] out."
        )
    return timestep


def _damped_timestep(mechanism: Mechanism, masses: Mapping[str, Mass]) -> float:
    """A damper's force is held for a step, in which it must not more than stop the links at its ends."""
    metres, fastest = METRES[mechanism.unit or "m"], 0.0

    def give(point: str) -> float:
        """The acceleration that a unit force gives a point, at most. A simulator's loops are soft."""
        links = [link for link, points in mechanism.links.items() if point in points]
        own = (masses[link] for link in links if mechanism.frame not in links)
        at = mechanism.points[point]
        return min((1 / m.mass + (metres * math.dist(at, m.at)) ** 2 / m.inertia for m in own), default=0)

    for points, rate in mechanism.dampers.values():
        fastest = max(fastest, rate * sum(map(give, points)))
    return next((step for step in _TIMESTEPS if fastest * step <= 1), _TIMESTEPS[-1])


def _scales(mechanism: Mechanism) -> Array:
    """A large move of each input: the mechanism's size in metres, or a radian."""
    size = mechanism.size * METRES[mechanism.unit or "m"]
    return np.array([size if each.joint in mechanism.sliders else 1.0 for each in mechanism.inputs])


def _nudges(travel: Travel) -> Iterator[_Nudge]:
    mechanism = travel.mechanism
    slides = np.array([each.joint in mechanism.sliders for each in mechanism.inputs])
    steps = 1e-5 * _scales(mechanism)
    moves = np.where(slides, steps / METRES[mechanism.unit or "m"], np.degrees(steps))
    rows = np.vstack([0 * steps, np.diag(moves)])
    # Evenly by input, since the travel's own poses crowd at its limits.
    way = np.cumsum([0, *travel.steps])
    chosen = np.unique(np.searchsorted(way, np.linspace(0, way[-1], _POSES)))
    for pose in travel.inputs[chosen] if travel.runs else ():
        if (motion := solve(mechanism, pose + rows)).limit is None:
            yield _Nudge(motion, steps)


def _inertias(mechanism: Mechanism, nudges: list[_Nudge], masses: Mapping[str, Mass]) -> tuple[Array, float]:
    """The inertia that each input usually feels, and the least part of it that any motion has."""
    if not nudges:
        return np.array([_own_inertia(mechanism, each, masses) for each in mechanism.inputs]), 0.05
    matrices = np.array([_mass_matrix(nudge, masses) for nudge in nudges])
    usual = np.median(np.diagonal(matrices, axis1=1, axis2=2), axis=0)
    return usual, float(np.linalg.eigvalsh(matrices / np.sqrt(np.outer(usual, usual))).min())


def _mass_matrix(nudge: _Nudge, masses: Mapping[str, Mass]) -> Array:
    motion, metres = nudge.motion, METRES[nudge.motion.mechanism.unit or "m"]
    weighted = np.column_stack(
        [math.sqrt(own.mass) * metres * motion.path_of(link, own.at) for link, own in masses.items()]
        + [math.sqrt(own.inertia) * np.radians(motion.angles[link]) for link, own in masses.items()]
    )
    rates = (weighted[1:] - weighted[0]) / nudge.steps[:, None]
    return np.asarray(rates @ rates.T)


def _efforts(nudge: _Nudge, masses: Mapping[str, Mass]) -> Array:
    """What the weights, loads and springs put on each input, by virtual work."""
    motion, mechanism = nudge.motion, nudge.motion.mechanism
    metres, work = METRES[mechanism.unit or "m"], np.zeros(len(motion))
    for link, own in masses.items() if mechanism.gravity else ():
        work += own.mass * metres * motion.path_of(link, own.at) @ np.array(mechanism.gravity)
    for link, point, force, torque in mechanism.loads.values():
        work += torque * np.radians(motion.angles[link])
        if point is not None:
            work += metres * motion.points[point] @ np.array(force)
    for spring in mechanism.springs.values():
        if isinstance(spring, TorsionSpring):
            first, second = (motion.angles[link] for link in spring.links or ())
            work -= math.radians(spring.stiffness) * (second - first - spring.angle) ** 2 / 2
        else:
            stiffness, length, push = linear_law(spring, mechanism)
            first, second = (motion.points[point] for point in spring.points)
            stretch = metres * (np.linalg.norm(first - second, axis=1) - length)
            work += push * stretch - stiffness * stretch**2 / 2
    return np.asarray((work[1:] - work[0]) / nudge.steps)


def _levers(mechanism: Mechanism) -> Array:
    """Each input's effort over the force that it puts on a loop: 1 for a slider, else its shortest arm."""

    def lever(driven: Input) -> float:
        if driven.joint in mechanism.sliders:
            return 1
        ends = (mechanism.points[point] for link in driven.links for point in mechanism.links[link])
        arms = (math.dist(mechanism.points[driven.joint], end) for end in ends)
        return min(filter(None, arms), default=mechanism.size) * METRES[mechanism.unit or "m"]

    return np.array([lever(each) for each in mechanism.inputs])


def _own_inertia(mechanism: Mechanism, driven: Input, masses: Mapping[str, Mass]) -> float:
    """That of the input's lighter link, where the mechanism has no one motion to measure it by."""
    own = [masses[link] for link in driven.links if link in masses]
    if driven.joint in mechanism.sliders:
        return min(each.mass for each in own)
    metres, pin = METRES[mechanism.unit or "m"], mechanism.points[driven.joint]
    return min(inertia + mass * (math.dist(at, pin) * metres) ** 2 for mass, at, inertia in own)
