"""Room for heads and nuts: how many empty layers go between the parts, and which way up each bolt goes."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from catalog.cad.bolts import Bolts
from catalog.cad.collisions import Crossing
from catalog.cad.plates import Pin
from catalog.cad.sizes import Sizes

# The work that turning bolts over may take, in gaps looked at.
_BUDGET = 100_000


class Bolt(NamedTuple):
    """It holds the layers from `low` to `high`. `below` and `above` are how far it stands out from those."""

    low: int
    high: int
    head_below: bool
    length: float
    below: float
    above: float


class _Gap(NamedTuple):
    """Between two levels there must be room for the top of one pin, the foot of another, or both."""

    upper: int
    lower: int
    top: Pin | None
    foot: Pin | None


class Heights:
    """Spreads `levels`, which keep their order. A pin through one part is a screw with its head on top."""

    def __init__(
        self,
        levels: Mapping[str, int],
        pins: Sequence[Pin],
        over: Iterable[Crossing],
        meeting: Iterable[tuple[Pin, Pin]],
        sizes: Sizes,
        bolts: Bolts,
    ) -> None:
        self._sizes, self._bolts, self._count = sizes, bolts, max(levels.values()) + 1
        self._spans = {pin: (min(own := [levels[name] for name in pin.links]), max(own)) for pin in pins}
        gaps = []
        for pin, name in over:
            (low, high), level = self._spans[pin], levels[name]
            gaps += [_Gap(level, high, pin, None), _Gap(low, level, None, pin)]
        for pair in meeting:
            gaps += [_Gap(self._spans[b][0], self._spans[a][1], a, b) for a, b in (pair, pair[::-1])]
        self._gaps = sorted(
            (gap for gap in dict.fromkeys(gaps) if gap.upper > gap.lower), key=lambda g: g[:2]
        )
        self._heads_below = self._best_ways()
        numbers = self._numbers(self._heads_below)
        self.layer_of = {name: numbers[level] for name, level in levels.items()}
        self.bolts = {pin: self._bolt(pin, numbers, self._heads_below) for pin in pins}

    def _best_ways(self) -> set[Pin]:
        """The bolts whose heads go below. The nut is the taller, so it goes where nothing passes."""
        under = {gap.foot for gap in self._gaps}
        covered = {gap.top for gap in self._gaps}
        through = [pin for pin in self._spans if len(pin.links) > 1]
        ways = {pin for pin in through if pin in under or pin not in covered}
        squeezed = [pin for pin in through if pin in under and pin in covered]
        least = self._numbers(ways)[-1]
        for pin in (2 * squeezed)[: _BUDGET // (len(self._gaps) + 1)]:
            # A turn that gains nothing is kept too, as it may let the next one gain.
            if (height := self._numbers(ways ^ {pin})[-1]) <= least:
                ways, least = ways ^ {pin}, height
        return ways

    def _numbers(self, heads_below: set[Pin]) -> list[int]:
        """Each level's layer, from 1. A wider gap needs a longer bolt, so it repeats until settled."""
        steps, settled = [1] * self._count, False
        numbers = list(accumulate(steps))
        while not settled:
            settled = True
            for upper, lower, top, foot in self._gaps:
                reach = self._bolt(top, numbers, heads_below).above if top else 0
                reach += self._bolt(foot, numbers, heads_below).below if foot else 0
                if (lacking := layers_for(reach, self._sizes) + 1 - numbers[upper] + numbers[lower]) > 0:
                    steps[upper] += lacking
                    numbers, settled = list(accumulate(steps)), False
        return numbers

    def _bolt(self, pin: Pin, numbers: Sequence[int], heads_below: set[Pin]) -> Bolt:
        low, high = (numbers[level] for level in self._spans[pin])
        grip = (high - low + 1) * self._sizes.thickness
        length, head_below = self._bolts.length(grip), pin in heads_below
        ends = (self._bolts.head_height, length - grip if self._bolts.nut_height else 0)
        return Bolt(low, high, head_below, length, *(ends if head_below else ends[::-1]))


def layers_for(reach: float, sizes: Sizes) -> int:
    """The layers that something takes which stands so far out. The clearance adds one at most."""
    return math.ceil((reach + min(sizes.clearance, sizes.thickness)) / sizes.thickness - 1e-9) if reach else 0
