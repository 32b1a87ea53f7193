"""Rows of inputs that take a point straight from place to place, or all over an area."""

import math
from typing import NamedTuple

import numpy as np

from catalog.kinematics.motion.motion import solve
from catalog.kinematics.motion.reaching import Reach
from catalog.kinematics.solver.branch import branch_of
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.curve_error import subdivided
from catalog.synthesis.target import Array

# Rows to a size of the target: for a cycle, across an area, and for a walk by inverse kinematics.
_ROWS, _ROWS_ACROSS, _WALKED_ROWS = 48, 28, 6
_CHORDS = 12
# In sizes of the target: a miss that is none, one at which the last slopes will do, and one midway between
# two rows that shows a jump.
_THERE, _NEARLY, _JUMP = 1e-9, 1e-4, 2e-3
# In radians, or sizes of the target.
_NUDGE, _LONGEST_STEP = 1e-6, 0.2
_ITERATIONS = 12


class Course(NamedTuple):
    """Rows of inputs, and their stations: 1.5 is midway from the target's row 1 to row 2."""

    stations: Array
    rows: Array

    def at(self, stations: Array) -> Array:
        return np.stack([np.interp(stations, self.stations, column) for column in self.rows.T], axis=1)


def between(rows: Array, stations: Array) -> Array:
    """Rows of any kind, interpolated at the stations."""
    return Course(np.arange(len(rows), dtype=float), rows).at(stations)


def stations_along(goals: Array, density: float) -> Array:
    """Stations that part each leg evenly, with at least so many to a unit of its length."""
    parts = np.ceil(density * np.linalg.norm(np.diff(goals, axis=0), axis=1)).clip(1).astype(int)
    return subdivided(np.arange(len(goals), dtype=float), parts)


