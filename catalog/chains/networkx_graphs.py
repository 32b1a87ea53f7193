"""Joints to and from NetworkX graphs."""

from collections.abc import Sequence
from typing import Any

import networkx as nx

from catalog.errors import InputError


def to_networkx(names: Sequence[Any], joints: Sequence[tuple[Any, ...]]) -> nx.Graph:
    """Links are nodes of kind "link". Multiple joints follow them, numbered on, or J1, J2, … among names."""
    graph = nx.Graph()
    graph.add_nodes_from(names, kind="link")
    numbered = all(isinstance(name, int) for name in names)
    number = max(names) if numbered else 0
    for joint in joints:
        if len(joint) == 2:
            graph.add_edge(*joint)
            continue
        hollow = names[0]
        while hollow in graph:
            number += 1
            hollow = number if numbered else f"J{number}"
        graph.add_node(hollow, kind="joint")
        graph.add_edges_from((link, hollow) for link in joint)
    return graph


def from_networkx(graph: nx.Graph) -> tuple[list[tuple[Any, ...]], list[Any]]:
    """The joints and the link names of a graph."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"Expected a NetworkX graph, not {type(graph).__name__}.")
    if graph.is_directed():
        graph = graph.to_undirected()
    hollow = [node for node, kind in graph.nodes(data="kind") if kind == "joint"]
    for first, second in graph.subgraph(hollow).edges():
        raise InputError(
            f"The multiple joints {first} and {second} are joined directly, with no link between."
        )
    links = [node for node in graph if node not in hollow]
    joints = [edge for edge in graph.edges() if edge[0] not in hollow and edge[1] not in hollow]
    return joints + [tuple(graph[node]) for node in hollow], links
