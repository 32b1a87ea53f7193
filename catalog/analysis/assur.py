"""Assur groups: the smallest parts of a driven mechanism that can be solved one after another."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from catalog.analysis.actuators import Actuator, locked_bodies
from catalog.chains.chain import Chain, Link
from catalog.chains.graph import members, reach
from catalog.chains.pebbles import gather
from catalog.chains.rigidity import pebble_game


class AssurGroup(NamedTuple):
    """Class 1 is a link driven from the frame, class 2 a dyad, class 3 a triad."""

    links: tuple[Link, ...]
    group_class: int


def assur_groups(chain: Chain, frame: Link, actuators: Iterable[Actuator]) -> tuple[AssurGroup, ...]:
    """The groups of a chain with this frame and valid actuator set, in solving order.

    With the last three pebbles on the frame, each bar points to a body that its holder depends on, and
    the groups are the strongly connected parts (Shai, Sljoka and Whiteley, 2013).

    >>> assur_groups(Chain.from_maxcode(28819, 6), 1, [(1, 4)])
    (AssurGroup(links=(4,), group_class=1), AssurGroup(links=(2, 3, 5, 6), group_class=3))
    """
    graph, bodies = locked_bodies(chain, actuators)
    ground = bodies[chain.index(frame)]
    pebbles = pebble_game(graph)
    gather(pebbles, 1 << ground, 3)
    parts: dict[int, int] = {}
    for body in range(graph.vertices):
        needs = reach(pebbles.heads, 1 << body, -1)
        parts[needs] = parts.get(needs, 0) | 1 << body

    driven = [name for name, body in zip(chain.names, bodies, strict=True) if body == ground]
    groups = [AssurGroup((link,), 1) for link in driven if chain.index(link) != chain.index(frame)]
    for _, part in sorted(parts.items(), key=lambda item: (item[0].bit_count(), item[1])):
        links = tuple(name for name, body in zip(chain.names, bodies, strict=True) if part >> body & 1)
        if links and not part >> ground & 1:
            simple = [
                (body, other)
                for body in members(part)
                for other in members(graph.adjacent[body] & part)
                if other < body < graph.links
            ]
            multiple = [tuple(members(graph.adjacent[v] & part)) for v in members(part) if v >= graph.links]
            groups.append(AssurGroup(links, group_class([*simple, *multiple])))
    return tuple(groups)


def group_class(inner_joints: Sequence[Sequence[Hashable]]) -> int:
    """Artobolevsky's class: the most inner joints on one closed contour or on one body, and 2 for a dyad.

    Each joint lists the group's bodies that it joins.
    """
    joints = [frozenset(joint) for joint in inner_joints]
    on_one_body = max(Counter(body for joint in joints for body in joint).values(), default=0)

    def longest_contour(start: Hashable, path: list[Hashable], unused: list[frozenset[Hashable]]) -> int:
        longest = 0
        for place, joint in enumerate(unused):
            if path[-1] in joint:
                if start in joint and len(path) > 1:
                    longest = max(longest, len(path))
                rest = unused[:place] + unused[place + 1 :]
                for body in joint.difference(path):
                    longest = max(longest, longest_contour(start, [*path, body], rest))
        return longest

    longest = 0
    while joints:
        start = next(iter(joints[0]))
        longest = max(longest, longest_contour(start, [start], joints))
        joints = [rest for joint in joints if len(rest := joint - {start}) > 1]
    return max(2, on_one_body, longest)
