"""Chains to and from files. A file's format is told from what it holds."""

import logging
import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from catalog.chains.chain import Chain, joint_text, require_chain
from catalog.errors import InputError
from catalog.formats import foreign, printed
from catalog.formats.chains import (
    brackets,
    dashes,
    edge_list,
    graph_files,
    graphml,
    matrix,
    neighbours,
    node_link,
    writers,
)
from catalog.formats.chains.joints import Written, assemble, check_rows, flaw, link_name, shown
from catalog.formats.chains.readings import one_reading
from catalog.formats.saving import save
from catalog.formats.tables import HASH_NUMBER, Row, content_lines, file_text, text_rows
from catalog.formats.text import read_bytes
from catalog.formats.unread import explained

if TYPE_CHECKING:
    from catalog.mechanisms.mechanism import Mechanism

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
    "edges": _Writer(writers.edge_list, (".edgelist", ".edges", ".txt")),
    "inline": _Writer(writers.inline, (".txt",)),
    "pyslvs-edges": _Writer(writers.pyslvs_edges, (".txt",), names=False, multiple_joints=False),
    "csv": _Writer(writers.matrix_csv, (".csv",), multiple_joints=False),
    "matrix": _Writer(writers.matrix, (".txt", ".adj"), names=False, multiple_joints=False),
    "graph6": _Writer(writers.graph6, (".g6", ".graph6"), names=False, multiple_joints=False),
    "graphml": _Writer(writers.graphml, (".graphml", ".xml")),
    "json": _Writer(writers.node_link, (".json",)),
    "dot": _Writer(writers.dot, (".dot", ".gv")),
}

_MECHANISM = re.compile(
    r"""^[ \t]*(?:\[ ?points ?\]|frame[ \t]*=|M[ \t]*\[[^,]{0,200},)|"points"\s*:""", re.M
)
_JSON = re.compile(r'^(?:\[\s*)?\{\s*["}](?![^"]*"\s*(?:<->|\\\[))|\A\{(?!\s*[{\w\'"])', re.M)
_DOT = re.compile(r"^[ \t]*(?:strict )?(?:di)?graph\b[^{\n]{0,100}\n?\{", re.M)
_NETWORKX_DATA = re.compile(r"(?:[ \t,;]\{\}|(?<![-–:>|])[ \t,;]\{[^{}\n]*\})[ \t]*(?:#.*)?$", re.M)


def read_chain(path: str | os.PathLike[str]) -> Chain:
    """Read a chain from a file.

    Parameters
    ----------
    path
        A table, a workbook, a graph6, GraphML, GML, Pajek or JSON file, or a mechanism file.

    Returns
    -------
    Chain
        The chain, whose links keep their names.

    Examples
    --------
    >>> write_chain(Chain.from_maxcode(51, 4), "four-bar.csv")
    >>> read_chain("four-bar.csv").links
    4
    """
    found = parse_chain_or_mechanism(read_bytes(path), os.fspath(path), Path(path).parent)
    return found if isinstance(found, Chain) else found.to_chain()


def parse_chain(text: str | bytes, *, source: str = "The chain") -> Chain:
    """Read a chain from text.

    Parameters
    ----------
    text
        Text or bytes in any format that `read_chain` takes, or joints such as "1-2 2-3 3-4 4-1".
    source
        What to call the text in errors.

    Returns
    -------
    Chain
        The chain, whose links keep their names.

    Examples
    --------
    >>> parse_chain("ground-crank crank-rod rod-rocker rocker-ground").maxcode
    51
    >>> print(parse_chain("[(0, 1), (1, 2), (2, 3), (0, 3)]"))
    0-1 1-2 2-3 0-3
    """
    found = parse_chain_or_mechanism(text, source)
    return found if isinstance(found, Chain) else found.to_chain()


def parse_chain_or_mechanism(
    content: str | bytes, source: str, folder: Path | None = None
) -> "Chain | Mechanism":
    """The same, but a mechanism keeps its dimensions. The files that it names are in the `folder`."""
    text = file_text(content, source)
    try:
        if not _is_mechanism(text, source):
            return _parse(text, Path(source).suffix.lower())
    except InputError as error:
        raise explained(error, text, source) from None
    from catalog.formats.mechanism_file import parse_file

    return parse_file(text, source, folder)


def chain_text(chain: Chain, format: ChainFormat = "edges") -> str:
    r"""Give a chain as the text of a file.

    Parameters
    ----------
    chain
        The chain.
    format
        The file format. graph6, matrix and pyslvs-edges have no names, so they number the links in the order
        of `chain.names`.

    Returns
    -------
    str
        The text. A format that cannot hold the chain raises `InputError`.

    Examples
    --------
    >>> chain_text(Chain([(1, 2), (2, 3), (3, 4), (4, 1)]), "graph6")
    'Cl\n'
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
    """Save a chain to a file.

    Parameters
    ----------
    chain
        The chain.
    path
        The file to write.
    format
        A format of `chain_text`. By default the file's extension chooses it.

    Examples
    --------
    >>> write_chain(Chain.from_maxcode(51, 4), "four-bar.graphml")
    """
    if (format := format or format_of(path)) is None:
        raise InputError(f"The extension of {path} names no chain format. Choose from {', '.join(WRITERS)}.")
    save(path, chain_text(chain, format))


def format_of(path: str | os.PathLike[str]) -> ChainFormat | None:
    """The chain format that a file's extension stands for."""
    suffix = Path(path).suffix.lower()
    return next((format for format, writer in WRITERS.items() if suffix in writer.suffixes), None)


