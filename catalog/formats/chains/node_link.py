"""JSON: the node-link graphs of NetworkX and D3, and the catalog's own records."""

import json
from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

from catalog.chains.chain import Chain, Link
from catalog.errors import InputError
from catalog.formats.chains.joints import (
    Written,
    assemble,
    assemble_graph,
    assemble_labelled,
    flaw,
    link_name,
    shown,
)
from catalog.formats.chains.neighbours import read_neighbours
from catalog.formats.strict_json import parse_json


def read_json(text: str) -> Chain:
    """A graph has `edges` or `links`, and usually `nodes`. A record has `joints`."""
    data = _one_object(parse_json(text))
    if isinstance(data.get("elements"), dict):
        return _read_cytoscape(data["elements"])
    keys = [key for key in ("joints", "edges", "links") if isinstance(data.get(key), list)]
    nodes = data.get("nodes")
    if isinstance(nodes, list) and any(
        isinstance(n, dict) and {"joint_type", "role"} <= n.keys() for n in nodes
    ):
        raise InputError(
            "this is a graph of pylinkage, whose nodes are joints and have no places. "
            "Save the mechanism with mechanism_to_json."
        )
    if not keys and (lists := _neighbours(data)):
        return read_neighbours(lists)
    if not keys:
        raise InputError('The JSON has no list of "edges", "links" or "joints".')
    key = keys[0]
    if keys == ["edges", "links"] and data["edges"] != data["links"]:
        raise InputError('The lists "edges" and "links" differ. Keep one of them.')
    edges = [_edge(f"{key}[{at}]", edge) for at, edge in enumerate(data[key])]
    if "nodes" not in data:
        return assemble(edges)
    if not isinstance(nodes, list):
        raise flaw("nodes", "this must be a list.")
    is_joint: dict[Link, bool] = {}
    for at, node in enumerate(nodes):
        fields = node if isinstance(node, dict) else {"id": node}
        name = _name(f"nodes[{at}]", fields.get("id", fields.get("name", at)))
        if name in is_joint:
            raise flaw(f"nodes[{at}]", f"there are two nodes {shown(name)}.")
        is_joint[name] = fields.get("kind") == "joint"
    if not any(isinstance(name, int) for name in is_joint):
        # Older files point to named nodes by their position.
        positions: dict[Link, Link] = dict(enumerate(is_joint))
        edges = [Written(place, tuple(positions.get(end, end) for end in ends)) for place, ends in edges]
    return assemble_graph(is_joint, edges)


def _one_object(data: Any) -> dict[str, Any]:
    if isinstance(data, list) and len(data) == 1:
        data = data[0]
    if isinstance(data, list):
        raise InputError(f"The JSON lists {len(data)} items, and a file holds one chain.")
    return data if isinstance(data, dict) else {}


def _read_cytoscape(elements: dict[str, Any]) -> Chain:
    """Cytoscape wraps each node and edge in `data`. Its ids are serial numbers, not the names."""
    try:
        nodes, edges = ([{**each["data"]} for each in elements[key]] for key in ("nodes", "edges"))
    except (KeyError, TypeError):
        raise flaw("elements", 'this must have lists of "nodes" and "edges", each with its "data".') from None
    joints = (_edge(f"elements.edges[{at}]", edge) for at, edge in enumerate(edges))
    ends = [Written(place, tuple(map(str, links))) for place, links in joints]
    return assemble_labelled({str(node.get("id")): node for node in nodes}, ends, "name")


def _neighbours(data: dict[str, Any]) -> list[Written]:
    """Each link and its neighbours, from {"a": ["b", "d"], …} or the `adjacency_data` of NetworkX."""

    def name(place: str, node: object) -> Link:
        return _name(place, node.get("id") if isinstance(node, dict) else node)

    pairs: Iterable[tuple[Any, Any]] = data.items()
    if isinstance(data.get("nodes"), list) and isinstance(data.get("adjacency"), list):
        pairs = zip_longest(data["nodes"], data["adjacency"])
    lists = []
    for node, others in pairs:
        if not isinstance(others, list | dict) or node in ("nodes", "elements"):
            return []
        place = f"link {shown(name('nodes', node))}"
        lists.append(Written(place, tuple(name(place, each) for each in (node, *others))))
    return lists if len(lists) > 1 else []


def _edge(place: str, edge: object) -> Written:
    for ends in (("source", "target"), ("from", "to")):
        if isinstance(edge, dict) and edge.keys() >= set(ends):
            edge = [edge[end] for end in ends]
    if not isinstance(edge, list):
        raise flaw(place, 'a joint is {"source": 1, "target": 2}, or a list of links such as [1, 2].')
    return Written(place, tuple(_name(place, end) for end in edge))


def _name(place: str, value: object) -> Link:
    if type(value) is int or (type(value) is float and value.is_integer()):
        return int(value)
    if isinstance(value, str) and value and not any("\ud800" <= letter <= "\udfff" for letter in value):
        # "1" and 1 are one link, but "01" and "1.0" are names that JSON can hold as they are.
        return name if str(name := link_name(value)) == value else value
    raise flaw(place, f"a link is named by a whole number or some text, not by {shown(json.dumps(value))}.")
