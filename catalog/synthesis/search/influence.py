"""The forces on the holes under a load, and their derivatives.

By virtual work, the force on a hole under a unit load is also how far an error in that hole shifts the load.
So the same forces give the magnification and the limit on a pin's force.

To differentiate them, move each hole along its own force and find how every link turns. A hole's force, times
the turn of its link, is then a load whose slopes `gradients.py` finds as for any other.
"""

import math

from catalog._native import Floats, kernel, tail
from catalog._native.packs import WIDTH, Pack, choose, load, magnitude, root, splat, store
from catalog.mechanisms.linear import (
    clear,
    copy,
    cross,
    crosses,
    dot,
    dots,
    load_complex,
    norm,
    normal,
    normals,
    scaled,
    solve_lanes,
    store_complex,
)
from catalog.synthesis.search.edges import edge_vector, guide_of
from catalog.synthesis.search.efforts import count_legs
from catalog.synthesis.search.extras import BEARINGS, HOLES, count_of, list_of
from catalog.synthesis.search.goal import ARC, FUNCTION, KIND, PIN_FORCE, SCATTER, WATCHED, Level, Trial
from catalog.synthesis.search.gradients import fill_slopes, load_residuals, twist
from catalog.synthesis.search.groups import add_entry, fill_jacobian, unknown_row
from catalog.synthesis.search.lanes import (
    PAIR,
    PULL,
    RESIDUAL,
    TWIST,
    WATCH,
    add,
    add_complex,
    block_of,
    lane_of,
    place_row,
    point,
    push,
    read,
    set_point,
    turn_row,
    write,
)
from catalog.synthesis.search.limits import BEARING, NEAR, USED_LANES
from catalog.synthesis.search.placing import place_probes
from catalog.synthesis.search.plan import NONE, STAGES, TRACED, edge_of, stage_of, tie_of
from catalog.synthesis.search.watches import SECTORS, add_watched, loads_of, next_lane, take_station

_TINY = 1e-30
_FIRST_HOLE = NONE - 1
"""A lane that watches hole h has this less h as its WATCH."""


@kernel
def _fill_tensions(trial: Trial, block: Floats, loads: Floats) -> None:
    """The force in each edge, under the block's PULL and TWIST."""
    load_residuals(trial, block, loads)
    fill_slopes(trial.poses, block, loads, tail(loads, trial.poses.height))


@kernel
def _fill_holes(trial: Trial, block: Floats, loads: Floats) -> Pack:
    """The force on each hole, from the tensions. Returns the sum of their squares, the sliders' included."""
    poses, ends, squares = trial.poses, list_of(trial.extras, HOLES), splat(0.0)
    clear(trial.holes, PAIR * trial.hole_count)
    for number in range(count_of(trial.extras, HOLES)):
        edge, force = edge_of(poses.plan, number), load_complex(loads, poses.tensions + PAIR * number)
        add_complex(trial.holes, PAIR * int(ends[2 * number]), -force)
        add_complex(trial.holes, PAIR * int(ends[2 * number + 1]), force)
        if edge.slider != NONE:
            across = crosses(guide_of(poses, block, edge), force)
            squares = squares + across * across * 2.0
    clear(trial.holes, PAIR)
    for hole in range(1, trial.hole_count):
        force = load_complex(trial.holes, PAIR * hole)
        squares = squares + dots(force, force)
    return squares


@kernel
def _turn_of(trial: Trial, link: int) -> Pack:
    return load(trial.shifts, turn_row(trial.poses.plan, tie_of(trial.poses.plan, link).leader))


@kernel
def _shift_of_end(trial: Trial, block: Floats, number: int, tensions: Floats, sideways: Floats) -> None:
    """How far an edge's end shifts by the turns and slides so far. It is left in the PULL of the shifts."""
    edge, ends = edge_of(trial.poses.plan, number), tail(list_of(trial.extras, HOLES), 2 * number)
    error = load_complex(trial.holes, PAIR * int(ends[1])) - load_complex(trial.holes, PAIR * int(ends[0]))
    swing = normals(edge_vector(block, edge)) * _turn_of(trial, edge.link)
    shift = load_complex(trial.shifts, place_row(edge.start)) + error + swing
    if edge.slider != NONE:
        guide = guide_of(trial.poses, block, edge)
        across = crosses(guide, load_complex(tensions, PAIR * number)) * load(sideways, 0)
        shift = (
            shift + normals(guide) * across + guide * (load(trial.shifts, place_row(edge.slider)) * edge.sign)
        )
    store_complex(trial.shifts, PULL, shift)


