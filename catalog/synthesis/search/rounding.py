"""Round a design's dimensions to multiples of a step, so that the errors of rounding cancel.

About the design its error is a quadratic form, so the best rounding is the nearest point of a lattice. A beam
search seeks that, with the touchiest dimension first, as the others can still make up for it. The form holds
only nearby, so a few dimensions are fixed at a time, and the rest are refitted before the next search.
"""

import math
import threading
from random import Random
from typing import NamedTuple

import numpy as np

from catalog.synthesis.search import goal
from catalog.synthesis.search.descent import Descent
from catalog.synthesis.search.dimensions import Dimensions, dimensions_of
from catalog.synthesis.search.extras import FIXED
from catalog.synthesis.search.jobs import Found, Job, found_by, run_job, search_kernel, work_for
from catalog.synthesis.search.lanes import RESIDUAL, TWIST, lane_of
from catalog.synthesis.search.measure import squares_from
from catalog.synthesis.search.model import free_place
from catalog.synthesis.search.plan import FREE_COUNT
from catalog.synthesis.target import Array

_BEAM, _TRIED, _LAPS = 96, 4, 3
_MOST_BRANCHES = 6
_FINENESS = 2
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
    return _Rounding(job).best() if job.step else run_job(job, stop)


class _Rounding:
    def __init__(self, job: Job) -> None:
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
        self._damping = (
            job.step**2 * _LEAST_DAMPING * (_MOST_DAMPING / _LEAST_DAMPING) ** Random(job.seed).random()
        )

    def best(self) -> Found:
        geometry, count = self._geometry, len(self._dimensions.rows)
        best = self._refit({}, _FINENESS, _MEASURE)._replace(error=math.inf, breach=math.inf)
        fixed: dict[int, float] = {}
        seen: set[bytes] = set()
        for lap in range(1, _LAPS + 1):
            if (
                self._refit(fixed, _FINENESS, _REFIT._replace(steps=_REFIT.steps if fixed else 1)).error
                == math.inf
            ):
                break
            start, roundings = geometry.copy(), self._search(fixed)
            if roundings is None:
                break
            for multiples, change in zip(roundings.multiples[:_TRIED], roundings.changes, strict=False):
                geometry[:] = start
                geometry[self._free] += change
                if multiples.tobytes() not in seen and self._dimensions.meet(
                    geometry, multiples * self._job.step
                ):
                    seen.add(multiples.tobytes())
                    best = min(best, self._settled(multiples), key=lambda found: (found.breach, found.error))
            fixed = {n: roundings.multiples[0, n] for n in roundings.order[: count * lap // _LAPS]}
            geometry[:] = start
            geometry[self._free] += roundings.changes[0]
        return best._replace(tried=self._tried)

    def _settled(self, multiples: Array) -> Found:
        """With every dimension fixed, the inputs of the rows and the sliders' lines are still free."""
        if self._job.goal[goal.KIND] != goal.LOOP or self._job.topology.sliding:
            self._refit(dict(enumerate(multiples)), goal.LEVELS - 1, Descent(3, 0.01, 1e4))
            if not self._dimensions.meet(self._geometry, multiples * self._job.step):
                return found_by(self._job, self._geometry, np.array([math.inf, math.inf, 0, 0]))
        found = self._refit({}, goal.LEVELS - 1, _MEASURE)
        if found.error == math.inf:
            return found._replace(breach=math.inf)
        if self._job.goal[goal.KIND] == goal.FUNCTION:
            found = found._replace(error=self._worst_miss())
        return found._replace(breach=found.breach * (found.breach > _SLIGHT))

    def _worst_miss(self) -> float:
        level = goal.level_of(self._job.goal, goal.LEVELS - 1)
        lanes = (lane_of(self._trial.poses, level.probes + row) for row in range(level.row_count))
        misses = [lane[RESIDUAL] / lane[TWIST] for lane in lanes]
        return math.sqrt(np.ptp(misses) ** 2 / 4 + squares_from(self._trial, level, level.scattered))

    def _refit(self, fixed: dict[int, float], fineness: int, descent: Descent) -> Found:
        extras, outcome = self._trial.extras, self._work.race.outcome
        rows = np.c_[self._dimensions.rows[list(fixed)], self._job.step * np.array(list(fixed.values()))]
        extras[int(extras[FIXED]) :][: 1 + rows.size] = len(rows), *rows.ravel()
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
        # The first equalities are those of pivots at one place, and the rest are the fixed dimensions.
        ties = gradients[keys < 0][: np.count_nonzero(keys < 0) - len(fixed)]
        form = upper + np.triu(upper, 1).T + _EQUALITY * ties.T @ ties + self._damping * np.eye(count)
        values, slopes = self._dimensions.at(self._geometry)
        rows = np.vstack([slopes / step, gradients[keys >= 0], steps.downhill[:count], np.eye(count)])
        if not np.isfinite(rows).all() or not np.isfinite(form).all():
            return None
        start = np.r_[values / step, excesses[keys >= 0], np.zeros(1 + count)]
        least = np.where(self._dimensions.is_length, 1, -math.inf)
        found, order = nearest_points(start, rows @ np.linalg.solve(form, rows.T), least, fixed, 1 + count)
        return _Roundings(found[:, : len(values)].round(), found[:, -count:], order)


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
