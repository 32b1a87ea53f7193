"""Take designs, eight at a time, through the nodes of a course."""

import math
from typing import Annotated, NamedTuple

from catalog._native import Complexes, Floats, Ints, complexes, floats, ints, kernel, tail
from catalog._native.packs import WIDTH, load, positives, splat, store
from catalog.kinematics.many.groups import close_group
from catalog.kinematics.many.lanes import (
    Lanes,
    any_dyad,
    carried,
    filled,
    mount_stage,
    pair_of,
    plain_dyad,
    put,
    read,
    swing,
    write,
)
from catalog.kinematics.many.leeway import ALL, KEPT, doubts
from catalog.kinematics.solver.dyads import transmission
from catalog.kinematics.solver.tables import (
    PLAIN_DYAD,
    Solver,
    Span,
    open_solver,
    pose_width,
    span_of,
    step_of,
)
from catalog.mechanisms.linear import copy, dots, units

IN_DOUBT, SINGULAR = -1, -2
"""For a design that the lanes cannot vouch for: on the way, or already in its sketch."""
STEP, BEFORE, EARLIEST, NODE_FIELDS = range(4)
"""A node's step from the last, and the two steps before that if they are in the same line, or else 0."""

# A link that turns further in one step may swing those after it through anything.
_LEAST_COSINE = math.cos(0.4)
_CARRY_ON = 4.0
_FETCHED_POSES, _POSES_IN_A_LINE = 256, 4
# What is kept of each stage, in packs: a dyad's side or a group's first determinant, and two leeways.
_SIDE, _LEEWAY, _HISTORY = 0, WIDTH, 2 * WIDTH
_APART_HISTORY = _HISTORY + KEPT * WIDTH
STAGE_FLOATS = _APART_HISTORY + KEPT * WIDTH


class LaneRoom(NamedTuple):
    """The plan, as `open_solver` takes it, and the room for one pack of designs."""

    table: Ints
    places: Complexes
    """These are overwritten."""
    sources: Ints
    sourced: int
    lane_places: Annotated[Floats, "sourced", 2 * WIDTH]
    poses: Annotated[Floats, "links", 4 * WIDTH]
    earlier: Annotated[Floats, "links", 4 * WIDTH]
    """The poses at the node before."""
    notes: Annotated[Floats, "stages", STAGE_FLOATS]
    matrix: Annotated[Floats, "matrix_floats"]


class Designs(NamedTuple):
    sketches: Floats
    points: int
    chosen: Ints
    chosen_count: int
    passed: Ints
    """Each chosen design gets how many nodes it reaches, or IN_DOUBT or SINGULAR."""


class Nodes(NamedTuple):
    """A course. `poses[firsts[k] : firsts[k + 1]]` are the poses that node k stands for."""

    drives: Complexes
    drive_count: int
    fields: Floats
    node_count: int
    firsts: Ints
    poses: Ints


class Paths(NamedTuple):
    """For each of the `carried` points, `out` has a path of so many `steps` for each of all the designs."""

    carried: Ints
    moving: int
    out: Complexes
    designs: int
    steps: int


@kernel
def _take_sketches(
    solver: Solver, lanes: Lanes, work: LaneRoom, sketch: Floats, points: int, lane: int
) -> None:
    """Put one design in a lane, measured from its first point in units of its size, and note its sides."""
    size = 0.0
    for point in range(1, points):
        size = max(size, abs(sketch[2 * point] - sketch[0]), abs(sketch[2 * point + 1] - sketch[1]))
    shrink = 1 / size if size > 0 else 1.0
    lanes.shrinks[lane] = shrink
    for place in range(work.sourced):
        if work.sources[place] >= 0:
            own = tail(sketch, 2 * work.sources[place])
            solver.places[place] = complex((own[0] - sketch[0]) * shrink, (own[1] - sketch[1]) * shrink)
        lanes.places[2 * WIDTH * place + lane] = solver.places[place].real
        lanes.places[2 * WIDTH * place + WIDTH + lane] = solver.places[place].imag
    for stage in range(1, solver.stages):
        span = span_of(solver, stage)
        if span.direct:
            side = math.copysign(1.0, transmission(solver, span.first_step))
            work.notes[STAGE_FLOATS * stage + _SIDE + lane] = side


