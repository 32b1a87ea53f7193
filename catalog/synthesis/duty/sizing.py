"""One job of the search: several starts on one structure, and the best of them finished."""

import math
import threading
from typing import NamedTuple

import numpy as np

from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.duty import phases, probes
from catalog.synthesis.duty.duty import Duty, is_guided, stations_for
from catalog.synthesis.duty.finishing import MARGINS, Finishing
from catalog.synthesis.duty.loops import LoopEquations
from catalog.synthesis.duty.machine import drafted, own_design
from catalog.synthesis.duty.phases import BREAKS, NEAR, REACHES, Score
from catalog.synthesis.duty.problem import FREE_OF_COST, Draft, Problem
from catalog.synthesis.duty.starts import Starts
from catalog.synthesis.judge import Verdict
from catalog.synthesis.structure import Structure
from catalog.synthesis.target import Array, Target

_ROWS, _ROWS_BETWEEN, _SAMPLES = 10, 6, 12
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
    """What it takes to be among the best of the structures with as many links."""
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
        self.duty = duty = Duty(job.target, stations_for(job.target, _ROWS, _ROWS_BETWEEN))
        self.own = own = own_design(self.loops, duty, job.start, job.hold) if job.start else None
        steps = 1 if is_guided(job.target) else phases.steps_for(duty, _SAMPLES)
        self.problem = self.unprobed = Problem(self.loops, duty, steps, MARGINS[0], own)
        if job.target.rules.stroke_transmission is not None and self.loops.group_ends:
            table = probes.grid(len(self.loops.driven), probes.FEW)
            self.problem = Problem(self.loops, duty, steps, MARGINS[0], own, table)
        self.random = np.random.default_rng(job.seed)
        self.starts = Starts(self.loops, duty, self.random, own.held if own else ())
        self.finishing = Finishing(self.loops, duty, job.start, job.hold)
        self.lead, home, vector, _ = job.best
        self.leader = None if vector is None else Draft(self.loops, len(duty.stations), home, vector)

    def run(self, stop: threading.Event) -> Outcome:
        found, catching_up = [], self.job.reached and self.lead.grade != REACHES
        for attempt in range(self.job.attempts):
            if stop.is_set() or (self.lead.grade == REACHES and not any(self.finishing.prices)):
                break
            draft = self._start(attempt)
            score = self._attempt(draft)
            found.append((score, draft))
            if score.beats(self.lead):
                self.lead, self.leader = score, draft
            if catching_up and score.grade == REACHES and not score.beats(self.job.top):
                break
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
        return Outcome(best, verdict, sum(int(each.tried[0]) for each in {self.problem, self.unprobed}))

    def _is_news(self, score: Score, best: Best) -> bool:
        """Finishing and judging cost a dozen starts, so far from the top it takes a larger gain."""
        known = any(not score.beats(each, 1e-3) and not each.beats(score, 1e-3) for each in best.promises)
        return not known and score.beats(
            best.score, _SMALL_GAIN if score.beats(self.job.top) else _LARGE_GAIN
        )

    def _is_wanted(self, score: Score) -> bool:
        if score.grade != NEAR:
            # Finishing a guided way costs many times as much, so it is kept for the best.
            return score.grade == REACHES and (not is_guided(self.job.target) or score.beats(self.job.top))
        every_miss = self.duty.tolerance is None and not is_guided(self.job.target)
        return every_miss or (not self.job.reached and self.lead.grade == NEAR and score.beats(self.job.top))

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
        rows_alone = Problem(self.loops, self.duty, self.problem.steps, None, self.own)
        rows_alone.improve(draft, phases.FIT, reshape=False)
        return draft

    def _attempt(self, draft: Draft) -> Score:
        """Fit the draft to the rows within the limits, and lower its cost while it has a chance to lead."""
        problem, lead = self.problem, self.lead
        exactly = lead.grade == REACHES and not lead.banded
        fit = phases.FIT._replace(enough=_NEARLY) if exactly else phases.FIT
        hopeless = _NEARLY if exactly else _HOPELESS if lead.grade == REACHES else math.inf
        if problem is not self.unprobed:
            # The strokes then begin as long as they can be without a lock, and grow to hold the rows.
            if not self.unprobed.improve(draft, phases.FIT._replace(enough=_NEARLY)) < hopeless:
                return Score()
            problem.rate_travels(draft)
            if not problem.unlock(draft):
                return Score()
        if not (merit := problem.improve(draft, fit)) < hopeless:
            return Score()
        tolerance = self.duty.tolerance
        if merit > phases.FIT.enough and not exactly:
            if problem.improve(draft, phases.KEEP_LIMITS) == math.inf or problem.breach > phases.BREACH:
                return Score(BREAKS, math.log(merit))
            if problem.error > max(tolerance or 0, phases.EXACT) and not self.duty.scatter:
                return Score(NEAR, math.log(problem.error))
        banded = not exactly and problem.error > phases.EXACT
        if self.duty.scatter and not (self.duty.loaded and self._built_error(banded) <= (tolerance or 0)):
            if (error := self._steadied(draft, banded)) == math.inf:
                return Score()
            reaches = not banded if tolerance is None else error <= tolerance
            if not (reaches and self.duty.loaded):
                return Score(REACHES if reaches else NEAR, math.log(error), banded)
        problem.rate(draft)
        curvature = list[Array]()
        for phase, slack in _RACE:
            allowance = phases.spending(problem, banded)
            merit = problem.improve(
                draft, phase, self.finishing.prices, allowance=allowance, curvature=curvature
            )
            if merit == math.inf or (lead.grade == REACHES and merit > lead.value + slack):
                return Score()
        return Score(REACHES, merit, banded)

    def _steadied(self, draft: Draft, banded: bool) -> float:
        """Lower the draft's built error, and give it."""
        problem, curvature = self.problem, list[Array]()
        for phase in [phases.KEEP_LIMITS] if banded else [phases.ECONOMISE, phases.TIGHTEN]:
            prices = FREE_OF_COST if banded else phases.STEADY
            allowance = phases.as_built(problem, phase) if banded else phases.steadying(problem)
            if problem.improve(draft, phase, prices, allowance=allowance, curvature=curvature) == math.inf:
                return math.inf
        return self._built_error(banded)

    def _built_error(self, banded: bool) -> float:
        """Of the last draft measured. One that can meet the rows exactly will do so in the end."""
        return self.problem.built_error if banded else self.duty.scatter * self.problem.magnification
