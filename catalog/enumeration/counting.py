"""How many chains a family has: exactly, or roughly and at once."""

import logging
from contextlib import closing
from typing import Literal

from catalog.chains.family import Family, Series, series_of
from catalog.enumeration.checkpoint import Checkpoint
from catalog.enumeration.shards import count_shard, shards
from catalog.enumeration.workers import Progress, run_shards, worker_count

_log = logging.getLogger("catalog")

_SAMPLE_CHAINS = 4_000_000
_SAMPLE_SHARDS = 16


def count(
    links: int,
    dof: int,
    *,
    fractionated: bool = False,
    multiple_joints: int | Literal["all"] = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> int:
    """Count the chains of a family by enumerating them. No catalog is used.

    A count that was stopped resumes from its finished shards.

    Parameters
    ----------
    links, dof
        The number of links, and the degrees of freedom. 0 gives the Baranov trusses.
    fractionated
        Whether to add the fractionated chains.
    multiple_joints
        Add the chains with up to so many multiple joints, or "all".
    workers
        The number of cores to use. The default is all of them.
    scheduler
        The address of a Dask scheduler to run on, in place of this machine.
    progress
        A function that is called with the name of a stage, how much of it is done, and its total.

    Returns
    -------
    int
        The number of chains.

    Examples
    --------
    >>> count(links=8, dof=1)
    16
    """
    family = Family(links, dof, fractionated, multiple_joints)
    workers = worker_count(workers)
    checkpoint = Checkpoint(family)
    finished = checkpoint.load()
    every = [shard for series in series_of(family) for shard in shards(series)]
    pending = [shard for shard in every if (shard.series.key, shard.number) not in finished]
    if finished:
        _log.info("Resuming: %d of %d shards are counted already.", len(finished), len(every))
    total = sum(finished.values())
    with closing(run_shards(count_shard, pending, workers, scheduler, ahead=16)) as results:
        for done, (shard, chains) in enumerate(results, len(finished) + 1):
            total += chains
            checkpoint.add(shard, chains)
            if progress:
                progress("Counting", done, len(every))
    checkpoint.discard()
    return total


def estimate_count(series: Series) -> int:
    """The number of chains, from a fixed sample of the shards. It is exact up to a few million."""
    order = shards(series)
    total = 0
    for sampled, shard in enumerate(order, 1):
        total += count_shard(shard)
        if total > _SAMPLE_CHAINS and sampled >= _SAMPLE_SHARDS:
            return total * len(order) // sampled
    return total
