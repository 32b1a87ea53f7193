"""`catalog.solve` on a geared five-bar beside a four-bar. Once its wheels are placed, it too is one dyad."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from catalog.formats.examples import example
from catalog.kinematics.motion.motion import input_range, solve
from catalog.mechanisms.mechanism import Mechanism
from scripts.benchmarks.timing import Comparison, best_time

POSES = 100_000


def run(folder: Path) -> Iterator[Comparison]:
    work = f"solve a geared five-bar, {POSES:,} poses"
    (ours, ours_first), (peer, peer_first) = (
        _times(example(name)) for name in ("geared-five-bar", "four-bar")
    )
    yield Comparison(work, ours, "a four-bar", peer, 3)
    yield Comparison(f"{work}, the first call", ours_first, "a four-bar", peer_first, math.inf)


def _times(mechanism: Mechanism) -> tuple[float, float]:
    """Over its whole motion: as it is, and on a new copy, which is planned and traced afresh."""
    inputs = np.linspace(*input_range(mechanism), POSES)
    return best_time(lambda: solve(mechanism, inputs), 30), best_time(
        lambda: solve(replace(mechanism), inputs), 30
    )
