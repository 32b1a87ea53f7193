"""Laying the parts out flat, side by side. None is mirrored."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from catalog.cad.shapes import Part
from catalog.cad.sizes import check_length
from catalog.errors import InputError


def laid_flat(part: Part) -> Part:
    """Turned to rest on the side that makes it lowest, with its first hole at the origin."""
    origin = part.holes[0].at if part.holes else part.slots[0].start
    core = part.core
    turns = [abs(b - a) / (b - a) for a, b in pairwise([*core, core[0]]) if a != b] or [1]

    def height_and_lead(turn: complex) -> tuple[float, float]:
        turned = [turn * (corner - origin) for corner in core]
        height = max(at.imag for at in turned) - min(at.imag for at in turned)
        return round(height / part.radius, 6), -min(at.real for at in turned)

    turn = min(turns, key=height_and_lead)
    return part.moved(turn, -turn * origin)


def nested(parts: Iterable[Part], width: float | None = None) -> tuple[list[Part], complex]:
    """The parts on a sheet, the tallest at the top, and the sheet's upper right corner."""
    check_length("sheet", width)
    flat = [laid_flat(part) for part in parts]
    gap = flat[0].radius
    sizes = {part.link: part.bounds[1] - part.bounds[0] + gap * (1 + 1j) for part in flat}
    longest = max(sizes, key=lambda link: sizes[link].real)
    if width is None:
        area = sum(size.real * size.imag for size in sizes.values())
        width = max(sizes[longest].real, math.sqrt(2 * area)) + gap
    elif sizes[longest].real + gap > width:
        raise InputError(
            f"must be at least {sizes[longest].real + gap:.6g}, to hold link {longest} and a margin.",
            option="sheet",
        )
    # Each box goes as high as it can, and then as far left. Depths count down from the top of the sheet.
    lefts, rights, depths = np.zeros(1), np.full(1, gap), np.zeros(1)
    shifts = {}
    for part in sorted(flat, key=lambda p: (-round(sizes[p.link].imag / gap, 6), -sizes[p.link].real)):
        size = sizes[part.link]
        starts = np.sort(rights[rights + size.real <= width * (1 + 1e-12)])[:, None]
        tops = np.where((lefts < starts + size.real) & (starts < rights), depths, 0).max(axis=1)
        left, depth = float(starts[tops.argmin(), 0]), float(tops.min()) + size.imag
        shifts[part.link] = complex(left, -depth) - part.bounds[0]
        lefts, rights, depths = (
            np.append(lefts, left),
            np.append(rights, left + size.real),
            np.append(depths, depth),
        )
    corner = complex(rights.max(), depths.max() + gap)
    return [part.moved(1, shifts[part.link] + 1j * corner.imag) for part in flat], corner
