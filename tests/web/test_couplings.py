"""Gears, belts, racks, slots and cams in the editor, in Chromium."""

from dataclasses import replace

import numpy as np
import pytest

from catalog import example, mechanism_from_dict, mechanism_to_dict, solve
from tests.web.clicks import (
    assert_moves,
    click_paper,
    drag_on_paper,
    expect,
    open_mechanism,
    pick,
    place_on_paper,
    press,
    saved,
    take_tool,
    type_in,
)

pytestmark = pytest.mark.long


def test_a_train_of_a_gear_pair_a_belt_and_a_rack_is_drawn_and_turns(page):
    a, b, c = (150, 300), (270, 300), (600, 300)
    page.goto("/editor")
    take_tool(page, "gear", a, b)
    type_in(page, "Teeth at B", "48")
    take_tool(page, "belt", b, c)
    page.get_by_label("Crossed").check()
    take_tool(page, "rack", c, (600, 400))
    press(page, "Point")
    click_paper(page, (270, 250))
    press(page, "Input")
    click_paper(page, a)
    expect(page.locator("#status")).to_contain_text("It moves")
    wheel = page.locator("#canvas [data-kind=link][data-name=wheel3]").first
    before = wheel.get_attribute("transform")
    assert_moves(page, "D")
    assert wheel.get_attribute("transform") != before

    train = saved(page)
    assert train.links["wheel2"] == ("B", "D")
    turns = solve(train, [90]).angles
    assert [turns[f"wheel{n}"][0] for n in (1, 2, 3)] == pytest.approx([90, -30, 15])
    press(page, "Erase")
    pick(page, "point", "C")
    rest = saved(page)
    assert (list(rest.couplings), list(rest.sliders)) == (["mesh1"], [])


def test_a_cam_keeps_its_roller_on_its_curve_whatever_is_dragged(page):
    page.goto("/editor")
    take_tool(page, "cam", (400, 400), (400, 300))
    press(page, "Input")
    click_paper(page, (400, 400))
    assert_moves(page, "B")
    before = saved(page).slots["track1"]
    press(page, "Link")
    press(page, "Move")
    pick(page, "slot", "track1")
    knot = page.get_by_role("button", name="row 5 of the slot")
    for _ in range(3):
        knot.press("ArrowDown")
    x, y = place_on_paper(page, "B")
    drag_on_paper(page, (x, y), (x, y - 10), (x, y - 20))
    cam = saved(page)
    assert np.any(np.subtract(cam.slots["track1"].curve, before.curve), axis=1).nonzero()[0].tolist() == [
        0,
        4,
    ]
    assert solve(cam).limit is None


def test_a_slot_is_drawn_as_the_solver_has_it(page):
    page.goto("/editor")
    press(page, "Link")
    click_paper(page, (150, 400), (180, 370), (180, 370), (180, 370), (450, 300), (450, 300))
    take_tool(page, "slot", (300, 380), (450, 300), (520, 330), (700, 250), (700, 250))
    for tool in ("Frame", "Input"):
        press(page, tool)
        click_paper(page, (150, 400))
    assert_moves(page, "C")
    mechanism = saved(page)
    for closed, count in ((False, 4), (True, 4), (False, 3), (False, 2)):
        slot = mechanism.slots["slot1"]
        slot = slot._replace(closed=closed, curve=slot.curve[:count])
        drawn = page.evaluate(
            "async (slot) => (await import('/static/paper/spline.js')).spline(slot)", slot._asdict()
        )
        spline = slot.spline(mechanism)
        assert max(abs(spline.at(spline.nearest(z)) - z) for z in np.dot(drawn[::7], [1, 1j])) < 1e-3


def test_no_key_of_a_file_is_dropped_and_names_follow_a_renaming(page):
    data = mechanism_to_dict(example("geared-five-bar"))
    data["gears"]["mesh"]["pressure_angle"] = 25
    data["inputs"][0]["speed"] = 45
    full = mechanism_from_dict(
        data
        | {
            "unit": "mm",
            "springs": {
                "strut": {"points": ["O", "P"], "force": 40, "stiffness": 3},
                "return": {"joint": "A", "stiffness": 0.2, "angle": 30},
            },
            "dampers": {"shock": {"points": ["Q", "A"], "rate": 15}},
            "friction": {"A": {"coefficient": 0.1, "radius": 2}},
        }
    )
    open_mechanism(page, full)
    pick(page, "link", "left")
    type_in(page, "Length A-P", "66")
    assert replace(saved(page), points=full.points, lengths={}) == full
    for kind, old, new in (("point", "A", "Pin"), ("point", "Q", "Axle"), ("link", "pinion", "small")):
        pick(page, kind, old)
        type_in(page, f"Name of the {kind}", new)
    renamed = saved(page)
    assert (renamed.gears["mesh"].links, renamed.gears["mesh"].centres) == (("small", "wheel"), ("O", "Axle"))
    assert (list(renamed.friction), renamed.dampers["shock"].points) == (["Pin"], ("Axle", "Pin"))
    assert (renamed.springs["return"].joint, renamed.springs["return"].links[0]) == ("Pin", "small")
