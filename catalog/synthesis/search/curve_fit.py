"""The residuals of a curve: from the path's samples to the target, and from the target's rows to the path.

Each nearest point is sought from where arc length says that it should be. So the path follows the target in
order, and cannot shrink on to a part of it.
"""

import math

from catalog._native import Floats, kernel, tail
from catalog.mechanisms.linear import cross, dot, norm, normal, scaled, unit
from catalog.synthesis.search.goal import (
    FIRST,
    KIND,
    LOOP,
    MARKS,
    SEGMENT_WIDTH,
    ZERO,
    Level,
    Trial,
    last_input,
    row_of,
)
from catalog.synthesis.search.lanes import (
    INPUT,
    NEXT,
    OWNER,
    PULL,
    RESIDUAL,
    SHARE,
    TWIST,
    Poses,
    lane_of,
    place_row,
    point,
    read,
    set_point,
    turn_row,
    write,
)
from catalog.synthesis.search.plan import EFFECTOR, TRACED

_TINY = 1e-300


@kernel
def trace_path(poses: Poses, first: int, count: int, offset: complex, path: Floats, lengths: Floats) -> float:
    """The path of a point at `offset` from the traced one, the length to each sample, and the whole."""
    turn, length = turn_row(poses.plan, poses.plan[EFFECTOR]), 0.0
    for sample in range(count):
        lane = lane_of(poses, first + sample)
        place = read(lane, place_row(TRACED)) + read(lane, turn) * offset
        set_point(path, sample, place)
        length += norm(place - point(path, max(sample - 1, 0)))
        lengths[sample] = length
    return length


@kernel
def _next(number: int, step: int, count: int, loop: bool) -> int:
    number += step
    if loop:
        return number - count if number >= count else number + count if number < 0 else number
    return min(max(number, 0), count - 1)


@kernel
def _gap(outline: Floats, segment: int, place: complex) -> complex:
    """From the nearest point of a segment."""
    at = tail(outline, SEGMENT_WIDTH * segment)
    offset, step = place - point(at, 0), point(at, 1)
    return offset - scaled(step, min(max(dot(offset, step) * at[4], 0.0), 1.0))


