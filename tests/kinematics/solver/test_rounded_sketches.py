"""Special dimensions that hold only to rounding, and inputs that no pose can move."""

import cmath
from dataclasses import replace

import numpy as np
import pytest

from catalog import InputError, assemblies, example, mobility, solve, solve_many
from tests.mechanisms.samples import build

PARALLELOGRAM = build(
    {"O": (0, 0), "Q": (2, 0), "A": (0, 1), "B": (2, 1)},
    {"ground": "O Q", "crank": "O A", "rod": "A B", "rocker": "Q B"},
    ["O ground crank"],
)


def placed(mechanism, offset, digits=17):
    """Turned askew, scaled to a size of about a half, and moved."""
    turn = cmath.rect(0.5 / mechanism.size, -0.576)
    places = {name: complex(*at) * turn + offset * (1 + 1j) for name, at in mechanism.points.items()}
    points = {name: (round(at.real, digits), round(at.imag, digits)) for name, at in places.items()}
    return replace(mechanism, points=points)


def assert_parallel(motion, within):
    assert (motion.limit, motion.inputs[-1], motion.notices) == (None, 360, ())
    for angles in motion.angles.values():
        assert min(np.abs(angles).max(), np.abs(angles - motion.inputs).max()) < within


@pytest.mark.parametrize("offset", [1e3, 1e5, 1e6, 1e7, 1e8])
@pytest.mark.parametrize("mechanism", [example("three-cranks"), PARALLELOGRAM], ids=["three", "two"])
def test_parallel_cranks_turn_fully_far_from_the_origin(mechanism, offset):
    far = placed(mechanism, offset)
    assert mobility(far).mobility == 1
    assert_parallel(solve(far), 1e-9 * offset)


@pytest.mark.parametrize("digits", [9, 10, 11, 12])
def test_a_redundant_joint_that_passes_for_exact_is_followed(digits):
    assert_parallel(solve(placed(example("three-cranks"), 0, digits)), 1e-3)


def test_lengths_and_many_designs_work_far_from_the_origin():
    cranks = example("three-cranks")
    far = placed(cranks, 1e6)
    lengths = {points: 0.2 for link, points in far.links.items() if link.startswith("crank")}
    assert solve(replace(far, lengths=lengths)).limit is None
    assert solve_many(cranks, [list(far.points.values())], [100, 200, 300]).reached.tolist() == [3]


def on_a_truss(*inputs):
    points = {"O": (0, 0), "A": (20, 30), "Q": (50, 0), "B": (60, 60), "C": (110, 50), "R": (120, 0)}
    links = {"bed": "O Q R", "post": "O A", "brace": "Q A", "crank": "A B", "bar": "B C", "lever": "C R"}
    return build(points, links, inputs)


@pytest.mark.parametrize("work", [solve, assemblies])
@pytest.mark.parametrize("drive", ["O bed post", "A post brace"])
def test_an_input_in_a_rigid_part_is_named(work, drive):
    with pytest.raises(
        InputError, match=rf"inputs\[1\]: {drive[0]} is in a rigid part.* no other pose.* R\."
    ):
        work(on_a_truss(drive))


def test_inputs_that_fix_each_other_are_named():
    points = {"O": (0, 0), "Q": (80, 0), "A": (0, 25), "B": (65, 55), "T": (90, 90)}
    links = {"ground": "O Q", "crank": "O A", "rod": "A B", "rocker": "Q B", "arm": "B T"}
    with pytest.raises(InputError, match=r"O, Q are in a part with too few freedoms.* such as O, B\."):
        solve(build(points, links, ["O ground crank", "Q ground rocker"]))
