"""How much a design magnifies the errors in its holes, as `dynamics.influence` defines it.

By virtual work a hole's influence is the force on its pin under a unit load at the point.
"""

import math

from catalog._native import Complexes, Floats, complexes, floats, kernel, tail
from catalog.mechanisms.linear import dot, normal, scaled
from catalog.synthesis.duty.posing import bearing_force
from catalog.synthesis.duty.schedule import Schedule, Trace
from catalog.synthesis.duty.slopes import balance, open_gaps, pass_on, pull_gaps, pull_place
from catalog.synthesis.duty.tables import Linkage, Pose, pose_at

ARM = 0.25
"""A turn of the end-effector counts as the shift of a point so many sizes of the target away."""


@kernel
def _squares(linkage: Linkage, pose: Pose, load: complex, factor: float, pulls: Complexes) -> float:
    """The sum of the holes' squared forces under a load, or under a moment if the load is zero.

    The pulls of half that sum are added, times the factor.
    """
    size, total = linkage.unknowns, 0.0
    loading, torques = complexes(linkage.arm_count), floats(size + linkage.inputs)
    tensions, gaps = floats(size), complexes(size // 2)
    pull_place(linkage, linkage.traced, load, loading)
    if load == 0:
        loading[linkage.heading_arm] = scaled(normal(pose.arms[linkage.heading_arm]), ARM)
    balance(linkage, pose, loading, torques, tensions)
    for number in range(linkage.hole_count):
        hole = tail(linkage.holes, 3 * number)
        force = bearing_force(linkage, tensions, (hole[0], hole[1]), load)
        if hole[2] >= 0:
            across = normal(pose.arms[hole[2]])
            pulls[hole[2]] -= scaled(normal(force), factor * dot(across, force))
            force = scaled(across, dot(across, force))
        total += dot(force, force)
        if factor:
            open_gaps(linkage, (hole[0], hole[1]), scaled(force, factor), gaps)
    if factor:
        pull_gaps(linkage, pose, tensions, gaps, load, pulls)
    return total


@kernel
def _at_row(
    linkage: Linkage, schedule: Schedule, trace: Trace, sample: int, loads: int, factor: float, slope: Floats
) -> float:
    pose, pulls = pose_at(linkage, trace.poses, sample), complexes(linkage.arm_count)
    total = 0.0
    for number in range(loads):
        total += _squares(linkage, pose, 1 + 0j if number == 0 else 1j if number == 1 else 0j, factor, pulls)
    if factor:
        pass_on(linkage, schedule, trace.design, pose, sample, pulls, slope)
    return total


@kernel
def magnification(
    linkage: Linkage, schedule: Schedule, trace: Trace, loads: int, factor: float, slope: Floats
) -> float:
    """Under two `loads` for the point's shift, or three with the turn. Given one over itself as the `factor`,
    it adds its derivative to the slope."""
    total = 0.0
    for row in range(schedule.rows):
        share, sample = schedule.shares[row], row * schedule.steps
        if share:
            total += share * _at_row(linkage, schedule, trace, sample, loads, factor * share, slope)
    return math.sqrt(total)
