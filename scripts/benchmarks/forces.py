"""`catalog.forces` beside the accelerations that it needs. Each starts from the positions alone."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from catalog.dynamics.forces import Forces
from catalog.dynamics.sensitivity import Sensitivity
from catalog.formats.examples import example
from catalog.kinematics.motion.motion import Motion, solve
from catalog.kinematics.motion.points import chosen_points
from catalog.mechanisms.loading import Load, Mass
from catalog.mechanisms.mechanism import Mechanism
from scripts.benchmarks.timing import Comparison

_POSES = 10_000
_EXAMPLES = ("four-bar", "knuckle-press", "excavator", "10-bar-2-add-links", "three-cranks")


def run(folder: Path) -> Iterator[Comparison]:
    for name in _EXAMPLES:
        mechanism = _loaded(example(name))
        ours = _least_time(mechanism, lambda motion: Forces(motion).reactions)
        peer = _least_time(mechanism, lambda motion: motion.accelerations)
        yield Comparison(f"forces in {name}, {_POSES:,} poses", ours, "its accelerations", peer, 3)
        point = chosen_points(mechanism, None, "point")[-1]
        across = len(mechanism.inputs) == 1
        holes = _least_time(mechanism, partial(Sensitivity, point=point, across=across))
        yield Comparison(f"sensitivity of {name}, {_POSES:,} poses", holes, "its forces", ours, 3)


def _loaded(mechanism: Mechanism) -> Mechanism:
    """With gravity, a mass on every moving link, and a load."""
    moving = {link: points for link, points in mechanism.links.items() if link != mechanism.frame}
    masses = {
        link: Mass(1, tuple(np.mean([mechanism.points[point] for point in points], axis=0)), 0.1)
        for link, points in moving.items()
    }
    link, points = moving.popitem()
    return replace(
        mechanism, gravity=(0, -9.81), masses=masses, loads={"load": Load(link, points[0], (3, 4))}
    )


def _least_time(mechanism: Mechanism, work: Callable[[Motion], object]) -> float:
    """A new motion for each run, since one keeps its rates."""
    times = []
    for _ in range(15):
        motion = solve(mechanism, steps=_POSES)
        start = time.perf_counter()
        work(motion)
        times.append(time.perf_counter() - start)
    return min(times)
