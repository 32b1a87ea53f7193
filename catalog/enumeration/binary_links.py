"""Every way to put binary links on the edges of a contracted graph, without isomorphs.

Links are put on one at a time, on edges in ascending order. The lengths of the paths are the digits of
one number, the first edge's the most significant, and only the greatest such number under the graph's
automorphisms is kept. Whatever is greatest stays so without its last link, so the test prunes early.
"""

from typing import NamedTuple

from catalog._native import Ints, count_bits, ints, kernel, lowest_bit, tail
from catalog.enumeration.subchains import EDGE_SET, NEED, dispels


class Task(NamedTuple):
    """One contracted graph with its multiple joints chosen."""

    edges: int
    repeats: int  # the edges with the same ends as the edge before; these never get more links than it
    dof: int
    hollow: int
    symmetries: int
    gains: Ints  # item `edge * symmetries + s`: what a link on the edge adds to the number, less to its image
    doubts: Ints
    doubt_count: int
    chains: Ints  # the number of chains so far, then each chain as its hollow vertices and its lengths
    room: int  # how many chains fit; the rest are only counted


@kernel
def digit_width(dof: int) -> int:
    """Bits for a path's length. A path of more than dof + 1 links would leave the rest rigid."""
    return count_bits(_smeared(dof + 1))


@kernel
def _smeared(value: int) -> int:
    value |= value >> 1
    value |= value >> 2
    return value | value >> 4


@kernel
def digit_shift(edge: int, edges: int, dof: int) -> int:
    return (edges - 1 - edge) * digit_width(dof)


@kernel
def path_length(lengths: int, edge: int, edges: int, dof: int) -> int:
    return lengths >> digit_shift(edge, edges, dof) & _smeared(dof + 1)


@kernel
def distribute(task: Task, needs: Ints, need_count: int, links: int) -> None:
    """Add to `task.chains` every placing of so many binary links that meets the needs."""
    stack = ints((need_count + 1) * (links + 1))
    allowed, last = (1 << task.edges) - 1 & ~task.repeats, EDGE_SET
    for item in range(need_count):
        stack[item] = needs[item]
        if needs[item] >= (links + 1) * NEED:
            return
        if needs[item] >= links * NEED:
            allowed &= needs[item]
        last = min(last, needs[item] & EDGE_SET)
    if links:
        _put(task, stack, need_count, ints(task.symmetries * (links + 1)), allowed, last, links, 0)
    else:
        _keep(task, 0)


@kernel
def _put(
    task: Task, needs: Ints, count: int, leads: Ints, allowed: int, last: int, links: int, lengths: int
) -> None:
    """Put the next of `links` on each allowed edge in turn.

    No need exceeds `links`, and `allowed` lies inside every need that equals it. `last` is the edge set of
    the need that ends soonest. `leads` says by how much the number so far exceeds each of its images.
    """
    needs_after, leads_after = tail(needs, count), tail(leads, task.symmetries)
    only_counting = not (task.room | task.symmetries | task.doubt_count)
    while allowed and allowed & -allowed <= last:
        edge = lowest_bit(allowed)
        allowed &= allowed - 1
        if task.symmetries and not _stays_greatest(task, edge, leads, leads_after):
            continue
        longer = lengths + (1 << digit_shift(edge, task.edges, task.dof))
        if links == 1:
            _keep(task, longer)
            continue

        length = path_length(longer, edge, task.edges, task.dof)
        helped = 1 << edge if length <= 2 else 0
        urgent, last_after, left = -1, EDGE_SET, 0
        for item in range(count):
            need = needs[item] - NEED * (needs[item] & helped != 0)
            needs_after[left] = need
            left += need >= NEED
            urgent &= need | -int(need < (links - 1) * NEED)
            last_after = min(last_after, (need | -int(need < NEED)) & EDGE_SET)

        longest = task.dof + 1 if urgent == -1 else min(task.dof + 1, 2)
        if task.repeats >> edge & 1:
            longest = min(longest, path_length(longer, edge - 1, task.edges, task.dof))
        later = ((1 << task.edges) - (2 << edge)) & (~task.repeats | 2 << edge)
        allowed_after = (later | int(length < longest) << edge) & urgent
        if links == 2 and only_counting:
            task.chains[0] += count_bits(allowed_after)
        elif allowed_after:
            _put(task, needs_after, left, leads_after, allowed_after, last_after, links - 1, longer)


@kernel
def _stays_greatest(task: Task, edge: int, leads: Ints, leads_after: Ints) -> bool:
    for symmetry in range(task.symmetries):
        leads_after[symmetry] = leads[symmetry] + task.gains[edge * task.symmetries + symmetry]
        if leads_after[symmetry] < 0:
            return False
    return True


@kernel
def _keep(task: Task, lengths: int) -> None:
    if task.doubt_count:
        one = two = three = 0
        for edge in range(task.edges):
            length = path_length(lengths, edge, task.edges, task.dof)
            one |= int(length >= 1) << edge
            two |= int(length >= 2) << edge
            three |= int(length >= 3) << edge
        if not dispels(task.doubts, task.doubt_count, one, two, three):
            return
    number = task.chains[0]
    task.chains[0] += 1
    if number < task.room:
        task.chains[2 * number + 1] = task.hollow
        task.chains[2 * number + 2] = lengths
