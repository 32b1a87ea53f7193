"""The geometry of the dyads: where circles and lines meet. `in_lanes` takes the same formulas to packs.

`side` is 1 or -1, and picks one of the two roots. Each formula also returns a discriminant, which is
negative if there is no root.
"""

from math import sqrt

from catalog._native import kernel
from catalog.mechanisms.linear import cross, dot, scaled


@kernel
def _root(square: float, side: float) -> float:
    """A square that rounding has made negative counts as zero."""
    return sqrt(0.5 * (square + abs(square))) * side


@kernel
def circles(base: complex, a: float, b: float, side: float) -> tuple[complex, float]:
    """Circles of squared radii a and b, about 0 and `base`.

    The discriminant is the squared area of the parallelogram on the radii.
    """
    span = dot(base, base)
    along = 0.5 * (span + a - b)
    area = a * span - along * along
    return scaled(base * complex(along, _root(area, side)), 1.0 / span), area


@kernel
def bars(base: complex, near: complex, far: complex, side: float) -> tuple[complex, complex, float]:
    """The turns that bring together the ends of two bars, which swing about 0 and `base`.

    The discriminant is the squared sine of the angle between them.
    """
    a, b = dot(near, near), dot(far, far)
    pin, area = circles(base, a, b, side)
    inverse = 1.0 / (a * b)
    near_turn = scaled(pin * near.conjugate(), b * inverse)
    return near_turn, scaled((pin - base) * far.conjugate(), a * inverse), area * inverse


@kernel
def circle_and_line(centre: complex, a: float, guide: complex, side: float) -> tuple[complex, float]:
    """A circle of squared radius a, and the line through 0 along the unit `guide`."""
    height = cross(guide, centre)
    square = a - height * height
    return scaled(guide, dot(guide, centre) - _root(square, side)), square


@kernel
def offset_line(base: complex, offset: float, side: float) -> tuple[complex, float]:
    """The unit direction of a line such that `base` is `offset` farther to its left than 0 is."""
    square = dot(base, base) - offset * offset
    line = base * complex(_root(square, side), -offset)
    return scaled(line, 1.0 / sqrt(dot(line, line))), square
