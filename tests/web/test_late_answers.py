"""The user goes on while the server is still at work. Each test holds an answer back."""

import math
import re
from contextlib import contextmanager

import pytest

from catalog import read_mechanism
from tests.web.clicks import click_paper, expect, open_example, pick, press, saved, type_in

pytestmark = pytest.mark.long


@contextmanager
def late(page, address):
    """Requests to the address reach the server only when the block ends."""
    held, holding = [], [True]
    page.route(address, lambda route: held.append(route) if holding else route.continue_())
    with page.expect_request(address):
        yield
    holding.clear()
    for route in held:
        route.continue_()


def test_a_refusal_outlasts_the_analysis_of_an_earlier_change(page):
    open_example(page, "jansen")
    pick(page, "link", "lower")
    with page.expect_response("**/assemblies"), late(page, "**/exact"):
        type_in(page, "Length A-C", "60,5")
        type_in(page, "Length A-C", "60 mm")
    assert "not a number" in page.locator("#status").inner_text()
    page.keyboard.press("Escape")
    expect(page.locator("#status")).to_contain_text("It moves")


def test_a_refusal_outlasts_the_news_of_a_search(page):
    polls = []

    def answer(route):
        polls.append(route)
        state = {"id": "a", "running": True, "tried": len(polls), "notices": [], "version": 0}
        route.fulfill(json=state)

    page.route(re.compile("/api/searches"), answer)
    page.goto("/design")
    click_paper(page, (300, 400), (400, 300), (500, 380))
    press(page, "Find linkages")
    page.get_by_text("Limits", exact=True).click()
    type_in(page, "Longest link", "long")
    for _ in range(2):
        page.wait_for_event("response")
    assert "not a number" in page.locator("#status").inner_text()


def test_no_typed_number_is_lost_to_the_next_step(page):
    open_example(page, "jansen")
    page.get_by_role("tab", name="Forces").click()
    pick(page, "point", "P")
    with late(page, "**/exact"):
        type_in(page, "x in the sketch", "-37")
        type_in(page, "y in the sketch", "-8")
        press(page, "Add a load")
    mechanism = saved(page)
    assert (mechanism.points["P"], len(mechanism.loads)) == ((-37, -8), 1)


def test_a_file_saved_at_once_has_the_typed_length(page):
    open_example(page, "jansen")
    pick(page, "link", "lower")
    with page.expect_download() as download, late(page, "**/exact"):
        page.get_by_label("Length A-C").fill("60")
        press(page, "Save")
    points = read_mechanism(download.value.path()).points
    assert math.dist(points["A"], points["C"]) == pytest.approx(60)


def test_a_length_of_a_sketch_that_is_gone_is_refused(page):
    open_example(page, "jansen")
    pick(page, "link", "lower")
    with late(page, "**/exact"):
        type_in(page, "Length A-C", "60")
        press(page, "New")
    expect(page.locator("#status")).to_contain_text("Type it again")
    expect(page.locator("#canvas [data-kind=point]")).to_have_count(0)


def test_a_wait_is_one_message_until_the_answer_comes(page):
    page.route("**/api/wait", lambda route: route.fulfill(json={"words": "Compiling, once only"}))
    with late(page, "**/examples/*"):
        page.goto("/")
        expect(page.get_by_text("Compiling, once only")).to_have_count(1)
    expect(page.locator("#wait")).to_be_hidden()


def test_the_example_chosen_last_stays(page):
    open_example(page, "slider-crank")
    with late(page, "**/examples/jansen"):
        for name in ("jansen", "four-bar"):
            page.locator("#examples").select_option(name)
    assert len(saved(page).links) == 4


def test_a_filter_typed_before_the_gallery_has_loaded_counts(page):
    with late(page, "**/api/families"):
        page.goto("/?links=8&dof=1")
        page.get_by_label("Links", exact=True).fill("6")
        page.get_by_label("Most joints a link").fill("3")
    expect(page.locator("#tasks li").first).to_be_visible()
    page.keyboard.press("Enter")
    page.wait_for_url("**/?links=6&dof=1&max_degree=3")
