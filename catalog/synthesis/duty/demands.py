"""What is asked of a design, as a table of measures that must not be above zero, and what it costs."""

import math
from typing import NamedTuple

from catalog._native import Complexes, Floats, Ints, complexes, kernel, tail
from catalog.mechanisms.linear import dot, normal, scaled
from catalog.synthesis.duty.posing import TINY, bearing_force, length, point
from catalog.synthesis.duty.schedule import (
    HALF_TRAVEL,
    MIDDLE,
    PEAK,
    Schedule,
    Trace,
    input_slot,
    rating_slot,
)
from catalog.synthesis.duty.slopes import pass_on, pull_bearing, pull_effort, pull_place, pull_sine, push
from catalog.synthesis.duty.tables import Linkage, Pose, pose_at

# The kinds of demand, each with its measure. Those up to CLEARANCE read one pose.
PLACE = 0
"""At a sample, the point `first` along the direction."""
ANGLE = 1
"""At a sample, the end-effector's turn past the direction, times `first`."""
SINE = 2
"""At a sample, the rated sine over that of the group `first`, as a logarithm."""
EFFORT = 3
"""At a sample, the effort of the input `first` over its rated peak, as a logarithm."""
BEARING = 4
"""At a sample, the logarithm of the pin force with the masks `first` and `second` of `bearings`."""
CLEARANCE = 5
"""At a sample, minus the distance of the point `first` from the traced point."""
TRAVEL = 6
"""At a row, how far the input `first` is past its rated travel, on the side `second`."""
SPAN = 7
"""The distance between the points `first` and `second`, times the direction."""
STROKE = 8
"""For an input's cylinder from `first` to `second`: its travel, less the direction × its closed length."""
WIDTH = 9
"""The least height of the triangle of three points."""
ON_EFFECTOR = 10
"""The point `first` along the direction, in the axes of the pose."""
SLOT = 11
"""The entry `first` of the design, times the direction."""
BIAS = 12
"""The mean over the rows of the end-effector's turn past its heading, times `first`."""

COLUMNS = 5
# These keep the logarithms finite for an input that has no load, or need not move.
LEAST_EFFORT = 1e-3
LEAST_TRAVEL = 2e-3


class Demands(NamedTuple):
    """A demand's excess is its weight × (its measure − its bound)."""

    total: int
    table: Ints
    """The kind; the sample, row or input; first; second; and whether an excess below zero counts too."""
    directions: Complexes
    bounds: Floats
    weights: Floats


class Prices(NamedTuple):
    """The cost is a sum of logarithms, with these factors."""

    capacity: float
    transmission: float
    bulk: float


@kernel
def _apex_first(design: Floats, first: int, second: int, third: int) -> tuple[int, int, int]:
    """A triangle's corners, from the one that faces its longest side."""
    a, b, c = point(design, first), point(design, second), point(design, third)
    if length(b - c) >= max(length(c - a), length(a - b)):
        return first, second, third
    return (second, third, first) if length(c - a) >= length(a - b) else (third, first, second)


@kernel
def _height(design: Floats, corners: tuple[int, int, int]) -> float:
    base = point(design, corners[2]) - point(design, corners[1])
    return dot(normal(base), point(design, corners[0]) - point(design, corners[1])) / length(base)


@kernel
def _raise_apex(design: Floats, corners: tuple[int, int, int], slope: Floats) -> None:
    apex, start, end = corners
    base = point(design, end) - point(design, start)
    upward = scaled(normal(base), math.copysign(1 / length(base), _height(design, corners)))
    share = dot(base, point(design, apex) - point(design, start)) / length(base) ** 2
    push(slope, apex, upward)
    push(slope, start, scaled(upward, share - 1))
    push(slope, end, scaled(upward, -share))


@kernel
def _turn_past(linkage: Linkage, pose: Pose, direction: complex) -> float:
    turn = pose.arms[linkage.heading_arm] * direction.conjugate()
    return math.atan2(turn.imag, turn.real)


