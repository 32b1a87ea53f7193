"""The wrenches on each link along a motion: of its inertia, its weight, its loads and its springs."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog.errors import InputError
from catalog.kinematics.motion.motion import Motion
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.loading import METRES
from catalog.mechanisms.values import short

Vectors: TypeAlias = NDArray[np.complex128]

_COINCIDENT = 1e-9
_LARGEST = 1e15


class Loading:
    """Wrenches as the kernel takes them: forces in newtons, and lengths as parts of the mechanism's size."""

    def __init__(self, motion: Motion, static: bool, loads: Mapping[str, ArrayLike]) -> None:
        self._motion, self._locked = motion, motion._branch.locked
        self._number, self._carriers = motion._branch.tables.number, motion._branch.tables.carriers
        mechanism = motion.mechanism
        self._unit = METRES.get(mechanism.unit or "", 1.0)
        self.metres = self._unit * self._locked.size
        """The length that is 1 in a wrench."""
        self.wrenches = np.zeros((len(motion), len(self._number), 3))
        self.inertial = np.zeros((len(motion), 3))
        """The sum of the links' inertia wrenches."""
        self.on_pins: list[tuple[str, str, Vectors]] = []
        """The forces that act on a pin rather than on a link, each with the link that it was counted on."""
        self.external: list[tuple[str, Vectors]] = []
        """Each load's point and its force."""
        self.crushed: list[str] = []
        """The springs whose ends meet at some pose, where they push in no direction."""
        self._add_masses(static)
        self._add_springs()
        given = {name: self._rows(name, rows) for name, rows in loads.items()}
        for name, (link, point, force, torque) in mechanism.loads.items():
            rows = given.pop(name, np.array(force))
            self.wrenches[:, self._number[link], 0] += (
                rows[..., 2] if rows.shape[-1] == 3 else torque
            ) / self.metres
            if point is not None:
                self.external.append((point, vectors := self._vectors(rows)))
                self._push(link, self._place(point), vectors)
            elif rows[..., :2].any():
                raise InputError(f"{name} has no point, so it can only be a torque.", option="loads")
        for point, rows in given.items():
            if rows.shape[-1] == 3:
                raise InputError(f"{point} is a point, which takes fx and fy but no torque.", option="loads")
            self.external.append((point, vectors := self._vectors(rows)))
            self._pull(point, vectors)

    def about_origin(self, wrenches: Array) -> Array:
        """Rows of fx, fy and the moment about the origin of the mechanism's file."""
        moment, x, y = wrenches.T
        centre = self._locked.centre / self._locked.size
        rows: Array = np.stack([x, y, (moment + centre.real * y - centre.imag * x) * self.metres], axis=1)
        return rows + 0.0

    def _add_masses(self, static: bool) -> None:
        mechanism, states = self._motion.mechanism, self._motion._states
        gravity = complex(*mechanism.gravity or (0, 0))
        for link, (mass, centre, inertia) in mechanism.masses.items():
            (angle, x, y), (spin, _, _), (alpha, ax, ay) = states[:, :, self._number[link]].transpose(1, 2, 0)
            arm = np.exp(1j * angle) * ((complex(*centre) - self._locked.centre) / self._locked.size)
            at = arm + (x + 1j * y)
            if gravity:
                self._push(link, at, mass * gravity)
            if not static:
                force = -mass * self.metres * (ax + 1j * ay + (1j * alpha - spin * spin) * arm)
                moment = (at.conjugate() * force).imag - inertia / self.metres * alpha
                wrench = np.stack([moment, force.real, force.imag], axis=1)
                self.wrenches[:, self._number[link]] += wrench
                self.inertial += wrench

    def _add_springs(self) -> None:
        for name, ((first, second), stiffness, length) in self._motion.mechanism.springs.items():
            span = self._place(second) - self._place(first)
            distance = abs(span)
            if length and (distance < _COINCIDENT).any():
                self.crushed.append(name)
            relaxed = length / self._locked.size / np.where(distance < _COINCIDENT, np.inf, distance)
            tension = stiffness * self.metres * (1 - relaxed) * span
            self._pull(first, tension)
            self._pull(second, -tension)

    def _pull(self, point: str, force: Vectors) -> None:
        """A force on a point, which may be a pin and so belong to no one link."""
        self._push(self._carriers[point], self._place(point), force)
        if point in self._motion.mechanism.pins:
            self.on_pins.append((point, self._carriers[point], force))

    def _push(self, link: str, at: Vectors, force: Vectors | complex) -> None:
        moment, x, y = self.wrenches[:, self._number[link]].T
        moment += (at.conjugate() * force).imag
        x += force.real
        y += force.imag

    def _place(self, point: str) -> Vectors:
        return (self._vectors(self._motion.points[point]) - self._locked.centre) / self._locked.size

    def _vectors(self, rows: Array) -> Vectors:
        return np.broadcast_to(rows[..., 0] + 1j * rows[..., 1], len(self._motion))

    def _rows(self, name: Any, given: ArrayLike) -> Array:
        mechanism, poses = self._motion.mechanism, len(self._motion)
        if name not in mechanism.loads and name not in mechanism.points:
            known = short(", ".join([*mechanism.loads, *mechanism.points]))[1:-1]
            raise InputError(f"{short(name)} is no load and no point. There are {known}.", option="loads")
        try:
            rows = np.asarray(given).astype(np.float64, casting="same_kind")
        except (TypeError, ValueError):
            rows = np.empty(0)
        # A motion that met a limit has fewer poses than were asked for.
        counts = (poses, len(self._motion._strokes))
        if (
            rows.ndim not in (1, 2)
            or rows.shape[-1] not in (2, 3)
            or (rows.ndim == 2 and len(rows) not in counts)
        ):
            raise InputError(
                f"give {name} as [fx, fy] or [fx, fy, torque], once or for each of the {poses:,} poses.",
                option="loads",
            )
        if not (abs(rows) < _LARGEST).all():
            raise InputError(f"every value of {name} must be finite, below {_LARGEST:g}.", option="loads")
        return rows[:poses] if rows.ndim == 2 else rows
