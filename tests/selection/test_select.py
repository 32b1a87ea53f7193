import random
from dataclasses import replace
from itertools import combinations, permutations
from pathlib import Path

import pytest

from catalog import (
    ActuatorRule,
    Catalog,
    Chain,
    ChainFilter,
    PairFilter,
    Task,
    pairs,
    read_task,
    select,
    task_names,
    try_chain,
)
from catalog.chains.binary_paths import binary_paths
from catalog.selection import search
from catalog.selection.rules import chain_rules
from tests import oracle
from tests.selection.papers import FIGURE_16, joints_of
from tests.strategies import relabelled

EXCAVATOR = read_task("excavator")


@pytest.fixture
def db(shared_db):
    return Catalog(shared_db)


@pytest.mark.parametrize(
    ("family", "with_paths", "chains", "candidates"),
    [
        ({"links": (10,)}, 5, 2, 2),
        ({"links": (10,), "multiple_joints": "all"}, 5 + 106, 2 + 32, 2 + 36),
        ({"links": (12,)}, 154, 127, 203),
    ],
)
def test_excavator_counts(db, family, with_paths, chains, candidates):
    selection = select(db, replace(EXCAVATOR, **family))
    assert selection.funnel[1].chains == with_paths
    assert selection.funnel[-1][1:] == (chains, candidates)
    found = list(selection)
    assert (len({candidate.id for candidate in found}), len(found)) == (chains, candidates)


def test_excavator_candidates_have_every_valid_choice_of_cylinders(db):
    found = list(select(db, EXCAVATOR))
    for candidate in found:
        joints, paths = candidate.chain.joints, binary_paths(candidate.chain)
        (own,) = (tuple(sorted(set(p) - {candidate.effector})) for p in paths if candidate.effector in p)
        others = [tuple(sorted(path)) for path in paths if len(path) == 2]
        choices = {tuple(sorted((own, *two))) for two in combinations(others, 2)}
        valid = choices.intersection(oracle.valid_actuator_sets(joints))
        expected = {(chosen, oracle.add_links(joints, candidate.frame, chosen), chosen) for chosen in valid}
        assert set(candidate.actuations) == expected
        assert candidate.to_dict()["has_valid_actuators"] == bool(valid)
    assert any(not candidate.actuations for candidate in found)


def test_candidates_come_simplest_first_even_through_files(db, monkeypatch):
    monkeypatch.setattr(search, "_SPOOL_BYTES", 1)
    keys = [
        (c.chain.links, 99 if c.add_links is None else c.add_links, -c.chain.maxcode, c.frame, c.effector)
        for c in select(db, EXCAVATOR)
    ]
    assert len(keys) == 205
    assert keys == sorted(keys)


def test_table_2(db, cli):
    trial = try_chain(db, EXCAVATOR, Chain(joints_of(FIGURE_16)))
    frames = {
        frame.frame: frame for frame in trial.frames if "frame has 3 or more joints" not in frame.rejected
    }
    assert {number: frame.accepted for number, frame in frames.items()} == {
        1: (6,),
        4: (8,),
        5: (),
        9: (),
        10: (),
    }
    assert frames[1].rejected["their connectivity is 3"] == (8,)
    assert all(frames[number].rejected["the two share no minimum loop"] == (6, 8) for number in (5, 9, 10))
    result = cli("select", "excavator", "--chain", FIGURE_16, "--format", "json")
    assert [(record["frame"], record["effector"]) for record in result.json()] == [(1, 6), (4, 8)]
    assert "breaks the rule: the two share no minimum loop" in result.err


def test_a_relabelled_chain_gives_its_catalog_candidates(db):
    found = list(select(db, replace(EXCAVATOR, links=(10,), multiple_joints="all")))
    for chain in {candidate.id: candidate.chain for candidate in found}.values():
        trial = try_chain(db, EXCAVATOR, Chain(relabelled(chain.joints, random.Random(1))))
        assert sorted((c.id, [a.add_links for a in c.actuations]) for c in trial.candidates) == sorted(
            (c.id, [a.add_links for a in c.actuations]) for c in found if c.id == chain.id
        )


def test_a_chain_that_breaks_a_rule_is_told_which(cli):
    result = cli("select", "excavator", "--chain", "6-1-1")
    assert "10 or 12 links (it has 6); 3 dof (it has 1); binary paths of length 2, 2, 3" in result.out


def test_chain_rules_in_python_equal_those_in_sql(db):
    where = ChainFilter(
        assortment=(5, 4, 1, 0), mobility_type="total", planar=False, add_links=1, max_add_links=0,
        max_degree=4, binary_paths=(1, 2, 2),
    )  # fmt: skip
    every = list(db.chains(10, 1))
    rules = list(chain_rules(db, where))
    assert len(rules) == 7
    for rule in rules:
        alone = ChainFilter(**{rule.field: getattr(where, rule.field)})
        assert list(filter(rule.holds, every)) == list(db.chains(10, 1, where=alone))


