"""One job of the search: several starts on one structure, and the best of them finished."""

import math
import threading
from typing import NamedTuple

import numpy as np

from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.duty import phases
from catalog.synthesis.duty.duty import Duty, key_rows
from catalog.synthesis.duty.finishing import MARGINS, Finishing
from catalog.synthesis.duty.loops import LoopEquations
from catalog.synthesis.duty.machine import drafted, held_points
from catalog.synthesis.duty.phases import BREAKS, NEAR, REACHES, Score
from catalog.synthesis.duty.problem import Draft, Problem
from catalog.synthesis.duty.starts import Starts
from catalog.synthesis.judge import Verdict
from catalog.synthesis.structure import Structure
from catalog.synthesis.target import Array, Target

_ROWS, _SAMPLES = 10, 12
_SMALL_GAIN, _LARGE_GAIN = 0.004, 0.04
# Merits of a fit.
_NEARLY, _HOPELESS = 1e-4, 1e-2
# Each phase, with how far behind the lead a draft may be after it and still go on.
_RACE = (phases.ECONOMISE._replace(iterations=10), 0.25), (phases.ECONOMISE, 0.0), (phases.TIGHTEN, 0.0)


class Best(NamedTuple):
    """The best of a structure so far, as a draft on the coarse rows."""

    score: Score = Score()
    home: int = 0
    vector: Array | None = None
    promises: frozenset[Score] = frozenset()
    """The scores that drafts had before they were finished. Many starts end in the same draft."""


class Job(NamedTuple):
    structure: Structure
    target: Target
    start: Mechanism | None
    hold: frozenset[str]
    seed: tuple[int, ...] = ()
    attempts: int = 0
    best: Best = Best()
    top: Score = Score()
    """What it takes to be among the best of all structures."""
    reached: bool = False
    """Whether any structure has a design within the tolerance."""


class Outcome(NamedTuple):
    best: Best
    verdict: Verdict | None
    """On the best, if that is new and was worth judging."""
    tried: int


def size_structure(job: Job, stop: threading.Event | None) -> Outcome:
    return _Sizing(job).run(stop or threading.Event())


def nearest_miss(job: Job) -> Verdict | None:
    """What the job's best design breaks when it is forced through the rows."""
    sizing = _Sizing(job)
    return None if sizing.leader is None else sizing.finishing.nearest_miss(sizing.leader)


class _Sizing:
    def __init__(self, job: Job) -> None:
        self.job, self.loops = job, LoopEquations(job.structure)
        self.duty = duty = Duty(job.target, key_rows(job.target, _ROWS))
        self.held = None if job.start is None else held_points(self.loops, job.start, job.hold)
        self.problem = Problem(self.loops, duty, phases.steps_for(duty, _SAMPLES), MARGINS[0], self.held)
        self.random = np.random.default_rng(job.seed)
        self.starts = Starts(self.loops, duty, self.random, self.held or ())
        self.finishing = Finishing(self.loops, duty, job.start, job.hold)
        self.lead, home, vector, _ = job.best
        self.leader = None if vector is None else Draft(self.loops, len(duty.rows), home, vector)

    def run(self, stop: threading.Event) -> Outcome:
        found = []
        for attempt in range(self.job.attempts):
            if stop.is_set() or (self.lead.grade == REACHES and not any(self.finishing.prices)):
                break
            draft = self._start(attempt)
            score = self._attempt(draft)
            found.append((score, draft))
            if score.beats(self.lead):
                self.lead, self.leader = score, draft
        best, verdict, finished = self.job.best, None, 0
        for score, draft in sorted(found, key=lambda each: each[0]):
            if stop.is_set() or finished == 2 or not self._is_news(score, best):
                continue
            judged = None
            if self._is_wanted(score):
                best, finished = best._replace(promises=best.promises | {score}), finished + 1
                score, judged = self.finishing.finish(draft, score)
            if score.beats(best.score):
                best, verdict = Best(score, draft.home, draft.vector, best.promises), judged
        return Outcome(best, verdict, self.problem.tried)

    def _is_news(self, score: Score, best: Best) -> bool:
        """Finishing and judging cost a dozen starts, so far from the top it takes a larger gain."""
        known = any(not score.beats(each, 1e-3) and not each.beats(score, 1e-3) for each in best.promises)
        return not known and score.beats(
            best.score, _SMALL_GAIN if score.beats(self.job.top) else _LARGE_GAIN
        )

    def _is_wanted(self, score: Score) -> bool:
        if score.grade != NEAR:
            return score.grade == REACHES
        return self.duty.tolerance is None or (not self.job.reached and score.beats(self.job.top))

    def _start(self, attempt: int) -> Draft:
        if self.leader is not None and self.lead.grade < BREAKS and self.random.random() < 0.5:
            return self.starts.varied(self.leader)
        if self.job.start is None:
            return self.starts.fresh()
        draft = drafted(self.loops, self.duty, self.job.start)
        if attempt or self.leader is not None:
            return self.starts.varied(draft)
        # The user's own design comes first, from the inputs that suit it best as it is.
        self.starts.unrate(draft)
        rows_alone = Problem(self.loops, self.duty, self.problem.steps, None, self.held)
        rows_alone.improve(draft, phases.FIT, reshape=False)
        return draft

    def _attempt(self, draft: Draft) -> Score:
        """Fit the draft to the rows within the limits, and lower its cost while it has a chance to lead."""
        problem, lead = self.problem, self.lead
        exactly = lead.grade == REACHES and not lead.banded
        merit = problem.improve(draft, phases.FIT._replace(enough=_NEARLY) if exactly else phases.FIT)
        if merit == math.inf or (lead.grade == REACHES and merit > (_NEARLY if exactly else _HOPELESS)):
            return Score()
        if merit > phases.FIT.enough and not exactly:
            if problem.improve(draft, phases.KEEP_LIMITS) == math.inf or problem.breach > phases.BREACH:
                return Score(BREAKS, math.log(merit))
            if problem.error > max(self.duty.tolerance or 0, phases.EXACT):
                return Score(NEAR, math.log(problem.error))
        banded, curvature = not exactly and problem.error > phases.EXACT, list[Array]()
        problem.rate(draft)
        for phase, slack in _RACE:
            bands = phases.bands_of(problem) if banded else None
            merit = problem.improve(draft, phase, self.finishing.prices, bands=bands, curvature=curvature)
            if merit == math.inf or (lead.grade == REACHES and merit > lead.value + slack):
                return Score()
        return Score(REACHES, merit, banded)
