import math
import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from catalog import InputError, example
from catalog.mechanisms.lengths import exact_sketch
from tests.mechanisms.samples import build, random_mechanism
from tests.mechanisms.sketches import dyads, transformed


def roughened(exact, seed, noise):
    """All the lengths of a mechanism, on a sketch that is right only at the frame and the input."""
    rng = random.Random(seed)
    kept = {point for link in exact.inputs[0].links for point in exact.links[link]}
    points = {
        name: at if name in kept else tuple(x + rng.uniform(-noise, noise) for x in at)
        for name, at in exact.points.items()
    }
    lengths = {
        ends: math.dist(*map(exact.points.get, ends))
        for link in exact.links.keys() - {exact.frame}
        for ends in combinations(exact.links[link], 2)
    }
    return replace(exact, points=points, lengths=lengths)


def assert_same_points(one, other):
    np.testing.assert_allclose([*one.points.values()], [*other.points.values()], atol=1e-9 * other.size)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e6])
@pytest.mark.parametrize("name", ["jansen", "rowing"])
def test_every_length_holds_and_the_frame_stays(name, scale):
    rough = transformed(example(name), scale)
    exact = exact_sketch(rough)
    for ends, length in rough.lengths.items():
        assert math.dist(*map(exact.points.get, ends)) == pytest.approx(length, rel=1e-10)
    assert all(exact.points[point] == rough.points[point] for point in rough.links[rough.frame])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ["four-bar", "stephenson", "jansen", "8-bar-1-add-link", "three-cranks"])
def test_a_rough_sketch_comes_back_to_the_exact_one(name, seed):
    exact = exact_sketch(example(name))
    assert_same_points(exact_sketch(roughened(exact, seed, 0.01 * exact.size)), exact)


@pytest.mark.parametrize("order", ["O A M T", "O A T M"])
def test_a_third_length_puts_right_a_point_drawn_on_the_wrong_side(order):
    points = {"O": (0, 0), "A": (10, 0), "M": (5, 0.1), "T": (4, 6)}
    exact = build(points, {"ground": "O", "plate": order}, ["O ground plate"])
    rough = replace(roughened(exact, 0, 0), points=points | {"M": (5, -0.1)})
    assert_same_points(exact_sketch(rough), exact)


@pytest.mark.parametrize("seed", [324, 853, 1498])
def test_the_nearest_assembly_is_found_beside_short_sides_and_limits(seed):
    exact = random_mechanism(seed, sliding=0)
    assert_same_points(exact_sketch(roughened(exact, seed, 0.02 * exact.size)), exact)


def test_two_hundred_links():
    assert_same_points(exact_sketch(roughened(dyads(99), 0, 0.1)), dyads(99))


def test_the_input_keeps_its_direction_and_a_slider_its_line():
    exact = exact_sketch(replace(example("slider-crank"), lengths={("O", "A"): 5, ("B", "A"): 13}))
    assert exact.points["A"] == pytest.approx((0, 5))
    assert exact.points["B"] == pytest.approx((12, 0))


def test_sides_that_are_not_given_stay_as_drawn():
    rough = replace(example("four-bar"), lengths={("A", "B"): 80})
    exact = exact_sketch(rough)
    for ends in ("AP", "BP", "CB", "OA"):
        assert math.dist(*map(exact.points.get, ends)) == pytest.approx(
            math.dist(*map(rough.points.get, ends))
        )


def test_a_point_drawn_on_a_bar_stays_on_it():
    points = {"O": (0, 0), "M": (1, 1), "A": (3, 3)}
    bar = build(points, {"ground": "O", "bar": "O M A"}, ["O ground bar"])
    exact = exact_sketch(replace(bar, lengths={("O", "A"): 10 * math.sqrt(2), ("O", "M"): 2 * math.sqrt(2)}))
    assert_same_points(exact, replace(bar, points=points | {"A": (10, 10), "M": (2, 2)}))


@pytest.mark.parametrize(
    ("lengths", "message"),
    [
        ({("A", "B"): 500}, "lengths.A-B: on link coupler, .* make no triangle"),
        ({("O", "A"): 26, ("C", "B"): 500}, "lengths.C-B: the links cannot assemble"),
        ({("O", "C"): 81}, "lengths.O-C: it is 81, but the frame stays as drawn, and has 80"),
    ],
)
def test_impossible_lengths_are_named(lengths, message):
    with pytest.raises(InputError, match=message):
        exact_sketch(replace(example("four-bar"), lengths=lengths))


@pytest.mark.parametrize("coupler", ["A B P", "B A P", "P B A"])
def test_a_midpoint_stays_a_midpoint(coupler):
    points = {"O": (0, 0), "Q": (40, 0), "A": (30, 40), "B": (10, 40), "P": (20, 40)}
    rough = build(points, {"g": "O Q", "c": "O A", "k": coupler, "r": "Q B"}, ["O g c"])
    at = exact_sketch(replace(rough, lengths={("A", "B"): 30})).points
    assert [math.dist(at["P"], at[end]) for end in "AB"] == pytest.approx([15, 15])
