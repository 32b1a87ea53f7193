"""What gears and belts share: two wheels, each on its own link, whose centres a third link holds."""

from __future__ import annotations

import math
from numbers import Real
from typing import TYPE_CHECKING, Any

from catalog.errors import InputError
from catalog.mechanisms.joints.rows import Bearing, Row
from catalog.mechanisms.values import Point, finite_number, point_of, short, two_names

if TYPE_CHECKING:
    from catalog.mechanisms.mechanism import Mechanism

Names = tuple[str, str]

_COINCIDENT = 1e-9


def checked_wheels(key: str, links: Any, centres: Any, sketch: Mechanism) -> tuple[Names, Names]:
    """The two links and their centres."""
    links = two_names(f"{key}.links", links, sketch.links, "link")
    centres = two_names(f"{key}.centres", centres, sketch.points, "point")
    for link, centre in zip(links, centres, strict=True):
        point_of(f"{key}.centres", centre, link, sketch.links)
    first, second = centres
    reach = max(math.dist(at, sketch.points[first]) for at in sketch.points.values())
    if centre_distance(centres, sketch) <= _COINCIDENT * reach:
        raise InputError(f"the centres {first} and {second} coincide. Move one.", key=f"{key}.centres")
    if not carrier_of(links, centres, sketch):
        raise InputError(
            f"there is no carrier. A third link must hold both {first} and {second}, to keep them apart.",
            key=key,
        )
    return links, centres


def carrier_of(links: Names, centres: Names, sketch: Mechanism) -> str:
    """The link that holds both centres, or nothing."""
    first, second = (sketch.pins.get(centre, ()) for centre in centres)
    return next((link for link in first if link in second and link not in links), "")


def centre_distance(centres: Names, sketch: Mechanism) -> float:
    return math.dist(*(sketch.points[centre] for centre in centres))


def ratio_row(name: str, part: str, links: tuple[str, ...], radii: Point, *, same_way: bool) -> Row:
    """Against the carrier, which is the last of the links, the two rims move by the same length."""
    first, second = radii[0], -radii[1] if same_way else radii[1]
    return Row(name, part, links, levers=(first, second, -first - second))


def bearing(row: Row, centres: Names, sketch: Mechanism, separating: float, *, inside: bool = False) -> Row:
    """The row with its bearing. The moment of its levers on the carrier goes through the two centres."""
    near, far = (complex(*sketch.points[centre]) for centre in centres)
    force, apart = -1j * row.levers[2] / (far - near).conjugate(), (near - far) / abs(near - far)
    return row._replace(bearing=Bearing(centres[0], force, -apart if inside else apart, separating))


def tooth_count(key: str, value: Any) -> int:
    if not isinstance(value, Real) or (count := finite_number(key, value)) < 1 or not count.is_integer():
        raise InputError(f"a count of teeth is a whole number from 1, not {short(value)}.", key=key)
    return int(count)


def tooth_counts(key: str, value: Any) -> tuple[int, int]:
    pair = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise InputError(f"give the teeth of both wheels, such as [20, 30], not {short(value)}.", key=key)
    return tooth_count(key, pair[0]), tooth_count(key, pair[1])


def pressure_angle(key: str, value: Any) -> float:
    if not 0 <= (angle := finite_number(key, value)) <= 45:
        raise InputError(f"a pressure angle is from 0 to 45 degrees, not {angle:g}.", key=key)
    return angle
