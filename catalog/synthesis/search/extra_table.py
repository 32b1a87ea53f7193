"""Write the table of `extras.py` for one topology."""

from collections.abc import Iterator, Sequence
from itertools import chain, combinations, product
from typing import NamedTuple

import numpy as np

from catalog._native import Ints
from catalog.synthesis.search.extras import FIXED_WIDTH, LISTS
from catalog.synthesis.search.plan import BARREL, NONE, ROD, STAGES, TRACED, edge_of, stage_of
from catalog.synthesis.search.topology import FRAME, Topology
from catalog.synthesis.target import Array

Convex = tuple[complex, ...]
Corner = tuple[int, complex]


class Requirements(NamedTuple):
    """What a target asks for beyond the plain search, in the search's units. Polygons are in convex parts."""

    forces: bool = False
    """Whether the forces on the holes are needed, for the scatter or for their own limit."""
    width: bool = False
    obstacles: tuple[Convex, ...] = ()
    outline: tuple[Convex, ...] = ()
    pockets: tuple[Convex, ...] = ()
    """What a `box` that is not convex lacks of its hull."""
    margin: float = 0.0
    """The room to leave at those."""
    clearance: float = 0.0
    spacing: float = 0.0
    """The least distance between any two points, over the motion."""
    more: bool = False
    """Whether the goal asks for anything else that a plain search is compiled without."""


class Extras(NamedTuple):
    """The FIXED list ends the `table`, with room for every dimension. The rest are sizes of work spaces."""

    table: Array
    edges: int
    holes: int
    corners: int


def extras_for(topology: Topology, plan: Ints, requirements: Requirements, *, traced: bool) -> Extras:
    if requirements == Requirements():
        return Extras(np.array([*[LISTS] * LISTS, 0], dtype=float), 0, 0, 0)
    pins = [[joint + 1 for joint in topology.pins(link)] for link in range(topology.links)]
    points = points_of(topology, traced=traced)
    holes = {hole: number for number, hole in enumerate(_holes(points), 1)} if requirements.forces else {}
    # A pin in two links has the same force in both.
    bearings = [
        [holes[link, node]]
        for node, joint in enumerate(topology.joints, 1)
        for link in joint[len(joint) == 2 :]
        if (link, node) in holes
    ]
    ends = [[holes.get(end, 0) for end in both] for both in _edge_ends(topology, plan)] if holes else []
    triangles = [three for own in pins[1:] for three in combinations(own, 3)] if requirements.width else []
    meetings = list(_meetings(topology, pins, points, (int(plan[BARREL]), int(plan[ROD])), requirements))
    table: list[float] = [0] * LISTS
    places = []
    for meeting in meetings:
        places.append([len(table)])
        table += _encounter(*meeting)
    lists: list[Sequence[Sequence[int]]] = [ends, bearings, triangles, places, []]
    for which, rows in enumerate(lists):
        table[which] = len(table)
        table += [len(rows), *chain.from_iterable(rows)]
    table += [0] * FIXED_WIDTH * 3 * (len(topology.joints) + 1)
    corners = max((len(one) + len(other) for one, other, _ in meetings), default=0)
    return Extras(np.array(table, dtype=float), len(ends), len(holes) + 1, corners)


def points_of(topology: Topology, *, traced: bool) -> list[list[int]]:
    """The nodes of each link: its pins, and the traced point."""
    points = [[joint + 1 for joint in topology.pins(link)] for link in range(topology.links)]
    points[topology.effector] += [TRACED] * traced
    return points


def _holes(points: list[list[int]]) -> Iterator[tuple[int, int]]:
    return ((link, node) for link, nodes in enumerate(points) for node in nodes)


def _edge_ends(topology: Topology, plan: Ints) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    """Each end as a link and a node. An edge across a slider ends on the slider's other link."""
    for number in range(stage_of(plan, plan[STAGES] - 1).end):
        link, start, end, slider, _ = map(int, edge_of(plan, number))
        other = link if slider == NONE else sum(topology.joints[slider - 1]) - link
        yield (link, start), (other, end)


def _meetings(
    topology: Topology,
    pins: list[list[int]],
    points: list[list[int]],
    cylinder: tuple[int, int],
    requirements: Requirements,
) -> Iterator[tuple[list[Corner], list[Corner], float]]:
    """Each two shapes that must stay apart, and by how much."""

    def fixed(parts: Sequence[Convex]) -> list[list[Corner]]:
        return [[(NONE, at) for at in part] for part in parts]

    bodies = [[(node, 0j) for node in own] for link, own in enumerate(points) if own and link != FRAME]
    bodies += [[(node, 0j) for node in cylinder]] * (NONE not in cylinder)
    bodies += [[(TRACED, at) for at in part] for part in requirements.outline]
    yield from (
        (obstacle, body, requirements.margin)
        for obstacle, body in product(fixed(requirements.obstacles), bodies)
    )
    every = sorted(set(chain.from_iterable(pins)))
    yield from (
        (pocket, [(pin, 0j)], requirements.margin)
        for pocket, pin in product(fixed(requirements.pockets), every)
    )
    for one, other in combinations(sorted(set(chain.from_iterable(points))), 2):
        apart = max(requirements.spacing, requirements.clearance * (one == TRACED))
        if apart and not any(one in own and other in own for own in points):
            yield [(one, 0j)], [(other, 0j)], apart


def _encounter(one: list[Corner], other: list[Corner], apart: float) -> list[float]:
    corners, axes = [*one, *other], []
    for start, shape in ((0, one), (len(one), other)):
        numbers = range(start, start + len(shape))
        # A polygon's corners are in order. Any two points of a link may be a side of its hull.
        is_polygon = len(shape) > 1 and shape[0][0] == shape[1][0]
        sides = zip(numbers, [*numbers[1:], start], strict=True) if is_polygon else combinations(numbers, 2)
        axes += [(*side, 1) for side in sides]
    axes = axes or [(0, 1, 0)]
    places = [(node, at.real, at.imag) for node, at in corners]
    return [apart, len(one), len(corners), len(axes), *chain.from_iterable([*places, *axes])]
