"""The lengths that turn missed change points into exact ones."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import TypeAlias

import numpy as np

from catalog.errors import InputError
from catalog.kinematics.solver.near_misses import Miss
from catalog.mechanisms.algebra import CLOSED, Array
from catalog.mechanisms.equations import Equations
from catalog.mechanisms.lengths import link_shapes
from catalog.mechanisms.mechanism import Mechanism

Lengths: TypeAlias = dict[tuple[str, str], float]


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
    if np.abs(_gaps(misses, lengths)).max() > CLOSED * mechanism.size:
        return {}
    changed = (ends for ends in lengths if not math.isclose(lengths[ends], bars[ends], rel_tol=1e-12))
    return {ends: float(f"{lengths[ends]:.13g}") for ends in changed}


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
