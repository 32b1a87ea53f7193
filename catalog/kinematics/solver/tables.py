"""A plan as the flat tables that the kernels read.

Links are numbered in solving order, so each body and each stage is a run of links, a body's root first.
A link's pose takes a point p of the scaled sketch to `turn * p + shift`. Where poses are interpolated or
differentiated, a link has three coordinates instead: its angle, and the x and y of its shift.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from catalog._native import Complexes, Floats, Ints, kernel, tail
from catalog.kinematics.planning.bodies import FRAME, Joint, Locked, Mount
from catalog.kinematics.planning.plan import Kind, Stage, Step
from catalog.mechanisms.algebra import RANK_TOLERANCE
from catalog.mechanisms.joints.rows import INPUT, Row
from catalog.mechanisms.mechanism import Input, input_row, rounding

PLACE, ADD_LINK, PLAIN_DYAD = int(Kind.PLACE), int(Kind.ADD_LINK), len(Kind)
NO_INPUT = NO_CURVE = -1
# A redundant joint that was typed to this precision passes for exact, and so must be followed.
_TYPED = 3 * RANK_TOLERANCE

Joining: TypeAlias = tuple[Joint, str, str]
"""A joint, one of its links, and another."""


class Pair(NamedTuple):
    """A joint as the closed forms take it: between `link`, of the body from `root` up to `end`, and `other`.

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


class Constraint(NamedTuple):
    """A row of a joint, as the general solver takes it. Its gap grows at `sign` times an input's speed."""

    link: int
    other: int
    third: int
    """The third link of a row with levers, or else the frame."""
    turning: bool
    is_angle: bool
    input: int
    """The input that holds the two links together, and so closes this row exactly; or NO_INPUT."""
    sign: int
    at: int
    """Where its place is among the solver's `places`."""
    curve: int
    direction: complex
    levers: complex
    """Those of the first two links. The third's makes the sum zero."""


class Slopes(NamedTuple):
    """A row's gap, and its derivatives: by its link's shift, and by the turns of its first two links."""

    gap: float
    force: complex
    moment: float
    other_moment: float


class Span(NamedTuple):
    """The links, steps and rows of a stage. A `direct` stage has no constraint left over to close.

    A `coupled` one has couplings among its rows, and no steps. It is `geared` if each of its links
    hangs by one pin, and turns in a fixed ratio to the inputs.
    """

    first_link: int
    end_link: int
    first_step: int
    end_step: int
    first_row: int
    end_row: int
    direct: bool
    coupled: bool
    geared: bool


class _Header(NamedTuple):
    """The counts, and where each table starts."""

    links: int
    inputs: int
    stages: int
    steps: int
    curves: int
    rows: int
    sourced: int
    steps_at: int
    pairs_at: int
    rows_at: int
    curves_at: int


# The complex fields come last, and are among the places or the constants.
PAIR_FIELDS, _ROW_FIELDS = len(Pair._fields) - 1, len(Constraint._fields) - 2
_HEADER_FIELDS, _STAGE_FIELDS = len(_Header._fields), len(Span._fields)
_SLOPE_FLOATS = len(Slopes._fields) + 1
_UNUSED = Pair(0, 0, False, NO_INPUT, 0, 0, 0, 0j)


class Solver(NamedTuple):
    """The tables, and the pose being worked on.

    Pair number k is how link k is mounted in its body. After those comes a pair for each point: its place
    and the link that carries it.
    """

    turns: Complexes
    shifts: Complexes
    drives: Complexes
    """For each input, its turn or its slide; and last a turn of nothing, for idle links."""
    links: int
    inputs: int
    stages: int
    steps: int
    curves: int
    play: float
    """How far the dimensions may be from those that were meant, as a part of the size."""
    stage_table: Ints
    step_table: Ints
    pair_table: Ints
    row_table: Ints
    curve_table: Ints
    places: Complexes
    constants: Complexes
    """What is the same for any dimensions: each row's direction and levers. Then come the curves."""
    angles: Floats
    """Each link's angle to well within a turn, which tells its count of whole turns."""
    travels: Floats
    """Where on each curve its point was last found, from which it is sought again."""
    slopes: Floats
    matrix: Floats


@kernel
def _header(at: Ints) -> _Header:
    return _Header(at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7], at[8], at[9], at[10])


