import io
import math
import sys
from collections import Counter
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import ezdxf
import ezdxf.path
import numpy as np
import pytest
import shapely
import svgelements

from catalog import CatalogError, InputError, Mechanism, example, solve
from catalog.cad.parts import parts
from catalog.formats.cad.files import cad_file

NAMES = ['<b a="1">&amp;', "кривошип 曲柄", "a\n0\nEOF", "50%%d ^J", "A/b", "a:B", "0", "]]>\x00\ud800"]


def read_dxf(data):
    document = ezdxf.read(io.StringIO(data.decode()))
    audit = document.audit()
    assert not audit.errors and not audit.fixes
    return document


def outline(entity):
    assert entity.closed
    return shapely.Polygon([(at.x, at.y) for at in ezdxf.path.make_path(entity).flattening(0.001)])


def distances(places):
    return sorted(math.dist(*pair) for pair in combinations(places, 2))


def expected_distances(mechanism):
    return sorted(
        [length for ends, length in mechanism.lengths.items() if set(ends) <= set(points)]
        or distances(mechanism.points[point] for point in points)
        for points in mechanism.links.values()
    )


def flat(rows):
    return [length for row in sorted(map(sorted, rows)) for length in row]


def test_holes_in_the_dxf_parts_are_the_lengths_apart():
    leg = replace(example("jansen"), unit="mm")
    made = parts(leg, width=8, hole=3)
    space, spacers = read_dxf(cad_file(made, "parts-dxf")).modelspace(), made.to_dict()["spacers"]
    holes, found = [circle.dxf for circle in space.query("CIRCLE")], []
    words = [(text.dxf.text, shapely.Point(text.dxf.align_point.vec2)) for text in space.query("TEXT")]
    shapes = [outline(each) for each in space.query('LWPOLYLINE[layer=="OUTLINES"]')]
    assert [shape.area for shape in shapes[8:]] == pytest.approx([math.pi * 3.2**2] * spacers, rel=0.01)
    for link, shape in zip(leg.links, shapes, strict=False):
        own = [hole.center.vec2 for hole in holes if shape.contains(shapely.Point(hole.center.vec2))]
        assert [shape.exterior.distance(shapely.Point(at)) for at in own] == pytest.approx(
            [4] * len(own), abs=0.01
        )
        found.append(distances(own[: len(leg.links[link])]))
        labels = {text.split(" (")[0] for text, at in words if shape.contains(at)}
        assert labels - {"mount"} == {link, *leg.links[link]}
        assert f"{link} (layer {made.stacking.layer_of[link]})" in dict(words)
    assert flat(found) == pytest.approx(flat(expected_distances(leg)), abs=1e-8)
    assert Counter(hole.radius for hole in holes) == {1.5: 17 + 2 + spacers, 0.75: 1}


@pytest.mark.parametrize(("unit", "code"), [(None, 0), ("in", 1), ("ft", 2), ("mm", 4), ("cm", 5), ("m", 6)])
def test_a_dxf_has_the_unit(unit, code):
    assert read_dxf(cad_file(replace(example("four-bar"), unit=unit), "dxf")).units == code


def test_the_assembly_has_a_layer_for_each_link_at_the_pose():
    leg = example("jansen")
    space, pose = read_dxf(cad_file(leg, "dxf", at=130)).modelspace(), solve(leg, [130])
    for link, points in leg.links.items():
        holes = sorted(tuple(circle.dxf.center.vec2) for circle in space.query(f'CIRCLE[layer=="{link}"]'))
        assert np.allclose(holes, sorted(tuple(pose.points[point][0]) for point in points))
    (path,) = space.query('*[layer=="path of Foot"]')
    assert path.closed and np.allclose(path.get_points("xy"), solve(leg).points["Foot"][:-1])


def test_a_mechanism_that_cannot_move_is_still_drawn():
    assert "ground" in read_dxf(cad_file(example("flat-triangle"), "dxf")).layers


def test_the_svg_is_at_its_true_size_and_not_mirrored():
    bars = replace(example("four-bar"), unit="in")
    picture = svgelements.SVG.parse(io.BytesIO(cad_file(parts(bars, width=10), "parts-svg")), ppi=1)
    for group in picture.select(lambda each: type(each) is svgelements.Group):
        holes = [complex(each.cx, -each.cy) for each in group if isinstance(each, svgelements.Circle)]
        points = [complex(*bars.points[point]) for point in bars.links[group.values["data-link"]]]
        assert abs(holes[1] - holes[0]) == pytest.approx(abs(points[1] - points[0]), rel=1e-5)
        assert (holes[len(points) - 1] - holes[0]) / (holes[1] - holes[0]) == pytest.approx(
            (points[-1] - points[0]) / (points[1] - points[0])
        )
        (edge,) = (each for each in group if isinstance(each, svgelements.Path))
        shape = shapely.Polygon(edge.npoint(np.linspace(0, 1, 2000)))
        hull = shapely.MultiPoint([(at.real, -at.imag) for at in holes]).convex_hull
        assert shape.area == pytest.approx(hull.buffer(5).area, rel=2e-3)


