"""From a target to ranked designs."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from numbers import Real
from typing import Literal

from catalog._arguments import plain, require
from catalog.analysis.actuators import Actuator
from catalog.chains.chain import Chain, Link
from catalog.enumeration.workers import worker_count
from catalog.errors import CatalogError, InputError
from catalog.mechanisms.mechanism import Mechanism, require_mechanism
from catalog.selection.overlay import overlaid
from catalog.selection.task import Task
from catalog.store.catalog import Catalog
from catalog.store.filters import ChainFilter
from catalog.synthesis import candidates, one_input
from catalog.synthesis.design import Design, ranked
from catalog.synthesis.judge import Verdict
from catalog.synthesis.limits import LIMITS
from catalog.synthesis.refusal import DROPPED, mention_gaps, why_none
from catalog.synthesis.run import Run
from catalog.synthesis.structure import Structure
from catalog.synthesis.target import Target

USUAL_LINKS, MOST_LINKS = 8, 12
_PAUSE = 0.2
_SEVERAL = (
    "For two motors on the frame, ask for the task plotter (--task plotter), with points, poses or an area. "
    "`catalog tasks` lists other machines."
)


def synthesize(
    db: Catalog,
    target: Target,
    *,
    max_links: int | None = None,
    links: int | None = None,
    sliders: int = 0,
    multiple_joints: int | Literal["all"] = 0,
    where: ChainFilter | None = None,
    task: Task | None = None,
    chain: Chain | None = None,
    frame: Link | None = None,
    effector: Link | None = None,
    actuators: Sequence[Actuator] = (),
    cylinders: Sequence[Actuator] = (),
    start: Mechanism | None = None,
    hold: Collection[str] = (),
    keep: Callable[[Design], bool] | None = None,
    limit: int = 10,
    seconds: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[float, list[Design], int], None] | None = None,
) -> list[Design]:
    """Find and size the mechanisms that suit a target, best first, each checked by the ordinary solver.

    The candidates are the catalog's of 1 dof with a crank, up to `max_links` (8) or with exactly `links`.
    Or they are those of a `task`, or of one `chain`. Or `start` is improved, with the points in `hold` fixed.
    There are `limit` designs that `keep` accepts, and in any case the best of each number of links.

    Without `seconds` the work is fixed, and a `seed` gives the same designs with any `workers`. Setting
    `stop` ends it early. `progress` gets the share that is done, the designs so far, and the geometries
    tried. If nothing keeps the target's limits, CatalogError says which stood in the way.

    >>> target = Target(function=[[0, 0], [30, 20], [60, 50]])
    >>> best = synthesize(Catalog(), target, links=4)[0]
    >>> best.chain, best.error < 1e-9
    ('4-1-1', True)
    """
    require(db, Catalog, "Catalog(path)")
    require(target, Target, "read_target or Target(...)")
    limit, seed, sliders = _whole("limit", limit, 1), _whole("seed", seed, 0), _whole("sliders", sliders, 0)
    if seconds is not None and not (isinstance(seconds, Real) and 0 < seconds < math.inf):
        raise InputError(f"give a time above 0, not {seconds!r}.", option="seconds")
    where, hold = where or ChainFilter(), [hold] if isinstance(hold, str) else list(hold)
    require(where, ChainFilter, "ChainFilter(…)")
    family = {"max_links": max_links, "links": links, "multiple_joints": multiple_joints, "task": task}
    family["filters"] = where != ChainFilter()
    drive = {"frame": frame is not None, "actuators": actuators, "cylinders": cylinders}
    run = Run(seconds=seconds, seed=seed, workers=worker_count(workers), scheduler=scheduler)
    run.stop = stop or run.stop
    structures: list[Structure] | None = None
    if start is not None:
        _refuse("a design to improve", {**family, **drive, "chain": chain, "sliders": sliders})
        require_mechanism(start)
        own, start, hold = candidates.of_mechanism(
            db, start, effector, hold, function=target.kind == "function"
        )
        structures = [own]
    elif chain is not None:
        _refuse("one chain", {**family, "hold": hold})
        structures = candidates.of_chain(db, chain, frame, effector, actuators, cylinders, sliders)
    else:
        _refuse("a search over many chains", {**drive, "effector": effector is not None, "hold": hold})
        if task is not None:
            structures = candidates.of_task(
                db, _narrowed(task, max_links, links, sliders, multiple_joints, where)
            )
    if structures == []:
        raise CatalogError("There is no candidate to size: none has valid actuators and no idle link.")

    _check_suits(target, len(structures[0].actuators) if structures else 1, start)

    def check(verdict: Verdict) -> Verdict:
        wanted = verdict.broken or verdict.design is None or keep is None or keep(verdict.design)
        return verdict if wanted else verdict._replace(broken={DROPPED: 1.0})

    if structures is not None and len(structures[0].actuators) > 1:
        return _several_inputs(structures, target, run, start, hold, check, limit, progress)
    if structures is None:
        sizes = _sizes(max_links, links)
        search = one_input.over_families(
            db, target, run, sizes, where, sliders=sliders, multiple_joints=multiple_joints
        )
    elif start is None:
        search = one_input.over_structures(target, run, structures)
    else:
        search = one_input.from_design(target, run, structures[0], start, hold)
    verdicts: list[Verdict] = []
    for verdicts in one_input.rounds(search, limit, check, watched=progress is not None):
        if progress:
            progress(search.share, _ranked(verdicts, target, limit), search.tried)
    sizes = [tier.pool.links for tier in search.tiers if tier.shown and tier not in search.barren]
    if not sizes:
        raise CatalogError("There is no candidate to size: the filters leave none without idle links.")
    designs = _final(verdicts, target, limit, cranks=structures is None)
    if not run.stop.is_set():
        mention_gaps(designs, sizes)
    return designs


def _several_inputs(
    structures: list[Structure],
    target: Target,
    run: Run,
    start: Mechanism | None,
    hold: list[str],
    check: one_input.Check,
    limit: int,
    progress: Callable[[float, list[Design], int], None] | None,
) -> list[Design]:
    from catalog.synthesis.duty.search import search_duty

    verdicts: list[Verdict] = []
    told = 0.0

    def report(share: float, error: float, tried: int) -> None:
        nonlocal told
        if progress and time.monotonic() > told + _PAUSE:
            progress(share, _ranked(verdicts, target, limit), tried)
            told = time.monotonic()

    for verdict in search_duty(structures, target, replace(run, report=report), start, hold):
        verdicts.append(check(verdict))
        if len(verdicts) > 4 * len(structures) + 100:
            best = set(_ranked(verdicts, target, None))
            verdicts[:] = [each for each in verdicts if each.design in best] or verdicts[-100:]
    return _final(verdicts, target, limit)


def _ranked(verdicts: list[Verdict], target: Target, limit: int | None) -> list[Design]:
    return ranked((each.design for each in verdicts if each.design and not each.broken), target, limit)


def _final(verdicts: list[Verdict], target: Target, limit: int, *, cranks: bool = False) -> list[Design]:
    if designs := _ranked(verdicts, target, limit):
        return designs
    raise why_none(verdicts, target, cranks=cranks)


def _whole(option: str, value: object, least: int) -> int:
    value = plain(value)
    if type(value) is not int or value < least:
        raise InputError(f"give a whole number from {least}, not {value!r}.", option=option)
    return value


def _refuse(subject: str, options: dict[str, object]) -> None:
    if given := [name.replace("_", " ") for name, value in options.items() if value]:
        raise InputError(f"These do not go with {subject}, so leave them out: {', '.join(given)}.")


def _check_suits(target: Target, inputs: int, start: Mechanism | None) -> None:
    """Refuse the keys that mean nothing in this search."""
    needs = {f"limits.{key}": limit.needs for key, limit in LIMITS.items() if getattr(target.limits, key)}
    needs |= {key: "several inputs" for key in ("area", "straight") if getattr(target, key)}
    for key, need in needs.items():
        if need == "several inputs" and inputs == 1:
            raise InputError(
                f"this takes two inputs or more, and these mechanisms have one. {_SEVERAL}", key=key
            )
        if need == "start" and start is None:
            raise InputError("this is for tuning a design of your own. Give one with --from.", key=key)
    if (
        target.kind == "function"
        and target.round
        and not start
        and abs(math.remainder(1, target.round)) > 1e-9
    ):
        raise InputError("a function's pivots are 1 apart, so give a step that divides 1.", key="round")


def _sizes(max_links: int | None, links: int | None) -> list[int]:
    if links is not None and max_links is not None:
        raise InputError("Give either a number of links or the most links, not both.")
    option, given = ("max_links", max_links) if links is None else ("links", links)
    most = _whole(option, USUAL_LINKS if given is None else given, 4)
    if most > MOST_LINKS:
        raise InputError(f"the search goes up to {MOST_LINKS} links, not {most}.", option=option)
    if links is not None and most % 2:
        raise InputError(
            f"a linkage of {most} links takes two inputs, as one input needs an even number. {_SEVERAL}",
            option=option,
        )
    return list(range(4, most + 1, 2)) if links is None else [most]


def _narrowed(
    task: Task,
    max_links: int | None,
    links: int | None,
    sliders: int,
    multiple_joints: int | Literal["all"],
    where: ChainFilter,
) -> Task:
    """The task, with the options given in place of its own rules. By default it has the usual family."""
    require(task, Task, "read_task")
    if task.dof is None:
        task = replace(task, dof=1)
    if not task.links and task.dof == 1:
        task = replace(task, links=tuple(_sizes(max_links, links)))
    sizes = task.links if links is None else (links,)
    if max_links is not None and not (
        sizes := tuple(n for n in sizes if n <= _whole("max_links", max_links, 4))
    ):
        raise InputError(f"the task has no chains of {max_links} links or fewer.", option="max_links")
    own = replace(task.pair, add_links=where.add_links, max_add_links=where.max_add_links)
    return replace(
        task,
        links=sizes,
        sliders=sliders or task.sliders,
        multiple_joints=multiple_joints or task.multiple_joints,
        chain=overlaid(task.chain, replace(where, add_links=None, max_add_links=None)),
        pair=overlaid(task.pair, own),
    )
