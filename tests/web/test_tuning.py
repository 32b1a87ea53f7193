"""A design of the user's own against a target, in Chromium."""

import math
import re
from dataclasses import replace

import pytest

from catalog import Target, assess, example, solve
from catalog.formats.target_file import target_text
from tests.web.clicks import click_paper, expect, open_example, pick, press, saved, type_in

pytestmark = pytest.mark.long


def test_the_error_follows_a_typed_length_and_a_refit_keeps_what_is_held(page):
    four_bar = example("four-bar")
    target = Target(points=solve(four_bar, [0, 60, 120]).points["P"])
    open_example(page, "four-bar")
    page.get_by_role("tab", name="Target").click()
    file = {"name": "mine.toml", "mimeType": "text/plain", "buffer": target_text(target).encode()}
    page.locator("#goal-file").set_input_files(file)
    error = page.locator("#goal-error strong")
    expect(error).to_have_text("0")
    pick(page, "link", "rocker")
    type_in(page, "Length C-B", "60")
    spoilt = saved(page)
    expect(error).to_have_text(f"{assess(spoilt, target).error:.3g}")
    for name in "OC":
        press(page, f"Hold {name}")
    press(page, "Refit")
    expect(page.locator("#refit-result")).to_contain_text(re.compile(r"went from [\d.]+ to"))
    expect(page.locator("#canvas .ghost")).to_have_count(1)
    tuned = saved(page)
    assert assess(tuned, target).error < 0.1 * assess(spoilt, target).error
    assert max(math.dist(tuned.points[name], spoilt.points[name]) for name in "OC") < 1e-9
    assert replace(tuned, points=spoilt.points, lengths=spoilt.lengths, ranges=()) == spoilt
    press(page, "Undo")
    assert saved(page) == spoilt


def test_a_target_is_the_present_path_or_is_drawn_over_the_sketch(page):
    open_example(page, "four-bar")
    page.get_by_role("tab", name="Target").click()
    page.locator("#goal-source").select_option("path")
    assert float(page.locator("#goal-error strong").inner_text()) < 0.01
    press(page, "Draw…")
    expect(page.locator("#canvas .ghost")).to_have_count(1)
    press(page, "Points")
    click_paper(page, (300, 200), (350, 120), (450, 100))
    press(page, "Use it in the editor")
    expect(page.locator("#canvas .target .mark")).to_have_count(3)
    expect(page.locator("#goal-error")).to_contain_text("as built")
    assert saved(page) == example("four-bar")
