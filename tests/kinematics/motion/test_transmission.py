from dataclasses import replace

import numpy as np
import pytest

from catalog import example, solve
from catalog.kinematics.motion import transmission
from catalog.kinematics.motion.transmission import least_transmission, transmission_angles


def place(motion, point):
    return motion.points[point] @ [1, 1j]


def acute(first, second):
    return np.degrees(np.arcsin(abs(np.sin(np.angle(first / second)))))


def test_a_four_bar_has_the_angle_of_the_cosine_rule():
    motion = solve(example("four-bar"), steps=25)
    a, b, c = (place(motion, point) for point in "ABC")
    cosine = (abs(a - b) ** 2 + abs(c - b) ** 2 - abs(a - c) ** 2) / (2 * abs(a - b) * abs(c - b))
    assert transmission_angles(motion)["B"] == pytest.approx(np.degrees(np.arccos(abs(cosine))))


def test_a_slider_has_a_right_angle_less_the_pressure_angle():
    motion = solve(example("quick-return"), steps=25)
    angles = transmission_angles(motion)
    assert angles["R"] == pytest.approx(90 - acute(place(motion, "R") - place(motion, "B"), 1))
    assert angles["slot"] == pytest.approx(90)
    assert least_transmission(solve(example("wedge"), [0, 1])) == pytest.approx(60)


def test_a_locked_cylinder_is_a_bar():
    motion = solve(example("excavator"), [[0, 0, 0], [0.3, -0.2, 0.1]])
    a, b, d = (place(motion, point) for point in "ABD")
    assert transmission_angles(motion)["D"] == pytest.approx(acute(d - a, d - b))


def test_an_open_chain_has_no_group():
    motion = solve(example("open-arm"), steps=3)
    assert transmission_angles(motion) == {}
    assert least_transmission(motion).tolist() == [90] * 3


@pytest.mark.parametrize("name", ["four-bar", "quick-return", "wedge", "excavator"])
def test_the_determinant_agrees_for_every_kind_of_dyad(name, monkeypatch):
    motion = solve(example(name), steps=9)
    angles = transmission.transmission_angles(motion)
    monkeypatch.setattr(transmission, "_is_dyad", lambda *_: False)
    for group, general in transmission.transmission_angles(motion).items():
        assert np.sin(np.radians(general)) == pytest.approx(np.sin(np.radians(angles[group])), abs=1e-12)


@pytest.mark.parametrize(
    "name", ["stephenson", "8-bar-1-add-link", "8-bar-2-add-links", "10-bar-2-add-links"]
)
def test_a_larger_group_is_zero_only_at_its_limits_and_has_no_unit(name):
    mechanism = example(name)
    motion = solve(mechanism, steps=21)
    least = least_transmission(motion)
    assert least[1:-1].min() > 0.05
    assert (least[[0, -1]] < 0.01).all() == (motion.limit is not None)
    moved = {point: (700 * y + 5, -700 * x) for point, (x, y) in motion.mechanism.points.items()}
    again = solve(replace(motion.mechanism, points=moved, lengths={}), motion.inputs[1:-1])
    assert least_transmission(again) == pytest.approx(least[1:-1], abs=1e-5)


def test_a_redundant_link_is_no_fault():
    assert least_transmission(solve(example("three-cranks"), [0, 30])) == pytest.approx([90, 60])
