import sqlite3

import pytest

from catalog import Catalog, CatalogError, ChainFilter, InputError, parse_chain
from catalog.selection.rules import passes
from catalog.store import subchain_search
from tests.analysis import design_oracle

FIVE_BAR = parse_chain("a-b b-c c-d d-e e-a")


@pytest.mark.parametrize(("part", "count"), [("4-1-1", 15), ("6-1-1", 6), ("6-1-2", 7)])
def test_reference_counts(db, part, count):
    assert db.count(8, 1, where=ChainFilter(contains=part)) == count
    assert db.count(8, 1, where=ChainFilter(without=part)) == 16 - count


@pytest.mark.long
@pytest.mark.parametrize(("links", "dof", "step"), [(8, 1, 4), (9, 2, 15), (10, 1, 200)])
def test_against_the_oracle(db, links, dof, step):
    parts = [*db.chains(6, 1, multiple_joints="all"), FIVE_BAR, db.chain("7-2-2"), parse_chain("1-2-3 3-4")]
    family = {"links": links, "dof": dof, "fractionated": True, "multiple_joints": 2}
    some = list(db.chains(**family))[::step]
    for part in parts:
        found = {chain.id: chain for chain in db.chains(**family, where=ChainFilter(contains=part))}
        for chain in some:
            assert design_oracle.check_containment(chain, part) == (chain.id in found)
        for chain in found.values():
            design_oracle.check_match(chain, part, *chain.matches)


def test_pages_across_blocks_with_other_filters(db, monkeypatch):
    monkeypatch.setattr(subchain_search, "_BLOCK", 17)
    where = ChainFilter(contains=["6-1-2", FIVE_BAR], without="6-1-1", planar=True, max_degree=4)
    expected = [chain.id for chain in db.chains(10, 1) if passes(db, where, chain)]
    assert 30 < len(expected) == db.count(10, 1, where=where) < 122
    for catalog in (db, Catalog(db.path)):
        for offset, limit in ((23, 9), (0, None), (len(expected), 5), (3, 0), (10**30, 10**30)):
            page = catalog.chains(10, 1, where=where, offset=offset, limit=limit)
            assert [chain.id for chain in page] == expected[offset:][:limit]


@pytest.mark.parametrize("part", ["1-2 2-3", 6, "6-2-1"])
def test_a_filter_takes_only_chains_and_ids(part):
    with pytest.raises(InputError):
        ChainFilter(contains=part)


@pytest.mark.parametrize("joints", ["[[1,99]]", "[[1,2]]\n[[1,3]]", "[" + "[1,2]," * 99 + "]"])
def test_damaged_joints_are_an_error(tmp_path, joints):
    db = Catalog(tmp_path / "damaged.db")
    db.build(6, 1)
    with sqlite3.connect(db.path) as connection:
        connection.execute("UPDATE chain_data SET joints = ?", (joints,))
    connection.close()
    with pytest.raises(CatalogError, match="damaged"):
        db.count(6, 1, where=ChainFilter(without=FIVE_BAR))
