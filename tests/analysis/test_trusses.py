import math
import subprocess
from collections import Counter

import networkx as nx
import pytest

import catalog
from catalog.analysis.assembly_count import assembly_count
from catalog.analysis.trusses import truss_id
from catalog.chains.rigidity import is_truss, subchain_mobility
from tests.tools import require_tool

NINE = [30, 36, 38, *[40] * 3, *[42] * 3, 44, 44, *[46] * 3, *[48] * 5, *[50] * 3, 52, 52, 54, 54, 56, 58]


@pytest.mark.parametrize(
    ("links", "trusses", "planar", "groups"),
    [
        (3, 1, 1, 1),
        (5, 1, 1, 2),
        (7, 3, 3, 10),
        (9, 28, 25, 173),
        (11, 562, 430, 5438),
        pytest.param(13, 20_437, 11_571, 251_638, marks=pytest.mark.long),
    ],
)
def test_published_counts(db, links, trusses, planar, groups):
    stats = db.stats(links, 0)
    assert (stats.chains, stats.planar, stats.inversions) == (trusses, planar, groups)
    assert set(stats.by_assortment) <= set(catalog.assortments(links, 0))
    for truss in db.chains(links, 0, offset=trusses // 2, limit=30):
        assert truss_id(truss) == truss.id
        assert truss.to_dict() == catalog.analyse(truss).to_dict() | {"id": truss.id}


def test_thirteen_links_are_counted():
    assert catalog.count(13, 0) == 20_437


@pytest.mark.parametrize(("links", "numbers"), [(3, [2]), (5, [6]), (7, [14, 16, 18]), (9, NINE)])
def test_assemblies_are_those_of_lnumber(db, links, numbers):
    assert sorted(truss.assemblies for truss in db.chains(links, 0)) == numbers


def test_the_trusses_are_those_among_the_graphs_of_nauty(db):
    command = [require_tool("nauty-geng"), "-qC", "-d2", "9", "12:12"]
    graphs = map(
        nx.from_graph6_bytes, subprocess.run(command, capture_output=True, check=True).stdout.split()
    )
    found = set()
    for chain in (catalog.Chain(graph.edges) for graph in graphs if not any(nx.triangles(graph).values())):
        parts = ([n for n in range(9) if mask >> n & 1] for mask in range(510, 0, -1) if mask & (mask - 1))
        assert is_truss(chain) == all(subchain_mobility(chain, part) >= 1 for part in parts)
        if is_truss(chain):
            found.add(chain.maxcode)
    assert found == {truss.maxcode for truss in db.chains(9, 0)}


def test_the_groups_of_the_five_link_truss_are_the_triad_and_the_tetrad(db):
    truss = db.chain("5-0-1")
    assert [group.group_class for group in truss.groups] == [3, 4]
    assert [each.add_links for each in truss.inversions] == [1, 1]
    assert db.chain("3-0-1").to_dict()["inversions"] == [
        {"frame": 1, "add_links": 0, "add_links_grounded": 0, "class": 2}
    ]


@pytest.mark.parametrize("family", [(8, 1, 0), (6, 1, 2), (7, 2, 1)])
def test_a_mechanism_has_the_product_over_its_groups(db, family):
    """The whole of it, with its actuators locked, is counted in one piece."""
    from catalog.analysis.bodies import locked_bodies

    for chain in db.chains(*family[:2], multiple_joints=family[2], limit=6):
        for each in catalog.driven_mechanisms(chain, grounded=False):
            data = each.to_dict()
            whole = assembly_count(locked_bodies(chain, each.actuators)[0])
            assert data["assemblies"] == math.prod(group["assemblies"] for group in data["groups"]) == whole


def test_a_group_with_a_slider_has_no_number():
    chain = catalog.with_sliders(catalog.Chain.from_maxcode(51, 4), [(3, 4)])
    assert catalog.drive(chain, 1, [(1, 2)]).assemblies is None
    assert catalog.drive(chain, 3, [(3, 4)]).assemblies == 2


@pytest.mark.parametrize("family", [(8, 1), (7, 2)])
def test_the_mechanisms_with_a_group_are_all_found(db, family):
    every = [(chain.id, each) for chain in db.chains(*family) for each in catalog.driven_mechanisms(chain)]
    named = Counter(name for _, each in every for name in set(each.trusses))
    for name in ("5-0-1", "7-0-1", "7-0-2", "7-0-3", "9-0-1"):
        found = [
            (chain.id, each) for chain, each in catalog.mechanisms_with_group(db, db.chain(name), *family)
        ]
        assert len(found) == named[name]
        assert all(pair in every for pair in found)
    assert named["5-0-1"] > 0


def test_the_commands_take_trusses(cli):
    assert cli("identify", "a-b b-c c-a", "--format", "json").json()["id"] == "3-0-1"
    assert cli("show", "7-0-1", "--format", "json").json()["assemblies"] == 18
    assert "Outer pins" in cli("show", "7-0-1").out
    assert cli("list", "--links", 5, "--dof", 0, "--format", "csv").out.endswith(",6\n")
    driven = cli("show", "6-1-2", "--format", "json").json()["driven"]
    assert {(each["assemblies"], each["groups"][-1]["truss"]) for each in driven} == {
        (4, "3-0-1"),
        (6, "5-0-1"),
    }


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("count --links 7 --dof 0 --multiple-joints 1", "simple joints only"),
        ("list --links 7 --dof 0 --sliders 1", "pins only"),
        ("count --links 8 --dof 0", "--links 7 --dof 0"),
        ("export 5-0-1 --to mechanism", "cannot move"),
    ],
)
def test_what_a_truss_cannot_do_is_refused(cli, command, cause):
    status, _, err = cli(*command.split())
    assert status == 2
    assert cause in err


def test_a_group_is_drawn_without_its_frame(db):
    picture = catalog.draw_inversions(db.chain("5-0-1"))._repr_svg_()
    assert "Assur groups of 5-0-1" in picture
    assert "class 3" in picture and "class 4" in picture
