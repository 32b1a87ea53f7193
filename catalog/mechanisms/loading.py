"""What acts on a mechanism: masses, loads, springs, dampers and friction."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

from catalog.errors import InputError
from catalog.mechanisms.values import Point, finite_number, known_name, point_of, record, short, two_numbers

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
# The shortest guide, as a part of the mechanism's size.
_SHORTEST = 1e-9


class Mass(NamedTuple):
    """A link's mass, with its centre and its inertia.

    Attributes
    ----------
    mass : float
        The mass, in kg if the mechanism has a `unit`.
    at : (float, float)
        The centre of mass in the sketch. The name of one of the link's points will do.
    inertia : float
        The moment of inertia about that centre, in kg·m².

    Examples
    --------
    >>> Mass(2, (10, 0)).inertia
    0.0
    """

    mass: float
    at: Point
    inertia: float = 0.0


class Load(NamedTuple):
    """A constant force at a point of a link, and a torque on it.

    Attributes
    ----------
    link : str
        The link that is loaded.
    point : str or None
        The point of that link at which the force acts. A torque alone needs none.
    force : (float, float)
        The force in the frame's axes, in N if the mechanism has a `unit`.
    torque : float
        The torque, anticlockwise, in N·m.

    Examples
    --------
    >>> Load("coupler", "P", (0, -100)).torque
    0.0
    """

    link: str
    point: str | None = None
    force: Point = (0.0, 0.0)
    torque: float = 0.0


class Spring(NamedTuple):
    """A linear spring between two points.

    Attributes
    ----------
    points : (str, str)
        The points to which its ends are hooked.
    stiffness : float
        The force for each unit of stretch, in N/m if the mechanism has a `unit`.
    length : float
        The free length, in the mechanism's own lengths.

    Examples
    --------
    >>> Spring(("A", "B"), stiffness=2000, length=80).length
    80
    """

    points: tuple[str, str]
    stiffness: float
    length: float


class Strut(NamedTuple):
    """A gas strut, which pushes two points apart. It is one of a mechanism's `springs`.

    Attributes
    ----------
    points : (str, str)
        The points to which its ends are hooked.
    force : float
        The push in the sketch, in N if the mechanism has a `unit`.
    stiffness : float
        What the push gains as the strut closes, in N/m.

    Examples
    --------
    >>> Strut(("S", "C"), force=400).stiffness
    0.0
    """

    points: tuple[str, str]
    force: float
    stiffness: float = 0.0


class TorsionSpring(NamedTuple):
    """A spring that turns one link of a pin against another. It is one of a mechanism's `springs`.

    Attributes
    ----------
    joint : str
        The pin.
    stiffness : float
        The torque for each degree, in N·m if the mechanism has a `unit`.
    angle : float
        The spring is free when the second link has turned so many degrees anticlockwise on the first,
        from the sketch.
    links : (str, str) or None
        The two links. By default they are those of an input at that pin, or else the frame comes first.
        A pin of three links or more needs them.

    Examples
    --------
    >>> TorsionSpring("O", stiffness=0.2, angle=30).links is None
    True
    """

    joint: str
    stiffness: float
    angle: float = 0.0
    links: tuple[str, str] | None = None


class Damper(NamedTuple):
    """A viscous damper between two points. Static forces leave it out.

    Attributes
    ----------
    points : (str, str)
        The points to which its ends are hooked.
    rate : float
        The force for each unit of speed along its line, in N·s/m if the mechanism has a `unit`.

    Examples
    --------
    >>> Damper(("Top", "Low"), rate=1500).points
    ('Top', 'Low')
    """

    points: tuple[str, str]
    rate: float


class Friction(NamedTuple):
    """Coulomb friction in a pin or a slider. It opposes the way that the motion goes.

    Attributes
    ----------
    coefficient : float
        The friction force over the normal force.
    radius : float or None
        A pin's radius, in the mechanism's own lengths. The moment of friction is the coefficient, times
        this, times the pin's force.
    length : float or None
        For a slider, how far apart the two places are at which its guide bears. They lie on each side of
        the slider's `at`. With it, the slider's moment adds friction too.

    Examples
    --------
    >>> Friction(0.1, radius=5).length is None
    True
    """

    coefficient: float
    radius: float | None = None
    length: float | None = None


AnySpring: TypeAlias = Spring | Strut | TorsionSpring


class _Sketch(Protocol):
    @property
    def frame(self) -> str: ...
    @property
    def unit(self) -> str | None: ...
    @property
    def size(self) -> float: ...
    @property
    def springs(self) -> Mapping[str, AnySpring]: ...
    @property
    def points(self) -> Mapping[str, Point]: ...
    @property
    def links(self) -> Mapping[str, tuple[str, ...]]: ...
    @property
    def pins(self) -> Mapping[str, tuple[str, ...]]: ...
    @property
    def sliders(self) -> Mapping[str, Any]: ...
    @property
    def inputs(self) -> Sequence[tuple[str, tuple[str, str]]]: ...


def spring_kind(entry: object) -> type[AnySpring]:
    """The kind of spring that an entry of a file describes."""
    keys = entry if isinstance(entry, Mapping) else {}
    return TorsionSpring if "joint" in keys else Strut if "force" in keys else Spring


def linear_law(spring: Spring | Strut, sketch: _Sketch) -> tuple[float, float, float]:
    """A stiffness, a length and a push. The tension is stiffness * (distance - length) - push."""
    if isinstance(spring, Spring):
        return spring.stiffness, spring.length, 0.0
    return spring.stiffness, math.dist(*(sketch.points[point] for point in spring.points)), spring.force


def springs_in_pose(
    sketch: _Sketch, points: Mapping[str, Point], turns: Mapping[str, float]
) -> dict[str, AnySpring]:
    """The same springs, counted from a pose in which the links have turned by so many degrees."""
    found = dict(sketch.springs)
    for name, spring in sketch.springs.items():
        if isinstance(spring, TorsionSpring) and spring.links:
            found[name] = spring._replace(
                angle=spring.angle - turns[spring.links[1]] + turns[spring.links[0]]
            )
        elif isinstance(spring, Strut):
            stiffness, length, push = linear_law(spring, sketch)
            metres = METRES[sketch.unit or "m"]
            force = push + stiffness * metres * (
                length - math.dist(*(points[point] for point in spring.points))
            )
            # One that has opened until it pulls is a plain spring.
            found[name] = (
                spring._replace(force=force)
                if force >= 0
                else Spring(spring.points, stiffness, length + push / stiffness / metres)
            )
    return found


def checked_mass(key: str, value: Any, sketch: _Sketch) -> Mass:
    mass, at, inertia = record(key, value, Mass)
    if isinstance(at, str):
        at = sketch.points[_point_of(f"{key}.at", at, key.removeprefix("masses."), sketch)]
    return Mass(
        _not_negative(f"{key}.mass", mass),
        two_numbers(f"{key}.at", at),
        _not_negative(f"{key}.inertia", inertia),
    )


def checked_load(key: str, value: Any, sketch: _Sketch) -> Load:
    link, point, force, torque = record(key, value, Load)
    known_name(f"{key}.link", link, sketch.links, "link")
    force = two_numbers(f"{key}.force", force, "[fx, fy]")
    if point is not None:
        _point_of(f"{key}.point", point, link, sketch)
    elif any(force):
        raise InputError(f"the key 'point' is missing. A force acts at a point of {link}.", key=key)
    return Load(link, point, force, finite_number(f"{key}.torque", torque))


def checked_spring(key: str, value: Any, sketch: _Sketch) -> AnySpring:
    if isinstance(value, TorsionSpring):
        return _checked_torsion(key, value, sketch)
    if isinstance(value, Strut):
        return Strut(
            _apart(f"{key}.points", value.points, sketch),
            _not_negative(f"{key}.force", value.force),
            _not_negative(f"{key}.stiffness", value.stiffness),
        )
    ends, stiffness, length = record(key, value, Spring)
    return Spring(
        _ends(f"{key}.points", ends, sketch),
        _not_negative(f"{key}.stiffness", stiffness),
        _not_negative(f"{key}.length", length),
    )


def checked_damper(key: str, value: Any, sketch: _Sketch) -> Damper:
    ends, rate = record(key, value, Damper)
    return Damper(_apart(f"{key}.points", ends, sketch), _not_negative(f"{key}.rate", rate))


def checked_friction(key: str, value: Any, sketch: _Sketch) -> Friction:
    coefficient, radius, length = record(key, value, Friction)
    joint = known_name(key, key.removeprefix("friction."), [*sketch.pins, *sketch.sliders], "pin or slider")
    coefficient = _not_negative(f"{key}.coefficient", coefficient)
    if joint in sketch.pins:
        if length is not None:
            raise InputError(f"{joint} is a pin, which has a radius and no length.", key=f"{key}.length")
        if radius is None:
            raise InputError("the key 'radius' is missing. Friction in a pin acts at its surface.", key=key)
        return Friction(coefficient, radius=_not_negative(f"{key}.radius", radius))
    if radius is not None:
        raise InputError(f"{joint} is a slider, which may have a length but no radius.", key=f"{key}.radius")
    if length is not None and (length := finite_number(f"{key}.length", length)) <= 0:
        raise InputError(f"a length is above 0, not {length:g}.", key=f"{key}.length")
    if length is not None and length < _SHORTEST * sketch.size:
        raise InputError(f"{length:g} is too short for a guide to hold any moment.", key=f"{key}.length")
    return Friction(coefficient, length=length)


def _checked_torsion(key: str, spring: TorsionSpring, sketch: _Sketch) -> TorsionSpring:
    joint = known_name(f"{key}.joint", spring.joint, sketch.pins, "pin")
    joined, links = sketch.pins[joint], spring.links
    if links is None and len(joined) == 2:
        driven = (own for name, own in sketch.inputs if name == joint)
        first, second = next(driven, sorted(joined, key=lambda link: link != sketch.frame))
        links = first, second
    if not isinstance(links, list | tuple) or len(links) != 2 or sum(link in links for link in joined) != 2:
        raise InputError(
            f"give two of the links that {joint} joins: {', '.join(joined)}.", key=f"{key}.links"
        )
    return TorsionSpring(
        joint,
        _not_negative(f"{key}.stiffness", spring.stiffness),
        finite_number(f"{key}.angle", spring.angle),
        (links[0], links[1]),
    )


def _ends(key: str, ends: Any, sketch: _Sketch) -> tuple[str, str]:
    if not isinstance(ends, list | tuple) or len(ends) != 2 or ends[0] == ends[1]:
        raise InputError(f"give two different points, not {short(ends)}.", key=key)
    return known_name(key, ends[0], sketch.points, "point"), known_name(key, ends[1], sketch.points, "point")


def _apart(key: str, ends: Any, sketch: _Sketch) -> tuple[str, str]:
    first, second = _ends(key, ends, sketch)
    if sketch.points[first] == sketch.points[second]:
        raise InputError(f"{first} and {second} coincide, so there is no line between them.", key=key)
    return first, second


def _point_of(key: str, point: Any, link: str, sketch: _Sketch) -> str:
    return point_of(key, known_name(key, point, sketch.points, "point"), link, sketch.links)


def _not_negative(key: str, value: Any) -> float:
    if (number := finite_number(key, value)) < 0:
        raise InputError(f"this cannot be negative, and is {number:g}.", key=key)
    return number
