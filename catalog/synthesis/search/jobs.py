"""One piece of the search, as a worker runs it."""

import math
import threading
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from catalog._native import compiled
from catalog._native.layouts import allocate
from catalog._native.packs import WIDTH
from catalog.synthesis.search import goal
from catalog.synthesis.search.descent import Descent, Steps
from catalog.synthesis.search.entrants import GEOMETRY
from catalog.synthesis.search.extra_table import Requirements, extras_for
from catalog.synthesis.search.goal import Trial
from catalog.synthesis.search.lanes import PAIR, block_height, place_row
from catalog.synthesis.search.limits import ENTRIES, GRADIENT, MOST_LIMITS
from catalog.synthesis.search.plan import FREE_COUNT
from catalog.synthesis.search.planner import PlanWriter
from catalog.synthesis.search.race import BREACH, ERROR, EXTRAS, NEEDED, TRIED, Race, search_dimensions
from catalog.synthesis.search.tightening import Tightening
from catalog.synthesis.search.topology import FRAME, Topology
from catalog.synthesis.target import Array


class Job(NamedTuple):
    """Starts are drawn about the `template`, a geometry, or afresh if there is none.

    `reaches` has a least and a greatest distance for each node, and the nodes in `held` do not move. A result
    that cannot come near the error `bar` is not polished. `tightening` and `capacity` add to the limits.
    A job with a `step` has no starts, and rounds its template.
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
    requirements: Requirements = Requirements()
    step: float = 0.0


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


class Work(NamedTuple):
    """All that the kernel takes."""

    trial: Trial
    steps: Steps
    race: Race


def search_kernel(requirements: Requirements) -> Callable[..., None]:
    return compiled(search_dimensions, without=left_out(requirements))


def left_out(requirements: Requirements) -> tuple[Callable[..., Any], ...]:
    return EXTRAS if requirements == Requirements() else ()


def run_job(job: Job, stop: threading.Event | None = None) -> Found:
    work = work_for(job)
    search_kernel(job.requirements)(*work, 0, Descent(0, 0.0, 0.0))
    return found_by(job, work.race.entrants[GEOMETRY:], work.race.outcome)


def found_by(job: Job, geometry: Array, outcome: Array) -> Found:
    own = int(job.goal[goal.INPUTS]) + 1 + job.reaches.size
    error = float(outcome[ERROR]) if outcome[ERROR] < math.inf else math.inf
    breach, tried, capacity = float(outcome[BREACH]), int(outcome[TRIED]), float(outcome[NEEDED])
    return Found(job.topology, geometry[:own].copy(), error, breach, tried, job.tightening, capacity)


def work_for(job: Job) -> Work:
    table = job.tightening.applied_to(job.goal)
    table[goal.CAPACITY] = min(table[goal.CAPACITY], job.capacity)
    # A crank with more pins is a last resort, which is built as a crankshaft.
    table[goal.WINDINGS] *= 1 + max(math.comb(len(job.topology.pins(job.topology.driven[1])), 2), 1)
    head = int(table[goal.KIND]), int(table[goal.INPUTS]), bool(table[goal.SPAN])
    given = _prepared(job.topology, *head, job.held, job.roomy, job.requirements)
    finest, watched = goal.level_of(table, goal.LEVELS - 1), int(table[goal.WATCHED])
    geometry = np.zeros(given["size"])
    work = allocate(
        Work,
        **given | {"extras": given["extras"].copy()},
        goal=table,
        geometry=geometry,
        points=geometry[head[1] + 1 :],
        emphasis=np.ones(finest.row_count),
        lanes=finest.end,
        block_count=(finest.end + watched) // WIDTH + 1,
        loaded_blocks=(finest.end - finest.scattered + watched) // WIDTH + 1,
        fresh=job.template is None,
        starts=job.starts,
        draws=job.draws,
        bar=job.bar,
    )
    race = work.race
    if job.template is not None:
        race.template[: len(job.template)] = job.template
    race.reaches[: job.reaches.size], race.state[0] = job.reaches.ravel(), job.seed
    return work


@lru_cache(maxsize=2048)
def _prepared(
    topology: Topology,
    kind: int,
    inputs: int,
    timed: bool,
    held: frozenset[int],
    roomy: bool,
    requirements: Requirements,
) -> dict[str, Any]:
    """The tables of a topology, and the sizes that they give."""
    planner = PlanWriter(topology, traced=kind != goal.FUNCTION, roomy=roomy)
    plan = planner.table(_free(topology, planner, kind, inputs, timed, held))
    extras = extras_for(topology, plan, requirements, traced=kind != goal.FUNCTION)
    size, height = inputs + 1 + 2 * planner.nodes, block_height(plan)
    tensions = height + place_row(planner.nodes) + WIDTH * (inputs + 1)
    return {
        "plan": plan,
        "nodes": planner.nodes,
        "size": size,
        "entrant_width": GEOMETRY + size,
        "list_length": ENTRIES + (MOST_LIMITS + 1) * (GRADIENT + size),
        "height": height,
        "unknowns": max(planner.unknowns, 2),
        "stride": -(-int(plan[FREE_COUNT]) // WIDTH) * WIDTH,
        "tensions": tensions if extras.edges else 0,
        "load_height": tensions + PAIR * extras.edges,
        "extras": extras.table,
        "hole_count": extras.holes,
        "corner_count": extras.corners + 1,
    }


def _free(
    topology: Topology, planner: PlanWriter, kind: int, inputs: int, timed: bool, held: frozenset[int]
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
