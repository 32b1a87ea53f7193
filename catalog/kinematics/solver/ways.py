"""The ways out of a singular sketch, such as a closed toggle or a flat parallelogram.

Rates are infinite or undecided there, so no branch can be traced from it. Instead the inputs are moved a
little, and the groups are closed again one by one. Each pose that is found near the sketch starts a branch.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.kinematics.planning.bodies import FRAME, Locked
from catalog.kinematics.planning.groups import FIRM, Group, Split, split
from catalog.mechanisms.algebra import Array, Matrix, close, damped_step, dense, null_space
from catalog.mechanisms.equations import Equations, Motions, moved
from catalog.mechanisms.mechanism import Input, Mechanism

# How far the inputs move, in radians or sizes. A shorter stroke is for links that the longer one flings away.
STROKES = (4e-3, 2e-4, 1e-5, 5e-7)
_MOST_TURN = 0.6
# At a dead centre links turn by the root of the stroke, and at a change point in proportion to it.
_SWINGS = (0.5, 0.25, 0.75, 1.0, 0.12)
_MOST_WAYS = 8
_MOST_DIRECTIONS = 32
_SAME_TURN = 2e-3
_SHOWN = 1e-7


class Merit(NamedTuple):
    """What speaks against a way. The least is the one that people mean."""

    frozen_pins: int = 0
    """As in a kite that stays folded."""
    separate_turns: int = 0
    """A parallelogram has fewer than the crossed four-bar."""
    against_sketch: int = 0
    """Groups on the other side from the one that a rough sketch shows."""


class Departure(NamedTuple):
    """A regular pose on a branch through the sketch, and its inputs in radians or sizes."""

    strokes: Array
    motions: Motions
    groups: tuple[Group, ...]
    merit: Merit
    links: tuple[str, ...]
    """The links that are singular in the sketch."""
    unshown: int
    """How many of their groups the sketch draws too straight to show a side."""


class _Partial(NamedTuple):
    merit: Merit
    pose: Array
    links: tuple[str, ...] = ()
    unshown: int = 0


class _Block(NamedTuple):
    """The equations of some links that follow one another in the order, with the others where they are."""

    equations: Equations
    first: int
    end: int
    driven: Array
    around: Array

    def pose(self, own: Array) -> Array:
        return np.concatenate([self.around[: 3 * self.first], own, self.around[3 * self.end :]])

    def system(self, own: Array) -> tuple[Array, Matrix]:
        residuals, jacobian = self.equations.compact(self.pose(own))
        last = self.equations.joining().max(axis=1)
        rows = np.flatnonzero((self.first <= last) & (last < self.end))
        block = jacobian[rows][:, 3 * self.first : 3 * self.end]
        return (residuals - self.driven)[rows], dense(block) if len(own) < 100 else block


def is_singular(locked: Locked) -> bool:
    """Whether links can very nearly move with the inputs held, each measured by its own size."""
    equations = in_order(locked, [_whole(locked)], locked.mechanism)
    return _freedoms(equations, equations.sketch) > 0


def freeing_inputs(locked: Locked) -> NDArray[np.bool_]:
    """The inputs that end a singularity by moving; but none if no input can move and leave one standing."""
    equations = in_order(locked, [_whole(locked)], locked.mechanism)
    left = []
    for strokes in 0.05 * np.eye(len(locked.mechanism.inputs)):
        blocks = (
            _Block(equations, 0, len(equations.links), equations.driven(s), equations.sketch)
            for s in (strokes, -strokes)
        )
        pose = next(
            (pose for block in blocks if (pose := _closed(block, equations.sketch)) is not None), None
        )
        left.append(0 if pose is None else _freedoms(equations, pose))
    return (np.array(left) < _freedoms(equations, equations.sketch)) & any(left)


def _freedoms(equations: Equations, pose: Array) -> int:
    return int(null_space(equations.compact(pose)[1], FIRM).shape[1])


def _whole(locked: Locked) -> Group:
    return Group(tuple(range(1, len(locked.bodies))), (), (), frozenset())


def directions(inputs: int) -> Iterator[Array]:
    """Ways for the inputs to set out, each as good as its opposite. No two inputs move alike."""
    weights = 0.8 ** np.linspace(0, 1, inputs)
    return (weights * (1, *signs) for signs in islice(product((1, -1), repeat=inputs - 1), _MOST_DIRECTIONS))


def nearby_ways(locked: Locked, drawn: Mechanism, found: Split, strokes: Array) -> list[Departure]:
    """The regular poses near the sketch at some inputs, best first. `drawn` may show a group's side."""
    if not found.groups:
        # Which constraints are redundant shows only in a regular pose, so first all links are one group.
        ways = nearby_ways(locked, drawn, Split((_whole(locked),), (0.0,)), strokes)
        if not ways or not (regular := split(Locked(moved(locked.mechanism, ways[0].motions, {})))).groups:
            return []
        return nearby_ways(locked, drawn, Split(regular.groups, (0.0,) * len(regular.groups)), strokes) or [
            way._replace(groups=regular.groups) for way in ways
        ]
    equations, rough = (in_order(locked, found.groups, each) for each in (locked.mechanism, drawn))
    driven, partials, first = equations.driven(strokes), [_Partial(Merit(), equations.sketch)], 0
    runs = list(_runs(found))
    # Each way is closed again at each group, so a long row of singular groups keeps fewer.
    most = _MOST_WAYS if len(runs) < 16 else 2
    for bodies, loose in runs:
        end = first + sum(len(locked.bodies[body].links) for body in bodies) - (FRAME in bodies)
        grown = []
        for partial in partials:
            block = _Block(equations, first, end, driven, partial.pose)
            if loose:
                grown += _branches(block, rough, partial, float(np.abs(strokes).max()))
            elif (own := _carried(block)) is not None:
                grown.append(partial._replace(pose=block.pose(own)))
        partials, first = sorted(grown, key=lambda each: each.merit)[:most], end
    return [
        Departure(strokes, equations.motions(pose), found.groups, merit, links, unshown)
        for merit, pose, links, unshown in partials
    ]


