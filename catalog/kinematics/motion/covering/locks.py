"""Where a mechanism locks, or comes nearest to it, when each input may be anywhere in its range."""

import math
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog.kinematics.motion.motion import solve
from catalog.kinematics.motion.ranges import input_bounds
from catalog.kinematics.motion.transmission import transmission_angles
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import Mechanism

SINGULAR = 0.01
"""A transmission angle below this many degrees is a singular pose."""

# The grid has about so many nodes, and up to the most if a motor would else turn too far between two.
_NODES, _MOST_NODES, _MOST_TURN = 400, 5000, 12.0
# So many dips are searched, until the step is this part of a cell, or less if the dip is near a lock.
_DIPS, _FINEST, _MOST_ROUNDS = 6, 1 / 64, 40
# With more inputs, a dip is searched along the axes alone.
_MOST_DIAGONAL = 3


class Worst(NamedTuple):
    """The least transmission angle in degrees, and the inputs at which it is."""

    angle: float
    inputs: Array

    @property
    def locks(self) -> bool:
        return self.angle < SINGULAR


def worst_in_strokes(mechanism: Mechanism, box: ArrayLike | None = None) -> Worst:
    """The worst pose in the whole box of the inputs' ranges, or in another `box` of rows [least, most].

    An input without a range stays as sketched. The box is toured on a grid, and each dip is then searched.

    >>> from catalog import example
    >>> round(worst_in_strokes(example("four-bar"), [[-180, 180]]).angle, 2)
    49.05
    """
    if box is not None and mechanism.ranges:
        mechanism = replace(mechanism, ranges=())
    ends = _ranges(mechanism) if box is None else np.array(box, dtype=float)
    counts = _node_counts(mechanism, ends[:, 1] - ends[:, 0])
    lows, cell = ends[:, 0], (ends[:, 1] - ends[:, 0]) / np.maximum(counts - 1, 1)

    def angles_at(nodes: NDArray[np.int_] | Array) -> Array | Worst:
        """A row for each group, or else the lock on the way."""
        motion = solve(mechanism, lows + cell * nodes)
        if motion.limit is not None:
            return Worst(0.0, np.atleast_1d(motion.limit))
        return np.array([*transmission_angles(motion).values()] or [np.full(len(nodes), 90.0)])

    nodes = _tour(counts)
    if isinstance(angles := angles_at(nodes), Worst):
        return angles
    worst = Worst(float(angles.min()), lows + cell * nodes[angles.min(axis=0).argmin()])
    groups, numbers = _dips(angles, nodes, counts)
    centres, steps, stencil = nodes[numbers].astype(float), np.full(len(groups), 0.5), _stencil(len(counts))
    for _ in range(_MOST_ROUNDS):
        if worst.locks or not len(groups):
            break
        trials = (centres[:, None] + steps[:, None, None] * stencil).clip(0, counts - 1)
        if isinstance(angles := angles_at(trials.reshape(-1, len(counts))), Worst):
            return angles
        dips = np.arange(len(groups))
        own = angles.reshape(-1, *trials.shape[:2])[groups, dips]
        best = own.argmin(axis=1)
        centres, least = trials[dips, best], own[dips, best]
        if least.min() < worst.angle:
            worst = Worst(float(least.min()), lows + cell * centres[least.argmin()])
        steps[own[:, 0] - least < 1e-9] /= 3
        may_win = least - 2 * (own.max(axis=1) - least) <= worst.angle
        going = may_win & (steps >= np.minimum(_FINEST, np.radians(least) / 8))
        groups, centres, steps = groups[going], centres[going], steps[going]
    return worst


def _ranges(mechanism: Mechanism) -> Array:
    return np.nan_to_num(np.transpose(input_bounds(mechanism)), posinf=0, neginf=0)


def _node_counts(mechanism: Mechanism, travels: Array) -> NDArray[np.int_]:
    share = 1 / max(int(np.count_nonzero(travels)), 1)
    turns = travels * [each.joint not in mechanism.sliders for each in mechanism.inputs]
    counts = np.clip(turns / _MOST_TURN + 1, round(_NODES**share), max(int(_MOST_NODES**share), 2))
    return np.where(travels > 0, np.maximum(np.ceil(counts), 2), 1).astype(int)


def _tour(counts: NDArray[np.int_]) -> NDArray[np.int_]:
    """The nodes of a grid, each next to the one before. Of too many, a seeded choice."""
    if math.prod(counts.tolist()) > _MOST_NODES:
        return np.random.default_rng(0).integers(counts, size=(_MOST_NODES // 10, len(counts)))
    nodes = np.zeros((1, 0), dtype=int)
    for count in counts[::-1]:
        nodes = np.vstack([np.c_[np.full(len(nodes), at), nodes[:: (-1) ** at]] for at in range(count)])
    return nodes


def _dips(
    angles: Array, nodes: NDArray[np.int_], counts: NDArray[np.int_]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The group and the node of each local minimum beside which the angle may fall lowest."""
    floors = angles.copy()
    if len(nodes) == math.prod(counts.tolist()):
        number = np.empty(counts, dtype=int)
        number[*nodes.T] = np.arange(len(nodes))
        axes = np.eye(len(counts), dtype=int)
        beside = np.array([angles[:, number[*(nodes + by).clip(0, counts - 1).T]] for by in (*axes, *-axes)])
        # An input that does not move a group leaves a level row of nodes, of which one will do.
        ahead, behind = np.split(beside - angles, 2)
        is_first = ((behind > 1e-9) | (nodes.T == 0)[:, None]).all(axis=0)
        floors = np.where(is_first & (ahead > -1e-9).all(axis=0), 2 * angles - beside.max(axis=0), np.inf)
    lowest = np.argsort(floors, axis=None)[:_DIPS]
    groups, numbers = np.unravel_index(lowest[floors.ravel()[lowest] <= angles.min() + 1e-6], angles.shape)
    return groups, numbers


def _stencil(inputs: int) -> Array:
    """Steps to the neighbours of a place, after none."""
    if inputs <= _MOST_DIAGONAL:
        return np.array(list(product((0.0, -1.0, 1.0), repeat=inputs)))
    return np.vstack([np.zeros(inputs), np.eye(inputs), -np.eye(inputs)])
