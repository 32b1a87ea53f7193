"""A mechanism's joints as the tables of `loops.py`.

A truss is a least set of bodies that is rigid while the inputs are held. It is an Assur group with what it
hangs on, or a part of one, such as a boom, a stick and the cylinder between them. The group's determinant is
the product of its trusses', and each needs its own sign: a step could change two of them at once.
"""

import cmath
import math
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from catalog.kinematics.motion.covering.lines import Travel
from catalog.kinematics.motion.covering.loops import JointLoops, find_room, place_links
from catalog.kinematics.planning.bodies import FRAME
from catalog.kinematics.planning.vector_loops import round_loop
from catalog.kinematics.solver.branch import Array, Branch
from catalog.kinematics.solver.legs import Leg

_NO_STOP, _MEET = 1e9, 1e-4
# A stage with more bodies is taken as one truss.
_MOST_BODIES = 12


class _Pair(NamedTuple):
    """A joint's coordinate is the motion of `link` on `other`."""

    link: int
    other: int
    sliding: bool
    place: complex


def loop_tables(travel: Travel, start: Leg) -> tuple[JointLoops, Array] | None:
    """The tables for the branch of a regular pose, and that pose. None if a constraint is redundant."""
    branch, number = travel.branch, travel.branch.tables.number
    joints = {joint.name: joint for joint in branch.locked.joints}
    driven = [
        _Pair(number[each.links[1]], number[each.links[0]], *joints[each.joint][2:])
        for each in branch.locked.mechanism.inputs
    ]
    if (trusses := _trusses(branch)) is None:
        return None
    passive = [pair for truss in trusses for pair in truss]
    tree, closing = _spanning_tree(driven + passive)
    paths: dict[int, list[int]] = {0: []}
    for joint, pair in enumerate(tree):
        paths[pair.link] = [*paths[pair.other], joint]
    pairs, senses = tree + closing, np.zeros((len(closing), len(tree) + len(closing)))
    for loop, pair in enumerate(closing):
        signs = round_loop(paths[pair.other], len(tree) + loop, paths[pair.link])
        senses[loop, list(signs)] = list(signs.values())
    columns = [pairs.index(pair if pair in pairs else _reversed(pair)) for pair in passive + driven]
    ends = np.array([travel.lows, travel.highs]) / branch.in_units(np.ones(travel.inputs))
    ends = ends.clip(*np.transpose([_open_to(pair, driven, trusses) for pair in driven]))
    ends = np.sort((ends * [1 if pair in pairs else -1 for pair in driven]).T)
    fields = [(*pair[:3], joint >= len(tree)) for joint, pair in enumerate(pairs)]
    loops = JointLoops(
        joints=len(pairs),
        rows=len(passive),
        inputs=len(driven),
        trusses=len(trusses),
        carrier=number[branch.tables.carriers[travel.point]],
        joint_table=np.array(fields, dtype=np.int64).ravel(),
        columns=np.array(columns, dtype=np.int64),
        truss_rows=np.cumsum([0, *map(len, trusses)], dtype=np.int64),
        places=np.array([*(pair.place for pair in pairs), branch.locked.points[travel.point]]),
        senses=senses.ravel(),
        walls=np.r_[ends.ravel(), np.ones(len(trusses))],
        turns=np.ones(len(number), dtype=complex),
        shifts=np.zeros(len(number), dtype=complex),
    )
    links = start._state(np.zeros(travel.inputs))[0]
    pose = np.array([0, 0, *(_coordinate(pair, links) for pair in pairs)])
    room = np.zeros(len(loops.walls))
    place_links(loops, pose, np.zeros(loops.rows))
    find_room(loops, pose, room)
    loops.walls[ends.size :] = np.sign(room[ends.size :])
    return (loops, pose) if (room[: ends.size] > -1e-9).all() else None