def in_order(locked: Locked, groups: Sequence[Group], sketch: Mechanism) -> Equations:
    """The equations with the links in solving order, and with every input and idle link held."""
    bodies = (FRAME, *(body for group in groups for body in group.bodies))
    links = {link: sketch.links[link] for body in bodies for link in locked.bodies[body].links}
    mounts = (mount for body in locked.bodies for mount in body.mounts)
    idle = (Input(each.joint.name, (each.parent, each.link)) for each in mounts if each.input is None)
    return Equations(replace(sketch, links=links), held=(*idle, *sketch.inputs))


def _runs(found: Split) -> Iterator[tuple[list[int], bool]]:
    """The bodies of each group that may be singular, and of each run of firm groups between."""
    marked = [((FRAME,), False), *((g.bodies, f < FIRM) for g, f in zip(*found, strict=True))]
    for loose, run in groupby(marked, key=lambda each: each[1]):
        groups = [list(bodies) for bodies, _ in run]
        yield from ((bodies, loose) for bodies in (groups if loose else [[b for g in groups for b in g]]))


def _closed(block: _Block, start: Array) -> Array | None:
    own = close(block.system, start, steps=200)
    return None if own is None or block.equations.turn(block.pose(own)) > _MOST_TURN else own


def _carried(block: _Block) -> Array | None:
    """The pose of some firm groups. A whole Newton step first takes them along with the links before."""
    still = np.zeros(3 * (block.end - block.first))
    if not len(still):
        return still
    residuals, jacobian = block.system(still)
    return _closed(block, -damped_step(jacobian, residuals, 1e-12))


def _branches(block: _Block, rough: Equations, partial: _Partial, stroke: float) -> list[_Partial]:
    """A partial way with each of a group's poses, those that turn its first link anticlockwise first."""
    equations, still = block.equations, np.zeros(3 * (block.end - block.first))
    free = null_space(block._replace(around=equations.sketch).system(still)[1], 10 * FIRM)
    if not free.size:
        own = _carried(block)
        return [] if own is None else [partial._replace(pose=block.pose(own))]
    drawn = dense(block._replace(equations=rough, around=equations.sketch).system(still)[1])
    links = (*partial.links, *equations.links[block.first : block.end])
    unshown = partial.unshown + bool(null_space(drawn, FIRM).size)
    grown = []
    for own in sorted(_roots(block, free, stroke), key=lambda own: (-own[::3]).round(9).tolist()):
        merit = Merit(*map(int, np.add(partial.merit, _merit(block, drawn, own, stroke))))
        grown.append(_Partial(merit, block.pose(own), links, unshown))
    return grown


def _roots(block: _Block, free: Array, stroke: float) -> list[Array]:
    """A singular group's regular poses, from starts on both sides along the motions that are `free`."""
    random, roots = np.random.default_rng(0), list[Array]()
    # A step in which those motions turn nothing ends between the branches, however far it is carried.
    residuals, jacobian = block.system(np.zeros(len(free)))
    barred = np.vstack([dense(jacobian), free.T * np.resize([1, 1e-3, 1e-3], len(free))])
    middle = -np.linalg.lstsq(barred, np.append(residuals, 0 * free[0]), rcond=None)[0]
    alone = block._replace(around=block.equations.sketch)
    for swing, _ in product(_SWINGS, range(min(2 * free.shape[1] - 1, 6))):
        aside = free @ random.normal(size=free.shape[1])
        aside *= stroke**swing / max(block.equations.turn(alone.pose(aside)), np.abs(aside).max())
        for own in (_closed(block, middle + aside), _closed(block, middle - aside)):
            if own is None or any(np.abs(own - root).max() < 1e-3 * np.abs(own).max() for root in roots):
                continue
            if not null_space(block.system(own)[1], _SHOWN).size:
                roots.append(own)
        # With one free motion there are two roots, or none on this side of a dead centre.
        if free.shape[1] == 1 and (len(roots) == 2 or (not roots and swing != _SWINGS[0])):
            break
    return roots


def _merit(block: _Block, drawn: Array, own: Array, stroke: float) -> Merit:
    turns = block.equations.turns(block.pose(own))
    alike = np.abs(turns[:, None] - turns) < _SAME_TURN * stroke
    joined = block.equations.joining()
    joined = joined[(block.first <= joined.max(axis=1)) & (joined.max(axis=1) < block.end)]
    separate = sum(
        not (alike[link, :link].any() or alike[link, -1]) for link in range(block.first, block.end)
    )
    # A group's side is the sign of its Jacobian's determinant.
    across = (
        not null_space(drawn, _SHOWN).size and np.linalg.slogdet(drawn.T @ dense(block.system(own)[1]))[0] < 0
    )
    return Merit(int(alike[joined[:, 0], joined[:, 1]].sum()), separate, int(across))
