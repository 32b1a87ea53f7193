"""Following a design along its way, straight in the inputs from row to row, on the sketch's branch.

A design is a vector: the sketch's points, the inputs at each row, and then the ratings. Each input has three,
the middle of its travel and the logarithms of half that travel and of its peak effort. The last is the
logarithm of the least sine of a transmission angle.

The travels make the box of strokes. A *probe* is a pose at a fixed place in that box, so it moves with them.
"""

import math
from typing import NamedTuple

from catalog._native import Complexes, Floats, complexes, floats, kernel, tail
from catalog.synthesis.duty.posing import measure_places, move, settle, sketch_arms
from catalog.synthesis.duty.tables import Linkage, Pose, pose_at

MIDDLE, HALF_TRAVEL, PEAK = range(3)
_APPROACH_STEP = 0.03
_MOST_APPROACH_STEPS = 200.0
_RETRY_STEPS, _PROBE_STEPS = 5, 2


class Schedule(NamedTuple):
    rows: int
    steps: int
    """From one row to the next."""
    home: int
    """The row that is reached first from the sketch."""
    loads: Complexes
    stations: Floats
    """These two at each sample."""
    headings: Complexes
    """The end-effector's, as asked at each row."""
    shares: Floats
    """Of each row in a mean. Those between the target's own have none."""
    probe_count: int
    probes: Floats
    """As `probes.py` lays them out."""
    polygons: Complexes
    precision: float


class Trace(NamedTuple):
    """A design with its poses. After the samples come the sketch and the probes."""

    design: Floats
    poses: Pose
    excess: Floats
    """Of each demand."""


@kernel
def input_slot(linkage: Linkage, row: int, each: int) -> int:
    return 2 * linkage.points + row * linkage.inputs + each


@kernel
def rating_slot(linkage: Linkage, schedule: Schedule, each: int) -> int:
    return input_slot(linkage, schedule.rows, 3 * each)


@kernel
def sample_count(schedule: Schedule) -> int:
    return (schedule.rows - 1) * schedule.steps + 1


@kernel
def _probe(linkage: Linkage, schedule: Schedule, sample: int) -> Floats:
    return tail(schedule.probes, (sample - sample_count(schedule) - 1) * (linkage.inputs + 1))


@kernel
def _inputs_at(linkage: Linkage, schedule: Schedule, design: Floats, sample: int, inputs: Floats) -> None:
    row, share = sample // schedule.steps, sample % schedule.steps / schedule.steps
    for each in range(linkage.inputs):
        if sample < sample_count(schedule):
            inputs[each] = (1 - share) * design[input_slot(linkage, row, each)]
            inputs[each] += share * design[input_slot(linkage, row + 1, each)]
        else:
            rating, place = (
                tail(design, rating_slot(linkage, schedule, each)),
                _probe(linkage, schedule, sample),
            )
            inputs[each] = rating[MIDDLE] + place[1 + each] * math.exp(rating[HALF_TRAVEL])


@kernel
def push_input(
    linkage: Linkage, schedule: Schedule, design: Floats, sample: int, each: int, amount: float, slope: Floats
) -> None:
    """Add a derivative by one input at a sample to those by the design."""
    row, share = sample // schedule.steps, sample % schedule.steps / schedule.steps
    if sample < sample_count(schedule):
        slope[input_slot(linkage, row, each)] += (1 - share) * amount
        slope[input_slot(linkage, row + 1, each)] += share * amount
    else:
        rating, place = rating_slot(linkage, schedule, each), _probe(linkage, schedule, sample)
        slope[rating + MIDDLE] += amount
        slope[rating + HALF_TRAVEL] += amount * place[1 + each] * math.exp(design[rating + HALF_TRAVEL])


@kernel
def _on_one_side(linkage: Linkage, before: Pose, pose: Pose) -> bool:
    same = True
    for group in range(linkage.group_count):
        same &= pose.volumes[group] * before.volumes[group] > 0
    return same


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
        if not _on_one_side(linkage, before, pose):
            return False
    measure_places(linkage, pose)
    return True


@kernel
def _go(
    linkage: Linkage,
    schedule: Schedule,
    rests: Complexes,
    origin: Trace,
    start: int,
    trace: Trace,
    sample: int,
    steps: int,
) -> bool:
    """From a sample of one trace to a sample of the same or another."""
    ends = floats(2 * linkage.inputs)
    _inputs_at(linkage, schedule, origin.design, start, ends)
    _inputs_at(linkage, schedule, trace.design, sample, tail(ends, linkage.inputs))
    before = pose_at(linkage, origin.poses, start)
    pose = pose_at(linkage, trace.poses, sample)
    load = schedule.loads[sample] if sample < sample_count(schedule) else 0j
    return _advance(linkage, schedule, rests, before, pose, ends, load, steps)


@kernel
def follow(linkage: Linkage, schedule: Schedule, trace: Trace, near: Trace, warm: bool) -> bool:
    """Find every pose, outwards from the home row. False if the linkage locks or passes a singular pose.

    If `warm`, each probe is first tried from its pose in the trace of a design that is `near`.
    """
    samples, home, inputs = (
        sample_count(schedule),
        schedule.home * schedule.steps,
        linkage.inputs,
    )
    rests, ends = complexes(linkage.arm_count), floats(2 * inputs)
    sketch_arms(linkage, trace.design, rests)
    sketch = pose_at(linkage, trace.poses, samples)
    for freedom in range(linkage.unknowns + inputs):
        sketch.freedoms[freedom] = 1 - (linkage.slides >> freedom & 1)
    if not settle(linkage, rests, sketch, 0j, schedule.precision):
        return False
    _inputs_at(linkage, schedule, trace.design, home, tail(ends, inputs))
    steps = 1
    for each in range(inputs):
        steps = max(steps, 1 + int(min(abs(ends[inputs + each]) / _APPROACH_STEP, _MOST_APPROACH_STEPS)))
    pose = pose_at(linkage, trace.poses, home)
    if not _advance(linkage, schedule, rests, sketch, pose, ends, schedule.loads[home], steps):
        return False
    for count in range(1, samples):
        sample = home + count if home + count < samples else samples - 1 - count
        previous = sample - 1 if sample > home else sample + 1
        if not (
            _go(linkage, schedule, rests, trace, previous, trace, sample, 1)
            or _go(linkage, schedule, rests, trace, previous, trace, sample, _RETRY_STEPS)
        ):
            return False
    for sample in range(samples + 1, samples + 1 + schedule.probe_count):
        earlier = int(_probe(linkage, schedule, sample)[0])
        previous = home if earlier < 0 else samples + 1 + earlier
        pose = pose_at(linkage, trace.poses, sample)
        found = warm and _go(linkage, schedule, rests, near, sample, trace, sample, 1)
        if not (
            (found and _on_one_side(linkage, sketch, pose))
            or _go(linkage, schedule, rests, trace, previous, trace, sample, _PROBE_STEPS)
            or _go(linkage, schedule, rests, trace, previous, trace, sample, _PROBE_STEPS * _RETRY_STEPS)
        ):
            return False
    return True
