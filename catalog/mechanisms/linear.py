"""Small linear algebra for kernels: plane vectors, short vectors and small systems, alone and in packs.

A plane vector is a complex number. A matrix is a flat vector, row after row. Every sum is taken in a fixed
order, so that a result does not depend on the machine.
"""

import math
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any, TypeVar, get_args

from catalog._native import Floats, Ints, ints, kernel, tail
from catalog._native.language import is_kernel, used_globals
from catalog._native.packs import (
    WIDTH,
    ComplexPack,
    Pack,
    choose,
    joined,
    load,
    magnitude,
    positives,
    root,
    splat,
    store,
    total,
)

Twin = TypeVar("Twin")

# Added to a pivot, it keeps a singular matrix from dividing by zero and changes no other.
_TINY = 1e-150


_twins: dict[Any, Any] = {float: Pack, complex: ComplexPack}


def twin_of(scalar: object) -> Callable[[Twin], Twin]:
    """Mark what `in_lanes` is to put in place of a kernel or a type, whose twin it cannot make itself."""

    def mark(twin: Twin) -> Twin:
        _twins[scalar] = twin
        return twin

    return mark


@cache
def in_lanes(formula: Callable[..., Any]) -> Callable[..., Any]:
    """The same kernel for eight values at once: each `float` becomes a pack, and each `complex` a pair.

    It may not branch on those values. It may call `complex`, `abs`, `sqrt` and other such formulas.
    """

    def packed(hint: Any) -> Any:
        if parts := get_args(hint):
            return tuple.__class_getitem__(tuple(map(packed, parts)))
        return _twins.get(hint, hint)

    scope = {**formula.__globals__, "complex": joined, "abs": magnitude, "sqrt": root}
    scope |= {
        name: _twins.get(value) or in_lanes(value)
        for name, value in used_globals(formula)
        if is_kernel(value)
    }
    twin = FunctionType(formula.__code__, scope, f"{formula.__name__}_in_lanes")
    twin.__qualname__ = twin.__name__
    twin.__annotations__ = {name: packed(hint) for name, hint in formula.__annotations__.items()}
    return kernel(twin)


@kernel
def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


@kernel
def cross(a: complex, b: complex) -> float:
    return a.real * b.imag - a.imag * b.real


@kernel
def scaled(a: complex, factor: float) -> complex:
    return complex(a.real * factor, a.imag * factor)


@kernel
def normal(a: complex) -> complex:
    """The vector turned anticlockwise by a right angle."""
    return complex(-a.imag, a.real)


@kernel
def norm(a: complex) -> float:
    return math.sqrt(dot(a, a))


@kernel
def unit(a: complex) -> complex:
    return scaled(a, 1 / norm(a))


@kernel
def heading(angle: float) -> complex:
    return complex(math.cos(angle), math.sin(angle))


@kernel
def squared_arc(spread: float, pins: int) -> float:
    """The squared radius along which a body's turn is measured, for the transmission angle of its group.

    `spread` is the sum of the squared distances of its pins from their centroid. A bar gets its own length.
    """
    return spread * (4 / pins)


dots, crosses, normals, squared_arcs = map(in_lanes, (dot, cross, normal, squared_arc))


@kernel
def units(a: ComplexPack) -> ComplexPack:
    return a * (1.0 / root(dots(a, a)))


@kernel
def load_complex(vector: Floats, start: int) -> ComplexPack:
    """A pack of real parts, and after it a pack of imaginary parts."""
    return joined(load(vector, start), load(vector, start + WIDTH))


@kernel
def store_complex(vector: Floats, start: int, values: ComplexPack) -> None:
    store(vector, start, values.real)
    store(vector, start + WIDTH, values.imag)


@kernel
def copy(source: Floats, target: Floats, count: int) -> None:
    for place in range(count):
        target[place] = source[place]


@kernel
def clear(vector: Floats, count: int) -> None:
    for place in range(count):
        vector[place] = 0.0


@kernel
def inner(one: Floats, other: Floats, count: int) -> float:
    products = 0.0
    for place in range(count):
        products += one[place] * other[place]
    return products


@kernel
def add_multiple(target: Floats, source: Floats, factor: float, count: int) -> None:
    for place in range(count):
        target[place] += factor * source[place]


