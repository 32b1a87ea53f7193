"""Write a plan into the flat tables that `tables.py` reads."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from catalog._native import Complexes, Floats, Ints
from catalog.kinematics.planning.bodies import FRAME, Joint, Locked, Mount
from catalog.kinematics.planning.plan import Kind, Stage, Step
from catalog.kinematics.solver.tables import (
    HEADER_FIELDS,
    NO_CURVE,
    NO_INPUT,
    PAIR_FIELDS,
    PLAIN_DYAD,
    ROW_FIELDS,
    SLOPE_FLOATS,
    STAGE_FIELDS,
    Constraint,
    Header,
    Pair,
    Span,
)
from catalog.mechanisms.algebra import RANK_TOLERANCE
from catalog.mechanisms.joints.rows import INPUT, Row
from catalog.mechanisms.mechanism import Input, input_row, rounding

# A redundant joint that was typed to this precision passes for exact, and so must be followed.
_TYPED = 3 * RANK_TOLERANCE
_UNUSED = Pair(0, 0, False, NO_INPUT, 0, 0, 0, 0j)

Joining: TypeAlias = tuple[Joint, str, str]
"""A joint, one of its links, and another."""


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
        steps_at = HEADER_FIELDS + STAGE_FIELDS * len(self.spans) + len(self.slides)
        pairs_at = steps_at + 2 * self.steps
        rows_at = pairs_at + PAIR_FIELDS * len(self._pairs)
        counts = len(self.number), len(self.slides), len(self.spans), self.steps, len(self.curves), len(rows)
        header = Header(*counts, len(places), steps_at, pairs_at, rows_at, rows_at + ROW_FIELDS * len(rows))
        lines: list[Any] = [header, *self.spans, self.slides, *self._steps]
        lines += (*(pair[:PAIR_FIELDS] for pair, _ in self._pairs), *(row[:ROW_FIELDS] for row in rows))
        constants = [value for row in rows for value in (row.direction, row.levers)]
        for number, row in enumerate(self.rows):
            if row.curve:
                lines.append((number, len(constants)))
                constants += row.curve.table(self.locked.centre, self.locked.size).tolist()
        self._table = np.array([value for line in lines for value in line], dtype=np.int64)
        self._places = np.array([*(at for at, _ in places), *constants], dtype=np.complex128)
        self._room = header.links + header.curves + SLOPE_FLOATS * header.rows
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
