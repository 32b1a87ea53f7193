"""What is left over when the inputs move and the Add-links keep their lengths.

Yamamoto, Iwatsuki and Ikeda (2020), section 6: the Add-link with the least such residual is the quickest to
close. The solver's own kernels do the work here, in plain Python.
"""

import cmath
import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from catalog._native import complexes
from catalog.kinematics.solver.branch import Branch
from catalog.kinematics.solver.constraints import measure
from catalog.kinematics.solver.dyads import construct, hang, pinned_dyad, transmission
from catalog.kinematics.solver.tables import (
    NO_INPUT,
    Pair,
    Solver,
    open_solver,
    pair_of,
    pose_width,
    slopes_of,
    span_of,
    step_of,
)
from catalog.kinematics.solver.tabulating import Tables
from catalog.mechanisms.linear import cross

_PROBE_DEGREES = 5.0

Ends: TypeAlias = tuple[int, int] | None
"""The known and the unknown pin of an Add-link. None for a step that has no such bar."""


class Probe:
    """A mechanism 5° from its sketch: backwards if forwards locks, and less far if both do."""

    def __init__(self, branch: Branch) -> None:
        tables, size = branch.tables, branch.locked.size
        inputs = np.where(tables.slides, math.radians(_PROBE_DEGREES) * size, _PROBE_DEGREES)
        if (limit := branch.limit_towards(inputs)) is not None:
            inputs = -inputs if branch.limit_towards(-inputs) is None else limit / 2
        self._drives = [
            complex(value / size) if slides else cmath.rect(1, math.radians(value))
            for value, slides in zip(inputs, tables.slides, strict=True)
        ]
        state = branch.states(inputs[np.newaxis], 0 * inputs)[0, 0].tolist()
        self._poses = {
            link: (cmath.rect(1, angle), complex(x, y))
            for link, (angle, x, y) in zip(tables.number, state, strict=True)
        }

    @np.errstate(divide="raise", invalid="raise")
    def residual(self, tables: Tables, stage: int, bars: Sequence[Ends]) -> float | None:
        """The norm of a stage's gaps, given each of its steps' bar. None if it does not assemble."""
        solver = self._solver(tables)
        span = span_of(solver, stage)
        steps = range(span.first_step, span.end_step)
        try:
            sides = {step: math.copysign(1.0, transmission(solver, step)) for step in steps}
            for number, link in zip(range(span.first_link), tables.number, strict=False):
                solver.turns[number], solver.shifts[number] = self._poses[link]
            for step, ends in zip(steps, bars, strict=True):
                alone = span._replace(first_step=step, end_step=step + 1)
                if not (_swing(solver, tables, step, ends) if ends else construct(solver, alone, sides, 1)):
                    return None
        except ArithmeticError:
            return None
        measure(solver, span)
        gaps = (slopes_of(solver, row).gap for row in range(span.first_row, span.end_row))
        return tables.locked.size * math.hypot(*gaps)

    def _solver(self, tables: Tables) -> Solver:
        """A solver with its links as sketched, and one link to spare."""
        table, places, matrix, play = tables.arguments()
        solver = open_solver(table, places, matrix, play, complexes(pose_width(table)), 1)
        turns, shifts = np.ones(solver.links + 1, complex), complexes(solver.links + 1)
        return solver._replace(turns=turns, shifts=shifts, drives=np.array([*self._drives, 1]))


def _swing(solver: Solver, tables: Tables, step: int, ends: tuple[int, int]) -> bool:
    """Solve the dyad that an Add-link, as the spare link, makes with its body."""
    held, spare = pair_of(solver, step_of(solver, step)[1]), solver.links
    known, unknown = (tables.locked.joints[joint] for joint in ends)
    anchor = min(tables.number[link] for link in known.links)
    link = next(number for name in unknown.links if held.root <= (number := tables.number[name]) < held.end)
    outer = Pair(spare, anchor, False, NO_INPUT, 0, spare, spare + 1, known.place)
    hang(solver, outer)
    hang(solver, held)
    heading = held.place if held.sliding else 1j * (unknown.place - held.place)
    side = math.copysign(1.0, cross(1j * (unknown.place - known.place), heading))
    return pinned_dyad(solver, outer, outer._replace(other=link, place=unknown.place), held, side) >= 0
