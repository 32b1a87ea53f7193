"""Positive definite systems, by their upper triangle. Rows are padded with zeros to whole packs."""

from catalog._native import Floats, kernel, tail
from catalog._native.packs import WIDTH, load, splat, store, total


@kernel
def add_multiple(target: Floats, source: Floats, factor: float, first: int, end: int) -> None:
    """From the start of the pack that holds `first`."""
    for at in range(first & -WIDTH, end, WIDTH):
        store(target, at, load(target, at) + load(source, at) * factor)


@kernel
def inner(one: Floats, other: Floats, count: int) -> float:
    products = splat(0.0)
    for at in range(0, count, WIDTH):
        products = products + load(one, at) * load(other, at)
    return total(products)


@kernel
def factorise(matrix: Floats, count: int, stride: int) -> bool:
    """Gaussian elimination, which leaves the inverse of each pivot on the diagonal."""
    for column in range(count):
        top = tail(matrix, column * stride)
        if not top[column] > 0:
            return False
        inverse = 1 / top[column]
        for row in range(column + 1, count):
            add_multiple(tail(matrix, row * stride), top, -top[row] * inverse, row, count)
        top[column] = inverse
    return True


@kernel
def substitute(matrix: Floats, count: int, stride: int, vector: Floats) -> None:
    for column in range(count):
        top = tail(matrix, column * stride)
        factor = vector[column] * top[column]
        for row in range(column + 1, count):
            vector[row] -= top[row] * factor
    for column in range(count - 1, -1, -1):
        vector[column] = value = vector[column] * matrix[column * stride + column]
        for row in range(column):
            vector[row] -= matrix[row * stride + column] * value
