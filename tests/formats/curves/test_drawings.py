import io

import ezdxf
import numpy as np
import pytest

from catalog.errors import InputError
from catalog.formats.target_file import parse_target
from catalog.synthesis.curve_error import mutual_distance, outline

ALONG = np.linspace(0, 1, 4001)
CIRCLE, HALF = np.exp(2j * np.pi * ALONG), np.exp(1j * np.pi * ALONG)
CUBIC = 3 * (1 - ALONG) ** 2 * ALONG * 10j + 3 * (1 - ALONG) * ALONG**2 * (10 + 10j) + ALONG**3 * 10


def svg(body, root='viewBox="0 0 100 100"'):
    return parse_target(f'<svg xmlns="http://www.w3.org/2000/svg" {root}>{body}</svg>', "t.svg")


def dxf_bytes(draw, version="R2010", binary=False):
    drawing = ezdxf.new(version)
    draw(drawing.modelspace())
    drawing.write(stream := io.BytesIO() if binary else io.StringIO(), fmt="bin" if binary else "asc")
    return stream.getvalue() if binary else stream.getvalue().encode()


def dxf(draw, **settings):
    return parse_target(dxf_bytes(draw, **settings), "t.dxf")


def check(target, places, closed):
    assert target.is_closed == closed
    assert mutual_distance(outline(target), np.array(places, dtype=complex)) < 1e-5 * target.size


@pytest.mark.parametrize(
    ("body", "places", "closed"),
    [
        ('<path d="M0 0 C0 -10 10 -10 10 0"/>', CUBIC, False),
        ('<path d="m1,0 a1,1 0 0 0 -2,0 z"/>', [*HALF, 1], True),
        ('<g transform="translate(5 1)"><circle r="1" transform="scale(2)"/></g>', 5 - 1j + 2 * CIRCLE, True),
        ('<circle r="1" transform="skewX(45)"/>', CIRCLE - CIRCLE.imag, True),
        ('<path d="M1 0 A1 1 0 0 0 -1 0" transform="scale(1 -3)"/>', HALF.real - 3j * HALF.imag, False),
        (
            '<rect x="1" y="2" width="4" height="3" transform="rotate(90)"/>',
            [-2 - 1j, -2 - 5j, -5 - 5j, -5 - 1j, -2 - 1j],
            True,
        ),
        ('<polyline points="0,0 0,9 9,9"/>', [0, -9j, 9 - 9j], False),
        ('<line x2="4"/><line x1="4" y1="3" x2="4"/><line y1="5"/>', [-5j, 0, 4, 4 - 3j], False),
        ('<defs><path id="a" d="M0 0H5"/></defs><use href="#a" y="2"/>', [-2j, 5 - 2j], False),
        ('<path d="M0 0H5"/><path d="M5 0H0"/><text>A</text><marker><circle r="1"/></marker>', [0, 5], False),
        (
            '<rect width="100%" height="100%"/><line x2="5"/><g style="display:none"><circle r="9"/></g>',
            [0, 5],
            False,
        ),
    ],
)
def test_an_svg_stands_as_it_looks(body, places, closed):
    check(svg(body), places, closed)


@pytest.mark.parametrize(
    ("root", "size"),
    [
        ('width="210mm" height="297mm" viewBox="0 0 210 297"', 96),
        ('width="2in" height="2in" viewBox="0 0 192 192"', 1),
        ('width="2in" height="2in"', 1),
        ('width="500" height="500" viewBox="-5 -5 100 100"', 96),
        ('width="100%"', 96),
        ("", 96),
    ],
)
def test_the_unit_of_an_svg(root, size):
    assert svg('<path d="M0 0H96"/>', root).rows.ravel() == pytest.approx([0, 0, size, 0], rel=1e-5)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('<path id="foot" d="M0 0H5M0 3H5"/>', r"2 separate paths \(foot, foot\)"),
        ('<circle r="1"/><circle r="2"/>', "2 separate paths"),
        ('<path d="M0 0H9M9 0H20M9 0V9"/>', "separate paths"),
        ("<text>A</text>", "no visible line"),
        ('<path d="M1 1L1 1"/>', "one place"),
        ('<path d="M0 0L5 5L3"/>', "not valid SVG"),
        ('<path d="M0 0L5 5L nan 3L7 7"/>', "not valid SVG"),
        ('<path d="M0 0L5 5X7 7"/>', "not valid SVG"),
        ('<polyline points="0,0 5,5 NaN,3 7,7"/>', "not valid SVG"),
        ('<path d="M0 0L1e999 5"/>', "finite"),
        ("<path", "line 1: this is not valid SVG"),
        ('<g id="a"><use href="#a"/></g>', "uses itself"),
    ],
)
def test_a_bad_svg(body, cause):
    with pytest.raises(InputError, match=cause):
        svg(body)


