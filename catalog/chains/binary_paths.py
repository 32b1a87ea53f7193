"""Runs of binary links."""

from catalog.chains.chain import Chain, Link
from catalog.chains.graph import members, reach


def binary_paths(chain: Chain) -> list[tuple[Link, ...]]:
    """Every maximal run of binary links, in order from one end. A multiple joint ends a run.

    >>> binary_paths(Chain([(1, 2), (2, 3), (3, 4), (4, 1), (1, 5), (5, 3)]))
    [(2,), (4,), (5,)]
    """
    adjacent = chain._graph.adjacent
    binary = sum(1 << link for link in range(chain.links) if adjacent[link].bit_count() == 2)
    paths = []
    while binary:
        run = reach(adjacent, binary & -binary, binary)
        binary &= ~run
        # A chain of one loop has no end to start from.
        step = next((1 << link for link in members(run) if adjacent[link] & ~run), run)
        path = []
        while step:
            link = next(members(step))
            path.append(chain.names[link])
            run &= ~(1 << link)
            step = adjacent[link] & run
        paths.append(tuple(path))
    return paths
