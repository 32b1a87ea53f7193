"""Which job comes next. Small linkages are searched first, and the larger grow from the best of them."""

import math
from bisect import bisect
from collections.abc import Iterator
from contextlib import closing
from itertools import accumulate, count
from random import Random

from catalog._native import compiled
from catalog.enumeration.workers import run_in_order
from catalog.synthesis.run import Run
from catalog.synthesis.search.jobs import Job, run_job
from catalog.synthesis.search.pools import works
from catalog.synthesis.search.problem import Problems
from catalog.synthesis.search.race import search_dimensions
from catalog.synthesis.search.tier import Tier
from catalog.synthesis.search.topology import is_all_dyads
from catalog.synthesis.search.variation import Proposal, afresh, grown, redrawn, rejoined, shaken

_AHEAD = 8
"""A job is made from the results of all but so many before it, however many workers there are."""
_PROPOSALS = 30
_JOBS = {4: 40, 6: 240, 8: 900, 10: 900}
_JOBS_BEYOND = 1200
_MOVES = ("new", "again", "grow", "shake", "redraw", "rejoin")
T = {"w": (1, 1, 5, 1, 1, 1), "w6": (3, 2, 2, 1, 1, 1), "fs": 18, "fd": 12, "ns": 18, "nd": 3}
LOG = []


class Evolution:
    def __init__(self, problems: Problems, tiers: list[Tier], run: Run) -> None:
        self.problems, self.tiers, self.run = problems, tiers, run
        self.tried, self.share = 0, 0.0
        self._random, self._function = Random(run.seed), problems.target.kind == "function"
        self._ends = list(accumulate(_JOBS.get(tier.pool.links, _JOBS_BEYOND) for tier in tiers))
        self._barren: set[Tier] = set()

    def results(self) -> Iterator[None]:
        """Run the search, pausing after each job."""
        compiled(search_dimensions)
        self.run.start()
        run, asked = self.run, list[Tier]()
        ahead = _AHEAD if run.seconds is None else None
        with closing(
            run_in_order(run_job, self._jobs(asked), run.workers, run.scheduler, ahead=ahead)
        ) as done:
            for found in done:
                tier = asked.pop(0)
                move, parent = self._moves.pop(0)
                LOG.append(
                    (
                        tier.pool.links,
                        move,
                        found.error,
                        tier.bar,
                        tier.best[0].error if tier.best else math.inf,
                        is_all_dyads(found.topology),
                        found.breach,
                        parent,
                    )
                )
                tier.offer(found)
                self.tried += found.tried
                yield
                if run.over:
                    return

    def _jobs(self, asked: list[Tier]) -> Iterator[Job]:
        self._moves = []
        for number in count():
            self.share = number / self._ends[-1] if self.run.seconds is None else self.run.spent
            if self.share >= 1 or all(tier in self._barren for tier in self.tiers if tier.shown):
                return
            tier = self.tiers[number] if number < len(self.tiers) else self._tier()
            self._move = ("own", 0)
            if tier not in self._barren and (job := self._next_job(tier)) is not None:
                asked.append(tier)
                self._moves.append(self._move)
                yield job

    def _next_job(self, tier: Tier) -> Job | None:
        proposal = self._propose(tier)
        return proposal and self._job(tier, proposal)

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
                self._move = (move, parent.error)
                return proposal
        if (topology := pool.draw(random)) is None:
            self._barren.add(tier)
            return None
        self._move = ("new", 0)
        return afresh(topology)

    def _job(self, tier: Tier, proposal: Proposal) -> Job:
        starts, draws = (T["fs"], T["fd"]) if proposal.template is None else (T["ns"], T["nd"])
        # A group that needs Newton's method costs several times as much as a dyad.
        starts = starts if is_all_dyads(proposal.topology) else starts // 3
        table = self.problems.of(proposal.topology).table
        return Job(table, *proposal, starts, draws, tier.bar, self._random.getrandbits(48))
