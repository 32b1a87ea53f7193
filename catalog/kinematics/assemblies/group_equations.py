"""An Assur group as equations in its bodies' turns and shifts.

Pins, and the equal turns at a slider, are linear and are solved first. What is left are Hermitian forms: that
each turn has length 1, and that each slider's two lines coincide.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from catalog.kinematics.assemblies.pinned_dyad import place_pinned_dyad
from catalog.kinematics.assemblies.placing import Parts, Placement, Placements
from catalog.kinematics.assemblies.roots import ComplexArray, is_isolated, real_roots
from catalog.kinematics.planning.groups import Group
from catalog.mechanisms.algebra import RANK_TOLERANCE


class Ways(NamedTuple):
    """The separate ways to place a group. `moving` says that in some other way it can still move."""

    found: list[Placements]
    complete: bool = True
    moving: bool = False
    solutions: int = 0
    """How many distinct simple solutions were found, the complex ones included."""


def place_group(parts: Parts, group: Group, placed: Placements) -> Ways:
    """Every way to put a group on the bodies that are placed."""
    if (closed_form := place_pinned_dyad(parts, group, placed)) is not None:
        return Ways(closed_form, solutions=2)
    equations = _GroupEquations(parts, group, placed)
    if (basis := _solve_linear(np.array(list(equations.linear())))) is None:
        return Ways([])
    forms = _independent(basis.conj().T @ np.array(list(equations.forms())) @ basis)
    if len(forms) < 2 * (basis.shape[1] - 1):
        return Ways([], moving=True)
    unmoved = np.array([1, *[1, 0] * len(group.bodies)])
    roots, complete, simple = real_roots(forms, np.append(1, basis[:, 1:].conj().T @ unmoved))
    isolated = [root for root in roots if is_isolated(forms, root)]
    solutions = ((basis @ root)[1:].reshape(-1, 2).tolist() for root in isolated)
    found: list[Placements] = [
        {
            body: Placement(turn / abs(turn), shift)
            for body, (turn, shift) in zip(group.bodies, rows, strict=True)
        }
        for rows in solutions
    ]
    return Ways(found, complete, len(isolated) < len(roots), simple)


class _GroupEquations:
    """A quantity is a row of coefficients: of 1, then of each body's turn and shift."""

    def __init__(self, parts: Parts, group: Group, placed: Placements) -> None:
        self._parts, self._group = parts, group
        self._one, *units = np.eye(1 + 2 * len(group.bodies), dtype=complex)
        self._rows = {body: (units[2 * n], units[2 * n + 1]) for n, body in enumerate(group.bodies)}
        self._pairs: list[tuple[int, int, int]] = []
        for joint in (*group.outer, *group.inner):
            joined = parts.locked.joined[joint]
            known = [body for body in joined if body in placed][:1]
            self._rows |= {
                body: (placed[body].turn * self._one, placed[body].shift * self._one) for body in known
            }
            first, *others = known + [body for body in joined if body in group.bodies]
            self._pairs += [(joint, first, other) for other in others]

    def linear(self) -> Iterator[ComplexArray]:
        for joint, first, second in self._pairs:
            quantity = self._direction if self._parts.locked.joints[joint].sliding else self._point
            yield quantity(joint, first) - quantity(joint, second)

    def forms(self) -> Iterator[ComplexArray]:
        for body in self._group.bodies:
            turn = self._rows[body][0]
            yield np.outer(turn, turn) - np.outer(self._one, self._one)
        for joint, first, second in self._pairs:
            if self._parts.locked.joints[joint].sliding:
                gap = self._point(joint, second) - self._point(joint, first)
                product = np.outer(self._direction(joint, first).conj(), gap)
                yield (product - product.conj().T) / 2j

    def _point(self, joint: int, body: int) -> ComplexArray:
        turn, shift = self._rows[body]
        return np.asarray(turn * self._parts.point(joint, body) + shift)

    def _direction(self, joint: int, body: int) -> ComplexArray:
        return np.asarray(self._rows[body][0] * self._parts.direction(joint, body))


def _solve_linear(rows: ComplexArray) -> ComplexArray | None:
    """A matrix that takes (1, free unknowns) to (1, turns and shifts), or None if the rows conflict."""
    left, values, right = np.linalg.svd(rows[:, 1:])
    rank = int((values > RANK_TOLERANCE).sum())
    wanted = -left.conj().T @ rows[:, 0]
    if abs(wanted[rank:]).max(initial=0) > RANK_TOLERANCE:
        return None
    basis = np.zeros((len(right) + 1, len(right) + 1 - rank), dtype=complex)
    basis[0, 0] = 1
    basis[1:, 0] = right[:rank].conj().T @ (wanted[:rank] / values[:rank])
    basis[1:, 1:] = right[rank:].conj().T
    return basis


def _independent(forms: ComplexArray) -> ComplexArray:
    """Real sums of the forms that say the same, without the ones that others imply."""
    flat = np.ascontiguousarray(forms).reshape(len(forms), -1).view(float)
    _, values, rows = np.linalg.svd(flat, full_matrices=False)
    return np.ascontiguousarray(rows[values > RANK_TOLERANCE]).view(complex).reshape(-1, *forms.shape[1:])
