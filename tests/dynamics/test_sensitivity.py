import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from catalog import Input, InputError, Mechanism, example, solve
from catalog.drawing.bands import draw_sensitivity
from catalog.dynamics.influence import Influence
from catalog.dynamics.sensitivity import sensitivity
from catalog.mechanisms.equations import Equations

CRANK = Mechanism(
    frame="ground",
    points={"O": (0, 0), "P": (30, 0)},
    links={"ground": ("O",), "crank": ("O", "P")},
    inputs=(Input("O", ("ground", "crank")),),
)


def hole_by_hole(mechanism, point, link):
    """The shift of a point of a link and its turn, for an error in each hole, from the gaps that it opens."""
    equations = Equations(mechanism, held=mechanism.inputs)
    inverse, step = np.linalg.inv(equations(equations.sketch)[1]), 1e-7 * mechanism.size

    def effect(gaps, own=0):
        turn, shift = equations.motions(-inverse @ gaps)[link]
        return (
            ((np.exp(1j * turn) - 1) * complex(*mechanism.points[point]) + shift + own) / step,
            turn / step,
        )

    for holed, points in mechanism.links.items():
        for name, way in ((name, way) for name in points for way in (step, 1j * step)):
            shape = {each: complex(*mechanism.points[each]) + way * (each == name) for each in points}
            gaps = Equations(mechanism, held=mechanism.inputs, shapes={holed: shape})(equations.sketch)[0]
            yield name, *effect(gaps, way * ((holed, name) == (link, point)))
    for name in [*mechanism.sliders] * 2:
        yield name, *effect(1e-7 * (np.array(equations.names) == f"{name} across"))


def test_a_point_on_a_crank_has_root_three():
    found = sensitivity(CRANK, play=0.1)
    assert found.magnifications == pytest.approx(math.sqrt(3))
    assert found.shares == pytest.approx({"O": 2 / 3, "P": 1 / 3})
    assert found.backlash == pytest.approx(0.1)
    assert np.hypot(*found.band(1).T) == pytest.approx(np.tile([30 + 3**0.5, 30 - 3**0.5], (361, 1)))


@pytest.mark.parametrize(
    ("name", "point", "across", "whole"), [("four-bar", "P", 2.107, 3.463), ("jansen", "Foot", 11.15, 12.18)]
)
def test_the_reference_magnifications(name, point, across, whole):
    assert sensitivity(example(name), point).magnification == pytest.approx(across, rel=5e-4)
    assert sensitivity(example(name), point, whole=True).magnification == pytest.approx(whole, rel=5e-4)


@pytest.mark.parametrize("name", ["jansen", "slider-crank", "quick-return", "stephenson", "excavator"])
def test_each_share_is_what_moving_those_holes_does(name):
    motion = solve(example(name), [[0] * len(example(name).inputs)])
    mechanism = motion.mechanism
    link = [link for link in mechanism.links if link != mechanism.frame][-2]
    point = next(each for each in mechanism.links[link][::-1] if each not in mechanism.links[mechanism.frame])
    names, shifts, turns = map(np.array, zip(*hole_by_hole(mechanism, point, link), strict=True))
    for whole in (True, len(mechanism.inputs) > 1):
        along = complex(*motion.velocities[point][0])
        squares = abs(shifts) ** 2 if whole else (shifts / along * abs(along)).imag ** 2
        found = sensitivity(motion, point, whole=whole)
        assert found.magnification**2 == pytest.approx(squares.sum(), rel=1e-4)
        shares = {joint: squares[names == joint].sum() / squares.sum() for joint in found.shares}
        assert found.shares == pytest.approx(shares, abs=1e-4)
    assert Influence(motion, None).turning(link).sum() == pytest.approx(turns @ turns, rel=1e-4, abs=1e-12)


