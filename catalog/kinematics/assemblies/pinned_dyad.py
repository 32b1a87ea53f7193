"""The commonest group in closed form, which is a hundred times quicker than by homotopy."""

from catalog.kinematics.assemblies.placing import Parts, Placement, Placements
from catalog.kinematics.planning.groups import Group
from catalog.kinematics.solver.intersections import bars

# Nearer than this to a dead centre or to one pivot, the homotopy decides what counts as a root.
_CLEAR = 1e-6


def place_pinned_dyad(parts: Parts, group: Group, placed: Placements) -> list[Placements] | None:
    """Both ways to place an RRR dyad, or neither. None for any other group, and for a doubtful pose."""
    locked = parts.locked
    if (len(group.bodies), len(group.inner), len(group.outer)) != (2, 1, 2):
        return None
    holds = [[joint for joint in group.outer if body in locked.joined[joint]] for body in group.bodies]
    if any(len(own) != 1 for own in holds) or any(
        locked.joints[j].sliding for j in group.inner + group.outer
    ):
        return None
    pivots = [parts.known_point(joint, placed) for (joint,) in holds]
    sources = [parts.point(joint, body) for (joint,), body in zip(holds, group.bodies, strict=True)]
    arms = [parts.point(group.inner[0], body) - at for body, at in zip(group.bodies, sources, strict=True)]
    if min(abs(base := pivots[1] - pivots[0]), *map(abs, arms)) < _CLEAR:
        return None
    found: list[Placements] = []
    for side in (1, -1):
        *turns, square = bars(base, arms[0], arms[1], side)
        if (square := square * abs(arms[0] * arms[1] / base**2) ** 2) < _CLEAR:
            return [] if square < -_CLEAR else None
        ends = zip(group.bodies, turns, pivots, sources, strict=True)
        found.append({body: Placement(turn, pivot - turn * source) for body, turn, pivot, source in ends})
    return found
