"""The maxcode labelling and the automorphisms, by ordered partition refinement.

Positions are filled from the first. The vertices not yet placed form an ordered partition whose cells
no row so far can tell apart. The next vertex comes from the first cell, and its row is greatest when
its neighbours lead each cell, which splits the cells. Labellings that tie to the end are automorphisms.

A partition is one vector: item `end` is the cell whose last position is `end`, or 0, and item
`vertices + v` is the `end` of the cell that holds v.
"""

from typing import NamedTuple

from catalog._native import Ints, count_bits, ints, kernel, lowest_bit, tail
from catalog.chains.graph import Graph

# The items of `Labelling.state`.
GENERATORS, BRANCHES_LEFT, _IMPROVED, _VERSION = range(4)
UNLIMITED = 1 << 62


class Labelling(NamedTuple):
    """The result of `label`, and its working space."""

    rows: Ints  # the rows of the upper triangle, each as a binary number
    order: Ints  # the vertex at each position
    orbits: Ints  # each vertex's orbit
    choices: Ints  # how many vertices could stand at each position; their product is the group's order
    generators: Ints  # permutations of the vertices, end to end, that generate the group
    state: Ints
    trial: Ints  # the vertex, or the vertices in a deferred order, at each position of the path in hand
    anchors: Ints  # for a deferred position, the later position whose neighbour it takes


@kernel
def labelling_size(vertices: int) -> int:
    return (vertices + 1) * (vertices + 7)


@kernel
def new_labelling(space: Ints, vertices: int) -> Labelling:
    """Lay a labelling out in a vector of `labelling_size`."""
    step = vertices + 1
    return Labelling(
        rows=space,
        order=tail(space, step),
        orbits=tail(space, 2 * step),
        choices=tail(space, 3 * step),
        trial=tail(space, 4 * step),
        anchors=tail(space, 5 * step),
        state=tail(space, 6 * step),
        generators=tail(space, 8 * step),
    )


@kernel
def label(graph: Graph, labelling: Labelling, branches: int) -> bool:
    """Find the maxcode labelling, hollow vertices last. False if that takes more than `branches`."""
    size = graph.vertices
    cells = ints(2 * size)
    for vertex in range(size):
        end = graph.links - 1 if vertex < graph.links else size - 1
        cells[end] |= 1 << vertex
        cells[size + vertex] = end
    labelling.rows[0] = -1
    labelling.state[BRANCHES_LEFT] = branches
    _extend(graph, labelling, cells, 0, (1 << size) - 1)
    return bool(labelling.state[BRANCHES_LEFT] >= 0)


@kernel
def _extend(graph: Graph, labelling: Labelling, cells: Ints, position: int, unplaced: int) -> bool:
    """Try every way to go on from `position`. True if one of them repeats a best found elsewhere."""
    labelling.state[BRANCHES_LEFT] -= 1
    if labelling.state[BRANCHES_LEFT] < 0:
        return False
    ties = 0
    while unplaced:
        row, ties, first_cell = _best_row(graph, cells, position, unplaced)
        neighbours = _neighbours(graph, ties) & unplaced
        tied = count_bits(ties)
        # Tied vertices with one private neighbour each give the same rows in any order. Their order is
        # left to follow that of the neighbours, which saves a factorial for runs of binary links.
        deferred = count_bits(row) == 1 and count_bits(neighbours) == tied and not neighbours & first_cell
        if tied > 1 and not deferred:
            if not _keeps_up(labelling, position, row):
                return False
            break
        for step in range(tied):
            if not _keeps_up(labelling, position + step, row >> step):
                return False
            labelling.trial[position + step] = ties
            labelling.anchors[position + step] = graph.vertices - 1 - lowest_bit(row | 1 << 62) + step
        _place(cells, graph.vertices, ties, neighbours)
        position += tied
        unplaced &= ~ties
    if not unplaced:
        return _finish(graph, labelling)

    branch = ints(2 * graph.vertices)
    best = -1
    while ties:
        vertex = lowest_bit(ties)
        ties &= ties - 1
        for item in range(2 * graph.vertices):
            branch[item] = cells[item]
        labelling.trial[position] = 1 << vertex
        _place(branch, graph.vertices, 1 << vertex, graph.adjacent[vertex] & unplaced)
        version = labelling.state[_VERSION]
        repeats = _extend(graph, labelling, branch, position + 1, unplaced & ~(1 << vertex))
        if labelling.state[_VERSION] != version:
            best = vertex
        elif repeats and best < 0:
            # All that lies here is the image of a part already searched.
            return True
        if best >= 0:
            ties &= ~labelling.orbits[best]
            labelling.choices[position] = count_bits(labelling.orbits[best])
    return False