@kernel
def _measure_at_pose(
    linkage: Linkage, schedule: Schedule, trace: Trace, entry: Ints, direction: complex
) -> float:
    kind, sample, first = entry[0], entry[1], entry[2]
    pose = pose_at(linkage, trace.vectors, trace.scalars, sample)
    if kind == PLACE:
        return dot(direction, pose.places[first])
    if kind == ANGLE:
        return float(first * _turn_past(linkage, pose, direction))
    if kind == SINE:
        rated: float = trace.design[rating_slot(linkage, schedule, linkage.inputs)]
        return rated - math.log(pose.sines[first] + TINY)
    if kind == EFFORT:
        peak: float = trace.design[rating_slot(linkage, schedule, first) + PEAK]
        return math.log(abs(pose.efforts[first]) + LEAST_EFFORT) - peak
    if kind == BEARING:
        force = bearing_force(linkage, pose, (first, entry[3]), schedule.loads[sample])
        return math.log(length(force) + LEAST_EFFORT)
    return -length(pose.places[first] - pose.places[linkage.traced])


@kernel
def _measure(linkage: Linkage, schedule: Schedule, trace: Trace, entry: Ints, direction: complex) -> float:
    kind, at, first, second, design = entry[0], entry[1], entry[2], entry[3], trace.design
    if kind <= CLEARANCE:
        return _measure_at_pose(linkage, schedule, trace, entry, direction)
    if kind == TRAVEL:
        rating = tail(design, rating_slot(linkage, schedule, first))
        offset: float = second * (design[input_slot(linkage, at, first)] - rating[MIDDLE])
        return (offset + LEAST_TRAVEL) * math.exp(-rating[HALF_TRAVEL]) - 1
    if kind == BIAS:
        total = 0.0
        for row in range(schedule.rows):
            pose = pose_at(linkage, trace.vectors, trace.scalars, row * schedule.steps)
            total += first * _turn_past(linkage, pose, schedule.headings[row])
        return total / schedule.rows
    if kind == SLOT:
        return float(direction.real * design[first])
    if kind == WIDTH:
        return abs(_height(design, _apex_first(design, at, first, second)))
    if kind == ON_EFFECTOR:
        heading, arm = point(design, linkage.heading), point(design, first) - point(design, linkage.traced)
        return dot(direction * heading, arm) / length(heading)
    span = length(point(design, second) - point(design, first))
    if kind == SPAN:
        return direction.real * span
    rating = tail(design, rating_slot(linkage, schedule, at))
    half = math.exp(rating[HALF_TRAVEL])
    return float(2 * half - direction.real * (span + rating[MIDDLE] - half))


@kernel
def measure_all(linkage: Linkage, schedule: Schedule, demands: Demands, trace: Trace, excess: Floats) -> None:
    for number in range(demands.total):
        value = _measure(
            linkage, schedule, trace, tail(demands.table, COLUMNS * number), demands.directions[number]
        )
        excess[number] = demands.weights[number] * (value - demands.bounds[number])


@kernel
def _stretch(design: Floats, first: int, second: int, factor: float, slope: Floats) -> None:
    span = point(design, second) - point(design, first)
    push(slope, second, scaled(span, factor / length(span)))
    push(slope, first, scaled(span, -factor / length(span)))


@kernel
def _add_turn_slope(
    linkage: Linkage, schedule: Schedule, trace: Trace, sample: int, factor: float, slope: Floats
) -> None:
    pose, pulls = pose_at(linkage, trace.vectors, trace.scalars, sample), complexes(linkage.arm_count)
    pulls[linkage.heading_arm] = scaled(normal(pose.arms[linkage.heading_arm]), factor)
    pass_on(linkage, schedule, trace.design, pose, sample, pulls, slope)


@kernel
def _slope_at_pose(
    linkage: Linkage, schedule: Schedule, trace: Trace, entry: Ints, direction: complex, slope: Floats
) -> None:
    kind, sample, first = entry[0], entry[1], entry[2]
    pose, pulls = pose_at(linkage, trace.vectors, trace.scalars, sample), complexes(linkage.arm_count)
    if kind == PLACE:
        pull_place(linkage, first, direction, pulls)
    elif kind == CLEARANCE:
        apart = pose.places[first] - pose.places[linkage.traced]
        pull_place(linkage, first, scaled(apart, -1 / length(apart)), pulls)
        pull_place(linkage, linkage.traced, scaled(apart, 1 / length(apart)), pulls)
    elif kind == BEARING:
        force = bearing_force(linkage, pose, (first, entry[3]), schedule.loads[sample])
        along = scaled(force, 1 / (length(force) * (length(force) + LEAST_EFFORT)))
        pull_bearing(linkage, pose, (first, entry[3]), schedule.loads[sample], along, pulls)
    elif kind == SINE:
        pull_sine(linkage, pose, first, -1.0, pulls)
        slope[rating_slot(linkage, schedule, linkage.inputs)] += 1
    else:
        effort = pose.efforts[first]
        pull_effort(
            linkage,
            pose,
            first,
            schedule.loads[sample],
            1 / (effort + math.copysign(LEAST_EFFORT, effort)),
            pulls,
        )
        slope[rating_slot(linkage, schedule, first) + PEAK] -= 1
    pass_on(linkage, schedule, trace.design, pose, sample, pulls, slope)


