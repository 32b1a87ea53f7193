"""The best geometries so far with one number of links."""

import math
from bisect import insort
from random import Random

from catalog.synthesis.search.jobs import Found
from catalog.synthesis.search.pools import Pool
from catalog.synthesis.search.problem import MARGIN, Problem
from catalog.synthesis.search.symmetry import canonical
from catalog.synthesis.search.tightening import Tightening

_KEPT = 120
_OF_A_TOPOLOGY = 4
_SAME_BASIN = 1.02
_POLISHED = 6
_FOR_TIGHTENING = 0.999
"""A step of tightening is worth as much as a capacity that is smaller by this factor."""


class Tier:
    """A tier that is not `shown` is only searched as a source of `parents` for the next."""

    def __init__(self, pool: Pool, parents: "Tier | None", *, shown: bool, renumbers: bool = True) -> None:
        self.pool, self.parents, self.shown = pool, parents, shown
        self.renumbers = renumbers
        self.best: list[Found] = []
        self.nearest_miss: Found | None = None
        self.rounded: Tier | None = None
        """With `round`, what is shown in its place."""

    @property
    def bar(self) -> float:
        """An error below this is worth polishing."""
        if len(self.best) >= _POLISHED:
            return max(each.error for each in self.best[:_POLISHED])
        return 2 * max((each.error for each in self.best), default=math.inf)

    def offer(self, found: Found, problem: Problem) -> None:
        """Among errors that are small enough, less capacity is better, and so is more tightening."""
        if found.error == math.inf:
            return
        if not found.breach < 0.9 * MARGIN:
            if found.tightening == Tightening() and (
                self.nearest_miss is None or found.breach < self.nearest_miss.breach
            ):
                self.nearest_miss = found
            return
        if found.error > problem.enough:
            found = found._replace(tightening=Tightening(), capacity=math.inf)
        else:
            found = found._replace(capacity=max(found.capacity, problem.least_capacity))
        if len(self.best) == _KEPT and merit(found) >= merit(self.best[-1]):
            return
        if self.renumbers:
            found = found.reordered(*canonical(found.topology)[:2])
        kin = [each for each in self.best if each.topology == found.topology]
        twins = [each for each in kin if _in_one_basin(each, found)]
        rival = twins[0] if twins else kin[-1] if len(kin) == _OF_A_TOPOLOGY else None
        if rival is None or merit(found) < merit(rival):
            self.best = [each for each in self.best if each is not rival]
            insort(self.best, found, key=merit)
            del self.best[_KEPT:]
            self._drop_arcs()

    def _drop_arcs(self) -> None:
        """A hinged end-effector draws only arcs, so it stays only while it beats all the others."""
        free = (place for place, each in enumerate(self.best) if not each.topology.hinged)
        first = next(free, len(self.best))
        self.best[first:] = [each for each in self.best[first:] if not each.topology.hinged]

    def pick(self, random: Random) -> Found | None:
        """Most often one of the first few, but the long tail keeps the search broad."""
        if not self.best:
            return self.nearest_miss
        return self.best[int(_POLISHED * (1 / (1 - random.random()) ** 0.7 - 1)) % len(self.best)]


def merit(found: Found) -> tuple[float, int, float]:
    return found.capacity * _FOR_TIGHTENING**found.tightening.worth, -found.tightening.worth, found.error


def _in_one_basin(one: Found, other: Found) -> bool:
    sized = one.ranks_by_capacity and other.ranks_by_capacity
    figures = (one.capacity, other.capacity) if sized else (one.error, other.error)
    return max(figures) <= _SAME_BASIN * min(figures)
