"""From a draft that is good on a few samples to a design that the judge passes."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from catalog.errors import InputError
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.design import strokes_of
from catalog.synthesis.duty import phases, probes
from catalog.synthesis.duty.asking import Demand, least_stroke_sine, shared_shafts
from catalog.synthesis.duty.demands import SLOTS, Prices
from catalog.synthesis.duty.descent import Phase
from catalog.synthesis.duty.duty import Duty, is_guided, stations_for
from catalog.synthesis.duty.loops import LoopEquations
from catalog.synthesis.duty.machine import built, own_design
from catalog.synthesis.duty.phases import BREAKS, NEAR, REACHES, Score
from catalog.synthesis.duty.posing import TINY
from catalog.synthesis.duty.problem import NO_ALLOWANCE, Allowance, Draft, Problem
from catalog.synthesis.duty.refining import with_rows
from catalog.synthesis.duty.rounding import rounded
from catalog.synthesis.duty.straight import Course
from catalog.synthesis.judge import Verdict, judge
from catalog.synthesis.target import Array

MARGINS = (2e-4, 1e-3, 4e-3, 1.2e-2)
_ROWS, _ROWS_BETWEEN = 30, 30
_POLISH_SAMPLES, _SETTLE_SAMPLES = 48, 144
_SETTLED = 1e-10
# So many times, the worst poses of a fine grid in the box of strokes may join the probes.
_PROBE_ROUNDS = 8
# The part of its travel by which a range is wider, so that the ends of a guided way are surely within it.
_PLAY = 1e-6


class Finishing:
    def __init__(
        self, loops: LoopEquations, coarse: Duty, start: Mechanism | None, hold: Collection[str]
    ) -> None:
        self.loops, self.coarse, self.start, self.hold = loops, coarse, start, hold
        self.own = own_design(loops, coarse, start, hold) if start else None
        self.prices = phases.prices_of(coarse, own=start is not None)
        self._probes: Array | None = None
        self._fixed: list[Demand] = []

    @cached_property
    def duty(self) -> Duty:
        target = self.coarse.target
        between = max(_ROWS_BETWEEN - len(target.rows) // 2, 0)
        return Duty(target, [*self.coarse.stations, *stations_for(target, _ROWS, between)])

    @cached_property
    def whole(self) -> Duty:
        return Duty(self.duty.target, [*self.duty.stations, *range(len(self.duty.target.rows))])

    def finish(self, coarse: Draft, score: Score) -> tuple[Score, Verdict | None]:
        """The draft's true score and its verdict. The margins widen until the judge agrees."""
        draft, verdict, tolerance = self._begun(coarse), None, self.coarse.tolerance
        for margin in MARGINS:
            if draft is None or (value := self._settled(draft, score, margin)) == math.inf:
                break
            if not (verdict := self._judge(draft)):
                break
            if verdict.design and self._probes is not None and "stroke_transmission" in verdict.broken:
                self._probes = probes.with_places(self._probes, probes.worst_place(verdict.design.mechanism))
            if verdict.design is not None and not verdict.broken:
                error, built = (
                    each / self.whole.size for each in (verdict.design.error, verdict.design.built_error)
                )
                steadied = self.coarse.scatter and not self.coarse.loaded
                reaches = error <= phases.EXACT if tolerance is None else built <= tolerance
                if reaches and (score.grade == REACHES or steadied):
                    return Score(REACHES, math.log(built) if steadied else value, score.banded), verdict
                return Score(NEAR, math.log(built + TINY), score.banded), verdict
        return Score(BREAKS, 0.0), verdict

    def nearest_miss(self, coarse: Draft) -> Verdict | None:
        """The verdict when the rows come before the limits, to show which limits stand in their way."""
        if (draft := self._begun(coarse)) is None:
            return None
        self._probes = None
        problem = self._problem(_POLISH_SAMPLES, MARGINS[1])
        for accuracy in (1.0, 1e2, 1e4):
            problem.improve(draft, phases.FIT._replace(accuracy=accuracy, least_share=0.02))
        return self._judge(draft)

    def _begun(self, coarse: Draft) -> Draft | None:
        probed = self.coarse.target.rules.stroke_transmission is not None and self.loops.group_ends
        self._probes = probes.grid(len(self.loops.driven), probes.SOME) if probed else None
        self._fixed = list(shared_shafts(self.loops, coarse.points, self.coarse.shortest / 2))
        return with_rows(coarse, self.coarse, self.duty)

    def _problem(self, samples: int, margin: float, fixed: Sequence[Demand] = ()) -> Problem:
        steps = phases.steps_for(self.duty, samples)
        return Problem(self.loops, self.duty, steps, margin, self.own, self._probes, [*self._fixed, *fixed])

    def _settled(self, draft: Draft, score: Score, margin: float) -> float:
        """Bring the draft within every limit, rounded if that is asked for, and give its cost."""
        self._fixed = [each for each in self._fixed if each.kind == SLOTS]
        if self.duty.target.round is None:
            return self._probed(draft, score, margin)
        # The last dimensions to be rounded have no others to make up for them, so they need some room.
        room = min(self.duty.target.round / self.duty.size / 2, MARGINS[-1])
        self._probed(draft, score, margin + room)

        def refit(trial: Draft, fixed: list[Demand]) -> bool:
            problem = self._problem(_POLISH_SAMPLES, margin, fixed)
            if not problem.measure(draft):
                return False
            allowance = phases.spending(problem, score.banded) if score.grade == REACHES else NO_ALLOWANCE
            merit = problem.improve(trial, phases.REFIT, allowance=allowance)
            meets = score.banded or score.grade != REACHES or problem.error <= phases.EXACT
            return merit < math.inf and problem.breach <= phases.BREACH / 10 and meets

        if (fixed := rounded(draft, self.duty, self.own.held if self.own else (), refit)) is None:
            return math.inf
        self._fixed += fixed
        return self._probed(draft, score, margin)

    def _probed(self, draft: Draft, score: Score, margin: float) -> float:
        """The same without rounding. Probes are added where the box of strokes is worse than they show."""
        self._add_probes(draft, margin)
        priced = score.grade == REACHES and (self.duty.loaded or not self.duty.scatter)
        prices = self.prices if priced else phases.STEADY if self.duty.scatter and not score.banded else None
        for _ in range(_PROBE_ROUNDS):
            fine = self._problem(_POLISH_SAMPLES, margin)
            if not fine.unlock(draft):
                break
            allowance, curvature = self._polish(fine, draft, score.banded, prices)
            if self._add_probes(draft, margin):
                continue
            finest = self._problem(_SETTLE_SAMPLES, margin)
            if prices is None:
                phase = phases.SETTLE._replace(accuracy=1e-5)
                value = finest.improve(draft, phase, allowance=phases.as_built(finest, phase))
            else:
                value = self._land(fine, finest, draft, prices, allowance, curvature)
            if not self._add_probes(draft, margin):
                return value if finest.breach <= phases.BREACH else math.inf
        return math.inf

    def _add_probes(self, draft: Draft, margin: float) -> bool:
        """Add each group's worst pose on a fine grid, if it uses up most of the margin."""
        if self._probes is None:
            return False
        trial = draft.copy()
        if not self._grid.unlock(trial):
            return False
        sines, locked = self._grid.probe_sines, (trial.vector != draft.vector).any()
        groups = sines.min(axis=0) < least_stroke_sine(self.duty, margin / 4)
        worst = self._grid.probes[np.unique(sines.argmin(axis=0)[groups | locked]), 1:]
        new = [place for place in worst if not (self._probes[:, 1:] == place).all(axis=1).any()]
        if new:
            self._probes = probes.with_places(self._probes, np.array(new))
        return bool(new)

    @cached_property
    def _grid(self) -> Problem:
        table = probes.grid(len(self.loops.driven), probes.MANY)
        return Problem(
            self.loops, self.duty, phases.steps_for(self.duty, _POLISH_SAMPLES), None, self.own, table
        )

    def _polish(
        self, fine: Problem, draft: Draft, banded: bool, prices: Prices | None
    ) -> tuple[Allowance, list[Array]]:
        """Lower the draft's cost, or without prices its built error. Gives what it spent and learnt."""
        allowance, curvature = NO_ALLOWANCE, list[Array]()
        if prices is None:
            fine.improve(draft, phases.KEEP_LIMITS, allowance=phases.as_built(fine, phases.KEEP_LIMITS))
        else:
            for _ in range(3 if banded else 1):
                allowance = (
                    phases.steadying(fine) if prices is phases.STEADY else phases.spending(fine, banded)
                )
                fine.improve(draft, phases.POLISH, prices, allowance=allowance, curvature=curvature)
        return allowance, curvature

    def _land(
        self,
        fine: Problem,
        finest: Problem,
        draft: Draft,
        prices: Prices,
        allowance: Allowance,
        curvature: list[Array],
    ) -> float:
        """Take a polished draft the shortest way to within every limit, and give its cost."""
        # With each peak at a row, the rows alone give the efforts that size the actuators.
        peaks = list(enumerate(fine.pushes[:: fine.steps].argmax(axis=0).tolist()))
        for asked in (peaks, []) if prices.capacity and self.duty.loaded else ([],):
            trial = draft.copy()
            if asked:
                phase = phases.POLISH._replace(iterations=30)
                fine.improve(trial, phase, prices, allowance=allowance, peak_rows=asked, curvature=curvature)
            merit = finest.improve(
                trial, phases.SETTLE, allowance=allowance._replace(weight=0), peak_rows=asked
            )
            if merit < _SETTLED:
                break
        draft.vector[:] = trial.vector
        if merit == math.inf:
            return merit
        finest.rate(trial)
        return fine.improve(trial, Phase(0, strictness=1e-12), prices)

    def _judge(self, draft: Draft) -> Verdict | None:
        whole = self.whole
        if (complete := with_rows(draft, self.duty, whole)) is None:
            return None
        try:
            mechanism, inputs = built(complete, whole, self.start, self.hold, self._fixed)
        except InputError:
            # Two pins of a link coincide.
            return None
        stations = np.array(whole.stations)
        near = Course(stations[(lap := stations <= len(whole.target.rows))], inputs[lap])
        verdict = judge(
            self.loops.structure, mechanism, inputs[whole.asked], whole.target, start=self.start, near=near
        )
        if verdict.design is None or not is_guided(whole.target):
            return verdict
        strokes = strokes_of(mechanism, verdict.design.drives)
        ranges = tuple(
            (low - _PLAY * (high - low), high + _PLAY * (high - low)) if low < high else None
            for low, high in strokes
        )
        return verdict._replace(design=replace(verdict.design, mechanism=replace(mechanism, ranges=ranges)))
