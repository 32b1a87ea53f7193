"""Which job comes next. Small linkages are searched first, and the larger grow from the best of them."""

import math
from bisect import bisect
from collections import deque
from collections.abc import Iterator
from contextlib import closing
from itertools import accumulate, count
from random import Random

from catalog._native import compiled
from catalog.enumeration.workers import run_in_order
from catalog.synthesis.run import Run
from catalog.synthesis.search.ease import Ease
from catalog.synthesis.search.jobs import Found, Job, run_job
from catalog.synthesis.search.pools import works
from catalog.synthesis.search.problem import Problems
from catalog.synthesis.search.race import search_dimensions
from catalog.synthesis.search.tier import Tier
from catalog.synthesis.search.topology import is_all_dyads
from catalog.synthesis.search.variation import Proposal, afresh, grown, redrawn, rejoined, shaken

_AHEAD = 8
"""In fixed work a job is made from the results of all but so many before it, however many workers there are."""
_PROPOSALS = 30
_JOBS = {4: 40, 6: 240, 8: 700, 10: 900}
_JOBS_BEYOND = 1200
_WORTH_A_DYAD = 0.8
"""A design that a dyad has not improved by this factor is the smaller one in disguise."""
_NOISE = 1e-12
_EASE_BAR = 1e-6
_MOVES = ("new", "again", "grow", "shake", "redraw", "rejoin")
T = {
    "w": (1, 1.5, 5, 2, 1, 0.7),
    "w6": (3, 2, 1.5, 1, 0.5, 0.5),
    "fs": 18,
    "fd": 12,
    "ns": 18,
    "nd": 3,
    "g": 3,
    "roomy": True,
}
LOG = []


class Evolution:
    def __init__(self, problems: Problems, tiers: list[Tier], run: Run) -> None:
        self.problems, self.tiers, self.run = problems, tiers, run
        self.tried, self.share = 0, 0.0
        self._random, self._function = Random(run.seed), problems.target.kind == "function"
        self._ends = list(accumulate(_JOBS.get(tier.pool.links, _JOBS_BEYOND) for tier in tiers))
        self.barren: set[Tier] = set()
        self._asked: deque[tuple[Tier, Found | None]] = deque()

    def results(self) -> Iterator[None]:
        """Run the search, pausing after each job."""
        run = self.run
        compiled(search_dimensions)
        run.start()
        ahead = _AHEAD if run.seconds is None else None
        with closing(run_in_order(run_job, self._jobs(), run.workers, run.scheduler, ahead=ahead)) as done:
            for found in done:
                tier, parent, move = self._asked.popleft()
                LOG.append(
                    (
                        tier.pool.links,
                        move,
                        found.error,
                        tier.bar,
                        tier.best[0].error if tier.best else math.inf,
                        is_all_dyads(found.topology),
                        found.breach,
                        parent and parent.error,
                    )
                )
                smaller = parent if parent and parent.topology.links < found.topology.links else None
                if not (smaller and tier.best and found.error > _WORTH_A_DYAD * smaller.error - _NOISE):
                    tier.offer(found, self.problems.of(found.topology).enough)
                self.tried += found.tried
                yield
                if run.over:
                    return

    def _jobs(self) -> Iterator[Job]:
        for number in count():
            self.share = number / self._ends[-1] if self.run.seconds is None else self.run.spent
            if (self.share >= 1 and number) or all(tier in self.barren for tier in self.tiers if tier.shown):
                return
            tier = self.tiers[number] if number < len(self.tiers) else self._tier()
            self._move = "own"
            if tier not in self.barren and (proposal := self._propose(tier)) is not None:
                self._asked.append((tier, proposal.parent, self._move))
                yield self._job(tier, proposal)

    def _tier(self) -> Tier:
        """About the one whose turn it is, so that a late find among small linkages still gets to grow."""
        random = self._random
        place = random.random() if random.random() < 0.15 else self.share * random.uniform(0.6, 1.6)
        return self.tiers[min(bisect(self._ends, place * self._ends[-1]), len(self.tiers) - 1)]

    def _propose(self, tier: Tier) -> Proposal | None:
        random, pool = self._random, tier.pool
        (move,) = random.choices(_MOVES, T["w" if pool.links > 6 else "w6"])
        source = tier.parents if move == "grow" else tier
        for _ in range(_PROPOSALS if move != "new" else 0):
            if source is None or (parent := source.pick(random)) is None:
                break
            if move == "grow":
                proposal = grown(parent, pool, random, function=self._function)
            elif move == "again":
                proposal = afresh(parent.topology)
            else:
                proposal = {"shake": shaken, "redraw": redrawn, "rejoin": rejoined}[move](parent, random)
            if proposal and works(proposal.topology, self._function) and pool.admits(proposal.topology):
                if move == "grow":
                    move += "P" if proposal.topology.effector != parent.topology.effector else "J"
                self._move = move
                return proposal
        if (topology := pool.draw(random)) is None:
            self.barren.add(tier)
            return None
        self._move = "new"
        return afresh(topology)

    def _job(self, tier: Tier, proposal: Proposal) -> Job:
        topology, template, reaches, parent = proposal
        starts, draws = (T["fs"], T["fd"]) if template is None else (T["ns"], T["nd"])
        # A group that needs Newton's method costs several times as much as a dyad.
        starts = starts if is_all_dyads(topology) else starts // T["g"]
        problem, random, bar, ease = self.problems.of(topology), self._random, tier.bar, Ease()
        if tier.best and tier.best[0].error <= problem.enough and (parent or random.random() < 0.5):
            ease = (parent or tier.best[0]).ease
            ease, bar = ease.tightened(random) if parent else ease, max(bar, problem.enough, _EASE_BAR)
        # Crowded pins are allowed, and are a last resort.
        roomy = (
            problem.roomy and bool(tier.best or not tier.nearest_miss or random.random() < 0.5) and T["roomy"]
        )
        seed = random.getrandbits(48)
        return Job(
            problem.table, topology, template, reaches, starts, draws, bar, seed, roomy=roomy, ease=ease
        )
