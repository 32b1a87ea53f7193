"""The forces in gears, belts, racks and cams."""

import math
from dataclasses import replace

import pytest

from catalog import (
    Friction,
    Input,
    Load,
    Mechanism,
    Slider,
    draw_forces,
    example,
    forces,
    sensitivity,
    solve,
)
from catalog.dynamics.free_bodies import actions
from catalog.mechanisms.joints import Belt, Gear, Rack
from tests.dynamics.loaded import loaded, some_inputs
from tests.dynamics.test_friction import check_free_bodies, rough
from tests.dynamics.test_laws import energy

TAN = math.tan(math.radians(20))
WHEELS = {"links": ("small", "large"), "centres": ("O", "Q")}


def pair(**coupling):
    """Two wheels 60 mm apart, with 4 N·m against the second."""
    return Mechanism(
        frame="ground",
        unit="mm",
        points={"O": (0, 0), "Q": (60, 0), "A": (0, 9), "B": (60, 9)},
        links={"ground": ("O", "Q"), "small": ("O", "A"), "large": ("Q", "B")},
        inputs=(Input("O", ("ground", "small")),),
        loads={"load": Load("large", torque=4)},
        **coupling,
    )


LIFT = Mechanism(
    frame="ground",
    unit="mm",
    points={"O": (0, 0), "A": (0, 5), "R": (30, -10)},
    links={"ground": ("O",), "pinion": ("O", "A"), "rack": ("R",)},
    sliders={"guide": Slider(("ground", "rack"), (0, -10), 0)},
    racks={"lift": Rack(("pinion", "rack"), "O", (0, -10))},
    inputs=(Input("O", ("ground", "pinion")),),
    loads={"load": Load("rack", "R", (-100, 0))},
)
CASES = {name: example(name) for name in ("geared-five-bar", "planetary", "rhombic-drive", "cam-rocker")}
CASES |= {"rack": LIFT, "crossed belt": pair(belts={"belt": Belt(**WHEELS, radii=(10, 20), crossed=True)})}


@pytest.mark.parametrize(("internal", "radius"), [(False, 0.04), (True, 0.12)])
def test_a_tooth_force_has_its_separating_part(internal, radius):
    found = forces(solve(pair(gears={"mesh": Gear(**WHEELS, teeth=(20, 40), internal=internal)}), [0, 50]))
    tangential, mesh = 4 / radius, found.couplings["mesh"]
    assert found.efforts == pytest.approx(-2 if internal else 2)
    assert mesh["tangential"] == pytest.approx(tangential)
    assert mesh["separating"] == pytest.approx(tangential * TAN)
    assert mesh["force"] == pytest.approx(tangential * math.hypot(1, TAN))
    # A ring is pushed outwards at the pitch point, and a wheel towards its centre.
    on_large = [tangential * TAN * (-1 if internal else 1), tangential]
    assert found.reactions["mesh"]["large"][1] == pytest.approx(on_large)
    assert found.reactions["Q"]["ground"][1] == pytest.approx(on_large)


@pytest.mark.parametrize(("crossed", "sine"), [(False, 10 / 60), (True, 30 / 60)])
@pytest.mark.parametrize("torque", [4, -4])
def test_a_belt_pulls_along_its_tight_side(crossed, sine, torque):
    belted = pair(belts={"belt": Belt(**WHEELS, radii=(10, 20), crossed=crossed)})
    found = forces(solve(belted, [30]), loads={"load": [0, 0, torque]})
    assert found.couplings["belt"]["force"] == pytest.approx(200)
    assert found.reactions["belt"]["large"][0] == pytest.approx(
        [-200 * math.sqrt(1 - sine**2), 50 * torque * sine]
    )


def test_pulleys_of_no_size_have_only_a_nominal_pull(caplog):
    assert forces(solve(pair(belts={"belt": Belt(**WHEELS, teeth=(20, 40))}), [0])).efforts == pytest.approx(
        -2
    )
    assert "only nominal" in caplog.text


