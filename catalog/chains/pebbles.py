"""The pebble game (Jacobs and Hendrickson; Lee and Streinu), which finds least mobilities exactly.

A link has three pebbles and a multiple joint two, one for each of its freedoms. Each edge of the graph is
two bars, and each bar is held by a pebble from one of its ends. Turning a path of bars round moves a
free pebble. The most pebbles that can be gathered on some links, less three, is the least mobility of
any set of links that contains them.
"""

from typing import NamedTuple

from catalog._native import Ints, kernel, lowest_bit, tail
from catalog.chains.graph import Graph


class Pebbles(NamedTuple):
    vertices: int
    free: Ints  # the free pebbles on each vertex
    heads: Ints  # the far ends of the bars that each vertex holds
    came_from: Ints
    held: Ints  # item `v * vertices + u`: how many bars to u are held by v


@kernel
def pebbles_size(vertices: int) -> int:
    return vertices * (vertices + 3)


@kernel
def new_pebbles(space: Ints, vertices: int) -> Pebbles:
    """Lay a game out in a vector of `pebbles_size`."""
    return Pebbles(
        vertices, space, tail(space, vertices), tail(space, 2 * vertices), tail(space, 3 * vertices)
    )


@kernel
def set_up(pebbles: Pebbles, graph: Graph) -> int:
    """Put in every bar. Returns 0, or the ends of a bar that an over-constrained part has no pebble for."""
    for item in range(graph.vertices * graph.vertices):
        pebbles.held[item] = 0
    for vertex in range(graph.vertices):
        pebbles.free[vertex] = 3 if vertex < graph.links else 2
        pebbles.heads[vertex] = 0
    for vertex in range(graph.vertices):
        earlier = graph.adjacent[vertex] & ((1 << vertex) - 1)
        while earlier:
            other = lowest_bit(earlier)
            earlier &= earlier - 1
            ends = 1 << vertex | 1 << other
            if gather(pebbles, ends, 2) < 2:
                return ends
            add_bar(pebbles, vertex, other)
            add_bar(pebbles, vertex, other)
    return 0


@kernel
def least_mobility(pebbles: Pebbles, vertices: int, most: int) -> int:
    """The least mobility of any set of links that contains these, or `most` if that is less."""
    return min(gather(pebbles, vertices, most + 3) - 3, most)


@kernel
def lock(pebbles: Pebbles, first: int, second: int) -> bool:
    """Take the last freedom between two jointed links. False if other locks have taken it already."""
    if least_mobility(pebbles, 1 << first | 1 << second, 1) < 1:
        return False
    add_bar(pebbles, first, second)
    return True


@kernel
def unlock(pebbles: Pebbles, first: int, second: int) -> None:
    if not pebbles.heads[first] >> second & 1:
        first, second = second, first
    _hold(pebbles, first, second, -1)


@kernel
def add_bar(pebbles: Pebbles, first: int, second: int) -> None:
    """One of the two ends must have a free pebble."""
    if not pebbles.free[first]:
        first, second = second, first
    _hold(pebbles, first, second, 1)


@kernel
def gather(pebbles: Pebbles, targets: int, wanted: int) -> int:
    """Bring free pebbles to a set of vertices until it has `wanted`, and return how many it has."""
    total, rest = 0, targets
    while rest:
        total += pebbles.free[lowest_bit(rest)]
        rest &= rest - 1
    while total < wanted and _fetch(pebbles, targets):
        total += 1
    return total


@kernel
def _fetch(pebbles: Pebbles, targets: int) -> bool:
    seen = pending = targets
    while pending:
        holder = lowest_bit(pending)
        fresh = pebbles.heads[holder] & ~seen
        pending = pending & (pending - 1) | fresh
        seen |= fresh
        while fresh:
            vertex = lowest_bit(fresh)
            fresh &= fresh - 1
            pebbles.came_from[vertex] = holder
            if pebbles.free[vertex]:
                while not targets >> vertex & 1:
                    previous = pebbles.came_from[vertex]
                    _hold(pebbles, vertex, previous, 1)
                    _hold(pebbles, previous, vertex, -1)
                    vertex = previous
                return True
    return False


@kernel
def _hold(pebbles: Pebbles, holder: int, head: int, change: int) -> None:
    item = holder * pebbles.vertices + head
    pebbles.held[item] += change
    pebbles.free[holder] -= change
    pebbles.heads[holder] = pebbles.heads[holder] & ~(1 << head) | int(pebbles.held[item] > 0) << head
