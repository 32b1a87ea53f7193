"""`catalog.solve_many` beside pylinkage's ensemble. Our time includes making and planning the mechanism."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from catalog.kinematics.many.designs import solve_many
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import Input, Mechanism
from scripts.benchmarks.timing import Comparison, best_time

DESIGNS, POSES = 20_000, 60
SKETCH = {"O": (0.0, 0.0), "D": (4.0, 0.0), "A": (1.0, 0.0), "B": (3.7, 3.0)}


def run(folder: Path) -> Iterator[Comparison]:
    yield _four_bars("that all turn", 0.1)
    yield _four_bars("at random, many of which lock", 1.0)


def _ours(sketches: Array) -> tuple[Array, Array]:
    mechanism = Mechanism(
        frame="ground",
        points=SKETCH,
        links={"ground": ("O", "D"), "crank": ("O", "A"), "coupler": ("A", "B"), "rocker": ("B", "D")},
        inputs=(Input("O", ("ground", "crank")),),
    )
    many = solve_many(mechanism, sketches, np.linspace(360 / POSES, 360, POSES))
    return many.points["B"], many.reached == POSES


def _four_bars(which: str, spread: float) -> Comparison:
    from pylinkage.actuators import Crank
    from pylinkage.components import Ground
    from pylinkage.dyads import RRRDyad
    from pylinkage.population import Ensemble
    from pylinkage.simulation import Linkage

    sketches = np.array(list(SKETCH.values())) + np.random.default_rng(0).normal(0, spread, (DESIGNS, 4, 2))
    o, d, a, b = (sketches @ np.array([1, 1j])).T
    ground = Ground(*SKETCH["O"]), Ground(*SKETCH["D"])
    crank = Crank(ground[0], 1, angular_velocity=math.tau / POSES)
    linkage = Linkage([*ground, crank, RRRDyad(crank.output, ground[1], 4, 3, *SKETCH["B"])])
    peer = Ensemble(linkage, np.abs([a - o, b - a, b - d]).T, sketches)
    paths, whole = _ours(sketches)
    # The peer takes the nearer root at each pose, and so now and then changes branch.
    same = np.abs(paths - peer.simulate(POSES)[:, :, 3]).max(axis=(1, 2)) < 1e-6
    if same[whole].mean() < 0.8:
        raise SystemExit("The peer's poses differ, so the two are not doing the same work.")
    ours, theirs = best_time(lambda: _ours(sketches)), best_time(lambda: peer.simulate(POSES), 3)
    work = f"solve_many, {DESIGNS:,} four-bars {which}, {POSES} poses"
    return Comparison(work, ours, "pylinkage Ensemble.simulate", theirs, 1 / 5)
