"""Rates that stay finite at a limit.

Some links' rates grow without bound there. What stays slow, such as the tracing point of Peaucellier's cell,
is then a small difference of huge numbers, and is lost to rounding. It is smooth, so it can be extrapolated.
"""

from collections.abc import Callable

import numpy as np

from catalog.kinematics.solver.branch import Array, Branch

# In radians or sizes: far enough from a limit for accelerations to keep eight digits.
_CLEAR = 4e-4
_SMOOTH = 1e-6


def steady(
    branch: Branch, inputs: Array, speeds: Array, order: int, rates: Array, read: Callable[[Array], Array]
) -> None:
    """Mend, near the limits of a single input at one speed, the `rates` that `read` gave from the states.

    They have a row for each of the `inputs`, and are in radians or sizes. Those of order 0 are angles.
    """
    if not order and branch.way is not None:
        # A traced dead centre has half its digits. The states need it as it is, to agree with its rates.
        rates[~inputs.any(axis=1) & (np.abs(rates) < _CLEAR).all(axis=1)] = 0
    if not order or speeds.shape != (1,) or branch.period:
        return
    usual = abs(speeds[0] / branch.in_units(np.ones(1))[0]) ** order
    low, high = branch.ends
    step = min(float(branch.in_units(np.array([_CLEAR]))[0]), (high - low) / 100)
    for end, back in ((low, step), (high, -step)):
        parts = (inputs[:, 0] - end) / back
        if not (near := parts < 1).any():
            continue
        samples = read(branch.states(end + back * np.arange(1.0, 5)[:, np.newaxis], speeds))
        first, slope, bend, rest = (np.diff(samples, order, axis=0)[0] for order in range(4))
        # A root of the distance to the limit leaves a third difference that no smooth rate has.
        smooth = np.abs(rest) < _SMOOTH * (usual + np.abs(first))
        at = (parts[near] - 1).reshape(-1, *[1] * first.ndim)
        rates[near] = np.where(smooth, first + at * (slope + (at - 1) / 2 * bend), rates[near])
