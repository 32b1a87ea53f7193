"""Copies of a mechanism whose holes are a little off, really assembled and solved."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.errors import CatalogError
from catalog.kinematics.motion.motion import Motion
from catalog.kinematics.solver.branch import Array, branch_of
from catalog.mechanisms.algebra import Matrix, close
from catalog.mechanisms.equations import Equations, Shapes, moved
from catalog.mechanisms.joints.rows import INPUT, Row
from catalog.mechanisms.mechanism import Mechanism


class Copies(NamedTuple):
    """What random copies of a mechanism do, in the measure of its magnification.

    Attributes
    ----------
    count : int
        How many copies were made.
    locked : int
        How many of them cannot be assembled, or do not get through the whole motion.
    rms : float or None
        The RMS of the point's shift, over all the poses that the copies reach, in the mechanism's lengths.
        It is None if no copy can be assembled.
    worst : float or None
        The same for the copy in which it is greatest.

    Examples
    --------
    >>> from catalog import example, sensitivity
    >>> sensitivity(example("four-bar"), scatter=0.1, copies=3).copies.locked
    0
    """

    count: int  # type: ignore[assignment]
    locked: int
    rms: float | None
    worst: float | None


def copy_shifts(
    motion: Motion, point: str, pose: int, scatter: float, count: int, seed: int
) -> NDArray[np.complex128]:
    """How far the point is off in each copy at each pose, or NaN. Each is assembled at `pose`."""
    branch, rng = motion._branch, np.random.default_rng(seed)
    bare = replace(motion.mechanism, masses={}, loads={}, springs={}, dampers={}, friction={}, ranges=())
    links = {link: branch.motion(*motion._states[pose, 0, n]) for link, n in branch.tables.number.items()}
    posed = moved(bare, links, {})
    start, way = np.arange(len(motion._way))[motion._shown][pose], motion._way
    paths = np.full((count, len(way)), complex(np.nan))
    for path in paths:
        try:
            if (copy := _assembled(posed, scatter, rng)) is not None:
                own, number = branch_of(copy), list(copy.points).index(point)
                for part in (slice(start, None), slice(start, None, -1)):
                    places = own.positions(way[part] - way[start])[0][number]
                    path[part][: len(places)] = places @ [1, 1j]
        except CatalogError:
            # The solver refuses a copy that its errors have made rigid or singular.
            continue
    shifts: NDArray[np.complex128] = paths[:, motion._shown] - motion.points[point] @ [1, 1j]
    return shifts


def summed_up(misses: Array, weights: Array) -> Copies:
    """`misses` has a row for each copy, with NaN at the poses that it does not reach."""
    reached = ~np.isnan(misses)
    sums, parts = np.nan_to_num(misses) ** 2 @ weights, reached @ weights
    count, locked = len(misses), int((~reached.all(axis=1)).sum())
    if not parts.any():
        return Copies(count, locked, None, None)
    worst = (sums[parts > 0] / parts[parts > 0]).max()
    return Copies(count, locked, math.sqrt(sums.sum() / parts.sum()), math.sqrt(worst))


def _assembled(mechanism: Mechanism, scatter: float, rng: np.random.Generator) -> Mechanism | None:
    """A copy with random errors, closed with its inputs held."""
    shapes = {
        link: {point: complex(*rng.normal(mechanism.points[point], scatter)) for point in points}
        for link, points in mechanism.links.items()
    }
    equations = Equations(mechanism, held=mechanism.inputs, shapes=shapes)
    offsets = (
        np.array([_offset(row, mechanism, shapes, scatter, rng) for row in equations.rows]) / mechanism.size
    )

    def gaps(pose: Array) -> tuple[Array, Matrix]:
        residuals, jacobian = equations.compact(pose)
        return residuals - offsets, jacobian

    pose = close(gaps, equations.sketch)
    return None if pose is None else equations.posed(pose)


def _offset(
    row: Row, mechanism: Mechanism, shapes: Shapes, scatter: float, rng: np.random.Generator
) -> float:
    """The gap that a row has when a copy is closed, beside what its holes give it."""
    if row.bearing and not row.direction:
        # Teeth that are off their carrier's holes mesh at another phase. It is kept as it is in this pose.
        first, second = (
            shapes[link][centre] - shapes[row.links[2]][centre]
            for link, centre in zip(
                row.links, getattr(mechanism.couplings[row.joint], "centres", ()), strict=False
            )
        )
        return ((first - second) * row.bearing.force.conjugate()).real
    is_line = row.turning and not row.point and row.part != INPUT
    return float(rng.normal(0, scatter, 2).sum()) if is_line else 0.0