@kernel
def _predict(lanes: Lanes, work: LaneRoom, links: int, node: Floats) -> None:
    """Note some links' poses, and carry them on as they were going."""
    part = node[STEP] / node[BEFORE] if node[STEP] < _CARRY_ON * node[BEFORE] else 0.0
    for number in range(2, 2 * links):
        now = read(lanes.poses, number)
        guess = now + (now - read(work.earlier, number)) * part
        write(lanes.poses, number, guess if number % 2 else units(guess))
        write(work.earlier, number, now)


@kernel
def _swung(lanes: Lanes, work: LaneRoom, links: int) -> int:
    """The lanes in which one of some links has just turned far."""
    steady = ALL
    for link in range(1, links):
        steady &= positives(dots(read(lanes.poses, 2 * link), read(work.earlier, 2 * link)) - _LEAST_COSINE)
    return ALL & ~steady


@kernel
def _group(
    solver: Solver, lanes: Lanes, span: Span, notes: Floats, matrix: Floats, node: Floats, live: int
) -> int:
    """Solve a group that is no dyad, and return the lanes in doubt. Newton's method cannot prove a lock."""
    closed = close_group(solver, lanes, span, live, matrix, tail(notes, _LEEWAY))
    if node[STEP] == 0:
        store(notes, _SIDE, load(notes, _LEEWAY))
    leeway = load(notes, _LEEWAY) / load(notes, _SIDE)
    return doubts(tail(notes, _HISTORY), leeway, node[BEFORE], node[STEP]) | ~closed


@kernel
def _any_dyad(lanes: Lanes, first: int, notes: Floats, node: Floats) -> int:
    """Note a dyad's leeway, and return the lanes in which its guides may have passed each other."""
    store(lanes.apart, 0, splat(1.0))
    store(notes, _LEEWAY, any_dyad(lanes, first, load(notes, _SIDE)))
    return doubts(tail(notes, _APART_HISTORY), load(lanes.apart, 0), node[BEFORE], node[STEP])


@kernel
def _pose(solver: Solver, lanes: Lanes, work: LaneRoom, node: Floats, live: int) -> tuple[int, int]:
    """Solve every stage at a node. Returns the lanes that are still live, and those that are now in doubt."""
    doubted, started = 0, live
    mount_stage(lanes, span_of(solver, 0))
    for stage in range(1, solver.stages):
        span, notes = span_of(solver, stage), tail(work.notes, STAGE_FLOATS * stage)
        if span.geared:
            for link in range(span.first_link, span.end_link):
                swing(lanes, pair_of(lanes, link), filled(lanes.drives[solver.inputs + 1 + link]))
            continue
        kind, first = step_of(solver, span.first_step)
        if not span.direct:
            locked, unsure = 0, _group(solver, lanes, span, notes, work.matrix, node, live)
        else:
            if kind == PLAIN_DYAD:
                leeway, unsure = plain_dyad(lanes, first, load(notes, _SIDE)), 0
            else:
                unsure = _any_dyad(lanes, first, notes, node)
                leeway = load(notes, _LEEWAY)
            unsure |= doubts(tail(notes, _HISTORY), leeway, node[BEFORE], node[STEP])
            locked = positives(-leeway)
        doubted |= unsure & live
        live &= ~(locked | unsure)
    if solver.stages > 2 and node[EARLIEST] == 0:
        # So soon after a corner, the other stages have too few samples to be cleared.
        doubted |= started & ~live
    return live, doubted


