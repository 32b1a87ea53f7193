"""`catalog.solve` beside pylinkage and kimech. Each is warmed up, then timed as a whole call."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from catalog.formats.examples import example
from catalog.kinematics.motion.motion import solve
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import Input, Mechanism
from catalog.mechanisms.mobility import mobility
from scripts.benchmarks.timing import Comparison, best_time


def run(folder: Path) -> Iterator[Comparison]:
    yield from _four_bar(1_000)
    yield from _four_bar(1_000_000)
    yield from _stephenson(1_000)
    yield from _five_hundred_links()


def _five_hundred_links() -> Iterator[Comparison]:
    """A row of parallelograms, each call on a new copy so that it is planned afresh."""
    points = {f"{name}{n}": (3.0 * n, y) for n in range(250) for name, y in (("O", 0.0), ("A", 1.0))}
    links = {f"crank{n}": (f"O{n}", f"A{n}") for n in range(250)}
    links |= {f"rod{n}": (f"A{n}", f"A{n + 1}") for n in range(249)}
    ground = {"ground": tuple(f"O{n}" for n in range(250))}
    plain = Mechanism(
        frame="ground", points=points, links=ground | links, inputs=(Input("O0", ("ground", "crank0")),)
    )
    lengths = {("A1", "A2"): 3.01}
    peer = best_time(lambda: solve(replace(plain), range(5)), 3)
    ours = best_time(lambda: solve(replace(plain, lengths=lengths), range(5)), 3)
    yield Comparison("solve 500 links with a length", ours, "solve without it", peer, 3)
    ours = best_time(lambda: mobility(replace(plain, lengths=lengths)), 3)
    yield Comparison("mobility of 500 links with a length", ours, "solve without it", peer, 3)


def _four_bar(poses: int) -> Iterator[Comparison]:
    from pylinkage.actuators import Crank
    from pylinkage.components import Ground
    from pylinkage.dyads import RRRDyad
    from pylinkage.simulation import Linkage

    mechanism = example("four-bar")
    (given,) = mechanism.inputs
    pivot, (far,) = given.joint, set(mechanism.links[mechanism.frame]) - {given.joint}
    (pin,) = set(mechanism.links[given.links[1]]) - {pivot}
    (knee,) = {p for points in mechanism.links.values() if far in points for p in points} - {pivot, far}
    at = solve(mechanism, [0]).mechanism.points
    ground = Ground(*at[pivot]), Ground(*at[far])
    start = math.atan2(at[pin][1] - at[pivot][1], at[pin][0] - at[pivot][0])
    crank = Crank(
        ground[0], math.dist(at[pivot], at[pin]), angular_velocity=math.tau / poses, initial_angle=start
    )
    dyad = RRRDyad(
        crank.output, ground[1], math.dist(at[pin], at[knee]), math.dist(at[far], at[knee]), *at[knee]
    )
    peer = Linkage([*ground, crank, dyad])
    inputs = np.linspace(360 / poses, 360, poses)
    _require_same(solve(mechanism, inputs).points[knee], peer.step_fast(poses)[:, 3])
    runs = max(5, 200_000 // poses)
    ours, theirs = (
        best_time(lambda: solve(mechanism, inputs), runs),
        best_time(lambda: peer.step_fast(poses), runs),
    )
    work = Comparison(f"solve a four-bar, {poses:,} poses", ours, "pylinkage step_fast", theirs, 1 / 2)
    yield from (work, _first_call(work, mechanism, inputs))


def _stephenson(poses: int) -> Iterator[Comparison]:
    mechanism, inputs = example("stephenson"), np.linspace(0, 10, poses)
    peer = _kimech_path(mechanism, inputs, "J5")
    _require_same(solve(mechanism, inputs).points["J5"], peer())
    ours, theirs = best_time(lambda: solve(mechanism, inputs), 50), best_time(peer, 1)
    work = Comparison(f"solve stephenson over 0 to 10°, {poses:,} poses", ours, "kimech", theirs, 1 / 2000)
    yield from (work, _first_call(work, mechanism, inputs))


def _first_call(later: Comparison, mechanism: Mechanism, inputs: Array) -> Comparison:
    """A new copy is planned and traced afresh. The peer keeps its head start."""
    ours = best_time(lambda: solve(replace(mechanism), inputs))
    return later._replace(work=f"{later.work}, the first call", ours=ours, most=math.inf)


def _kimech_path(mechanism: Mechanism, inputs: Array, traced: str) -> Callable[[], Array]:
    """A call that has kimech solve a mechanism of simple pins, each link's own axes being the sketch's."""
    import kimech

    model = kimech.Mechanism("peer")
    links = {
        name: model.ground if name == mechanism.frame else model.add_link(name) for name in mechanism.links
    }
    pins = {
        point: {
            name: links[name].add_point(point, place) for name, own in mechanism.links.items() if point in own
        }
        for point, place in mechanism.points.items()
    }
    joints = {point: model.revolute(*ends.values()) for point, ends in pins.items()}
    driver = kimech.KinematicDriver(joints[mechanism.inputs[0].joint], position=np.radians(inputs))
    guess = {link: (0.0, 0.0, 0.0) for name, link in links.items() if name != mechanism.frame}
    point = next(iter(pins[traced].values()))
    return lambda: kimech.solve(model, drivers=driver, initial_guess=guess).point_positions(point)


def _require_same(ours: Array, theirs: Array) -> None:
    if not np.allclose(ours, theirs, atol=1e-6):
        raise SystemExit("The peer's poses differ, so the two are not doing the same work.")
