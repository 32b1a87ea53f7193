"""The search's own kinematics and derivatives, run as plain Python, against the solver and differences."""

from random import Random

import numpy as np
import pytest

import catalog
from catalog.kinematics.motion.transmission import least_transmission
from catalog.synthesis.search import goal, lanes, limits
from catalog.synthesis.search.building import built
from catalog.synthesis.search.jobs import Job, aligned, prepare, run_job
from catalog.synthesis.search.measure import measure
from catalog.synthesis.search.model import free_place, linearise
from catalog.synthesis.search.plan import FREE_COUNT, STAGES
from catalog.synthesis.search.pools import FamilyPool
from catalog.synthesis.search.problem import Problem
from catalog.synthesis.search.race import set_up
from catalog.synthesis.search.topology import Topology
from catalog.synthesis.search.variation import afresh

POSES = [[0, 0, 0], [4, 1, 10], [8, 3, 25], [10, 6, 35], [11, 9, 55], [10, 12, 60], [8, 13, 80]]
BOXED = catalog.Target(
    poses=POSES,
    limits=catalog.Limits(
        transmission=40, box=[[-6, -6], [16, 16]], effector_pins=[[-6, -6], [6, 6]], longest=15
    ),
)
LOADED = catalog.Target(
    poses=POSES, timing=[0, 20, 40, 60, 80, 100, 120], loads=[[0, -1]] * 7, limits=catalog.Limits(effort=7)
)
UNTIMED = catalog.Target(poses=POSES, loads=[[n, -3] for n in range(7)])
FOUR = ((0, 1), (1, 2), (2, 3), (0, 3))
TRIAD = ((0, 1), (1, 2), (2, 3), (0, 4), (3, 4), (3, 5), (0, 5))
TOPOLOGIES = {
    "four-bar": Topology(4, FOUR, frozenset(), 0, (0, 1), 2),
    "slider-crank": Topology(4, FOUR, frozenset({3}), 0, (0, 1), 2),
    "swinging block": Topology(4, FOUR, frozenset({2}), 0, (0, 1), 2),
    "driven at a knee": Topology(4, FOUR, frozenset(), 2, (3, 2), 1),
    "driven slider": Topology(4, FOUR, frozenset({0}), 0, (0, 1), 2),
    "triad": Topology(6, TRIAD, frozenset(), 0, (0, 1), 2),
    "triad on sliders": Topology(6, TRIAD, frozenset({3, 5}), 0, (0, 1), 2),
    "cylinder": Topology(
        6, ((0, 1), (1, 2), (2, 3), (0, 3), (0, 4), (4, 5), (1, 5)), frozenset({5}), 5, (4, 5), 2
    ),
    "multiple joint": Topology(
        6, ((0, 1), (1, 2), (2, 3, 4), (0, 3), (4, 5), (0, 5)), frozenset(), 0, (0, 1), 4
    ),
}


def on_trial(topology, target):
    problem = Problem(target, rotary=topology.rotary)
    jobs = (Job(problem.table, *afresh(topology)[:3], 4, 8, 0.0, seed) for seed in range(20))
    plan, cuts = prepare(
        topology, problem.kind, problem.inputs, problem.timing is not None, 512, frozenset(), False
    )
    trial, steps = set_up(plan, problem.table, aligned(cuts[-1]), cuts)
    level = goal.level_of(problem.table, 0)
    for found in map(run_job, jobs):
        trial.geometry[: len(found.geometry)] = found.geometry
        if found.error < np.inf and measure(trial, level, False).squares < np.inf:
            return problem, found, trial, steps, level
    pytest.fail("nothing moves")


def lane_values(trial, first, end, row):
    return np.array([lanes.lane_of(trial.poses, lane)[row] for lane in range(first, end)])


def excesses(trial):
    entries = (limits.entry_of(trial.limits, trial.size, n) for n in range(int(trial.limits[limits.COUNT])))
    return [entry[limits.EXCESS] for entry in entries]


@pytest.mark.parametrize(
    ("name", "target"), [*((name, BOXED) for name in TOPOLOGIES), ("four-bar", LOADED), ("cylinder", UNTIMED)]
)
def test_derivatives_are_exact(name, target):
    _, found, trial, steps, level = on_trial(TOPOLOGIES[name], target)
    trial.goal[goal.CAPACITY] = found.capacity
    measure(trial, level, False)
    plan, model, start = trial.poses.plan, steps.model, trial.geometry[: trial.size].copy()
    linearise(trial, level, model)
    count, direction = len(excesses(trial)), np.random.default_rng(0).normal(size=plan[FREE_COUNT])
    ends = []
    for step in (-1e-6, 1e-6):
        trial.geometry[: trial.size] = start
        trial.geometry[[free_place(plan, each) for each in range(len(direction))]] += step * direction
        measure(trial, level, False)
        ends.append((lane_values(trial, level.path, level.end, lanes.RESIDUAL), excesses(trial)))
    residuals, limit_slopes = (np.subtract(after, before) / 2e-6 for before, after in zip(*ends, strict=True))
    blocks = model.jacobian[: level.end * model.stride].reshape(-1, model.stride, 8)[level.path // 8 :]
    assert (direction @ blocks[:, : len(direction)]).ravel() == pytest.approx(residuals, abs=1e-6)
    gradients = model.gradients[: count * model.stride].reshape(-1, model.stride)[:, : len(direction)]
    # The pose at which a limit is worst moves too, and is only estimated.
    assert gradients @ direction == pytest.approx(limit_slopes, rel=0.05, abs=0.05)
    assert count


def check_against_the_solver(topology):
    target = catalog.Target(poses=POSES, limits=catalog.Limits(transmission=10))
    problem, found, trial, _, level = on_trial(topology, target)
    mechanism, _ = built(found, problem, list(map(str, range(topology.links))))
    motion = catalog.solve(mechanism, lane_values(trial, 0, level.grid, lanes.INPUT) * problem.unit)
    x, y = (lane_values(trial, 0, level.grid, lanes.place_row(0) + part) for part in (0, 8))
    assert motion.points["P"] @ [1, 1j] == pytest.approx(
        problem.centre + problem.size * (x + 1j * y), abs=1e-7
    )
    plan = trial.poses.plan
    sines = np.abs([lane_values(trial, 0, level.grid, lanes.sine_row(plan, n)) for n in range(plan[STAGES])])
    return sines[sines.any(axis=1)].min(axis=0).clip(max=1), np.sin(np.radians(least_transmission(motion)))


@pytest.mark.parametrize("name", TOPOLOGIES)
def test_poses_and_transmission_are_the_solvers(name):
    own, solvers = check_against_the_solver(TOPOLOGIES[name])
    assert own == pytest.approx(solvers, abs=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_any_candidate_is_placed_as_the_solver_places_it(seed, shared_db):
    pool = FamilyPool(catalog.Catalog(shared_db), 8, function=False, sliders=3, multiple_joints="all")
    own, solvers = check_against_the_solver(pool.draw(Random(seed)))
    assert own == pytest.approx(solvers, abs=1e-5)
