import pickle
import sqlite3
from collections import Counter
from contextlib import closing

import pytest

from catalog import Catalog, CatalogError, Chain, ChainFilter, InputError, NotBuiltError
from catalog.chains.binary_paths import binary_paths
from catalog.store import building, forecast, queries, ranking
from tests.store.files import dump

FAMILY = {"links": 10, "dof": 3, "fractionated": True, "multiple_joints": 1}


def _paths(chain):
    return Counter(map(len, binary_paths(chain)))


@pytest.mark.parametrize(
    ("where", "holds"),
    [
        (ChainFilter(), lambda chain: True),
        (ChainFilter(assortment=(7, 2, 1, 0)), lambda chain: chain.assortment == (7, 2, 1)),
        (ChainFilter(mobility_type="total"), lambda chain: chain.mobility_type == "total"),
        (ChainFilter(planar=True, add_links=0), lambda chain: chain.planar and chain.add_links == 0),
        (ChainFilter(max_add_links=0), lambda chain: chain.add_links == 0),
        (ChainFilter(max_degree=3), lambda chain: max(map(chain.degree, chain.names)) <= 3),
        (ChainFilter(binary_paths=(2, 3, 2)), lambda chain: _paths(chain) >= Counter({2: 2, 3: 1})),
    ],
)
def test_filters_and_paging(shared_db, monkeypatch, where, holds):
    db = Catalog(shared_db)
    expected = [chain.id for chain in db.chains(**FAMILY) if holds(chain)]
    monkeypatch.setattr(queries, "_PAGE", 7)
    assert expected
    assert db.count(**FAMILY, where=where) == len(expected)
    for offset, limit in [(0, None), (0, 0), (3, 20), (70, 40), (len(expected) - 1, 5), (10**6, None)]:
        found = db.chains(**FAMILY, where=where, offset=offset, limit=limit)
        assert [chain.id for chain in found] == expected[offset:][:limit]


@pytest.mark.parametrize(
    "wrong", [{"mobility_type": "full"}, {"max_degree": 1}, {"assortment": "4,2"}, {"binary_paths": (0,)}]
)
def test_wrong_filters_are_refused(wrong):
    with pytest.raises(InputError):
        ChainFilter(**wrong)


def test_a_record_pickles(shared_db):
    chain = Catalog(shared_db).chain("8-3-2")
    assert chain.degree(1) == 3
    assert pickle.loads(pickle.dumps(chain)).to_dict() == chain.to_dict()


def test_building_twice_changes_nothing():
    db = Catalog("twice.db")
    assert db.build(links=10, dof=1) == (230, 1834)
    before = db.path.read_bytes()
    assert db.build(links=10, dof=1) == (230, 1834)
    assert db.path.read_bytes() == before


def test_rows_depend_neither_on_order_nor_on_workers_nor_on_steps(monkeypatch):
    first, second = Catalog("first.db"), Catalog("second.db")
    first.build(12, 3, workers=1)
    first.build(8, 1, multiple_joints="all")
    monkeypatch.setattr(ranking, "_CHUNKS_A_STEP", 2)
    monkeypatch.setattr(building, "CHAINS_A_SHARD", 37)
    second.build(8, 1, multiple_joints="all")
    second.build(12, 3, workers=3)
    assert dump(first.path) == dump(second.path)


