"""Rounded coordinates spoil a change point. The notice says so, and its lengths mend it."""

import logging
import tomllib
from dataclasses import replace

import numpy as np
import pytest

import catalog
from tests.kinematics.solver.singular_sketches import FOUR_BAR
from tests.mechanisms.samples import build, four_bar

TURNS = np.linspace(0, 720, 49)


def parallelogram(tip):
    return tip + 100


def kite(tip):
    return 100 - 100 * (tip - 100) / np.conj(tip - 100)


def rounded(shape, crank, start, tilt, digits):
    tip = crank * np.exp(1j * start)
    places = {"O": 0, "A": tip, "B": shape(tip), "D": 100}
    points = {name: np.round(at * np.exp(1j * tilt), digits) for name, at in places.items()}
    return build({name: (at.real, at.imag) for name, at in points.items()}, FOUR_BAR, ["O ground crank"])


@pytest.mark.parametrize(
    ("shape", "crank"), [(parallelogram, 40), (parallelogram, 150), (parallelogram, 100), (kite, 40)]
)
@pytest.mark.parametrize("digits", [2, 4, 6])
@pytest.mark.parametrize("seed", range(2))
def test_a_rounded_sketch_is_right_or_names_the_lengths_that_make_it_so(shape, crank, digits, seed):
    start, tilt = np.random.default_rng([seed, digits]).uniform([0.3, 0], [2.8, 6])
    mechanism = rounded(shape, crank, start, tilt, digits)
    motion = catalog.solve(mechanism, TURNS)
    for notice in motion.notices:
        assert ("lock" in notice.summary) <= (motion.limit is not None)
        motion = catalog.solve(replace(mechanism, lengths=notice.lengths), TURNS)
    assert (motion.notices, motion.limit) == ((), None)
    meant = shape(crank * np.exp(1j * (start + np.radians(TURNS)))) * np.exp(1j * tilt)
    np.testing.assert_allclose(motion.points["B"] @ [1, 1j], meant, atol=30 * 10.0**-digits)


def test_the_command_prints_lengths_that_can_be_pasted(cli):
    mechanism = rounded(parallelogram, 40, np.radians(66) - np.radians(6), np.radians(6), 4)
    catalog.write_mechanism(mechanism, "rounded.toml")
    status, _, err = cli("solve", "rounded.toml", "--steps", "5")
    assert status == 0
    assert "Near input 120 the links crank, coupler, rocker miss a change point" in " ".join(err.split())
    pasted = tomllib.loads(" ".join(err.split()).split("[lengths]: ")[1].replace(", ", "\n"))
    assert pasted == {"O-A": 40, "A-B": pytest.approx(np.hypot(99.4522, 10.4528), abs=1e-10), "D-B": 40}


@pytest.mark.parametrize("crank", [1.00001, 0.99999])
@pytest.mark.long
def test_a_miss_is_found_among_many_exact_change_points(crank):
    points = {f"O{n}": (3 * n, 0) for n in range(41)} | {f"A{n}": (3 * n, 1) for n in range(41)}
    points["A40"] = (120, crank)
    links = {"ground": " ".join(f"O{n}" for n in range(41))} | {f"c{n}": f"O{n} A{n}" for n in range(41)}
    links |= {f"r{n}": f"A{n} A{n + 1}" for n in range(40)}
    (notice,) = catalog.solve(build(points, links, ["O0 ground c0"])).notices
    assert "c39, c40, r39" in notice.summary
    assert notice.lengths == pytest.approx({("O40", "A40"): 1, ("A39", "A40"): 3})


def test_nothing_is_said_of_a_miss_that_the_motion_does_not_meet_and_nothing_is_logged(caplog):
    mechanism = rounded(parallelogram, 40, np.radians(60), np.radians(6), 4)
    with caplog.at_level(logging.WARNING):
        assert catalog.solve(mechanism, [0, 90]).notices == ()
        assert len(catalog.solve(mechanism, [0, 150]).notices) == 1
    assert not caplog.text


@pytest.mark.parametrize(
    "lengths", [(4, 1, 3, 2), (4, 1, 3, 2.02), (4, 1, 3, 1.98), (4, 3, 2, 2), (2, 1, 2, 1)]
)
def test_nothing_is_said_of_exact_change_points_wide_misses_or_ordinary_limits(lengths):
    assert catalog.solve(four_bar(*lengths, degrees=30)).notices == ()
