"""From a draft that is good on a few samples to a design that the judge passes."""

import math
from collections.abc import Collection

import numpy as np

from catalog.errors import InputError
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.duty import phases
from catalog.synthesis.duty.duty import Duty, key_rows
from catalog.synthesis.duty.loops import LoopEquations
from catalog.synthesis.duty.machine import built, held_points
from catalog.synthesis.duty.phases import BREAKS, NEAR, REACHES, Score
from catalog.synthesis.duty.problem import Draft, Phase, Problem
from catalog.synthesis.duty.refining import with_rows
from catalog.synthesis.judge import Verdict, judge
from catalog.synthesis.target import Array

MARGINS = (2e-4, 1e-3, 4e-3, 1.2e-2)
_ROWS = 30
_POLISH_SAMPLES, _SETTLE_SAMPLES = 48, 144
_SETTLED = 1e-10


class Finishing:
    def __init__(
        self, loops: LoopEquations, coarse: Duty, start: Mechanism | None, hold: Collection[str]
    ) -> None:
        self.loops, self.coarse, self.start, self.hold = loops, coarse, start, hold
        self.duty, self.whole = Duty(coarse.target, key_rows(coarse.target, _ROWS)), Duty(coarse.target)
        self.prices = phases.prices_of(coarse, own=start is not None)

    def finish(self, coarse: Draft, score: Score) -> tuple[Score, Verdict | None]:
        """The draft's true score and its verdict. The margins widen until the judge agrees."""
        draft, verdict = with_rows(coarse, self.coarse, self.duty), None
        for margin in MARGINS:
            fine, finest = self._problem(_POLISH_SAMPLES, margin), self._problem(_SETTLE_SAMPLES, margin)
            if draft is None or not finest.measure(draft):
                break
            if score.grade == REACHES:
                value = self._economise(fine, finest, draft, score.banded)
            else:
                fine.improve(draft, phases.KEEP_LIMITS)
                value = finest.improve(draft, phases.SETTLE._replace(accuracy=1e-5))
            if value == math.inf or finest.breach > phases.BREACH or not (verdict := self._judge(draft)):
                break
            if verdict.design is not None and not verdict.broken:
                error = verdict.design.error / self.whole.size
                if score.grade == REACHES and error <= (self.whole.tolerance or phases.EXACT):
                    return score._replace(value=value), verdict
                return Score(NEAR, math.log(error + 1e-300)), verdict
        return Score(BREAKS, 0.0), verdict

    def nearest_miss(self, coarse: Draft) -> Verdict | None:
        """The verdict when the rows come before the limits, to show which limits stand in their schedule."""
        draft, problem = with_rows(coarse, self.coarse, self.duty), self._problem(_POLISH_SAMPLES, MARGINS[1])
        if draft is None:
            return None
        for accuracy in (1.0, 1e2, 1e4):
            problem.improve(draft, phases.FIT._replace(accuracy=accuracy, least_share=0.02))
        return self._judge(draft)

    def _problem(self, samples: int, margin: float) -> Problem:
        held = None if self.start is None else held_points(self.loops, self.start, self.hold)
        return Problem(self.loops, self.duty, phases.steps_for(self.duty, samples), margin, held)

    def _economise(self, fine: Problem, finest: Problem, draft: Draft, banded: bool) -> float:
        """Polish the draft in place, and give its cost."""
        bands, curvature = None, list[Array]()
        fine.measure(draft)
        for _ in range(3 if banded else 1):
            bands = phases.bands_of(fine) if banded else None
            fine.improve(draft, phases.POLISH, self.prices, bands=bands, curvature=curvature)
        # With each peak at a row, the rows alone give the efforts that size the actuators.
        peaks = list(enumerate(np.abs(fine.efforts[:: fine.steps]).argmax(axis=0).tolist()))
        for asked in (peaks, []) if self.duty.loaded else ([],):
            trial = draft.copy()
            if asked:
                phase = phases.POLISH._replace(iterations=30)
                fine.improve(trial, phase, self.prices, bands=bands, peak_rows=asked, curvature=curvature)
            merit = finest.improve(trial, phases.SETTLE, bands=bands, peak_rows=asked)
            if merit < _SETTLED:
                break
        if merit == math.inf:
            return merit
        draft.vector[:] = trial.vector
        finest.rate(trial)
        return fine.improve(trial, Phase(0, strictness=1e-12), self.prices)

    def _judge(self, draft: Draft) -> Verdict | None:
        if (complete := with_rows(draft, self.duty, self.whole)) is None:
            return None
        try:
            mechanism, inputs = built(complete, self.whole, self.start, self.hold)
        except InputError:
            # Two pins of a link coincide.
            return None
        return judge(self.loops.structure, mechanism, inputs, self.whole.target)
