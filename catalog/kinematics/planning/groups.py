"""Split a mechanism into its Assur groups, in solving order.

The constraints are matched one to one with the freedoms that they remove. What then depends on each other
in a circle is one group: the block triangular form of the constraint matrix. Redundant constraints are
set aside first, by the geometry of the sketch, so the groups of a special mechanism are its true ones.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from operator import add
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from catalog.errors import InputError
from catalog.kinematics.planning.bodies import FRAME, Locked
from catalog.mechanisms.algebra import RANK_TOLERANCE, independent_rows
from catalog.mechanisms.joints.rows import Row
from catalog.mechanisms.linear import cross
from catalog.mechanisms.mechanism import Input, Mechanism, loose_ends, rounding
from catalog.mechanisms.mobility import dependent_inputs, mobility, with_default_inputs

SINGULAR = 1e-8
FIRM = 1e-4
"""A group that is less firm than this may be too near a singular pose to set out from."""
# What typing a special geometry to three or four digits leaves of its freedom.
_ROUNDED = 1e-3
_FAR = 1e-6

# A constraint: for each node that it holds, the coefficients of that node's freedoms. Body b is node b
# and has three; the pin of joint j is node `bodies + j` and has two.
_Slopes = dict[int, tuple[float, ...]]


class Group(NamedTuple):
    """Bodies that only together are held still by the ones before them.

    All are numbers into `Locked.bodies` or `Locked.joints`. `inner` joints hold only the group's own
    bodies together, `outer` ones are known beforehand, and `needs` are the bodies to be placed first.
    """

    bodies: tuple[int, ...]
    inner: tuple[int, ...]
    outer: tuple[int, ...]
    needs: frozenset[int]
    couplings: tuple[int, ...] = ()
    """Those of `Locked.couplings` whose last end is one of these bodies."""


class Split(NamedTuple):
    """The groups in solving order, and the least singular value of each one's constraints in the sketch.

    A singular sketch hides which constraints are redundant. If some are, it has one firmness and no groups.
    """

    groups: tuple[Group, ...]
    firmness: tuple[float, ...]


def assur_groups(locked: Locked) -> tuple[Group, ...]:
    """The groups in solving order. Raises InputError unless the inputs fix the pose at the sketch."""
    groups, firmness = split(locked)
    if min(firmness, default=1) < SINGULAR:
        explain(locked.mechanism)
    return groups


def split(locked: Locked) -> Split:
    """The groups of a sketch that may be singular. Raises InputError for too many or too few inputs."""
    rows = list(_rows(locked))
    freedoms = {node: len(part) for row in rows for node, part in row.items()}
    inputs = len(locked.mechanism.inputs)
    if not inputs or any(body not in freedoms for body in range(1, len(locked.bodies))):
        explain(locked.mechanism)
    if _gruebler(locked) < 0:
        if (free := mobility(locked.mechanism).mobility) < inputs:
            explain(locked.mechanism)
        tolerance = max(RANK_TOLERANCE, 10 * rounding(locked.mechanism))
        rows = [rows[number] for number in independent_rows(_matrix(rows, freedoms), tolerance)]
        if free == inputs and len(rows) != sum(freedoms.values()):
            return Split((), (0.0,))
    if len(rows) != sum(freedoms.values()) or (matched := _match(rows, freedoms)) is None:
        explain(locked.mechanism)
    needs = {node: {other for row in own for other in row} for node, own in matched.items()}
    groups, firmness, placed = [], [], {FRAME}
    for nodes, reached in cycles(needs):
        block = _matrix([row for node in nodes for row in matched[node]], {n: freedoms[n] for n in nodes})
        if bodies := tuple(node for node in nodes if node < len(locked.bodies)):
            groups.append(_group(locked, bodies, placed, placed.intersection(reached)))
            firmness.append(float(np.linalg.svd(block, compute_uv=False)[-1]))
            placed.update(bodies)
    return Split(tuple(groups), tuple(firmness))


def cycles(needs: dict[int, set[int]]) -> list[tuple[tuple[int, ...], set[int]]]:
    """The strongly connected parts of a graph, each after those it needs and with all that it reaches."""
    reach = {node: sum(1 << other for other in others | {node}) for node, others in needs.items()}
    for middle in reach:
        for node, mask in reach.items():
            if mask >> middle & 1:
                reach[node] = mask | reach[middle]
    parts: dict[int, list[int]] = {}
    for node in sorted(reach):
        parts.setdefault(reach[node], []).append(node)
    ordered = sorted(parts, key=int.bit_count)
    return [(tuple(parts[mask]), {node for node in reach if mask >> node & 1}) for mask in ordered]


def _group(locked: Locked, bodies: tuple[int, ...], placed: set[int], needs: set[int]) -> Group:
    joints = sorted({joint for body in bodies for joint in locked.joints_on[body]})
    outer = tuple(joint for joint in joints if placed.intersection(locked.joined[joint]))
    shared = (joint for joint in joints if len(set(bodies).intersection(locked.joined[joint])) > 1)
    inner = tuple(joint for joint in shared if joint not in outer)
    return Group(bodies, inner, outer, frozenset(needs), tuple(completed(locked, placed, bodies)))


def completed(locked: Locked, placed: Iterable[int], bodies: Iterable[int]) -> Iterator[int]:
    """The couplings that have all their ends once some bodies are placed too."""
    if locked.couplings:
        before = sum(1 << body for body in placed)
        after = before | sum(1 << body for body in bodies)
        for number, ends in enumerate(locked.coupled):
            if all(end & after for end in ends) and not all(end & before for end in ends):
                yield number


def _gruebler(locked: Locked) -> int:
    """Grübler's count with the inputs locked. Below zero, some constraint is redundant or in conflict."""
    pairs = sum(len(joint.links) - 1 for joint in locked.joints)
    held = len(locked.couplings) + sum(len(body.mounts) for body in locked.bodies)
    return 3 * (len(locked.body_of) - 1) - 2 * pairs - held


