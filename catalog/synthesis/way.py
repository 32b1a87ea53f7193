"""A mechanism's way through rows of inputs, sampled closely enough to find the extremes between them."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from catalog.kinematics.motion.motion import Detour, Motion, solve
from catalog.kinematics.motion.pace import Pace
from catalog.kinematics.solver.branch import branch_of
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.curve_error import subdivided
from catalog.synthesis.duty.straight import Course, Guide, between
from catalog.synthesis.target import Array, Target

__all__ = ["Course", "Way", "between", "way_of"]

_POSES = 180
_MOST_TURN = 3.0
"""Degrees that a link may turn from one pose to the next. No dip hides in less."""
_ZOOM, _ZOOMS, _DIPS = 16, 3, 6


class Way:
    """Straight in the inputs from row to row. A *station* counts along it: 1.5 is midway from row 1 to 2."""

    def __init__(self, mechanism: Mechanism, rows: Array, knots: Array | None = None) -> None:
        """`knots` are the stations of the rows, if there are more of them than the target has."""
        self.mechanism, self.rows = mechanism, rows
        self.knots = np.arange(len(rows), dtype=float) if knots is None else knots
        self.cycle_end, self.strays = self.knots[-1], False
        units = [mechanism.size if each.joint in mechanism.sliders else 90 for each in mechanism.inputs]
        strides = np.abs(np.diff(rows, axis=0) / units).max(axis=1)
        parts = np.ceil(_POSES * strides / (strides.sum() or 1)).clip(1).astype(int)
        self.stations = subdivided(self.knots, parts)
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
        """Whether the mechanism locks, or its point cannot keep to the way that was asked for."""
        return self.strays or len(self.motion) < len(self.stations)

    def cycle(self) -> Course:
        """The rows of a cycle file. For an area they go once round its edge."""
        kept = self.knots <= self.cycle_end
        return Course(self.knots[kept], self.rows[kept])

    def at_rows(self, count: int) -> Motion:
        """The poses at the target's rows, reached along the way."""
        return self.at(np.arange(count, dtype=float))

    def at(self, stations: Array) -> Motion:
        course = Course(self.knots, self.rows)
        way = np.union1d(stations, self.knots[self.knots < stations.max()])
        if len(self.knots) == self.knots[-1] + 1 or len(way) == len(stations):
            return solve(self.mechanism, course.at(stations))
        # A short cut between the stations could meet a lock.
        detour = Detour(course.at(way), np.searchsorted(way, stations))
        pace = Pace(np.ones(len(self.mechanism.inputs)))
        return Motion(branch_of(self.mechanism), course.at(stations), None, pace, detour)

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


def way_of(
    mechanism: Mechanism, rows: Array, target: Target, point: str = "P", near: Course | None = None
) -> Way:
    """The way that a target asks for: straight in the inputs, `straight` for the point, or all over an area.

    `near` is a rough course between the rows, which decides what spare inputs do.
    """
    is_area = target.kind == "area"
    if not (target.straight or is_area) or len(mechanism.inputs) == 1:
        return Way(mechanism, rows)
    turns = target.kind == "poses" and len(mechanism.inputs) > 2
    link = next(link for link, points in mechanism.links.items() if point in points) if turns else None
    guide, ring = Guide(mechanism, point, link, target.size), [*range(len(rows)), *[0] * is_area]
    course = guide.straight(rows[ring], target.rows[ring], near)
    if course and is_area:
        course = guide.across(course, target.rows)
    way = Way(mechanism, rows) if course is None else Way(mechanism, course.rows, course.stations)
    way.cycle_end, way.strays = len(ring) - 1, course is None
    return way


def _dips(values: Array) -> NDArray[np.intp]:
    """The local minima beside which the series may fall below its least sample by more than rounding."""
    if not np.isfinite(values).all():
        return np.empty(0, dtype=int)
    before, after = np.r_[values[1], values[:-1]], np.r_[values[1:], values[-2]]
    floors = 2 * values - np.maximum(before, after)
    deep = floors < values.min() - 1e-7 * np.abs(values).max()
    dips = np.flatnonzero((values <= before) & (values <= after) & deep)
    return dips[np.argsort(floors[dips])[:_DIPS]]
