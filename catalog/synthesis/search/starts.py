"""Where a descent begins: the best of a few random geometries."""

import math

from catalog._native import Floats, Ints, floats, kernel, tail
from catalog.synthesis.search.alignment import MOST_ROWS, lay_over, overlay
from catalog.synthesis.search.draws import draw, uniform
from catalog.synthesis.search.entrants import GEOMETRY, SCORE, score_of
from catalog.synthesis.search.goal import (
    FIRST,
    FUNCTION,
    KIND,
    LOOP,
    SPAN,
    Bench,
    last_input,
    level_of,
)
from catalog.synthesis.search.lanes import TAU, copy
from catalog.synthesis.search.limits import breaches, limit_sketch
from catalog.synthesis.search.measure import measure
from catalog.synthesis.search.plan import is_rotary

_BREACH_COST = 20.0


@kernel
def _draw_travel(bench: Bench, state: Ints) -> None:
    goal, last = bench.goal, last_input(bench.goal)
    travel = 0.7 + 5.2 * uniform(state) if is_rotary(bench.poses.plan) else 0.1 + 0.5 * uniform(state)
    travel = TAU if goal[KIND] == LOOP else goal[SPAN] or travel
    bench.geometry[FIRST] = 0.0
    bench.geometry[last] = travel if goal[KIND] == FUNCTION or uniform(state) < 0.5 else -travel


@kernel
def fresh_start(
    bench: Bench, template: Floats, reaches: Floats, draws: int, state: Ints, entrant: Floats
) -> None:
    """The best of so many random linkages, each laid over the target."""
    level, centres = level_of(bench.goal, 0), tail(template, last_input(bench.goal) + 1)
    stations, laid = floats(MOST_ROWS), floats(bench.size)
    for _ in range(draws):
        _draw_travel(bench, state)
        if not draw(bench, level.grid, centres, reaches, True, state):
            continue
        offset = 0j
        for _ in range(1 if bench.goal[SPAN] else 2):
            found = overlay(bench, level, offset, stations)
            # The fitted point has another path, which may match better still.
            offset = found.offset
            if found.squares < entrant[SCORE]:
                lay_over(bench, found, stations, laid)
                limit_sketch(bench.poses.plan, bench.goal, laid, bench.size, bench.limits)
                score = found.squares * (1 + _BREACH_COST * breaches(bench.limits, bench.size))
                if score < entrant[SCORE]:
                    entrant[SCORE] = score
                    copy(laid, tail(entrant, GEOMETRY), bench.size)
    entrant[SCORE] = math.sqrt(abs(entrant[SCORE]))


@kernel
def near_start(
    bench: Bench, template: Floats, reaches: Floats, draws: int, state: Ints, entrant: Floats
) -> None:
    """The best of so many linkages near the template."""
    level, centres = level_of(bench.goal, 0), tail(template, last_input(bench.goal) + 1)
    stations = floats(MOST_ROWS)
    for _ in range(draws):
        copy(template, bench.geometry, bench.size)
        if draw(bench, level.grid, centres, reaches, False, state):
            if bench.goal[KIND] == FUNCTION:
                # This puts the two pivots back where they belong.
                lay_over(bench, overlay(bench, level, 0j, stations), stations, bench.geometry)
            score = score_of(measure(bench, level, True))
            if score < entrant[SCORE]:
                entrant[SCORE] = score
                copy(bench.geometry, tail(entrant, GEOMETRY), bench.size)
