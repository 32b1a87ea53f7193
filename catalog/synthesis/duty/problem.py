"""One structure on one duty, sampled to one fineness: the arrays that the descent works on."""

import math
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog._native import compiled
from catalog._native.layouts import allocate
from catalog.synthesis.duty import asking
from catalog.synthesis.duty.asking import LENGTH_WEIGHT, Demand
from catalog.synthesis.duty.demands import EFFORT, LEAST_EFFORT, LEAST_TRAVEL, MAGNIFICATION, Demands, Prices
from catalog.synthesis.duty.descent import Phase, improve_duty
from catalog.synthesis.duty.duty import Duty, Vectors
from catalog.synthesis.duty.loops import LoopEquations
from catalog.synthesis.duty.schedule import HALF_TRAVEL, MIDDLE, PEAK, Schedule, Trace
from catalog.synthesis.duty.step import Model
from catalog.synthesis.duty.tables import blank_poses, linkage_of
from catalog.synthesis.duty.watching import Task, Watch
from catalog.synthesis.target import Array

FREE_OF_COST = Prices(0.0, 0.0, 0.0)
_NO_BOUND = 1e3
# The model of a step holds so many demands for each free entry of the design, and so many more.
_ROOM_EACH, _MORE_ROOM = 3, 150
# Strokes that lock are shortened by this factor, up to so many times.
_SHORTER, _SHORTENINGS = 0.8, 12


class Draft:
    """A design in the search's units. Its parts are views of one vector, laid out as `schedule` describes."""

    def __init__(self, loops: LoopEquations, rows: int, home: int, vector: Array | None = None) -> None:
        inputs = len(loops.driven)
        ratings = 2 * loops.points + rows * inputs
        self.loops, self.home = loops, home
        self.vector = np.zeros(ratings + 3 * inputs + 1) if vector is None else vector.copy()
        self.points = self.vector[: 2 * loops.points].view(complex)
        self.inputs = self.vector[2 * loops.points : ratings].reshape(rows, inputs)
        self.ratings = self.vector[ratings:-1].reshape(inputs, 3)

    def copy(self) -> "Draft":
        return Draft(self.loops, len(self.inputs), self.home, self.vector)


class Own(NamedTuple):
    """The user's own design: the points of its sketch, which need not be at any row, and those to hold."""

    sketch: Vectors
    held: list[int]


class Allowance(NamedTuple):
    """What a descent may spend of the tolerance."""

    bands: Array | None = None
    """Each part of the error is free within its band."""
    magnification: float | None = None
    """The greatest that is allowed."""
    weight: float = 0.0
    """Or else all of the magnification is an excess, with this weight."""


NO_ALLOWANCE = Allowance()


