"""The curve in an SVG file. Its y is negated, so that it stands as it looks."""

import io
import re
from collections.abc import Iterator
from functools import cache
from typing import Any
from xml.etree import ElementTree

import numpy as np
import svgelements

from catalog.errors import InputError
from catalog.formats.curves.strokes import (
    MAX_PIECES,
    Curve,
    Piece,
    Stroke,
    curves_of,
    only_curve,
    straight,
    too_many_pieces,
)
from catalog.synthesis.curve_error import Places
from catalog.synthesis.target import Array

_NO_CURVE = {"marker", "mask", "pattern", "clipPath", "text", "image", "metadata", "foreignObject", "font"}
_PHYSICAL = re.compile(r"\s*([0-9]*\.?[0-9]+)\s*(?:mm|cm|in)\s*")
_STRAY = {"d": re.compile(r"[^-+.,\d\semzlhvcsqta]\w*", re.I), "points": re.compile(r"[^-+.,\d\seE]\w*")}
_HREFS = ("href", "{http://www.w3.org/1999/xlink}href")


def svg_curves(text: str) -> list[Curve]:
    """In the unit of the page's size if that is mm, cm or in, and otherwise in the drawing's own."""
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        cause = str(error).partition(": line")[0]
        raise InputError(f"this is not valid SVG: {cause}.", line=error.position[0]) from None
    if _tag(root) != "svg":
        raise InputError(f"this is XML that begins with <{_tag(root)[:40]}>, and not SVG.")
    try:
        page, scale = _page(root)
        _keep_curves(root)
        source = io.BytesIO(ElementTree.tostring(root))
        drawing = svgelements.SVG.parse(
            source, reify=False, width=page.width, height=page.height, on_error="raise"
        )
        shapes = [each for each in drawing.elements() if isinstance(each, svgelements.Shape) and _shows(each)]
        shapes = [each for each in shapes if not _is_backdrop(each, page)] or shapes
        return curves_of([stroke for shape in shapes for stroke in _strokes(shape, scale)])
    except InputError:
        raise
    except RecursionError:
        raise InputError("its groups are nested too deeply, or one uses itself.") from None
    except (ValueError, SyntaxError, TypeError, IndexError, AttributeError, ArithmeticError):
        # The library has no error of its own, and says nothing of the place.
        raise InputError("a path, a length or a transform in it is not valid SVG.") from None


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _page(root: ElementTree.Element) -> tuple[Any, float]:
    """The page in the drawing's units, and its unit in them. Taken off the root, lest all become pixels."""
    box, width, height = (root.attrib.pop(name, "") for name in ("viewBox", "width", "height"))
    sizes = [_PHYSICAL.fullmatch(each) for each in (width, height)]
    pixels = [
        svgelements.Length(each or "100%").value(ppi=96, relative_length=1e9) for each in (width, height)
    ]
    page = svgelements.Viewbox(box or f"0 0 {pixels[0]} {pixels[1]}")
    if not sizes[0]:
        return page, 1
    fit = min(pixels[0] / page.width, pixels[1] / page.height)
    return page, fit * float(sizes[0][1]) / pixels[0]


def _keep_curves(root: ElementTree.Element) -> None:
    for parent in list(root.iter()):
        for child in list(parent):
            if _tag(child) in (*_NO_CURVE, "symbol"):
                parent.remove(child)
            if _tag(child) == "symbol":
                # It shows only where it is used.
                ElementTree.SubElement(root, "defs").append(child)
    named = {f"#{element.get('id')}": element for element in root.iter()}

    @cache
    def drawn(element: ElementTree.Element) -> int:
        used = [
            named[href] for key in _HREFS if (href := element.get(key)) in named and _tag(element) == "use"
        ]
        return 1 + sum(map(drawn, [*element, *used]))

    lengths = (len(element.get("d", "")) + len(element.get("points", "")) for element in root.iter())
    if drawn(root) > MAX_PIECES or sum(lengths) > 200 * MAX_PIECES:
        raise too_many_pieces()


def _shows(shape: Any) -> bool:
    return shape.values.get("visibility") not in ("hidden", "collapse") and shape.values.get("opacity") != "0"


def _is_backdrop(shape: Any, page: Any) -> bool:
    """Many programs put a rectangle behind the whole page."""
    if not isinstance(shape, svgelements.Rect):
        return False
    left, top, right, bottom = shape.bbox()
    return bool(right - left >= 0.99 * page.width and bottom - top >= 0.99 * page.height)


def _strokes(shape: Any, scale: float) -> Iterator[Stroke]:
    # Transformed here, as the library's own arcs do not survive a skew.
    matrix = shape.transform
    across, down, shift = (
        scale * complex(x, -y) for x, y in ((matrix.a, matrix.b), (matrix.c, matrix.d), (matrix.e, matrix.f))
    )

    def placed(x: Any, y: Any) -> Any:
        return across * x + down * y + shift

    def bent(segment: Any) -> Piece:
        def at(along: Array) -> Places:
            places: Places = placed(*np.array(segment.npoint(along), dtype=float).T)
            places[[0, -1]] = placed(*segment.start), placed(*segment.end)
            return places

        return Piece(at)

    name = shape.id or shape.values.get("tag", "path")
    for key, stray in _STRAY.items():
        # The library would stop there, or skip it, without a word.
        if found := stray.search(shape.values["attributes"].get(key, "")):
            raise InputError(f"{found[0][:20]!r} in {name[:40]} is not valid SVG.")
    pieces: list[Piece] = []
    for segment in (*shape.segments(transformed=False), svgelements.Move()):
        if isinstance(segment, svgelements.Move):
            yield from [Stroke(pieces, name)] if pieces else []
            pieces = []
        elif isinstance(segment, svgelements.Linear) or getattr(segment, "sweep", None) == 0:
            pieces.append(straight(placed(*segment.start), placed(*segment.end)))
        else:
            pieces.append(bent(segment))


def svg_curve(text: str) -> tuple[Array, bool]:
    return only_curve(svg_curves(text), None)[:2]
