"""A chain's canonical numbering and its automorphisms."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from math import prod
from typing import NamedTuple, TypeVar

from catalog._native import Ints, compiled, ints, kernel
from catalog.chains.chain import Chain, Link, require_chain
from catalog.chains.graph import Graph
from catalog.chains.maxcode import GENERATORS, label, labelling_size, new_labelling
from catalog.errors import CatalogError

Item = TypeVar("Item")

# The search is exponential at worst. Nearly every chain ends long before it would pay to compile.
_BRANCHES_IN_PYTHON = 20_000
_BRANCHES_COMPILED = 200_000_000


class CanonicalForm(NamedTuple):
    maxcode: int
    numbers: dict[Link, int]
    """Each link's number, from 1, in a labelling that gives the maxcode."""
    automorphisms: int
    generators: tuple[dict[Link, Link], ...]


def canonical_form(chain: Chain) -> CanonicalForm:
    """The maxcode (Ambekar and Agrawal; Torgal), a labelling that gives it, and the automorphism group."""
    require_chain(chain)
    graph, size = chain._graph, chain._graph.vertices
    space = ints(labelling_size(size))
    if not (
        _label_chain(*graph, space, _BRANCHES_IN_PYTHON)
        or compiled(_label_chain)(*graph, space, _BRANCHES_COMPILED)
    ):
        raise CatalogError("This chain has too many nearly equal labellings to find its maxcode.")
    labelling = new_labelling(space, size)
    maxcode = 0
    for position in range(size):
        maxcode = maxcode << (size - 1 - position) | labelling.rows[position]
    order = list(labelling.order[: chain.links])
    # A chain that is canonical already keeps its numbers, whichever of the equal labellings was found.
    if maxcode == _code_as_labelled(graph):
        order.sort()
    names = chain.names
    return CanonicalForm(
        maxcode,
        {name: order.index(link) + 1 for link, name in enumerate(names)},
        prod(labelling.choices[:size]),
        tuple(
            {name: names[labelling.generators[number * size + link]] for link, name in enumerate(names)}
            for number in range(labelling.state[GENERATORS])
        ),
    )


def distinct(
    chain: Chain, items: Iterable[Item], image: Callable[[Item, Mapping[Link, Link]], Hashable]
) -> Iterator[Item]:
    """The first of each set of items that the chain's automorphisms carry into one another.

    `image(item, mapping)` is the item with its links replaced, itself an item, and equal for equal items.
    """
    generators = canonical_form(chain).generators
    if not generators:
        yield from items
        return
    identity = {name: name for name in chain.names}
    seen: set[Hashable] = set()
    for item in items:
        if (start := image(item, identity)) in seen:
            continue
        yield item
        seen.add(start)
        pending = [start]
        while pending:
            current = pending.pop()
            fresh = {image(current, mapping) for mapping in generators} - seen  # type: ignore[arg-type]
            seen |= fresh
            pending += fresh


def _code_as_labelled(graph: Graph) -> int:
    code = 0
    for row in range(graph.vertices):
        for column in range(row + 1, graph.vertices):
            code = code << 1 | graph.adjacent[row] >> column & 1
    return code


@kernel
def _label_chain(adjacent: Ints, links: int, vertices: int, space: Ints, branches: int) -> int:
    return int(label(Graph(adjacent, links, vertices), new_labelling(space, vertices), branches))
