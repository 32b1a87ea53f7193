"""What stays slow at a lock has its true rates there, whatever the inputs do."""

from dataclasses import replace

import numpy as np
import pytest

from catalog import cycle, example, input_range, solve
from catalog.mechanisms.mechanism import Input
from tests.mechanisms.samples import peaucellier

SHORT = np.array([1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-9, 0])


def straight_line(turn, speed, acceleration):
    """The point is at (52.5, 52.5 tan(turn / 2)). Its place and rates, from degrees."""
    half, speed, acceleration = np.radians(turn) / 2, np.radians(speed), np.radians(acceleration)
    slope = 26.25j / np.cos(half) ** 2
    return 52.5 + 52.5j * np.tan(half), slope * speed, slope * (np.tan(half) * speed**2 + acceleration)


@pytest.mark.parametrize("short", SHORT)
def test_with_times(short):
    (limit,) = input_range(peaucellier())[1]
    motion = cycle(peaucellier(), [0, limit - short, 10], [0, 1, 3])
    _, velocities, accelerations = straight_line(
        motion.inputs, motion.input_speeds, motion.input_accelerations
    )
    np.testing.assert_allclose(motion.velocities["P"] @ [1, 1j], velocities, rtol=1e-6)
    np.testing.assert_allclose(motion.accelerations["P"] @ [1, 1j], accelerations, rtol=1e-4)


@pytest.mark.parametrize("order", [1, -1])
def test_with_a_second_input(order):
    cell = peaucellier()
    mechanism = replace(
        cell,
        frame="table",
        links={**cell.links, "table": ("O",)},
        inputs=(*cell.inputs, Input("O", ("table", cell.frame))),
    )
    turns = (input_range(cell)[1] - SHORT)[::order]
    motion, spin = solve(mechanism, np.outer(turns, [1, 0.5]), speed=[40, 20]), np.radians(20)
    place, velocity, acceleration = straight_line(turns, 40, 0) * np.exp(0.5j * np.radians(turns))
    np.testing.assert_allclose(motion.velocities["P"] @ [1, 1j], velocity + 1j * spin * place, rtol=1e-6)
    np.testing.assert_allclose(
        motion.accelerations["P"] @ [1, 1j], acceleration + 2j * spin * velocity - spin**2 * place, rtol=1e-4
    )


def test_what_has_no_bound_stays_huge():
    motion = solve(example("excavator"), steps=3)
    assert np.abs(motion.velocities["Tooth"][[0, -1]]).max(axis=1).min() > 1e4


@pytest.mark.parametrize(("name", "locks"), [("excavator", [0, 999]), ("face-shovel", [])])
def test_a_short_lever_is_not_taken_for_a_lock(name, locks):
    # Each pose that is costs a trace of its own.
    run_up = next(iter(solve(example(name), steps=1000)._run_ups), None)
    assert ([] if run_up is None else run_up.poses.tolist()) == locks
