"""Once the error is as small as matters, a design is made better by tightening its limits step by step."""

import math
from random import Random
from typing import NamedTuple

from catalog.synthesis.search import goal
from catalog.synthesis.target import Array

_STEPS = 8
# What the limits tend to, each step covering a share of what is left.
_TRANSMISSION, _LONGEST, _SHORTEST, _LEFT = math.radians(70), 0.5, 0.25, 0.8


class Tightening(NamedTuple):
    """How many steps each limit is tightened by."""

    transmission: int = 0
    longest: int = 0
    shortest: int = 0

    @property
    def worth(self) -> int:
        return 2 * self.transmission + 2 * self.longest + self.shortest

    def tightened(self, random: Random) -> "Tightening":
        """By a few steps in all, mostly one: a leap saves time where there is much room."""
        steps = list(self)
        for _ in range(random.choice((1, 1, 2, 3, 5, 8))):
            steps[random.randrange(len(steps))] += 1
        return Tightening(*(min(each, _STEPS) for each in steps))

    def applied_to(self, table: Array) -> Array:
        """A copy of a goal with these limits."""
        table = table.copy()
        angle = math.asin(min(table[goal.LEAST_SINE], 1))
        table[goal.LEAST_SINE] = math.sin(
            angle + max(_TRANSMISSION - angle, 0) * (1 - _LEFT**self.transmission)
        )
        table[goal.LONGEST] -= max(table[goal.LONGEST] - _LONGEST, 0) * (1 - _LEFT**self.longest)
        table[goal.SHORTEST] += max(_SHORTEST - table[goal.SHORTEST], 0) * (1 - _LEFT**self.shortest)
        return table
