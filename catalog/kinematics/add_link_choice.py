"""List a stage's Add-link candidates, and choose by the residual norm of Yamamoto et al. (2020), section 6."""

import cmath
import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from catalog.chains.graph import members
from catalog.kinematics.bodies import FRAME
from catalog.kinematics.planning import SMALL, Kind, Planner, Progress, Stage, Step, count_add_links
from catalog.kinematics.solver.branch import Branch
from catalog.kinematics.solver.constraints import pair_gap
from catalog.kinematics.solver.dyads import construct, cross, hang, pinned_dyad, transmission
from catalog.kinematics.solver.tables import NO_INPUT, Pair, Solver, Tables, open_solver, pair_of, span_of

_PROBE_DEGREES = 5.0


@dataclass(frozen=True, slots=True)
class AddLink:
    """A bar that is imagined between a known pin and an unknown pin of `link`, to make a dyad with it.

    Where there is no such pair of pins, `joints` is the link's known joint alone, which is held still.
    `number` says which Add-link of the procedure this is a candidate for, from 1. `least` is whether the
    procedure can be finished from it with no extra Add-link. `residual` is the norm of the left-over gaps
    when the inputs move by 5° and the Add-links keep their lengths; None if not `least` or not assembled.
    """

    number: int
    joints: tuple[str, ...]
    link: str
    least: bool
    residual: float | None
    chosen: bool = False


class Choice(NamedTuple):
    """The stages as chosen, and every candidate for every Add-link."""

    stages: tuple[Stage, ...]
    candidates: tuple[AddLink, ...]


# The known and the unknown pin of an Add-link, or None for one that holds a joint still.
_Ends = tuple[int, int] | None


