"""Where to put the nodes of bars and plates so that none cross, if that can be done.

A planar embedding gives faces. With each face in turn on the outside, Tutte's barycentric drawing is a plane
start, which `relax` evens out. The drawing with the least energy wins. Nothing is random.
"""

import cmath
from bisect import bisect_left
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from catalog._native import compiled, int_vector
from catalog.drawing.plane import centre, crossings, distances, sides
from catalog.drawing.relaxation import relax
from catalog.mechanisms.linear import cross

_FACES_TRIED = 3
# Each try costs more on a larger chain, so it gets fewer, and a page of them is no slower by much.
_SMALL = 16
_PLANS_IF_SMALL, _PLANS_IF_LARGE = 6, 2
_ROUNDS = 120
_REWEIGHTINGS = 25
_SQUEEZED = 2e-3
_ROOMY = 0.5
_CROSSING_ENERGY = 0.8


class _Plan(NamedTuple):
    rings: list[list[int]]  # each piece's nodes in their order round it
    faces: list[list[int]]
    overpasses: list[tuple[int, int]]  # the segments that had to be left out to make the rest planar


def lay_out(pieces: Sequence[Sequence[int]], base: int | None = None) -> list[complex]:
    """A place for each node, with bars about 1 long. A piece is a bar or a plate, given by its nodes from 0.

    The piece `base` comes out at the bottom.
    """
    nodes = 1 + max(map(max, pieces))
    trials: list[tuple[float, int, _Plan, list[int], NDArray[np.complex128]]] = []
    for plan in _plans(pieces, nodes, base):
        on_base = [face for face in plan.faces if base is not None and _side_on(face, plan.rings[base])]
        for outer in sorted(on_base or plan.faces, key=len, reverse=True)[:_FACES_TRIED]:
            places = _tutte(plan, outer, nodes)
            trials.append((round(_relax(plan, places, _ROUNDS), 6), len(trials), plan, outer, places))
    _, _, plan, outer, places = min(trials)
    _relax(plan, places, max(2 * _ROUNDS, 15 * nodes))
    # A cramped drawing is enlarged, as pins and labels keep their size.
    places *= _ROOMY / min(max(_least_gap(plan, places), _ROOMY / 3), _ROOMY)
    return _upright(
        places.tolist(), None if base is None else _side_on(outer, plan.rings[base]) or pieces[base][:2]
    )


def _plans(pieces: Sequence[Sequence[int]], nodes: int, base: int | None) -> list[_Plan]:
    """Embeddings of the graph in which piece p is the vertex `nodes + p`, joined to its nodes."""
    edges = [(nodes + number, node) for number, piece in enumerate(pieces) for node in piece]
    most = _PLANS_IF_SMALL if nodes <= _SMALL else _PLANS_IF_LARGE
    if _is_planar(edges):
        # Parallel paths can lie in any order, and another order of the edges tends to find another.
        options = [edges, edges[::-1], edges[1::2] + edges[::2]][:most]
    else:
        # Bars are the best pieces to let cross. Often it is enough to lift one end of one.
        bars = [nodes + number for number, piece in enumerate(pieces) if len(piece) == 2 and number != base]
        lifted = ([edge for edge in edges if edge != (bar, pieces[bar - nodes][0])] for bar in bars)
        options = list(islice(filter(_is_planar, lifted), most))
        options = options or [_planar_part(sorted(edges, key=lambda edge: edge[0] in bars))]
    plans = (_plan(nx.check_planarity(nx.Graph(option))[1], pieces, nodes) for option in options)
    return list({frozenset(map(frozenset, plan.faces)): plan for plan in plans}.values())


def _is_planar(edges: list[tuple[int, int]]) -> bool:
    """A node between two pieces is tested as one edge, which halves the graph."""
    on: dict[int, list[int]] = {}
    for piece, node in edges:
        on.setdefault(node, []).append(piece)
    simple = [pieces for pieces in on.values() if len(pieces) == 2]
    return bool(nx.is_planar(nx.Graph([*simple, *(edge for edge in edges if len(on[edge[1]]) > 2)])))


