"""The curves in a DXF file's model space, in the drawing's own unit."""

import io
import logging
import math
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import pairwise, product, starmap
from typing import Any, NamedTuple

import numpy as np
from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT, DXFError
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import BSpline, Matrix44, Vec3, arc_angle_span_deg, closed_uniform_bspline

from catalog.errors import InputError
from catalog.formats.curves.strokes import Budget, Curve, Piece, Stroke, curves_of
from catalog.synthesis.curve_error import Places, places_of
from catalog.synthesis.target import Array

_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}


class _Span(NamedTuple):
    """A piece in space, in the axes of its block."""

    at: Callable[[Array], Array]
    parts: int


def dxf_curves(data: bytes) -> list[Curve]:
    """Text, dimensions, hatches and hidden layers are left out."""
    if b"EOF" not in data[-1000:]:
        raise InputError("the DXF file is cut short. Save it again.")
    heights: list[float] = []
    try:
        drawing = _load(data)
        curves = curves_of(list(_Model(drawing, heights).strokes(drawing.modelspace(), Matrix44(), "0")))
    except InputError as error:
        if "no size" in str(error) and np.ptp(heights) > 0:
            raise _not_flat() from None
        raise
    except RecursionError:
        raise InputError("one of its blocks holds itself.") from None
    except (DXFError, ValueError, TypeError, IndexError, ArithmeticError, StopIteration) as error:
        raise InputError(f"this is not valid DXF: {str(error)[:100].rstrip('.')}.") from None
    if np.ptp(heights) > 1e-4 * np.ptp(np.vstack([each.rows for each in curves]), axis=0).max():
        raise _not_flat()
    return [curve._replace(unit=_UNITS.get(drawing.units)) for curve in curves]


def _load(data: bytes) -> Drawing:
    if data.startswith(b"AutoCAD Binary DXF"):
        return Drawing.load(binary_tags_loader(data))
    _check_numbers(data)
    drawing, audit = recover.read(io.BytesIO(b"\n".join(map(bytes.rstrip, data.split(b"\n")))))
    for fix in audit.fixes:
        if re.match(rf"(?:Removed|Deleted) (?:entity )?(?:{'|'.join(_CURVES)}|INSERT)\b", fix.message):
            logging.getLogger("catalog").warning("The DXF file has a fault. %s", fix.message)
    return drawing


def _check_numbers(data: bytes) -> None:
    """The library would read 1,5 as 1. Group codes 10 to 59 are coordinates, lengths and angles."""
    lines = data.split(b"\n")
    for line, (code, value) in enumerate(zip(lines[::2], lines[1::2], strict=False), 1):
        if re.fullmatch(rb"[1-5][0-9]", code.strip()):
            try:
                float(value)
            except ValueError:
                shown = value.strip()[:40].decode(errors="replace")
                raise InputError(f"{shown!r} is not a number with a decimal point.", line=2 * line) from None


def _not_flat() -> InputError:
    return InputError("the curve is not parallel to the xy plane. Export the sketch itself, seen face on.")


class _Model:
    """Places what the blocks hold. The library's own copies cannot be skewed, as nested blocks may be."""

    def __init__(self, drawing: Drawing, heights: list[float]) -> None:
        """Each z that is reached goes into `heights`."""
        self._off = {layer.dxf.name.lower() for layer in drawing.layers if layer.is_off()}
        self._frozen = {layer.dxf.name.lower() for layer in drawing.layers if layer.is_frozen()}
        self._budget, self._heights = Budget(), heights
        self._spans = cache(lambda entity: list(_spans(entity)))

    def strokes(self, entities: Iterable[Any], placing: Matrix44, inherited: str) -> Iterator[Stroke]:
        """What is on layer 0 of a block takes the `inherited` layer of its insert."""
        for entity in entities:
            self._budget.spend(visits=1)
            kind, layer = entity.dxftype(), entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
            layer = inherited if layer == "0" else layer
            if kind not in (*_CURVES, "INSERT") or layer.lower() in self._frozen or entity.dxf.invisible:
                continue
            if kind == "INSERT":
                # A layer that is off, unlike a frozen one, hides only what takes it.
                for each in self._copies(entity):
                    yield from self.strokes(entity.block() or (), each @ placing, layer)
            elif layer.lower() not in self._off and (spans := self._spans(entity)):
                self._budget.spend(pieces=len(spans))
                matrix = np.array(list(placing.rows()))
                yield Stroke([self._piece(span, matrix) for span in spans], f"{kind} on layer {layer}")

    def _copies(self, insert: Any) -> Iterator[Matrix44]:
        given, first = insert.dxf, insert.matrix44()
        columns = max(given.column_count, 1) if given.column_spacing else 1
        rows = max(given.row_count, 1) if given.row_spacing else 1
        self._budget.spend(visits=rows * columns)
        for row, column in product(range(rows), range(columns)):
            offset = Vec3(column * given.column_spacing, row * given.row_spacing).rotate_deg(given.rotation)
            yield first @ Matrix44.translate(*insert.ocs().to_wcs(offset))

    def _piece(self, span: _Span, matrix: Array) -> Piece:
        def at(along: Array) -> Places:
            xyz = span.at(along) @ matrix[:3, :3] + matrix[3, :3]
            self._heights += (xyz[:, 2].min(), xyz[:, 2].max())
            return places_of(xyz)

        return Piece(at, span.parts)


