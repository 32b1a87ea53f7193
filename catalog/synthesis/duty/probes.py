"""Places in the box of strokes at which the search looks for locks. Each input runs from -1 to 1."""

from functools import cache
from itertools import product

import numpy as np

from catalog.kinematics.motion.covering.locks import worst_in_strokes
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.target import Array

FEW, SOME, MANY = 27, 125, 1400


@cache
def grid(inputs: int, most: int) -> Array:
    """The table of the finest grid with at most so many nodes. With many inputs, of some corners."""
    side = int(most ** (1 / inputs) + 1e-9)
    if side < 2:
        nodes = np.random.default_rng(0).choice([-1.0, 1.0], (most, inputs))
    else:
        nodes = np.array(list(product(np.linspace(-1, 1, side), repeat=inputs)))
    nodes = np.unique(np.vstack([np.zeros(inputs), nodes.round(12)]), axis=0)
    return with_places(np.zeros((0, inputs + 1)), nodes[np.argsort((nodes**2).sum(axis=1), kind="stable")])


def with_places(table: Array, places: Array) -> Array:
    """A table has a row for each probe: the nearest earlier one, or -1 for the first, and then its place."""
    longer = np.vstack([table, np.c_[np.full(len(places), -1.0), places]])
    for at in range(max(len(table), 1), len(longer)):
        longer[at, 0] = ((longer[:at, 1:] - longer[at, 1:]) ** 2).sum(axis=1).argmin()
    return longer


def worst_place(mechanism: Mechanism) -> Array:
    """Where the judge finds a mechanism's strokes worst, as one row."""
    lows, highs = np.transpose([ends or (-1, 1) for ends in mechanism.ranges])
    return np.array([2 * (worst_in_strokes(mechanism).inputs - lows) / (highs - lows) - 1])
