"""Following a design along its way, straight in the inputs from row to row, on the sketch's branch.

A design is a vector: the sketch's points, the inputs at each row, and then the ratings. Each input has three,
the middle of its travel and the logarithms of half that travel and of its peak effort. The last is the
logarithm of the least sine of a transmission angle.
"""

import math
from typing import NamedTuple

from catalog._native import Complexes, Floats, complexes, floats, kernel, tail
from catalog.synthesis.duty.posing import measure_places, move, settle, sketch_arms
from catalog.synthesis.duty.tables import Linkage, Pose, pose_at

MIDDLE, HALF_TRAVEL, PEAK = range(3)
_APPROACH_STEP = 0.03
_MOST_APPROACH_STEPS = 200.0
_RETRY_STEPS = 5


class Schedule(NamedTuple):
    rows: int
    steps: int
    """From one row to the next."""
    home: int
    """The row that is reached first from the sketch."""
    loads: Complexes
    """At each sample."""
    headings: Complexes
    """The end-effector's, as asked at each row."""
    precision: float


class Trace(NamedTuple):
    """A design with its poses. One more pose than there are samples holds the sketch."""

    design: Floats
    vectors: Complexes
    scalars: Floats


@kernel
def input_slot(linkage: Linkage, row: int, each: int) -> int:
    return 2 * linkage.points + row * linkage.inputs + each


@kernel
def rating_slot(linkage: Linkage, schedule: Schedule, each: int) -> int:
    return input_slot(linkage, schedule.rows, 3 * each)


@kernel
def _inputs_at(linkage: Linkage, schedule: Schedule, design: Floats, sample: int, inputs: Floats) -> None:
    row, share = sample // schedule.steps, sample % schedule.steps / schedule.steps
    for each in range(linkage.inputs):
        inputs[each] = (1 - share) * design[input_slot(linkage, row, each)]
        inputs[each] += share * design[input_slot(linkage, row + 1, each)]


@kernel
def _advance(
    linkage: Linkage,
    schedule: Schedule,
    rests: Complexes,
    before: Pose,
    pose: Pose,
    ends: Floats,
    load: complex,
    steps: int,
) -> bool:
    """Go from one pose to the next. `ends` has the inputs at both."""
    size, inputs = linkage.unknowns, linkage.inputs
    for unknown in range(size):
        pose.freedoms[unknown] = before.freedoms[unknown]
    for step in range(steps):
        drifts = pose.drifts if step else before.drifts
        for unknown in range(size):
            change = 0.0
            for each in range(inputs):
                change += drifts[each * size + unknown] * (ends[inputs + each] - ends[each])
            move(linkage, pose, unknown, change / steps)
        for each in range(inputs):
            value = ends[each] + (ends[inputs + each] - ends[each]) * (step + 1) / steps
            slides = linkage.slides >> (size + each) & 1
            pose.freedoms[size + each] = (
                complex(value, 0) if slides else complex(math.cos(value), math.sin(value))
            )
        if not settle(linkage, rests, pose, load, schedule.precision):
            return False
        for group in range(linkage.group_count):
            if not pose.volumes[group] * before.volumes[group] > 0:
                return False
    measure_places(linkage, pose)
    return True


@kernel
def follow(linkage: Linkage, schedule: Schedule, trace: Trace) -> bool:
    """Find every pose, outwards from the home row. False if the linkage locks or passes a singular pose."""
    samples, home, inputs = (
        (schedule.rows - 1) * schedule.steps + 1,
        schedule.home * schedule.steps,
        linkage.inputs,
    )
    rests, ends = complexes(linkage.arm_count), floats(2 * inputs)
    sketch_arms(linkage, trace.design, rests)
    sketch = pose_at(linkage, trace.vectors, trace.scalars, samples)
    for freedom in range(linkage.unknowns + inputs):
        sketch.freedoms[freedom] = 1 - (linkage.slides >> freedom & 1)
    if not settle(linkage, rests, sketch, 0j, schedule.precision):
        return False
    _inputs_at(linkage, schedule, trace.design, home, tail(ends, inputs))
    steps = 1
    for each in range(inputs):
        steps = max(steps, 1 + int(min(abs(ends[inputs + each]) / _APPROACH_STEP, _MOST_APPROACH_STEPS)))
    pose = pose_at(linkage, trace.vectors, trace.scalars, home)
    if not _advance(linkage, schedule, rests, sketch, pose, ends, schedule.loads[home], steps):
        return False
    for count in range(1, samples):
        sample = home + count if home + count < samples else samples - 1 - count
        previous = sample - 1 if sample > home else sample + 1
        _inputs_at(linkage, schedule, trace.design, previous, ends)
        _inputs_at(linkage, schedule, trace.design, sample, tail(ends, inputs))
        before = pose_at(linkage, trace.vectors, trace.scalars, previous)
        pose, load = pose_at(linkage, trace.vectors, trace.scalars, sample), schedule.loads[sample]
        if not (
            _advance(linkage, schedule, rests, before, pose, ends, load, 1)
            or _advance(linkage, schedule, rests, before, pose, ends, load, _RETRY_STEPS)
        ):
            return False
    return True
