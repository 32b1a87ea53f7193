"""The Design page, in Chromium."""

import math
import re
from itertools import combinations

import ezdxf
import pytest

from catalog import example, mechanism_to_dict, solve
from catalog.formats.target_file import read_target
from catalog.synthesis.limits import LIMITS
from catalog.web.playback import Track
from tests.web.clicks import click_paper, downloaded, drag_on_paper, expect, press, saved, type_in

pytestmark = pytest.mark.long


def saved_target(page):
    return saved(page, lambda path: read_target(path.rename("target.toml")))


def test_from_a_drawn_curve_to_a_dxf(page):
    page.goto("/design")
    turns = (step * math.tau / 30 for step in range(32))
    drag_on_paper(
        page, *((450 + 150 * math.cos(t), 300 + 70 * math.sin(t) + 20 * math.cos(2 * t)) for t in turns)
    )
    expect(page.get_by_label("closed loop")).to_be_checked()
    page.get_by_label("Search among").select_option(label="4 links")
    page.get_by_label("Time").select_option("120")
    press(page, "Find linkages")
    expect(page.locator("#designs button").first).to_contain_text(
        re.compile(r"4 links · error [\d.]+as built.*magnification")
    )
    pin = page.locator("#designs .traced").first.locator("..")
    expect(pin).not_to_have_attribute("transform", pin.get_attribute("transform"))
    press(page, "Stop")
    expect(page.locator("#status")).to_contain_text("Stopped")
    press(page, "Open in the editor")
    expect(page.locator("#status")).to_contain_text("It moves")
    expect(page.locator("#canvas .target .curve")).to_have_count(1)

    mechanism, drawing = saved(page), ezdxf.readfile(downloaded(page, "dxf"))
    assert not drawing.audit().has_errors
    for link, points in mechanism.links.items():
        holes = [hole.dxf.center for hole in drawing.modelspace().query(f'CIRCLE[layer=="{link}"]')]
        spans = [a.distance(b) for a, b in combinations(holes, 2)]
        for a, b in combinations(points, 2):
            assert pytest.approx(math.dist(mechanism.points[a], mechanism.points[b])) in spans
    page.go_back()
    expect(page.locator("#designs button").first).to_be_visible()


def test_poses_and_a_box_make_a_target_file(page):
    page.goto("/design")
    press(page, "Poses")
    drag_on_paper(page, (300, 400), (340, 400), (360, 400))
    drag_on_paper(page, (400, 300), (400, 260), (400, 240))
    click_paper(page, (500, 280))
    type_in(page, "Angle in degrees", "112,5")
    page.locator("#regions").select_option("pivots")
    drag_on_paper(page, (600, 550), (400, 500), (250, 450))
    target = saved_target(page)
    assert [angle for _, _, angle in target.poses] == [0, 90, 112.5]
    (left, _), (right, top) = target.limits.pivots
    assert left < target.poses[0][0] < right
    assert top < target.poses[0][1]
    press(page, "Undo")
    assert saved_target(page).limits.pivots is None
    page.get_by_text("Limits", exact=True).click()
    type_in(page, "Least transmission", "120")
    press(page, "Find linkages")
    expect(page.locator("#status")).to_contain_text("Least transmission: ")


def test_obstacles_a_polygon_and_an_outline_are_drawn_and_typed(page):
    page.goto("/design")
    press(page, "Poses")
    drag_on_paper(page, (300, 400), (300, 360), (300, 340))
    click_paper(page, (500, 280))
    for tool in ("outline", "obstacles"):
        page.locator("#regions").select_option(tool)
        drag_on_paper(page, (200, 500), (210, 480), (240, 450))
    for side, value in (("Left", 100), ("Bottom", 5), ("Right", 130), ("Top", 7)):
        type_in(page, side, str(value))
    corners = (600, 500), (700, 500), (700, 400), (650, 470)
    click_paper(page, *corners, corners[0])
    page.locator("#regions").select_option("box")
    click_paper(page, (100, 100), (800, 100), (450, 600))
    page.keyboard.press("Enter")
    type_in(page, "Round lengths to", "0,5")
    page.get_by_text("Limits", exact=True).click()
    type_in(page, LIMITS["tilt"].label, "5")
    target = saved_target(page)
    assert (target.scatter, target.round, target.limits.tilt, len(target.limits.box)) == (0.1, 0.5, 5, 3)
    assert [len(each) for each in target.limits.obstacles] == [2, 4]
    assert target.limits.obstacles[0] == ((100, 5), (130, 7))
    # The first pose points up, so what was drawn below it and to its left is behind it and at positive y.
    (_, low), (high, _) = target.outline
    assert high < 0 < low
    press(page, "Curve")
    click_paper(page, (320, 200), (420, 220), (520, 200))
    type_in(page, "Width of the curve", "120")
    curve = saved_target(page)
    assert curve.curve[-1][0] - curve.curve[0][0] == pytest.approx(120)
    assert (curve.outline, curve.limits.tilt, curve.limits.box) == (None, None, target.limits.box)


def test_the_paper_follows_a_better_design_that_would_leave_it(page):
    four_bar = example("four-bar")
    motion, best = solve(four_bar), [0]

    def answer(route):
        # The second design lies far from the first.
        track = Track(motion, motion.inputs, True).to_dict()
        track["points"] = {name: (path + 1000 * best[0]).tolist() for name, path in motion.points.items()}
        design = {"chain": "4-1-1", "links": 4, "error": 2 - best[0], "transmission": 40, "capacity": None}
        design |= {
            "locks_in_strokes": bool(best[0]),
            "mechanism": mechanism_to_dict(four_bar),
            "track": track,
        }
        state = {"id": "a", "running": True, "tried": 1, "notices": [], "version": best[0]}
        route.fulfill(json=state | {"designs": [design]})

    page.route(re.compile("/api/searches"), answer)
    page.goto("/design")
    click_paper(page, (300, 400), (400, 300), (500, 380))
    press(page, "Find linkages")
    expect(page.locator("#about")).to_contain_text("error 2")
    best[0] = 1
    expect(page.locator("#about")).to_contain_text("error 1")
    expect(page.locator("#designs")).to_contain_text("can lock")
    paper = page.locator("#canvas").bounding_box()
    left = page.evaluate("document.querySelector('#canvas .traced').getBoundingClientRect().left")
    assert paper["x"] < left < paper["x"] + paper["width"]
