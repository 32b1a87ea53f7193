"""Each key steers the search, and the result is checked without the judge."""

import math
from dataclasses import replace
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest
import shapely

import catalog
from catalog.kinematics.motion.transmission import least_transmission
from catalog.synthesis.duty.search import search_duty
from catalog.synthesis.duty.straight import between
from catalog.synthesis.run import Run
from catalog.synthesis.target import Limits, Target
from catalog.synthesis.way import way_of
from tests.synthesis.duty.cases import LOADS, POSES, STRUCTURES, duty_for

FIVE_BAR, DIGGER = STRUCTURES["five-bar"], STRUCTURES["digger"]
POINTS = [row[:2] for row in POSES]
SHEET = [[-148.5, 0], [148.5, 0], [148.5, 210], [-148.5, 210]]
PLOTTER = catalog.read_mechanism(Path(__file__).with_name("five-bar-plotter.toml"))


def first_design(structure, target):
    return next(each.design for each in search_duty([structure], target, Run()) if not each.broken)


def dense_motion(design):
    return catalog.solve(
        design.mechanism, between(design.inputs, np.linspace(0, len(design.inputs) - 1, 301))
    )


def test_no_mix_of_strokes_comes_near_a_lock():
    shovel = catalog.read_target("shovel")
    design = first_design(DIGGER, replace(shovel, limits=replace(shovel.limits, stroke_transmission=10)))
    grid = list(product(*(np.linspace(*ends, 8) for ends in design.mechanism.ranges)))
    motion = catalog.solve(design.mechanism, grid)
    assert motion.limit is None and least_transmission(motion).min() >= 10
    assert design.locks_in_strokes is False


@pytest.mark.long
def test_a_pull_counts_as_the_push_that_it_takes():
    chosen = STRUCTURES["multiple joint"]
    design = first_design(chosen, duty_for(chosen, pull=0.25, effort=30))
    loads = between(np.array(LOADS), np.linspace(0, 3, 301))
    efforts = catalog.forces(dense_motion(design), static=True, loads={"P": loads}).efforts
    assert efforts.min() >= -7.5 and efforts.max() <= 30
    peaks = np.maximum(efforts, -4 * efforts).max(axis=0)
    assert peaks @ np.ptp(design.inputs, axis=0) == pytest.approx(design.capacity, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("five-bar", POINTS),
        *(pytest.param(*each, marks=pytest.mark.long) for each in [("three legs", POSES), ("triad", POINTS)]),
    ],
)
def test_the_point_goes_straight(name, rows):
    target = Target(**{"poses" if rows is POSES else "points": rows}, straight=True)
    design = first_design(STRUCTURES[name], target)
    motion = catalog.solve(design.mechanism, design.course.rows)
    assert motion.points["P"] == pytest.approx(between(np.array(POINTS), design.course.stations), abs=1e-6)
    followed = catalog.follow(design.mechanism, "P", rows, steps=20)
    assert followed.limit is None
    if len(design.drives) == len(rows[0]):
        assert least_transmission(followed).min() >= 30


@pytest.mark.long
def test_a_straight_way_may_spend_a_tolerance():
    poses = [[x, y, 3 * x * y] for x in (0, 1, 2) for y in (0, 1, 2)]
    design = first_design(FIVE_BAR, Target(poses=poses, loads=[[0, -1]] * 9, tolerance=0.1, straight=True))
    path, stations = catalog.solve(design.mechanism, design.course.rows).points["P"], design.course.stations
    assert 0.01 < design.error <= 0.1
    assert path == pytest.approx(between(path[stations % 1 == 0], stations), abs=1e-6)


@pytest.mark.long
def test_a_plotter_covers_its_sheet_in_whole_millimetres():
    design = first_design(FIVE_BAR, catalog.read_target("a4-sheet"))
    mechanism = design.mechanism
    raster = [[x, y] for row, y in enumerate(np.linspace(0, 210, 6)) for x in (-148.5, 148.5)[:: (-1) ** row]]
    motion = catalog.follow(mechanism, "P", raster, steps=60)
    assert motion.limit is None and least_transmission(motion).min() >= 35
    assert catalog.solve(mechanism, design.inputs).points["P"] == pytest.approx(np.array(SHEET), abs=1e-5)
    pivots = [mechanism.points[pin] for pin in mechanism.links["1"]]
    assert math.dist(*pivots) == 0 or math.dist(*pivots) >= 50
    assert len(mechanism.lengths) >= 4 and not np.any(np.r_[*pivots, list(mechanism.lengths.values())] % 1)


@pytest.mark.long
def test_an_area_is_judged_within_its_edge_too():
    def way_over(area):
        mechanism = catalog.solve(PLOTTER, [[0, 0]]).mechanism
        return way_of(mechanism, catalog.follow(mechanism, "Pen", area).inputs, Target(area=area), "Pen")

    way = way_over(SHEET)
    least = way.least(lambda motion, _: {"angle": least_transmission(motion)})
    assert not way.locks and least["angle"] == pytest.approx(29.43, abs=0.005)
    assert shapely.box(-100, 80, 100, 120).intersects(shapely.multipoints(way.motion.points["Pen"]))
    # Its corners are in reach, but its lower edge passes too near to the motors.
    assert way_over([[-200, -70], [200, -70], [0, 200]]).locks


