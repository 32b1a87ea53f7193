"""What the rules ask about one chain."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from copy import copy
from functools import cached_property
from itertools import permutations
from typing import TypeAlias

from catalog.analysis.loops import loop_mates
from catalog.analysis.record import ChainRecord
from catalog.chains.binary_paths import binary_paths
from catalog.chains.chain import Link
from catalog.chains.symmetry import Symmetry, distinct, orbit, symmetries
from catalog.selection.actuations import Actuations
from catalog.selection.candidate import Candidate
from catalog.selection.task import ActuatorRule, Task

Pair: TypeAlias = tuple[int, int]


def _moved_pair(pair: tuple[Link, Link], mapping: Symmetry) -> tuple[Link, Link]:
    return mapping[pair[0]], mapping[pair[1]]


class Facts:
    """What the rules ask about one chain, each worked out once and only if asked. Links are rows, from 0."""

    def __init__(self, chain: ChainRecord, task: Task) -> None:
        self.chain = chain
        self.degrees = [chain.degree(link) for link in chain.names]
        self._task = task
        self._actuations = Actuations(chain, task.actuators or ActuatorRule())
        self._candidates: dict[Pair, Candidate] = {}

    def pairs(self, among: Iterable[Pair] | None = None) -> list[Pair]:
        """Each (frame, end-effector) up to automorphism, of all or of a set that the automorphisms keep."""
        chain = self.chain
        rows = permutations(range(chain.links), 2) if among is None else among
        if chain.automorphisms == 1:
            return list(rows)
        named = distinct(chain, ((chain.names[f], chain.names[e]) for f, e in rows), _moved_pair)
        return [(chain.index(frame), chain.index(effector)) for frame, effector in named]

    def equals(self, pairs: Iterable[Pair]) -> list[Pair]:
        """These pairs, and all that the automorphisms make of them."""
        chain = self.chain
        named = (orbit((chain.names[f], chain.names[e]), symmetries(chain), _moved_pair) for f, e in pairs)
        return sorted({(chain.index(f), chain.index(e)) for equal in named for f, e in equal})

    def placings(self, pairs: list[Pair]) -> Iterator[tuple[Facts, list[Pair]]]:
        """Each slider placing that the task allows, with the distinct choices that these pairs become."""
        from catalog.analysis.slider_record import slider_records

        every, names = self.equals(pairs), self.chain.names
        for placed in slider_records(self.chain, self._task.sliders) if pairs else ():
            frames = set(names).intersection(*(placed.sliders if self._task.sliders_on_frame else ()))
            if among := [pair for pair in every if names[pair[0]] in frames]:
                facts = copy(self)
                facts.chain, facts._candidates = placed, {}
                facts._actuations = self._actuations.with_sliders(placed)
                yield facts, facts.pairs(among)

    def candidate(self, frame: int, effector: int) -> Candidate:
        """The pair with its actuations, less those that break a rule if others do not."""
        if (frame, effector) not in self._candidates:
            links, rules = (self.chain.names[frame], self.chain.names[effector]), self._task.pair
            actuations = self._actuations.of(*links) if self._task.actuators else None
            if actuations and (most := rules.max_add_links) is not None:
                actuations = tuple(each for each in actuations if each.add_links <= most) or actuations
            if actuations and rules.idle_links is False:
                actuations = tuple(each for each in actuations if not each.idle_links) or actuations
            self._candidates[frame, effector] = Candidate(self.chain, *links, actuations)
        return self._candidates[frame, effector]

    def every_link_works(self, frame: int, effector: int) -> bool:
        """Where the task names no actuators, any valid set within its Add-links will do."""
        if self._task.actuators:
            return not self.candidate(frame, effector).idle_links
        rules, names = self._task.pair, self.chain.names
        most = min((n for n in (rules.max_add_links, rules.add_links) if n is not None), default=None)
        return self._actuations.any_without_idle_links(names[frame], names[effector], most)

    @cached_property
    def path_ends(self) -> dict[int, int]:
        """The length of the binary path that each link ends."""
        return {
            self.chain.index(path[end]): len(path) for path in binary_paths(self.chain) for end in (0, -1)
        }

    @cached_property
    def neighbours(self) -> list[set[int]]:
        return [set(map(self.chain.index, self.chain.neighbours(link))) for link in self.chain.names]

    @cached_property
    def loop_mates(self) -> list[int]:
        return loop_mates(self.chain)
