"""Place every link in many poses: on a grid over the whole motion, and then at any inputs within it."""

import math

from catalog._native import Floats, Ints, kernel
from catalog._native.packs import WIDTH, ComplexPack, Pack, joined, load, positives, splat, store
from catalog.kinematics.solver.intersections import circles
from catalog.mechanisms.linear import cross, crosses, dot, in_lanes, load_complex, store_complex
from catalog.synthesis.search.edges import follow_leaders, lay_edges
from catalog.synthesis.search.groups import ALL_LANES, close_loops, follow_branch, guess_between, is_near
from catalog.synthesis.search.lanes import (
    DRIVE,
    INPUT,
    TAU,
    Poses,
    block_of,
    lane_of,
    place_row,
    point,
    sine_row,
    turn_row,
)
from catalog.synthesis.search.plan import STAGES, edge_of, is_rotary, stage_of
from catalog.synthesis.search.topology import FRAME

# Taylor's series, highest power first.
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(7, -1, -1))
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(7, -1, -1))

_circles = in_lanes(circles)


@kernel
def headings(angle: Pack) -> ComplexPack:
    """e^(i·angle) within two turns either way, from a sixteenth of the angle."""
    part = angle * 0.0625
    square, cosine, sine = part * part, splat(0.0), splat(0.0)
    for power in range(len(_SINE)):
        cosine, sine = cosine * square + _COSINE[power], sine * square + _SINE[power]
    turn = joined(cosine, sine * part)
    for _ in range(4):
        turn = turn * turn
    return turn


@kernel
def drive(poses: Poses, first: int, end: int) -> None:
    """Make some blocks ready, once their inputs are set."""
    for number in range(first, end):
        block = block_of(poses, number)
        store_complex(block, DRIVE, headings(load(block, INPUT)))
        store_complex(block, turn_row(poses.plan, FRAME), joined(splat(1.0), splat(0.0)))


@kernel
def lay_grid(poses: Poses, lane: int, count: int, first: float, last: float) -> None:
    """Evenly spaced inputs in `count` lanes, both ends included."""
    for step in range(count):
        lane_of(poses, lane + step)[INPUT] = first + (last - first) * (step / (count - 1))


@kernel
def _place_dyad(poses: Poses, number: int, first: int, end: int) -> bool:
    """Two bars on pins meet where two circles do, on the side that the sketch shows."""
    plan, stage = poses.plan, stage_of(poses.plan, number)
    one, other = edge_of(plan, stage.inner), edge_of(plan, stage.closing)
    near_arm = point(poses.points, one.end) - point(poses.points, one.start)
    far_arm = point(poses.points, one.end) - point(poses.points, other.start)
    near_square, far_square = dot(near_arm, near_arm), dot(far_arm, far_arm)
    side, both = math.copysign(1.0, cross(near_arm, far_arm)), 1 / math.sqrt(near_square * far_square)
    near_inverse, far_inverse = (
        near_arm.conjugate() * (1 / near_square),
        far_arm.conjugate() * (1 / far_square),
    )
    closed = ALL_LANES
    for each in range(first, end):
        block = block_of(poses, each)
        near = load_complex(block, place_row(one.start))
        base = load_complex(block, place_row(other.start)) - near
        arm, square = _circles(base, splat(near_square), splat(far_square), splat(side))
        store_complex(block, place_row(one.end), near + arm)
        store_complex(block, turn_row(plan, one.link), arm * near_inverse)
        store_complex(block, turn_row(plan, other.link), (arm - base) * far_inverse)
        store(block, sine_row(plan, number), crosses(base, arm) * both)
        closed &= positives(square)
    return closed == ALL_LANES


@kernel
def _prepare(poses: Poses, number: int, first: int, end: int) -> bool:
    """Carry the nodes that a stage needs. True if it has loops to close."""
    stage = stage_of(poses.plan, number)
    for each in range(first, end):
        block = block_of(poses, each)
        lay_edges(poses, block, stage.edges, stage.inner)
        if stage.closing == stage.end:
            follow_leaders(poses.plan, block, stage)
            lay_edges(poses, block, stage.inner, stage.closing)
    return stage.closing < stage.end


@kernel
def _is_full_turn(plan: Ints, first: Floats, last: Floats) -> bool:
    return is_rotary(plan) and abs(abs(last[INPUT] - first[INPUT]) - TAU) < 1e-12


@kernel
def place_stage(poses: Poses, number: int, grid: int, warm: bool) -> bool:
    """One stage in the `grid` first lanes. False if it locks, or does not come back after a full turn."""
    if not _prepare(poses, number, 0, grid // WIDTH):
        return True
    if stage_of(poses.plan, number).plain_dyad:
        return _place_dyad(poses, number, 0, grid // WIDTH)
    if not follow_branch(poses, number, grid, warm):
        return False
    last = lane_of(poses, grid - 1)
    return not _is_full_turn(poses.plan, poses.blocks, last) or is_near(
        poses.plan, number, poses.blocks, last, 1e-4
    )


@kernel
def _place_from_grid(poses: Poses, number: int, grid: int, first: int, end: int) -> bool:
    plan, stage, start = poses.plan, stage_of(poses.plan, number), poses.blocks[INPUT]
    last = lane_of(poses, grid - 1)
    density, loops = (grid - 1) / (last[INPUT] - start), _is_full_turn(plan, poses.blocks, last)
    for each in range(first, end):
        for offset in range(WIDTH):
            lane = lane_of(poses, each * WIDTH + offset)
            place = (lane[INPUT] - start) * density
            place = place % (grid - 1) if loops else place
            before = int(min(place, grid - 2.0)) if place > 0 else 0
            guess_between(
                plan, stage, lane, lane_of(poses, before), lane_of(poses, before + 1), place - before
            )
        block = block_of(poses, each)
        if close_loops(poses, block, number) != ALL_LANES:
            return False
        row = sine_row(plan, number)
        if positives(load(block, row) * poses.blocks[row]) != ALL_LANES:
            return False
    return True


@kernel
def place_probes(poses: Poses, grid: int, first: int, end: int) -> bool:
    """Every stage in some blocks after the grid, which is placed already."""
    drive(poses, first, end)
    for number in range(poses.plan[STAGES]):
        if _prepare(poses, number, first, end):
            if stage_of(poses.plan, number).plain_dyad:
                if not _place_dyad(poses, number, first, end):
                    return False
            elif not _place_from_grid(poses, number, grid, first, end):
                return False
    return True