@pytest.mark.long
def test_pins_keep_to_polygons():
    pivots, box = [[-6, -6], [8, -6], [8, -2], [1, -5], [-6, -2]], [[-9, -7], [11, -7], [1, 14]]
    carried = [[-2, 0], [0, -2], [-2, -2]]
    design = first_design(
        STRUCTURES["triad"], Target(poses=POSES, limits=Limits(pivots=pivots, box=box, effector_pins=carried))
    )
    mechanism, motion = design.mechanism, dense_motion(design)
    for region, places in (
        (pivots, [mechanism.points[pin] for pin in mechanism.links["1"]]),
        (box, np.vstack([motion.points[pin] for pin in mechanism.pins])),
        (carried, [mechanism.points[pin] for pin in mechanism.links["8"]][:-1]),
    ):
        assert shapely.Polygon(region).buffer(1e-6).covers(shapely.multipoints(places))


@pytest.mark.long
def test_links_and_the_outline_go_round_an_obstacle():
    wall, blade = (
        [[-9, -1.5], [2, -1.5], [2, -0.3], [3, -1.5], [9, -1.5], [9, -9], [-9, -9]],
        [0, 1 - 0.2j, 1j],
    )
    outline = [[each.real, each.imag] for each in map(complex, blade)]
    limits = Limits(obstacles=[wall], pivots=[[-6, -1], [-3, 3]])
    design = first_design(DIGGER, Target(poses=POSES, outline=outline, limits=limits))
    motion, links = dense_motion(design), design.mechanism.links
    shapes = [np.stack([motion.points[at] for at in links[link]], axis=1) for link in links if link != "2"]
    tool = np.outer(np.exp(1j * np.radians(motion.angles["9"])), blade) + motion.points["P"] @ [[1], [1j]]
    for corners in (*shapes, np.stack([tool.real, tool.imag], axis=-1)):
        hulls = shapely.convex_hull(shapely.multipoints(corners))
        assert not shapely.intersects(hulls, shapely.Polygon(wall)).any()


@pytest.mark.long
def test_a_scatter_lowers_the_magnification():
    plain, steady = (first_design(FIVE_BAR, Target(points=POINTS, scatter=each)) for each in (0, 0.01))
    assert steady.error < 1e-9 and steady.magnification < 0.98 * plain.magnification


@pytest.mark.long
def test_a_scatter_spends_the_tolerance():
    target = Target(poses=POSES, loads=LOADS)
    plain = first_design(DIGGER, target)
    design = first_design(DIGGER, replace(target, scatter=0.01, tolerance=0.008 * plain.magnification))
    assert design.built_error <= 0.008 * plain.magnification


def test_rows_that_cannot_be_met_are_traded_for_a_steadier_design():
    poses = [[x, y, 3 * x * y] for x in (0, 1, 2) for y in (0, 1, 2)]
    plain, steady = (first_design(FIVE_BAR, Target(poses=poses, scatter=each)) for each in (0, 0.05))
    assert steady.built_error < math.hypot(plain.error, 0.05 * plain.magnification)


@pytest.mark.long
def test_a_machine_is_rounded():
    mechanism = first_design(DIGGER, replace(catalog.read_target("shovel"), round=0.05)).mechanism
    moving = [
        points for link, points in mechanism.links.items() if link != mechanism.frame and len(points) > 1
    ]
    assert len(mechanism.lengths) == sum(2 * len(points) - 3 for points in moving)
    for ends, length in mechanism.lengths.items():
        assert math.dist(*map(mechanism.points.get, ends)) == pytest.approx(round(length / 0.05) * 0.05)
    pivots = [mechanism.points[pin] for pin in mechanism.links[mechanism.frame]]
    assert all(math.dist(*two) == 0 or math.dist(*two) > 0.3 - 1e-9 for two in combinations(pivots, 2))


def test_pivots_without_room_between_them_share_a_shaft():
    mechanism = first_design(
        FIVE_BAR, duty_for(FIVE_BAR, pivots=[[1, -4], [1.5, -3.5]], shortest=1)
    ).mechanism
    assert len({mechanism.points[pin] for pin in mechanism.links["1"]}) == 1


@pytest.mark.long
def test_an_own_design_moves_no_more_than_it_may():
    own = catalog.solve(PLOTTER, [[0, 0]]).mechanism
    before = {**own.points, "P": own.points["Pen"]}
    links = dict(
        zip(
            "12345",
            [("M1", "M2"), ("M1", "E1"), ("E1", "Pen", "P"), ("Pen", "E2"), ("E2", "M2")],
            strict=True,
        )
    )
    inputs = catalog.Input("M1", ("1", "2")), catalog.Input("M2", ("1", "5"))
    own = catalog.Mechanism(frame="1", points=before, links=links, inputs=inputs)
    target = Target(area=SHEET, limits=Limits(transmission=33, move=15, shortest=50))
    design = next(search_duty([FIVE_BAR], target, Run(), own, ["M1"])).design
    after = design.mechanism.points
    assert design.transmission >= 33 and design.error < 1e-6 and after["M1"] == before["M1"]
    assert 0 < max(math.dist(before[name], after[name]) for name in before) <= 15
