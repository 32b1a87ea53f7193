import csv
import io
import json
from dataclasses import replace

import numpy as np
import pytest

from catalog import example, mechanism_to_dict, procedure, readings, sensitivity, solve
from catalog.dynamics.forces import forces
from catalog.mechanisms.loading import Friction, Load, Mass


def post(client, path, mechanism, **more):
    answer = client.post(f"/api/mechanisms/{path}", json={"mechanism": mechanism_to_dict(mechanism), **more})
    assert answer.status_code == 200, answer.text
    return answer


def plots_of(answer, name):
    (subject,) = (each for each in answer["subjects"] if each["name"] == name)
    return {
        plot["title"]: {series["name"]: np.array(series["values"], float) for series in plot["series"]}
        for plot in subject["plots"]
    }


@pytest.mark.parametrize(
    "track",
    [
        {"track": 1, "route": [[40, 0]], "speed": 30},
        {"track": 2, "cycle": [[0, 0], [50, -20], [100, -40]], "speed": 2},
    ],
)
def test_with_several_inputs_the_plotted_velocities_are_those_of_the_positions(client, track):
    answer = post(client, "readings", example("open-arm"), **track).json()
    tip, times = plots_of(answer, "T"), np.array(answer["values"]) / track["speed"]
    for axis in "xy":
        slopes = np.gradient(tip["Position"][axis], times)
        assert np.allclose(slopes[1:-1], tip["Velocity"][axis][1:-1], atol=2e-3)


@pytest.mark.parametrize("track", [{}, {"track": 0, "route": [[0, 30]], "speed": 1}])
def test_and_so_are_those_in_the_table(client, track):
    arm = replace(example("open-arm"), ranges=((-30, 60), (-10, 35)))
    rows = list(csv.DictReader(io.StringIO(post(client, "files/csv", arm, **track).text)))
    time, x, vx = (np.array([float(row[name]) for row in rows]) for name in ("input1", "T.x", "T.vx"))
    assert (time[0], time[-1]) == (-30, 60)
    assert np.allclose(np.gradient(x, time)[1:-1], vx[1:-1], atol=1e-5)


def test_a_group_is_named_by_its_links(client):
    six_bar = example("stephenson")
    least = dict(post(client, "readings", six_bar).json()["summary"])["Least transmission angle"]
    (group,) = procedure(six_bar).groups
    assert "+" not in least
    assert all(link in least for link in group.links)


def test_acceleration_ratios_and_instant_centres_are_those_of_the_library(client):
    answer = post(client, "readings", example("four-bar"), speed=30, acceleration=-7).json()
    motion = solve(example("four-bar"), answer["values"], speed=30, acceleration=-7)
    point, found = plots_of(answer, "P"), readings(motion)
    assert np.allclose(point["Acceleration"]["x"], motion.accelerations["P"][:, 0])
    assert np.allclose(point["Motion ratio"]["P"], found.motion_ratios["P"])
    assert list(answer["centres"]) == ["coupler"]
    assert np.allclose(answer["centres"]["coupler"], found.instant_centres["coupler"])


def test_sensitivity_is_that_of_the_library(client):
    found = post(client, "sensitivity", example("jansen"), point="Foot", scatter=0.05, play=0.1).json()
    expected = sensitivity(example("jansen"), "Foot", play=0.1)
    assert found["magnification"] == pytest.approx(expected.magnification)
    assert found["shares"] == pytest.approx(dict(expected.shares))
    assert np.allclose(plots_of(found, "Foot")["Backlash"]["in any direction"], expected.backlash)
    widths = np.hypot(*np.subtract(*found["band"]).T)
    assert np.allclose(widths, 4 * 0.05 * expected.magnifications)


def test_a_track_ends_at_its_range_or_at_a_lock_inside_it(client):
    lock = solve(example("stephenson")).limit
    (track,) = post(client, "motion", replace(example("stephenson"), ranges=((-1, 300),))).json()
    assert (track["values"][0], track["limits"][0], track["turns"]) == (-1, None, False)
    assert track["stroke"] == [-1, 300]
    assert track["values"][-1] == pytest.approx(lock, rel=1e-5)


@pytest.mark.parametrize("speed", [None, 600])
def test_forces_are_those_of_the_library(client, speed):
    loaded = replace(
        example("four-bar"),
        unit="mm",
        masses={"coupler": Mass(2, (30, 40), 0.01)},
        loads={"push": Load("coupler", "P", (0, -50))},
    )
    answer = post(client, "forces", loaded, speed=speed)
    found = answer.json()
    expected = forces(solve(loaded, found["values"], speed=speed or 1), static=speed is None)
    assert np.allclose(plots_of(found, "Efforts of the inputs")["Input torque"]["O"], expected.efforts[:, 0])
    assert np.allclose(found["reactions"]["B"]["rocker"], expected.reactions["B"]["rocker"])
    assert "no gravity" in json.loads(answer.headers["Catalog-Notices"])[0]
    assert post(client, "files/forces", loaded, speed=speed).text.startswith("input,effort,")


