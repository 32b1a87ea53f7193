"""The 18-link count to its end, and what its shards suggest for 20 links."""

import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from catalog import count
from catalog.chains.family import Series
from catalog.enumeration.shards import count_shard, shards
from scripts.benchmarks.timing import Comparison, best_time

SAMPLE = 200


def run(folder: Path) -> Iterator[Comparison]:
    small = best_time(lambda: count(16, 1, workers=1)) / count(16, 1)
    started = time.perf_counter()
    chains = count(18, 1, workers=1)
    seconds = time.perf_counter() - started
    print(f"18 links: {chains:,} chains.", file=sys.stderr)
    yield Comparison("count 18 links, 1 worker", seconds, "as many at the 16-link rate", small * chains, 3)
    _extrapolate(Series(20, 1))


def _extrapolate(series: Series) -> None:
    every = shards(series)
    counts, times = [], []
    for shard in every[:SAMPLE]:
        started = time.perf_counter()
        counts.append(count_shard(shard))
        times.append(time.perf_counter() - started)
    error = statistics.stdev(times) / statistics.mean(times) / SAMPLE**0.5
    print(
        f"20 links: {SAMPLE} of {len(every):,} shards took {statistics.mean(times):.2f} s on average and "
        f"{max(times):.1f} s at most. That suggests {statistics.mean(counts) * len(every):.2g} chains and "
        f"{statistics.mean(times) * len(every) / 3600:.1f} core-hours, with a standard error of {error:.0%}.",
        file=sys.stderr,
    )
