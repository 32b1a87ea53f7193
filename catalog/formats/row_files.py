"""The rows that a target takes from a file of their own: a table or a drawing."""

from collections.abc import Collection
from typing import Any

from catalog.errors import InputError
from catalog.formats.curves.drawings import drawn_curve, drawn_curves, is_drawing, scale_to
from catalog.formats.number_table import parse_numbers
from catalog.formats.target_table import is_function, target_rows
from catalog.formats.text import WORKBOOKS
from catalog.synthesis.target import Array


def holds_only_rows(content: bytes) -> bool:
    """Whether a file is a workbook or a drawing, and so neither TOML nor JSON."""
    return content.startswith(WORKBOOKS) or is_drawing(content)


def rows_in(
    content: bytes,
    source: str,
    key: str | None,
    *,
    beside: Collection[str] = (),
    angles: bool = True,
    unit: str | None = None,
) -> dict[str, Any]:
    """The key with its rows. A drawing also knows whether its curve is closed.

    The keys `beside` it read the same file. Without `angles`, an input or an output may be a length.
    With a `unit`, lengths are converted to it if the file names its own.
    """
    if not is_drawing(content):
        table = parse_numbers(content, source)
        if key is None and is_function(table) and table.find("output") is None:
            table.notice("its two columns are angles, so it was read as a function.")
        key = key or ("function" if is_function(table) else "curve")
        return {key: target_rows(table, key, beside=beside, angles=angles, unit=unit)}
    if key == "area":
        return {key: polygon_in(content, source)}
    if key not in (None, "curve", "points"):
        raise InputError(f"a drawing holds a curve or points, and no {key}. Give a table.", file=source)
    curve = drawn_curve(content, source)
    rows, closed, *_ = curve
    rows = rows * scale_to(unit, curve, content, source)
    return {"points": rows} if key == "points" else {"curve": rows, "closed": closed}


def polygons_in(content: bytes, source: str) -> list[Array]:
    """The corners of each loop of a drawing, with the first not repeated, or else the rows of a table."""
    if not is_drawing(content):
        return [target_rows(parse_numbers(content, source), "points")]
    curves = drawn_curves(content, source)
    for curve in curves:
        if not curve.closed:
            raise InputError(f"{curve.name[:40]} is not closed, as a polygon is. Join its ends.", file=source)
    return [rows[:-1] if (rows[0] == rows[-1]).all() else rows for rows, *_ in curves]


def polygon_in(content: bytes, source: str) -> Array:
    """The same for a file that must hold just one."""
    first, *others = polygons_in(content, source)
    if others:
        cause = f"it has {len(others) + 1:,} polygons, and one is needed. Delete or hide the others."
        raise InputError(cause, file=source)
    return first
