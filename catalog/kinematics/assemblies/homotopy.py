"""The kernel that follows the roots of a bilinear system while it is deformed into another.

A system is 2m forms βᵀ·M·α in two vectors of m + 1 homogeneous coordinates, so no root runs off to
infinity. A point is α then β. The system at s is s·start + (1 − s)·target, and s falls towards 0.
"""

from typing import NamedTuple

from catalog._native import Complexes, Floats, complexes, kernel, tail

_MAX_STEPS = 3000
_SETTLED = 1e-9


class Homotopy(NamedTuple):
    width: int  # m + 1
    start: Complexes
    target: Complexes
    matrix: Complexes  # working space: the Jacobian, with a right-hand side as its last column


@kernel
def follow_roots(
    width: int,
    start: Complexes,
    target: Complexes,
    points: Complexes,
    at: Floats,
    count: int,
    end: float,
    care: float,
) -> None:
    """Move each point from its s in `at` down to `end`, or as far as it goes, and record how far that was."""
    size = 2 * width
    homotopy = Homotopy(width, start, target, complexes(size * (size + 1)))
    for path in range(count):
        at[path] = _follow(homotopy, tail(points, path * size), at[path], end, care)


@kernel
def _follow(homotopy: Homotopy, point: Complexes, s: float, end: float, care: float) -> float:
    size = 2 * homotopy.width
    trial, change = complexes(size), complexes(size)
    step = 0.05
    for _ in range(_MAX_STEPS):
        # Two roots that end close together part only as the square root of s, so s falls by a bounded factor.
        step = min(step, 0.8 * s)
        if s <= end or step < 1e-7 * s:
            break
        following = max(s - step, end)
        _predict(homotopy, point, s, following, trial)
        error = _correct(homotopy, trial, following, change, care)
        if error > care:
            step *= 0.4
            continue
        for item in range(size):
            point[item] = trial[item]
        _normalise(point, homotopy.width)
        _normalise(tail(point, homotopy.width), homotopy.width)
        s = following
        step *= 2.0 if error < care / 30 else 1.1
    return s


@kernel
def _predict(homotopy: Homotopy, point: Complexes, s: float, following: float, trial: Complexes) -> None:
    """One Runge–Kutta step along the path."""
    size = 2 * homotopy.width
    slope, probe = complexes(size), complexes(size)
    for item in range(size):
        trial[item] = point[item]
    for stage in range(4):
        part = 0.0 if stage == 0 else 1.0 if stage == 3 else 0.5
        for item in range(size):
            probe[item] = point[item] + slope[item] * (part * (following - s))
        _solve(homotopy, probe, point, s + part * (following - s), True, slope)
        for item in range(size):
            trial[item] += slope[item] * ((following - s) * (1 / 3 if part == 0.5 else 1 / 6))


@kernel
def _correct(homotopy: Homotopy, point: Complexes, s: float, change: Complexes, care: float) -> float:
    """Newton's method. Returns the size of its first step, or 1 if it does not settle as it should."""
    first = previous = 0.0
    for iteration in range(4):
        _solve(homotopy, point, point, s, False, change)
        length = 0.0
        for item in range(2 * homotopy.width):
            point[item] += change[item]
            length += _square(change[item])
        length **= 0.5
        first = first if iteration else length
        if length < _SETTLED:
            return first
        # Slow progress means that another path is near. Written so that NaN fails too.
        if not length <= (0.05 * previous if iteration else care):
            break
        previous = length
    return 1.0


@kernel
def _solve(
    homotopy: Homotopy, point: Complexes, anchor: Complexes, s: float, tangent: bool, out: Complexes
) -> None:
    """The path's tangent, or else Newton's step. Both are at right angles to each half of `anchor`."""
    width, matrix = homotopy.width, homotopy.matrix
    size = 2 * width
    for item in range(size * (size + 1)):
        matrix[item] = 0j
    for form in range(size - 2):
        row = tail(matrix, form * (size + 1))
        for i in range(width):
            beta, side = point[width + i], 0j
            for j in range(width):
                start = homotopy.start[(form * width + i) * width + j]
                target = homotopy.target[(form * width + i) * width + j]
                blend = target + (start - target) * s
                row[j] += beta * blend
                row[width + i] += blend * point[j]
                side += (start - target if tangent else blend) * point[j]
            row[size] -= beta * side
    for item in range(size):
        matrix[(size - 2 + item // width) * (size + 1) + item] = anchor[item].conjugate()
    _eliminate(matrix, size, out)


@kernel
def _eliminate(matrix: Complexes, size: int, out: Complexes) -> None:
    """Gauss's method with row pivoting."""
    for column in range(size):
        pivot = tail(matrix, column * (size + 1))
        best = pivot
        for row in range(column + 1, size):
            if _square(matrix[row * (size + 1) + column]) > _square(best[column]):
                best = tail(matrix, row * (size + 1))
        inverse = best[column].conjugate() * (1 / (_square(best[column]) + 1e-300))
        for item in range(column, size + 1):
            scaled = best[item] * inverse
            best[item] = pivot[item]
            pivot[item] = scaled
        for row in range(column + 1, size):
            below = tail(matrix, row * (size + 1))
            factor = below[column]
            for item in range(column + 1, size + 1):
                below[item] -= factor * pivot[item]
    for row in range(size - 1, -1, -1):
        out[row] = matrix[row * (size + 1) + size]
        for item in range(row + 1, size):
            out[row] -= matrix[row * (size + 1) + item] * out[item]


@kernel
def _normalise(vector: Complexes, length: int) -> None:
    total = 0.0
    for item in range(length):
        total += _square(vector[item])
    for item in range(length):
        vector[item] *= total**-0.5


@kernel
def _square(value: complex) -> float:
    return value.real * value.real + value.imag * value.imag
