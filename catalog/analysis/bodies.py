"""The rigid bodies that locking actuators makes of the links."""

from collections.abc import Iterable
from typing import TypeAlias

from catalog._native import int_vector
from catalog.chains.chain import Chain, Link
from catalog.chains.graph import Graph, members

Actuator: TypeAlias = tuple[Link, Link]


def locked_bodies(chain: Chain, actuators: Iterable[Actuator]) -> tuple[Graph, list[int]]:
    """The graph of the bodies that a valid actuator set makes of the links, and each link's body."""
    graph = chain._graph
    leaders = list(range(graph.vertices))
    for first, second in actuators:
        kept, merged = sorted((leaders[chain.index(first)], leaders[chain.index(second)]))
        leaders = [kept if leader == merged else leader for leader in leaders]
    numbers = {leader: number for number, leader in enumerate(sorted(set(leaders)))}
    bodies = [numbers[leader] for leader in leaders]
    adjacent = [0] * len(numbers)
    for vertex, body in enumerate(bodies):
        for other in members(graph.adjacent[vertex]):
            if bodies[other] != body:
                adjacent[body] |= 1 << bodies[other]
    return Graph(int_vector(adjacent), len(numbers) - chain.multiple_joints, len(numbers)), bodies[
        : chain.links
    ]
