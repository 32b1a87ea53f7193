"""Mobility type and graph planarity."""

from typing import Literal, TypeAlias, get_args

from catalog._native import Ints, ints, kernel, lowest_bit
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
    # In a spanning tree, an edge goes by the vertex that it leads to. The other edges, the chords, close
    # loops. The two kinds together would not fit one mask.
    paths, parents = ints(graph.vertices), ints(graph.vertices)
    basis, chords = ints(graph.vertices), ints(graph.vertices)
    loops = done = 0
    seen = 1
    while seen != done:
        vertex = lowest_bit(seen & ~done)
        done |= 1 << vertex
        others = graph.adjacent[vertex] & ~done
        while others:
            other = lowest_bit(others)
            others &= others - 1
            if seen >> other & 1:
                basis[loops], chords[loops] = paths[vertex] ^ paths[other], 1 << vertex | 1 << other
                loops += 1
            else:
                paths[other], parents[other] = paths[vertex] | 1 << other, 1 << vertex
                seen |= 1 << other
    # Every loop is a sum of the basis loops; the Gray code steps through the sums.
    in_tree = 0
    for step in range(1, 1 << loops):
        in_tree ^= basis[lowest_bit(step)]
        vertices = in_tree | _union(parents, in_tree) | _union(chords, step ^ step >> 1)
        if least_mobility(pebbles, vertices, dof) < dof:
            return True
    return False


@kernel
def _union(sets: Ints, chosen: int) -> int:
    union = 0
    while chosen:
        union |= sets[lowest_bit(chosen)]
        chosen &= chosen - 1
    return union
