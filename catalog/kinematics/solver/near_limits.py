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


def steadied(branch: Branch, inputs: Array, rates_at: Callable[[Array], Array], usual: float) -> Array:
    """`rates_at(inputs)`, which has a row for each, mended near a single input's limits.

    `usual` is the size of such a rate in a link that keeps pace with the input.
    """
    rates = rates_at(inputs)
    if inputs.shape[1] > 1 or branch.period:
        return rates
    low, high = branch.ends
    step = min(float(branch.in_units(np.array([_CLEAR]))[0]), (high - low) / 100)
    for end, back in ((low, step), (high, -step)):
        parts = (inputs[:, 0] - end) / back
        if not (near := parts < 1).any():
            continue
        samples = rates_at(end + back * np.arange(1.0, 5)[:, np.newaxis])
        first, slope, bend, rest = (np.diff(samples, order, axis=0)[0] for order in range(4))
        # A root of the distance to the limit leaves a third difference that no smooth rate has.
        smooth = np.abs(rest) < _SMOOTH * (usual + np.abs(first))
        at = (parts[near] - 1).reshape(-1, *[1] * first.ndim)
        rates[near] = np.where(smooth, first + at * (slope + (at - 1) / 2 * bend), rates[near])
    return rates
