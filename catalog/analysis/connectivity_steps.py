"""The steps by which Yang, Ding and Kecskeméthy (2021) reach the connectivity matrix."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

from catalog.analysis.connectivity import Matrix, connectivity, square_matrix
from catalog.analysis.loops import Loop, minimum_basis
from catalog.chains.chain import Chain, Link
from catalog.chains.graph import members, reach


class Subchain(NamedTuple):
    links: tuple[Link, ...]
    loops: tuple[int, ...]
    """The minimum loops that it is made of, numbered from 1."""
    mobility: int


@dataclass(frozen=True, slots=True)
class ConnectivitySteps:
    """The steps by which Yang et al. find a chain's connectivity.

    Attributes
    ----------
    links
        The links, in the order of the rows and columns of the matrices.
    loops
        The links of each minimum loop.
    subchains
        The non-fractionated sub-chains that the loops combine into, each with its mobility.
    min_mobility, min_distance
        The matrices M and D.
    connectivity
        The degrees of freedom of each link relative to each other link.
    differences
        The pairs of links for which min(M, D, 3) is not the connectivity.

    Examples
    --------
    >>> explain_connectivity(Chain.from_maxcode(28819, 6)).differences
    ()
    """

    links: tuple[Link, ...]
    loops: tuple[tuple[Link, ...], ...]
    subchains: tuple[Subchain, ...]
    min_mobility: Matrix
    min_distance: Matrix
    connectivity: Matrix
    differences: tuple[tuple[Link, Link], ...]

    def to_dict(self) -> dict[str, Any]:
        rows = ("connectivity", "min_mobility", "min_distance", "loops", "differences")
        return {
            "links": list(self.links),
            **{name: list(map(list, getattr(self, name))) for name in rows},
            "subchains": [
                {"links": list(links), "loops": list(loops), "mobility": mobility}
                for links, loops, mobility in self.subchains
            ],
        }


def explain_connectivity(chain: Chain) -> ConnectivitySteps:
    """Show the steps by which Yang et al. find a chain's connectivity.

    M is the least mobility of a sub-chain that holds both links, or the dof if none does. D is their distance
    when links on one joint, or in one sub-chain of mobility 1, are one step apart.

    Parameters
    ----------
    chain
        A chain without a rigid sub-chain.

    Returns
    -------
    ConnectivitySteps
        The minimum loops, the sub-chains that they combine into, and the matrices M and D.

    Examples
    --------
    >>> explain_connectivity(Chain([(1, 2), (2, 3), (3, 4), (4, 5), (5, 1)])).subchains
    (Subchain(links=(1, 2, 3, 4, 5), loops=(1,), mobility=2),)
    """
    exact = connectivity(chain)
    loops = minimum_basis(chain)
    found = sorted(_subchains(chain, loops), key=lambda each: (len(each[1].loops), each[1].loops))
    pairs = list(combinations(range(chain.links), 2))
    by_mobility = sorted((subchain.mobility, vertices) for vertices, subchain in found)
    mobility = [
        next((least for least, inside in by_mobility if inside >> i & inside >> j & 1), chain.dof)
        for i, j in pairs
    ]
    distances = _distances(chain, [vertices for least, vertices in by_mobility if least == 1])
    return ConnectivitySteps(
        links=chain.names,
        loops=tuple(tuple(chain.names[v] for v in loop.path if v < chain.links) for loop in loops),
        subchains=tuple(subchain for _, subchain in found),
        min_mobility=square_matrix(mobility, chain.links),
        min_distance=distances,
        connectivity=exact,
        differences=tuple(
            (chain.names[i], chain.names[j])
            for (i, j), least in zip(pairs, mobility, strict=True)
            if min(least, distances[i][j], 3) != exact[i][j]
        ),
    )


def _subchains(chain: Chain, loops: list[Loop]) -> Iterator[tuple[int, Subchain]]:
    """Each union of loops without a cut vertex, once, with its set of vertices."""
    unions, whole, seen = [(0, 0)], [False], set()
    for chosen in range(1, 1 << len(loops)):
        last = chosen.bit_length() - 1
        vertices, edges = unions[chosen ^ 1 << last]
        vertices, edges = vertices | loops[last].vertices, edges | loops[last].edges
        unions.append((vertices, edges))
        # A loop that meets a whole part in two vertices keeps it whole, which spares most of the tests.
        rests = ((chosen ^ 1 << loop, loops[loop].vertices) for loop in members(chosen))
        whole.append(
            any(whole[rest] and (unions[rest][0] & own).bit_count() > 1 for rest, own in rests)
            or _has_no_cut_vertex(vertices, edges, chain._graph.vertices)
        )
        if whole[chosen] and edges not in seen:
            seen.add(edges)
            links = chain._named(vertices)
            pairs = edges.bit_count() - (vertices.bit_count() - len(links))
            numbers = tuple(loop + 1 for loop in members(chosen))
            yield vertices, Subchain(links, numbers, 3 * (len(links) - 1) - 2 * pairs)


def _has_no_cut_vertex(vertices: int, edges: int, size: int) -> bool:
    adjacent = [0] * size
    for low, high in (divmod(edge, size) for edge in members(edges)):
        adjacent[low] |= 1 << high
        adjacent[high] |= 1 << low
    # In a union of loops, only a vertex where loops cross can be a cut vertex.
    rests = [vertices, *(vertices ^ 1 << v for v in members(vertices) if adjacent[v].bit_count() > 3)]
    return all(reach(adjacent, rest & -rest, rest) == rest for rest in rests)


def _distances(chain: Chain, cliques: list[int]) -> Matrix:
    """Floyd's algorithm."""
    links = range(chain.links)
    near = [sum(1 << chain.index(other) for other in chain.neighbours(name)) for name in chain.names]
    for clique in cliques:
        for link in members(clique & ((1 << chain.links) - 1)):
            near[link] |= clique
    distance = [[0 if i == j else 1 if near[i] >> j & 1 else chain.links for j in links] for i in links]
    for via in links:
        for i in links:
            distance[i] = [min(distance[i][j], distance[i][via] + distance[via][j]) for j in links]
    return tuple(map(tuple, distance))
