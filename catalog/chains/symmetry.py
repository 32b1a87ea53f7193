"""A chain's canonical numbering and its automorphisms."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from math import prod
from typing import NamedTuple, TypeAlias, TypeVar

from catalog._native import Ints, compiled, ints, kernel
from catalog.chains.chain import Chain, Link, require_chain
from catalog.chains.graph import Graph
from catalog.chains.maxcode import GENERATORS, label, labelling_size, new_labelling
from catalog.errors import CatalogError

Item = TypeVar("Item")
Move = TypeVar("Move")
Symmetry: TypeAlias = Mapping[Link, Link]

# The search is exponential at worst. Nearly every chain ends long before it would pay to compile.
_BRANCHES_IN_PYTHON = 20_000
_BRANCHES_COMPILED = 200_000_000


class CanonicalForm(NamedTuple):
    maxcode: int
    numbers: dict[Link, int]
    """Each link's number, from 1, in a labelling that gives the maxcode."""
    automorphisms: int
    generators: tuple[dict[Link, Link], ...]


def canonical_form(chain: Chain, *, one_of_many: bool = False) -> CanonicalForm:
    """The maxcode (Ambekar and Agrawal; Torgal), a labelling that gives it, and the automorphism group.

    For `one_of_many` chains it pays to compile at once.
    """
    require_chain(chain)
    graph, size = chain._graph, chain._graph.vertices
    space = ints(labelling_size(size))
    if not (
        (not one_of_many and _label_chain(*graph, space, _BRANCHES_IN_PYTHON))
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
    chain: Chain, items: Iterable[Item], image: Callable[[Item, Symmetry], Hashable]
) -> Iterator[Item]:
    """The first of each set of items that the chain's automorphisms carry into one another.

    `image(item, mapping)` is the item with its links replaced, itself an item, and equal for equal items.
    """
    generators = symmetries(chain)
    if not generators:
        yield from items
        return
    identity = {name: name for name in chain.names}
    seen: set[Hashable] = set()
    for item in items:
        if (start := image(item, identity)) not in seen:
            yield item
            seen |= orbit(start, generators, image)  # type: ignore[arg-type]


def symmetries(chain: Chain, fixed: Iterable[Link] = ()) -> Sequence[Symmetry]:
    """Generators of the automorphisms that keep sliders on sliders, and each `fixed` link in its place."""
    generators = chain._generators
    for link in fixed:
        generators = stabiliser(chain.names[chain.index(link)], generators, lambda own, mapping: mapping[own])
    return generators


def moved_pairs(pairs: Iterable[Iterable[Link]], mapping: Symmetry) -> frozenset[frozenset[Link]]:
    """The image of a set of joints or actuators."""
    return frozenset(frozenset(mapping[link] for link in pair) for pair in pairs)


def orbit(item: Item, generators: Sequence[Move], image: Callable[[Item, Move], Item]) -> set[Item]:
    """All that the generators can make of an item."""
    found, pending = {item}, [item]
    for current in pending:
        for generator in generators:
            if (moved := image(current, generator)) not in found:
                found.add(moved)
                pending.append(moved)
    return found


def stabiliser(
    item: Item, generators: Sequence[Symmetry], image: Callable[[Item, Symmetry], Item]
) -> list[Symmetry]:
    """Generators of the automorphisms that keep an item, by Schreier's lemma."""
    if not generators:
        return []
    identity = {link: link for link in generators[0]}
    ways, pending = {item: identity}, [item]
    kept: dict[tuple[Link, Link], Symmetry] = {}
    for current in pending:
        for generator in generators:
            way = {link: generator[to] for link, to in ways[current].items()}
            if (moved := image(current, generator)) in ways:
                _sift(kept, _then_undo(way, ways[moved]))
            else:
                ways[moved] = way
                pending.append(moved)
    return list(kept.values())


def _sift(kept: dict[tuple[Link, Link], Symmetry], mapping: Symmetry) -> None:
    """Sims's filter: of generators that first move the same link to the same place, one is enough."""
    while move := next(((link, to) for link, to in mapping.items() if link != to), None):
        if kept.setdefault(move, mapping) is mapping:
            return
        mapping = _then_undo(mapping, kept[move])


def _then_undo(first: Symmetry, second: Symmetry) -> Symmetry:
    back = {to: link for link, to in second.items()}
    return {link: back[to] for link, to in first.items()}


def _code_as_labelled(graph: Graph) -> int:
    code = 0
    for row in range(graph.vertices):
        for column in range(row + 1, graph.vertices):
            code = code << 1 | graph.adjacent[row] >> column & 1
    return code


@kernel
def _label_chain(adjacent: Ints, links: int, vertices: int, space: Ints, branches: int) -> int:
    return int(label(Graph(adjacent, links, vertices), new_labelling(space, vertices), branches))
