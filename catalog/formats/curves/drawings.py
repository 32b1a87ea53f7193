"""Which files are drawings, and the curves in one."""

import logging
import re

from catalog.errors import InputError
from catalog.formats.curves.strokes import MAX_DRAWING_BYTES, Curve, only_curve
from catalog.formats.text import MAX_FILE_BYTES, WORKBOOKS, decode_text, text_start
from catalog.mechanisms.loading import METRES

_DXF = re.compile(rb"AutoCAD Binary DXF|^[ \t]*0[ \t\r]*\n[ \t]*SECTION[ \t\r]*$", re.M)
_UNREAD = {
    b"AC10": "a DWG drawing. Save it as DXF",
    b"%PDF": "a PDF. Export the curve as SVG or DXF",
    b"\x89PNG": "a picture. Trace the curve in a drawing program, and save it as SVG",
    b"\xff\xd8\xff": "a picture. Trace the curve in a drawing program, and save it as SVG",
    b"\x1f\x8b": "a compressed file. Save it as plain SVG, or unpack it",
    b"ISO-10303": "a STEP model. Export the sketch as DXF",
}


def is_drawing(content: bytes) -> bool:
    """Whether a file is one, in a format that is read or in another."""
    return not content.startswith(WORKBOOKS) and bool(
        content.startswith(tuple(_UNREAD)) or is_svg(content) or _DXF.search(text_start(content))
    )


def is_svg(content: bytes) -> bool:
    return text_start(content).startswith(b"<")


def drawn_curves(content: bytes, source: str) -> list[Curve]:
    """Each separate path of an SVG or DXF file, in the order of the file."""
    try:
        for start, what in _UNREAD.items():
            if content.startswith(start):
                raise InputError(f"this is {what}.")
        if len(content) > MAX_DRAWING_BYTES:
            raise InputError(f"the drawing is larger than the limit of {MAX_DRAWING_BYTES >> 20} MiB.")
        if not is_svg(content):
            from catalog.formats.curves.dxf import dxf_curves

            return dxf_curves(content)
        from catalog.formats.curves.svg import svg_curves

        # Only a drawing with a picture in it is larger, and those programs write UTF-8.
        small = len(content) <= MAX_FILE_BYTES
        return svg_curves(decode_text(content, source) if small else content.decode("utf-8-sig", "replace"))
    except InputError as error:
        raise (error if error.file else error.within(source)) from None


def drawn_curve(content: bytes, source: str) -> Curve:
    """The one path of a drawing."""
    return only_curve(drawn_curves(content, source), source)


def scale_to(unit: str | None, curve: Curve, content: bytes, source: str) -> float:
    """The factor that brings a drawing's curve to a mechanism's unit, with a notice if theirs differ."""
    if not unit or not curve.unit or unit == curve.unit:
        return 1.0
    log = logging.getLogger("catalog")
    if is_svg(content):
        log.warning("%s is in %s, which was converted to %s.", source, curve.unit, unit)
        return METRES[curve.unit] / METRES[unit]
    # Many programs that write DXF leave their default there.
    log.warning("%s names the unit %s. Its numbers were taken as %s.", source, curve.unit, unit)
    return 1.0
