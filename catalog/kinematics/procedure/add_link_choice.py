"""List the candidates for each Add-link, and choose among the best by their residual norm."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

from catalog.kinematics.planning.bodies import FRAME
from catalog.kinematics.planning.plan import (
    SMALL,
    Kind,
    Planner,
    Progress,
    Stage,
    Step,
    count_add_links,
    share_add_links,
)
from catalog.kinematics.procedure.residual import Ends, Probe
from catalog.kinematics.solver.branch import Branch
from catalog.kinematics.solver.tabulating import Tables

_NEAREST = 4


@dataclass(frozen=True, slots=True)
class AddLink:
    """A bar that is imagined between a known pin and an unknown pin of a link, to make a dyad with it.

    Attributes
    ----------
    number : int
        Which Add-link of the procedure this is a candidate for, from 1.
    joints : tuple of str
        The known pin and the unknown one. Where there is no such pair, it is the link's known joint alone,
        which is held still.
    link : str
        The link that it places.
    least : bool
        Whether it lies in the groups being solved, and needs no extra Add-link.
    residual : float or None
        The norm of the gaps that are left, in lengths, when the inputs move by 5° and the Add-links keep
        their lengths. It is None if not `least`, if nothing assembles, or if the group has a coupling.
    chosen : bool
        Whether the procedure uses it.

    Examples
    --------
    >>> from catalog import example, procedure
    >>> [(each.number, each.least) for each in procedure(example("stephenson")).add_links]
    [(1, True)]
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


class _Option(NamedTuple):
    candidate: AddLink
    stage: Stage
    step: Step
    ends: Ends

    def merit(self) -> tuple[bool, float]:
        # Rounded, so that equal norms tie the same way on every machine.
        residual = self.candidate.residual
        return not self.candidate.least, math.inf if residual is None else float(f"{residual:.8g}")


def choose_add_links(branch: Branch) -> Choice:
    """Choose each Add-link in turn, with the later ones of its stage at their first candidates."""
    return _Chooser(branch).choose()


class _Chooser:
    def __init__(self, branch: Branch) -> None:
        self._branch, self._locked = branch, branch.locked
        self._small = len(branch.locked.bodies) <= SMALL
        self._stages = list(share_add_links(branch.locked, branch.stages))
        self._solved = 0
        self._pins = {
            joint: sum(1 << body for body in bodies)
            for joint, bodies in enumerate(branch.locked.joined)
            if not branch.locked.joints[joint].sliding
        }
        self._bars: dict[int, Ends] = {}

    def choose(self) -> Choice:
        candidates: list[AddLink] = []
        for stage in list(self._stages):
            planner = Planner(self._locked, stage.bodies)
            progress = planner.advance(self._start())
            while any(planner.choices(progress)):
                options = list(self._options(stage, planner, progress))
                best = min(options, key=_Option.merit)
                candidates += (replace(each.candidate, chosen=each is best) for each in options)
                self._bars[best.step.bodies[0]] = best.ends
                stage, progress = best.stage, planner.take(progress, best.step)
            self._stages[self._solved] = stage
            self._solved += 1
        return Choice(tuple(self._stages), tuple(candidates))

    @cached_property
    def _probe(self) -> Probe:
        return Probe(self._branch)

    def _start(self) -> Progress:
        return Progress.start(
            self._locked, [FRAME, *(body for stage in self._stages[: self._solved] for body in stage.bodies)]
        )

    def _options(self, stage: Stage, planner: Planner, progress: Progress) -> Iterator[_Option]:
        locked = self._locked
        anywhere = Planner(locked, range(len(locked.bodies))) if self._small else planner
        endings = {
            step: planner.finish(planner.take(progress, step)).steps for step in planner.choices(progress)
        }
        fewest = min(map(count_add_links, endings.values()))
        plans = {
            step: stage._replace(steps=steps)
            for step, steps in endings.items()
            if count_add_links(steps) == fewest
        }
        for step in anywhere.choices(progress):
            plan = plans.get(step)
            tables = self._tables(plan) if plan and not any(each.couplings for each in stage.groups) else None
            for ends in self._ends(progress.placed, step):
                joints = tuple(locked.joints[joint].name for joint in ends or step.joints)
                link = locked.link_at(ends[1] if ends else step.joints[0], step.bodies[0])
                residual = None
                if plan and tables:
                    residual = self._probe.residual(
                        tables, self._solved + 1, list(self._bars_of(plan, {step.bodies[0]: ends}))
                    )
                candidate = AddLink(len(self._bars) + 1, joints, link, plan is not None, residual)
                yield _Option(candidate, plan or stage, step, ends)

    def _tables(self, stage: Stage) -> Tables:
        return Tables(self._locked, (*self._stages[: self._solved], stage, *self._stages[self._solved + 1 :]))

    def _ends(self, placed: int, step: Step) -> list[Ends]:
        """Each known pin, or in a large mechanism the nearest few, with each unknown pin of a body."""
        own = {joint for joint, bodies in self._pins.items() if bodies >> step.bodies[0] & 1}
        known = {joint for joint, bodies in self._pins.items() if bodies & placed}
        offered = sorted(known - own)
        if not self._small:
            place = self._locked.joints[min(own, default=0)].place
            offered = sorted(offered, key=lambda joint: abs(self._locked.joints[joint].place - place))[
                :_NEAREST
            ]
        return [*product(offered, sorted(own - known))] or [None]

    def _bars_of(self, stage: Stage, tried: dict[int, Ends]) -> Iterator[Ends]:
        """For each step, the bar that is chosen, is being tried, or else comes first."""
        placed, bars = self._start().placed, self._bars | tried
        for step in stage.steps:
            added = step.kind is Kind.ADD_LINK
            yield bars.get(step.bodies[0], self._ends(placed, step)[0]) if added else None
            placed |= sum(1 << body for body in step.bodies)