@kernel
def _best_row(graph: Graph, cells: Ints, position: int, unplaced: int) -> tuple[int, int, int]:
    """The greatest row that a vertex of the first cell gives, the vertices that give it, and that cell."""
    size = graph.vertices
    while not cells[position]:
        position += 1
    best, ties, candidates = -1, 0, cells[position]
    while candidates:
        vertex = candidates & -candidates
        candidates ^= vertex
        row, neighbours = 0, graph.adjacent[lowest_bit(vertex)] & unplaced
        while neighbours:
            end = cells[size + lowest_bit(neighbours)]
            cell = cells[end] & ~vertex
            row |= ((1 << count_bits(cell & neighbours)) - 1) << (
                size - 1 - end + count_bits(cell & ~neighbours)
            )
            neighbours &= ~cell
        if row > best:
            best, ties = row, 0
        if row == best:
            ties |= vertex
    return best, ties, cells[position]


@kernel
def _neighbours(graph: Graph, vertices: int) -> int:
    near = 0
    while vertices:
        near |= graph.adjacent[lowest_bit(vertices)]
        vertices &= vertices - 1
    return near


@kernel
def _keeps_up(labelling: Labelling, position: int, row: int) -> bool:
    """Whether the row is as great as the best so far. A greater one voids the rows after it."""
    if row > labelling.rows[position]:
        labelling.rows[position] = row
        labelling.rows[position + 1] = -1
        labelling.state[_IMPROVED] = 1
    return bool(row == labelling.rows[position])


@kernel
def _place(cells: Ints, size: int, placed: int, neighbours: int) -> None:
    """Take vertices out of the first cell, and split their neighbours off the front of every cell."""
    cells[cells[size + lowest_bit(placed)]] &= ~placed
    while neighbours:
        end = cells[size + lowest_bit(neighbours)]
        front, back = cells[end] & neighbours, cells[end] & ~neighbours
        neighbours ^= front
        cells[end] = back
        end -= count_bits(back)
        cells[end] = front
        while front:
            cells[size + lowest_bit(front)] = end
            front &= front - 1


@kernel
def _finish(graph: Graph, labelling: Labelling) -> bool:
    """Record a full labelling as the new best, or else as an automorphism, which returns True."""
    size, state, orbits = graph.vertices, labelling.state, labelling.orbits
    order = ints(size)
    for position in range(size - 1, -1, -1):
        vertices = labelling.trial[position]
        if vertices & (vertices - 1):
            vertices &= graph.adjacent[order[labelling.anchors[position]]]
        order[position] = lowest_bit(vertices)
    if state[_IMPROVED]:
        state[_IMPROVED] = state[GENERATORS] = 0
        state[_VERSION] += 1
        for item in range(size):
            labelling.order[item] = order[item]
            labelling.choices[item] = 1
            orbits[item] = 1 << item
        return False
    # Each generator joins two orbits, so there are fewer generators than vertices.
    generator = tail(labelling.generators, state[GENERATORS] * size)
    state[GENERATORS] += 1
    for position in range(size):
        generator[labelling.order[position]] = order[position]
        orbit = rest = orbits[labelling.order[position]] | orbits[order[position]]
        while rest:
            orbits[lowest_bit(rest)] = orbit
            rest &= rest - 1
    return True
