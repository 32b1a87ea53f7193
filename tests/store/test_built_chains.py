"""What the compiled build stores, against the reference and the oracle."""

import random

import pytest

from catalog import Catalog, Chain
from tests import oracle
from tests.reference import FAMILIES, reference_chains
from tests.strategies import relabelled
from tests.tools import require_tool

# Planar graphs and inversions.
PUBLISHED = {
    (4, 1): (1, 1),
    (5, 2): (1, 1),
    (6, 1): (2, 5),
    (7, 2): (3, 11),
    (8, 1): (16, 71),
    (8, 3): (5, 18),
    (9, 2): (35, 220),
    (9, 4): (6, 28),
    (10, 1): (219, 1834),
    (10, 3): (74, 517),
    (10, 5): (8, 39),
    (11, 2): (727, 7156),
    (12, 1): (5918, 75_397),
    (12, 3): (1902, 20_737),
}


@pytest.fixture
def db(shared_db):
    return Catalog(shared_db)


@pytest.mark.parametrize(("family", "expected"), PUBLISHED.items())
def test_planar_graphs_and_inversions(db, family, expected):
    stats = db.stats(*family)
    assert (stats.planar, stats.inversions) == expected
    assert sum(len(chain.inversions) for chain in db.chains(*family)) == stats.inversions


@pytest.mark.long
def test_fourteen_links(tmp_path):
    db = Catalog(tmp_path / "large.db")
    assert db.build(14, 1) == (318_162, 4_274_510)
    assert db.verify().problems == ()
    assert db.path.stat().st_size < 500e6


@pytest.mark.parametrize(("links", "dof"), FAMILIES)
def test_every_reference_line(db, links, dof):
    lines = sorted(reference_chains(links, dof), key=lambda line: line["mobility_type"] == "fractionated")
    ranks = {"": 0, "f": 0}
    for chain, expected in zip(db.chains(links, dof, fractionated=True), lines, strict=True):
        record = chain.to_dict()
        rows = record["connectivity"]
        record["connectivity_upper"] = "".join(str(c) for i, row in enumerate(rows) for c in row[i + 1 :])
        expected.pop("driven", None)
        assert {key: record[key] for key in expected} == expected
        series = "f" if chain.mobility_type == "fractionated" else ""
        ranks[series] += 1
        assert chain.id == f"{links}-{dof}-{series}{ranks[series]}"


@pytest.mark.long
@pytest.mark.parametrize(
    ("links", "dof", "most"), [(7, 2, 2), (8, 1, 4), (8, 3, 2), (9, 2, 3), (9, 4, 2), (10, 3, 2)]
)
def test_the_same_chains_as_nauty_and_brute_force(db, links, dof, most):
    require_tool("nauty-geng")
    chains = list(db.chains(links, dof, fractionated=True, multiple_joints=most))
    for count in range(most + 1):
        found = [chain.maxcode for chain in chains if chain.multiple_joints == count]
        assert sorted(found) == sorted(oracle.maxcodes_from_nauty(links, dof, count))


@pytest.mark.parametrize(
    ("links", "dof", "sample"), [(8, 1, 60), (9, 2, 40), (10, 1, 40), (10, 3, 15), (11, 2, 15)]
)
@pytest.mark.long
def test_every_field_of_a_sample_with_multiple_joints(db, links, dof, sample):
    chains = list(db.chains(links, dof, fractionated=True, multiple_joints="all"))
    shuffler = random.Random(links)
    for chain in shuffler.sample(chains, sample):
        expected, found = oracle.record(chain.joints), chain.to_dict()
        assert {key: found[key] for key in expected} == expected
        assert Chain.from_maxcode(chain.maxcode, links).joints == chain.joints
        assert db.find(Chain(relabelled(chain.joints, shuffler))).id == chain.id
