"""The table of what only some targets ask for: scatter, round lengths, obstacles and the rarer limits.

It begins with where each of its lists does, and a list begins with its count. A plain search has every list
empty, and is compiled without the kernels that read them.
"""

from typing import NamedTuple

from catalog._native import Floats, kernel, tail
from catalog.synthesis.search.plan import NONE

HOLES, BEARINGS, TRIANGLES, ENCOUNTERS, FIXED = range(5)
"""HOLES has for each edge the numbers of the holes at its start and at its end, or 0 for none. BEARINGS are
the holes whose forces differ, and TRIANGLES the three pins of each corner of a link. ENCOUNTERS has where
each `Encounter` is. FIXED has a `Dimension` and its value for each that is rounded already."""
LISTS, FIXED_WIDTH = 5, 4


class Dimension(NamedTuple):
    """The distance between two nodes. If `second` is -1 or -2, it is the x or the y of the first.

    With a `tip`, it is how far that node is to the left of the line from the first to the second.
    """

    first: int
    second: int
    tip: int = NONE


class Encounter(NamedTuple):
    """Two convex shapes that must stay so far `apart`. The first has the corners before `split`.

    A corner is a node and an x and y from it, in the axes of the pose; with no node it stands still. An axis
    that may part the shapes is two corners, and whether it lies across the line between them or along it.
    """

    apart: float
    split: int
    corner_count: int
    corners: Floats
    axis_count: int
    axes: Floats


@kernel
def count_of(extras: Floats, which: int) -> int:
    return int(extras[int(extras[which])])


@kernel
def list_of(extras: Floats, which: int) -> Floats:
    return tail(extras, int(extras[which]) + 1)


@kernel
def encounter_of(extras: Floats, number: int) -> Encounter:
    at = tail(extras, int(list_of(extras, ENCOUNTERS)[number]))
    return Encounter(at[0], int(at[1]), int(at[2]), tail(at, 4), int(at[3]), tail(at, 4 + 3 * int(at[2])))
