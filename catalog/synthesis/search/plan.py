"""A topology as the table that the kernels follow.

Points are *nodes*: the traced point, the joints, and a spare one for each link that needs an anchor. An
*edge* is the vector between two nodes of a link, or across a slider. A *stage* first carries the nodes that
it needs from earlier links, and then places one Assur group. Its *closing* edges each end on a node that is
placed already, and their gaps are the equations for its unknown turns and slides.
"""

from typing import NamedTuple

from catalog._native import Ints, kernel, tail
from catalog.kinematics.planning.vector_loops import NONE as NONE
from catalog.kinematics.planning.vector_loops import Edge as Edge

TRACED = 0
"""The traced point's node. Joint j is node j + 1."""

# A plan begins with these numbers, and with where each of its lists begins.
NODES, JOINTS, LINKS, STAGES, PAIRS, FREE_COUNT, EFFECTOR, MOTOR, BARREL, ROD = range(10)
STAGES_AT, EDGES_AT, MEMBERS_AT, TIES_AT, UNKNOWNS_AT, TERMS_AT, PINS_AT, PAIRS_AT, ROLES_AT, FREE_AT = range(
    10, 20
)
HEADER = 20

ANYWHERE, APART, OR_TOGETHER = range(3)
"""How near a `Pair` may come: as near as it likes, to the shortest length, or to that or else one place."""

# What a node is, as bits.
PIN, PIVOT, ON_EFFECTOR, SLIDER = 1, 2, 4, 8


class StageRanges(NamedTuple):
    """Ranges of the plan's lists. Edges are carrying from `edges`, then `inner`, then `closing`."""

    edges: int
    inner: int
    closing: int
    end: int
    members: int
    members_end: int
    unknowns: int
    unknowns_end: int
    terms: int
    terms_end: int
    plain_dyad: int


class Tie(NamedTuple):
    """A link turns as its `leader` does, and by `drive` times a rotary input as well."""

    leader: int
    drive: int


class Unknown(NamedTuple):
    """The turn of a `link`, with a range of the group's pins that turn with it, or a `slider`'s travel."""

    link: int
    slider: int
    pins: int
    pins_end: int


class Term(NamedTuple):
    """An edge in a loop, with the columns of the unknowns that turn it and that slide it."""

    loop: int
    edge: int
    sign: int
    turn: int
    slide: int


class Pair(NamedTuple):
    """Two nodes of one link."""

    first: int
    second: int
    apart: int


@kernel
def stage_of(plan: Ints, number: int) -> StageRanges:
    at = tail(plan, plan[STAGES_AT] + 11 * number)
    return StageRanges(at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7], at[8], at[9], at[10])


@kernel
def edge_of(plan: Ints, number: int) -> Edge:
    at = tail(plan, plan[EDGES_AT] + 5 * number)
    return Edge(at[0], at[1], at[2], at[3], at[4])


@kernel
def tie_of(plan: Ints, link: int) -> Tie:
    at = tail(plan, plan[TIES_AT] + 2 * link)
    return Tie(at[0], at[1])


@kernel
def unknown_of(plan: Ints, number: int) -> Unknown:
    at = tail(plan, plan[UNKNOWNS_AT] + 4 * number)
    return Unknown(at[0], at[1], at[2], at[3])


@kernel
def term_of(plan: Ints, number: int) -> Term:
    at = tail(plan, plan[TERMS_AT] + 5 * number)
    return Term(at[0], at[1], at[2], at[3], at[4])


@kernel
def pair_of(plan: Ints, number: int) -> Pair:
    at = tail(plan, plan[PAIRS_AT] + 3 * number)
    return Pair(at[0], at[1], at[2])


@kernel
def is_a(plan: Ints, node: int, role: int) -> bool:
    return bool(plan[plan[ROLES_AT] + node] & role)


@kernel
def is_rotary(plan: Ints) -> bool:
    return not is_a(plan, plan[MOTOR], SLIDER)
