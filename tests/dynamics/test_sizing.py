"""Struts, torsion springs and dampers, and the figures that an actuator is chosen by."""

import math
from dataclasses import replace

import numpy as np
import pytest

from catalog import (
    Damper,
    InputError,
    Load,
    Mass,
    Strut,
    TorsionSpring,
    cycle,
    example,
    forces,
    parse_mechanism,
    solve,
    write_mechanism,
)
from catalog.formats.examples import example_text
from catalog.mechanisms.loading import springs_in_pose
from tests.dynamics.loaded import loaded
from tests.dynamics.test_sensitivity import CRANK

ARM = replace(
    CRANK, unit="mm", points={**CRANK.points, "S": (0, -40)}, links={**CRANK.links, "ground": ("O", "S")}
)
ANGLES = np.linspace(0, 60, 61)
LENGTHS = np.sqrt(30**2 + 40**2 + 2 * 30 * 40 * np.sin(np.radians(ANGLES))) / 1000
LEVERS = 0.03 * 0.04 * np.cos(np.radians(ANGLES)) / LENGTHS


def test_a_strut_pushes_with_its_force_in_the_sketch_and_less_as_it_opens():
    found = forces(solve(replace(ARM, springs={"s": Strut(("S", "P"), 400, 2000)}), ANGLES))
    assert found.efforts[:, 0] == pytest.approx(-(400 + 2000 * (0.05 - LENGTHS)) * LEVERS)


def test_a_torsion_spring_counts_whole_turns():
    found = forces(solve(replace(ARM, springs={"s": TorsionSpring("O", 0.2, 30)}), [0, 30, 750]))
    assert found.efforts[:, 0] == pytest.approx([-6, 0, 144])
    assert found.work == pytest.approx(0.1 * (720**2 - 30**2) * math.radians(1))
    turned = replace(ARM, springs={"s": TorsionSpring("O", 0.2, 30, ("crank", "ground"))})
    assert forces(solve(turned, [0])).efforts == pytest.approx(6)


@pytest.mark.parametrize(
    "spring", [Strut(("S", "P"), 400, 2000), Strut(("S", "P"), 1, 2000), TorsionSpring("O", 2, 9)]
)
def test_a_spring_is_the_same_when_it_is_counted_from_another_pose(spring):
    sprung = replace(ARM, springs={"s": spring})
    posed = replace(sprung, points={**ARM.points, "P": (0, 30)})
    posed = replace(posed, springs=springs_in_pose(sprung, posed.points, {"ground": 0, "crank": 90}))
    assert forces(solve(posed, ANGLES - 90)).efforts == pytest.approx(forces(solve(sprung, ANGLES)).efforts)


def test_a_damper_opposes_the_sweep_and_is_left_out_of_static_forces():
    damped = replace(ARM, dampers={"d": Damper(("S", "P"), 1500)})
    expected = 1500 * LEVERS**2 * math.radians(90)
    assert forces(solve(damped, ANGLES, speed=90)).efforts[:, 0] == pytest.approx(expected)
    assert forces(solve(damped, ANGLES[::-1], speed=90)).efforts[::-1, 0] == pytest.approx(-expected)
    assert not forces(solve(damped, ANGLES, speed=90), static=True).efforts.any()


def test_power_rms_and_work_of_lifting_a_weight():
    lifted = replace(ARM, loads={"w": Load("crank", "P", (0, -100))})
    found = forces(solve(lifted, speed=180))
    assert found.powers[:, 0] == pytest.approx(
        3 * math.pi * np.cos(np.radians(found.motion.inputs)), abs=1e-12
    )
    assert abs(found.peak_powers) == pytest.approx(3 * math.pi)
    assert (found.rms_efforts, found.work) == (pytest.approx(3 / math.sqrt(2)), pytest.approx(0))
    assert forces(solve(lifted, np.linspace(90, 0, 91))).work == pytest.approx(-3, rel=1e-4)
    assert found.efficiency is None


def test_the_rms_is_over_time_so_a_long_hold_counts():
    lifted = replace(ARM, loads={"w": Load("crank", "P", (0, -100))})
    found = forces(cycle(lifted, [0, 0, 90, 90], [0, 3, 3.001, 4]), static=True)
    assert found.rms_efforts == pytest.approx(3 * math.sqrt(0.75), rel=1e-3)


def test_an_effort_without_bound_has_no_work():
    found = forces(solve(loaded(example("stephenson")), steps=37), static=True)
    assert found.dead_centres
    assert found.to_dict()["summary"]["work"] == [None]


