"""Where friction alone holds a mechanism against its loads."""

import numpy as np

from catalog.dynamics.equilibrium import ESTIMATE, ROUNDS
from catalog.dynamics.joints import Joints, Poses
from catalog.kinematics.solver.branch import Array

# Friction that takes less than this part of the loads' power, to first order, cannot take it all.
_IN_DOUBT = 0.25


def self_locking(joints: Joints, poses: Poses, loads: Array, ways: Array) -> list[int]:
    """The poses at which the one input must do work to go either way. `ways` are in radians or sizes."""
    sizes, _, _, estimates = joints.run(poses, loads.copy(), ESTIMATE)
    row, sign = joints.drives[0]
    useful = sign * sizes[:, row] * ways
    doubtful = np.flatnonzero(estimates > _IN_DOUBT * np.abs(useful))
    near, useful = poses.at(doubtful), useful[doubtful]
    # Only the way that the loads would drive it can be free.
    near.states[:, 1] *= np.where(useful > 0, -1, 1)[:, np.newaxis, np.newaxis]
    losses = joints.run(near, loads[doubtful], ROUNDS).losses
    held: list[int] = doubtful[~(losses < abs(useful))].tolist()
    return held
