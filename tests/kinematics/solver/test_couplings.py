"""Gears, belts, racks and slots, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from catalog import (
    InputError,
    assemblies,
    example,
    input_range,
    procedure,
    program,
    solve,
    solve_many,
    summarize,
)
from catalog.formats.mechanism_file import mechanism_text
from catalog.kinematics.motion.transmission import transmission_angles
from catalog.kinematics.solver.branch import branch_of
from catalog.mechanisms.equations import Equations, moved
from tests.mechanisms import coupled as made

SHIPPED = ["geared-five-bar", "planetary", "rhombic-drive", "cam-rocker"]
OWN = [made.hypocycloid, made.belted_arm, made.geared_rocker, made.swinging_rack, made.trammel]


@pytest.fixture(scope="module", params=[*SHIPPED, *OWN], ids=lambda each: getattr(each, "__name__", each))
def mechanism(request):
    return example(request.param) if request.param in SHIPPED else request.param()


def near(actual, expected, within=1e-9):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=within)


@pytest.mark.parametrize(
    ("keys", "ratio"),
    [
        ({}, -2 / 3),
        ({"internal": True}, 2 / 3),
        ({"section": "belts"}, 2 / 3),
        ({"section": "belts", "crossed": True}, -2 / 3),
    ],
)
def test_two_wheels_turn_in_their_ratio_through_whole_turns(keys, ratio):
    motion = solve(made.gear_pair(**keys), [100, 5000, -3000], speed=6)
    near(motion.angles["second"], ratio * motion.inputs)
    near(motion.angular_velocities["second"], 6 * ratio)


def test_a_differential_follows_the_formula_of_willis():
    motion = solve(made.differential(), [[400, 0], [900, -700], [0, 50]], speed=[3, -2])
    sun, ring = motion.inputs.T
    near((sun - motion.angles["carrier"]) * 20, (ring - motion.angles["carrier"]) * -80)
    near(motion.angular_velocities["carrier"], (3 * 20 - 2 * 80) / 100)


def test_three_planets_turn_alike_until_the_train_repeats():
    motion = solve(example("planetary"))
    assert (motion.inputs[-1], len(motion), motion.limit, motion.notices) == (1440, 1441, None, ())
    near(motion.angles["carrier"], motion.inputs / 4)
    for planet in ("planet1", "planet2", "planet3"):
        near(motion.angles[planet], -motion.inputs / 2)


def test_a_hypocycloid_of_half_the_ring_is_a_straight_line():
    motion = solve(made.hypocycloid())
    near(motion.points["P"], np.outer(40 * np.cos(np.radians(motion.inputs)), [1, 0]))


def test_equal_pulleys_keep_a_forearm_level():
    near(solve(made.belted_arm()).angles["forearm"], 0)


def test_the_rhombic_drive_has_its_closed_form():
    motion = solve(example("rhombic-drive"))
    crank = np.radians(motion.inputs)
    rise = np.sqrt(65**2 - (18 + 15 * np.cos(crank)) ** 2)
    near(motion.points["U1"][:, 1], rise - 15 * np.sin(crank))
    near(motion.points["L2"][:, 1], -rise - 15 * np.sin(crank))


def test_a_rack_moves_by_the_rim_of_its_pinion_whichever_drives():
    motion = solve(made.rack_and_pinion())
    assert motion.inputs[-1] == 360
    near(motion.points["T"][:, 0], 30 + 10 * np.radians(motion.inputs))
    near(solve(made.rack_and_pinion("guide ground rack"), [200]).angles["pinion"], np.degrees(20))


def test_an_eccentric_cam_lifts_its_follower_as_a_slider_crank():
    motion = solve(made.eccentric_cam(), steps=50, speed=np.degrees(1))
    sine, cosine = np.sin(np.radians(motion.inputs)), np.cos(np.radians(motion.inputs))
    root = np.sqrt(900 - 100 * sine**2)
    near(motion.points["R"][:, 1], 10 * cosine + root, 1e-7)
    near(motion.velocities["R"][:, 1], -10 * sine - 100 * sine * cosine / root, 1e-5)
    bend = 100 * (cosine**2 - sine**2) / root + (100 * sine * cosine) ** 2 / root**3
    near(motion.accelerations["R"][:, 1], -10 * cosine - bend, 2e-3)
    near(transmission_angles(motion)["track"], np.degrees(np.arccos(np.abs(sine) / 3)), 1e-4)


def test_the_shipped_cam_has_the_law_that_it_states():
    near(
        solve(example("cam-rocker"), [60, 120, 150, 240, 330]).angles["rocker"],
        [-7.5, -15, -15, -7.5, 0],
        1e-3,
    )


@pytest.mark.parametrize("end", [35, 30.01])
def test_the_end_of_a_slot_stops_the_motion_even_if_it_is_only_grazed(end):
    motion = solve(made.slotted_crank((end, 55)))
    near(motion.limit, np.degrees(np.arcsin((1500 - end**2) / (20 * end))), 1e-7)
    assert [each.kind for each in motion.notices] == ["slot-end"]


def with_curve(places):
    cam = made.eccentric_cam(8)
    points = {"O": (0, 0), "R": (places[0].real, places[0].imag)}
    return replace(cam, points=points, slots={"track": cam.slots["track"]._replace(curve=made.rows(places))})


def test_a_groove_that_crosses_itself_is_followed_round_both_its_laps():
    along = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    motion = solve(with_curve(1j * (30 + 10 * np.sin(along)) * np.exp(2j * along)))
    assert motion.inputs[-1] == 720
    near(motion.points["R"][:, 1], 30 - 10 * np.sin(np.radians(motion.inputs / 2)), 1e-4)


def test_a_curve_of_rounded_rows_is_followed_and_called_rough():
    motion = solve(with_curve(np.round(10j + 30j * np.exp(2j * np.pi * np.arange(4000) / 4000), 2)))
    assert (motion.limit, [each.kind for each in motion.notices]) == (None, ["rough-curve"])


def test_a_great_ratio_does_not_lock_by_rounding():
    near(solve(made.gear_pair((400, 1)), [350]).angles["second"], -400 * 350, 1e-7)


def test_a_belt_carries_a_parallelogram_from_its_flat_pose():
    flat = made.coupled(
        {"O": (0, 0), "Q": (50, 0), "A": (20, 0), "B": (70, 0)},
        {"ground": "O Q", "crank": "O A", "rod": "A B", "follower": "Q B"},
        "O ground crank",
        belts={"chain": made.wheels("crank follower", "O Q", teeth=(15, 15))},
    )
    near(solve(flat).angles["rod"], 0)


def test_a_point_may_be_sketched_at_the_end_of_its_slot():
    near(np.ravel(input_range(made.slotted_crank((20, 15**0.5 * 10)))), [0, 180])


def test_a_roller_on_the_point_of_a_slot_changes_nothing():
    near(solve(made.slotted_crank(roller="B")).points["B"], solve(made.slotted_crank()).points["B"])


def test_a_geared_linkage_locks_where_its_dyad_is_straight_even_after_many_turns():
    bars = example("geared-five-bar")
    slow = {"mesh": bars.gears["mesh"]._replace(teeth=(10, 200))}
    motion = solve(replace(bars, points={**bars.points, "P": (28, 45)}, gears=slow))
    assert motion.limit > 360
    assert transmission_angles(motion)["P"][-1] < 1e-3
    assert transmission_angles(motion)["mesh"].tolist() == [90] * len(motion)


def test_a_sweep_that_never_repeats_says_where_it_ends():
    motion = solve(made.gear_pair((100, 101)), steps=3)
    assert (motion.inputs[-1], summarize(motion).locks) == (36000, ())
    assert [each.kind for each in motion.notices] == ["no-repeat"]


def test_every_pose_closes_the_equations_and_can_be_the_sketch(mechanism):
    branch, equations, inputs = branch_of(mechanism), Equations(mechanism), np.array([[77.0], [500.0]])
    for (value,), state in zip(inputs, branch.states(inputs, np.ones(1))[:, 0], strict=True):
        motions = {link: branch.motion(*state[number]) for link, number in branch.tables.number.items()}
        near(equations(equations.pose_of(motions))[0], 0, 1e-12)
        again, first = solve(moved(mechanism, motions, {}), [40]), solve(mechanism, [value + 40])
        near(list(again.points.values()), list(first.points.values()))


def test_rates_are_the_differences_of_the_poses(mechanism):
    step = 1e-3
    motion = solve(mechanism, np.add.outer([33, 97, 251], [-step, 0, step]).ravel())
    for values, rates in (
        (motion.points, motion.velocities),
        (motion.velocities, motion.accelerations),
        (motion.angular_velocities, motion.angular_accelerations),
    ):
        for name, path in values.items():
            near((path[2::3] - path[::3]) / (2 * step), rates[name][1::3], 1e-6)


def test_many_designs_move_as_each_does_alone(mechanism):
    inputs, sketch = np.linspace(-100, 500, 13), np.array(list(mechanism.points.values()))
    sketches = sketch + np.random.default_rng(0).normal(0, 5, (4, *sketch.shape))
    sketches[0] = sketch
    many = solve_many(mechanism, sketches, inputs)
    assert many.reached[0] == len(inputs)
    for design, places in enumerate(sketches):
        points = dict(zip(mechanism.points, places.tolist(), strict=True))
        racks = {
            name: rack._replace(at=np.add(points["Q"], (0, 10))) for name, rack in mechanism.racks.items()
        }
        try:
            alone = solve(replace(mechanism, points=points, racks=racks), inputs)
        except InputError:
            assert design in many.refused
            continue
        assert many.reached[design] == len(alone)
        for name, path in alone.points.items():
            near(many.points[name][design, : len(alone)], path, 1e-7)


def test_the_procedure_places_every_link_and_names_every_coupling(mechanism):
    found = procedure(mechanism)
    assert {link for step in found.steps for link in step.links} == set(mechanism.links)
    assert set(mechanism.couplings) <= {bar.link for bar in found.bars}
    assert all(name in " ".join(found.manual) for name in mechanism.couplings)


def test_once_its_wheels_are_placed_a_geared_five_bar_is_one_dyad():
    found = procedure(example("geared-five-bar"))
    assert found.manual[2] == "3. Place wheel by Q and mesh."
    assert ([group.group_class for group in found.groups], found.add_links) == ([2, 2], ())


@pytest.mark.parametrize("work", [assemblies, program, lambda each: mechanism_text(each, "pyslvs")])
def test_what_cannot_take_a_coupling_refuses_it_by_name(work):
    with pytest.raises(InputError, match=r"gears\.mesh: .* takes pins and sliders only"):
        work(example("geared-five-bar"))
