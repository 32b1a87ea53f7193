import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from catalog import example, solve, write_mechanism
from catalog.dynamics.forces import forces
from tests.dynamics.loaded import loaded

PRESS = ("forces", "knuckle-press")


def test_it_is_static_until_a_speed_is_given(cli):
    motion = solve(example("knuckle-press"), steps=5, speed=900)
    for options, static in (((), True), (("--speed", 900), False), (("--speed", 900, "--static"), True)):
        printed = cli(*PRESS, "--steps", 5, "--format", "json", *options).json()
        assert printed["static"] == static
        assert printed["efforts"] == pytest.approx(forces(motion, static=static).efforts)
        assert np.shape(printed["reactions"]["K"]["rod"]) == (5, 2)
        assert np.shape(printed["reactions"]["guide"]["ram"]) == (5, 3)


def test_a_tables_peaks_are_taken_over_more_poses_than_it_shows(cli):
    rows, peaks = (part.splitlines() for part in cli(*PRESS, "--speed", 900).out.split("\n\n"))
    efforts = forces(solve(example("knuckle-press"), speed=900)).efforts
    assert len(rows) == 1 + 37
    assert peaks[1].split() == [
        "effort",
        "(N·m)",
        "O",
        "crank",
        f"{efforts.max():.6g}",
        str(efforts.argmax()),
    ]


def test_a_cycle_says_that_its_peaks_are_only_of_its_rows(cli):
    Path("turn.csv").write_text("0\n180\n360\n")
    assert "peaks are of the rows alone" in cli(*PRESS, "--through", "turn.csv").err
    assert not cli(*PRESS, "--through", "turn.csv", "--steps", 361).err
    assert not cli(*PRESS, "--through", "turn.csv", "--format", "csv").err


def test_a_files_name_gives_its_format(cli):
    for name in ("f.csv", "f.json", "f.jsonl", "f.txt"):
        assert cli(*PRESS, "--steps", 3, "-o", name)[:2] == (0, "")
    pulls = [row[1] for row in json.loads(Path("f.json").read_text())["reactions"]["A"]["rod"]]
    assert [float(row["A.rod.fy"]) for row in csv.DictReader(Path("f.csv").read_text().splitlines())] == pulls
    assert [json.loads(row)["A.rod.fy"] for row in Path("f.jsonl").read_text().splitlines()] == pulls
    assert "effort (N·m)" in Path("f.txt").read_text(encoding="utf-8")


def test_a_dead_centre_is_said_and_shows_no_numbers(cli):
    write_mechanism(loaded(example("stephenson")), "m.toml")
    result = cli("forces", "m.toml", "--steps", 5)
    assert result.out.splitlines()[1].split()[1:] == ["-", "-", "dead", "centre"]
    assert "dead centre at input" in result.err
    assert cli("forces", "m.toml", "--steps", 5, "--format", "csv").out.splitlines()[1].endswith(",true")
    assert "dead centre" in cli("forces", "m.toml", "--steps", 5, "--at", -999, "-o", "m.svg").err


@pytest.mark.parametrize("output_format", ["table", "json", "csv"])
def test_a_motion_that_reaches_no_pose_prints_no_rows(cli, output_format):
    write_mechanism(replace(example("stephenson"), gravity=(0, -1)), "m.toml")
    result = cli("forces", "m.toml", "--from", 300, "--to", 310, "--format", output_format)
    assert (result.status, len(result.out.splitlines())) == (0, 1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--at", 60), "Forces at input 60"),
        (("--at", 60, "--link", "lower"), "Forces on lower at input 60"),
        pytest.param(("--plot",), None, marks=pytest.mark.long),
    ],
)
def test_pictures(cli, options, words):
    assert cli(*PRESS, "--speed", 900, "--steps", 7, *options, "-o", "f.svg")[:3] == (0, "", "")
    assert (words or "<svg") in Path("f.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--plot",), "--plot is for a picture"),
        (("--link", "ram", "-o", "f.csv"), "--link is for a picture"),
        (("--link", "rm", "-o", "f.svg"), "unknown link 'rm'"),
        (("--plot", "--at", 3, "-o", "f.svg"), "does not go with --plot"),
        (("--plot", "-o", "f.gif"), "must end in"),
        (("--plot", "--steps", 1, "-o", "f.svg"), "at least 2 poses"),
        (("--format", "csv", "-o", "f.svg"), "is for data"),
        (("--at", 3, "-o", "f.gif"), "one pose"),
        (("--steps", 10**7), "over the limit"),
    ],
)
def test_options_that_make_no_sense_are_refused(cli, options, cause):
    result = cli(*PRESS, *options)
    assert (result.status, cause in result.err, list(Path().iterdir())) == (2, True, [])


@pytest.mark.parametrize(
    "options", [(), ("--at", 90), pytest.param(("--plot", "--speed", 900), marks=pytest.mark.long)]
)
def test_draw_makes_the_same_pictures(cli, options):
    cli(*PRESS, "--steps", 9, *options, "-o", "one.svg")
    cli("draw", "knuckle-press", "--forces", "--steps", 9, *options, "-o", "other.svg")
    assert Path("one.svg").read_bytes() == Path("other.svg").read_bytes()


@pytest.mark.long
def test_it_says_where_a_cycles_speeds_jump(cli):
    Path("corner.csv").write_text("time,O\n0,0\n1,50\n2,100\n3,20\n")
    Path("smooth.csv").write_text("time,O\n" + "".join(f"{t},{t * t / 10}\n" for t in range(40)))
    for command in (PRESS, ("solve", "knuckle-press", "--format", "csv")):
        assert "jump at row 3," in cli(*command, "--through", "corner.csv", "--steps", 20).err
        assert "spike" not in cli(*command, "--through", "smooth.csv").err
        assert "spike at each" in cli(*command, "--through", "smooth.csv", "--steps", 99).err
    assert "jump" not in cli(*PRESS, "--through", "corner.csv", "--static").err
    assert "spike" not in cli(*PRESS, "--through", "smooth.csv", "--plot", "-o", "curves.svg").err


def test_a_csv_has_its_released_columns_unless_the_power_is_asked_for(cli):
    call = ("forces", "knuckle-press", "--speed", 900, "--steps", 2, "--format", "csv")
    assert cli(*call).out.splitlines()[0].endswith(",frame.moment,dead_centre")
    assert cli(*call, "--power").out.splitlines()[0].endswith(",frame.moment,power,dead_centre")
