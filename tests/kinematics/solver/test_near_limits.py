"""What stays slow at a limit has its true rates there."""

import numpy as np
import pytest

from catalog import input_range, solve
from tests.kinematics.solver.singular_sketches import TOGGLE
from tests.mechanisms.samples import peaucellier


@pytest.mark.parametrize("way", [0, 1])
@pytest.mark.parametrize("speed", [180 / np.pi, -1e-3])
def test_peaucelliers_point_keeps_its_rates_up_to_the_limit(way, speed):
    mechanism = peaucellier()
    (limit,) = input_range(mechanism)[way]
    inputs = limit - np.sign(limit) * np.array([1, 1e-2, 1e-4, 1e-6, 1e-9, 0])
    motion, half, spin = solve(mechanism, inputs, speed=speed), np.radians(inputs) / 2, np.radians(speed)
    # The point is at (52.5, 52.5 tan(input / 2)).
    velocities = 26.25j / np.cos(half) ** 2
    np.testing.assert_allclose(motion.velocities["P"] @ [1, 1j], spin * velocities, rtol=1e-7)
    np.testing.assert_allclose(
        motion.accelerations["P"] @ [1, 1j], spin**2 * velocities * np.tan(half), rtol=1e-5
    )


def test_a_closed_clamp_has_one_finite_rate_and_one_that_is_huge():
    motion = solve(TOGGLE, [0], speed=-1)
    # By the cosine rule, A.x = (B.x² - 1600) / (2 B.x).
    assert motion.velocities["A"][0, 0] == pytest.approx(-0.5 - 800 / 80**2, rel=1e-7)
    assert motion.accelerations["A"][0, 0] == pytest.approx(-1600 / 80**3, rel=1e-5)
    assert motion.velocities["A"][0, 1] > 1e4
    assert motion.angles["handle"][0] == 0
