"""Write the plan of a topology."""

from collections.abc import Iterable
from itertools import chain, combinations

import numpy as np
from numpy.typing import NDArray

from catalog.kinematics.planning.vector_loops import LoopGroup, VectorLoops
from catalog.synthesis.search.plan import (
    ANYWHERE,
    APART,
    HEADER,
    NONE,
    ON_EFFECTOR,
    OR_TOGETHER,
    PIN,
    PIVOT,
    SLIDER,
    TRACED,
    Pair,
    StageRanges,
    Term,
    Tie,
    Unknown,
)
from catalog.synthesis.search.topology import FRAME, Topology, groups


class PlanWriter:
    def __init__(self, topology: Topology, *, traced: bool, roomy: bool) -> None:
        """`roomy` also keeps pivots apart, and the traced point off a pin that would leave its link idle."""
        self._topology, self._traced, self._roomy = topology, traced, roomy
        self._on = [[joint + 1 for joint in topology.pins(link)] for link in range(topology.links)]
        self._sliders = {joint + 1: topology.joints[joint] for joint in sorted(topology.sliding)}
        if not topology.rotary:
            self._sliders[topology.motor + 1] = topology.driven
        inputs, point = [(topology.motor + 1, topology.driven)], (topology.effector, TRACED)
        loops = VectorLoops(
            self._on, self._sliders, inputs, groups(topology), point, len(topology.joints) + 1
        )
        self.nodes, self._edges = loops.nodes, loops.edges
        self._ties = {link: Tie(leader, drive) for link, (leader, (drive,)) in loops.ties.items()}
        self._outer = next(group.outer for group in loops.groups if topology.effector in group.links)
        self._stages: list[StageRanges] = []
        self._members: list[int] = []
        self._unknowns: list[Unknown] = []
        self._terms: list[Term] = []
        self._pins: list[int] = []
        for group in loops.groups:
            self._add_stage(group)

    @property
    def unknowns(self) -> int:
        """The most in one stage."""
        return max(stage.unknowns_end - stage.unknowns for stage in self._stages)

    def cylinder(self) -> tuple[int, int]:
        """The nodes at the ends of a driven slider between binary links, which stays in line with them."""
        if self._topology.rotary or FRAME in self._topology.driven:
            return NONE, NONE
        barrel, rod = (self._on[link] for link in self._topology.driven)
        return (barrel[0], rod[0]) if len(barrel) == len(rod) == 1 else (NONE, NONE)

    def table(self, free: list[int]) -> NDArray[np.int64]:
        """`free` are the places in a geometry that least squares may change."""
        topology, pairs = self._topology, list(self._pairs())
        ties = [self._ties[link] for link in range(topology.links)]
        lists = [
            list(chain.from_iterable(self._stages)),
            list(chain.from_iterable(self._edges)),
            self._members,
            list(chain.from_iterable(ties)),
            list(chain.from_iterable(self._unknowns)),
            list(chain.from_iterable(self._terms)),
            self._pins,
            list(chain.from_iterable(pairs)),
            self._roles(),
            free,
        ]
        table = [self.nodes, len(topology.joints), topology.links, len(self._stages), len(pairs), len(free)]
        table += [topology.effector, topology.motor + 1, *self.cylinder()]
        start = HEADER
        for each in lists:
            table.append(start)
            start += len(each)
        return np.array([*table, *chain.from_iterable(lists)], dtype=np.int64)

    def _add_stage(self, group: LoopGroup) -> None:
        first_member, first_unknown, first_term = len(self._members), len(self._unknowns), len(self._terms)
        self._members += [link for link in group.links if self._ties[link].leader != link]
        for link, slider, pins in group.unknowns:
            start = len(self._pins) if pins else 0
            self._unknowns.append(Unknown(link, slider, start, start + len(pins)))
            self._pins += pins
        turns = {each.link: column for column, each in enumerate(group.unknowns) if each.link != NONE}
        slides = {each.slider: column for column, each in enumerate(group.unknowns) if each.slider != NONE}
        for loop, signs in enumerate(group.loops):
            for number, sign in signs.items():
                edge = self._edges[number]
                columns = turns.get(self._ties[edge.link].leader, NONE), slides.get(edge.slider, NONE)
                if columns != (NONE, NONE):
                    self._terms.append(Term(loop, number, sign, *columns))
        plain = len(group.links) == 2 and len(group.loops) == 1 and len(self._members) == first_member
        self._stages.append(
            StageRanges(
                *(group.first, group.inner, group.closing, group.end),
                *(first_member, len(self._members), first_unknown, len(self._unknowns)),
                *(first_term, len(self._terms), plain),
            )
        )

    def _pairs(self) -> Iterable[Pair]:
        for link, nodes in enumerate(self._on):
            rule = APART if link != FRAME or self._roomy else OR_TOGETHER
            yield from (Pair(*two, rule) for two in combinations(nodes, 2))
        if self._traced:
            outer = self._outer if self._roomy and self._topology.links > 4 else set()
            for node in self._on[self._topology.effector]:
                yield Pair(TRACED, node, APART if node in outer else ANYWHERE)

    def _roles(self) -> list[int]:
        roles = [0] * self.nodes
        for link, nodes in enumerate(self._on):
            for node in nodes:
                roles[node] |= PIN | PIVOT * (link == FRAME) | ON_EFFECTOR * (link == self._topology.effector)
        for node in self._sliders:
            roles[node] = SLIDER
        return roles
