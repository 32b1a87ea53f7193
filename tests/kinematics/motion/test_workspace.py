import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from catalog import InputError, example, solve, workspace
from catalog.kinematics.motion.covering.lines import Travel
from catalog.kinematics.motion.covering.trusses import loop_tables
from catalog.kinematics.solver.branch import branch_of
from catalog.mechanisms.mechanism import Input, Mechanism, Slider
from scripts.check_workspaces import arm, error, even_five_bar, excavator, five_bar, three_link_arm


def signed_area(ring):
    return (ring[:-1, 0] @ ring[1:, 1] - ring[1:, 0] @ ring[:-1, 1]) / 2


@pytest.mark.parametrize(
    ("lengths", "ranges", "area", "holes"),
    [
        ([2, 1], (), 8 * math.pi, 1),
        ([1, 1], (), 4 * math.pi, 0),
        ([1000, 20], (), 80_000 * math.pi, 1),
        ([2, 1], [(0, 90), (0, 120)], math.pi / 2 * 2 * (1 - math.cos(math.radians(120))), 0),
        ([4, 1, 1], (), 32 * math.pi, 1),
    ],
)
def test_an_arm_has_the_area_of_its_closed_form(lengths, ranges, area, holes):
    found = workspace(arm(lengths, ranges), "P")
    assert found.area == pytest.approx(area, rel=2e-3)
    assert sum(map(signed_area, found.boundary)) == pytest.approx(found.area)
    assert (found.holes, len(found.boundary)) == (holes, holes + 1)
    assert (found.x[1], found.y[1]) == pytest.approx([sum(lengths)] * 2, rel=1e-4)


@pytest.mark.parametrize(
    ("kind", "seed", "side"),
    [(five_bar, 17, 300), (even_five_bar, 0, 300), (three_link_arm, 0, 300), (excavator, 0, 120)],
    ids=["locks", "pins meet", "two folds", "locks meet"],
)
@pytest.mark.long
def test_the_area_is_what_inverse_kinematics_can_reach(kind, seed, side, caplog):
    assert abs(error(kind(seed), side)) < 0.004
    assert not caplog.records


def two_cylinders(ranges=()):
    """They meet at P, from pins 2 apart."""
    return Mechanism(
        frame="base",
        points={"A": (-1, 0), "B": (1, 0), "P": (0, 1)},
        links={"base": ("A", "B"), "a": ("A",), "ap": ("P",), "b": ("B",), "bp": ("P",)},
        sliders={"left": Slider(("a", "ap"), (0, 1), 45), "right": Slider(("b", "bp"), (0, 1), 135)},
        inputs=(Input("left", ("a", "ap")), Input("right", ("b", "bp"))),
        ranges=ranges,
    )


@pytest.mark.parametrize(("shortest", "longest"), [(0.5, 2.5), (1.4, 1.43)])
def test_a_lock_cuts_the_workspace_in_half(shortest, longest):
    found = workspace(two_cylinders([(shortest - 2**0.5, longest - 2**0.5)] * 2), "P")
    discs = [[shapely.Point(x, 0).buffer(radius, 512) for radius in (longest, shortest)] for x in (-1, 1)]
    half = shapely.intersection_all([shapely.box(-9, 0, 9, 9), *(outer - inner for outer, inner in discs)])
    assert found.area == pytest.approx(half.area, rel=1e-3)
    assert np.transpose([found.x, found.y]).ravel() == pytest.approx(half.bounds, abs=1e-4)
    assert sum(map(signed_area, found.boundary)) == pytest.approx(found.area)


def test_a_thin_workspace_gets_a_finer_grid():
    found = workspace(two_cylinders([(-0.9, 1.2), (0, 0.02)]), "P")
    radii = np.linspace(0, 0.02, 101) + 2**0.5
    angles = np.arccos((4 + radii**2 - (2**0.5 + 1.2) ** 2) / (4 * radii))
    assert found.area == pytest.approx(np.mean(radii * angles) * 0.02, rel=2e-3)


