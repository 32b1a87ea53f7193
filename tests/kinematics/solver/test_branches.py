"""Limits, change points and near misses: the motion stays on its branch whatever the step size."""

import numpy as np
import pytest

from catalog.formats.examples import example
from catalog.kinematics.motion.motion import solve
from scripts.solve_all import stretch
from tests.kinematics.oracle import Oracle
from tests.mechanisms.samples import build, four_bar, random_mechanism, stacked


def side(motion):
    """Which way a four-bar's dyad is bent."""
    (ax, ay), (bx, by) = (
        (motion.points["A"] - motion.points["B"]).T,
        (motion.points["C"] - motion.points["B"]).T,
    )
    return np.sign(ax * by - ay * bx)


@pytest.mark.parametrize("short", [1, 1e-2, 1e-5, 1e-8])
@pytest.mark.parametrize("inputs", [[0, 180], [0, 360], np.linspace(0, 180, 1000)])
def test_no_step_hops_over_a_range_that_cannot_assemble(short, inputs):
    motion = solve(four_bar(4, 1, 3, 2 - short, degrees=45), inputs)
    locked = np.degrees(np.arccos((17 - (5 - short) ** 2) / 8)) - 45
    assert motion.limit == pytest.approx(locked, abs=1e-7)
    assert motion.inputs.tolist() == [value for value in inputs if value < locked]


@pytest.mark.parametrize("spare", [1e-2, 1e-5, 1e-8])
def test_a_near_miss_keeps_its_side(spare):
    motion = solve(four_bar(4, 1, 3, 2 + spare), np.arange(0, 721, 45))
    assert motion.limit is None
    assert len(set(side(motion))) == 1


def test_a_first_input_out_of_reach_gives_no_poses():
    motion = solve(four_bar(4, 3, 2, 2, degrees=30), [-170, 0])
    assert motion.points["B"].shape == motion.velocities["B"].shape == (0, 2)
    assert motion.limit == pytest.approx(-30 - np.degrees(np.arccos(9 / 24)))


@pytest.mark.parametrize("inputs", [[90, 180, 270, 360], [200, -500], np.linspace(-360, 720, 10801)])
@pytest.mark.parametrize("mechanism", [four_bar(2, 1, 2, 1), example("three-cranks")])
def test_a_parallelogram_stays_one_through_its_flat_poses(mechanism, inputs):
    motion = solve(mechanism, inputs, speed=180 / np.pi)
    turn = np.exp(1j * np.radians(90 + np.asarray(inputs)))
    assert motion.limit is None
    for name in mechanism.links["coupler"]:
        x, _ = mechanism.points[name]
        np.testing.assert_allclose(motion.points[name] @ [1, 1j], x + turn, atol=1e-10)
        np.testing.assert_allclose(motion.velocities[name] @ [1, 1j], 1j * turn, atol=1e-8)
        np.testing.assert_allclose(motion.accelerations[name] @ [1, 1j], -turn, atol=1e-6)


@pytest.mark.parametrize("lengths", [(4, 1, 3, 2), (1, 1, 3, 3)])
def test_a_change_point_is_passed_smoothly_and_the_motion_repeats_after_two_turns(lengths):
    motion = solve(four_bar(*lengths), np.linspace(0, 1440, 14401))
    assert side(motion)[::3600].tolist() == [1, -1, 1, -1, 1]
    assert np.abs(np.diff(motion.velocities["B"], axis=0)).max() < 1e-3
    assert stretch(motion) < 1e-10


def test_cranks_that_are_not_in_line_pass_each_flat_pose():
    pivots = {"1": (0, 0), "2": (2, 0), "3": (3, 1.5)}
    points = {f"O{n}": p for n, p in pivots.items()} | {f"A{n}": (x, y + 1) for n, (x, y) in pivots.items()}
    links = {"ground": "O1 O2 O3", "plate": "A1 A2 A3"} | {f"crank{n}": f"O{n} A{n}" for n in pivots}
    motion = solve(build(points, links, ["O1 ground crank1"]))
    assert len(motion) == 361
    np.testing.assert_allclose(motion.angles["plate"], 0, atol=1e-8)


def test_redundant_cranks_can_be_driven_through_a_rod():
    points = example("three-cranks").points | {"P": (6, 1), "Q": (6, 1.3)}
    links = {"ground": "O1 O2 O3 P", "bar": "A1 A2 A3", "rod": "A3 Q", "motor": "P Q"}
    motion = solve(build(points, links | {f"c{n}": f"O{n} A{n}" for n in "123"}, ["P ground motor"]))
    assert len(motion) == 361
    assert stretch(motion) < 1e-10
    np.testing.assert_allclose(motion.angles["bar"], 0, atol=1e-8)


def test_a_change_point_is_passed_with_several_inputs():
    points = {"O": (0, 0), "A": (0, 1), "B": (2, 1), "C": (2, 0), "T": (2, 2)}
    links = {"ground": "O C", "crank": "O A", "coupler": "A B", "rocker": "B C", "hand": "B T"}
    inputs = np.linspace([0, 0], [360, 50], 721)
    motion = solve(build(points, links, ["O ground crank", "B coupler hand"]), inputs, speed=[1, 3])
    np.testing.assert_allclose(motion.angles["hand"], inputs[:, 1], atol=1e-7)
    np.testing.assert_allclose(motion.angular_velocities["hand"], 3, atol=1e-6)
    np.testing.assert_allclose(motion.angular_velocities["rocker"], 1, atol=1e-6)


def assert_agrees_with_the_oracle(mechanism, direction, stops):
    poses, fold = Oracle(mechanism, direction).follow(stops)
    motion = solve(mechanism, np.outer(stops, direction))
    assert len(motion) == len(poses)
    for row, pose in zip(stacked(motion.points), poses, strict=True):
        np.testing.assert_allclose(row, list(pose.values()), atol=1e-7 * mechanism.size, rtol=1e-7)
    if fold is not None:
        # Where a link runs off to infinity, each solver stops a little short.
        np.testing.assert_allclose(motion.limit, fold * direction, atol=1e-2 if mechanism.sliders else 1e-7)


@pytest.mark.parametrize(
    "name", ["stephenson", "8-bar-1-add-link", "8-bar-2-add-links", "10-bar-2-add-links"]
)
@pytest.mark.parametrize("way", [1, -1])
def test_the_reference_mechanisms_agree_with_the_oracle(name, way):
    assert_agrees_with_the_oracle(example(name), np.array([way]), [1, 5, 20, 100, 360])


@pytest.mark.parametrize(
    "seed", [*range(12), *(pytest.param(n, marks=pytest.mark.long) for n in range(12, 40))]
)
def test_random_mechanisms_agree_with_the_oracle(seed):
    mechanism = random_mechanism(seed)
    direction = np.random.default_rng(seed).uniform(-1, 1, len(mechanism.inputs))
    assert_agrees_with_the_oracle(mechanism, direction / np.abs(direction).max(), [0.5, 3, 15, 60, 200])
