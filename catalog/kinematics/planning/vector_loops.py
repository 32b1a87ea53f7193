"""Vector loops from a structure alone, so that one plan serves every geometry.

Points are *nodes*, and an *edge* is the vector between two nodes of a link, or across a slider. The edges
that reach the nodes are a tree, and each other edge closes a loop. Links are numbered from the frame.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

FRAME, NONE = 0, -1

Sum: TypeAlias = dict[int, int]
"""How many times each edge is added."""


class Edge(NamedTuple):
    """From node `start` to node `end` on `link`, and `sign` times the travel of the node `slider` if any."""

    link: int
    start: int
    end: int
    slider: int
    sign: int


class Tie(NamedTuple):
    """A link turns as its `leader` does, and by so many times each rotary input as well."""

    leader: int
    drives: tuple[int, ...]


class Unknown(NamedTuple):
    """The turn of a `link`, with the group's pins that turn with it, or else a `slider`'s travel."""

    link: int
    slider: int
    pins: list[int]


class LoopGroup(NamedTuple):
    """An Assur group. Its edges carry its `outer` pins from `first`, place it from `inner`, and close its
    `loops` from `closing` to `end`."""

    links: Sequence[int]
    outer: set[int]
    first: int
    inner: int
    closing: int
    end: int
    unknowns: list[Unknown]
    loops: list[Sum]


def round_loop(there: Sequence[int], closing: int, back: Sequence[int]) -> Sum:
    """The loop that an edge closes between the ends of two paths from a tree's root."""
    ahead = {edge: 1 for edge in (*there, closing) if edge not in back}
    return ahead | {edge: -1 for edge in back if edge not in there}


class VectorLoops:
    def __init__(
        self,
        pins: Sequence[Sequence[int]],
        sliders: Mapping[int, Sequence[int]],
        inputs: Iterable[tuple[int, Sequence[int]]],
        groups: Iterable[Sequence[int]],
        traced: tuple[int, int],
        nodes: int,
    ) -> None:
        """Each link has its `pins`, and the node of each slider and input has its two links. The `groups` are
        in solving order, from the frame with the links that inputs hold on it. `traced` is a link and a node.

        The frame, and a link with no pin to hang by, get a spare node after the given number of `nodes`.
        """
        self.nodes, self._pins, self._sliders, self._inputs = nodes, pins, sliders, list(inputs)
        self._anchors = {FRAME: self._spare()}
        self.paths: dict[int, list[int]] = {self._anchors[FRAME]: []}
        """The edges that lead from the frame's spare node to each other."""
        self.edges: list[Edge] = []
        self.ties: dict[int, Tie] = {}
        self._bodies = list(range(len(pins)))
        for _, (first, second) in self._inputs:
            one, other = self._bodies[first], self._bodies[second]
            self._bodies = [one if body == other else body for body in self._bodies]
        self.groups = [*map(self._group, groups), self._group((), [traced])]
        """The last has no links, and only carries the traced point."""

    def _spare(self) -> int:
        self.nodes += 1
        return self.nodes - 1

    def _group(self, links: Sequence[int], carry: Iterable[tuple[int, int]] = ()) -> LoopGroup:
        first, own = len(self.edges), [node for link in links for node in self._pins[link]]
        outer = {node: link for link in self._anchors for node in self._pins[link] if node in own}
        for link, node in (*carry, *((link, node) for node, link in outer.items())):
            if node not in self.paths:
                self._reach(Edge(link, self._anchors[link], node, NONE, 0))
        inner, shared = len(self.edges), {node for node in own if own.count(node) > 1}
        joints = [
            node
            for node in dict.fromkeys(own)
            if node in outer or len({self._bodies[link] for link in links if node in self._pins[link]}) > 1
        ]
        closing = self._span([link for link in links if link != FRAME], {*joints, *shared}, inner)
        loops = [
            round_loop(self.paths[edge.start], number, self.paths[edge.end])
            for number, edge in enumerate(closing, len(self.edges))
        ]
        self.edges += closing
        self._tie(links)
        unknowns, end = list(self._unknowns(links, joints, self.edges[inner:])), len(self.edges)
        return LoopGroup(links, set(outer), first, inner, end - len(closing), end, unknowns, loops)

    def _span(self, waiting: list[int], needed: set[int], inner: int) -> list[Edge]:
        """Reach each link from what is placed, and return the edges that are left over to close loops."""
        closing = []
        sliders = {node: ends for node, ends in self._sliders.items() if set(ends) & set(waiting)}
        while waiting:
            link = next((link for link in waiting if self.paths.keys() & self._pins[link]), None)
            if link is None:
                node = next(n for n, ends in sliders.items() if self._is_bridge(ends, waiting))
                first, second = sliders.pop(node)
                guide, link, sign = (first, second, 1) if second in waiting else (second, first, -1)
                ends = [each for each in self._pins[link] if each in needed]
                self._anchors[link] = ends[0] if ends else self._spare()
                self._reach(Edge(guide, self._anchors[guide], self._anchors[link], node, sign))
            else:
                placed = (node for node in self._pins[link] if node in self.paths)
                self._anchors[link] = min(placed, key=lambda node: sum(e >= inner for e in self.paths[node]))
            waiting.remove(link)
            for node in self._pins[link]:
                if node in needed and node != self._anchors[link]:
                    edge = Edge(link, self._anchors[link], node, NONE, 0)
                    closing.append(edge) if node in self.paths else self._reach(edge)
        for node, (first, second) in sliders.items():
            if first in self._anchors and second in self._anchors:
                closing.append(Edge(first, self._anchors[first], self._anchors[second], node, 1))
        return closing

    def _is_bridge(self, ends: Sequence[int], waiting: list[int]) -> bool:
        return any(end in waiting for end in ends) and any(end in self._anchors for end in ends)

    def _reach(self, edge: Edge) -> None:
        self.paths[edge.end] = [*self.paths[edge.start], len(self.edges)]
        self.edges.append(edge)

    def _tie(self, links: Sequence[int]) -> None:
        """Sliders and rotary inputs leave two links only one turn between them."""
        bonds = [(first, second, 0, 0) for first, second in self._sliders.values()]
        for number, (node, (first, second)) in enumerate(self._inputs):
            bonds += [(first, second, number, 1)] * (node not in self._sliders)
        bonds += [(second, first, number, -sense) for first, second, number, sense in bonds]
        while waiting := [link for link in links if link not in self.ties]:
            for tied, link, number, sense in bonds:
                if tied in self.ties and link in waiting:
                    drives = list(self.ties[tied].drives)
                    drives[number] += sense
                    self.ties[link] = Tie(self.ties[tied].leader, tuple(drives))
                    break
            else:
                self.ties[waiting[0]] = Tie(waiting[0], (0,) * len(self._inputs))

    def _unknowns(self, links: Sequence[int], joints: list[int], edges: list[Edge]) -> Iterable[Unknown]:
        for leader in links:
            if self.ties[leader].leader == leader != FRAME:
                led = {at for link in links if self.ties[link].leader == leader for at in self._pins[link]}
                yield Unknown(leader, NONE, [node for node in joints if node in led])
        known = (NONE, *(node for node, _ in self._inputs))
        yield from (Unknown(NONE, edge.slider, []) for edge in edges if edge.slider not in known)
