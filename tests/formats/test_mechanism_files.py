import codecs
import copy
import io
import json
import pickle
from dataclasses import replace
from pathlib import Path

import pytest

from catalog import (
    InputError,
    example,
    example_names,
    mechanism_from_dict,
    mechanism_text,
    mechanism_to_dict,
    parse_mechanism,
    read_mechanism,
    write_mechanism,
)
from tests.mechanisms.samples import random_mechanism
from tests.mechanisms.sketches import dyads

TEXT = """\
name = "Kurbel für Čavić"
frame = "ground"

[points]
O = [0, 0]
A = [0, 30]
B = [40, 0]

[links]
ground = ["O"]
crank = ["O", "A"]
rod = ["A", "B"]
piston = ["B"]

[lengths]
A-B = 50

[sliders]
S = { links = ["ground", "piston"], at = [40, 0], angle = 0 }

[[inputs]]
joint = "O"
links = ["ground", "crank"]
"""
NAMES = ["a b", "a.b", "x-1", 'q"uote', "back\\slash", "new\nline", "é𝛼", "\x7f\x01", "[x]", "#", "1", "M["]


def renamed(mechanism, old, new):
    text = json.dumps(mechanism_to_dict(mechanism))
    for before, after in ((f'"{old}"', new), (f'"{old}-B"', f"{new}-B")):
        text = text.replace(before, json.dumps(after))
    return parse_mechanism(text)


@pytest.mark.parametrize("suffix", [".toml", ".json"])
def test_round_trips_are_exact(suffix):
    for mechanism in (*map(example, example_names()), *map(random_mechanism, range(10)), dyads(99)):
        write_mechanism(mechanism, f"m{suffix}")
        assert read_mechanism(f"m{suffix}") == mechanism
    assert Path(f"m{suffix}").read_text().startswith("{" if suffix == ".json" else "name = ")


@pytest.mark.parametrize("format", ["toml", "json"])
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("old", ["A", "ground", "S"])
def test_awkward_names_come_back(old, name, format):
    mechanism = replace(renamed(parse_mechanism(TEXT), old, name), name=name)
    assert name in {**mechanism.points, **mechanism.links, **mechanism.sliders}
    assert parse_mechanism(mechanism_text(mechanism, format)) == mechanism


def test_a_mechanism_is_a_value():
    mechanism = parse_mechanism(TEXT)
    assert {mechanism, pickle.loads(pickle.dumps(mechanism)), copy.deepcopy(mechanism)} == {mechanism}
    with pytest.raises(TypeError):
        mechanism.points["A"] = (1, 1)


def test_the_links_of_an_input_default_to_the_frame_first():
    data = mechanism_to_dict(parse_mechanism(TEXT))
    data |= {"links": dict(reversed(data["links"].items())), "inputs": [{"joint": "O"}]}
    assert mechanism_from_dict(data).inputs == (("O", ("ground", "crank")),)