@pytest.mark.parametrize(
    ("name", "unit", "scale"),
    [("quick-return", "mm", 1), pytest.param("stephenson", "m", 1000, marks=pytest.mark.long)],
)
def test_the_stl_is_watertight_and_in_millimetres(name, unit, scale):
    pytest.importorskip("manifold3d")
    made = parts(replace(example(name), unit=unit))
    data = cad_file(made, "stl")
    faces = np.frombuffer(data, [("n", "<f4", 3), ("v", "<f4", (3, 3)), ("a", "<u2")], offset=84)["v"]
    assert int.from_bytes(data[80:84], "little") == len(faces)
    corners, numbers = np.unique(faces.reshape(-1, 3), axis=0, return_inverse=True)
    edges = Counter(edge for a, b, c in numbers.reshape(-1, 3).tolist() for edge in ((a, b), (b, c), (c, a)))
    assert all(count == 1 == edges[b, a] and a != b for (a, b), count in edges.items())
    # A spacer is one solid with one hole, so it adds nothing to Euler's number.
    cuts = sum(len(part.cuts()) for part in made.shapes.values())
    assert len(corners) - len(edges) // 2 + len(faces) == 2 * (len(made.shapes) - cuts)
    space = read_dxf(cad_file(made, "parts-dxf")).modelspace()
    area = sum(outline(e).area * (1 if e.dxf.layer == "OUTLINES" else -1) for e in space.query("LWPOLYLINE"))
    area -= sum(math.pi * circle.dxf.radius**2 for circle in space.query("CIRCLE"))
    volume = np.linalg.det(faces.astype(float)).sum() / 6
    assert volume == pytest.approx(area * made.sizes.thickness * scale**3, rel=2e-3)


def test_stl_without_its_extra_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "manifold3d", None)
    with pytest.raises(CatalogError, match=r"pip install manifold3d"):
        cad_file(example("four-bar"), "stl")


@pytest.fixture(scope="module")
def oddly_named():
    leg = example("jansen")
    links, points = (dict(zip(names, NAMES, strict=True)) for names in (leg.links, leg.points))
    return parts(
        Mechanism(
            name=NAMES[0] + NAMES[-1],
            frame=links[leg.frame],
            points={points[point]: at for point, at in leg.points.items()},
            links={links[link]: [points[point] for point in own] for link, own in leg.links.items()},
            inputs=[(points["O"], None)],
            ranges=[(0, 10)],
        )
    )


SHOWN = {*NAMES[:2], r"a\n0\nEOF", *NAMES[3:-1], r"]]>\x00\ud800"}


def test_names_stay_text_in_dxf(oddly_named):
    document = read_dxf(cad_file(oddly_named, "dxf"))
    space = document.modelspace()
    assert len({circle.dxf.layer.casefold() for circle in space.query("CIRCLE")} - {"0"}) == len(NAMES)
    assert NAMES[1] in document.layers
    assert {text.plain_text() for text in space.query("TEXT")} == SHOWN
    words = read_dxf(cad_file(oddly_named, "parts-dxf")).modelspace().query("TEXT")
    assert {text.plain_text().split(" (")[0] for text in words} - {"mount"} == SHOWN


def test_names_stay_text_in_xml(oddly_named):
    picture = ElementTree.fromstring(cad_file(oddly_named, "parts-svg"))
    assert {text.text.split(" (")[0] for text in picture.findall(".//{*}text")} - {"mount"} == SHOWN
    model = pytest.importorskip("mujoco").MjModel.from_xml_string(cad_file(oddly_named, "mjcf").decode())
    assert {model.body(number).name for number in range(1, model.nbody)} == SHOWN


@pytest.mark.parametrize(
    ("format", "options", "option"),
    [
        ("step", {}, "format"),
        ("dxf", {"at": 720}, "at"),
        ("dxf", {"trace": ["nowhere"]}, "trace"),
        ("parts-svg", {"sheet": 50}, "sheet"),
    ],
)
def test_bad_arguments_are_named(format, options, option):
    with pytest.raises(InputError) as caught:
        cad_file(example("rowing"), format, **options)
    assert caught.value.option == option
