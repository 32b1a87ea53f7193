"""What is asked of a design, as a table of measures that must not be above zero, and what it costs."""

import math
from typing import NamedTuple

from catalog._native import Complexes, Floats, Ints, complexes, kernel, tail
from catalog.mechanisms.linear import dot, normal, scaled
from catalog.synthesis.duty.magnifying import magnification
from catalog.synthesis.duty.polygons import hull_depth, outline_depth, pin_outside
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
from catalog.synthesis.duty.slopes import (
    open_gaps,
    pass_on,
    pull_effort,
    pull_gaps,
    pull_place,
    pull_sine,
    push,
)
from catalog.synthesis.duty.tables import Linkage, Pose, pose_at

# The kinds of demand, each with its measure. Those before TRAVEL read one pose.
PLACE = 0
"""At a sample, the point `first` along the direction."""
ANGLE = 1
"""At a sample, the end-effector's turn past the direction, times `first`."""
SINE = 2
"""At a sample, the rated sine over that of the group `first`, as a logarithm."""
STROKE_SINE = 3
"""At a probe, minus the squared sine of the group `first`. Unlike the sine, that falls evenly to a lock."""
EFFORT = 4
"""At a sample, the effort of the input `first` over its rated peak, as a logarithm. One below zero counts so
many times as the direction says."""
BEARING = 5
"""At a sample, the logarithm of the pin force with the masks `first` and `second` of `bearings`."""
CLEARANCE = 6
"""At a sample, minus the distance of the point `first` from the traced point."""
OUTSIDE, OUTSIDE_CARRIED = 7, 8
"""At a sample, how far the point `first` is outside the polygon at `second`."""
HULL, OUTLINE = 9, 10
"""At a sample, how deep the mask of points or the outline at `first` is in the obstacle at `second`."""
TRAVEL = 11
"""How far the direction × the input `first` at a row is past its rated travel, on the side `second`."""
SPAN, LENGTH = 12, 13
"""The distance between the points `first` and `second`, times the direction. A length has no bulk."""
PIVOTS = 14
"""How far two points are from being at one place, or as far apart as the direction says."""
MOVE = 15
"""The distance of the point `first` from the direction."""
STROKE = 16
"""For an input's cylinder from `first` to `second`: its travel, less the direction × its closed length."""
WIDTH = 17
"""The least height of the triangle of three points."""
ON_EFFECTOR = 18
"""The point `first` along the direction, in the axes of the pose."""
SLOT, SLOTS = 19, 20
"""The entry `first` of the design, times the direction; and that entry less the entry `second`."""
BIAS = 21
"""The mean over the rows of the end-effector's turn past its heading, times `first`."""
MAGNIFICATION = 22
"""Under `first` loads."""
OFF_LINE = 23
"""Along the direction, the traced point at a sample less its interpolation from the samples `first` and
`second`."""

KIND, AT, FIRST, SECOND, IS_EXACT = range(5)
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
def _against_polygon(
    linkage: Linkage, schedule: Schedule, pose: Pose, entry: Ints, pulls: Complexes, derive: bool
) -> float:
    kind, first, polygon = entry[KIND], entry[FIRST], tail(schedule.polygons, entry[SECOND])
    if kind == HULL:
        return hull_depth(linkage, pose, first, polygon, pulls, derive)
    if kind == OUTLINE:
        return outline_depth(linkage, pose, tail(schedule.polygons, first), polygon, pulls, derive)
    return pin_outside(linkage, pose, first, polygon, kind == OUTSIDE_CARRIED, pulls, derive)


@kernel
def _weight_of(effort: float, direction: complex) -> float:
    return 1.0 if effort >= 0 else -direction.real


