"""Sharing the work among the structures, in rounds: all at first, and then ever fewer of the best."""

import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing
from itertools import count

from catalog._native import compiled
from catalog.enumeration.workers import run_shards
from catalog.errors import InputError
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.duty.descent import improve_duty
from catalog.synthesis.duty.sizing import REACHES, Best, Job, size_structure
from catalog.synthesis.judge import Verdict
from catalog.synthesis.run import Run
from catalog.synthesis.structure import Structure
from catalog.synthesis.target import Target

_FIRST_ATTEMPTS = 3
_ATTEMPTS = 12
_FIXED_ATTEMPTS_EACH, _LEAST_FIXED_ATTEMPTS = 24, 150
_LEAST_JOBS = 4
_FINALISTS, _TOP = 4, 12
_BROAD_SHARE = 0.4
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

    Those that miss the tolerance or break a limit come last, and only if there is nothing better.
    """
    _check(structures, target)
    compiled(improve_duty)
    run.start()
    bests, misses = [Best() for _ in structures], dict[int, list[Verdict]]()
    budget = max(_FIXED_ATTEMPTS_EACH * len(structures), _LEAST_FIXED_ATTEMPTS)
    attempts, tried, least_error = 0, 0, math.inf

    def progress() -> float:
        return min(attempts / budget if run.seconds is None else run.spent, 1.0)

    def is_miss(best: Best) -> bool:
        return best.score.grade > REACHES + (target.good_enough is None)

    for stage in count():
        if not structures or (stage and (run.over or progress() >= 1)):
            break
        field = (
            _field(bests, progress())
            if stage
            else sorted(range(len(bests)), key=lambda at: structures[at].chain.links)
        )
        size, wants_misses = (
            _ATTEMPTS if stage else _FIRST_ATTEMPTS,
            target.good_enough is None or all(map(is_miss, bests)),
        )
        if run.seconds is None and stage:
            field = field[: max(math.ceil((budget - attempts) / size), _LEAST_JOBS)]
        top = sorted(best.score for best in bests)[:_TOP][-1]
        jobs = [
            Job(
                place,
                structures[at],
                target,
                (abs(run.seed), stage, place),
                size,
                bests[at],
                top,
                wants_misses,
                start,
                frozenset(hold),
            )
            for place, at in enumerate(field)
        ]
        with closing(run_shards(size_structure, jobs, run.workers, run.scheduler, ahead=2)) as outcomes:
            for job, outcome in outcomes:
                at, attempts, tried = field[job.number], attempts + job.attempts, tried + outcome.tried
                if outcome.best.score < bests[at].score:
                    bests[at] = outcome.best
                    misses[at] = outcome.verdicts
                if not is_miss(outcome.best):
                    yield from outcome.verdicts
                errors = [each.design.error for each in outcome.verdicts if each.design and not each.broken]
                least_error = min([least_error, *errors])
                run.report(progress(), least_error, tried)
                if run.over:
                    break
    if all(map(is_miss, bests)):
        yield from (verdict for at in sorted(misses) for verdict in misses[at])


def _field(bests: Sequence[Best], progress: float) -> list[int]:
    """The structures of a later round, best first. One may come twice, to keep the workers busy."""
    order = sorted(range(len(bests)), key=lambda at: bests[at].score)
    narrowing = max(progress - _BROAD_SHARE, 0) / (1 - _BROAD_SHARE)
    kept = round(len(order) * min(_FINALISTS / len(order), 1) ** math.sqrt(narrowing))
    return order[:kept] * math.ceil(_LEAST_JOBS / kept)


def _check(structures: Sequence[Structure], target: Target) -> None:
    if target.kind not in ("poses", "points"):
        raise InputError(f"A {target.kind} is for one input. With several, give points or poses.")
    if target.timing is not None:
        raise InputError("this is for one input, and these mechanisms have several. Remove it.", key="timing")
    if target.rules.full_turn:
        raise InputError(
            "this is for one input, and these mechanisms have several. Remove it.", key="limits.full_turn"
        )
    if any(len(structure.chain.joints) > _MOST_JOINTS for structure in structures):
        raise InputError(f"A mechanism with several inputs can be sized up to {_MOST_JOINTS} joints.")
