from dataclasses import replace

import numpy as np
import pytest

from catalog import InputError, example, follow, solve
from scripts.check_workspaces import arm, five_bar


def circle(centre, radius, count):
    return np.column_stack(
        [(z := centre + radius * np.exp(2j * np.pi * np.linspace(0, 1, count))).real, z.imag]
    )


def test_a_two_link_arm_keeps_its_elbow_and_has_the_angles_of_the_cosine_rule():
    rows = circle(0.3, 1.5, 40)
    motion = follow(example("open-arm"), "T", rows)
    assert motion.points["T"] == pytest.approx(rows, abs=1e-9)
    bend = -np.degrees(np.arccos(((rows**2).sum(axis=1) - 3) / (2 * 2**0.5)))
    assert motion.inputs[:, 1] - 45 == pytest.approx(bend)
    assert motion.inputs[-1, 0] - motion.inputs[0, 0] == pytest.approx(360)


def test_a_link_goes_through_the_poses_that_some_inputs_gave_it():
    backhoe = example("backhoe")
    inputs = np.vstack([np.random.default_rng(2).uniform(-250, 200, (6, 3)), np.transpose(backhoe.ranges)[0]])
    there = solve(backhoe, inputs)
    rows = np.column_stack([there.points["Tooth"], there.angles["bucket"] + 360])
    assert follow(backhoe, "Tooth", rows).inputs == pytest.approx(inputs, abs=1e-5)


def test_times_give_the_point_its_velocity_and_acceleration():
    times = np.linspace(0, 2, 9)
    rows = np.column_stack([3500 - 200 * times**2, 100 * times, -5 * times**2])
    motion = follow(example("backhoe"), "Tooth", rows, times)
    assert motion.velocities["Tooth"][1:-1] == pytest.approx(
        np.column_stack([-400 * times, 100 + 0 * times])[1:-1]
    )
    assert motion.accelerations["Tooth"] == pytest.approx(np.tile([-400, 0], (9, 1)), abs=1e-6)
    assert motion.angular_accelerations["bucket"] == pytest.approx(-10)


def test_added_poses_lie_on_the_straight_way():
    motion = follow(example("open-arm"), "T", [[1, 1], [2, -1]], steps=5)
    assert motion.points["T"] == pytest.approx(np.linspace([1, 1], [2, -1], 5), abs=1e-9)
    assert abs(motion.input_speeds).max(axis=1) == pytest.approx(1)
    assert motion.velocities["T"] @ [2, 1] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(("rows", "reached"), [([[1, 1], [3, 0], [1, 1]], 1), ([[0.1, 0]], 0)])
def test_it_stops_with_a_notice_at_the_first_row_out_of_reach(rows, reached, caplog):
    motion = follow(example("open-arm"), "T", rows)
    assert (len(motion), motion.out_of_reach, len(motion.to_dict()["velocities"]["T"])) == (reached,) * 3
    assert motion.limit is not None
    assert f"Row {reached + 1} " in caplog.text


def test_a_range_puts_a_row_out_of_reach(caplog):
    limited = replace(example("open-arm"), ranges=((-30, 30), (-60, 20)))
    assert follow(limited, "T", [[1, 2], [2, -1]]).out_of_reach == 1
    assert "range of" in caplog.text


@pytest.mark.parametrize(
    "rows", [[[2.5, 0], [3, 0], [2, 1]], [[-2, 0], [2, 0]]], ids=["stretched", "behind the hole"]
)
def test_it_sets_out_from_a_stretched_sketch(rows):
    assert follow(arm([2, 1]), "P", rows).points["P"] == pytest.approx(np.array(rows), abs=1e-6)


def test_spare_inputs_and_a_single_input():
    rows = circle(2, 0.8, 12)
    assert follow(arm([1, 1, 1, 1]), "P", rows).points["P"] == pytest.approx(rows, abs=1e-9)
    curve = solve(example("four-bar"), steps=13)
    assert follow(example("four-bar"), "P", curve.points["P"].round(3)).inputs == pytest.approx(
        curve.inputs, abs=0.02
    )


def test_a_parallel_mechanism_stays_on_its_branch():
    mechanism = five_bar(9).mechanism
    rows = circle(complex(*mechanism.points["P"]), 0.1, 10)
    motion = follow(mechanism, "P", rows)
    assert solve(mechanism, motion.inputs).points["P"] == pytest.approx(rows, abs=1e-9)


@pytest.mark.parametrize(
    ("name", "point", "rows", "message"),
    [
        ("open-arm", "T", [[1, 1, 0]], "three inputs"),
        ("open-arm", "T", [1, 1], "rows of"),
        ("open-arm", "T", [[1, np.nan]], "finite"),
        ("open-arm", "O", [[1, 1]], "frame"),
        ("backhoe", "I", [[1, 1, 0]], "whose angle"),
    ],
)
def test_refusals(name, point, rows, message):
    with pytest.raises(InputError, match=message):
        follow(example(name), point, rows)
