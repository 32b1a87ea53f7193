"""The mechanisms of a family in which a truss occurs as an Assur group."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from catalog._native import Ints, compiled_if_worthwhile, count_bits, ints, kernel, lowest_bit
from catalog.analysis.driven import DrivenMechanism, driven_mechanisms
from catalog.analysis.record import ChainRecord
from catalog.analysis.trusses import MOST_LINKS_NAMED, truss_id
from catalog.chains.chain import Chain
from catalog.chains.graph import Graph, reach
from catalog.chains.maxcode import UNLIMITED, label, labelling_size, new_labelling
from catalog.chains.pebbles import Pebbles, gather, lock, new_pebbles, pebbles_size, set_up, unlock
from catalog.chains.rigidity import is_truss
from catalog.errors import InputError

if TYPE_CHECKING:
    from catalog.store.catalog import Catalog


class _Wanted(NamedTuple):
    """A truss, by the rows of its maxcode."""

    links: int
    rows: Ints


def mechanisms_with_group(
    db: Catalog, truss: Chain, links: int, dof: int
) -> Iterator[tuple[ChainRecord, DrivenMechanism]]:
    """Find the mechanisms of a family that have one of a truss's Assur groups.

    Parameters
    ----------
    db
        The catalog. A small family is built if need be.
    truss
        A Baranov truss with simple joints and up to 13 links.
    links, dof
        The family. Its chains with simple joints are searched, with their actuators on the frame.

    Returns
    -------
    Iterator of (ChainRecord, DrivenMechanism)
        Each chain with a frame and actuators that give it such a group, in the order of the ids.

    Examples
    --------
    >>> from catalog import Catalog
    >>> db = Catalog()
    >>> [(chain.id, each.frame) for chain, each in mechanisms_with_group(db, db.chain("5-0-1"), 6, 1)]
    [('6-1-2', 1), ('6-1-2', 4), ('6-1-2', 4)]
    """
    if not is_truss(truss) or not (name := truss_id(truss)):
        raise InputError(f"Give a Baranov truss with simple joints and up to {MOST_LINKS_NAMED} links.")
    if dof == 0:
        raise InputError("Give a family of chains that move, with 1 dof or more.")
    labelling = new_labelling(ints(labelling_size(truss.links)), truss.links)
    label(truss._graph, labelling, UNLIMITED)
    wanted, chains = _Wanted(truss.links, labelling.rows), db.chains(links, dof)
    return (
        (chain, mechanism)
        for chain in (chains if truss.links + dof <= links else ())
        if compiled_if_worthwhile(_has_group)(chain._graph, dof, wanted)
        for mechanism in driven_mechanisms(chain)
        if any(len(group.links) == truss.links - 1 for group in mechanism.groups)
        and name in mechanism.trusses
    )


@kernel
def _has_group(graph: Graph, dof: int, wanted: _Wanted) -> int:
    pebbles = new_pebbles(ints(pebbles_size(graph.links)), graph.links)
    set_up(pebbles, graph)
    for frame in range(graph.links):
        if _has_when_driven(graph, pebbles, frame, graph.adjacent[frame], dof, wanted):
            return 1
    return 0


@kernel
def _has_when_driven(
    graph: Graph, pebbles: Pebbles, frame: int, free: int, left: int, wanted: _Wanted
) -> bool:
    """With `left` more of the links `free` driven from the frame."""
    if not left:
        gather(pebbles, 1 << frame, 3)
        return _is_among_groups(graph, pebbles, wanted)
    found = False
    while free and not found:
        link = lowest_bit(free)
        free &= free - 1
        if lock(pebbles, frame, link):
            found = _has_when_driven(graph, pebbles, frame, free, left - 1, wanted)
            unlock(pebbles, frame, link)
    return found


@kernel
def _is_among_groups(graph: Graph, pebbles: Pebbles, wanted: _Wanted) -> bool:
    """The links of one group all need the same links, as in `assur_groups`."""
    needs = ints(graph.links)
    for link in range(graph.links):
        needs[link] = reach(pebbles.heads, 1 << link, -1)
    for link in range(graph.links):
        group = 0
        for other in range(graph.links):
            group |= int(needs[other] == needs[link]) << other
        is_first = lowest_bit(group) == link
        if is_first and count_bits(group) == wanted.links - 1 and _is_of(graph, group, needs[link], wanted):
            return True
    return False


@kernel
def _is_of(graph: Graph, group: int, needs: int, wanted: _Wanted) -> bool:
    """Whether the group makes the wanted truss, with the links that it needs as link 0."""
    truss, numbers = Graph(ints(wanted.links), wanted.links, wanted.links), ints(graph.links)
    for link in range(graph.links):
        numbers[link] = (group >> link & 1) * count_bits(group & ((2 << link) - 1))
    for link in range(graph.links):
        near = graph.adjacent[link] & needs if numbers[link] else 0
        while near:
            other = numbers[lowest_bit(near)]
            near &= near - 1
            truss.adjacent[numbers[link]] |= 1 << other
            truss.adjacent[other] |= 1 << numbers[link]
    labelling = new_labelling(ints(labelling_size(wanted.links)), wanted.links)
    label(truss, labelling, UNLIMITED)
    same = True
    for row in range(wanted.links - 1):
        same = same and labelling.rows[row] == wanted.rows[row]
    return same
