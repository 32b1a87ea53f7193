import csv
import json
from dataclasses import replace
from pathlib import Path

import ezdxf
import pytest

from catalog import example, write_mechanism


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("arguments", "mark"),
    [
        ("-o a.dxf", b"path of P"),
        ("--to parts -o a.dxf", b"OUTLINES"),
        ("-o a.SVG", b"<svg"),
        ("-o a.stl", b"millimetres"),
        ("--to mjcf -o a.xml", b"<mujoco"),
    ],
)
def test_the_format_comes_from_to_and_the_name(cli, arguments, mark):
    if "stl" in arguments:
        pytest.importorskip("manifold3d")
    status, _, err = cli("export", "four-bar", *arguments.split())
    assert status == 0 and "no unit" in err
    assert mark in Path(arguments.split()[-1]).read_bytes()


def test_xml_alone_is_graphml_and_says_how_to_get_a_model(cli):
    assert "--to mjcf" in cli("export", "four-bar", "-o", "a.xml").err
    assert b"<graphml" in Path("a.xml").read_bytes()
    assert not cli("export", "four-bar", "--to", "graphml", "-o", "a.xml").err
    assert not cli("export", "1-2 2-3 3-4 4-1", "-o", "a.xml").err


def test_standard_output_holds_the_file_alone(cli):
    out = cli("export", "four-bar", "--to", "parts").out
    assert out.split()[:2] == ["0", "SECTION"] and out.split()[-1] == "EOF"


def test_the_sizes_and_the_tables(cli):
    write_mechanism(replace(example("jansen"), unit="mm"), "leg.toml")
    call = ("export", "leg.toml", "--to", "parts", "-o", "leg.dxf", "--width", 8, "--hole", 3)
    status, out, err = cli(*call, "--table", "leg.csv")
    assert (status, err) == (0, "")
    assert "All lengths are in mm" in out and "A-C 61.9" in out
    assert {circle.dxf.radius for circle in ezdxf.readfile("leg.dxf").query("CIRCLE")} == {1.5, 0.75}
    rows = csv.DictReader(Path("leg.csv").read_text(encoding="utf-8-sig").splitlines())
    sizes = {row["name"]: float(row["size"]) for row in rows if row["feature"] == "distance"}
    assert all(sizes[f"{a}-{b}"] == length for (a, b), length in example("jansen").lengths.items())
    cli(*call, "--table", "leg.json")
    layers = json.loads(Path("leg.json").read_text(encoding="utf-8"))["layers"]
    assert sorted(link for layer in layers for link in layer) == sorted(example("jansen").links)
    cli(*call, "--table", "leg.txt")
    assert Path("leg.txt").read_text(encoding="utf-8") == out


def test_parts_that_do_not_stack_are_written_with_a_warning(cli):
    status, _, err = cli("export", "8-bar-1-add-link", "-o", "a.svg")
    assert status == 0 and Path("a.svg").exists()
    assert "no stacking order" in err and "passes over" in err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("four-bar --to parts -o a.png", "-o must end in .dxf or .svg"),
        ("four-bar --to parts --at 3", "--at goes with --to dxf"),
        ("four-bar --to edges --width 3", "--width goes with"),
        ("four-bar -o a.svg --width 3 --hole 4", "--hole must be less than the width"),
        ("four-bar -o a.svg --table a.pdf", "--table takes"),
        ("rowing -o a.dxf --at 720", "--at is out of reach"),
        ("1-2,2-3,3-4,4-1 --to dxf", "A chain has no dimensions"),
    ],
)
def test_a_wrong_call_writes_nothing(cli, arguments, words):
    status, out, err = cli("export", *arguments.split())
    assert (status, out) == (2, "") and words in " ".join(err.split())
    assert not list(Path().iterdir())


def test_the_table_does_not_replace_the_mechanism(cli):
    write_mechanism(example("four-bar"), "m.json")
    assert cli("export", "m.json", "-o", "a.svg", "--table", "m.json").status == 2
    assert "links" in json.loads(Path("m.json").read_text(encoding="utf-8"))
