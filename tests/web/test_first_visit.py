"""The few checks in Chromium that are quick enough for every run. Between them they load every script."""

from tests.web.clicks import assert_moves, expect


def test_the_first_page_has_something_to_see_and_leads_to_a_moving_example(page):
    page.goto("/")
    expect(page.locator(".gallery a").first).to_be_visible()
    expect(page.locator("#welcome .trace")).to_have_count(3)
    page.get_by_text("degrees of freedom", exact=True).click()
    expect(page.get_by_role("tooltip")).to_contain_text("independent ways")
    page.get_by_role("link", name="Analyse a linkage").click()
    expect(page.locator("#status")).to_contain_text("It moves")
    assert_moves(page, "Foot")


def test_the_other_pages_load(page):
    page.goto("/chain?id=4-1-1&frame=1&actuator=1-2")
    expect(page.locator("#verdict")).to_contain_text("two at a time")
    page.goto("/design")
    expect(page.locator("#examples option").nth(1)).to_be_attached()
