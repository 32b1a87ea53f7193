"""GraphML. A multiple joint is a node whose `kind` is "joint", or a hyperedge.

NetworkX writes it. Its reader gives no line numbers, expands entities, and makes up the nodes that a mistyped
edge names, so reading is done here.
"""

import re
from collections import defaultdict
from xml.parsers import expat

from catalog.chains.chain import Chain, Link
from catalog.errors import InputError
from catalog.formats.chains.joints import Written, assemble_graph, best_names, flaw, shown

_MAX_DEPTH = 50


def read_graphml(text: str) -> Chain:
    reader = _Reader()
    try:
        # XML allows nothing before its declaration. Padding at the other side keeps the line numbers.
        body = re.sub(r"^(\s+)(<\?xml[^>]*>)", r"\2\1", text)
        reader.parser.Parse(body, True)
    except expat.ExpatError as error:
        raise flaw(error.lineno, f"this is not valid XML: {expat.ErrorString(error.code)}.") from None
    if not reader.graphs:
        raise InputError("This XML is not GraphML: it has no <graph>.")
    names = _names(reader.nodes)
    return assemble_graph(
        {names[node]: data["kind"].strip() == "joint" for node, data in reader.nodes.items()},
        [Written(place, tuple(names.get(end, end) for end in ends)) for place, ends in reader.edges],
    )


def graphml_text(chain: Chain) -> str:
    import networkx as nx

    lines = nx.generate_graphml(chain.to_networkx(), named_key_ids=True)
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', *lines, ""])


def _names(nodes: dict[str, defaultdict[str, str]]) -> dict[str, Link]:
    """Each node's id. yEd and igraph number their nodes n0, n1, … and keep the user's names beside."""
    keys = ("name", "label") if all(re.fullmatch("n[0-9]+", node) for node in nodes) else ()
    return best_names(list(nodes), *([data[key].strip() for data in nodes.values()] for key in keys))


class _Reader:
    """Collects nodes and edges as Expat meets them."""

    def __init__(self) -> None:
        self.graphs = 0
        self.nodes: dict[str, defaultdict[str, str]] = {}
        self.edges: list[tuple[int, list[str]]] = []
        self._keys: dict[str, str] = {}
        self._open: list[tuple[str, dict[str, str]]] = []
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = lambda tag: self._open.pop()
        self.parser.CharacterDataHandler = self._text
        self.parser.EntityDeclHandler = self._refuse_entity

    @property
    def _place(self) -> int:
        return self.parser.CurrentLineNumber

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        parent = self._open[-1][0] if self._open else None
        self._open.append((tag, attributes))
        if len(self._open) > _MAX_DEPTH:
            raise flaw(self._place, f"elements are nested more than {_MAX_DEPTH} deep.")
        if tag == "key":
            self._keys[self._attribute("id")] = attributes.get("attr.name", "")
        elif tag == "graph":
            self.graphs += 1
            if self.graphs > 1:
                raise flaw(self._place, "here is a second graph, and a file holds one chain.")
        elif tag == "node":
            if (node := self._attribute("id")) in self.nodes:
                raise flaw(self._place, f"there are two nodes {shown(node)}.")
            self.nodes[node] = defaultdict(str)
        elif tag == "edge":
            self.edges.append((self._place, [self._attribute("source"), self._attribute("target")]))
        elif tag == "hyperedge":
            self.edges.append((self._place, []))
        elif tag == "endpoint" and parent == "hyperedge":
            self.edges[-1][1].append(self._attribute("node"))

    def _attribute(self, name: str) -> str:
        tag, attributes = self._open[-1]
        if not attributes.get(name):
            raise flaw(self._place, f"this <{tag}> has no {name}.")
        return attributes[name]

    def _text(self, text: str) -> None:
        tag, attributes = self._open[-1]
        key = {"data": self._keys.get(attributes.get("key", "")), "NodeLabel": "label"}.get(tag)
        for outer, node in self._open:
            if key and outer == "node":
                self.nodes[node["id"]][key] += text

    def _refuse_entity(self, *declaration: object) -> None:
        raise flaw(self._place, "XML entities are not allowed. Write their text out.")
