"""Placing a skeleton's points: annealing from a seeded scatter."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from catalog._native import Floats, Ints, compile_ahead, compiled, floats, int_vector, ints, kernel
from catalog.kinematics.solver.sampling import sample_motion
from catalog.kinematics.solver.tracing import trace_motion
from catalog.mechanisms.mechanism import Point
from catalog.synthesis.sketching.cost import FREE, GROUNDED, INLINE, TRACED, Sketch, clutter, sensitivity
from catalog.synthesis.sketching.skeleton import Skeleton

# Park and Miller's generator.
_MODULUS, _MULTIPLIER = 2**31 - 1, 48271

_HEAT = 25.0
_SWEEPS = 500


class Placing(NamedTuple):
    cost: float
    places: list[Point]


def anneal(skeleton: Skeleton, seed: int, caution: float, *, level: bool = False) -> Placing:
    """Places for the points. `caution` weighs distance from a singular pose against looks.

    With `level`, a piston runs in line with the pivots, as a slider-crank is drawn.
    """
    x, y = floats(skeleton.points), floats(skeleton.points)
    grounded = skeleton.on_link[skeleton.frame]
    # Two level pistons would run parallel, and jam.
    grounded = [*grounded, *list(skeleton.pistons.values())[: int(level)]]
    kinds = [INLINE if p in skeleton.inline else GROUNDED if p in grounded else FREE for p in range(len(x))]
    kinds[skeleton.tips[skeleton.effector]] = TRACED
    bars, plates, legs = list(skeleton.bars()), list(skeleton.plates()), list(skeleton.legs())
    tables = (*_table(bars), *_table(plates), *_table(legs))
    loops = len({leg[0] for leg in legs})
    state = pow(_MULTIPLIER, 1_000_003 * (seed + 1), _MODULUS)
    # The solver tries every placing, so it is compiled in the same wait.
    compile_ahead(trace_motion, sample_motion, _place_points)
    cost = compiled(_place_points)(x, y, int_vector(kinds), len(x), *tables, loops, state, caution)
    return Placing(cost, list(zip(x, y, strict=True)))


def _table(rows: Sequence[Sequence[int]]) -> tuple[Ints, int]:
    return int_vector(chain(*rows)), len(rows)


@kernel
def _place_points(
    x: Floats,
    y: Floats,
    kinds: Ints,
    points: int,
    bars: Ints,
    bar_count: int,
    plates: Ints,
    plate_count: int,
    legs: Ints,
    leg_count: int,
    loops: int,
    state: int,
    caution: float,
) -> float:
    sketch = Sketch(x, y, kinds, points, bars, bar_count, plates, plate_count, legs, leg_count, loops)
    matrix, generator = floats(4 * loops * loops), ints(1)
    generator[0] = state
    for point in range(points):
        x[point] = 2 * _draw(generator)
        y[point] = 0.0 if kinds[point] == GROUNDED else 2 + _draw(generator)
    singular = caution * sensitivity(sketch, matrix)
    for move in range(_SWEEPS * points):
        point, warmth = move % points, 1 - move / (_SWEEPS * points)
        if kinds[point] == INLINE:
            continue
        # Some moves are leaps, which can fold a dyad over to its other side.
        reach = 2.5 if _draw(generator) > 0.5 else 0.1 + 0.8 * warmth
        old_x, old_y, before = x[point], y[point], clutter(sketch, point) + singular
        x[point] += reach * _draw(generator)
        if kinds[point] != GROUNDED:
            y[point] += reach * _draw(generator)
        allowed = before + _HEAT * warmth * warmth * warmth * abs(_draw(generator)) - clutter(sketch, point)
        after = caution * sensitivity(sketch, matrix) if allowed > 0 else 0.0
        if after < allowed:
            singular = after
        else:
            x[point], y[point] = old_x, old_y
    cost = singular
    for point in range(points):
        cost += 0.0 if kinds[point] == INLINE else clutter(sketch, point) / 3
    return cost


@kernel
def _draw(generator: Ints) -> float:
    """The next number between −1 and 1."""
    generator[0] = generator[0] * _MULTIPLIER % _MODULUS
    return float(2 * generator[0] / _MODULUS - 1)
