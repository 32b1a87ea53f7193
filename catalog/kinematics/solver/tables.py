"""A plan as the flat tables that the kernels read.

Links are numbered in solving order, so each body and each stage is a run of links, a body's root first.
A link's pose takes a point p of the scaled sketch to `turn * p + shift`. Where poses are interpolated or
differentiated, a link has three coordinates instead: its angle, and the x and y of its shift.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from catalog._native import Complexes, Floats, Ints, kernel, tail
from catalog.kinematics.bodies import FRAME, Joint, Locked
from catalog.kinematics.planning import Kind, Stage, Step

DYAD, PLACE = int(Kind.DYAD), int(Kind.PLACE)
NO_INPUT = -1
_HEADER, _STAGE_FIELDS, _PAIR_FIELDS = 6, 7, 7

Coupling: TypeAlias = tuple[Joint, str, str]
"""A joint, one of its links, and another."""


class Pair(NamedTuple):
    """A joint between `link`, of the body from `root` up to `end`, and the link `other`.

    A driven pair moves `link` by `sign` times input number `input`.
    """

    link: int
    other: int
    sliding: bool
    input: int
    sign: int
    root: int
    end: int
    place: complex


class Span(NamedTuple):
    """The links, steps and pairs of a stage. A `direct` stage has no constraint left over to close."""

    first_link: int
    end_link: int
    first_step: int
    end_step: int
    first_pair: int
    end_pair: int
    direct: bool


class Solver(NamedTuple):
    """The tables, and the pose being worked on. Pair number k is how link k is mounted in its body."""

    links: int
    inputs: int
    stages: int
    steps: int
    stage_table: Ints
    step_table: Ints
    pair_table: Ints
    places: Complexes
    drives: Complexes
    """For each input, its turn or its slide."""
    turns: Complexes
    shifts: Complexes
    matrix: Floats
    pivots: Ints


@kernel
def open_solver(table: Ints, places: Complexes, pose: Complexes, matrix: Floats, pivots: Ints) -> Solver:
    links, inputs, stages, steps = table[0], table[1], table[2], table[3]
    pose[0] = 1.0
    pose[2 * links + inputs] = 1.0
    return Solver(
        links,
        inputs,
        stages,
        steps,
        tail(table, _HEADER),
        tail(table, table[4]),
        tail(table, table[5]),
        places,
        tail(pose, 2 * links),
        pose,
        tail(pose, links),
        matrix,
        pivots,
    )


@kernel
def input_slides(solver: Solver, number: int) -> bool:
    return bool(solver.stage_table[_STAGE_FIELDS * solver.stages + number])


@kernel
def span_of(solver: Solver, stage: int) -> Span:
    row = tail(solver.stage_table, _STAGE_FIELDS * stage)
    return Span(row[0], row[1], row[2], row[3], row[4], row[5], row[6] != 0)


@kernel
def pair_of(solver: Solver, number: int) -> Pair:
    row = tail(solver.pair_table, _PAIR_FIELDS * number)
    return Pair(row[0], row[1], row[2] != 0, row[3], row[4], row[5], row[6], solver.places[number])


class Tables:
    """What `open_solver` takes. A step is its kind and the first of its consecutive pairs."""

    def __init__(self, locked: Locked, stages: tuple[Stage, ...]) -> None:
        self.locked = locked
        self._rank = {body: rank for rank, body in enumerate((FRAME, *(b for s in stages for b in s.bodies)))}
        names = [link for body in self._rank for link in locked.bodies[body].links]
        self.number = {link: number for number, link in enumerate(names)}
        self.slides = [each.joint in locked.mechanism.sliders for each in locked.mechanism.inputs]
        self._pairs = [pair for body in self._rank for pair in self._mounts(body)]
        self._steps: list[tuple[int, int]] = []
        spans = [self._span((FRAME,), ()), *(self._span(stage.bodies, stage.steps) for stage in stages)]
        self.steps = len(self._steps)
        steps_at = _HEADER + len(self.slides) + _STAGE_FIELDS * len(spans)
        header = (len(names), len(self.slides), len(spans), self.steps, steps_at, steps_at + 2 * self.steps)
        rows = (header, *spans, self.slides, *self._steps, *(pair[:-1] for pair in self._pairs))
        self._table = np.array([value for row in rows for value in row], dtype=np.int64)
        self._places = np.array([pair.place for pair in self._pairs], dtype=np.complex128)
        self._rows = max(3 * (span.end_pair - span.first_pair) for span in spans)
        self._columns = max(3 * (span.end_link - span.first_link) for span in spans) + 1

    def arguments(self) -> tuple[Ints, Complexes, Complexes, Floats, Ints]:
        """The tables with fresh working space, so that threads can share them."""
        pose = np.zeros(2 * len(self.number) + len(self.slides) + 1, dtype=np.complex128)
        matrix, pivots = np.empty(self._rows * self._columns), np.empty(self._columns, dtype=np.int64)
        return self._table, self._places, pose, matrix, pivots

    def _pair(self, joint: Joint, link: str, other: str, drive: int = NO_INPUT, sign: int = 0) -> Pair:
        body = self.locked.bodies[self.locked.body_of[link]]
        root, end = self.number[body.root], self.number[body.links[-1]] + 1
        return Pair(self.number[link], self.number[other], joint.sliding, drive, sign, root, end, joint.place)

    def _mounts(self, body: int) -> Iterator[Pair]:
        """A pair for each of a body's links. The root's is never read; an idle link's input stays 0."""
        yield Pair(0, 0, False, NO_INPUT, 0, 0, 0, 0j)
        for mount in self.locked.bodies[body].mounts:
            drive = len(self.slides) if mount.input is None else mount.input
            yield self._pair(mount.joint, mount.link, mount.parent, drive, mount.sign)

    def _span(self, bodies: tuple[int, ...], steps: tuple[Step, ...]) -> Span:
        first_step = len(self._steps)
        for step in steps:
            self._steps.append((step.kind, len(self._pairs)))
            self._pairs += (self._pair(*each) for each in self.step_joints(step))
        constraints = [pair for body in bodies for pair in list(self._mounts(body))[1:]]
        constraints += (self._pair(*each) for each in self.free_joints(bodies))
        self._pairs += constraints
        links = [self.number[link] for body in bodies for link in self.locked.bodies[body].links]
        # The frame itself never moves.
        first, end = max(links[0], 1), links[-1] + 1
        rows = sum(2 if pair.input == NO_INPUT else 3 for pair in constraints)
        direct = rows == 3 * (end - first) and [step.kind for step in steps] in ([], [Kind.DYAD])
        pairs = len(self._pairs)
        return Span(first, end, first_step, len(self._steps), pairs - len(constraints), pairs, direct)

    def step_joints(self, step: Step) -> Iterator[Coupling]:
        """A step's joints, each from the link that it places to the link that holds it."""
        for place, number in enumerate(step.joints):
            joint, body = self.locked.joints[number], step.bodies[place // 2]
            if step.kind is Kind.DYAD and place == 1:
                other = self.locked.link_at(number, step.bodies[1])
            else:
                other = min(joint.links, key=self.number.__getitem__)
            yield joint, self.locked.link_at(number, body), other

    def free_joints(self, bodies: tuple[int, ...]) -> Iterator[Coupling]:
        """Every joint, inputs aside, that holds a link of these bodies to a link earlier in the order."""
        mounted = {
            (each.joint.name, each.link) for body in bodies for each in self.locked.bodies[body].mounts
        }
        for link in (link for body in bodies for link in self.locked.bodies[body].links):
            for joint in self.locked.joints_of[link]:
                first = min(joint.links, key=self.number.__getitem__)
                if link != first and (joint.name, link) not in mounted:
                    yield joint, link, first