@kernel
def _write_points(lanes: Lanes, links: int, paths: Paths, origins: Floats, rows: Ints, pose: int) -> None:
    """Give each lane's row, in the table of each point, that point's place."""
    for number in range(paths.moving):
        point = pair_of(lanes, links + paths.carried[number])
        place = carried(lanes, point.link, point.place) * load(origins, 2 * WIDTH) + read(origins, 0)
        write(origins, 2, place)
        path = tail(paths.out, number * paths.steps * paths.designs + pose)
        for lane in range(WIDTH):
            path[rows[lane]] = complex(origins[4 * WIDTH + lane], origins[5 * WIDTH + lane])


@kernel
def _fetch_rows(paths: Complexes, rows: Ints, poses: Ints, count: int) -> None:
    """Bring the lanes' rows into the cache, one after another. Written side by side, each would wait."""
    for lane in range(WIDTH):
        for pose in range(0, min(count, _FETCHED_POSES), _POSES_IN_A_LINE):
            paths[rows[lane] + poses[pose]] = 0j


@kernel
def sweep_designs(work: LaneRoom, designs: Designs, nodes: Nodes, paths: Paths) -> None:
    solver = open_solver(work.table, work.places, work.matrix, 0.0, complexes(pose_width(work.table)), 1)
    for link in range(solver.links):
        solver.turns[link] = 1.0
    (sketches, points, chosen, count, passed), firsts = designs, nodes.firsts
    shrinks, apart, origins, rows = floats(WIDTH), floats(WIDTH), floats(6 * WIDTH), ints(WIDTH)
    last = span_of(solver, solver.stages - 1)
    watched = solver.links if not last.direct else last.first_link if solver.stages > 2 else 0
    for start in range(0, count, WIDTH):
        lanes = Lanes(solver.pair_table, work.lane_places, work.poses, nodes.drives, shrinks, apart)
        for lane in range(WIDTH):
            design = chosen[min(start + lane, count - 1)]
            sketch = tail(sketches, 2 * points * design)
            _take_sketches(solver, lanes, work, sketch, points, lane)
            origins[lane], origins[WIDTH + lane] = sketch[0], sketch[1]
            origins[2 * WIDTH + lane] = 1 / shrinks[lane]
            rows[lane], passed[design] = paths.steps * design, nodes.node_count
        for link in range(solver.links):
            put(lanes, link, filled(1 + 0j), filled(0j))
        copy(work.poses, work.earlier, 4 * WIDTH * solver.links)
        for number in range(paths.moving):
            table = tail(paths.out, number * paths.steps * paths.designs)
            _fetch_rows(table, rows, nodes.poses, firsts[nodes.node_count])
        live = ALL
        for number in range(nodes.node_count):
            node, drives = (
                tail(nodes.fields, NODE_FIELDS * number),
                tail(nodes.drives, nodes.drive_count * number),
            )
            lanes = Lanes(solver.pair_table, work.lane_places, work.poses, drives, shrinks, apart)
            if watched:
                _predict(lanes, work, watched, node)
            left, doubted = _pose(solver, lanes, work, node, live)
            if watched:
                doubted |= left & _swung(lanes, work, watched)
            ended, live = live & (doubted | ~left), left & ~doubted
            for lane in range(WIDTH if ended else 0):
                if ended >> lane & 1:
                    doubt = IN_DOUBT if number else SINGULAR
                    passed[chosen[min(start + lane, count - 1)]] = doubt if doubted >> lane & 1 else number
            if not live:
                break
            for pose in range(firsts[number], firsts[number + 1]):
                _write_points(lanes, solver.links, paths, origins, rows, nodes.poses[pose])


@kernel
def hold_last(out: Complexes, moving: int, designs: int, steps: int, reached: Ints) -> None:
    """Repeat each design's last pose to the end of its paths. One that reached none repeats what is first."""
    for number in range(moving):
        for design in range(designs):
            path, last = tail(out, steps * (number * designs + design)), max(reached[design], 1) - 1
            for step in range(last + 1, steps):
                path[step] = path[last]
