"""Planarity of a contracted graph, for the build. It holds for every chain on that graph.

By the theorem of Hanani and Tutte, a graph is planar if it has a drawing in which every two edges without
a common end cross an even number of times. Pulling an edge over a vertex changes the parity of its
crossings with the edges at that vertex, so this is a linear system modulo 2.
"""

from catalog._native import Ints, ints, kernel, lowest_bit, tail
from catalog.enumeration.contracted import EDGES, FIRST_EDGE, VERTICES, ends_of


@kernel
def is_planar_multigraph(graph: Ints) -> bool:
    edges, ends = graph[EDGES], tail(graph, FIRST_EDGE)
    # A vector has a bit for each pair of edges, 32 to a word.
    pairs = edges * (edges - 1) // 2
    words = pairs // 32 + 1
    basis, vector = ints(pairs * words), ints(words)
    for edge in range(edges):
        for vertex in range(graph[VERTICES]):
            for other in range(edges):
                # A self-loop at the vertex is crossed twice.
                if ends[other] >> vertex & 1 and ends[other] != 1 << vertex and not ends[other] & ends[edge]:
                    _flip(vector, max(edge, other), min(edge, other))
            pivot = _reduce(vector, basis, words)
            for word in range(words if pivot >= 0 else 0):
                basis[pivot * words + word], vector[word] = vector[word], 0
    # With the vertices round a circle, two edges cross when their ends alternate.
    for edge in range(edges):
        low, high = ends_of(ends[edge])
        for other in range(edge):
            first, second = ends_of(ends[other])
            if low < first < high < second or first < low < second < high:
                _flip(vector, edge, other)
    return _reduce(vector, basis, words) < 0


@kernel
def _flip(vector: Ints, later: int, earlier: int) -> None:
    pair = later * (later - 1) // 2 + earlier
    vector[pair >> 5] ^= 1 << (pair & 31)


@kernel
def _reduce(vector: Ints, basis: Ints, words: int) -> int:
    """Cancel what the basis can. Returns the first bit that is left, or -1 for none."""
    for word in range(words):
        while vector[word]:
            pivot = 32 * word + lowest_bit(vector[word])
            if not basis[pivot * words + word]:
                return pivot
            for later in range(word, words):
                vector[later] ^= basis[pivot * words + later]
    return -1
