import pickle
from collections import Counter

import pytest

from catalog import Chain, InputError, connectivity, drive, parse_chain
from catalog.analysis.slider_record import with_sliders
from catalog.analysis.sliders import is_valid_placing, slider_placings
from tests import oracle
from tests.analysis import design_oracle

FOUR_BAR = parse_chain("1-2 2-3 3-4 4-1")
FIVE_BAR = parse_chain("1-2 2-3 3-4 4-5 5-1")


@pytest.mark.parametrize(
    ("links", "dof", "counts"),
    [
        (4, 1, [1, 2, 0, 0]),
        (5, 2, [1, 2, 2, 0]),
        (6, 1, [6, 16, 19, 9]),
        (7, 2, [13, 44, 69]),
        (8, 1, [84, 345, 776, 1069]),
    ],
)
def test_reference_counts(db, links, dof, counts):
    query = {"links": links, "dof": dof, "fractionated": True, "sliders": len(counts)}
    found = Counter(len(chain.sliders) for chain in db.chains(**query))
    assert [found[size] for size in range(len(counts) + 1)] == [
        db.count(links, dof, fractionated=True),
        *counts,
    ]
    assert db.count(**query) == found.total()


@pytest.mark.long
@pytest.mark.parametrize("chain_id", ["6-1-1", "7-2-2", "7-2-f1", "7-2-m1-2", "6-3-1", "8-3-1"])
def test_a_placing_has_its_own_connectivity_actuators_and_inversions(db, chain_id):
    design_oracle.check_placings(db.chain(chain_id), 3 if chain_id < "8" else 2, in_depth=True)


@pytest.mark.parametrize("chain_id", ["8-1-m2-7", "9-2-20", "10-1-230", "10-3-m1-f3"])
def test_larger_chains_against_the_oracle(db, chain_id):
    design_oracle.check_placings(db.chain(chain_id), 4, in_depth=False)


def test_fixed_links_tell_more_placings_apart(db):
    chain = db.chain("6-1-1")
    for fixed in ([1], [3], [1, 2]):
        kept = [each for each in oracle.automorphisms(chain.joints) if all(each[at] == at for at in fixed)]
        every = {
            min(design_oracle.image(own, design_oracle.image(mapping, sliders)) for own in kept)
            for sliders in slider_placings(chain, 3)
            for mapping in oracle.automorphisms(chain.joints)
        }
        assert sorted(slider_placings(chain, 3, fixed=fixed)) == sorted(every)
    on_frame = slider_placings(chain, 2, fixed=[3], among=[(1, 3), (3, 5)])
    assert list(on_frame) == [(), ((1, 3),), ((3, 5),), ((1, 3), (3, 5))]


def test_a_vast_group_is_never_listed():
    arms = Chain([joint for k in range(3, 33, 2) for joint in ((1, k), (k, k + 1), (k + 1, 2))])
    assert len(list(slider_placings(arms, 1))) == 3
    assert len(list(slider_placings(arms, 1, fixed=[3]))) == 7


def test_a_page_of_placings(db):
    every = list(db.chains(6, 1, sliders=2))
    assert len(set(every)) == 24
    assert list(db.chains(6, 1, sliders=2, offset=10, limit=5)) == every[10:15]
    assert pickle.loads(pickle.dumps(every[7])).to_dict() == every[7].to_dict()
    assert [every[0].to_dict()["sliders"], "sliders" in db.chain("6-1-1").to_dict()] == [[], False]


@pytest.mark.parametrize(
    ("chain", "sliders", "message"),
    [
        (FOUR_BAR, [(1, 2), (2, 3), (4, 3)], "joint 4-1 cannot move"),
        (FOUR_BAR, FOUR_BAR.joints, "2 dof in place of 1"),
        (FOUR_BAR, [(1, 3)], "share no joint"),
        (FOUR_BAR, [(1, 9)], "no link 9"),
        (FOUR_BAR, (1, 2), "list of joints"),
        (parse_chain("1-2-5 2-3 3-4 4-1 5-6 6-4"), [(1, 2)], "multiple joint"),
    ],
)
def test_an_invalid_placing_is_refused_with_its_cause(chain, sliders, message):
    with pytest.raises(InputError, match=message):
        with_sliders(chain, sliders)


def test_sliders_tie_the_last_two_pins_of_a_loop_together():
    sliders = [(1, 2), (2, 3), (3, 4)]
    assert is_valid_placing(FIVE_BAR, sliders)
    placed = with_sliders(FIVE_BAR, sliders)
    assert drive(FIVE_BAR, 5, [(4, 5), (5, 1)]).add_links == 0
    with pytest.raises(InputError, match="Joint 5-1 cannot be driven"):
        drive(placed, 5, [(4, 5), (5, 1)])
    assert placed != FIVE_BAR


def test_three_sliders_in_a_row_give_no_turning():
    ring = parse_chain("1-2 2-3 3-4 4-5 5-6 6-1")
    assert connectivity(ring)[0][3] == 3
    assert connectivity(with_sliders(ring, [(1, 2), (2, 3), (3, 4)]))[0][3] == 2
