"""Chains to and from files. A file's format is told from what it holds."""

import logging
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from catalog.chains.chain import Chain, joint_text, require_chain
from catalog.errors import InputError
from catalog.formats.chains import brackets, dot, edge_list, graph6, graphml, matrix, node_link, table
from catalog.formats.chains.joints import Flaw, Written, assemble, link_name, shown
from catalog.formats.saving import save
from catalog.formats.text import check_size, read_text, tidy_text

ChainFormat: TypeAlias = Literal[
    "inline", "edges", "pyslvs-edges", "csv", "matrix", "graph6", "graphml", "json", "dot"
]


class _Writer(NamedTuple):
    text: Callable[[Chain], str]
    suffixes: tuple[str, ...]
    """The first is the one that new files get."""
    names: bool = True
    multiple_joints: bool = True


WRITERS: dict[ChainFormat, _Writer] = {
    "edges": _Writer(edge_list.edge_list_text, (".edgelist", ".edges", ".txt")),
    "inline": _Writer(edge_list.inline_text, (".txt",)),
    "pyslvs-edges": _Writer(brackets.pyslvs_edges_text, (".txt",), names=False, multiple_joints=False),
    "csv": _Writer(matrix.matrix_csv, (".csv",), multiple_joints=False),
    "matrix": _Writer(matrix.matrix_text, (".txt", ".adj"), names=False, multiple_joints=False),
    "graph6": _Writer(graph6.graph6_text, (".g6", ".graph6"), names=False, multiple_joints=False),
    "graphml": _Writer(graphml.graphml_text, (".graphml", ".xml")),
    "json": _Writer(node_link.node_link_text, (".json",)),
    "dot": _Writer(dot.dot_text, (".dot", ".gv")),
}

_MECHANISM = re.compile(
    r"""^[ \t]*(?:\[ ?points ?\]|frame[ \t]*=|M[ \t]*\[[^,]{0,200},)|"points"\s*:""", re.M
)
_JSON = re.compile(r'^(?:\[\s*)?\{\s*["}]|\A\{', re.M)
_DOT = re.compile(r"^[ \t]*(?:strict )?(?:di)?graph\b[^{\n]{0,100}\n?\{", re.M)


def read_chain(path: str | os.PathLike[str]) -> Chain:
    """The chain in an edge list, adjacency matrix, graph6, GraphML or JSON file, or a mechanism file's."""
    return parse_chain(read_text(Path(path)), source=os.fspath(path))


def parse_chain(text: str, *, source: str = "The chain") -> Chain:
    """The chain in a text of any format that `read_chain` takes. `source` names the text in errors.

    >>> parse_chain("ground-crank crank-rod rod-rocker rocker-ground").maxcode
    51
    >>> print(parse_chain("[(0, 1), (1, 2), (2, 3), (0, 3)]"))
    0-1 1-2 2-3 0-3
    """
    check_size(len(text), source)
    text = tidy_text(text)
    if is_mechanism_text(text, source):
        from catalog.formats.mechanism_file import parse_mechanism

        return parse_mechanism(text, source).to_chain()
    try:
        return _parse(text, Path(source).suffix.lower())
    except InputError as error:
        raise InputError(f"{source}{',' if isinstance(error, Flaw) else ':'} {error}") from None


def chain_text(chain: Chain, format: ChainFormat = "edges") -> str:
    """A chain in one of the file formats, or an `InputError` if that format cannot hold it.

    graph6, matrix and pyslvs-edges have no names: they number the links in the order of `chain.names`.

    >>> chain_text(Chain([(1, 2), (2, 3), (3, 4), (4, 1)]), "graph6")
    'Cl\\n'
    """
    require_chain(chain)
    if format not in WRITERS:
        raise InputError(f"{format!r} is not a chain format. Choose from {', '.join(WRITERS)}.")
    writer = WRITERS[format]
    if chain.multiple_joints and not writer.multiple_joints:
        joint = next(joint for joint in chain.joints if len(joint) > 2)
        raise InputError(
            f"The {format} format cannot hold the multiple joint {joint_text(joint)}. "
            "Use edges, graphml or json."
        )
    text = writer.text(chain)
    if chain.names != tuple(range(1, chain.links + 1)):
        if not writer.names:
            order = ", ".join(map(str, chain.names))
            logging.getLogger("catalog").info("The %s format has no names. Link order: %s.", format, order)
        elif format != "dot" and not _reads_back(text, chain):
            raise InputError(f"The {format} format cannot hold this chain's link names. Use json.")
    return text


def write_chain(chain: Chain, path: str | os.PathLike[str], format: ChainFormat | None = None) -> None:
    """Save a chain. Without `format`, the file's extension chooses it."""
    if (format := format or format_of(path)) is None:
        raise InputError(f"The extension of {path} names no chain format. Choose from {', '.join(WRITERS)}.")
    save(path, chain_text(chain, format))


def format_of(path: str | os.PathLike[str]) -> ChainFormat | None:
    """The chain format that a file's extension stands for."""
    suffix = Path(path).suffix.lower()
    return next((format for format, writer in WRITERS.items() if suffix in writer.suffixes), None)


def is_mechanism_text(text: str, source: str) -> bool:
    """Whether a file describes a mechanism with dimensions, rather than a bare chain."""
    return source.lower().endswith(".toml") or (
        _MECHANISM.search(text) is not None and not text.lstrip().startswith("<")
    )


def _parse(text: str, suffix: str) -> Chain:
    start = text.lstrip()
    if _JSON.search(start, 0, 2000):
        return node_link.read_json(text)
    if start.startswith("<") or (start and suffix in WRITERS["graphml"].suffixes):
        return graphml.read_graphml(text)
    if _DOT.search(text):
        raise InputError("DOT is written but not read. Save the graph as GraphML or as an edge list.")
    if (opening := brackets.list_start(text)) is not None and not graph6.is_graph6(start.partition("\n")[0]):
        rows = brackets.bracketed_rows(text, opening)
        if matrix.is_matrix(rows):
            return matrix.read_matrix(rows)
        return assemble([Written(row.place, tuple(map(link_name, row.cells))) for row in rows])
    return _parse_lines(table.numbered_lines(text), suffix)


def _parse_lines(lines: list[tuple[int, str]], suffix: str) -> Chain:
    if not lines:
        raise InputError("It is empty. Give joints such as 1-2 2-3 3-4 4-1, or an adjacency matrix.")
    number, first = lines[0]
    if suffix in (*WRITERS["graph6"].suffixes, ".s6") or all(graph6.is_graph6(line) for _, line in lines):
        return graph6.read_graph6(lines)
    if len(lines) == 1:
        if edge_list.is_inline(first):
            return edge_list.read_inline(first)
        if len(re.findall(r"[^\s,;]+", first)) > 2 and '"' not in first:
            raise Flaw(f"line {number}", f"{shown(first)} is not a chain. Type joints as 1-2 2-3 3-4 4-1.")
    if not (rows := table.split_rows(lines)):
        raise Flaw(f"line {number}", f"{shown(first)} names no links.")
    return matrix.read_matrix(rows) if matrix.is_matrix(rows) else edge_list.read_edge_list(rows)


def _reads_back(text: str, chain: Chain) -> bool:
    def spelled(chain: Chain) -> set[frozenset[str]]:
        return {frozenset(map(str, joint)) for joint in chain.joints}

    try:
        return spelled(parse_chain(text)) == spelled(chain)
    except InputError:
        return False
