"""A user's journeys, with real clicks in Chromium."""

import math
import re
from pathlib import Path

import pytest

from catalog import mobility, read_mechanism
from tests.tools import require_tool
from tests.web.browser import chromium, serving

expect = pytest.importorskip("playwright.sync_api").expect

# Only an end to waiting: a first run compiles.
PATIENCE = 120_000


@pytest.fixture
def page():
    """A page on an empty catalog. No script may fail, and no request may leave the server."""
    executable, faults = require_tool("chromium"), []
    expect.set_options(timeout=PATIENCE)
    with serving("web.db") as url, chromium(executable) as page:
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
        page.on(
            "request", lambda request: request.url.startswith((url, "blob:")) or faults.append(request.url)
        )
        page.goto(url)
        yield page
    assert faults == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def point(page, name):
    return page.locator(f"#canvas [data-kind=point][data-name='{name}']")


def click_paper(page, *places):
    for x, y in places:
        page.locator("#canvas").click(position={"x": x, "y": y})


def assert_moves(page, name):
    expect(page.locator("#playback")).not_to_have_attribute("inert", "")
    press(page, "Play")
    for _ in range(2):
        expect(point(page, name)).not_to_have_attribute(
            "transform", point(page, name).get_attribute("transform")
        )
    press(page, "Pause")


def saved(page):
    with page.expect_download() as download:
        press(page, "Save")
    return read_mechanism(download.value.path())


def test_from_the_excavator_task_to_a_moving_mechanism(page):
    page.get_by_role("link", name="Face-shovel excavator").click()
    expect(page.locator(".funnel tr").last).to_have_text(re.compile(r"connectivity is 3\s*129\s*205"))
    page.locator(".gallery a").nth(1).click()
    expect(page.locator("#verdict")).to_contain_text("Needs 1 Add-link")
    page.get_by_role("link", name="Open in the editor").click()
    expect(page.locator("#status")).to_contain_text("takes 1 Add-link")
    expect(page.locator("#canvas .add-link")).to_have_count(1)
    expect(page.locator("#playback input")).to_have_count(3)
    assert_moves(page, "P")
    assert len(saved(page).sliders) == 3


def test_from_an_empty_editor_to_a_moving_four_bar(page):
    status, (a, b, c, d) = page.locator("#status"), [(250, 420), (250, 340), (480, 220), (540, 420)]
    page.get_by_role("link", name="Editor").click()
    expect(status).to_contain_text("Nothing moves yet")
    press(page, "Link")
    click_paper(page, a, b, b, b, c, c, c, d, d)
    expect(status).to_contain_text("Fix some points")
    press(page, "Frame")
    click_paper(page, a, d)
    expect(status).to_contain_text("Mark 1 input")
    press(page, "Input")
    click_paper(page, a)
    expect(status).to_contain_text("dyads alone")
    expect(page.locator("#summary")).to_contain_text("4-1-1")
    expect(page.locator("#procedure")).to_contain_text("RRR dyad")
    assert_moves(page, "C")

    press(page, "Link")
    click_paper(page, a, c, c)
    expect(status).to_contain_text("locked")
    page.keyboard.press("Control+z")
    expect(status).to_contain_text("dyads alone")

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
    page.get_by_role("link", name="Editor").click()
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


def test_building_filtering_and_choosing_a_frame(page):
    press(page, "Build 10 links, 1 dof")
    expect(page.locator("h1")).to_contain_text("230 chains")
    page.get_by_label("Graph").select_option("false")
    press(page, "Show chains")
    expect(page.locator("h1")).to_contain_text("11 chains")
    assert "planar=false" in page.url
    page.go_back()
    page.get_by_role("link", name="Last").first.click()
    expect(page.locator(".gallery a")).to_have_count(14)

    page.goto(page.url.split("?")[0] + "chain?id=8-3-1")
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
    page.get_by_role("link", name="Editor").click()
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


def open_example(page, name):
    page.get_by_role("link", name="Editor").click()
    page.locator("#examples").select_option(name)
    expect(page.locator("#assemblies")).to_contain_text("Assembly 1")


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
    with page.expect_response("**/read"):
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
    page.get_by_role("link", name="Editor").click()
    a, b, c, miss, d = (250, 420), (250, 340), (480, 220), (510, 230), (540, 420)
    for tool, places in (("Link", (a, b, b, b, c, c, miss, d, d)), ("Frame", (a, d)), ("Input", (a,))):
        press(page, tool)
        click_paper(page, *places)
    expect(page.locator("#status")).to_contain_text("3 ways")
    press(page, "Move")
    point(page, "D").locator("circle").last.drag_to(point(page, "C").locator("circle").last, force=True)
    expect(page.locator("#status")).to_contain_text("dyads alone")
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
