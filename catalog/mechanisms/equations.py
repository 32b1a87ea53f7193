"""A mechanism's joints as equations in the poses of its links, for work on one pose at a time.

A pose has three numbers for each moving link: its turn and its shift from the sketch. Lengths are divided by
the mechanism's size, and a turn is multiplied by its link's radius, so all are of one scale in any units.
"""

import cmath
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from catalog.mechanisms.mechanism import Input, Mechanism, sliding_pairs

Array: TypeAlias = NDArray[np.float64]
System: TypeAlias = Callable[[Array], tuple[Array, Array]]
Shapes: TypeAlias = Mapping[str, Mapping[str, complex]]
"""For some links, the places of their points when they have not moved, if not as sketched."""

CLOSED = 1e-11
RANK_TOLERANCE = 1e-8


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
        self._centres, self._radii = map(np.array, zip(*map(self._extent, self._number), strict=True))
        rows = [*self._joint_rows(), *map(self._input_row, held)]
        self.names = [row.name for row in rows]
        self._sides = np.array([[self._number[row.first], self._number[row.second]] for row in rows])
        self._is_gap = np.array([row.ends is not None for row in rows])
        ends = np.array([list(map(self._scaled, row.ends or (0, 0))) for row in rows])
        self._arms = ends - self._centres[self._sides]
        self._directions = np.array([row.direction for row in rows], dtype=complex)
        self._turning = np.array([row.turns_with_first for row in rows])

    @property
    def sketch(self) -> Array:
        return np.zeros(3 * len(self.links))

    def __call__(self, pose: Array) -> tuple[Array, Array]:
        """The residuals and their Jacobian."""
        angles, centres = self._unpack(pose)
        turns = np.exp(1j * angles)[self._sides]
        arms = turns * self._arms
        gaps = np.diff(centres[self._sides] + arms)[:, 0]
        along = np.conj(self._directions * np.where(self._turning, turns[:, 0], 1))
        weights = np.where(self._is_gap, 0, self._radii[self._sides].min(axis=1))
        residuals = (along * gaps).real + weights * np.diff(angles[self._sides])[:, 0]

        jacobian = np.zeros((len(residuals), len(angles), 3))
        rows = np.arange(len(residuals))
        for side, sign in enumerate((-1, 1)):
            spin = sign * ((along * 1j * arms[:, side]).real + weights)
            if side == 0:
                spin += self._turning * (along * gaps).imag
            links = self._sides[:, side]
            jacobian[rows, links] = np.stack(
                [spin / self._radii[links], sign * along.real, -sign * along.imag], axis=1
            )
        return residuals, jacobian[:, :-1].reshape(len(residuals), -1)

    def point_rows(self) -> Array:
        """The velocity of each point in the sketch, as rows like those of the Jacobian."""
        rows = []
        for number, link in enumerate(self.links):
            for point in self._mechanism.links[link]:
                place = self._scaled(self._place(link, point))
                arm = (place - self._centres[number]) / self._radii[number]
                for part in ((-arm.imag, 1, 0), (arm.real, 0, 1)):
                    rows.append(self.sketch)
                    rows[-1][3 * number : 3 * number + 3] = part
        return np.array(rows).reshape(-1, len(self.sketch))

    def turn(self, pose: Array) -> float:
        """The greatest turn of any link, in radians."""
        return float(abs(self._unpack(pose)[0]).max())

    def posed(self, pose: Array) -> Mechanism:
        """The mechanism sketched in another pose."""
        angles, centres = self._unpack(pose)
        before, after = (self._origin + self._mechanism.size * each for each in (self._centres, centres))
        shifts = after - np.exp(1j * angles) * before
        motions = {link: (float(angles[n]), complex(shifts[n])) for link, n in self._number.items()}
        return moved(self._mechanism, motions, self._shapes)

    def _unpack(self, pose: Array) -> tuple[Array, NDArray[np.complex128]]:
        turn, x, y = np.append(pose, [0, 0, 0]).reshape(-1, 3).T
        return turn / self._radii, self._centres + x + 1j * y

    def _scaled(self, place: complex) -> complex:
        return (place - self._origin) / self._mechanism.size

    def _place(self, link: str, point: str) -> complex:
        return self._shapes[link][point] if link in self._shapes else complex(*self._mechanism.points[point])

    def _extent(self, link: str) -> tuple[complex, float]:
        mechanism = self._mechanism
        places = [complex(*mechanism.points[point]) for point in mechanism.links[link]]
        places += [complex(*pair.at) for pair in sliding_pairs(mechanism) if link in pair.links]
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


def moved(mechanism: Mechanism, motions: Mapping[str, tuple[float, complex]], shapes: Shapes) -> Mechanism:
    """The mechanism with each link turned about the origin by so many radians, and then shifted."""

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
    )


def close(system: System, pose: Array, *, steps: int = 80, tolerance: float = CLOSED) -> Array | None:
    """A zero near a pose, by Levenberg and Marquardt's method, which redundancy does not upset."""
    residuals, jacobian = system(pose)
    error, caution = float(np.linalg.norm(residuals)), 1.0
    for _ in range(steps if len(pose) else 0):
        normal = jacobian.T @ jacobian + (caution * error**1.5 + 1e-14) * np.eye(len(pose))
        trial = pose - np.linalg.solve(normal, jacobian.T @ residuals)
        trial_residuals, trial_jacobian = system(trial)
        if (trial_error := float(np.linalg.norm(trial_residuals))) < error:
            stalled = trial_error > (1 - 1e-4) * error
            pose, residuals, jacobian = trial, trial_residuals, trial_jacobian
            error, caution = trial_error, caution / 4
        else:
            stalled, caution = error < tolerance, max(caution, 1e-3) * 16
        if stalled or error < 1e-15:
            break
    return pose if error < tolerance else None


def null_space(matrix: Array, tolerance: float = RANK_TOLERANCE) -> Array:
    """Orthonormal columns. The entries are of order one, so the tolerance is absolute."""
    _, values, vectors = np.linalg.svd(matrix, full_matrices=len(matrix) < matrix.shape[1])
    return vectors[int((values > tolerance).sum()) :].T
