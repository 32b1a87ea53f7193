import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

import catalog
from catalog.kinematics.motion.covering import shading
from catalog.kinematics.motion.transmission import least_transmission
from tests.kinematics.motion.test_locks import five_bar

PLOTTER = Path(__file__).parents[2] / "synthesis" / "duty" / "five-bar-plotter.toml"


@pytest.fixture(autouse=True)
def few_lines(monkeypatch):
    monkeypatch.setattr(shading, "_LINES", 60)


@pytest.mark.long
def test_the_bands_show_the_angle_that_follow_finds():
    plotter = catalog.read_mechanism(PLOTTER)
    bands = catalog.workspace(plotter, "Pen").transmission
    for place in ([0, 200], [0, 100], [100, 20], [0, 10], [-250, 0]):
        angle = least_transmission(catalog.follow(plotter, "Pen", [place]))[0]
        for least, rings in bands.items():
            inside = sum(shapely.Polygon(ring).contains(shapely.Point(place)) for ring in rings) % 2
            assert inside == (angle > least) or abs(angle - least) < 4


@pytest.mark.long
def test_locks_are_where_the_outer_links_lie_in_line():
    locks = catalog.workspace(five_bar(1.9), "P").locks
    # The point is then midway between the cranks' ends, which is at most this far from the middle.
    assert len(locks) > 5 and np.hypot(*locks.T).max() <= np.sqrt(1 - 0.9**2) + 1e-2
    assert not len(catalog.workspace(replace(five_bar(1.9), ranges=((0, 20), (0, 20))), "P").locks)


@pytest.mark.long
def test_a_target_is_laid_over_the_workspace(cli):
    Path("square.toml").write_text("area = [[0, 0], [3, 0], [3, 3], [0, 3]]")
    arguments = "workspace", "open-arm", "--point", "T", "--target", "square.toml"
    found = json.loads(cli(*arguments, "--format", "json").out)
    assert found["reached"] == [False] * 4
    assert found["covered"] == pytest.approx(found["area"] / 4 / 9, rel=1e-2)
    assert "49." in cli(*arguments, "--transmission", "--locks", "-o", "reach.svg").out
    assert "Locks: none found" in Path("reach.svg").read_text(encoding="utf-8")
    assert "a function has no places" in cli("workspace", "open-arm", "--target", "logarithm").err


def test_couplings_are_refused_by_name():
    geared = catalog.example("geared-five-bar")
    with pytest.raises(catalog.InputError, match="the workspace takes pins and sliders only, and no gears"):
        catalog.workspace(geared, "P")
