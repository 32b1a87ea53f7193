"""What every part of the benchmark shares. Each part has `run(folder) -> Iterator[Comparison]`."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Comparison(NamedTuple):
    """One piece of work timed beside its peer, in seconds for the same amount of work."""

    work: str
    ours: float
    peer_name: str
    peer: float
    most: float
    """The target: `ours / peer` at most. 0.1 means ten times faster, and infinity no target."""
    unit: str = "s"
    """Of both figures, where they are not times."""


def best_time(work: Callable[[], object], runs: int = 5) -> float:
    """The least wall time of several runs: other load on the machine only ever adds to it."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def call(*command: object) -> str:
    """Run a program to its end and return what it printed."""
    return subprocess.run([str(word) for word in command], check=True, capture_output=True, text=True).stdout


def catalog(*arguments: object) -> str:
    """Run `catalog` as a user would, start-up included."""
    return call(sys.executable, "-m", "catalog", *arguments)


def geng_time(links: int, runs: int) -> float:
    """nauty's count of the graphs among which the 1-dof chains lie. It still includes rigid ones."""
    joints = (3 * links - 4) // 2
    return best_time(lambda: call("nauty-geng", "-u", "-C", "-t", "-d2", links, f"{joints}:{joints}"), runs)


def build_time(db: Path, *options: object, runs: int = 3) -> float:
    """A build into a new file, which is left in place."""

    def build() -> None:
        db.unlink(missing_ok=True)
        catalog("build", "--db", db, *options)

    return best_time(build, runs)
