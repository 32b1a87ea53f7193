"""Counting 16 links, building 14, and queries on that catalog."""

import resource
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from catalog import Catalog, count
from scripts.benchmarks.timing import Comparison, best_time, build_time, catalog, geng_time


def run(folder: Path) -> Iterator[Comparison]:
    yield from _builds(folder)
    yield from _queries(folder)
    one, two = _one_and_two(lambda workers: catalog("count", "--links", 16, "--dof", 1, "--workers", workers))
    yield Comparison("count 16 links, 2 workers", two, "1 worker", one, 1 / 1.7)
    alone, together = _one_and_two(lambda workers: count(16, 1, workers=workers))
    yield Comparison("the same from Python, without start-up", together, "1 worker", alone, 1 / 1.7)
    yield Comparison("count 16 links, 1 worker", one, "geng", geng_time(16, 1), 1 / 10)


def _one_and_two(work: Callable[[int], object]) -> tuple[float, float]:
    """The best times with one worker and with two, taken in turn so that both meet the same load."""
    rounds = [[best_time(partial(work, workers), 1) for workers in (1, 2)] for _ in range(12)]
    return min(one for one, _ in rounds), min(two for _, two in rounds)


def _builds(folder: Path) -> Iterator[Comparison]:
    build_time(folder / "10.db", "--links", 10, "--dof", 1, runs=1)
    seconds = build_time(folder / "14.db", "--links", 14, "--dof", 1, "--workers", 2)
    yield Comparison("build 14 links, 2 workers", seconds, "geng", geng_time(14, 3), 15)
    memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    disk = (folder / "14.db").stat().st_size / 1e6
    print(
        f"The 14-link file is {disk:.0f} MB. No process so far took more than {memory:.0f} MiB.",
        file=sys.stderr,
    )


def _queries(folder: Path) -> Iterator[Comparison]:
    def times(links: int) -> dict[str, float]:
        db = folder / f"{links}.db"
        # The last chain, and a filter that only late chains pass, are the farthest to reach.
        last = Catalog(db).chain(f"{links}-1-{count(links, 1)}")
        rare = ("--max-degree", 3, "--non-planar", "--binary-paths", 2, "--limit", 20)
        commands: dict[str, tuple[object, ...]] = {
            "show": (last.id,),
            "identify": (last,),
            "list": ("--links", links, "--dof", 1, *rare),
        }
        return {name: best_time(partial(catalog, name, *rest, "--db", db)) for name, rest in commands.items()}

    small = times(10)
    for name, seconds in times(14).items():
        yield Comparison(f"{name}, 14 links", seconds, "10 links", small[name], 2)