class Guide:
    """Inverse kinematics for many rows at once. A *goal* is x and y in sizes of the target, and the turn of
    the `link` in radians if one is given."""

    def __init__(self, mechanism: Mechanism, point: str, link: str | None, size: float) -> None:
        self.mechanism, self.point, self.link, self.size = mechanism, point, link, size
        self.units = np.array(
            [size if each.joint in mechanism.sliders else math.degrees(1) for each in mechanism.inputs]
        )

    def straight(self, rows: Array, asked: Array, near: Course | None = None) -> Course | None:
        """Straight between the places that the rows give, or None if the point cannot go so.

        Those are about the places `asked` for. With spare inputs there are many ways, and this is the one
        nearest to a course that is `near`, or else to the way that is straight in the inputs.
        """
        corners = np.arange(len(rows), dtype=float)
        near = near or Course(corners, rows)
        found = self._straight_near(near, corners)
        if found is None and (walked := self._walked(rows[0], asked)):
            misses = between(rows - walked.at(corners), walked.stations)
            found = self._straight_near(walked._replace(rows=walked.rows + misses), corners)
        return found

    def across(self, lap: Course, corners: Array) -> Course | None:
        """A lap of a polygon, and then another that turns off along each of its chords and comes back."""
        ring = np.vstack([corners, corners[:1]]) / self.size
        chords = _chords(ring)
        stops = sorted([(at,) for at in lap.stations[lap.stations < max(chords)[0]]] + chords)
        marks = np.array([at for stop in stops for at in stop])
        goals = between(ring, marks)
        stations = stations_along(goals, _ROWS_ACROSS)
        goals = between(goals, stations)
        rows = self._projected(between(lap.at(marks), stations), goals)
        if rows is None and (walked := self._walked(lap.rows[0], self.size * between(ring, marks))):
            rows = self._projected(walked.at(stations), goals)
        if rows is None:
            return None
        return Course(np.r_[lap.stations, lap.stations[-1] + stations[1:]], np.vstack([lap.rows, rows[1:]]))

    def _straight_near(self, near: Course, corners: Array) -> Course | None:
        if (reached := self._places(near.rows)) is None:
            return None
        goals = Course(near.stations, reached).at(corners)
        stations = stations_along(goals, _ROWS)
        if (rows := self._projected(near.at(stations), between(goals, stations))) is None:
            return None
        # A row wherever an input turns back, so that the rows span its whole travel.
        course = Course(stations, rows)
        stations = np.union1d(stations, _turning_points(course))
        rows = self._projected(course.at(stations), between(goals, stations))
        return None if rows is None else Course(stations, rows)

    def _places(self, rows: Array) -> Array | None:
        motion = solve(self.mechanism, rows)
        if motion.limit is not None:
            return None
        turns = [] if self.link is None else [np.radians(motion.angles[self.link])]
        return np.column_stack([motion.points[self.point] / self.size, *turns])

    def _projected(self, rows: Array, goals: Array) -> Array | None:
        """Newton's method on every row at once. None unless the rows end on one unbroken way."""
        inverses = None
        for _ in range(_ITERATIONS):
            if (places := self._places(rows)) is None:
                return None
            if np.abs(goals - places).max() < _THERE:
                midway = self._places((rows[:-1] + rows[1:]) / 2)
                jumps = midway is None or np.abs(midway - (goals[:-1] + goals[1:]) / 2).max() > _JUMP
                return None if jumps else rows
            if inverses is None or np.abs(goals - places).max() > _NEARLY:
                nudged = [self._places(rows + nudge) for nudge in np.diag(_NUDGE * self.units)]
                slopes = [(each - places) / _NUDGE for each in nudged if each is not None]
                if len(slopes) < len(nudged):
                    return None
                inverses = np.linalg.pinv(np.stack(slopes, axis=-1))
            steps = (inverses @ (goals - places)[..., None])[..., 0]
            rows = rows + self.units * steps / (np.abs(steps).max(axis=1)[:, None] / _LONGEST_STEP).clip(1)
        return None

    def _walked(self, first: Array, asked: Array) -> Course | None:
        """One goal after another, as `follow` goes. That is slower, but needs no guess."""
        reach = Reach(branch_of(self.mechanism), self.point, self.link)
        stance = reach._stance(reach.sketch.leg.towards(first), None)
        goals = asked[:, :2] / self.mechanism.size
        if self.link is not None:
            goals = np.c_[goals, stance.place[2] + np.unwrap(np.radians(asked[:, 2] - asked[0, 2]))]
        stations, rows = stations_along(asked[:, :2] / self.size, _WALKED_ROWS), []
        for goal in between(goals, stations):
            stance, there = reach.straight(stance, goal, stance.elbow)
            if not there:
                return None
            rows.append(stance.leg.end)
        return Course(stations, np.array(rows))


def _turning_points(course: Course) -> Array:
    """The stations at which a parabola through three rows of one leg has an input's extreme."""
    stations, rises = course.stations, np.diff(course.rows, axis=0)
    before, number = np.nonzero((rises[:-1] * rises[1:] < 0) & (stations[1:-1] % 1 > 0)[:, None])
    up, down = rises[before, number], rises[before + 1, number]
    parts = (up + down) / (2 * (up - down))
    return np.asarray((stations[before + 1] + parts * np.diff(stations)[before])[np.abs(parts) > 1e-3])


def _chords(ring: Array) -> list[tuple[float, ...]]:
    """Level chords of a polygon, each as the stations of one end, the other, and the first again."""
    chords: list[tuple[float, ...]] = []
    heights, (low, high) = ring[:, 1], (ring[:, 1].min(), ring[:, 1].max())
    for level in low + (high - low) * (np.arange(_CHORDS) + 0.5) / _CHORDS:
        edges = np.flatnonzero((heights[:-1] < level) != (heights[1:] < level))
        crossings = edges + (level - heights[edges]) / (heights[edges + 1] - heights[edges])
        pairs = crossings[np.argsort(between(ring, crossings)[:, 0])].reshape(-1, 2).tolist()
        chords += [(min(pair), max(pair), min(pair)) for pair in pairs]
    return chords
