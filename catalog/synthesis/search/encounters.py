"""Convex shapes that must stay apart over the motion: links and obstacles, or two points.

Two convex shapes are apart just when they are so along the normal of a side of one of them. The greatest gap
along any such axis is their distance, or less than zero by how deep one is in the other.
"""

import math

from catalog._native import Floats, kernel, tail
from catalog._native.packs import WIDTH, Pack, choose, joined, load, positives, splat, store
from catalog.mechanisms.linear import (
    cross,
    dot,
    dots,
    heading,
    load_complex,
    normal,
    scaled,
    store_complex,
    unit,
    units,
)
from catalog.synthesis.search.extras import ENCOUNTERS, Encounter, count_of, encounter_of
from catalog.synthesis.search.goal import FULL_TURN, ZERO, Level, Trial
from catalog.synthesis.search.groups import ALL_LANES
from catalog.synthesis.search.lanes import PAIR, block_of, lane_of, place_row, push, read, turn_row, write
from catalog.synthesis.search.limits import CONTACT
from catalog.synthesis.search.plan import EFFECTOR, NONE
from catalog.synthesis.search.watches import (
    SECTORS,
    add_watched,
    grid_input,
    load_axes,
    loads_of,
    neighbours,
    take_lane,
)

_NEAR = 0.05
_HALF = (WIDTH - 1) / 2
# `trial.corners` begins with these packs: where each lane is between three samples, the gap there, and the
# number of the axis that gives it, from 1 and with its sign. Then come the corners, each with its place
# in every lane, and then at the three samples.
_STEP, _GAP, _AXIS, _PLACES = (WIDTH * row for row in range(4))


@kernel
def _corner_row(corner: int) -> int:
    return _PLACES + 2 * PAIR * corner


@kernel
def _gather(trial: Trial, encounter: Encounter, block: Floats, zero: complex) -> None:
    plan = trial.poses.plan
    axes = load_complex(block, turn_row(plan, plan[EFFECTOR])) * zero
    for corner in range(encounter.corner_count):
        at = tail(encounter.corners, 3 * corner)
        place = joined(splat(at[1]), splat(at[2]))
        if at[0] != NONE:
            place = load_complex(block, place_row(int(at[0]))) + axes * place
        store_complex(trial.corners, _corner_row(corner), place)


@kernel
def _extreme(corners: Floats, first: int, end: int, x: Pack, y: Pack) -> Pack:
    """How far the foremost of some corners is in a direction."""
    most = splat(-math.inf)
    for corner in range(first, end):
        along = dots(load_complex(corners, _corner_row(corner)), joined(x, y))
        most = choose(along - most, along, most)
    return most


@kernel
def _separate(corners: Floats, encounter: Encounter, enough: float) -> None:
    """Fill in the gap less what it must be, and its axis. One that is above `enough` may be too small."""
    best, chosen = splat(-math.inf), splat(1.0)
    for number in range(encounter.axis_count):
        at = tail(encounter.axes, 3 * number)
        span = load_complex(corners, _corner_row(int(at[1]))) - load_complex(corners, _corner_row(int(at[0])))
        axis = units(span) * (1j if at[2] else 1 + 0j)
        for way in range(-1, 2, 2):
            x, y = axis.real * way, axis.imag * way
            ahead = _extreme(corners, 0, encounter.split, x, y)
            gap = -(ahead + _extreme(corners, encounter.split, encounter.corner_count, -x, -y))
            chosen = choose(gap - best, splat(way * (number + 1.0)), chosen)
            best = choose(gap - best, gap, best)
        if positives(best - (encounter.apart + enough)) == ALL_LANES:
            break
    # Two points at one place have no axis.
    store(corners, _GAP, choose(best + 1e9, best, splat(0.0)) - encounter.apart)
    store(corners, _AXIS, chosen)


@kernel
def _look_between(corners: Floats, encounter: Encounter, low: float, high: float) -> None:
    """Measure at even steps between two places. Each corner follows a parabola through its three samples."""
    for lane in range(WIDTH):
        corners[_STEP + lane] = low + (high - low) * (lane / (WIDTH - 1))
    step = load(corners, _STEP)
    for corner in range(encounter.corner_count):
        row = _corner_row(corner) + PAIR
        before, here, after = read(corners, row), read(corners, row + 1), read(corners, row + 2)
        speed, bend = scaled(after - before, 0.5), scaled(after + before, 0.5) - here
        store_complex(corners, _corner_row(corner), (step * bend + speed) * step + here)
    _separate(corners, encounter, math.inf)


