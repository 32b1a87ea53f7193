"""A mechanism's joints as equations in the poses of its links, for work on one pose at a time.

A pose has three numbers for each moving link: its turn and its shift from the sketch. Lengths are divided by
the mechanism's size, and a turn is multiplied by its link's radius, so all are of one scale in any units.
"""

import cmath
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from catalog.mechanisms.algebra import Array, Matrix
from catalog.mechanisms.mechanism import Input, Mechanism, sliding_pairs
from catalog.mechanisms.resketching import reshaped_centre

Shapes: TypeAlias = Mapping[str, Mapping[str, complex]]
"""For some links, the places of their points when they have not moved, if not as sketched."""
Motions: TypeAlias = Mapping[str, tuple[float, complex]]
"""For each link, a turn about the origin in radians, and then a shift."""

_SPARSE_FROM = 64


class _Row(NamedTuple):
    """The gap from a point of `first` to a point of `second`, along a direction; or their relative turn."""

    name: str
    first: str
    second: str
    ends: tuple[complex, complex] | None = None
    direction: complex = 0
    turns_with_first: bool = False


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
        self._pairs_at: dict[str, list[complex]] = {link: [] for link in self._number}
        for pair in sliding_pairs(mechanism):
            for link in pair.links:
                self._pairs_at[link].append(complex(*pair.at))
        self._centres, self._radii = map(np.array, zip(*map(self._extent, self._number), strict=True))
        rows = [*self._joint_rows(), *map(self._input_row, held)]
        self.names = [row.name for row in rows]
        self._sides = np.array([[self._number[row.first], self._number[row.second]] for row in rows])
        is_gap = np.array([row.ends is not None for row in rows])
        self._weights = np.where(is_gap, 0, self._radii[self._sides].min(axis=1))
        ends = np.array([list(map(self._scaled, row.ends or (0, 0))) for row in rows])
        self._arms = ends - self._centres[self._sides]
        self._directions = np.array([row.direction for row in rows], dtype=complex)
        self._turning = np.array([row.turns_with_first for row in rows])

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
        residuals = np.zeros(len(self.names))
        weights = self._weights[len(residuals) - len(strokes) :]
        residuals[len(residuals) - len(strokes) :] = strokes * np.where(weights > 0, weights, 1)
        return residuals

    def joining(self) -> NDArray[np.int64]:
        """For each row, the numbers in `links` of the two that it joins. The frame's is -1."""
        return np.where(self._sides < len(self.links), self._sides, -1)

    def _linearised(self, pose: Array) -> tuple[Array, Array]:
        """The residuals, and their derivatives by the turn and shift of each row's two links."""
        angles, centres = self._unpack(pose)
        turns = np.exp(1j * angles)[self._sides]
        arms = turns * self._arms
        ends, swings = centres[self._sides] + arms, angles[self._sides]
        gaps = ends[:, 1] - ends[:, 0]
        along = np.conj(self._directions * np.where(self._turning, turns[:, 0], 1))
        residuals = (along * gaps).real + self._weights * (swings[:, 1] - swings[:, 0])

        slopes = np.empty((len(residuals), 2, 3))
        for side, sign in enumerate((-1, 1)):
            spin = sign * ((along * 1j * arms[:, side]).real + self._weights)
            if side == 0:
                spin += self._turning * (along * gaps).imag
            slopes[:, side, 0] = spin / self._radii[self._sides[:, side]]
            slopes[:, side, 1], slopes[:, side, 2] = sign * along.real, -sign * along.imag
        return residuals, slopes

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
        """The velocity of each point in the sketch, as rows like those of the compact Jacobian."""
        rows, links = [], []
        for number, link in enumerate(self.links):
            for point in self._mechanism.links[link]:
                place = self._scaled(self._place(link, point))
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

    def _scaled(self, place: complex) -> complex:
        return (place - self._origin) / self._mechanism.size

    def _place(self, link: str, point: str) -> complex:
        return self._shapes[link][point] if link in self._shapes else complex(*self._mechanism.points[point])

    def _extent(self, link: str) -> tuple[complex, float]:
        mechanism = self._mechanism
        places = [complex(*mechanism.points[point]) for point in mechanism.links[link]]
        places += self._pairs_at[link]
        centre = sum(places) / len(places)
        radius = max(abs(place - centre) for place in places) / mechanism.size
        return self._scaled(centre), radius if radius > 1e-6 else 0.25

    def _joint_rows(self) -> Iterator[_Row]:
        for point, (first, *others) in self._mechanism.pins.items():
            for other in others:
                name = f"{point} {other}" if len(others) > 1 else point
                ends = self._place(first, point), self._place(other, point)
                yield _Row(f"{name} x", first, other, ends, 1)
                yield _Row(f"{name} y", first, other, ends, 1j)
        for pairs in (self._mechanism.sliders, self._mechanism.contacts):
            for name, (links, at, angle) in pairs.items():
                yield _Row(f"{name} across", *links, (complex(*at),) * 2, 1j * direction_of(angle), True)
                if pairs is self._mechanism.sliders:
                    yield _Row(f"{name} turn", *links)

    def _input_row(self, given: Input) -> _Row:
        if (slider := self._mechanism.sliders.get(given.joint)) is None:
            return _Row(f"{given.joint} input", *given.links)
        ends = (complex(*slider.at),) * 2
        return _Row(f"{given.joint} input", *given.links, ends, direction_of(slider.angle), True)


def direction_of(degrees: float) -> complex:
    return cmath.rect(1, math.radians(degrees))


def moved(mechanism: Mechanism, motions: Motions, shapes: Shapes) -> Mechanism:
    """The mechanism sketched with its links moved."""

    def carry(link: str, place: complex) -> tuple[float, float]:
        if link != mechanism.frame:
            place = cmath.exp(1j * motions[link][0]) * place + motions[link][1]
        return place.real + 0.0, place.imag + 0.0

    carriers = {
        point: link for link in (*mechanism.links, mechanism.frame) for point in mechanism.links[link]
    }
    points = {
        point: carry(link := carriers[point], shapes[link][point] if link in shapes else complex(*at))
        for point, at in mechanism.points.items()
    }

    def carried(pairs: Mapping[str, Any]) -> dict[str, Any]:
        # The point of a slider stays with its block, which is the link with fewer points.
        holders = {
            name: min(
                pair.links[::-1], key=lambda link: (link == mechanism.frame, len(mechanism.links[link]))
            )
            for name, pair in pairs.items()
        }
        return {
            name: pair._replace(
                at=carry(holders[name], complex(*pair.at)),
                angle=pair.angle
                + math.degrees(0 if mechanism.frame in pair.links else motions[holders[name]][0]),
            )
            for name, pair in pairs.items()
        }

    return replace(
        mechanism,
        points=points,
        lengths={},
        sliders=carried(mechanism.sliders),
        contacts=carried(mechanism.contacts),
        masses={
            link: mass._replace(at=carry(link, reshaped_centre(mechanism, link, shapes.get(link))))
            for link, mass in mechanism.masses.items()
        },
    )
