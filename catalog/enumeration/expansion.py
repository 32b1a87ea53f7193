"""From contracted graphs to chains: choose the multiple joints, then put on the binary links."""

from catalog._native import Ints, count_bits, ints, kernel, lowest_bit, tail
from catalog.chains.graph import has_cut_vertex
from catalog.enumeration.binary_links import Task, digit_shift, distribute, path_length
from catalog.enumeration.contracted import (
    EDGES,
    FIRST_EDGE,
    GRAPH_SIZE,
    MAX_EDGES,
    VERTICES,
    ends_of,
    image_of,
    list_automorphisms,
)
from catalog.enumeration.subchains import closed_sets, list_needs

# Beyond any graph that a family of 20 links can use.
_MAX_AUTOMORPHISMS = 4096


@kernel
def list_chains(
    graphs: Ints,
    count: int,
    links: int,
    dof: int,
    multiple_joints: int,
    fractionated: int,
    found: Ints,
    room: int,
) -> int:
    """Count the chains of a series on some contracted graphs; -1 if a graph has too many automorphisms.

    The first `room` are written after `found[0]`, two numbers each, as `expand` takes them.
    """
    group = ints(_MAX_AUTOMORPHISMS * 16)
    found[0] = 0
    for number in range(count):
        graph = tail(graphs, number * GRAPH_SIZE)
        binary = links - graph[VERTICES] + multiple_joints
        if graph[VERTICES] < multiple_joints or binary < _loop_links(graph, 0, dof):
            continue
        if fractionated and not _is_separable(graph):
            continue
        order = list_automorphisms(graph, group, _MAX_AUTOMORPHISMS)
        if order < 0:
            return -1
        _choose_joints(graph, group, order, binary, dof, multiple_joints, found, room)
    return int(found[0])


@kernel
def expand(graph: Ints, hollow: int, lengths: int, links: int, dof: int, adjacent: Ints) -> None:
    """Write the graph of one chain: its links first, then its multiple joints."""
    numbers = ints(MAX_EDGES)
    link, joint = 0, links
    for vertex in range(graph[VERTICES]):
        is_joint = hollow >> vertex & 1
        numbers[vertex] = joint if is_joint else link
        joint += is_joint
        link += 1 - is_joint
    for vertex in range(joint):
        adjacent[vertex] = 0
    for edge in range(graph[EDGES]):
        ends = graph[FIRST_EDGE + edge]
        first, second = ends_of(ends)
        previous = numbers[first]
        for _ in range(path_length(lengths, edge, graph[EDGES], dof) + _shortest_loop(ends, hollow, dof)):
            adjacent[previous] |= 1 << link
            adjacent[link] = 1 << previous
            previous = link
            link += 1
        adjacent[previous] |= 1 << numbers[second]
        adjacent[numbers[second]] |= 1 << previous


@kernel
def _choose_joints(
    graph: Ints, group: Ints, order: int, binary: int, dof: int, multiple_joints: int, found: Ints, room: int
) -> None:
    vertices, edges = graph[VERTICES], graph[EDGES]
    sets = ints((1 << vertices) + 1)
    set_count = closed_sets(graph, dof, multiple_joints, sets)
    needs, doubts = ints(set_count + edges + 1), ints(set_count + 1)
    stabiliser, gains = ints(order), ints(order * edges)
    repeats = 0
    for edge in range(1, edges):
        repeats |= int(graph[FIRST_EDGE + edge] == graph[FIRST_EDGE + edge - 1]) << edge

    hollow = (1 << multiple_joints) - 1
    while hollow < 1 << vertices:
        symmetries = _stabilise(group, order, vertices, hollow, stabiliser)
        links = binary - _loop_links(graph, hollow, dof)
        if symmetries >= 0 and links >= 0:
            for symmetry in range(symmetries):
                permutation = tail(group, stabiliser[symmetry] * vertices)
                _fill_gains(graph, repeats, dof, permutation, tail(gains, symmetry), symmetries)
            need_count, doubt_count = list_needs(graph, sets, set_count, hollow, needs, doubts)
            task = Task(edges, repeats, dof, hollow, symmetries, gains, doubts, doubt_count, found, room)
            distribute(task, needs, need_count, links)
        hollow = _next_subset(hollow)


@kernel
def _stabilise(group: Ints, order: int, vertices: int, hollow: int, stabiliser: Ints) -> int:
    """List the automorphisms, but the identity, that keep a set. -1 if one makes it greater."""
    count = 0
    for element in range(1, order):
        image = image_of(hollow, tail(group, element * vertices))
        if image > hollow:
            return -1
        stabiliser[count] = element
        count += image == hollow
    return count


@kernel
def _fill_gains(graph: Ints, repeats: int, dof: int, permutation: Ints, gains: Ints, stride: int) -> None:
    edges, image = graph[EDGES], 0
    for edge in range(edges):
        # Repeated edges keep their order.
        if repeats >> edge & 1:
            image += 1
        else:
            image, ends = 0, image_of(graph[FIRST_EDGE + edge], permutation)
            while graph[FIRST_EDGE + image] != ends:
                image += 1
        gains[edge * stride] = (1 << digit_shift(edge, edges, dof)) - (1 << digit_shift(image, edges, dof))


@kernel
def _next_subset(subset: int) -> int:
    """The next greater set of the same size (Gosper)."""
    if not subset:
        return 1 << MAX_EDGES
    carried = subset + (subset & -subset)
    return carried | (subset ^ carried) >> (2 + lowest_bit(subset))


@kernel
def _shortest_loop(ends: int, hollow: int, dof: int) -> int:
    """The binary links that a self-loop has from the start, to make a loop of four links, or a triangle."""
    if count_bits(ends) == 2:
        return 0
    return 4 if ends & hollow else 3 if dof else 2


@kernel
def _loop_links(graph: Ints, hollow: int, dof: int) -> int:
    total = 0
    for edge in range(graph[EDGES]):
        total += _shortest_loop(graph[FIRST_EDGE + edge], hollow, dof)
    return total


@kernel
def _is_separable(graph: Ints) -> bool:
    if _loop_links(graph, 0, 1):
        return True
    adjacent = ints(MAX_EDGES)
    for edge in range(graph[EDGES]):
        first, second = ends_of(graph[FIRST_EDGE + edge])
        adjacent[first] |= 1 << second
        adjacent[second] |= 1 << first
    return has_cut_vertex(adjacent, graph[VERTICES])
