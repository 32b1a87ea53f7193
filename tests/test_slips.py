"""The slips of a new user, in Python and on the command line."""

import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import catalog
from catalog import Catalog, ChainFilter, InputError, PairFilter


def test_numpy_numbers_count_as_numbers(shared_db):
    eight, one, three = np.array([8, 1, 3])
    assert catalog.count(eight, one, workers=one) == 16
    assert {type(n) for row in catalog.assortments(eight, one) for n in row} == {int}
    db = Catalog(shared_db)
    where = ChainFilter(max_degree=three, assortment=np.array([4, 4]), planar=np.True_)
    assert len(list(db.chains(eight, one, where=where, limit=eight * 2, offset=one))) == 8
    assert list(catalog.pairs(db, eight, three, pair=PairFilter(connectivity=three)))
    assert catalog.Chain.from_maxcode(np.int64(51), np.int64(4)).links == 4


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda db: catalog.select(db, "excavator"), "read_task"),
        (lambda db: catalog.try_chain(db, "excavator", db.chain("4-1-1")), "read_task"),
        (lambda db: catalog.identify(db, "1-2 2-3 3-4 4-1"), "parse_chain"),
        (lambda db: catalog.isomorphism(db.chain("4-1-1"), nx.cycle_graph(4)), "from_networkx"),
        (lambda db: catalog.connectivity(catalog.example("jansen")), "to_chain"),
        (lambda db: catalog.draw_chain("6-1-2"), "Catalog.chain"),
        (lambda db: catalog.export(["6-1-2"], "out", "csv"), "Catalog.chain"),
        (lambda db: db.chains(6, 1, where={"planar": True}), "ChainFilter"),
        (lambda db: catalog.pairs(db, 6, 1, pair={"adjacent": True}), "PairFilter"),
        (lambda db: catalog.solve("four-bar.toml"), "read_mechanism"),
        (lambda db: catalog.solve(catalog.example("four-bar"), start=1), "assemblies"),
        (lambda db: catalog.mobility(db.chain("4-1-1")), "sketch_mechanism"),
        (lambda db: catalog.mechanism_text(db.chain("4-1-1")), "sketch_mechanism"),
        (lambda db: catalog.animate(catalog.example("four-bar"), "m.gif"), "solve"),
    ],
)
def test_a_value_of_the_wrong_kind_names_where_to_get_the_right_one(shared_db, call, remedy):
    with pytest.raises(InputError, match=remedy):
        call(Catalog(shared_db))


def test_one_chain_exports_as_a_query_of_one(shared_db):
    assert catalog.export(Catalog(shared_db).chain("6-1-2"), "one", "csv").files == 1


def test_export_replaces_neither_a_catalog_nor_its_own_input(cli):
    cli("build", "--links", 6, "--dof", 1, "--db", "mine.db")
    shutil.copy("mine.db", "before.db")
    result = cli("export", "6-1-2", "--db", "mine.db", "--to", "csv", "-o", "mine.db")
    assert (result.status, "is a database" in result.err) == (2, True)
    assert Path("mine.db").read_bytes() == Path("before.db").read_bytes()

    Path("own.txt").write_text("1-2 2-3 3-4 4-1")
    assert cli("export", "own.txt", "--to", "mechanism", "-o", "./own.txt").status == 2
    assert Path("own.txt").read_text() == "1-2 2-3 3-4 4-1"


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("show 6-1", 2, "such as 6-1-1"),
        ("show 10-1-f1", 2, "is fractionated"),
        ("show 1-2 2-3 3-4 4-1", 2, "in quotes"),
        ("solve open-arm --to 10 20", 2, "commas"),
        ("list --links 8 --dof 1 --assortment 4,3", 0, "has 7 links, not 8"),
        ("select excavator --links 10 --mobility-type fractionated", 0, "add --fractionated"),
        ("connectivity 6-1-1 1 2 --format csv", 2, "whole matrix"),
    ],
)
def test_hints(cli, line, status, message):
    result = cli(*line.split())
    assert result.status == status
    assert message in result.err
    assert list(Path().iterdir()) == []
