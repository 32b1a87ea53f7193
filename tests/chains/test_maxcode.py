import random
from math import factorial

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from catalog import CatalogError, Chain, InputError
from catalog.chains import symmetry
from catalog.chains.symmetry import canonical_form, distinct
from tests import oracle
from tests.strategies import any_joints, relabelled, seeded


@pytest.mark.parametrize(
    ("joints", "maxcode"),
    [
        ([(1, 2), (2, 3), (3, 4), (4, 1)], 51),
        ([(1, 2), (2, 3), (3, 4), (4, 1), (1, 5), (5, 6), (6, 3)], 28819),
        ([(1, 2), (2, 3), (3, 4), (4, 1), (1, 5), (5, 6), (6, 2)], 28882),
    ],
)
def test_textbook_chains(joints, maxcode):
    assert Chain(joints).maxcode == maxcode


@seeded
@given(any_joints(most_links=6))
def test_equals_the_maximum_over_all_labellings(joints):
    assert Chain(joints).maxcode == oracle.maxcode_by_permutations(joints) == oracle.maxcode_by_rows(joints)


@seeded
@given(any_joints(most_links=16))
def test_equals_the_slow_search_and_finds_the_whole_group(joints):
    chain = Chain(joints)
    form, group = canonical_form(chain), oracle.automorphisms(joints)
    assert form.maxcode == oracle.maxcode_by_rows(joints)
    assert form.automorphisms == len(group)
    pairs = [(a, b) for a in chain.names for b in chain.names]
    first = [pair for pair in pairs if all((g[pair[0]], g[pair[1]]) >= pair for g in group)]
    assert list(distinct(chain, pairs, lambda pair, g: (g[pair[0]], g[pair[1]]))) == first


@seeded
@given(any_joints(most_links=32), st.randoms())
def test_is_unchanged_by_relabelling_and_round_trips(joints, shuffler):
    chain = Chain(relabelled(joints, shuffler))
    form = canonical_form(chain)
    assert form.maxcode == Chain(joints).maxcode
    renumbered = Chain([form.numbers[link] for link in joint] for joint in chain.joints)
    assert Chain.from_maxcode(str(form.maxcode), chain.links) == renumbered


@seeded
@given(any_joints())
def test_a_canonical_chain_keeps_its_numbers(joints):
    assume(all(len(joint) == 2 for joint in joints))
    chain = Chain.from_maxcode(Chain(joints).maxcode, oracle.link_count(joints))
    assert all(link == number for link, number in canonical_form(chain).numbers.items())


def test_huge_groups_are_counted_without_listing_them():
    star = Chain((1, link) for link in range(2, 33))
    assert canonical_form(star).automorphisms == factorial(31)
    ladder = [joint for a in range(3, 33, 2) for joint in [(1, a), (a, a + 1), (a + 1, 2)]]
    assert canonical_form(Chain(relabelled(ladder, random.Random(1)))).automorphisms == 2 * factorial(15)


def test_a_long_search_moves_to_compiled_code_and_has_a_limit(monkeypatch):
    monkeypatch.setattr(symmetry, "_BRANCHES_IN_PYTHON", 1)
    assert Chain([(1, 2), (2, 3), (3, 4), (4, 1)]).maxcode == 51
    monkeypatch.setattr(symmetry, "_BRANCHES_COMPILED", 1)
    with pytest.raises(CatalogError, match="too many"):
        canonical_form(Chain([(1, 2), (2, 3), (3, 4), (4, 1)]))


@pytest.mark.parametrize(
    ("maxcode", "links"),
    [
        (0, 4),
        (-51, 4),
        ("fifty", 4),
        ("5.1", 4),
        ("9" * 5000, 4),
        (51, 6),
        (51, 3),
        (51, 0),
        (33, 4),
        (51, "4"),
    ],
)
def test_a_wrong_code_is_refused(maxcode, links):
    with pytest.raises(InputError):
        Chain.from_maxcode(maxcode, links)
