"""Which of the geometries found go before the judge."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from catalog.synthesis.design import Design
from catalog.synthesis.judge import Verdict, judge
from catalog.synthesis.search.building import built
from catalog.synthesis.search.jobs import Found
from catalog.synthesis.search.problem import Problems
from catalog.synthesis.search.symmetry import canonical
from catalog.synthesis.search.tier import Tier, merit
from catalog.synthesis.search.topology import Topology, topology_of

Judging = Callable[[Tier, Found], Verdict]


def verdict_on(problems: Problems, tier: Tier, found: Found) -> Verdict:
    """The verdict on a geometry, as the candidate of the tier's pool that it is."""
    found = found.reordered(*canonical(found.topology)[:2])
    structure = tier.pool.structure(found.topology)
    topology, links = topology_of(structure)
    joints = canonical(topology).joints
    found = found.reordered(topology, sorted(range(len(joints)), key=joints.__getitem__))
    actuators = ((links[topology.driven[0]], links[topology.driven[1]]),)
    structure = replace(structure, actuators=actuators, cylinders=actuators[: len(structure.cylinders)])
    return judge(structure, *built(found, problems.of(topology), list(map(str, links))), problems.target)


class Reporter:
    """Judging costs as much as a job, so only what could be among the first `limit` is judged, once."""

    def __init__(self, problems: Problems, tiers: list[Tier], judging: Judging, limit: int) -> None:
        self._problems, self._judging, self._limit = problems, judging, limit
        self._tiers = [tier.rounded or tier for tier in tiers if tier.shown]
        self._verdicts: dict[int, tuple[Found, Verdict]] = {}

    def verdicts(self) -> list[Verdict]:
        """On the best of each tier and the best of all; or, if none passes, on the nearest misses."""
        known, self._verdicts = self._verdicts, {}

        def passes(tier: Tier, found: Found) -> Design | None:
            self._verdicts[id(found)] = known[id(found)] = known.get(id(found)) or (
                found,
                self._judging(tier, found),
            )
            verdict = known[id(found)][1]
            return None if verdict.broken else verdict.design

        for tier in self._tiers:
            any(passes(tier, found) for found in tier.best)
        candidates: set[Topology] = set()
        for tier, found in self._best_first():
            candidate = found.topology._replace(motor=0, driven=(0, 0))
            if len(candidates) < self._limit and candidate not in candidates and passes(tier, found):
                candidates.add(candidate)
        for tier in self._tiers if not candidates else ():
            if tier.nearest_miss:
                passes(tier, tier.nearest_miss)
        return [verdict for _, verdict in self._verdicts.values()]

    def _best_first(self) -> Iterator[tuple[Tier, Found]]:
        def rank(entry: tuple[Tier, Found]) -> tuple[float, ...]:
            found, tolerance = entry[1], self._problems.target.good_enough
            within = (
                tolerance is not None
                and found.error * self._problems.of(found.topology).error_unit <= tolerance
            )
            by_links = self._problems.target.loads is None
            return found.topology.links * by_links - 100 if within else 0, *merit(found)

        return iter(sorted(((tier, found) for tier in self._tiers for found in tier.best), key=rank))
