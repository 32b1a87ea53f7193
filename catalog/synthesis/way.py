"""A mechanism's way through rows of inputs, sampled closely enough to find the extremes between them."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from catalog.kinematics.motion.motion import Motion, solve
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.curve_error import subdivided
from catalog.synthesis.target import Array

_POSES = 180
_MOST_TURN = 3.0
"""Degrees that a link may turn from one pose to the next. No dip hides in less."""
_ZOOM, _ZOOMS, _DIPS = 16, 3, 6


class Way:
    """Straight in the inputs from row to row. A *station* counts along it: 1.5 is midway from row 1 to 2."""

    def __init__(self, mechanism: Mechanism, rows: Array) -> None:
        self.mechanism, self.rows = mechanism, rows
        units = [mechanism.size if each.joint in mechanism.sliders else 90 for each in mechanism.inputs]
        strides = np.abs(np.diff(rows, axis=0) / units).max(axis=1)
        parts = np.ceil(_POSES * strides / (strides.sum() or 1)).clip(1).astype(int)
        self.stations = subdivided(np.arange(len(rows), dtype=float), parts)
        self.motion = self.at(self.stations)
        for _ in range(3):
            if self.locks:
                return
            turns = np.abs(np.diff(list(self.motion.angles.values()))).max(axis=0)
            if turns.max() <= _MOST_TURN:
                return
            self.stations = subdivided(self.stations, np.ceil(1.5 * turns / _MOST_TURN).clip(1).astype(int))
            self.motion = self.at(self.stations)

    @property
    def locks(self) -> bool:
        return len(self.motion) < len(self.stations)

    def at(self, stations: Array) -> Motion:
        return solve(self.mechanism, between(self.rows, stations))

    def least(self, measure: Callable[[Motion, Array], Mapping[str, Array]]) -> dict[str, float] | None:
        """The least of each quantity that `measure` gives at some stations, or None if the way locks."""
        stations, motion = self.stations, self.motion
        series = dict(measure(motion, stations))
        for _ in range(_ZOOMS):
            parts = np.ones(len(stations) - 1, dtype=int)
            for values in series.values():
                dips = _dips(values)
                parts[np.r_[dips - 1, dips].clip(0, len(parts) - 1)] = _ZOOM
            if parts.max() == 1:
                break
            # Only the new poses are solved, and the rows, which keep the way on its branch.
            old, stations = np.r_[0, parts.cumsum()], subdivided(stations, parts)
            fresh = np.ones(len(stations), dtype=bool)
            fresh[old] = stations[old] % 1 == 0
            motion = self.at(stations[fresh])
            if len(motion) < fresh.sum():
                return None
            for name, values in measure(motion, stations[fresh]).items():
                merged = np.empty(len(stations))
                merged[old], merged[fresh] = series[name], values
                series[name] = merged
        return {name: float(values.min()) for name, values in series.items()}


def between(rows: Array, stations: Array) -> Array:
    """Rows of any kind, interpolated at the stations."""
    return np.stack([np.interp(stations, np.arange(len(rows)), column) for column in rows.T], axis=1)


def _dips(values: Array) -> NDArray[np.intp]:
    """The local minima beside which the series may fall below its least sample by more than rounding."""
    if not np.isfinite(values).all():
        return np.empty(0, dtype=int)
    before, after = np.r_[values[1], values[:-1]], np.r_[values[1:], values[-2]]
    floors = 2 * values - np.maximum(before, after)
    deep = floors < values.min() - 1e-7 * np.abs(values).max()
    dips = np.flatnonzero((values <= before) & (values <= after) & deep)
    return dips[np.argsort(floors[dips])[:_DIPS]]
