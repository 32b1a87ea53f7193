"""Users' chains of every kind: open, fractionated and multiple-jointed."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog import Chain, InputError, analyse, connectivity, drive, driven_mechanisms
from catalog.analysis import record
from catalog.analysis.actuators import actuator_sets
from catalog.analysis.assur import group_class
from tests import oracle
from tests.strategies import any_joints, seeded

WATT = Chain.from_maxcode(28882, 6)


@pytest.mark.long
@seeded
@given(any_joints(most_links=9, mobile=True))
def test_every_field(joints):
    expected = oracle.record(joints)
    found = analyse(Chain(joints)).to_dict()
    assert {key: found[key] for key in expected} == expected


@seeded
@given(any_joints(most_links=13, mobile=True))
def test_connectivity_equals_the_rank_at_a_random_geometry(joints):
    assert list(map(list, connectivity(Chain(joints)))) == oracle.connectivity_by_rank(joints, seed=1)


@pytest.mark.long
@seeded
@given(any_joints(most_links=12, mobile=True), st.randoms())
def test_actuator_sets_add_links_and_assur_groups(joints, random):
    chain, valid = Chain(joints), oracle.valid_actuator_sets(joints)
    assert list(actuator_sets(chain)) == valid
    for actuators in random.sample(valid, min(len(valid), 5)):
        frame = random.choice(chain.names)
        driven = drive(chain, frame, actuators)
        assert driven.add_links == oracle.add_links(joints, frame, actuators)
        groups = {frozenset(group.links) for group in driven.groups if group.group_class > 1}
        assert groups == oracle.assur_groups(joints, frame, actuators)


def test_groups_come_in_solving_order():
    assert drive(WATT, 3, [(3, 5)]).groups == (((5,), 1), ((1, 2), 2), ((4, 6), 2))


@pytest.mark.parametrize(
    ("inner_joints", "expected"),
    [
        (["ab"], 2),
        (["ab", "ac", "ad"], 3),
        (["ab", "bc", "cd", "da"], 4),
        (["ab", "ac", "ad", "de", "df"], 3),
        (["ab", "bc", "cd", "de", "ea", "af"], 5),
        (["abe", "bc", "cd", "da"], 4),
    ],
)
def test_group_class(inner_joints, expected):
    assert group_class(inner_joints) == expected


def test_driven_mechanisms_with_actuators_anywhere_are_distinct():
    joints = [(1, 2), (1, 3), (1, 4), (2, 5), (2, 6), (3, 5), (4, 7), (6, 7)]
    orbits = {
        min(
            (g[frame], *sorted(tuple(sorted((g[a], g[b]))) for a, b in chosen))
            for g in oracle.automorphisms(joints)
        )
        for frame in range(1, 8)
        for chosen in oracle.valid_actuator_sets(joints)
    }
    assert {(m.frame, *m.actuators) for m in driven_mechanisms(Chain(joints), grounded=False)} == orbits


@pytest.mark.long
def test_large_chains_give_the_same_answers_compiled(monkeypatch):
    chain = Chain([(1, 2), (2, 3), (3, 4), (1, 5), (5, 6), (6, 7), (1, 4, 7), (3, 8), (8, 9), (9, 6)])
    in_python = analyse(chain).to_dict()
    monkeypatch.setattr(record, "_LINKS_IN_PYTHON", 0)
    assert analyse(chain).to_dict() == in_python


@pytest.mark.parametrize(
    ("actuators", "message"),
    [
        ([], "needs that many"),
        ([(3, 4)], "share no joint"),
        ([(1, 9)], "no link 9"),
        ([(1, 2, 3)], "two links"),
    ],
)
def test_wrong_actuators_are_refused(actuators, message):
    with pytest.raises(InputError, match=message):
        drive(WATT, 1, actuators)


def test_actuators_that_fight_are_refused():
    chain = Chain([(1, 2), (1, 3), (1, 4), (2, 5), (2, 6), (3, 5), (4, 7), (6, 7)])
    with pytest.raises(InputError, match="1-3 cannot be driven: it is already fixed by 1-2"):
        drive(chain, 1, [(1, 2), (1, 3)])


def test_a_rigid_subchain_is_named():
    with pytest.raises(InputError, match="Links b, c, d form a rigid sub-chain"):
        analyse(Chain(map(tuple, ["ab", "bc", "cd", "db"])))
