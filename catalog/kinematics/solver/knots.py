"""Knots: the solved poses that mark out a branch, and the curve between two of them.

A knot is a row of floats: its distance along the path, whether a bridge ends at it, the inputs and their
rates, the sides of the dyads, the travels along curves and their rates, and then the links' coordinates,
velocities and accelerations. The rates are by distance along the path.
"""

from typing import NamedTuple

from catalog._native import Floats, kernel, tail
from catalog.kinematics.solver.dyads import angle_of, mount_link, swing
from catalog.kinematics.solver.tables import Solver, Span, input_slides, lane, pair_of, span_of
from catalog.kinematics.solver.tabulating import Tables
from catalog.mechanisms.linear import copy, heading

DISTANCE, BRIDGED, INPUTS = 0, 1, 2


class Knot(NamedTuple):
    row: Floats
    inputs: Floats
    heading: Floats
    sides: Floats
    travels: Floats
    speeds: Floats
    state: Floats


class KnotLayout(NamedTuple):
    """Where the parts of a knot start, after its inputs, and how wide it is."""

    heading: int
    sides: int
    travels: int
    speeds: int
    state: int
    width: int


@kernel
def knot_layout(links: int, inputs: int, steps: int, curves: int) -> KnotLayout:
    travels = INPUTS + 2 * inputs + steps
    state = travels + 2 * curves
    return KnotLayout(
        INPUTS + inputs, INPUTS + 2 * inputs, travels, travels + curves, state, state + 9 * links
    )


def knots_for(tables: Tables) -> KnotLayout:
    return knot_layout(len(tables.number), len(tables.slides), tables.steps, len(tables.curves))


@kernel
def layout_of(solver: Solver) -> KnotLayout:
    return knot_layout(solver.links, solver.inputs, solver.steps, solver.curves)


@kernel
def knot_at(solver: Solver, knots: Floats, number: int) -> Knot:
    at = layout_of(solver)
    row = tail(knots, number * at.width)
    travels, speeds, state = tail(row, at.travels), tail(row, at.speeds), tail(row, at.state)
    return Knot(row, tail(row, INPUTS), tail(row, at.heading), tail(row, at.sides), travels, speeds, state)


@kernel
def _small_turn(angle: float) -> complex:
    """exp(i angle) by its series, to rounding error for the 0.4 radians at most between two knots."""
    square, cosine, sine = angle * angle, 1.0, 1.0
    for power in (12, 10, 8, 6, 4, 2):
        cosine = 1 - cosine * (square * (1 / (power * (power - 1))))
        sine = 1 - sine * (square * (1 / (power * (power + 1))))
    return complex(cosine, sine * angle)


@kernel
def drive(solver: Solver, knot: Knot, distances: Floats, lanes: int) -> None:
    """Set the inputs of some poses, by their distances past a knot, and place the frame's body by them."""
    for number in range(solver.inputs):
        start, rate, slides = knot.inputs[number], knot.heading[number], input_slides(solver, number)
        turn = heading(start)
        for each in range(lanes):
            stroke = rate * distances[each]
            lane(solver, each).drives[number] = (
                complex(start + stroke) if slides else turn * _small_turn(stroke)
            )
    for link in range(1, span_of(solver, 0).end_link):
        for each in range(lanes):
            mount_link(lane(solver, each), link)


@kernel
def turn_geared(solver: Solver, span: Span, knot: Knot, distances: Floats, lanes: int) -> None:
    """Place a geared stage in some poses. Its links turn evenly, as the inputs do."""
    for link in range(span.first_link, span.end_link):
        start, spin = heading(knot.state[3 * link]), knot.state[3 * (solver.links + link)]
        pair = pair_of(solver, link)
        for each in range(lanes):
            swing(lane(solver, each), pair, start * _small_turn(spin * distances[each]))


@kernel
def recall(solver: Solver, knot: Knot) -> None:
    """Take from a knot what a pose nearby does not tell: the whole turns, and where to look on each curve."""
    copy(knot.travels, solver.travels, solver.curves)
    for link in range(solver.links):
        solver.angles[link] = knot.state[3 * link]


@kernel
def load(solver: Solver, state: Floats, first_link: int, end_link: int) -> None:
    """Pose some links by their coordinates."""
    for link in range(first_link, end_link):
        own = tail(state, 3 * link)
        solver.angles[link], solver.turns[link] = own[0], heading(own[0])
        solver.shifts[link] = complex(own[1], own[2])


@kernel
def store(solver: Solver, state: Floats) -> None:
    """Write the coordinates of the present pose."""
    for link in range(solver.links):
        own = tail(state, 3 * link)
        own[0] = angle_of(solver, link)
        own[1], own[2] = solver.shifts[link].real, solver.shifts[link].imag


@kernel
def interpolate(
    solver: Solver, before: Knot, after: Knot, distance: float, first_link: int, end_link: int, state: Floats
) -> None:
    """Some links' coordinates and rates on the quintic that matches two knots to the second derivative."""
    count, length = 3 * solver.links, after.row[DISTANCE] - before.row[DISTANCE]
    inverse = 1 / length if length > 0 else 0.0
    t = distance * inverse
    for place in range(3 * first_link, 3 * end_link):
        c0, v0, a0 = before.state[place], before.state[count + place], before.state[2 * count + place]
        # What the parabola from the first knot misses at the second.
        dc = after.state[place] - c0 - length * (v0 + 0.5 * length * a0)
        dv = length * (after.state[count + place] - v0 - length * a0)
        da = length * length * (after.state[2 * count + place] - a0)
        c3, c4, c5 = 10 * dc - 4 * dv + 0.5 * da, 7 * dv - 15 * dc - da, 6 * dc - 3 * dv + 0.5 * da
        state[place] = c0 + distance * (v0 + 0.5 * distance * a0) + t * t * t * (c3 + t * (c4 + t * c5))
        state[count + place] = v0 + distance * a0 + t * t * (3 * c3 + t * (4 * c4 + t * 5 * c5)) * inverse
        state[2 * count + place] = a0 + t * (6 * c3 + t * (12 * c4 + t * 20 * c5)) * inverse * inverse
