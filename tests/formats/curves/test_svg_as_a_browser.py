"""Where the curves of an SVG lie. The figures are Chromium's, as the long test shows."""

import base64
import io

import numpy as np
import pytest

from catalog.errors import InputError
from catalog.formats.curves.drawings import drawn_curves
from tests.tools import require_tool

RING, BAR = '<circle cx="40" cy="40" r="20"/>', '<rect x="50" y="80" width="100" height="40" {}/>'
SYMBOL = '<symbol id="a" viewBox="0 0 10 10" {}><circle cx="5" cy="5" r="4"/></symbol>'
FLAG = '<path d="M20 20H80V50" {}/>'
CLASSED, CLIPPED = FLAG.format('class="b a"'), 'clip-path="url(#c)"'
# Each with its left, top, right and bottom on a page of 300 by 200.
DRAWINGS = [
    ('<ellipse cx="50%" cy="50%" rx="40%" ry="20%"/>', (30, 60, 270, 140)),
    ('<circle cx="1in" cy="6em" r="10%"/>', (70.5, 70.5, 121.5, 121.5)),
    ('<g font-size="10"><ellipse cx="30mm" cy="60pt" rx="2em"/></g>', (93.39, 60, 133.39, 100)),
    (f'<svg x="50" y="30">{RING}</svg>', (70, 50, 110, 90)),
    (f'<svg viewBox="0 0 80 80" preserveAspectRatio="xMaxYMin">{RING}</svg>', (150, 50, 250, 150)),
    (f'<svg viewBox="0 0 80 80" preserveAspectRatio="none">{RING}</svg>', (75, 50, 225, 150)),
    (f'<svg viewBox="0 0 100 80" preserveAspectRatio="xMinYMid slice">{RING}</svg>', (60, 40, 180, 160)),
    (SYMBOL.format("") + '<use href="#a" x="20" y="20" width="100" height="100"/>', (30, 30, 110, 110)),
    (
        SYMBOL.format('width="50" height="80"') + '<use href="#a" x="9" transform="scale(2)"/>',
        (28, 40, 108, 120),
    ),
    (
        BAR.format('transform="rotate(90)" style="transform-box:fill-box;transform-origin:50% 50%"'),
        (80, 50, 120, 150),
    ),
    (BAR.format('transform="scale(.5)" transform-origin="bottom"'), (100, 140, 150, 160)),
    (BAR.format('ry="90" transform="rotate(90 100,100)"'), (80, 50, 120, 150)),
    (
        BAR.format('transform="scale(9)" style="transform: translate(10%, 1em) scaleX(.5)"'),
        (55, 96, 105, 136),
    ),
    (BAR.format('style="transform: rotate(30); width: 20px"'), (50, 80, 70, 120)),
    (BAR.format('style="rotate: .25turn; translate: 200px; scale: 50%"'), (140, 25, 160, 75)),
    (FLAG.format('transform="matrix(1 0 1 1 0 0) skewY(45)"'), (60, 40, 210, 130)),
    ('<path d="M10 100Q40 10 70 100S120 100 130 100"/>', (10, 55, 130, 100)),
    ('<path d="M10 100C10 20 70 20 70 100T130 100t40 40"/>', (10, 40, 175, 140)),
    ('<path d="M10 90q20-80 40 0t40 0s9 9 20 0 20-60 30 0"/>', (10, 50, 140, 130)),
    ('<path d="M050 100a5 5 0 0180 0"/>', (50, 60, 130, 100)),
    ('<path d="M100 60A60 30 90 1 0 130 120"/>', (70, 60, 130, 180)),
    ('<path d="m20,20 30,0 0,30zl90-9"/>', (20, 11, 110, 50)),
    (f"<style>g > .a, #b {{display: none}}</style><g>{CLASSED}</g>{RING}", (20, 20, 60, 60)),
    (
        f"<style>@media print {{circle {{display: none}}}} circle {{r: 9px !important}}</style>{RING}",
        (31, 31, 49, 49),
    ),
    (f"<flowRoot>{BAR.format('')}</flowRoot><a>{RING}</a>", (20, 20, 60, 60)),
    (f'<x:g xmlns:x="urn:x">{BAR.format("")}</x:g>{RING}', (20, 20, 60, 60)),
    (
        f'<switch><g systemLanguage="tlh">{BAR.format("")}</g>{RING}{FLAG.format("")}</switch>',
        (20, 20, 60, 60),
    ),
    (f'<g visibility="hidden">{BAR.format("")}<g visibility="visible">{RING}</g></g>', (20, 20, 60, 60)),
    *(
        (BAR.format(unseen) + RING, (20, 20, 60, 60))
        for unseen in (
            'stroke="none"',
            'opacity="0.0"',
            'style="stroke: rgba(0,0,0,0)"',
            'stroke-width="0px"',
            'transform="translate(400)"',
            'transform="scale(0)"',
        )
    ),
    (f'<clipPath id="c">{RING}</clipPath>{BAR.format(CLIPPED)}{RING}', (20, 20, 60, 60)),
    (f'<path d="M0 200H300V0H0z" fill="#fff" stroke="none"/>{RING}', (20, 20, 60, 60)),
]


