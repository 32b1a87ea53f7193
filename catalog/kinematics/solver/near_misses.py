"""Change points that a mechanism only just misses.

At a change point the joints can hold a stress with no load. Near a missed one there is a pose that would be
such a point if its joints could part a little. That gap along the stress is the miss.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from catalog.errors import InputError
from catalog.kinematics.solver.branch import Branch
from catalog.kinematics.solver.knots import BRIDGED, INPUTS
from catalog.mechanisms.algebra import Array, independent_rows, null_space
from catalog.mechanisms.equations import Equations, Motions
from catalog.mechanisms.joints import KINDS
from catalog.mechanisms.mechanism import Mechanism
from catalog.mechanisms.singular import stationary_step

# Misses as parts of the size of the links that make them: none to speak of, and a hair.
_NONE, _HAIR = 1e-12, 3e-4
_BRIDGEABLE = 1e-9
_SHARP = 3.0
_MOST_PEAKS, _MOST_POSES = 200, 12
_MOST_GROUPS, _MOST_LINKS = 8, 24
# A singular value above this is too far from a change point to look for one.
_FAR = 0.15


class Miss(NamedTuple):
    """A change point, missed by `gap` in the mechanism's units or passed if `exact`, near some inputs."""

    inputs: Array
    gap: float
    exact: bool
    by_a_hair: bool
    """If not, it is worth no notice, but its twin at the other flat pose may be."""
    part: Mechanism
    """The links around it, as a mechanism."""
    pose: Array
    stress: Array
    links: tuple[str, ...]
    """The moving links that bear the stress."""


def change_points(branch: Branch, knots: Array) -> list[Miss]:
    """Those at the bridges and at the sharpest bends of a traced path."""
    states = branch.states_of(knots).reshape(len(knots), 3, -1)
    speeds = np.linalg.norm(states[:, 1], axis=1, keepdims=True) + 1e-300
    tangents, bends = states[:, 1] / speeds, states[:, 2] / np.maximum(speeds, 1e-3) ** 2
    bends -= tangents * (bends * tangents).sum(axis=1, keepdims=True)
    # The path's curvature among the poses, which stays small at an ordinary limit.
    curvature = np.nan_to_num(np.linalg.norm(bends, axis=1))
    curvature[knots[:, BRIDGED] != 0] = np.inf
    around = np.pad(curvature, 1)
    peaks = np.flatnonzero((curvature > _SHARP) & (curvature >= np.maximum(around[:-2], around[2:])))
    tried, found = list[tuple[Array, list[Miss]]](), list[Miss]()
    for knot in peaks[np.argsort(-curvature[peaks], kind="stable")][:_MOST_PEAKS]:
        state = states[knot, 0].reshape(-1, 3)
        place = np.column_stack([np.cos(state[:, 0]), np.sin(state[:, 0]), state[:, 1:]])
        inputs = branch.in_units(knots[knot, INPUTS : INPUTS + len(branch.tables.slides)])
        # A branch can come to one pose at several inputs.
        misses = next((misses for other, misses in tried if np.abs(place - other).max() < 0.1), None)
        if misses is None and len(tried) < _MOST_POSES:
            tried.append((place, misses := list(_near(branch, state, np.abs(states[knot, 2, ::3])))))
        passed = max(_BRIDGEABLE, 10 * branch.tables.play) * branch.locked.size * float(knots[knot, BRIDGED])
        found += (
            miss._replace(inputs=inputs, exact=miss.exact or miss.gap < passed) for miss in misses or ()
        )
    return found


def _near(branch: Branch, state: Array, accelerations: Array) -> Iterator[Miss]:
    """The change points near a pose. Each group that is nearly singular there may have one."""
    names = list(branch.tables.number)
    motions = {name: branch.motion(*row) for name, row in zip(names, state, strict=True)}
    # A group that bends sharply shakes all those after it, so the first to look at is where that begins.
    so_far = 1 + np.maximum.accumulate(accelerations)
    spans = sorted(
        branch.tables.spans[1:], key=lambda span: so_far[span.first_link - 1] / so_far[span.end_link - 1]
    )
    for span in spans[:_MOST_GROUPS]:
        own = names[span.first_link : span.end_link]
        for part in _parts_around(branch, own):
            equations = Equations(part)
            columns = np.repeat([link in own for link in equations.links], 3)
            if not null_space(equations(equations.pose_of(motions))[1][:, columns], _FAR).size:
                break
            if miss := _miss(part, motions):
                yield miss
                break


def _parts_around(branch: Branch, group: Sequence[str]) -> Iterator[Mechanism]:
    """A group with more and more of the links before it. The fewest tell two change points at once apart."""
    number, joints_of = branch.tables.number, branch.locked.joints_of
    near = fresh = set(group)
    while fresh and len(near) <= _MOST_LINKS:
        joined = {other for link in fresh for joint in joints_of[link] for other in joint.links}
        fresh = {link for link in joined - near if 0 < number[link] < number[group[0]]}
        near = near | fresh
        if part := _part(branch.locked.mechanism, sorted(near, key=number.__getitem__)):
            yield part


def _miss(part: Mechanism, motions: Motions) -> Miss | None:
    """The change point of some links near a pose, if it is missed by little."""
    equations = Equations(part)
    start = pose = equations.pose_of(motions)
    rows = independent_rows(equations(pose)[1])
    if not (len(rows) and np.isfinite(pose).all()):
        return None

    def system(at: Array) -> tuple[Array, Array]:
        residuals, jacobian = equations(at)
        return residuals[rows], jacobian[rows]

    for _ in range(12):
        residuals, jacobian = system(pose)
        left, values, right = np.linalg.svd(jacobian)
        if values[-1] > _FAR:
            return None
        firm = len(rows) - 1
        step = stationary_step(system, pose, left[:, firm:], right[firm:].T) @ right[firm:]
        step -= (residuals @ left[:, :firm] / np.maximum(values[:firm], 1e-6)) @ right[:firm]
        if equations.turn((pose := pose + step) - start) > 0.5 or np.abs(step).max() < 1e-10:
            break
    stress = np.zeros(len(equations.rows))
    stress[rows] = left[:, -1] / np.abs(left[:, -1]).max()
    bearing = np.unique(equations.joining()[np.abs(stress) > 0.01])
    links = tuple(equations.links[number] for number in bearing if number >= 0)
    gap = abs(float(stress @ equations(pose)[0])) * part.size
    pins = [complex(*part.points[p]) for link in links for p in part.links[link] if p in part.pins]
    size = max((abs(first - second) for first, second in combinations(pins, 2)), default=part.size)
    if values[-1] > 1e-7 or gap > 10 * _HAIR * size:
        return None
    return Miss(np.zeros(0), gap, gap < _NONE * size, gap < _HAIR * size, part, pose, stress, links)


def _part(mechanism: Mechanism, near: Sequence[str]) -> Mechanism | None:
    """Some links and the frame as a mechanism, unless they are not yet joined to it."""
    links = {name: mechanism.links[name] for name in near}
    points = {point: mechanism.points[point] for own in links.values() for point in own}
    links[mechanism.frame] = tuple(point for point in mechanism.links[mechanism.frame] if point in points)
    joints: dict[str, Any] = {
        section: {
            name: joint
            for name, joint in getattr(mechanism, section).items()
            if links.keys() >= set(joint.joined(mechanism))
        }
        for section in KINDS
    }
    try:
        return Mechanism(frame=mechanism.frame, points=points, links=links, **joints)
    except InputError:
        return None
