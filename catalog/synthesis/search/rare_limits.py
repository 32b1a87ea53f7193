"""Limits that few targets have: rounded dimensions, width, tilt, and points that go round each other."""

import math

from catalog._native import Floats, count_bits, kernel, tail
from catalog._native.packs import WIDTH, positives
from catalog.mechanisms.linear import cross, dot, load_complex, norm, normal, scaled, unit
from catalog.synthesis.search.efforts import at_station, count_legs
from catalog.synthesis.search.extras import FIXED, FIXED_WIDTH, TRIANGLES, count_of, list_of
from catalog.synthesis.search.goal import (
    FUNCTION,
    KIND,
    TILT,
    WIDEST,
    WINDINGS,
    Level,
    Trial,
    last_input,
    row_of,
)
from catalog.synthesis.search.lanes import INPUT, RESIDUAL, TAU, TWIST, lane_of, place_row, point, set_point
from catalog.synthesis.search.limits import (
    EXCESS,
    GRADIENT,
    HEIGHT,
    LANE,
    LANES,
    NEAR,
    ROUND,
    SCALE,
    TANGLE,
    TURN,
    add_equality,
    add_limit,
)
from catalog.synthesis.search.plan import JOINTS, NONE, SLIDER, is_a
from catalog.synthesis.search.row_fit import angle_miss
from catalog.synthesis.search.watches import add_watched, load_axes, loads_of, take_lane

_A_WINDING = 0.2
"""The excess of each pair too many that winds. It has no gradient, so no step leads into it."""


@kernel
def _height(points: Floats, start: int, end: int, tip: int) -> float:
    """How far a node is to the left of the line between two others."""
    return cross(unit(point(points, end) - point(points, start)), point(points, tip) - point(points, start))


@kernel
def _set_height_slopes(points: Floats, start: int, end: int, tip: int, sign: float, slopes: Floats) -> None:
    base, arm = point(points, end) - point(points, start), point(points, tip) - point(points, start)
    way, share = scaled(normal(unit(base)), sign), dot(base, arm) / dot(base, base)
    set_point(slopes, tip, way)
    set_point(slopes, start, scaled(way, share - 1))
    set_point(slopes, end, scaled(way, -share))


@kernel
def _limit_widths(trial: Trial) -> None:
    """A triangle's least height is that on its longest side."""
    points, triangles = trial.poses.points, list_of(trial.extras, TRIANGLES)
    for number in range(count_of(trial.extras, TRIANGLES)):
        at, start, end, tip, longest = tail(triangles, 3 * number), 0, 0, 0, 0.0
        for side in range(3):
            one, other = int(at[side]), int(at[(side + 1) % 3])
            length = norm(point(points, other) - point(points, one))
            if length >= longest:
                start, end, tip, longest = one, other, int(at[(side + 2) % 3]), length
        height = _height(points, start, end, tip)
        if abs(height) - trial.goal[WIDEST] > -NEAR:
            entry = add_limit(trial.limits, trial.size, HEIGHT, number, abs(height) - trial.goal[WIDEST])
            slopes = tail(entry, GRADIENT + last_input(trial.goal) + 1)
            _set_height_slopes(points, start, end, tip, math.copysign(1.0, height), slopes)


@kernel
def _fix_dimensions(trial: Trial) -> None:
    points = trial.poses.points
    for number in range(count_of(trial.extras, FIXED)):
        at = tail(list_of(trial.extras, FIXED), FIXED_WIDTH * number)
        first, second, tip = int(at[0]), int(at[1]), int(at[2])
        entry = add_equality(trial.limits, trial.size, ROUND, number, -at[3])
        slopes = tail(entry, GRADIENT + last_input(trial.goal) + 1)
        if tip != NONE:
            entry[EXCESS] += _height(points, first, second, tip)
            _set_height_slopes(points, first, second, tip, 1.0, slopes)
        elif second < 0:
            entry[EXCESS] += points[2 * first - 1 - second]
            slopes[2 * first - 1 - second] = 1.0
        else:
            span = point(points, first) - point(points, second)
            entry[EXCESS] += norm(span)
            set_point(slopes, first, unit(span))
            set_point(slopes, second, -unit(span))


