"""Gaussian elimination of a small, mostly empty system. Its last column is the right-hand side.

There may be more rows than unknowns: the rows left over are those of redundant constraints.
"""

from catalog._native import Floats, Ints, ints, kernel, tail


@kernel
def eliminate(matrix: Floats, rows: int, unknowns: int, pivots: Ints, choose: bool) -> None:
    """Make the system triangular. The pivot rows are chosen and noted, or else taken as noted before."""
    width = unknowns + 1
    for column in range(unknowns):
        if choose:
            best, largest = column, 0.0
            for row in range(column, rows):
                if abs(matrix[row * width + column]) > largest:
                    best, largest = row, abs(matrix[row * width + column])
            pivots[column] = best
        top, chosen = tail(matrix, column * width), tail(matrix, pivots[column] * width)
        for place in range(column, width):
            top[place], chosen[place] = chosen[place], top[place]
        inverse = 1 / top[column]
        for row in range(column + 1, rows):
            below = tail(matrix, row * width)
            if below[column] != 0:
                factor = below[column] * inverse
                for place in range(column + 1, width):
                    below[place] -= factor * top[place]


@kernel
def solve_linear(matrix: Floats, rows: int, unknowns: int, solution: Floats) -> None:
    eliminate(matrix, rows, unknowns, ints(unknowns), True)
    substitute(matrix, unknowns, solution)


@kernel
def substitute(matrix: Floats, unknowns: int, solution: Floats) -> None:
    """Solve a system that has been made triangular."""
    for column in range(unknowns - 1, -1, -1):
        row = tail(matrix, column * (unknowns + 1))
        rest = row[unknowns]
        for place in range(column + 1, unknowns):
            rest -= row[place] * solution[place]
        solution[column] = rest / row[column]


@kernel
def inner(one: Floats, other: Floats, count: int) -> float:
    total = 0.0
    for place in range(count):
        total += one[place] * other[place]
    return total