@kernel
def _largest_below(matrix: Floats, width: int, column: int, end: int) -> int:
    """The row, from the diagonal up to `end`, that has a column's largest entry."""
    best, largest = column, 0.0
    for row in range(column, end):
        if abs(matrix[row * width + column]) > largest:
            best, largest = row, abs(matrix[row * width + column])
    return best


@kernel
def eliminate(matrix: Floats, rows: int, unknowns: int, width: int, pivots: Ints, choosing: bool) -> float:
    """Make the first columns of a mostly empty matrix triangular, and return their determinant.

    The pivot rows are chosen and noted, or else taken as noted before. Rows left over are redundant. The
    multipliers are kept below the diagonal, for `solve_again`.
    """
    determinant = 1.0
    for column in range(unknowns):
        if choosing:
            pivots[column] = _largest_below(matrix, width, column, rows)
        top, chosen = tail(matrix, column * width), tail(matrix, pivots[column] * width)
        if pivots[column] != column:
            determinant = -determinant
            for place in range(column, width):
                top[place], chosen[place] = chosen[place], top[place]
        determinant *= top[column]
        inverse = 1 / (top[column] + _TINY)
        for row in range(column + 1, rows):
            below = tail(matrix, row * width)
            if below[column] != 0:
                below[column] = factor = below[column] * inverse
                for place in range(column + 1, width):
                    below[place] -= factor * top[place]
    return determinant


@kernel
def solve_linear(matrix: Floats, rows: int, unknowns: int, solution: Floats) -> float:
    """Solve a system whose last column is its right-hand side, and return its determinant."""
    determinant = eliminate(matrix, rows, unknowns, unknowns + 1, ints(unknowns), True)
    substitute(matrix, unknowns, solution)
    return determinant


@kernel
def solve_again(matrix: Floats, rows: int, unknowns: int, pivots: Ints, solution: Floats) -> None:
    """Solve a system that has been eliminated, for a new last column."""
    width, last = unknowns + 1, tail(matrix, unknowns)
    for column in range(unknowns):
        chosen = last[pivots[column] * width]
        last[pivots[column] * width] = last[column * width]
        last[column * width] = chosen
        for row in range(column + 1, rows if chosen != 0 else 0):
            last[row * width] -= matrix[row * width + column] * chosen
    substitute(matrix, unknowns, solution)


@kernel
def substitute(matrix: Floats, unknowns: int, solution: Floats) -> None:
    """Solve a system that has been made triangular."""
    for column in range(unknowns - 1, -1, -1):
        row = tail(matrix, column * (unknowns + 1))
        rest = row[unknowns]
        for place in range(column + 1, unknowns):
            rest -= row[place] * solution[place]
        solution[column] = rest / row[column] if row[column] != 0 else rest * math.inf


@kernel
def invert(matrix: Floats, size: int, ends: Ints, blocks: int, determinants: Floats) -> None:
    """Invert a block upper triangular matrix in place, by Gauss and Jordan's method.

    Each of the `blocks` on the diagonal ends before its row in `ends`, and gets its determinant.
    """
    swaps, first = ints(size), 0
    for block in range(blocks):
        end, determinant = ends[block], 1.0
        for column in range(first, end):
            swaps[column] = best = _largest_below(matrix, size, column, end)
            top = tail(matrix, column * size)
            if best != column:
                determinant, other = -determinant, tail(matrix, best * size)
                for place in range(size):
                    top[place], other[place] = other[place], top[place]
            determinant *= top[column]
            share, top[column] = 1 / (top[column] + _TINY), 1.0
            for place in range(first, size):
                top[place] *= share
            for row in range(end):
                other = tail(matrix, row * size)
                if row != column and other[column] != 0:
                    factor, other[column] = other[column], 0.0
                    for place in range(first, size):
                        other[place] -= factor * top[place]
        determinants[block], first = determinant, end
    for column in range(size - 1, -1, -1):
        if swaps[column] != column:
            for row in range(size):
                other = tail(matrix, row * size)
                other[column], other[swaps[column]] = other[swaps[column]], other[column]


@kernel
def padded_add_multiple(target: Floats, source: Floats, factor: float, first: int, end: int) -> None:
    """For vectors that are padded with zeros to whole packs, from the start of the pack with `first`."""
    for at in range(first & -WIDTH, end, WIDTH):
        store(target, at, load(target, at) + load(source, at) * factor)


