"""Making a rough sketch exact: reshape the links to their [lengths], and assemble them near the sketch."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from catalog.errors import InputError
from catalog.mechanisms.algebra import CLOSED, Array, Matrix, System, close
from catalog.mechanisms.equations import Equations, Shapes, direction_of
from catalog.mechanisms.mechanism import Mechanism, require_mechanism, rounding
from catalog.mechanisms.singular import settled, straightened

_EXACT = 1e-9
# Lengths that only repeat others may have been rounded.
_ROUNDED = 1e-6
_STAGES = 8
# What rounding the sketch's coordinates can leave open at a dead centre, as a part of its size.
_HAIR = 2e-4


def exact_sketch(mechanism: Mechanism) -> Mechanism:
    """The mechanism with no `lengths` left to apply. The frame's points and the inputs stay as drawn."""
    require_mechanism(mechanism)
    if not mechanism.lengths:
        return mechanism
    sketch = {point: complex(*at) for point, at in mechanism.points.items()}
    return _assembled(mechanism, link_shapes(mechanism), sketch)


def link_shapes(mechanism: Mechanism) -> Shapes:
    """The places of the points of each moving link that has `lengths`, before the links are assembled."""
    lengths: dict[str, dict[frozenset[str], float]] = {point: {} for point in mechanism.points}
    for ends, length in mechanism.lengths.items():
        lengths[min(ends)][frozenset(ends)] = length
    sketch = {point: complex(*at) for point, at in mechanism.points.items()}
    shapes = {}
    for link, points in mechanism.links.items():
        own = {point: sketch[point] for point in points}
        given = {ends: length for p in points for ends, length in lengths[p].items() if ends <= own.keys()}
        if given and link != mechanism.frame:
            shapes[link] = own = _aligned(
                _shape(mechanism, link, own, given), sketch, *anchors(mechanism, link)
            )
        _check_shape(mechanism, link, own, given)
    return shapes


def _shape(
    mechanism: Mechanism, link: str, sketch: dict[str, complex], given: dict[frozenset[str], float]
) -> dict[str, complex]:
    """Each point is found from two before it, by given lengths where it has them, or by sketched ones."""
    tied = {point: {other for ends in given if point in ends for other in ends - {point}} for point in sketch}

    def ties(point: str, others: dict[str, complex]) -> list[str]:
        return [other for other in others if other in tied[point]]

    def length(first: str, second: str) -> float:
        return given.get(frozenset((first, second)), abs(sketch[first] - sketch[second]))

    pairs = [(first, second) for first in sketch for second in ties(first, sketch)]
    first, second = max(pairs, key=lambda pair: len(tied[pair[0]] & tied[pair[1]]))
    shape = {first: 0j, second: complex(length(first, second))}
    while len(shape) < len(sketch):
        point = max((p for p in sketch if p not in shape), key=lambda p: len(shape.keys() & tied[p]))
        near, *others = dict.fromkeys([*ties(point, shape), *shape])
        far = next(other for other in others if shape[other] != shape[near])
        if sketch[far] == sketch[near]:
            raise InputError(
                f"it coincides with {near}, so link {link} has no direction. Move it.", key=f"points.{far}"
            )
        drawn = (sketch[point] - sketch[near]) / (sketch[far] - sketch[near])
        base = shape[far] - shape[near]
        a, b = length(near, point) / abs(base), length(far, point) / abs(base)
        # A point drawn on a bar stays on it unless it has both lengths, and in proportion if it has none.
        if abs(drawn.imag) < _EXACT and frozenset((far, point)) not in given:
            a = a if frozenset((near, point)) in given else abs(drawn.real)
            b = abs(1 - math.copysign(a, drawn.real))
        slack = min(a + b - 1, 1 + a - b, 1 + b - a)
        if slack < -_EXACT:
            raise InputError(
                f"{_key(mechanism, {near, far, point})}: on link {link}, {near}-{far} = {abs(base):.6g}, "
                f"{far}-{point} = {b * abs(base):.6g} and {near}-{point} = {a * abs(base):.6g} make no "
                "triangle. Sides that are not given are as drawn: correct the lengths, or give all three."
            )
        along = (1 + a * a - b * b) / 2
        across = math.sqrt(max(a * a - along * along, 0)) if slack > 1e-14 else 0
        sides = (-across, across) if drawn.imag < -_EXACT else (across, -across)
        as_drawn, flipped = (shape[near] + base * complex(along, side) for side in sides)
        # A rough sketch may have a point on the wrong side of a line, which a third length shows.
        fits = (
            all(
                math.isclose(abs(place - shape[other]), length(point, other), rel_tol=_ROUNDED)
                for other in ties(point, shape)
            )
            for place in (as_drawn, flipped)
        )
        shape[point] = flipped if list(fits) == [False, True] else as_drawn
    return _same_handed(shape, sketch)


def _same_handed(shape: dict[str, complex], sketch: dict[str, complex]) -> dict[str, complex]:
    """The shape, or its mirror image if that is the better fit to the sketch."""
    centre = sum(sketch.values()) / len(sketch)
    mirrored = {point: place.conjugate() for point, place in shape.items()}
    own, other = (
        abs(sum(each[point].conjugate() * (sketch[point] - centre) for point in sketch))
        for each in (shape, mirrored)
    )
    return mirrored if other > (1 + _EXACT) * own else shape


