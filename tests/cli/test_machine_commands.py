import csv
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from catalog import animate, cycle, example, plot_motion, solve

LIFT = Path(__file__).parents[1] / "reference" / "lift.toml"
DIG = "time,boom,stick,bucket,soil.fx,soil.fy\n0,0,0,0,0,0\n1,-100,50,0,0,0\n4,0,0,0,9000,0\n"


@pytest.mark.parametrize(("options", "speeds"), [(["--to", "30,0"], [1, 0]), (["--to", "15,-30"], [0.5, -1])])
def test_without_a_speed_several_inputs_follow_their_range(cli, options, speeds):
    motion = cli("solve", LIFT, *options, "--format", "json").json()
    slopes = np.gradient(motion["points"]["P"], 30 / 360, axis=0, edge_order=2)
    assert np.array(motion["velocities"]["P"]) == pytest.approx(slopes, abs=1e-4)
    assert (
        cli("solve", LIFT, *options, "--speed", ",".join(map(str, speeds)), "--format", "json").json()
        == motion
    )


def test_a_given_speed_keeps_its_meaning_and_a_plot_of_it_says_so(cli):
    assert (
        cli("solve", LIFT, "--to", "30,0", "--speed", 1, "--format", "json").json()["velocities"]["P"][0][0]
        < 0
    )
    assert (
        "Speeds of 1,0 would" in cli("draw", LIFT, "--to", "30,0", "--speed", 1, "--plot", "-o", "a.svg").err
    )
    assert "do not follow" in Path("a.svg").read_text(encoding="utf-8")
    assert cli("draw", LIFT, "--to", "30,0", "--plot", "-o", "b.svg").err == ""


def test_plot_motion_is_not_silent_about_the_default_speeds(caplog):
    plot_motion(solve(example("open-arm"), [[0, 0], [10, 0], [20, 0]]), "arm.svg")
    assert "do not follow" in caplog.text


def test_a_lock_and_a_stop_name_each_input(cli):
    assert "locks at S6 = 73.9309, S7 = 73.9309." in cli("solve", LIFT).err
    stopped = cli("solve", "backhoe", "--to", "0,600,0", "--steps", 7)
    assert "range of stick-cylinder ends at boom-cylinder = 0, stick-cylinder = 300" in stopped.err
    assert "4 of the 7 poses" in stopped.err


def test_the_readings_follow_the_released_columns_and_the_csv_reads_back(cli):
    Path("dig.csv").write_text(DIG)
    assert cli("solve", "backhoe", "--through", "dig.csv", "--steps", 9, "-o", "out.csv").status == 0
    header = next(csv.reader(Path("out.csv").read_text(encoding="utf-8").splitlines()))
    assert header[header.index("bucket-rod.alpha") + 1 :][:2] == ["time", "A.joint_angle"]
    first = cli("solve", "backhoe", "--through", "dig.csv", "--steps", 9, "--format", "json").json()
    for option in ("--through", "--follow"):
        again = cli("solve", "backhoe", option, "out.csv", "--format", "json")
        assert np.array(again.json()["inputs"]) == pytest.approx(np.array(first["inputs"]), abs=1e-6)
        assert again.json()["times"] == first["times"]
        assert all(line.startswith("The speeds jump") for line in again.err.splitlines())


def test_a_table_changes_a_load_along_the_cycle(cli):
    Path("dig.csv").write_text(DIG)
    efforts = cli("forces", "backhoe", "--through", "dig.csv", "--static", "--format", "json").json()[
        "efforts"
    ]
    speed = solve(example("backhoe"), [[0, 0, 0]], speed=[0, 0, 1]).velocities["Tooth"][0, 0]
    assert efforts[2][2] - efforts[0][2] == pytest.approx(-9000 * speed)


def test_a_cycle_plays_in_its_own_time(cli):
    Path("dig.csv").write_text(DIG)
    assert (
        cli("draw", "backhoe", "--through", "dig.csv", "--steps", 3, "--animate", "-o", "a.svg").status == 0
    )
    timings = re.findall(r'dur="(.*?)".*?keyTimes="(.*?)"', Path("a.svg").read_text(encoding="utf-8"))
    assert set(timings) == {("4s", "0;0.25;1")}
    animate(cycle(example("four-bar"), [0, 90, 360], [0, 1, 4]), "a.gif")
    with Image.open("a.gif") as gif:
        assert gif.info["duration"] == 1000


@pytest.mark.long
def test_a_long_table_is_animated_with_fewer_frames():
    animate(cycle(example("four-bar"), np.linspace(0, 360, 2000)), "a.svg")
    assert re.search(r'values="(.*?)"', Path("a.svg").read_text(encoding="utf-8"))[1].count(";") == 719


@pytest.mark.parametrize(
    ("options", "label"),
    [
        (["--plot", "--against", "time"], "Time (s)"),
        (["--readings", "--against", "absolute"], "Angle at O (degrees)"),
    ],
)
def test_plots_against_time_or_the_absolute_input(cli, options, label):
    assert cli("draw", "quick-return", *options, "--speed", 360, "-o", "p.svg").status == 0
    assert label in Path("p.svg").read_text(encoding="utf-8")


def test_the_summary(cli):
    assert "crank-rocker" in cli("solve", "four-bar", "--summary").out
    assert cli("solve", "slider-crank", "--summary", "--format", "json").json()["dead_centres"].popitem()[
        1
    ] == pytest.approx([90, 270], abs=1e-3)


def test_the_workspace(cli):
    found = cli("workspace", "open-arm", "--format", "json").json()
    assert list(found) == ["area", "x", "y", "boundary"]
    assert found["area"] == pytest.approx(4 * np.pi * 2**0.5, rel=1e-3)
    assert "holes  1" in cli("workspace", "open-arm", "--point", "T", "-o", "ring.svg").out
    assert "Workspace of T" in Path("ring.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve backhoe --through dig.csv --to 1", "Choose one of"),
        ("solve backhoe --through dig.csv --steps 2", "--steps takes at least 3"),
        ("solve backhoe --through dig.csv --speed 2", "--speed is not needed"),
        ("solve open-arm --follow turned.csv", "--follow takes an angle only with three inputs"),
        ("workspace four-bar --point O", "--point takes a point that moves"),
        ("solve backhoe --through none.csv", "Cannot read none.csv"),
        ("solve backhoe --follow dig.csv", "a column for x, y"),
        ("solve backhoe --point Z", "unknown point"),
        ("solve four-bar --from 0 --to 9 --speed x --summary", "--speed takes"),
        ("draw four-bar --against time -o a.svg", "goes with --plot"),
        ("workspace slider-crank", "--point is needed: one of A, B"),
        ("workspace open-arm -o a.gif", "must end in"),
    ],
)
def test_slips(cli, line, message):
    Path("dig.csv").write_text(DIG)
    Path("turned.csv").write_text("x,y,angle\n1,1,0\n")
    status, _, err = cli(*line.split())
    assert (status, message in err) == (2, True), err