@kernel
def limit_dimensions(trial: Trial) -> None:
    _fix_dimensions(trial)
    _limit_widths(trial)


@kernel
def _winds(trial: Trial, level: Level, one: int, other: int) -> bool:
    """Whether a node goes round another in a full turn, by how often it crosses the line to its right."""
    turns, before = 0, 0
    for first in range(0, level.grid, WIDTH):
        block = lane_of(trial.poses, first)
        arm = load_complex(block, place_row(one)) - load_complex(block, place_row(other))
        above = positives(arm.imag)
        crossing = (above ^ (above << 1 | (before if first else above & 1))) & positives(arm.real)
        turns += count_bits(crossing & above) - count_bits(crossing & ~above)
        before = above >> WIDTH - 1
    return turns != 0


@kernel
def limit_windings(trial: Trial, level: Level) -> None:
    """A pin that goes round another sweeps over that one's links, and few such allow a stacking order."""
    plan, count = trial.poses.plan, 0
    for one in range(1, plan[JOINTS] + 1):
        for other in range(int(trial.goal[KIND] == FUNCTION), one):
            if not is_a(plan, one, SLIDER) and not is_a(plan, other, SLIDER):
                count += _winds(trial, level, one, other)
    if count > trial.goal[WINDINGS]:
        add_limit(trial.limits, trial.size, TANGLE, 0, _A_WINDING * (count - trial.goal[WINDINGS]))


@kernel
def _watch_leg(trial: Trial, level: Level, leg: int) -> None:
    """Watch the sample between two rows that turns farthest beyond them, each way."""
    start, end = at_station(trial, level, float(leg))[0], at_station(trial, level, leg + 1.0)[0]
    first, step, last = trial.poses.blocks[INPUT], trial.poses.blocks[INPUT + 1], level.grid - 1
    angle = row_of(level.rows, leg).angle
    half = row_of(level.rows, (leg + 1) % level.row_count).angle - angle
    half = (half - TAU * math.floor(half / TAU + 0.5)) / 2
    low, high = (start - first) / (step - first), (end - first) / (step - first)
    if not -4 * last < low <= high < 4 * last:
        return
    for way in range(-1, 2, 2):
        most, value = -math.inf, 0.0
        for sample in range(int(math.ceil(low)), int(math.floor(high)) + 1):  # noqa: RUF046 - for the compiler
            lane = lane_of(trial.poses, sample if 0 <= sample <= last else sample % last)
            miss = way * angle_miss(trial, lane, angle + half)
            if miss > most:
                most, value = miss, lane[INPUT]
        beyond = most - abs(half)
        if beyond > trial.goal[TILT] / 4 and add_watched(
            trial, level, TURN, 4 * leg + way + 1, beyond - trial.goal[TILT], 1
        ):
            load_axes(trial, loads_of(trial, level, take_lane(trial, level, value)), float(way))


@kernel
def watch_tilt(trial: Trial, level: Level) -> None:
    for leg in range(count_legs(trial, level)):
        _watch_leg(trial, level, leg)


@kernel
def limit_tilt_at_rows(trial: Trial, level: Level) -> None:
    """A row that is missed by more than the tilt breaks it too, though no sample may show that."""
    for number in range(level.row_count):
        lane = lane_of(trial.poses, level.probes + number)
        miss = lane[RESIDUAL] / lane[TWIST]
        if abs(miss) > trial.goal[TILT] / 4:
            entry = add_limit(trial.limits, trial.size, TURN, 4 * number + 1, abs(miss) - trial.goal[TILT])
            entry[LANE], entry[LANES] = level.probes + number, 1
            entry[SCALE] = math.copysign(1 / lane[TWIST], miss)
