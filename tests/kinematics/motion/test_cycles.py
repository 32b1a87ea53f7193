import numpy as np
import pytest

from catalog import InputError, example, solve
from catalog.kinematics.motion.cycles import cycle

ROWS = np.array([[0, 0, 0], [0.3, -0.2, 0.1], [0.3, -0.2, 0.1], [0.1, 0.2, -0.2]])


def test_there_is_a_pose_for_each_row_and_others_between():
    assert cycle(example("excavator"), ROWS).inputs.tolist() == ROWS.tolist()
    for steps in (4, 5, 17, 100):
        motion = cycle(example("excavator"), ROWS, [0, 1, 1.01, 5], steps=steps)
        assert len(motion) == steps
        assert np.diff(motion.times).min() > 0
        assert motion.inputs[np.isin(motion.times, [0, 1, 1.01, 5])].tolist() == ROWS.tolist()


def test_a_leg_has_its_own_constant_speeds():
    motion = cycle(example("excavator"), ROWS, [0, 1, 2, 4], steps=9)
    leg = solve(example("excavator"), motion.inputs[5:], speed=(ROWS[3] - ROWS[2]) / 2)
    assert motion.velocities["Tooth"][5:] == pytest.approx(leg.velocities["Tooth"])
    assert motion.accelerations["Tooth"][5:-1] == pytest.approx(leg.accelerations["Tooth"][:-1])
    assert motion.velocities["Tooth"][3].tolist() == [0, 0]


def test_the_rates_of_a_close_table_are_those_of_its_positions():
    times = np.linspace(0, 1, 401) ** 1.1
    motion = cycle(example("excavator"), 0.2 * np.sin(np.outer(times, [3, -4, 5])), times)
    for table, rates in (("points", "velocities"), ("velocities", "accelerations")):
        slope = np.gradient(getattr(motion, table)["Tooth"], times, axis=0)
        assert getattr(motion, rates)["Tooth"][5:-5] == pytest.approx(slope[5:-5], abs=5e-3)


def test_without_times_the_fastest_input_goes_at_one():
    motion = cycle(example("open-arm"), [[0, 0], [10, -20], [0, -20]])
    assert (motion.input_speeds.tolist(), motion.times) == ([[0.5, -1], [-1, 0], [-1, 0]], None)
    assert cycle(example("open-arm"), motion.inputs, speed=[5, 4]).times.tolist() == [0, 5, 7]


@pytest.mark.parametrize(
    ("arguments", "option"),
    [
        ({"times": [0, 1, 1, 2]}, "times"),
        ({"times": [0, 1]}, "times"),
        ({"times": [0, 1, 2, 3], "speed": 2}, "speed"),
        ({"speed": 0}, "speed"),
        ({"steps": 3}, "steps"),
    ],
)
def test_refusals(arguments, option):
    with pytest.raises(InputError) as error:
        cycle(example("excavator"), ROWS, **arguments)
    assert error.value.option == option
