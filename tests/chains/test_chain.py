import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from catalog import Chain, InputError, rigid_subchain
from catalog.chains.binary_paths import binary_paths
from catalog.chains.rigidity import subchain_mobility
from tests import oracle
from tests.strategies import any_joints, seeded


def test_names_are_kept_in_natural_order():
    chain = Chain([("L10", "L2"), ("L2", 7), (7, np.int64(3), "L10")])
    assert chain.names == (3, 7, "L2", "L10")
    assert (chain.links, chain.dof, chain.multiple_joints) == (4, 1, 1)
    assert (chain.index("7"), chain.degree(3), chain.neighbours(3)) == (1, 1, (7, "L10"))


@pytest.mark.parametrize(
    ("joints", "message"),
    [
        ([], "no joints"),
        ([(1,)], "at least two"),
        ([(1, 1)], "to itself"),
        ([(1, 2), (2, 1)], "twice"),
        ([(1, 2), (3, 4)], "nothing joins 3, 4 to 1"),
        ([(1, "1")], "both named 1"),
        ([(1, 2.5)], "2.5"),
        ([(link, link + 1) for link in range(40)], "limit is 32"),
        ([1, 2], "list of joints"),
        ("1-2 2-3", "list of joints"),
    ],
)
def test_wrong_joints_are_refused(joints, message):
    with pytest.raises(InputError, match=message):
        Chain(joints)


@seeded
@given(any_joints())
def test_networkx_and_pickle_round_trip(joints):
    chain = Chain(joints)
    assert nx.utils.edges_equal(chain.to_networkx().edges, oracle.graph_of(joints).edges)
    assert Chain.from_networkx(chain.to_networkx()) == chain
    assert pickle.loads(pickle.dumps(chain)).maxcode == chain.maxcode


def test_a_plain_networkx_graph_is_a_chain():
    assert Chain.from_networkx(nx.cycle_graph(4)).maxcode == 51


@seeded
@given(any_joints(most_links=12))
def test_a_rigid_subchain_is_found_and_is_minimal(joints):
    chain = Chain(joints)
    rigid = rigid_subchain(chain)
    assert (rigid is not None) == oracle.has_rigid_subchain(joints)
    if rigid:
        sets, mobility = oracle.mobilities(joints)
        inside = sets & ~oracle.bits(rigid) == 0
        assert list(sets[inside & (mobility < 1)]) == [oracle.bits(rigid)]
        assert subchain_mobility(chain, rigid) == mobility[inside][-1]


def test_rigidity_is_more_than_triangles():
    truss = Chain([(1, 2), (1, 3), (1, 4), (5, 2), (5, 3), (5, 4), (5, 6)])
    assert rigid_subchain(truss) == (1, 2, 3, 4, 5)


def test_a_multiple_joint_ends_a_binary_path():
    chain = Chain([(1, 2), (2, 3), (3, 4), (1, 5), (5, 6), (1, 4, 6)])
    assert binary_paths(chain) == [(2, 3, 4), (5, 6)]
    assert binary_paths(Chain([(1, 3), (3, 2), (2, 4), (4, 1)])) == [(1, 3, 2, 4)]
