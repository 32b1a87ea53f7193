import math
from dataclasses import replace

import numpy as np
import pytest

from catalog import example, readings, solve, summarize
from catalog.kinematics.motion.readings import TOGGLE
from catalog.kinematics.motion.summary import grashof_type
from catalog.mechanisms.mechanism import Input, Mechanism


def opposite(side, first, second):
    return math.degrees(math.acos((first**2 + second**2 - side**2) / (2 * first * second)))


def four_bar(ground, crank, coupler, rocker):
    pin = crank * np.exp(1.3j)
    reach = abs(ground - pin)
    other = pin + (ground - pin) / reach * coupler * np.exp(
        1j * math.radians(opposite(rocker, coupler, reach))
    )
    points = {"O": (0, 0), "A": (pin.real, pin.imag), "B": (other.real, other.imag), "C": (ground, 0)}
    links = {link: tuple(link) for link in ("OC", "OA", "AB", "CB")}
    return Mechanism(frame="OC", points=points, links=links, inputs=(Input("O", ("OC", "OA")),))


def test_a_slider_crank_by_its_closed_form():
    turn = np.radians(np.arange(0, 360, 25) + 90)
    found = readings(solve(example("slider-crank"), np.arange(0, 360, 25)), ["B"])
    lean = np.arcsin(0.6 * np.sin(turn))
    assert found.joint_angles["O"] == pytest.approx(np.degrees(turn))
    (travel,) = found.slider_travels.values()
    assert travel == pytest.approx(30 * np.cos(turn) + 50 * np.cos(lean) - 40)
    assert found.transmission_angles["B"] == pytest.approx(90 - np.degrees(abs(lean)))
    assert found.mechanical_advantages["B"] == pytest.approx(abs(np.cos(lean) / (30 * np.sin(turn + lean))))


def test_cylinders_have_their_lengths_and_each_input_its_advantage():
    backhoe, inputs = example("backhoe"), np.array([[0, 0, 0], [-100, 50, 80]])
    motion = solve(backhoe, inputs, speed=[3, 0, -2])
    found = readings(motion)
    assert np.transpose(list(found.slider_travels.values())) == pytest.approx(inputs, abs=1e-9)
    assert found.cylinder_lengths["boom-cylinder"] == pytest.approx(math.hypot(800, 1200) + inputs[:, 0])
    for number, nudge in enumerate(1e-4 * np.eye(3)):
        moved = np.hypot(*(solve(backhoe, inputs + nudge).points["Tooth"] - motion.points["Tooth"]).T)
        assert found.mechanical_advantages["Tooth"][:, number] == pytest.approx(1e-4 / moved, rel=1e-5)


def test_the_advantage_of_a_motor_is_per_metre_whatever_the_unit():
    motion = solve(replace(example("slider-crank"), unit="mm"), [0, 90])
    assert readings(motion, "B").mechanical_advantages["B"] == pytest.approx([1 / 0.03, TOGGLE])


@pytest.mark.parametrize("steps", [2, 37])
def test_the_summary_of_a_crank_rocker_whatever_the_steps(steps):
    summary = summarize(solve(four_bar(8, 2, 7, 6), steps=steps))
    centres = np.array([opposite(6, 9, 8), 180 + opposite(6, 5, 8)])
    assert summary.dead_centres["C"] == pytest.approx(sorted((centres - math.degrees(1.3)) % 360), abs=1e-3)
    assert summary.time_ratios["C"] == pytest.approx(np.ptp(centres) / (360 - np.ptp(centres)), rel=1e-5)
    least, least_at, most, *_ = summary.extremes["B.transmission"]
    assert (least, least_at, most) == pytest.approx(
        (opposite(6, 7, 6), 360 - math.degrees(1.3), 90), abs=1e-3
    )
    assert summary.extremes["B.advantage"].most == TOGGLE
    assert summary.locks == ()


def test_a_quick_return_has_the_ratio_of_its_tangents():
    half = math.degrees(math.acos(25 / 60))
    assert summarize(solve(example("quick-return"))).time_ratios["ways"] == pytest.approx(
        180 / half - 1, rel=1e-5
    )


def test_a_rocker_has_locks_and_no_time_ratio():
    summary = summarize(solve(four_bar(8, 5, 4, 6)))
    lock = opposite(10, 8, 5)
    assert summary.locks == pytest.approx(np.array([-lock, lock]) - math.degrees(1.3))
    assert summary.time_ratios == {}
    assert summarize(solve(four_bar(8, 5, 4, 6), [0, 5])).locks == ()


@pytest.mark.parametrize(
    ("lengths", "kind"),
    [
        ((8, 2, 7, 6), "crank-rocker"),
        ((8, 6, 7.5, 2), "rocker-crank"),
        ((2, 7, 8, 6), "double-crank"),
        ((7, 6, 2, 8), "double-rocker"),
        ((8, 5, 4, 6), "triple-rocker (not Grashof)"),
        ((8, 3, 8, 3), "change-point (parallelogram)"),
        ((3, 3, 8, 8), "change-point (kite)"),
        ((8, 3, 6, 5), "change-point"),
    ],
)
def test_grashof_types(lengths, kind):
    assert grashof_type(four_bar(*lengths)) == kind
    assert grashof_type(example("slider-crank")) is None


@pytest.mark.parametrize("steps", [2, 361])
def test_a_summary_goes_right_up_to_what_stops_the_motion(steps):
    rocker, inputs = four_bar(6, 4, 3, 3.5), np.linspace(0, 720, steps)
    locked = solve(rocker, inputs)
    worst = summarize(locked).extremes["B.transmission"]
    assert (worst.least, worst.least_at) == pytest.approx((0, locked.limit), abs=1e-2)
    turn = summarize(solve(replace(rocker, ranges=[(-10, 1.5)]), inputs)).extremes["O.joint_angle"]
    assert turn.most - turn.least == pytest.approx(1.5)
    arm = replace(example("open-arm"), ranges=[(-10, 33), None])
    turn = next(iter(summarize(solve(arm, np.c_[inputs, inputs])).extremes.values()))
    assert turn.most_at == pytest.approx((33, 33))
