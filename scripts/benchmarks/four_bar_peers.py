"""Two other ways to a four-bar that draws a loop. Each returns its best error, as a share of the size."""

import math
import time
import warnings
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution
from scipy.spatial import KDTree

from catalog import Target

_POSES = 48


def evolution(target: Target, seconds: float) -> float:
    """SciPy's differential evolution on the dimensions, a generation at a time, for 30° of transmission."""
    shape, end = _shape(target, 64), time.perf_counter() + seconds

    def cost(designs: Any) -> Any:
        paths, sines = _paths(designs.reshape(10, -1), _POSES)
        squares = np.abs(paths[:, :, None] - shape) ** 2
        error = np.sqrt((squares.min(axis=1).mean(axis=1) + squares.min(axis=2).mean(axis=1)) / 2)
        return error + 3 * (math.sin(math.radians(30)) - sines).clip(0)

    bounds = [(-3, 3)] * 2 + [(0.05, 3)] * 4 + [(-math.pi, math.pi)] + [(-3, 3)] * 2 + [(-1, 1)]
    best = differential_evolution(
        cost,
        bounds,
        maxiter=10**6,
        popsize=8,
        tol=0,
        seed=0,
        polish=False,
        vectorized=True,
        updating="deferred",
        callback=lambda *_, **__: time.perf_counter() > end,
    ).x
    return _error(_paths(best[:, None], 2000)[0][0], target)


def pylinkage(target: Target, seconds: float) -> float:
    """Its `path_generation` through ever new sets of four points of the curve. It is held to no limits."""
    from pylinkage.synthesis import path_generation

    shape, random, end = _shape(target, 64), np.random.default_rng(0), time.perf_counter() + seconds
    best = math.inf
    while time.perf_counter() < end:
        points = shape[(random.integers(64) + np.arange(0, 64, 16) + random.integers(-4, 5, 4)) % 64]
        with warnings.catch_warnings(action="ignore"):
            found = path_generation(
                [(z.real, z.imag) for z in points], require_crank_rocker=True, max_solutions=5
            )
        for linkage in found.solutions:
            poses = np.array(list(linkage.step(iterations=360)), dtype=float)
            # Whichever of its points does best.
            best = min(
                best,
                *(_error(path, target) for path in (poses @ np.array([1, 1j])).T[2:] if np.ptp(path.real)),
            )
    return best


def _paths(designs: Any, poses: int) -> tuple[Any, Any]:
    """The coupler curves, and the least sine of the transmission angle, which is below 0 for a lock."""
    x, y, frame, crank, coupler, rocker, tilt, along, across, side = designs[:, :, None]
    pin = crank * np.exp(2j * np.pi * np.arange(poses) / poses)
    span = np.abs(frame - pin)
    cosine = (coupler**2 + span**2 - rocker**2) / (2 * coupler * span)
    turn = (frame - pin) / span * np.exp(1j * np.sign(side) * np.arccos(cosine.clip(-1, 1)))
    extremes = np.hstack([frame + crank, frame - crank]) ** 2
    square = 1 - (((coupler**2 + rocker**2 - extremes) / (2 * coupler * rocker)) ** 2).max(axis=1)
    paths = x + 1j * y + np.exp(1j * tilt) * (pin + turn * (along + 1j * across))
    return paths, np.sign(square) * np.sqrt(np.abs(square))


def _evenly(loop: Any, count: int) -> Any:
    closed = np.r_[loop, loop[:1]]
    lengths = np.r_[0, np.cumsum(np.abs(np.diff(closed)))]
    return np.interp(np.arange(count) * lengths[-1] / count, lengths, closed)


def _shape(target: Target, count: int) -> Any:
    places = _evenly(target.rows @ np.array([1, 1j]), 2048)
    return (places - places.mean())[:: 2048 // count] / target.size


def _error(path: Any, target: Target) -> float:
    ours, theirs = (np.c_[each.real, each.imag] for each in (_evenly(path, 2048), _shape(target, 2048)))
    squares = [(KDTree(one).query(other)[0] ** 2).mean() for one, other in ((ours, theirs), (theirs, ours))]
    return math.sqrt(sum(squares) / 2)