def _trusses(branch: Branch) -> list[list[_Pair]] | None:
    """The joints of each, in an order in which it is made of links and of earlier trusses."""
    locked, number, trusses = branch.locked, branch.tables.number, []
    # A link that only spins on its pin moves no point.
    idle = {mount.link for body in locked.bodies for mount in body.mounts if mount.input is None}
    body_of = {link: body for link, body in locked.body_of.items() if link not in idle}
    for stage in branch.stages:
        bodies = [FRAME, *stage.bodies]
        while len(bodies) > 1:
            held = [
                {body_of[link]: link for link in joint.links if link in body_of} for joint in locked.joints
            ]
            meetings = [each.keys() & bodies for each in held]
            sizes = range(2, len(bodies)) if len(bodies) <= _MOST_BODIES else ()
            subsets = (set(subset) for size in sizes for subset in combinations(bodies, size))
            rigid = next((subset for subset in subsets if _mobility(subset, meetings) <= 0), set(bodies))
            truss = [
                _Pair(number[links[body]], number[links[before]], *joint[2:])
                for joint, links in zip(locked.joints, held, strict=True)
                for before, body in pairwise(sorted(links.keys() & rigid))
            ]
            if _mobility(rigid, meetings):
                return None
            trusses.append(truss)
            body_of = {link: min(rigid) if body in rigid else body for link, body in body_of.items()}
            bodies = [body for body in bodies if body not in rigid or body == min(rigid)]
    return trusses


def _mobility(bodies: set[int], meetings: list[set[int]]) -> int:
    return 3 * (len(bodies) - 1) - 2 * sum(max(len(bodies & each) - 1, 0) for each in meetings)


def _spanning_tree(pairs: list[_Pair]) -> tuple[list[_Pair], list[_Pair]]:
    """The earliest pairs that join all the links, outwards from the frame; and those that close loops."""
    part_of = {link: link for pair in pairs for link in pair[:2]}
    joining, closing, tree, placed = [], [], [], {0}
    for pair in pairs:
        one, other = part_of[pair.link], part_of[pair.other]
        part_of = {link: one if part == other else part for link, part in part_of.items()}
        if one == other:
            closing.append(pair)
        else:
            joining.append(pair)
    while joining:
        pair = next(each for each in joining if placed & {each.link, each.other})
        joining.remove(pair)
        tree.append(pair if pair.other in placed else _reversed(pair))
        placed.add(tree[-1].link)
    return tree, closing


def _reversed(pair: _Pair) -> _Pair:
    return pair._replace(link=pair.other, other=pair.link)


def _open_to(driven: _Pair, inputs: list[_Pair], trusses: list[list[_Pair]]) -> tuple[float, float]:
    """How far an input goes before the two pins that hold its links in a truss meet, as a cylinder's may.

    That is a lock, and their distance is one more factor of the determinant.
    """
    links = {driven.link, driven.other}
    truss = next((truss for truss in trusses if any(links & {*pair[:2]} for pair in truss)), [])
    own, other = ({pair[2:] for pair in truss if link in pair[:2]} for link in driven[:2])
    if len(own) == len(other) == 1 and sum(bool(links & {*pair[:2]}) for pair in inputs) == 1:
        (slides, moving), (also_slides, still) = own.pop(), other.pop()
        if driven.sliding:
            apart = (still - moving) / driven.place
            meeting, miss, period = apart.real, apart.imag, _NO_STOP
        else:
            moving, still = moving - driven.place, still - driven.place
            meeting, miss, period = (
                cmath.phase(still * moving.conjugate()),
                abs(still) - abs(moving),
                math.tau,
            )
        if abs(miss) < _MEET / 10 and not slides and not also_slides:
            low, high = sorted([meeting, meeting - math.copysign(period, meeting)])
            return low + _MEET, high - _MEET
    return -_NO_STOP, _NO_STOP


def _coordinate(pair: _Pair, links: Array) -> float:
    angle, x, y = links[pair.link] - links[pair.other]
    guide = pair.place * cmath.rect(1, links[pair.other, 0])
    return float(x * guide.real + y * guide.imag if pair.sliding else angle)
