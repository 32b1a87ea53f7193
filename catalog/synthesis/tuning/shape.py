"""What may change in the user's design, as a vector: the shifts of its points, and its sliders' turns."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from catalog.mechanisms.mechanism import Mechanism, Point
from catalog.synthesis.quantities import cylinder_pins
from catalog.synthesis.regions import Array
from catalog.synthesis.tuning.own import Own
from catalog.synthesis.tuning.reshaping import reshaped

# Points that move by this share of the size, as an RMS, must lower the error to 0.7 of what it would be.
_LARGE_CHANGE = 0.1
# A slider's turn counts as the shift of a point at this share of the size.
_ARM = 0.25


class Dimension(NamedTuple):
    """The distance from a point to another, or its coordinate on the axis 0 or 1."""

    point: str
    other: str | int

    @property
    def is_length(self) -> bool:
        return isinstance(self.other, str)


@dataclass
class Shape:
    """Shifts are shares of the design's size. `sketch` is the user's, perhaps without its loading."""

    own: Own
    sketch: Mechanism

    @cached_property
    def size(self) -> float:
        return self.own.sketch.size

    @cached_property
    def slots(self) -> dict[str, int]:
        """Where each free point's x is in the vector. Pivots at one place are one shaft, and share it."""
        own, at = self.own, self.sketch.points
        pivots = self.sketch.links[self.sketch.frame]
        keys = {name: at[name] if name in pivots else name for name in own.working}
        held = {key for name, key in keys.items() if name in own.held}
        free = [key for key in dict.fromkeys(keys.values()) if key not in held]
        return {name: 2 * free.index(key) for name, key in keys.items() if key in free}

    @cached_property
    def sliders(self) -> list[str]:
        """Those whose angle is free. `move` says nothing of angles, so with it they stay."""
        free = (name for name in self.sketch.sliders if name not in self.own.held)
        return [
            name for name in free if not (cylinder_pins(self.sketch, name) or self.own.target.limits.move)
        ]

    @cached_property
    def count(self) -> int:
        return 2 * len(set(self.slots.values())) + len(self.sliders)

    def vector(self, mechanism: Mechanism) -> Array:
        vector = np.zeros(self.count)
        for name, slot in self.slots.items():
            vector[slot : slot + 2] = (
                np.subtract(mechanism.points[name], self.sketch.points[name]) / self.size
            )
        for slot, name in enumerate(self.sliders, self.count - len(self.sliders)):
            turn = math.remainder(mechanism.sliders[name].angle - self.sketch.sliders[name].angle, 360)
            vector[slot] = _ARM * math.radians(turn)
        return vector

    def change(self, vector: Array) -> Array:
        """The vector, scaled so that a large change has a length of 1."""
        large = max(_LARGE_CHANGE, (self.own.target.limits.move or 0) / self.size)
        return vector / (large * math.sqrt(len(self.own.working)))

    def mechanism(self, vector: Array, places: Mapping[str, Point] | None = None) -> Mechanism:
        own, turns = self.own, np.degrees(vector[self.count - len(self.sliders) :] / _ARM).tolist()
        angles = {
            name: self.sketch.sliders[name].angle + turn
            for name, turn in zip(self.sliders, turns, strict=True)
        }
        points = {name: self._place(name, vector) for name in own.working} | dict(places or {})
        return reshaped(self.sketch, points, angles, own.held, own.target.limits.move)

    def dimensions(self, vector: Array) -> list[Dimension]:
        """What rounding fixes: the free pivots' coordinates, and 2k − 3 lengths of each link of k points."""
        sketch, found = self.sketch, []
        for link, names in sketch.links.items():
            places = {self._place(name, vector): name for name in names if name in self.own.working}
            if link == sketch.frame:
                found += [
                    Dimension(name, axis) for name in places.values() if name in self.slots for axis in (0, 1)
                ]
            elif len(places) > 1:
                # The longest side is the base of every triangle, which keeps their shapes from being touchy.
                base = [places[at] for at in max(combinations(places, 2), key=lambda ends: math.dist(*ends))]
                sides = [base, *((end, name) for name in places.values() if name not in base for end in base)]
                found += [Dimension(*ends) for ends in sides if not self.slots.keys().isdisjoint(ends)]
        return found

    def values(self, dimensions: Collection[Dimension], vector: Array) -> tuple[Array, Array]:
        """Each dimension, and its slopes by the vector."""
        values, slopes = np.zeros(len(dimensions)), np.zeros((len(dimensions), self.count))
        for row, (point, other) in enumerate(dimensions):
            at = np.array(self._place(point, vector))
            if isinstance(other, str):
                at -= self._place(other, vector)
                along = at / (np.hypot(*at) or 1)
            else:
                along = np.eye(2)[other]
            values[row] = at @ along
            for name, sense in ((point, 1), (str(other), -isinstance(other, str))):
                if (slot := self.slots.get(name)) is not None:
                    slopes[row, slot : slot + 2] += sense * self.size * along
        return values, slopes

    def nearest(self, vector: Array, fixed: Mapping[Dimension, float]) -> Array:
        """The nearest vector with just these dimensions."""
        for _ in range(20 if fixed and self.count else 0):
            values, slopes = self.values(fixed, vector)
            if np.abs(gaps := values - list(fixed.values())).max() < 1e-14 * self.size:
                break
            vector = vector - np.linalg.lstsq(slopes, gaps)[0]
        return vector

    def exactly(self, vector: Array, fixed: Mapping[Dimension, float]) -> Mechanism:
        """The same as a mechanism, whose `lengths` are those of the dimensions that are on its links."""
        vector = self.nearest(vector, fixed)
        on_grid = {
            self.slots[point]: (fixed[Dimension(point, 0)], fixed[Dimension(point, 1)])
            for point, other in fixed
            if other == 0
        }
        mechanism = self.mechanism(
            vector, {name: on_grid[slot] for name, slot in self.slots.items() if slot in on_grid}
        )
        lengths = {
            (point, other): length
            for (point, other), length in fixed.items()
            if isinstance(other, str) and any(point in on and other in on for on in mechanism.links.values())
        }
        return replace(mechanism, lengths=lengths)

    def _place(self, name: str, vector: Array) -> Point:
        x, y = self.sketch.points[name]
        if (slot := self.slots.get(name)) is None:
            return x, y
        return x + self.size * float(vector[slot]), y + self.size * float(vector[slot + 1])
