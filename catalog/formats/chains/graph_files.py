"""Other programs' graphs: GML, Pajek, and nauty's graph6, sparse6 and showg."""

import re
from collections.abc import Sequence

from catalog.chains.chain import MAX_LINKS, Chain
from catalog.errors import InputError
from catalog.formats.chains.joints import Written, assemble, assemble_labelled, flaw, link_name, shown
from catalog.formats.chains.matrix import read_matrix
from catalog.formats.tables import Row

GML = re.compile(r"(?:^|\")[ \t]*graph\s*\[\s*[A-Za-z#]", re.M)
PAJEK = re.compile(r"^[ \t]*\*vertices\b", re.M | re.I)
_GRAPH6 = re.compile(r"(?:>>(?:graph6|sparse6)<<)?(?P<sparse>:?)(?P<size>[?-~])(?P<bits>[?-~]*)")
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
    edges = [Written("edge", tuple(map(str, ends))) for ends in graph.edges()]
    return assemble_labelled({str(node): data for node, data in graph.nodes.items()}, edges, "label", "name")


def read_pajek(lines: Sequence[tuple[int, str]]) -> Chain:
    """NetworkX's reader needs a line for every vertex, skips lists of edges, and gives no line numbers."""
    nodes: dict[str, dict[str, str]] = {}
    edges: list[Written] = []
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
                nodes = {str(node + 1): {} for node in range(int(rest[0]))}
        elif section == "*vertices" and first in nodes:
            nodes[first] = {"label": "".join(rest[:1]), "kind": rest[-1] if rest[-2:-1] == ["kind"] else ""}
        elif section in ("*edges", "*arcs"):
            edges.append(Written(number, (first, *rest[:1])))
        elif section in ("*edgeslist", "*arcslist"):
            edges += (Written(number, (first, other)) for other in rest)
        elif section == "*matrix":
            matrix.append(Row(number, (first, *rest)))
        elif section != "*network":
            raise flaw(number, f"{shown(line)} does not belong under {shown(section)}.")
    if matrix:
        edges += (Written(matrix[0].line, tuple(map(str, joint))) for joint in read_matrix(matrix).joints)
    return assemble_labelled(nodes, edges, "label")


def is_graph6(line: str) -> bool:
    """Whether the line has graph6's letters, and as many as its first one calls for."""
    match = _GRAPH6.fullmatch(line.strip())
    if match is None:
        return False
    size = ord(match["size"]) - 63
    return bool(match["sparse"]) or (size > 1 and len(match["bits"]) == (size * (size - 1) // 2 + 5) // 6)


def read_graph6(lines: list[tuple[int, str]]) -> Chain:
    """graph6 and sparse6 have no names, so links are numbered from 1."""
    import networkx as nx

    place, line = lines[0][0], lines[0][1].strip()
    if (match := _GRAPH6.fullmatch(line)) and ord(match["size"]) - 63 > MAX_LINKS:
        raise flaw(place, f"the graph has more links than the limit of {MAX_LINKS}.")
    if not match or not is_graph6(line):
        raise flaw(place, f"{shown(line)} is not a graph in graph6: it has a wrong letter or length.")
    if len(lines) > 1:
        raise InputError(f"There are {len(lines)} graphs, one to a line. Keep the line that you want.")
    decode = nx.from_sparse6_bytes if match["sparse"] else nx.from_graph6_bytes
    graph = decode(line[match.start("sparse") :].encode())
    joints = [Written(place, (first + 1, second + 1)) for first, second in graph.edges()]
    return assemble(joints, range(1, len(graph) + 1))


def read_showg(lines: Sequence[tuple[int, str]]) -> Chain | None:
    """`showg -e` prints two counts, and then several joints to a line. Its other outputs are plain tables."""
    if len(titles := [number for number, line in lines if _SHOWG.fullmatch(line)]) > 1:
        raise flaw(titles[1], "here is a second graph, and a file holds one chain.")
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