def in_a_block(space):
    space.doc.blocks.new("B").add_circle((0, 0), 1)
    space.add_blockref("B", (5, 0), dxfattribs={"xscale": 2})
    space.doc.layers.add("help").off()
    space.add_line((0, 0), (9, 9), dxfattribs={"layer": "help"})
    space.add_text("foot")


MIRRORED = {"extrusion": (0, 0, -1)}


@pytest.mark.parametrize(
    ("draw", "places", "closed"),
    [
        (lambda m: m.add_lwpolyline([(0, 0), (0, 9), (9, 9)]), [0, 9j, 9 + 9j], False),
        (lambda m: m.add_lwpolyline([(-1, 0, -1), (1, 0, 0)], "xyb", close=True), [*HALF, 1], True),
        (lambda m: m.add_lwpolyline([(0, 0, -1), (2, 0, 0)], "xyb", dxfattribs=MIRRORED), HALF - 1, False),
        (lambda m: m.add_polyline2d([(1, 0, 1), (-1, 0, 0)], "xyb"), HALF, False),
        (lambda m: m.add_polyline3d([(0, 0, 2), (4, 0, 2), (4, 3, 2)], close=True), [0, 4, 4 + 3j, 0], True),
        (lambda m: m.add_open_spline([(0, 0), (0, 10), (10, 10), (10, 0)]), CUBIC, False),
        (lambda m: (m.add_line((1, 0), (-1, 0)), m.add_arc((0, 0), 1, 0, 180)), [*HALF, 1], True),
        (lambda m: m.add_ellipse((0, 0), (2, 0), 0.5), CIRCLE + CIRCLE.real, True),
        (in_a_block, 5 + CIRCLE + CIRCLE.real, True),
    ],
)
def test_the_entities_of_a_dxf(draw, places, closed):
    check(dxf(draw), places, closed)


def nested(space):
    space.doc.blocks.new("A").add_lwpolyline([(0, 0), (2, 0), (2, 2), (0, 2)], close=True)
    space.doc.blocks.new("B").add_blockref("A", (0, 0), dxfattribs={"rotation": 45})
    space.add_blockref("B", (0, 0), dxfattribs={"xscale": 2})


def on_layers(space):
    space.doc.layers.get("0").off()
    space.doc.layers.add("ice").freeze()
    space.doc.blocks.new("A").add_circle((0, 0), 1)
    space.doc.blocks.new("B").add_circle((0, 0), 3, dxfattribs={"layer": "cut"})
    for block, x, layer in (("A", 0, "cut"), ("A", 9, "0"), ("B", 0, "ice")):
        space.add_blockref(block, (x, 0), dxfattribs={"layer": layer})


def in_an_array(space):
    space.doc.blocks.new("A", base_point=(1, 0)).add_lwpolyline([(1, 0), (2, 1), (3, 0)])
    space.add_blockref("A", (0, 0), dxfattribs={"rotation": 90}).grid((1, 2), (0, 2))


def overdrawn(space):
    space.add_lwpolyline([(0, 0), (40, 0), (40, 20)])
    space.add_line((0, 0), (40, 0))
    space.add_line((40, 15), (40, 5))


def circle_twice(space):
    space.add_arc((0, 0), 1, 10, 200)
    space.add_circle((0, 0), 1)
    space.add_ellipse((0, 0), (0, 1), 1)


