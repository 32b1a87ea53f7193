"""A design that the lanes cannot vouch for, traced as `solve` would trace it but on the plan that is made."""

import numpy as np

from catalog._native import compiled
from catalog.kinematics.solver.knots import DISTANCE, INPUTS, knots_for
from catalog.kinematics.solver.sampling import sample_motion
from catalog.kinematics.solver.tabulating import Tables
from catalog.kinematics.solver.tracing import FULL, trace_motion
from catalog.mechanisms.algebra import Array
from catalog.mechanisms.mechanism import rounding_at

_ROOM = 1000
_MOST_KNOT_FLOATS = 2**24
# A limit is found only this closely, so a pose that is just past it is left undecided.
_WITHIN, _UNDECIDED = 1e-9, 1e-6


def traced_paths(tables: Tables, sketch: Array, inputs: Array) -> Array | None:
    """The points' paths as far as a design goes along a ray's inputs, or None if that is not certain."""
    table, places, matrix, play = tables.arguments()
    points = sketch @ np.array([1, 1j])
    centre, size = points.mean(), float(np.hypot(*np.ptp(sketch, axis=0)))
    places, sourced = places.copy(), np.flatnonzero(tables.sources >= 0)
    places[sourced] = (points[tables.sources[sourced]] - centre) / size
    play = max(play, rounding_at(float(np.abs(sketch).max()), size))
    strokes = inputs * np.where(tables.slides, 1 / size, np.pi / 180)
    targets = strokes if len(tables.slides) > 1 else strokes[-1:]
    room, width = _ROOM + 4 * len(targets), knots_for(tables).width
    if room * width > _MOST_KNOT_FLOATS:
        return None
    knots, distances = np.empty((room, width)), np.full(len(targets), np.inf)
    knots[0] = 0
    count = compiled(trace_motion)(
        table, places, matrix, play, knots, room, targets, len(targets), distances, _WITHIN
    )
    if count == FULL:
        return None
    knots, end = knots[1:count], knots[count - 1, DISTANCE]
    if len(tables.slides) == 1:
        distances = (
            np.abs(strokes[:, 0]) if np.isinf(distances[0]) else np.minimum(np.abs(strokes[:, 0]), end)
        )
    reached = int((distances <= end).sum())
    if reached < len(inputs):
        # With redundant joints, the design may lack the special dimensions that let it move at all.
        if tables.is_redundant:
            return None
        last = knots[-1, INPUTS : INPUTS + len(tables.slides)]
        if end < _UNDECIDED or np.abs(strokes[reached] - last).max() < _UNDECIDED * (1 + np.abs(last).max()):
            return None
    if len(knots) < 2:
        return None
    paths, scale = np.empty((len(points), reached, 2)), np.array([centre.real, centre.imag, size])
    solved = compiled(sample_motion)(
        table,
        places,
        matrix,
        play,
        knots,
        len(knots),
        distances,
        reached,
        1.0,
        0.0,
        len(points),
        scale,
        paths,
    )
    return paths if solved == reached else None
