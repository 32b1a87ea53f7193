"""Driving a chain that has sliders.

With several dof, sliders can tie together joints that counting finds free, such as the only two pins of a
loop. An actuator set is valid if its rates, over the chain's motions, are independent.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from catalog._native import Ints, int_vector, ints, kernel, lowest_bit, tail
from catalog.analysis.add_links import NO_ACTUATOR_SET, add_links_on_frame
from catalog.analysis.joint_rates import (
    GEOMETRIES,
    PRIME,
    Loops,
    fill_rates,
    loops_of,
    rates_size,
    row_reduce,
)
from catalog.analysis.sliders import joint_set
from catalog.chains.chain import Chain, Joint, Link
from catalog.chains.graph import Graph


class Drives(NamedTuple):
    graph: Graph
    rates: Ints  # as `fill_rates` gives them
    pairs: int
    dof: int
    actuators: Ints  # rows of four, as `actuator_rows` gives them
    actuator_count: int


def actuator_rows(chain: Chain) -> list[tuple[int, int, int, int]]:
    """Each place for an actuator: its two links, and the pair of each, or −1 for a joint's first link."""
    rows, first_pair = [], 0
    for joint in chain.joints:
        pairs = [-1, *range(first_pair, first_pair := first_pair + len(joint) - 1)]
        ends = combinations(zip(map(chain.index, joint), pairs, strict=True), 2)
        rows += [(first, second, one, other) for (first, one), (second, other) in ends]
    return rows


def drive_test(chain: Chain, sliders: Iterable[Joint]) -> Callable[[Sequence[tuple[Link, Link]]], bool]:
    """For a valid placing, a test of whether some actuators can each be driven at a rate of its own."""
    loops, sliding, rows = loops_of(chain), joint_set(chain, sliders), actuator_rows(chain)
    numbers = {frozenset(row[:2]): number for number, row in enumerate(rows)}
    table = int_vector(item for row in rows for item in row)
    known: list[Drives] = []

    def independent(actuators: Sequence[tuple[Link, Link]]) -> bool:
        chosen = [numbers[frozenset(map(chain.index, actuator))] for actuator in actuators]
        for geometry in range(GEOMETRIES):
            if geometry == len(known):
                rates = ints(rates_size(loops))
                fill_rates(loops, sliding, geometry, rates)
                known.append(Drives(chain._graph, rates, loops.pairs, chain.dof, table, len(rows)))
            if _independent(known[geometry], chosen, len(chosen)):
                return True
        return False

    return independent


@kernel
def fill_slider_add_links(
    graph: Graph, loops: Loops, sliders: int, actuators: Ints, count: int, floors: Ints, found: Ints
) -> None:
    """Each frame's least Add-links, and after them the same over grounded sets, or NO_ACTUATOR_SET.

    `floors` has those of the chain without sliders. They are usually reached at once, which ends the search.
    """
    links, dof = graph.links, loops.pairs - 3 * loops.loops
    drives = Drives(graph, ints(rates_size(loops)), loops.pairs, dof, actuators, count)
    chosen = ints(dof)
    for item in range(2 * links):
        found[item] = NO_ACTUATOR_SET
    for geometry in range(GEOMETRIES):
        if fill_rates(loops, sliders, geometry, drives.rates) != dof:
            continue
        for frame in range(links):
            at = links + frame
            _lower(drives, chosen, 0, 0, 1 << frame, frame, floors[at], tail(found, at))
            found[frame] = min(found[frame], found[at])
            _lower(drives, chosen, 0, 0, -1, frame, floors[frame], tail(found, frame))


@kernel
def _lower(
    drives: Drives, chosen: Ints, depth: int, start: int, on: int, frame: int, floor: int, best: Ints
) -> None:
    """Lower `best[0]` over the valid sets that begin as `chosen`, with every actuator on a link of `on`."""
    if depth == drives.dof:
        best[0] = _add_links(drives, chosen, frame, floor, best[0])
        return
    for number in range(start, drives.actuator_count):
        ends = 1 << drives.actuators[4 * number] | 1 << drives.actuators[4 * number + 1]
        chosen[depth] = number
        if best[0] > floor and ends & on and _independent(drives, chosen, depth + 1):
            _lower(drives, chosen, depth + 1, number + 1, on, frame, floor, best)


@kernel
def _independent(drives: Drives, chosen: Ints, count: int) -> bool:
    matrix = ints(count * drives.dof)
    for row in range(count):
        one, other = drives.actuators[4 * chosen[row] + 2], drives.actuators[4 * chosen[row] + 3]
        for motion in range(drives.dof):
            rates = tail(drives.rates, motion * drives.pairs)
            matrix[row * drives.dof + motion] = (rates[other] - (rates[one] if one >= 0 else 0)) % PRIME
    return row_reduce(matrix, count, drives.dof, ints(drives.dof)) == count


@kernel
def _add_links(drives: Drives, chosen: Ints, frame: int, floor: int, ceiling: int) -> int:
    """Lock the chosen actuators, so that the links they join are one body, and solve the bodies."""
    graph = drives.graph
    bodies, adjacent = ints(graph.vertices), ints(graph.vertices)
    for vertex in range(graph.vertices):
        bodies[vertex] = vertex
    for row in range(drives.dof):
        one, other = bodies[drives.actuators[4 * chosen[row]]], bodies[drives.actuators[4 * chosen[row] + 1]]
        kept, merged = min(one, other), max(one, other)
        for vertex in range(graph.vertices):
            bodies[vertex] = kept if bodies[vertex] == merged else bodies[vertex] - (bodies[vertex] > merged)
    for vertex in range(graph.vertices):
        near = graph.adjacent[vertex]
        while near:
            adjacent[bodies[vertex]] |= 1 << bodies[lowest_bit(near)] & ~(1 << bodies[vertex])
            near &= near - 1
    locked = Graph(adjacent, graph.links - drives.dof, graph.vertices - drives.dof)
    return add_links_on_frame(locked, bodies[frame], floor, ceiling)
