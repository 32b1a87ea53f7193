"""Baranov trusses: the one behind each Assur group, with its id and its number of assemblies."""

from collections.abc import Hashable, Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from catalog._native import Ints, compiled_if_worthwhile, ints, kernel
from catalog.analysis.assembly_count import LINKS_IN_PYTHON, MOST_LINKS, assembly_count
from catalog.chains.chain import Chain
from catalog.chains.family import Series
from catalog.chains.graph import Graph
from catalog.chains.maxcode import UNLIMITED, label, labelling_size, new_labelling
from catalog.chains.rigidity import is_truss
from catalog.enumeration.expansion import expand
from catalog.enumeration.shards import shard_chains, shards
from catalog.errors import InputError

# An id is a rank in its family, and the next family takes too long to list for one name.
MOST_LINKS_NAMED = 13
_LOW_BITS = 40


class GroupTruss(NamedTuple):
    """An Assur group, with all that is placed before it as one more link.

    `id` is None with a multiple joint, a rigid part, or over 13 links. `assemblies` is None past 19 links.
    """

    id: str | None = None
    assemblies: int | None = None


def group_truss(joints: Iterable[Iterable[Hashable]], bodies: Iterable[Hashable]) -> GroupTruss:
    """From a group's pins, each with the bodies on it. A body that is not in the group is a placed one."""
    numbers = {body: number for number, body in enumerate(bodies, 1)}
    own = ({numbers.get(body, 0) for body in joint} for joint in joints)
    if len(numbers) >= MOST_LINKS:
        return GroupTruss()
    return _truss(tuple(sorted(tuple(sorted(joint)) for joint in own if len(joint) > 1)))


@lru_cache(maxsize=4096)
def _truss(joints: tuple[tuple[int, ...], ...]) -> GroupTruss:
    try:
        chain = Chain(joints)
    except InputError:
        # Two pins between the same two bodies: the group has a redundant constraint.
        return GroupTruss()
    if chain.dof:
        return GroupTruss()
    return GroupTruss(truss_id(chain) if is_truss(chain) else None, assembly_count(chain._graph) or None)


def truss_id(truss: Chain) -> str | None:
    if truss.links > MOST_LINKS_NAMED or truss.multiple_joints:
        return None
    return f"{Series(truss.links, 0).prefix}{_ranks(truss.links)[truss.maxcode]}"


@cache
def _ranks(links: int) -> dict[int, int]:
    """The rank of each truss by its maxcode. Listing them afresh needs no catalog."""
    run = _label_trusses if links <= LINKS_IN_PYTHON else compiled_if_worthwhile(_label_trusses)
    maxcodes = []
    for shard in shards(Series(links, 0)):
        for graph, chains in shard_chains(shard):
            halves = ints(len(chains))
            run(graph, chains, len(chains) // 2, links, halves)
            maxcodes += [high << _LOW_BITS | low for high, low in zip(halves[::2], halves[1::2], strict=True)]
    return {maxcode: rank for rank, maxcode in enumerate(sorted(maxcodes, reverse=True), 1)}


@kernel
def _label_trusses(contracted: Ints, chains: Ints, count: int, links: int, halves: Ints) -> None:
    """Write each maxcode as two numbers, as it may not fit one."""
    graph = Graph(ints(links), links, links)
    labelling = new_labelling(ints(labelling_size(links)), links)
    for chain in range(count):
        expand(contracted, chains[2 * chain], chains[2 * chain + 1], links, 0, graph.adjacent)
        label(graph, labelling, UNLIMITED)
        high = low = 0
        for row in range(links - 1):
            low = low << (links - 1 - row) | labelling.rows[row]
            high, low = high << (links - 1 - row) | low >> _LOW_BITS, low & ((1 << _LOW_BITS) - 1)
        halves[2 * chain], halves[2 * chain + 1] = high, low
