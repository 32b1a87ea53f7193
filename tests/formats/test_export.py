import json
import tracemalloc
from pathlib import Path

import pytest

from catalog import Chain, drive, export, procedure, read_chain, read_mechanism, solve


def names(folder):
    return sorted(path.name for path in Path(folder).iterdir())


@pytest.mark.parametrize("name", ["c.txt", "c.csv", "c.g6", "c.GraphML", "c.json", "c.toml", "c.pyslvs"])
def test_the_extension_chooses_the_format(cli, name):
    assert cli("export", "6-1-2", "-o", name).status == 0
    assert cli("identify", name, "--format", "json").json()["id"] == "6-1-2"


def test_without_a_file_the_text_is_printed(cli):
    assert cli("export", "4-1-1", "--to", "edgelist").out == "1 2\n1 3\n2 4\n3 4\n"


@pytest.mark.parametrize("name", ["m.toml", "m.json"])
def test_a_mechanism_has_the_frame_and_actuator_asked_for_and_solves(cli, name):
    cli(
        "export", "6-1-2", "--to", "mechanism", "--frame", 1, "--actuator", "1-4", "--effector", 2, "-o", name
    )
    mechanism = read_mechanism(name)
    assert (mechanism.frame, mechanism.inputs[0].links) == ("1", ("1", "4"))
    assert "P" in mechanism.links["2"]
    assert len(cli("procedure", name, "--format", "json").json()["add_links"]) == 1
    motion = cli("solve", name, "--from", -5, "--to", 5, "--steps", 3, "--format", "json").json()
    assert (motion["limit"], len(motion["points"]["P"])) == (None, 3)


def test_names_with_dashes_can_be_driven(cli):
    Path("arm.txt").write_text("base upper-arm\nupper-arm rod\nrod barrel\nbarrel base\n")
    assert cli("export", "arm.txt", "--actuator", "base-upper-arm", "-o", "a.json").status == 0
    assert read_mechanism("a.json").inputs[0].links == ("base", "upper-arm")
    assert cli("export", "arm.txt", "--cylinder", "barrel-rod", "-o", "b.toml").status == 0
    assert [slider.links for slider in read_mechanism("b.toml").sliders.values()] == [("barrel", "rod")]


def test_a_mechanism_keeps_its_dimensions_between_formats(cli):
    for source, target in (("stephenson", "a.toml"), ("a.toml", "b.json"), ("b.json", "c.pyslvs")):
        assert cli("export", source, "-o", target).status == 0
        assert sorted(read_mechanism(target).points.values())[:3] == [(0, 0), (1, 3), (3, 5)]
    assert "nodes" in json.loads(cli("export", "a.toml", "--to", "json").out)


def test_a_query_writes_a_file_for_each_chain(cli):
    result = cli("export", "--links", 8, "--dof", 1, "--max-degree", 3, "--to", "graphml", "-o", "new/out")
    listed = cli("list", "--links", 8, "--dof", 1, "--max-degree", 3, "--format", "json").json()
    assert "Wrote 9 files" in result.err
    assert names("new/out") == sorted(f"{record['id']}.graphml" for record in listed)
    for record in listed:
        assert read_chain(f"new/out/{record['id']}.graphml") == Chain(record["joints"])


def test_a_query_prints_one_chain_to_a_line(cli):
    assert len(set(cli("export", "--links", 8, "--dof", 1, "--to", "graph6").out.splitlines())) == 16


def test_a_chain_gives_each_driven_mechanism_with_the_catalogs_add_links(cli):
    cli("export", "--links", 6, "--dof", 1, "--to", "mechanism", "-o", "out")
    assert len(names("out")) == 9
    assert "6-1-2_frame1_1-4.toml" in names("out")
    for mechanism in map(read_mechanism, Path("out").iterdir()):
        least = drive(mechanism.to_chain(), mechanism.frame, [mechanism.inputs[0].links]).add_links
        assert len(procedure(mechanism).to_dict()["add_links"]) == least


@pytest.mark.long
def test_a_task_gives_each_actuation_and_reports_candidates_without_one(cli):
    query = ("--links", 10, "--dof", 3, "--multiple-joints", "all")
    candidates = cli("select", "excavator", *query, "--format", "json").json()
    result = cli("export", "--task", "excavator", *query, "--to", "mechanism", "-o", "out")
    assert len(names("out")) == sum(len(candidate["actuations"]) for candidate in candidates) > 0
    assert result.err.count("No file for") == sum(not candidate["actuations"] for candidate in candidates)
    for mechanism in map(read_mechanism, Path("out").iterdir()):
        assert len(mechanism.sliders) == 3
        assert solve(mechanism, [[0.05 * mechanism.size] * 3]).limit is None


def test_a_link_name_cannot_steer_a_file_out_of_the_folder(tmp_path):
    chain = Chain([("../up", "A"), ("A", "a"), ("a", "x y"), ("x y", "../up")])
    assert export([chain], tmp_path / "out", "mechanism").files == 1
    assert names(tmp_path / "out") == ["chain-1_frame@1_@1-@2.toml"]


@pytest.mark.long
def test_memory_does_not_grow_with_the_number_of_chains(tmp_path):
    def peak(count):
        tracemalloc.start()
        export((Chain.from_maxcode(28819, 6) for _ in range(count)), tmp_path / str(count), "edges")
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(1)
    assert peak(1000) < peak(100) + 200_000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--to edges", "Give either a CHAIN"),
        ("4-1-1 --links 4 --dof 1 --to edges", "Give either a CHAIN"),
        ("4-1-1", "Say what to write with --to"),
        ("4-1-1 -o out.png", "Say what to write with --to"),
        ("4-1-1 --to png", "--to takes one of"),
        ("4-1-1 --to dot --frame 1", "has no frame"),
        ("4-1-1 --to mechanism --actuator 1-9 -o out", "The links are 1, 2, 3, 4"),
        ("4-1-1 --to mechanism --actuator 1-4 -o out", "share no joint"),
        ("4-1-1 --to mechanism --frame 9 -o out", "no link '9'"),
        ("4-1-1 -o missing/c.csv", "there is no folder missing"),
        ("stephenson --to mechanism --frame left", "has its own frame"),
        ("--links 4 --dof 1 --to mechanism --frame 1 -o out", "for one CHAIN"),
        ("--links 4 --dof 1 --to graphml", "Name a folder"),
        ("--links 5 --dof 1 --to graphml -o out", "No chain has 5 links"),
    ],
)
def test_bad_calls_write_nothing(cli, arguments, message):
    result = cli("export", *arguments.split())
    assert (result.status, result.out, names(".")) == (2, "", [])
    assert message in result.err


def test_a_query_stops_at_a_chain_that_the_format_cannot_hold(cli):
    result = cli("export", "--links", 6, "--dof", 1, "--multiple-joints", 1, "--to", "graph6", "-o", "out")
    assert (result.status, len(names("out"))) == (2, 2)
    assert "6-1-m1-1: The graph6 format cannot hold" in result.err
