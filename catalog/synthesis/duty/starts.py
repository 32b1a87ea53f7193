"""Random sketches to start from, with the end-effector at one row and every row's inputs at zero."""

import math
from collections.abc import Collection
from itertools import combinations

import numpy as np

from catalog.synthesis.duty.asking import greatest_effort, least_sine
from catalog.synthesis.duty.duty import EVERYWHERE, Corners, Duty, Vectors, clipped
from catalog.synthesis.duty.loops import LoopEquations
from catalog.synthesis.duty.machine import GUIDE_LENGTH, HEADING_LENGTH
from catalog.synthesis.duty.problem import Draft
from catalog.synthesis.duty.schedule import HALF_TRAVEL, MIDDLE, PEAK

_UNRATED = 12.0
# The spread of a fresh sketch's pins, as a part of its extent.
_SCATTER = 0.06, 0.25
# In sizes of the target: how far off a fresh pivot may be, and how far a varied point moves.
_REACH, _JOLT = 1.2, (0.15, 0.35)
# How many points are varied, each count as likely. More than a few move less far, by this factor.
_COUNTS, _FEW, _GENTLER = (1, 1, 2, 4, 64), 4, 0.7


class Starts:
    """The frame's and the end-effector's pins are drawn where they may be. Every other pin is scattered about
    the place where it would hang if the links were rubber bands."""

    def __init__(
        self, loops: LoopEquations, duty: Duty, random: np.random.Generator, held: Collection[int] = ()
    ) -> None:
        self.loops, self.duty, self.random, self._held = loops, duty, random, list(held)
        structure = loops.structure
        self._pivots = loops.pins[structure.frame]
        self._carried = [pin for pin in loops.pins[structure.effector] if pin not in self._pivots]
        self._ends = [*self._pivots, *self._carried, loops.traced]
        self._between = [pin for pin in loops.places if pin not in self._ends]
        bands = np.zeros((loops.points, loops.points))
        bodies = [loops.carried_points(link) for link in loops.pins]
        bodies += [
            loops.carried_points(first) + loops.carried_points(second)
            for first, second in loops.sliders.values()
        ]
        for body in bodies:
            for first, second in combinations(body, 2):
                bands[first, second] = bands[second, first] = 1 / (len(body) - 1)
        pulls = np.diag(bands.sum(axis=1) + 1e-6) - bands
        self._hanging = -np.linalg.solve(
            pulls[np.ix_(self._between, self._between)], pulls[np.ix_(self._between, self._ends)]
        )

    def fresh(self) -> Draft:
        loops, duty, random = self.loops, self.duty, self.random
        draft = Draft(loops, len(duty.places), int(random.integers(len(duty.places))))
        points, place = draft.points, duty.places[draft.home]
        heading = 1 if duty.headings is None else duty.headings[draft.home]
        reach = min(duty.longest / 2, _REACH) * random.uniform(0.5, 1)
        points[loops.traced], points[loops.heading] = place, HEADING_LENGTH * heading
        base = self._scatter(1, reach)[0] * (random.random() < 0.5)
        points[self._pivots] = self._within(duty.pivots, len(self._pivots), base, reach)
        points[self._carried] = place + heading * self._within(
            duty.effector_pins, len(self._carried), 0, reach / 2
        )
        spread = random.uniform(*_SCATTER) * max(np.abs(points[self._ends] - place).max(), 2 * duty.shortest)
        hanging = self._hanging @ points[self._ends]
        points[self._between] = clipped(hanging + self._scatter(len(hanging), spread), duty.box)
        for joint, (start, end) in loops.guides.items():
            if end == joint:
                points[joint] = points[start] + GUIDE_LENGTH * np.exp(2j * np.pi * random.random())
        self.unrate(draft)
        return draft

    def varied(self, draft: Draft) -> Draft:
        """A sketch at its home row, with a few points moved far enough to leave its valley."""
        loops, duty, random = self.loops, self.duty, self.random
        varied = draft.copy()
        varied.inputs[:] = 0
        movable = [
            *self._between,
            *self._pivots,
            *self._carried,
            *(loops.sliders.keys() - loops.cylinders.keys()),
        ]
        moved = random.choice(movable, min(random.choice(_COUNTS), len(movable)), replace=False)
        spread = random.uniform(*_JOLT) * (_GENTLER if len(moved) > _FEW else 1)
        varied.points[moved] += self._scatter(
            len(moved), min(spread, (duty.target.rules.move or math.inf) / duty.size)
        )
        varied.points[self._between] = clipped(varied.points[self._between], duty.box)
        varied.points[self._pivots] = clipped(varied.points[self._pivots], duty.pivots)
        varied.points[self._held] = draft.points[self._held]
        self.unrate(varied)
        return varied

    def unrate(self, draft: Draft) -> None:
        """Give the draft the widest ratings that the limits allow."""
        loops, duty = self.loops, self.duty
        for each, joint in enumerate(loops.driven):
            half = duty.longest / 2 if joint in loops.sliders else math.pi
            if joint in loops.cylinders:
                ratio, (base, eye) = (
                    duty.target.rules.stroke_ratio,
                    draft.points[list(loops.cylinders[joint])],
                )
                half = max(abs(eye - base), 0.05) * (ratio - 1) / (ratio + 1)
            effort = greatest_effort(loops, duty, each)
            draft.ratings[each, [MIDDLE, HALF_TRAVEL]] = 0, math.log(half)
            draft.ratings[each, PEAK] = _UNRATED if effort is None else math.log(effort)
        draft.vector[-1] = math.log(least_sine(duty))

    def _scatter(self, count: int, spread: float) -> Vectors:
        return self.random.normal(0, spread, 2 * count).view(np.complex128)

    def _within(self, box: Corners, count: int, centre: complex, reach: float) -> Vectors:
        """Evenly in the part of a box that is about as near to a place as any."""
        if box != EVERYWHERE:
            centre, reach = complex(clipped(np.array(centre, dtype=complex), box)), max(reach, 0.5)
        low, high = clipped(centre + reach * np.array([-1 - 1j, 1 + 1j]), box)
        return self.random.uniform(low.real, high.real, count) + 1j * self.random.uniform(
            low.imag, high.imag, count
        )
