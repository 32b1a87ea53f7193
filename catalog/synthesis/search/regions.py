"""How far a place is beyond a region of the goal.

A region is the least and the greatest corner of its box. Then come the count of a polygon's corners, or 0 for
the box itself, how far on they are, and the margin to keep within them.
"""

import math

from catalog._native import Floats, kernel, tail
from catalog.mechanisms.linear import cross, dot, norm, normal, scaled, unit
from catalog.synthesis.search.lanes import point

CORNER_COUNT, CORNERS_AT, REGION_MARGIN, REGION_WIDTH = range(4, 8)


@kernel
def beyond_polygon(region: Floats, place: complex, axis: int) -> tuple[float, complex]:
    """`beyond` for the two sides at the nearest corner of an anticlockwise polygon."""
    corners, count = tail(region, int(region[CORNERS_AT])), int(region[CORNER_COUNT])
    nearest, gap, inside = 0, complex(math.inf, 0.0), False
    for number in range(count):
        start, end = point(corners, number), point(corners, number + 1 if number + 1 < count else 0)
        side, offset = end - start, place - start
        along = min(max(dot(offset, side) / dot(side, side), 0.0), 1.0)
        own = offset - scaled(side, along)
        if dot(own, own) < dot(gap, gap):
            nearest, gap = number + (along > 0.5), own
        if (start.imag > place.imag) != (end.imag > place.imag) and cross(side, offset) * side.imag > 0:
            inside = not inside
    corner, sign = point(corners, nearest % count), -1.0 if inside else 1.0
    before = corner - point(corners, (nearest + count - 1) % count)
    after = point(corners, (nearest + 1) % count) - corner
    out, distance = -normal(unit(after if axis else before)), sign * norm(gap)
    excess = min(dot(out, place - corner), distance)
    if cross(before, after) <= 0:
        # At a hollow corner the two sides are one limit.
        out, excess = scaled(gap, 1 / distance) if distance else out, -math.inf if axis else distance
    return excess + region[REGION_MARGIN], out


@kernel
def beyond(region: Floats, place: complex, axis: int) -> tuple[float, complex]:
    """How far a place is beyond the nearer of two opposite sides of a box, and the way out through it."""
    if region[CORNER_COUNT]:
        return beyond_polygon(region, place, axis)
    value = place.imag if axis else place.real
    way = 1.0 if value - region[2 + axis] > region[axis] - value else -1.0
    return max(value - region[2 + axis], region[axis] - value), complex(way * (1 - axis), way * axis)