class Chooser:
    def __init__(self, branch: Branch) -> None:
        self._branch, self._locked = branch, branch.locked
        self._stages = list(branch.stages)
        self._candidates: list[AddLink] = []
        self._chosen: dict[int, _Ends] = {}

    def choose(self) -> Choice:
        """Each Add-link in turn, with the later ones of its stage at their first candidates."""
        placed = [FRAME]
        for index, stage in enumerate(self._branch.stages):
            planner = Planner(self._locked, stage.bodies)
            progress = planner.advance(Progress.start(self._locked, placed))
            while any(planner.choices(progress)):
                progress = self._choose_next(index, planner, progress)
            placed += stage.bodies
        return Choice(tuple(self._stages), tuple(self._candidates))

    def _choose_next(self, index: int, planner: Planner, progress: Progress) -> Progress:
        stage, number = self._stages[index], len(self._chosen) + 1
        small = len(self._locked.bodies) <= SMALL
        everywhere = Planner(self._locked, range(len(self._locked.bodies))) if small else planner
        found: list[tuple[AddLink, Stage, Step, _Ends]] = []
        for step in everywhere.choices(progress):
            plan = self._completed(stage, planner, progress, step)
            tables = plan and Tables(self._locked, (*self._stages[:index], plan))
            for ends in self._ends(stage, progress, step):
                joints = tuple(self._locked.joints[joint].name for joint in ends or step.joints)
                link = self._locked.link_at(ends[1] if ends else step.joints[0], step.bodies[0])
                held = {**self._chosen, step.bodies[0]: ends}
                residual = self._residual(tables, plan, held) if plan and tables else None
                found.append(
                    (AddLink(number, joints, link, plan is not None, residual), plan or stage, step, ends)
                )
        best, self._stages[index], step, ends = min(found, key=lambda each: _merit(each[0]))
        self._chosen[step.bodies[0]] = ends
        self._candidates += [replace(each, chosen=each is best) for each, *_ in found]
        return planner.take(progress, step)

    def _completed(self, stage: Stage, planner: Planner, progress: Progress, step: Step) -> Stage | None:
        """The stage with this Add-link next, unless that costs it more Add-links."""
        if step == stage.steps[len(progress.steps)] and progress.steps == stage.steps[: len(progress.steps)]:
            return stage
        if step.bodies[0] not in stage.bodies:
            return None
        steps = planner.finish(planner.take(progress, step)).steps
        return stage._replace(steps=steps) if count_add_links(steps) <= count_add_links(stage.steps) else None

    def _ends(self, stage: Stage, progress: Progress, step: Step) -> list[_Ends]:
        """Every known pin with every unknown pin of the step's body. A large mechanism offers near pins only."""
        locked, own = self._locked, self._locked.joint_masks[step.bodies[0]]
        known = progress.known & ~own
        if len(locked.bodies) > SMALL:
            known &= sum({1 << joint for body in stage.bodies for joint in locked.joints_on[body]})
        pairs = product(members(known), members(own & ~progress.known))
        return [ends for ends in pairs if not any(locked.joints[joint].sliding for joint in ends)] or [None]

    def _residual(self, tables: Tables, stage: Stage, held: dict[int, _Ends]) -> float | None:
        solver, sides = self._probed(tables, stage)
        span = span_of(solver, solver.stages - 1)
        progress = Progress.start(
            self._locked, {self._locked.body_of[link] for link in list(tables.number)[: span.first_link]}
        )
        try:
            for number, step in enumerate(stage.steps, span.first_step):
                ends = None
                if step.kind is Kind.ADD_LINK:
                    ends = held.get(step.bodies[0], self._ends(stage, progress, step)[0])
                if ends:
                    closed = self._swing(
                        solver, tables, pair_of(solver, solver.step_table[2 * number + 1]), step, ends
                    )
                else:
                    closed = construct(solver, span._replace(first_step=number, end_step=number + 1), sides)
                if not closed:
                    return None
                known = progress.known | Progress.start(self._locked, step.bodies).known
                progress = progress._replace(known=known)
        except ZeroDivisionError:
            return None
        gaps = [pair_gap(solver, pair_of(solver, pair)) for pair in range(span.first_pair, span.end_pair)]
        return self._locked.size * math.sqrt(sum(abs(apart) ** 2 + angle**2 for apart, angle in gaps))

    def _swing(self, solver: Solver, tables: Tables, held: Pair, step: Step, ends: tuple[int, int]) -> bool:
        """Solve the dyad that an Add-link, as one more link, makes with its body."""
        known, unknown = (self._locked.joints[joint] for joint in ends)
        bar, link = solver.links, tables.number[self._locked.link_at(ends[1], step.bodies[0])]
        anchor = min(tables.number[name] for name in known.links)
        outer = Pair(bar, anchor, False, NO_INPUT, 0, bar, bar + 1, known.place)
        hang(solver, outer)
        hang(solver, held)
        heading = held.place if held.sliding else 1j * (unknown.place - held.place)
        side = math.copysign(1.0, cross(1j * (unknown.place - known.place), heading))
        return pinned_dyad(solver, outer, outer._replace(other=link, place=unknown.place), held, side)

    def _probed(self, tables: Tables, stage: Stage) -> tuple[Solver, list[float]]:
        """A solver, in plain Python, with the inputs moved and the earlier stages solved; and the sketch's sides."""
        table, places, *space = tables.arguments()
        count = len(tables.number) + 1
        drives, poses = self._probe
        solver = open_solver(memoryview(table), places.tolist(), *space)
        solver = solver._replace(turns=[1 + 0j] * count, shifts=[0j] * count, drives=drives)
        span = span_of(solver, solver.stages - 1)
        sides = [1.0] * solver.steps
        for step in range(span.first_step, span.end_step):
            with suppress(ZeroDivisionError):
                sides[step] = math.copysign(1.0, transmission(solver, step))
        for link, number in list(tables.number.items())[: span.first_link]:
            solver.turns[number], solver.shifts[number] = poses[link]
        return solver, sides

    @cached_property
    def _probe(self) -> tuple[list[complex], dict[str, tuple[complex, complex]]]:
        """The drives and link poses 5° from the sketch: back if forward locks, and less if both do."""
        tables = self._branch.tables
        inputs = np.where(tables.slides, math.radians(_PROBE_DEGREES) * self._locked.size, _PROBE_DEGREES)
        if (limit := self._branch.limit_towards(inputs)) is not None:
            inputs = -inputs if self._branch.limit_towards(-inputs) is None else limit / 2
        state = self._branch.states(inputs[np.newaxis], 0 * inputs)[0, 0].tolist()
        drives = [
            complex(value / self._locked.size) if slides else cmath.rect(1, math.radians(value))
            for value, slides in zip(inputs, tables.slides, strict=True)
        ]
        poses = {
            link: (cmath.rect(1, a), complex(x, y))
            for link, (a, x, y) in zip(tables.number, state, strict=True)
        }
        return [*drives, 1 + 0j], poses


def _merit(candidate: AddLink) -> tuple[bool, float]:
    # Rounded, so that equal norms tie the same way in every unit and on every machine.
    return not candidate.least, math.inf if candidate.residual is None else float(f"{candidate.residual:.8g}")
