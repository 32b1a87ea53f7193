"""One job of the search: several starts on one structure, and the best of them finished and judged."""

import math
import threading
from typing import NamedTuple

import numpy as np

from catalog.errors import InputError
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.duty.demands import Prices
from catalog.synthesis.duty.duty import Duty, key_rows
from catalog.synthesis.duty.loops import Loops
from catalog.synthesis.duty.machine import built, drafted, held_points
from catalog.synthesis.duty.problem import Draft, Problem, Stage
from catalog.synthesis.duty.refining import with_rows
from catalog.synthesis.duty.starts import Starts
from catalog.synthesis.judge import Verdict, judge
from catalog.synthesis.structure import Structure
from catalog.synthesis.target import Array, Target

REACHES, NEAR, BREAKS, NOTHING = range(4)
"""A design is within the tolerance, or only keeps the limits, or breaks one."""

_UNDER_LOADS = Prices(capacity=1.0, transmission=0.0, bulk=0.02)
_UNLOADED = Prices(capacity=0.0, transmission=1.0, bulk=0.5)
_COARSE_ROWS, _FINE_ROWS = 10, 30
_COARSE_SAMPLES, _FINE_SAMPLES = 12, 60
_MARGINS = (2e-4, 1e-3, 4e-3, 1.2e-2)
_SMALL_GAIN, _LARGE_GAIN = 0.004, 0.04
_EXACT = 1e-7
_NEARLY, _HOPELESS = 1e-4, 1e-2
"""Merits of a fit."""

_FIT = Stage(60, least_share=0.1, enough=1e-9, damping=10)
_KEEP_LIMITS = Stage(60, accuracy=1e-3, least_share=0.02, enough=1e-16, damping=1e-2)
_ECONOMISE = Stage(60, strictness=30, least_gain=3e-3, damping=10, near=0.2)
_GLANCE, _GLANCE_SLACK = _ECONOMISE._replace(iterations=10), 0.25
_TIGHTEN = Stage(100, strictness=1e3, least_gain=1e-3, damping=10, near=0.15)
_POLISH = Stage(60, strictness=3e3, least_gain=3e-4, damping=10, precision=1e-8, near=0.02)
_REPOLISH = _POLISH._replace(iterations=20)
_SETTLE = Stage(40, accuracy=1e-3, least_share=1e-3, enough=1e-27, damping=1e-6, precision=1e-13, near=0.01)


class Score(NamedTuple):
    """Less is better."""

    grade: int = NOTHING
    value: float = 0.0
    """By grade, the logarithm of the cost, of the error, or of the merit of the fit."""
    banded: bool = False
    """Whether it needs the tolerance, since it cannot meet the rows exactly."""

    def beats(self, other: "Score", by: float = 0.0) -> bool:
        return (self.grade, self.value + by) < other[:2]


class Best(NamedTuple):
    """The best of a structure so far, as a draft on the coarse rows."""

    score: Score = Score()
    home: int = 0
    vector: Array | None = None


class Job(NamedTuple):
    number: int
    structure: Structure
    target: Target
    seed: tuple[int, ...]
    attempts: int
    best: Best
    top: Score
    """What it takes to be among the best of all structures."""
    wants_misses: bool
    """Whether to judge a design that is not within the tolerance."""
    start: Mechanism | None
    hold: frozenset[str]


class Outcome(NamedTuple):
    best: Best
    verdicts: list[Verdict]
    tried: int


def size_structure(job: Job, stop: threading.Event | None) -> Outcome:
    return Sizing(job).run(stop or threading.Event())


