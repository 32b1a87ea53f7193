"""Round a design's dimensions to multiples of a step, so that the errors of rounding cancel.

About the design its error is a quadratic form, so the best rounding is the nearest point of a lattice. A beam
search seeks that, with the touchiest dimension first, as the others can still make up for it. The form holds
only nearby, so a few dimensions are fixed at a time, and the rest are refitted before the next search.
"""

import math
import threading
from collections.abc import Sequence
from functools import partial
from itertools import chain
from random import Random
from typing import NamedTuple

import numpy as np

from catalog.synthesis.search import goal
from catalog.synthesis.search.descent import Descent
from catalog.synthesis.search.dimensions import Dimensions, Flat, dimensions_of, flats_among
from catalog.synthesis.search.extras import FIXED, FIXED_WIDTH
from catalog.synthesis.search.jobs import Found, Job, found_by, run_job, search_kernel, work_for
from catalog.synthesis.search.lanes import RESIDUAL, TWIST, lane_of
from catalog.synthesis.search.measure import squares_from
from catalog.synthesis.search.model import free_place
from catalog.synthesis.search.plan import FREE_COUNT
from catalog.synthesis.target import Array

_BEAM, _TRIED, _LAPS = 96, 4, 3
_MOST_BRANCHES = 6
_FINENESS, _GOOD = 2, 1.3
_REFIT, _MEASURE = Descent(8, 0.01, 1000.0), Descent(0, 0.0, 0.0)
# The damping of the form is the square of the step times a factor between these.
_LEAST_DAMPING, _MOST_DAMPING = 0.3, 100.0
_EQUALITY, _SLIGHT = 1e6, 2e-5


class _Roundings(NamedTuple):
    """Best first: the dimensions in steps, and the change of the free numbers. `order` is that of fixing."""

    multiples: Array
    changes: Array
    order: list[int]


def run_any(job: Job, stop: threading.Event | None = None) -> Found:
    if not job.step:
        return run_job(job, stop)
    random, attempts = Random(job.seed), []
    for fixes_heights in (True, False, True):
        rounding = _Rounding(job, random, fixes_heights=fixes_heights)
        before, found = rounding.measured(), rounding.best()
        attempts.append(found)
        # Another attempt may make a flat triangle straight, or leave its height to the search.
        if not found.breach and (
            (fixes_heights and not rounding.flats) or found.error < _GOOD * before.error
        ):
            break
    return min(attempts, key=_merit)


def _merit(found: Found) -> tuple[float, float]:
    return found.breach, found.error


