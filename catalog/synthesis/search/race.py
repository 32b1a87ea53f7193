"""One job: many starts on one topology, of which ever fewer go on to ever longer descents."""

import math
from typing import Annotated, NamedTuple

from catalog._native import Floats, Ints, kernel, tail
from catalog.synthesis.search.descent import Descent, Steps, descend
from catalog.synthesis.search.efforts import capacity_of
from catalog.synthesis.search.entrants import (
    DAMPING,
    GEOMETRY,
    SCORE,
    STIFFNESS,
    improve,
    level_for,
    sort_entrants,
)
from catalog.synthesis.search.finishing import finish
from catalog.synthesis.search.goal import CAPACITY, LEVELS, Level, Trial, level_of
from catalog.synthesis.search.influence import fit_scatter, load_pin_forces, load_scatter
from catalog.synthesis.search.measure import Fit, measure
from catalog.synthesis.search.model import fill_downhill, linearise
from catalog.synthesis.search.rare_limits import limit_tilt_at_rows
from catalog.synthesis.search.regions import beyond_polygon
from catalog.synthesis.search.starts import fresh_start, near_start
from catalog.synthesis.search.watching import watch_extras

ERROR, BREACH, TRIED, NEEDED = range(4)
"""The outcome of a race. NEEDED is the winner's capacity."""
_FIRST_STEPS, _ONE_IN = 6, 3


class Race(NamedTuple):
    """So many `starts`, each the best of so many `draws`: `fresh`, or within the `reaches` of a `template`.

    The winner ends as the first entrant. `state` is that of the random numbers.
    """

    template: Annotated[Floats, "size"]
    reaches: Annotated[Floats, "nodes", 2]
    fresh: int
    starts: int
    draws: int
    bar: float
    state: Annotated[Ints, 1]
    entrants: Annotated[Floats, "starts", "entrant_width"]
    outcome: Annotated[Floats, 4]


@kernel
def _report(trial: Trial, level: Level, fit: Fit, outcome: Floats) -> None:
    outcome[ERROR], outcome[BREACH] = math.sqrt(fit.squares), math.sqrt(fit.breaches)
    if trial.goal[CAPACITY] and measure(trial, level, False).squares < math.inf:
        outcome[NEEDED] = capacity_of(trial, level)


@kernel
def refit(trial: Trial, steps: Steps, level: Level, descent: Descent, outcome: Floats) -> None:
    """One descent from the geometry on trial. Unless that has no steps, leave the model at its end."""
    fit = descend(trial, level, steps, descent, 0.0)[0]
    _report(trial, level, fit, outcome)
    if descent.steps and measure(trial, level, False).squares < math.inf:
        linearise(trial, level, steps.model)
        fill_downhill(trial, level, steps.model, steps.downhill)


@kernel
def search_dimensions(trial: Trial, steps: Steps, race: Race, fineness: int, descent: Descent) -> None:
    """Run a race. With no starts, `refit` at this fineness, which so shares its machine code."""
    if not race.starts:
        refit(trial, steps, level_of(trial.goal, fineness), descent, race.outcome)
        return
    width, count, entrants = GEOMETRY + trial.size, 0, race.entrants
    for start in range(race.starts):
        entrant = tail(entrants, count * width)
        entrant[SCORE] = math.inf
        if race.fresh:
            fresh_start(trial, race.template, race.reaches, race.draws, race.state, entrant)
        else:
            near_start(trial, race.template, race.reaches, race.draws, race.state, entrant)
        count += entrant[SCORE] < math.inf
        race.outcome[TRIED] += race.draws
        if not count and start >= 3 + race.starts // 4:
            break
    race.outcome[ERROR], length = math.inf, _FIRST_STEPS
    while count:
        for number in range(count):
            entrant = tail(entrants, number * width)
            if entrant[DAMPING] or length == _FIRST_STEPS:
                improve(
                    trial, steps, entrant, level_for(trial, entrant[SCORE]), Descent(length, 0.01, STIFFNESS)
                )
        sort_entrants(entrants, count, width)
        # The longer the descents have been, the less their errors can still fall.
        hopeless = entrants[SCORE] > race.bar * (2 + 60 / length)
        if count <= _ONE_IN or hopeless:
            _report(
                trial,
                level_of(trial.goal, LEVELS - 1),
                finish(trial, steps, entrants, race.bar),
                race.outcome,
            )
            return
        count, length = (count + _ONE_IN - 1) // _ONE_IN, 2 * length


EXTRAS = (refit, watch_extras, limit_tilt_at_rows, fit_scatter, load_scatter, load_pin_forces, beyond_polygon)
"""The kernels that a plain search is compiled without."""