def page(body, size='width="300" height="200"'):
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} fill="none" stroke="black">'
    return f"{head}{body}</svg>".encode()


def lines(content):
    return [curve.rows * [1, -1] for curve in drawn_curves(content, "t.svg")]


def bounds(content):
    rows = np.vstack(lines(content))
    return [*rows.min(axis=0), *rows.max(axis=0)]


@pytest.mark.parametrize(("body", "expected"), DRAWINGS, ids=range(len(DRAWINGS)))
def test_a_curve_lies_where_a_browser_draws_it(body, expected):
    assert bounds(page(body)) == pytest.approx(expected, abs=0.01)


@pytest.mark.long
def test_chromium_draws_the_same():
    import shapely
    from PIL import Image
    from playwright.sync_api import sync_playwright

    hairlines = "<style>* {vector-effect: non-scaling-stroke}</style>"
    pictures = (base64.b64encode(page(body + hairlines)).decode() for body, _ in DRAWINGS)
    html = "".join(f'<img style="display:block" src="data:image/svg+xml;base64,{each}">' for each in pictures)
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=require_tool("chromium")).new_page()
        tab.set_content(f'<body style="margin:0">{html}</body>')
        shot = tab.screenshot(
            full_page=True, clip={"x": 0, "y": 0, "width": 300, "height": 200 * len(DRAWINGS)}
        )
    tiles = np.array(Image.open(io.BytesIO(shot)).convert("L")).reshape(-1, 200, 300)
    for (body, _), tile in zip(DRAWINGS, tiles, strict=True):
        ink = shapely.MultiPoint(np.argwhere(tile < 200)[:, ::-1] + 0.5)
        read = shapely.MultiLineString(lines(page(body))).simplify(0.05).segmentize(2)
        assert shapely.hausdorff_distance(ink, read) < 1.5, body


@pytest.mark.parametrize(
    ("size", "expected"),
    [
        ('width="200" height="100" viewBox="0 0 100 100" preserveAspectRatio="none"', (40, 20, 120, 60)),
        ('width="2cm" height="1cm" viewBox="0 0 100 100" preserveAspectRatio="none"', (0.4, 0.2, 1.2, 0.6)),
        ('width="200mm" height="100mm" viewBox="0 0 100 100"', (20, 20, 60, 60)),
        ('width="100" height="100" transform="scale(-1 1)"', (40, 20, 80, 60)),
    ],
)
def test_the_page_may_stretch_or_mirror_it(size, expected):
    assert bounds(page(RING, size)) == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize(
    ("body", "notice"),
    [
        (f'<clipPath id="c">{RING}</clipPath>{FLAG.format(CLIPPED)}', "a part of path"),
        (f'<svg width="40">{RING}</svg>', "a part of circle"),
        (f'<rect id="sheet" width="300" height="200"/>{RING}', "page, sheet, was left out"),
        (BAR.format('transform="translate(400)"') + RING, "off the page"),
        (f'<clipPath id="c"><rect width="99" height="99"/></clipPath><g clip-path="url(#c)">{RING}</g>', ""),
    ],
)
def test_a_difference_from_the_picture_is_said(body, notice, caplog):
    assert len(lines(page(body))) == 1
    assert notice in caplog.text if notice else not caplog.text


def copies(first):
    uses = (f'<use href="#g{level}"/>' * 10 for level in range(9))
    levels = (f'<g id="g{level}">{each}</g>' for level, each in enumerate(uses, 1))
    return f'<defs><g id="g0">{first}</g>{"".join(levels)}</defs><use href="#g9"/>'


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (BAR.format('style="width: calc(1px + 5%)"'), "CSS that is not read"),
        (BAR.format('transform="turn(4)"'), "not valid SVG"),
        ('<use href="parts.svg#a"/>', "another file"),
        (copies(f'<path d="M0 0{"l1 1" * 2000}"/>'), "more lines and arcs"),
        (copies("<title/>" * 2000), "more parts"),
    ],
    ids=range(5),
)
def test_what_cannot_be_placed_is_refused(body, cause):
    with pytest.raises(InputError, match=cause):
        lines(page(body))
