"""GraphML. A multiple joint is a node whose `kind` is "joint", or a hyperedge.

NetworkX's reader gives no line numbers, expands entities, and makes up the nodes that a mistyped edge names.
"""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from catalog.chains.chain import Chain
from catalog.errors import InputError
from catalog.formats.chains.joints import Written, assemble_labelled, flaw, shown

_MAX_DEPTH = 50


def read_graphml(text: str) -> Chain:
    root, lines = _parse(text)

    def attribute(element: Element, name: str) -> str:
        if not (value := element.get(name)):
            raise flaw(lines[element], f"this <{element.tag}> has no {name}.")
        return value

    if not (graphs := list(root.iter("graph"))):
        raise InputError("This XML is not GraphML: it has no <graph>.")
    if len(graphs) > 1:
        raise flaw(lines[graphs[1]], "here is a second graph, and a file holds one chain.")
    keys = {attribute(key, "id"): key.get("attr.name", "") for key in root.iter("key")}
    nodes: dict[str, dict[str, str]] = {}
    edges = []
    for element in root.iter():
        if element.tag == "node":
            if (node := attribute(element, "id")) in nodes:
                raise flaw(lines[element], f"there are two nodes {shown(node)}.")
            nodes[node] = {
                keys.get(data.get("key", ""), ""): data.text or "" for data in element.iter("data")
            }
            if label := "".join(each.text or "" for each in element.iter("NodeLabel")):
                nodes[node]["label"] = label
        elif element.tag == "edge":
            edges.append(
                Written(lines[element], (attribute(element, "source"), attribute(element, "target")))
            )
        elif element.tag == "hyperedge":
            edges.append(
                Written(lines[element], tuple(attribute(end, "node") for end in element.iter("endpoint")))
            )
    # yEd and igraph number their nodes n0, n1, … and keep the user's names beside.
    serial = all(re.fullmatch("n[0-9]+", node) for node in nodes)
    return assemble_labelled(nodes, edges, *(("name", "label") if serial else ()))


def _parse(text: str) -> tuple[Element, dict[Element, int]]:
    """The tree without namespaces, and the line of each element."""
    parser, builder = expat.ParserCreate(), TreeBuilder()
    lines: dict[Element, int] = {}
    tags: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        tags.append(tag.rpartition(":")[2])
        if len(tags) > _MAX_DEPTH:
            raise flaw(parser.CurrentLineNumber, f"elements are nested more than {_MAX_DEPTH} deep.")
        lines[builder.start(tags[-1], attributes)] = parser.CurrentLineNumber

    def refuse_entity(*declaration: object) -> None:
        raise flaw(parser.CurrentLineNumber, "XML entities are not allowed. Write their text out.")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: builder.end(tags.pop())
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = refuse_entity
    try:
        # XML allows nothing before its declaration. Padding at the other side keeps the line numbers.
        parser.Parse(re.sub(r"^(\s+)(<\?xml[^>]*>)", r"\2\1", text), True)
    except expat.ExpatError as error:
        raise flaw(error.lineno, f"this is not valid XML: {expat.ErrorString(error.code)}.") from None
    return builder.close(), lines
