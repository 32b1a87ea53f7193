"""DXF: the assembly at a pose, and the parts on a sheet. Lengths are in the mechanism's own unit."""

import io
import math
import re
from collections.abc import Mapping, Sequence

from ezdxf import zoom
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from catalog.cad.labels import Label, labels_of, point_labels, printable, text_width
from catalog.cad.parts import Parts
from catalog.cad.plates import Part
from catalog.formats.cad.names import Names

# The values of $INSUNITS.
_UNITS = {None: 0, "in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}
# AutoCAD's colour numbers. Those for links show on both black and white.
_RED, _BLUE, _INK, _GREY, _MAGENTA = 1, 5, 7, 8, 6
_LINK_COLOURS = (30, 150, 94, 12, 192, 134, 44, 232, 172, 64)


def assembly_dxf(parts: Parts, posed: Mapping[str, Part], paths: Mapping[str, Sequence[complex]]) -> bytes:
    """A layer for each link and for each traced path, and one for the names of the points."""
    mechanism = parts.mechanism
    document, names = _document(mechanism.unit), Names("0", "Defpoints", key=str.casefold)
    space = document.modelspace()

    def layer(name: str, colour: int) -> str:
        legal = re.sub(r'[<>/\\":;?*|,=`^]', "_", printable(name)).strip()[:240] or "_"
        return str(document.layers.add(names.fresh(legal), color=colour).dxf.name)

    for number, (link, part) in enumerate(posed.items()):
        own = layer(link, _GREY if link == mechanism.frame else _LINK_COLOURS[number % len(_LINK_COLOURS)])
        _add_part(document, part, own, own)
        for hole in part.holes:
            space.add_point(_xy(hole.at), dxfattribs={"layer": own})
    for point, path in paths.items():
        closed = len(path) > 2 and abs(path[0] - path[-1]) < 1e-9 * mechanism.size
        corners = map(_xy, path[:-1] if closed else path)
        space.add_lwpolyline(
            corners, "xy", close=closed, dxfattribs={"layer": layer(f"path of {point}", _MAGENTA)}
        )
    words = layer("point names", _INK)
    for label in point_labels(list(posed.values())):
        _add_label(document, label, words)
    boxes = [corner for part in posed.values() for corner in part.bounds]
    return _written(document, [*boxes, *(at for path in paths.values() for at in path)])


def parts_dxf(parts: Parts, sheet: float | None = None) -> bytes:
    """The layers are in the order of the work: ENGRAVE, HOLES, and last OUTLINES, which frees the parts."""
    document = _document(parts.mechanism.unit)
    for name, colour in (("ENGRAVE", _INK), ("HOLES", _BLUE), ("OUTLINES", _RED)):
        document.layers.add(name, color=colour)
    placed, spacers, corner = parts.sheet(sheet)
    layer_of = parts.stacking.layer_of
    for name, part in placed.items():
        for label in labels_of(name, part, layer_of.get(name)):
            _add_label(document, label, "ENGRAVE")
    for part in (*placed.values(), *spacers):
        _add_part(document, part, "HOLES", "OUTLINES")
    return _written(document, [0, corner])


def _document(unit: str | None) -> Drawing:
    # From R2007 on a DXF file is UTF-8.
    document = new("R2010", units=_UNITS[unit])
    document.header["$MEASUREMENT"] = int(unit not in ("in", "ft"))
    document.styles.get("Standard").dxf.font = "arial.ttf"
    return document


def _add_part(document: Drawing, part: Part, inner: str, outer: str) -> None:
    space = document.modelspace()
    holes, openings, edge = part.contours()
    for hole in holes:
        space.add_circle(_xy(hole.at), hole.diameter / 2, dxfattribs={"layer": inner})
    for contour, layer in [*((each, inner) for each in openings), (edge, outer)]:
        corners = [(*_xy(at), math.tan(arc / 4)) for at, arc in contour]
        space.add_lwpolyline(corners, "xyb", close=True, dxfattribs={"layer": layer})


def _add_label(document: Drawing, label: Label, layer: str) -> None:
    # A caret, a run of percent signs and \U+ or \M+ would be read as codes.
    text = re.sub("%{2,}", lambda run: "%%%" * len(run[0]), label.text.replace("^", "^ "))
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text)
    entity = document.modelspace().add_text(text, height=label.height, dxfattribs={"layer": layer})
    entity.set_placement(_xy(label.at), align=TextEntityAlignment.MIDDLE_CENTER)
    # For programs that ignore the alignment, and start the text at its first point.
    entity.dxf.insert = _xy(label.at - label.height * complex(text_width(label.text), 1) / 2)


def _written(document: Drawing, places: Sequence[complex]) -> bytes:
    """The file, which opens with all these places in view."""
    xs, ys = [at.real for at in places], [at.imag for at in places]
    low, high = complex(min(xs), min(ys)), complex(max(xs), max(ys))
    document.modelspace().reset_extents((*_xy(low), 0), (*_xy(high), 0))
    zoom.center(document.modelspace(), _xy((low + high) / 2), _xy(1.1 * (high - low)))
    stream = io.StringIO()
    document.write(stream)
    return document.encode(stream.getvalue())


def _xy(at: complex) -> tuple[float, float]:
    return float(at.real), float(at.imag)