def test_the_figures_that_choose_a_cylinder_are_those_of_the_library(client):
    backhoe = replace(example("backhoe"), friction={"A": Friction(0.1, 30)})
    answer = post(client, "forces", backhoe, speed=50, pressure=16e6).json()
    rows = np.outer(answer["values"], [1, 0, 0])
    found = forces(solve(backhoe, rows, speed=[50, 0, 0]), pressure=16e6)
    shown = {name: float(text.split()[0]) for name, text in answer["summary"]}
    expected = {
        "Least bore to push at boom-cylinder": found.bores["boom-cylinder"].to_push,
        "Least bore to pull at boom-cylinder": found.bores["boom-cylinder"].to_pull,
        "RMS effort at boom-cylinder": found.rms_efforts[0],
        "Net work at boom-cylinder": found.work[0],
        "Peak power at boom-cylinder": found.peak_powers[0],
        "Efficiency": 100 * found.efficiency,
    }
    assert {name: shown[name] for name in expected} == pytest.approx(expected, rel=1e-3)


def test_where_friction_jams_it_no_force_is_given(client):
    load = {"push": Load("rod", "B", (-100, 0))}
    rough = replace(example("slider-crank"), loads=load, friction={"S": Friction(3)})
    answer = post(client, "forces", rough)
    jammed = forces(solve(rough, answer.json()["values"]), static=True).jammed
    (efforts,) = plots_of(answer.json(), "Efforts of the inputs")["Input torque"].values()
    assert jammed
    assert np.isnan(efforts[list(jammed)]).all()
    assert {answer.json()["reactions"]["A"]["rod"][pose] for pose in jammed} == {None}
    assert "jam" in answer.headers["Catalog-Notices"]


def test_gears_are_played_until_they_repeat_and_give_their_tooth_force(client):
    geared = replace(example("geared-five-bar"), loads={"push": Load("left", "P", (0, -50))})
    (track,) = post(client, "motion", geared).json()
    assert (track["values"][-1], track["turns"]) == (720, True)
    assert track["links"]["wheel"][-1] == pytest.approx([*geared.points["Q"], -360])
    found = forces(solve(geared, track["values"]), static=True)
    shown = plots_of(post(client, "forces", geared).json(), "mesh")["Force"]
    assert np.allclose(shown["separating"], found.couplings["mesh"]["separating"])


def test_a_rack_is_played_there_and_back(client):
    pinion = {
        "frame": "ground",
        "points": {"O": [0, 0]},
        "links": {"ground": ["O"], "pinion": ["O"], "bar": []},
        "sliders": {"guide": {"links": ["bar", "ground"], "at": [0, -10], "angle": 0}},
        "racks": {"lift": {"links": ["pinion", "bar"], "centre": "O", "at": [0, -10]}},
        "inputs": [{"joint": "O"}],
    }
    (track,) = client.post("/api/mechanisms/motion", json={"mechanism": pinion}).json()
    assert not track["turns"]
    assert track["links"]["bar"][-1] == pytest.approx([10 * np.radians(track["values"][-1]), -10, 0])


def test_a_cycle_brings_its_own_loads(client):
    arm = example("open-arm")
    renamed = {link: tuple("P" if point == "T" else point for point in on) for link, on in arm.links.items()}
    arm = replace(arm, points={"P" if k == "T" else k: at for k, at in arm.points.items()}, links=renamed)
    arm = replace(arm, loads={"load": Load(list(arm.links)[-1], "P", (0, -1))})
    found = post(client, "forces", arm, track=2, cycle=[[0, 0], [0, 0.001]], loads=[[0, -1], [0, -3]]).json()
    torque = next(iter(plots_of(found, "Efforts of the inputs")["Input torque"].values()))
    assert torque[-1] == pytest.approx(3 * torque[0], rel=1e-3)


@pytest.mark.long
def test_the_workspace_the_parts_and_every_export(client):
    assert len(post(client, "workspace", example("open-arm"), point="T").json()["boundary"]) == 2
    graded = post(client, "workspace", example("open-arm"), point="T", transmission=True).json()
    assert (graded["transmission"][0]["least"], graded["locks"]) == (0, [])
    four_bar, sizes = example("four-bar"), {"options": {"width": 10, "hole": 3}}
    parts = post(client, "parts", four_bar, **sizes).json()
    assert (parts["hole"], sum(map(bool, parts["layers"])), parts["problem"]) == (3, 3, None)
    assert post(client, "files/parts-svg", four_bar, **sizes).text == parts["svg"]
    starts = {"dxf": "0", "parts-dxf": "0", "mjcf": "<mujoco", "parts-csv": "part,"}
    for kind, start in starts.items():
        assert post(client, f"files/{kind}", four_bar, **sizes).text.lstrip().startswith(start)
    pytest.importorskip("manifold3d")
    solid = post(client, "files/stl", four_bar).content
    assert len(solid) == 84 + 50 * int.from_bytes(solid[80:84], "little")


@pytest.mark.long
@pytest.mark.parametrize("side", [2, -2])
def test_a_closed_clamp_opens_to_the_side_that_its_file_shows(client, side):
    clamp = {
        "frame": "ground",
        "points": {"O": [0, 0], "A": [30, side], "B": [80, 0]},
        "links": {"ground": ["O"], "handle": ["O", "A"], "link": ["A", "B"], "ram": ["B"]},
        "lengths": {"O-A": 30, "A-B": 50},
        "sliders": {"S": {"links": ["ground", "ram"], "at": [80, 0], "angle": 0}},
        "inputs": [{"joint": "S"}],
    }
    opened = client.post("/api/mechanisms/read", content=json.dumps(clamp)).json()
    for branch, way in ((0, side), (1, -side)):
        (track,) = client.post("/api/mechanisms/motion", json={"mechanism": opened, "branch": branch}).json()
        assert (track["values"][0], track["values"][-1]) == pytest.approx((-60, 0), abs=1e-3)
        assert track["points"]["A"][90][1] * way > 0
