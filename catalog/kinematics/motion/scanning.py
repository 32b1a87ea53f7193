"""Finding where readings peak, between a motion's poses too."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from catalog.kinematics.motion.cycles import along
from catalog.kinematics.motion.following import Followed
from catalog.kinematics.motion.motion import Motion, plain_inputs
from catalog.kinematics.motion.pace import Pace
from catalog.kinematics.motion.readings import Series, readings
from catalog.kinematics.solver.branch import Array

_SCAN, _ZOOMS, _ZOOM_STEPS = 720, 9, 8
# The most poses times links that one zoom may take.
_MOST_WORK = 1_000_000
_MOST_TURNS = 50
_NOISE = 1e-9

Inputs = float | tuple[float, ...]


class Scan:
    """The readings at close steps along a motion's way. A place is a step's number, with a fraction."""

    def __init__(self, motion: Motion, points: list[str]) -> None:
        self._motion, self._points, way = motion, points, motion._way
        reached = motion._strokes
        if motion.limit is not None and len(motion) < motion._asked and motion.out_of_reach is None:
            # It went on from its last pose as far as the limit.
            end = np.subtract(motion.limit, 0 if motion._origin is None else motion._origin)
            way, reached = np.vstack([way, end]), np.vstack([reached, end])
        self._is_line = way.shape[1] == 1
        period = motion._branch.period if self._is_line else 0
        self._is_closed = bool(period and np.ptp(reached) >= period * (1 - _NOISE))
        if self._is_line:
            low, high = reached.min(), reached.max()
            # Wheels may turn many times, and each turn has its own peaks.
            turns = (
                max(np.ptp(each) for each in motion.angles.values()) / 360
                if motion.mechanism.couplings
                else 1
            )
            steps = _SCAN * min(max(round(turns), 1), _MOST_TURNS)
            self._way = np.linspace([low], [low + period if self._is_closed else high], steps + 1)
            self._lead = way[:0]
        else:
            first = 0 if isinstance(motion._shown, slice) else motion._shown[0]
            self._lead, way = way[:first], way[first:]
            if isinstance(motion, Followed):
                way = motion._close_way(_SCAN, lambda rows: np.array([s.values for s in self._read(rows)]))
            self._way = along(way, np.linspace(0, len(way) - 1, -(-_SCAN // len(way)) * (len(way) - 1) + 1))
        self.last = len(self._way) - 1
        self.series = self._read(self._way)
        self.values = np.array([each.values for each in self.series])

    def inputs_at(self, place: float) -> Inputs:
        origin = self._motion._origin
        return plain_inputs(self._strokes(np.array([place]))[0] + (0.0 if origin is None else origin))

    def returns(self, number: int) -> bool:
        """Whether the way is a whole turn, after which a reading is what it was."""
        values = self.values[number]
        return self._is_closed and bool(abs(values[-1] - values[0]) < 1e-6 * np.ptp(values))

    def turning_places(self, number: int) -> Array:
        """Where a reading of a motion with one input turns back."""
        values, slopes = self.values[number], np.diff(self.values[number])
        steps = np.flatnonzero(
            np.abs(slopes) > _NOISE * max(np.abs(values).max(), self._motion.mechanism.size / 1e3)
        )
        signs = np.sign(slopes[steps]).astype(int)
        turns = np.flatnonzero(signs != np.roll(signs, -1))
        turns = turns if self._is_closed else turns[turns < len(steps) - 1]
        if not self._is_line or not len(turns):
            return np.empty(0)
        return self.peaks(np.full(len(turns), number), signs[turns], steps[turns] + 1)[0]

    def peaks(self, numbers: NDArray[Any], signs: NDArray[Any], steps: NDArray[Any]) -> tuple[Array, Array]:
        """The place and the value of some readings' greatest (sign 1) or least (-1) round some steps."""
        places, values = steps.astype(float), self.values[numbers, steps]
        work = len(numbers) * _ZOOM_STEPS * len(self._motion.mechanism.links)
        wraps = np.array([self.returns(number) for number in numbers], dtype=bool)[:, None]
        each = np.arange(len(numbers))
        for zoom in range(_ZOOMS if self._is_line and work < _MOST_WORK else 0):
            trials = places[:, None] + np.linspace(-1, 1, _ZOOM_STEPS + 1) * (2 / _ZOOM_STEPS) ** zoom
            trials = np.where(wraps, trials % self.last, np.clip(trials, 0, self.last))
            series = self._read(self._strokes(trials.ravel()))
            found = np.array(
                [series[number].values.reshape(trials.shape)[n] for n, number in enumerate(numbers)]
            )
            best = (found * signs[:, None]).argmax(axis=1)
            better = (found[each, best] - values) * signs > 1e-14 * np.abs(values)
            places, values = (
                np.where(better, trials[each, best], places),
                np.where(better, found[each, best], values),
            )
        return np.where(wraps[:, 0], places % (self.last or 1), places), values

    def _strokes(self, places: Array) -> Array:
        return along(self._way, places)

    def _read(self, strokes: Array) -> list[Series]:
        pace = Pace(np.ones(strokes.shape[1]))
        motion = Motion(self._motion._branch, np.vstack([self._lead, strokes]), None, pace)
        rows = np.minimum(np.arange(len(strokes)) + len(self._lead), len(motion) - 1)
        return [each._replace(values=each.values[rows]) for each in readings(motion, self._points).series()]
