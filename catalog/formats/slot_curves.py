"""The curve of a slot, from a file that a mechanism file names."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from catalog.errors import InputError
from catalog.formats.curves.drawings import is_drawing
from catalog.formats.curves.strokes import MAX_DRAWING_BYTES
from catalog.formats.paths import named_from
from catalog.formats.row_files import rows_in
from catalog.formats.text import read_bytes
from catalog.mechanisms.algebra import Array
from catalog.mechanisms.values import short

# A straight line of a drawing is cut into pieces that double in length from those next to it.
_LONG, _MOST_PIECES = 3.0, 100


def with_rows(key: str, entry: Mapping[str, Any], folder: Path | None, unit: str | None) -> dict[str, Any]:
    """A slot's entry with the rows of the file that it names. A drawing also says if it is closed."""
    if folder is None:
        raise InputError(f"give the rows themselves here, not the file {short(entry['curve'])}.", key=key)
    path = named_from(folder, entry["curve"])
    try:
        content = read_bytes(path, MAX_DRAWING_BYTES)
        found = rows_in(content, str(path), "curve", unit=unit)
    except InputError as error:
        raise InputError(str(error), key=key) from None
    rows = np.asarray(found["curve"], dtype=float)
    return {**found, **entry, "curve": _filled(rows) if is_drawing(content) else rows}


def _filled(rows: Array) -> Array:
    """The rows with more along each long chord. A spline would bulge where a drawing's line is straight."""
    lengths = np.hypot(*np.diff(rows, axis=0).T)
    longest = lengths.sum() / _MOST_PIECES
    beside = np.minimum(np.minimum(np.roll(lengths, 1), np.roll(lengths, -1)), longest)
    filled = [rows[:1]]
    for start, end, length, first in zip(rows, rows[1:], lengths, beside, strict=False):
        if length > _LONG * first > 0:
            steps = np.minimum(first * 2.0 ** np.minimum(np.arange(_MOST_PIECES), 40), longest)
            steps = steps[: np.searchsorted(steps.cumsum(), length / 2) + 1]
            parts = np.append(steps, steps[::-1]).cumsum()[:-1] / (2 * steps.sum())
            filled.append(start + np.outer(parts, end - start))
        filled.append(end[np.newaxis])
    return np.concatenate(filled)
