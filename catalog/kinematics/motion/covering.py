"""Finding a workspace for any number of inputs, by pushing its border outwards.

Each place on the border of what has been covered keeps a pose that reaches it. From such poses every input is
run through its travel. Wherever that leaves the region, the sheets of two inputs through the farthest pose
are added. It ends when nothing leaves: not from the border, nor from the poses of a random walk.
"""

import logging
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from catalog.kinematics.motion.lines import Line, Places, Travel
from catalog.kinematics.motion.sheets import sheet
from catalog.kinematics.solver.branch import Array
from catalog.kinematics.solver.legs import Leg

# How far a chord may miss, as a part of the region's diagonal; and at most, as a part of area over perimeter.
_TOLERANCE, _FINEST, _THIN = 1.5e-4, 2e-6, 3e-3
_NEAR = 1.5
"""A place within this many tolerances of the region counts as covered."""
_STEPS, _CURVE_STEPS = 48, 720
_NEARBY = np.outer([-1, 1], [0.001, 0.002, 0.004, 0.008]).ravel()
_WALK, _MOST_CORNERS, _SITES, _CLIMBS = 4, 32, 32, 4
_MOST_PUSHES = 300
_POLISH = 20


class _Find(NamedTuple):
    """The best place on a line, by some score."""

    score: float
    line: Line
    part: float


def covered(travel: Travel) -> tuple[float, list[float], list[Array]]:
    """The area, the least and greatest x and y, and the rings."""
    cover = _Cover(travel, _TOLERANCE)
    region = cover.grown()
    if 0 < (needed := _THIN * region.area / (region.length or 1)) < cover.tolerance:
        cover = _Cover(travel, max(_TOLERANCE * 0.6 * needed / cover.tolerance, _FINEST))
        region = cover.grown()
    reach = [-cover.extreme(-1), cover.extreme(1), -cover.extreme(-1j), cover.extreme(1j)]
    return region.area, reach, list(_rings(region))


