"""The two shipped shovels do the duty that they were sized for."""

import numpy as np
import pytest

import catalog
from catalog.kinematics.motion.covering.locks import worst_in_strokes
from catalog.kinematics.motion.transmission import least_transmission
from catalog.synthesis.way import between


@pytest.mark.parametrize(("name", "capacity"), [("linked-shovel", 4527), ("boom-shovel", 5329)])
def test_a_shovel_goes_straight_and_cannot_lock(name, capacity):
    shovel, duty = catalog.example(name), catalog.read_target("loading-shovel")
    stations = np.linspace(0, 6, 49)
    motion = catalog.follow(shovel, "Tooth", between(duty.rows, stations))
    assert motion.limit is None and least_transmission(motion).min() >= 15
    assert worst_in_strokes(shovel).angle >= 10

    # The sketch's own load is the first row's.
    loads = between(np.array(duty.loads), stations) - duty.loads[0]
    efforts = catalog.forces(motion, static=True, loads={"Tooth": loads}).efforts
    pushes = np.maximum(efforts, -2 * efforts).max(axis=0)
    assert pushes @ np.ptp(motion.inputs, axis=0) == pytest.approx(capacity, rel=3e-3)