@pytest.mark.parametrize("format", ["toml", "json", "pyslvs"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
    ],
)
def test_encodings_and_line_ends(mark, encoding, line_end, format):
    text = mechanism_text(parse_mechanism(TEXT), format)
    Path("m.txt").write_bytes(mark + text.replace("\n", line_end).encode(encoding))
    assert read_mechanism("m.txt") == parse_mechanism(text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('rod = ["A", "B"]', 'rod = ["A", "b"]', "links.rod: unknown point 'b'"),
        ('rod = ["A", "B"]', 'rod = ["A", "B", "A"]', "links.rod: point 'A' is listed twice"),
        ('rod = ["A", "B"]', 'rod = "A B"', "links.rod: give a list"),
        ('rod = ["A", "B"]', 'rod = ["A", ["B"]]', "links.rod: unknown point"),
        ('rod = ["A", "B"]', 'rod = ["A", "B"]\nspare = []', "links.spare: nothing joins it"),
        ('frame = "ground"', 'frame = "base"', "frame: unknown link 'base'"),
        ('frame = "ground"', "frame = 1", "frame: unknown link 1"),
        ('frame = "ground"', "", "'frame' is missing"),
        ('frame = "ground"', 'frame = "ground"\nformat = 2\nsprings = 1', "format is 2"),
        ('"Kurbel für Čavić"', "1", "name: this must be text"),
        ("A = [0, 30]", "A = [0, 0]", "points.A: it coincides with O"),
        ("A = [0, 30]", "A = [0, nan]", "points.A: give a finite number"),
        ("A = [0, 30]", "A = [inf, 30]", "points.A: give a finite number"),
        ("A = [0, 30]", 'A = [0, "30"]', "points.A: give a number without quotes"),
        (TEXT, "\n", "m.toml: it is empty"),
        ("A = [0, 30]", "A = [0, true]", "points.A: give a finite number"),
        ("A = [0, 30]", "A = [0, 30, 0]", "points.A: give two numbers"),
        ("A = [0, 30]", "A = { x = 0, y = 30 }", "points.A: give two numbers"),
        ("A = [0, 30]", "A = [0, 30]\nZ = [1, 1]", "points.Z: it is on no link"),
        ("A = [0, 30]", "A = [0, 30]\nA = [1, 1]", "line 7"),
        ("[lengths]", "[length]", "Did you mean 'lengths'?"),
        ("A-B = 50", "A-B = 20", "lengths.A-B: the links cannot assemble"),
        ("A-B = 50", "A-B = nan", "lengths.A-B: give a finite number"),
        ("A-B = 50", "A-B = 0", "lengths.A-B: a length is above 0"),
        ("A-B = 50", "A-X = 50", "lengths.A-X: unknown point 'X'"),
        ("A-B = 50", "O-B = 50", "lengths.O-B: these are not two points of one link"),
        ("A-B = 50", "AB = 50", "lengths.AB: a key is two points"),
        ("A-B = 50", "A-B = 50\nB-A = 51", "lengths.A-B: B-A gives it another value"),
        ("angle = 0", "angle = nan", "sliders.S.angle: give a finite number"),
        (", angle = 0", "", "sliders.S: the key 'angle' is missing"),
        ("at = [40, 0]", 'at = "B"', "sliders.S.at: give two numbers"),
        ('"ground", "piston"', '"piston", "piston"', "sliders.S.links: give two different links"),
        ("S = {", "B = {", "sliders.B: a point has this name too"),
        ("[[inputs]]", "[inputs]", "begin each input with [[inputs]]"),
        ('joint = "O"', 'joint = "Q"', "inputs[1].joint: unknown point or slider 'Q'"),
        ('joint = "O"', 'joint = "A"', "inputs[1].links: give two of the links that A joins"),
        ('joint = "O"', 'joint = "S"\n[[inputs]]\njoint = "O"', "inputs: too many"),
        ('joint = "O"', 'joint = "O"\n[[inputs]]\njoint = "O"', "inputs: too many"),
        (TEXT[TEXT.index("[[inputs]]") :], "", "inputs: too few"),
    ],
)
def test_errors_name_the_key(cli, old, new, message):
    text = TEXT.replace(old, new)
    if "singular" in message:
        text = text.replace("at = [40, 0]", "at = [0, -20]")
    Path("m.toml").write_text(text, encoding="utf-8")
    status, out, err = cli("assemblies", "m.toml")
    assert (status, out) == (2, "")
    assert message in " ".join(err.split())


def paths(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*path, key)
            yield from paths(value[key], (*path, key))


@pytest.mark.parametrize("wrong", [None, True, "?", float("nan"), 10**400, [[]], [{}, {}], {"?": None}])
def test_a_wrong_type_anywhere_names_its_section(wrong):
    for path in paths(mechanism_to_dict(parse_mechanism(TEXT))):
        if (path, wrong) in ((("name",), "?"), (("inputs", 0, "links"), None)):
            continue
        holder = data = mechanism_to_dict(parse_mechanism(TEXT))
        for key in path[:-1]:
            holder = holder[key]
        holder[path[-1]] = wrong
        with pytest.raises(InputError, match=f"^m.json: {path[0]}"):
            parse_mechanism(json.dumps(data), "m.json")


def test_a_comment_in_json_is_named():
    text = "// saved on Monday\n" + mechanism_text(example("four-bar"), "json")
    with pytest.raises(InputError, match="line 1: this is not valid JSON: JSON has no comments"):
        parse_mechanism(text)


def test_the_size_limit():
    assert len(dyads(249).links) == 500
    with pytest.raises(InputError, match="links: there are 502, and the limit is 500"):
        dyads(250)
    points = {f"P{n}": [n, n * n] for n in range(100)}
    with pytest.raises(InputError, match="9,900 pairs, and the limit is 1,500"):
        mechanism_from_dict({"frame": "P0", "points": points, "links": dict.fromkeys(points, tuple(points))})


def test_an_example_can_be_printed_and_piped_back(cli, monkeypatch):
    assert [row["name"] for row in cli("examples", "--format", "json").json()] == example_names()
    text = cli("examples", "jansen").out
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode("utf-16"))))
    assert cli("mobility", "-", "--format", "json").json()["mobility"] == 1
    assert mechanism_from_dict(cli("examples", "jansen", "--format", "json").json()) == example("jansen")


@pytest.mark.parametrize("command", ["mobility", "examples"])
def test_an_unknown_name_points_to_the_examples(cli, command):
    status, _, err = cli(command, "five-bar")
    assert status == 2
    assert "example" in err
