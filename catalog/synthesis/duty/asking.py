"""Writing a duty's rows and limits as demands on one structure."""

import cmath
import math
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np

from catalog.synthesis.duty import demands as kinds
from catalog.synthesis.duty.duty import EVERYWHERE, Corners, Duty, Vectors
from catalog.synthesis.duty.loops import LoopEquations
from catalog.synthesis.duty.schedule import HALF_TRAVEL, MIDDLE, PEAK

# A length, in sizes of the target, weighs this much beside a logarithm.
LENGTH_WEIGHT = 4.0
# The margin of a limit on a ratio, beside that of one on a length.
_RATIO_MARGIN = 8.0
_LEAST_ANGLE = 1.0
_LEAST_SPAN = 1e-3


class Demand(NamedTuple):
    kind: int
    at: int
    first: int
    second: int = 0
    direction: complex = 1
    bound: float = 0.0
    weight: float = LENGTH_WEIGHT


KIND, AT, FIRST, SECOND, DIRECTION, BOUND, WEIGHT = range(len(Demand._fields))


def misses(loops: LoopEquations, duty: Duty, steps: int) -> Iterator[Demand]:
    """The parts of the error, each in one sense and then in the other."""
    for row, place in enumerate(duty.places.tolist()):
        for axis in (1, -1, 1j, -1j):
            yield Demand(kinds.PLACE, row * steps, loops.traced, 0, axis, (place / axis).real)
        if duty.headings is not None:
            for sense in (1, -1):
                yield Demand(kinds.ANGLE, row * steps, sense, 0, duty.headings[row], 0, LENGTH_WEIGHT / 4)


def limits(loops: LoopEquations, duty: Duty, steps: int, margin: float) -> Vectors:
    """A table of demands. Each is tighter than its limit by the `margin`, to hold between the samples too."""
    samples, ratio_margin = np.arange((len(duty.rows) - 1) * steps + 1), _RATIO_MARGIN * margin
    each_sample = table(_at_any_sample(loops, duty, margin))
    along = np.tile(each_sample, (len(samples), 1))
    along[:, AT] = samples.repeat(len(each_sample))
    # Efforts stay a little below their peak between the rows, so that it lies at one.
    efforts = along[:, KIND] == kinds.EFFORT
    shares = along[efforts, AT].real % steps / steps
    along[efforts, BOUND] = -2 * ratio_margin * np.minimum(6 * shares * (1 - shares), 1)
    others = (
        _on_sketch(loops, duty, margin),
        _on_ratings(loops, duty, ratio_margin),
        _on_turns(duty, steps, ratio_margin),
    )
    return np.vstack([*map(table, others), along])


def table(demands: Iterable[Demand]) -> Vectors:
    return np.array(list(demands), dtype=complex).reshape(-1, len(Demand._fields))


def least_sine(duty: Duty) -> float:
    return math.sin(math.radians(max(duty.target.rules.transmission, _LEAST_ANGLE)))


def greatest_effort(loops: LoopEquations, duty: Duty, each: int) -> float | None:
    effort = duty.target.rules.effort
    unit = duty.force * (1 if loops.driven[each] in loops.sliders else duty.size)
    return None if effort is None else effort / unit


def _on_sketch(loops: LoopEquations, duty: Duty, margin: float) -> Iterator[Demand]:
    structure, shortest = loops.structure, max(duty.shortest, _LEAST_SPAN)
    spare = min(margin, (duty.longest - shortest) / 2)
    for link, pins in loops.pins.items():
        for pair in combinations(loops.carried_points(link), 2):
            yield Demand(kinds.SPAN, 0, *pair, 1, duty.longest - spare)
        for pair in combinations(pins if link != structure.frame else (), 2):
            yield Demand(kinds.SPAN, 0, *pair, -1, -shortest - spare)
        if (width := duty.target.rules.width) is not None and link != structure.frame:
            bound = max(width / duty.size - margin, width / duty.size / 2)
            yield from (Demand(kinds.WIDTH, *three, bound=bound) for three in combinations(pins, 3))
    for pin in loops.pins[structure.frame]:
        for axis, bound in _sides(duty.pivots, margin):
            yield Demand(kinds.SLOT, 0, 2 * pin + bool(axis.imag), 0, axis.real + axis.imag, bound)
    for pin in loops.pins[structure.effector]:
        for side in _sides(duty.effector_pins, margin):
            yield Demand(kinds.ON_EFFECTOR, 0, pin, 0, *side)


def _at_any_sample(loops: LoopEquations, duty: Duty, margin: float) -> Iterator[Demand]:
    structure, rules = loops.structure, duty.target.rules
    yield from (Demand(kinds.SINE, 0, group, weight=1) for group in range(len(loops.group_ends)))
    yield from (Demand(kinds.EFFORT, 0, each, weight=1) for each in range(len(loops.driven) * duty.loaded))
    for pin in sorted(loops.places.keys() - {loops.traced}):
        if pin not in loops.pins[structure.frame]:
            yield from (Demand(kinds.PLACE, 0, pin, 0, *side) for side in _sides(duty.box, margin))
        if rules.clearance is not None and pin not in loops.pins[structure.effector]:
            yield Demand(kinds.CLEARANCE, 0, pin, bound=-rules.clearance / duty.size - margin)
    if rules.pin_force is not None:
        bound = math.log(rules.pin_force / duty.force) - 2 * _RATIO_MARGIN * margin
        yield from (Demand(kinds.BEARING, 0, *masks, bound=bound, weight=1) for masks in loops.bearings())


def _on_turns(duty: Duty, steps: int, margin: float) -> Iterator[Demand]:
    if duty.headings is None:
        return
    if duty.target.rules.tilt is not None or duty.effector_pins != EVERYWHERE:
        # These limits count from the zero direction that fits the rows best, so it cannot be traded for them.
        yield from (Demand(kinds.BIAS, 0, sense, weight=1) for sense in (1, -1))
    if duty.target.rules.tilt is None:
        return
    tilt = math.radians(duty.target.rules.tilt)
    for row, (before, after) in enumerate(pairwise(duty.headings.tolist())):
        half = cmath.phase(after / before) / 2
        middle, bound = before * cmath.rect(1, half), abs(half) + max(tilt - margin, tilt / 2)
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
