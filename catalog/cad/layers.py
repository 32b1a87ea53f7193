"""Putting links in layers, given which of them touch and which a pin would strike.

Links are numbers here. A *rule* (ends, link) says that the link is not between the ends of a pin: it is above
them all, or below them all.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import combinations

Rule = tuple[tuple[int, ...], int]

# The work that one search may do, in links or rules looked at.
_BUDGET = 1_000_000


class TooHardError(Exception):
    """A search ran out of its budget with no answer either way."""


def any_order(count: int, rules: Sequence[Rule], lowest: int | None = None) -> list[int] | None:
    """The links from the bottom up, one to a layer, or None if the rules allow no order."""
    # below[i] has a bit for each link that is known to be under link i.
    start = [0 if lowest in (None, link) else 1 << (lowest or 0) for link in range(count)]
    pending, work = [(start, list(rules))], 0
    while pending:
        below, open_rules = pending.pop()
        # Rules that have one side left come first, so a dead end shows before anything more is guessed.
        undecided = []
        for rule in open_rules:
            if not (sides := _sides(below, rule)):
                break
            if len(sides) == 1:
                below = _stacked(below, *sides[0])
            else:
                undecided.append(rule)
        else:
            if not undecided:
                return sorted(range(count), key=lambda link: below[link].bit_count())
            if len(undecided) < len(open_rules):
                pending.append((below, undecided))
            else:
                # At the first guess, the other side is the same stack upside down.
                sides = _sides(below, undecided[0])[: 2 if any(below) else 1]
                pending += [(_stacked(below, *side), undecided[1:]) for side in sides]
        work += len(open_rules) + count
        if work > 3 * _BUDGET:
            raise TooHardError
    return None


def conflict(count: int, rules: Sequence[Rule]) -> list[Rule]:
    """Of rules that allow no order, some that still allow none, and of which none can be spared."""
    kept, size = list(rules), len(rules)
    while size > 1:
        # Many at a time at first, since a conflict is a few rules however many there are.
        size, start = (size + 1) // 2, 0
        while start < len(kept):
            fewer = kept[:start] + kept[start + size :]
            with suppress(TooHardError):
                if any_order(count, fewer) is None:
                    kept = fewer
                    continue
            start += size
    return kept


def keeps(layers: Mapping[int, int], rule: Rule) -> bool:
    """Whether a rule holds, given each link's layer."""
    own = [layers[end] for end in rule[0]]
    return not min(own) <= layers[rule[1]] <= max(own)


def fewest_layers(
    order: Sequence[int], touching: Iterable[tuple[int, int]], rules: Sequence[Rule], frame: int
) -> tuple[list[int], bool]:
    """Each link's layer from 0, and whether fewer layers were shown to be impossible.

    `order` is from `any_order`. If it starts with the frame, the frame stays in the lowest layer.
    """
    search = _Search(len(order), touching, rules)
    layers = [-1] * len(order)
    for link in order:
        layers[link] = max((layers[other] + 1 for other in search.near[link]), default=0)
    fewest = True
    try:
        while found := search.within(max(layers), frame, lowest=order[0] == frame):
            layers = found
    except TooHardError:
        fewest = False
    if 2 * layers[frame] > (top := max(layers)):
        layers = [top - layer for layer in layers]
    return layers, fewest


def _sides(below: list[int], rule: Rule) -> list[tuple[Sequence[int], Sequence[int]]]:
    """The ways still open to keep a rule, as lower links and upper links."""
    ends, link = rule
    sides: list[tuple[Sequence[int], Sequence[int]]] = []
    if link in ends:
        return sides
    if not any(below[end] >> link & 1 for end in ends):
        sides.append((ends, [link]))
    if not any(below[link] >> end & 1 for end in ends):
        sides.append(([link], ends))
    return sides


def _stacked(below: list[int], lower: Sequence[int], upper: Sequence[int]) -> list[int]:
    under = 0
    for link in lower:
        under |= below[link] | 1 << link
    if all(below[link] & under == under for link in upper):
        return below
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
