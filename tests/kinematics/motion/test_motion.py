import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest

import catalog
from catalog.errors import InputError
from catalog.formats.examples import example
from catalog.kinematics.motion.checks import MAX_STEPS
from catalog.kinematics.motion.motion import branch_of, input_range, solve
from catalog.kinematics.solver.branch import Branch
from scripts.solve_all import stretch
from tests.mechanisms.samples import (
    DYADS,
    SOLVABLE,
    build,
    four_bar,
    random_mechanism,
    stacked,
    triads,
)


def test_slider_crank_follows_its_formula():
    inputs = np.linspace(-400, 400, 801)
    motion = solve(example("slider-crank"), inputs)
    theta = np.radians(90 + inputs)
    expected = 30 * np.cos(theta) + np.sqrt(50**2 - (30 * np.sin(theta)) ** 2)
    np.testing.assert_allclose(motion.points["B"], np.column_stack([expected, 0 * theta]), atol=1e-11)
    np.testing.assert_allclose(motion.angles["crank"], inputs, atol=1e-10)
    assert motion.limit is None


def test_wedge_follows_its_formula():
    inputs = np.array([-3000, -1, 0, 0.5, 40])
    motion = solve(example("wedge"), inputs, speed=2)
    np.testing.assert_allclose(motion.points["F"][:, 1], 2 - inputs * np.tan(np.radians(30)), atol=1e-10)
    np.testing.assert_allclose(motion.velocities["F"], [[0, -2 * np.tan(np.radians(30))]] * 5, atol=1e-12)


def test_open_arm_takes_a_column_for_each_input():
    motion = solve(example("open-arm"), [[90, 0], [90, -90], [450, 720]], speed=[0, 180 / np.pi])
    np.testing.assert_allclose(motion.points["T"], [[-2, 1], [0, 1], [-2, 1]], atol=1e-12)
    np.testing.assert_allclose(motion.angles["fore"], [90, 0, 1170], atol=1e-9)
    np.testing.assert_allclose(motion.velocities["T"][0], [-1, -1], atol=1e-12)


MOVING = [*map(example, SOLVABLE), *DYADS.values(), *map(random_mechanism, range(12))]


@pytest.mark.parametrize("mechanism", MOVING)
def test_five_steps_agree_with_two_thousand_and_one(mechanism):
    coarse, fine = solve(mechanism, steps=5), solve(mechanism, steps=2001)
    assert (len(coarse), len(fine)) == (5, 2001)
    np.testing.assert_allclose(
        stacked(coarse.points)[1:-1], stacked(fine.points)[500:-1:500], atol=1e-9 * mechanism.size
    )
    assert stretch(fine) < 1e-9
    for table in (fine.points, fine.velocities, fine.accelerations, fine.angular_accelerations):
        assert np.isfinite(stacked(table)).all()


@pytest.mark.parametrize("mechanism", MOVING)
@pytest.mark.parametrize("part", [0.25, 0.6])
def test_rates_agree_with_finite_differences(mechanism, part):
    first, last = input_range(mechanism)
    speed, tick = last - first, 1e-5
    motion = solve(mechanism, first + np.outer([part - tick, part, part + tick], speed), speed=speed)
    for values, rates in (
        (motion.points, motion.velocities),
        (motion.velocities, motion.accelerations),
        (motion.angles, motion.angular_velocities),
        (motion.angular_velocities, motion.angular_accelerations),
    ):
        (before, _, after), rate = stacked(values), stacked(rates)[1]
        np.testing.assert_allclose((after - before) / (2 * tick), rate, atol=1e-5 * (1 + np.abs(rate).max()))


@pytest.mark.parametrize("scale", [1e-3, 1e6])
@pytest.mark.parametrize("seed", range(6))
def test_units_do_not_matter(scale, seed):
    unit, scaled = solve(random_mechanism(seed), steps=9), solve(random_mechanism(seed, scale=scale), steps=9)
    np.testing.assert_allclose(stacked(scaled.points)[1:-1] / scale, stacked(unit.points)[1:-1], atol=1e-6)


def test_inputs_may_come_in_any_order():
    mechanism = example("stephenson")
    inputs = np.linspace(*input_range(mechanism), 50)
    order = np.random.default_rng(1).permutation(50)
    expected = stacked(solve(mechanism, inputs).points)[order]
    np.testing.assert_allclose(stacked(solve(mechanism, inputs[order]).points), expected, atol=1e-9)


def test_a_long_winding_path_of_several_inputs_comes_back_to_the_same_poses():
    lap = 2 * np.column_stack(
        [np.sin(np.linspace(0, 2 * np.pi, 1001)), np.cos(np.linspace(0, 6 * np.pi, 1001))]
    )
    motion = solve(FIVE_BAR, np.tile(lap[:-1], (30, 1)))
    assert len(motion) == 30_000
    for table in (motion.points, motion.accelerations):
        np.testing.assert_allclose(table["B"][-1000:], table["B"][:1000], atol=1e-10)


FIVE_BAR = build(
    {"O": (0, 0), "A": (0, 1), "B": (1, 2), "C": (2, 1), "D": (2, 0)},
    {"ground": "O D", "a": "O A", "b": "A B", "c": "B C", "d": "C D"},
    ["O ground a", "D ground d"],
)


