"""What makes a sketch poor: clutter to the eye, and nearness to a singular pose.

Only sums, products, quotients and square roots are used. They round alike on every machine, so the search
takes the same path everywhere. Lengths are in units of a typical bar.
"""

from typing import NamedTuple

from catalog._native import Floats, Ints, floats, ints, kernel
from catalog.mechanisms.linear import clear, inner, invert, norm

FREE, GROUNDED, INLINE, TRACED = range(4)

_CROSSING = 8.0
_COVERED = 3.0
_POINT_GAP = 0.8
_BAR_GAP = 0.45
_CYLINDER_LENGTH = 1.9
_HEADROOM = 0.6
_SINGULAR = 1e12


class Sketch(NamedTuple):
    x: Floats
    y: Floats
    kinds: Ints
    points: int
    bars: Ints
    """Rows of three, as `Skeleton.bars` gives them."""
    bar_count: int
    plates: Ints
    """Rows of three, as `Skeleton.plates` gives them."""
    plate_count: int
    legs: Ints
    """Rows of five, as `Skeleton.legs` gives them."""
    leg_count: int
    loops: int


@kernel
def clutter(sketch: Sketch, point: int) -> float:
    """All the costs of appearance that moving this point can change."""
    x, y = sketch.x[point], sketch.y[point]
    # The frame lies along y = 0, with the rest above it and drawn gently together.
    cost = 0.0 if sketch.kinds[point] == GROUNDED else 20 * _shortfall(y, _HEADROOM)
    cost += 0.01 * x * x + 0.02 * y * y
    if sketch.kinds[point] == TRACED:
        # A tool belongs on the outside, here the upper right.
        cost -= 0.4 * min(x, 2.0) + 0.6 * y
    for other in range(sketch.points):
        if other != point and sketch.kinds[other] != INLINE:
            cost += 5 * _shortfall(norm(complex(x - sketch.x[other], y - sketch.y[other])), _POINT_GAP)
    for bar in range(sketch.bar_count):
        if sketch.bars[3 * bar] == point or sketch.bars[3 * bar + 1] == point:
            cost += _bar_cost(sketch, bar)
        else:
            cost += _crowding(sketch, point, bar)
    for plate in range(sketch.plate_count):
        if point in (sketch.plates[3 * plate], sketch.plates[3 * plate + 1], sketch.plates[3 * plate + 2]):
            for other in range(sketch.points):
                cost += _covering(sketch, other, plate)
        else:
            cost += _covering(sketch, point, plate)
    return float(cost)


@kernel
def sensitivity(sketch: Sketch, matrix: Floats) -> float:
    """How far the bodies turn to close a unit gap in a loop, which is very far near a singular pose.

    Round each loop, the bodies' rates of turning times their legs sum to zero. This is the squared
    Frobenius norm of the inverse of those equations.
    """
    size = 2 * sketch.loops
    clear(matrix, size * size)
    for leg in range(sketch.leg_count):
        cell = 2 * sketch.legs[5 * leg] * size + sketch.legs[5 * leg + 1]
        start, end = sketch.legs[5 * leg + 2], sketch.legs[5 * leg + 3]
        x, y = sketch.x[end] - sketch.x[start], sketch.y[end] - sketch.y[start]
        if sketch.legs[5 * leg + 4]:
            # Sliding is like turning about a pin that lies square to the line.
            length = norm(complex(x, y)) + 1e-9
            x, y = -y / length, x / length
        matrix[cell] += x
        matrix[cell + size] += y
    ends = ints(1)
    ends[0] = size
    invert(matrix, size, ends, 1, floats(1))
    total = inner(matrix, matrix, size * size)
    return total if total < _SINGULAR else _SINGULAR


@kernel
def _bar_cost(sketch: Sketch, bar: int) -> float:
    first, second, link = sketch.bars[3 * bar], sketch.bars[3 * bar + 1], sketch.bars[3 * bar + 2]
    length = norm(complex(sketch.x[second] - sketch.x[first], sketch.y[second] - sketch.y[first]))
    cost = 2 * _shortfall(length, _CYLINDER_LENGTH) if link < 0 else 0.0
    cost += 0.3 * _shortfall(_CYLINDER_LENGTH if link < 0 else 1.0, length)
    for point in range(sketch.points):
        if point != first and point != second and sketch.kinds[point] != INLINE:
            cost += _crowding(sketch, point, bar)
    for other in range(sketch.bar_count):
        start, end = sketch.bars[3 * other], sketch.bars[3 * other + 1]
        if (
            _turn(sketch, first, second, start) * _turn(sketch, first, second, end) < 0
            and _turn(sketch, start, end, first) * _turn(sketch, start, end, second) < 0
            and (link < 0 or link != sketch.bars[3 * other + 2])
        ):
            cost += _CROSSING
    return float(cost)


@kernel
def _crowding(sketch: Sketch, point: int, bar: int) -> float:
    """The cost of a point near a bar. It also keeps links from being slivers, and bars from folding flat."""
    first, second = sketch.bars[3 * bar], sketch.bars[3 * bar + 1]
    bar_x, bar_y = sketch.x[second] - sketch.x[first], sketch.y[second] - sketch.y[first]
    x, y = sketch.x[point] - sketch.x[first], sketch.y[point] - sketch.y[first]
    along = min(max((x * bar_x + y * bar_y) / (bar_x * bar_x + bar_y * bar_y + 1e-9), 0.0), 1.0)
    return 15 * _shortfall(norm(complex(x - along * bar_x, y - along * bar_y)), _BAR_GAP)


@kernel
def _covering(sketch: Sketch, point: int, plate: int) -> float:
    """The cost of a point inside a triangle. Among a link's own points, it keeps the link convex."""
    first, second, third = (
        sketch.plates[3 * plate],
        sketch.plates[3 * plate + 1],
        sketch.plates[3 * plate + 2],
    )
    side = _turn(sketch, first, second, point)
    inside = side * _turn(sketch, second, third, point) > 0 and side * _turn(sketch, third, first, point) > 0
    return _COVERED if inside and sketch.kinds[point] != INLINE else 0.0


@kernel
def _turn(sketch: Sketch, first: int, second: int, point: int) -> float:
    """Positive if the point is to the left of the line from the first to the second."""
    x, y = sketch.x, sketch.y
    return float(
        (x[second] - x[first]) * (y[point] - y[first]) - (y[second] - y[first]) * (x[point] - x[first])
    )


@kernel
def _shortfall(value: float, wanted: float) -> float:
    gap = max(wanted - value, 0.0)
    return gap * gap
