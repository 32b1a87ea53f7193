"""A chain's graph as bit masks. Bit v of a mask stands for vertex v."""

from collections.abc import Iterator
from typing import NamedTuple

from catalog._native import Ints, kernel, lowest_bit

MAX_VERTICES = 62


class Graph(NamedTuple):
    """Vertices below `links` are links; the rest are hollow, one for each multiple joint."""

    adjacent: Ints
    links: int
    vertices: int


def members(mask: int) -> Iterator[int]:
    """The vertices of a set, in ascending order."""
    while mask:
        yield lowest_bit(mask)
        mask &= mask - 1


@kernel
def reach(adjacent: Ints, start: int, within: int) -> int:
    """The vertices that paths inside the set `within` reach from the set `start`."""
    reached = pending = start
    while pending:
        fresh = adjacent[lowest_bit(pending)] & within & ~reached
        pending = pending & (pending - 1) | fresh
        reached |= fresh
    return reached


@kernel
def has_cut_vertex(adjacent: Ints, vertices: int) -> bool:
    everything = (1 << vertices) - 1
    for vertex in range(vertices):
        rest = everything & ~(1 << vertex)
        if reach(adjacent, rest & -rest, rest) != rest:
            return True
    return False