def _is_mechanism(text: str, source: str) -> bool:
    """Whether a file describes a mechanism with dimensions, rather than a bare chain."""
    program = foreign.program_of(text)
    if program == "pmks" and "mech=" not in text:
        # A matrix marked with R looks the same, and so does a headed table of joints with their places.
        rows = _rows(text)
        headed = any(len(row.filled) > 3 and not re.search(r"\b\d", " ".join(row.cells)) for row in rows[:5])
        grounded = re.search(r"(?i)\b(?:ground|gr?nd)|^0\W+\w+\W+[RP]\b", text, re.M)
        return bool(grounded) and not matrix.is_matrix(rows) and not headed
    if program not in (None, "pyslvs") or source.lower().endswith(".toml"):
        return True
    return _MECHANISM.search(text) is not None and not text.lstrip().startswith("<")


def _parse(text: str, suffix: str) -> Chain:
    start = text.lstrip()
    if _JSON.search(start, 0, 2000):
        return node_link.read_json(text)
    if re.match(r"<(?!\w+ [Ss]parse)", start) or (start and suffix in WRITERS["graphml"].suffixes):
        return graphml.read_graphml(text)
    if _DOT.search(text):
        raise InputError("DOT is written but not read. Save the graph as GraphML or as an edge list.")
    if graph_files.GML.search(text):
        return graph_files.read_gml(text)
    if graph_files.is_graph6(start.partition("\n")[0]):
        return _parse_lines(text, suffix)
    if rows := [Row(*row) for row in printed.latex_rows(text)]:
        check_rows(len(rows))
        return _read_table(rows)
    text = printed.undressed(text)
    if lists := neighbours.marked_lists(brackets.dictionary_lines(text)):
        return neighbours.read_neighbours(lists)
    if (opening := brackets.list_start(text)) is None:
        return _parse_lines(text, suffix)
    rows = brackets.bracketed_rows(text, opening)
    if matrix.is_matrix(rows):
        return matrix.read_matrix(rows)
    others = neighbours.neighbour_readings(rows, own_link_first=False)
    joints = [Written(row.line, tuple(map(link_name, row.filled))) for row in rows]
    return one_reading(others, usual=lambda: assemble(joints))


def _parse_lines(text: str, suffix: str) -> Chain:
    text = _NETWORKX_DATA.sub("", text)
    if not (lines := content_lines(text)):
        raise InputError("It is empty. Give joints such as 1-2 2-3 3-4 4-1, or an adjacency matrix.")
    check_rows(len(lines))
    _mention_numbered_comments(text, {number for number, _ in lines})
    number, first = lines[0]
    if suffix in (*WRITERS["graph6"].suffixes, ".s6") or all(
        graph_files.is_graph6(line) for _, line in lines
    ):
        return graph_files.read_graph6(lines)
    if graph_files.PAJEK.search(text):
        return graph_files.read_pajek(lines)
    if len(lines) == 1:
        if dashes.DASH.search(first) and '"' not in first:
            return edge_list.read_inline(first)
        if len(re.findall(r"[^\s,;]+", first)) > 2 and '"' not in first:
            raise flaw(number, f"{shown(first)} is not a chain. Type joints as 1-2 2-3 3-4 4-1.")
    if (chain := graph_files.read_showg(lines)) is not None:
        return chain
    if not (rows := _rows(text)):
        raise flaw(number, f"{shown(first)} names no links.")
    if not matrix.is_matrix(dashes.spread_numbers(rows)) and (lists := neighbours.marked_lists(lines)):
        return neighbours.read_neighbours(lists)
    return _read_table(rows)


def _mention_numbered_comments(text: str, read: set[int]) -> None:
    for number, line in enumerate(text.split("\n"), 1):
        if number not in read and (name := HASH_NUMBER.match(line.lstrip())):
            notice = "Reading line %d as a comment. If %s is a link, put it in quotation marks."
            logging.getLogger("catalog").warning(notice, number, name[0])
            return


def _rows(text: str) -> list[Row]:
    rows = text_rows(text, numbers=False)[0]
    check_rows(max([len(rows), *(len(row.filled) for row in rows)]))
    return rows


def _read_table(rows: list[Row]) -> Chain:
    if matrix.is_matrix(spread := dashes.spread_numbers(rows)):
        try:
            return matrix.read_matrix(spread)
        except InputError as error:
            # Joints with many columns of zeros and ones look the same, and so can neighbours numbered from 0.
            with suppress(InputError):
                chain = edge_list.read_edge_list(rows)
                if chain.links > 3 and max(map(chain.degree, chain.names)) < len(chain.joints):
                    return chain
            raise error from None
    if lists := neighbours.headed_lists(rows):
        return neighbours.read_neighbours(lists)
    return edge_list.read_edge_list(rows)


def _reads_back(text: str, chain: Chain) -> bool:
    def spelled(chain: Chain) -> set[frozenset[str]]:
        return {frozenset(map(str, joint)) for joint in chain.joints}

    try:
        return spelled(parse_chain(text)) == spelled(chain)
    except InputError:
        return False
