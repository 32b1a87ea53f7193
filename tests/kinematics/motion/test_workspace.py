import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from catalog import InputError, example, solve, workspace
from catalog.mechanisms.mechanism import Input, Mechanism, Slider
from scripts.check_workspaces import arm, error, five_bar, three_link_arm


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
    "case", [lambda: five_bar(17), lambda: three_link_arm(0)], ids=["locks", "two folds"]
)
def test_the_area_is_what_inverse_kinematics_can_reach(case):
    assert abs(error(case(), 300)) < 0.004


def test_it_holds_every_pose_of_a_machine():
    backhoe = example("backhoe")
    found, (lows, highs) = workspace(backhoe, "Tooth"), np.transpose(backhoe.ranges)
    parts = np.random.default_rng(1).uniform(-0.5, 1.5, (2000, 3)).clip(0, 1)
    teeth = solve(backhoe, lows + parts * (highs - lows)).points["Tooth"]
    assert shapely.distance(shapely.Polygon(*found.boundary), shapely.points(teeth)).max() < 5
    assert np.transpose([found.x, found.y]) == pytest.approx(np.quantile(teeth, [0, 1], axis=0), abs=5)


@pytest.mark.parametrize(("name", "point"), [("four-bar", "P"), ("excavator", "E")])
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
