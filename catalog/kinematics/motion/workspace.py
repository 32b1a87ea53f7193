"""The workspace of a point: all that it reaches with each input in its range, on the sketch's branch."""

import logging
import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog.kinematics.motion.points import require_moving
from catalog.kinematics.solver.branch import Array, branch_of
from catalog.mechanisms.mechanism import Mechanism, refuse_couplings, require_mechanism

_ON_BORDER = 1e-3


@dataclass(frozen=True, eq=False)
class Workspace:
    """A region of the plane, as `workspace` returns it.

    Attributes
    ----------
    mechanism, point
        The mechanism with its exact lengths, and the name of the point that moves.
    area
        The area, in the square of the mechanism's unit. It is 0 if the point only draws a curve.
    x, y
        The least and the greatest coordinate that the point reaches.
    boundary
        Rings of shape (corners, 2) that end where they begin. Outlines run anticlockwise and holes clockwise.
        Where the point only draws a curve, each ring runs along a piece of it and back.

    Examples
    --------
    >>> from catalog import example
    >>> ring = workspace(example("open-arm"), "T")
    >>> ring.holes, ring.contains([[2, 0], [0, 0]]).tolist()
    (1, [True, False])
    """

    mechanism: Mechanism
    point: str
    area: float
    x: tuple[float, float]
    y: tuple[float, float]
    boundary: tuple[Array, ...] = field(repr=False)

    @property
    def holes(self) -> int:
        """The number of regions within the outline that the point does not reach."""
        # Far from the origin, rounding would decide the sign.
        rings = (ring - ring[0] for ring in self.boundary)
        turns = (ring[:-1, 0] @ ring[1:, 1] - ring[1:, 0] @ ring[:-1, 1] for ring in rings)
        return sum(bool(each < 0) for each in turns) if self.area else 0

    @cached_property
    def transmission(self) -> dict[int, tuple[Array, ...]]:
        """For 0, 10, 20, 30, 45 and 60 degrees, the rings round what is reached with at least that angle.

        With two inputs the legs stay folded as sketched, and what they reach only otherwise is left out. With
        more, the best pose at each place counts. The rings are sampled, to about 1% of the whole.
        """
        from catalog.kinematics.motion.covering.shading import bands

        return bands(self.mechanism, self.point, self._shape)

    @cached_property
    def locks(self) -> Array:
        """A sample of the places of the point, in rows of x and y, at which the mechanism locks."""
        from catalog.kinematics.motion.covering.shading import lock_places

        return lock_places(self.mechanism, self.point, self._shape)

    def contains(self, places: ArrayLike) -> NDArray[np.bool_]:
        """Whether the point reaches each of some rows of x and y, to a part in 1,000 of the whole."""
        import shapely

        margin = _ON_BORDER * math.hypot(self.x[1] - self.x[0], self.y[1] - self.y[0])
        return np.asarray(shapely.dwithin(self._shape, shapely.points(np.asarray(places, float)), margin))

    def to_dict(self, *, transmission: bool = False, locks: bool = False) -> dict[str, Any]:
        """The workspace as `catalog workspace --format json` prints it, with the options of those names."""
        found = {"area": self.area, "x": list(self.x), "y": list(self.y), "boundary": _lists(self.boundary)}
        if transmission:
            bands = self.transmission.items()
            found["transmission"] = [{"least": least, "boundary": _lists(rings)} for least, rings in bands]
        return found | ({"locks": self.locks.tolist()} if locks else {})

    @cached_property
    def _shape(self) -> Any:
        import shapely

        if not self.area:
            return shapely.MultiLineString(self.boundary)
        shape: Any = shapely.Polygon()
        for ring in map(shapely.LinearRing, self.boundary):
            inside = shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)
            shape = shape.union(inside) if ring.is_ccw else shape.difference(inside)
        return shape


def share_covered(region: Workspace, polygon: Array) -> float:
    """The part of a polygon's area that is in a workspace."""
    from shapely import Polygon

    wanted = Polygon(polygon)
    return float(wanted.intersection(region._shape).area / wanted.area)


def _lists(rings: tuple[Array, ...]) -> list[Any]:
    return [ring.tolist() for ring in rings]


def workspace(mechanism: Mechanism, point: str) -> Workspace:
    """Find all that a point reaches with each input in its range, without passing a lock.

    Parameters
    ----------
    mechanism
        A mechanism of pins and sliders. An input without a range goes as far as it can.
    point
        The name of a point that moves.

    Returns
    -------
    Workspace
        The region, whose area is right to within 0.5%.

    Examples
    --------
    >>> from catalog import example
    >>> ring = workspace(example("open-arm"), "T")
    >>> round(ring.area, 1), len(ring.boundary), round(ring.x[1], 4)
    (17.8, 2, 2.4142)
    """
    from catalog.kinematics.motion.covering.cover import cover

    require_mechanism(mechanism)
    refuse_couplings(mechanism, "the workspace")
    require_moving(mechanism, point)
    branch = branch_of(mechanism)
    area, (left, right, bottom, top), rings, doubt = cover(branch, point)
    if doubt:
        logging.getLogger("catalog").warning("%s, so the area may be more than 0.5%% too small.", doubt)
    return Workspace(branch.locked.mechanism, point, area, (left, right), (bottom, top), tuple(rings))