@kernel
def _nearest_segment(level: Level, segment: int, place: complex, loop: bool) -> int:
    gap = _gap(level.outline, segment, place)
    least, stride = dot(gap, gap), max(level.segments // 48, 1)
    while stride:
        start = segment
        for step in (stride, -stride):
            other = _next(start, step, level.segments, loop)
            gap = _gap(level.outline, other, place)
            if dot(gap, gap) < least:
                least, segment = dot(gap, gap), other
        if segment == start:
            stride //= 2
    return segment


@kernel
def _across(along: complex, gap: complex) -> complex:
    """The unit normal of a curve, or the direction of a gap that lies beyond a corner or an end of it."""
    if abs(dot(along, gap)) > 0.2 * abs(cross(along, gap)) + 1e-9 * dot(along, along):
        return scaled(gap, math.copysign(1.0, cross(along, gap)) / norm(gap))
    return scaled(normal(along), 1 / (norm(along) + _TINY))


@kernel
def _set_probe(lane: Floats, pull: complex, share: float) -> None:
    write(lane, PULL, pull)
    lane[TWIST], lane[OWNER], lane[NEXT], lane[SHARE] = 0.0, 0.0, 0.0, share


@kernel
def _end_direction(level: Level, at_start: bool) -> complex:
    step = point(tail(level.outline, 0 if at_start else SEGMENT_WIDTH * (level.segments - 1)), 1)
    return unit(step)


@kernel
def fit_samples(trial: Trial, level: Level) -> None:
    """Fill in the residuals of the path's own samples, each weighted by its stretch of the path."""
    loop, last, lengths = trial.goal[KIND] == LOOP, level.grid - 1, trial.lengths
    inverse, phase = 1 / (lengths[last] + _TINY), trial.geometry[ZERO]
    for sample in range(level.grid):
        lane, place = lane_of(trial.poses, level.path + sample), point(trial.path, sample)
        weight = math.sqrt((lengths[min(sample + 1, last)] - lengths[max(sample - 1, 0)]) * inverse * 0.25)
        if not loop and sample in (0, last):
            # An end that overshoots could hide between samples, so it is tied to the target's end.
            gap = place - row_of(level.rows, 0 if sample == 0 else level.row_count - 1).place
            direction = _end_direction(level, sample == 0)
        else:
            share = lengths[sample] * inverse - phase
            mark = int((share + 1 if share < 0 else share) * MARKS)
            segment = _nearest_segment(level, int(level.marks[mark]), place, loop)
            gap = _gap(level.outline, segment, place)
            direction = _across(point(tail(level.outline, SEGMENT_WIDTH * segment), 1), gap)
        _set_probe(lane, scaled(direction, weight), sample / last)
        lane[RESIDUAL] = dot(direction, gap) * weight


@kernel
def _nearest_sample(path: Floats, count: int, sample: int, place: complex, loop: bool) -> int:
    gap = point(path, sample) - place
    least = dot(gap, gap)
    for step in (1, -1):
        while True:
            other = _next(sample, step, count, loop)
            gap = point(path, other) - place
            if not dot(gap, gap) < least:
                break
            least, sample = dot(gap, gap), other
    return sample


@kernel
def _foot(before: complex, here: complex, after: complex, start: float) -> tuple[float, complex]:
    """Where a parabola through three samples comes nearest to 0, in steps from the middle, and its normal."""
    speed, bend, step = scaled(after - before, 0.5), after + before - scaled(here, 2.0), start
    gap, along = here, speed
    for taken in range(3):
        gap, along = here + scaled(speed + scaled(bend, 0.5 * step), step), speed + scaled(bend, step)
        if taken < 2:
            stiffness = dot(along, along) + max(dot(gap, bend), -0.5 * dot(along, along))
            step = min(max(step - dot(gap, along) / (stiffness + _TINY), -1.0), 1.0)
    return step, _across(along, gap)


@kernel
def aim_at_rows(trial: Trial, level: Level) -> None:
    """Give each row's lane the input of the path's nearest point. A loop's ZERO follows those points."""
    loop, last, path, lengths = trial.goal[KIND] == LOOP, level.grid - 1, trial.path, trial.lengths
    first, travel = trial.geometry[FIRST], trial.geometry[last_input(trial.goal)] - trial.geometry[FIRST]
    count, length = last if loop else last + 1, lengths[last] + _TINY
    passed, drift = 0, 0.0
    for number in range(level.row_count):
        row, lane = row_of(level.rows, number), lane_of(trial.poses, level.probes + number)
        expected = row.share + trial.geometry[ZERO]
        expected = (expected - 1 if expected > 1 else expected) * length
        passed = 0 if lengths[passed] > expected else passed
        while passed < last - 1 and lengths[passed + 1] < expected:
            passed += 1
        nearest = _nearest_sample(path, count, passed, row.place, loop)
        middle = nearest if loop else min(max(nearest, 1), last - 1)
        before, after = point(path, _next(middle, -1, count, loop)), point(path, middle + 1)
        step, direction = _foot(
            before - row.place, point(path, middle) - row.place, after - row.place, float(nearest - middle)
        )
        share = (middle + step) / last
        if not loop and number in (0, level.row_count - 1):
            share, direction = row.share, 1j * _end_direction(level, number == 0)
        lane[INPUT] = first + travel * share
        _set_probe(lane, scaled(direction, row.weight), share)
        slip = (lengths[middle] + step * (lengths[middle + 1] - lengths[middle]) - expected) / length
        drift += slip - math.floor(slip + 0.5)
    if loop:
        phase = trial.geometry[ZERO] + drift / level.row_count
        trial.geometry[ZERO] = phase - math.floor(phase)


@kernel
def fit_curve_rows(trial: Trial, level: Level) -> None:
    for number in range(level.row_count):
        lane = lane_of(trial.poses, level.probes + number)
        lane[RESIDUAL] = dot(
            read(lane, PULL), read(lane, place_row(TRACED)) - row_of(level.rows, number).place
        )
