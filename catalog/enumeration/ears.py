"""Contracted graphs with one more loop, by canonical augmentation (McKay, 1998).

A child is its parent with an ear: a new edge between two points, each a vertex or the middle of an edge.
It is kept only if that ear is the one that a rule, blind to labels, would take out again. So every graph
has exactly one parent, and different parents can be worked on apart.

Graphs are 2-connected unless `separable`, which also allows self-loops, bridges and cut vertices.
"""

from catalog._native import Ints, ints, kernel, lowest_bit, tail
from catalog.chains.graph import has_cut_vertex, reach
from catalog.chains.maxcode import GENERATORS, Labelling
from catalog.enumeration.contracted import (
    EDGES,
    FIRST_EDGE,
    GRAPH_SIZE,
    MAX_EDGES,
    VERTICES,
    ends_of,
    image_of,
    is_new_row,
    label_multigraph,
    multigraph_space,
)

# A parent has fewer than 36 points, so fewer ears than this.
MAX_CHILDREN = 768


@kernel
def contracted_graphs(parent: Ints, separable: int, children: Ints) -> int:
    """Write the parent's children end to end, in canonical form, and return how many there are."""
    points = parent[VERTICES] + parent[EDGES]
    child = ints(GRAPH_SIZE)
    found = 0
    for first in range(points):
        # Past the real points come two more ears: a self-loop, and a self-loop on a stalk.
        for second in range(first + (first < parent[VERTICES]), points + 2 * separable):
            for item in range(GRAPH_SIZE):
                child[item] = parent[item]
            start = end = _vertex_at(child, first, parent[VERTICES])
            if second < points:
                end = _vertex_at(child, second, parent[VERTICES])
            elif second > points:
                start = end = _new_vertex(child, start)
            _add_edge(child, 1 << start | 1 << end)
            rivals = _rival_ears(child, separable)
            if rivals and _write_if_canonical(child, rivals, tail(children, found * GRAPH_SIZE)):
                found += is_new_row(children, found, GRAPH_SIZE)
    return found


@kernel
def _vertex_at(graph: Ints, point: int, vertices: int) -> int:
    """The vertex at a point. The points after the first `vertices` divide an edge."""
    if point < vertices:
        return point
    first, second = ends_of(graph[FIRST_EDGE + point - vertices])
    middle = _new_vertex(graph, second)
    graph[FIRST_EDGE + point - vertices] = 1 << first | 1 << middle
    return middle


@kernel
def _new_vertex(graph: Ints, neighbour: int) -> int:
    vertex: int = graph[VERTICES]
    graph[VERTICES] += 1
    _add_edge(graph, 1 << neighbour | 1 << vertex)
    return vertex


@kernel
def _add_edge(graph: Ints, ends: int) -> None:
    graph[FIRST_EDGE + graph[EDGES]] = ends
    graph[EDGES] += 1


@kernel
def _rival_ears(graph: Ints, separable: int) -> int:
    """The removable edges that score as high as the last edge, or 0 if one scores higher."""
    edges, last = tail(graph, FIRST_EDGE), graph[EDGES] - 1
    adjacent, repeated, degrees, weights = ints(MAX_EDGES), ints(MAX_EDGES), ints(MAX_EDGES), ints(MAX_EDGES)
    for edge in range(last + 1):
        first, second = ends_of(edges[edge])
        repeated[first] |= (adjacent[first] | 1 << first) & 1 << second
        adjacent[first] |= 1 << second
        adjacent[second] |= 1 << first
        degrees[first] += 1
        degrees[second] += 1
    for edge in range(last + 1):
        first, second = ends_of(edges[edge])
        weights[first] += 512 + degrees[second] * degrees[second]
        weights[second] += 512 + degrees[first] * degrees[first]

    bar = rivals = 0
    for edge in range(last, -1, -1):
        first, second = ends_of(edges[edge])
        # A repeated edge or a self-loop can always go, so scoring those highest spares the test.
        spare = repeated[first] >> second & 1
        score = (
            spare << 40 | max(weights[first], weights[second]) << 20 | min(weights[first], weights[second])
        )
        if edge == last:
            bar = score
        if score >= bar and (
            edge == last or spare or _removable(adjacent, graph[VERTICES], first, second, separable)
        ):
            if score > bar:
                return 0
            rivals |= 1 << edge
    return rivals


@kernel
def _removable(adjacent: Ints, vertices: int, first: int, second: int, separable: int) -> bool:
    adjacent[first] ^= 1 << second
    adjacent[second] ^= 1 << first
    whole = (
        reach(adjacent, 1 << first, -1) >> second & 1 != 0
        if separable
        else not has_cut_vertex(adjacent, vertices)
    )
    adjacent[first] ^= 1 << second
    adjacent[second] ^= 1 << first
    return whole


@kernel
def _write_if_canonical(graph: Ints, rivals: int, canonical: Ints) -> bool:
    """Write the canonical form if the last edge is, up to symmetry, the rival with the least labels."""
    edges, count = tail(graph, FIRST_EDGE), graph[EDGES]
    labelling, size = label_multigraph(graph, ints(multigraph_space(graph)))
    positions = ints(MAX_EDGES)
    for position in range(graph[VERTICES]):
        positions[labelling.order[position]] = position
    chosen = count - 1
    while rivals:
        if image_of(edges[lowest_bit(rivals)], positions) < image_of(edges[chosen], positions):
            chosen = lowest_bit(rivals)
        rivals &= rivals - 1
    if not _equivalent(labelling, size, edges[chosen], edges[count - 1]):
        return False

    for item in range(GRAPH_SIZE):
        canonical[item] = graph[item] if item < FIRST_EDGE else 0
    # Sorted, so that repeated edges stand together.
    ordered = tail(canonical, FIRST_EDGE)
    for edge in range(count):
        ends, place = image_of(edges[edge], positions), edge
        while place and ordered[place - 1] > ends:
            ordered[place] = ordered[place - 1]
            place -= 1
        ordered[place] = ends
    return True


@kernel
def _equivalent(labelling: Labelling, size: int, edge: int, other: int) -> bool:
    """Whether an automorphism carries one edge to the other."""
    orbit = ints(MAX_EDGES + 1)
    orbit[0] = edge
    found, done = 1, 0
    while done < found:
        if orbit[done] == other:
            return True
        for generator in range(labelling.state[GENERATORS]):
            orbit[found] = image_of(orbit[done], tail(labelling.generators, generator * size))
            found += is_new_row(orbit, found, 1)
        done += 1
    return False
