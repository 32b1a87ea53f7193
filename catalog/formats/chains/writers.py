"""A chain as text, in each format that is written."""

import csv
import io
import json
import re

from catalog.chains.chain import Chain, Link
from catalog.formats.chains.joints import all_numbers
from catalog.formats.chains.readings import is_sound
from catalog.formats.csv_rows import guarded, write_matrix_csv


def inline(chain: Chain) -> str:
    return f"{chain}\n"


def edge_list(chain: Chain) -> str:
    if chain.multiple_joints and _needs_dashes(chain):
        return inline(chain).replace(" ", "\n")
    text = io.StringIO()
    plain = all(re.fullmatch(r"[\w-]+", str(name)) for name in chain.names)
    quoting = csv.QUOTE_MINIMAL if plain else csv.QUOTE_NONNUMERIC
    writer = csv.writer(text, delimiter=" ", lineterminator="\n", quoting=quoting)  # type: ignore[arg-type]
    writer.writerows(map(guarded, joint) for joint in chain.joints)
    return text.getvalue()


def pyslvs_edges(chain: Chain) -> str:
    """Pyslvs numbers links from 0."""
    return f"{[tuple(map(chain.index, joint)) for joint in chain.joints]}\n"


def matrix_csv(chain: Chain) -> str:
    write_matrix_csv(text := io.StringIO(), chain.names, _adjacency(chain))
    return text.getvalue()


def matrix(chain: Chain) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in _adjacency(chain))


def graph6(chain: Chain) -> str:
    import networkx as nx

    return str(nx.to_graph6_bytes(chain.to_networkx(), header=False).decode())


def graphml(chain: Chain) -> str:
    import networkx as nx

    lines = nx.generate_graphml(chain.to_networkx(), named_key_ids=True)
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', *lines, ""])


def node_link(chain: Chain) -> str:
    import networkx as nx

    data = nx.node_link_data(chain.to_networkx(), edges="edges")
    # NetworkX from 3.6 looks for "edges". Earlier releases and D3 look for "links".
    return json.dumps({**data, "links": data["edges"]}, ensure_ascii=False) + "\n"


def dot(chain: Chain) -> str:
    """A multiple joint is a small hollow node."""
    graph = chain.to_networkx()
    lines = ["graph chain {", "  layout=neato;", "  node [shape=circle, style=filled, fillcolor=lightgrey];"]
    hollow = ' [kind=joint, label="", width=0.15, fillcolor=white]'
    lines += (f"  {_id(node)}{hollow if kind == 'joint' else ''};" for node, kind in graph.nodes(data="kind"))
    lines += (f"  {_id(first)} -- {_id(second)};" for first, second in graph.edges())
    return "\n".join([*lines, "}", ""])


def _id(node: Link) -> str:
    if isinstance(node, int):
        return str(node)
    return '"' + node.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def _needs_dashes(chain: Chain) -> bool:
    """Whether third links could pass for weights or notes, or the rows for lists of neighbours."""
    if len(chain.joints) in (chain.multiple_joints, len({joint[0] for joint in chain.joints})):
        return True
    late = set(chain.names).difference(*(joint[:2] for joint in chain.joints))
    return all(str(name).isalnum() for name in chain.names) and not (all_numbers(late) and is_sound(chain))


def _adjacency(chain: Chain) -> list[list[int]]:
    return [[int(other in near) for other in chain.names] for near in map(chain.neighbours, chain.names)]
