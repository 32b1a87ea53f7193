"""The curves in an SVG file, where a browser draws them. Their y is negated, to stand as they look."""

import logging
import re
from dataclasses import dataclass
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from catalog.errors import InputError
from catalog.formats.curves.strokes import Budget, Curve, Piece, Stroke, curves_of, flattened
from catalog.formats.curves.svg_shapes import SHAPES, subpaths
from catalog.formats.curves.svg_styles import NUMBER, PIXELS, Cascade, Style, moved, tag_of
from catalog.synthesis.curve_error import Places
from catalog.synthesis.target import Array

_DRAWN = (*SHAPES, "g", "a", "switch", "use", "svg")
_PHYSICAL = re.compile(rf"{NUMBER}\s*(mm|cm|in)")
_HREFS = ("href", "{http://www.w3.org/1999/xlink}href")
# A page of no given size is as large as its window.
_WINDOW = 1e9 + 1e9j
_log = logging.getLogger("catalog")


@dataclass
class _Shape:
    runs: list[list[Piece]]
    name: str
    matrix: Array
    is_painted: bool
    is_stroked: bool
    is_cut: bool = False

    def strokes(self, matrix: Array) -> list[Stroke]:
        def placed(piece: Piece) -> Piece:
            return Piece(lambda along: _applied(whole, piece.at(along)), piece.parts)

        whole = matrix @ self.matrix
        return [Stroke(list(map(placed, run)), self.name) for run in self.runs]

    def lines(self, fineness: int = 1) -> list[Places]:
        finer = (
            [Piece(at, parts * (fineness if parts > 1 else 1)) for at, parts in run] for run in self.runs
        )
        return [_applied(self.matrix, flattened(run)) for run in finer]


def svg_curves(text: str) -> list[Curve]:
    """In the unit of the page's size if that is mm, cm or in, and otherwise in the drawing's own."""
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        cause = str(error).partition(": line")[0]
        raise InputError(f"this is not valid SVG: {cause}.", line=error.position[0]) from None
    if tag_of(root) != "svg":
        raise InputError(f"this is XML that begins with <{root.tag.rpartition('}')[2][:40]}>, and not SVG.")
    try:
        with np.errstate(all="ignore"):
            return _Drawing(root).curves()
    except InputError:
        raise
    except RecursionError:
        raise InputError("its groups are nested too deeply, or one uses itself.") from None
    except (ValueError, ArithmeticError):
        raise InputError("a coordinate in it is not a finite number.") from None


