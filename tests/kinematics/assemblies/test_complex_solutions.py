"""The count of a truss's assemblies and the homotopy share nothing, so each checks the other."""

import random

import pytest

import catalog


def solutions(truss):
    """Of one of its groups with random dimensions, driven by a crank at an outer pin."""
    draw = random.Random(1).random
    names = [f"J{number}" for number in range(len(truss.joints))]
    links = {
        str(link): [name for name, joint in zip(names, truss.joints, strict=True) if link in joint]
        for link in truss.names
    }
    links |= {"crank": ["O", links["1"][0]], "1": ["O", *links["1"][1:]]}
    points = {name: [draw(), draw()] for name in [*names, "O"]}
    data = {"frame": "1", "points": points, "links": links, "inputs": [{"joint": "O"}]}
    return catalog.assemblies(catalog.mechanism_from_dict(data)).complex_solutions


@pytest.mark.parametrize(
    ("links", "limit"),
    [
        (3, 1),
        (5, 1),
        (7, 3),
        (9, 4),
        pytest.param(9, 28, marks=pytest.mark.long),
        pytest.param(11, 6, marks=pytest.mark.long),
    ],
)
def test_the_homotopy_finds_as_many_solutions_as_the_count(shared_db, links, limit):
    trusses = list(catalog.Catalog(shared_db).chains(links, 0, limit=limit))
    assert [solutions(truss) for truss in trusses] == [truss.assemblies for truss in trusses]


@pytest.mark.parametrize(
    ("name", "total"),
    [("four-bar", 2), ("stephenson", 6), ("rowing", 12), ("jansen", 8), ("slider-crank", None)],
)
def test_a_list_is_proved_complete(cli, name, total):
    assert catalog.assemblies(catalog.example(name)).complex_solutions == total
    assert (f"All {total} complex solutions" in cli("assemblies", name).err) == bool(total)


def test_the_procedure_names_its_groups(cli):
    found = [(g.name, g.truss, g.assemblies) for g in catalog.procedure(catalog.example("rowing")).groups]
    assert found == [("dyad", "3-0-1", 2), ("triad", "5-0-1", 6)]
    assert "5-0-1" in cli("procedure", "rowing").out
    assert [(g.name, g.truss) for g in catalog.procedure(catalog.example("slider-crank")).groups] == [
        ("dyad", None)
    ]
