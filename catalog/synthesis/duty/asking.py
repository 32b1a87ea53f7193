"""Writing a duty's rows and limits as demands on one structure."""

import cmath
import math
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np

from catalog.synthesis.duty import demands as kinds
from catalog.synthesis.duty.duty import EVERYWHERE, Corners, Duty, Vectors, is_guided
from catalog.synthesis.duty.loops import LoopEquations
from catalog.synthesis.duty.schedule import HALF_TRAVEL, MIDDLE, PEAK

# A length, in sizes of the target, weighs this much beside a logarithm.
LENGTH_WEIGHT = 4.0
# The margin of a limit on a ratio, beside that of one on a length.
_RATIO_MARGIN = 8.0
_LEAST_ANGLE = 1.0
_LEAST_SPAN = 1e-3
# A part of the stride between two rows.
_LAG = 0.1
_AXES = (1, -1, 1j, -1j)
# Probes lie farther apart than samples do, and Newton's method is slow very near a lock.
_STROKE_MARGIN, _LEAST_STROKE_ANGLE = 32.0, 3.0


class Demand(NamedTuple):
    kind: int
    at: int
    first: int
    second: int = 0
    direction: complex = 1
    bound: float = 0.0
    weight: float = LENGTH_WEIGHT
    exact: bool = False


KIND, AT, FIRST, SECOND, DIRECTION, BOUND, WEIGHT, EXACT = range(len(Demand._fields))


def misses(loops: LoopEquations, duty: Duty, steps: int, *, relative: bool) -> Iterator[Demand]:
    """The parts of the error, each in one sense and then in the other.

    If `relative`, a row between two of the target's own is asked to miss as those do, and so to be in line.
    """
    asked, stations = np.flatnonzero(duty.asked), duty.stations
    for row, place in enumerate(duty.places.tolist()):
        if relative and not duty.asked[row] and row < asked[-1]:
            before, after = asked[asked < row][-1], asked[asked > row][0]
            share = (stations[row] - stations[before]) / (stations[after] - stations[before])
            yield from _off_line(duty, steps, row * steps, (before, after), share, place)
        else:
            for axis in _AXES:
                yield Demand(kinds.PLACE, row * steps, loops.traced, 0, axis, (place / axis).real)
        if duty.headings is not None:
            # Between the target's rows, two inputs can only keep the point straight.
            counts = bool(duty.asked[row]) or len(loops.driven) > 2
            for sense in (1, -1):
                yield Demand(
                    kinds.ANGLE, row * steps, sense * counts, 0, duty.headings[row], 0, LENGTH_WEIGHT / 4
                )


def limits(loops: LoopEquations, duty: Duty, steps: int, margin: float, probes: int) -> Vectors:
    """A table of demands. Each is tighter than its limit by the `margin`, to hold between the samples too."""
    samples, ratio_margin = np.arange((len(duty.stations) - 1) * steps + 1), _RATIO_MARGIN * margin
    each_sample = table(_at_any_sample(loops, duty, margin))
    along = np.tile(each_sample, (len(samples), 1))
    along[:, AT] = samples.repeat(len(each_sample))
    # Efforts stay a little below their peak between the rows, so that it lies at one.
    shares = along[:, AT].real % steps / steps
    midway, efforts = np.minimum(6 * shares * (1 - shares), 1), along[:, KIND] == kinds.EFFORT
    along[efforts, BOUND] = -2 * ratio_margin * midway[efforts]
    # The target may itself have the end-effector touch an obstacle at a row.
    touching = (along[:, KIND] == kinds.OUTLINE) | (
        (along[:, KIND] == kinds.HULL) & (along[:, FIRST].real >= 1 << loops.traced)
    )
    along[touching, BOUND] *= midway[touching]
    others = (
        _on_sketch(loops, duty, margin),
        _on_ratings(loops, duty, ratio_margin),
        _on_turns(duty, steps, ratio_margin),
        _on_line(loops, duty, steps),
        _on_probes(loops, duty, range(len(samples) + 1, len(samples) + 1 + probes), margin),
    )
    return np.vstack([*map(table, others), along])


def on_start(loops: LoopEquations, duty: Duty, sketch: Vectors, margin: float) -> Iterator[Demand]:
    """What the user's own design adds, given the points of its sketch."""
    rules = duty.target.rules
    if rules.move is not None:
        bound = max(rules.move / duty.size - margin, rules.move / duty.size / 2)
        yield from (Demand(kinds.MOVE, 0, point, 0, sketch[point], bound) for point in sorted(loops.places))
    if rules.stroke_transmission is not None:
        # The ranges hold the sketch too.
        for each, side in product(range(len(loops.driven)), (1, -1)):
            yield Demand(kinds.TRAVEL, 0, each, side, 0, weight=1)
    yield from shared_shafts(loops, sketch, 0.0)


