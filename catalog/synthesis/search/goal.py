"""A target as the kernels read it, and the geometries that they fit to it.

A geometry is a vector: ZERO, then the inputs from FIRST on, then the sketch. Untimed rows have an input each,
and other targets a first and a last. ZERO is the free zero direction of poses and of a function. For a loop
it is the share of the path that comes before the target's first point.
"""

from typing import Annotated, NamedTuple

from catalog._native import Floats, kernel, tail
from catalog.synthesis.search.lanes import PAIR, Poses
from catalog.synthesis.search.regions import REGION_WIDTH

ZERO, FIRST = 0, 1

LOOP, ARC, POINTS, POSES, FUNCTION = range(5)
KIND, INPUTS, FULL_TURN, SPAN, LEAST_SINE, LONGEST, SHORTEST, STROKE_RATIO, EFFORT, CAPACITY = range(10)
"""SPAN is the input's travel if the rows are timed, and else 0. CAPACITY is a limit, and 0 without loads."""
SCATTER, WIDEST, TILT, PIN_FORCE, WINDINGS, IN_AXES, CRAMPED, WATCHED = range(CAPACITY + 1, CAPACITY + 9)
"""The first five are 0 unless asked for. IN_AXES says that a limit is in the axes of the pose, and CRAMPED
that the pivots have no room to stay apart. The limits on the motion may take WATCHED lanes. WINDINGS is 1
if the parts must stack, and each job makes it the most pairs of points that may go round each other."""
PIVOTS, BOX, EFFECTOR_BOX, FUNCTION_PIVOTS = (WATCHED + 1 + REGION_WIDTH * number for number in range(4))
"""Three regions, which are infinite unless asked for, and two points."""
LEVELS_AT, LEVEL_WIDTH, LEVELS = FUNCTION_PIVOTS + 4, 10, 4
SHAPE_POINTS = 32
SHAPE_AT = LEVELS_AT + LEVEL_WIDTH * LEVELS
"""A loop at even steps, twice round: first each x, then each y."""
HEADER = SHAPE_AT + 4 * SHAPE_POINTS

ROW_WIDTH, SEGMENT_WIDTH, MARKS = 7, 5, 128
ANGLE_WEIGHT = 0.25


class Level(NamedTuple):
    """The target at one fineness, and how the lanes are shared out.

    The first `grid` lanes cover the whole motion. The residuals are in the lanes from `path` to `end`: a
    curve's samples, and from `probes` on those of the rows, and from `scattered` on those of the scatter.
    """

    grid: int
    path: int
    probes: int
    scattered: int
    end: int
    row_count: int
    rows: Floats
    segments: int
    outline: Floats
    marks: Floats
    """The segment at each of MARKS + 1 even steps along a curve."""


class Row(NamedTuple):
    """`share` is how far along the target it is: by the timing if there is one, and else by length."""

    place: complex
    angle: float
    share: float
    weight: float
    load: complex


class Trial(NamedTuple):
    """Where a `geometry` of `size` numbers is measured. `emphasis` scales each row of a function.

    The lanes from `scattered` on have their `loads`, in blocks of `load_height`. The rest serves `extras`.
    """

    poses: Poses
    goal: Floats
    geometry: Floats
    size: int
    path: Annotated[Floats, "lanes", 2]
    lengths: Annotated[Floats, "lanes"]
    limits: Annotated[Floats, "list_length"]
    emphasis: Floats
    loads: Annotated[Floats, "loaded_blocks", "load_height"]
    load_height: int
    extras: Floats
    holes: Annotated[Floats, "hole_count", PAIR]
    hole_count: int
    shifts: Annotated[Floats, "height"]
    corners: Annotated[Floats, "corner_count", 2, PAIR]


@kernel
def level_of(goal: Floats, number: int) -> Level:
    at = tail(goal, LEVELS_AT + LEVEL_WIDTH * number)
    rows, outline, marks = tail(goal, int(at[6])), tail(goal, int(at[8])), tail(goal, int(at[9]))
    grid, path, probes, scattered, end = int(at[0]), int(at[1]), int(at[2]), int(at[3]), int(at[4])
    return Level(grid, path, probes, scattered, end, int(at[5]), rows, int(at[7]), outline, marks)


@kernel
def row_of(rows: Floats, number: int) -> Row:
    at = tail(rows, ROW_WIDTH * number)
    return Row(complex(at[0], at[1]), at[2], at[3], at[4], complex(at[5], at[6]))


@kernel
def last_input(goal: Floats) -> int:
    """Its place in a geometry. The sketch comes next."""
    return int(goal[INPUTS])


@kernel
def row_input(goal: Floats, geometry: Floats, number: int, share: float) -> float:
    value: float = geometry[FIRST + number * (not goal[SPAN])]
    return value + (geometry[last_input(goal)] - value) * share if goal[SPAN] else value
