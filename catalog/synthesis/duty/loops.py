"""A structure as vector loops: every position, and every loop's gap, is a sum of arms.

An arm is a vector that a link carries. Its length and direction come from the sketch, so one set of tables
serves every geometry. The freedoms are turns and slides: first the unknown ones, group by group, and then
the inputs.
"""

from collections import Counter, defaultdict
from itertools import accumulate
from typing import NamedTuple

from catalog.analysis.actuators import Actuator
from catalog.analysis.assur import assur_groups
from catalog.chains.chain import Link
from catalog.errors import InputError
from catalog.kinematics.planning.vector_loops import NONE, Edge, Sum, VectorLoops
from catalog.synthesis.structure import Structure

BAR, DIRECTION = -1, -2


class Arm(NamedTuple):
    """From one point of the sketch to another, as `link` carries them.

    `slide` is BAR for that vector, DIRECTION for its unit vector, or a freedom that multiplies the unit
    vector. In that case the arm before it is the DIRECTION.
    """

    link: Link
    start: int
    end: int
    slide: int


class LoopEquations:
    """Points are numbered: each joint of the chain, the traced point, the heading and the origin.

    Seen from the origin, a sliding joint's point gives its direction, and the heading gives the zero
    direction of the end-effector.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure, chain = structure, structure.chain
        self.traced, self.heading, self.origin = range(len(chain.joints), len(chain.joints) + 3)
        self.points = self.origin + 1
        self._links = sorted(chain.names, key=lambda link: link != structure.frame)
        self.driven = [self.joint_of(actuator) for actuator in structure.actuators]
        self.sliders = {self.joint_of(pair): pair for pair in (*structure.cylinders, *structure.sliders)}
        self.sliders |= {
            joint: pair
            for joint, pair in zip(self.driven, structure.actuators, strict=True)
            if joint in self.sliders
        }
        self.pins = {
            link: [at for at, joint in enumerate(chain.joints) if link in joint and at not in self.sliders]
            for link in chain.names
        }
        self.cylinders = {
            joint: (self.pins[first][0], self.pins[second][0])
            for joint, (first, second) in self.sliders.items()
            if joint in self.driven
            and len(self.pins[first]) == len(self.pins[second]) == 1
            and structure.frame not in (first, second)
        }
        """The pins of each driven slider between two moving links that have one each."""
        self.guides = {joint: self.cylinders.get(joint, (self.origin, joint)) for joint in self.sliders}
        """The two points between which each slider's direction runs."""

        plan = self._plan()
        unknowns = [(at, each) for at, group in enumerate(plan.groups) for each in group.unknowns]
        self.unknowns, self._edges = len(unknowns), plan.edges
        self._paths = [loop for group in plan.groups for loop in group.loops]
        if self.unknowns != 2 * len(self._paths):
            raise InputError("Its sliders leave the mechanism with a motion that no input drives.")
        self._paths.append(dict.fromkeys(plan.paths[self.traced], 1))
        self.group_ends = list(accumulate(len(group.unknowns) for group in plan.groups[1:-1]))
        """Each group's unknowns, and the rows of its gaps, end here. Driven links are no group."""
        self.bodies = [(group - 1, each.pins) for group, each in unknowns if each.link != NONE]
        """For each unknown turn: its group, and the group's pins that it swings."""
        moved = [each.slider for _, each in unknowns] + self.driven
        self.slides = {joint: moved.index(joint) for joint in self.sliders}
        leaders = {each.link: {freedom: 1} for freedom, (_, each) in enumerate(unknowns)}
        self.turns = {
            self._links[link]: leaders.get(leader, {})
            | {freedom: sense for freedom, sense in enumerate(drives, self.unknowns) if sense}
            for link, (leader, drives) in plan.ties.items()
        }
        self.arms: list[Arm] = []
        self._terms = [self._add_arms(edge) for edge in plan.edges]
        self.gaps = [self._in_arms(loop) for loop in self._paths[:-1]]
        self.places = {
            node: self._in_arms(dict.fromkeys(path, 1))
            for node, path in plan.paths.items()
            if node <= self.traced
        }
        self.heading_arm = len(self.arms)
        self.arms.append(Arm(structure.effector, self.origin, self.heading, DIRECTION))

    def joint_of(self, pair: Actuator) -> int:
        return next(at for at, joint in enumerate(self.structure.chain.joints) if set(pair) <= set(joint))

    def carried_points(self, link: Link) -> list[int]:
        return self.pins[link] + [self.traced] * (link == self.structure.effector)

    def bearings(self) -> list[tuple[int, int]]:
        """Each different force between a pin and a link."""
        masks = (masks for point, masks in self._holes() if point != self.traced)
        return sorted({(max(pair), min(pair)) for pair in masks})

    def holes(self) -> list[tuple[int, int, int]]:
        """The force on each hole of each link, and NONE. A slider's line is on two links, and has the arm of
        its direction instead."""
        found = [(*masks, NONE) for _, masks in self._holes()]
        for number, edge in enumerate(self._edges):
            if edge.slider != NONE:
                masks = _masks({loop: path.get(number, 0) for loop, path in enumerate(self._paths)})
                found += [(*masks, max(self._terms[number]) - 1)] * 2
        return found

    def _holes(self) -> list[tuple[int, tuple[int, int]]]:
        senses: dict[tuple[Link, int], Counter[int]] = defaultdict(Counter)
        for loop, path in enumerate(self._paths):
            for number, sense in path.items():
                edge = self._edges[number]
                link = self._links[edge.link]
                reached = link if edge.slider == NONE else self.sliders[edge.slider][edge.sign > 0]
                senses[link, edge.start][loop] -= sense
                senses[reached, edge.end][loop] += sense
        holes = ((point, _masks(loops)) for (_, point), loops in senses.items() if point <= self.traced)
        return [(point, masks) for point, masks in holes if any(masks)]

    def _plan(self) -> VectorLoops:
        structure, number = self.structure, self._links.index
        found = assur_groups(structure.chain, structure.frame, structure.actuators)
        groups = [[structure.frame, *(group.links[0] for group in found if group.group_class == 1)]]
        groups += [list(group.links) for group in found if group.group_class > 1]
        return VectorLoops(
            [self.pins[link] for link in self._links],
            {joint: list(map(number, pair)) for joint, pair in self.sliders.items()},
            zip(self.driven, (list(map(number, pair)) for pair in structure.actuators), strict=True),
            (list(map(number, group)) for group in groups),
            (number(structure.effector), self.traced),
            self.origin,
        )

    def _add_arms(self, edge: Edge) -> Sum:
        """A spare node may be anywhere, so each is at the origin."""
        link, terms = self._links[edge.link], {len(self.arms): 1}
        self.arms.append(Arm(link, min(edge.start, self.origin), min(edge.end, self.origin), BAR))
        if edge.slider != NONE:
            for slide in (DIRECTION, self.slides[edge.slider]):
                self.arms.append(Arm(link, *self.guides[edge.slider], slide))
            terms[len(self.arms) - 1] = edge.sign
        return terms

    def _in_arms(self, edges: Sum) -> Sum:
        return {arm: sense * times for at, sense in edges.items() for arm, times in self._terms[at].items()}


def _masks(senses: Sum) -> tuple[int, int]:
    """A force, as masks of the loops whose tensions it adds and subtracts. The last loop is the load."""
    plus, minus = (sum(1 << loop for loop in senses if senses[loop] == sense) for sense in (1, -1))
    return plus, minus
