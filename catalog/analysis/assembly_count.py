"""How many ways a chain of mobility 0 assembles, over the complex numbers, for general dimensions.

With a turn t for each link, the loop equations are linear in the t, and their conjugates in the 1/t. The
number of solutions then depends only on the rank of each set of links: how many of their turns the loop
equations leave independent. The recursion is that of Capco, Gallet, Grasegger, Koutschan, Lubbes and Schicho
for Laman graphs (2018), with a link in place of each bar.
"""

from typing import NamedTuple

from catalog._native import (
    Bytes,
    Ints,
    compiled_if_worthwhile,
    count_bits,
    ints,
    kernel,
    lowest_bit,
    small_ints,
)
from catalog.chains.graph import Graph, reach

MOST_LINKS = 19
"""Each two more links take about six times as long."""
LINKS_IN_PYTHON = 7
"""Such a truss takes less time than loading machine code does."""


class _Tables(NamedTuple):
    ranks: Bytes  # for each set of links
    known: Ints  # pairs of a state and its count, at the state's hash
    slots: int


def assembly_count(graph: Graph) -> int | None:
    """For the graph of a rigid chain with no constraint to spare. None if it is too large."""
    if graph.links > MOST_LINKS:
        return None
    ranks, known = small_ints(1 << graph.links), ints(known_size(graph.links))
    run = count_assemblies if graph.links <= LINKS_IN_PYTHON else compiled_if_worthwhile(count_assemblies)
    return run(graph, ranks, known)


@kernel
def known_size(links: int) -> int:
    return 2 << links


@kernel
def count_assemblies(graph: Graph, ranks: Bytes, known: Ints) -> int:
    """`ranks` has room for every set of links, and `known` has `known_size`."""
    _fill_ranks(graph, ranks)
    for item in range(known_size(graph.links)):
        known[item] = 0
    return _count(_Tables(ranks, known, known_size(graph.links) // 2), (1 << graph.links) - 1, 0, 0)


@kernel
def _fill_ranks(graph: Graph, ranks: Bytes) -> None:
    """By Rado's theorem, a set's rank is the least of links minus loops, over the sets that hold it."""
    sets, hollow = 1 << graph.links, (1 << graph.vertices) - (1 << graph.links)
    ranks[0] = 0
    for links in range(1, sets):
        rest = links & (links - 1)
        # The new link closes a loop for each neighbour that is joined to an earlier one.
        near = graph.adjacent[lowest_bit(links)] & (rest | hollow)
        rank = ranks[rest] + 1
        while near & (near - 1):
            joined = near & reach(graph.adjacent, near & -near, rest | hollow)
            rank -= count_bits(joined) - 1
            near ^= joined
        ranks[links] = rank
    for link in range(graph.links):
        step = 1 << link
        for start in range(0, sets, 2 * step):
            for links in range(start, start + step):
                ranks[links] = min(ranks[links], ranks[links + step])


@kernel
def _count(tables: _Tables, links: int, first: int, second: int) -> int:
    """The solutions for the turns of `links`, with the links `first` and `second` taken out.

    Those of `first` are contracted in the loop equations and deleted in their conjugates, and `second` the
    other way round. The two ranks of `links` add up to one more than their number.
    """
    ranks, rest = tables.ranks, links
    whole_first, whole_second = ranks[links | first], ranks[links | second]
    pivot, free_first, free_second = links & -links, False, False
    while rest:
        link = rest & -rest
        rest ^= link
        if ranks[link | first] == ranks[first] or ranks[link | second] == ranks[second]:
            return 0
        if not (free_first or free_second):
            free_first = ranks[links ^ link | first] < whole_first
            free_second = ranks[links ^ link | second] < whole_second
            pivot = link if free_first or free_second else pivot
    others = links ^ pivot
    if not others:
        return 1
    if free_first or free_second:
        # A turn that one system leaves free is simply given by the other.
        if free_first and free_second:
            return 0
        return _count(tables, others, first | pivot * free_first, second | pivot * free_second)

    state = links << 32 | min(first, second)
    slot = 2 * ((links * 40503 + min(first, second) * 2654435761 >> 7) & (tables.slots - 1))
    if tables.known[slot] == state:
        return int(tables.known[slot + 1])
    total = _count(tables, others, first | pivot, second) + _count(tables, others, first, second | pivot)
    one = others & (others - 1)
    while one:
        other = others ^ one
        rank_one, rank_other = ranks[one | first], ranks[other | second]
        if (
            rank_one - ranks[first] + whole_second - rank_other == count_bits(one) + 1
            and ranks[one | pivot | first] == rank_one
            and ranks[other | pivot | second] == rank_other
        ):
            part = _count(tables, one, first, second | other | pivot)
            if part:
                total += part * _count(tables, other, first | one | pivot, second)
        one = others & (one - 1)
    tables.known[slot], tables.known[slot + 1] = state, total
    return total