class Problem:
    def __init__(
        self,
        loops: LoopEquations,
        duty: Duty,
        steps: int,
        margin: float | None,
        own: Own | None = None,
        probes: Array | None = None,
        fixed: Iterable[Demand] = (),
    ) -> None:
        """With no `margin` there are no limits. `fixed` are further demands."""
        self.loops, self.duty, self.steps, self.own = loops, duty, steps, own
        self.probes = np.zeros((0, len(loops.driven) + 1)) if probes is None else probes
        self.tried = np.zeros(1, dtype=np.int64)
        self.linkage = linkage_of(loops)
        demands = asking.table(asking.misses(loops, duty, steps, relative=margin is not None))
        self._errors = self._limits = len(demands)
        if margin is not None:
            loads = 2 if duty.headings is None else 3
            magnified = [Demand(MAGNIFICATION, 0, loads, weight=1)] * (duty.scatter > 0)
            others = [*magnified, *fixed, *(asking.on_start(loops, duty, own.sketch, margin) if own else ())]
            limits = asking.limits(loops, duty, steps, margin, len(self.probes))
            demands = np.vstack([demands, asking.table(others), limits])
            self._limits += len(magnified)
        self._demands = demands[:, [*range(asking.DIRECTION), asking.EXACT]].real.astype(np.int64, "C")
        self._directions = demands[:, asking.DIRECTION].copy()
        self._bounds, self._weights = demands[:, asking.BOUND].real, demands[:, asking.WEIGHT].real
        self.samples = (len(duty.places) - 1) * steps + 1
        along, rows = np.arange(self.samples) / steps, np.arange(len(duty.places))
        self.schedule = Schedule(
            rows=len(duty.places),
            steps=steps,
            home=0,
            loads=np.interp(along, rows, duty.loads),
            stations=np.interp(along, rows, duty.stations),
            headings=np.ones_like(duty.places) if duty.headings is None else duty.headings,
            shares=duty.asked / duty.asked.sum(),
            probe_count=len(self.probes),
            probes=self.probes.ravel(),
            polygons=np.array(duty.polygons, dtype=complex),
            precision=0.0,
        )
        poses, blank = self.samples + 1 + len(self.probes), Draft(loops, len(duty.places), 0).vector
        self.trace, self._spare = (
            Trace(blank, blank_poses(self.linkage, poses), np.zeros(len(demands))) for _ in range(2)
        )
        self._spaces: dict[int, tuple[Model, Watch]] = {}
        self._used = np.zeros(len(demands))
        self._last_bounds = self._bounds

    def improve(
        self,
        draft: Draft,
        phase: Phase,
        prices: Prices = FREE_OF_COST,
        *,
        allowance: Allowance = NO_ALLOWANCE,
        peak_rows: Collection[tuple[int, int]] = (),
        curvature: list[Array] | None = None,
        reshape: bool = True,
    ) -> float:
        """Improve the draft in place, and give its merit.

        Each input and row of `peak_rows` must have that input's peak effort. The list `curvature` carries
        what is learnt from one call to the next. Without `reshape` the links keep their shapes.
        """
        free = self._free(draft, reshape) if phase.iterations else np.zeros(0, dtype=np.int64)
        table, errors = self._demands.copy(), self._errors
        bounds, weights = self._bounds.copy(), self._weights * math.sqrt(phase.strictness)
        weights[:errors] *= math.sqrt(phase.accuracy)
        bands, most, weight = allowance
        bounds[errors : self._limits] = 0 if weight else most or _NO_BOUND
        weights[errors : self._limits] = weight or math.sqrt(phase.strictness) / (most or 1)
        if bands is None:
            table[:errors:2, -1], bounds[1:errors:2] = 1, _NO_BOUND
        else:
            bounds[:errors] += np.repeat(bands * LENGTH_WEIGHT / self._weights[:errors:2], 2)
        for each, row in peak_rows:
            table[(table[:, :3] == (EFFORT, row * self.steps, each)).all(axis=1), -1] = 1
        size, total = len(free), len(table)
        learnt = [] if curvature is None else curvature
        if not learnt:
            learnt.append(np.eye(size) * any(prices))
        if size not in self._spaces:
            sizes = {"size": size, "total": total, "room": min(total, _ROOM_EACH * size + _MORE_ROOM)}
            self._spaces[size] = allocate(Model, **sizes), allocate(Watch, **sizes)
        schedule = self.schedule._replace(home=draft.home, precision=phase.precision)
        demands = Demands(total, table.ravel(), self._directions, bounds, weights)
        task = Task(self.linkage, schedule, demands, prices, free, len(draft.vector))
        traces = self.trace._replace(design=draft.vector), self._spare
        merit = compiled(improve_duty)(task, phase, *traces, *self._spaces[size], learnt[0], self.tried)
        self._used, self._last_bounds = weights, bounds
        return merit

    def measure(self, draft: Draft, precision: float = 1e-10) -> bool:
        """Whether the draft goes its way. The properties describe the last one measured or improved."""
        return self.improve(draft, Phase(0, precision=precision)) < math.inf

    @property
    def excess(self) -> Array:
        excess: Array = self.trace.excess / self._used + self._last_bounds - self._bounds
        return excess * self._weights

    @property
    def error_parts(self) -> Array:
        return self.excess[: self._errors : 2] / LENGTH_WEIGHT

    @property
    def error(self) -> float:
        return math.sqrt((self.error_parts**2).sum() / self.duty.asked.sum())

    @property
    def magnification(self) -> float:
        """Zero without a scatter."""
        return float(self.excess[self._errors : self._limits].sum())

    @property
    def built_error(self) -> float:
        return math.hypot(self.error, self.duty.scatter * self.magnification)

    @property
    def breach(self) -> float:
        """The greatest excess over a limit."""
        return float(self.excess[self._limits :].max())

    @property
    def efforts(self) -> Array:
        return self._by_pose(self.trace.poses.efforts)[: self.samples]

    @property
    def pushes(self) -> Array:
        """The size of each effort, a pull as the push that it takes."""
        weights = [asking.pull_weight(self.loops, self.duty, each) for each in range(len(self.loops.driven))]
        return np.maximum(self.efforts, -self.efforts * weights)

    @property
    def sines(self) -> Array:
        return self._by_pose(self.trace.poses.sines)[: self.samples]

    @property
    def probe_sines(self) -> Array:
        return self._by_pose(self.trace.poses.sines)[self.samples + 1 :][: len(self.probes)]

    def _by_pose(self, vector: NDArray[Any]) -> NDArray[Any]:
        poses = self.samples + 1 + len(self.probes)
        return vector.reshape(poses, len(vector) // poses)

    def unlock(self, draft: Draft) -> bool:
        """Shorten the rated strokes, towards the home row, until no probe locks. False if one still does."""
        for _ in range(_SHORTENINGS if len(self.probes) else 1):
            if self.measure(draft, Phase(0).precision):
                return True
            draft.ratings[:, MIDDLE] += (1 - _SHORTER) * (draft.inputs[draft.home] - draft.ratings[:, MIDDLE])
            draft.ratings[:, HALF_TRAVEL] += math.log(_SHORTER)
        return False

    def rate_travels(self, draft: Draft) -> None:
        rows = np.vstack([draft.inputs, 0 * draft.inputs]) if len(self.probes) else draft.inputs
        low, high = rows.min(axis=0), rows.max(axis=0)
        draft.ratings[:, MIDDLE] = (low + high) / 2
        draft.ratings[:, HALF_TRAVEL] = np.log((high - low) / 2 + LEAST_TRAVEL)

    def rate(self, draft: Draft) -> None:
        """Set the draft's ratings to what it needs."""
        self.rate_travels(draft)
        draft.ratings[:, PEAK] = np.log(self.pushes.max(axis=0) + LEAST_EFFORT)
        draft.vector[-1] = math.log(self.sines.min(initial=1.0))

    def pose(self, row: int) -> tuple[Vectors, Vectors]:
        """At a row: where each point is, and how each arm has turned."""
        poses = self.trace.poses
        return self._by_pose(poses.places)[row * self.steps], self._by_pose(poses.spins)[row * self.steps]

    def _free(self, draft: Draft, reshape: bool) -> NDArray[np.int64]:
        loops = self.loops
        fixed = Draft(loops, len(draft.inputs), draft.home)
        fixed.points[[loops.origin, *loops.cylinders, *(self.own.held if self.own else ())]] = 1 + 1j
        fixed.points[: loops.heading] += 0 if reshape else 1 + 1j
        if self.duty.headings is None:
            fixed.points[loops.heading] = 1 + 1j
        low, high = self.duty.pivots
        for pin in loops.pins[loops.structure.frame]:
            fixed.points[pin] += complex(low.real >= high.real, low.imag >= high.imag)
        if self.own is None:
            fixed.inputs[draft.home] = 1
        fixed.ratings[:, PEAK] = not self.duty.loaded
        return np.flatnonzero(fixed.vector == 0).astype(np.int64)
