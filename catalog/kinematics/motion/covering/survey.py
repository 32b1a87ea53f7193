"""A first look at a workspace: lines from all over the inputs' box."""

from collections.abc import Iterator

import numpy as np

from catalog.kinematics.motion.covering.lines import Line, Travel
from catalog.kinematics.solver.legs import Leg

_WALK, _MOST_CORNERS = 4, 32


def survey_lines(travel: Travel) -> Iterator[Line]:
    """The lines through the sketch, of a random walk, and along the edges of the inputs' box."""
    pose, random = travel.sketch, np.random.default_rng(0)
    yield from (Line(travel, pose, axis) for axis in range(travel.inputs))
    for step in range(_WALK * travel.inputs):
        yield (line := Line(travel, pose, step % travel.inputs))
        pose = line.pose(random.uniform(0.1, 0.9))
    corners = [pose]
    for axis in range(travel.inputs):
        # A corner stays well short of a lock, which would cut the other lines short.
        lines = list(_lines_along(travel, axis, corners))
        corners = [line.pose(abs(end - 0.15 * line.locks[end])) for line in lines for end in (0, 1)]
        corners = [corners[each] for each in random.permutation(len(corners))[:_MOST_CORNERS]]
    for axis in range(travel.inputs):
        yield from _lines_along(travel, axis, corners)


def draws_curve(survey: list[Line]) -> bool:
    """Whether the inputs nowhere move the point in two directions."""
    return not any(_spreads(line.travel, line.pose(0.4)) for line in survey)


def _lines_along(travel: Travel, axis: int, poses: list[Leg]) -> Iterator[Line]:
    """Poses that differ in only that input share a line."""
    distinct = {tuple(np.delete(pose.end, axis).round(9)): pose for pose in poses}
    return (Line(travel, pose, axis) for pose in distinct.values())


def _spreads(travel: Travel, pose: Leg) -> bool:
    rates = pose.arrival(travel.point).velocities * travel.branch.in_units(np.ones(travel.inputs))
    rates = rates[np.abs(rates) > 1e-8 * travel.branch.locked.size]
    return len(rates) > 1 and bool(np.abs(np.sin(np.angle(rates / rates[0]))).max() > 1e-7)
