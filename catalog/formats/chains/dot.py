"""Graphviz's DOT, for writing only. A multiple joint is a small hollow node."""

from catalog.chains.chain import Chain, Link


def dot_text(chain: Chain) -> str:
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
