"""The linear model of the residuals and limits about a geometry, in its free numbers alone."""

from typing import Annotated, NamedTuple

from catalog._native import Floats, Ints, kernel, tail
from catalog._native.packs import WIDTH, choose, load, magnitude, positives, splat, store, total
from catalog.mechanisms.linear import copy, heading, norm
from catalog.synthesis.search.goal import FIRST, PIN_FORCE, SCATTER, Level, Trial, last_input
from catalog.synthesis.search.gradients import fill_slopes, load_residuals, load_sine
from catalog.synthesis.search.influence import load_pin_forces, load_scatter
from catalog.synthesis.search.lanes import (
    INPUT,
    NEXT,
    OWNER,
    RESIDUAL,
    SHARE,
    TWIST,
    WATCH,
    add_complex,
    block_of,
    place_row,
    point,
)
from catalog.synthesis.search.limits import (
    COUNT,
    GRADIENT,
    LANE,
    LANES,
    MOST_LIMITS,
    SCALE,
    USED_LANES,
    entry_of,
)
from catalog.synthesis.search.plan import BARREL, FREE_AT, FREE_COUNT, MOTOR, NODES, NONE, ROD, STAGES
from catalog.synthesis.search.watches import loads_of


class Model(NamedTuple):
    """`jacobian` has a column of packs for each block of lanes. The rows of `normal`, its square, and of the
    limits' `gradients` are `stride` apart. `limits` has their count, then the KEY and EXCESS of each.
    """

    jacobian: Annotated[Floats, "block_count", "stride", WIDTH]
    normal: Annotated[Floats, "stride", "stride"]
    gradients: Annotated[Floats, MOST_LIMITS, "stride"]
    limits: Annotated[Floats, 1 + 2 * MOST_LIMITS]
    stride: int
    scratch: Annotated[Floats, "load_height"]


@kernel
def limit_of(model: Model, number: int) -> Floats:
    return tail(model.limits, 1 + 2 * number)


@kernel
def free_place(plan: Ints, number: int) -> int:
    return int(plan[plan[FREE_AT] + number])


@kernel
def _load_sines(trial: Trial, block: Floats, forces: Floats, slopes: Floats) -> None:
    for stage in range(trial.poses.plan[STAGES]):
        watched = 0.5 - magnitude(load(block, WATCH) - stage)
        if positives(watched):
            load_sine(
                trial.poses, block, stage, choose(watched, load(block, TWIST), splat(0.0)), forces, slopes
            )


@kernel
def _fill_block(trial: Trial, level: Level, model: Model, number: int) -> None:
    poses, plan, block = trial.poses, trial.poses.plan, block_of(trial.poses, number)
    last, first = last_input(trial.goal), number * WIDTH
    forces = model.scratch if first < level.scattered else loads_of(trial, level, first)
    slopes = tail(forces, poses.height)
    inputs = tail(slopes, place_row(plan[NODES]))
    if first < level.scattered:
        load_residuals(trial, block, forces)
    elif first >= level.end:
        _load_sines(trial, block, forces, slopes)
    fill_slopes(poses, block, forces, slopes)
    if plan[BARREL] != NONE:
        span = point(poses.points, plan[ROD]) - point(poses.points, plan[BARREL])
        swing = load(slopes, place_row(plan[MOTOR])) * (
            1j * heading(poses.points[2 * plan[MOTOR]]) * (1 / norm(span))
        )
        add_complex(slopes, place_row(plan[ROD]), swing)
        add_complex(slopes, place_row(plan[BARREL]), -swing)
    for lane in range(WIDTH):
        slope, share = slopes[INPUT + lane], block[SHARE + lane]
        inputs[WIDTH * (FIRST + int(block[OWNER + lane])) + lane] += slope * (1 - share)
        inputs[WIDTH * (int(block[NEXT + lane]) or last) + lane] += slope * share
    column = tail(model.jacobian, number * model.stride * WIDTH)
    for each in range(plan[FREE_COUNT]):
        place = free_place(plan, each)
        source = (
            tail(inputs, WIDTH * place)
            if place <= last
            else tail(slopes, place_row(0) + WIDTH * (place - last - 1))
        )
        store(column, WIDTH * each, load(source, 0))


@kernel
def _fill_normal(model: Model, count: int, first: int, end: int) -> None:
    """The upper triangle, four entries at a time so that each pack of a row is loaded once for them all."""
    height = model.stride * WIDTH
    for row in range(count):
        for column in range(row & ~3, count, 4):
            a, b, c, d = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
            for block in range(first, end):
                own = load(model.jacobian, block * height + row * WIDTH)
                others = tail(model.jacobian, block * height + column * WIDTH)
                a, b = a + own * load(others, 0), b + own * load(others, WIDTH)
                c, d = c + own * load(others, 2 * WIDTH), d + own * load(others, 3 * WIDTH)
            out = tail(model.normal, row * model.stride + column)
            out[0], out[1], out[2], out[3] = total(a), total(b), total(c), total(d)


@kernel
def linearise(trial: Trial, level: Level, model: Model) -> None:
    """Take the model from the lanes and the limits as `measure` left them. Their loads are used up."""
    plan, first, end = trial.poses.plan, level.path // WIDTH, level.end // WIDTH
    if trial.goal[SCATTER]:
        load_scatter(trial, level)
    if trial.goal[PIN_FORCE]:
        load_pin_forces(trial, level)
    for block in range(first, end + int(trial.limits[USED_LANES]) // WIDTH):
        _fill_block(trial, level, model, block)
    _fill_normal(model, plan[FREE_COUNT], first, end)
    model.limits[0] = trial.limits[COUNT]
    for number in range(int(trial.limits[COUNT])):
        entry, gradient = (
            entry_of(trial.limits, trial.size, number),
            tail(model.gradients, number * model.stride),
        )
        copy(entry, limit_of(model, number), 2)
        for each in range(plan[FREE_COUNT]):
            gradient[each] = entry[GRADIENT + free_place(plan, each)]
        for lane in range(int(entry[LANE]), int(entry[LANE] + entry[LANES])):
            slopes = tail(model.jacobian, (lane >> 3) * model.stride * WIDTH + (lane & 7))
            for each in range(plan[FREE_COUNT]):
                gradient[each] += slopes[WIDTH * each] * entry[SCALE]


@kernel
def fill_downhill(trial: Trial, level: Level, model: Model, downhill: Floats) -> None:
    """Minus the model's Jacobian, transposed, times the residuals that are in the lanes now."""
    for each in range(trial.poses.plan[FREE_COUNT]):
        products = splat(0.0)
        for block in range(level.path // WIDTH, level.end // WIDTH):
            slopes = load(model.jacobian, (block * model.stride + each) * WIDTH)
            products = products + slopes * load(block_of(trial.poses, block), RESIDUAL)
        downhill[each] = -total(products)