class _Cover:
    def __init__(self, travel: Travel, fineness: float) -> None:
        self._travel, self._fineness = travel, fineness
        self._random = np.random.default_rng(0)
        self._region = self._near = shapely.MultiPolygon()
        self._walk = list(self._wander())
        paths = np.array([line.path(_STEPS) for line in self._walk])
        self._diagonal = float(np.hypot(np.ptp(paths.real), np.ptp(paths.imag)))
        self._places = paths[:, 0]
        self._witnesses = [(line, 0.0) for line in self._walk]
        self._tried: list[complex] = []
        self._is_curve = not any(self._spreads(line.pose(0.4)) for line in self._walk)

    @property
    def tolerance(self) -> float:
        return self._fineness * max(self._diagonal, 1e-6 * self._travel.branch.locked.size)

    def grown(self) -> Any:
        pushes = sum(map(self._push, ([line] for line in self._walk)))
        pushes += self._push_border(_MOST_PUSHES - pushes)
        if self._travel.inputs > 2 and not self._is_curve:
            pushes += sum(self._push([self._climbed(line)]) for line in self._walk)
            pushes += self._push_border(_MOST_PUSHES - pushes)
        if pushes >= _MOST_PUSHES:
            logging.getLogger("catalog").warning(
                "The workspace was still growing, so it may be a little larger."
            )
        if not self._is_curve:
            # Sheets that meet along a line leave cracks as wide as a chord's miss.
            wider = self._region.buffer(_NEAR * self.tolerance, join_style="mitre")
            closed = wider.buffer(-_NEAR * self.tolerance, join_style="mitre")
            self._region = _without_slivers(closed.intersection(self._region.convex_hull), self.tolerance)
        return self._region.simplify(self.tolerance / 20)

    def extreme(self, way: complex) -> float:
        """How far the point gets in a direction."""

        def score(places: Places) -> Array:
            return (places * way.conjugate()).real

        corners = self._places if self._region.is_empty else shapely.get_coordinates(self._region) @ [1, 1j]
        border = float(score(corners).max())
        find = _Find(
            -np.inf, *self._witnesses[np.abs(self._places - corners[score(corners).argmax()]).argmin()]
        )
        for _ in range(4 * self._travel.inputs):
            lines = [find.line, *self._lines_at(find.line, find.part)]
            last, find = find, max(find, *(_best(line, score, zooms=1) for line in lines), key=_score)
            if find.score < last.score + self.tolerance / 30:
                break
        # Anything much farther lies beyond a lone singular pose, which only that one line passes through.
        return find.score if 0 < find.score - border < _POLISH * self.tolerance else border

    def _push_border(self, most: int) -> int:
        pushes = 0
        while pushes < most and (sites := self._sites()):
            for place, line, part in sites:
                before = self._near.area
                pushes += self._push(self._lines_at(line, part))
                if self._near.area < before + (5 * self.tolerance) ** 2:
                    self._tried.append(place)
        return pushes

    def _climbed(self, line: Line) -> Line:
        """From inside towards the border, which another fold of the mechanism may cross."""
        border = self._region.simplify(20 * self.tolerance).boundary

        def height(places: Places) -> Array:
            return np.where(self._known(places), -1, 1) * shapely.distance(
                border, shapely.points(_xy(places))
            )

        find = _best(line, height)
        for _ in range(_CLIMBS):
            if find.score > -25 * self.tolerance:
                break
            last, find = (
                find,
                max(find, *(_best(each, height) for each in self._lines_at(*find[1:])), key=_score),
            )
            if find.score < last.score + 10 * self.tolerance:
                break
        return find.line

    def _wander(self) -> Iterator[Line]:
        """The lines through the sketch, of a random walk, and along the edges of the inputs' box."""
        travel, pose = self._travel, self._travel.sketch
        yield from (Line(travel, pose, axis) for axis in range(travel.inputs))
        for step in range(_WALK * travel.inputs):
            yield (line := Line(travel, pose, step % travel.inputs))
            pose = line.pose(self._random.uniform(0.1, 0.9))
        corners = [pose]
        for axis in range(travel.inputs):
            corners = [line.pose(end) for line in self._lines_along(axis, corners) for end in _ends(line)]
            corners = [corners[each] for each in self._random.permutation(len(corners))[:_MOST_CORNERS]]
        for axis in range(travel.inputs):
            yield from self._lines_along(axis, corners)

    def _lines_along(self, axis: int, poses: list[Leg]) -> Iterator[Line]:
        """Poses that differ in only that input share a line."""
        distinct = {tuple(np.delete(pose.end, axis).round(9)): pose for pose in poses}
        return (Line(self._travel, pose, axis) for pose in distinct.values())

    def _spreads(self, pose: Leg) -> bool:
        """Whether the inputs move the point in two directions."""
        rates = pose.arrival(self._travel.point).velocities
        rates = rates[np.abs(rates) > 1e-9 * np.abs(rates).max()]
        return len(rates) > 1 and bool(np.abs(np.sin(np.angle(rates / rates[0]))).max() > 1e-7)

    def _lines_at(self, line: Line, part: float) -> list[Line]:
        """The other inputs' lines. From a lock they set out further back, to meet it again somewhere else."""
        back = self._random.uniform(0.02, 0.15)
        pose = line.pose(float(np.clip(part, back * line.locks[0], 1 - back * line.locks[1])))
        axes = [axis for axis in range(self._travel.inputs) if axis != line.axis or self._travel.inputs == 1]
        return [Line(self._travel, pose, axis) for axis in axes]

    def _push(self, lines: list[Line]) -> bool:
        """If one of these lines leaves the region, climb away from the region and cover what is there."""
        find = max(map(self._farthest, lines), key=_score)
        if find.score == 0:
            return False
        if self._is_curve:
            self._add_curve(find.line)
            return True
        for _ in range(3 * self._travel.inputs):
            others = self._lines_at(find.line, find.part)
            better = max((_best(line, self._distances, zooms=1) for line in others), key=_score)
            if better.score <= find.score + self.tolerance / 3:
                break
            find = better
        else:
            others = self._lines_at(find.line, find.part)
        others.sort(key=lambda line: -self._distances(line.path(_STEPS)).sum())
        spines = [line for line in others if np.ptp(_xy(line.path(_STEPS)), axis=0).max() > self.tolerance]
        for spine in spines[:2]:
            self._add(*sheet(spine, find.line.axis, self.tolerance, self._known_along))
        if len(spines) > 1 and any(spines[0].locks + spines[1].locks):
            # No one input moves along a lock, but these two together may.
            self._add(*sheet(spines[0], spines[1].axis, self.tolerance, self._known_along))
        if spines and not self._known(find.line.places(np.array([find.part])))[0]:
            # The place is in a swing that tore the mesh. Combed the other way, teeth crowd there.
            across = Line(self._travel, find.line.pose(find.part), find.line.axis)
            self._add(*sheet(across, spines[0].axis, self.tolerance, self._known_along))
        return True

    def _farthest(self, line: Line) -> _Find:
        """The place farthest from the region. Steps that leave it or cross a crack are looked at closely."""
        doubtful = np.flatnonzero(~self._known_along(line.path(_STEPS)))
        doubtful = doubtful if len(doubtful) < _STEPS / 4 else doubtful[:0]
        return _best(line, self._distances, more=(doubtful[:, None] + np.arange(1, 12) / 12).ravel() / _STEPS)

    def _add_curve(self, line: Line) -> None:
        """The runs of a line that are new."""
        path = line.path(_CURVE_STEPS)
        fresh = np.convolve(~self._known(path), np.ones(3), "same") > 0
        runs = np.split(_xy(path), np.flatnonzero(np.diff(fresh)) + 1)[int(not fresh[0]) :: 2]
        curves = [shapely.linestrings(run) for run in runs if np.ptp(run, axis=0).max() > self.tolerance]
        witnesses = [(line, step / _CURVE_STEPS) for step in range(len(path))]
        self._add(shapely.multilinestrings([*shapely.get_parts(self._region), *curves]), path, witnesses)

    def _add(self, region: Any, places: Places, witnesses: list[tuple[Line, float]]) -> None:
        if not self._is_curve:
            region = _without_slivers(shapely.union(self._region, region), 2 * _NEAR * self.tolerance)
        if region.is_empty:
            return
        self._region = region
        left, bottom, right, top = self._region.bounds
        self._diagonal = max(self._diagonal, float(np.hypot(right - left, top - bottom)))
        self._near = region.simplify(self.tolerance / 10).buffer(_NEAR * self.tolerance, quad_segs=1)
        shapely.prepare(self._near)
        self._places = np.concatenate([self._places, places])
        self._witnesses += witnesses

    def _known(self, places: Places) -> NDArray[np.bool_]:
        return np.asarray(shapely.contains_xy(self._near, places.real, places.imag))

    def _known_along(self, path: Places) -> NDArray[np.bool_]:
        """The same for a path, where a place is not known either if a narrow hole lies next to it."""
        known, corners = self._known(path), _xy(path)
        if known.any() and not (known.all() and self._near.contains(shapely.linestrings(corners))):
            steps = np.flatnonzero(known[:-1] & known[1:])
            chords = shapely.linestrings(np.stack([corners[steps], corners[steps + 1]], axis=1))
            crossing = steps[~shapely.covers(self._near, chords)]
            known[crossing] = known[crossing + 1] = False
        return known

    def _distances(self, places: Places) -> Array:
        """From the region, or 0 within its tolerance."""
        if self._region.is_empty:
            return np.abs(places - self._places.mean()) + self.tolerance
        distances, outside = np.zeros(len(places)), ~self._known(places)
        if outside.any():
            distances[outside] = shapely.distance(self._region, shapely.points(_xy(places[outside])))
        return distances

    def _sites(self) -> list[tuple[complex, Line, float]]:
        """Poses all along the border and in its notches and tips, where none has been tried in vain."""
        sites, gap, taken = [], self._region.length / _SITES, np.array(self._tried, dtype=complex)
        for ring in _rings(self._region.simplify(self.tolerance)):
            corners = ring @ np.array([1, 1j])
            sides = np.diff(corners)
            run = np.cumsum([0, *np.abs(sides)])
            even = np.interp(np.linspace(0, run[-1], 2 + int(run[-1] / gap), endpoint=False), run, corners)
            turns = np.angle(sides * np.roll(sides, 1).conj())
            notches = corners[:-1][(turns < -0.1) | (turns > 2)]
            cracks = corners[:-1][turns < -2.5]
            for places, apart in ((notches, gap / 8), (even, gap / 2)):
                for place in places.tolist():
                    if not (np.abs(taken - place) < min(apart, run[-1] / 6)).any():
                        taken = np.append(taken, place)
                        sites += ((place, *each) for each in self._witnesses_near(place, place in cracks))
        return sites

    def _witnesses_near(self, place: complex, is_crack: bool) -> list[tuple[Line, float]]:
        """The nearest, thrice if it is at a lock, as each try differs. A crack's end gets others too."""
        distances = np.abs(self._places - place)
        others = np.argsort(distances)[[4, 16, 64, 128]] if is_crack and len(distances) > 128 else []
        line, part = nearest = self._witnesses[distances.argmin()]
        at_lock = (part < 0.02 and line.locks[0]) or (part > 0.98 and line.locks[1])
        return [nearest] * (3 if at_lock and self._travel.inputs > 2 else 1) + [
            self._witnesses[n] for n in others
        ]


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


def _ends(line: Line) -> tuple[float, float]:
    """The parts at a line's ends, or well short of its locks, which would cut other lines short."""
    return 0.15 * line.locks[0], 1 - 0.15 * line.locks[1]


def _score(find: _Find) -> float:
    return find.score


def _without_slivers(region: Any, width: float) -> Any:
    """With no hole narrower than twice a width, and no speck or stray line left by rounding."""
    parts = []
    for part in shapely.get_parts(region):
        if part.area > (width / 10) ** 2:
            holes = [ring for ring in part.interiors if not shapely.Polygon(ring).buffer(-width).is_empty]
            parts.append(shapely.Polygon(part.exterior, holes))
    return parts[0] if len(parts) == 1 else shapely.union_all(parts)


def _rings(region: Any) -> Iterator[Array]:
    if region.area:
        for part in sorted(shapely.get_parts(region), key=lambda part: -part.area):
            yield from map(shapely.get_coordinates, shapely.get_rings(shapely.geometry.polygon.orient(part)))
    else:
        for part in shapely.get_parts(region):
            corners = shapely.get_coordinates(part)
            yield np.concatenate([corners, corners[-2::-1]])


def _xy(places: Places) -> Array:
    return np.column_stack([places.real, places.imag])
