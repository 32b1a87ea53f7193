import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from catalog import Input, Mechanism, example, solve
from catalog.kinematics.motion.covering.locks import worst_in_strokes
from catalog.kinematics.motion.transmission import least_transmission


def five_bar(distal):
    """Cranks of 1 on pivots 2 apart. Their ends are farthest apart, by 4, at the inputs 90 and -90."""
    apex = 1 + math.sqrt(distal**2 - 1)
    return Mechanism(
        frame="0",
        points={"A": (-1, 0), "B": (-1, 1), "P": (0, apex), "C": (1, 1), "D": (1, 0)},
        links={"0": ("A", "D"), "1": ("A", "B"), "2": ("B", "P"), "3": ("P", "C"), "4": ("C", "D")},
        inputs=(Input("A", ("0", "1")), Input("D", ("0", "4"))),
        ranges=((0, 137), (-151, 0)),
    )


def test_the_worst_pose_may_be_inside_the_box():
    worst = worst_in_strokes(five_bar(2.05))
    assert worst.angle == pytest.approx(180 - 2 * math.degrees(math.asin(2 / 2.05)), abs=1e-3)
    assert worst.inputs == pytest.approx([90, -90], abs=0.5) and not worst.locks


def test_a_lock_is_found_that_no_corner_and_no_node_shows():
    mechanism = five_bar(1.99999)
    corners = np.array(list(product(*mechanism.ranges)))[[0, 1, 3, 2]]
    assert least_transmission(solve(mechanism, corners)).min() > 30
    worst = worst_in_strokes(mechanism)
    assert worst.locks and worst.inputs == pytest.approx([90, -90], abs=1)


def test_inputs_may_differ_in_their_travel():
    assert worst_in_strokes(five_bar(2.05), [[0, 330], [-90, -90]]).inputs == pytest.approx(
        [90, -90], abs=0.5
    )


def test_another_box_may_be_given():
    assert not worst_in_strokes(five_bar(1.9), [[-20, 20], [-20, 20]]).locks


def test_no_random_pose_of_a_backhoe_is_worse():
    mechanism = example("backhoe")
    rows = np.random.default_rng(0).uniform(*np.transpose(mechanism.ranges), (500, 3))
    worst = worst_in_strokes(mechanism)
    assert 10 < worst.angle <= least_transmission(solve(mechanism, rows)).min()
    assert least_transmission(solve(mechanism, [worst.inputs])) == pytest.approx(worst.angle)


def test_inputs_without_a_range_stay_as_sketched():
    mechanism = replace(five_bar(1.9), ranges=())
    assert worst_in_strokes(mechanism).angle == least_transmission(solve(mechanism, [[0, 0]]))[0]
