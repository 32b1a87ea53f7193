"""What every design must keep over its whole motion."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

from catalog._arguments import plain
from catalog.errors import InputError
from catalog.mechanisms.mechanism import Point

Box: TypeAlias = tuple[Point, Point]

LARGEST = 1e9


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The `[limits]` of a target. None stands for the default. A box is two opposite corners.

    >>> Limits(transmission=40, pivots=[[0, 50], [100, 20]]).pivots
    ((0.0, 20.0), (100.0, 50.0))
    """

    full_turn: bool | None = None
    """The input turns all the way round. By default it does for a closed curve."""
    transmission: float | None = None
    """The least transmission angle, in degrees. By default 30."""
    longest: float | None = None
    """The greatest distance between two points of one link, the frame included. By default 3 × size."""
    shortest: float | None = None
    """The least distance between two pins of one moving link. By default size/20."""
    pivots: Box | None = None
    """Holds the frame's pins."""
    box: Box | None = None
    """Holds every pin."""
    effector_pins: Box | None = None
    """Holds the end-effector's pins, in the axes of the pose."""
    stroke_ratio: float | None = None
    """A cylinder's greatest pin-to-pin length over its least. By default 1.8."""
    effort: float | None = None
    """The greatest force or torque of an actuator under the loads."""
    width: float | None = None
    """The greatest width of a moving link: the least height of the triangle of any three of its pins."""
    clearance: float | None = None
    """The least distance from the traced point to a pin that is not the end-effector's."""
    tilt: float | None = None
    """For poses: by how many degrees the end-effector may turn beyond the two rows that it is between."""
    pin_force: float | None = None
    """The greatest force between a pin and a link under the loads."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "full_turn", switch("limits.full_turn", self.full_turn))
        self._number("transmission", "an angle from 0 to below 90", 0, 90)
        self._number("shortest", "a length of 0 or more", 0)
        self._number("longest", "a length above 0", math.ulp(0))
        self._number("effort", "a force or torque above 0", math.ulp(0), math.inf)
        self._number("width", "a length above 0", math.ulp(0))
        self._number("clearance", "a length above 0", math.ulp(0))
        self._number("tilt", "an angle above 0 and below 90", math.ulp(0), 90)
        self._number("pin_force", "a force above 0", math.ulp(0), math.inf)
        self._number("stroke_ratio", "a ratio above 1", math.nextafter(1, 2))
        for name in ("pivots", "box", "effector_pins"):
            if (corners := getattr(self, name)) is not None:
                object.__setattr__(self, name, _box(f"limits.{name}", corners))

    def _number(self, name: str, wanted: str, least: float, below: float = math.inf) -> None:
        if (given := getattr(self, name)) is not None:
            value = number(f"limits.{name}", given, largest=math.inf)
            if not least <= value < below:
                raise InputError(f"give {wanted}, not {value:g}.", key=f"limits.{name}")
            object.__setattr__(self, name, value)


@dataclass(frozen=True, kw_only=True)
class Rules(Limits):
    """Limits with every default filled in."""

    full_turn: bool
    transmission: float
    longest: float
    shortest: float
    stroke_ratio: float


def number(key: str, value: Any, place: str = "", largest: float = LARGEST) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{place}give a number, not {brief(value)}.", key=key)
    if not abs(value) < min(largest, 1e300):  # type: ignore[operator]
        bound = f" below {largest:g}" if largest < math.inf else ""
        raise InputError(f"{place}give a finite number{bound}, not {brief(value)}.", key=key)
    return float(value)


def switch(key: str, value: Any) -> bool | None:
    value = plain(value)
    if value is not None and not isinstance(value, bool):
        raise InputError(f"give true or false, without quotes, not {brief(value)}.", key=key)
    return value


def brief(value: object) -> str:
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    text = repr(list(value) if isinstance(value, tuple) else value)
    return text if len(text) <= 60 else f"{text[:58]}…{text[-1]}"


def _box(key: str, given: Any) -> Box:
    corners = plain(given)
    pairs = isinstance(corners, tuple) and all(isinstance(at, tuple) and len(at) == 2 for at in corners)
    if not pairs or len(corners) != 2:
        raise InputError(f"give two corners, [[x0, y0], [x1, y1]], not {brief(given)}.", key=key)
    (x0, x1), (y0, y1) = (sorted(number(key, value) for value in axis) for axis in zip(*corners, strict=True))
    return (x0, y0), (x1, y1)