def _spans(entity: Any) -> Iterator[_Span]:
    """The entity's exact shape, as the library's paths only come near arcs."""
    kind, given = entity.dxftype(), entity.dxf
    if kind == "LINE":
        yield _straight(given.start, given.end)
    elif kind == "CIRCLE":
        yield _bent(entity.vertices, 0, 360, 16)
    elif kind == "ARC":
        span = arc_angle_span_deg(given.start_angle, given.end_angle)
        yield _bent(entity.vertices, given.start_angle, span, 16)
    elif kind == "ELLIPSE":
        yield _bent(entity.vertices, given.start_param, entity.construction_tool().param_span or math.tau, 16)
    elif kind == "SPLINE":
        points, knots = _spline(entity)
        yield from (_bent(points, start, end - start, 8) for start, end in pairwise(knots))
    elif kind == "POLYLINE" and entity.is_3d_polyline:
        corners = [vertex.dxf.location for vertex in _on_curve(entity)]
        yield from starmap(_straight, pairwise(corners + corners[: entity.is_closed]))
    elif kind == "LWPOLYLINE" or entity.is_2d_polyline:
        if kind == "LWPOLYLINE":
            rows, height = list(entity.get_points("xyb")), given.elevation
        else:
            rows = [(*vertex.dxf.location.vec2, vertex.dxf.bulge) for vertex in _on_curve(entity)]
            height = given.elevation.z
        axes = np.array([each.xyz for each in (entity.ocs().ux, entity.ocs().uy, entity.ocs().uz)])
        for (*start, bulge), (*end, _) in pairwise(rows + rows[: entity.is_closed]):
            yield _bulging(complex(*start), complex(*end), 4 * math.atan(bulge), height, axes)


def _spline(entity: Any) -> tuple[Callable[[Array], Iterable[Any]], Array]:
    """What gives its points, and its knots. A closed one is made periodic if its numbers leave it open."""
    if entity.closed and not entity.control_point_count() and entity.fit_point_count() > 2:
        from scipy.interpolate import CubicSpline

        fit = np.array([*entity.fit_points, entity.fit_points[0]])
        fit = fit[np.r_[True, np.diff(fit, axis=0).any(axis=1)]]
        knots = np.r_[0, np.linalg.norm(np.diff(fit, axis=0), axis=1).cumsum()]
        return CubicSpline(knots, fit, bc_type="periodic"), knots
    spline = entity.construction_tool()
    controls, degree = list(spline.control_points), spline.degree
    first, last = spline.points(_knots(spline)[[0, -1]])
    if entity.closed and first.distance(last) > 1e-4 * max(map(first.distance, controls)):
        # LibreCAD writes the knots of an open spline, with or without the first points again at the end.
        count = len(controls) - degree * (controls[:degree] == controls[-degree:])
        spline = closed_uniform_bspline(controls[:count], degree + 1, spline.weights()[:count] or None)
    return spline.points, _knots(spline)


def _knots(spline: BSpline) -> Array:
    """An unclamped spline, as closed ones are, is defined only between these."""
    return np.unique(spline.knots()[spline.degree : spline.count + 1])


def _on_curve(polyline: Any) -> list[Any]:
    return [each for each in polyline.vertices if not each.dxf.flags & VTX_SPLINE_FRAME_CONTROL_POINT]


def _straight(start: Vec3, end: Vec3) -> _Span:
    return _Span(lambda along: np.outer(1 - along, start.xyz) + np.outer(along, end.xyz), 1)


def _bent(points: Callable[[Array], Iterable[Any]], start: float, span: float, parts: int) -> _Span:
    return _Span(lambda along: np.array([tuple(each) for each in points(start + span * along)]), parts)


def _bulging(start: complex, end: complex, angle: float, height: float, axes: Array) -> _Span:
    """An edge of a polyline, whose own `axes` may be turned or mirrored."""
    is_straight = abs(angle) < 1e-9

    def at(along: Array) -> Array:
        share = along if is_straight else np.expm1(1j * angle * along) / np.expm1(1j * angle)
        places = np.where(along == 1, end, start + (end - start) * share)
        xyz: Array = np.column_stack([places.real, places.imag, np.full(len(along), height)]) @ axes
        return xyz

    return _Span(at, 1 if is_straight else 16)
