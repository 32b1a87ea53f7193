import csv
import io
import json
from dataclasses import replace

import numpy as np
import pytest

from catalog import Input
from catalog.formats.mechanism_file import write_mechanism
from tests.mechanisms.coupled import eccentric_cam, rack_and_pinion
from tests.mechanisms.samples import build, four_bar


def test_solve_prints_the_promised_json(cli):
    found = cli(
        "solve", "slider-crank", "--from", -90, "--to", 90, "--steps", 3, "--speed", 2, "--format", "json"
    ).json()
    assert found["inputs"] == [-90, 0, 90]
    assert found["limit"] is None
    np.testing.assert_allclose(found["points"]["B"], [[80, 0], [40, 0], [20, 0]], atol=1e-12)
    np.testing.assert_allclose(found["velocities"]["A"][1], [-30 * np.radians(2), 0], atol=1e-12)
    np.testing.assert_allclose(found["accelerations"]["A"][1], [0, -30 * np.radians(2) ** 2], atol=1e-12)


def test_the_table_has_the_rates_that_were_asked_for(cli):
    pose = ("solve", "slider-crank", "--from", 0, "--steps", 1)
    tables = cli(*pose, "--speed", 90, "--acceleration", -180).out.split("\n\n")
    found = {
        name: float(value)
        for table in tables
        for name, value in zip(*map(str.split, table.splitlines()), strict=True)
    }
    assert [found[name] for name in ("crank.omega", "crank.alpha", "B.vy")] == [90, -180, 0]
    assert [found["B.vx"], found["A.ax"]] == pytest.approx([-15 * np.pi, 30 * np.pi], rel=1e-5)
    assert "vx" not in cli(*pose).out


def test_a_limit_is_a_notice_and_not_a_failure(cli):
    write_mechanism(four_bar(4, 3, 2, 2, degrees=30), "rocker.toml")
    result = cli("solve", "rocker.toml", "--to", 90, "--steps", 10, "--format", "json")
    assert result.json()["inputs"] == [0, 10, 20, 30]
    assert result.json()["limit"] == pytest.approx(np.degrees(np.arccos(9 / 24)) - 30)
    assert "locks at input 37.97" in result.err
    assert "4 of the 10 poses" in result.err
    assert "The other way it locks at -97.97" in result.err


def test_a_motion_of_two_turns_says_so(cli):
    write_mechanism(four_bar(2, 2, 4, 4, degrees=60), "kite.toml")
    assert "--to 720" in cli("solve", "kite.toml").err
    assert cli("solve", "four-bar").err == ""


def test_no_advice_is_given_that_a_coupling_cannot_take(cli):
    write_mechanism(rack_and_pinion(), "rack.toml")
    assert cli("solve", "rack.toml").err == ""
    cam = eccentric_cam(36)
    write_mechanism(replace(cam, inputs=[Input("guide", ("ground", "follower"))]), "cam.toml")
    said = cli("solve", "cam.toml").err
    assert "where branches meet" in said
    assert "--assembly" not in said


def test_a_link_that_hangs_by_one_joint_is_named(cli):
    rough = build({"O": (0, 0), "A": (0, 1), "B": (3, 2)}, {"g": "O", "c": "O A", "rod": "A B"}, ["O g c"])
    write_mechanism(rough, "loose.toml")
    assert "Only one joint holds rod" in cli("solve", "loose.toml").err
    typo = "M[J[R, P[0, 0], L[ground, a]], J[R, P[0, 1], L[a, b]], "
    typo += "J[R, P[3, 2], L[B]], J[R, P[4, 0], L[ground, B]]]"
    assert "Only one joint holds b, B" in cli("mobility", typo).err


def test_a_special_geometry_that_was_rounded_says_so(cli):
    points = {"O": (0, 0), "M": (21.651, 12.5), "A": (43.301, 0), "B": (0, 25)}
    links = {"g": "O", "c": "O M", "x": "A", "y": "B", "bar": "A B M"}
    sliders = {"X": ("g x", (0, 0), 0), "Y": ("g y", (0, 0), 90)}
    write_mechanism(build(points, links, ["O g c"], sliders), "trammel.toml")
    assert "very nearly can" in cli("solve", "trammel.toml").err


def test_rows_hold_the_same_numbers_in_every_format(cli):
    call = ("solve", "open-arm", "--to", "90,-45", "--steps", 4, "--format")
    whole = cli(*call, "json").json()
    lines = [json.loads(line) for line in cli(*call, "jsonl").out.splitlines()]
    table = [
        {key: float(value) for key, value in row.items()}
        for row in csv.DictReader(io.StringIO(cli(*call, "csv").out))
    ]
    assert lines == table
    assert [[row["input1"], row["input2"]] for row in lines] == whole["inputs"]
    assert [[row["T.vx"], row["T.vy"]] for row in lines] == whole["velocities"]["T"]
    assert [row["fore.angle"] for row in lines] == pytest.approx([0, 15, 30, 45])


def test_the_table_shows_the_moving_points(cli):
    header, *rows = cli("solve", "slider-crank").out.splitlines()
    assert header.split() == ["input", "A.x", "A.y", "B.x", "B.y"]
    assert rows[9].split() == ["90", "-30", "0", "20", "0"]


def test_solve_starts_from_a_listed_assembly(cli):
    listed = cli("assemblies", "stephenson", "--format", "json").json()
    found = cli("solve", "stephenson", "--assembly", 3, "--to", 0, "--steps", 1, "--format", "json").json()
    np.testing.assert_allclose(found["points"]["J5"], [listed[2]["points"]["J5"]], atol=1e-9)


def test_assemblies_far_from_the_origin_differ_in_print(cli, tmp_path):
    path = tmp_path / "far.toml"
    path.write_text(
        'frame = "f"\n[points]\nO = [1e7, 0]\nA = [1e7, 2]\nB = [10000005, 4]\nC = [10000006, 0]\n'
        '[links]\nf = ["O", "C"]\na = ["O", "A"]\nb = ["A", "B"]\nc = ["B", "C"]\n[[inputs]]\njoint = "O"\n'
    )
    assert "10000005" in cli("assemblies", path).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["slider-crank", "--to", "nan"], "--to takes a finite number"),
        (["open-arm", "--from", "1,2,3"], "one for each input (O, A)"),
        (["slider-crank", "--speed", "fast"], "--speed"),
        (["slider-crank", "--steps", 10**9], "over the limit"),
        (["slider-crank", "--assembly", 3], "1 to 2"),
        (["flat-triangle", "--to", 5], "cannot move"),
    ],
)
def test_a_bad_call_is_one_clear_line(cli, arguments, message):
    result = cli("solve", *arguments)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_procedure_prints_the_promised_json(cli):
    found = cli("procedure", "stephenson", "--format", "json").json()
    counts = {"lj_matrix": 7, "groups": 1, "steps": 6, "add_links": 1, "add_link_candidates": 9}
    assert {key: len(found[key]) for key in counts} == counts


def test_procedure_prints_a_manual(cli):
    text = cli("procedure", "stephenson").out
    assert "1. Fix ground, and with it J1, J3 and J7." in text
    assert text.count("chosen") == 1


@pytest.mark.parametrize(("language", "start"), [("python", '"""'), ("matlab", "function")])
def test_procedure_prints_a_program(cli, language, start):
    assert cli("procedure", "wedge", "--format", language).out.startswith(start)