class _Rounding:
    def __init__(self, job: Job, random: Random, *, fixes_heights: bool) -> None:
        self._job, self._work, self._kernel = job, work_for(job), search_kernel(job.requirements)
        self._trial, self._tried = self._work.trial, 0
        self._geometry, plan = self._trial.geometry, self._trial.poses.plan
        self._geometry[:] = self._work.race.template
        self._free = [free_place(plan, each) for each in range(plan[FREE_COUNT])]
        sketch, joints = goal.last_input(job.goal) + 1, len(job.topology.joints)
        nodes = self._geometry[sketch:].reshape(-1, 2)[: joints + 1]
        held = [node for node in range(joints + 1) if sketch + 2 * node not in self._free]
        own = dimensions_of(job.topology, nodes, traced=int(job.goal[goal.KIND]) != goal.FUNCTION, held=held)
        self._dimensions = Dimensions(own, sketch, len(self._geometry), self._free)
        self.flats = list(flats_among(own, nodes, job.step, random)) if fixes_heights else []
        following = {flat.sides[-1] for flat in self.flats}
        self._chosen = [number for number in range(len(own)) if number not in following]
        self._damping = job.step**2 * _LEAST_DAMPING * (_MOST_DAMPING / _LEAST_DAMPING) ** random.random()

    def best(self) -> Found:
        geometry, best = self._geometry, self._failure()
        fixed: dict[int, float] = {}
        seen: set[bytes] = set()
        for lap in range(1, _LAPS + 1):
            descent = _REFIT if fixed or self.flats else _REFIT._replace(steps=1)
            if self._refit(fixed, _FINENESS, descent, self.flats).error == math.inf:
                break
            if (found := self._search(fixed)) is None:
                break
            start = geometry.copy()
            for multiples, change in zip(found.multiples[:_TRIED], found.changes, strict=False):
                if multiples.tobytes() not in seen:
                    seen.add(multiples.tobytes())
                    geometry[self._free] += change
                    best = min(best, self._settled(multiples), key=_merit)
                    geometry[:] = start
            fixed = {n: found.multiples[0, n] for n in found.order[: len(found.order) * lap // _LAPS]}
            geometry[self._free] += found.changes[0]
        return best._replace(tried=self._tried)

    def measured(self) -> Found:
        return self._refit({}, goal.LEVELS - 1, _MEASURE, ())

    def _failure(self) -> Found:
        return found_by(self._job, self._geometry, np.array([math.inf, math.inf, 0, 0]))

    def _settled(self, multiples: Array) -> Found:
        """The design with these dimensions. The inputs of its rows and its sliders' lines are still free."""
        meet = partial(self._dimensions.meet, self._geometry, multiples * self._job.step, self.flats)
        if not meet():
            return self._failure()
        if self._job.goal[goal.KIND] != goal.LOOP or self._job.topology.sliding:
            straight = [flat for flat in self.flats if not flat.slack]
            fixed = {
                n: each for n, each in enumerate(multiples) if all(n != flat.sides[-1] for flat in straight)
            }
            self._refit(fixed, goal.LEVELS - 1, Descent(3, 0.01, 1e4), straight)
            if not meet():
                return self._failure()
        found = self.measured()
        if found.error == math.inf:
            return self._failure()
        if self._job.goal[goal.KIND] == goal.FUNCTION:
            found = found._replace(error=self._worst_miss())
        return found._replace(breach=found.breach * (found.breach > _SLIGHT))

    def _worst_miss(self) -> float:
        level = goal.level_of(self._job.goal, goal.LEVELS - 1)
        lanes = (lane_of(self._trial.poses, level.probes + row) for row in range(level.row_count))
        misses = [lane[RESIDUAL] / lane[TWIST] for lane in lanes]
        return math.sqrt(np.ptp(misses) ** 2 / 4 + squares_from(self._trial, level, level.scattered))

    def _refit(
        self, fixed: dict[int, float], fineness: int, descent: Descent, flats: Sequence[Flat]
    ) -> Found:
        extras, outcome = self._trial.extras, self._work.race.outcome
        rows: list[tuple[float, ...]] = [(*flat.height, flat.value) for flat in flats]
        rows += [(*self._dimensions.rows[number], self._job.step * each) for number, each in fixed.items()]
        extras[int(extras[FIXED]) :][: 1 + FIXED_WIDTH * len(rows)] = len(rows), *chain.from_iterable(rows)
        self._kernel(*self._work, fineness, descent)
        self._tried += 1
        return found_by(self._job, self._geometry, outcome)

    def _search(self, fixed: dict[int, float]) -> _Roundings | None:
        """The best roundings by the model that the last refit left."""
        steps, count, step = self._work.steps, len(self._free), self._job.step
        model, limits = steps.model, int(steps.model.limits[0])
        upper = np.triu(model.normal.reshape(model.stride, -1)[:count, :count])
        keys, excesses = model.limits[1 : 1 + 2 * limits].reshape(-1, 2).T
        gradients = model.gradients.reshape(-1, model.stride)[:limits, :count]
        # The first equalities are those of pivots at one place and of flat triangles. The rest are `fixed`.
        ties = gradients[keys < 0][: np.count_nonzero(keys < 0) - len(fixed)]
        form = upper + np.triu(upper, 1).T + _EQUALITY * ties.T @ ties + self._damping * np.eye(count)
        chosen = self._chosen
        values, slopes = (each[chosen] for each in self._dimensions.at(self._geometry))
        rows = np.vstack([slopes / step, gradients[keys >= 0], steps.downhill[:count], np.eye(count)])
        if not np.isfinite(rows).all() or not np.isfinite(form).all():
            return None
        start = np.r_[values / step, excesses[keys >= 0], np.zeros(1 + count)]
        least = np.where(self._dimensions.is_length[chosen], 1, -math.inf)
        given = {chosen.index(number): each for number, each in fixed.items()}
        found, order = nearest_points(start, rows @ np.linalg.solve(form, rows.T), least, given, 1 + count)
        multiples = np.zeros((len(found), len(self._dimensions.rows)))
        multiples[:, chosen] = found[:, : len(chosen)].round()
        for flat in self.flats:
            multiples[:, flat.sides[-1]] = flat.last_side(multiples)
        return _Roundings(multiples, found[:, -count:], [chosen[each] for each in order])


def nearest_points(
    start: Array, covariance: Array, least: Array, fixed: dict[int, float], carried: int
) -> tuple[Array, list[int]]:
    """The likeliest values of a Gaussian whose first entries are whole, and the order of setting those.

    The whole entries are as many as their `least` values. Next come excesses, which should stay below zero.
    Of the last `carried` entries, the first is half of a first-order change in the cost.
    """
    count, means, costs, order = len(least), start[None], np.zeros(1), []
    limits, waiting = slice(count, len(start) - carried), np.zeros(count)
    waiting[list(fixed)] = -1e300
    for _ in range(count):
        at = int((covariance.diagonal()[:count] + waiting).argmin())
        order.append(at)
        waiting[at], variance = math.inf, covariance[at, at] + 1e-12
        column = covariance[at] / variance
        covariance = covariance - column[:, None] * covariance[at]
        if at in fixed:
            means = means + (fixed[at] - means[:, at, None]) * column
            continue
        reach = min(max(_BEAM // len(means), 1), _MOST_BRANCHES)
        middles = np.maximum(means[:, at, None].round(), least[at] + reach)
        moves = middles + np.arange(-reach, reach + 1) - means[:, at, None]
        costs = (costs[:, None] + moves**2 / variance).ravel()
        means = (means[:, None] + moves[..., None] * column).reshape(-1, len(start))
        # What it would cost to bring each broken limit back, with the freedom that is left.
        mending = np.maximum(means[:, limits], 0) ** 2 @ (1 / (np.abs(covariance.diagonal()[limits]) + 1e-12))
        kept = (costs + mending + 2 * np.abs(means[:, -carried])).argsort(kind="stable")[:_BEAM]
        means, costs = means[kept], costs[kept]
    return means, order
