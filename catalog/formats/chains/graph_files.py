"""Other programs' graphs, for reading only: GML, Pajek, and what nauty's showg prints."""

import re
from collections.abc import Sequence

from catalog.chains.chain import MAX_LINKS, Chain
from catalog.errors import InputError
from catalog.formats.chains.joints import (
    Written,
    assemble,
    assemble_graph,
    best_names,
    flaw,
    link_name,
    shown,
)
from catalog.formats.chains.matrix import read_matrix
from catalog.formats.tables import Row

GML = re.compile(r"(?:^|\")[ \t]*graph\s*\[\s*[A-Za-z#]", re.M)
PAJEK = re.compile(r"^[ \t]*\*vertices\b", re.M | re.I)
_SHOWG = re.compile(r"Graph \d+, order (\d+)\.\s*")


def read_gml(text: str) -> Chain:
    """As in GraphML, a multiple joint is a node whose `kind` is "joint"."""
    import networkx as nx

    try:
        graph = nx.parse_gml(text, label=None)
    except (nx.NetworkXError, ValueError, TypeError, AttributeError, IndexError, RecursionError) as error:
        cause = (
            str(error).partition("\n")[0] if isinstance(error, nx.NetworkXError) else "a value is misplaced"
        )
        place = re.search(r" at \((\d+), \d+\)$", cause)
        line = min(int(place[1]), text.rstrip().count("\n") + 1) if place else None
        raise InputError(
            f"this is not valid GML: {cause[: place and place.start()][:200]}.", line=line
        ) from None
    labels = ([str(label) for _, label in graph.nodes(data=key, default="")] for key in ("label", "name"))
    names = best_names([str(node) for node in graph], *labels)
    return assemble_graph(
        {names[str(node)]: kind == "joint" for node, kind in graph.nodes(data="kind")},
        [Written("edge", (names[str(first)], names[str(second)])) for first, second in graph.edges()],
    )


def read_pajek(lines: Sequence[tuple[int, str]]) -> Chain:
    """NetworkX's reader needs a line for every vertex, skips lists of edges, and gives no line numbers."""
    nodes: dict[str, Sequence[str]] = {}
    edges: list[tuple[int, Sequence[str]]] = []
    matrix: list[Row] = []
    section = "*network"
    for number, line in lines:
        first, *rest = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)]
        if first.startswith("*"):
            section = first.lower()
            if section == "*vertices":
                if nodes or not rest or not re.fullmatch("[0-9]{1,2}", rest[0]):
                    raise flaw(
                        number, f"a file has one *Vertices, with their number: {MAX_LINKS} links at most."
                    )
                nodes = {str(node + 1): [""] for node in range(int(rest[0]))}
        elif section == "*vertices" and first in nodes:
            nodes[first] = rest or [""]
        elif section in ("*edges", "*arcs"):
            edges.append((number, (first, *rest[:1])))
        elif section in ("*edgeslist", "*arcslist"):
            edges += ((number, (first, other)) for other in rest)
        elif section == "*matrix":
            matrix.append(Row(number, (first, *rest)))
        elif section != "*network":
            raise flaw(number, f"{shown(line)} does not belong under {shown(section)}.")
    if matrix:
        edges += ((matrix[0].line, tuple(map(str, joint))) for joint in read_matrix(matrix).joints)
    for number, ends in edges:
        if missing := [end for end in ends if end not in nodes]:
            raise flaw(number, f"there is no vertex {shown(missing[0])}.")
    names = best_names(list(nodes), [words[0] for words in nodes.values()])
    return assemble_graph(
        {names[node]: tuple(words[-2:]) == ("kind", "joint") for node, words in nodes.items()},
        [Written(number, tuple(names[end] for end in ends)) for number, ends in edges],
    )


def refuse_second_graph(lines: Sequence[tuple[int, str]]) -> None:
    """showg gives each graph a title. Its lists and matrices are read like any others."""
    if len(titles := [number for number, line in lines if _SHOWG.fullmatch(line)]) > 1:
        raise flaw(titles[1], "here is a second graph, and a file holds one chain.")


def read_counted_pairs(lines: Sequence[tuple[int, str]]) -> Chain | None:
    """`showg -e`: the numbers of links and joints, and then several joints to a line."""
    titled = _SHOWG.fullmatch(lines[0][1]) is not None
    rows = [(number, line.split()) for number, line in lines[titled:]]
    if len(rows) < 2 or len(rows[0][1]) != 2 or not all(word.isdecimal() for _, row in rows for word in row):
        return None
    ends = [(number, link_name(word)) for number, row in rows[1:] for word in row]
    counts = [str(len({link for _, link in ends})), f"{len(ends) / 2:g}"]
    if not titled and (rows[0][1] != counts or not re.fullmatch(r"\d+ \d+(?:  \d+ \d+)+\s*", lines[1][1])):
        return None
    if rows[0][1] != counts:
        raise flaw(
            rows[0][0], f"these are not the numbers of the {counts[0]} links and {counts[1]} joints below."
        )
    return assemble(
        [Written(at, (first, second)) for (at, first), (_, second) in zip(ends[::2], ends[1::2], strict=True)]
    )