def shared_shafts(loops: LoopEquations, points: Vectors, within: float) -> Iterator[Demand]:
    """Demands that keep pivots at one place, for those that are `within` a distance of each other."""
    for first, second in combinations(loops.pins[loops.structure.frame], 2):
        if abs(points[first] - points[second]) <= within:
            yield from at_one_place(first, second)


def at_one_place(first: int, second: int) -> list[Demand]:
    return [Demand(kinds.SLOTS, 0, 2 * first + axis, 2 * second + axis, exact=True) for axis in (0, 1)]


def table(demands: Iterable[Demand]) -> Vectors:
    return np.array(list(demands), dtype=complex).reshape(-1, len(Demand._fields))


def least_sine(duty: Duty) -> float:
    return math.sin(math.radians(max(duty.target.rules.transmission, _LEAST_ANGLE)))


def least_stroke_sine(duty: Duty, margin: float) -> float:
    angle = max(duty.target.rules.stroke_transmission or 0, _LEAST_STROKE_ANGLE)
    return math.sin(math.radians(angle)) * (1 + _STROKE_MARGIN * margin)


def pull_weight(loops: LoopEquations, duty: Duty, each: int) -> float:
    """How many times an effort below zero counts. A cylinder's guide runs from base to eye, so that pulls."""
    return 1 / duty.target.rules.pull if loops.driven[each] in loops.cylinders else 1.0


def greatest_effort(loops: LoopEquations, duty: Duty, each: int) -> float | None:
    effort = duty.target.rules.effort
    unit = duty.force * (1 if loops.driven[each] in loops.sliders else duty.size)
    return None if effort is None else effort / unit


def _on_sketch(loops: LoopEquations, duty: Duty, margin: float) -> Iterator[Demand]:
    structure, shortest = loops.structure, max(duty.shortest, _LEAST_SPAN)
    # A rounded dimension may well sit just on its limit.
    slack = 0.0 if duty.target.round else margin
    spare = min(slack, (duty.longest - shortest) / 2)
    for link, pins in loops.pins.items():
        for pair in combinations(loops.carried_points(link), 2):
            yield Demand(kinds.SPAN, 0, *pair, 1, duty.longest - spare)
        for pair in combinations(pins, 2):
            if link != structure.frame:
                yield Demand(kinds.SPAN, 0, *pair, -1, -shortest - spare)
            elif duty.shortest:
                yield Demand(kinds.PIVOTS, 0, *pair, duty.shortest + spare)
        if (width := duty.target.rules.width) is not None and link != structure.frame:
            bound = max(width / duty.size - margin, width / duty.size / 2)
            yield from (Demand(kinds.WIDTH, *three, bound=bound) for three in combinations(pins, 3))
    for pin in loops.pins[structure.frame]:
        for axis, bound in _sides(duty.pivots, slack):
            yield Demand(kinds.SLOT, 0, 2 * pin + bool(axis.imag), 0, axis.real + axis.imag, bound)
    for pin in loops.pins[structure.effector]:
        for side in _sides(duty.effector_pins, margin):
            yield Demand(kinds.ON_EFFECTOR, 0, pin, 0, *side)
    for key, kind, link, bound in (
        ("pivots", kinds.OUTSIDE, structure.frame, -slack),
        ("box", kinds.OUTSIDE, structure.frame, -slack),
        ("effector_pins", kinds.OUTSIDE_CARRIED, structure.effector, -margin),
    ):
        if key in duty.regions:
            yield from (Demand(kind, 0, pin, duty.regions[key], bound=bound) for pin in loops.pins[link])


def _on_line(loops: LoopEquations, duty: Duty, steps: int) -> Iterator[Demand]:
    """Midway between two rows of a guided way, the point stays near where it is asked to be.

    At full stretch it would lag by a quarter of the stride, so this also keeps a leg from folding over.
    """
    if steps == 1 or not is_guided(duty.target):
        return
    middle, stations = steps // 2, np.array(duty.stations)
    goals = Duty(duty.target, stations[:-1] + np.diff(stations) * middle / steps).places
    strides = duty.strides if len(loops.driven) > 2 else np.abs(np.diff(duty.places))
    for row, (goal, stride) in enumerate(zip(goals, strides, strict=True)):
        for each in _off_line(duty, steps, row * steps + middle, (row, row + 1), middle / steps, goal):
            yield each._replace(bound=each.bound + _LAG * max(stride, _LEAST_SPAN))


def _off_line(
    duty: Duty, steps: int, sample: int, rows: tuple[int, int], share: float, goal: complex
) -> Iterator[Demand]:
    """For a sample that is a share of the way between two rows."""
    offset = goal - (1 - share) * duty.places[rows[0]] - share * duty.places[rows[1]]
    for axis in _AXES:
        yield Demand(kinds.OFF_LINE, sample, rows[0] * steps, rows[1] * steps, axis, (offset / axis).real)


def _on_probes(loops: LoopEquations, duty: Duty, probes: range, margin: float) -> Iterator[Demand]:
    sine = least_stroke_sine(duty, margin)
    for probe, group in product(probes, range(len(loops.group_ends))):
        yield Demand(kinds.STROKE_SINE, probe, group, bound=-sine * sine, weight=1 / sine)


