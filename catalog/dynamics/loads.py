"""The wrenches on each link along a motion: of its inertia, its weight, its loads, springs and dampers."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog.dynamics.running import Running
from catalog.errors import InputError
from catalog.kinematics.motion.motion import Motion
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.loading import METRES, TorsionSpring, linear_law
from catalog.mechanisms.values import short

Vectors: TypeAlias = NDArray[np.complex128]
Loads: TypeAlias = Mapping[str, ArrayLike | Mapping[str, ArrayLike]]

_COINCIDENT = 1e-9
_LARGEST = 1e15
_PARTS = ("fx", "fy", "torque")


class Applied(NamedTuple):
    """A force at a scaled place on a link, and a torque, at each pose.

    A force on a `pin` belongs to no one link. It is counted on one, and so is part of that link's reaction.
    """

    kind: Literal["load", "spring", "damper", "weight", "inertia"]
    name: str
    link: str
    at: Vectors
    force: Vectors
    torque: Array | None = None
    pin: str | None = None


class Loading:
    """Wrenches as the kernel takes them: forces in newtons, and lengths as parts of the mechanism's size."""

    def __init__(self, motion: Motion, running: Running, static: bool, loads: Loads) -> None:
        self._motion, self._locked = motion, motion._branch.locked
        self._number, self._carriers = motion._branch.tables.number, motion._branch.tables.carriers
        self.metres = METRES.get(motion.mechanism.unit or "", 1.0) * self._locked.size
        """The length that is 1 in a wrench."""
        self.wrenches = np.zeros((len(motion), len(self._number), 3))
        moves = motion.mechanism.friction and not static
        self.at_rest = np.zeros_like(self.wrenches) if moves else self.wrenches
        """For a mechanism with friction, the wrenches without those of inertia and dampers."""
        self.inertial = np.zeros((len(motion), 3))
        """The sum of the links' inertia wrenches."""
        self.applied: list[Applied] = []
        """Every wrench in `wrenches`, one by one, for a drawing."""
        self.crushed: list[str] = []
        """The springs and dampers whose ends meet at some pose, where they push in no direction."""
        self._add_masses(static)
        self._add_springs()
        if not static:
            self._add_dampers(running)
        self._add_loads({name: self._rows(name, rows) for name, rows in loads.items()})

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
                self._add(Applied("weight", link, link, at, np.broadcast_to(mass * gravity, len(at))))
            if not static:
                force = -mass * self.metres * (ax + 1j * ay + (1j * alpha - spin * spin) * arm)
                self._add(Applied("inertia", link, link, at, force, -inertia * alpha))

    def _add_loads(self, given: dict[str, Array]) -> None:
        for name, (link, point, force, torque) in self._motion.mechanism.loads.items():
            rows = given.pop(name, np.array(force))
            if point is None and rows[..., :2].any():
                raise InputError(f"{name} has no point, so it can only be a torque.", option="loads")
            torques = np.broadcast_to(rows[..., 2] if rows.shape[-1] == 3 else torque, len(self._motion))
            at = self._middle(link) if point is None else self._place(point)
            self._add(Applied("load", name, link, at, self._vectors(rows), torques))
        for point, rows in given.items():
            if rows.shape[-1] == 3:
                raise InputError(f"{point} is a point, which takes fx and fy but no torque.", option="loads")
            self._pull("load", point, point, self._vectors(rows))

    def _add_springs(self) -> None:
        for name, spring in self._motion.mechanism.springs.items():
            if isinstance(spring, TorsionSpring):
                self._twist(name, spring)
                continue
            stiffness, length, push = linear_law(spring, self._motion.mechanism)
            span = self._place(spring.points[1]) - self._place(spring.points[0])
            preload = stiffness * self.metres * length / self._locked.size + push
            tension = stiffness * self.metres * span - (
                preload and preload * self._along(f"spring {name}", span)
            )
            self._stretch("spring", name, spring.points, tension)

    def _twist(self, name: str, spring: TorsionSpring) -> None:
        assert spring.links is not None
        first, second = (self._motion._states[:, 0, self._number[link], 0] for link in spring.links)
        torque, at = spring.stiffness * (np.degrees(second - first) - spring.angle), self._place(spring.joint)
        for link, own in zip(spring.links, (torque, -torque), strict=True):
            self._add(Applied("spring", name, link, at, np.zeros_like(at), own))

    def _add_dampers(self, running: Running) -> None:
        motion = self._motion
        for name, ((first, second), rate) in motion.mechanism.dampers.items():
            along = self._along(f"damper {name}", self._place(second) - self._place(first))
            parting = motion._rate_of(second, running.states, 1) - motion._rate_of(first, running.states, 1)
            speeds = (parting * along.conjugate()).real * running.moving * (self.metres / self._locked.size)
            self._stretch("damper", name, (first, second), rate * speeds * along)

    def _along(self, name: str, span: Vectors) -> Vectors:
        """Unit vectors, or nothing where the ends meet."""
        distance = abs(span)
        if (meeting := distance < _COINCIDENT).any():
            self.crushed.append(name)
        return span / np.where(meeting, np.inf, distance)

    def _stretch(
        self, kind: Literal["spring", "damper"], name: str, ends: tuple[str, str], tension: Vectors
    ) -> None:
        self._pull(kind, name, ends[0], tension)
        self._pull(kind, name, ends[1], -tension)

    def _pull(self, kind: Literal["load", "spring", "damper"], name: str, point: str, force: Vectors) -> None:
        pin = point if point in self._motion.mechanism.pins else None
        self._add(Applied(kind, name, self._carriers[point], self._place(point), force, pin=pin))

    def _add(self, applied: Applied) -> None:
        self.applied.append(applied)
        moment = (applied.at.conjugate() * applied.force).imag
        if applied.torque is not None:
            moment += applied.torque / self.metres
        for part, values in enumerate((moment, applied.force.real, applied.force.imag)):
            self.wrenches[:, self._number[applied.link], part] += values
            if applied.kind == "inertia":
                self.inertial[:, part] += values
            elif applied.kind != "damper" and self.at_rest is not self.wrenches:
                self.at_rest[:, self._number[applied.link], part] += values

    def _middle(self, link: str) -> Vectors:
        mechanism = self._motion.mechanism
        places = [mechanism.points[point] for point in mechanism.links[link]]
        places = places or [slider.at for slider in mechanism.sliders.values() if link in slider.links]
        path = self._motion.path_of(link, np.mean(places, axis=0))
        return (self._vectors(path) - self._locked.centre) / self._locked.size

    def _place(self, point: str) -> Vectors:
        return (self._vectors(self._motion.points[point]) - self._locked.centre) / self._locked.size

    def _vectors(self, rows: Array) -> Vectors:
        return np.broadcast_to(rows[..., 0] + 1j * rows[..., 1], len(self._motion))

    def _rows(self, name: Any, given: Any) -> Array:
        mechanism, poses = self._motion.mechanism, len(self._motion)
        if name not in mechanism.loads and name not in mechanism.points:
            known = short(", ".join([*mechanism.loads, *mechanism.points]))[1:-1]
            raise InputError(f"{short(name)} is no load and no point. There are {known}.", option="loads")
        try:
            table = self._completed(name, given) if isinstance(given, Mapping) else given
            rows = np.asarray(table).astype(np.float64, casting="same_kind")
        except (TypeError, ValueError):
            rows = np.empty(0)
        # A motion that met a limit has fewer poses than were asked for.
        counts = (poses, self._motion._asked)
        if (
            rows.ndim not in (1, 2)
            or rows.shape[-1] not in (2, 3)
            or (rows.ndim == 2 and len(rows) not in counts)
        ):
            raise InputError(
                f"give {name} as [fx, fy], [fx, fy, torque] or a dict of those parts, "
                f"once or for each of the {poses:,} poses.",
                option="loads",
            )
        if not (abs(rows) < _LARGEST).all():
            raise InputError(f"every value of {name} must be finite, below {_LARGEST:g}.", option="loads")
        return rows[:poses] if rows.ndim == 2 else rows

    def _completed(self, name: str, columns: Mapping[str, ArrayLike]) -> Array:
        """Rows from some of a load's parts, with the others as the mechanism has them."""
        load = self._motion.mechanism.loads.get(name)
        parts = dict(zip(_PARTS, (*load.force, load.torque) if load else (0.0, 0.0), strict=False))
        if columns.keys() - set(_PARTS):
            raise ValueError
        return np.stack(np.broadcast_arrays(*{**parts, **columns}.values()), axis=-1)
