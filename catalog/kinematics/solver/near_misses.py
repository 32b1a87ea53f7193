"""Change points that a mechanism only just misses, and the lengths that would make them exact.

At a change point the joints can hold a stress with no load. Near a missed one there is a pose that would be
such a point if its joints could part a little. That gap along the stress is the miss.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np

from catalog.errors import InputError
from catalog.kinematics.solver.branch import Branch
from catalog.kinematics.solver.knots import BRIDGED, INPUTS
from catalog.mechanisms.algebra import RANK_TOLERANCE, Array
from catalog.mechanisms.equations import Equations
from catalog.mechanisms.lengths import link_shapes
from catalog.mechanisms.mechanism import Mechanism
from catalog.mechanisms.singular import stationary_step

Lengths: TypeAlias = dict[tuple[str, str], float]

# Misses as parts of the size of the links that make them: none to speak of, and a hair.
_NONE, _HAIR = 1e-12, 3e-4
_SHARP = 3.0
_MOST_PEAKS, _MOST_POSES = 200, 12
_MOST_LINKS = 24


class Miss(NamedTuple):
    """A change point, missed by `gap` in the mechanism's units or passed if `exact`, near some inputs."""

    inputs: Array
    gap: float
    exact: bool
    by_a_hair: bool
    """If not, it is worth no notice, but its twin at the other flat pose may be."""
    part: Mechanism
    """The links around it, which are all of a small mechanism."""
    pose: Array
    stress: Array
    links: tuple[str, ...]
    """The moving links that bear the stress."""


def change_points(branch: Branch, knots: Array) -> list[Miss]:
    """Those at the bridges and at the sharpest bends of a traced path."""
    states = knots[:, -9 * len(branch.tables.number) :].reshape(len(knots), 3, -1)
    speeds = np.linalg.norm(states[:, 1], axis=1, keepdims=True) + 1e-300
    tangents, bends = states[:, 1] / speeds, states[:, 2] / np.maximum(speeds, 1e-3) ** 2
    bends -= tangents * (bends * tangents).sum(axis=1, keepdims=True)
    # The path's curvature among the poses, which stays small at an ordinary limit.
    curvature = np.nan_to_num(np.linalg.norm(bends, axis=1))
    curvature[knots[:, BRIDGED] != 0] = np.inf
    around = np.pad(curvature, 1)
    peaks = np.flatnonzero((curvature > _SHARP) & (curvature >= np.maximum(around[:-2], around[2:])))
    tried, found = list[tuple[Array, list[Miss]]](), []
    for knot in peaks[np.argsort(-curvature[peaks], kind="stable")][:_MOST_PEAKS]:
        state = states[knot, 0].reshape(-1, 3)
        place = np.column_stack([np.cos(state[:, 0]), np.sin(state[:, 0]), state[:, 1:]])
        inputs = branch.in_units(knots[knot, INPUTS : INPUTS + len(branch.tables.slides)])
        # A branch can come to one pose at several inputs.
        misses = next((misses for other, misses in tried if np.abs(place - other).max() < 0.1), None)
        if misses is None and len(tried) < _MOST_POSES:
            tried.append((place, misses := list(_near(branch, state, np.abs(bends[knot, ::3])))))
        bridged = bool(knots[knot, BRIDGED])
        found += (miss._replace(inputs=inputs, exact=miss.exact or bridged) for miss in misses or ())
    return found


def _near(branch: Branch, state: Array, bends: Array) -> Iterator[Miss]:
    """The change point near a pose, if it is missed by little."""
    names = list(branch.tables.number)
    part = _around(branch.locked.mechanism, names[int(np.argmax(bends >= 0.1 * bends.max()))])
    equations = Equations(part)
    start = pose = equations.pose_of(
        {name: branch.motion(*row) for name, row in zip(names, state, strict=True)}
    )
    rows = _independent(equations(pose)[1])
    if not (len(rows) and np.isfinite(pose).all()):
        return

    def system(at: Array) -> tuple[Array, Array]:
        residuals, jacobian = equations(at)
        return residuals[rows], jacobian[rows]

    for _ in range(12):
        residuals, jacobian = system(pose)
        left, values, right = np.linalg.svd(jacobian)
        firm = len(rows) - 1
        step = stationary_step(system, pose, left[:, firm:], right[firm:].T) @ right[firm:]
        step -= (residuals @ left[:, :firm] / np.maximum(values[:firm], 1e-6)) @ right[:firm]
        if equations.turn((pose := pose + step) - start) > 0.5 or np.abs(step).max() < 1e-10:
            break
    stress = np.zeros(len(equations.names))
    stress[rows] = left[:, -1] / np.abs(left[:, -1]).max()
    bearing = np.unique(equations.joining()[np.abs(stress) > 0.01])
    links = tuple(equations.links[number] for number in bearing if number >= 0)
    gap = abs(float(stress @ equations(pose)[0])) * part.size
    pins = [complex(*part.points[p]) for link in links for p in part.links[link] if p in part.pins]
    size = max((abs(first - second) for first, second in combinations(pins, 2)), default=part.size)
    if values[-1] < 1e-7 and gap < 10 * _HAIR * size:
        yield Miss(np.zeros(0), gap, gap < _NONE * size, gap < _HAIR * size, part, pose, stress, links)


