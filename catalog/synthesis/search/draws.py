"""Random geometries that move. Each stage is drawn again until it gets through the motion."""

import math

from catalog._native import Floats, Ints, kernel
from catalog._native.packs import WIDTH, load, magnitude, positives
from catalog.mechanisms.linear import copy, scaled
from catalog.synthesis.search.goal import INPUTS, LEAST_SINE, Trial
from catalog.synthesis.search.lanes import TAU, block_of, point, set_point, sine_row
from catalog.synthesis.search.measure import settle, start_grid
from catalog.synthesis.search.placing import place_stage
from catalog.synthesis.search.plan import NONE, STAGES, edge_of, stage_of

_TRIES = 12
# A start needs only this share of the transmission, as its descent can find the rest.
_LENIENCE = 0.75


@kernel
def uniform(state: Ints) -> float:
    """From 0 to 1, by a linear congruence of 48 bits."""
    state[0] = (int(state[0]) * 0x5DEECE66D + 11) & (1 << 48) - 1
    return int(state[0]) * 2.0**-48


@kernel
def scatter(state: Ints, least: float, most: float) -> complex:
    """A vector in any direction, whose length is spread evenly in its square root."""
    while True:
        x, y = 2 * uniform(state) - 1, 2 * uniform(state) - 1
        square = x * x + y * y
        if 0 < square < 1:
            length = (math.sqrt(least) + (math.sqrt(most) - math.sqrt(least)) * square) ** 2
            return scaled(complex(x, y), length / math.sqrt(square))


@kernel
def _draw_stage(
    trial: Trial, number: int, centres: Floats, reaches: Floats, fresh: bool, state: Ints
) -> bool:
    """False if the stage has nothing to draw."""
    plan, points = trial.poses.plan, trial.poses.points
    stage, drawn = stage_of(plan, number), False
    for each in range(stage.edges, stage.end):
        edge = edge_of(plan, each)
        if each < stage.closing and reaches[2 * edge.end + 1]:
            centre = point(points, edge.start) if fresh else point(centres, edge.end)
            set_point(
                points, edge.end, centre + scatter(state, reaches[2 * edge.end], reaches[2 * edge.end + 1])
            )
            drawn = True
        if edge.slider != NONE and reaches[2 * edge.slider + 1]:
            swing = min(reaches[2 * edge.slider + 1] * 4, TAU)
            points[2 * edge.slider] = centres[2 * edge.slider] + swing * (uniform(state) - 0.5)
            drawn = True
    return drawn


@kernel
def _transmits(trial: Trial, number: int, grid: int) -> bool:
    stage, row = stage_of(trial.poses.plan, number), sine_row(trial.poses.plan, number)
    least = trial.goal[LEAST_SINE] * _LENIENCE
    for block in range(grid // WIDTH if stage.closing < stage.end else 0):
        if positives(least - magnitude(load(block_of(trial.poses, block), row))):
            return False
    return True


@kernel
def draw(trial: Trial, grid: int, centres: Floats, reaches: Floats, fresh: bool, state: Ints) -> bool:
    """Draw a sketch for the inputs that are on trial, and place it on the grid.

    Each node has a least and a greatest reach: from its centre, or if `fresh` from the node before it.
    """
    poses = trial.poses
    copy(centres, poses.points, trial.size - int(trial.goal[INPUTS]) - 1)
    start_grid(trial, grid)
    for number in range(poses.plan[STAGES]):
        for tried in range(1, _TRIES + 1):
            drawn = _draw_stage(trial, number, centres, reaches, fresh, state)
            settle(poses.plan, trial.goal, trial.geometry, poses.guides)
            if place_stage(poses, number, grid, False) and (not drawn or _transmits(trial, number, grid)):
                break
            if not drawn or tried == _TRIES:
                return False
    return True
