"""The sheet and the files, for designs whose dimensions are known."""

import re

import numpy as np
import pytest

from catalog import read_mechanism, solve
from catalog.drawing.designs import MAX_DESIGNS, draw_designs
from catalog.formats.design_files import write_designs
from catalog.formats.number_table import read_numbers
from catalog.synthesis.judge import judge
from catalog.synthesis.target import Limits, Target
from tests.synthesis.test_judge import ANGLES, four_bar, posed, xy

A, B, P = posed(ANGLES)
CURVE = Target(name="<b> & co", curve=xy(posed(np.linspace(0, 360, 200))[2]))
POSES = Target(
    poses=np.c_[xy(P), np.degrees(np.angle(B - A))],
    loads=[[0, -5], [1, -5], [2, -5], [3, 0]],
    limits=Limits(pivots=[[-9, -9], [900, 9]]),
)


def lines(svg, colour):
    found = re.findall(rf'<polyline points="([^"]*)"[^>]*stroke="{colour}"', svg)
    return [np.array(re.findall(r"-?[\d.]+", each), dtype=float).reshape(-1, 2) for each in found]


def test_the_path_is_drawn_on_the_curve():
    design = judge(*four_bar(), [0, 360], CURVE).design
    svg = draw_designs([design], CURVE).svg()
    wanted, traced = lines(svg, "#f6c85f")[0], lines(svg, "#1668b3")[0]
    assert np.r_[wanted.min(0), wanted.max(0)] == pytest.approx(np.r_[traced.min(0), traced.max(0)], abs=0.2)
    assert "&lt;b&gt; &amp; co" in svg


def test_a_long_list_is_cut_and_says_so():
    design = judge(*four_bar(), ANGLES, POSES).design
    svg = draw_designs([design] * 30, POSES).svg()
    assert svg.count("capacity") == MAX_DESIGNS
    assert "the best 24 of 30 designs" in svg


def test_a_function_shows_its_deviation():
    target = Target(function=np.c_[ANGLES, np.degrees(np.angle(B - 80)) + np.array([0, 1, 0, 0])])
    design = judge(*four_bar(4, 1 / 80), ANGLES, target).design
    assert "up to 0.5°" in draw_designs([design], target).svg()


def test_the_files_hold_the_ranges_the_cycle_and_the_loads(tmp_path):
    sketch, table = write_designs([judge(*four_bar(), ANGLES, POSES).design], POSES, tmp_path)
    mechanism, cycle = read_mechanism(sketch), read_numbers(table)
    assert (mechanism.ranges, mechanism.loads["load"][:3]) == (((0, 200),), ("3", "P", (0, -5)))
    assert cycle.header == ("O", "load.fx", "load.fy")
    assert solve(mechanism, cycle.values([0])).points["P"] == pytest.approx(xy(P))
    (sketch,) = write_designs([judge(*four_bar(), [0, 360], CURVE).design], CURVE, tmp_path)
    assert not read_mechanism(sketch).ranges


def test_obstacles_regions_and_the_outline_are_drawn():
    limits = Limits(pivots=[[-5, -5], [85, -5], [40, 30]], obstacles=[[[60, 70], [9999, 80]]])
    target = Target(poses=POSES.poses, outline=[[0, 0], [20, 0], [0, 10]], limits=limits)
    svg = draw_designs([judge(*four_bar(), ANGLES, target).design], target).svg()
    assert (svg.count('fill="#fdf3dc"'), svg.count('fill="#e9e4de"')) == (4, 1)
    (region,), edges = lines(svg, "#6fb596"), np.vstack(lines(svg, "#9c8f80"))
    assert np.ptp(region, axis=0)[0] / np.ptp(region, axis=0)[1] == pytest.approx(90 / 35, rel=1e-3)
    assert np.ptp(edges, axis=0)[0] < np.ptp(region, axis=0)[0]
