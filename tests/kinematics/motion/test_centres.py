import csv
import json
from dataclasses import replace

import numpy as np
import pytest

from catalog import example, readings, solve, write_mechanism
from catalog.drawing.centres import draw_centres


def test_a_couplers_centre_is_where_the_lines_of_its_two_cranks_meet():
    motion = solve(example("four-bar"), [0, 70, 160, 300], speed=0)
    o, a, b, c = (motion.points[name] @ [1, 1j] for name in "OABC")
    meeting = o + (a - o) * ((c - o) / (b - c)).imag / ((a - o) / (b - c)).imag
    centres = readings(motion).instant_centres
    assert centres["coupler"] @ [1, 1j] == pytest.approx(meeting)
    assert centres["rocker"] == pytest.approx(motion.points["C"], abs=1e-9)
    assert "ground" not in centres


def test_with_several_inputs_each_point_moves_round_its_links_centre():
    motion = solve(example("backhoe"), [[10, 20, 30]], speed=[1, -2, 3])
    arm = (motion.points["Tooth"] - readings(motion).instant_centres["bucket"]) @ [1, 1j]
    spin = np.radians(motion.angular_velocities["bucket"])
    assert motion.velocities["Tooth"] @ [1, 1j] == pytest.approx(1j * spin * arm)
    assert readings(motion).motion_ratios == {}


def test_a_link_that_does_not_turn_has_no_centre(cli):
    assert np.isnan(readings(solve(example("three-cranks"))).instant_centres["coupler"]).all()
    crank = ("solve", "slider-crank", "--from", 0, "--to", 90, "--steps", 2)
    centres = json.loads(cli(*crank, "--format", "json").out)["instant_centres"]
    assert centres["piston"] == [None, None]
    assert centres["rod"] == [None, pytest.approx([20, 0])]
    rows = list(csv.DictReader(cli(*crank, "--format", "csv").out.splitlines()))
    assert (rows[0]["rod.centre_x"], float(rows[1]["rod.centre_x"])) == ("", pytest.approx(20))
    assert cli(*crank, "--centres", "--point", "B").out.splitlines()[1].split()[3:] == ["-", "-", "0.523599"]
    assert "rod does not turn" in draw_centres(solve(example("slider-crank"), steps=5)).svg()


def test_a_motion_ratio_is_the_slope_of_the_distance_along_the_path():
    motion = solve(example("bike-suspension"), speed=-7)
    ratios = readings(motion).motion_ratios["Axle"]
    slopes = np.hypot(*np.diff(motion.points["Axle"], axis=0).T) / np.diff(motion.inputs)
    assert (ratios[1:] + ratios[:-1]) / 2 == pytest.approx(slopes, rel=1e-5)
    # The example is progressive: its leverage falls through the stroke.
    assert (np.diff(ratios) < 0).all()
    assert ratios[[0, -1]] == pytest.approx([3, 2.3], abs=0.05)


def test_a_table_shows_the_motion_of_a_mechanism_far_from_the_origin(cli):
    near = example("four-bar")
    write_mechanism(
        replace(near, points={name: (x + 1e9, y) for name, (x, y) in near.points.items()}), "far.toml"
    )
    shown = [
        float(row.split()[1]) - 1e9 for row in cli("solve", "far.toml", "--steps", 5).out.splitlines()[1:]
    ]
    assert shown == pytest.approx(solve(near, steps=5).points["A"][:, 0], abs=0.01)
