"""Seeded random walks among a mechanism's poses, which tend to its walls and folds."""

import math

from catalog._native import Complexes, Floats, Ints, floats, kernel, tail
from catalog.kinematics.motion.covering.charts import (
    LONGEST,
    Chart,
    centre_on,
    copy_pose,
    slope_towards,
    step_to,
    take_step,
)
from catalog.kinematics.motion.covering.loops import PLACE, wall_count
from catalog.mechanisms.linear import copy, inner

_MODULUS = 2**31 - 1
STRETCH = 24
"""The steps in one stretch of a walk."""
_CLIMBS, _THERE, _GOES_ON = 400, 1e-5, 0.4
# How hard a walk leans on a lock, and the chance that one which goes straight on does so.
_LEAN, _LEANS = 0.5, 0.6


@kernel
def chance(seed: Ints) -> float:
    """From 0 to 1, by Lehmer's generator."""
    seed[0] = seed[0] * 48271 % _MODULUS
    return float(seed[0] / _MODULUS)


@kernel
def stir(step: Floats, count: int, noise: float, length: float, seed: Ints) -> None:
    """Give a step a length, and turn it at random by about `noise` radians."""
    before = math.sqrt(inner(step, step, count)) + 1e-300
    for axis in range(count):
        step[axis] = step[axis] / before + noise * (2 * chance(seed) - 1)
    after = math.sqrt(inner(step, step, count)) + 1e-300
    for axis in range(count):
        step[axis] *= length / after


@kernel
def _stride(chart: Chart, way: Floats, seed: Ints, pose: Floats) -> None:
    """About this way, or else a shorter step that strays more, or else none."""
    inputs, length, noise = chart.loops.inputs, LONGEST * (1 - 0.7 * chance(seed)), 0.3
    step, held = floats(inputs), floats(inputs * (inputs + 1))
    for _ in range(3):
        copy(way, step, inputs)
        stir(step, inputs, noise, length, seed)
        if take_step(chart, step, held, 0, pose):
            return
        length, noise = 0.4 * length, 1.5 * noise
    copy_pose(chart.loops, chart.pose, pose)


@kernel
def _lean_on_lock(chart: Chart, step: Floats) -> None:
    """Turn a step towards the nearest lock. A walk that keeps to a wall goes through the passes in it."""
    inputs, nearest, least = chart.loops.inputs, 0, math.inf
    for wall in range(2 * inputs, wall_count(chart.loops)):
        slope = tail(chart.slopes, (PLACE + wall) * inputs)
        distance = chart.room[wall] / math.sqrt(inner(slope, slope, inputs) + 1e-300)
        if distance < least:
            nearest, least = wall, distance
    slope = tail(chart.slopes, (PLACE + nearest) * inputs)
    lean = _LEAN * math.sqrt(inner(step, step, inputs) / (inner(slope, slope, inputs) + 1e-300))
    for axis in range(inputs):
        step[axis] -= lean * slope[axis]


@kernel
def _stretch(chart: Chart, start: Floats, goal: complex, seed: Ints, poses: Floats) -> None:
    """Steps that make for a goal, unless that is NaN, and then press the point one way or go straight on."""
    loops, inputs, width = chart.loops, chart.loops.inputs, PLACE + chart.loops.joints
    step, heading = floats(inputs), floats(width)
    presses, angle, swing = chance(seed) < 0.5, math.tau * chance(seed), 0.3 * (chance(seed) - 0.5)
    homing, leans = not math.isnan(goal.real), chance(seed) < _LEANS
    centre_on(chart, start)
    for number in range(STRETCH):
        pose, miss = tail(poses, number * width), goal - complex(chart.pose[0], chart.pose[1])
        if homing:
            slope_towards(chart, miss, step)
        elif presses:
            angle += swing
            slope_towards(chart, complex(math.cos(angle), math.sin(angle)), step)
        else:
            for axis in range(inputs):
                step[axis] = heading[PLACE + chart.order[loops.rows + axis]]
            if leans:
                _lean_on_lock(chart, step)
        if not (homing and abs(miss) < 0.5 * LONGEST and step_to(chart, goal, pose)):
            _stride(chart, step, seed, pose)
        for place in range(width):
            heading[place] = pose[place] - chart.pose[place]
        centre_on(chart, pose)
        homing = homing and abs(goal - complex(pose[0], pose[1])) > _THERE


@kernel
def wander(
    chart: Chart,
    seed: Ints,
    starts: Floats,
    goals: Complexes,
    count: int,
    poses: Floats,
) -> None:
    """A stretch from each start. One that has no goal may go on from the stretch before instead."""
    width = PLACE + chart.loops.joints
    for number in range(count):
        start = tail(starts, number * width)
        if number and math.isnan(goals[number].real) and chance(seed) < _GOES_ON:
            start = tail(poses, (number * STRETCH - 1) * width)
        _stretch(chart, start, goals[number], seed, tail(poses, number * STRETCH * width))


@kernel
def climb(chart: Chart, seed: Ints, pose: Floats, x: float, y: float) -> None:
    """Move a pose until its point gets no farther in a direction."""
    loops, inputs = chart.loops, chart.loops.inputs
    step, held, trial = floats(inputs), floats(inputs * (inputs + 1)), floats(PLACE + loops.joints)
    centre_on(chart, pose)
    for _ in range(_CLIMBS):
        slope_towards(chart, complex(x, y), step)
        stir(step, inputs, 0.3 * chance(seed), LONGEST * 1e-4 ** chance(seed), seed)
        if take_step(chart, step, held, 0, trial) and x * (trial[0] - pose[0]) + y * (trial[1] - pose[1]) > 0:
            copy_pose(loops, trial, pose)
            centre_on(chart, pose)
