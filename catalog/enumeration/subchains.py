"""What "no rigid sub-chain" asks of the binary links on a contracted graph.

With x(e) binary links on edge e, the links on a vertex set S and on the edges inside it can move only if

    Σ min(x(e), 2)  ≥  2·edges − 3·links − 2·multiple joints + 4.

A need is one such demand: its right-hand side times NEED, plus the set of edges inside S.
"""

from catalog._native import Ints, count_bits, ints, kernel, lowest_bit, tail
from catalog.enumeration.contracted import EDGES, FIRST_EDGE, MAX_EDGES, VERTICES, ends_of

NEED = 1 << 32
EDGE_SET = NEED - 1


@kernel
def closed_sets(graph: Ints, dof: int, multiple_joints: int, sets: Ints) -> int:
    """List the vertex sets that could be rigid, each as vertices times NEED plus the edges inside.

    A vertex with fewer than two edges inside only adds freedom, so its set demands nothing new. Nor does
    the whole of a truss, which is rigid.
    """
    vertices = graph[VERTICES]
    incident = ints(MAX_EDGES)
    proper = 0
    for edge in range(graph[EDGES]):
        first, second = ends_of(graph[FIRST_EDGE + edge])
        incident[first] |= 1 << edge
        incident[second] |= 1 << edge
        proper |= int(first != second) << edge
    # The edges that touch each set, tabled for the low and the high half of the vertices.
    half = vertices // 2
    low, high = ints(1 << half), ints(1 << (vertices - half))
    _fill_unions(incident, half, low)
    _fill_unions(tail(incident, half), vertices - half, high)

    found = 0
    for high_out in range(1 << (vertices - half)):
        for low_out in range(1 << half):
            inside = proper & ~(high[high_out] | low[low_out])
            members = (1 << vertices) - 1 - (high_out << half | low_out)
            if _demand(members, inside, 0) + multiple_joints > 0 and inside and dof | high_out | low_out:
                rest = members
                while rest and count_bits(incident[lowest_bit(rest)] & inside) > 1:
                    rest &= rest - 1
                sets[found] = members * NEED + inside
                found += not rest
    return found


@kernel
def list_needs(
    graph: Ints, sets: Ints, count: int, hollow: int, needs: Ints, doubts: Ints
) -> tuple[int, int]:
    """List the needs when the vertices `hollow` are multiple joints, and the doubts. Returns both counts.

    One link with its multiple joints has mobility 0, yet is no rigid sub-chain. A set that could be just
    that demands one less, and is a doubt for `dispels` to settle: its need, negative if it has no link.
    """
    found = doubted = 0
    for item in range(count):
        members, inside = sets[item] >> 32, sets[item] & EDGE_SET
        demand, solid = _demand(members, inside, hollow), count_bits(members & ~hollow)
        if solid == 1 or (solid == 0 and count_bits(members) == 2):
            demand -= 1
            doubts[doubted] = (demand * NEED + inside) * (1 if solid else -1)
            doubted += demand >= 0
        needs[found] = demand * NEED + inside
        found += demand > 0
    for edge in range(graph[EDGES]):
        # Two multiple joints need a link between them.
        ends = graph[FIRST_EDGE + edge]
        needs[found] = NEED + (1 << edge)
        found += count_bits(ends & hollow) == 2
    return found, doubted


@kernel
def dispels(doubts: Ints, count: int, one_or_more: int, two_or_more: int, three_or_more: int) -> bool:
    """Whether each doubted set is mobile or a single link, given the edges with so many binary links."""
    for item in range(count):
        demand, inside = abs(doubts[item]) >> 32, abs(doubts[item]) & EDGE_SET
        if count_bits(inside & one_or_more) + count_bits(inside & two_or_more) == demand:
            # Mobility 0. A path of three links adds freedom and can be left out; a shorter one adds a link.
            short = (one_or_more if doubts[item] > 0 else two_or_more) & ~three_or_more
            if inside & short:
                return False
    return True


@kernel
def _demand(members: int, inside: int, hollow: int) -> int:
    return 2 * count_bits(inside) - 3 * count_bits(members) + count_bits(members & hollow) + 4


@kernel
def _fill_unions(masks: Ints, count: int, unions: Ints) -> None:
    for subset in range(1, 1 << count):
        unions[subset] = unions[subset & (subset - 1)] | masks[lowest_bit(subset)]