@pytest.mark.parametrize(
    ("draw", "places", "closed"),
    [
        (nested, np.array([0, 2 + 1j, 2j, -2 + 1j, 0]) * 2**0.5, True),
        (on_layers, CIRCLE, True),
        (in_an_array, [0, -1 + 1j, 2j, -1 + 3j, 4j], False),
        (overdrawn, [0, 40, 40 + 20j], False),
        (circle_twice, CIRCLE, True),
    ],
)
def test_a_dxf_is_read_as_a_cad_program_shows_it(draw, places, closed):
    check(target := dxf(draw), places, closed)
    assert np.abs(np.diff(outline(target))).sum() == pytest.approx(np.abs(np.diff(places)).sum(), rel=1e-4)


@pytest.mark.parametrize("again", [0, 2])
def test_a_closed_spline_with_the_knots_of_an_open_one(again):
    corners = [(0, 0), (100, 0), (100, 60), (0, 60)]
    loop = dxf(lambda m: setattr(m.add_open_spline(corners + corners[:again], degree=2), "closed", True))
    assert np.abs(np.diff(outline(loop))).sum() == pytest.approx(262.9, abs=0.05)
    assert [*loop.rows.min(axis=0), *loop.rows.max(axis=0)] == pytest.approx([0, 0, 100, 60])


def test_a_closed_spline_of_fit_points():
    fit = [(each.real, each.imag) for each in CIRCLE[:-1:500]]
    loop = dxf(lambda m: setattr(m.add_spline(fit), "closed", True))
    assert loop.is_closed
    assert mutual_distance(outline(loop), CIRCLE) < 0.002


def test_a_vast_array_is_refused_even_if_it_is_hidden():
    def draw(space):
        space.doc.blocks.new("B").add_text("a")
        space.add_blockref("B", (0, 0)).grid((2000, 2000), (2, 2))

    with pytest.raises(InputError, match="more parts than the limit"):
        dxf(draw)


@pytest.mark.long
def test_thousands_of_lines_in_any_order_make_one_loop():
    corners = np.exp(2j * np.pi * np.arange(5002) / 5001)
    order = np.random.default_rng(0).permutation(5001)
    loop = dxf(lambda m: [m.add_line(*((z.real, z.imag) for z in corners[at : at + 2])) for at in order])
    assert (loop.is_closed, np.abs(np.diff(outline(loop))).sum()) == (True, pytest.approx(2 * np.pi))


@pytest.mark.long
def test_thousands_of_arcs_are_thinned_to_the_rows_that_a_curve_may_have():
    assert 6000 < len(svg(f'<path d="M0 0{"q1 9 2 0" * 3000}"/>').rows) <= 20_000


def test_splines_by_fit_points_and_closed_ones():
    fit = [(0, 0), (3, 4), (8, 1), (12, 6)]
    places = outline(dxf(lambda m: m.add_spline(fit)))
    assert max(np.abs(places - complex(*at)).min() for at in fit) < 1e-3
    loop = dxf(lambda m: m.add_spline().set_closed([(6, 0, 0), (0, 6, 0), (-6, 0, 0), (0, -6, 0)]))
    assert (loop.is_closed, loop.size) == (True, pytest.approx(8))


@pytest.mark.parametrize("settings", [{"version": "R12"}, {"binary": True}])
def test_old_and_binary_dxf(settings):
    check(dxf(lambda m: m.add_circle((0, 0), 1), **settings), CIRCLE, True)


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda m: (m.add_circle((0, 0), 1), m.add_line((5, 5), (6, 6))), "CIRCLE on layer 0, LINE"),
        (lambda m: m.add_circle((0, 0), 1, dxfattribs={"extrusion": (0, 1, 0)}), "xy plane"),
        (lambda m: m.add_point((0, 0)), "no visible line"),
    ],
)
def test_a_bad_dxf(draw, cause):
    with pytest.raises(InputError, match=cause):
        dxf(draw)


def test_a_dxf_that_is_cut_short():
    whole = dxf_bytes(lambda m: m.add_lwpolyline([(0, 0), (0, 9), (77.5, 9), (5, 5)]))
    with pytest.raises(InputError, match="cut short"):
        parse_target(whole[: whole.index(b"77.5") + 12], "t.dxf")


def test_a_decimal_comma_in_a_dxf_is_not_cut_off():
    whole = dxf_bytes(lambda m: m.add_line((0, 0), (77.5, 9)))
    with pytest.raises(InputError, match="'77,5' is not a number"):
        parse_target(whole.replace(b"77.5", b"77,5"), "t.dxf")
