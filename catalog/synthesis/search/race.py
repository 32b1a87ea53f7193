"""One job: many starts on one topology, of which ever fewer go on to ever longer descents."""

import math

from catalog._native import Floats, Ints, floats, kernel, tail
from catalog._native.packs import WIDTH
from catalog.synthesis.search.alignment import MOST_ROWS, lay_over, overlay
from catalog.synthesis.search.descent import EXACT, Pace, Steps, descend
from catalog.synthesis.search.draws import draw, scatter, uniform
from catalog.synthesis.search.goal import (
    FIRST,
    FUNCTION,
    KIND,
    LEVELS,
    LOOP,
    SPAN,
    TUNE,
    Bench,
    last_input,
    level_of,
    row_of,
)
from catalog.synthesis.search.lanes import TAU, Poses, block_height, copy, lane_of
from catalog.synthesis.search.limits import breaches, limit_sketch
from catalog.synthesis.search.measure import Fit, measure
from catalog.synthesis.search.model import Model
from catalog.synthesis.search.plan import FREE_COUNT, NODES, is_rotary
from catalog.synthesis.search.row_fit import angle_miss

_LAWSON_LAPS, _LEVELLED = 80, 1.01

SCORE, DAMPING, GEOMETRY = range(3)
"""An entrant of the race."""
ERROR, BREACH, TRIED = range(3)
"""Its outcome."""


@kernel
def _score(fit: Fit) -> float:
    """About what the error would be within the limits."""
    breach = math.sqrt(fit.breaches)
    return math.sqrt(fit.squares) * (1 + 6 * breach) + 0.05 * max(breach - 0.03, 0.0)


@kernel
def _draw_travel(bench: Bench, state: Ints) -> None:
    goal, last = bench.goal, last_input(bench.goal)
    travel = 0.7 + 5.2 * uniform(state) if is_rotary(bench.poses.plan) else 0.1 + 0.5 * uniform(state)
    travel = TAU if goal[KIND] == LOOP else goal[SPAN] or travel
    bench.geometry[FIRST] = 0.0
    bench.geometry[last] = travel if goal[KIND] == FUNCTION or uniform(state) < 0.5 else -travel


