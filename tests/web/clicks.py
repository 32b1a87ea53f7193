"""What a user does on the pages."""

import re

import pytest

from catalog import read_mechanism, write_mechanism

expect = pytest.importorskip("playwright.sync_api").expect


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def type_in(page, label, text):
    page.get_by_label(label, exact=True).first.fill(text)
    page.keyboard.press("Enter")


def point(page, name):
    return page.locator(f"#canvas [data-kind=point][data-name='{name}']")


def pick(page, kind, name):
    page.locator(f"#canvas [data-kind={kind}][data-name='{name}']").first.press("Space")


def click_paper(page, *places):
    for x, y in places:
        page.locator("#canvas").click(position={"x": x, "y": y})


def drag_on_paper(page, *places):
    box = page.locator("#canvas").bounding_box()
    for step, (x, y) in enumerate(places):
        page.mouse.move(box["x"] + x, box["y"] + y)
        if not step:
            page.mouse.down()
    page.mouse.up()


def place_on_paper(page, name):
    return page.locator("#canvas").evaluate(
        """(paper, name) => {
            const pin = [...paper.querySelectorAll(`[data-kind=point][data-name='${name}'] circle`)].at(-1);
            const [own, all] = [pin, paper].map((node) => node.getBoundingClientRect());
            return [own.x + own.width / 2 - all.x, own.y + own.height / 2 - all.y];
        }""",
        name,
    )


def open_example(page, name):
    page.goto(f"/editor?example={name}")
    expect(page.locator("#assemblies")).to_contain_text("Assembly 1")


def open_mechanism(page, mechanism):
    write_mechanism(mechanism, "mine.toml")
    page.goto("/editor")
    page.locator("#file").set_input_files("mine.toml")
    expect(page.locator("#name")).to_have_value(mechanism.name)
    expect(page.locator("#playback [type=range]").first).to_have_attribute("max", re.compile("."))


def take_tool(page, tool, *places):
    """One of the menu of gears and cams."""
    page.locator("#couplings").select_option(tool)
    click_paper(page, *places)


def assert_moves(page, name):
    expect(page.locator("#playback")).not_to_have_attribute("inert", "")
    press(page, "Play")
    for _ in range(2):
        expect(point(page, name)).not_to_have_attribute(
            "transform", point(page, name).get_attribute("transform")
        )
    press(page, "Pause")


def downloaded(page, kind):
    with page.expect_download() as download:
        page.locator("#download").select_option(kind)
    return download.value.path()


def saved(page, read=read_mechanism):
    with page.expect_download() as download:
        press(page, "Save")
    return read(download.value.path())
