"""How well a mechanism transmits force all over its workspace, and where it locks.

Each input is run through its travel from poses all over the box of the ranges. A cell of a grid over the
plane keeps the best transmission angle of the poses that put the point there.

Two inputs reach a place in a few separate ways, as an elbow points up or down. Only the sketch's way counts
for the angle, since that is the one which `follow` keeps to.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import shapely

from catalog.kinematics.motion.covering.region import rings_of
from catalog.kinematics.motion.motion import Motion, solve
from catalog.kinematics.motion.ranges import input_bounds
from catalog.kinematics.motion.transmission import least_transmission, transmission_angles
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import Mechanism

LEVELS = (0, 10, 20, 30, 45, 60)
"""The angles, in degrees, at which the bands begin."""

_LINES, _POSES, _CELLS = 400, 160, 90
# In cells: gaps between the lines that are closed, and the blur that rounds the bands.
_GAP, _BLUR = 5, 0.8
# Parts of the way: from one pose to the next from which runs set out, and up to a lock.
_HOP, _UP_TO_LOCK = np.linspace(0.1, 1, 10)[:, None], 1 - 1e-6
# In sizes of the mechanism, each way, for a slider without a range.
_OPEN_STROKE = 2


class _Run(NamedTuple):
    """One input running to the end of its travel."""

    places: Array
    angles: Array
    locks: bool


def lock_places(mechanism: Mechanism, point: str, region: Any) -> Array:
    """Places of the point at which the mechanism locks. `region` is the workspace, as a Shapely geometry."""
    places = np.reshape([run.places[-1] for run in _runs(mechanism, point, 0) if run.locks], (-1, 2))
    return places[np.unique((places / _side(mechanism, region)).round(), axis=0, return_index=True)[1]]


def bands(mechanism: Mechanism, point: str, region: Any) -> dict[int, tuple[Array, ...]]:
    """For each level, the rings round the part of the region that is reached with at least that angle."""
    sketch = solve(mechanism, np.zeros((1, len(mechanism.inputs))))
    has_elbows = len(mechanism.inputs) == 2 and region.area and transmission_angles(sketch)
    runs = list(_runs(mechanism, point, _elbows(sketch, point)[0] if has_elbows else 0))
    low, high = np.reshape(region.bounds, (2, 2))
    side = _side(mechanism, region)
    region, low = region if region.area else region.buffer(side / 4), low - _GAP * side
    shape = np.ceil((high - low) / side).astype(int) + _GAP
    best = np.full(shape, -1.0)
    for places, angles, _ in runs:
        np.maximum.at(best, tuple(((places - low) / side).round().astype(int).clip(0, shape - 1).T), angles)
    if has_elbows:
        cells = shapely.multipoints(low + side * np.argwhere(best >= 0))
        reached = shapely.union_all(shapely.buffer(shapely.get_parts(cells), _GAP * side, quad_segs=3))
        region = region.intersection(reached.buffer((2 - _GAP) * side))
    return {
        level: tuple(rings_of(inside))
        for level, above in _above_levels(best, low, side, _GAP if len(mechanism.inputs) > 2 else 1)
        if (inside := _solid(region.intersection(above))).area
    }


def _side(mechanism: Mechanism, region: Any) -> float:
    return max(math.dist(region.bounds[:2], region.bounds[2:]), 1e-6 * mechanism.size) / _CELLS


def _elbows(motion: Motion, point: str) -> Array:
    """At each pose, the side to which the second input moves the point from where the first does, or 0."""
    one, other = (motion._rate_of(point, motion._states_at(speeds), 1) for speeds in np.eye(2))
    return np.asarray(np.sign(np.sin(np.angle(other * one.conj())).round(9)))


def _runs(mechanism: Mechanism, point: str, elbow: float) -> Iterator[_Run]:
    """Given an `elbow`, each run ends where that would change."""
    count = len(mechanism.inputs)
    slides = np.array([each.joint in mechanism.sliders for each in mechanism.inputs])
    lows, highs = input_bounds(mechanism)
    reach = np.where(slides, _OPEN_STROKE * mechanism.size, 360.0 if count > 1 else 720.0)
    lows, highs = np.where(np.isfinite(lows), lows, -reach), np.where(np.isfinite(highs), highs, reach)
    # Near a lock the point moves as the square root of the input.
    parts = np.sin(np.linspace(0, np.pi / 2, _POSES if count > 1 else 20 * _POSES))[:, None]

    def go(way: Array, stride: Array, parts: Array) -> tuple[Motion, int]:
        """The motion along a way and then a stride, and how many of its poses count."""
        motion = solve(mechanism, np.vstack([way, way[-1] + parts * stride]))
        flips = np.flatnonzero(_elbows(motion, point)[len(way) :] * elbow < 0 if elbow else False)
        return motion, len(way) + flips[0] if len(flips) else len(motion)

    ways = [np.zeros((1, count))]
    for goal in lows + (highs - lows) * _spread(_LINES // count if count > 1 else 0, count):
        way = ways[int(np.abs(([each[-1] for each in ways] - goal) / (highs - lows)).max(axis=1).argmin())]
        motion, end = go(way, goal - way[-1], _HOP)
        if end == len(way) + len(_HOP):
            ways.append(np.vstack([way, goal]))
        elif end > len(way) + 1:
            ways.append(np.vstack([way, motion.inputs[end - 2]]))
    for way, axis, ends in product(ways, np.eye(count), (lows, highs)):
        motion, end = go(way, axis * (ends - way[-1]), parts)
        if locks := motion.limit is not None and end == len(motion):
            motion, end = go(way, _UP_TO_LOCK * (np.array(motion.limit) - way[-1]), parts)
        if end > len(way):
            yield _Run(
                motion.points[point][len(way) : end], least_transmission(motion)[len(way) : end], locks
            )


def _spread(count: int, inputs: int) -> Array:
    """Places that fill a unit box evenly: the multiples of Roberts's generalised golden ratios."""
    ratio = np.roots([1, *[0] * (inputs - 1), -1, -1]).real.max()
    return np.asarray((0.5 + np.outer(np.arange(count), ratio ** -np.arange(1.0, inputs + 1))) % 1)


def _above_levels(best: Array, corner: Array, side: float, gap: int) -> Iterator[tuple[int, Any]]:
    """The part of the plane that is at or above each level. Cells below zero have no pose.

    Dips narrower than the `gap` are filled: with spare inputs, they only show that the best pose was missed.
    """
    from contourpy import contour_generator
    from scipy import ndimage

    nearest = ndimage.distance_transform_edt(best < 0, return_distances=False, return_indices=True)
    smooth = ndimage.gaussian_filter(ndimage.grey_closing(best[tuple(nearest)], gap), _BLUR)
    xs, ys = (start + side * np.arange(count) for start, count in zip(corner, best.shape, strict=True))
    contours: Any = contour_generator(xs, ys, smooth.T, fill_type="OuterOffset")
    for level in LEVELS:
        pieces = zip(*contours.filled(level - 1e-6, np.inf), strict=True)
        rings = (np.split(corners, starts[1:-1]) for corners, starts in pieces)
        yield level, shapely.make_valid(shapely.MultiPolygon([(outer, holes) for outer, *holes in rings]))


def _solid(shape: Any) -> Any:
    return shapely.MultiPolygon([part for part in shapely.get_parts(shape) if part.area])
