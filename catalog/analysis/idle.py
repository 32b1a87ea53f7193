"""Idle links: those without which the end-effector moves just the same."""

from collections.abc import Iterable
from functools import lru_cache

from catalog._native import int_vector, ints
from catalog.analysis.actuators import Actuator
from catalog.chains.chain import Chain, Link
from catalog.chains.graph import Graph, reach
from catalog.chains.pebbles import gather, lock, new_pebbles, pebbles_size, set_up


def idle_links(chain: Chain, frame: Link, effector: Link, actuators: Iterable[Actuator]) -> tuple[Link, ...]:
    """The links outside the smallest set that holds both links and is rigid once the actuators are locked.

    The actuator set must be valid.

    >>> watt = Chain.from_maxcode(28882, 6)
    >>> idle_links(watt, frame=1, effector=5, actuators=[(1, 2)])
    (4, 6)
    """
    graph = chain._graph
    locked = tuple((chain.index(first), chain.index(second)) for first, second in actuators)
    ground = chain.index(frame)
    depends_on = _dependence(tuple(graph.adjacent), graph.links, ground, locked)
    needed = reach(depends_on, 1 << ground | 1 << chain.index(effector), -1)
    return chain._named((1 << graph.links) - 1 & ~needed)


@lru_cache(maxsize=1024)
def _dependence(
    adjacent: tuple[int, ...], links: int, frame: int, locked: tuple[tuple[int, int], ...]
) -> tuple[int, ...]:
    """The vertices that each one depends on, which serves every end-effector.

    With the last three pebbles on the frame, a set that holds it is rigid if and only if no bar leaves it.
    """
    pebbles = new_pebbles(int_vector(_undriven_game(adjacent, links)), len(adjacent))
    for first, second in locked:
        lock(pebbles, first, second)
    gather(pebbles, 1 << frame, 3)
    return tuple(pebbles.heads[: len(adjacent)])


@lru_cache(maxsize=16)
def _undriven_game(adjacent: tuple[int, ...], links: int) -> list[int]:
    space = ints(pebbles_size(len(adjacent)))
    set_up(new_pebbles(space, len(adjacent)), Graph(adjacent, links, len(adjacent)))
    return list(space)
