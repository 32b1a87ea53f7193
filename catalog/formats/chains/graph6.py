"""nauty's graph6, and its sparse6 for reading. Neither has names, so links are numbered from 1."""

import re

from catalog.chains.chain import MAX_LINKS, Chain
from catalog.errors import InputError
from catalog.formats.chains.joints import Written, assemble, flaw, shown

_GRAPH = re.compile(r"(?:>>(?:graph6|sparse6)<<)?(?P<sparse>:?)(?P<size>[?-~])(?P<bits>[?-~]*)")


def is_graph6(line: str) -> bool:
    """Whether the line has graph6's letters, and as many as its first one calls for."""
    match = _GRAPH.fullmatch(line.strip())
    if match is None:
        return False
    size = ord(match["size"]) - 63
    return bool(match["sparse"]) or (size > 1 and len(match["bits"]) == (size * (size - 1) // 2 + 5) // 6)


def read_graph6(lines: list[tuple[int, str]]) -> Chain:
    import networkx as nx

    (number, line), *others = lines
    place, line = number, line.strip()
    if (match := _GRAPH.fullmatch(line)) and ord(match["size"]) - 63 > MAX_LINKS:
        raise flaw(place, f"the graph has more links than the limit of {MAX_LINKS}.")
    if not match or not is_graph6(line):
        raise flaw(place, f"{shown(line)} is not a graph in graph6: it has a wrong letter or length.")
    if others:
        raise InputError(f"There are {len(lines)} graphs, one to a line. Keep the line that you want.")
    decode = nx.from_sparse6_bytes if match["sparse"] else nx.from_graph6_bytes
    graph = decode(line[match.start("sparse") :].encode())
    joints = [Written(place, (first + 1, second + 1)) for first, second in graph.edges()]
    return assemble(joints, range(1, len(graph) + 1))


def graph6_text(chain: Chain) -> str:
    import networkx as nx

    return str(nx.to_graph6_bytes(chain.to_networkx(), header=False).decode())