class Sizing:
    def __init__(self, job: Job) -> None:
        self.job, self.loops = job, Loops(job.structure)
        self.duty = Duty(job.target, key_rows(job.target, _COARSE_ROWS))
        self.held = None if job.start is None else held_points(self.loops, job.start, job.hold)
        self.prices = _UNDER_LOADS if self.duty.loaded else _UNLOADED
        self.problems: list[Problem] = []
        self.coarse = self._problem(self.duty, _COARSE_SAMPLES, _MARGINS[0])
        self.random = np.random.default_rng(job.seed)
        self.starts = Starts(self.loops, self.duty, self.random, self.held or ())

    def run(self, stop: threading.Event) -> Outcome:
        best, verdicts = self.job.best, []
        leader = (
            None if best.vector is None else Draft(self.loops, len(self.duty.rows), best.home, best.vector)
        )
        lead, found = best.score, []
        for attempt in range(self.job.attempts):
            if stop.is_set():
                break
            draft = self._start(leader if lead.grade < BREAKS else None, first=leader is None and not attempt)
            score = self._attempt(draft, lead)
            if self._is_news(score, best.score):
                found.append((score, draft))
            if score.beats(lead):
                lead, leader = score, draft
        for score, draft in sorted(found, key=lambda each: each[0])[:2]:
            if stop.is_set() or not self._is_news(score, best.score):
                break
            verdict = None
            if score.grade == REACHES or self.job.wants_misses:
                score, verdict = self._finish(draft, score)
            if score.beats(best.score):
                best, verdicts = Best(score, draft.home, draft.vector), [verdict] if verdict else []
        return Outcome(best, verdicts, sum(problem.tried for problem in self.problems))

    def _is_news(self, score: Score, best: Score) -> bool:
        """Finishing and judging cost as much as ten starts, so far from the top it takes a larger gain."""
        return score.beats(best, _SMALL_GAIN if score.beats(self.job.top) else _LARGE_GAIN)

    def _problem(self, duty: Duty, samples: int, margin: float) -> Problem:
        self.problems.append(
            Problem(self.loops, duty, math.ceil(samples / (len(duty.rows) - 1)), margin, self.held)
        )
        return self.problems[-1]

    def _start(self, leader: Draft | None, first: bool) -> Draft:
        if leader is not None and self.random.random() < 0.5:
            return self.starts.varied(leader)
        if self.job.start is None:
            return self.starts.fresh()
        draft = drafted(self.loops, self.duty, self.job.start)
        if not first:
            return self.starts.varied(draft)
        self.starts.unrate(draft)
        Problem(self.loops, self.duty, self.coarse.steps, None, self.held).improve(draft, _FIT, reshape=False)
        return draft

    def _attempt(self, draft: Draft, lead: Score) -> Score:
        """Fit the draft to the rows within the limits, and then lower its cost while it has a chance to lead."""
        problem = self.coarse
        exactly = lead.grade == REACHES and not lead.banded
        merit = problem.improve(draft, _FIT._replace(enough=_NEARLY) if exactly else _FIT)
        if merit == math.inf or (lead.grade == REACHES and merit > (_NEARLY if exactly else _HOPELESS)):
            return Score()
        if merit > _FIT.enough and not exactly:
            fitted = draft.vector.copy()
            if problem.improve(draft, _KEEP_LIMITS) == math.inf or problem.breach > 1e-3:
                draft.vector[:] = fitted
                return Score(BREAKS, math.log(merit))
            if problem.error > max(self.duty.tolerance or 0, 100 * _EXACT):
                return Score(NEAR, math.log(problem.error))
        bands, curvature = None if exactly else self._bands(problem), list[Array]()
        problem.rate(draft)
        for stage, slack in ((_GLANCE, _GLANCE_SLACK), (_ECONOMISE, 0.0), (_TIGHTEN, 0.0)):
            merit = problem.improve(draft, stage, self.prices, bands=bands, curvature=curvature)
            if merit == math.inf:
                return Score()
            if lead.grade == REACHES and merit > lead.value + slack:
                break
        return Score(REACHES, merit, bands is not None)

    def _bands(self, problem: Problem) -> Array | None:
        """If the rows cannot be met exactly, share what is left of the tolerance among the error's parts."""
        if problem.error <= 100 * _EXACT or self.duty.tolerance is None:
            return None
        parts = problem.error_parts
        spare = (0.95 * self.duty.tolerance) ** 2 * len(problem.duty.rows) - (parts**2).sum()
        bands: Array = np.sqrt(parts**2 + max(spare, 0) / len(parts))
        return bands

    def _finish(self, coarse: Draft, score: Score) -> tuple[Score, Verdict | None]:
        """Polish on fine samples, with wider margins until the judge agrees."""
        target = self.job.target
        duty, whole = Duty(target, key_rows(target, _FINE_ROWS)), Duty(target)
        draft, verdict = with_rows(coarse, self.duty, duty), None
        if draft is None:
            return Score(), None
        for margin in _MARGINS:
            problem = self._problem(duty, _FINE_SAMPLES, margin)
            if not problem.measure(draft):
                break
            value = self._polish(problem, draft, score, margin == _MARGINS[0])
            if value == math.inf or (complete := with_rows(draft, duty, whole)) is None:
                break
            try:
                verdict = judge(
                    self.job.structure, *built(complete, whole, self.job.start, self.job.hold), target
                )
            except InputError:
                # Two pins of a link coincide.
                break
            if verdict.design is not None and not verdict.broken:
                error = verdict.design.error / whole.size
                reaches = score.grade == REACHES and error <= (whole.tolerance or _EXACT)
                return Score(REACHES, value) if reaches else Score(NEAR, math.log(error + 1e-300)), verdict
            if score.grade == BREAKS or problem.breach > 1e-3:
                break
        return (score if score.grade == BREAKS else Score(BREAKS, 0.0)), verdict

    def _polish(self, problem: Problem, draft: Draft, score: Score, first: bool) -> float:
        if score.grade == BREAKS:
            # The nearest miss should show what the rows need, so here the rows come before the limits.
            return problem.improve(draft, _FIT._replace(accuracy=100))
        if score.grade == NEAR:
            problem.improve(draft, _KEEP_LIMITS)
            return problem.improve(draft, _SETTLE._replace(accuracy=1e-5))
        bands, curvature = None, list[Array]()
        if score.banded:
            trial = draft.copy()
            problem.improve(trial, _KEEP_LIMITS)
            bands = self._bands(problem)
        if first:
            problem.improve(draft, _POLISH, self.prices, bands=bands, curvature=curvature)
        # With each peak at a row, the rows alone give the efforts that size the actuators.
        peaks = list(enumerate(np.abs(problem.efforts[:: problem.steps]).argmax(axis=0).tolist()))
        for asked in [peaks, []] if self.duty.loaded else [[]]:
            trial = draft.copy()
            problem.improve(trial, _REPOLISH, self.prices, bands=bands, peak_rows=asked, curvature=curvature)
            if problem.improve(trial, _SETTLE, bands=bands, peak_rows=asked) < 1e-10:
                break
        draft.vector[:] = trial.vector
        problem.rate(trial)
        return problem.improve(trial, Stage(0, accuracy=1e-9), self.prices)
