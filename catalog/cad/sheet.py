"""Laying the parts out flat, side by side. None is mirrored."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from catalog.cad.plates import Hole, Part
from catalog.cad.sizes import check_length
from catalog.errors import InputError

# Spacers lie in rows of at most so many, which fill the gaps between the parts.
_IN_A_ROW = 4


class Sheet(NamedTuple):
    """`corner` is the upper right one."""

    parts: dict[str, Part]
    spacers: list[Part]
    corner: complex


def laid_flat(part: Part) -> Part:
    """Turned to rest on the side that makes it lowest, with its first hole at the origin."""
    origin, core = (part.anchors or part.core)[0], np.array(part.core)
    turns = [abs(b - a) / (b - a) for a, b in pairwise([*part.core, part.core[0]]) if a != b] or [1]

    def height_and_lead(turn: complex) -> tuple[float, float]:
        turned = turn * (core - origin)
        return round(float(np.ptp(turned.imag)) / part.radius, 6), -float(turned.real.min())

    turn = min(turns, key=height_and_lead)
    return part.moved(turn, -turn * origin)


def spacer(diameter: float, hole: float) -> Part:
    return Part("", diameter / 2, (Hole("", 0, hole, "fixing"),))


def nested(parts: Mapping[str, Part], spacers: list[Part], width: float | None = None) -> Sheet:
    """The parts on a sheet, the tallest at the top."""
    check_length("sheet", width)
    flat = [laid_flat(part) for part in parts.values()]
    gap = flat[0].radius
    flat = [part if width is None else _upright(part, width - 2 * gap) for part in flat]
    sizes = [part.bounds[1] - part.bounds[0] + gap * (1 + 1j) for part in flat]
    longest, name = max(zip((size.real for size in sizes), parts, strict=True))
    pitch = 2 * spacers[0].radius + gap / 2 if spacers else gap
    longest = max(longest, pitch + gap / 2)
    if width is None:
        area = sum(size.real * size.imag for size in sizes) + len(spacers) * pitch**2
        width = max(longest, math.sqrt(2 * area)) + gap
    elif longest + gap > width:
        raise InputError(
            f"must be at least {longest + gap:.6g}, to hold part {name} and a margin.", option="sheet"
        )
    across = max(min(max(_IN_A_ROW, len(spacers) // 20), int((longest - gap / 2) / pitch)), 1)
    rows = [spacers[start : start + across] for start in range(0, len(spacers), across)]
    sizes += [pitch * complex(len(row), 1) + gap / 2 * (1 + 1j) for row in rows]
    places, corner = _packed(sizes, gap, width)
    placed = [part.moved(1, at - part.bounds[0]) for part, at in zip(flat, places, strict=False)]
    rings = [
        ring.moved(1, at + number * pitch - ring.bounds[0])
        for row, at in zip(rows, places[len(flat) :], strict=True)
        for number, ring in enumerate(row)
    ]
    return Sheet(dict(zip(parts, placed, strict=True)), rings, corner)


def _upright(part: Part, width: float) -> Part:
    """A part that its mounts or its bend have made too long for the sheet is turned, if that helps."""
    size = part.bounds[1] - part.bounds[0]
    grown = (part.cover and part.kind == "plate") or any(hole.kind == "mounting" for hole in part.holes)
    return part.moved(1j, 0) if grown and size.imag <= width < size.real else part


def _packed(sizes: list[complex], gap: float, width: float) -> tuple[list[complex], complex]:
    """The lower left corner of each box, which goes as high as it can and then as far left."""
    # The lower edge of what is placed: where each level stretch starts, and its depth from the top.
    starts, depths = np.array([gap]), np.zeros(1)
    places = [0j] * len(sizes)
    for number in sorted(range(len(sizes)), key=lambda n: (-round(sizes[n].imag / gap, 6), -sizes[n].real)):
        size = sizes[number]
        lefts = starts[starts + size.real <= width * (1 + 1e-12)]
        ends = np.searchsorted(starts, lefts + size.real * (1 - 1e-9))
        tops = [depths[first:end].max() for first, end in enumerate(ends)]
        first = int(np.argmin(tops))
        left, depth, end = lefts[first], tops[first] + size.imag, ends[first]
        places[number] = complex(left, -depth)
        after = int(np.searchsorted(starts, left + size.real * (1 + 1e-9)))
        starts = np.concatenate([starts[:first], [left, left + size.real], starts[max(after, end) :]])
        depths = np.concatenate([depths[:first], [depth], depths[max(after, end) - 1 :]])
    right = max(at.real + size.real for at, size in zip(places, sizes, strict=True))
    height = gap - min(at.imag for at in places)
    return [at + 1j * height for at in places], complex(right, height)
