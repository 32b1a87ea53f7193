"""A slider, and a contact, which to first order is a slider that lets its links turn."""

from __future__ import annotations

import cmath
import math
from typing import TYPE_CHECKING, NamedTuple, Self

from catalog.mechanisms.joints.rows import INPUT, Displacement, Row
from catalog.mechanisms.values import Point, finite_number, two_names, two_numbers

if TYPE_CHECKING:
    from catalog.mechanisms.mechanism import Mechanism


class _Line(NamedTuple):
    links: tuple[str, str]
    at: Point
    angle: float

    @property
    def places(self) -> tuple[Point, ...]:
        return (self.at,)

    def joined(self, sketch: Mechanism) -> tuple[str, ...]:
        return self.links

    def checked(self, key: str, sketch: Mechanism) -> Self:
        return type(self)(
            two_names(f"{key}.links", self.links, sketch.links, "link"),
            two_numbers(f"{key}.at", self.at),
            finite_number(f"{key}.angle", self.angle),
        )

    def rows(self, name: str, sketch: Mechanism) -> list[Row]:
        links, across = self.links[::-1], 1j * direction_of(self.angle)
        return [Row(name, "across", links, complex(*self.at), across, turning=True), Row(name, "turn", links)]

    def moved(self, move: Displacement) -> Self:
        frame, links = move.sketch.frame, move.sketch.links
        # The point of a slider stays with its block, which is the link with fewer points.
        block = min(self.links[::-1], key=lambda link: (link == frame, len(links[link])))
        turn = 0 if frame in self.links else move.turn(block)
        return type(self)(self.links, move.carry(block, complex(*self.at)), self.angle + math.degrees(turn))


class Slider(_Line):
    """A prismatic joint, along which two links slide on each other without turning.

    Attributes
    ----------
    links : tuple of str
        The two links.
    at : tuple of float
        A point of the guide's line in the sketch.
    angle : float
        The direction of the line in the sketch, in degrees anticlockwise from the x axis.

    Examples
    --------
    >>> Slider(("ground", "piston"), at=(40, 0), angle=0).links
    ('ground', 'piston')
    """

    __slots__ = ()

    def input_row(self, name: str, links: tuple[str, str]) -> Row:
        """What an input drives: the travel of the first of these links on the second."""
        return Row(name, INPUT, links, complex(*self.at), direction_of(self.angle), turning=True)


class Contact(_Line):
    """A higher pair, of which only the point of contact and the tangent are known.

    Only `mobility` takes it. For a cam that is to move, use a `Slot`.

    Attributes
    ----------
    links : tuple of str
        The two links that touch.
    at : tuple of float
        The point of contact in the sketch.
    angle : float
        The direction of the common tangent, in degrees anticlockwise from the x axis.

    Examples
    --------
    >>> from catalog import example, mobility
    >>> mobility(example("cam-roller")).first_order_only
    True
    """

    __slots__ = ()

    def rows(self, name: str, sketch: Mechanism) -> list[Row]:
        return super().rows(name, sketch)[:1]


def direction_of(degrees: float) -> complex:
    return cmath.rect(1, math.radians(degrees))