def test_an_acceleration_makes_the_forces_dynamic(cli):
    write_mechanism(replace(ARM, gravity=(0, 0), masses={"crank": Mass(2, (30, 0), 0.01)}), "m.toml")
    found = cli(
        "forces", "m.toml", "--from", 0, "--steps", 1, "--speed", 0, "--acceleration", 90, "--format", "json"
    ).json()
    assert found["efforts"] == [[pytest.approx((0.01 + 2 * 0.03**2) * math.pi / 2)]]
    assert not cli("forces", "m.toml", "--acceleration", 90, "--steps", 1, "--format", "json").json()[
        "static"
    ]


def test_a_hand_does_the_actuators_work_but_not_where_its_point_rests():
    motion = solve(example("slider-crank"), [0, 90])
    found = forces(motion, loads={"B": [-100, 0]}, hand="B")
    assert found.to_dict()["hand"] == [pytest.approx(-100), None]
    with pytest.raises(InputError, match="hand: O is on the frame"):
        forces(motion, hand="O")
    with pytest.raises(InputError, match="one input"):
        forces(solve(example("backhoe"), steps=2), hand="Tooth")


def test_the_hatch_stays_open_stays_shut_and_is_light_to_move():
    opening, closing = (
        forces(solve(example("hatch"), np.linspace(*ends, 81)), static=True, hand="Handle")
        for ends in ((0, 80), (80, 0))
    )
    assert closing.hand[0] < opening.hand[-1] < 0 < closing.hand[-1] < opening.hand[0]
    assert max(abs(opening.hand).max(), abs(closing.hand).max()) < 15
    assert opening.self_locking


def test_a_cylinders_bores_for_its_push_and_its_pull(cli):
    motion = solve(example("bike-suspension"), [0, 55])
    # The input closes this cylinder, against its spring.
    pull = 75 * (212 - math.hypot(33, 207) + 55)
    assert forces(motion, static=True, pressure=1e7, rod=0.6).bores["shock"] == pytest.approx(
        (0, pull, 0, math.sqrt(4 * pull / (10 * 0.64) / math.pi))
    )
    digging = ("forces", "backhoe", "--steps", 3, "--pressure")
    found = cli(*digging, "160bar", "--format", "json").json()
    assert found["bores"] == cli(*digging, "16e6", "--format", "json").json()["bores"]
    push = max(row[0] for row in found["efforts"])
    assert found["bores"]["boom-cylinder"]["to_push"] == pytest.approx(math.sqrt(4 * push / 16 / math.pi))
    assert "least bore to push (mm)" in cli(*digging, "16 MPa").out
    assert "write 160bar" in cli(*digging, 160).err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("hatch", "--pressure", "1bar"), "no input of the mechanism slides"),
        (("backhoe", "--pressure", "much"), "takes a number"),
        (("backhoe", "--pressure", "nan"), "above 0"),
        (("backhoe", "--steps", 2, "--pressure", "1e-320"), "too low"),
        (("backhoe", "--pressure", "9bar", "--rod", 1), "below 1"),
        (("backhoe", "--rod", 0.5), "goes with --pressure"),
        (("hatch", "--hand", "Knob"), "--hand: unknown point"),
    ],
)
def test_options_that_make_no_sense_are_refused(cli, options, cause):
    result = cli("forces", *options, "--steps", 2)
    assert (result.status, cause in result.err) == (2, True)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            "Hinge = { coefficient = 0.25, radius = 6 }",
            "Hinge = { coefficient = 0.25 }",
            "'radius' is missing",
        ),
        ("Hinge = { coef", "Ball = { coef", "unknown pin or slider"),
        ("radius = 6", "length = 6", "has a radius and no length"),
        ("coefficient = 0.25", "coefficient = -1", "cannot be negative"),
        ("force = 380", "force = 380, length = 3", "springs.strut: .*length"),
        ('points = ["Mount", "Ball"], force = 380', 'joint = "Ball"', "unknown pin"),
        (
            'points = ["Mount", "Ball"], force = 380',
            'joint = "Hinge", links = ["lid", "lid"]',
            "two of the links",
        ),
        ("Mount = [30, -110]", "Mount = [330, -20]", "coincide"),
    ],
)
def test_faults_in_the_file_are_named(old, new, cause):
    with pytest.raises(InputError, match=cause):
        parse_mechanism(example_text("hatch").replace(old, new))
