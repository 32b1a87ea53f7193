"""Finding a workspace as a union of sheets, by pushing its border outwards.

Each place on the border of what has been covered keeps a pose that reaches it. From such poses every input is
run through its travel. Wherever that leaves the region, the sheets of two inputs through the farthest pose
are added. It ends when nothing leaves: not from the border, nor from a survey of the whole box of inputs.
"""

import math
from collections.abc import Callable
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from catalog.kinematics.motion.covering.lines import Line, Places, Rim, Witness
from catalog.kinematics.motion.covering.region import Cover, Region
from catalog.kinematics.motion.covering.sheets import sheet
from catalog.kinematics.motion.covering.survey import draws_curve
from catalog.kinematics.motion.reaching import Reach
from catalog.kinematics.solver.branch import Array

# How far a chord may miss, as a part of the region's diagonal; and at most, as a part of area over perimeter.
_FINENESS, _FINEST, _THIN = 1.5e-4, 2e-6, 3e-3
_ROUGH_FINENESS, _ROUGH_PUSHES = 2e-3, 24
_STEPS = 48
_NEARBY = np.outer([-1, 1], [0.001, 0.002, 0.004, 0.008]).ravel()
# Which of the poses nearest to a stubborn place are tried.
_RANKS = (0, 4, 16, 64, 128)
_CLIMBS, _MOST_PUSHES = 4, 300
# The most tolerances by which a reach may lie outside the outline.
_POLISH = 20
# In tolerances: the gain at which a climb ends, by its aim; and the depth at which one has met the border.
_REACH_GAIN, _PUSH_GAIN, _FOLD_GAIN, _NEAR_BORDER = 0.03, 0.3, 10, 25
# Parts of a line, from its end.
_AT_LOCK, _BESIDE_LOCK = 0.05, 0.25


class _Find(NamedTuple):
    """The best place on a line, by some score."""

    score: float
    line: Line
    part: float


def sheeted(survey: list[Line], *, rough: bool) -> Cover:
    """A `rough` one is found in bounded work, and may fall short beside a lock."""
    if rough:
        search = _Search(survey, _ROUGH_FINENESS, _ROUGH_PUSHES)
    else:
        search = _Search(survey, _FINENESS)
        shape, tolerance = search.region.shape, search.region.tolerance
        if 0 < (needed := _THIN * shape.area / (shape.length or 1)) < tolerance:
            search = _Search(survey, max(_FINENESS * 0.6 * needed / tolerance, _FINEST))
    doubt = "The workspace was still growing" if search.pushes >= _MOST_PUSHES else None
    doubt = "Locks make part of the border" if search.met_locks else doubt
    reach = [-search.extreme(-1), search.extreme(1), -search.extreme(-1j), search.extreme(1j)]
    return Cover(search.region.shape.area, reach, list(search.region.rings()), doubt)