class _Drawing:
    def __init__(self, root: Element) -> None:
        self._root, self._budget = root, Budget()
        elements = list(root.iter())
        self._budget.spend(visits=len(elements) // 4)
        self._named = {f"#{each.get('id')}": each for each in reversed(elements)}
        self._cascade = Cascade(root, self._budget)

    def curves(self) -> list[Curve]:
        window = Style()
        window.viewport = _WINDOW
        style = self._cascade.style(self._root, window)
        physical = _PHYSICAL.fullmatch(style.get("width", ""))
        box = _view_box(style)
        size = _page_size(style, box)
        style.viewport = box[1] if box else size
        fit = _fit(style, size)
        # The page's own transform acts on its pixels, about its middle.
        style.setdefault("transform-origin", "center")
        to_page = style.transform(0j, size) @ fit
        unit = PIXELS[physical[1]] if physical else min(fit[0, 0], fit[1, 1])
        placing = np.diag([1 / unit, -1 / unit, 1]) @ moved(-complex(*fit[:2, 2])) @ to_page
        shapes = _foreground(self._within(self._root, style), style.viewport)
        if cut := [shape.name[:40] for shape in shapes if shape.is_cut]:
            _log.warning("A clip or a mask may hide a part of %s, which was read whole.", cut[0])
        curves = curves_of([stroke for shape in shapes for stroke in shape.strokes(placing)])
        page = (np.array([0, size]) - complex(*fit[:2, 2])).conj() / unit
        curves = curves if _WINDOW.real in (size.real, size.imag) else _on_page(curves, page)
        return [curve._replace(unit=physical[1] if physical else None) for curve in curves]

    def _within(self, parent: Element, style: Style) -> list[_Shape]:
        self._budget.spend(visits=len(parent))
        children = [each for each in parent if tag_of(each) in _DRAWN and _applies(each)]
        shown = children[:1] if tag_of(parent) == "switch" else children
        return [shape for child in shown for shape in self._shapes(child, style)]

    def _shapes(self, element: Element, parent: Style, use: Style | None = None) -> list[_Shape]:
        """What an element draws, in its parent's axes. `use` is the element that asks for a copy of it."""
        tag, style = tag_of(element), self._cascade.style(element, parent)
        if (style.get("display") == "none" and tag != "symbol") or style.is_zero("opacity"):
            return []
        if tag in SHAPES:
            name, is_stroked = element.get("id", tag), style.paints("stroke", "none")
            is_hidden = style.get("visibility") in ("hidden", "collapse")
            runs = [] if is_hidden else subpaths(tag, style, name, self._budget)
            is_painted = is_stroked or style.paints("fill", "black")
            shapes = [_Shape(runs, name, np.eye(3), is_painted, is_stroked)] if runs else []
        elif tag == "use":
            shapes = self._copy(style)
        elif tag in ("svg", "symbol"):
            shapes = self._in_viewport(element, style, use or Style())
        else:
            shapes = self._within(element, style)
        if shapes:
            self._clip(shapes, style)
        corner, size = 0j, parent.viewport
        if shapes and style.get("transform-box", "view-box") != "view-box":
            corner, size = _bounds(shapes)
            if style["transform-box"] in ("stroke-box", "border-box") and shapes[0].is_stroked:
                margin = style.length("stroke-width", "1") * (1 + 1j)
                corner, size = corner - margin / 2, size + margin
        style.viewport = parent.viewport
        return _transformed(shapes, style.transform(corner, size))

    def _copy(self, use: Style) -> list[_Shape]:
        address = next((use[key] for key in _HREFS if key in use), "#")
        if not address.startswith("#"):
            raise InputError(f"it uses {address[:40]}, a part of another file. Copy that into it.")
        original = self._named.get(address)
        if original is None or tag_of(original) not in (*_DRAWN, "symbol"):
            return []
        self._budget.spend(visits=1)
        return _transformed(self._shapes(original, use, use), moved(complex(*map(use.length, "xy"))))

    def _in_viewport(self, element: Element, style: Style, use: Style) -> list[_Shape]:
        style.update({name: use[name] for name in ("width", "height") if name in use})
        corner = complex(*map(style.length, "xy"))
        size = complex(style.length("width", "100%"), style.length("height", "100%"))
        if size.real <= 0 or size.imag <= 0:
            return []
        style.viewport = (_view_box(style) or (0j, size))[1]
        shapes = _transformed(self._within(element, style), moved(corner) @ _fit(style, size))
        if style.get("overflow", "hidden") not in ("visible", "auto"):
            self._cut(shapes, [corner + np.array([0, size.real, size, 1j * size.imag])])
        return shapes

    def _clip(self, shapes: list[_Shape], style: Style) -> None:
        for name in ("clip-path", "mask"):
            address = re.search(r"#[^\"')\s]+", style.get(name, ""))
            clip = self._named.get(address[0]) if address else None
            if clip is not None and tag_of(clip) == "clipPath":
                outside = Style()
                outside.viewport = style.viewport
                window = self._shapes(clip, outside)
                if clip.get("clipPathUnits") == "objectBoundingBox":
                    corner, size = _bounds(shapes)
                    _transformed(window, moved(corner) @ np.diag([size.real, size.imag, 1]))
                self._cut(shapes, [line for each in window for line in each.lines(4)])
            elif clip is not None or (not address and style.get(name, "none") != "none"):
                for shape in shapes:
                    shape.is_cut = True

    def _cut(self, shapes: list[_Shape], outlines: list[Places]) -> None:
        """Note which shapes show only in part through a window, and which not at all."""
        import shapely

        def rows(line: Places) -> Array:
            return np.column_stack([line.real, line.imag])

        panes = [
            shapely.Polygon(rows(line)) for line in outlines if len(line) > 2 and np.isfinite(line).all()
        ]
        window = shapely.union_all(shapely.make_valid(panes))
        window = window.buffer(1e-3 * window.length)
        for shape in shapes:
            self._budget.spend(visits=sum(map(len, shape.runs)) // 2 + 1)
            if np.isfinite(np.concatenate(lines := shape.lines())).all():
                drawn = shapely.MultiLineString(list(map(rows, lines)))
                shape.is_cut |= not window.covers(drawn)
                shape.is_painted &= window.intersects(drawn)


def _applies(element: Element) -> bool:
    languages = re.findall(r"(?:^|,)\s*(\w+)", element.get("systemLanguage", "en"))
    return "en" in languages and "requiredExtensions" not in element.attrib


def _view_box(style: Style) -> tuple[complex, complex] | None:
    """Its corner and its size."""
    match list(map(float, re.findall(NUMBER, style.get("viewBox", "")))):
        case [x, y, width, height] if width > 0 < height:
            return complex(x, y), complex(width, height)
    return None


def _page_size(style: Style, box: tuple[complex, complex] | None) -> complex:
    """In pixels. A side that is not given is in proportion to the other."""
    width, height = (
        0 if "%" in (text := style.get(name, "")) or text.endswith(("vw", "vh")) else style.length(name)
        for name in ("width", "height")
    )
    if box is None:
        return complex(width or _WINDOW.real, height or _WINDOW.imag)
    if width and height:
        return complex(width, height)
    return box[1] * (width / box[1].real or height / box[1].imag or 1)


def _fit(style: Style, size: complex) -> Array:
    """What takes an element's viewBox to a viewport of this size."""
    corner, box = _view_box(style) or (0j, size)
    scales, rule = [size.real / box.real, size.imag / box.imag], style.get("preserveAspectRatio", "")
    if "none" not in rule:
        scales = [max(scales) if "slice" in rule else min(scales)] * 2
    x, y = (0 if f"{axis}Min" in rule else 1 if f"{axis}Max" in rule else 0.5 for axis in "xY")
    spare = complex(x * (size.real - scales[0] * box.real), y * (size.imag - scales[1] * box.imag))
    return moved(spare) @ np.diag([*scales, 1]) @ moved(-corner)


def _foreground(shapes: list[_Shape], size: complex) -> list[_Shape]:
    """Without the rectangles that programs put behind the page, or what has no paint, unless that is all."""

    def is_backdrop(shape: _Shape) -> bool:
        if len(shape.runs) > 1 or not 3 <= len(shape.runs[0]) <= 8:
            return False
        (line,) = shape.lines()
        line = line - line[0]
        area = abs((line[:-1].conj() * line[1:]).imag.sum()) / 2
        width, height = np.ptp(line.real), np.ptp(line.imag)
        return bool(width >= 0.99 * size.real and height >= 0.99 * size.imag and area > 0.98 * width * height)

    ranks = [2 if is_backdrop(shape) else 0 if shape.is_painted else 1 for shape in shapes]
    best = min(ranks, default=0)
    for shape, rank in zip(shapes, ranks, strict=True):
        if rank == 2 > best and shape.is_stroked:
            _log.warning("The frame round the whole page, %s, was left out.", shape.name[:40])
    return [shape for shape, rank in zip(shapes, ranks, strict=True) if rank == best]


def _on_page(curves: list[Curve], corners: Places) -> list[Curve]:
    """Without the scraps that lie beside the page, unless they are all there is."""
    low, high = np.sort([corners.real, corners.imag]).T
    shown = [each for each in curves if (each.rows.max(0) >= low).all() and (each.rows.min(0) <= high).all()]
    if 0 < len(shown) < len(curves):
        _log.warning(
            "What lies off the page was left out: %d of %d paths.", len(curves) - len(shown), len(curves)
        )
    return shown or curves


def _bounds(shapes: list[_Shape]) -> tuple[complex, complex]:
    places = np.concatenate([line for shape in shapes for line in shape.lines(32)])
    return complex(places.real.min(), places.imag.min()), complex(np.ptp(places.real), np.ptp(places.imag))


def _transformed(shapes: list[_Shape], matrix: Array) -> list[_Shape]:
    for shape in shapes:
        shape.matrix = matrix @ shape.matrix
    return shapes


def _applied(matrix: Array, places: Places) -> Places:
    across, down, shift = matrix[0] + 1j * matrix[1]
    placed: Places = across * places.real + down * places.imag + shift
    return placed
