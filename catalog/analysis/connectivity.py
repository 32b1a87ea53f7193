"""The connectivity matrix."""

from typing import Any, TypeAlias, cast

from catalog._native import Ints, ints, kernel
from catalog.chains.chain import Chain
from catalog.chains.graph import Graph
from catalog.chains.pebbles import Pebbles, least_mobility
from catalog.chains.rigidity import pebble_game, require_mobile

Matrix: TypeAlias = tuple[tuple[int, ...], ...]


def connectivity(chain: Chain) -> Matrix:
    """Find how many degrees of freedom each link has relative to each other link.

    That is the least mobility of any set of links that contains both, which Yang et al. (2021) reach as
    min(M, D, 3).

    Parameters
    ----------
    chain
        A chain without a rigid sub-chain.

    Returns
    -------
    tuple of tuple of int
        The matrix, in the order of `chain.names`.

    Examples
    --------
    >>> connectivity(Chain([(1, 2), (2, 3), (3, 4), (4, 5), (5, 1)]))[0]
    (0, 1, 2, 2, 1)
    """
    require_mobile(chain)
    if chain.sliders:
        # Counting does not hold for sliders, and only an analysed chain has any.
        return cast(Matrix, cast(Any, chain).connectivity)
    upper = ints(chain.links * (chain.links - 1) // 2)
    fill_connectivity(chain._graph, pebble_game(chain._graph), chain.dof, upper)
    return square_matrix(list(upper), chain.links)


def square_matrix(upper: list[int], size: int) -> Matrix:
    """The symmetric matrix with a zero diagonal and this upper triangle, read row by row."""
    rows: list[list[int]] = []
    start = 0
    for row in range(size):
        end = start + size - 1 - row
        rows.append([*(above[row] for above in rows), 0, *upper[start:end]])
        start = end
    return tuple(map(tuple, rows))


@kernel
def fill_connectivity(graph: Graph, pebbles: Pebbles, dof: int, upper: Ints) -> None:
    item = 0
    for first in range(graph.links):
        for second in range(first + 1, graph.links):
            jointed = graph.adjacent[first] >> second & 1
            upper[item] = 1 if jointed else least_mobility(pebbles, 1 << first | 1 << second, min(dof, 3))
            item += 1
