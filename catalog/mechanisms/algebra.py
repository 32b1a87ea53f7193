"""Zeros and null spaces of a mechanism's equations, with dense matrices or sparse ones."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Matrix: TypeAlias = Any
"""An array, or for a large mechanism one of SciPy's sparse arrays."""
System: TypeAlias = Callable[[Array], tuple[Array, Matrix]]

CLOSED = 1e-11
RANK_TOLERANCE = 1e-8
_BLOCK = 64


def close(system: System, pose: Array, *, steps: int = 80, tolerance: float = CLOSED) -> Array | None:
    """A zero near a pose, by Levenberg and Marquardt's method, which redundancy does not upset."""
    residuals, jacobian = system(pose)
    error, caution = float(np.linalg.norm(residuals)), 1.0
    for _ in range(steps if len(pose) else 0):
        trial = pose - damped_step(jacobian, residuals, caution * error**1.5 + 1e-14)
        trial_residuals, trial_jacobian = system(trial)
        if (trial_error := float(np.linalg.norm(trial_residuals))) < error:
            stalled = trial_error > (1 - 1e-4) * error
            pose, residuals, jacobian = trial, trial_residuals, trial_jacobian
            error, caution = trial_error, caution / 4
        else:
            stalled, caution = error < tolerance, max(caution, 1e-3) * 16
        if stalled or error < 1e-15:
            break
    return pose if error < tolerance else None


def damped_step(jacobian: Matrix, residuals: Array, damping: float) -> Array:
    if not isinstance(jacobian, np.ndarray):
        from catalog.mechanisms.sparse import sparse_step

        return sparse_step(jacobian, residuals, damping)
    normal = jacobian.T @ jacobian + damping * np.eye(jacobian.shape[1])
    return np.asarray(np.linalg.solve(normal, jacobian.T @ residuals))


def stack(parts: Sequence[Matrix]) -> Matrix:
    """The rows of some matrices together, sparse if the first is."""
    if isinstance(parts[0], np.ndarray):
        return np.vstack(parts)
    from catalog.mechanisms.sparse import stacked

    return stacked(parts)


def dense(matrix: Matrix) -> Array:
    return matrix if isinstance(matrix, np.ndarray) else np.asarray(matrix.toarray())


def null_space(matrix: Matrix, tolerance: float = RANK_TOLERANCE) -> Array:
    """Orthonormal columns. The entries are of order one, so the tolerance is absolute."""
    if not isinstance(matrix, np.ndarray):
        from catalog.mechanisms.sparse import null_vectors

        return null_vectors(matrix, tolerance)
    _, values, vectors = np.linalg.svd(matrix, full_matrices=len(matrix) < matrix.shape[1])
    return vectors[int((values > tolerance).sum()) :].T


def independent_rows(matrix: Array, tolerance: float = RANK_TOLERANCE) -> list[int]:
    """The numbers of the rows that those before them do not imply, by Gram–Schmidt in blocks."""
    basis, kept = np.zeros((min(matrix.shape), matrix.shape[1])), list[int]()
    for start in range(0, len(matrix), _BLOCK):
        earlier = len(kept)
        for number, row in enumerate(_without(matrix[start : start + _BLOCK], basis[:earlier]), start):
            rest = _without(row[np.newaxis], basis[earlier : len(kept)])[0]
            if (length := np.linalg.norm(rest)) > tolerance and len(kept) < len(basis):
                basis[len(kept)] = rest / length
                kept.append(number)
    return kept


def _without(rows: Array, basis: Array) -> Array:
    # The projection keeps its accuracy only when done twice.
    for _ in range(2):
        rows = rows - (rows @ basis.T) @ basis
    return rows
