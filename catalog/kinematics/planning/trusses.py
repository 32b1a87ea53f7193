"""The Baranov truss behind a group of a mechanism with dimensions."""

from catalog.analysis.trusses import GroupTruss, group_truss
from catalog.kinematics.planning.bodies import Locked
from catalog.kinematics.planning.groups import Group


def truss_of(locked: Locked, group: Group) -> GroupTruss:
    """A group with a slider or a coupling has none."""
    if group.couplings or any(locked.joints[joint].sliding for joint in group.inner + group.outer):
        return GroupTruss()
    inner = [[body for body in locked.joined[joint] if body in group.bodies] for joint in group.inner]
    return group_truss([*inner, *(locked.joined[joint] for joint in group.outer)], group.bodies)
