"""The search from a user's own design: first downhill from it, and then ever farther afield."""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from catalog.kinematics.motion.motion import Motion, closes, input_range, solve
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.judge import TRACED, Verdict, judge
from catalog.synthesis.regions import places_of
from catalog.synthesis.run import Run
from catalog.synthesis.search import goal
from catalog.synthesis.search.building import built
from catalog.synthesis.search.evolution import Evolution
from catalog.synthesis.search.jobs import Found, Job
from catalog.synthesis.search.pools import ListedPool
from catalog.synthesis.search.problem import Problem, Problems
from catalog.synthesis.search.tier import Tier
from catalog.synthesis.search.tightening import Tightening
from catalog.synthesis.search.topology import FRAME, topology_of
from catalog.synthesis.search.variation import Proposal, redrawn, shaken
from catalog.synthesis.structure import Structure
from catalog.synthesis.target import Array
from catalog.synthesis.tuning.matching import in_order

_SAMPLES = 360
_PHASES = 6
_ROWS_OF_AN_ARC = 16
_EXACT = 1e-11


class _LeastChanged(Tier):
    """The errors of exact fits are only rounding, so among them the one nearest the user's is best."""

    def __init__(self, structure: Structure, change: Callable[[Found], float]) -> None:
        super().__init__(ListedPool([structure]), None, shown=True, renumbers=False)
        self._change = change

    def offer(self, found: Found, problem: Problem) -> None:
        if found.error < _EXACT:
            change = self._change(found)
            found = found._replace(error=_EXACT * change / (1 + change))
        super().offer(found, problem)


