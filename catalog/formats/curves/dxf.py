"""The curve in a DXF file's model space, in the drawing's own unit."""

import io
import logging
import math
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, pairwise, starmap
from typing import Any

import numpy as np
from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT, DXFError
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import arc_angle_span_deg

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
from catalog.synthesis.curve_error import Places, places_of
from catalog.synthesis.target import Array

_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")


def dxf_curves(data: bytes) -> list[Curve]:
    """Text, dimensions, hatches and hidden layers are left out."""
    if b"EOF" not in data[-1000:]:
        raise InputError("the DXF file is cut short. Save it again.")
    try:
        if data.startswith(b"AutoCAD Binary DXF"):
            drawing = Drawing.load(binary_tags_loader(data))
        else:
            _check_numbers(data)
            drawing, audit = recover.read(io.BytesIO(data))
            for fix in audit.fixes:
                if re.match(rf"(?:Removed|Deleted) (?:entity )?(?:{'|'.join(_CURVES)})\b", fix.message):
                    logging.getLogger("catalog").warning("The DXF file has a fault. %s", fix.message)
        hidden = {layer.dxf.name.lower() for layer in drawing.layers if layer.is_off() or layer.is_frozen()}
        entities = list(islice(_visible(drawing.modelspace(), hidden), MAX_PIECES + 1))
        if len(entities) > MAX_PIECES:
            raise too_many_pieces()
        heights: list[float] = []
        strokes = [
            Stroke(pieces, f"{each.dxftype()} on layer {each.dxf.layer}")
            for each in entities
            if each.dxftype() in _CURVES and (pieces := list(_pieces(each, heights)))
        ]
        curves = curves_of(strokes)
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
    return curves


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


def _visible(entities: Iterable[Any], hidden: set[str]) -> Iterator[Any]:
    for entity in entities:
        if entity.dxf.get("layer", "0").lower() in hidden or entity.dxf.get("invisible", 0):
            continue
        yield entity
        if entity.dxftype() == "INSERT":
            for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _visible(insert.virtual_entities(), hidden)


def _pieces(entity: Any, heights: list[float]) -> Iterator[Piece]:
    """The entity's exact shape, as the library's paths only come near arcs. Each z goes into `heights`."""
    kind, given = entity.dxftype(), entity.dxf

    def flat(vertices: Iterable[Any]) -> Places:
        xyz = np.array([vertex.xyz for vertex in vertices])
        heights.extend((xyz[:, 2].min(), xyz[:, 2].max()))
        return places_of(xyz)

    def bent(vertices: Callable[[Array], Iterable[Any]], start: float, span: float, parts: int) -> Piece:
        return Piece(lambda along: flat(vertices(start + span * along)), parts)

    if kind == "LINE":
        yield straight(*flat([given.start, given.end]))
    elif kind == "CIRCLE":
        yield bent(entity.vertices, 0, 360, 16)
    elif kind == "ARC":
        yield bent(
            entity.vertices, given.start_angle, arc_angle_span_deg(given.start_angle, given.end_angle), 16
        )
    elif kind == "ELLIPSE":
        yield bent(entity.vertices, given.start_param, entity.construction_tool().param_span or math.tau, 16)
    elif kind == "SPLINE":
        spline = entity.construction_tool()
        # An unclamped spline, as closed ones are, is defined only between these knots.
        knots = np.unique(spline.knots()[spline.degree : spline.count + 1])
        yield from (
            bent(spline.points, start, span, 8) for start, span in zip(knots, np.diff(knots), strict=False)
        )
    elif kind == "POLYLINE" and entity.is_3d_polyline:
        corners = [vertex.dxf.location for vertex in _on_curve(entity)]
        if corners:
            yield from starmap(straight, pairwise(flat(corners + corners[: entity.is_closed])))
    elif kind == "LWPOLYLINE" or entity.is_2d_polyline:
        if kind == "LWPOLYLINE":
            rows, height = list(entity.get_points("xyb")), given.elevation
        else:
            rows = [(*vertex.dxf.location.vec2, vertex.dxf.bulge) for vertex in _on_curve(entity)]
            height = given.elevation.z
        rows += rows[: entity.is_closed]
        places = flat(entity.ocs().to_wcs((x, y, height)) for x, y, _ in rows) if rows else ()
        # Seen from below, as a mirrored polyline is, its arcs turn the other way.
        sense = math.copysign(1, given.extrusion.z)
        for (start, end), (_, _, bulge) in zip(pairwise(places), rows, strict=False):
            yield _bulging(start, end, 4 * math.atan(sense * bulge))


def _on_curve(polyline: Any) -> list[Any]:
    return [each for each in polyline.vertices if not each.dxf.flags & VTX_SPLINE_FRAME_CONTROL_POINT]


def _bulging(start: complex, end: complex, angle: float) -> Piece:
    if abs(angle) < 1e-9:
        return straight(start, end)
    return Piece(
        lambda along: start + (end - start) * np.expm1(1j * angle * along) / np.expm1(1j * angle), 16
    )


def dxf_curve(data: bytes) -> tuple[Array, bool]:
    return only_curve(dxf_curves(data), None)[:2]
