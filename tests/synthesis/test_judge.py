"""The judge, against a four-bar in closed form and Shapely's distances."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from catalog import Input, Mechanism, Slider, solve
from catalog.synthesis.curve_error import mutual_distance
from catalog.synthesis.design import ranked
from catalog.synthesis.judge import judge, outline_miss
from catalog.synthesis.structure import Structure
from catalog.synthesis.target import Limits, Target

POINTS = {"O": 0, "C": 80, "A": 25j, "B": 65 + 55j, "P": 20 + 75j}
LINKS = {"1": ("O", "C"), "2": ("O", "A"), "3": ("A", "B", "P"), "4": ("C", "B")}
ANGLES = np.array([10.0, 70, 130, 200])


def four_bar(effector=3, scale=1, **moved):
    points = {name: (scale * at.real, scale * at.imag) for name, at in (POINTS | moved).items()}
    mechanism = Mechanism(frame="1", points=points, links=LINKS, inputs=(Input("O", ("1", "2")),))
    return Structure(mechanism.to_chain(), None, 1, effector, ((1, 2),)), mechanism


def posed(degrees):
    a = POINTS["A"] * np.exp(1j * np.radians(degrees))
    coupler, rocker, gap = abs(POINTS["B"] - POINTS["A"]), abs(POINTS["B"] - 80), abs(80 - a)
    b = a + (80 - a) / gap * coupler * np.exp(
        1j * np.arccos((coupler**2 + gap**2 - rocker**2) / (2 * coupler * gap))
    )
    return a, b, a + (b - a) * (POINTS["P"] - POINTS["A"]) / (POINTS["B"] - POINTS["A"])


def xy(places):
    return np.c_[places.real, places.imag]


def through(angles=ANGLES, **limits):
    return Target(points=xy(posed(angles)[2]), limits=Limits(**limits))


def rms_distance(source, goal):
    source, goal = shapely.LineString(xy(source)), xy(goal)
    probes = shapely.line_interpolate_point(source, (np.arange(3001) + 0.5) / 3001, normalized=True)
    tree = shapely.STRtree(shapely.linestrings(np.stack([goal[:-1], goal[1:]], axis=1)))
    return np.sqrt(np.mean(tree.query_nearest(probes, return_distance=True, all_matches=False)[1] ** 2))


@pytest.mark.parametrize(
    ("corners", "last"),
    [(7, 360), *(pytest.param(*each, marks=pytest.mark.long) for each in [(500, 360), (150, -100)])],
)
def test_the_error_of_a_curve(corners, last):
    curve, path = posed(np.linspace(0, last, corners))[2], posed(np.linspace(0, last, 12_000))[2]
    expected = math.hypot(rms_distance(curve, path), rms_distance(path, curve)) / math.sqrt(2)
    design, broken = judge(*four_bar(), [[0], [last]], Target(curve=xy(curve)))
    assert broken == {}
    assert design.error == pytest.approx(expected, rel=0.004)


def test_the_nearest_segment_is_found_on_a_tangled_line():
    first, second = np.random.default_rng(1).normal(size=(2, 60, 2)).cumsum(axis=1) @ [1, 1j]
    expected = math.hypot(rms_distance(first, second), rms_distance(second, first)) / math.sqrt(2)
    assert mutual_distance(first, second) == pytest.approx(expected, rel=0.001)


def test_the_error_of_points_and_poses():
    a, b, p = posed(ANGLES)
    assert judge(*four_bar(), ANGLES, Target(points=xy(p + 0.3j))).design.error == pytest.approx(0.3)
    directions = np.degrees(np.angle(b - a)) + 170 + np.array([1, -1, 361, -721])
    target = Target(poses=np.c_[xy(p), directions])
    assert judge(*four_bar(), ANGLES, target).design.error == pytest.approx(target.size / 4 * math.radians(1))


def test_a_function_has_free_zeros_but_one_sense_and_one_scale():
    outputs = np.degrees(np.angle(posed(ANGLES)[1] - 80)) + np.array([0, 0, 0, 1])
    target = Target(function=np.c_[ANGLES + 33, outputs])
    design, broken = judge(*four_bar(4, 1 / 80), ANGLES, target)
    assert (design.error, broken) == (pytest.approx(0.5), {})
    assert set(judge(*four_bar(4, 1 / 80), -ANGLES, target).broken) == {"timing"}
    assert set(judge(*four_bar(4, 1 / 70), ANGLES, target).broken) == {"pivot_distance"}


def test_limits_hold_between_the_rows():
    a, b, _ = posed(np.linspace(10, 200, 200_001))
    least = np.degrees(np.arcsin(np.abs(np.sin(np.angle((b - a) / (b - 80)))))).min()
    top = b.imag.max()
    assert judge(*four_bar(), ANGLES, through()).design.transmission == pytest.approx(least, abs=1e-6)
    assert judge(*four_bar(), ANGLES, through(box=[[-99, -99], [99, top + 1e-5]])).broken == {}
    target = through(box=[[-99, -99], [99, top - 1e-4]], transmission=least + 1e-3)
    assert judge(*four_bar(), ANGLES, target).broken == pytest.approx(
        {"box": 1e-4, "transmission": 1e-3}, rel=0.01
    )


def test_limits_of_the_sketch():
    target = through(longest=70, shortest=26, pivots=[[0, 0], [77, 0]])
    assert judge(*four_bar(), ANGLES, target).broken == {"longest": 10, "shortest": 1, "pivots": 3}


def test_effector_pins_are_in_the_axes_of_the_pose():
    a, _, p = posed(ANGLES)
    poses = np.c_[xy(p), np.degrees(np.angle(a - p))]
    reach = abs(POINTS["A"] - POINTS["P"])
    target = Target(poses=poses, limits=Limits(effector_pins=[[0, -1], [reach - 2, 99]]))
    assert judge(*four_bar(), ANGLES, target).broken == pytest.approx({"effector_pins": 2})


def test_order_and_timing():
    assert set(judge(*four_bar(), [10, 130, 70, 200], through()).broken) == {"order"}
    assert set(judge(*four_bar(), [10, 70, 130, 380], through()).broken) == {"order"}
    assert judge(*four_bar(), ANGLES, replace(through(), timing=5 - ANGLES)).broken == {}
    assert set(judge(*four_bar(), ANGLES, replace(through(), timing=ANGLES / 2)).broken) == {"timing"}


def test_a_lock_and_a_change_point():
    rocking, near = four_bar(A=70j), np.array([0.0, 5])
    assert judge(*rocking, ANGLES, through()) == (None, {"branch": 0.75})
    assert not judge(*rocking, near, through(near)).design.full_turn
    assert "full_turn" in judge(*rocking, near, through(near, full_turn=True)).broken
    parallelogram = four_bar(A=7 + 25j, B=87 + 25j)
    assert set(judge(*parallelogram, ANGLES, through(transmission=0)).broken) == {"branch"}


def test_a_cylinder_under_a_load():
    lift = Mechanism(
        frame="1",
        points={"O": (0, 0), "G": (0, -1), "E": (1, 0), "P": (3, 0)},
        links={"1": ("O", "G"), "2": ("O", "E", "P"), "3": ("G",), "4": ("E",)},
        sliders={"S": Slider(("3", "4"), (0.5, -0.5), 45)},
        inputs=(Input("S", ("3", "4")),),
    )
    structure = Structure(lift.to_chain(), None, 1, 2, ((3, 4),), cylinders=((3, 4),))
    limits = Limits(effort=50, stroke_ratio=1.2, transmission=0)
    target = Target(points=solve(lift, [0, 0.4]).points["P"], loads=[[0, -10]] * 2, limits=limits)
    design, broken = judge(structure, lift, [0, 0.4], target)
    # The height of P is 3(L² − 2)/2, so the force is 30 L.
    peak = 30 * (math.sqrt(2) + 0.4)
    assert design.drives == (("S", 0, 0.4, pytest.approx(math.sqrt(2)), pytest.approx(peak)),)
    assert design.capacity == pytest.approx(0.4 * peak)
    assert broken == pytest.approx({"effort": peak - 50, "stroke_ratio": 0.4 / math.sqrt(2) - 0.2})


def test_links_that_do_not_move_the_point_are_idle():
    structure, mechanism = four_bar(2)
    mechanism = replace(mechanism, links=LINKS | {"2": ("O", "A", "P"), "3": ("A", "B")})
    assert judge(structure, mechanism, ANGLES, through()).broken == {"idle_links": 2}


def test_the_order_of_designs():
    target = through()
    design = judge(*four_bar(), ANGLES, target).design
    assert json.loads(json.dumps(design.to_dict()))["inputs"] == [[10], [70], [130], [200]]
    rows = [(8, 1, 0.1), (8, 1, 0.2), (8, 2, 0.3), (6, 3, 0.5), (6, 4, 0.4), (4, 5, 2)]
    designs = [replace(design, links=links, frame=frame, error=error) for links, frame, error in rows]

    def errors(*arguments):
        return [each.error for each in ranked(*arguments)]

    assert errors(designs, target) == [0.1, 0.3, 0.4, 0.5, 2]
    assert errors(designs, target, 1) == [0.1, 0.4, 2]
    assert errors(designs, replace(target, tolerance=0.45), 4) == [0.4, 0.1, 0.3, 2]
    loaded = [replace(each, capacity=1 / each.error) for each in designs]
    assert errors(loaded, replace(target, tolerance=0.45)) == [0.4, 0.3, 0.2, 0.5, 2]


def test_a_polygon_holds_less_than_its_box():
    notched = [[-10, -10], [70, -10], [70, 4], [90, 4], [90, 20], [-10, 20]]
    assert judge(*four_bar(), ANGLES, through(pivots=notched)).broken == pytest.approx({"pivots": 4})


def test_a_thin_obstacle_between_the_poses_is_struck():
    path = posed(np.linspace(10, 200, 20_001))[2]
    x, top = path[path.imag.argmax()].real, path.imag.max()

    def broken(depth):
        needle = [[x, top - depth], [x + 1e-3, top + 9], [x - 1e-3, top + 9]]
        return set(judge(*four_bar(), ANGLES, through(obstacles=[needle])).broken)

    assert (broken(-1e-4), broken(0.02)) == (set(), {"obstacles"})


def test_the_outline_is_carried_in_the_axes_of_the_pose():
    a, b, p = posed(np.linspace(10, 200, 20_001))
    top = (p + (b - a) / abs(b - a) * np.array([[-5 + 30j], [5 + 30j]])).imag.max()
    a, b, p = posed(ANGLES)
    target = Target(
        poses=np.c_[xy(p), np.degrees(np.angle(b - a))],
        outline=[[-5, 0], [5, 30]],
        limits=Limits(obstacles=[[[-999, top - 2], [999, 999]]]),
    )
    design, broken = judge(*four_bar(), ANGLES, target)
    assert broken == pytest.approx({"obstacles": 2}, abs=1e-5)
    askew = replace(target, poses=target.rows + np.outer([1, -1, 0, 0], [0, 0, 1]))
    assert outline_miss(design, askew) == pytest.approx(abs(5 + 30j) * math.radians(1), rel=1e-4)


@pytest.mark.parametrize(("apart", "broken"), [(0, {}), (2, {"shortest": 3}), (6, {})])
def test_pivots_are_at_one_place_or_apart(apart, broken):
    five = Mechanism(
        frame="1",
        points={"L": (0, 0), "R": (apart, 0), "A": (-20, 20), "B": (20, 20), "C": (0, 40), "P": (0, 50)},
        links={"1": ("L", "R"), "2": ("L", "A"), "3": ("A", "C", "P"), "4": ("C", "B"), "5": ("B", "R")},
        inputs=(Input("L", ("1", "2")), Input("R", ("1", "5"))),
    )
    structure, rows = Structure(five.to_chain(), None, 1, 3, ((1, 2), (1, 5))), [[0, 0], [10, 10]]
    target = Target(points=solve(five, rows).points["P"], limits=Limits(shortest=5, longest=99))
    verdict = judge(structure, five, rows, target)
    assert (verdict.broken, verdict.design.locks_in_strokes) == (broken, False)
    # Both ends of this duty are free, but a corner of its strokes is not.
    rows = [[0, 0], [100, 100]]
    target = replace(target, limits=Limits(shortest=0, longest=99, transmission=5, stroke_transmission=10))
    verdict = judge(structure, five, rows, target)
    assert (verdict.broken, verdict.design.locks_in_strokes) == (
        pytest.approx({"stroke_transmission": 10}, abs=0.01),
        True,
    )


@pytest.mark.parametrize("kind", ["points", "poses", "function", "curve"])
def test_the_magnification_is_that_of_moved_holes(kind):
    """Each hole of each link is moved in turn, and the four-bar is solved in closed form."""
    scale, angles = (1 / 80 if kind == "function" else 1), np.linspace(10, 200, 400 if kind == "curve" else 4)
    holes = [(link, point) for link, points in LINKS.items() for point in points]

    def moved(hole=None, by=0):
        at = {each: scale * POINTS[each[1]] + by * (each == hole) for each in holes}
        a = at["1", "O"] + (at["2", "A"] - at["2", "O"]) * np.exp(1j * np.radians(angles))
        coupler, rocker, gap = at["3", "B"] - at["3", "A"], at["4", "B"] - at["4", "C"], at["1", "C"] - a
        cosine = (abs(coupler) ** 2 + abs(gap) ** 2 - abs(rocker) ** 2) / (2 * abs(coupler * gap))
        turn = gap / abs(gap) * np.exp(1j * np.arccos(cosine)) * abs(coupler) / coupler
        swing = np.angle((a + turn * coupler - at["1", "C"]) / rocker)
        return np.array([a + turn * (at["3", "P"] - at["3", "A"]), np.angle(turn), swing])

    p, turn, swing = moved()
    rows = {"poses": np.c_[xy(p), np.degrees(turn.real)], "function": np.c_[angles, np.degrees(swing.real)]}
    target = Target(**{kind: rows.get(kind, xy(p))}, scatter=0.1)
    shifts, turns, swings = np.stack([moved(hole, by) - moved() for hole in holes for by in (1e-7, 1e-7j)], 1)
    along = np.gradient(p)
    squares = {
        "points": abs(shifts) ** 2,
        "poses": abs(shifts) ** 2 + abs(target.size / 4 * turns) ** 2,
        "function": np.degrees(swings.real) ** 2,
        "curve": (shifts / along).imag ** 2 * abs(along) ** 3 / abs(along).mean(),
    }[kind]
    inputs = angles[[0, -1]] if kind == "curve" else angles
    design = judge(*four_bar(4 if kind == "function" else 3, scale), inputs, target).design
    assert design.magnification == pytest.approx(1e7 * math.sqrt(squares.sum(axis=0).mean()), rel=2e-3)
    assert design.built_error == pytest.approx(math.hypot(design.error, 0.1 * design.magnification))


def test_scatter_ranks_by_the_error_as_built():
    plain = judge(*four_bar(), ANGLES, through()).design
    touchy, sturdy = (
        replace(plain, error=0.1, magnification=40),
        replace(plain, error=1, frame=2, magnification=3),
    )
    assert [each.error for each in ranked([sturdy, touchy], through())] == [0.1, 1]
    built = [replace(each, scatter=0.1) for each in (touchy, replace(sturdy, links=6))]
    assert [each.error for each in ranked(built, replace(through(), scatter=0.1, tolerance=2))] == [1, 0.1]


def test_a_design_off_the_step_is_broken():
    whole = {"A": 30j, "B": 80 + 90j, "P": 90j}
    assert "round" not in judge(*four_bar(**whole), [0, 1, 2, 3], replace(through(), round=10)).broken
    assert judge(*four_bar(**whole), [0, 1, 2, 3], replace(through(), round=20)).broken["round"] == 2


@pytest.mark.parametrize(("force", "factor"), [(-10, 1), (10, 4)])
def test_a_pull_counts_as_the_push_that_it_takes(force, factor):
    lift = Mechanism(
        frame="1",
        points={"O": (0, 0), "B": (0, -1), "E": (1, 0), "P": (3, 0)},
        links={"1": ("O", "B"), "2": ("O", "E", "P"), "3": ("B",), "4": ("E",)},
        sliders={"S": Slider(("3", "4"), (0, -1), 45)},
        inputs=(Input("S", ("3", "4")),),
    )
    structure = Structure(lift.to_chain(), None, 1, 2, ((3, 4),), ((3, 4),))
    target = Target(points=solve(lift, [0, 0.3]).points["P"], loads=[[0, force]] * 2)
    plain, weak = (
        judge(structure, lift, [0, 0.3], replace(target, limits=Limits(pull=pull))).design
        for pull in (1, 0.25)
    )
    assert (weak.capacity, weak.drives[0].effort) == pytest.approx(
        (factor * plain.capacity, factor * plain.drives[0].effort)
    )