@kernel
def _measure_at_pose(
    linkage: Linkage, schedule: Schedule, trace: Trace, entry: Ints, direction: complex
) -> float:
    kind, sample, first = entry[KIND], entry[AT], entry[FIRST]
    pose = pose_at(linkage, trace.poses, sample)
    if kind == PLACE:
        return dot(direction, pose.places[first])
    if kind == ANGLE:
        return float(first * _turn_past(linkage, pose, direction))
    if kind == SINE:
        rated: float = trace.design[rating_slot(linkage, schedule, linkage.inputs)]
        return rated - math.log(pose.sines[first] + TINY)
    if kind == STROKE_SINE:
        return float(-pose.sines[first] * pose.sines[first])
    if kind >= OUTSIDE:
        return _against_polygon(linkage, schedule, pose, entry, pose.arms, False)
    if kind == EFFORT:
        peak: float = trace.design[rating_slot(linkage, schedule, first) + PEAK]
        effort = pose.efforts[first]
        return math.log(effort * _weight_of(effort, direction) + LEAST_EFFORT) - peak
    if kind == BEARING:
        force = bearing_force(linkage, pose.tensions, (first, entry[SECOND]), schedule.loads[sample])
        return math.log(length(force) + LEAST_EFFORT)
    return -length(pose.places[first] - pose.places[linkage.traced])


@kernel
def _off_line(
    linkage: Linkage,
    schedule: Schedule,
    trace: Trace,
    entry: Ints,
    direction: complex,
    slope: Floats,
    derive: bool,
) -> float:
    stations, total, pulls = schedule.stations, 0.0, complexes(3 * linkage.arm_count)
    share = (stations[entry[AT]] - stations[entry[FIRST]]) / (
        stations[entry[SECOND]] - stations[entry[FIRST]]
    )
    for number in range(3):
        sample, own = entry[AT + number], tail(pulls, number * linkage.arm_count)
        pose = pose_at(linkage, trace.poses, sample)
        pull = scaled(direction, 1.0 if number == 0 else share - 1 if number == 1 else -share)
        total += dot(pull, pose.places[linkage.traced])
        if derive:
            pull_place(linkage, linkage.traced, pull, own)
            pass_on(linkage, schedule, trace.design, pose, sample, own, slope)
    return total


@kernel
def _measure(linkage: Linkage, schedule: Schedule, trace: Trace, entry: Ints, direction: complex) -> float:
    kind, at, first, second, design = entry[KIND], entry[AT], entry[FIRST], entry[SECOND], trace.design
    if kind < TRAVEL:
        return _measure_at_pose(linkage, schedule, trace, entry, direction)
    if kind == TRAVEL:
        rating = tail(design, rating_slot(linkage, schedule, first))
        offset: float = second * (direction.real * design[input_slot(linkage, at, first)] - rating[MIDDLE])
        return (offset + LEAST_TRAVEL) * math.exp(-rating[HALF_TRAVEL]) - 1
    if kind == BIAS:
        total = 0.0
        for row in range(schedule.rows):
            pose = pose_at(linkage, trace.poses, row * schedule.steps)
            total += first * schedule.shares[row] * _turn_past(linkage, pose, schedule.headings[row])
        return total
    if kind == MAGNIFICATION:
        return magnification(linkage, schedule, trace, first, 0.0, design)
    if kind == OFF_LINE:
        return _off_line(linkage, schedule, trace, entry, direction, design, False)
    if kind == SLOTS:
        return float(design[first] - design[second])
    if kind == MOVE:
        return length(point(design, first) - direction)
    if kind == SLOT:
        return float(direction.real * design[first])
    if kind == WIDTH:
        return abs(_height(design, _apex_first(design, at, first, second)))
    if kind == ON_EFFECTOR:
        heading, arm = point(design, linkage.heading), point(design, first) - point(design, linkage.traced)
        return dot(direction * heading, arm) / length(heading)
    span = length(point(design, second) - point(design, first))
    if SPAN <= kind <= LENGTH:
        return direction.real * span
    if kind == PIVOTS:
        return min(span, direction.real - span)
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
    pose, pulls = pose_at(linkage, trace.poses, sample), complexes(linkage.arm_count)
    pulls[linkage.heading_arm] = scaled(normal(pose.arms[linkage.heading_arm]), factor)
    pass_on(linkage, schedule, trace.design, pose, sample, pulls, slope)