@kernel
def pose_width(table: Ints) -> int:
    return 2 * _header(table).links + _header(table).inputs + 1


@kernel
def open_solver(
    table: Ints, places: Complexes, matrix: Floats, play: float, poses: Complexes, lanes: int
) -> Solver:
    """A solver for the first of some poses, which are `pose_width` zeros each."""
    header = _header(table)
    for number in range(lanes):
        poses[number * pose_width(table)] = poses[(number + 1) * pose_width(table) - 1] = 1.0
    return Solver(
        poses,
        tail(poses, header.links),
        tail(poses, 2 * header.links),
        header.links,
        header.inputs,
        header.stages,
        header.steps,
        header.curves,
        play,
        tail(table, _HEADER_FIELDS),
        tail(table, header.steps_at),
        tail(table, header.pairs_at),
        tail(table, header.rows_at),
        tail(table, header.curves_at),
        places,
        tail(places, header.sourced),
        matrix,
        tail(matrix, header.links),
        tail(matrix, header.links + header.curves),
        tail(matrix, header.links + header.curves + _SLOPE_FLOATS * header.rows),
    )


@kernel
def lane(solver: Solver, number: int) -> Solver:
    """The solver for another of its poses. One step on several poses in a row keeps a processor busy."""
    start = number * (2 * solver.links + solver.inputs + 1)
    return Solver(
        tail(solver.turns, start), tail(solver.shifts, start), tail(solver.drives, start), *solver[3:]
    )


@kernel
def input_slides(solver: Solver, number: int) -> bool:
    return bool(solver.stage_table[_STAGE_FIELDS * solver.stages + number])


@kernel
def span_of(solver: Solver, stage: int) -> Span:
    row = tail(solver.stage_table, _STAGE_FIELDS * stage)
    return Span(row[0], row[1], row[2], row[3], row[4], row[5], row[6] != 0, row[7] != 0, row[8] != 0)


@kernel
def step_of(solver: Solver, step: int) -> tuple[int, int]:
    """A step's kind, and the number of the first of its consecutive pairs."""
    return solver.step_table[2 * step], solver.step_table[2 * step + 1]


@kernel
def pair_of(solver: Solver, number: int) -> Pair:
    row = tail(solver.pair_table, PAIR_FIELDS * number)
    return Pair(row[0], row[1], row[2] != 0, row[3], row[4], row[5], row[6], solver.places[number])


@kernel
def row_of(solver: Solver, number: int) -> Constraint:
    row = tail(solver.row_table, _ROW_FIELDS * number)
    own = tail(solver.constants, 2 * number)
    return Constraint(
        row[0], row[1], row[2], row[3] != 0, row[4] != 0, row[5], row[6], row[7], row[8], own[0], own[1]
    )


@kernel
def slopes_of(solver: Solver, row: int) -> Slopes:
    own = tail(solver.slopes, _SLOPE_FLOATS * row)
    return Slopes(own[0], complex(own[1], own[2]), own[3], own[4])


@kernel
def note_slopes(solver: Solver, row: int, slopes: Slopes) -> None:
    own, (gap, force, moment, other_moment) = tail(solver.slopes, _SLOPE_FLOATS * row), slopes
    own[0], own[1], own[2], own[3], own[4] = gap, force.real, force.imag, moment, other_moment


@kernel
def curve_row(solver: Solver, curve: int) -> Constraint:
    return row_of(solver, solver.curve_table[2 * curve])


@kernel
def curve_of(solver: Solver, curve: int) -> Complexes:
    return tail(solver.constants, solver.curve_table[2 * curve + 1])


