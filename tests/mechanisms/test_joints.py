"""Couplings as values: their checks, their files, their mobility and their chains."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from catalog import InputError, example, mobility, parse_mechanism, read_chain, read_mechanism
from catalog.formats.mechanism_file import mechanism_from_dict, mechanism_text, mechanism_to_dict
from catalog.mechanisms.lengths import exact_sketch
from tests.mechanisms import coupled as made

BELT = made.gear_pair(section="belts")
EACH = [made.differential(), BELT, made.swinging_rack(), made.eccentric_cam(12), made.slotted_crank()]
CAM = """
frame = "ground"
points = { O = [0, 0], R = [0, 40] }
links = { ground = ["O"], cam = ["O"], follower = ["R"] }
sliders.guide = { links = ["ground", "follower"], at = [0, 70], angle = 90 }
slots.track = { link = "cam", point = "R", curve = "%s" }
"""


def changed(mechanism, section, **keys):
    data = mechanism_to_dict(mechanism)
    next(iter(data[section].values())).update(keys)
    return mechanism_from_dict(data)


@pytest.mark.parametrize("mechanism", EACH)
def test_files_and_copies_keep_the_couplings(mechanism):
    assert pickle.loads(pickle.dumps(mechanism)) == mechanism
    for format in ("toml", "json"):
        assert parse_mechanism(mechanism_text(mechanism, format)) == mechanism


@pytest.mark.parametrize(
    ("mechanism", "counts"),
    [
        (made.gear_pair(), (1, 0, 0, 1)),
        (replace(made.gear_pair(), inputs=()), (1, 0, 0, 1)),
        (made.differential(), (2, 0, 0, 2)),
        (made.slotted_crank(roller="B"), (2, 0, 1, 1)),
        (example("planetary"), (-1, 2, 0, 1)),
        (example("rhombic-drive"), (-1, 2, 0, 1)),
    ],
)
def test_each_coupling_takes_one_freedom(mechanism, counts):
    found = mobility(mechanism)
    assert (found.gruebler, found.redundant, found.passive, found.mobility) == counts


def test_a_coupling_is_a_binary_link_of_the_chain():
    assert example("geared-five-bar").to_chain().maxcode == example("stephenson").to_chain().maxcode
    for mechanism in (made.gear_pair(), made.rack_and_pinion(), example("cam-rocker")):
        assert mechanism.to_chain().maxcode == example("four-bar").to_chain().maxcode


def test_the_carrier_and_the_pitch_circles_follow_from_the_sketch():
    train = made.differential()
    inner, outer = train.gears.values()
    assert (inner.carrier(train), inner.pitch_radii(train), inner.pitch_point(train)) == (
        "carrier",
        (20, 30),
        20,
    )
    assert (outer.pitch_radii(train), outer.pitch_point(train)) == ((30, 80), 80)
    belt = changed(BELT, "belts", pitch=np.pi)
    assert belt.belts["mesh"].pitch_radii(belt) == pytest.approx((10, 15))


def test_lengths_keep_a_point_on_its_curve_and_a_pinion_at_its_size():
    cam = exact_sketch(replace(example("cam-rocker"), lengths={("Q", "R"): 62}))
    assert np.hypot(*np.subtract(cam.points["Q"], cam.points["R"])) == pytest.approx(62)
    assert cam.slots["track"].spline(cam).miss < 1e-9
    rack = exact_sketch(replace(made.swinging_rack(), lengths={("O", "A"): 20}))
    assert rack.racks["teeth"].pitch_radius(rack) == pytest.approx(10)


@pytest.mark.parametrize(
    ("mechanism", "section", "keys", "message"),
    [
        (made.gear_pair(), "gears", {"teeth": [20.5, 30]}, "teeth: .* whole number"),
        (made.gear_pair(), "gears", {"teeth": 20}, "teeth of both wheels"),
        (made.gear_pair(), "gears", {"teeth": [9, 9], "internal": True}, "a ring needs more teeth"),
        (made.gear_pair(), "gears", {"internal": "yes"}, "true or false"),
        (made.gear_pair(), "gears", {"pressure_angle": 70}, "from 0 to 45"),
        (made.gear_pair(), "gears", {"centres": ["Q", "O"]}, "'Q' is not on link first"),
        (made.gear_pair(), "gears", {"radii": [1, 2]}, "unknown key 'radii'"),
        (example("geared-five-bar"), "gears", {"centres": ["A", "B"]}, "there is no carrier"),
        (BELT, "belts", {"radii": [1, 2]}, "and not both"),
        (BELT, "belts", {"pitch": 10, "crossed": True}, "no crossed belt goes round"),
        (made.belted_arm(), "belts", {"radii": [0, 2]}, "above 0"),
        (made.rack_and_pinion(), "racks", {"at": [10, 0]}, "does not run along the pitch line"),
        (made.rack_and_pinion(), "racks", {"at": [0, 0]}, "has no size"),
        (made.rack_and_pinion(), "racks", {"links": ["pinion", "ground"]}, "there is no carrier"),
        (made.slotted_crank(), "slots", {"curve": [[0, 2], [60, 2]]}, "not on its curve, but 2 from it"),
        (made.slotted_crank(), "slots", {"curve": [[0, 0], [30, 0]]}, "not on its curve"),
        (made.slotted_crank(), "slots", {"curve": [[1, 1], [1, 1]]}, "2 or more different points"),
        (made.slotted_crank(), "slots", {"closed": True}, "3 or more different points"),
        (made.slotted_crank(), "slots", {"link": "rod"}, "B is fixed in rod"),
        (made.slotted_crank(), "slots", {"curve": "secret.csv"}, "give the rows themselves"),
    ],
)
def test_a_coupling_that_cannot_work_is_refused_by_its_cause(mechanism, section, keys, message):
    with pytest.raises(InputError, match=rf"^{section}\..*{message}"):
        changed(mechanism, section, **keys)


def test_centres_that_coincide_and_names_that_clash_are_refused():
    pair = made.gear_pair()
    with pytest.raises(InputError, match="the centres O and Q coincide"):
        replace(pair, points={"O": (1, 1), "Q": (1, 1)})
    with pytest.raises(InputError, match=r"belts\.mesh: one of the gears has this name"):
        replace(pair, belts=BELT.belts)


def test_a_curve_is_read_from_a_file_beside_the_mechanism_and_written_as_rows(tmp_path):
    rows = made.eccentric_cam(24).slots["track"].curve
    (tmp_path / "cam.csv").write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in (*rows, rows[0])))
    (tmp_path / "cam.toml").write_text(CAM % "cam.csv")
    cam = read_mechanism(tmp_path / "cam.toml")
    assert (cam.slots["track"].curve, cam.slots["track"].closed) == (rows, True)
    assert parse_mechanism(mechanism_text(cam)) == cam
    assert read_chain(tmp_path / "cam.toml").links == 4


@pytest.mark.parametrize(
    "text",
    [
        "x (cm),y (cm)\n-1,4\n0,4\n5,4\n",
        '<svg xmlns="http://www.w3.org/2000/svg" width="10cm" height="10cm" viewBox="0 0 10 10">'
        '<path d="M -1 -4 H 5" stroke="black"/></svg>',
    ],
)
def test_a_curve_in_another_unit_is_converted_to_the_mechanisms(tmp_path, text):
    (tmp_path / "curve").write_text(text)
    (tmp_path / "slot.toml").write_text('unit = "mm"' + CAM % "curve")
    ends = read_mechanism(tmp_path / "slot.toml").slots["track"].places
    assert np.ravel(ends) == pytest.approx([-10, 40, 50, 40])


def test_the_straight_lines_of_a_drawing_stay_straight(tmp_path):
    path = '<path d="M -50 -40 H 20 A 20 20 0 0 1 40 -20 V 30" fill="none" stroke="black"/>'
    page = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
    (tmp_path / "slot.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg" {page}>{path}</svg>')
    (tmp_path / "slot.toml").write_text(CAM % "slot.svg")
    slotted = read_mechanism(tmp_path / "slot.toml")
    places = slotted.slots["track"].spline(slotted).sample(500)
    assert np.abs(places.imag[places.real < 19] - 40).max() < 1e-3