def test_a_limit_of_several_inputs_is_a_value_for_each():
    motion = solve(FIVE_BAR, [[10, -10], [90, -90]])
    angle = np.degrees(np.arcsin(np.sqrt(2) - 1))
    assert len(motion) == 1
    assert motion.limit == pytest.approx((angle, -angle), abs=1e-8)


def test_the_frame_stays_exactly_as_given():
    mechanism = example("jansen")
    motion = solve(mechanism, [0, 100])
    for name in mechanism.links[mechanism.frame]:
        assert motion.points[name].tolist() == [list(mechanism.points[name])] * 2


def test_the_default_is_a_full_turn():
    motion = solve(four_bar(4, 1, 4, 3))
    assert motion.inputs.tolist() == list(range(361))
    assert motion.limit is None


def test_a_slider_goes_from_dead_centre_to_dead_centre():
    points, links = {"O": (0, 0), "A": (0, 30), "B": (40, 0)}, {"g": "O", "c": "O A", "r": "A B", "p": "B"}
    mechanism = build(points, links, ["S g p"], {"S": ("g p", (40, 0), 0)})
    assert np.ravel(input_range(mechanism)) == pytest.approx([-20, 40], abs=1e-9)
    motion = solve(mechanism, [-20, 40])
    assert motion.limit is None
    np.testing.assert_allclose(motion.points["A"], [[-30, 0], [30, 0]], atol=1e-4)


def test_a_motion_can_start_from_any_assembly():
    mechanism = example("stephenson")
    for assembly in catalog.assemblies(mechanism, [2]):
        motion = solve(mechanism, [2, 2.01], start=assembly)
        assert stretch(motion) < 1e-9
        for name, point in assembly.points.items():
            np.testing.assert_allclose(motion.points[name][0], point, atol=1e-9)


def test_any_point_of_a_link_has_a_path():
    motion = solve(example("stephenson"), [0, 4, 8])
    np.testing.assert_allclose(motion.path_of("plate", (3, 5)), motion.points["J5"], atol=1e-12)
    with pytest.raises(InputError, match="no link 'lid'"):
        motion.path_of("lid", (0, 0))


def test_a_roller_that_spins_idly_needs_no_input():
    mechanism = build(
        {"O": (0, 0), "A": (1, 0)}, {"ground": "O", "roller": "A", "arm": "O A"}, ["O ground arm"]
    )
    np.testing.assert_allclose(solve(mechanism, [90]).points["A"], [[0, 1]], atol=1e-14)


def test_two_hundred_links():
    motion = solve(triads(50), np.linspace(0, 360, 50))
    assert len(motion.angles) == 202
    assert len(motion) == 50
    assert stretch(motion) < 1e-9


def test_rates_belong_to_the_inputs_as_they_were_given():
    inputs = np.array([10.0])
    motion = solve(example("slider-crank"), inputs)
    inputs[0] = 50
    assert motion.angles["crank"] == pytest.approx([10])


def test_a_plan_is_dropped_with_its_mechanism():
    mechanism = four_bar(4, 1, 4, 3)
    branch = weakref.ref(branch_of(mechanism))
    assert branch() is branch_of(mechanism)
    del mechanism
    gc.collect()
    assert branch() is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ({"inputs": [0, np.nan]}, "inputs: .*NaN"),
        ({"inputs": [np.inf]}, "inputs: .*finite"),
        ({"inputs": ["ten"]}, "inputs: give real numbers"),
        ({"inputs": [1j]}, "inputs: give real numbers"),
        ({"inputs": [[0, 1]]}, r"inputs: .*\(steps,\)"),
        ({"inputs": [0], "steps": 3}, "not both"),
        ({"steps": 0}, "steps: "),
        ({"steps": MAX_STEPS + 1}, "steps: .*limit"),
        ({"speed": np.nan}, "speed: "),
        ({"speed": [1, 2]}, "speed: "),
    ],
)
def test_a_bad_call_names_its_key(call, message):
    with pytest.raises(InputError, match=message):
        solve(example("slider-crank"), **call)


def test_a_stroke_past_the_limit_is_refused():
    with pytest.raises(InputError, match="inputs: bed moves by"):
        solve(example("wedge"), [1e9])


FOUR_LINKS = {"ground": "O C", "crank": "O A", "coupler": "A B", "rocker": "B C"}
SQUARE = {"O": (0, 0), "A": (0, 1), "B": (2, 2), "C": (3, 0)}


@pytest.mark.parametrize(
    ("mechanism", "message"),
    [
        (build(SQUARE, FOUR_LINKS, []), "inputs: too few"),
        (build(SQUARE, FOUR_LINKS, ["O ground crank", "C ground rocker"]), "inputs: too many"),
        (build(SQUARE, FOUR_LINKS, ["O ground crank", "A crank coupler", "B coupler rocker"]), "too many"),
        (example("flat-triangle"), "cannot move"),
        (example("cam-roller"), "contacts.T"),
    ],
)
def test_a_mechanism_that_cannot_be_driven_says_why(mechanism, message):
    with pytest.raises(InputError, match=message):
        solve(mechanism)


def test_a_way_with_several_inputs_is_traced_once(monkeypatch):
    traced, real = [], Branch._trace_afresh
    monkeypatch.setattr(Branch, "_trace_afresh", lambda *given: traced.append(1) or real(*given))
    motion = solve(replace(example("backhoe")), [[10, 20, 30], [-40, 0, 15]])
    first = len(traced)
    assert np.isfinite(motion.velocities["Tooth"]).all()
    assert len(traced) == first > 0
