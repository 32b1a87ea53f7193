"""Run the search for one input: over families or over a list of structures.

With a `spacing`, even 0, each search steers towards parts that stack, with points that stay so far apart.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from catalog.errors import CatalogError, InputError
from catalog.store.filters import ChainFilter
from catalog.synthesis.judge import Verdict
from catalog.synthesis.run import Run
from catalog.synthesis.search.evolution import Evolution
from catalog.synthesis.search.improvement import Improvement
from catalog.synthesis.search.pools import FamilyPool, ListedPool, Pool, ancestors, works
from catalog.synthesis.search.problem import Problems
from catalog.synthesis.search.reporting import Reporter, verdict_on
from catalog.synthesis.search.tier import Tier
from catalog.synthesis.search.topology import topology_of
from catalog.synthesis.structure import Structure
from catalog.synthesis.target import Target

if TYPE_CHECKING:
    from catalog.store.catalog import Catalog

_PAUSE = 0.2
_SEARCHING_PER_JUDGING = 15
Check = Callable[[Verdict], Verdict]


def over_families(
    db: Catalog,
    target: Target,
    run: Run,
    sizes: Sequence[int],
    where: ChainFilter,
    spacing: float | None = None,
    **kinds: Any,
) -> Evolution:
    """`kinds` are the most sliders and multiple joints."""
    if _beyond_a_turn(target):
        raise _too_long_a_turn(target)

    def pool(links: int, where: ChainFilter | None = None) -> FamilyPool:
        return FamilyPool(db, links, function=target.kind == "function", where=where, **kinds)

    shown: dict[int, Pool] = {links: own for links in sizes if (own := pool(links, where)).has_chains}
    if not shown:
        listed = " or ".join(map(str, sizes))
        raise CatalogError(f"There is no candidate to size: no chain of {listed} links passes the filters.")
    # What a filter leaves out may still grow into something that it lets through.
    smaller = (links for links in range(4, max(shown), 2) if links not in shown or where != ChainFilter())
    return Evolution(Problems(target, spacing), _tiers(shown, {links: pool(links) for links in smaller}), run)


def over_structures(
    target: Target, run: Run, structures: Sequence[Structure], spacing: float | None = None
) -> Evolution:
    structures = _suitable(target, structures)
    shown, function = _pools(structures), target.kind == "function"
    smaller = [] if function else list(ancestors(structures[::-1]))
    stones = _pools(
        [*smaller, *(each for each in structures if each.chain.links < max(shown))] if smaller else []
    )
    stones = {
        links: pool
        for links, pool in stones.items()
        if links not in shown or not all(map(shown[links].admits, _topologies(smaller, links)))
    }
    return Evolution(Problems(target, spacing), _tiers(shown, stones), run)


def rounds(search: Evolution, limit: int, check: Check, *, watched: bool) -> Iterator[list[Verdict]]:
    """The verdicts on the best at the end, and if the search is `watched` from time to time before."""
    judging = search.verdict_on if isinstance(search, Improvement) else partial(verdict_on, search.problems)
    reporter = Reporter(search.problems, search.tiers, lambda *entry: check(judging(*entry)), limit)
    due, verdicts, told = 0.0 if watched else math.inf, [], 0.0
    for _ in search.results():
        if (now := time.monotonic()) >= due:
            verdicts = reporter.verdicts()
            if not due:
                # The first judging loads the solver, and may compile it. That is not search time.
                search.run.start()
                now = time.monotonic()
            due = now + max(_PAUSE, _SEARCHING_PER_JUDGING * (time.monotonic() - now))
        if watched and now >= told + _PAUSE:
            told = now
            yield verdicts
    search.share = 1.0
    yield reporter.verdicts()


def _suitable(target: Target, structures: Sequence[Structure]) -> list[Structure]:
    function = target.kind == "function"
    found = [each for each in structures if works(topology_of(each)[0], function)]
    if not found:
        need = (
            "a function needs a rotary input on the frame, and another link hinged to the frame as its output"
            if function
            else "the end-effector must be a link beyond the one that the input moves on the frame"
        )
        raise InputError(f"No structure here suits the target: {need}.")
    if _beyond_a_turn(target) and not (found := [each for each in found if each.cylinders]):
        raise _too_long_a_turn(target)
    if target.rules.full_turn and not (found := [each for each in found if not each.cylinders]):
        raise InputError("a sliding input cannot turn. Set it to false.", key="limits.full_turn")
    return found


def _timed_travel(target: Target) -> float:
    return 0.0 if target.timing is None else float(np.ptp(target.timing))


def _beyond_a_turn(target: Target) -> bool:
    """Such a timing can only be the lengths of a sliding input."""
    return _timed_travel(target) > 360 + 1e-9


def _too_long_a_turn(target: Target) -> InputError:
    return InputError(
        f"the input covers {_timed_travel(target):g}°, and the limit is one turn.", key="timing"
    )


def _topologies(structures: Sequence[Structure], links: int) -> Iterator[Any]:
    return (topology_of(each)[0] for each in structures if each.chain.links == links)


def _pools(structures: Sequence[Structure]) -> dict[int, Pool]:
    def links(structure: Structure) -> int:
        return structure.chain.links

    return {size: ListedPool(list(own)) for size, own in groupby(sorted(structures, key=links), links)}


def _tiers(shown: dict[int, Pool], stones: dict[int, Pool]) -> list[Tier]:
    tiers: list[Tier] = []
    sources: dict[int, Tier] = {}
    for links in sorted({*shown, *stones}):
        for pools in (shown, stones):
            if links in pools:
                sources[links] = Tier(pools[links], sources.get(links - 2), shown=pools is shown)
                tiers.append(sources[links])
    return tiers