@kernel
def add_slope(
    linkage: Linkage, schedule: Schedule, trace: Trace, entry: Ints, direction: complex, slope: Floats
) -> None:
    """Add the derivative of a demand's measure by the design."""
    kind, at, first, second, design = entry[0], entry[1], entry[2], entry[3], trace.design
    if kind == ANGLE:
        _add_turn_slope(linkage, schedule, trace, at, first, slope)
    elif kind <= CLEARANCE:
        _slope_at_pose(linkage, schedule, trace, entry, direction, slope)
    elif kind == TRAVEL:
        rating = rating_slot(linkage, schedule, first)
        share = second * math.exp(-design[rating + HALF_TRAVEL])
        slope[input_slot(linkage, at, first)] += share
        slope[rating + MIDDLE] -= share
        slope[rating + HALF_TRAVEL] -= _measure(linkage, schedule, trace, entry, direction) + 1
    elif kind == BIAS:
        for row in range(schedule.rows):
            _add_turn_slope(linkage, schedule, trace, row * schedule.steps, first / schedule.rows, slope)
    elif kind == SLOT:
        slope[first] += direction.real
    elif kind == ON_EFFECTOR:
        heading = point(design, linkage.heading)
        axis = scaled(direction * heading, 1 / length(heading))
        torque = dot(normal(axis), point(design, first) - point(design, linkage.traced))
        push(slope, first, axis)
        push(slope, linkage.traced, -axis)
        push(slope, linkage.heading, scaled(normal(heading), torque / dot(heading, heading)))
    elif kind == WIDTH:
        _raise_apex(design, _apex_first(design, at, first, second), slope)
    elif kind == SPAN:
        _stretch(design, first, second, direction.real, slope)
    else:
        rating = rating_slot(linkage, schedule, at)
        _stretch(design, first, second, -direction.real, slope)
        slope[rating + MIDDLE] -= direction.real
        slope[rating + HALF_TRAVEL] += (2 + direction.real) * math.exp(design[rating + HALF_TRAVEL])


@kernel
def _has_bulk(demands: Demands, number: int) -> bool:
    """Each two points of a link have one demand on their greatest distance, and a cylinder one stroke."""
    kind = demands.table[COLUMNS * number]
    return bool(kind == STROKE or (kind == SPAN and demands.directions[number].real > 0))


@kernel
def cost(
    linkage: Linkage, schedule: Schedule, demands: Demands, prices: Prices, design: Floats, slope: Floats
) -> float:
    """The cost of a design, whose derivative is added to `slope`."""
    # The bulk is summed in a first pass over the demands, and derived in a second.
    capacity, bulk, sine = 0.0, 1e-9, rating_slot(linkage, schedule, linkage.inputs)
    for rating in range(rating_slot(linkage, schedule, 0), sine, 3):
        capacity += math.exp(design[rating + HALF_TRAVEL] + design[rating + PEAK])
    for rating in range(rating_slot(linkage, schedule, 0), sine, 3):
        share = math.exp(design[rating + HALF_TRAVEL] + design[rating + PEAK]) / capacity
        slope[rating + HALF_TRAVEL] += prices.capacity * share
        slope[rating + PEAK] += prices.capacity * share
    slope[sine] -= prices.transmission
    for adding in range(2):
        for number in range(demands.total):
            if _has_bulk(demands, number):
                first, second = demands.table[COLUMNS * number + 2], demands.table[COLUMNS * number + 3]
                span = length(point(design, second) - point(design, first))
                if adding:
                    _stretch(design, first, second, prices.bulk * span / bulk, slope)
                else:
                    bulk += span * span
    transmission: float = design[sine]
    return (
        prices.capacity * math.log(capacity)
        - prices.transmission * transmission
        + prices.bulk * math.log(bulk) / 2
    )
