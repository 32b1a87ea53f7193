"""A plan as the flat tables that the kernels read.

Links are numbered in solving order, so each body and each stage is a run of links, a body's root first.
A link's pose takes a point p of the scaled sketch to `turn * p + shift`. Where poses are interpolated or
differentiated, a link has three coordinates instead: its angle, and the x and y of its shift.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from catalog._native import Complexes, Floats, Ints, kernel, tail
from catalog.kinematics.planning.bodies import FRAME, Joint, Locked
from catalog.kinematics.planning.plan import Kind, Stage, Step

PLACE, ADD_LINK, PLAIN_DYAD = int(Kind.PLACE), int(Kind.ADD_LINK), len(Kind)
NO_INPUT = -1
_HEADER, _STAGE_FIELDS, PAIR_FIELDS = 6, 7, 7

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


class _Named(NamedTuple):
    """A pair, and the joint or point that it stands for."""

    pair: Pair
    name: str


_UNUSED = Pair(0, 0, False, NO_INPUT, 0, 0, 0, 0j)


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
    """The tables, and the pose being worked on.

    Pair number k is how link k is mounted in its body. After those comes a pair for each point: its place
    and the link that carries it.
    """

    links: int
    inputs: int
    stages: int
    steps: int
    stage_table: Ints
    step_table: Ints
    pair_table: Ints
    places: Complexes
    turns: Complexes
    shifts: Complexes
    drives: Complexes
    """For each input, its turn or its slide; and last a turn of nothing, for idle links."""
    matrix: Floats


@kernel
def pose_width(table: Ints) -> int:
    return int(2 * table[0] + table[1] + 1)


@kernel
def open_solver(table: Ints, places: Complexes, matrix: Floats, poses: Complexes, lanes: int) -> Solver:
    """A solver for the first of some poses, which are `pose_width` zeros each."""
    links, inputs = table[0], table[1]
    for number in range(lanes):
        poses[number * pose_width(table)] = poses[(number + 1) * pose_width(table) - 1] = 1.0
    stages, steps, pairs = tail(table, _HEADER), tail(table, table[4]), tail(table, table[5])
    shifts, drives = tail(poses, links), tail(poses, 2 * links)
    return Solver(
        links, inputs, table[2], table[3], stages, steps, pairs, places, poses, shifts, drives, matrix
    )


@kernel
def lane(solver: Solver, number: int) -> Solver:
    """The solver for another of its poses. One step on several poses in a row keeps a processor busy."""
    start = number * (2 * solver.links + solver.inputs + 1)
    return Solver(
        solver.links,
        solver.inputs,
        solver.stages,
        solver.steps,
        solver.stage_table,
        solver.step_table,
        solver.pair_table,
        solver.places,
        tail(solver.turns, start),
        tail(solver.shifts, start),
        tail(solver.drives, start),
        solver.matrix,
    )


@kernel
def input_slides(solver: Solver, number: int) -> bool:
    return bool(solver.stage_table[_STAGE_FIELDS * solver.stages + number])


@kernel
def span_of(solver: Solver, stage: int) -> Span:
    row = tail(solver.stage_table, _STAGE_FIELDS * stage)
    return Span(row[0], row[1], row[2], row[3], row[4], row[5], row[6] != 0)


@kernel
def step_of(solver: Solver, step: int) -> tuple[int, int]:
    """A step's kind, and the number of the first of its consecutive pairs."""
    return solver.step_table[2 * step], solver.step_table[2 * step + 1]


@kernel
def pair_of(solver: Solver, number: int) -> Pair:
    row = tail(solver.pair_table, PAIR_FIELDS * number)
    return Pair(row[0], row[1], row[2] != 0, row[3], row[4], row[5], row[6], solver.places[number])


