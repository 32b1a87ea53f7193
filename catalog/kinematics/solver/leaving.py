"""The branches through a singular sketch. Each is traced from a regular pose nearby, and back through it."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import product

import numpy as np

from catalog.errors import CatalogError
from catalog.kinematics.planning.bodies import Locked
from catalog.kinematics.planning.groups import Split
from catalog.kinematics.solver.branch import Array, Branch, _Piece
from catalog.kinematics.solver.knots import INPUTS
from catalog.kinematics.solver.tracing import AT_LIMIT, LIMIT_WITHIN
from catalog.kinematics.solver.ways import STROKES, Departure, directions, freeing_inputs, nearby_ways
from catalog.mechanisms.mechanism import Mechanism

# A traced pose at a dead centre has only half its digits.
_AT_SKETCH = 1e-5
# Poses at 1, 4, 9, 16 and 25 times a small offset are smooth in its root, and these weights take that to 0.
_BESIDE = 1 / 40
_EXTRAPOLATION = (5, -10, 10, -5, 1)


class Leaving(Branch):
    """The branch of one way out of a singular sketch."""

    way: Departure

    def __init__(self, locked: Locked, way: Departure) -> None:
        super().__init__(locked, way.groups)
        self.way = way
        self._first[INPUTS : INPUTS + len(self._units)] = way.strokes
        self._coordinates(self._first)[:] = [self.scaled(*way.motions[link]) for link in self.tables.number]

    @cached_property
    def offsets(self) -> Array:
        """What stands in for 0 while other inputs leave a group singular: no trace can stay there."""
        return self.in_units(self.way.strokes) * freeing_inputs(self.locked) * _BESIDE

    @property
    def home(self) -> Array:
        return self.offsets if self.offsets.any() else self.in_units(self.way.strokes) * _BESIDE

    def positions(self, inputs: Array) -> tuple[Array, Array | None]:
        tries = [Branch.positions(self, rows) for rows in self._beside(inputs)]
        paths, limit = min(tries, key=lambda each: each[0].shape[1])
        if len(tries) > 1:
            paths = np.tensordot(_EXTRAPOLATION, [each[:, : paths.shape[1]] for each, _ in tries], 1)
        sketch = np.array(list(self.locked.mechanism.points.values()))[:, np.newaxis]
        rows = np.flatnonzero(~inputs[: paths.shape[1]].any(axis=1))
        near = np.abs(paths[:, rows] - sketch).max(axis=(0, 2)) < _AT_SKETCH * self.locked.size
        paths[:, rows[near]] = sketch
        return paths, limit

    def states(self, inputs: Array, speeds: Array) -> Array:
        states, *more = tries = [Branch.states(self, rows, speeds) for rows in self._beside(inputs)]
        if more:
            states = np.tensordot(_EXTRAPOLATION, [each[: min(map(len, tries))] for each in tries], 1)
        return states

    def distance_from_sketch(self) -> float:
        """How far from the sketch the branch is at inputs of zero: no way at all, unless it is another's."""
        states = super().states(np.zeros((1, len(self._units))), self._units)
        return float(np.abs(states[0, 0]).max()) if len(states) else math.inf

    def passes(self) -> bool:
        """Whether it goes on through the sketch, as at a change point, or ends there."""
        return self.limit_towards(self.in_units(-self.way.strokes)) is None

    def _beside(self, inputs: Array) -> list[Array]:
        """The rows as they are; or if some would stay singular, at each offset to extrapolate from."""
        still = inputs == 0
        if (
            not (mixed := still.any(axis=1) & ~still.all(axis=1)).any()
            or not (still[mixed] * self.offsets).any()
        ):
            return [inputs]
        return [inputs + still * self.offsets * number**2 for number in range(1, len(_EXTRAPOLATION) + 1)]

    def _pieces(self, inputs: Array) -> Iterator[_Piece]:
        return super()._pieces(self._beside(inputs)[0])

    def _limit(self, strokes: Array) -> Array:
        """A dead centre in the sketch is at zero exactly."""
        near = np.abs(strokes).max() < (AT_LIMIT / 10 if len(strokes) == 1 else 1e-6)
        limit = self.in_units(np.zeros(len(strokes)) if near else strokes)
        if len(strokes) > 1:
            limit[np.abs(limit) < 26 * np.abs(self.offsets)] = 0
        return limit

    def _trace(self, start: Array, targets: Array, within: float = LIMIT_WITHIN) -> tuple[Array, Array]:
        """With several inputs the way matters, and it is straight from the sketch."""
        if len(self._units) == 1 or not len(targets) or (start != self._first).any():
            return super()._trace(start, targets, within)
        beside = np.abs(targets[0]) < 26 * np.abs(self.offsets) * self._units
        knots, distances = super()._trace(
            start, np.vstack([targets[0] * beside, targets]), min(within, LIMIT_WITHIN)
        )
        return knots, distances[1:]


def leaving_branches(locked: Locked, drawn: Mechanism, found: Split) -> list[Branch]:
    """Every branch that is found through a singular sketch, the likeliest first."""
    for stroke, direction in product(STROKES, directions(len(drawn.inputs))):
        if branches := _leading_back(locked, drawn, found, stroke * direction):
            for branch in branches:
                branch.siblings = tuple(each.way for each in branches)
            return list(branches)
    return []


def _leading_back(locked: Locked, drawn: Mechanism, found: Split, strokes: Array) -> list[Leaving]:
    """The branches from poses at these inputs, or at their opposites, that lead back to the sketch."""
    distances: dict[Leaving, float] = {}
    for sign in (1, -1):
        met = bool(distances)
        for way in nearby_ways(locked, drawn, found, sign * strokes):
            branch = Leaving(locked, way)
            with suppress(CatalogError):
                # One that passes through the sketch has been met on its other side.
                if not (met and branch.passes()):
                    distances[branch] = branch.distance_from_sketch()
        if len(distances) > 1 and all(each < _AT_SKETCH and b.passes() for b, each in distances.items()):
            break
        # A lone dyad whose two branches end at the sketch has no way to it from the other side.
        ending = (
            len(b.way.links) == 2 and d < 10 * _AT_SKETCH and not b.passes() for b, d in distances.items()
        )
        if len(strokes) == 1 and len(distances) == 2 and all(ending):
            break
    # A sketch that is only near a singular pose lies on one of them.
    near = min(10 * _AT_SKETCH, max(_AT_SKETCH, 2 * min(distances.values(), default=0)))
    return sorted((each for each in distances if distances[each] < near), key=lambda each: each.way.merit)
