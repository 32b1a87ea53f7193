"""Sharing the work among the structures, in rounds: all at first, and then ever fewer of the best."""

import logging
import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing
from itertools import takewhile

from catalog._native import compile_ahead
from catalog.dynamics.equilibrium import balance_poses
from catalog.enumeration.workers import run_shards
from catalog.errors import InputError
from catalog.kinematics.solver.sampling import sample_motion
from catalog.kinematics.solver.tracing import trace_motion
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.duty.descent import improve_duty
from catalog.synthesis.duty.phases import REACHES, Score
from catalog.synthesis.duty.sizing import Best, Job, Outcome, nearest_miss, size_structure
from catalog.synthesis.judge import Verdict
from catalog.synthesis.run import Run
from catalog.synthesis.structure import Structure
from catalog.synthesis.target import Target

_log = logging.getLogger("catalog")

_FIRST_ATTEMPTS, _ATTEMPTS = 3, 12
# Fixed work is so many more attempts for each structure, within these bounds on their sum.
_FIXED_ATTEMPTS, _LEAST_FIXED_ATTEMPTS, _MOST_FIXED_ATTEMPTS = 24, 140, 5000
_LEAST_JOBS, _TIMED_JOBS, _MOST_JOBS = 4, 24, 64
_FINALISTS, _TOP = 4, 12
_BROAD_SHARE = 0.5
# The kernels keep sets of points in 64 bits.
_MOST_JOINTS = 60


def search_duty(
    structures: Sequence[Structure],
    target: Target,
    run: Run,
    start: Mechanism | None = None,
    hold: Collection[str] = (),
) -> Iterator[Verdict]:
    """The verdict on each design that is its structure's best so far.

    Those that miss the tolerance or break a limit come last, and only if there is nothing better. `start` is
    the user's own design of the one structure, whose points in `hold` stay where they are.
    """
    _check(structures, target)
    compile_ahead(improve_duty, trace_motion, sample_motion, balance_poses)
    run.start()
    if not structures:
        return
    search = _Search([Job(each, target, start, frozenset(hold)) for each in structures], target, run)
    for batch, attempts in search.batches():
        yield from search.work(batch, attempts)
    yield from search.misses()


