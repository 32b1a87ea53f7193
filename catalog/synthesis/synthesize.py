"""From a target to ranked designs."""

from __future__ import annotations

import logging
import math
import threading
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Literal

from catalog._arguments import plain, require
from catalog.analysis.actuators import Actuator
from catalog.chains.chain import Chain, Link
from catalog.enumeration.workers import worker_count
from catalog.errors import CatalogError, InputError
from catalog.mechanisms.mechanism import Mechanism
from catalog.selection.overlay import overlaid
from catalog.selection.task import Task
from catalog.store.catalog import Catalog
from catalog.store.filters import ChainFilter
from catalog.synthesis import candidates, one_input
from catalog.synthesis.design import Design, ranked
from catalog.synthesis.judge import Verdict
from catalog.synthesis.limits import LIMITS
from catalog.synthesis.refusal import DROPPED, mention_gaps, why_none
from catalog.synthesis.run import Run, check_seconds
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
    point: str | None = None,
    stackable: bool | Mapping[str, float] = False,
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

    The candidates are the catalog's of 1 dof with a crank, or those of a `task` or of one `chain`. With
    `start`, a design of your own is tuned. If nothing keeps the target's limits, CatalogError says which
    stood in the way.

    Parameters
    ----------
    db
        The catalog that the candidates come from.
    target
        What a design must do, with its limits.
    max_links, links
        The most links, by default 8, or else their exact number.
    sliders, multiple_joints
        Add the candidates with up to so many sliders, or multiple joints.
    where
        Only the chains that pass this filter.
    task
        Search the candidates of this task, with its actuators.
    chain
        Search this chain alone.
    frame, effector, actuators, cylinders
        For one chain, the roles that are fixed. `effector` also names the link of `start` that does the work.
    start
        A mechanism to tune. It keeps its names and all that it carries, and default limits give way to it.
        Of two designs, the one that changes it more must be better by as much.
    hold
        The points of `start` that stay where they are. A cylinder stays with both its pins.
    point
        The point of `start` that does the work, if it leaves a choice.
    stackable
        Whether to search for designs whose parts can be stacked in layers, and give only those. In place of
        True, give the sizes that `parts` takes, such as `{"width": 10, "hole": 3.2, "thickness": 3}`.
    keep
        A further test, which a design must pass.
    limit
        So many designs are given, and in any case the best of each number of links.
    seconds
        How long to search. Without it the work is fixed.
    seed
        With fixed work, a seed gives the same designs with any number of workers.
    workers, scheduler
        The number of cores, by default all, or the address of a Dask cluster.
    stop
        Setting this ends the search early.
    progress
        This is called with the share that is done, the designs so far, and the number of geometries tried.

    Returns
    -------
    list of Design
        The designs in the order of their error as built. Of those within the target's tolerance, the ones
        with fewer links come first, or with loads those of less capacity.

    Examples
    --------
    >>> target = Target(function=[[0, 0], [30, 20], [60, 50]])
    >>> best = synthesize(Catalog(), target, links=4)[0]
    >>> best.chain, best.error < 1e-9
    ('4-1-1', True)
    """
    require(db, Catalog, "Catalog(path)")
    require(target, Target, "read_target or Target(...)")
    limit, seed, sliders = _whole("limit", limit, 1), _whole("seed", seed, 0), _whole("sliders", sliders, 0)
    check_seconds(seconds)
    where, hold = where or ChainFilter(), [hold] if isinstance(hold, str) else list(hold)
    require(where, ChainFilter, "ChainFilter(…)")
    family = {"max_links": max_links, "links": links, "multiple_joints": multiple_joints, "task": task}
    family["filters"] = where != ChainFilter()
    drive = {"frame": frame is not None, "actuators": actuators, "cylinders": cylinders}
    run = Run(seconds=seconds, seed=seed, workers=worker_count(workers), scheduler=scheduler)
    run.stop = stop or run.stop
    tests, spacing = [keep] if keep else [], None
    if stackable or isinstance(stackable, Mapping):
        from catalog.synthesis.stacking import checked_sizes, roomy, stacks

        part_sizes = checked_sizes(stackable)
        spacing = part_sizes.get("width", 0.0)
        target = target if start else roomy(target, spacing)
        tests.append(lambda design: stacks(design, target, part_sizes))

    def check(verdict: Verdict) -> Verdict:
        design = None if verdict.broken else verdict.design
        wanted = design is None or all(passes(design) for passes in tests)
        return verdict if wanted else verdict._replace(broken={DROPPED: 1.0})

    if start is not None:
        from catalog.synthesis.tuning.own import Own
        from catalog.synthesis.tuning.tuning import tuned

        _refuse("a design to improve", {**family, **drive, "chain": chain, "sliders": sliders})
        return [
            tuned(Own(start, target, hold, effector, point, db=db), run, check, progress, spacing=spacing)
        ]
    structures: list[Structure] | None = None
    if chain is not None:
        _refuse("one chain", {**family, "hold": hold, "point": point})
        structures = candidates.of_chain(db, chain, frame, effector, actuators, cylinders, sliders)
    else:
        _refuse(
            "a search over many chains",
            {**drive, "effector": effector is not None, "hold": hold, "point": point},
        )
        if task is not None:
            structures = candidates.of_task(
                db, _narrowed(task, max_links, links, sliders, multiple_joints, where)
            )
    if structures == []:
        raise CatalogError("There is no candidate to size: none has valid actuators and no idle link.")

    _check_suits(target, len(structures[0].actuators) if structures else 1)
    if structures is not None and len(structures[0].actuators) > 1:
        return _several_inputs(structures, target, run, check, limit, progress)
    if structures is None:
        sizes = _sizes(max_links, links)
        search = one_input.over_families(
            db, target, run, sizes, where, spacing, sliders=sliders, multiple_joints=multiple_joints
        )
    else:
        search = one_input.over_structures(target, run, structures, spacing)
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

    for verdict in search_duty(structures, target, replace(run, report=report)):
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


def _check_suits(target: Target, inputs: int) -> None:
    """Refuse the keys that mean nothing in this search."""
    needs = {f"limits.{key}": limit.needs for key, limit in LIMITS.items() if getattr(target.limits, key)}
    needs |= {key: "several inputs" for key in ("area", "straight") if getattr(target, key)}
    needs |= {"output": "start"} if target.output else {}
    for key, need in needs.items():
        if need == "several inputs" and inputs == 1:
            raise InputError(
                f"this takes two inputs or more, and these mechanisms have one. {_SEVERAL}", key=key
            )
        if need == "start":
            raise InputError("this is for tuning a design of your own. Give one with --from.", key=key)
    if target.kind != "function":
        return
    if target.round and abs(math.remainder(1, target.round)) > 1e-9:
        raise InputError("a function's pivots are 1 apart, so give a step that divides 1.", key="round")
    if target.rules.shortest > 1:
        cause = "a function's pivots are 1 apart, so give lengths as parts of that distance."
        raise InputError(cause, key="limits.shortest")
    for key, length in (("scatter", target.scatter), ("round", target.round)):
        if length:
            logging.getLogger("catalog").warning(
                "A function's pivots are 1 apart, so %s is %.3g%% of their distance.", key, 100 * length
            )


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
