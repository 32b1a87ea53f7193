"""The kernels against the ordinary solver, and their derivatives against differences."""

from functools import cache

import numpy as np
import pytest

from catalog import solve
from catalog.dynamics.forces import forces
from catalog.kinematics.motion.transmission import transmission_angles
from catalog.synthesis.duty import demands, phases, probes
from catalog.synthesis.duty.asking import Demand
from catalog.synthesis.duty.duty import Duty
from catalog.synthesis.duty.loops import LoopEquations
from catalog.synthesis.duty.machine import built
from catalog.synthesis.duty.problem import Own, Problem
from catalog.synthesis.duty.starts import Starts
from catalog.synthesis.duty.step import ACTIVE, EXACT, IDLE, Model, prepare, solve_step
from catalog.synthesis.judge import judge
from catalog.synthesis.target import Limits, Target
from tests.synthesis.duty.cases import LOADS, POSES, STRUCTURES

NOTCHED = [[-30, -30], [30, -30], [30, 30], [0, 25], [-30, 30]]
EVERY_LIMIT = Limits(
    **dict.fromkeys(("pivots", "box", "effector_pins"), NOTCHED),
    **{"effort": 1e3, "width": 9, "clearance": 0.5, "tilt": 40, "pin_force": 1e3, "pull": 0.5, "move": 50},
    obstacles=[[[12, 11], [19, 10], [13, 16]]],
    stroke_transmission=5,
)
OUTLINE = [[0, 0], [1, 0.2], [0.3, 1]]
TARGET = Target(poses=POSES, loads=LOADS, limits=EVERY_LIMIT, outline=OUTLINE, scatter=0.01)


@cache
def moving_draft(name):
    loops, duty = LoopEquations(STRUCTURES[name]), Duty(TARGET)
    problem, starts = Problem(loops, duty, 2, 1e-4), Starts(loops, duty, np.random.default_rng(0))
    draft = next(d for d in iter(starts.fresh, None) if problem.improve(d, phases.FIT) < 1)
    own, table = Own(draft.points + 0.1j, []), probes.grid(len(loops.driven), 9)
    fixed = [
        Demand(demands.SLOTS, 0, 0, 3),
        Demand(demands.LENGTH, 0, 0, 1),
        Demand(demands.OFF_LINE, 1, 0, 4, 1j),
    ]
    problem = Problem(loops, duty, 2, 1e-4, own, table, fixed)
    problem.rate_travels(draft)
    assert problem.unlock(draft) and np.ptp(draft.inputs, axis=0).min() > 0.01
    return problem, draft


@pytest.mark.parametrize("name", STRUCTURES)
def test_poses_agree_with_the_ordinary_solver(name):
    problem, draft = moving_draft(name)
    assert problem.measure(draft, 1e-12)
    loops, duty = problem.loops, problem.duty
    mechanism, rows = built(draft, duty, None, ())
    motion = solve(mechanism, rows)
    places = [duty.centre + duty.size * problem.pose(row)[0][loops.traced] for row in range(len(rows))]
    assert motion.points["P"] @ [1, 1j] == pytest.approx(places, abs=1e-8)

    angles = np.array(list(transmission_angles(motion).values())).reshape(-1, len(rows))
    sines = problem.sines[::2].T.clip(max=1)
    assert np.sort(sines, axis=0) == pytest.approx(np.sort(np.sin(np.radians(angles)), axis=0), abs=1e-8)

    found = forces(motion, static=True, loads={"P": LOADS})
    units = [duty.force * (1 if joint in loops.sliders else duty.size) for joint in loops.driven]
    assert problem.efforts[::2] * units == pytest.approx(found.efforts, abs=1e-6)

    design = judge(loops.structure, mechanism, rows, Target(poses=POSES)).design
    assert problem.magnification == pytest.approx(design.magnification)

    bearings = problem._demands[:, 0] == demands.BEARING
    ours = (np.exp(problem.excess + problem._bounds)[bearings] - demands.LEAST_EFFORT) * duty.force
    theirs = [np.hypot(*on.T) for pin in mechanism.pins for on in found.reactions[pin].values()]
    assert ours.reshape(problem.samples, -1)[::2].max(axis=1) == pytest.approx(np.max(theirs, axis=0))


# Between them, these have every kind of joint and of group.
QUICK = ("motors on moving links", "two passive sliders", "slider on the frame", "three legs")


@pytest.mark.parametrize(
    "name", [pytest.param(each, marks=[pytest.mark.long] * (each not in QUICK)) for each in STRUCTURES]
)
def test_slopes_are_the_derivatives_of_the_demands(name):
    problem, draft = moving_draft(name)
    assert problem.measure(draft, 1e-12)
    along = np.random.default_rng(1).standard_normal(len(draft.vector))
    linkage = problem.linkage._replace(bodies=problem.linkage.bodies.tolist())
    trace = problem.trace._replace(design=draft.vector)
    slopes = np.zeros((len(problem._demands), len(along)))
    for entry, direction, slope in zip(problem._demands.tolist(), problem._directions, slopes, strict=True):
        demands.add_slope(linkage, problem.schedule, trace, entry, direction, slope)

    ends = []
    for nudge in (1e-6, -1e-6):
        nudged = draft.copy()
        nudged.vector += nudge * along
        assert problem.measure(nudged, 1e-12)
        ends.append(problem.excess / problem._weights)
    assert slopes @ along == pytest.approx((ends[0] - ends[1]) / 2e-6, rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_a_step_is_the_least_of_its_model(seed):
    random, size, count = np.random.default_rng(seed), 6, 15
    rows, slope, excess = (random.standard_normal(shape) for shape in ((count, size), size, count))
    states = np.r_[EXACT, EXACT, random.choice([IDLE, ACTIVE], count - 2)]
    model = Model(size, count, rows.ravel(), rows.T.ravel(), states, excess.copy(), np.zeros(36), np.zeros(6))
    prepare(model, count, np.zeros(36), 0.5, np.ones(size))
    solve_step(model, count, slope)

    after = excess + rows @ model.step
    assert model.excess == pytest.approx(after)
    assert slope + 0.5 * model.step + np.r_[after[:2], after[2:].clip(0)] @ rows == pytest.approx(0, abs=1e-9)
