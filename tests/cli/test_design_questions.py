import csv
import io
import json
import re
from pathlib import Path

import pytest

from catalog import read_mechanism, solve
from catalog.cli.commands import show

FOUR_BAR = "1-2 2-3 3-4 4-1"
LARGE = Path(__file__).parent.parent / "reference" / "32-links.txt"
GREY, GREEN = "#aeb7bf", "#1d8a63"


def test_idle_links_in_the_table_and_under_the_funnel(cli):
    out = cli("select", "path-generator", "--links", 6).out
    assert re.search(r"6-1-1 +3 +2 .*  4 6\n", out)
    assert "4 6  (none with other actuators)" in out
    assert out.endswith("With idle links: 3 of these candidates. --no-idle-links drops them.\n")
    rows = cli("select", "path-generator", "--links", 6, "--no-idle-links", "--format", "json").json()
    assert [each["idle_links"] for row in rows for each in (row, row["actuations"][0])] == [[]] * 10


def test_sliders_and_matches_in_every_format(cli):
    query = ("list", "--links", 6, "--dof", 1, "--sliders", 1, "--contains", FOUR_BAR, "--without", "6-1-1")
    rows = cli(*query, "--format", "json").json()
    assert [row["sliders"] for row in rows] == [[], [[1, 2]], [[1, 4]], [[4, 6]]]
    assert rows[0]["matches"] == [{"1": 1, "2": 2, "3": 5, "4": 3}]
    cells = csv.DictReader(io.StringIO(cli(*query, "--format", "csv").out))
    assert [json.loads(row["sliders"]) for row in cells] == [row["sliders"] for row in rows]
    assert re.search(r"1 2 5 3 +4-6 ", cli(*query).out)


def test_a_slider_crank_from_the_catalog(cli, tmp_path):
    assert cli("export", "4-1-1", "--slider", "1-2", "-o", tmp_path / "m.toml").status == 0
    mechanism = read_mechanism(tmp_path / "m.toml")
    assert [slider.links for slider in mechanism.sliders.values()] == [(mechanism.frame, "2")]
    assert mechanism.inputs[0].joint in mechanism.pins
    assert solve(mechanism, [-5, 5]).limit is None


def test_each_placing_and_drive_gets_a_file_of_its_own(cli, tmp_path):
    result = cli("export", "4-1-1", "--sliders", 1, "--to", "mechanism", "-o", tmp_path / "all")
    names = sorted(path.stem for path in (tmp_path / "all").iterdir())
    assert (len(names), names[1]) == (5, "4-1-1_slider1-2_frame1_1-2")
    assert "Wrote 5 files" in result.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("export 4-1-1 --slider 1-2 --slider 1-3 --slider 2-4 --to mechanism", "joint 3-4 cannot move"),
        ("export 4-1-1 --slider 1-2 --slider 1-3 --cylinder 2-4 --to mechanism", "joint 3-4 cannot move"),
        ("draw 4-1-1 --slider 1-2 --slider 1-3 --slider 2-4 -o no.svg", "joint 3-4 cannot move"),
        ("draw 4-1-1 --slider 1 -o no.svg", "A slider is two links"),
        ("draw 4-1-1 --inversions --frame 1 -o no.svg", "--inversions tries every frame"),
        ("draw --links 6 --dof 1 --inversions -o no.svg", "--inversions is for one CHAIN"),
        ("draw 6-1-1 --contains 6-1-2 -o no.svg", "does not contain 6-1-2"),
        ("export --links 4 --dof 1 --sliders 1 --to inline", "has no sliders"),
        ("list --links 8 --dof 1 --contains 6-1-3", "no chain 6-1-3"),
        ("list --links 8 --dof 1 --without lost.txt", "--without needs a chain. There is no file lost.txt"),
        ("pairs --links 6 --dof 1 --sliders-on-frame", "--sliders 1"),
    ],
)
def test_a_bad_call_names_its_cause(cli, arguments, message):
    result = cli(*arguments.split())
    assert (result.status, result.out) == (2, "")
    assert message in result.err


@pytest.mark.parametrize("style", ["sketch", "graph"])
def test_idle_links_are_grey_and_matches_green(cli, tmp_path, style):
    def drawn(*marks):
        assert cli("draw", "6-1-2", *marks, "--style", style, "-o", tmp_path / "c.svg").status == 0
        return (tmp_path / "c.svg").read_text(encoding="utf-8")

    def labels(svg, colour):
        return re.findall(rf"<text[^>]*{colour}[^>]*>(\d)<", svg)

    assert labels(drawn("--frame", 1, "--effector", 5, "--actuator", "1-2"), GREY) == ["4", "6"]
    assert GREY not in drawn("--frame", 1, "--effector", 6, "--actuator", "1-2")
    assert labels(drawn("--contains", "4-1-1"), GREEN) == ["1", "2", "3", "5"]


@pytest.mark.parametrize(
    ("chain", "frames"),
    [(["6-1-2"], ["1 = 5", "2 = 3", "4 = 6"]), ([FOUR_BAR, "--slider", "1-2"], ["1 = 2", "3 = 4"])],
)
def test_inversions_on_one_sheet(cli, tmp_path, chain, frames):
    assert cli("draw", *chain, "--inversions", "-o", tmp_path / "i.svg").status == 0
    assert re.findall(r">frame ([^<]*)<", (tmp_path / "i.svg").read_text(encoding="utf-8")) == frames


def test_show_lists_relatives(cli):
    found = cli("show", "6-1-2", "--format", "json").json()["relatives"]
    assert [(each["id"], each["links"]) for each in found["smaller"]] == [("4-1-1", [4, 6])]
    assert len(found["larger"]) == 7
    assert "8-1-14  4 6" in cli("show", "6-1-2").out


@pytest.mark.long
def test_show_on_32_links(cli, monkeypatch):
    record = cli("show", LARGE, "--format", "json").json()
    assert (len(record["driven"]), "more_driven" in record) == (92, False)
    monkeypatch.setattr(show, "_STEPS", 5000)
    result = cli("show", LARGE, "--format", "json")
    assert (result.json()["driven"], result.json()["more_driven"]) == (record["driven"][:4], True)
    assert "cut short" in result.err
    assert cli("show", LARGE, "--limit", 9, "--format", "json").json()["driven"] == record["driven"][:9]
