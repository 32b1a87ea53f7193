"""Minimum loops. A loop's size is its number of links, so hollow vertices weigh nothing."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from catalog.chains.chain import Chain
from catalog.chains.graph import Graph, members
from catalog.chains.symmetry import canonical_form


class Loop(NamedTuple):
    size: int
    path: tuple[int, ...]  # the graph's vertices, in order round the loop
    vertices: int
    edges: int  # bit `low * vertices + high` for each edge


def minimum_loops(chain: Chain) -> list[Loop]:
    """The loops of any minimum basis: those that are no sum of smaller loops (Vismara, 1997)."""
    basis: dict[int, int] = {}
    relevant: list[Loop] = []
    for _, equals in groupby(sorted(_loops(chain._graph)), key=lambda loop: loop.size):
        fresh = [loop for loop in equals if _remainder(loop.edges, basis)]
        _independent(fresh, basis)
        relevant += fresh
    return relevant


def minimum_basis(chain: Chain) -> list[Loop]:
    """One minimum basis. The maxcode's numbers break ties, so the choice does not follow the user's."""
    numbers = list(canonical_form(chain).numbers.values())

    def order(loop: Loop) -> tuple[int, list[int]]:
        return loop.size, sorted(numbers[vertex] for vertex in loop.path if vertex < chain.links)

    return _independent(sorted(minimum_loops(chain), key=order), {})


def loop_mates(chain: Chain) -> list[int]:
    """For each link, the set of vertices that share a minimum loop with it."""
    mates = [0] * chain._graph.vertices
    for loop in minimum_loops(chain):
        for vertex in loop.path:
            mates[vertex] |= loop.vertices
    return mates[: chain.links]


def _loops(graph: Graph) -> Iterator[Loop]:
    """Every loop once: from its lowest vertex, towards the lower of that vertex's two neighbours."""
    adjacent, size = list(graph.adjacent), graph.vertices
    for start in range(size):
        pending: list[tuple[tuple[int, ...], int, int]] = [((start,), 1 << start, 0)]
        while pending:
            path, vertices, edges = pending.pop()
            last = path[-1]
            if len(path) > 2 and adjacent[last] >> start & 1 and path[1] < last:
                links = (vertices & ((1 << graph.links) - 1)).bit_count()
                yield Loop(links, path, vertices, edges | 1 << start * size + last)
            for step in members(adjacent[last] & ~vertices & -1 << start):
                edge = 1 << min(last, step) * size + max(last, step)
                pending.append(((*path, step), vertices | 1 << step, edges | edge))


def _independent(loops: Iterable[Loop], basis: dict[int, int]) -> list[Loop]:
    """The loops that are no sum of the basis and of those before them. They join the basis."""
    kept = []
    for loop in loops:
        if rest := _remainder(loop.edges, basis):
            basis[rest.bit_length()] = rest
            kept.append(loop)
    return kept


def _remainder(edges: int, basis: dict[int, int]) -> int:
    while edges.bit_length() in basis:
        edges ^= basis[edges.bit_length()]
    return edges