def test_a_parallelogram_stays_one_through_its_change_points():
    pantograph = Mechanism(
        frame="base",
        points={"O": (0, 0), "A": (2, 0), "B": (0, 1), "P": (2, 1)},
        links={"base": ("O",), **{link: tuple(link) for link in ("OA", "OB", "AP", "BP")}},
        inputs=(Input("O", ("base", "OA")), Input("O", ("base", "OB"))),
    )
    assert workspace(pantograph, "P").area == pytest.approx(8 * math.pi, rel=2e-3)


def test_a_triangle_inside_a_group_keeps_its_own_side():
    """The cylinder's links meet away from the frame, so they are only a part of their Assur group."""
    points = {"O": (0, 0), "A": (0, 1), "E": (1.5, 3), "Q": (3, 0), "C": (0.5, 2.2), "D": (2.5, 2.2)}
    mechanism = Mechanism(
        frame="OQ",
        points=points | {"B": (3, 1.5)},
        links={link: tuple(link) for link in ("OQ", "OA", "AEC", "EDB", "QB", "C", "D")},
        sliders={"ram": Slider(("C", "D"), (1.5, 2.2), 0)},
        inputs=(Input("O", ("OQ", "OA")), Input("ram", ("C", "D"))),
    )
    travel = Travel(branch_of(mechanism), "E")
    assert len(travel.branch.stages) == 1
    assert loop_tables(travel, travel.sketch)[0].trusses == 2


def test_it_holds_every_pose_of_a_machine():
    backhoe = example("backhoe")
    found, (lows, highs) = workspace(backhoe, "Tooth"), np.transpose(backhoe.ranges)
    parts = np.random.default_rng(1).uniform(-0.5, 1.5, (2000, 3)).clip(0, 1)
    teeth = solve(backhoe, lows + parts * (highs - lows)).points["Tooth"]
    assert shapely.distance(shapely.Polygon(*found.boundary), shapely.points(teeth)).max() < 5
    assert np.transpose([found.x, found.y]) == pytest.approx(np.quantile(teeth, [0, 1], axis=0), abs=5)


@pytest.mark.parametrize(("name", "point"), [("four-bar", "P"), ("backhoe", "E")])
def test_a_point_that_draws_a_curve_has_a_reach_and_no_area(name, point):
    found, path = workspace(example(name), point), solve(example(name), steps=2001).points[point]
    assert (found.area, found.holes) == (0, 0)
    assert np.transpose([found.x, found.y]) == pytest.approx(np.quantile(path, [0, 1], axis=0), abs=1e-3)


def test_a_slider_that_nothing_stops_needs_a_range():
    table = Mechanism(
        frame="bed",
        points={"O": (0, 0), "P": (1, 1)},
        links={"bed": ("O",), "saddle": (), "table": ("P",)},
        sliders={"x": Slider(("bed", "saddle"), (0, 0), 0), "y": Slider(("saddle", "table"), (1, 0), 30)},
        inputs=(Input("x", ("bed", "saddle")), Input("y", ("saddle", "table"))),
        ranges=((-1, 3), (0, 500)),
    )
    assert workspace(table, "P").area == pytest.approx(1000)
    with pytest.raises(InputError, match="without end") as refusal:
        workspace(replace(table, ranges=((-1, 3), None)), "P")
    assert refusal.value.key == "inputs[2].range"


@pytest.mark.parametrize(
    ("point", "message"), [("Z", "unknown point"), ("O", "on the frame"), (None, "unknown")]
)
def test_the_point_must_move(point, message):
    with pytest.raises(InputError, match=message):
        workspace(example("open-arm"), point)


@pytest.mark.parametrize(("mechanism", "holes"), [(two_cylinders([(-0.9, 1)] * 2), 0), (arm([2, 1]), 1)])
def test_holes_are_counted_far_from_the_origin(mechanism, holes):
    for far in (1e9, 2e9, 3e9):
        points = {name: (x + far, y + far) for name, (x, y) in mechanism.points.items()}
        sliders = {name: each._replace(at=points["P"]) for name, each in mechanism.sliders.items()}
        assert workspace(replace(mechanism, points=points, sliders=sliders), "P").holes == holes


