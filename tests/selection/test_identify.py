import random
import subprocess
import sys
from pathlib import Path

import pytest

from catalog import Catalog, Chain, identify, isomorphism, parse_chain

WATT = "ground-crank crank-coupler coupler-rocker rocker-ground rocker-rod rod-lever lever-ground"
FOURTEEN = "1-2 2-3 3-4 4-1 3-5 5-6 6-4 5-7 7-8 8-6 7-9 9-10 10-8 9-11 11-12 12-10 11-13 13-14 14-12"


def renamed(chain, mapping):
    return Chain([mapping[link] for link in joint] for joint in chain.joints)


def shuffled(chain, generator):
    names = [f"L{number}" for number in generator.sample(range(100), chain.links)]
    return renamed(chain, dict(zip(chain.names, names, strict=True)))


@pytest.mark.parametrize(("links", "dof"), [(8, 1), (7, 2), (8, 3)])
def test_every_chain_is_found_under_other_names(shared_db, links, dof):
    generator, db = random.Random(links), Catalog(shared_db)
    for record in db.chains(links, dof, fractionated=True, multiple_joints="all"):
        mine = shuffled(record, generator)
        identity = identify(db, mine)
        assert (identity.id, identity.maxcode, identity.reason) == (record.id, record.maxcode, None)
        assert renamed(mine, identity.mapping) == record


def test_isomorphism_tells_all_chains_apart_and_maps_the_joints(shared_db):
    generator = random.Random(0)
    chains = list(Catalog(shared_db).chains(8, 1))
    for first in chains:
        for second in chains:
            mine = shuffled(second, generator)
            mapping = isomorphism(first, mine)
            assert renamed(first, mapping) == mine if first is second else mapping is None


def test_a_multiple_joint_is_not_a_ternary_link():
    assert isomorphism(parse_chain("1-2-3"), parse_chain("1-4 2-4 3-4")) is None


def test_the_command_maps_the_users_names(cli):
    found = cli("identify", WATT, "--format", "json").json()
    assert found.keys() == {"id", "maxcode", "mapping"}
    assert (found["id"], found["maxcode"]) == ("6-1-1", "28882")
    assert renamed(parse_chain(WATT), found["mapping"]) == Chain.from_maxcode(28882, 6)
    assert "6-1-1" in cli("identify", WATT).out


def test_a_catalogued_chain_maps_to_itself(cli):
    found = cli("identify", "8-1-7", "--format", "json").json()
    assert (found["id"], found["mapping"]) == ("8-1-7", {str(n): n for n in range(1, 9)})


@pytest.mark.parametrize(
    ("joints", "reason"),
    [
        ("a-b b-c c-a c-d d-e e-f f-a", "Links a, b, c form a rigid sub-chain"),
        ("1-2 2-3 3-4 4-1 4-hand", "open: link hand has only one joint"),
        (" ".join(f"{n}-{(n + 1) % 21}" for n in range(21)), "21 links, past the catalog's limit"),
        (FOURTEEN + " 13-15 15-16 16-14", "catalog build --links 16 --dof 1"),
    ],
)
def test_a_chain_without_an_id_has_a_reason_and_builds_nothing(cli, joints, reason):
    found = cli("identify", joints, "--db", "new.db", "--format", "json").json()
    chain = parse_chain(joints)
    assert (found["id"], found["maxcode"]) == (None, str(chain.maxcode))
    assert sorted(found["mapping"].values()) == list(range(1, chain.links + 1))
    assert reason in found["reason"]
    assert not Path("new.db").exists()


def test_two_chains_need_no_database(cli):
    Path("broken.db").write_text("not a catalog")
    same = cli("identify", "a-b b-c", "2-1 1-3", "--db", "broken.db", "--format", "json").json()
    assert (same["isomorphic"], same["mapping"]["b"]) == (True, 1)
    other = cli("identify", WATT, "6-1-2", "--format", "json").json()
    assert other == {"isomorphic": False, "maxcodes": ["28882", "28819"], "mapping": None}
    assert "not isomorphic" in cli("identify", WATT, "6-1-2").out


def test_decoding(cli):
    found = cli("identify", "--maxcode", 28819, "--links", 6, "--format", "json").json()
    assert (found["id"], found["is_maxcode"], Chain(found["joints"]).maxcode) == ("6-1-2", True, 28819)
    lesser = cli("identify", "--maxcode", 45, "--links", 4, "--format", "json")
    assert (lesser.json()["maxcode"], lesser.json()["is_maxcode"]) == ("51", False)
    assert "45 is not a maxcode" in lesser.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "Give one chain"),
        (("--maxcode", 51), "together with --links"),
        (("4-1-1", "--links", 4), "Give one chain"),
        (("--maxcode", "x", "--links", 4), "positive whole number"),
        (("--maxcode", 51, "--links", 6), "not the maxcode of a chain of 6 links"),
        (("missing.csv",), "There is no file missing.csv"),
        (("my-chain",), "There is no file my-chain"),
        (("some/folder",), "There is no file some/folder"),
        ((".",), "Cannot read ."),
        (("",), "empty"),
        (("1-2 2-2",), "CHAIN: joint 2: joint '2-2' joins a link to itself"),
        (("6-1-3",), "There is no chain 6-1-3"),
    ],
)
def test_bad_calls(cli, arguments, message):
    result = cli("identify", *arguments)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_a_piped_chain_is_identified_without_heavy_libraries(cli):
    cli("build", "--links", 6, "--dof", 1)
    script = (
        "import sys, catalog.cli; catalog.cli.run(['identify', '-']);"
        "print({'numba', 'llvmlite', 'networkx', 'numpy'} & set(sys.modules))"
    )
    out = subprocess.run([sys.executable, "-c", script], input=WATT, capture_output=True, text=True).stdout
    assert "6-1-1" in out
    assert out.endswith("set()\n")
