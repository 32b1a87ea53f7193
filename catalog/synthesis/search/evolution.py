"""Which job comes next. Small linkages are searched first, and the larger grow from the best of them."""

import math
from bisect import bisect
from collections import deque
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from itertools import accumulate, count
from random import Random
from typing import cast

import numpy as np

from catalog._native import compile_ahead
from catalog.dynamics.equilibrium import balance_poses
from catalog.enumeration.workers import run_in_order
from catalog.kinematics.solver.sampling import sample_motion
from catalog.kinematics.solver.tracing import trace_motion
from catalog.synthesis.curve_error import nearest_squares
from catalog.synthesis.run import Run
from catalog.synthesis.search.goal import WINDINGS
from catalog.synthesis.search.jobs import Found, Job, left_out
from catalog.synthesis.search.pools import works
from catalog.synthesis.search.problem import Problems
from catalog.synthesis.search.race import search_dimensions
from catalog.synthesis.search.rounding import run_any
from catalog.synthesis.search.tier import Tier, merit
from catalog.synthesis.search.tightening import Tightening
from catalog.synthesis.search.topology import Topology, is_all_dyads
from catalog.synthesis.search.variation import Move, Proposal, afresh, anew, grown, redrawn, rejoined, shaken

_AHEAD = 32
"""In fixed work a job is made from all results but the last so many, however many workers there are."""
_PROPOSALS = 30
# The fixed work for each number of links. A timed search shares out its time likewise.
_JOBS = {4: 50, 6: 300, 8: 900, 10: 900}
_JOBS_BEYOND = 1400
_STARTS, _FRESH_DRAWS, _NEAR_DRAWS = 18, 6, 3
_WORTH_A_DYAD, _WORTH_A_DYAD_IN_CAPACITY = 0.8, 0.97
"""A design that a dyad has not improved by this factor is the smaller one in disguise."""
_WORTH_CROWDING = 0.3
_NOISE = 1e-12
# With `round`: the share of the jobs that round, and of those the share that set out from a rounded design.
_ROUNDING, _ROUNDING_AT_THE_END, _AGAIN = 0.03, 0.35, 0.25
_LISTED, _LAST_ROUNDINGS = 16, 6
_TIGHTENING_BAR = 1e-6
_TIGHTENING_WITH_LOADS = 0.25
# A job asks for a capacity that is less by a share from the least to so many times that.
_LEAST_CUT, _CUTS = 0.01, 40
# The odds of a new candidate and of each move: among the few small candidates, and the many large ones.
_SMALL_ODDS, _LARGE_ODDS = (3, 2, 1.5, 1, 0.5, 0.5), (1, 1.5, 5, 2, 1, 0.7)


