"""What an actuator is chosen by: its RMS effort and its work, a cylinder's bore, or the force of a hand."""

import math
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from catalog.errors import InputError
from catalog.kinematics.motion.cylinders import cylinders
from catalog.kinematics.motion.points import require_moving
from catalog.kinematics.motion.readings import readings
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.loading import METRES

if TYPE_CHECKING:
    from catalog.dynamics.forces import Forces

ROD = 0.5
# At a dead centre, an effort so many times the peak is taken to have no bound.
_UNBOUNDED = 10
# A point that moves by less than this part of the size, for a radian or a size of input, is at rest.
_AT_REST = 1e-7


class Bore(NamedTuple):
    """The least bores with which a cylinder does its work, at the pressure that was given.

    Attributes
    ----------
    push, pull : float
        Its greatest push and its greatest pull, in N. Each is 0 if it never acts that way.
    to_push, to_pull : float
        The least bore for each, in the mechanism's lengths. A pull has only the area round the rod.

    Examples
    --------
    >>> from catalog import example, forces, solve
    >>> bores = forces(solve(example("backhoe"), steps=5), static=True, pressure=16e6).bores
    >>> sorted(bores)
    ['boom-cylinder', 'bucket-cylinder', 'stick-cylinder']
    """

    push: float
    pull: float
    to_push: float
    to_pull: float


def greatest(found: "Forces", values: Array) -> Array:
    """The value of greatest size in each column, or NaN if no pose has one to rely on."""
    sound = values[found._sound]
    if not len(sound):
        return np.full(values.shape[1], np.nan)
    return np.take_along_axis(sound, abs(sound).argmax(axis=0)[np.newaxis], axis=0).ravel()


def rms_efforts(found: "Forces") -> Array:
    durations = found._running.durations[found._sound]
    if found.jammed or not durations.any():
        return np.full(found.efforts.shape[1], np.nan)
    return np.asarray(np.sqrt(durations @ found.efforts[found._sound] ** 2 / durations.sum()))


def work(found: "Forces") -> Array:
    """By the trapezium rule over each input's own travel."""
    efforts = found.efforts
    done = ((efforts[1:] + efforts[:-1]) / 2 * found._running.legs).sum(axis=0) * found._arms
    bound = _UNBOUNDED * abs(greatest(found, efforts))
    return np.where((abs(efforts) <= bound).all(axis=0) & bool(len(found)), done + 0.0, np.nan)


def supplies(found: "Forces") -> Array:
    """The power that goes into the mechanism along the `ways`: from the actuators, and from the loads."""
    powers = found.efforts * found._running.ways * (found._running.units * found._arms)
    supplied: Array = powers.clip(0).sum(axis=1) + (found._losses - powers.sum(axis=1)).clip(0)
    return supplied


def efficiency(found: "Forces") -> float | None:
    running, sound = found._running, found._sound
    durations = running.durations * (running.moving | (found.motion.times is None))
    supplied = float(durations[sound] @ supplies(found)[sound])
    if found.jammed or not supplied > 0 or not found.motion.mechanism.friction:
        return None
    return max(1 - float(durations[sound] @ found._losses[sound]) / supplied, 0.0)


def hand_forces(found: "Forces", point: str) -> Array:
    """NaN where the point is at rest, since no force there would do."""
    motion, mechanism = found.motion, found.motion.mechanism
    if len(mechanism.inputs) != 1:
        raise InputError(f"is for one input, and the mechanism has {len(mechanism.inputs)}.", option="hand")
    try:
        require_moving(mechanism, point)
    except InputError as error:
        raise InputError(error.cause, option="hand") from None
    ratios = readings(motion, [point]).motion_ratios[point] / mechanism.size / found._running.units
    ratios = np.where(ratios > _AT_REST, ratios, np.nan)
    return np.asarray(found.efforts[:, 0] * found._arms / found._loading.metres / ratios)


def bores(found: "Forces", pressure: Any, rod: Any) -> dict[str, Bore]:
    """Of every sliding input. One that is not between two pins is taken to push the way that it counts."""
    mechanism = found.motion.mechanism
    if isinstance(pressure, bool) or not isinstance(pressure, Real) or not 0 < float(pressure) < math.inf:
        raise InputError(f"must be a finite number above 0, not {pressure!r}.", option="pressure")
    if isinstance(rod, bool) or not isinstance(rod, Real) or not 0 <= float(rod) < 1:
        raise InputError(
            f"is the rod's diameter over the bore, from 0 to below 1, not {rod!r}.", option="rod"
        )
    if not any(each.joint in mechanism.sliders for each in mechanism.inputs):
        raise InputError("is for cylinders, and no input of the mechanism slides.", option="pressure")
    rams, metres, sized = cylinders(mechanism), METRES[mechanism.unit or "m"], {}
    for (joint, _), efforts in zip(mechanism.inputs, found.efforts[found._sound].T, strict=True):
        if joint in mechanism.sliders and len(efforts) and not found.jammed:
            pushes = efforts * (rams[joint].sense if joint in rams else 1)
            push, pull = float(pushes.max(initial=0)) + 0.0, float((-pushes).max(initial=0)) + 0.0
            areas = push / float(pressure), pull / float(pressure) / (1 - float(rod) ** 2)
            if math.isinf(4 * max(areas)):
                raise InputError(f"{pressure!r} is too low for any bore to do.", option="pressure")
            sized[joint] = Bore(push, pull, *(math.sqrt(4 * area / math.pi) / metres for area in areas))
    return sized
