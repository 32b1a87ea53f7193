"""How far a pin is outside a polygon, and how deep a moving shape is in an obstacle.

Polygons lie one after another in a vector, each as its number of corners and then those, anticlockwise. Each
measure also adds its pulls on the arms, if it is asked to `derive`.
"""

import math
from typing import NamedTuple

from catalog._native import Complexes, complexes, count_bits, ints, kernel, lowest_bit, tail
from catalog.mechanisms.linear import cross, dot, normal, scaled
from catalog.synthesis.duty.posing import TINY, length
from catalog.synthesis.duty.slopes import pull_place
from catalog.synthesis.duty.tables import Linkage, Pose

# A corner this near to a side is on it.
_ON_SIDE = 1e-12


class Contact(NamedTuple):
    """The depth grows as the point that is a `share` of the way between two corners moves along `push`."""

    depth: float
    push: complex
    first: int
    second: int
    share: float


@kernel
def _outside(polygon: Complexes, place: complex) -> tuple[float, complex]:
    """The distance from the border, below zero within it, and the direction in which it grows."""
    count, least, away, outward, sign = int(polygon[0].real), math.inf, 0j, 0j, 1.0
    for number in range(count):
        start, end = polygon[1 + number], polygon[1 + (number + 1) % count]
        side, offset = end - start, place - start
        gap = offset - scaled(side, min(max(dot(offset, side) / dot(side, side), 0.0), 1.0))
        if dot(gap, gap) < least:
            least, away, outward = dot(gap, gap), gap, -normal(side)
        if (start.imag > place.imag) != (end.imag > place.imag) and cross(side, offset) * side.imag > 0:
            sign = -sign
    way = scaled(away, sign) if least > _ON_SIDE * _ON_SIDE else outward
    return sign * math.sqrt(least), scaled(way, 1 / length(way))


@kernel
def pin_outside(
    linkage: Linkage, pose: Pose, pin: int, polygon: Complexes, carried: bool, pulls: Complexes, derive: bool
) -> float:
    """A polygon that is `carried` is in the axes of the end-effector's pose."""
    axis = pose.arms[linkage.heading_arm] if carried else 1 + 0j
    offset = pose.places[pin] - (pose.places[linkage.traced] if carried else 0j)
    distance, way = _outside(polygon, offset * axis.conjugate())
    if derive:
        pull_place(linkage, pin, way * axis, pulls)
        if carried:
            pull_place(linkage, linkage.traced, -way * axis, pulls)
            pulls[linkage.heading_arm] += offset * way.conjugate()
    return distance


@kernel
def _farthest(corners: Complexes, count: int, way: complex) -> int:
    best = 0
    for number in range(1, count):
        if dot(way, corners[number] - corners[best]) > 0:
            best = number
    return best


@kernel
def _contact(shape: Complexes, count: int, ordered: bool, obstacle: Complexes) -> Contact:
    """Two convex shapes are apart just when a side of one has all of the other beyond it. Unless the moving
    one's corners are `ordered`, it is their hull."""
    sides, corners, best = int(obstacle[0].real), tail(obstacle, 1), Contact(math.inf, 0j, 0, 0, 0.0)
    for number in range(sides):
        inward = normal(corners[(number + 1) % sides] - corners[number])
        inward = scaled(inward, 1 / length(inward))
        deepest = _farthest(shape, count, inward)
        depth = dot(inward, shape[deepest] - corners[number])
        if depth < best.depth:
            best = Contact(depth, inward, deepest, deepest, 0.0)
    for first in range(count):
        for ahead in range(1, 2 if ordered else count):
            second = (first + ahead) % count
            side = shape[second] - shape[first]
            outward = scaled(normal(side), -1 / length(side))
            is_side = (
                ordered or dot(outward, shape[_farthest(shape, count, outward)] - shape[first]) < _ON_SIDE
            )
            if is_side and length(side) > _ON_SIDE:
                offset = corners[_farthest(corners, sides, -outward)] - shape[first]
                if -dot(outward, offset) < best.depth:
                    share = dot(side, offset) / (dot(side, side) + TINY)
                    best = Contact(-dot(outward, offset), outward, first, second, share)
    return best


@kernel
def hull_depth(
    linkage: Linkage, pose: Pose, points: int, obstacle: Complexes, pulls: Complexes, derive: bool
) -> float:
    """For the hull of a mask of points."""
    count = count_bits(points)
    shape, numbers = complexes(count), ints(count)
    for at in range(count):
        numbers[at], points = lowest_bit(points), points & (points - 1)
        shape[at] = pose.places[numbers[at]]
    contact = _contact(shape, count, False, obstacle)
    if derive:
        pull_place(linkage, numbers[contact.first], scaled(contact.push, 1 - contact.share), pulls)
        pull_place(linkage, numbers[contact.second], scaled(contact.push, contact.share), pulls)
    return contact.depth


@kernel
def outline_depth(
    linkage: Linkage, pose: Pose, outline: Complexes, obstacle: Complexes, pulls: Complexes, derive: bool
) -> float:
    """For a convex polygon in the axes of the end-effector's pose."""
    count = int(outline[0].real)
    shape = complexes(count)
    for at in range(count):
        shape[at] = pose.places[linkage.traced] + outline[1 + at] * pose.arms[linkage.heading_arm]
    contact = _contact(shape, count, True, obstacle)
    if derive:
        first, second = outline[1 + contact.first], outline[1 + contact.second]
        touching = first + scaled(second - first, contact.share)
        pull_place(linkage, linkage.traced, contact.push, pulls)
        pulls[linkage.heading_arm] += contact.push * touching.conjugate()
    return contact.depth