def _independent(jacobian: Array) -> list[int]:
    """The rows that those before them do not imply."""
    basis, rows = np.zeros((0, jacobian.shape[1])), []
    for number, rest in enumerate(jacobian):
        for _ in range(2):
            rest = rest - (basis @ rest) @ basis
        if (length := np.linalg.norm(rest)) > RANK_TOLERANCE:
            basis = np.vstack([basis, rest / length])
            rows.append(number)
    return rows


def _around(mechanism: Mechanism, link: str) -> Mechanism:
    """The frame and the links nearest to one link, as a mechanism."""
    if len(mechanism.links) <= _MOST_LINKS:
        return mechanism
    joints = [*mechanism.pins.values(), *(slider.links for slider in mechanism.sliders.values())]
    near, grounded = [link], False
    for each in near:
        joined = dict.fromkeys(other for joint in joints if each in joint for other in joint)
        grounded |= mechanism.frame in joined
        if len(near) < _MOST_LINKS or not grounded:
            near += [other for other in joined if other not in near and other != mechanism.frame]
    links = {name: mechanism.links[name] for name in near}
    points = {point: mechanism.points[point] for own in links.values() for point in own}
    links[mechanism.frame] = tuple(point for point in mechanism.links[mechanism.frame] if point in points)
    sliders = {name: each for name, each in mechanism.sliders.items() if links.keys() >= set(each.links)}
    return Mechanism(frame=mechanism.frame, points=points, links=links, sliders=sliders)


def exact_lengths(mechanism: Mechanism, misses: Sequence[Miss]) -> Lengths:
    """Lengths that make these change points exact: round ones where there is a choice. Empty if none do."""
    misses = list({id(miss.stress): miss for miss in misses}.values())
    bars = {
        (first, second): math.dist(mechanism.points[first], mechanism.points[second])
        for link in dict.fromkeys(link for miss in misses for link in miss.links)
        for first, second in combinations((p for p in mechanism.links[link] if p in mechanism.pins), 2)
    }
    slopes = {ends: _slope(misses, ends, length) for ends, length in bars.items()}
    bars = {ends: length for ends, length in bars.items() if np.abs(slopes[ends]).max() > 0.01}
    # The last bars take what is left to them, so that a crank keeps its round length.
    spent: list[tuple[str, str]] = []
    for ends in reversed(bars):
        if np.linalg.matrix_rank([slopes[each] for each in (*spent, ends)], tol=0.02) > len(spent):
            spent.append(ends)
    within = 2 * max(miss.gap for miss in misses)
    lengths = {ends: length if ends in spent else _rounded(length, within) for ends, length in bars.items()}
    lengths = {ends: length for ends, length in lengths.items() if ends in spent or length != bars[ends]}
    for _ in range(4 if spent else 0):
        changes = np.linalg.lstsq(
            np.array([slopes[ends] for ends in spent]).T, _gaps(misses, lengths), rcond=None
        )[0]
        lengths |= {ends: lengths[ends] - float(change) for ends, change in zip(spent, changes, strict=True)}
    if np.abs(_gaps(misses, lengths)).max() > 10 * _NONE * mechanism.size:
        return {}
    return {ends: float(f"{length:.13g}") for ends, length in lengths.items()}


def _gaps(misses: Sequence[Miss], lengths: Lengths) -> Array:
    """Each miss if the links had these lengths."""
    gaps = []
    for *_, part, pose, stress, _ in misses:
        own = {ends: length for ends, length in lengths.items() if _has_bar(part, ends)}
        equations = Equations(part, shapes=link_shapes(replace(part, lengths=own)))
        # The gap is stationary in the pose, but its second-order change counts at these digits.
        for _ in range(3):
            residuals, jacobian = equations(pose)
            unit = stress / np.linalg.norm(stress)
            firm = np.eye(len(unit)) - np.outer(unit, unit)
            pose = pose - np.linalg.lstsq(firm @ jacobian, firm @ residuals, rcond=1e-6)[0]
        gaps.append(stress @ equations(pose)[0] * part.size)
    return np.array(gaps)


def _has_bar(part: Mechanism, ends: tuple[str, str]) -> bool:
    return any(set(ends) <= set(points) for link, points in part.links.items() if link != part.frame)


def _slope(misses: Sequence[Miss], ends: tuple[str, str], length: float) -> Array:
    try:
        return (_gaps(misses, {ends: length * (1 + 1e-6)}) - _gaps(misses, {ends: length})) / (1e-6 * length)
    except InputError:
        return np.zeros(len(misses))


def _rounded(length: float, within: float) -> float:
    """The number of fewest digits that is near enough, or the length itself if none has five or fewer."""
    near = (float(f"{length:.{digits}g}") for digits in range(1, 6))
    return next((each for each in near if abs(each - length) < max(within, 3e-6 * length)), length)