def anchors(mechanism: Mechanism, link: str) -> tuple[str, str]:
    """The point that stays in place when a link is reshaped, and the one that keeps its direction."""
    driven = [each.joint for each in mechanism.inputs if link in each.links]
    slider = next((slider for slider in mechanism.sliders.values() if link in slider.links), None)

    def claim(point: str) -> tuple[bool, bool, bool]:
        offset = complex(*mechanism.points[point]) - complex(*slider.at) if slider else 0
        on_slide = slider and abs((offset / direction_of(slider.angle)).imag) < _ROUNDED * mechanism.size
        return point not in driven, not on_slide, point not in mechanism.pins

    first, *others = sorted(mechanism.links[link], key=claim)
    if not driven and not slider:
        # Any direction will do, and a rough sketch gives that of the farthest point best.
        others.sort(key=lambda point: -math.dist(mechanism.points[point], mechanism.points[first]))
    apart = (point for point in others if mechanism.points[point] != mechanism.points[first])
    if (second := next(apart, None)) is None:
        raise InputError(
            f"it coincides with {first}, so link {link} has no direction. Move it.", key=f"points.{others[0]}"
        )
    return first, second


def _aligned(
    shape: dict[str, complex], sketch: dict[str, complex], anchor: str, aim: str
) -> dict[str, complex]:
    turn = (sketch[aim] - sketch[anchor]) / (shape[aim] - shape[anchor] or 1)
    return {
        point: sketch[anchor] + (place - shape[anchor]) * turn / abs(turn) for point, place in shape.items()
    }


def _check_shape(
    mechanism: Mechanism, link: str, shape: dict[str, complex], given: dict[frozenset[str], float]
) -> None:
    for ends, length in given.items():
        first, second = ends
        if abs((actual := abs(shape[first] - shape[second])) - length) > _ROUNDED * length:
            cause = "the frame stays as drawn, and has" if link == mechanism.frame else "the others make it"
            raise InputError(
                f"it is {length:.10g}, but {cause} {actual:.10g}. Change the points, or remove this length.",
                key=f"{_key(mechanism, set(ends))}",
            )


def _assembled(mechanism: Mechanism, shapes: Shapes, sketch: dict[str, complex]) -> Mechanism:
    """The nearer to the sketch of two tries: with the lengths applied at once, and in stages.

    Stages keep each dyad on the side where it was drawn, but can meet a limit on the way.
    """
    pinned = replace(mechanism, contacts={}) if mechanism.contacts else mechanism
    closed_at = max(CLOSED, rounding(mechanism))

    @cache
    def equations(part: float) -> Equations:
        partly = {
            link: {point: sketch[point] + part * (place - sketch[point]) for point, place in shape.items()}
            for link, shape in shapes.items()
        }
        return Equations(pinned, held=mechanism.inputs, shapes=partly)

    def grown(stages: int) -> Iterator[Array]:
        pose = equations(1).sketch
        for stage in range(1, stages + 1):
            if (closed := close(equations(stage / stages).compact, pose, tolerance=closed_at)) is None:
                return
            pose = closed
        yield pose

    if not (
        poses := [*grown(_STAGES), *grown(1)]
        or [*_from_straight(equations(1), Equations(pinned, shapes=shapes))]
    ):
        raise InputError(
            "the links cannot assemble near the sketch with these lengths, "
            "of which this one is farthest from its drawing. Check it, or redraw the sketch.",
            key=f"{_key(mechanism, set(sketch))}",
        )
    if np.abs(poses[0] - poses[-1]).max() < _EXACT:
        del poses[1:]
    whole = Equations(mechanism, shapes=shapes) if mechanism.contacts else equations(1)
    found = (
        whole.posed(settled(_holding(equations(1), pose, len(mechanism.inputs)), pose)) for pose in poses
    )
    return min(found, key=partial(sketch_distance, mechanism))


def _from_straight(held: Equations, free: Equations) -> Iterator[Array]:
    """A straight sketch shows no side to bend to. Where it is a hair too long, the inputs give way."""
    nudge = 1e-3 * np.random.default_rng(0).normal(size=len(held.sketch))
    if (nearest := close(held.compact, nudge, steps=200, tolerance=_HAIR)) is None:
        return
    if (pose := close(held.compact, nearest)) is None:
        pose = nearest
        for _ in range(3):
            pose = None if pose is None else close(free.compact, straightened(held.compact, pose, 10 * _HAIR))
    if pose is not None or (pose := close(free.compact, nearest + nudge)) is not None:
        yield pose


def _holding(equations: Equations, pose: Array, inputs: int) -> System:
    """The equations with the inputs held where they are in a pose."""
    offsets = equations.compact(pose)[0]
    offsets[: len(offsets) - inputs] = 0

    def system(at: Array) -> tuple[Array, Matrix]:
        residuals, jacobian = equations.compact(at)
        return residuals - offsets, jacobian

    return system


def _key(mechanism: Mechanism, points: set[str]) -> str:
    """The given length among some points that differs most from the sketch."""

    def change(ends: tuple[str, str]) -> float:
        drawn = math.dist(*map(mechanism.points.__getitem__, ends))
        return abs(math.log((drawn or _EXACT) / mechanism.lengths[ends]))

    among = [ends for ends in mechanism.lengths if points.issuperset(ends)] or list(mechanism.lengths)
    first, second = max(among, key=change)
    return f"lengths.{first}-{second}"


def sketch_distance(one: Mechanism, other: Mechanism) -> float:
    """How far apart two poses of a mechanism are, over all points."""
    return math.hypot(*(math.dist(at, other.points[name]) for name, at in one.points.items()))
