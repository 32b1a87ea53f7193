"""The poses that the parts must allow, which can be filled in wherever a closer look is needed."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog.kinematics.motion.motion import Motion, input_range, solve
from catalog.mechanisms.lengths import exact_sketch
from catalog.mechanisms.mechanism import Mechanism

Array = NDArray[np.float64]
Places = NDArray[np.complex128]

MAX_POSES = 20_000
# No step is longer, in degrees or hundredths of the mechanism's size, for an input or for a link.
_STEP = 3
_HALVINGS = 12
# Rays go to a grid on the faces of the inputs' box, with so many values to an edge.
_GRID = {2: 17, 3: 6, 4: 3, 5: 2, 6: 2}


class Run(NamedTuple):
    """Poses between which the inputs go straight, with a row of turns and of shifts for each link."""

    inputs: Array
    turns: Places
    shifts: Places


class Travel:
    """Runs of poses, one after another."""

    def __init__(self, mechanism: Mechanism, runs: Sequence[Run] = ()) -> None:
        """`mechanism` has its exact lengths. With no runs it stands still."""
        self.mechanism, self.runs = mechanism, [run for run in runs if len(run.inputs)]
        ones = np.ones((len(mechanism.links), 1), dtype=complex)
        inputs, turns, shifts = zip(
            *self.runs or [Run(np.zeros((1, len(mechanism.inputs))), ones, 0 * ones)], strict=True
        )
        self.inputs = np.concatenate(inputs)
        self._turns = dict(zip(mechanism.links, np.hstack(turns), strict=True))
        self._shifts = dict(zip(mechanism.links, np.hstack(shifts), strict=True))
        self.steps = np.linalg.norm(np.diff(self.inputs, axis=0) / _input_units(mechanism), axis=1)
        """How far the inputs move from each pose to the next: 0 from one run to another."""
        self.steps[np.cumsum([len(rows) for rows in inputs[:-1]], dtype=int) - 1] = 0

    def __len__(self) -> int:
        return len(self.inputs)

    def seen(self, link: str, places: ArrayLike, by: str) -> Places:
        """Where some places on a link are in the sketch of the link `by`: a row for each pose."""
        moved = (
            self._turns[link][:, None] * np.asarray(places) + (self._shifts[link] - self._shifts[by])[:, None]
        )
        return np.asarray(moved / self._turns[by][:, None])

    def turn(self, link: str) -> float:
        """How far a link swings, in degrees."""
        return float(np.degrees(np.ptp(np.unwrap(np.angle(self._turns[link])))))

    def strides(self, paths: Places) -> Array:
        """A bound on how far any of some points goes from each pose to the next.

        A chord is shorter than its path, and may be nothing where a point turns back. So the bound is half as
        much again as the greatest speed in the step and its two neighbours.
        """
        chords = np.abs(np.diff(paths, axis=0)).max(axis=1)
        speeds = np.zeros(len(chords) + 2)
        np.divide(chords, self.steps, out=speeds[1:-1], where=self.steps > 0)
        return np.asarray(1.5 * self.steps * np.maximum(np.maximum(speeds[:-2], speeds[2:]), speeds[1:-1]))

    def halved(self, steps: NDArray[np.bool_]) -> Self:
        """With one more pose in the middle of each chosen step."""
        runs, start = [], 0
        for run in self.runs:
            rows = run.inputs
            (chosen,) = np.nonzero(steps[start : start + len(rows) - 1])
            more = np.insert(rows, chosen + 1, (rows[chosen] + rows[chosen + 1]) / 2, axis=0)
            runs.append(_run(self.mechanism, more) if len(chosen) else run)
            start += len(rows)
        return type(self)(self.mechanism, runs)

    def smooth(self) -> "Travel":
        """With more poses wherever a link moves fast, as it does near a limit."""
        travel, mechanism = self, self.mechanism
        middle = np.mean([complex(*at) for at in mechanism.points.values()])
        probes = middle + mechanism.size / 2 * np.array([-1, 1])
        for _ in range(_HALVINGS):
            paths = np.hstack([travel.seen(link, probes, mechanism.frame) for link in mechanism.links])
            chords = np.abs(np.diff(paths, axis=0)).max(axis=1)
            long = (chords > 2 * _STEP * mechanism.size / 100) & (travel.steps > 0)
            if not long.any() or len(travel) + long.sum() > MAX_POSES:
                break
            travel = travel.halved(long)
        return travel


def travel_of(subject: Mechanism | Motion) -> Travel:
    """All the poses on the way through a motion, or else all that a mechanism's inputs allow."""
    if isinstance(subject, Motion):
        mechanism, routes = subject.mechanism, [subject._way] if len(subject) else []
    else:
        mechanism = exact_sketch(subject)
        routes = _rays(mechanism) if len(mechanism.inputs) > 1 else [np.array(input_range(mechanism))]
    if len(mechanism.inputs) == 1:
        # On one branch the pose follows from the input, so only the ends matter.
        routes = [np.array([route.min(axis=0), route.max(axis=0)]) for route in routes]
    return Travel(mechanism, [_run(mechanism, _filled(mechanism, route)) for route in routes]).smooth()


def travel_through(motion: Motion) -> Travel:
    """Only the motion's own poses."""
    return Travel(motion.mechanism, [_poses(motion)])


def _run(mechanism: Mechanism, inputs: Array) -> Run:
    return _poses(solve(mechanism, inputs))


def _poses(motion: Motion) -> Run:
    mechanism = motion.mechanism
    turns = np.exp(1j * np.radians([motion.angles[link] for link in mechanism.links]))
    shifts = np.array([motion.path_of(link, (0, 0)) for link in mechanism.links]) @ [1, 1j]
    return Run(motion.inputs.reshape(len(motion), len(mechanism.inputs)), turns, shifts)


def _rays(mechanism: Mechanism) -> list[Array]:
    """Straight ways from the sketch to the ends of the ranges, each as far as the mechanism goes.

    An input with no range has the one that `solve` covers.
    """
    count, swept = len(mechanism.inputs), np.transpose(input_range(mechanism))
    given = mechanism.ranges or (None,) * count
    low, high = np.array([each or own for each, own in zip(given, swept, strict=True)], dtype=float).T
    grid = product(np.linspace(0, 1, _GRID[count]), repeat=count) if count in _GRID else ()
    ends = [low + np.array(parts) * (high - low) for parts in grid if 0 in parts or 1 in parts]
    rays = []
    for end in np.unique([*ends, low, high, *np.diag(low), *np.diag(high)], axis=0):
        limit = solve(mechanism, [end]).limit
        rays.append(np.array([0 * end, end if limit is None else (1 - 1e-9) * np.array(limit)]))
    return rays


def _filled(mechanism: Mechanism, route: Array) -> Array:
    """A route with rows between its own."""
    lengths = np.linalg.norm(np.diff(route, axis=0) / _input_units(mechanism), axis=1)
    counts = np.ceil(lengths / max(_STEP, lengths.sum() / MAX_POSES)).astype(int)
    least = 24 // len(lengths) if len(lengths) else 0
    pieces = [
        np.linspace(first, last, max(count, least), endpoint=False)
        for first, last, count in zip(route, route[1:], counts, strict=False)
        if count
    ]
    return np.concatenate([*pieces, route[-1:]])


def _input_units(mechanism: Mechanism) -> Array:
    return np.array(
        [mechanism.size / 100 if each.joint in mechanism.sliders else 1 for each in mechanism.inputs]
    )