def _planar_part(edges: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The edges, less each one that would spoil the planarity of those before it."""
    first_bad = 0
    while not _is_planar(edges):
        first_bad = bisect_left(
            range(len(edges)), True, first_bad, key=lambda n: not _is_planar(edges[: n + 1])
        )
        del edges[first_bad]
    return edges


def _plan(embedding: nx.PlanarEmbedding, pieces: Sequence[Sequence[int]], nodes: int) -> _Plan:
    rings = [list(embedding.neighbors_cw_order(nodes + number)) for number in range(len(pieces))]
    faces, seen = [], set[tuple[int, int]]()
    for edge in embedding.edges():
        if edge not in seen:
            walk = [vertex for vertex in embedding.traverse_face(*edge, seen) if vertex < nodes]
            faces.append([node for place, node in enumerate(walk) if node != walk[place - 1]])
    left_out = [
        (node, ring) for piece, ring in zip(pieces, rings, strict=True) for node in piece if node not in ring
    ]
    return _Plan(rings, faces, [(node, other) for node, ring in left_out for other in ring[:2]])


def _side_on(face: list[int], ring: list[int]) -> Sequence[int] | None:
    """A side of a piece that borders a face."""
    borders = set(map(frozenset, sides(face)))
    return next((side for side in sides(ring) if frozenset(side) in borders), None)


def _tutte(plan: _Plan, outer: list[int], nodes: int) -> NDArray[np.complex128]:
    """Every node at a weighted mean of its neighbours, which is a plane drawing whatever the weights."""
    first, second = np.array(_triangulation(plan, outer, nodes)).T
    total = max(first.max(), second.max()) + 1
    free, weights = total - len(outer), np.ones(len(first))
    circle = np.exp(2j * np.pi * np.arange(len(outer)) / len(outer)) * nodes**0.5
    for _ in range(_REWEIGHTINGS):
        laplacian = np.zeros((total, total))
        np.add.at(laplacian, (np.r_[first, second], np.r_[second, first]), -np.r_[weights, weights])
        laplacian -= np.diag(laplacian.sum(axis=1))
        places = np.r_[np.linalg.solve(laplacian[:free, :free], -laplacian[:free, free:] @ circle), circle]
        if (gap := _least_gap(plan, places[:nodes])) > _SQUEEZED:
            break
        # Equal weights squeeze nested parts exponentially. Slacker springs where they are short open them up.
        weights *= np.sqrt(abs(places[first] - places[second]) + 1e-6)
    # A nudge decides which way a straight run bends. Rounding hides the library's last bits.
    return np.array((places[:nodes] + 1e-2 * gap * np.exp(2.4j * np.arange(nodes) ** 2)).round(10))


def _triangulation(plan: _Plan, outer: list[int], nodes: int) -> list[tuple[int, int]]:
    """The sides, and spokes to a hub in each face. Last comes a ring of new nodes round the outside."""
    springs = [side for ring in plan.rings for side in sides(ring)]
    total = nodes
    inner = [face for face in plan.faces if face is not outer] + [
        ring for ring in plan.rings if len(ring) > 2
    ]
    for face in (*inner, outer):
        # A face that meets a node twice needs a lining too, or its spokes would be doubled.
        if face is outer or len(set(face)) < len(face):
            lining = list(range(total, total := total + len(face)))
            springs += [*zip(face, lining, strict=True), *zip(face, lining[1:] + lining[:1], strict=True)]
            springs += sides(lining)
            if face is outer:
                break
            face = lining
        springs += [(node, total) for node in face]
        total += 1
    return springs


def _least_gap(plan: _Plan, places: NDArray[np.complex128]) -> float:
    """Between a node and a segment that it is not on."""
    ends = np.array([side for ring in plan.rings for side in sides(ring)])
    gaps = distances(places, places[ends])
    gaps[ends.T, np.arange(len(ends))] = np.inf
    return float(min(gaps.min(), 1))


def _relax(plan: _Plan, places: NDArray[np.complex128], rounds: int) -> float:
    at = places.tolist()
    plane = [side for ring in plan.rings for side in sides(ring)]
    segments = plane + plan.overpasses
    plates = [
        ring if sum(cross(at[a], at[b]) for a, b in sides(ring)) > 0 else ring[::-1]
        for ring in plan.rings
        if len(ring) > 2
    ]
    neighbours: list[list[int]] = [[] for _ in at]
    for first, second in segments:
        neighbours[first].append(second)
        neighbours[second].append(first)
    elbows = [(near[0], node, near[1]) for node, near in enumerate(neighbours) if len(near) == 2]
    energy = compiled(relax)(
        *(places, len(places)),
        *(int_vector(node for segment in segments for node in segment), len(segments), len(plane)),
        *(int_vector(item for ring in plates for item in (len(ring), *ring)), len(plates)),
        *(int_vector(node for elbow in elbows for node in elbow), len(elbows), rounds),
    )
    if plan.overpasses:
        at = places.tolist()
        energy += _CROSSING_ENERGY * crossings((at[first], at[second]) for first, second in segments)
    return energy


def _upright(places: list[complex], floor: Sequence[int] | None) -> list[complex]:
    """Centred, with a side level and at the bottom, or else lying on its long axis."""
    middle = centre(places)
    places = [place - middle for place in places]
    if floor is None:
        turn = cmath.rect(1, -cmath.phase(sum(place * place for place in places) + 1e-3) / 2)
    else:
        first, second = (places[node] for node in floor)
        turn = cmath.rect(1, -cmath.phase(second - first))
        turn *= -1 if (first * turn).imag > 0 else 1
    return [place * turn for place in places]
