"""Rates that stay finite at a lock, such as those of the tracing point of Peaucellier's cell.

They are small differences of huge numbers there, and are lost to rounding. But they are smooth, so they are
extrapolated from a little way back along the motion.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.kinematics.motion.pace import Pace, paced_states
from catalog.kinematics.solver.branch import Array, Branch

# A link that turns this many times as fast as the inputs may be within about 0.01 degrees of a lock.
_FAST = 30
_DEGREE = np.pi / 180
# In radians or sizes: far enough from a lock for accelerations to keep eight digits.
_CLEAR, _SAMPLES = 4e-4, 4
_SMOOTH, _STRAIGHT, _MOST_ROWS = 1e-6, 1e-9, 100


class RunUp(NamedTuple):
    """Some poses near a lock, and at their own rates the states at even steps back from each, or from it."""

    poses: NDArray[np.intp]
    states: Array
    usual: Array
    """For each order of derivative and each pose, the size of the inputs' own rates."""
    steps: Array | None = None
    """If the steps are from the lock, how many of them each pose is from it."""

    def mend(self, order: int, rates: Array, read: Callable[[Array], Array]) -> None:
        """Mend the `rates` that `read` gave from the motion's states."""
        samples, across = read(self.states).reshape(-1, _SAMPLES, *rates.shape[1:]), [1] * (rates.ndim - 1)
        first, slope, bend, rest = (np.diff(samples, each, axis=1)[:, 0] for each in range(_SAMPLES))
        usual = self.usual[order - 1].reshape(-1, *across)
        at = -1 if self.steps is None else self.steps.reshape(-1, *across) - 1
        steady, traced = first + at * (slope + (at - 1) / 2 * bend), rates[self.poses]
        # A root of the distance to the lock leaves a third difference that no smooth rate has.
        is_smooth = np.abs(rest) < _SMOOTH * (usual + np.abs(first))
        is_spoiled = np.abs(traced - steady) > 2 * np.abs(rest) + 1e-9 * usual
        rates[self.poses] = np.where(is_smooth & (is_spoiled | (self.steps is not None)), steady, traced)


def run_ups_to_ends(branch: Branch, inputs: Array, speeds: Array) -> Iterator[RunUp]:
    """For one input at one speed, whose locks are known."""
    (low, high), (unit,) = branch.ends, branch.in_units(np.ones(1))
    step, usual = min(_CLEAR * unit, (high - low) / 100), abs(speeds / unit) ** [[1], [2]]
    for end, back in () if branch.period else ((low, step), (high, -step)):
        if len(poses := np.flatnonzero((steps := (inputs[:, 0] - end) / back) < 1)):
            samples = end + back * np.arange(1.0, _SAMPLES + 1)[:, np.newaxis]
            yield RunUp(poses, branch.states(samples, speeds), usual, steps[poses])


def run_up(branch: Branch, way: Array, shown: NDArray[np.intp], pace: Pace, states: Array) -> RunUp | None:
    """For the `states` at the rows of a way that are `shown`. None if none is near a lock."""
    units = branch.in_units(np.ones(way.shape[1]))
    speeds = np.broadcast_to(pace.speeds, way[shown].shape) if pace.speeds.ndim == 1 else pace.speeds
    accelerations = np.zeros_like(speeds) if pace.accelerations is None else pace.accelerations
    speed, gain = (np.abs(each[: len(shown)] / units).max(axis=1) for each in (speeds, accelerations))
    usual, spins = np.array([speed, speed**2 + gain]), np.abs(states[:, 1:, :, 0]).max(axis=2).T
    # A short lever is fast too. But only near a lock does a link double its speed within a degree's turn.
    fast = (spins[0] > _FAST * speed) & (spins[1] * _DEGREE > spins[0] ** 2)
    poses = np.flatnonzero(fast | ((speed == 0) & (spins[1] > _FAST * gain)))
    if not len(poses):
        return None
    rows, behind = shown[poses], []
    for row in rows.tolist():
        # The sketch comes before the first row, and a motion that sets out from a lock has only later ones.
        others = np.vstack([way[:row][::-1][:_MOST_ROWS], 0 * units, way[row : row + _MOST_ROWS]]) - way[row]
        lengths = np.abs(others / units).max(axis=1)
        nearest = int((lengths > _SAMPLES * _CLEAR).argmax())
        step = _CLEAR * others[nearest] / (lengths[nearest] or 1)
        behind.append(way[row] + np.outer(np.arange(1, _SAMPLES + 1), step))
    kept = np.union1d(_corners(way[: rows[-1] + 1] / units), np.r_[rows, (rows - 1).clip(0)])
    before = np.repeat(np.searchsorted(kept, rows), _SAMPLES)
    longer, taken = np.insert(way[kept], before, np.vstack(behind), axis=0), before + np.arange(len(before))
    if branch.positions(longer)[0].shape[1] <= taken[-1]:
        return None
    if pace.speeds.ndim == 1:
        return RunUp(poses, branch.states(longer, pace.speeds)[taken], usual[:, poses])
    own = Pace(*(np.repeat(each[poses], _SAMPLES, axis=0) for each in (speeds, accelerations)))
    found = paced_states(lambda unit: branch.states(longer, unit)[taken], len(taken), own)
    return RunUp(poses, found, usual[:, poses])


def _corners(way: Array) -> NDArray[np.intp]:
    """The rows at which a way from the sketch does not go straight on. The others need no second visit."""
    legs = np.diff(way, axis=0, prepend=0)
    headings = legs / np.abs(legs).max(axis=1, keepdims=True).clip(1e-300)
    return np.flatnonzero(np.abs(np.diff(headings, axis=0)).max(axis=1) > _STRAIGHT)
