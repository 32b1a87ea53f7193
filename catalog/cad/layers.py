"""Putting links in layers, given which of them touch and which a pin would strike.

Links are numbers here. A *rule* (ends, link) says that the link is not between the ends of a pin: it is above
them all, or below them all.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations

Rule = tuple[tuple[int, ...], int]

# The work that one search may do, in links or rules looked at.
_BUDGET = 1_000_000


class TooHardError(Exception):
    """A search ran out of its budget with no answer either way."""


def any_order(count: int, rules: Sequence[Rule]) -> list[int] | None:
    """The links from the bottom up, one to a layer, or None if the rules allow no order."""
    # below[i] has a bit for each link that is known to be under link i.
    pending, work = [([0] * count, list(rules))], 0
    while pending:
        below, open_rules = pending.pop()
        work += len(open_rules) + count
        if work > 10 * _BUDGET:
            raise TooHardError
        if not open_rules:
            return sorted(range(count), key=lambda link: below[link].bit_count())
        # A rule that has one side left comes first, so a dead end shows before anything more is guessed.
        rule = next((rule for rule in open_rules if len(_sides(below, rule)) < 2), open_rules[0])
        rest = [other for other in open_rules if other is not rule]
        pending += [(_stacked(below, *side), rest) for side in _sides(below, rule)]
        if len(rest) == len(rules) - 1:
            # The other side is the same stack upside down.
            del pending[1:]
    return None


def conflict(count: int, rules: Sequence[Rule]) -> list[Rule]:
    """Of rules that allow no order, some that still allow none, and of which none can be spared."""
    kept = list(rules)
    for rule in rules:
        fewer = [other for other in kept if other is not rule]
        try:
            kept = fewer if any_order(count, fewer) is None else kept
        except TooHardError:
            continue
    return kept


def fewest_layers(
    order: Sequence[int], touching: Iterable[tuple[int, int]], rules: Sequence[Rule], frame: int
) -> tuple[list[int], bool]:
    """Each link's layer from 0, and whether fewer layers were shown to be impossible.

    `order` is from `any_order`. The frame is at the bottom unless that costs a layer.
    """
    search = _Search(len(order), touching, rules)
    layers = [0] * len(order)
    for place, link in enumerate(order):
        layers[link] = max(
            (layers[other] + 1 for other in order[:place] if other in search.near[link]), default=0
        )
    fewest = True
    try:
        while found := search.within(max(layers), frame, lowest=False):
            layers = found
    except TooHardError:
        fewest = False
    if 2 * layers[frame] > (top := max(layers)):
        layers = [top - layer for layer in layers]
    try:
        return search.within(top + 1, frame, lowest=True) or layers, fewest
    except TooHardError:
        return layers, fewest


def _sides(below: list[int], rule: Rule) -> list[tuple[Sequence[int], Sequence[int]]]:
    """The ways still open to keep a rule, as lower links and upper links."""
    ends, link = rule
    sides: list[tuple[Sequence[int], Sequence[int]]] = []
    if not any(below[end] >> link & 1 for end in ends):
        sides.append((ends, [link]))
    if not any(below[link] >> end & 1 for end in ends):
        sides.append(([link], ends))
    return sides


def _stacked(below: list[int], lower: Sequence[int], upper: Sequence[int]) -> list[int]:
    under = 0
    for link in lower:
        under |= below[link] | 1 << link
    over = sum(1 << link for link in upper)
    return [own | under if (own | 1 << link) & over else own for link, own in enumerate(below)]


class _Search:
    """Backtracking over the layers that each link may still take, as bit masks."""

    def __init__(self, count: int, touching: Iterable[tuple[int, int]], rules: Sequence[Rule]) -> None:
        self.near: list[set[int]] = [set() for _ in range(count)]
        for first, second in touching:
            self.near[first].add(second)
            self.near[second].add(first)
        self._triples: list[list[tuple[int, int, int]]] = [[] for _ in range(count)]
        for triple in sorted(
            {(*pair, link) for ends, link in rules for pair in combinations(sorted(ends), 2)}
        ):
            for link in triple:
                self._triples[link].append(triple)
        self._work = 0

    def within(self, layers: int, frame: int, *, lowest: bool) -> list[int] | None:
        """A layer for each link. The frame is in the lowest, or else anywhere in the lower half."""
        self._work = 0
        free = [(1 << layers) - 1] * len(self.near)
        free[frame] = 1 if lowest else (1 << (layers + 1) // 2) - 1
        return self._place({}, free)

    def _place(self, placed: dict[int, int], free: list[int]) -> list[int] | None:
        if len(placed) == len(free):
            used = sorted(set(placed.values()))
            return [used.index(placed[link]) for link in range(len(free))]
        waiting = (link for link in range(len(free)) if link not in placed)
        link = min(
            waiting,
            key=lambda link: (free[link].bit_count(), -len(self._triples[link]), -len(self.near[link])),
        )
        for layer in range(free[link].bit_length()):
            if free[link] >> layer & 1:
                self._work += len(free) + len(self._triples[link])
                if self._work > _BUDGET:
                    raise TooHardError
                now = placed | {link: layer}
                if all(left := self._narrowed(now, free, link)) and (found := self._place(now, left)):
                    return found
        return None

    def _narrowed(self, placed: dict[int, int], free: list[int], link: int) -> list[int]:
        left = free.copy()
        for other in self.near[link]:
            left[other] &= ~(1 << placed[link])
        for first, second, struck in self._triples[link]:
            if struck in placed:
                under = (1 << placed[struck]) - 1
                for end, other in ((first, second), (second, first)):
                    if end in placed:
                        left[other] &= under if placed[end] < placed[struck] else ~under
            elif first in placed and second in placed:
                left[struck] &= ~abs((1 << placed[first]) - (1 << placed[second]))
        return left
