"""Find the order in which to place a mechanism's bodies, with the fewest Add-links.

Yamamoto, Iwatsuki and Ikeda, "Automated kinematic analysis of closed-loop planar link mechanisms" (2020),
section 3. The search is over whole bodies, so it does not depend on how a link is cut into a truss.
"""

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from itertools import combinations
from typing import NamedTuple

from catalog.chains.graph import members
from catalog.kinematics.planning.bodies import FRAME, Locked
from catalog.kinematics.planning.groups import Group, assur_groups, cycles

# How many trial Add-links each round of the search may afford, once there are too many to try them all.
_TRIALS = 600
SMALL = 32
"""Up to this many bodies the search is exhaustive."""


class Kind(IntEnum):
    DYAD = 0
    """Two bodies, by an outer joint of the first, their inner joint, and an outer joint of the second."""
    PLACE = 1
    """One body, by two known joints."""
    ADD_LINK = 2
    """One body, by one known joint and a free parameter."""
    COUPLED = 3
    """One body, by one known joint and a coupling; or by couplings alone if it has no known joint."""


class Step(NamedTuple):
    kind: Kind
    bodies: tuple[int, ...]
    joints: tuple[int, ...]
    couplings: tuple[int, ...] = ()


class Stage(NamedTuple):
    """Steps whose Add-links are closed together: one Assur group, or several that share an Add-link."""

    groups: tuple[Group, ...]
    steps: tuple[Step, ...]

    @property
    def bodies(self) -> tuple[int, ...]:
        return tuple(body for step in self.steps for body in step.bodies)


class Progress(NamedTuple):
    """The steps so far. `placed` and `known` are masks of bodies and of joints."""

    placed: int
    known: int
    steps: tuple[Step, ...]

    @staticmethod
    def start(locked: Locked, bodies: Iterable[int]) -> "Progress":
        """No steps yet, and these bodies in place."""
        placed = set(bodies)
        known = {joint for body in placed for joint in locked.joints_on[body]}
        return Progress(sum(1 << body for body in placed), sum(1 << joint for joint in known), ())


def count_add_links(steps: Iterable[Step]) -> int:
    return sum(step.kind is Kind.ADD_LINK for step in steps)


def plan(locked: Locked, groups: Sequence[Group] | None = None) -> tuple[Stage, ...]:
    """A stage for each Assur group, in solving order, each with the fewest Add-links that solve it alone."""
    groups = assur_groups(locked) if groups is None else groups
    progress = Progress.start(locked, [FRAME])
    for group in groups:
        progress = Planner(locked, group.bodies).finish(progress)
    return tuple(_stages(locked, groups, progress.steps))


def share_add_links(locked: Locked, stages: tuple[Stage, ...]) -> tuple[Stage, ...]:
    """The plan with the fewest Add-links of all: one in a later group may also close an earlier group."""
    apart = sum(count_add_links(stage.steps) for stage in stages)
    if apart < 2 or locked.couplings:
        return stages
    steps = Planner(locked, range(len(locked.bodies))).finish(Progress.start(locked, [FRAME])).steps
    groups = [group for stage in stages for group in stage.groups]
    return tuple(_stages(locked, groups, steps)) if count_add_links(steps) < apart else stages