def test_backlash_is_the_most_over_every_way_that_the_pins_can_lie():
    motion = solve(example("four-bar"), [0])
    names, shifts, _ = map(np.array, zip(*hole_by_hole(motion.mechanism, "P", "coupler"), strict=True))
    ways = np.exp(1j * np.linspace(0, np.pi, 2000))[:, None]
    reach = sum(np.hypot(*(shifts[names == pin][:2] / ways).real.T) for pin in motion.mechanism.pins)
    found = sensitivity(motion, play=0.1)
    assert found.backlash == pytest.approx(0.1 * reach.max(), rel=1e-4)
    assert found.backlash_across < found.backlash


@pytest.mark.long
@pytest.mark.parametrize(("name", "point"), [("four-bar", "P"), ("slider-crank", "B")])
def test_solved_copies_agree_with_first_order(name, point):
    found = sensitivity(solve(example(name), steps=37), point, scatter=0.05, copies=60)
    assert found.copies[:2] == (60, 0)
    assert found.copies.rms == pytest.approx(0.05 * found.magnification, rel=0.15)
    assert found.copies.worst > found.copies.rms


def test_copies_are_seeded():
    first, again, other = (sensitivity(CRANK, scatter=0.1, copies=2, seed=seed).copies for seed in (1, 1, 2))
    assert first == again != other


def test_at_a_lock_only_the_shift_along_the_path_has_no_bound(caplog):
    rocker = replace(example("four-bar"), inputs=(Input("C", None),))
    across = sensitivity(rocker, scatter=0.05, copies=8)
    assert across.dead_centres == ()
    assert across.magnification < 5
    assert f"{across.copies.locked} of 8 random copies" in caplog.text
    assert sensitivity(rocker, whole=True).dead_centres == (0, 360)
    assert "has no bound" in caplog.text


def test_copies_of_a_redundant_mechanism_do_not_fit(caplog):
    mechanism = example("three-cranks")
    found = sensitivity(solve(mechanism, [10, 20]), list(mechanism.points)[-1], scatter=0.1, copies=2)
    assert found.copies == (2, 2, None, None)
    assert "bind" in caplog.text
    json.dumps(found.to_dict(), allow_nan=False)


def test_a_point_at_rest_is_measured_across_the_way_that_it_leaves():
    found = sensitivity(solve(example("slider-crank"), [90, 270], speed=0), "B")
    assert found.magnifications == pytest.approx(math.sqrt(3))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"point": "O"}, "on the frame"),
        ({"point": "Z"}, "unknown point"),
        ({"scatter": -1}, "0 or more"),
        ({"play": math.nan}, "0 or more"),
        ({"scatter": 0.1, "copies": 10**9}, "at most"),
    ],
)
def test_refusals(settings, words):
    with pytest.raises(InputError, match=words):
        sensitivity(CRANK, **settings)


def test_a_thin_band_is_drawn_wider_and_says_so():
    assert "times as wide" in draw_sensitivity(sensitivity(CRANK, scatter=0.001, copies=0)).svg()
    assert "times as wide" not in draw_sensitivity(sensitivity(CRANK, scatter=1, copies=0)).svg()


def test_the_command_prints_every_field_and_draws_the_band(cli):
    command = ("sensitivity", "four-bar", "--steps", 9, "--scatter", 0.05, "--copies", 2, "--play", 0.1)
    found = sensitivity(solve(example("four-bar"), steps=9), scatter=0.05, copies=2, play=0.1)
    assert cli(*command, "--format", "json").json() == found.to_dict()
    rows = cli(*command, "--format", "csv").out.splitlines()
    assert (rows[0], len(rows)) == ("input,magnification,backlash,backlash_across,dead_centre", 10)
    assert f"{found.magnification:.4g}" in cli(*command, "-o", "band.svg").out
    assert "for a scatter of 0.05" in Path("band.svg").read_text(encoding="utf-8")
    assert "--point is needed" in cli("sensitivity", "slider-crank").err
