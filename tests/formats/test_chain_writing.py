import json
import logging

import networkx as nx
import pytest

from catalog import Chain, InputError, chain_text, parse_chain, read_chain, write_chain
from tests.reference import FAMILIES, reference_chains

WATT = Chain.from_maxcode(28882, 6)
MULTIPLE = Chain([(1, 2), (2, 3, 5), (3, 4), (4, 1), (5, 6), (6, 1)])
ALL_MULTIPLE = Chain([(1, 2, 3), (3, 4, 5), (5, 6, 7), (7, 8, 1)])
WITH_NAMES = ["edges", "inline", "csv", "graphml", "json"]


def four_bar(name):
    return Chain([(name, "b"), ("b", "c"), ("c", "d"), ("d", name)])


@pytest.mark.long
@pytest.mark.parametrize("format", [*WITH_NAMES, "matrix", "graph6", "pyslvs-edges"])
def test_every_reference_chain_reads_back(format):
    for links, dof in FAMILIES:
        for line in reference_chains(links, dof):
            chain = Chain.from_maxcode(line["maxcode"], links)
            first = format != "pyslvs-edges"
            expected = Chain([link - 1 + first for link in joint] for joint in chain.joints)
            assert parse_chain(chain_text(chain, format)) == expected


@pytest.mark.parametrize("format", ["edges", "inline", "graphml", "json"])
@pytest.mark.parametrize("chain", [MULTIPLE, ALL_MULTIPLE, Chain([(1, 2, 3)]), Chain([(1, 2)])], ids=str)
def test_multiple_joints_and_tiny_chains_read_back(format, chain):
    assert parse_chain(chain_text(chain, format)) == chain


@pytest.mark.parametrize("format", ["csv", "matrix", "graph6", "pyslvs-edges"])
def test_a_format_without_multiple_joints_refuses_and_keeps_the_old_file(format, tmp_path):
    (tmp_path / "chain").write_text("old")
    with pytest.raises(InputError, match="cannot hold the multiple joint 2-3-5"):
        write_chain(MULTIPLE, tmp_path / "chain", format)
    assert (tmp_path / "chain").read_text() == "old"


@pytest.mark.parametrize("format", ["edges", "csv", "graphml", "json"])
@pytest.mark.parametrize(
    "name", ["upper arm", "upper-arm", "=1+1", "'=1", "a,b;c", 'say "hi"', "<&>", "臂", "#1", "J1", 0, -3]
)
def test_awkward_names_read_back(format, name):
    assert parse_chain(chain_text(four_bar(name), format)) == four_bar(name)


@pytest.mark.parametrize("format", WITH_NAMES)
@pytest.mark.parametrize(
    "name", ["two\nlines", " padded ", "007", "1.0", "\x01", "-", "a-b c", "points", "[x"]
)
def test_a_name_is_kept_or_refused_and_json_keeps_them_all(format, name):
    try:
        assert parse_chain(chain_text(four_bar(name), format)) == four_bar(name)
    except InputError as error:
        assert format != "json"
        assert "cannot hold this chain's link names" in str(error)


def test_a_formula_stays_text_in_csv():
    assert chain_text(four_bar("=SUM(A1)"), "csv").count("'=SUM(A1)") == 2


def test_a_format_without_names_gives_their_order(caplog):
    with caplog.at_level(logging.INFO, "catalog"):
        assert parse_chain(chain_text(four_bar("a"), "graph6")).maxcode == 51
    assert "Link order: a, b, c, d" in caplog.text


def test_networkx_opens_the_files(tmp_path):
    readers = {
        "c.edgelist": lambda path: nx.read_edgelist(path, nodetype=int),
        "c.graphml": lambda path: nx.read_graphml(path, node_type=int),
        "c.g6": lambda path: nx.relabel_nodes(nx.read_graph6(path), lambda node: node + 1),
        "c.json": lambda path: nx.node_link_graph(json.loads(path.read_text()), edges="edges"),
        "old.json": lambda path: nx.node_link_graph(json.loads(path.read_text()), edges="links"),
    }
    for name, read in readers.items():
        write_chain(WATT, tmp_path / name)
        assert Chain.from_networkx(read(tmp_path / name)) == read_chain(tmp_path / name) == WATT
    write_chain(MULTIPLE, tmp_path / "c.graphml")
    assert Chain.from_networkx(readers["c.graphml"](tmp_path / "c.graphml")) == MULTIPLE


def test_dot_quotes_names_and_marks_multiple_joints():
    text = chain_text(Chain([('a"];x[\\', "b", "c")]), "dot")
    assert '  "a\\"];x[\\\\" -- "J1";' in text
    assert '"J1" [kind=joint' in text


def test_an_unknown_format_or_extension_is_refused(tmp_path):
    with pytest.raises(InputError, match="Choose from edges"):
        chain_text(WATT, "png")
    with pytest.raises(InputError, match="names no chain format"):
        write_chain(WATT, tmp_path / "chain.png")
