from dataclasses import replace

import numpy as np
import pytest

from catalog import example, input_range, solve


def ranged(name, *ranges):
    return replace(example(name), ranges=ranges)


def test_the_default_sweep_is_the_range():
    motion = solve(ranged("four-bar", (-30, 400)), steps=3)
    assert (motion.inputs.tolist(), motion.limit) == ([-30, 185, 400], None)


@pytest.mark.parametrize(("inputs", "reached", "limit"), [([0, 45, 50, 0], 2, 45), ([-31], 0, -30)])
def test_a_motion_stops_at_the_end_of_a_range(inputs, reached, limit):
    motion = solve(ranged("four-bar", (-30, 45)), inputs)
    assert (len(motion), motion.limit, motion.stopped_by) == (reached, limit, "O")
    assert len(motion.velocities["P"]) == len(motion.angles["crank"]) == reached


def test_a_lock_inside_the_range_comes_first():
    low, high = input_range(example("stephenson"))
    mechanism = ranged("stephenson", (low[0] / 2, high[0] + 10))
    assert np.ravel(input_range(mechanism)) == pytest.approx([low[0] / 2, high[0]])
    motion = solve(mechanism, [0, high[0] + 20])
    assert (motion.limit, motion.stopped_by) == (pytest.approx(high[0]), None)


def test_several_inputs_stop_where_the_first_range_ends():
    motion = solve(ranged("open-arm", (-10, 50), (-20, 20)), [[10, 0], [70, 80]])
    assert (len(motion), motion.limit, motion.stopped_by) == (1, (25, 20), "A")


def test_several_inputs_each_cover_their_range():
    assert solve(ranged("open-arm", (-10, 50), (0, 20)), steps=2).inputs.tolist() == [[-10, 0], [50, 20]]


def test_ranges_that_lock_are_swept_through_the_sketch():
    motion = solve(ranged("excavator", (-9, 9), (-9, 9), (-9, 9)), steps=11)
    assert len(motion) == 11
    assert motion.inputs[0, 0] < 0 < motion.inputs[-1, 0] == pytest.approx(motion.limit[0])


def test_the_released_excavator_still_goes_until_it_locks():
    motion = solve(example("excavator"), [[1, 0, 0], [0, 1, 0], [0, 0, 2], [0, 0, 3]])
    assert (len(motion), motion.stopped_by) == (3, None)
