"""One piece of the search, as a worker runs it."""

import math
import threading
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog._native import compiled
from catalog._native.packs import WIDTH
from catalog.synthesis.search import goal
from catalog.synthesis.search.entrants import GEOMETRY
from catalog.synthesis.search.lanes import block_height
from catalog.synthesis.search.limits import ENTRIES, GRADIENT, MOST_LIMITS
from catalog.synthesis.search.plan import FREE_COUNT, NODES
from catalog.synthesis.search.planner import Planner
from catalog.synthesis.search.race import BREACH, ERROR, NEEDED, TRIED, search_dimensions
from catalog.synthesis.search.tightening import Tightening
from catalog.synthesis.search.topology import FRAME, Topology
from catalog.synthesis.search.watching import MOST_LANES
from catalog.synthesis.target import Array

Table = NDArray[np.int64]


class Job(NamedTuple):
    """Starts are drawn about the `template`, a geometry, or afresh if there is none.

    `reaches` has a least and a greatest distance for each node, and the nodes in `held` do not move. A result
    that cannot come near the error `bar` is not polished. `tightening` and `capacity` add to the limits.
    """

    goal: Array
    topology: Topology
    template: Array | None
    reaches: Array
    starts: int
    draws: int
    bar: float
    seed: int
    held: frozenset[int] = frozenset()
    roomy: bool = False
    tightening: Tightening = Tightening()
    capacity: float = math.inf


class Found(NamedTuple):
    """The error is infinite if nothing moved. `breach` is how far the geometry is beyond its aims."""

    topology: Topology
    geometry: Array
    error: float
    breach: float
    tried: int
    tightening: Tightening = Tightening()
    capacity: float = 0.0
    """0 without loads. A tier makes it infinite while the error is too large for it to count."""

    @property
    def ranks_by_capacity(self) -> bool:
        return 0 < self.capacity < math.inf

    @property
    def nodes(self) -> Array:
        """A row of the geometry for the traced point, and one for each joint."""
        return self.geometry[-2 * len(self.topology.joints) - 2 :].reshape(-1, 2)

    def reordered(self, topology: Topology, joints: Sequence[int]) -> "Found":
        """The same for another numbering, whose joints are these."""
        nodes = self.nodes[[0, *(joint + 1 for joint in joints)]].ravel()
        return self._replace(topology=topology, geometry=np.r_[self.geometry[: -len(nodes)], nodes])


def run_job(job: Job, stop: threading.Event | None = None) -> Found:
    head = tuple(int(job.goal[at]) for at in (goal.KIND, goal.INPUTS))
    lanes = int(goal.level_of(job.goal, goal.LEVELS - 1).end)
    plan, cuts = prepare(job.topology, *head, bool(job.goal[goal.SPAN]), lanes, job.held, job.roomy)
    own, size = head[1] + 1 + job.reaches.size, head[1] + 1 + 2 * plan[NODES]
    template, reaches = np.zeros(size), np.zeros(2 * plan[NODES])
    template[:own], reaches[: job.reaches.size] = (
        0 if job.template is None else job.template,
        job.reaches.ravel(),
    )
    entrants, outcome = np.zeros(job.starts * (GEOMETRY + size)), np.zeros(4)
    table = job.tightening.applied_to(job.goal)
    table[goal.CAPACITY] = min(table[goal.CAPACITY], job.capacity)
    compiled(search_dimensions)(
        *(plan, table, aligned(cuts[-1]), cuts, template, reaches, job.template is None),
        *(job.starts, job.draws, job.bar, np.array([job.seed], dtype=np.int64), entrants, outcome),
    )
    geometry = entrants[GEOMETRY : GEOMETRY + own].copy()
    error = float(outcome[ERROR]) if outcome[ERROR] < math.inf else math.inf
    breach, tried, capacity = float(outcome[BREACH]), int(outcome[TRIED]), float(outcome[NEEDED])
    return Found(job.topology, geometry, error, breach, tried, job.tightening, capacity)


def aligned(count: int) -> Array:
    """Zeros that begin on a cache line, so that no pack straddles two."""
    space = np.zeros(count + WIDTH)
    return space[-space.ctypes.data // 8 % WIDTH :]


@lru_cache(maxsize=2048)
def prepare(
    topology: Topology, kind: int, inputs: int, timed: bool, lanes: int, held: frozenset[int], roomy: bool
) -> tuple[Table, Table]:
    """The plan, and where `race.set_up` cuts the space. The last cut is its size."""
    planner = Planner(topology, traced=kind != goal.FUNCTION, roomy=roomy)
    plan = planner.table(_free(topology, planner, kind, inputs, timed, held))
    size, height = inputs + 1 + 2 * planner.nodes, block_height(plan)
    stride, blocks = -(-plan[FREE_COUNT] // WIDTH) * WIDTH, (lanes + MOST_LANES) // WIDTH + 1
    poses = [size, 2 * planner.nodes, blocks * height, 2 * max(planner.unknowns, 2) ** 2 * WIDTH]
    trial = [2 * lanes, lanes, ENTRIES + (MOST_LIMITS + 1) * (GRADIENT + size), lanes]
    model = [
        blocks * stride * WIDTH,
        stride**2,
        MOST_LIMITS * stride,
        1 + 2 * MOST_LIMITS,
        2 * height + WIDTH * size,
    ]
    steps = [stride**2, stride, stride, stride, 2 * MOST_LIMITS, size]
    packs = -(-np.array([0, *poses, *trial, *model, *steps], dtype=np.int64) // WIDTH)
    return plan, np.cumsum(packs * WIDTH)


def _free(
    topology: Topology, planner: Planner, kind: int, inputs: int, timed: bool, held: frozenset[int]
) -> list[int]:
    """The places in a geometry that least squares may change."""
    pivots = {joint + 1 for joint in topology.pins(FRAME)}
    free = [goal.ZERO] if kind in (goal.POSES, goal.FUNCTION) else []
    # The sketch is the first pose, unless a moving point is held in it.
    if kind != goal.LOOP:
        free += [goal.FIRST] * bool(held - pivots) + list(range(goal.FIRST + 1, inputs + 1)) * (not timed)
    if kind == goal.FUNCTION:
        held |= {0, topology.motor + 1, *pivots.intersection(j + 1 for j in topology.pins(topology.effector))}
    for node in range(len(topology.joints) + 1):
        place = inputs + 1 + 2 * node
        if node - 1 not in topology.sliding:
            free += [place, place + 1] * (node not in held)
        elif node not in held and (node - 1 != topology.motor or planner.cylinder()[0] < 0):
            free.append(place)
    return free