def _rows(locked: Locked) -> Iterator[_Slopes]:
    """The constraints on each body's turn and shift. Of redundant ones, the last will be set aside.

    Couplings come first, as gears have no dead centre, and then the joints nearest to the frame.
    """
    # The bodies at a pin are alike, so each is held to the pin itself, unless that is on the frame.
    pins = {
        joint.name: FRAME if FRAME in bodies else len(locked.bodies) + number
        for number, (joint, bodies) in enumerate(zip(locked.joints, locked.joined, strict=True))
        if joint.name in locked.points and len(bodies) > 1
    }
    for row in locked.couplings:
        first, *others = (locked.body_of[link] for link in row.links)
        yield _slopes(locked, row, [pins.get(row.pin or "", first), *others])
    for number in _outwards(locked):
        joint, bodies = locked.joints[number], locked.joined[number]
        ends = [(b, pins[joint.name]) for b in bodies if b != FRAME] if joint.name in pins else [bodies]
        rows = joint.rows(joint.links[0], joint.links[1], locked.mechanism)
        yield from (_slopes(locked, row, nodes) for nodes in ends for row in rows)


def _slopes(locked: Locked, row: Row, nodes: Sequence[int]) -> _Slopes:
    way, slopes = row.direction, _Slopes()
    moment = cross(locked.scaled(row.at), way) + row.is_angle
    for node, sign, lever in zip(nodes, (1, -1, 0), row.levers or (0, 0), strict=False):
        if node != FRAME:
            part = (sign * moment + lever / locked.size, sign * way.real, sign * way.imag)
            # A pin has no turn, and two of a coupling's links may be one body.
            own = part[1:] if node >= len(locked.bodies) else part
            slopes[node] = tuple(map(add, slopes[node], own)) if node in slopes else own
    return slopes