class Evolution:
    def __init__(self, problems: Problems, tiers: list[Tier], run: Run) -> None:
        self.problems, self.tiers, self.run = problems, tiers, run
        self.tried, self.share = 0, 0.0
        self._random = Random(run.seed)
        # One thread makes every job, so many workers need larger ones. Fixed work may not depend on them.
        cores = 1 if run.seconds is None else 16 if run.scheduler else run.workers
        self._starts = _STARTS * min(max(cores // 3, 1), 10)
        self._ends = list(accumulate(_JOBS.get(tier.pool.links, _JOBS_BEYOND) for tier in tiers))
        self._work = max(self._ends[-1], _JOBS[6])
        self.barren: set[Tier] = set()
        self._asked: deque[tuple[Tier, Job, Found | None]] = deque()
        self._rounded: set[bytes] = set()
        for tier in tiers if problems.target.round else ():
            tier.rounded = Tier(tier.pool, None, shown=True, renumbers=tier.renumbers) if tier.shown else None

    def results(self) -> Iterator[None]:
        """Run the search, pausing after each job."""
        yield from self._search()
        for tier in self.tiers:
            # The best may have come too late for their turn.
            for parent in tier.best[:_LAST_ROUNDINGS] or filter(None, [tier.nearest_miss]):
                if tier.rounded and self._awaits_rounding(tier, parent, 1):
                    tier.rounded.offer(
                        run_any(self._rounding(tier, parent)), self.problems.of(parent.topology)
                    )

    def _search(self) -> Iterator[None]:
        run = self.run
        # The judge's kernels too, so that a first search has one wait.
        judging = trace_motion, sample_motion, balance_poses, nearest_squares
        compile_ahead(
            search_dimensions, *judging, without=left_out(self.problems.of_input(rotary=True).requirements)
        )
        run.start()
        ahead = _AHEAD if run.seconds is None else None
        with closing(run_in_order(run_any, self._jobs(), run.workers, run.scheduler, ahead=ahead)) as done:
            for number, found in enumerate(done, 1):
                if number == 1 and run.scheduler:
                    # Connecting, and the workers' imports, are no part of the search.
                    run.start()
                tier, job, parent = self._asked.popleft()
                if not tier.best or job.step or self._is_worth_building(found, tier, job, parent):
                    tier.offer(found, self.problems.of(found.topology))
                self.tried += found.tried
                yield
                if run.stop.is_set() or (run.over and number >= len(self.tiers)):
                    return

    def _is_worth_building(self, found: Found, tier: Tier, job: Job, parent: Found | None) -> bool:
        smaller = parent if parent and parent.topology.links < found.topology.links else None
        # A dyad that does nothing still adds its holes to the built error.
        worth = _WORTH_A_DYAD_IN_CAPACITY if self.problems.target.scatter else _WORTH_A_DYAD
        if smaller and smaller.ranks_by_capacity:
            if found.capacity > _WORTH_A_DYAD_IN_CAPACITY * smaller.capacity:
                return False
        elif smaller and found.error > worth * smaller.error - _NOISE:
            return False
        if job.roomy or not self._prefers_room(found.topology):
            return True
        return found.error < _WORTH_CROWDING * tier.best[0].error - _NOISE

    def _prefers_room(self, topology: Topology) -> bool:
        """A user's own design, which keeps its numbering, is left as crowded as it is."""
        return self.problems.of(topology).roomy and self.tiers[0].renumbers

    def _jobs(self) -> Iterator[Job]:
        for number in count():
            self.share = number / self._work if self.run.seconds is None else self.run.spent
            done = self.share >= 1 and number >= len(self.tiers)
            if done or all(tier in self.barren for tier in self.tiers if tier.shown):
                return
            tier = self.tiers[number] if number < len(self.tiers) else self._tier()
            if self.problems.target.round and (asked := self._to_round()):
                self._asked.append(asked)
                yield asked[1]
            elif tier not in self.barren and (proposal := self._propose(tier)) is not None:
                job = self._job(tier, proposal)
                self._asked.append((tier, job, proposal.parent))
                yield job

    def _to_round(self) -> tuple[Tier, Job, None] | None:
        """Now and then, and often towards the end, a good design to round: most often of the best tier."""
        random = self._random
        tiers = [tier for tier in self.tiers if tier.rounded and tier.best]
        if not tiers or random.random() > _ROUNDING + (_ROUNDING_AT_THE_END - _ROUNDING) * self.share**4:
            return None
        tier = (
            min(tiers, key=lambda tier: merit(tier.best[0]))
            if random.random() < 0.6
            else random.choice(tiers)
        )
        assert tier.rounded
        waiting = (each for each in tier.best[:_LISTED] if self._awaits_rounding(tier, each, _LISTED))
        again = tier.rounded if tier.rounded.best and random.random() < _AGAIN else tier
        parent = (random.random() < 0.7 and next(waiting, None)) or again.pick(random)
        assert parent
        return tier.rounded, self._rounding(tier, parent), None

    def _awaits_rounding(self, tier: Tier, found: Found, places: int) -> bool:
        """Whether it has not been rounded yet, and could then take one of the first `places`."""
        rivals = tier.rounded.best[places - 1 : places] if tier.rounded else []
        hopeful = not rivals or merit(found._replace(error=_WORTH_A_DYAD * found.error)) < merit(rivals[0])
        return hopeful and found.geometry.tobytes() not in self._rounded

    def _rounding(self, tier: Tier, parent: Found) -> Job:
        problem = self.problems.of(parent.topology)
        self._rounded.add(parent.geometry.tobytes())
        job = self._job(tier, Proposal(parent.topology, parent.geometry, np.zeros_like(parent.nodes), parent))
        return job._replace(
            goal=problem.rounding_table,
            starts=0,
            roomy=False,
            tightening=self._random.choice((parent.tightening, Tightening())),
            capacity=parent.capacity / _WORTH_A_DYAD_IN_CAPACITY if parent.ranks_by_capacity else math.inf,
            step=problem.step,
        )

    def _tier(self) -> Tier:
        """About the one whose turn it is, so that a late find among small linkages still gets to grow."""
        random = self._random
        place = random.random() if random.random() < 0.15 else self.share * random.uniform(0.6, 1.6)
        return self.tiers[min(bisect(self._ends, place * self._ends[-1]), len(self.tiers) - 1)]

    def _propose(self, tier: Tier) -> Proposal | None:
        random, pool = self._random, tier.pool
        function = self.problems.target.kind == "function"
        grow = partial(grown, pool=pool, function=function)
        moves: list[Move | None] = [None, anew, grow, shaken, redrawn, rejoined]
        (move,) = random.choices(moves, _LARGE_ODDS if pool.links > 6 else _SMALL_ODDS)
        source = tier.parents if move is grow else tier
        for _ in range(_PROPOSALS):
            if move is None or source is None or (parent := source.pick(random)) is None:
                break
            proposal = move(parent, random)
            if not proposal or not self._may_stack(proposal.topology):
                continue
            if works(proposal.topology, function) and pool.admits(proposal.topology):
                return proposal
        for _ in range(_PROPOSALS):
            if (topology := pool.draw(random)) is None:
                if not tier.best:
                    self.barren.add(tier)
                return None
            if self._may_stack(topology):
                break
        return afresh(cast(Topology, topology))

    def _may_stack(self, topology: Topology) -> bool:
        """The pins of a crank that turns fully all go round each other, so only two take plain bolts."""
        return not self.problems.of(topology).table[WINDINGS] or len(topology.pins(topology.driven[1])) <= 2

    def _job(self, tier: Tier, proposal: Proposal) -> Job:
        topology, template, reaches, parent = proposal
        problem, random, bar, tightening = self.problems.of(topology), self._random, tier.bar, Tightening()
        capacity = math.inf
        # A group that needs Newton's method costs several times as much as a dyad.
        starts = self._starts if is_all_dyads(topology) else self._starts // 2
        draws = _FRESH_DRAWS if template is None else _NEAR_DRAWS
        if tier.best and tier.best[0].error <= problem.enough and (parent or random.random() < 0.5):
            tightening, capacity = self._tightened(parent or tier.best[0])
            bar = max(bar, problem.enough, _TIGHTENING_BAR)
        # Crowded pins are allowed, but are a last resort.
        roomy = self._prefers_room(topology) and random.random() > (
            0.1 if tier.best else 0.5 if tier.nearest_miss else 0
        )
        job = Job(problem.table, topology, template, reaches, starts, draws, bar, random.getrandbits(48))
        return job._replace(
            roomy=roomy, tightening=tightening, capacity=capacity, requirements=problem.requirements
        )

    def _tightened(self, found: Found) -> tuple[Tightening, float]:
        """The tightening and the capacity that would better a design which fits already."""
        random = self._random
        if not found.ranks_by_capacity:
            return found.tightening.tightened(random), math.inf
        if random.random() < _TIGHTENING_WITH_LOADS:
            return found.tightening.tightened(random), found.capacity
        tightening, cut = (
            random.choice((found.tightening, Tightening())),
            _LEAST_CUT * _CUTS ** random.random(),
        )
        return tightening, found.capacity * (1 - cut)
