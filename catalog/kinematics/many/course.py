"""The way from the sketch through some rows of inputs, cut into steps that are short enough to vouch for."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.kinematics.many.sweep import BEFORE, EARLIEST, NODE_FIELDS, STEP
from catalog.mechanisms.algebra import Array

_LONGEST_STEP = 0.11
# After a corner nothing predicts a pose for Newton's method, so the first step is cut at these parts too.
_RUN_UP = (0.35, 0.1)
_MOST_NODES = 2_000_000


class Ray(NamedTuple):
    """Some poses, by their numbers, that are met in this order on one way from the sketch."""

    poses: NDArray[np.int64]
    inputs: Array


class Course(NamedTuple):
    """The inputs at each node, the sketch first; the fields of `sweep.py`; and each node's first pose."""

    inputs: Array
    nodes: Array
    firsts: NDArray[np.int64]


def rays(rows: Array) -> Iterator[Ray]:
    """One input has one branch, so its poses are met going up from the sketch, or going down."""
    if rows.shape[1] > 1:
        yield Ray(np.arange(len(rows)), rows)
        return
    order = np.argsort(np.abs(rows[:, 0]), kind="stable")
    down = rows[order, 0] < 0 if (rows > 0).any() else np.ones(len(order), dtype=bool)
    yield from (Ray(poses, rows[poses]) for poses in (order[~down], order[down]) if len(poses))


def course(inputs: Array, units: Array, fineness: int, *, run_up: bool) -> Course | None:
    """None if it is too long. `units` make the inputs radians, or the like for a slider."""
    corners = np.vstack([np.zeros(len(units)), inputs])
    legs = np.diff(corners, axis=0)
    moves = np.abs(legs * units).max(axis=1) > 0
    starts, legs = corners[:-1][moves], legs[moves]
    lengths = np.abs(legs * units).max(axis=1)
    headings = legs * units / lengths[:, None]
    bent = np.concatenate([[True], np.abs(np.diff(headings, axis=0)).max(axis=1) > 1e-7, [True]])
    bent = bent[: len(legs) + 1]
    # A curvature takes three nodes in line.
    cuts = np.maximum(np.ceil(lengths / _LONGEST_STEP), 1 + (bent[:-1] & bent[1:])) * fineness
    if cuts.sum() > _MOST_NODES + len(inputs):
        return None
    counts = cuts.astype(np.int64)
    leg = np.repeat(np.arange(len(legs)), counts)
    done = np.arange(1.0, len(leg) + 1) - (np.cumsum(counts) - counts)[leg]
    for part in _RUN_UP if run_up else ():
        places = np.searchsorted(leg, fresh := np.flatnonzero(bent[:-1]))
        leg, done = np.insert(leg, places, fresh), np.insert(done, places, part)
    opening, ends = np.diff(leg, prepend=-1) > 0, np.flatnonzero(done == cuts[leg]) + 1
    along = starts[leg] + legs[leg] * (done / cuts[leg])[:, None]
    along[ends - 1] = inputs[moves]

    nodes, stride = np.zeros((len(leg) + 1, NODE_FIELDS)), (lengths / cuts)[leg]
    nodes[1:, STEP] = stride * np.where(opening, done, np.diff(done, prepend=0))
    nodes[1:, BEFORE] = np.where(bent[leg] & opening, 0, nodes[:-1, STEP])
    nodes[1:, EARLIEST] = np.where(nodes[1:, BEFORE] > 0, nodes[:-1, BEFORE], 0)
    node_of_pose = np.append(0, ends)[np.cumsum(moves)]
    firsts = np.searchsorted(node_of_pose, np.arange(len(nodes) + 1)).astype(np.int64)
    return Course(np.vstack([corners[:1], along]), nodes, firsts)
