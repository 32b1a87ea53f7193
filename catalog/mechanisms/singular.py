"""Finding a singular pose exactly. Newton's method on the joints alone stops at half the digits there."""

import numpy as np

from catalog.mechanisms.algebra import CLOSED, Array, System, null_space

_NEARLY = 1e-5
_NUDGE = 1e-5
_MOST_FREEDOMS = 32


def settled(system: System, pose: Array) -> Array:
    """The singular pose that a closed pose is within rounding of, if there is one. Otherwise that pose."""
    moved = straightened(system, pose, _NEARLY)
    return moved if np.linalg.norm(system(moved)[0]) < CLOSED else pose


def straightened(system: System, pose: Array, nearly: float) -> Array:
    """A step to the singular pose, closed or not, if some singular value is below `nearly`."""
    jacobian = system(pose)[1]
    free = null_space(jacobian, nearly)
    if not 0 < free.shape[1] <= _MOST_FREEDOMS or not (stresses := null_space(jacobian.T, nearly)).size:
        return pose
    return pose + free @ stationary_step(system, pose, stresses, free)


def stationary_step(system: System, pose: Array, stresses: Array, free: Array) -> Array:
    """Newton's step along the `free` motions to where the `stresses` do no work on any of them."""

    def work(at: Array) -> Array:
        return np.ravel(stresses.T @ (system(at)[1] @ free))

    slopes = np.array([work(pose + _NUDGE * way) - work(pose - _NUDGE * way) for way in free.T]) / (
        2 * _NUDGE
    )
    # The damping leaves alone a motion on which they never do work.
    step: Array = np.linalg.solve(slopes @ slopes.T + 1e-9 * np.eye(len(slopes)), -slopes @ work(pose))
    return step
