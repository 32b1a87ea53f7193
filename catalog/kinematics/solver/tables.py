"""A plan as the flat tables that the kernels read.

Links are numbered in solving order, so each body and each stage is a run of links, a body's root first.
A link's pose takes a point p of the scaled sketch to `turn * p + shift`. Where poses are interpolated or
differentiated, a link has three coordinates instead: its angle, and the x and y of its shift.
"""

from typing import NamedTuple

from catalog._native import Complexes, Floats, Ints, kernel, tail
from catalog.kinematics.planning.plan import Kind

PLACE, ADD_LINK, PLAIN_DYAD = int(Kind.PLACE), int(Kind.ADD_LINK), len(Kind)
NO_INPUT = NO_CURVE = -1


class Pair(NamedTuple):
    """A joint as the closed forms take it: between `link`, of the body from `root` up to `end`, and `other`.

    A driven pair moves `link` by `sign` times input number `input`.
    """

    link: int
    other: int
    sliding: bool
    input: int
    sign: int
    root: int
    end: int
    place: complex


class Constraint(NamedTuple):
    """A row of a joint, as the general solver takes it. Its gap grows at `sign` times an input's speed."""

    link: int
    other: int
    third: int
    """The third link of a row with levers, or else the frame."""
    turning: bool
    is_angle: bool
    input: int
    """The input that holds the two links together, and so closes this row exactly; or NO_INPUT."""
    sign: int
    at: int
    """Where its place is among the solver's `places`."""
    curve: int
    direction: complex
    levers: complex
    """Those of the first two links. The third's makes the sum zero."""


class Slopes(NamedTuple):
    """A row's gap, and its derivatives: by its link's shift, and by the turns of its first two links."""

    gap: float
    force: complex
    moment: float
    other_moment: float


class Span(NamedTuple):
    """The links, steps and rows of a stage. A `direct` stage has no constraint left over to close.

    A `coupled` one has couplings among its rows, and no steps. It is `geared` if each of its links
    hangs by one pin, and turns in a fixed ratio to the inputs.
    """

    first_link: int
    end_link: int
    first_step: int
    end_step: int
    first_row: int
    end_row: int
    direct: bool
    coupled: bool
    geared: bool


class Header(NamedTuple):
    """The counts, and where each table starts."""

    links: int
    inputs: int
    stages: int
    steps: int
    curves: int
    rows: int
    sourced: int
    steps_at: int
    pairs_at: int
    rows_at: int
    curves_at: int


# The complex fields come last, and are among the places or the constants.
PAIR_FIELDS, ROW_FIELDS = len(Pair._fields) - 1, len(Constraint._fields) - 2
HEADER_FIELDS, STAGE_FIELDS = len(Header._fields), len(Span._fields)
SLOPE_FLOATS = len(Slopes._fields) + 1


class Solver(NamedTuple):
    """The tables, and the pose being worked on.

    Pair number k is how link k is mounted in its body. After those comes a pair for each point: its place
    and the link that carries it.
    """

    turns: Complexes
    shifts: Complexes
    drives: Complexes
    """For each input, its turn or its slide; and last a turn of nothing, for idle links."""
    links: int
    inputs: int
    stages: int
    steps: int
    curves: int
    play: float
    """How far the dimensions may be from those that were meant, as a part of the size."""
    stage_table: Ints
    step_table: Ints
    pair_table: Ints
    row_table: Ints
    curve_table: Ints
    places: Complexes
    constants: Complexes
    """What is the same for any dimensions: each row's direction and levers. Then come the curves."""
    angles: Floats
    """Each link's angle to well within a turn, which tells its count of whole turns."""
    travels: Floats
    """Where on each curve its point was last found, from which it is sought again."""
    slopes: Floats
    matrix: Floats


@kernel
def _header(at: Ints) -> Header:
    return Header(at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7], at[8], at[9], at[10])


@kernel
def pose_width(table: Ints) -> int:
    return 2 * _header(table).links + _header(table).inputs + 1


@kernel
def open_solver(
    table: Ints, places: Complexes, matrix: Floats, play: float, poses: Complexes, lanes: int
) -> Solver:
    """A solver for the first of some poses, which are `pose_width` zeros each."""
    header = _header(table)
    for number in range(lanes):
        poses[number * pose_width(table)] = poses[(number + 1) * pose_width(table) - 1] = 1.0
    return Solver(
        poses,
        tail(poses, header.links),
        tail(poses, 2 * header.links),
        header.links,
        header.inputs,
        header.stages,
        header.steps,
        header.curves,
        play,
        tail(table, HEADER_FIELDS),
        tail(table, header.steps_at),
        tail(table, header.pairs_at),
        tail(table, header.rows_at),
        tail(table, header.curves_at),
        places,
        tail(places, header.sourced),
        matrix,
        tail(matrix, header.links),
        tail(matrix, header.links + header.curves),
        tail(matrix, header.links + header.curves + SLOPE_FLOATS * header.rows),
    )


@kernel
def lane(solver: Solver, number: int) -> Solver:
    """The solver for another of its poses. One step on several poses in a row keeps a processor busy."""
    start = number * (2 * solver.links + solver.inputs + 1)
    return Solver(
        tail(solver.turns, start), tail(solver.shifts, start), tail(solver.drives, start), *solver[3:]
    )


@kernel
def input_slides(solver: Solver, number: int) -> bool:
    return bool(solver.stage_table[STAGE_FIELDS * solver.stages + number])


@kernel
def span_of(solver: Solver, stage: int) -> Span:
    row = tail(solver.stage_table, STAGE_FIELDS * stage)
    return Span(row[0], row[1], row[2], row[3], row[4], row[5], row[6] != 0, row[7] != 0, row[8] != 0)


@kernel
def step_of(solver: Solver, step: int) -> tuple[int, int]:
    """A step's kind, and the number of the first of its consecutive pairs."""
    return solver.step_table[2 * step], solver.step_table[2 * step + 1]


@kernel
def pair_of(solver: Solver, number: int) -> Pair:
    row = tail(solver.pair_table, PAIR_FIELDS * number)
    return Pair(row[0], row[1], row[2] != 0, row[3], row[4], row[5], row[6], solver.places[number])


@kernel
def row_of(solver: Solver, number: int) -> Constraint:
    row = tail(solver.row_table, ROW_FIELDS * number)
    own = tail(solver.constants, 2 * number)
    return Constraint(
        row[0], row[1], row[2], row[3] != 0, row[4] != 0, row[5], row[6], row[7], row[8], own[0], own[1]
    )


@kernel
def slopes_of(solver: Solver, row: int) -> Slopes:
    own = tail(solver.slopes, SLOPE_FLOATS * row)
    return Slopes(own[0], complex(own[1], own[2]), own[3], own[4])


@kernel
def note_slopes(solver: Solver, row: int, slopes: Slopes) -> None:
    own, (gap, force, moment, other_moment) = tail(solver.slopes, SLOPE_FLOATS * row), slopes
    own[0], own[1], own[2], own[3], own[4] = gap, force.real, force.imag, moment, other_moment


@kernel
def curve_row(solver: Solver, curve: int) -> Constraint:
    return row_of(solver, solver.curve_table[2 * curve])


@kernel
def curve_of(solver: Solver, curve: int) -> Complexes:
    return tail(solver.constants, solver.curve_table[2 * curve + 1])
