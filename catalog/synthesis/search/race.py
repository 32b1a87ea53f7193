"""One job: many starts on one topology, of which ever fewer go on to ever longer descents."""

import math

from catalog._native import Floats, Ints, kernel, tail
from catalog._native.packs import WIDTH
from catalog.synthesis.search.descent import Pace, Steps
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
from catalog.synthesis.search.goal import CAPACITY, LEVELS, Trial, last_input, level_of
from catalog.synthesis.search.lanes import Poses, block_height
from catalog.synthesis.search.measure import measure
from catalog.synthesis.search.model import Model
from catalog.synthesis.search.plan import FREE_COUNT, NODES
from catalog.synthesis.search.starts import fresh_start, near_start

ERROR, BREACH, TRIED, NEEDED = range(4)
"""The outcome of a race. NEEDED is the winner's capacity."""
_FIRST_STEPS, _ONE_IN = 6, 3


@kernel
def set_up(plan: Ints, goal: Floats, space: Floats, cuts: Ints) -> tuple[Trial, Steps]:
    """Share out a zeroed `space` at the `cuts`, which `jobs.prepare` gives in this order."""
    geometry, stride = tail(space, cuts[0]), (plan[FREE_COUNT] + WIDTH - 1) & -WIDTH
    points, size = tail(geometry, last_input(goal) + 1), last_input(goal) + 1 + 2 * plan[NODES]
    poses = Poses(
        plan, points, tail(space, cuts[1]), tail(space, cuts[2]), block_height(plan), tail(space, cuts[3])
    )
    path, lengths, limits = tail(space, cuts[4]), tail(space, cuts[5]), tail(space, cuts[6])
    trial = Trial(poses, goal, geometry, size, path, lengths, limits, tail(space, cuts[7]))
    for row in range(level_of(goal, LEVELS - 1).row_count):
        trial.emphasis[row] = 1.0
    jacobian, normal, gradients = tail(space, cuts[8]), tail(space, cuts[9]), tail(space, cuts[10])
    model = Model(jacobian, normal, gradients, tail(space, cuts[11]), stride, tail(space, cuts[12]))
    factors, downhill, step = tail(space, cuts[13]), tail(space, cuts[14]), tail(space, cuts[15])
    correction, active, start = tail(space, cuts[16]), tail(space, cuts[17]), tail(space, cuts[18])
    return trial, Steps(model, factors, downhill, step, correction, active, start)


@kernel
def search_dimensions(
    plan: Ints,
    goal: Floats,
    space: Floats,
    cuts: Ints,
    template: Floats,
    reaches: Floats,
    fresh: int,
    starts: int,
    draws: int,
    bar: float,
    state: Ints,
    entrants: Floats,
    outcome: Floats,
) -> None:
    """Race so many `starts`, each the best of so many `draws`. The winner ends as the first entrant."""
    trial, steps = set_up(plan, goal, space, cuts)
    width, count = GEOMETRY + trial.size, 0
    for start in range(starts):
        entrant = tail(entrants, count * width)
        entrant[SCORE] = math.inf
        if fresh:
            fresh_start(trial, template, reaches, draws, state, entrant)
        else:
            near_start(trial, template, reaches, draws, state, entrant)
        count += entrant[SCORE] < math.inf
        outcome[TRIED] += draws
        if not count and start >= 3 + starts // 4:
            break
    outcome[ERROR], length = math.inf, _FIRST_STEPS
    while count:
        for number in range(count):
            entrant = tail(entrants, number * width)
            if entrant[DAMPING] or length == _FIRST_STEPS:
                fineness = level_for(trial, entrant[SCORE])
                improve(trial, steps, entrant, fineness, Pace(length, 0.01, STIFFNESS))
        sort_entrants(entrants, count, width)
        # The longer the descents have been, the less their errors can still fall.
        hopeless = entrants[SCORE] > bar * (2 + 60 / length)
        if count <= _ONE_IN or hopeless:
            fit = finish(trial, steps, entrants, bar)
            outcome[ERROR], outcome[BREACH] = math.sqrt(fit.squares), math.sqrt(fit.breaches)
            finest = level_of(goal, LEVELS - 1)
            if goal[CAPACITY] and measure(trial, finest, False).squares < math.inf:
                outcome[NEEDED] = capacity_of(trial, finest)
            return
        count, length = (count + _ONE_IN - 1) // _ONE_IN, 2 * length