def _outwards(locked: Locked) -> list[int]:
    bodies, joints = [FRAME], {}
    for body in bodies:
        for joint in locked.joints_on[body]:
            joints[joint] = True
            bodies += [other for other in locked.joined[joint] if other not in bodies]
    # Only couplings may hold some bodies to the rest.
    return list(joints | {joint: True for own in locked.joints_on for joint in own})


def _matrix(rows: Sequence[_Slopes], freedoms: dict[int, int]) -> NDArray[np.float64]:
    starts = dict(zip(freedoms, np.cumsum([0, *freedoms.values()]), strict=False))
    matrix = np.zeros((len(rows), sum(freedoms.values())))
    for number, row in enumerate(rows):
        for node in row.keys() & starts.keys():
            matrix[number, starts[node] : starts[node] + freedoms[node]] = row[node]
    return matrix


def _match(rows: Iterable[_Slopes], freedoms: dict[int, int]) -> dict[int, list[_Slopes]] | None:
    """Give each node as many of its rows as it has freedoms, or None if that cannot be done."""
    matched: dict[int, list[_Slopes]] = {node: [] for node in freedoms}
    for row in rows:
        # For each node reached: the row that would move to it, and the node which that row would leave.
        moves: dict[int, tuple[_Slopes, int | None]] = dict.fromkeys(row, (row, None))
        queue = deque(row)
        while queue and len(matched[queue[0]]) == freedoms[queue[0]]:
            full = queue.popleft()
            for held in matched[full]:
                fresh = [node for node in held if node not in moves]
                moves.update(dict.fromkeys(fresh, (held, full)))
                queue.extend(fresh)
        if not queue:
            return None
        node: int | None = queue[0]
        while node is not None:
            moved, source = moves[node]
            matched[node].append(moved)
            if source is not None:
                matched[source].remove(moved)
            node = source
    return matched


def explain(mechanism: Mechanism) -> NoReturn:
    """Say why the inputs do not fix the pose."""
    found = mobility(mechanism)
    free, given = found.mobility, len(mechanism.inputs)
    if found.first_order == 0 and np.linalg.svd(found.matrix, compute_uv=False)[-1] < _ROUNDED:
        raise InputError(
            "the mechanism cannot move, though it very nearly can. If it relies on equal lengths or "
            "parallel lines, give the points to ten digits, or give the [lengths]."
            + " So far from the origin, they have fewer digits: move them nearer."
            * (rounding(mechanism) > _FAR),
            key="points",
        )
    if free == 0:
        raise InputError(
            "the mechanism cannot move (its mobility is 0), so any input is too many. "
            "Remove a link or a joint; `catalog mobility` gives the counts.",
            key="links",
        )
    if free != given:
        fault, remedy = ("few", "Add") if given < free else ("many", "Remove")
        raise InputError(
            f"too {fault}. The mechanism has mobility {free} and the file gives {given}. "
            f"{remedy} {abs(free - given)} in [[inputs]].{loose_ends(mechanism) if given < free else ''}",
            key="inputs",
        )
    if stuck := dependent_inputs(mechanism):
        raise InputError(
            _dependence(mechanism, stuck), key=f"inputs[{mechanism.inputs.index(stuck[-1]) + 1}]"
        )
    joints = ", ".join(each.joint for each in mechanism.inputs)
    raise InputError(
        f"the sketch is singular: with {joints} held some links can still start to move, and moving "
        f"{joints} leads to no one pose. Sketch another pose, or choose other inputs.",
        key="points",
    )


def _dependence(mechanism: Mechanism, stuck: list[Input]) -> str:
    kept = [each.joint for each in mechanism.inputs if each != stuck[-1]]
    others = ", ".join(each.joint for each in with_default_inputs(mechanism, kept).inputs)
    if len(stuck) == 1:
        cause = "{} is in a rigid part, where {} and {} cannot move on each other".format(
            stuck[0].joint, *stuck[0].links
        )
    else:
        cause = f"{', '.join(each.joint for each in stuck)} are in a part with too few freedoms to move each"
    return f"{cause}, and no other pose can help. Drive other joints, such as {others}."
