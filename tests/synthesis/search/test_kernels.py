"""The search's own kinematics and derivatives, against the solver and differences."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest

import catalog
from catalog.kinematics.motion.transmission import least_transmission
from catalog.synthesis.judge import judge
from catalog.synthesis.search import goal, lanes, limits
from catalog.synthesis.search.building import built
from catalog.synthesis.search.descent import Descent
from catalog.synthesis.search.jobs import Job, run_job, search_kernel, work_for
from catalog.synthesis.search.measure import measure
from catalog.synthesis.search.model import free_place
from catalog.synthesis.search.plan import FREE_COUNT, STAGES
from catalog.synthesis.search.pools import FamilyPool
from catalog.synthesis.search.problem import Problem
from catalog.synthesis.search.topology import Topology
from catalog.synthesis.search.variation import afresh
from catalog.synthesis.structure import Structure

FINEST, NUDGE = goal.LEVELS - 1, 1e-6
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


class Sized:
    """A geometry that moves, in the search's work space."""

    def __init__(self, topology, target):
        self.problem = problem = Problem(target, rotary=topology.rotary)
        # Only a search with extras can be asked for one descent.
        requirements = problem.requirements._replace(more=True)
        for seed in range(20):
            job = Job(problem.table, *afresh(topology)[:3], 4, 8, 0.0, seed, requirements=requirements)
            if (found := run_job(job)).error < np.inf:
                self.found, self.kernel = found, search_kernel(requirements)
                self.work = work_for(job._replace(starts=0, capacity=found.capacity))
                self.trial, self.level = self.work.trial, goal.level_of(problem.table, FINEST)
                self.trial.geometry[: len(found.geometry)] = found.geometry
                return
        pytest.fail("nothing moves")

    def measure(self, steps=0):
        self.kernel(*self.work, FINEST, Descent(steps, 0.0, 1.0))

    def lanes(self, first, end, row):
        return np.array([lanes.lane_of(self.trial.poses, lane)[row] for lane in range(first, end)])

    def excesses(self):
        own, size = self.trial.limits, self.trial.size
        return [limits.entry_of(own, size, n)[limits.EXCESS] for n in range(int(own[limits.COUNT]))]

    def slopes(self):
        """In one direction, by the model and by differences: of the residuals, and of the limits by kind."""
        self.measure(steps=1)
        plan, model, level = self.trial.poses.plan, self.work.steps.model, self.level
        free = [free_place(plan, each) for each in range(plan[FREE_COUNT])]
        start, direction = self.trial.geometry.copy(), np.random.default_rng(0).normal(size=len(free))
        count = int(model.limits[0])
        blocks = model.jacobian.reshape(-1, model.stride, 8)[level.path // 8 : level.end // 8, : len(free)]
        own = (
            (direction @ blocks).ravel(),
            model.gradients.reshape(-1, model.stride)[:count, : len(free)] @ direction,
        )
        ends = []
        for step in (-NUDGE, NUDGE):
            self.trial.geometry[:] = start
            self.trial.geometry[free] += step * direction
            self.measure()
            ends.append((self.lanes(level.path, level.end, lanes.RESIDUAL), self.excesses()))
        changes = [np.subtract(after, before) / (2 * NUDGE) for before, after in zip(*ends, strict=True)]
        kinds = model.limits[1 : 1 + 2 * count : 2].astype(int) % limits.KINDS
        return (own[0], changes[0]), {
            kind: (own[1][kinds == kind], changes[1][kinds == kind]) for kind in kinds
        }


def check_limits(by_kind):
    for kind, (own, right) in by_kind.items():
        # The pose at which these are worst moves too, and is only estimated.
        near = {limits.SINE: 2e-3, limits.ROOM: 2e-3, limits.CONTACT: 2e-3, limits.FORCE: 1e-2}.get(
            kind, 1e-6
        )
        assert own == pytest.approx(right, rel=near, abs=near), kind


@pytest.mark.parametrize(
    ("name", "target"), [*((name, BOXED) for name in TOPOLOGIES), ("four-bar", LOADED), ("cylinder", UNTIMED)]
)
def test_derivatives_are_exact(name, target):
    (own, right), by_kind = Sized(TOPOLOGIES[name], target).slopes()
    assert own == pytest.approx(right, abs=1e-6)
    assert by_kind
    check_limits(by_kind)


@pytest.mark.parametrize("name", TOPOLOGIES)
def test_the_scatter_and_the_forces_on_pins_have_exact_derivatives(name):
    target = replace(UNTIMED, scatter=0.3, limits=catalog.Limits(pin_force=4))
    (own, right), by_kind = Sized(TOPOLOGIES[name], target).slopes()
    assert own == pytest.approx(right, abs=1e-6)
    assert limits.BEARING in by_kind
    check_limits(by_kind)


@pytest.mark.parametrize(
    ("name", "target"),
    [
        *((name, catalog.Target(curve=np.array(POSES)[:, :2], closed=False)) for name in TOPOLOGIES),
        ("triad", catalog.Target(curve=np.array(POSES)[:, :2], closed=True)),
        ("triad on sliders", catalog.Target(poses=POSES)),
        ("multiple joint", catalog.Target(points=np.array(POSES)[:, :2])),
        ("function", catalog.Target(function=[[0, 0], [20, 10], [40, 25], [60, 30], [80, 50], [100, 55]])),
    ],
)
def test_the_magnification_is_the_judges_and_its_gradient_is_exact(name, target):
    topology = TOPOLOGIES.get(name, TOPOLOGIES["four-bar"]._replace(effector=3))
    sized = Sized(topology, replace(target, scatter=target.size / 50))
    (own, right), _ = sized.slopes()
    level, found = sized.level, sized.found
    residuals, part = sized.lanes(level.scattered, level.end, lanes.RESIDUAL), level.scattered - level.path
    assert residuals @ own[part:] == pytest.approx(residuals @ right[part:], abs=1e-6)
    found = found._replace(geometry=sized.trial.geometry[: len(found.geometry)])
    mechanism, inputs = built(found, sized.problem, list(map(str, range(topology.links))))
    structure = Structure(topology.chain(), None, 0, topology.effector, (topology.driven,))
    magnification = judge(structure, mechanism, inputs, target).design.magnification
    scale = sized.problem.error_unit / (target.size / 50)
    assert np.linalg.norm(residuals) * scale == pytest.approx(magnification, rel=5e-3)


ELL = [[-4, -4], [14, -4], [14, 4], [6, 4], [6, 14], [-4, 14]]


@pytest.mark.parametrize("name", ["four-bar", "swinging block", "triad", "cylinder"])
@pytest.mark.parametrize(
    ("kind", "asked"),
    [
        (limits.CONTACT, {"obstacles": [[[3, 2], [7, 1], [9, 8], [6, 4], [2, 9]]]}),
        (limits.CONTACT, {"clearance": 30}),
        (limits.ROOM, {"box": ELL, "pivots": ELL, "effector_pins": [[1, 1], [3, 1], [2, 3]], "width": 0.5}),
        (limits.TURN, {"tilt": 0.01}),
    ],
)
def test_the_limits_of_real_geometry_have_exact_derivatives(name, kind, asked):
    target = catalog.Target(poses=POSES, outline=[[-1, -3], [0, 1]], limits=catalog.Limits(**asked))
    _, by_kind = Sized(TOPOLOGIES[name], target).slopes()
    assert kind in by_kind
    check_limits(by_kind)


def check_against_the_solver(topology):
    target = catalog.Target(poses=POSES, limits=catalog.Limits(transmission=10))
    sized = Sized(topology, target)
    problem, found, trial, level = sized.problem, sized.found, sized.trial, goal.level_of(sized.trial.goal, 0)
    # This runs as plain Python.
    assert measure(trial, level, False).squares < np.inf
    mechanism, _ = built(found, problem, list(map(str, range(topology.links))))
    motion = catalog.solve(mechanism, sized.lanes(0, level.grid, lanes.INPUT) * problem.unit)
    x, y = (sized.lanes(0, level.grid, lanes.place_row(0) + part) for part in (0, 8))
    assert motion.points["P"] @ [1, 1j] == pytest.approx(
        problem.centre + problem.size * (x + 1j * y), abs=1e-7
    )
    plan = trial.poses.plan
    sines = np.abs([sized.lanes(0, level.grid, lanes.sine_row(plan, n)) for n in range(plan[STAGES])])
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
