"""Write the plan of a topology."""

from collections.abc import Iterable
from itertools import chain, combinations

import numpy as np
from numpy.typing import NDArray

from catalog.synthesis.search.plan import (
    HEADER,
    NONE,
    ON_EFFECTOR,
    PIN,
    PIVOT,
    SLIDER,
    TRACED,
    Edge,
    Pair,
    Stage,
    Term,
    Tie,
    Unknown,
)
from catalog.synthesis.search.topology import FRAME, Topology, groups


class Planner:
    def __init__(self, topology: Topology, *, traced: bool, roomy: bool) -> None:
        """`roomy` also keeps pivots apart, and the traced point off a pin that would leave its link idle."""
        self._topology, self._traced, self._roomy = topology, traced, roomy
        self.nodes = len(topology.joints) + 1
        self._on = [[joint + 1 for joint in topology.pins(link)] for link in range(topology.links)]
        self._sliders = {joint + 1: topology.joints[joint] for joint in sorted(topology.sliding)}
        if not topology.rotary:
            self._sliders[topology.motor + 1] = topology.driven
        self._ties: dict[int, Tie] = {}
        self._anchors = {FRAME: self._spare()}
        # For each placed node, the edges of its own stage that lead to it.
        self._paths: dict[int, list[int]] = {self._anchors[FRAME]: []}
        self._edges: list[Edge] = []
        self._stages: list[Stage] = []
        self._members: list[int] = []
        self._unknowns: list[Unknown] = []
        self._terms: list[Term] = []
        self._pins: list[int] = []
        self._outer: set[int] = set()
        for links in groups(topology):
            self._add_stage(links)
        self._add_stage((), carry=[(topology.effector, TRACED)])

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

    def _spare(self) -> int:
        self.nodes += 1
        return self.nodes - 1

    def _add_stage(self, links: tuple[int, ...], carry: Iterable[tuple[int, int]] = ()) -> None:
        first_edge, first_member = len(self._edges), len(self._members)
        first_unknown, first_term = len(self._unknowns), len(self._terms)
        own = [node for link in links for node in self._on[link]]
        outer = {node: link for link in self._anchors for node in self._on[link] if node in own}
        for link, node in (*carry, *((link, node) for node, link in outer.items())):
            if node not in self._paths:
                self._edges.append(Edge(link, self._anchors[link], node, NONE, 0))
            self._paths[node] = []
        if self._topology.effector in links:
            self._outer = set(outer)
        inner = len(self._edges)
        self._paths = dict.fromkeys(self._paths, [])  # noqa: RUF024 - never changed in place
        joints = [node for node in dict.fromkeys(own) if node in outer or self._joins_bodies(node, links)]
        needed = {*joints, *(node for node in own if own.count(node) > 1)}
        closing = self._span([link for link in links if link != FRAME], needed)
        self._edges += closing
        self._tie(links)
        self._members += [link for link in links if self._ties[link].leader != link]
        self._add_unknowns(links, joints, self._edges[inner:])
        self._add_terms(len(self._edges) - len(closing), self._unknowns[first_unknown:])
        plain = len(links) == 2 and len(closing) == 1 and len(self._members) == first_member
        self._stages.append(
            Stage(
                *(first_edge, inner, len(self._edges) - len(closing), len(self._edges)),
                *(first_member, len(self._members), first_unknown, len(self._unknowns)),
                *(first_term, len(self._terms), plain),
            )
        )

    def _joins_bodies(self, node: int, links: tuple[int, ...]) -> bool:
        here = set(self._topology.joints[node - 1]).intersection(links)
        return len(here) > 1 and here != set(self._topology.driven)

    def _span(self, links: list[int], needed: set[int]) -> list[Edge]:
        """Reach each link from what is placed, and return the edges that are left over to close loops."""
        closing, waiting = [], list(links)
        sliders = {node: ends for node, ends in self._sliders.items() if set(ends) & set(links)}
        while waiting:
            link = next((link for link in waiting if self._paths.keys() & self._on[link]), None)
            if link is None:
                node = next(n for n, ends in sliders.items() if self._is_bridge(ends, waiting))
                first, second = sliders.pop(node)
                guide, link, sign = (first, second, 1) if second in waiting else (second, first, -1)
                end = next((each for each in self._on[link] if each in needed), None) or self._spare()
                self._reach(Edge(guide, self._anchors[guide], end, node, sign))
                self._anchors[link] = end
            else:
                placed = (node for node in self._on[link] if node in self._paths)
                self._anchors[link] = min(placed, key=lambda node: len(self._paths[node]))
            waiting.remove(link)
            for node in self._on[link]:
                if node in needed and node != self._anchors[link]:
                    edge = Edge(link, self._anchors[link], node, NONE, 0)
                    closing.append(edge) if node in self._paths else self._reach(edge)
        for node, (first, second) in sliders.items():
            if first in self._anchors and second in self._anchors:
                closing.append(Edge(first, self._anchors[first], self._anchors[second], node, 1))
        return closing

    def _is_bridge(self, ends: tuple[int, ...], waiting: list[int]) -> bool:
        return any(end in waiting for end in ends) and any(end in self._anchors for end in ends)

    def _reach(self, edge: Edge) -> None:
        self._paths[edge.end] = [*self._paths[edge.start], len(self._edges)]
        self._edges.append(edge)

    def _tie(self, links: tuple[int, ...]) -> None:
        """Sliders and a rotary input leave two links only one turn between them."""
        bonds = [(*ends, 0) for ends in self._sliders.values()]
        bonds += [(*self._topology.driven, 1)] * self._topology.rotary
        bonds += [(second, first, -drive) for first, second, drive in bonds]
        while waiting := [link for link in links if link not in self._ties]:
            for tied, link, drive in bonds:
                if tied in self._ties and link in waiting:
                    self._ties[link] = Tie(self._ties[tied].leader, self._ties[tied].drive + drive)
                    break
            else:
                self._ties[waiting[0]] = Tie(waiting[0], 0)

    def _add_unknowns(self, links: tuple[int, ...], joints: list[int], edges: list[Edge]) -> None:
        for leader in links:
            if self._ties[leader].leader == leader != FRAME:
                led = {node for link in links if self._ties[link].leader == leader for node in self._on[link]}
                start = len(self._pins)
                self._pins += [node for node in joints if node in led]
                self._unknowns.append(Unknown(leader, NONE, start, len(self._pins)))
        for edge in edges:
            if edge.slider not in (NONE, self._topology.motor + 1):
                self._unknowns.append(Unknown(NONE, edge.slider, 0, 0))

    def _add_terms(self, first_closing: int, unknowns: list[Unknown]) -> None:
        turns = {each.link: column for column, each in enumerate(unknowns) if each.link != NONE}
        slides = {each.slider: column for column, each in enumerate(unknowns) if each.slider != NONE}
        for loop, number in enumerate(range(first_closing, len(self._edges))):
            there, back = self._paths[self._edges[number].start], self._paths[self._edges[number].end]
            for path, other, sign in (([*there, number], back, 1), (back, there, -1)):
                for each in path:
                    edge = self._edges[each]
                    columns = turns.get(self._ties[edge.link].leader, NONE), slides.get(edge.slider, NONE)
                    if each not in other and columns != (NONE, NONE):
                        self._terms.append(Term(loop, each, sign, *columns))

    def _pairs(self) -> Iterable[Pair]:
        for link, nodes in enumerate(self._on):
            yield from (Pair(*two, link != FRAME or self._roomy) for two in combinations(nodes, 2))
        if self._traced:
            apart = self._outer if self._roomy and self._topology.links > 4 else set()
            yield from (Pair(TRACED, node, node in apart) for node in self._on[self._topology.effector])

    def _roles(self) -> list[int]:
        roles = [0] * self.nodes
        for link, nodes in enumerate(self._on):
            for node in nodes:
                roles[node] |= PIN | PIVOT * (link == FRAME) | ON_EFFECTOR * (link == self._topology.effector)
        for node in self._sliders:
            roles[node] = SLIDER
        return roles
