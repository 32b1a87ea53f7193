"""Contracted graphs: what is left of chains when each run of binary links becomes one edge.

A contracted graph is a connected multigraph whose vertices have degree three or more. It is stored as a
vector of GRAPH_SIZE: the numbers of vertices and of edges, then each edge as the set of its ends.
"""

from catalog._native import Ints, ints, kernel, lowest_bit, tail
from catalog.chains.graph import Graph
from catalog.chains.maxcode import GENERATORS, UNLIMITED, Labelling, label, labelling_size, new_labelling

VERTICES, EDGES, FIRST_EDGE = range(3)
# Nine loops give at most 16 vertices and 24 edges.
MAX_EDGES = 24
GRAPH_SIZE = FIRST_EDGE + MAX_EDGES


@kernel
def ends_of(edge: int) -> tuple[int, int]:
    """The two ends of an edge, which are equal for a self-loop."""
    higher = edge & (edge - 1)
    return lowest_bit(edge), lowest_bit(higher if higher else edge)


@kernel
def image_of(vertices: int, permutation: Ints) -> int:
    image = 0
    while vertices:
        image |= 1 << permutation[lowest_bit(vertices)]
        vertices &= vertices - 1
    return image


@kernel
def multigraph_space(graph: Ints) -> int:
    """The length of vector that `label_multigraph` needs."""
    return labelling_size(graph[EDGES] + 1)


@kernel
def label_multigraph(graph: Ints, space: Ints) -> tuple[Labelling, int]:
    """A canonical labelling whose first positions are the graph's vertices, and its number of positions."""
    edges, size = tail(graph, FIRST_EDGE), graph[VERTICES]
    adjacent = ints(graph[EDGES] + 1)
    for edge in range(graph[EDGES]):
        first, second = ends_of(edges[edge])
        # A self-loop or a repeated edge gets a vertex of its own, which makes the graph simple.
        if first == second or adjacent[first] >> second & 1:
            adjacent[second] |= 1 << size
            adjacent[size] |= 1 << second
            second = size
            size += 1
        adjacent[first] |= 1 << second
        adjacent[second] |= 1 << first
    labelling = new_labelling(space, size)
    label(Graph(adjacent, graph[VERTICES], size), labelling, UNLIMITED)
    return labelling, size


@kernel
def list_automorphisms(graph: Ints, group: Ints, most: int) -> int:
    """Write the permutations of the vertices end to end, the identity first. Returns how many, or -1."""
    vertices = graph[VERTICES]
    labelling, size = label_multigraph(graph, ints(multigraph_space(graph)))
    for vertex in range(vertices):
        group[vertex] = vertex
    order, done = 1, 0
    while done < order:
        for generator in range(labelling.state[GENERATORS]):
            if order == most:
                return -1
            for vertex in range(vertices):
                group[order * vertices + vertex] = labelling.generators[
                    generator * size + group[done * vertices + vertex]
                ]
            order += is_new_row(group, order, vertices)
        done += 1
    return order


@kernel
def is_new_row(rows: Ints, row: int, length: int) -> bool:
    """Whether a row of a table differs from all the rows before it."""
    for earlier in range(row):
        item = 0
        while item < length and rows[earlier * length + item] == rows[row * length + item]:
            item += 1
        if item == length:
            return False
    return True
