"""`catalog.forces` beside the accelerations that it needs, and friction and `sensitivity` beside `forces`.

Each starts from the positions alone.
"""

import logging
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from catalog.dynamics.forces import forces
from catalog.dynamics.sensitivity import sensitivity
from catalog.formats.examples import example
from catalog.kinematics.motion.motion import Motion, solve
from catalog.kinematics.motion.points import chosen_points
from catalog.mechanisms.loading import Friction, Load, Mass
from catalog.mechanisms.mechanism import Mechanism
from scripts.benchmarks.timing import Comparison

_POSES = 10_000
_EXAMPLES = ("four-bar", "knuckle-press", "jansen", "excavator", "10-bar-2-add-links", "three-cranks")


def run(folder: Path) -> Iterator[Comparison]:
    # Notices are worked out, but not printed.
    logging.getLogger("catalog").setLevel(logging.ERROR)
    for name in _EXAMPLES:
        mechanism = _loaded(example(name))
        point = chosen_points(mechanism, None, "point")[-1]
        rates, plain, rubbing, holes = _least_times(
            (mechanism, lambda motion: motion.accelerations),
            (mechanism, _reactions),
            (_rough(mechanism), _reactions),
            (mechanism, partial(sensitivity, point=point)),
        )
        work = f"{name}, {_POSES:,} poses"
        yield Comparison(f"forces in {work}", plain, "its accelerations", rates, 3)
        yield Comparison(f"forces with friction in {work}", rubbing, "without friction", plain, 5)
        yield Comparison(f"sensitivity of {work}", holes, "its forces", plain, 3)


def _reactions(motion: Motion) -> object:
    return forces(motion).reactions


def _rough(mechanism: Mechanism) -> Mechanism:
    """With friction in every joint."""
    pins = dict.fromkeys(mechanism.pins, Friction(0.1, radius=mechanism.size / 100))
    sliders = dict.fromkeys(mechanism.sliders, Friction(0.1, length=mechanism.size / 5))
    return replace(mechanism, friction=pins | sliders)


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


def _least_times(*jobs: tuple[Mechanism, Callable[[Motion], object]]) -> list[float]:
    """The jobs take turns, so that other load slows them alike. A motion keeps its rates, so each is new."""
    times = [math.inf] * len(jobs)
    for _ in range(9):
        for number, (mechanism, work) in enumerate(jobs):
            motion = solve(mechanism, steps=_POSES)
            start = time.perf_counter()
            work(motion)
            times[number] = min(times[number], time.perf_counter() - start)
    return times
