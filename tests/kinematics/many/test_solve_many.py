"""`solve_many` gives what `solve` gives, design by design."""

from dataclasses import replace

import numpy as np
import pytest

import catalog
from catalog.errors import InputError
from catalog.kinematics.many import designs
from tests.mechanisms.samples import DYADS, four_bar, random_mechanism

FOUR_BAR = four_bar(4, 1, 4, 3)


def sketch_of(mechanism):
    return np.array(list(mechanism.points.values()))


def scattered(mechanism, count, spread, seed=0):
    noise = np.random.default_rng(seed).normal(size=(count, len(mechanism.points), 2))
    return sketch_of(mechanism) + noise * spread * mechanism.size


def assert_agrees(mechanism, sketches, inputs):
    many = catalog.solve_many(mechanism, sketches, inputs)
    assert not many.refused
    for design, sketch in enumerate(sketches):
        one = replace(mechanism, points=dict(zip(mechanism.points, sketch, strict=True)), lengths={})
        motion = catalog.solve(one, inputs)
        assert many.reached[design] == len(motion), design
        for name, path in motion.points.items():
            held = np.vstack([one.points[name], path])[np.minimum(np.arange(len(inputs)) + 1, len(path))]
            np.testing.assert_allclose(many.points[name][design], held, rtol=1e-7, atol=1e-8 * one.size)
    return many


@pytest.mark.parametrize("kind", DYADS)
@pytest.mark.parametrize("inputs", [np.linspace(-40, 300, 18), [20, -10, 20, 20, 0, 200]])
def test_each_dyad(kind, inputs):
    assert_agrees(DYADS[kind], scattered(DYADS[kind], 11, 0.1), inputs)


@pytest.mark.parametrize("seed", range(16))
def test_random_mechanisms_with_sliders_add_links_and_several_inputs(seed):
    mechanism, random = random_mechanism(seed), np.random.default_rng(seed)
    count = len(mechanism.inputs)
    bent, straight = (
        random.normal(size=(6, count)).cumsum(axis=0) * 10,
        np.outer(range(9), random.normal(size=count)),
    )
    assert_agrees(mechanism, scattered(mechanism, 10, 0.05, seed), bent if seed % 2 else 5 * straight)


@pytest.mark.parametrize(
    ("name", "last"), [("four-bar", 360), ("slider-crank", 360), ("8-bar-1-add-link", 360), ("stephenson", 5)]
)
def test_designs_that_are_clear_of_locks_never_leave_the_lanes(name, last, monkeypatch):
    mechanism = catalog.example(name)
    monkeypatch.setattr(designs, "traced_paths", None)
    monkeypatch.setattr(designs._Batch, "solve_alone", None)
    assert (
        assert_agrees(mechanism, scattered(mechanism, 9, 0.001), np.linspace(0, last, 60)).reached.min() == 60
    )


def test_a_lock_between_two_poses_is_met_however_narrow():
    shorts = [1, 1e-2, 1e-4, 1e-6, 1e-8, 0, -1e-8, -1e-4]
    sketches = [sketch_of(four_bar(4, 1, 3, 2 - short, degrees=45)) for short in shorts]
    many = assert_agrees(FOUR_BAR, sketches, [0, 10, 360])
    assert many.reached.tolist() == [2, 2, 2, 2, 2, 3, 3, 3]


def test_change_points_and_singular_sketches():
    flat = [(0, 0), (1, 0), (3, 0), (2, 0)]
    sketches = [sketch_of(four_bar(2, 1, 2, 1)), sketch_of(four_bar(1, 1, 3, 3)), flat, sketch_of(FOUR_BAR)]
    assert assert_agrees(FOUR_BAR, sketches, np.linspace(-360, 360, 25)).reached.tolist() == [25] * 4


def test_designs_of_any_size_and_place():
    mechanism = replace(catalog.example("slider-crank"), inputs=(("S", None),))
    sketches = [sketch_of(mechanism) * scale + 1e3 * scale for scale in (1e-3, 0.3, 1, 1e4)]
    assert assert_agrees(mechanism, sketches, np.linspace(0, 15, 6)).reached.tolist() == [1, 5, 6, 6]


def test_motion_stops_at_the_end_of_a_range():
    ranged = replace(FOUR_BAR, ranges=((-10, 100),))
    assert assert_agrees(ranged, scattered(ranged, 3, 0.01), [0, 100, 101, 50]).reached.tolist() == [2] * 3


def test_a_design_that_solve_refuses_stays_in_its_sketch_and_says_why():
    cranks = catalog.example("three-cranks")
    sketches = np.array([sketch_of(cranks), scattered(cranks, 1, 0.05)[0], 0 * sketch_of(cranks)])
    many = catalog.solve_many(cranks, sketches, [0, 10])
    assert many.reached.tolist() == [2, 0, 0]
    assert "cannot move" in many.refused[1]
    assert "coincides" in many.refused[2]
    assert (np.stack(list(many.points.values()), axis=2)[1:] == sketches[1:, np.newaxis]).all()


def test_no_designs_or_no_poses():
    assert catalog.solve_many(FOUR_BAR, [], [0, 10]).points["B"].shape == (0, 2, 2)
    assert catalog.solve_many(FOUR_BAR, [sketch_of(FOUR_BAR)], []).points["B"].shape == (1, 0, 2)


@pytest.mark.parametrize(
    ("sketches", "message"),
    [
        (sketch_of(FOUR_BAR), r"O, A, B, C take an array of shape \(designs, 4, 2\), not \(4, 2\)"),
        ([sketch_of(FOUR_BAR), [(0, 0), (1, np.nan), (2, 2), (3, 0)]], r"design 1 has A at \[1.0, nan\]"),
        ([[(0, 0), (1,)]], "real numbers"),
        (np.zeros((1, 4, 2), dtype=complex), "real numbers"),
        (np.zeros((200_000, 4, 2)), "over the limit"),
    ],
)
def test_bad_sketches_are_refused(sketches, message):
    with pytest.raises(InputError, match=message) as error:
        catalog.solve_many(FOUR_BAR, sketches, np.linspace(0, 1, 1000))
    assert error.value.option == "sketches"
