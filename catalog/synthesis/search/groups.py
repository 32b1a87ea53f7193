"""Any Assur group by Newton's method, eight poses at a time: those with sliders, and those with Add-links."""

from catalog._native import Floats, Ints, kernel
from catalog._native.packs import (
    WIDTH,
    ComplexPack,
    Pack,
    joined,
    load,
    magnitude,
    positives,
    root,
    splat,
    store,
)
from catalog.mechanisms.linear import (
    clear,
    dot,
    dots,
    load_complex,
    normals,
    solve_lanes,
    squared_arcs,
    store_complex,
    unit,
)
from catalog.synthesis.search.edges import edge_end, edge_vector, follow_leaders, guide_of, lay_edges
from catalog.synthesis.search.lanes import (
    Poses,
    add,
    block_of,
    lane_of,
    place_row,
    read,
    sine_row,
    turn_row,
    write,
)
from catalog.synthesis.search.plan import (
    NONE,
    PINS_AT,
    StageRanges,
    Unknown,
    edge_of,
    stage_of,
    term_of,
    unknown_of,
)

ALL_LANES = (1 << WIDTH) - 1
_STEPS = 9
# The error after a step is about the square of that step.
_SETTLED = 1e-6
# A turn or travel that changes by more than this between neighbours has left its branch.
_JUMP = 0.7


@kernel
def add_entry(
    matrix: Floats, row_stride: int, column_stride: int, loop: int, column: int, value: ComplexPack
) -> None:
    at = 2 * loop * row_stride + column * column_stride
    add(matrix, at, value.real)
    add(matrix, at + row_stride, value.imag)


@kernel
def fill_jacobian(poses: Poses, block: Floats, stage: StageRanges, columns: int, transposed: bool) -> None:
    """The derivatives of the loops' gaps by the unknowns, in a matrix of packs with so many columns."""
    plan, width = poses.plan, columns * WIDTH
    rows, across = (WIDTH, width) if transposed else (width, WIDTH)
    clear(poses.matrix, (stage.unknowns_end - stage.unknowns) * width)
    for number in range(stage.terms, stage.terms_end):
        term = term_of(plan, number)
        edge = edge_of(plan, term.edge)
        if term.turn != NONE:
            vector = edge_vector(block, edge) * term.sign
            add_entry(poses.matrix, rows, across, term.loop, term.turn, normals(vector))
        if term.slide != NONE:
            guide = guide_of(poses, block, edge)
            add_entry(poses.matrix, rows, across, term.loop, term.slide, guide * (term.sign * edge.sign))


@kernel
def centroid(plan: Ints, block: Floats, unknown: Unknown) -> ComplexPack:
    centre = joined(splat(0.0), splat(0.0))
    for pin in range(unknown.pins, unknown.pins_end):
        centre = centre + load_complex(block, place_row(plan[plan[PINS_AT] + pin]))
    return centre * (1.0 / (unknown.pins_end - unknown.pins))


@kernel
def spread(plan: Ints, block: Floats, unknown: Unknown) -> Pack:
    """The sum of the squared distances of a turn's pins from their centroid."""
    centre, squares = centroid(plan, block, unknown), splat(0.0)
    for pin in range(unknown.pins, unknown.pins_end):
        arm = load_complex(block, place_row(plan[plan[PINS_AT] + pin])) - centre
        squares = squares + dots(arm, arm)
    return squares


@kernel
def _sine(plan: Ints, block: Floats, stage: StageRanges, determinant: Pack) -> Pack:
    """The measure of `kinematics.motion.transmission`."""
    squares = splat(1.0)
    for number in range(stage.unknowns, stage.unknowns_end):
        unknown = unknown_of(plan, number)
        if unknown.link != NONE:
            squares = squares * squared_arcs(spread(plan, block, unknown), unknown.pins_end - unknown.pins)
    return determinant / root(squares)


@kernel
def _take_step(plan: Ints, block: Floats, unknown: Unknown, step: Pack) -> None:
    if unknown.link == NONE:
        add(block, place_row(unknown.slider), step)
        return
    # Cayley's form turns by nearly `step`, and keeps the modulus at 1.
    quarter, row = step * step * 0.25, turn_row(plan, unknown.link)
    store_complex(
        block, row, load_complex(block, row) * joined(1.0 - quarter, step) * (1.0 / (1.0 + quarter))
    )


