"""The least number of Add-links (Yamamoto et al., 2020).

Solving places links one after another: a link with two known joints, or a dyad. When that stalls, a free
step places a link that has one known joint. An Add-link is a free step, and so is a driven joint.
"""

from collections.abc import Iterable
from typing import NamedTuple

from catalog._native import Ints, compiled, count_bits, ints, kernel, lowest_bit
from catalog.analysis.bodies import Actuator, locked_bodies
from catalog.chains.chain import Chain, Link
from catalog.chains.graph import Graph
from catalog.chains.pebbles import Pebbles, lock, unlock

NO_ACTUATOR_SET = 99
# Past this the search takes longer in Python than compiling it does.
_BODIES_IN_PYTHON = 20


class Progress(NamedTuple):
    placed: int  # the placed links and the known multiple joints
    once: int  # the vertices with a placed neighbour
    twice: int  # those with two


def add_links(chain: Chain, frame: Link, actuators: Iterable[Actuator]) -> int:
    """The least number of Add-links that solve a chain with this frame and valid actuator set.

    >>> stephenson = Chain.from_maxcode(28819, 6)
    >>> add_links(stephenson, 1, [(1, 2)]), add_links(stephenson, 1, [(1, 4)])
    (0, 1)
    """
    graph, bodies = locked_bodies(chain, actuators)
    run = _solve if graph.links <= _BODIES_IN_PYTHON else compiled(_solve)
    return run(*graph, bodies[chain.index(frame)])


@kernel
def _solve(adjacent: Ints, links: int, vertices: int, frame: int) -> int:
    return add_links_on_frame(Graph(adjacent, links, vertices), frame, 0, NO_ACTUATOR_SET)


@kernel
def add_links_on_frame(bodies: Graph, frame: int, floor: int, ceiling: int) -> int:
    """The least Add-links of a rigid graph, known to be `floor` or more; or `ceiling` if that is less."""
    return _least_steps(bodies, _place(bodies, Progress(0, 0, 0), 1 << frame), floor, ceiling)


@kernel
def fill_add_links(graph: Graph, dof: int, least: Ints) -> None:
    """For each frame, the least number of Add-links over all valid actuator sets.

    That is the least number of free steps on the undriven chain, less the dof. An actuator saves at most
    one step. And the joints of any free steps that place everything hold the chain rigid, so some `dof`
    of them are a valid actuator set.
    """
    pending = (1 << graph.links) - 1
    starts = ints(3 * graph.links)
    for frame in range(graph.links):
        starts[3 * frame], starts[3 * frame + 1], starts[3 * frame + 2] = _place(
            graph, Progress(0, 0, 0), 1 << frame
        )
    extra = 0
    while pending:
        untried, failed = pending, 0
        while untried:
            frame = lowest_bit(untried)
            start = Progress(starts[3 * frame], starts[3 * frame + 1], starts[3 * frame + 2])
            # The first step gives the same pair of links whichever of the two is the frame.
            first = _first_step(graph, start, failed & start.once, dof + extra)
            solved = (1 << frame | first) & pending if first else 0
            failed |= 1 << frame & ~solved
            untried &= ~(1 << frame | solved)
            pending &= ~solved
            while solved:
                least[lowest_bit(solved)] = extra
                solved &= solved - 1
        extra += 1


@kernel
def fill_grounded(graph: Graph, pebbles: Pebbles, dof: int, least: Ints, grounded: Ints) -> None:
    """The same over grounded actuator sets, or NO_ACTUATOR_SET. With 1 dof the pebbles are not used."""
    for frame in range(graph.links):
        if dof == 1:
            # The first free step is always at a joint of the frame.
            grounded[frame] = least[frame]
        else:
            start = _place(graph, Progress(0, 0, 0), 1 << frame)
            links = start.once & ~start.placed
            grounded[frame] = _drive(graph, pebbles, frame, start, links, dof, least[frame], NO_ACTUATOR_SET)


@kernel
def _drive(
    graph: Graph,
    pebbles: Pebbles,
    frame: int,
    progress: Progress,
    links: int,
    actuators: int,
    floor: int,
    best: int,
) -> int:
    """The least Add-links, if below `best`, with `actuators` more of the neighbours `links` driven."""
    if not actuators:
        return _least_steps(graph, progress, floor, best)
    while count_bits(links) >= actuators and best > floor:
        link = lowest_bit(links)
        links &= links - 1
        if lock(pebbles, frame, link):
            driven = _place(graph, progress, 1 << link & ~progress.placed)
            best = _drive(graph, pebbles, frame, driven, links, actuators - 1, floor, best)
            unlock(pebbles, frame, link)
    return best


@kernel
def _least_steps(graph: Graph, progress: Progress, floor: int, ceiling: int) -> int:
    if progress.placed == (1 << graph.vertices) - 1:
        return 0
    steps = max(floor, 1)
    while steps < ceiling and not _first_step(graph, progress, 0, steps):
        steps += 1
    return steps


@kernel
def _first_step(graph: Graph, progress: Progress, useless: int, steps: int) -> int:
    """A link, as a set, that begins at most `steps` free steps which place everything; or 0."""
    options = progress.once & ~progress.placed & ~useless
    while options:
        link = options & -options
        after = _place(graph, progress, link)
        if after.placed == (1 << graph.vertices) - 1 or (
            steps > 1 and _first_step(graph, after, useless, steps - 1)
        ):
            return link
        # Placing more never hurts, so no link that this step placed can succeed where it failed.
        useless |= after.placed
        options &= ~after.placed
    return 0


@kernel
def _place(graph: Graph, progress: Progress, ready: int) -> Progress:
    """Place some vertices, and all that follows from them without a free step."""
    placed, once, twice = progress
    hollow = -1 << graph.links
    while ready:
        placed |= ready
        once, twice = _count_neighbours(graph, ready, once, twice)
        ready = (twice | once & hollow) & ~placed
        if not ready:
            hinged = once & ~placed
            near, shared = _count_neighbours(graph, hinged, 0, 0)
            ready = near & hinged | shared & hollow & ~placed
    return Progress(placed, once, twice)


@kernel
def _count_neighbours(graph: Graph, vertices: int, once: int, twice: int) -> tuple[int, int]:
    while vertices:
        neighbours = graph.adjacent[lowest_bit(vertices)]
        vertices &= vertices - 1
        twice |= once & neighbours
        once |= neighbours
    return once, twice