@kernel
def padded_inner(one: Floats, other: Floats, count: int) -> float:
    products = splat(0.0)
    for at in range(0, count, WIDTH):
        products = products + load(one, at) * load(other, at)
    return total(products)


@kernel
def factorise(matrix: Floats, count: int, stride: int) -> bool:
    """Factorise a symmetric matrix by the padded rows of its upper triangle. False unless it is definite.

    The diagonal gets the inverse of each pivot.
    """
    for column in range(count):
        top = tail(matrix, column * stride)
        if not top[column] > 0:
            return False
        inverse = 1 / top[column]
        for row in range(column + 1, count):
            padded_add_multiple(tail(matrix, row * stride), top, -top[row] * inverse, row, count)
        top[column] = inverse
    return True


@kernel
def solve_factorised(matrix: Floats, count: int, stride: int, vector: Floats) -> None:
    """Replace a right-hand side by its solution."""
    for column in range(count):
        top = tail(matrix, column * stride)
        factor = vector[column] * top[column]
        for row in range(column + 1, count):
            vector[row] -= top[row] * factor
    for column in range(count - 1, -1, -1):
        vector[column] = value = vector[column] * matrix[column * stride + column]
        for row in range(column):
            vector[row] -= matrix[row * stride + column] * value


@kernel
def _add_lanes(target: Floats, source: Floats, factor: Pack, first: int, end: int) -> None:
    for at in range(first, end, WIDTH):
        store(target, at, load(target, at) + load(source, at) * factor)


@kernel
def solve_lanes(matrix: Floats, size: int, columns: int) -> Pack:
    """In a matrix of packs, replace the columns after the first `size` by their solutions.

    Returns the determinant. Lanes cannot swap rows apart from each other. Adding each lower row with the
    sign that makes the pivot grow is as stable, and changes no determinant.
    """
    width, determinant = columns * WIDTH, splat(1.0)
    for column in range(size):
        top, at = tail(matrix, column * width), column * WIDTH
        for row in range(column + 1, size):
            below = tail(matrix, row * width)
            sign = choose(load(top, at) * load(below, at), splat(1.0), splat(-1.0))
            _add_lanes(top, below, sign, at, width)
        determinant = determinant * load(top, at)
        inverse = 1.0 / load(top, at)
        for place in range(at + WIDTH, width, WIDTH):
            store(top, place, load(top, place) * inverse)
        for row in range(column + 1, size):
            below = tail(matrix, row * width)
            _add_lanes(below, top, -load(below, at), at + WIDTH, width)
    for column in range(size - 1, 0, -1):
        for row in range(column):
            above = tail(matrix, row * width)
            _add_lanes(above, tail(matrix, column * width), -load(above, column * WIDTH), size * WIDTH, width)
    return determinant


@kernel
def solve_definite_lanes(matrix: Floats, unknowns: int, weakest: float) -> Pack:
    """Solve the lower triangle of a symmetric matrix of packs for its last row, which gets the solution.

    Returns the determinant, or 0 in a lane with a pivot below `weakest`.
    """
    stride, determinant = WIDTH * (unknowns + 1), splat(1.0)
    for column in range(unknowns):
        top = tail(matrix, column * stride)
        pivot = load(top, WIDTH * column)
        determinant = choose(pivot - weakest, determinant * pivot, splat(0.0))
        inverse = 1.0 / pivot
        for down in range(column + 1, unknowns + 1):
            below = tail(matrix, down * stride)
            entry = load(below, WIDTH * column)
            store(top, WIDTH * down, entry * inverse)
            # An entry that the structure leaves empty is zero in every lane.
            if positives(magnitude(entry)):
                _add_lanes(below, top, -entry, WIDTH * (column + 1), WIDTH * (down + 1))
    solution = tail(matrix, unknowns * stride)
    for column in range(unknowns - 1, -1, -1):
        top = tail(matrix, column * stride)
        rest = load(top, WIDTH * unknowns)
        for across in range(column + 1, unknowns):
            rest = rest - load(top, WIDTH * across) * load(solution, WIDTH * across)
        store(solution, WIDTH * column, rest)
    return determinant