class _Search:
    def __init__(self, survey: list[Line], fineness: float, most_pushes: float = math.inf) -> None:
        self._most_pushes, travel = most_pushes, survey[0].travel
        self._travel, self._random = travel, np.random.default_rng(0)
        self._tried: list[complex] = []
        self.pushes, self.met_locks = 0, False
        paths = np.array([line.path(_STEPS) for line in survey])
        diagonal = max(np.hypot(np.ptp(paths.real), np.ptp(paths.imag)), 1e-6 * travel.branch.locked.size)
        self.region = Region(paths[:, 0], [(line, 0.0) for line in survey], float(diagonal), fineness)
        self._is_curve = draws_curve(survey)
        for line in survey:
            self._push([line])
        self._push_border()
        if travel.inputs > 1 and any(any(line.locks) for line in survey):
            # What lies in the shadow of a small lock is easily missed, so the border gets a second round.
            self._tried.clear()
            self._push_border()
        if travel.inputs > 2 and self.region.shape.area:
            for line in survey:
                # Another fold of the mechanism may cross the border where no pose on it leads.
                self._push(
                    [self._climb(line, self.region.heights, _CLIMBS, _FOLD_GAIN, top=-_NEAR_BORDER).line]
                )
            self._push_border()
        self.region.finish(self._is_reached)

    def extreme(self, way: complex) -> float:
        """How far the point gets in a direction."""

        def score(places: Places) -> Array:
            return (places * way.conjugate()).real

        corners = self.region.corners()
        corner = corners[score(corners).argmax()]
        border, ((line, part),) = float(score(corner)), self.region.witnesses(corner)
        start = _highest([line, *self._lines_at(line, part)], score, zooms=1).line
        best = self._climb(start, score, 4 * self._travel.inputs, _REACH_GAIN, zooms=1).score
        # Anything much farther lies beyond a lone singular pose, which only that one line passes through.
        return best if 0 < best - border < _POLISH * self.region.tolerance else border

    def _is_reached(self, place: complex) -> bool:
        reach = Reach(self._travel.branch, self._travel.point, None)
        return any(
            reach.reaches(line.pose(part), place) for line, part in self.region.witnesses(place, _RANKS)
        )

    def _lines_at(self, line: Line, part: float) -> list[Line]:
        """The other inputs' lines. From a lock they often set out further back, to meet it elsewhere."""
        back = 0.3 * max(self._random.uniform(-0.4, 1), 0) ** 2
        pose = line.pose(float(np.clip(part, back * line.locks[0], 1 - back * line.locks[1])))
        axes = [axis for axis in range(self._travel.inputs) if axis != line.axis or self._travel.inputs == 1]
        return [Line(self._travel, pose, axis) for axis in axes]

    def _detours(self, lines: list[Line]) -> list[Line]:
        """Lines from somewhere along these. An input that leaves the point still may move a lock aside."""
        return [each for line in lines for each in self._lines_at(line, self._random.uniform(0.1, 0.9))]

    def _climb(
        self,
        line: Line,
        score: Callable[[Places], Array],
        most: int,
        gain: float,
        *,
        top: float = np.inf,
        zooms: int = 0,
    ) -> _Find:
        """Raise a score by one input at a time, until it gains too little or is at `top`, in tolerances."""
        find, tolerance = _best(line, score, zooms), self.region.tolerance
        for _ in range(most):
            if find.score > top * tolerance:
                break
            better = _highest(self._lines_at(find.line, find.part), score, zooms)
            if better.score < find.score + gain * tolerance:
                return better if better.score > find.score else find
            find = better
        return find

    def _push_border(self) -> None:
        while self.pushes < min(_MOST_PUSHES, self._most_pushes) and (
            sites := list(self.region.sites(self._tried))
        ):
            for place, is_stubborn in sites:
                before = self.region.bulk
                witnesses = self.region.witnesses(place, _RANKS if is_stubborn else (0,))
                # Each try from a lock differs.
                again = (
                    witnesses[:1] * 2
                    if self._travel.inputs > 1 and _near_lock(witnesses[0], _AT_LOCK)
                    else []
                )
                for witness in witnesses + again:
                    lines = self._lines_at(*witness)
                    self._push(lines + self._detours(lines) if self._is_curve and again else lines)
                if self.region.bulk < before + (5 * self.region.tolerance) ** 2:
                    self._tried.append(place)

    def _push(self, lines: list[Line]) -> None:
        """If one of these lines leaves the region, climb away from the region and cover what is there."""
        if self.pushes >= self._most_pushes:
            return
        region, find = self.region, max(map(self._farthest, lines), key=_score)
        if find.score == 0:
            return
        self.pushes += 1
        if self._is_curve:
            region.add_curve(find.line)
            return
        find = max(
            find,
            self._climb(find.line, region.distances, 3 * self._travel.inputs, _PUSH_GAIN, zooms=1),
            key=_score,
        )
        spines = [
            line
            for line in self._lines_at(*find[1:])
            if abs(np.diff(line.path(_STEPS))).sum() > region.tolerance
        ]
        spines = sorted(spines, key=lambda line: -region.distances(line.path(_STEPS)).sum())[:2]
        for spine in spines:
            self._add_sheet(spine, find.line.axis)
        for (line, part), (along, _), (third, _) in permutations(
            [find[1:], *((s, s.own_part) for s in spines)], 3
        ):
            # No one input moves along a lock, so a second keeps to it.
            if _near_lock((line, part), _BESIDE_LOCK):
                self.met_locks = True
                self._add_sheet(
                    Rim(Line(self._travel, line.pose(0.5), along.axis), line.axis, round(part)), third.axis
                )
        if spines and not region.holds(find.line.places(np.array([find.part])))[0]:
            # The place is in a swing that tore the mesh. Meshed the other way, lines crowd there.
            self._add_sheet(Line(self._travel, find.line.pose(find.part), find.line.axis), spines[0].axis)

    def _add_sheet(self, spine: Line | Rim, axis: int) -> None:
        self.region.add_sheet(sheet(spine, axis, self.region.tolerance, self.region.holds_along))

    def _farthest(self, line: Line) -> _Find:
        """The place farthest from the region. A few steps that leave it or cross a crack are looked into."""
        doubtful = np.flatnonzero(~self.region.holds_along(line.path(_STEPS)))
        doubtful = doubtful if len(doubtful) < _STEPS / 4 else doubtful[:0]
        return _best(
            line, self.region.distances, more=np.add.outer(doubtful, np.arange(12) / 12).ravel() / _STEPS
        )


def _near_lock(witness: Witness, within: float) -> bool:
    line, part = witness
    return abs(part - round(part)) < within and line.locks[round(part)]


def _highest(lines: list[Line], score: Callable[[Places], Array], zooms: int) -> _Find:
    return max((_best(line, score, zooms) for line in lines), key=_score)


def _best(line: Line, score: Callable[[Places], Array], zooms: int = 0, more: ArrayLike = ()) -> _Find:
    # A line that sets out from the border may leave the region for only a short way.
    parts = np.unique(
        np.concatenate([np.linspace(0, 1, _STEPS + 1), line.own_part + _NEARBY, more]).clip(0, 1)
    )
    scores = score(line.places(parts))
    for _ in range(zooms):
        best = int(scores.argmax())
        parts = np.linspace(parts[max(best - 1, 0)], parts[min(best + 1, len(parts) - 1)], _STEPS + 1)
        scores = score(line.places(parts))
    return _Find(float(scores.max()), line, float(parts[scores.argmax()]))


def _score(find: _Find) -> float:
    return find.score
