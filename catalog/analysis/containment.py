"""Whether a chain contains another: some of its links, and some of the joints between them, form it.

A multiple joint counts as a joint of those of its links that are chosen.
"""

from typing import NamedTuple

from catalog._native import Ints, compiled, count_bits, int_vector, ints, kernel, lowest_bit, tail
from catalog.chains.chain import Chain, Link, require_chain
from catalog.chains.graph import members
from catalog.chains.maxcode import UNLIMITED

# The search is exponential at worst, though nearly every one ends long before it would pay to compile.
_STEPS_IN_PYTHON = 50_000


class Pattern(NamedTuple):
    """The chain that is looked for, with its links numbered in the order in which they are tried."""

    earlier: Ints  # each link's neighbours that are tried before it
    degrees: Ints  # how many neighbours each has
    joints: Ints  # each joint's links
    links: int
    joint_count: int


class Host(NamedTuple):
    """The chain that is looked in."""

    near: Ints  # the links that share a joint with each link
    joints: Ints
    links: int
    joint_count: int


def find_subchain(chain: Chain, part: Chain) -> dict[Link, Link] | None:
    """Find one chain within another.

    Parameters
    ----------
    chain
        The chain to search.
    part
        The chain to look for.

    Returns
    -------
    dict or None
        A mapping from the links of `part` to links of `chain` that form it, or None if none do.

    Examples
    --------
    >>> find_subchain(Chain.from_maxcode(28819, 6), Chain([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]))
    {'a': 1, 'b': 2, 'c': 5, 'd': 3}
    """
    require_chain(chain)
    require_chain(part)
    table, places = pattern_table(part)
    joints = int_vector(sum(1 << chain.index(link) for link in joint) for joint in chain.joints)
    image = ints(part.links)
    found = _match_one(table, joints, chain.links, len(joints), image, _STEPS_IN_PYTHON)
    if found < 0:
        found = compiled(_match_one)(table, joints, chain.links, len(joints), image, UNLIMITED)
    if not found:
        return None
    return {name: chain.names[image[place]] for name, place in zip(part.names, places, strict=True)}


def pattern_table(part: Chain) -> tuple[Ints, list[int]]:
    """A chain in the form that `read_pattern` takes, and each link's place in the order of search.

    Short loops are closed first, since that is where a wrong start shows.
    """
    joints = [sum(1 << part.index(link) for link in joint) for joint in part.joints]
    near = ints(part.links)
    fill_near(Host(near, joints, part.links, len(joints)))
    order = [max(range(part.links), key=lambda link: near[link].bit_count())]
    while len(order) < part.links:
        order += _shortest_ear(near, order)
    places = [order.index(link) for link in range(part.links)]

    def renumbered(mask: int) -> int:
        return sum(1 << places[link] for link in members(mask))

    earlier = [renumbered(near[link]) & (1 << place) - 1 for place, link in enumerate(order)]
    degrees = [near[link].bit_count() for link in order]
    return int_vector([part.links, len(joints), *earlier, *degrees, *map(renumbered, joints)]), places


def _shortest_ear(near: Ints, placed: list[int]) -> list[int]:
    """The fewest new links that lead from the placed ones back to them, or else any one next to them."""
    inside = sum(1 << link for link in placed)
    starts = [link for link in range(len(near)) if near[link] & inside and link not in placed]
    ears = []
    for start in starts:
        paths, seen = [[start]], inside | 1 << start
        for path in paths:
            if (near[path[-1]] & inside).bit_count() > (len(path) == 1):
                ears.append(path)
                break
            paths += [[*path, link] for link in members(near[path[-1]] & ~seen)]
            seen |= near[path[-1]]
    return min(ears, key=len, default=starts[:1])


@kernel
def read_pattern(table: Ints) -> Pattern:
    links = table[0]
    return Pattern(tail(table, 2), tail(table, 2 + links), tail(table, 2 + 2 * links), links, table[1])


@kernel
def fill_near(host: Host) -> None:
    for link in range(host.links):
        host.near[link] = 0
    for joint in range(host.joint_count):
        rest = host.joints[joint]
        while rest:
            host.near[lowest_bit(rest)] |= host.joints[joint] & ~(rest & -rest)
            rest &= rest - 1


@kernel
def match(host: Host, pattern: Pattern, image: Ints, steps: int) -> int:
    """1 if the pattern is there, with its links in `image`; 0 if not; −1 if `steps` were too few to tell."""
    if pattern.links > host.links or pattern.joint_count > host.joint_count:
        return 0
    untried = ints(pattern.links)
    untried[0] = (1 << host.links) - 1
    place = used = 0
    for _ in range(steps):
        if not untried[place]:
            if not place:
                return 0
            place -= 1
            used ^= 1 << image[place]
            continue
        link = lowest_bit(untried[place])
        untried[place] &= untried[place] - 1
        # The link needs a free neighbour for each of its own that is still to come.
        if count_bits(host.near[link] & ~used) < pattern.degrees[place] - count_bits(pattern.earlier[place]):
            continue
        image[place] = link
        if place + 1 == pattern.links:
            if _joints_agree(host, pattern, image, used | 1 << link):
                return 1
            continue
        used |= 1 << link
        place += 1
        options, rest = ~used, pattern.earlier[place]
        while rest:
            options &= host.near[image[lowest_bit(rest)]]
            rest &= rest - 1
        untried[place] = options
    return -1


@kernel
def _joints_agree(host: Host, pattern: Pattern, image: Ints, used: int) -> bool:
    """Links that are neighbours in the right way may still meet at the wrong multiple joints."""
    for joint in range(pattern.joint_count):
        wanted, rest = 0, pattern.joints[joint]
        while rest:
            wanted |= 1 << image[lowest_bit(rest)]
            rest &= rest - 1
        own = 0
        while own < host.joint_count and host.joints[own] & used != wanted:
            own += 1
        if own == host.joint_count:
            return False
    return True


@kernel
def _match_one(table: Ints, joints: Ints, links: int, joint_count: int, image: Ints, steps: int) -> int:
    host = Host(ints(links), joints, links, joint_count)
    fill_near(host)
    return match(host, read_pattern(table), image, steps)
