"""A user's journeys, with real clicks in Chromium."""

import math
import re
from pathlib import Path

import pytest

from catalog import mobility, solve, task_text
from catalog.dynamics.forces import forces
from tests.web.clicks import (
    assert_moves,
    click_paper,
    drag_on_paper,
    expect,
    open_example,
    place_on_paper,
    point,
    press,
    saved,
    type_in,
)

pytestmark = pytest.mark.long


def test_from_the_excavator_task_to_a_force_plot(page):
    page.goto("/")
    page.get_by_role("link", name="Face-shovel excavator").click()
    expect(page.locator(".funnel tr").last).to_have_text(re.compile(r"connectivity is 3\s*129\s*205"))
    page.locator(".gallery a").nth(1).click()
    expect(page.locator("#verdict")).to_contain_text("lengths for 1 Add-link")
    page.get_by_role("link", name="Open in the editor").click()
    expect(page.locator("#status")).to_contain_text("It moves")
    page.get_by_role("tab", name="Procedure").click()
    expect(page.locator("#procedure")).to_contain_text("lengths for 1 Add-link")
    expect(page.locator("#canvas .add-link")).to_have_count(1)
    expect(page.locator("#playback [type=range]")).to_have_count(3)
    assert_moves(page, "P")
    page.get_by_role("tab", name="Forces").click()
    press(page, "Add a load")
    type_in(page, "Force x", "-2500")
    expect(page.locator("#canvas")).to_contain_text("2502")
    expect(page.locator("#force-plots")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#force-plots .series")).to_have_count(3)
    expect(page.locator("#canvas .arrow.reaction")).not_to_have_count(0)
    mechanism = saved(page)
    assert len(mechanism.sliders) == 3
    shown = list(map(float, page.locator("#force-plots output").all_inner_texts()))
    assert shown == pytest.approx(forces(solve(mechanism, [[0, 0, 0]]), static=True).efforts[0], rel=2e-3)
    head = page.locator("#force-plots .head")
    before = head.get_attribute("transform")
    press(page, "Play")
    expect(head).not_to_have_attribute("transform", before)


def test_from_an_empty_editor_to_a_moving_four_bar(page):
    status, (a, b, c, d) = page.locator("#status"), [(250, 420), (250, 340), (480, 220), (540, 420)]
    page.goto("/editor")
    expect(status).to_contain_text("Nothing moves yet")
    press(page, "Link")
    click_paper(page, a, b, b, b, c, c, c, d, d)
    expect(status).to_contain_text("Fix some points")
    press(page, "Frame")
    click_paper(page, a, d)
    expect(status).to_contain_text("Mark 1 input")
    press(page, "Input")
    click_paper(page, a)
    expect(status).to_contain_text("It moves")
    expect(page.locator("#summary")).to_contain_text("4-1-1")
    expect(page.locator("#procedure")).to_contain_text("RRR dyad")
    assert_moves(page, "C")

    press(page, "Link")
    click_paper(page, a, c, c)
    expect(status).to_contain_text("locked")
    page.keyboard.press("Control+z")
    expect(status).to_contain_text("It moves")

    press(page, "Move")
    before = saved(page)
    page.locator("#canvas").drag_to(
        page.locator("#canvas"), source_position={"x": c[0], "y": c[1]}, target_position={"x": 460, "y": 200}
    )
    assert saved(page).points["C"] != before.points["C"]
    press(page, "Undo")
    press(page, "Next assembly")
    expect(page.locator("#assemblies")).to_contain_text("Assembly 2 of 2")
    page.reload()
    assert saved(page) == before


def test_drawing_a_slider_crank_and_erasing_its_slider(page):
    page.goto("/editor")
    a, b, c = (250, 400), (290, 330), (520, 400)
    for tool, places in (
        ("Link", (a, b, b, b, c, c)),
        ("Frame", (a,)),
        ("Slider", (c, (700, 405))),
        ("Input", (a,)),
    ):
        press(page, tool)
        click_paper(page, *places)
    expect(page.locator("#procedure")).to_contain_text("RRP dyad")
    assert_moves(page, "C")
    press(page, "Erase")
    click_paper(page, (c[0] + 16, c[1]))
    assert mobility(saved(page)).mobility == 2


def test_building_and_filtering(page):
    page.goto("/?links=9&dof=2")
    press(page, "Build 9 links, 2 dof")
    expect(page.locator("h1")).to_contain_text("35 chains")
    page.get_by_role("link", name="Last").first.click()
    expect(page.locator(".gallery a")).to_have_count(11)
    type_in(page, "Assortment", "5 4")
    expect(page.locator("h1")).to_contain_text("19 chains")
    assert "assortment=5%2C4" in page.url


def test_sub_chains_sliders_and_relatives(page):
    page.goto("/?links=7&dof=1")
    page.get_by_role("link", name="6 links, 1 dof").wait_for()
    assert "--links" not in page.locator("#results").inner_text()
    page.goto("/chain?id=6-1-2")
    expect(page.locator("#relatives a").first).to_contain_text("4-1-1")
    page.goto("/?links=6&dof=1")
    type_in(page, "Without", "watt")
    expect(page.locator("#results")).to_contain_text("Without: 'watt' is neither")
    page.get_by_label("Without").fill("")
    type_in(page, "Contains", "1-2 2-3 3-4 4-1")
    expect(page.locator(".gallery a").first).to_contain_text("matched by links")
    page.goto("/?links=4&dof=1&sliders=1")
    page.locator(".gallery a", has_text="slides at").click()
    page.locator("#frame").select_option("1")
    expect(page.locator("#hint")).to_contain_text("Click another link")
    press(page, "1-3")
    page.get_by_role("link", name="Open in the editor").click()
    expect(page.locator("#status")).to_contain_text("It moves")
    assert len(saved(page).sliders) == 1


def test_from_the_trusses_to_a_mechanism_that_has_one_and_back(page):
    page.goto("/?links=5&dof=0")
    press(page, "Build 5 links, 0 dof")
    page.locator(".gallery a", has_text="6 assemblies").click()
    expect(page.locator("#groups .card")).to_have_text([re.compile("class 3"), re.compile("class 4")])
    expect(page.locator("#mechanisms .card")).to_have_count(3)
    page.locator("#mechanisms .card").first.click()
    expect(page.locator("#verdict")).to_contain_text("truss 5-0-1, 6 assemblies")
    page.get_by_role("link", name="Open in the editor").click()
    expect(page.locator("#status")).to_contain_text("It moves")
    page.get_by_role("tab", name="Procedure").click()
    expect(page.locator("#groups")).to_contain_text(re.compile("Triad|Tetrad"))
    page.get_by_role("link", name="5-0-1").click()
    expect(page.locator("h1")).to_have_text("Truss 5-0-1")


def test_a_pasted_chain_and_an_opened_task(page):
    page.goto("/?links=4&dof=1")
    page.get_by_text("Your own chain or task").click()
    page.locator("#own-text").fill("base-arm arm-rod rod-lever lever-base")
    press(page, "Identify chain")
    expect(page.locator("h1")).to_have_text("This is chain 4-1-1")
    Path("mine.toml").write_text(task_text("path-generator"), encoding="utf-16")
    page.locator("#task-file").set_input_files("mine.toml")
    expect(page.locator("h1")).to_contain_text("148 candidates")
    expect(page.locator(".gallery .idle").first).to_contain_text("idle links")
    press(page, "No idle links")
    expect(page.locator("h1")).to_contain_text("54 candidates")
    page.locator("#own-text").fill("[pair]\nconectivity = 1")
    press(page, "Run task")
    expect(page.locator("#results")).to_contain_text("Your text, line 2")


def test_choosing_a_frame(page):
    page.goto("/chain?id=8-3-1")
    page.locator("#drawing text[data-link='1']").click()
    expect(page.locator("#drawing polyline[data-link='8']")).to_have_class("c3")
    page.locator("#drawing text[data-link='8']").click()
    for joint in ("1-2", "1-3", "1-4"):
        press(page, joint)
    expect(page.locator("#verdict")).to_contain_text("1-3 cannot be driven")


def test_names_in_an_opened_file_stay_text(page):
    name = "<img src=x onerror=alert(1)>"
    text = f'frame = "g"\npoints = {{ O = [0, 0], "{name}" = [1, 1] }}\n'
    text += f'links = {{ g = ["O"], "<b>" = ["O", "{name}"] }}\n'
    Path("odd.toml").write_text(text + '[[inputs]]\njoint = "O"')
    Path("broken.toml").write_text(text.replace('["O"]', '["Q"]'))
    page.goto("/editor")
    expect(page.locator("#examples option").nth(1)).to_be_attached()
    page.locator("#file").set_input_files("odd.toml")
    expect(page.locator("#procedure")).to_contain_text("Turn <b> about O")
    expect(page.locator("#canvas")).to_contain_text(name)
    assert page.locator("main img, main b").count() == 0
    page.locator("#file").set_input_files("broken.toml")
    expect(page.locator("#status")).to_contain_text("unknown point 'Q'")
    assert name in saved(page).points
    page.get_by_role("link", name="API").click()
    expect(page.locator("#routes")).to_contain_text("POST /api/mechanisms/motion")


def test_typing_coordinates_and_lengths(page):
    open_example(page, "stephenson")
    point(page, "J5").locator("circle").last.click()
    page.get_by_label("x in the sketch").fill("3.25")
    page.keyboard.press("Tab")
    page.keyboard.type("5.5\n")
    before = saved(page)
    assert before.points["J5"] == (3.25, 5.5)

    page.locator("#canvas [data-kind=link][data-name=plate]").click()
    page.get_by_label("Length J2-J4").fill("3")
    with page.expect_response("**/exact"):
        page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text("It moves")
    page.get_by_label("Length J2-J4").fill("300")
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text("no triangle")
    expect(page.get_by_label("Length J2-J4")).to_have_value("3")
    after = saved(page).points
    assert math.dist(after["J2"], after["J4"]) == pytest.approx(3)
    assert math.dist(after["J5"], after["J6"]) == pytest.approx(math.dist((3.25, 5.5), before.points["J6"]))


def test_a_missed_pin_is_joined_by_dragging(page):
    page.goto("/editor")
    a, b, c, miss, d = (250, 420), (250, 340), (480, 220), (510, 230), (540, 420)
    for tool, places in (("Link", (a, b, b, b, c, c, miss, d, d)), ("Frame", (a, d)), ("Input", (a,))):
        press(page, tool)
        click_paper(page, *places)
    expect(page.locator("#status")).to_contain_text("3 ways")
    press(page, "Move")
    # The paper is drawn anew while it is analysed, so the drag goes by places and not by elements.
    drag_on_paper(page, *(place_on_paper(page, name) for name in "DC"))
    expect(page.locator("#status")).to_contain_text("It moves")
    press(page, "Undo")
    expect(page.locator("#status")).to_contain_text("3 ways")


def test_the_assembly_on_show_is_saved_and_the_history_outlives_a_reload(page):
    open_example(page, "slider-crank")
    press(page, "Next assembly")
    assert saved(page).points["B"] == pytest.approx((-40, 0))
    press(page, "New")
    page.reload()
    press(page, "Undo")
    assert saved(page).points["B"] == pytest.approx((40, 0))


def test_a_slow_gallery_does_not_replace_an_identified_chain(page):
    held = []
    page.route("**/api/chains?*", lambda route: held.append(route))
    with page.expect_request("**/api/chains?*"):
        page.goto("/")
    page.get_by_text("Your own chain or task").click()
    page.locator("#own-text").fill("a-b b-c c-d d-a")
    press(page, "Identify chain")
    expect(page.locator("#results")).to_contain_text("This is chain 4-1-1")
    with page.expect_request_finished():
        held[0].fulfill(json={"total": 0, "items": [], "page": 1, "pages": 1})
    page.wait_for_timeout(200)
    assert "This is chain 4-1-1" in page.locator("#results").inner_text()
