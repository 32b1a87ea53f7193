import random
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given

from catalog import Catalog, Chain, explain_connectivity
from catalog.analysis.loops import minimum_basis, minimum_loops
from tests import oracle
from tests.selection.papers import FIGURE_3A, FIGURE_10, joints_of
from tests.strategies import any_joints, relabelled, seeded


def test_figure_3a(cli):
    steps = cli("connectivity", FIGURE_3A, "--explain", "--format", "json").json()
    assert sorted(map(sorted, steps["loops"])) == [
        [1, 2, 3, 4],
        [1, 4, 10, 11, 12],
        [4, 5, 6, 10],
        [6, 7, 8, 9, 10],
    ]
    assert len(steps["subchains"]) == 10
    assert (steps["min_mobility"][0][4], steps["min_distance"][1][4], steps["connectivity"][0][8]) == (
        2,
        2,
        3,
    )
    assert cli("connectivity", FIGURE_3A, 1, 9).out == "3\n"
    assert cli("connectivity", FIGURE_3A, 1, 9, "--format", "json").json()["value"] == 3
    assert "M = 2, D = 2, C = 2" in cli("connectivity", FIGURE_3A, 1, 5, "--explain").out


def test_figure_10():
    steps = explain_connectivity(Chain(joints_of(FIGURE_10)))
    assert len(steps.subchains) == 14
    assert (steps.min_mobility[1][4], steps.min_distance[0][4], steps.differences) == (1, 2, ())


@pytest.mark.long
@pytest.mark.parametrize(("links", "dof"), [(7, 2), (8, 3), (9, 2), (10, 3)])
def test_the_papers_formula_gives_the_stored_connectivity(shared_db, links, dof):
    db = Catalog(shared_db)
    for chain in [*db.chains(links, dof, fractionated=True), *db.chains(links, dof, multiple_joints="all")]:
        steps = explain_connectivity(chain)
        rows = zip(steps.min_mobility, steps.min_distance, strict=True)
        assert (
            tuple(tuple(min(*pair, 3) for pair in zip(*row, strict=True)) for row in rows)
            == chain.connectivity
        )
        assert steps.differences == ()


@seeded
@given(any_joints(most_links=12, mobile=True))
def test_any_difference_from_the_formula_is_listed(joints):
    steps, exact = explain_connectivity(Chain(joints)), oracle.connectivity_by_sets(joints)
    assert list(map(list, steps.connectivity)) == exact
    assert list(steps.differences) == [
        (i + 1, j + 1)
        for i, j in combinations(range(len(exact)), 2)
        if min(steps.min_mobility[i][j], steps.min_distance[i][j], 3) != exact[i][j]
    ]


@seeded
@given(any_joints(most_links=9, mobile=True))
def test_minimum_loops_are_those_of_every_minimum_basis(joints):
    graph, chain = oracle.graph_of(joints), Chain(joints)
    cycles = list(nx.simple_cycles(graph))

    def size(cycles):
        return sum(vertex <= chain.links for cycle in cycles for vertex in cycle)

    def independent(chosen):
        sums = {frozenset()}
        for cycle in chosen:
            edges = {frozenset(edge) for edge in nx.utils.pairwise(cycle, cyclic=True)}
            sums |= {total ^ edges for total in sums}
        return len(sums) == 2 ** len(chosen)

    bases = list(filter(independent, combinations(cycles, len(graph.edges) - len(graph) + 1)))
    least = min(map(size, bases))
    expected = {oracle.bits(cycle) for basis in bases if size(basis) == least for cycle in basis}
    assert {loop.vertices for loop in minimum_loops(chain)} == expected
    assert sum(loop.size for loop in minimum_basis(chain)) == least


def test_the_steps_do_not_depend_on_the_labelling(shared_db):
    shuffler = random.Random(0)

    def summary(chain):
        steps = explain_connectivity(chain)
        return sorted((len(s.links), s.mobility) for s in steps.subchains), sorted(
            map(sorted, steps.min_mobility)
        )

    for chain in Catalog(shared_db).chains(9, 2, multiple_joints=1):
        assert summary(Chain(relabelled(chain.joints, shuffler))) == summary(chain)


@pytest.mark.long
def test_a_ladder_of_32_links(cli):
    rungs = [f"{a}-{a + 1}" for a in range(1, 32, 2)] + [f"{a}-{a + 2}" for a in range(1, 31)]
    steps = cli("connectivity", " ".join(rungs), "--explain", "--format", "json").json()
    assert len(steps["subchains"]) == 15 * 16 // 2
    assert set(steps["connectivity"][0][1:]) == {1}


def test_an_open_chain_with_names(cli):
    assert cli("connectivity", "base-arm arm-hand", "--format", "json").json() == {
        "links": ["arm", "base", "hand"],
        "connectivity": [[0, 1, 1], [1, 0, 2], [1, 2, 0]],
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["1-2 2-3 3-1 3-4"], "Links 1, 2, 3 form"),
        (["1-2 2-3", 1], "two links"),
        (["1-2 2-3", 1, 7], "no link '7'"),
    ],
)
def test_bad_calls(cli, arguments, message):
    result = cli("connectivity", *arguments)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_the_matrix_as_csv(cli):
    assert cli("connectivity", "=a-b b-c", "--format", "csv").out == ",'=a,b,c\n'=a,0,1,2\nb,1,0,1\nc,2,1,0\n"