@pytest.mark.long
@pytest.mark.parametrize("stage", ["Analysing", "Ranking"])
@pytest.mark.parametrize("same_version", [True, False])
def test_a_half_built_family_is_invisible_and_resumes(monkeypatch, caplog, stage, same_version):
    def stop(name, done, total):
        if name.startswith(stage) and done > total // 2:
            raise KeyboardInterrupt

    Catalog("whole.db").build(12, 1)
    monkeypatch.setattr(building, "_COMMIT_SECONDS", 0)
    monkeypatch.setattr(ranking, "_CHUNKS_A_STEP", 30)
    db = Catalog("half.db")
    with pytest.raises(KeyboardInterrupt):
        db.build(12, 1, progress=stop)
    assert not db.is_built(12, 1)
    assert db.families() == []
    assert list(map(str, db.verify().unfinished)) == ["--links 12 --dof 1"]
    with closing(sqlite3.connect(db.path)) as connection:
        for view in ("families", "chains", "inversions", "joints", "connectivity"):
            assert connection.execute(f"SELECT count(*) FROM {view}").fetchone() == (0,)

    if not same_version:
        monkeypatch.setattr(building, "build_method", lambda: "another")
    caplog.set_level("INFO", "catalog")
    db.build(12, 1)
    assert ("Resuming" in caplog.text) == same_version
    assert dump(db.path) == dump("whole.db")


def test_a_listing_in_hand_does_not_block_a_build():
    db = Catalog("both.db")
    listing = db.chains(12, 3)
    next(listing)
    assert db.build(8, 1).chains == 16
    assert sum(1 for _ in listing) == 1961


def test_failed_calls_create_nothing(tmp_path):
    db = Catalog("none.db")
    assert db.families() == []
    assert db.stats().chains == 0
    assert db.find(Chain([(1, 2), (2, 3)])) is None
    assert db.find(Chain([(1, 2), (2, 3), (3, 1), (3, 4), (4, 1)])) is None
    with pytest.raises(InputError, match="run from 8-1-1 to 8-1-16"):
        db.chain("8-1-17")
    with pytest.raises(NotBuiltError, match=r"catalog build --links 16 --dof 1 --db none\.db"):
        db.chains(16, 1)
    with pytest.raises(NotBuiltError, match="can be counted: catalog count --links 20"):
        list(Catalog("none.db").chains(20, 1))
    with pytest.raises(NotBuiltError):
        db.chain("14-1-5")
    with pytest.raises(InputError, match="limited to 8 loops"):
        db.build(20, 1)
    with pytest.raises(InputError, match="does not exist"):
        Catalog("no/such/folder.db").build(6, 1)
    assert list(tmp_path.iterdir()) == []


def test_a_build_that_cannot_fit_is_refused(monkeypatch, tmp_path):
    usage = forecast.shutil.disk_usage(tmp_path)._replace(free=10**9)
    monkeypatch.setattr(forecast.shutil, "disk_usage", lambda _: usage)
    with pytest.raises(
        CatalogError, match=r"disk is too small: .* needs about [4-8]\S* GB or more, and 1 GB is free"
    ):
        Catalog("big.db").build(16, 1)
    assert list(tmp_path.iterdir()) == []


def test_the_views_agree_with_the_records(shared_db):
    chains = list(Catalog(shared_db).chains(**FAMILY))
    with closing(sqlite3.connect(shared_db)) as connection:

        def view(name, columns):
            family = "links = 10 AND dof = 3 AND multiple_joints <= 1"
            return Counter(connection.execute(f"SELECT {columns} FROM {name} WHERE {family}"))

        assert view("families", "sum(chains), sum(inversions)") == {
            (len(chains), sum(len(chain.inversions) for chain in chains)): 1
        }
        assert view("chains", "id, maxcode, mobility_type, inversions, add_links") == Counter(
            (c.id, str(c.maxcode), c.mobility_type, len(c.inversions), c.add_links) for c in chains
        )
        assert view("inversions", "chain, frame, add_links, add_links_grounded") == Counter(
            (c.id, *inversion) for c in chains for inversion in c.inversions
        )
        assert view("joints", "chain, joint, link") == Counter(
            (c.id, number, link) for c in chains for number, joint in enumerate(c.joints, 1) for link in joint
        )
        assert view("connectivity", "chain, link_a, link_b, connectivity") == Counter(
            (c.id, a, b, c.connectivity[a - 1][b - 1]) for c in chains for a in c.names for b in c.names[a:]
        )
