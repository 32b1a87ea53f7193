"""The mobility of sets of links, and rigid sub-chains."""

from collections.abc import Iterable
from itertools import combinations

from catalog._native import int_vector, ints
from catalog.chains.chain import Chain, Link, require_chain
from catalog.chains.graph import Graph, members, reach
from catalog.chains.pebbles import Pebbles, least_mobility, new_pebbles, pebbles_size, set_up
from catalog.errors import InputError


def subchain_mobility(chain: Chain, links: Iterable[Link]) -> int:
    """3(|S| − 1) − 2p for a set S of links, where a joint with k ≥ 1 of its links in S adds k − 1 to p."""
    inside = {chain.names[chain.index(link)] for link in links}
    pairs = sum(max(len(inside.intersection(joint)) - 1, 0) for joint in chain.joints)
    return 3 * (len(inside) - 1) - 2 * pairs


def rigid_subchain(chain: Chain) -> tuple[Link, ...] | None:
    """Find a part of a chain that cannot move.

    Parameters
    ----------
    chain
        Any chain.

    Returns
    -------
    tuple or None
        A minimal set of two or more links whose mobility is below 1, or None if there is none.

    Examples
    --------
    >>> rigid_subchain(Chain([(1, 2), (2, 3), (3, 1), (3, 4)]))
    (1, 2, 3)
    """
    require_chain(chain)
    graph = chain._graph
    rigid = _rigid_part(graph, (1 << graph.vertices) - 1)
    for link in reversed(range(chain.links)):
        if rigid >> link & 1:
            rigid = _rigid_part(graph, rigid & ~(1 << link)) or rigid
    return chain._named(rigid) or None


def is_truss(chain: Chain) -> bool:
    """Whether the chain is a Baranov truss: of mobility 0, with no smaller sub-chain that is rigid."""
    require_chain(chain)
    return chain.dof == 0 and len(rigid_subchain(chain) or ()) == chain.links


def require_mobile(chain: Chain) -> None:
    """Refuse a chain that has a rigid sub-chain."""
    if is_truss(chain):
        raise InputError(
            f"Links {', '.join(map(str, chain.names))} form a rigid sub-chain (mobility 0). The chain is a "
            "Baranov truss, which cannot move. Remove a link or a joint."
        )
    if rigid := rigid_subchain(chain):
        raise InputError(
            f"Links {', '.join(map(str, rigid))} form a rigid sub-chain "
            f"(mobility {subchain_mobility(chain, rigid)}). Merge them into one link, or remove a joint."
        )


def pebble_game(graph: Graph) -> Pebbles:
    """The game, set up on a graph in which no part is over-constrained."""
    pebbles = _empty_game(graph)
    set_up(pebbles, graph)
    return pebbles


def _empty_game(graph: Graph) -> Pebbles:
    return new_pebbles(ints(pebbles_size(graph.vertices)), graph.vertices)


def _rigid_part(graph: Graph, within: int) -> int:
    """The vertices of some rigid sub-chain inside a set, or 0."""
    adjacent = int_vector(near & within if within >> v & 1 else 0 for v, near in enumerate(graph.adjacent))
    pebbles = _empty_game(graph)
    if stuck := set_up(pebbles, graph._replace(adjacent=adjacent)):
        return reach(pebbles.heads, stuck, within)
    # A minimal rigid set is connected, so it holds two links of one joint.
    for vertex in members(within):
        if vertex < graph.links:
            pairs = [(vertex, other) for other in members(adjacent[vertex] & ((1 << vertex) - 1))]
        else:
            pairs = list(combinations(members(adjacent[vertex]), 2))
        for first, second in pairs:
            if least_mobility(pebbles, 1 << first | 1 << second, 1) < 1:
                return reach(pebbles.heads, 1 << first | 1 << second, within)
    return 0