@kernel
def _nearest(
    trial: Trial, encounter: Encounter, middle: int, last: int, zero: complex
) -> tuple[float, float]:
    """Where the gap is least, in steps of the grid from a sample, and how closely that is known."""
    corners = trial.corners
    for offset in range(3):
        sample = middle - 1 + offset if middle + offset else last - 1
        _gather(trial, encounter, block_of(trial.poses, sample >> 3), zero)
        for corner in range(encounter.corner_count):
            row = _corner_row(corner)
            write(corners, row + PAIR + offset, read(corners, row + (sample & 7)))
    place, doubt = 0.0, 1.0
    for _ in range(3 + last // 96):
        low, high, best = max(place - doubt, -1.0), min(place + doubt, 1.0), 0
        _look_between(corners, encounter, low, high)
        for lane in range(WIDTH):
            best = lane if corners[_GAP + lane] < corners[_GAP + best] else best
        place, doubt = corners[_STEP + best], (high - low) / (WIDTH - 1)
    return place, doubt


@kernel
def _foremost(lane: Floats, first: int, end: int, way: complex, skipped: int) -> int:
    best, most = first, -math.inf
    for corner in range(first, end):
        along = dot(read(lane, _corner_row(corner)), way)
        if along > most and corner != skipped:
            best, most = corner, along
    return best


@kernel
def _contact(lane: Floats, encounter: Encounter, second: bool) -> tuple[int, int, complex]:
    """The corners of the two shapes that make a lane's gap, and the way from one to the other.

    If `second`, the shape that faces the other's side gives its second nearest corner.
    """
    at = tail(encounter.axes, 3 * (int(abs(lane[_AXIS])) - 1))
    span = read(lane, _corner_row(int(at[1]))) - read(lane, _corner_row(int(at[0])))
    way = scaled(unit(normal(span) if at[2] else span), math.copysign(1.0, lane[_AXIS]))
    one = _foremost(lane, 0, encounter.split, way, NONE)
    other = _foremost(lane, encounter.split, encounter.corner_count, -way, NONE)
    if second and at[0] < encounter.split:
        other = _foremost(lane, encounter.split, encounter.corner_count, -way, other)
    elif second:
        one = _foremost(lane, 0, encounter.split, way, one)
    return one, other, way


@kernel
def _load_contact(
    trial: Trial, encounter: Encounter, lane: Floats, second: bool, share: float, axes: complex, loads: Floats
) -> None:
    """Add a share of the gradient of the overlap in one lane of the corners."""
    (one, other, way), at = (
        _contact(lane, encounter, second),
        tail(encounter.axes, 3 * (int(abs(lane[_AXIS])) - 1)),
    )
    span = read(lane, _corner_row(int(at[1]))) - read(lane, _corner_row(int(at[0])))
    lever = cross(way, read(lane, _corner_row(other)) - read(lane, _corner_row(one)))
    turning = scaled(normal(span), lever / dot(span, span))
    for corner, force in ((one, way), (other, -way), (int(at[0]), turning), (int(at[1]), -turning)):
        own = tail(encounter.corners, 3 * corner)
        if own[0] != NONE and abs(force.real) < math.inf:
            push(loads, place_row(int(own[0])), scaled(force, share))
            load_axes(trial, loads, cross(axes * complex(own[1], own[2]), force) * share)


@kernel
def _watch_dip(trial: Trial, level: Level, number: int, sample: int, zero: complex) -> None:
    encounter, corners, plan = encounter_of(trial.extras, number), trial.corners, trial.poses.plan
    last, loops = level.grid - 1, trial.goal[FULL_TURN] > 0
    middle = sample if loops else min(max(sample, 1), last - 1)
    place, doubt = _nearest(trial, encounter, middle, last, zero)
    at_end = not loops and not doubt / 2 < middle + place < last - doubt / 2
    doubt = 0.0 if at_end else 2 * doubt
    _look_between(corners, encounter, place - doubt, place + doubt)
    row = turn_row(plan, plan[EFFECTOR])
    turn, toward = read(lane_of(trial.poses, middle), row), middle + 1 if place > 0 else (middle or last) - 1
    axes = unit(turn + scaled(read(lane_of(trial.poses, toward), row) - turn, abs(place))) * zero
    # Where one corner passes another the gap has a kink. Its two sides, weighted so, do not vary with time.
    fall = max(corners[_GAP] - corners[_GAP + 1], 1e-300)
    rise = max(corners[_GAP + WIDTH - 1] - corners[_GAP + WIDTH - 2], 1e-300)
    left, right = corners[_GAP] - _HALF * fall, corners[_GAP + WIDTH - 1] - _HALF * rise
    excess = -(left + (right - left) * (fall / (rise + fall)))
    # At an end of the motion two sides often lie flat on each other, and then both corners are limits.
    for second in range(2 if at_end and encounter.corner_count > encounter.split + 1 else 1):
        if second:
            one, other, way = _contact(corners, encounter, True)
            excess = encounter.apart - dot(
                way, read(corners, _corner_row(other)) - read(corners, _corner_row(one))
            )
        key = 2 * (SECTORS * number + sample * SECTORS // level.grid) + second
        if excess > -_NEAR and add_watched(trial, level, CONTACT, key, excess, 1):
            loads = loads_of(trial, level, take_lane(trial, level, grid_input(trial, middle + place)))
            for lane, share in ((0, rise), (WIDTH - 1, fall)):
                _load_contact(
                    trial, encounter, tail(corners, lane), second > 0, share / (rise + fall), axes, loads
                )


@kernel
def watch_encounters(trial: Trial, level: Level) -> None:
    """Watch each place in the motion at which two shapes are nearest, if they come near."""
    gaps, last, loops = trial.lengths, level.grid - 1, trial.goal[FULL_TURN] > 0
    zero = heading(trial.geometry[ZERO])
    for number in range(count_of(trial.extras, ENCOUNTERS)):
        encounter = encounter_of(trial.extras, number)
        for first in range(0, level.grid, WIDTH):
            _gather(trial, encounter, lane_of(trial.poses, first), zero)
            _separate(trial.corners, encounter, 4 * _NEAR)
            store(gaps, first, load(trial.corners, _GAP) + 1e-12)
        # A gap that does not change is least at the start.
        gaps[0] -= 1e-12
        for sample in range(last if loops else last + 1):
            here, (before, after) = gaps[sample], neighbours(gaps, sample, last, loops)
            dips = before > here + 1e-13 and after >= here
            if dips and here < 4 * _NEAR and 2 * here - max(before, after) < _NEAR:
                _watch_dip(trial, level, number, sample, zero)