class _Search:
    def __init__(self, jobs: list[Job], target: Target, run: Run) -> None:
        self.jobs, self.target, self.run = jobs, target, run
        self.bests = [Best() for _ in jobs]
        self.verdicts: dict[int, Verdict] = {}
        self.budget = _FIRST_ATTEMPTS * len(jobs) + min(
            max(_FIXED_ATTEMPTS * len(jobs), _LEAST_FIXED_ATTEMPTS), _MOST_FIXED_ATTEMPTS
        )
        self._batch = _MOST_JOBS if run.seconds is None else max(_TIMED_JOBS, _LEAST_JOBS * run.workers)
        self.attempts, self.tried, self.least_error = 0, 0, math.inf

    @property
    def progress(self) -> float:
        return min(self.attempts / self.budget if self.run.seconds is None else self.run.spent, 1.0)

    @property
    def reached(self) -> bool:
        return any(best.score.grade == REACHES for best in self.bests)

    def batches(self) -> Iterator[tuple[list[int], int]]:
        """The structures to work on next, and the attempts for each."""
        field = sorted(range(len(self.jobs)), key=lambda at: self.jobs[at].structure.chain.links)
        yield from self._round(field, _FIRST_ATTEMPTS)
        if self.run.seconds and self.reached and len(field) > _TOP:
            # Three starts miss many a structure that can do the duty, and by its score it would come last.
            missed = [at for at in self._order() if self.bests[at].score.grade != REACHES]
            yield from takewhile(lambda _: self.progress < _BROAD_SHARE, self._round(missed, _ATTEMPTS))
        while not self._is_done:
            # A round that outlasts the clock would leave no time for the best.
            for number, batch in enumerate(self._round(self._narrowed(), _ATTEMPTS), 1):
                yield batch
                if self.run.seconds and number * self._batch >= self._kept > self._batch:
                    break

    @property
    def _is_done(self) -> bool:
        # Without loads, the user's own design has nothing more to gain once it reaches the rows.
        content = self.jobs[0].start is not None and self.target.loads is None and self.reached
        return self.attempts > 0 and (self.run.over or self.progress >= 1 or content)

    def _round(self, field: list[int], attempts: int) -> Iterator[tuple[list[int], int]]:
        for first in range(0, len(field), self._batch):
            if not self._is_done:
                yield field[first : first + self._batch], attempts

    def _top(self, links: int) -> Score:
        """What it takes to be among the best with so many links."""
        rivals = (
            best
            for job, best in zip(self.jobs, self.bests, strict=True)
            if job.structure.chain.links == links
        )
        return [*sorted(best.score for best in rivals), *[Score()] * _TOP][_TOP - 1]

    def work(self, batch: list[int], attempts: int) -> Iterator[Verdict]:
        run, reached = self.run, self.reached
        tops = {links: self._top(links) for links in {self.jobs[at].structure.chain.links for at in batch}}
        jobs = [
            self.jobs[at]._replace(
                seed=(run.seed, self.attempts, place),
                attempts=attempts,
                best=self.bests[at],
                top=tops[self.jobs[at].structure.chain.links],
                reached=reached,
            )
            for place, at in enumerate(batch)
        ]
        done: dict[int, Outcome] = {}
        with closing(run_shards(size_structure, jobs, run.workers, run.scheduler, ahead=2)) as outcomes:
            for job, outcome in outcomes:
                done[job.seed[-1]] = outcome
                self.attempts, self.tried = self.attempts + attempts, self.tried + outcome.tried
                if (verdict := outcome.verdict) and verdict.design and not verdict.broken:
                    self.least_error = min(self.least_error, verdict.design.built_error)
                    if outcome.best.score.grade == REACHES or self.target.good_enough is None:
                        yield verdict
                run.report(self.progress, self.least_error, self.tried)
                if run.over:
                    break
        # In the order of the jobs, so that it does not matter which worker was faster.
        for place, (best, verdict, _) in sorted(done.items()):
            at, promises = batch[place], best.promises | self.bests[batch[place]].promises
            if best.score.beats(self.bests[at].score):
                self.bests[at] = best
                self.verdicts |= {at: verdict} if verdict else {}
            self.bests[at] = self.bests[at]._replace(promises=promises)

    def misses(self) -> Iterator[Verdict]:
        if self.reached:
            return
        kept = [each for _, each in sorted(self.verdicts.items()) if each.design and not each.broken]
        good_enough = self.target.good_enough
        if good_enough is not None:
            yield from kept
        if (kept and good_enough is None) or self.run.stop.is_set():
            return
        nearest = (nearest_miss(self.jobs[at]._replace(best=self.bests[at])) for at in self._order()[:2])
        for verdict in filter(None, nearest):
            yield verdict
            if (
                kept
                and verdict.broken
                and verdict.design
                and verdict.design.built_error <= (good_enough or 0)
            ):
                _log.warning(
                    "No design within the tolerance keeps the limits. The nearest breaks: %s.",
                    ", ".join(verdict.broken),
                )
                return

    def _order(self) -> list[int]:
        return sorted(range(len(self.bests)), key=lambda at: self.bests[at].score)

    @property
    def _kept(self) -> int:
        """How many structures are still worth working on."""
        narrowing = max(self.progress - _BROAD_SHARE, 0) / (1 - _BROAD_SHARE)
        kept: int = round(len(self.jobs) * min(_FINALISTS / len(self.jobs), 1) ** math.sqrt(narrowing))
        return kept

    def _narrowed(self) -> list[int]:
        """The structures of a later round, best first. One may come twice, to keep the workers busy."""
        # Fixed work must not depend on the number of workers.
        jobs = _LEAST_JOBS if self.run.seconds is None else max(2 * _LEAST_JOBS, 2 * self.run.workers)
        return self._order()[: self._kept] * math.ceil(jobs / self._kept)


def _check(structures: Sequence[Structure], target: Target) -> None:
    if target.kind not in ("poses", "points", "area"):
        raise InputError(f"A {target.kind} is for one input. With several, give points, poses or an area.")
    for key, given in (("timing", target.timing is not None), ("limits.full_turn", target.rules.full_turn)):
        if given:
            raise InputError("this is for one input, and these mechanisms have several. Remove it.", key=key)
    if any(len(structure.chain.joints) > _MOST_JOINTS for structure in structures):
        raise InputError(f"A mechanism with several inputs can be sized up to {_MOST_JOINTS} joints.")