@kernel
def _fresh_start(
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
        for look in range(
            1 if bench.goal[KIND] == FUNCTION or bench.goal[SPAN] else int(bench.goal[TUNE + 6])
        ):
            found = overlay(bench, level, offset, stations)
            # The fitted point has another path, which may match better still.
            offset = scatter(state, 0.1, 2.0) if look % 2 else found.offset
            if found.squares < entrant[SCORE]:
                lay_over(bench, found, stations, laid)
                limit_sketch(bench.poses.plan, bench.goal, laid, bench.size, bench.limits)
                score = found.squares * (1 + bench.goal[TUNE + 7] * breaches(bench.limits, bench.size))
                if score < entrant[SCORE]:
                    entrant[SCORE] = score
                    copy(laid, tail(entrant, GEOMETRY), bench.size)


@kernel
def _near_start(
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
            score = _score(measure(bench, level, True))
            if score < entrant[SCORE]:
                entrant[SCORE] = score
                copy(bench.geometry, tail(entrant, GEOMETRY), bench.size)


@kernel
def _fineness(bench: Bench, score: float) -> int:
    """A small error, or many unknowns, could hide between the poses of a coarse level."""
    least = 1 if bench.poses.plan[FREE_COUNT] - last_input(bench.goal) > bench.goal[TUNE + 8] else 0
    return 2 if score < bench.goal[TUNE + 10] else 1 if score < bench.goal[TUNE + 9] else least


@kernel
def _run(bench: Bench, steps: Steps, entrant: Floats, fineness: int, pace: Pace) -> Fit:
    copy(tail(entrant, GEOMETRY), bench.geometry, bench.size)
    fit, entrant[DAMPING] = descend(bench, level_of(bench.goal, fineness), steps, pace, entrant[DAMPING])
    entrant[SCORE] = _score(fit)
    copy(bench.geometry, tail(entrant, GEOMETRY), bench.size)
    return fit


@kernel
def _sort(entrants: Floats, count: int, width: int) -> None:
    for place in range(count):
        best = place
        for other in range(place + 1, count):
            best = other if entrants[other * width] < entrants[best * width] else best
        for at in range(width):
            one, two = place * width + at, best * width + at
            entrants[one], entrants[two] = entrants[two], entrants[one]


@kernel
def _level_misses(bench: Bench, steps: Steps, entrant: Floats, bar: float) -> Fit:
    """Lawson's method: weighting each row by its misses so far turns least squares into the least worst miss."""
    level, best = level_of(bench.goal, LEVELS - 1), Fit(math.inf, 0.0)
    copy(tail(entrant, GEOMETRY), bench.geometry, bench.size)
    damping = 0.0
    for lap in range(_LAWSON_LAPS):
        fit, worst, mean = measure(bench, level, False), 0.0, 0.0
        if fit.squares == math.inf:
            break
        for number in range(level.count):
            lane = lane_of(bench.poses, level.probes + number)
            miss = abs(angle_miss(bench, lane, row_of(level.rows, number).angle))
            bench.emphasis[number] *= math.sqrt(miss + 1e-16)
            worst, mean = max(worst, miss), mean + bench.emphasis[number] ** 2 / level.count
        for number in range(level.count):
            bench.emphasis[number] = max(bench.emphasis[number] / math.sqrt(mean), 1e-3)
        if worst**2 < best.squares and (fit.breaches < 1e-8 or best.squares == math.inf):
            best = Fit(worst**2, fit.breaches)
            copy(bench.geometry, tail(entrant, GEOMETRY), bench.size)
        # No geometry near this one has a worst miss below the least weighted mean.
        if lap > 3 and (worst < EXACT or worst**2 < _LEVELLED * fit.squares or fit.squares > bar**2):
            break
        damping = descend(bench, level, steps, Pace(2, 0.0, 3000.0), damping)[1]
    return best


@kernel
def _finish(bench: Bench, steps: Steps, entrant: Floats, bar: float) -> Fit:
    """Bring the winner within the limits at the finest level. If it may beat the `bar`, take it to its end."""
    tune = tail(bench.goal, TUNE)
    for lap in range(int(tune[15])):
        before = entrant[SCORE]
        if not before < bar * tune[16]:
            break
        _run(bench, steps, entrant, max(_fineness(bench, before), 1), Pace(64, tune[17], tune[11] * 2))
        if lap and (entrant[SCORE] > 0.98 * before or not entrant[DAMPING]):
            break
    promising = entrant[SCORE] < bar * 1.2
    _run(bench, steps, entrant, LEVELS - 1, Pace(40 if promising else 4, 0.01, 150.0))
    fit = Fit(math.inf, 0.0)
    for stiffness in (1e3, 1e4, 1e6):
        entrant[DAMPING] = 0.0
        fit = _run(bench, steps, entrant, LEVELS - 1, Pace(6 if promising else 3, 0.01, stiffness))
        if fit.breaches < 1e-9:
            break
    if bench.goal[KIND] == FUNCTION and fit.squares < math.inf:
        return _level_misses(bench, steps, entrant, bar)
    return fit


@kernel
def set_up(plan: Ints, goal: Floats, space: Floats, cuts: Ints) -> tuple[Bench, Steps]:
    """Share out a zeroed `space` at the `cuts`, which `jobs.cuts` gives in this order."""
    geometry, stride = tail(space, cuts[0]), (plan[FREE_COUNT] + WIDTH - 1) & -WIDTH
    points, size = tail(geometry, last_input(goal) + 1), last_input(goal) + 1 + 2 * plan[NODES]
    poses = Poses(
        plan, points, tail(space, cuts[1]), tail(space, cuts[2]), block_height(plan), tail(space, cuts[3])
    )
    path, lengths, limits = tail(space, cuts[4]), tail(space, cuts[5]), tail(space, cuts[6])
    bench = Bench(poses, goal, geometry, size, path, lengths, limits, tail(space, cuts[7]))
    for row in range(level_of(goal, LEVELS - 1).count):
        bench.emphasis[row] = 1.0
    jacobian, normal, gradients = tail(space, cuts[8]), tail(space, cuts[9]), tail(space, cuts[10])
    model = Model(jacobian, normal, gradients, tail(space, cuts[11]), stride, tail(space, cuts[12]))
    factors, downhill, step = tail(space, cuts[13]), tail(space, cuts[14]), tail(space, cuts[15])
    correction, active, start = tail(space, cuts[16]), tail(space, cuts[17]), tail(space, cuts[18])
    return bench, Steps(model, factors, downhill, step, correction, active, start)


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
    """Race so many `starts`, each the best of so many `draws`. The winner ends as the first of the `entrants`."""
    bench, steps = set_up(plan, goal, space, cuts)
    width, count, tune = GEOMETRY + bench.size, 0, tail(goal, TUNE)
    for start in range(starts):
        entrant = tail(entrants, count * width)
        entrant[SCORE] = math.inf
        if fresh:
            _fresh_start(bench, template, reaches, draws, state, entrant)
            entrant[SCORE] = math.sqrt(abs(entrant[SCORE]))
        else:
            _near_start(bench, template, reaches, draws, state, entrant)
        count += entrant[SCORE] < math.inf
        outcome[TRIED] += draws
        if not count and start >= 3 + starts // 4:
            break
    outcome[ERROR], length = math.inf, tune[12]
    while count:
        for number in range(count):
            entrant = tail(entrants, number * width)
            if entrant[DAMPING] or length == tune[12]:
                _run(
                    bench, steps, entrant, _fineness(bench, entrant[SCORE]), Pace(int(length), 0.01, tune[11])
                )
        _sort(entrants, count, width)
        if count <= tune[14] or entrants[SCORE] > bar * tune[18] * (1 + tune[19] / length):
            fit = _finish(bench, steps, entrants, bar)
            outcome[ERROR], outcome[BREACH] = math.sqrt(fit.squares), math.sqrt(fit.breaches)
            return
        count, length = int(count / tune[14] + 0.99), length * tune[13]
