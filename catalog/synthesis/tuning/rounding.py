"""Which multiples of a step cost least together: a beam search on the linear model of the error."""

import numpy as np

from catalog.synthesis.regions import Array
from catalog.synthesis.tuning.descent import Model

_BEAM = 150
_CHOICES = np.array([-1, 0, 1, 2])


def roundings(
    model: Model, damping: Array, values: Array, slopes: Array, step: float
) -> tuple[list[int], Array]:
    """The order in which the `values` are fixed, touchiest first, and the steps that round them, best first.

    Fixing one value moves the others to make up for it, as knowing one Gaussian variable moves the rest.
    """
    rows = model.squared(damping)
    freedom = np.linalg.inv(rows[:, :-1].T @ rows[:, :-1])
    near = model.at.excesses > -np.abs(model.excesses).sum(axis=1) / 20
    steps, order = np.zeros((1, len(damping))), list[int]()
    while len(order) < len(values):
        spreads = np.einsum("vi,ij,vj->v", slopes, freedom, slopes)
        spreads[order] = np.inf
        order.append(chosen := int(spreads.argmin()))
        pull = freedom @ slopes[chosen] / max(spreads[chosen], 1e-12)
        freedom -= np.outer(pull, slopes[chosen] @ freedom)
        now = values[chosen] + steps @ slopes[chosen]
        shifts = step * (np.floor(now / step)[:, None] + _CHOICES) - now[:, None]
        steps = (steps[:, None] + shifts[..., None] * pull).reshape(-1, len(damping))
        costs = ((steps @ rows[:, :-1].T + rows[:, -1]) ** 2).sum(axis=1)
        costs += ((steps @ model.excesses[near].T + model.at.excesses[near]).clip(0) ** 2).sum(axis=1)
        steps = steps[np.argsort(costs)[:_BEAM]]
    return order, steps
