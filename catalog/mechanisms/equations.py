"""A mechanism's joints as equations in the poses of its links, for work on one pose at a time.

A pose has three numbers for each moving link: its turn and its shift from the sketch. Lengths are divided by
the mechanism's size, and a turn is multiplied by its link's radius, so all are of one scale in any units.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from catalog.mechanisms.algebra import RANK_TOLERANCE, Array, Matrix
from catalog.mechanisms.joints import KINDS
from catalog.mechanisms.joints.gaps import gap_slopes
from catalog.mechanisms.joints.rows import Displacement
from catalog.mechanisms.joints.rows import Motions as Motions
from catalog.mechanisms.joints.slider import direction_of as direction_of
from catalog.mechanisms.mechanism import (
    Input,
    Mechanism,
    Point,
    all_joints,
    input_row,
    listed_joints,
    rounding,
)
from catalog.mechanisms.resketching import reshaped_centre

Shapes: TypeAlias = Mapping[str, Mapping[str, complex]]
"""For some links, the places of their points when they have not moved, if not as sketched."""

_SPARSE_FROM = 64
_ANGLE_LEVERS = np.array([1.0, -1.0, 0.0])
# A link that is no more than a point still needs a radius to measure its turn by.
_POINTLIKE, _NOMINAL_RADIUS = 1e-6, 0.25

# Here its arguments are arrays, with an entry for each row.
_gap_slopes: Callable[..., tuple[Any, ...]] = gap_slopes


class Equations:
    """The constraints of the joints, then those of any `held` inputs."""

    def __init__(
        self, mechanism: Mechanism, *, held: tuple[Input, ...] = (), shapes: Shapes | None = None
    ) -> None:
        self._mechanism = mechanism
        self._shapes = shapes or {}
        self.links = [link for link in mechanism.links if link != mechanism.frame]
        self._number = {link: number for number, link in enumerate([*self.links, mechanism.frame])}
        # Measured from a point of the sketch, so that a far origin adds no rounding to the gaps.
        self._origin = complex(*next(iter(mechanism.points.values())))
        places = {link: [mechanism.points[p] for p in mechanism.links[link]] for link in self._number}
        for _, joint in listed_joints(mechanism):
            for link in joint.joined(mechanism):
                places[link] += joint.places
        self._centres, self._radii = map(np.array, zip(*map(self._extent, places.values()), strict=True))
        self.rows = rows = [
            row for name, joint in all_joints(mechanism) for row in joint.rows(name, mechanism)
        ]
        rows += (input_row(mechanism, given) for given in held)
        # A row with fewer links than the most is filled up with the frame, which does not move.
        width, frame = max(len(row.links) for row in rows), (mechanism.frame,)
        self._sides = np.array([[self._number[link] for link in (row.links + frame)[:width]] for row in rows])
        self._pairs = self._sides[:, :2]
        self._weights = np.where([row.is_angle for row in rows], self._radii[self._pairs].min(axis=1), 0)
        self._levers = self._weights[:, np.newaxis] * _ANGLE_LEVERS[:width]
        for levers, row in zip(self._levers, rows, strict=True) if mechanism.couplings else ():
            levers[: len(row.levers)] = np.divide(row.levers, mechanism.size)
        self._curves = {number: row.curve for number, row in enumerate(rows) if row.curve}
        ends = np.array([(row.at, row.at) for row in rows])
        for own, row in zip(ends, rows, strict=True) if shapes else ():
            own[:] = [self._place(link, row.point, row.at) for link in row.links[:2]]
        self._arms = self._scaled(ends) - self._centres[self._pairs]
        self._directions = np.array([row.direction for row in rows])
        self._turning = np.array([row.turning for row in rows])

    @cached_property
    def tolerance(self) -> float:
        """The singular value of the Jacobian below which it counts as zero."""
        return max(RANK_TOLERANCE, rounding(self._mechanism))

    @property
    def names(self) -> list[str]:
        return [f"{row.joint} {row.part}" for row in self.rows]

    @property
    def sketch(self) -> Array:
        return np.zeros(3 * len(self.links))

    def __call__(self, pose: Array) -> tuple[Array, Array]:
        """The residuals and their Jacobian."""
        residuals, slopes = self._linearised(pose)
        return residuals, self._matrix(slopes, self._sides, sparse=False)

    def compact(self, pose: Array) -> tuple[Array, Matrix]:
        """The same, but a large mechanism's Jacobian is sparse."""
        residuals, slopes = self._linearised(pose)
        return residuals, self._matrix(slopes, self._sides, sparse=len(self.links) >= _SPARSE_FROM)

    def driven(self, strokes: Array) -> Array:
        """The residuals when the held inputs have moved by so many radians, or sizes."""
        residuals = np.zeros(len(self.rows))
        weights = self._weights[len(residuals) - len(strokes) :]
        residuals[len(residuals) - len(strokes) :] = strokes * np.where(weights > 0, weights, 1)
        return residuals

    def joining(self) -> NDArray[np.int64]:
        """For each row, the numbers in `links` of those that it joins. The frame's is -1."""
        return np.where(self._sides < len(self.links), self._sides, -1)

    def _linearised(self, pose: Array) -> tuple[Array, Array]:
        """The residuals, and their derivatives by the turn and shift of each row's two links."""
        angles, centres = self._unpack(pose)
        turns = np.exp(1j * angles)[self._pairs]
        arms, origins = turns * self._arms, centres[self._sides]
        directions = self._directions * np.where(self._turning, turns[:, 1], 1)
        for number, curve in self._curves.items():
            turn, centre = turns[number, 1], self._centres[self._sides[number, 1]]
            point = centre + (origins[number, 0] + arms[number, 0] - origins[number, 1]) / turn
            point = self._origin + self._mechanism.size * point
            foot, normal = curve.foot(point, curve.nearest(point))
            arms[number, 1], directions[number] = turn * (self._scaled(foot) - centre), turn * normal
        gaps, *moments = _gap_slopes(directions, *arms.T, origins[:, 0] - origins[:, 1], self._turning)
        slopes = np.zeros((*self._sides.shape, 3))
        slopes[:, 0, 0], slopes[:, 1, 0] = moments
        slopes[..., 0] = (slopes[..., 0] + self._levers) / self._radii[self._sides]
        slopes[:, 0, 1], slopes[:, 0, 2] = directions.real, directions.imag
        slopes[:, 1, 1:] = -slopes[:, 0, 1:]
        return gaps + (self._levers * angles[self._sides]).sum(axis=1), slopes

    def _matrix(self, slopes: Array, links: NDArray[np.int64], *, sparse: bool) -> Matrix:
        rows, shape = np.arange(len(slopes))[:, None], (len(slopes), 3 * len(self._number))
        if sparse:
            from catalog.mechanisms.sparse import from_entries

            rows, columns = np.broadcast_arrays(rows[..., None], 3 * links[..., None] + np.arange(3))
            return from_entries(slopes.ravel(), rows.ravel(), columns.ravel(), shape)[:, :-3]
        matrix = np.zeros((len(slopes), len(self._number), 3))
        matrix[rows, links] = slopes
        return matrix.reshape(shape)[:, :-3]

    def point_rows(self) -> Matrix:
        """The velocity of each point in the sketch, as rows like those of the compact Jacobian.

        A wheel or a cam is seen to turn even if its centre is its only point, so it has a row for that.
        """
        mechanism, rows, links = self._mechanism, list[tuple[float, float, float]](), []
        coupled = {link for each in mechanism.couplings.values() for link in each.joined(mechanism)}
        for number, link in enumerate(self.links):
            if link in coupled:
                rows.append((1, 0, 0))
                links.append(number)
            for point in self._mechanism.links[link]:
                place = self._scaled(self._place(link, point, complex(*self._mechanism.points[point])))
                arm = (place - self._centres[number]) / self._radii[number]
                rows += [(-arm.imag, 1, 0), (arm.real, 0, 1)]
                links += [number, number]
        slopes, sides = np.reshape(rows, (-1, 1, 3)), np.array(links, dtype=np.int64)[:, None]
        return self._matrix(slopes, sides, sparse=len(self.links) >= _SPARSE_FROM)

    def turns(self, pose: Array) -> Array:
        """Each link's turn in radians, and last the frame's."""
        return self._unpack(pose)[0]

    def turn(self, pose: Array) -> float:
        """The greatest turn of any link, in radians."""
        return float(abs(self.turns(pose)).max())

    def motions(self, pose: Array) -> Motions:
        angles, centres = self._unpack(pose)
        before, after = (self._origin + self._mechanism.size * each for each in (self._centres, centres))
        shifts = after - np.exp(1j * angles) * before
        return {link: (float(angles[n]), complex(shifts[n])) for link, n in self._number.items()}

    def pose_of(self, motions: Motions) -> Array:
        """The inverse of `motions`."""
        angles, shifts = map(np.array, zip(*map(motions.__getitem__, self.links), strict=True))
        before = self._origin + self._mechanism.size * self._centres[:-1]
        travel = ((np.exp(1j * angles) - 1) * before + shifts) / self._mechanism.size
        return np.column_stack([angles * self._radii[:-1], travel.real, travel.imag]).ravel()

    def posed(self, pose: Array) -> Mechanism:
        """The mechanism sketched in another pose."""
        return moved(self._mechanism, self.motions(pose), self._shapes)

    def _unpack(self, pose: Array) -> tuple[Array, NDArray[np.complex128]]:
        turn, x, y = np.concatenate([pose, np.zeros(3)]).reshape(-1, 3).T
        return turn / self._radii, self._centres + x + 1j * y

    def _scaled(self, place: Any) -> Any:
        return (place - self._origin) / self._mechanism.size

    def _place(self, link: str, point: str | None, drawn: complex) -> complex:
        return self._shapes[link].get(point, drawn) if point and link in self._shapes else drawn

    def _extent(self, own: list[Point]) -> tuple[complex, float]:
        places = [complex(*at) for at in own]
        centre = sum(places) / len(places)
        radius = max(abs(place - centre) for place in places) / self._mechanism.size
        return self._scaled(centre), radius if radius > _POINTLIKE else _NOMINAL_RADIUS


def moved(mechanism: Mechanism, motions: Motions, shapes: Shapes) -> Mechanism:
    """The mechanism sketched with its links moved."""
    points = dict(mechanism.points)
    move = Displacement(mechanism, motions, points)
    for link in (*mechanism.links, mechanism.frame):
        for point in mechanism.links[link]:
            place = shapes[link][point] if link in shapes else complex(*mechanism.points[point])
            points[point] = move.carry(link, place)
    joints: dict[str, Any] = {
        section: {name: joint.moved(move) for name, joint in getattr(mechanism, section).items()}
        for section in KINDS
    }
    masses = {
        link: mass._replace(at=move.carry(link, reshaped_centre(mechanism, link, shapes.get(link))))
        for link, mass in mechanism.masses.items()
    }
    return replace(mechanism, points=points, lengths={}, masses=masses, **joints)
