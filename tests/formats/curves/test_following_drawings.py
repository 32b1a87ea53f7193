from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from catalog import example, follow, parse_mechanism, summarize, write_mechanism

RING = '<circle cx="0.5" cy="-1.2" r="0.3"/>'
PLOTTER = """
frame = "base"
points = { M1 = [-50, -110], M2 = [50, -110], E1 = [-180, 0], E2 = [180, 0], Pen = [0, 130] }
links = { base = ["M1", "M2"], l1 = ["M1", "E1"], l2 = ["E1", "Pen"], r1 = ["M2", "E2"], r2 = ["E2", "Pen"] }
lengths = { M1-E1 = 180, M2-E2 = 180, E1-Pen = 230, E2-Pen = 230 }
inputs = [{ joint = "M1" }, { joint = "M2" }]
"""


def followed(cli, body, *options, root="", mechanism="open-arm"):
    Path("path.svg").write_text(f"<svg {root}>{body}</svg>")
    result = cli("solve", mechanism, "--follow", "path.svg", "--point", "T", "--format", "csv", *options)
    table = np.genfromtxt(result.out.splitlines(), delimiter=",", names=True)
    return table["Tx"] + 1j * table["Ty"], result.err


def test_a_loop_is_followed_all_the_way_round_in_the_steps_asked_for(cli):
    places, _ = followed(cli, RING, "--steps", 40)
    assert (len(places), places[-1]) == (40, pytest.approx(places[0]))
    assert abs(places - (0.5 + 1.2j)) == pytest.approx(0.3, rel=0.01)


def test_strokes_are_followed_in_turn_in_the_unit_of_the_mechanism(cli):
    write_mechanism(replace(example("open-arm"), unit="cm"), "arm.toml")
    root = 'width="30mm" height="30mm" viewBox="0 -30 30 30"'
    places, notices = followed(cli, '<path d="M5-10H10M10-15H5"/>', root=root, mechanism="arm.toml")
    assert places == pytest.approx([0.5 + 1j, 1 + 1j, 1 + 1.5j, 0.5 + 1.5j])
    assert "2 strokes" in notices and "row 3" in notices and "converted to cm" in notices


@pytest.mark.parametrize(
    ("option", "text", "cause"),
    [
        ("--through", '<svg viewBox="0 1 2 3"/>', "goes with --follow"),
        ("--follow", "curve = [\n[0, 1],\n[1, 1],\n]", "no table"),
        ("--follow", "%PDF-1.4", "Export the curve as SVG"),
    ],
)
def test_numbers_are_not_picked_out_of_another_kind_of_file(cli, option, text, cause):
    Path("file").write_text(text)
    result = cli("solve", "open-arm", option, "file", "--point", "T")
    assert result.status == 2 and cause in result.err


def test_a_table_is_printed_as_the_kind_of_target_asked_for(cli):
    Path("poses.csv").write_text("x,y,angle (rev)\n0,0,0\n4,7,0.25")
    assert cli("targets", "poses.csv", "--as", "poses", "--format", "json").json()["poses"][1] == [4, 7, 90]


@pytest.mark.long
@pytest.mark.parametrize("steps", [None, 12])
def test_a_summary_keeps_to_the_path_between_the_poses(steps):
    plotter, border = (
        parse_mechanism(PLOTTER),
        [[-148.5, 0], [148.5, 0], [148.5, 210], [-148.5, 210], [-148.5, 0]],
    )
    extremes = summarize(follow(plotter, "Pen", border, steps=steps)).extremes
    least = min(each.least for name, each in extremes.items() if name.endswith("transmission"))
    # By the cosine rule, at 400,000 places along the border.
    assert least == pytest.approx(29.43374, abs=1e-4)
