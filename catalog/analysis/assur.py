"""Assur groups: the smallest parts of a driven mechanism that can be solved one after another."""

import logging
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from catalog._native import Ints, compiled, int_vector, ints, kernel
from catalog.analysis.actuators import Actuator, locked_bodies
from catalog.chains.chain import Chain, Link
from catalog.chains.graph import members, reach
from catalog.chains.pebbles import gather
from catalog.chains.rigidity import pebble_game

# The search is exponential in the loops of one group. Any chain needs far fewer steps; a mechanism may not.
_LOOPS_IN_PYTHON = 5
_MOST_STEPS = 500_000_000


class AssurGroup(NamedTuple):
    """A smallest set of links that can be solved together, once the links before it are placed.

    Attributes
    ----------
    links
        The links of the group.
    group_class
        Artobolevsky's class: 1 for a link driven from the frame, 2 for a dyad and 3 for a triad.

    Examples
    --------
    >>> from catalog import drive
    >>> drive(Chain.from_maxcode(51, 4), 1, [(1, 2)]).groups[-1]
    AssurGroup(links=(3, 4), group_class=2)
    """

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
    numbers: dict[Hashable, int] = {}
    joints = (sorted({numbers.setdefault(body, len(numbers)) for body in joint}) for joint in inner_joints)
    return _class_of(tuple(map(tuple, joints)), len(numbers))


@lru_cache(maxsize=1024)
def _class_of(joints: tuple[tuple[int, ...], ...], bodies: int) -> int:
    # Bodies and then joints are the vertices, so a contour is a cycle of twice its length.
    near = [[at for at, joint in enumerate(joints, bodies) if body in joint] for body in range(bodies)]
    on_one_body = max(map(len, near), default=0)
    near += map(list, joints)
    starts, items = int_vector(accumulate(map(len, near), initial=0)), int_vector(v for n in near for v in n)
    loops = len(items) // 2 - len(near) + 1
    search = _longest_cycle if loops <= _LOOPS_IN_PYTHON else compiled(_longest_cycle)
    if (longest := search(starts, items, len(near), _MOST_STEPS)) < 0:
        logging.getLogger("catalog").warning(
            "A group of %d bodies has too many contours to try. Its class may be higher than is given.",
            bodies,
        )
    return max(2, on_one_body, abs(longest) // 2)


@kernel
def _longest_cycle(starts: Ints, near: Ints, vertices: int, steps: int) -> int:
    """By trying every path from each vertex through later ones. Negated, if `steps` ran out first.

    The neighbours of vertex v are the items of `near` from `starts[v]` to `starts[v + 1]`.
    """
    path, next_item, on_path = ints(vertices), ints(vertices), ints(vertices)
    longest = 0
    for first in range(vertices):
        path[0], next_item[0], length = first, starts[first], 1
        while length and longest < vertices - first:
            steps -= 1
            if steps < 0:
                return -max(longest, 1)
            last, item = path[length - 1], next_item[length - 1]
            next_item[length - 1] += 1
            if item == starts[last + 1]:
                on_path[last], length = 0, length - 1
            elif near[item] == first:
                longest = max(longest, length)
            elif near[item] > first and not on_path[near[item]]:
                path[length], next_item[length] = near[item], starts[near[item]]
                on_path[near[item]], length = 1, length + 1
    return longest
