"""The kernel that turns a cramped plane drawing into an even one, without ever letting two lines cross.

Forces pull segments to unit length and rings to regular polygons, and push nodes away from segments. No node
moves further than a third of its way to any segment, and so the drawing stays plane (Bertault's PrEd, 2000).
"""

import math
from typing import NamedTuple

from catalog._native import Complexes, Floats, Ints, complexes, floats, kernel
from catalog.mechanisms.linear import norm

_REACH = 0.85
_PUSH = 0.8
_STRETCH = 0.4
_SHAPE = 1.6
_CORNER = 3.0
# A corner turns by at least this part of what a regular polygon's does, as a sine.
_CORNER_PART = 0.7
# The sine of the least bend at which two bars still read as two.
_LEAST_TURN = 0.55
_BEND = 0.25


class State(NamedTuple):
    places: Complexes
    forces: Complexes
    stiffness: Floats
    room: Floats
    nodes: int


@kernel
def relax(
    places: Complexes,
    nodes: int,
    segments: Ints,
    segment_count: int,
    plane_count: int,
    rings: Ints,
    ring_count: int,
    elbows: Ints,
    elbow_count: int,
    rounds: int,
) -> float:
    """Improve `places`, and return the energy that is left.

    Segments are pairs of nodes; those past `plane_count` may cross others. Each ring is its length and then
    its nodes, anticlockwise. An elbow is three nodes that should not lie in a line.
    """
    state = State(places, complexes(nodes), floats(nodes), floats(nodes), nodes)
    speeds = complexes(nodes)
    energy = 0.0
    for _ in range(rounds):
        for node in range(nodes):
            state.forces[node], state.stiffness[node], state.room[node] = 0j, 1.0, 1.0
        energy = _shape_rings(state, rings, ring_count)
        for segment in range(segment_count):
            energy += _segment(state, segments[2 * segment], segments[2 * segment + 1], segment < plane_count)
        for elbow in range(elbow_count):
            energy += _bend(state, elbows[3 * elbow], elbows[3 * elbow + 1], elbows[3 * elbow + 2])
        for node in range(nodes):
            step = speeds[node] * 0.8 + state.forces[node] * (0.6 / state.stiffness[node])
            speeds[node] = step * min(1.0, state.room[node] / (3 * norm(step) + 1e-30))
            places[node] += speeds[node]
    return energy


@kernel
def _segment(state: State, first: int, second: int, plane: bool) -> float:
    start = state.places[first]
    span = state.places[second] - start
    length = norm(span) + 1e-30
    # Stretching is cheap, so that the outer loop can make room for those inside.
    tension = (length - 1) * (1.0 if length < 1 else _STRETCH)
    _push(state, first, span * (tension / length), 1.0)
    _push(state, second, span * (-tension / length), 1.0)
    energy = tension * (length - 1) / 2
    reach = _REACH if plane else 0.7 * _REACH
    inverse = span.conjugate() * (1 / (length * length))
    for node in range(state.nodes):
        part = min(max(((state.places[node] - start) * inverse).real, 0.0), 1.0)
        away = state.places[node] - start - span * part
        square = away.real * away.real + away.imag * away.imag
        if square >= 1 or node == first or node == second:  # noqa: SIM109 - a kernel
            continue
        gap = math.sqrt(square) + 1e-30
        if plane:
            state.room[node] = min(state.room[node], gap)
            state.room[first] = min(state.room[first], gap)
            state.room[second] = min(state.room[second], gap)
        if gap < reach:
            near = 1 / (gap + (0.0 if plane else 0.1))
            excess = near * (reach - gap)
            force = away * (_PUSH * excess * near * reach / gap)
            stiffness = _PUSH * near * near * (1 + 3 * excess)
            _push(state, node, force, stiffness)
            _push(state, first, force * (part - 1), stiffness * (1 - part))
            _push(state, second, force * -part, stiffness * part)
            energy += _PUSH * excess * excess / 2
    return energy


@kernel
def _shape_rings(state: State, rings: Ints, count: int) -> float:
    """Pull each ring towards the regular polygon that fits it best."""
    energy, at = 0.0, 0
    for _ in range(count):
        sides = rings[at]
        turn = complex(math.cos(2 * math.pi / sides), math.sin(2 * math.pi / sides))
        centre, fit, corner = 0j, 0j, 1 + 0j
        for item in range(at + 1, at + 1 + sides):
            centre += state.places[rings[item]] * (1 / sides)
            fit += state.places[rings[item]] * corner.conjugate() * (1 / sides)
            corner *= turn
        for item in range(at + 1, at + 1 + sides):
            pull = centre + fit - state.places[rings[item]]
            _push(state, rings[item], pull * _SHAPE, _SHAPE)
            energy += _SHAPE * norm(pull) ** 2 / 2
            fit *= turn
            before, after = at + 1 + (item - at - 2) % sides, at + 1 + (item - at) % sides
            energy += _corner(state, rings[before], rings[item], rings[after], _CORNER_PART * turn.imag)
        at += sides + 1
    return energy


@kernel
def _corner(state: State, first: int, middle: int, last: int, least: float) -> float:
    """Keep the sine of a corner's turn at `least` or more: push a flat corner out, and a sharp one in."""
    turn = _turn(state, first, middle, last)
    lack = least - turn.imag
    sharp = turn.real < 0 < turn.imag
    return _kink(state, first, middle, last, lack if sharp else -lack, _CORNER) if lack > 0 else 0.0


@kernel
def _bend(state: State, first: int, middle: int, last: int) -> float:
    """Keep an elbow bent, to whichever side it leans."""
    turn = _turn(state, first, middle, last)
    lack = _LEAST_TURN - abs(turn.imag)
    return (
        _kink(state, first, middle, last, -math.copysign(lack, turn.imag), _BEND)
        if min(lack, turn.real) > 0
        else 0.0
    )


@kernel
def _turn(state: State, first: int, middle: int, last: int) -> complex:
    before, after = state.places[middle] - state.places[first], state.places[last] - state.places[middle]
    turn: complex = before.conjugate() * after
    return turn * (1 / (norm(turn) + 1e-30))


@kernel
def _kink(state: State, first: int, middle: int, last: int, leftward: float, weight: float) -> float:
    chord = state.places[last] - state.places[first]
    force = chord * complex(0, weight * leftward / (norm(chord) + 1e-30))
    _push(state, middle, force * 2, 4 * weight)
    _push(state, first, -force, 2 * weight)
    _push(state, last, -force, 2 * weight)
    return weight * leftward * leftward / 2


@kernel
def _push(state: State, node: int, force: complex, stiffness: float) -> None:
    state.forces[node] += force
    state.stiffness[node] += stiffness
