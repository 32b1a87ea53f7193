"""New starts from a good design: shaken, with a joint moved to another link, or with one more dyad."""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

import numpy as np

from catalog.synthesis.search.jobs import Found
from catalog.synthesis.search.plan import TRACED
from catalog.synthesis.search.pools import Pool
from catalog.synthesis.search.topology import FRAME, Topology
from catalog.synthesis.target import Array

WIDE = (0.1, 2.0)
_CLOSE = (0.05, 1.0)
_TRACED_MOVES = 0.7


class Proposal(NamedTuple):
    """The part of a job that says where to start."""

    topology: Topology
    template: Array | None
    reaches: Array
    parent: Found | None = None


Move = Callable[[Found, Random], Proposal | None]


def afresh(topology: Topology) -> Proposal:
    return Proposal(topology, None, np.tile(WIDE, (len(topology.joints) + 1, 1)))


def anew(parent: Found, random: Random) -> Proposal:
    """Only the topology is kept."""
    return afresh(parent.topology)


def shaken(parent: Found, random: Random) -> Proposal:
    """Every point moved a little."""
    reach = 0.05 * 16 ** random.random()
    return Proposal(parent.topology, parent.geometry, np.tile((0.0, reach), (len(parent.nodes), 1)), parent)


def redrawn(parent: Found, random: Random) -> Proposal:
    """A few joints of one link moved far."""
    reaches, link = np.zeros((len(parent.nodes), 2)), random.randrange(parent.topology.links)
    nodes = [number + 1 for number, joint in enumerate(parent.topology.joints) if link in joint]
    reaches[random.sample(nodes, random.randint(1, len(nodes)))] = WIDE
    return Proposal(parent.topology, parent.geometry, reaches, parent)


def rejoined(parent: Found, random: Random) -> Proposal | None:
    """One joint taken from a link that can spare it to another link. This also makes and breaks Add-links."""
    topology = parent.topology
    number, taker = random.randrange(len(topology.joints)), random.randrange(topology.links)
    giver = random.choice(topology.joints[number])
    joint = tuple(sorted({*topology.joints[number], taker} - {giver}))
    spare = sum(giver in each for each in topology.joints) > 2
    if not spare or number == topology.motor or taker in topology.joints[number] or joint in topology.joints:
        return None
    reaches = np.zeros((len(parent.nodes), 2))
    for other, each in enumerate(topology.joints):
        if other == number or set(each) & set(topology.joints[number]) - {giver}:
            reaches[other + 1] = (0.0, 1.5 if other == number else 0.5)
    return Proposal(
        topology._replace(joints=_with(topology.joints, number, joint)), parent.geometry, reaches, parent
    )


def grown(parent: Found, random: Random, *, pool: Pool, function: bool) -> Proposal | None:
    """One more dyad. Its first bar is pinned close to a point, and takes that point over from its link.

    So the motion is at first nearly the parent's, and the second bar, which leads to any link, corrects it.
    """
    topology, nodes = parent.topology, parent.nodes
    bar, tie = topology.links, topology.links + 1
    moved = TRACED if random.random() < _TRACED_MOVES else random.randrange(1, len(nodes))
    joints, effector, anchor = topology.joints, topology.effector, random.randrange(topology.links)
    if moved == TRACED:
        carrier, effector = effector, bar
        if function:
            carrier, anchor = FRAME, anchor or topology.effector
    elif moved - 1 in topology.sliding | {topology.motor}:
        return None
    else:
        carrier = random.choice(joints[moved - 1])
        joints = _with(
            joints, moved - 1, tuple(bar if link == carrier else link for link in joints[moved - 1])
        )
    if anchor == carrier:
        return None
    around = random.choice([joint + 1 for joint in topology.pins(anchor)] or [moved])
    added = [(carrier, bar), (bar, tie), (anchor, tie)]
    centres, reaches = [nodes[moved], nodes[moved], nodes[around]], [_CLOSE, WIDE, (0.05, 1.5)]
    if pool.multiple_joints and around != moved and random.random() < 0.2:
        joints = _with(joints, around - 1, (*joints[around - 1], tie))
        del added[2], centres[2], reaches[2]
    sliding = topology.sliding
    if len(sliding) < pool.sliders and random.random() < 0.4:
        sliding |= {len(joints) + random.randrange(1, len(added))}
    child = Topology(
        topology.links + 2, (*joints, *added), sliding, topology.motor, topology.driven, effector
    )
    return Proposal(
        child, np.r_[parent.geometry, np.ravel(centres)], np.r_[np.zeros((len(nodes), 2)), reaches], parent
    )


def _with(
    joints: tuple[tuple[int, ...], ...], number: int, joint: tuple[int, ...]
) -> tuple[tuple[int, ...], ...]:
    return (*joints[:number], joint, *joints[number + 1 :])