class Tables:
    """What `open_solver` takes."""

    def __init__(self, locked: Locked, stages: tuple[Stage, ...]) -> None:
        self.locked = locked
        order = (FRAME, *(body for stage in stages for body in stage.bodies))
        names = [link for body in order for link in locked.bodies[body].links]
        self.number = {link: number for number, link in enumerate(names)}
        self.slides = [each.joint in locked.mechanism.sliders for each in locked.mechanism.inputs]
        self._pairs = [pair for body in order for pair in self._mounts(body)]
        # A pin is read from its earliest link, so that the frame's points are the frame's.
        carriers = {point: link for link in reversed(names) for point in locked.mechanism.links[link]}
        self.carriers = {point: carriers[point] for point in locked.points}
        self._pairs += map(self._point, locked.points)
        self._steps: list[tuple[int, int]] = []
        spans = [self._span((FRAME,), ()), *(self._span(stage.bodies, stage.steps) for stage in stages)]
        self.spans = tuple(spans)
        self.steps = len(self._steps)
        steps_at = _HEADER + len(self.slides) + _STAGE_FIELDS * len(spans)
        header = (len(names), len(self.slides), len(spans), self.steps, steps_at, steps_at + 2 * self.steps)
        rows = (header, *spans, self.slides, *self._steps, *(pair[:-1] for pair, _ in self._pairs))
        self._table = np.array([value for row in rows for value in row], dtype=np.int64)
        self._places = np.array([pair.place for pair, _ in self._pairs], dtype=np.complex128)
        self._matrix = max(
            3 * (s.end_pair - s.first_pair) * (3 * (s.end_link - s.first_link) + 1) for s in spans
        )

    @cached_property
    def sources(self) -> Ints:
        """For each pair, the number of the point that is its place, or -1."""
        numbers = {point: number for number, point in enumerate(self.locked.points)}
        return np.array([numbers.get(name, -1) for _, name in self._pairs], dtype=np.int64)

    def arguments(self) -> tuple[Ints, Complexes, Floats]:
        """The tables, with a fresh matrix so that threads can share them."""
        return self._table, self._places, np.empty(self._matrix)

    def _pair(self, joint: Joint, link: str, other: str, drive: int = NO_INPUT, sign: int = 0) -> _Named:
        body = self.locked.bodies[self.locked.body_of[link]]
        root, end = self.number[body.root], self.number[body.links[-1]] + 1
        pair = Pair(self.number[link], self.number[other], joint.sliding, drive, sign, root, end, joint.place)
        return _Named(pair, joint.name)

    def _point(self, name: str) -> _Named:
        """The frame's points are left unscaled, so that they come out exactly as they were given."""
        link = self.number[self.carriers[name]]
        place = self.locked.points[name] if link else complex(*self.locked.mechanism.points[name])
        return _Named(_UNUSED._replace(link=link, place=place), name)

    def _mounts(self, body: int) -> Iterator[_Named]:
        """A pair for each of a body's links. The root's is never read; an idle link's input stays 0."""
        yield _Named(_UNUSED, "")
        for mount in self.locked.bodies[body].mounts:
            drive = len(self.slides) if mount.input is None else mount.input
            yield self._pair(mount.joint, mount.link, mount.parent, drive, mount.sign)

    def _span(self, bodies: tuple[int, ...], steps: tuple[Step, ...]) -> Span:
        first_step = len(self._steps)
        for step in steps:
            own = [self._pair(*each) for each in self.step_joints(step)]
            plain = step.kind is Kind.DYAD and not any(p.sliding or p.end > p.root + 1 for p, _ in own)
            self._steps.append((PLAIN_DYAD if plain else step.kind, len(self._pairs)))
            self._pairs += own
        constraints = [pair for body in bodies for pair in list(self._mounts(body))[1:]]
        constraints += (self._pair(*each) for each in self.free_joints(bodies))
        self._pairs += constraints
        links = [self.number[link] for body in bodies for link in self.locked.bodies[body].links]
        # The frame itself never moves.
        first, end = max(links[0], 1), links[-1] + 1
        rows = sum(2 if pair.input == NO_INPUT else 3 for pair, _ in constraints)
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