@kernel
def _slope_at_pose(
    linkage: Linkage, schedule: Schedule, trace: Trace, entry: Ints, direction: complex, slope: Floats
) -> None:
    kind, sample, first = entry[KIND], entry[AT], entry[FIRST]
    pose, pulls = pose_at(linkage, trace.poses, sample), complexes(linkage.arm_count)
    if kind == PLACE:
        pull_place(linkage, first, direction, pulls)
    elif kind == CLEARANCE:
        apart = pose.places[first] - pose.places[linkage.traced]
        pull_place(linkage, first, scaled(apart, -1 / length(apart)), pulls)
        pull_place(linkage, linkage.traced, scaled(apart, 1 / length(apart)), pulls)
    elif kind == BEARING:
        force = bearing_force(linkage, pose.tensions, (first, entry[SECOND]), schedule.loads[sample])
        along = scaled(force, 1 / (length(force) * (length(force) + LEAST_EFFORT)))
        gaps = complexes(linkage.unknowns // 2)
        open_gaps(linkage, (first, entry[SECOND]), along, gaps)
        pull_gaps(linkage, pose, pose.tensions, gaps, schedule.loads[sample], pulls)
    elif kind == STROKE_SINE:
        pull_sine(linkage, pose, first, -2 * pose.sines[first] * pose.sines[first], pulls)
    elif kind >= OUTSIDE:
        _against_polygon(linkage, schedule, pose, entry, pulls, True)
    elif kind == SINE:
        pull_sine(linkage, pose, first, -1.0, pulls)
        slope[rating_slot(linkage, schedule, linkage.inputs)] += 1
    else:
        weight = _weight_of(pose.efforts[first], direction)
        factor = weight / (weight * pose.efforts[first] + LEAST_EFFORT)
        pull_effort(linkage, pose, first, schedule.loads[sample], factor, pulls)
        slope[rating_slot(linkage, schedule, first) + PEAK] -= 1
    pass_on(linkage, schedule, trace.design, pose, sample, pulls, slope)


@kernel
def add_slope(
    linkage: Linkage, schedule: Schedule, trace: Trace, entry: Ints, direction: complex, slope: Floats
) -> None:
    """Add the derivative of a demand's measure by the design."""
    kind, at, first, second, design = entry[KIND], entry[AT], entry[FIRST], entry[SECOND], trace.design
    if kind == ANGLE:
        _add_turn_slope(linkage, schedule, trace, at, first, slope)
    elif kind < TRAVEL:
        _slope_at_pose(linkage, schedule, trace, entry, direction, slope)
    elif kind == TRAVEL:
        rating = rating_slot(linkage, schedule, first)
        share = second * math.exp(-design[rating + HALF_TRAVEL])
        slope[input_slot(linkage, at, first)] += direction.real * share
        slope[rating + MIDDLE] -= share
        slope[rating + HALF_TRAVEL] -= _measure(linkage, schedule, trace, entry, direction) + 1
    elif kind == BIAS:
        for row in range(schedule.rows):
            _add_turn_slope(
                linkage, schedule, trace, row * schedule.steps, first * schedule.shares[row], slope
            )
    elif kind == MAGNIFICATION:
        magnification(
            linkage, schedule, trace, first, 1 / _measure(linkage, schedule, trace, entry, 0j), slope
        )
    elif kind == OFF_LINE:
        _off_line(linkage, schedule, trace, entry, direction, slope, True)
    elif kind == SLOTS:
        slope[first] += 1
        slope[second] -= 1
    elif kind == MOVE:
        push(
            slope,
            first,
            scaled(point(design, first) - direction, 1 / length(point(design, first) - direction)),
        )
    elif kind == PIVOTS:
        are_near = 2 * length(point(design, second) - point(design, first)) < direction.real
        _stretch(design, first, second, 1.0 if are_near else -1.0, slope)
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
    elif SPAN <= kind <= LENGTH:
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
                first, second = (
                    demands.table[COLUMNS * number + FIRST],
                    demands.table[COLUMNS * number + SECOND],
                )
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