@kernel
def _fill_shifts(trial: Trial, block: Floats, tensions: Floats, sideways: Floats) -> None:
    """How the nodes shift, the links turn and the sliders slide if `trial.holes` are the holes' errors.

    Each slider's line is off by the force across it, times the pack `sideways`.
    """
    poses, plan, shifts = trial.poses, trial.poses.plan, trial.shifts
    clear(shifts, poses.height)
    for number in range(plan[STAGES]):
        stage = stage_of(plan, number)
        size = stage.unknowns_end - stage.unknowns
        width = (size + 1) * WIDTH
        fill_jacobian(poses, block, stage, size + 1, False)
        for each in range(stage.edges, stage.end):
            _shift_of_end(trial, block, each, tensions, sideways)
            row, shift = place_row(edge_of(plan, each).end), load_complex(shifts, PULL)
            if each < stage.closing:
                store_complex(shifts, row, shift)
            else:
                gap = load_complex(shifts, row) - shift
                add_entry(poses.matrix, width, WIDTH, each - stage.closing, size, gap)
        solve_lanes(poses.matrix, size, size + 1)
        for column in range(size):
            row = unknown_row(plan, stage.unknowns + column)
            store(shifts, row, load(poses.matrix, column * width + size * WIDTH))
        for each in range(stage.inner, stage.closing):
            _shift_of_end(trial, block, each, tensions, sideways)
            store_complex(shifts, place_row(edge_of(plan, each).end), load_complex(shifts, PULL))


@kernel
def _load_influence(trial: Trial, block: Floats, tensions: Floats, sideways: Floats, loads: Floats) -> None:
    """Add the gradient of the work that the forces on the holes do over the errors in `trial.holes`."""
    poses, slopes = trial.poses, tail(loads, trial.poses.height)
    _fill_shifts(trial, block, tensions, sideways)
    for number in range(count_of(trial.extras, HOLES)):
        edge, force = edge_of(poses.plan, number), load_complex(tensions, PAIR * number)
        turned = normals(force) * _turn_of(trial, edge.link)
        add_complex(loads, place_row(edge.start), turned)
        add_complex(loads, place_row(edge.end), -turned)
        if edge.slider != NONE:
            guide, slide = guide_of(poses, block, edge), load(trial.shifts, place_row(edge.slider))
            torque = crosses(guide, force) * (slide * edge.sign - load(sideways, 0) * dots(guide, force))
            twist(poses.plan, edge.link, torque, loads, slopes)
            add(slopes, place_row(edge.slider), torque)


@kernel
def _chord(trial: Trial, level: Level, sample: int) -> complex:
    """Between the neighbours of a sample of the path."""
    return point(trial.path, min(sample + 1, level.grid - 1)) - point(trial.path, max(sample - 1, 0))


@kernel
def _sum_of_chords(trial: Trial, level: Level) -> float:
    length = _TINY
    for sample in range(level.grid):
        length += norm(_chord(trial, level, sample))
    return length