class Improvement(Evolution):
    """The joints of the structure's chain are the mechanism's pins and then its sliders."""

    def __init__(
        self,
        problems: Problems,
        structure: Structure,
        mechanism: Mechanism,
        hold: Collection[str],
        run: Run,
        way: int | None = None,
    ) -> None:
        """`way` is 1 if the input must rise along the target, and -1 if it must fall."""
        super().__init__(problems, [_LeastChanged(structure, self._change)], run)
        self._structure, self._mechanism, self._hold = structure, replace(mechanism, ranges=()), hold
        self._topology, links = topology_of(structure)
        self._ways = (1, -1) if way is None else (way,)
        self._links, self._joints = list(map(str, links)), [*mechanism.pins, *mechanism.sliders]
        self._problem = problems.of(self._topology)
        self._held = frozenset([TRACED, *self._joints].index(name) for name in hold)
        # The search counts its input from the frame.
        self._sense = 1 if mechanism.inputs[0].links[0] == self._links[self._topology.driven[0]] else -1
        self._seeds = [Found(self._topology, geometry, math.inf, 0, 0) for geometry in self._geometries()]
        self._untried = list(self._seeds)

    def verdict_on(self, tier: Tier, found: Found) -> Verdict:
        mechanism, inputs = built(found, self._problem, self._links, self._joints)
        own = self._mechanism
        held = {name: at for name, at in own.points.items() if name in self._hold}
        mechanism = replace(mechanism, points={**mechanism.points, **held}, inputs=own.inputs)
        return judge(self._structure, mechanism, self._sense * inputs, self.problems.target, start=own)

    def _change(self, found: Found) -> float:
        """How far the pivots have moved and the links have stretched, which no choice of pose alters."""
        topology = self._topology

        def shape(nodes: Array) -> Array:
            at = places_of(nodes)
            on = [[joint + 1 for joint in topology.pins(link)] for link in range(topology.links)]
            on[topology.effector].append(0)
            spans = [abs(at[one] - at[other]) for link in on for one, other in combinations(link, 2)]
            return np.concatenate([nodes[on[FRAME]].ravel(), spans])

        return float(np.linalg.norm(shape(found.nodes) - shape(self._seeds[0].nodes)))

    def _propose(self, tier: Tier) -> Proposal:
        if self._untried:
            seed = self._untried.pop()
            return Proposal(self._topology, seed.geometry, np.zeros_like(seed.nodes))
        parent = tier.pick(self._random) or self._random.choice(self._seeds)
        proposal = self._random.choice((shaken, shaken, redrawn))(parent, self._random)
        if not tier.best:
            proposal.reaches[:, 1] += 2 * self.share
        proposal.reaches[[*self._held, *(joint + 1 for joint in self._function_pivots())]] = 0
        return proposal

    def _job(self, tier: Tier, proposal: Proposal) -> Job:
        # A user's design that does its job is not to be remade for better limits.
        job = super()._job(tier, proposal)._replace(held=self._held, roomy=False, tightening=Tightening())
        return job if proposal.parent else job._replace(starts=1, draws=1, bar=math.inf, capacity=math.inf)

    def _function_pivots(self) -> list[int]:
        topology = self._topology
        if self._problem.kind != goal.FUNCTION:
            return []
        return [topology.motor, *set(topology.pins(0)).intersection(topology.pins(topology.effector))]

    def _geometries(self) -> Iterator[Array]:
        """The design itself, with the likeliest ways to match its motion to the rows."""
        problem, mechanism = self._problem, self._mechanism
        (low,), (high,) = input_range(mechanism)
        laps = problem.rotary and (low, high) == (0, 360) and closes(solve(mechanism, [0, 360]))
        motion = solve(mechanism, np.linspace(-360 if laps else low, high, 2 * _SAMPLES + 1)[1:-1])
        shift, scale = self._placement(motion)
        for way in self._ways:
            if problem.kind == goal.LOOP:
                for phase in range(_PHASES):
                    yield np.r_[phase / _PHASES, 0, way * math.tau, self._nodes(0, shift, scale)]
            elif problem.kind != goal.FUNCTION or way * self._sense * problem.table[goal.SPAN] > 0:
                inputs, zero = self._matched(motion, shift, scale, way)
                moving_held = any(name not in mechanism.links[mechanism.frame] for name in self._hold)
                start = 0 if moving_held else inputs[0]
                zero += math.radians(solve(mechanism, [start]).angles[str(self._structure.effector)][0])
                # Only poses and functions have a zero direction. A curve's fit would take it for a phase.
                zero *= problem.kind >= goal.POSES
                yield np.r_[
                    zero, (inputs - start) * self._sense / problem.unit, self._nodes(start, shift, scale)
                ]

    def _placement(self, motion: Motion) -> tuple[complex, complex]:
        """The shift and scale into the search's units. A design far from its target is brought there."""
        problem, path = self._problem, places_of(motion.points[TRACED])
        if pivots := [complex(*self._mechanism.points[self._joints[j]]) for j in self._function_pivots()]:
            places = np.array(pivots, dtype=complex)
            problem.table[goal.FUNCTION_PIVOTS : goal.FUNCTION_PIVOTS + 4] = places.view(float)
            return 0, 1
        size, centre = max(np.ptp(path.real), np.ptp(path.imag)) or problem.size, path.mean()
        near = 0.2 < size / problem.size < 10 and abs(centre - problem.centre) < size + problem.size
        return (
            (-problem.centre / problem.size, 1 / problem.size)
            if near or self._hold
            else (-centre / size, 1 / size)
        )

    def _nodes(self, value: float, shift: complex, scale: complex) -> Array:
        pose, sliders = solve(self._mechanism, [value]), self._mechanism.sliders
        nodes = [
            math.radians(sliders[name].angle + pose.angles[sliders[name].links[0]][0])
            if name in sliders
            else shift + scale * complex(*pose.points[name][0])
            for name in (TRACED, *self._joints)
        ]
        return np.array(nodes, dtype=complex).view(float)

    def _matched(self, motion: Motion, shift: complex, scale: complex, way: int) -> tuple[Array, float]:
        """The inputs that come nearest to the rows in turn, and the zero direction that suits them."""
        problem, inputs = self._problem, motion.inputs[::way]
        path = shift + scale * places_of(motion.points[TRACED])[::way]
        turns = np.radians(motion.angles[str(self._structure.effector)])[::way]
        rows = (
            problem.searched
            if problem.kind != goal.ARC
            else np.linspace(0, len(problem.places) - 1, _ROWS_OF_AN_ARC).round().astype(int)
        )
        if problem.timing is None:
            chosen = in_order(np.abs(problem.places[rows, None] - path) ** 2)
        else:
            steps = (
                (np.abs(problem.timing[rows]) * problem.unit / abs(inputs[1] - inputs[0])).round().astype(int)
            )
            every = (np.arange(max(len(inputs) - steps[-1], 1))[:, None] + steps).clip(max=len(inputs) - 1)
            misses = (
                problem.angles[rows] - turns[every]
                if problem.kind == goal.FUNCTION
                else problem.places[rows] - path[every]
            )
            chosen = every[
                (
                    misses.var(axis=1) if problem.kind == goal.FUNCTION else (np.abs(misses) ** 2).sum(axis=1)
                ).argmin()
            ]
        zero = float(np.angle(np.exp(1j * (problem.angles[rows] - turns[chosen])).sum()))
        values = inputs[chosen] + way * 1e-3 * problem.unit * np.arange(len(chosen))
        return values if problem.untimed else values[[0, -1]], zero