def _on_obstacles(loops: LoopEquations, duty: Duty, margin: float) -> Iterator[Demand]:
    moving = [loops.carried_points(link) for link in loops.pins if link != loops.structure.frame]
    hulls = {sum(1 << point for point in points) for points in (*moving, *loops.cylinders.values())}
    hulls = {mask for mask in hulls if mask and not any(mask != other == mask | other for other in hulls)}
    for obstacle in duty.obstacles:
        yield from (Demand(kinds.HULL, 0, mask, obstacle, bound=-margin) for mask in sorted(hulls))
        yield from (Demand(kinds.OUTLINE, 0, part, obstacle, bound=-margin) for part in duty.outline)


def _at_any_sample(loops: LoopEquations, duty: Duty, margin: float) -> Iterator[Demand]:
    structure, rules = loops.structure, duty.target.rules
    yield from (Demand(kinds.SINE, 0, group, weight=1) for group in range(len(loops.group_ends)))
    for each in range(len(loops.driven) * duty.loaded):
        yield Demand(kinds.EFFORT, 0, each, 0, pull_weight(loops, duty, each), weight=1)
    yield from _on_obstacles(loops, duty, margin)
    for pin in sorted(loops.places.keys() - {loops.traced}):
        if pin not in loops.pins[structure.frame]:
            yield from (Demand(kinds.PLACE, 0, pin, 0, *side) for side in _sides(duty.box, margin))
            if "box" in duty.regions:
                yield Demand(kinds.OUTSIDE, 0, pin, duty.regions["box"], bound=-margin)
        if rules.clearance is not None and pin not in loops.pins[structure.effector]:
            yield Demand(kinds.CLEARANCE, 0, pin, bound=-rules.clearance / duty.size - margin)
    if rules.pin_force is not None:
        bound = math.log(rules.pin_force / duty.force) - 2 * _RATIO_MARGIN * margin
        yield from (Demand(kinds.BEARING, 0, *masks, bound=bound, weight=1) for masks in loops.bearings())


def _on_turns(duty: Duty, steps: int, margin: float) -> Iterator[Demand]:
    if duty.angles is None:
        return
    if duty.target.rules.tilt is not None or duty.effector_pins != EVERYWHERE or duty.outline:
        # These limits count from the zero direction that fits the rows best, so it cannot be traded for them.
        yield from (Demand(kinds.BIAS, 0, sense, weight=1) for sense in (1, -1))
    if duty.target.rules.tilt is None:
        return
    tilt = math.radians(duty.target.rules.tilt)
    for row, (start, end) in enumerate(pairwise(duty.stations)):
        before, after = duty.angles[[math.floor(start), math.ceil(end)]]
        middle, bound = (
            cmath.rect(1, (before + after) / 2),
            abs(after - before) / 2 + max(tilt - margin, tilt / 2),
        )
        for sample, sense in product(range(row * steps, (row + 1) * steps + 1), (1, -1)):
            yield Demand(kinds.ANGLE, sample, sense, 0, middle, bound, 1)


def _on_ratings(loops: LoopEquations, duty: Duty, margin: float) -> Iterator[Demand]:
    rows, inputs, rules = len(duty.places), len(loops.driven), duty.target.rules
    ratings = 2 * loops.points + rows * inputs
    yield Demand(kinds.SLOT, 0, ratings + 3 * inputs, 0, -1, -math.log(least_sine(duty)) - margin, 2)
    for each, joint in enumerate(loops.driven):
        yield from (
            Demand(kinds.TRAVEL, row, each, side, weight=1) for row in range(rows) for side in (1, -1)
        )
        if joint in loops.cylinders:
            growth = (rules.stroke_ratio - 1) * (1 - margin)
            yield Demand(kinds.STROKE, each, *loops.cylinders[joint], growth, 0, 2 * LENGTH_WEIGHT)
        else:
            travel = duty.longest if joint in loops.sliders else 2 * math.pi
            yield Demand(kinds.SLOT, 0, ratings + 3 * each + HALF_TRAVEL, 0, 1, math.log(travel), 1)
            # Nothing else keeps a motor from winding up whole turns on its way from the sketch.
            for side in (1, -1):
                yield Demand(kinds.SLOT, 0, ratings + 3 * each + MIDDLE, 0, side, travel / 2, 1)
        if (effort := greatest_effort(loops, duty, each)) is not None:
            yield Demand(kinds.SLOT, 0, ratings + 3 * each + PEAK, 0, 1, math.log(effort) - margin, 2)


def _sides(box: Corners, margin: float) -> Iterator[tuple[complex, float]]:
    """The outward direction of each side that a box has, and how far along it the side is."""
    for axis, low, high in ((1 + 0j, box[0].real, box[1].real), (1j, box[0].imag, box[1].imag)):
        if high < math.inf:
            spare = min(margin, (high - low) / 2)
            yield from ((axis, high - spare), (-axis, -low - spare))
