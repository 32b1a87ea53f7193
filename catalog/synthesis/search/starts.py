"""Where a descent begins: the best of a few random geometries."""

import math

from catalog._native import Floats, Ints, floats, kernel, tail
from catalog.mechanisms.linear import copy
from catalog.synthesis.search.alignment import MOST_ROWS, lay_over, overlay
from catalog.synthesis.search.draws import draw, uniform
from catalog.synthesis.search.entrants import GEOMETRY, SCORE, score_of
from catalog.synthesis.search.goal import FIRST, FUNCTION, KIND, LOOP, SPAN, Trial, last_input, level_of
from catalog.synthesis.search.lanes import TAU
from catalog.synthesis.search.limits import breaches, limit_sketch
from catalog.synthesis.search.measure import measure
from catalog.synthesis.search.plan import is_rotary

_BREACH_COST = 20.0


@kernel
def _draw_travel(trial: Trial, state: Ints) -> None:
    goal, last = trial.goal, last_input(trial.goal)
    travel = 0.7 + 5.2 * uniform(state) if is_rotary(trial.poses.plan) else 0.1 + 0.5 * uniform(state)
    travel = TAU if goal[KIND] == LOOP else goal[SPAN] or travel
    trial.geometry[FIRST] = 0.0
    trial.geometry[last] = travel if goal[KIND] == FUNCTION or uniform(state) < 0.5 else -travel


@kernel
def fresh_start(
    trial: Trial, template: Floats, reaches: Floats, draws: int, state: Ints, entrant: Floats
) -> None:
    """The best of so many random linkages, each laid over the target."""
    level, centres = level_of(trial.goal, 0), tail(template, last_input(trial.goal) + 1)
    stations, laid = floats(MOST_ROWS), floats(trial.size)
    for _ in range(draws):
        _draw_travel(trial, state)
        if not draw(trial, level.grid, centres, reaches, True, state):
            continue
        offset = 0j
        for _ in range(1 if trial.goal[SPAN] else 2):
            found = overlay(trial, level, offset, stations)
            # The fitted point has another path, which may match better still.
            offset = found.offset
            if found.squares < entrant[SCORE]:
                lay_over(trial, found, stations, laid)
                limit_sketch(trial.poses.plan, trial.goal, laid, trial.size, trial.limits)
                score = found.squares * (1 + _BREACH_COST * breaches(trial.limits, trial.size))
                if score < entrant[SCORE]:
                    entrant[SCORE] = score
                    copy(laid, tail(entrant, GEOMETRY), trial.size)
    entrant[SCORE] = math.sqrt(abs(entrant[SCORE]))


@kernel
def near_start(
    trial: Trial, template: Floats, reaches: Floats, draws: int, state: Ints, entrant: Floats
) -> None:
    """The best of so many linkages near the template."""
    level, centres = level_of(trial.goal, 0), tail(template, last_input(trial.goal) + 1)
    stations = floats(MOST_ROWS)
    for _ in range(draws):
        copy(template, trial.geometry, trial.size)
        if draw(trial, level.grid, centres, reaches, False, state):
            if trial.goal[KIND] == FUNCTION:
                # This puts the two pivots back where they belong.
                lay_over(trial, overlay(trial, level, 0j, stations), stations, trial.geometry)
            score = score_of(measure(trial, level, True))
            if score < entrant[SCORE]:
                entrant[SCORE] = score
                copy(trial.geometry, tail(entrant, GEOMETRY), trial.size)
