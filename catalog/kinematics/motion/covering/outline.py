"""One polygon from the places round the borders of a grid's cells."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from catalog.kinematics.motion.covering.region import without_slivers
from catalog.kinematics.solver.branch import Array

# In cells: the longest gap in a horn that is bridged, and half the width of a hair.
_GAP, _HAIR = 8, 1 / 500
# A piece that stays apart is dropped if it has less than this part of the area.
_SPECK = 5e-5


def outline(borders: list[tuple[Array, bool]], tips: Array, side: float) -> Any:
    """Each border has its places, and whether it is a hole's. The `tips` are reached too."""
    rings = [(shapely.Polygon(places), is_hole) for places, is_hole in borders]
    shape: Any = shapely.Polygon()
    # An island comes after the hole that it lies in.
    for ring, is_hole in sorted(rings, key=lambda each: -each[0].area):
        inside = shapely.make_valid(ring, method="structure", keep_collapsed=False)
        shape = shape.difference(inside) if is_hole else shape.union(inside)
    # Horns and waists that are narrower than a cell stay, as hairs.
    hairs = shapely.multilinestrings([ring.exterior for ring, _ in rings]).difference(shape)
    lone = [places[0] for places, _ in borders if not np.ptp(places, axis=0).any()]
    dots = shapely.multipoints([*lone, *tips])
    shape = shapely.union_all([shape, *shapely.buffer([hairs, dots], _HAIR * side, quad_segs=1)])
    bridges = shapely.MultiLineString([*_bridges(shapely.get_parts(shape), _GAP * side)])
    parts = shapely.get_parts(shape.union(bridges.buffer(_HAIR * side, quad_segs=1)))
    shape = shapely.multipolygons(parts[shapely.area(parts) > _SPECK * shape.area])
    return without_slivers(shape, side / 4).simplify(side / 50)


def _bridges(parts: Any, longest: float) -> Iterator[Any]:
    """The shortest lines that join the parts and close no loop: a horn's cells need not touch."""
    pairs = shapely.STRtree(parts).query(parts, "dwithin", longest)
    pairs = pairs[:, pairs[0] < pairs[1]]
    lines, piece = shapely.shortest_line(*parts[pairs]), np.arange(len(parts))
    for number in np.argsort(shapely.length(lines), kind="stable"):
        one, other = piece[pairs[:, number]]
        if one != other:
            piece[piece == other] = one
            yield lines[number]