class Tables:
    """What `open_solver` takes."""

    def __init__(self, locked: Locked, stages: tuple[Stage, ...]) -> None:
        self.locked = locked
        order = (FRAME, *(body for stage in stages for body in stage.bodies))
        names = [link for body in order for link in locked.bodies[body].links]
        self.number = {link: number for number, link in enumerate(names)}
        self.slides = [each.joint in locked.mechanism.sliders for each in locked.mechanism.inputs]
        # A pin is read from its earliest link, so that the frame's points are the frame's.
        carriers = {point: link for link in reversed(names) for point in locked.mechanism.links[link]}
        self.carriers = {point: carriers[point] for point in locked.points}
        self.rows: list[Row] = []
        """Every joint's rows, stage by stage, with those of the inputs."""
        self.mounts: list[Mount | None] = []
        """For each row, the mount that it belongs to, if any."""
        # Each pair with the name of its joint or point.
        self._pairs = [
            *(pair for body in order for pair in self._mounts(body)),
            *map(self._point, locked.points),
        ]
        self._steps: list[tuple[int, int]] = []
        self._couplings = [self._from_earliest(row) for row in locked.couplings]
        self.geared = set(locked.bodies[FRAME].links)
        """The links that turn in a fixed ratio to the inputs."""
        self.spans = (self._span((FRAME,), ()), *(self._span(stage.bodies, stage.steps) for stage in stages))
        self.steps = len(self._steps)
        self.curves = {row.joint: row.curve for row in self.rows if row.curve}
        self.is_redundant = len(self.rows) > 3 * (len(names) - 1)
        self.play = max(rounding(locked.mechanism), _TYPED * self.is_redundant)
        self._lay_out()

    def arguments(self) -> tuple[Ints, Complexes, Floats, float]:
        """The tables, with a fresh matrix so that threads can share them."""
        return self._table, self._places, np.zeros(self._room), self.play

    def _lay_out(self) -> None:
        places = [(pair.place, name) for pair, name in self._pairs]
        ats = dict.fromkeys((row.at, row.point or "") for row in self.rows)
        slots = {at: slot for slot, at in enumerate(ats, len(places))}
        places += ((self.locked.scaled(at), point) for at, point in ats)
        numbers = {point: number for number, point in enumerate(self.locked.points)}
        self.sources = np.array([numbers.get(name, -1) for _, name in places], dtype=np.int64)
        """For each place that may depend on the dimensions, the number of the point that it is, or -1."""
        rows = [
            self._constraint(row, mount, slots[row.at, row.point or ""])
            for row, mount in zip(self.rows, self.mounts, strict=True)
        ]
        steps_at = _HEADER_FIELDS + _STAGE_FIELDS * len(self.spans) + len(self.slides)
        pairs_at = steps_at + 2 * self.steps
        rows_at = pairs_at + PAIR_FIELDS * len(self._pairs)
        counts = len(self.number), len(self.slides), len(self.spans), self.steps, len(self.curves), len(rows)
        header = _Header(*counts, len(places), steps_at, pairs_at, rows_at, rows_at + _ROW_FIELDS * len(rows))
        lines: list[Any] = [header, *self.spans, self.slides, *self._steps]
        lines += (*(pair[:PAIR_FIELDS] for pair, _ in self._pairs), *(row[:_ROW_FIELDS] for row in rows))
        constants = [value for row in rows for value in (row.direction, row.levers)]
        for number, row in enumerate(self.rows):
            if row.curve:
                lines.append((number, len(constants)))
                constants += row.curve.table(self.locked.centre, self.locked.size).tolist()
        self._table = np.array([value for line in lines for value in line], dtype=np.int64)
        self._places = np.array([*(at for at, _ in places), *constants], dtype=np.complex128)
        self._room = header.links + header.curves + _SLOPE_FLOATS * header.rows
        self._room += max(
            (s.end_row - s.first_row) * (3 * (s.end_link - s.first_link) + 1) for s in self.spans
        )

    def _drive(self, mount: Mount) -> int:
        """An idle link has an input of its own, which stays 0."""
        return len(self.slides) if mount.input is None else mount.input

    def _constraint(self, row: Row, mount: Mount | None, at: int) -> Constraint:
        link, other = self.number[row.links[0]], self.number[row.links[1]]
        drive, sign = (
            (NO_INPUT, 0) if mount is None else (self._drive(mount), mount.sign * (row.part == INPUT))
        )
        third = self.number[row.links[2]] if len(row.links) > 2 else 0
        levers = complex(*row.levers[:2]) / self.locked.size
        curve = list(self.curves).index(row.joint) if row.curve else NO_CURVE
        return Constraint(
            link, other, third, row.turning, row.is_angle, drive, sign, at, curve, row.direction, levers
        )

    def _from_earliest(self, row: Row) -> Row:
        return row._replace(links=(self.carriers[row.pin], *row.links[1:])) if row.pin else row

    def _pair(
        self, joint: Joint, link: str, other: str, drive: int = NO_INPUT, sign: int = 0
    ) -> tuple[Pair, str]:
        body = self.locked.bodies[self.locked.body_of[link]]
        root, end = self.number[body.root], self.number[body.links[-1]] + 1
        pair = Pair(self.number[link], self.number[other], joint.sliding, drive, sign, root, end, joint.place)
        return pair, joint.name

    def _point(self, name: str) -> tuple[Pair, str]:
        """The frame's points are left unscaled, so that they come out exactly as they were given."""
        link = self.number[self.carriers[name]]
        place = self.locked.points[name] if link else complex(*self.locked.mechanism.points[name])
        return _UNUSED._replace(link=link, place=place), name

    def _mounts(self, body: int) -> Iterator[tuple[Pair, str]]:
        """A pair for each of a body's links. The root's is not driven."""
        yield _UNUSED, ""
        for mount in self.locked.bodies[body].mounts:
            yield self._pair(mount.joint, mount.link, mount.parent, self._drive(mount), mount.sign)

    def _span(self, bodies: tuple[int, ...], steps: tuple[Step, ...]) -> Span:
        first_step, first_row, sketch = len(self._steps), len(self.rows), self.locked.mechanism
        links = [link for body in bodies for link in self.locked.bodies[body].links]
        # The frame itself never moves.
        first, end = max(self.number[links[0]], 1), self.number[links[-1]] + 1
        couplings = [
            row for row in self._couplings if first <= max(map(self.number.__getitem__, row.links)) < end
        ]
        for step in () if couplings else steps:
            own = [self._pair(*each) for each in self.step_joints(step)]
            plain = step.kind is Kind.DYAD and not any(p.sliding or p.end > p.root + 1 for p, _ in own)
            self._steps.append((PLAIN_DYAD if plain else step.kind, len(self._pairs)))
            self._pairs += own
        for mount in (mount for body in bodies for mount in self.locked.bodies[body].mounts):
            drive = input_row(sketch, Input(mount.joint.name, (mount.parent, mount.link)))
            self._add([*mount.joint.rows(mount.link, mount.parent, sketch), drive], mount)
        joints = list(self.free_joints(bodies))
        for joint, link, other in joints:
            self._add(joint.rows(link, other, sketch))
        self._add(couplings)
        rows = len(self.rows) - first_row
        direct = rows == 3 * (end - first) and [step.kind for step in steps] in ([], [Kind.DYAD])
        if geared := bool(couplings and steps) and self._is_geared(bodies, joints, couplings):
            self.geared.update(links)
            for joint, link, other in joints:
                self._pairs[self.number[link]] = self._pair(joint, link, other)
        ends = first, end, first_step, len(self._steps), first_row, len(self.rows)
        return Span(*ends, direct and not couplings, bool(couplings), geared)

    def _is_geared(self, bodies: tuple[int, ...], joints: list[Joining], couplings: list[Row]) -> bool:
        own = [self.locked.bodies[body] for body in bodies]
        known = self.geared.union(*(body.links for body in own))
        return (
            [link for joint, link, _ in joints] == [body.root for body in own]
            and not any(joint.sliding for joint, *_ in joints)
            and not any(mount.joint.sliding for body in own for mount in body.mounts)
            and all(not row.direction and known.issuperset(row.links) for row in couplings)
        )

    def _add(self, rows: list[Row], mount: Mount | None = None) -> None:
        self.rows += rows
        self.mounts += [mount] * len(rows)

    def step_joints(self, step: Step) -> Iterator[Joining]:
        """A step's joints, each from the link that it places to the link that holds it."""
        for place, number in enumerate(step.joints):
            joint, body = self.locked.joints[number], step.bodies[place // 2]
            if step.kind is Kind.DYAD and place == 1:
                other = self.locked.link_at(number, step.bodies[1])
            else:
                other = min(joint.links, key=self.number.__getitem__)
            yield joint, self.locked.link_at(number, body), other

    def free_joints(self, bodies: tuple[int, ...]) -> Iterator[Joining]:
        """Every joint, inputs aside, that holds a link of these bodies to a link earlier in the order."""
        mounted = {
            (each.joint.name, each.link) for body in bodies for each in self.locked.bodies[body].mounts
        }
        for link in (link for body in bodies for link in self.locked.bodies[body].links):
            for joint in self.locked.joints_of[link]:
                first = min(joint.links, key=self.number.__getitem__)
                if link != first and (joint.name, link) not in mounted:
                    yield joint, link, first