@kernel
def fit_scatter(trial: Trial, level: Level) -> None:
    """Fill in the residuals from `level.scattered` on, whose squares add up to (scatter × magnification)².

    Their lanes are copies of a curve's samples, loaded across the path, or of those of the rows.
    """
    poses, scatter, count = trial.poses, trial.goal[SCATTER], level.end - level.scattered
    copy(lane_of(poses, level.path), lane_of(poses, level.scattered), count // WIDTH * poses.height)
    length = _sum_of_chords(trial, level) if trial.goal[KIND] <= ARC else 0.0
    for number in range(count):
        lane = lane_of(poses, level.scattered + number)
        if length:
            chord = _chord(trial, level, number)
            write(lane, PULL, scaled(normal(chord), 1 / math.sqrt(norm(chord) * length + _TINY)))
        elif trial.goal[KIND] == FUNCTION and lane[TWIST]:
            lane[TWIST] /= trial.emphasis[number]
    for first in range(level.scattered, level.end, WIDTH):
        block, loads = lane_of(poses, first), loads_of(trial, level, first)
        _fill_tensions(trial, block, loads)
        store(block, RESIDUAL, root(_fill_holes(trial, block, loads)) * scatter)


@kernel
def _load_chords(trial: Trial, level: Level, squares: float) -> None:
    """A sample's load turns and grows with its chord, which ends on its neighbours: so load those.

    Each residual's row then has a part of its neighbours', and the gradient of their sum is exact.
    """
    last, length = level.grid - 1, _sum_of_chords(trial, level)
    for sample in range(level.grid):
        chord, residual = (
            _chord(trial, level, sample),
            lane_of(trial.poses, level.scattered + sample)[RESIDUAL],
        )
        stretch = (residual * residual - squares * norm(chord) / length) / 2
        force = scaled(chord * complex(stretch, trial.lengths[sample]), 1 / (dot(chord, chord) + _TINY))
        for other, sign in ((min(sample + 1, last), 1.0), (max(sample - 1, 0), -1.0)):
            share = sign / (lane_of(trial.poses, level.scattered + other)[RESIDUAL] + _TINY)
            push(loads_of(trial, level, level.scattered + other), place_row(TRACED), scaled(force, share))


@kernel
def load_scatter(trial: Trial, level: Level) -> None:
    """Load each lane that `fit_scatter` filled in with the gradient of its residual."""
    poses, square, squares = trial.poses, trial.goal[SCATTER] ** 2, 0.0
    for first in range(level.scattered, level.end, WIDTH):
        block, loads = lane_of(poses, first), loads_of(trial, level, first)
        _fill_holes(trial, block, loads)
        clear(loads, poses.tensions)
        factor = square / (load(block, RESIDUAL) + _TINY)
        for row in range(PAIR, PAIR * trial.hole_count, WIDTH):
            store(trial.holes, row, load(trial.holes, row) * factor)
        store(block, WATCH, factor * 2.0)
        _load_influence(trial, block, tail(loads, poses.tensions), tail(block, WATCH), loads)
        for offset in range(WIDTH):
            lane, shift = tail(block, offset), read(tail(trial.shifts, offset), place_row(TRACED))
            trial.lengths[first - level.scattered + offset] = cross(read(lane, PULL), shift) * lane[RESIDUAL]
            squares += lane[RESIDUAL] * lane[RESIDUAL]
    if trial.goal[KIND] <= ARC:
        _load_chords(trial, level, squares)


@kernel
def watch_pin_forces(trial: Trial, level: Level) -> None:
    """Watch each peak of a pin's force that comes near its limit. A spare block tries out the stations."""
    legs, bearings = count_legs(trial, level), list_of(trial.extras, BEARINGS)
    parts = level.grid // legs + 1
    # For each bearing, its share of the limit at the last two stations.
    history = trial.path
    clear(history, 2 * count_of(trial.extras, BEARINGS))
    for first in range(0, parts * legs + 2, WIDTH):
        used, trial.limits[USED_LANES] = trial.limits[USED_LANES], int(trial.goal[WATCHED])
        start = next_lane(trial, level)
        for number in range(first, first + WIDTH):
            take_station(trial, level, min(number / parts, legs), 0.0)
        trial.limits[USED_LANES] = used
        if not place_probes(trial.poses, level.grid, start // WIDTH, start // WIDTH + 1):
            return
        block, loads = lane_of(trial.poses, start), loads_of(trial, level, start)
        _fill_tensions(trial, block, loads)
        _fill_holes(trial, block, loads)
        for each in range(count_of(trial.extras, BEARINGS)):
            hole = int(bearings[each])
            for number in range(first, first + WIDTH):
                before, here = history[2 * each], history[2 * each + 1]
                force = read(tail(trial.holes, number - first), PAIR * hole)
                after = norm(force) / trial.goal[PIN_FORCE] if number <= parts * legs else 0.0
                station, peaks = (number - 1) / parts, before < here >= after and here > 1 - 2 * NEAR
                key = SECTORS * each + int((SECTORS - 1) * station / legs)
                if peaks and add_watched(trial, level, BEARING, key, here - 1, 1):
                    lane_of(trial.poses, take_station(trial, level, station, 0.0))[WATCH] = _FIRST_HOLE - hole
                set_point(history, each, complex(here, after))


@kernel
def load_pin_forces(trial: Trial, level: Level) -> None:
    """Load each lane that watches a hole with the gradient of its force."""
    spare = loads_of(trial, level, level.end + int(trial.goal[WATCHED]))
    for first in range(level.end, next_lane(trial, level), WIDTH):
        block = block_of(trial.poses, first // WIDTH)
        _fill_tensions(trial, block, spare)
        _fill_holes(trial, block, spare)
        for hole in range(1, trial.hole_count):
            force = load_complex(trial.holes, PAIR * hole)
            share = 1.0 / (root(dots(force, force)) * trial.goal[PIN_FORCE])
            watched = 0.5 - magnitude(load(block, WATCH) + (hole - _FIRST_HOLE))
            store_complex(trial.holes, PAIR * hole, force * choose(watched, share, splat(0.0)))
        store(spare, 0, splat(0.0))
        _load_influence(trial, block, tail(spare, trial.poses.tensions), spare, loads_of(trial, level, first))
