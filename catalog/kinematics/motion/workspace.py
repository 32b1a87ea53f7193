"""The workspace of a point: all that it reaches with each input in its range, on the sketch's branch."""

import logging
from dataclasses import dataclass, field
from typing import Any

from catalog.kinematics.motion.points import require_moving
from catalog.kinematics.solver.branch import Array, branch_of
from catalog.mechanisms.mechanism import Mechanism, refuse_couplings, require_mechanism


@dataclass(frozen=True, eq=False)
class Workspace:
    """A region of the plane, as `workspace` returns it."""

    mechanism: Mechanism
    point: str
    area: float
    x: tuple[float, float]
    """The least and the greatest x that the point reaches."""
    y: tuple[float, float]
    boundary: tuple[Array, ...] = field(repr=False)
    """Rings of shape (corners, 2) that end where they begin. Outlines run anticlockwise and holes clockwise.

    Where the point only draws a curve, each ring runs along a piece of it and back.
    """

    @property
    def holes(self) -> int:
        # Far from the origin, rounding would decide the sign.
        rings = (ring - ring[0] for ring in self.boundary)
        turns = (ring[:-1, 0] @ ring[1:, 1] - ring[1:, 0] @ ring[:-1, 1] for ring in rings)
        return sum(bool(each < 0) for each in turns) if self.area else 0

    def to_dict(self) -> dict[str, Any]:
        """The workspace as `catalog workspace --format json` prints it."""
        rings = [ring.tolist() for ring in self.boundary]
        return {"area": self.area, "x": list(self.x), "y": list(self.y), "boundary": rings}


def workspace(mechanism: Mechanism, point: str) -> Workspace:
    """All that a point reaches with each input in its range, without passing a lock. The area is within 0.5%.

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