class Planner:
    """Places the bodies in `scope`, and no others."""

    def __init__(self, locked: Locked, scope: Iterable[int]) -> None:
        self._locked = locked
        self._scope = sum(1 << body for body in scope)
        self._masks = locked.joint_masks

    def advance(self, progress: Progress) -> Progress:
        """Take every step that needs no Add-link."""
        return self._spread(progress, (), sum(1 << step.bodies[0] for step in self.choices(progress)))

    def take(self, progress: Progress, step: Step) -> Progress:
        """One of the `choices`, and what follows from it without another Add-link."""
        return self._spread(progress._replace(steps=(*progress.steps, step)), step.bodies, 0)

    def choices(self, progress: Progress) -> Iterator[Step]:
        """The Add-link steps that can come next."""
        for body in members(self._scope & ~progress.placed):
            if known := self._known(body, progress.known):
                yield Step(Kind.ADD_LINK, (body,), (known[0],))

    def finish(self, progress: Progress) -> Progress:
        """Place the rest with the fewest Add-links. Pieces that share no unknown joint are searched apart."""
        progress = self.advance(progress)
        for piece in self._pieces(progress):
            progress = Planner(self._locked, piece)._search(progress)
        return progress

    def _search(self, progress: Progress) -> Progress:
        """Breadth first, one more Add-link each round. Knowing more never costs more, so subsets drop out."""
        front = [progress]
        while self._scope & ~front[0].placed:
            reached: dict[int, Progress] = {}
            trials = 0
            for state in front:
                for step in self.choices(state):
                    after = self.take(state, step)
                    reached.setdefault(after.placed, after)
                    trials += 1
                if trials > _TRIALS and self._scope.bit_count() > SMALL:
                    break
            front = []
            for placed in sorted(reached, key=int.bit_count, reverse=True):
                if all(placed & ~state.placed for state in front):
                    front.append(reached[placed])
        return front[0]

    def _pieces(self, progress: Progress) -> Iterator[list[int]]:
        left = set(members(self._scope & ~progress.placed))
        while left:
            piece = [min(left)]
            left -= {piece[0]}
            for body in piece:
                for joint in members(self._masks[body] & ~progress.known):
                    near = left.intersection(self._locked.joined[joint])
                    piece += near
                    left -= near
                for ends in self._locked.coupled:
                    if any(end >> body & 1 for end in ends):
                        near = left.intersection(other for end in ends for other in members(end))
                        piece += near
                        left -= near
            yield piece

    def _spread(self, progress: Progress, fresh: Sequence[int], waiting: int) -> Progress:
        """Mark the `fresh` bodies as placed, then take every step that needs no Add-link.

        `waiting` is the mask of the bodies that have gained a known joint since steps were last sought.
        """
        placed, known, steps = progress
        while True:
            for body in fresh:
                placed |= 1 << body
                for joint in members(self._masks[body] & ~known):
                    waiting |= sum(1 << other for other in self._locked.joined[joint])
                known |= self._masks[body]
            waiting &= self._scope & ~placed
            if (step := self._next_step(waiting, placed, known)) is None:
                return Progress(placed, known, steps)
            steps, fresh = (*steps, step), step.bodies

    def _next_step(self, waiting: int, placed: int, known: int) -> Step | None:
        """A body that two known joints fix comes first: in a dyad, its second joint would go unused."""
        joints = self._locked.joints
        for body in members(waiting):
            for first, second in combinations(self._known(body, known), 2):
                sliders = joints[first].sliding and joints[second].sliding
                if not sliders or abs((joints[first].place / joints[second].place).imag) > 1e-9:
                    return Step(Kind.PLACE, (body,), (first, second))
        if self._locked.couplings and (step := self._coupled_step(placed, known)):
            return step
        for body in members(waiting):
            outer = self._known(body, known)[0]
            for inner in members(self._masks[body] & ~known):
                for other in self._locked.joined[inner]:
                    if other == body or not (self._scope & ~placed) >> other & 1:
                        continue
                    for far in self._known(other, known):
                        # Three sliders leave two bodies free to slide together.
                        if not all(joints[joint].sliding for joint in (outer, inner, far)):
                            return self._dyad((body, other), (outer, inner, far))
        return None

    def _coupled_step(self, placed: int, known: int) -> Step | None:
        """A body whose last freedom a coupling takes. If none has a known joint, any with couplings."""
        left, coupled = list(members(self._scope & ~placed)), self._locked.coupled
        held = [body for body in left if self._masks[body] & known]
        for body in held or left:
            own = [n for n, ends in enumerate(coupled) if any(e >> body & 1 and not e & placed for e in ends)]
            ready = [n for n in own if all(end & (placed | 1 << body) for end in coupled[n])]
            if ready or (own and not held):
                return Step(Kind.COUPLED, (body,), tuple(self._known(body, known)[:1]), tuple(ready or own))
        return None

    def _dyad(self, bodies: tuple[int, int], joints: tuple[int, int, int]) -> Step:
        """A dyad turned so that it reads RRP or RPP, never PRR or PPR."""
        way = -1 if self._locked.joints[joints[0]].sliding > self._locked.joints[joints[2]].sliding else 1
        return Step(Kind.DYAD, bodies[::way], joints[::way])

    def _known(self, body: int, known: int) -> list[int]:
        return list(members(self._masks[body] & known))


def _stages(locked: Locked, groups: Sequence[Group], steps: Sequence[Step]) -> Iterator[Stage]:
    """Cut the steps into the smallest runs that can be solved one after another."""
    home = {body: number for number, group in enumerate(groups) for body in group.bodies}
    needs = {number: {home[b] for b in group.needs - {FRAME}} for number, group in enumerate(groups)}
    holders = dict.fromkeys(locked.joints_on[FRAME], FRAME)
    for step in steps:
        used = {*step.bodies, *(holders.get(joint, FRAME) for joint in step.joints)} - {FRAME}
        for body in step.bodies:
            needs[home[body]].update(home[other] for other in used)
            for joint in locked.joints_on[body]:
                holders.setdefault(joint, body)
    hard = {home[step.bodies[0]] for step in steps if step.kind is Kind.ADD_LINK}
    # As in the paper, whatever dyads alone can place comes first.
    for numbers, _ in sorted(cycles(needs), key=lambda part: len(part[1] & hard)):
        own = tuple(step for step in steps if home[step.bodies[0]] in numbers)
        yield Stage(tuple(groups[number] for number in numbers), own)
