"""Where walks set out, so that between them they see every part of a branch, beyond its narrow passes too."""

import math

import numpy as np

from catalog._native import compiled
from catalog.kinematics.motion.covering.charts import Chart
from catalog.kinematics.motion.covering.lines import Places
from catalog.kinematics.motion.covering.loops import JOINT_FIELDS, PLACE, SLIDES
from catalog.kinematics.motion.covering.walks import STRETCH, climb, wander
from catalog.kinematics.solver.branch import Array

# Poses are counted in boxes of the joints' coordinates, so many to a turn. Two inputs fill few enough for
# small ones, in which a narrow pass stands out.
_BOXES, _SMALL_BOXES = 7, 28
_STRETCHES, _MOST_ROUNDS, _NEAREST_OF, _MOST_CLIMBS = 32, 40, 100, 60
# A round that adds no more than this part of the boxes has found nothing. A truss above a dyad has many
# poses for the same inputs, and can wind a long way through them.
_NOTHING_FOR_DYADS, _NOTHING = 0.03, 0.004
# In sizes, the gain for which a climb is repeated.
_ONWARDS = 0.1
_WAYS = (-1, 1, -1j, 1j)


class Scouts:
    """Seeded walks, and all the poses that they have seen."""

    def __init__(self, chart: Chart, start: Array) -> None:
        self.seed, self.random = np.array([20_211], dtype=np.int64), np.random.default_rng(0)
        self.chart, self._poses = chart, np.empty((0, len(start)))
        self._boxes = np.empty(0, dtype=np.int64)
        loops = chart.loops
        has_only_dyads = loops.rows == 3 * loops.trusses
        self._nothing = _NOTHING_FOR_DYADS if has_only_dyads else _NOTHING
        self._to_a_turn = _BOXES if has_only_dyads or loops.inputs > 2 else _SMALL_BOXES
        # A slide never comes round, and nor does a turn between stops.
        slides = loops.joint_table[SLIDES::JOINT_FIELDS]
        self._laps = np.where(slides, 2**30, self._to_a_turn)
        spans = np.diff(loops.walls[: 2 * loops.inputs])[::2]
        self._driven = np.asarray(loops.columns[loops.rows : loops.joints])
        self._laps[self._driven[spans < 100]] = 2**30
        self._digest = self.random.integers(2**30, size=loops.joints)
        self.note(start[np.newaxis])

    def note(self, poses: Array) -> None:
        boxes = np.floor(poses[:, PLACE:] * (self._to_a_turn / math.tau) + 0.5).astype(np.int64) % self._laps
        self._poses = np.vstack([self._poses, poses])
        self._boxes = np.append(self._boxes, boxes @ self._digest)

    def roam(self) -> Array:
        """The poses of walks from where few have been, until those lead to little that is new."""
        first, before = len(self._poses), 0
        for _ in range(_MOST_ROUNDS):
            _, box, counts = np.unique(self._boxes, return_inverse=True, return_counts=True)
            if len(counts) <= before * (1 + self._nothing):
                break
            weights, before = counts[box] ** -2.0, len(counts)
            starts = self.random.choice(self._poses, _STRETCHES, p=weights / weights.sum())
            self._walk(starts, np.full(_STRETCHES, np.nan + 0j))
        return self._poses[first:]

    def home(self, goals: Places) -> Array:
        """Walks to some places from poses nearby: one fold of a mechanism may get past where another ends."""
        some = self.random.integers(len(self._poses), size=(len(goals), _NEAREST_OF))
        misses = np.abs(self._poses[some, :PLACE] @ [1, 1j] - goals[:, np.newaxis])
        return self._walk(self._poses[some[range(len(goals)), misses.argmin(axis=1)]], goals)

    def farthest(self, poses: Array) -> Array:
        """From the best of some poses, those with the least and the greatest x, and then y."""
        places = poses[:, :PLACE] @ [1, 1j]
        best = poses[[(places / way).real.argmax() for way in _WAYS]]
        for pose, way in zip(best, _WAYS, strict=True):
            compiled(climb)(self.chart, self.seed, pose, float(way.real), float(way.imag))
        return best

    def travels(self, poses: Array) -> Array:
        """How far the inputs go, in sizes or radians, as climbs from some poses take the point outwards."""
        for _ in range(_MOST_CLIMBS):
            before, poses = np.ptp(poses[:, :PLACE], axis=0), self.farthest(poses)
            if (np.ptp(poses[:, :PLACE], axis=0) - before).max() < _ONWARDS:
                break
        return np.asarray(np.abs(poses[:, PLACE + self._driven]).max(axis=0))

    def _walk(self, starts: Array, goals: Places) -> Array:
        poses = np.zeros((len(starts) * STRETCH, starts.shape[1]))
        compiled(wander)(self.chart, self.seed, starts, goals, len(starts), poses)
        self.note(poses)
        return poses
