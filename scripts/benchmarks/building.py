"""Designs as they will be built: with holes a little off, whole lengths, and parts that stack."""

import json
import math
import statistics
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from scripts.benchmarks.synthesis import BASELINE, TARGETS
from scripts.benchmarks.timing import Comparison
from scripts.benchmarks.timing import catalog as command

_SCATTER, _SECONDS = 0.1, 10


def run(folder: Path, curves: Iterable[str] = BASELINE) -> Iterator[Comparison]:
    sorted_after, steered, rounded = map(
        statistics.geometric_mean, zip(*(_built_errors(folder, name) for name in curves), strict=True)
    )
    work = f"built error of five curves, scatter {_SCATTER}, {_SECONDS} s"
    yield Comparison(work, steered, "best of ten found without scatter", sorted_after, 0.8, "mm")
    yield Comparison(f"{work}, --round 1 --stackable", rounded, "scatter alone", steered, 1.5, "mm")


def _built_errors(folder: Path, name: str) -> list[float]:
    """The least of the designs listed: without a scatter, with it, and rounded and stackable as well."""
    search = "synthesize", TARGETS / f"{name}.toml", "--db", folder / "catalog.db", "--format", "json"
    scatter, least = ("--scatter", _SCATTER), []
    for options in ((), scatter, (*scatter, "--round", 1, "--stackable")):
        designs = json.loads(command(*search, "--seconds", _SECONDS, "--workers", 1, *options))
        least.append(min(math.hypot(each["error"], _SCATTER * each["magnification"]) for each in designs))
    print(f"{name}:", *(f"{each:.3f}" for each in least), file=sys.stderr)
    return least
