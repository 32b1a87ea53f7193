"""What a build will cost, from a sample analysed on this machine."""

import logging
import shutil
import time
from collections.abc import Iterable
from itertools import chain, islice
from pathlib import Path

from catalog._native.threads import with_enough_stack
from catalog.chains.family import Family, Series
from catalog.enumeration.counting import estimate_count
from catalog.enumeration.shards import prepare, shards
from catalog.errors import CatalogError, InputError
from catalog.store.lines import analyse_chains
from catalog.store.shard_work import shard_lines

_log = logging.getLogger("catalog")

# A build of this many chains takes a few seconds.
SMALL_BUILD = 250_000
_SMALL_LOOPS = 6
_MAX_LOOPS = 8

_SAMPLE_CHAINS = 2000
# On Windows a thread's clock ticks every 16 ms.
_SAMPLE_SECONDS = 0.05
# Storing and ranking a line, on one core. The rest of the cost is measured.
_STORE_SECONDS_A_BYTE = 2e-8
_PAGE_OVERHEAD = 1.15
_JOURNAL_BYTES = 30_000_000


def is_small(missing: list[Series]) -> bool:
    """Whether building these series takes only seconds."""
    total = 0
    for series in missing:
        if series.loops > _SMALL_LOOPS or (total := total + estimate_count(series)) > SMALL_BUILD:
            return False
    return True


def why_never_built(family: Family, missing: Iterable[Series]) -> str | None:
    if all(series.loops <= _MAX_LOOPS for series in missing):
        return None
    return f"A build is limited to {_MAX_LOOPS} loops. This family can be counted: catalog count {family}"


def forecast(path: Path, family: Family, to_do: dict[Series, int], workers: int) -> dict[Series, int]:
    """Each series' rough number of chains. Announces a large build, and refuses one that cannot fit.

    `to_do` gives roughly how many chains are stored already, for each series that is not whole.
    """
    if reason := why_never_built(family, to_do):
        raise InputError(reason)
    if not path.absolute().parent.is_dir():
        raise InputError(f"Cannot create {path}: the folder {path.parent} does not exist.")
    free = shutil.disk_usage(path.absolute().parent).free
    counts: dict[Series, int] = {}
    seconds, space = 0.0, float(_JOURNAL_BYTES)
    for series, stored in to_do.items():
        prepare(series, analyse_chains)
        counts[series] = estimate_count(series)
        if counts[series] > _SAMPLE_CHAINS * 10:
            left = max(counts[series] - stored, 0)
            # All in one thread, whose clock would miss kernels that run on a helper.
            analysis, size = with_enough_stack(_sample, series)
            seconds += left * analysis / workers + counts[series] * size * _STORE_SECONDS_A_BYTE
            space += left * size * _PAGE_OVERHEAD
            if space > free:
                raise CatalogError(
                    f"The disk is too small: this family needs about {_size_text(space)} or more, and "
                    f"{_size_text(free)} is free. Free some space, or name another disk with --db."
                )
    if (total := sum(counts.values())) > SMALL_BUILD:
        _log.info(
            "About %s chains: this will take roughly %s and %s of disk.",
            f"{int(float(f'{total:.2g}')):,}",
            _time_text(seconds),
            _size_text(space - _JOURNAL_BYTES),
        )
    return counts


def _sample(series: Series) -> tuple[float, float]:
    """The seconds to analyse a chain, and the bytes of its line."""
    order = shards(series)
    started = time.thread_time()
    lines: list[str] = []
    for some in chain.from_iterable(islice(shard_lines(shard), 2) for shard in order):
        lines += some
        if len(lines) > _SAMPLE_CHAINS and time.thread_time() - started > _SAMPLE_SECONDS:
            break
    return (time.thread_time() - started) / len(lines), sum(map(len, lines)) / len(lines)


def _size_text(size: float) -> str:
    unit, scale = next(
        pair for pair in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6)) if size >= pair[1] or pair[1] == 1e6
    )
    return f"{float(f'{size / scale:.2g}'):g} {unit}"


def _time_text(seconds: float) -> str:
    for unit, scale in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * scale:
            return f"{seconds / scale:.0f} {unit}"
    return f"{max(seconds, 2):.0f} seconds"