@pytest.mark.long
def test_it_finds_what_lies_beyond_a_narrow_pass():
    """Continuation in the links' coordinates, by a separate program, reaches the place and fills the area."""
    pins = {"A": (0, 103), "B": (72, 130), "O": (44, 0), "C": (101, 249), "D": (197, 174), "E": (241, 254)}
    mechanism = Mechanism(
        frame="O",
        points=pins | {"F": (298, 105), "P": (197, 341)},
        links={link: tuple(link) for link in ("ABO", "AC", "BD", "O", "CDEP", "F", "EF")},
        sliders={"ram": Slider(("O", "F"), (246, 0), 63.653633942)},
        inputs=(Input("ram", ("O", "F")), Input("O", ("ABO", "O"))),
    )
    found = workspace(mechanism, "P")
    assert shapely.Polygon(found.boundary[0], found.boundary[1:]).contains(shapely.Point(50, 100))
    assert found.area == pytest.approx(257_000, rel=5e-3)


def test_the_outline_goes_out_to_the_tip_of_a_horn():
    pins = {"A": (126, 122), "B": (143, 244), "C": (52, 149), "D": (209, 60), "E": (324, 142)}
    mechanism = Mechanism(
        frame="OQ",
        points=pins | {"O": (0, 0), "Q": (311, 0), "P": (195, 165)},
        links={link: tuple(link) for link in ("ABC", "ADP", "B", "CO", "DEQ", "E", "OQ")},
        sliders={"ram": Slider(("B", "E"), (233.5, 193), -29.402821006)},
        inputs=(Input("ram", ("B", "E")), Input("A", ("ABC", "ADP"))),
    )
    found = workspace(mechanism, "P")
    (ring,) = found.boundary
    assert np.quantile(ring, [0, 1], axis=0) == pytest.approx(np.transpose([found.x, found.y]), abs=0.02)


@pytest.mark.long
def test_a_curve_goes_on_where_other_inputs_clear_a_lock():
    """P is on a four-bar that A drives. A second loop locks on the way, unless G is turned just so."""
    pins = {"A": (134, 138), "B": (235, 147), "C": (200, 255), "E": (0, 59), "G": (21, 244)}
    mechanism = Mechanism(
        frame="OQ",
        points=pins | {"O": (58, 0), "Q": (282, 0), "P": (275, 260)},
        links={link: tuple(link) for link in ("ABCP", "AOE", "BQ", "C", "OQ", "E", "G")} | {"rod": ("G",)},
        sliders={
            "ram": Slider(("C", "G"), (110.5, 249.5), -176.483452504),
            "guide": Slider(("E", "rod"), (10.5, 151.5), 83.523875462),
        },
        inputs=(Input("ram", ("C", "G")), Input("G", ("G", "rod")), Input("A", ("ABCP", "AOE"))),
        ranges=((-46, 53), None, None),
    )
    four_bar = Mechanism(
        frame="OQ",
        points={name: mechanism.points[name] for name in "OQABP"},
        links={link: tuple(link) for link in ("OQ", "AO", "ABP", "BQ")},
        inputs=(Input("A", ("ABP", "AO")),),
    )
    assert workspace(mechanism, "P").x == pytest.approx(workspace(four_bar, "P").x, abs=0.01)


@pytest.mark.long
def test_sliders_that_run_off_only_together_need_a_range():
    """Two blocks on one rail carry a dyad. Either alone soon locks it."""
    carriage = Mechanism(
        frame="rail",
        points={"A": (0, 0), "B": (2, 0), "P": (1, 2)},
        links={"rail": (), **{link: tuple(link) for link in ("A", "B", "AP", "BP")}},
        sliders={"a": Slider(("rail", "A"), (0, 0), 0), "b": Slider(("rail", "B"), (2, 0), 0)},
        inputs=(Input("a", ("rail", "A")), Input("b", ("rail", "B"))),
    )
    with pytest.raises(InputError, match="without end"):
        workspace(carriage, "P")
