import pytest

from catalog import Catalog, ChainFilter, identify, parse_chain
from catalog.selection.relatives import relatives


@pytest.fixture
def db(shared_db):
    return Catalog(shared_db)


@pytest.mark.long
@pytest.mark.parametrize(("links", "dof"), [(4, 1), (6, 1), (8, 1), (7, 2)])
def test_gaining_a_dyad_and_losing_one_undo_each_other(db, links, dof):
    small, large = (list(db.chains(size, dof, fractionated=True)) for size in (links, links + 2))
    gains = {(chain.id, each.id) for chain in small for each in relatives(db, chain).larger}
    # A chain of two more links contains the smaller one only where those two are a dyad.
    assert gains == {
        (part.id, chain.id)
        for part in small
        for chain in db.chains(links + 2, dof, fractionated=True, where=ChainFilter(contains=part))
    }
    if links < 7:
        assert gains == {(each.id, chain.id) for chain in large for each in relatives(db, chain).smaller}


def test_a_relative_keeps_the_names(db):
    found = relatives(db, parse_chain("a-b b-c c-d d-a c-7 7-8 8-a"))
    assert [(each.id, each.links, str(each.chain)) for each in found.smaller] == [
        ("4-1-1", (7, 8), "a-b b-c c-d d-a")
    ]
    assert all(identify(db, each.chain).id == each.id for each in found.larger)
    assert found.larger[0].chain.names[-2:] == (9, 10)


def test_what_is_left_must_be_closed_and_whole(db):
    assert relatives(db, db.chain("4-1-1")).smaller == ()
    assert [each.id for each in relatives(db, parse_chain("a-b b-c")).larger] == ["5-2-1"]
    assert relatives(db, db.chain("7-2-f1")).smaller == ()
    assert [each.id for each in relatives(db, db.chain("6-1-m1-1")).smaller] == ["4-1-1"]


def test_a_large_family_gives_relatives_without_ids(db):
    arms = " ".join(f"1-{k} {k}-{k + 1} {k + 1}-2" for k in range(3, 19, 2))
    found = relatives(db, parse_chain(f"1-2 {arms}"))
    assert [each.id for each in found.smaller] == [None]
    assert {each.id for each in found.larger} == {None}
    assert "catalog build --links 16 --dof 1" in found.reason
