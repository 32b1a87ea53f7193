"""What acts on a mechanism: masses, loads and springs."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from catalog.errors import InputError
from catalog.mechanisms.values import Point, finite_number, known_name, short, two_numbers

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}


class Mass(NamedTuple):
    """A link's mass, its centre `at` in the sketch, and its inertia about that centre."""

    mass: float
    at: Point
    inertia: float = 0.0


class Load(NamedTuple):
    """A constant force at a point of a link, in the frame's axes, and a torque on it, anticlockwise."""

    link: str
    point: str | None = None
    force: Point = (0.0, 0.0)
    torque: float = 0.0


class Spring(NamedTuple):
    """A linear spring between two points, with its free length."""

    points: tuple[str, str]
    stiffness: float
    length: float


class _Sketch(Protocol):
    @property
    def points(self) -> Mapping[str, Point]: ...
    @property
    def links(self) -> Mapping[str, tuple[str, ...]]: ...


def checked_mass(key: str, value: Any, sketch: _Sketch) -> Mass:
    mass, at, inertia = _fields(key, value, Mass)
    if isinstance(at, str):
        at = sketch.points[_point_of(f"{key}.at", at, key.removeprefix("masses."), sketch)]
    return Mass(
        _not_negative(f"{key}.mass", mass),
        two_numbers(f"{key}.at", at),
        _not_negative(f"{key}.inertia", inertia),
    )


def checked_load(key: str, value: Any, sketch: _Sketch) -> Load:
    link, point, force, torque = _fields(key, value, Load)
    known_name(f"{key}.link", link, sketch.links, "link")
    force = two_numbers(f"{key}.force", force, "[fx, fy]")
    if point is not None:
        _point_of(f"{key}.point", point, link, sketch)
    elif any(force):
        raise InputError(f"the key 'point' is missing. A force acts at a point of {link}.", key=key)
    return Load(link, point, force, finite_number(f"{key}.torque", torque))


def checked_spring(key: str, value: Any, sketch: _Sketch) -> Spring:
    ends, stiffness, length = _fields(key, value, Spring)
    if not isinstance(ends, list | tuple) or len(ends) != 2 or ends[0] == ends[1]:
        raise InputError(f"give two different points, not {short(ends)}.", key=f"{key}.points")
    first, second = (known_name(f"{key}.points", end, sketch.points, "point") for end in ends)
    return Spring(
        (first, second), _not_negative(f"{key}.stiffness", stiffness), _not_negative(f"{key}.length", length)
    )


def _fields(key: str, value: Any, kind: Any) -> Sequence[Any]:
    if not isinstance(value, list | tuple) or len(value) != len(kind._fields):
        raise InputError(f"give a {kind.__name__}({', '.join(kind._fields)}), not {short(value)}.", key=key)
    return value


def _point_of(key: str, point: Any, link: str, sketch: _Sketch) -> str:
    name = known_name(key, point, sketch.points, "point")
    if name not in sketch.links[link]:
        carried = short(", ".join(sketch.links[link]))[1:-1] or "none"
        raise InputError(f"{name} is not on link {link}, whose points are {carried}.", key=key)
    return name


def _not_negative(key: str, value: Any) -> float:
    if (number := finite_number(key, value)) < 0:
        raise InputError(f"this cannot be negative, and is {number:g}.", key=key)
    return number
