"""The one form that the equations of every joint take."""

from __future__ import annotations

import cmath
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple, Protocol, Self, TypeAlias

from catalog.mechanisms.values import Point

if TYPE_CHECKING:
    from catalog.mechanisms.joints.spline import Spline
    from catalog.mechanisms.mechanism import Mechanism

INPUT = "input"
"""The part of a joint that an input drives."""

Motions: TypeAlias = Mapping[str, tuple[float, complex]]
"""For each link, a turn about the origin in radians, and then a shift."""


class Bearing(NamedTuple):
    """How a wheel is pressed for a unit of its row's force. Directions turn with the row's last link."""

    centre: str
    force: complex
    """The force on the first link at its `centre`, which goes with a couple of its lever."""
    apart: complex
    """The way in which the first link would leave the second."""
    separating: float
    """The force that way, whichever way the row's own force acts."""


class Row(NamedTuple):
    """One equation of a joint: a gap that is zero in the sketch, and must stay so.

    The gap is how far the place `at` on the first of the `links` has gone from that on the second, along
    `direction`, and besides that each link's turn times its lever. With neither a direction nor levers, it
    is the angle by which the first link has turned on the second.
    """

    joint: str
    part: str
    links: tuple[str, ...]
    at: complex = 0j
    direction: complex = 0j
    turning: bool = False
    """Whether the direction turns with the second link. Otherwise it is fixed in the frame."""
    point: str | None = None
    """The mechanism's point that is `at`, if there is one."""
    levers: tuple[float, ...] = ()
    """A length for each of the links, if wheels roll. They sum to zero, and their turns count whole turns."""
    curve: Spline | None = None
    """If there is one, the second link's place and the direction are its foot and its normal there. The
    travel along it is the row's own unknown."""
    bearing: Bearing | None = None
    """What the levers leave unsaid, and only the forces need."""

    @property
    def is_angle(self) -> bool:
        return not self.direction and not self.levers

    @property
    def pin(self) -> str | None:
        """The point on which alone it acts, so that any link which bears that point can be its first."""
        return None if self.levers else self.point


class Displacement(NamedTuple):
    """The way from a sketch to another pose, in which the points are at `points`."""

    sketch: Mechanism
    motions: Motions
    points: Mapping[str, Point]

    def turn(self, link: str) -> float:
        return 0.0 if link == self.sketch.frame else self.motions[link][0]

    def carry(self, link: str, place: complex) -> Point:
        if link != self.sketch.frame:
            place = cmath.exp(1j * self.turn(link)) * place + self.motions[link][1]
        return place.real + 0.0, place.imag + 0.0


class JointKind(Protocol):
    """What every kind of joint gives."""

    def joined(self, sketch: Mechanism) -> tuple[str, ...]:
        """The links that it joins."""

    def rows(self, name: str, sketch: Mechanism) -> list[Row]:
        """Its equations, each of which takes away one freedom."""


class ListedKind(JointKind, Protocol):
    """What a kind gives besides, if it has a table in the file."""

    @property
    def places(self) -> tuple[Point, ...]:
        """Where it is in the sketch, apart from the mechanism's points."""

    def checked(self, key: str, sketch: Mechanism) -> Self:
        """The joint with its values in their usual types. Raises InputError if it cannot work."""

    def moved(self, move: Displacement) -> Self:
        """The joint as it is sketched in another pose."""
