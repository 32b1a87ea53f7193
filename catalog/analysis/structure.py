"""Mobility type and graph planarity."""

from typing import Literal, TypeAlias, get_args

from catalog._native import ints, kernel, lowest_bit
from catalog.chains.chain import Chain
from catalog.chains.graph import Graph, has_cut_vertex
from catalog.chains.pebbles import Pebbles, least_mobility
from catalog.chains.rigidity import pebble_game, require_mobile

MobilityType: TypeAlias = Literal["total", "partial", "fractionated"]
MOBILITY_TYPES: tuple[MobilityType, ...] = get_args(MobilityType)
TOTAL, PARTIAL, FRACTIONATED = range(3)


def mobility_type(chain: Chain) -> MobilityType:
    """Fractionated with a cut vertex; else partial if a closed sub-chain has fewer dof; else total."""
    require_mobile(chain)
    return MOBILITY_TYPES[classify(chain._graph, pebble_game(chain._graph), chain.dof)]


def is_fractionated(chain: Chain) -> bool:
    """Whether taking out one link or one multiple joint leaves the chain in pieces."""
    return has_cut_vertex(chain._graph.adjacent, chain._graph.vertices)


def is_planar(chain: Chain) -> bool:
    """Whether the chain's graph can be drawn without crossings."""
    import networkx as nx

    return bool(nx.is_planar(chain.to_networkx()))


@kernel
def classify(graph: Graph, pebbles: Pebbles, dof: int) -> int:
    """The mobility type of a chain without a rigid sub-chain. With 1 dof the pebbles are not used."""
    if dof == 1:
        return TOTAL
    if has_cut_vertex(graph.adjacent, graph.vertices):
        return FRACTIONATED
    return PARTIAL if _has_tight_loop(graph, pebbles, dof) else TOTAL


@kernel
def _has_tight_loop(graph: Graph, pebbles: Pebbles, dof: int) -> bool:
    """Whether some loop lies in a set of links with mobility below the dof."""
    # Each vertex's path to vertex 0 in a spanning tree, as a set of edges; the other edges close loops.
    paths, ends, basis = ints(graph.vertices), ints(2 * graph.vertices), ints(graph.vertices)
    edges = loops = done = 0
    seen = 1
    while seen != done:
        vertex = lowest_bit(seen & ~done)
        done |= 1 << vertex
        others = graph.adjacent[vertex] & ~done
        while others:
            other = lowest_bit(others)
            others &= others - 1
            ends[edges] = 1 << vertex | 1 << other
            if seen >> other & 1:
                basis[loops] = paths[vertex] ^ paths[other] | 1 << edges
                loops += 1
            else:
                paths[other] = paths[vertex] | 1 << edges
                seen |= 1 << other
            edges += 1
    # Every loop is a sum of the basis loops; the Gray code steps through the sums.
    loop = 0
    for step in range(1, 1 << loops):
        loop ^= basis[lowest_bit(step)]
        vertices, rest = 0, loop
        while rest:
            vertices |= ends[lowest_bit(rest)]
            rest &= rest - 1
        if least_mobility(pebbles, vertices, dof) < dof:
            return True
    return False
