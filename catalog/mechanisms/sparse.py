"""The linear algebra of a large mechanism, whose Jacobian is nearly all zeros.

SciPy takes longer to load than a small mechanism takes to solve, so this is imported only where it pays.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

_SPARE = 8
_ROUNDS = 4


def from_entries(values: Any, rows: Any, columns: Any, shape: tuple[int, int]) -> Any:
    return sparse.csr_array((values, (rows, columns)), shape=shape)


def stacked(parts: Any) -> Any:
    return sparse.vstack([sparse.csr_array(part) for part in parts], format="csr")


def _inverse(matrix: Any, weight: float) -> Any:
    """Factors of [[w, Aᵀ], [A, −w]]. That stands for AᵀA + w², and a full row of A does not fill it."""
    (rows, columns), entries = matrix.shape, matrix.tocoo()
    diagonal, below = np.arange(columns + rows), entries.row + columns
    values = np.concatenate([np.where(diagonal < columns, weight, -weight), entries.data, entries.data])
    places = np.concatenate([diagonal, below, entries.col]), np.concatenate([diagonal, entries.col, below])
    return splu(sparse.csc_array((values, places)))


def sparse_step(matrix: Any, residuals: NDArray[np.float64], damping: float) -> NDArray[np.float64]:
    """The x with (AᵀA + damping) x = Aᵀ residuals."""
    columns = matrix.shape[1]
    step = _inverse(matrix, damping**0.5).solve(np.append(np.zeros(columns), residuals))
    return np.asarray(step[:columns])


def null_vectors(matrix: Any, tolerance: float) -> NDArray[np.float64]:
    """The right singular vectors with values up to `tolerance`, by inverse iteration on a block of them."""
    rows, columns = matrix.shape
    inverse, random = _inverse(matrix, tolerance), np.random.default_rng(0)
    count = max(columns - rows, 0) + _SPARE
    while True:
        block = random.normal(size=(columns, count := min(count, columns)))
        for _ in range(_ROUNDS):
            block = np.linalg.qr(inverse.solve(np.vstack([block, np.zeros((rows, count))]))[:columns])[0]
        _, values, vectors = np.linalg.svd(matrix @ block, full_matrices=rows < count)
        rank = int((values > tolerance).sum())
        if rank >= _SPARE // 2 or count == columns:
            return np.asarray(block @ vectors[rank:].T)
        count *= 4