@kernel
def close_loops(poses: Poses, block: Floats, number: int) -> int:
    """Solve a stage from the turns and travels that the block holds. Each lane that closed has a bit set."""
    plan, stage = poses.plan, stage_of(poses.plan, number)
    size = stage.unknowns_end - stage.unknowns
    width, closed, determinant = (size + 1) * WIDTH, 0, splat(1.0)
    for taken in range(_STEPS + 1):
        follow_leaders(plan, block, stage)
        lay_edges(poses, block, stage.inner, stage.closing)
        if closed == ALL_LANES or taken == _STEPS:
            break
        fill_jacobian(poses, block, stage, size + 1, False)
        for loop in range(stage.end - stage.closing):
            edge = edge_of(plan, stage.closing + loop)
            gap = load_complex(block, place_row(edge.end)) - edge_end(poses, block, edge)
            add_entry(poses.matrix, width, WIDTH, loop, size, gap)
        determinant, moved = solve_lanes(poses.matrix, size, size + 1), splat(0.0)
        for column in range(size):
            step = load(poses.matrix, column * width + size * WIDTH)
            _take_step(plan, block, unknown_of(plan, stage.unknowns + column), step)
            moved = moved + magnitude(step)
        closed = positives(_SETTLED - moved)
    store(block, sine_row(plan, number), _sine(plan, block, stage, determinant))
    return closed


@kernel
def unknown_row(plan: Ints, number: int) -> int:
    unknown = unknown_of(plan, number)
    return place_row(unknown.slider) if unknown.link == NONE else turn_row(plan, unknown.link)


@kernel
def guess_between(
    plan: Ints, stage: StageRanges, lane: Floats, before: Floats, after: Floats, share: float
) -> None:
    """Start a lane a share of the way from one solved lane to another."""
    for number in range(stage.unknowns, stage.unknowns_end):
        row = unknown_row(plan, number)
        value = read(before, row) + (read(after, row) - read(before, row)) * share
        if unknown_of(plan, number).link != NONE:
            value = unit(value)
        write(lane, row, value)


@kernel
def _guess_sketch(plan: Ints, stage: StageRanges, lane: Floats) -> None:
    for number in range(stage.unknowns, stage.unknowns_end):
        write(lane, unknown_row(plan, number), 0j if unknown_of(plan, number).link == NONE else 1 + 0j)


@kernel
def is_near(plan: Ints, number: int, lane: Floats, other: Floats, most: float) -> bool:
    """Whether a stage is on the same side in two lanes, and about the same."""
    stage = stage_of(plan, number)
    near: bool = lane[sine_row(plan, number)] * other[sine_row(plan, number)] > 0
    for unknown in range(stage.unknowns, stage.unknowns_end):
        change = read(lane, unknown_row(plan, unknown)) - read(other, unknown_row(plan, unknown))
        near &= dot(change, change) < most * most
    return near


@kernel
def follow_branch(poses: Poses, number: int, lanes: int, warm: bool) -> bool:
    """Solve a stage in the first lanes, each continuing the one before, from the sketch. False at a lock.

    If `warm`, the lanes hold the poses of a geometry close to this one, which are tried first.
    """
    plan, stage = poses.plan, stage_of(poses.plan, number)
    _guess_sketch(plan, stage, poses.blocks)
    lane, cold = 0, not warm
    while lane < lanes:
        first, end = lane, (lane | WIDTH - 1) + 1
        if cold:
            if lane == 0:
                _guess_sketch(plan, stage, poses.blocks)
            last = lane_of(poses, max(lane - 1, 0))
            for each in range(lane, end):
                guess_between(plan, stage, lane_of(poses, each), last, last, 0.0)
        closed = close_loops(poses, block_of(poses, lane >> 3), number)
        while lane < end and closed >> (lane & 7) & 1:
            if not is_near(plan, number, lane_of(poses, lane), lane_of(poses, max(lane - 1, 0)), _JUMP):
                break
            lane += 1
        if lane == first and cold:
            return False
        cold = lane < end or not warm
    return True
