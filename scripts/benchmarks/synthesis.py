"""The quality of synthesis on one core, beside published designs, a baseline search and two peers."""

import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import catalog
from scripts.benchmarks import four_bar_peers
from scripts.benchmarks.timing import Comparison, best_time
from scripts.benchmarks.timing import catalog as command

TARGETS = Path(__file__).parents[2] / "tests" / "reference" / "targets"
# The sum of squares of points, and else the error.
PUBLISHED = {
    "kunjur-18": 0.00904,
    "ellipse-10": 0.00041,
    "line-6": 1e-10,
    "logarithm": 0.0038,
    "five-poses": 1e-8,
}
# In % of the size: random dyad eight-bars, a Procrustes fit and Levenberg-Marquardt by differences, for 20 s.
BASELINE = {"jansen-foot": 0.019, "heart": 0.132, "figure-eight": 0.015, "half-moon": 0.056, "square": 0.353}
_PEER_SECONDS = 5


def run(folder: Path) -> Iterator[Comparison]:
    db = catalog.Catalog(folder / "catalog.db")
    # This compiles the search and builds the families, which is not timed.
    catalog.synthesize(db, _target("heart"), max_links=12, seconds=0.2)
    for name, figure in PUBLISHED.items():
        target, started = _target(name), time.perf_counter()
        error = catalog.synthesize(db, target, links=4, seconds=0.5, workers=1)[0].error
        ours = len(target.rows) * error**2 if target.kind == "points" else error
        yield Comparison(
            f"{name}, four-bar, {time.perf_counter() - started:.2f} s", ours, "to reach", figure, 1, ""
        )
    for links, seconds, most in ((8, 2, 1.5), (8, 20, 0.7), (12, 60, 0.4)):
        errors = _errors(db, max_links=links, seconds=seconds)
        theirs = statistics.geometric_mean(BASELINE.values())
        yield Comparison(
            f"five curves, up to {links} links, {seconds} s", errors, "baseline", theirs, most, "%"
        )
    ours = _errors(db, links=4, seconds=_PEER_SECONDS)
    for name, peer in (
        ("pylinkage", four_bar_peers.pylinkage),
        ("differential evolution", four_bar_peers.evolution),
    ):
        theirs = _mean(name, {curve: 100 * peer(_target(curve), _PEER_SECONDS) for curve in BASELINE})
        yield Comparison(f"five curves, four-bars, {_PEER_SECONDS} s", ours, name, theirs, 1, "%")
    yield _two_workers(db)
    whole = best_time(lambda: command("synthesize", "straight-line", "--db", db.path), 2)
    yield Comparison("catalog synthesize straight-line, whole command", whole, "a short wait", 10, 1.2)


def _target(name: str) -> catalog.Target:
    return catalog.read_target(TARGETS / f"{name}.toml")


def _errors(db: catalog.Catalog, **options: Any) -> float:
    targets = {name: _target(name) for name in BASELINE}
    found = {
        name: 100 * catalog.synthesize(db, target, workers=1, **options)[0].error / target.size
        for name, target in targets.items()
    }
    return _mean(str(options), found)


def _mean(label: str, errors: dict[str, float]) -> float:
    print(f"{label}: {', '.join(f'{name} {error:.3g}%' for name, error in errors.items())}", file=sys.stderr)
    return statistics.geometric_mean(errors.values())


def _two_workers(db: catalog.Catalog) -> Comparison:
    """By turns, as a virtual machine's speed drifts by more than the ratio is meant to show."""
    rounds = [[_seconds_a_design(db, workers) for workers in (1, 2)] for _ in range(8)]
    print("2 workers, by rounds:", *(f"{one / two:.2f}" for one, two in rounds), file=sys.stderr)
    one, two = map(statistics.mean, zip(*rounds, strict=True))
    return Comparison("a design tried, 2 workers", 1e6 * two, "1 worker", 1e6 * one, 1 / 1.8, "µs")


def _seconds_a_design(db: catalog.Catalog, workers: int) -> float:
    """In fixed work, so that both try the very same designs."""
    tried, started = [0], time.perf_counter()
    catalog.synthesize(db, _target("heart"), workers=workers, progress=lambda *told: tried.append(told[2]))
    return (time.perf_counter() - started) / tried[-1]