def test_the_separating_force_of_a_rack_makes_its_guide_rub():
    found = forces(solve(replace(LIFT, friction={"guide": Friction(0.2)}), [0, 90]))
    tangential = 100 / (1 - 0.2 * TAN)
    assert found.efforts == pytest.approx(0.01 * tangential)
    assert found.reactions["lift"]["rack"][1] == pytest.approx([tangential, -tangential * TAN])


def test_three_planets_share_the_load_equally(caplog):
    found = forces(solve(replace(CASES["planetary"], loads={"load": Load("carrier", torque=-288)}), [0, 77]))
    assert found.efforts == pytest.approx(72)
    for mesh in found.couplings.values():
        assert mesh["tangential"] == pytest.approx(1)
    assert found.reactions["O"]["sun"] == pytest.approx(0, abs=1e-9)
    assert "sun1" in found.indeterminate
    assert "not unique" in caplog.text


def test_the_axles_of_redundant_planets_have_no_unique_load_or_friction(caplog):
    train = replace(CASES["planetary"], friction={"A1": Friction(0.1, radius=3)})
    assert {"O", "A1", "A2", "A3"} < set(forces(solve(train, [0]), loads={"P": [5, 0]}).indeterminate)
    assert "efforts are not affected" not in caplog.text


def test_a_tooth_force_is_drawn_at_the_pitch_point():
    train = replace(CASES["planetary"], loads={"load": Load("carrier", torque=5)})
    places = {each.name: each.at for each in actions(forces(solve(train, [0])), 0, "planet1")}
    assert (places["sun1"], places["ring1"]) == pytest.approx((24j, 72j))


@pytest.mark.parametrize("crossed", [False, True])
def test_a_belt_is_drawn_pulling_at_the_rim_of_each_pulley(crossed):
    found = forces(solve(pair(belts={"belt": Belt(**WHEELS, radii=(10, 20), crossed=crossed)}), [0]))
    for link, centre, radius in (("small", 0, 10), ("large", 60, 20)):
        pull = next(each for each in actions(found, 0, link) if each.name == "belt")
        assert abs(pull.at - centre) == pytest.approx(radius)


def test_a_roller_lifts_off_unless_it_is_held_on(caplog):
    cam = replace(
        CASES["cam-rocker"], springs={}, masses={}, loads={"hold": Load("rocker", torque=600)}, unit=None
    )
    found = forces(solve(cam, steps=13))
    # In the sketch the cam dwells, and pushes straight up on an arm of 60.
    assert found.couplings["track"]["force"][0] == pytest.approx(10, rel=1e-3)
    assert "lift off" not in caplog.text
    forces(solve(cam, steps=13), loads={"hold": [0, 0, -600]})
    assert "would lift off cam track at input 0 to 360" in caplog.text


@pytest.mark.parametrize("name", CASES)
def test_the_actuators_power_is_the_rate_of_energy_and_the_losses(name):
    smooth = loaded(CASES[name])
    rows, speeds = some_inputs(smooth)
    before, after = (solve(smooth, rows + way * 1e-6 * speeds, speed=speeds) for way in (-1, 1))
    rate = (energy(after) - energy(before)) / 2e-6
    for mechanism in (smooth, replace(rough(smooth), dampers={})):
        found = forces(solve(mechanism, rows, speed=speeds))
        assert found.powers[:, 0] - found.losses == pytest.approx(rate, abs=1e-5 * abs(rate).max())
        check_free_bodies(found, 1)
    assert (found.losses > 0).all()
    assert next(iter(mechanism.couplings)) in draw_forces(found).svg()


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "point"), [("geared-five-bar", "P"), ("cam-rocker", "T"), ("rack", "R"), ("crossed belt", "B")]
)
def test_solved_copies_agree_with_first_order(name, point):
    found = sensitivity(solve(CASES[name], steps=37), point, scatter=0.01, copies=50, whole=True)
    assert found.copies.rms == pytest.approx(0.01 * found.magnification, rel=0.2)
