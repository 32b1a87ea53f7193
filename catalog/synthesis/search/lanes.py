"""Poses of one geometry, side by side. Each pose is a lane, and eight lanes are a block.

A block is a column of packs. A complex quantity takes two of them, and a slider's node holds its travel.
"""

import math
from typing import Annotated, NamedTuple

from catalog._native import Floats, Ints, kernel, tail
from catalog._native.packs import WIDTH, ComplexPack, Pack, load, store
from catalog.mechanisms.linear import load_complex, store_complex
from catalog.synthesis.search.plan import LINKS, NODES, STAGES

TAU = math.tau
PAIR = 2 * WIDTH

INPUT, OWNER, SHARE, NEXT, WATCH, RESIDUAL, TWIST = (WIDTH * row for row in range(7))
"""A lane's input lies a SHARE of the way from the geometry's input OWNER to that at NEXT, or its last."""
PULL, DRIVE, PLACES = (WIDTH * row for row in (7, 9, 11))
"""The RESIDUAL grows by PULL · d(traced point) + TWIST · d(effector's angle)."""


class Poses(NamedTuple):
    """`points` is the sketch: each node's x and y, or a slider's angle. `guides` are the sliders' lines.

    `tensions` is the row of the forces of `gradients.py` from which each edge's is kept, or 0.
    """

    plan: Ints
    points: Floats
    guides: Annotated[Floats, "nodes", 2]
    blocks: Annotated[Floats, "block_count", "height"]
    height: int
    matrix: Annotated[Floats, "unknowns", 2, "unknowns", WIDTH]
    tensions: int


@kernel
def place_row(node: int) -> int:
    return PLACES + PAIR * node


@kernel
def turn_row(plan: Ints, link: int) -> int:
    return int(PLACES + PAIR * (plan[NODES] + link))


@kernel
def sine_row(plan: Ints, stage: int) -> int:
    """Where a stage keeps the sine of its transmission angle, whose sign is its branch."""
    return turn_row(plan, plan[LINKS]) + WIDTH * stage


@kernel
def block_height(plan: Ints) -> int:
    return sine_row(plan, plan[STAGES])


@kernel
def block_of(poses: Poses, number: int) -> Floats:
    return tail(poses.blocks, number * poses.height)


@kernel
def lane_of(poses: Poses, lane: int) -> Floats:
    return tail(poses.blocks, (lane >> 3) * poses.height + (lane & 7))


@kernel
def add(block: Floats, row: int, values: Pack) -> None:
    store(block, row, load(block, row) + values)


@kernel
def add_complex(block: Floats, row: int, values: ComplexPack) -> None:
    store_complex(block, row, load_complex(block, row) + values)


@kernel
def read(lane: Floats, row: int) -> complex:
    return complex(lane[row], lane[row + WIDTH])


@kernel
def write(lane: Floats, row: int, value: complex) -> None:
    lane[row], lane[row + WIDTH] = value.real, value.imag


@kernel
def push(lane: Floats, row: int, force: complex) -> None:
    write(lane, row, read(lane, row) + force)


@kernel
def point(points: Floats, node: int) -> complex:
    return complex(points[2 * node], points[2 * node + 1])


@kernel
def set_point(points: Floats, node: int, value: complex) -> None:
    points[2 * node], points[2 * node + 1] = value.real, value.imag