@pytest.mark.long
@pytest.mark.parametrize(
    ("options", "holds"),
    [
        ("--connectivity 2", lambda c, f, e: c.connectivity[f - 1][e - 1] == 2),
        ("--frame-degree 3+ --effector-degree 2", lambda c, f, e: c.degree(f) >= 3 and c.degree(e) == 2),
        ("--effector-degree 3-3 --adjacent", lambda c, f, e: c.degree(e) == 3 and e in c.neighbours(f)),
        ("--not-adjacent --max-degree 3", lambda c, f, e: e not in c.neighbours(f) and len(c.assortment) < 3),
        ("--add-links 1", lambda c, f, e: c.inversion(f).add_links == 1),
        ("--max-add-links 0", lambda c, f, e: c.inversion(f).add_links == 0),
    ],
)
def test_pairs_equal_brute_force(db, cli, options, holds):
    expected = [
        [chain.id, frame, effector]
        for chain in db.chains(9, 2, multiple_joints=1)
        for group in [oracle.automorphisms(chain.joints)]
        for frame, effector in permutations(chain.names, 2)
        if holds(chain, frame, effector) and all((g[frame], g[effector]) >= (frame, effector) for g in group)
    ]
    found = cli(
        "pairs", "--links", 9, "--dof", 2, "--multiple-joints", 1, *options.split(), "--format", "json"
    )
    assert expected
    assert [[record[key] for key in ("chain", "frame", "effector")] for record in found.json()] == expected


def test_sharing_a_loop_divides_the_pairs(db):
    shared, apart, every = (
        list(pairs(db, 8, 3, pair=PairFilter(share_minimum_loop=share))) for share in (True, False, None)
    )
    assert len(shared) + len(apart) == len(every)
    # Three equal paths make three minimum bases, and any two links are on a loop of one of them.
    assert {candidate.id for candidate in every} - {candidate.id for candidate in apart} >= {"8-3-5"}


@pytest.mark.parametrize("kind", ["grounded", "any"])
def test_actuations_equal_brute_force(db, kind):
    rule = ActuatorRule(kind=kind, drives_effector=True, required=True)
    found = list(select(db, Task(links=(7,), dof=2, pair=PairFilter(max_add_links=0), actuators=rule)))
    assert found
    for candidate in found:
        joints, frame = candidate.chain.joints, candidate.frame
        assert {tuple(sorted(map(tuple, map(sorted, a.actuators)))) for a in candidate.actuations} == {
            chosen
            for chosen in oracle.valid_actuator_sets(joints)
            if any(candidate.effector in pair for pair in chosen)
            and (kind == "any" or all(frame in pair for pair in chosen))
            and oracle.add_links(joints, frame, chosen) == 0
        }


@pytest.mark.parametrize("name", task_names())
def test_a_printed_task_is_the_built_in_one(cli, name):
    Path("copy.toml").write_text(cli("tasks", name).out, encoding="utf-8")
    assert name in cli("tasks").out
    assert (
        cli("select", "copy.toml", "--format", "json").json()
        == cli("select", name, "--format", "json").json()
        != []
    )


def test_options_replace_the_tasks_rules(cli):
    assert len(cli("select", "excavator", "--links", 12, "--dof", 3, "--format", "json").json()) == 203
    assert (
        len(cli("select", "excavator", "--links", 10, "--multiple-joints", "all", "--format", "json").json())
        == 38
    )
    easy = cli("select", "excavator", "--max-add-links", 0, "--format", "json").json()
    assert {each["add_links"] for record in easy for each in record["actuations"]} == {0}
    assert len(cli("select", "excavator", "--limit", 3, "--format", "csv").out.splitlines()) == 4
    assert "Candidates left" in cli("select", "excavator").out


def test_an_option_replaces_both_bounds_of_its_kind(cli):
    found = cli("select", "path-generator", "--links", 6, "--add-links", 1, "--format", "json")
    assert "no Add-link" not in found.err
    found = cli("select", "path-generator", "--links", 8, "--add-links", 1, "--format", "json").json()
    assert {candidate["add_links"] for candidate in found} == {1}


def test_the_pairs_of_one_chain_are_those_of_its_family(cli):
    family = cli("pairs", "--links", 8, "--dof", 3, "--connectivity", 3, "--format", "json").json()
    alone = cli("pairs", "--chain", "8-3-1", "--connectivity", 3, "--format", "json").json()
    assert alone == [each for each in family if each["chain"] == "8-3-1"] != []


def test_rules_without_a_family_take_an_open_chain(cli):
    found = cli("pairs", "--chain", "a-b b-c c-d", "--connectivity", 3, "--format", "json").json()
    assert [(each["frame"], each["effector"]) for each in found] == [("a", "d")]
