"""One structure on one duty, sampled to one fineness: the arrays that the descent works on."""

import math
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog._native import compiled
from catalog.synthesis.duty import asking, descent
from catalog.synthesis.duty.asking import LENGTH_WEIGHT, Demand
from catalog.synthesis.duty.demands import EFFORT, LEAST_EFFORT, LEAST_TRAVEL, MAGNIFICATION, Prices
from catalog.synthesis.duty.duty import Duty, Vectors
from catalog.synthesis.duty.loops import LoopEquations
from catalog.synthesis.duty.schedule import HALF_TRAVEL, MIDDLE, PEAK
from catalog.synthesis.duty.tables import packed, pose_size, unpacked
from catalog.synthesis.duty.watching import room_for
from catalog.synthesis.target import Array

FREE_OF_COST = Prices(0.0, 0.0, 0.0)
_NO_BOUND = 1e3
# Strokes that lock are shortened by this factor, up to so many times.
_SHORTER, _SHORTENINGS = 0.8, 12


class Phase(NamedTuple):
    """How one descent weighs its aims, and when it stops."""

    iterations: int
    strictness: float = 1.0
    """The weight of the squared excesses beside the cost."""
    accuracy: float = 1.0
    """That of the squared error beside the other excesses."""
    least_gain: float = 0.0
    least_share: float = 0.0
    """It stops when five steps gain less than the least gain plus this share of the merit."""
    enough: float = -math.inf
    damping: float = 1.0
    precision: float = 1e-6
    near: float = 0.08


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
        self.tried = 0
        self._improve, self._table = compiled(descent.improve_duty), packed(loops)
        demands = asking.table(asking.misses(loops, duty, steps))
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
        self._headings = np.ones_like(duty.places) if duty.headings is None else duty.headings
        self.samples = (len(duty.places) - 1) * steps + 1
        self._loads = np.interp(np.arange(self.samples) / steps, np.arange(len(duty.places)), duty.loads)
        self._linkage = unpacked(self._table.tolist())
        vectors, scalars = pose_size(self._linkage)
        poses = self.samples + 1 + len(self.probes)
        self._vectors, self._scalars = np.zeros((2 * poses, vectors), complex), np.zeros((2 * poses, scalars))
        self._shares, self._polygons = duty.asked / duty.asked.sum(), np.array(duty.polygons, dtype=complex)
        self._work = np.zeros(0)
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
        room = room_for(total, size)
        self._work = np.empty(3 * total + (2 * room + size) * size)
        settings = np.array([
            len(self.duty.places), self.steps, draft.home, phase.precision, total, size, len(self.probes),
            *prices,
            phase.near * math.sqrt(phase.strictness), phase.iterations, phase.least_gain, phase.least_share,
            phase.enough, phase.damping, 0,
        ])  # fmt: skip
        schedule = self._loads, self._headings, self._shares, self.probes, self._polygons
        asked = *schedule, table, self._directions, bounds, weights
        memory = self._vectors, self._scalars, self._work, np.empty(2 * room + total, dtype=np.int64)
        merit = self._improve(self._table, settings, *asked, free, draft.vector, learnt[0], *memory)
        self.tried += int(settings[descent.TRIED])
        self._used, self._last_bounds = weights, bounds
        return merit

    def measure(self, draft: Draft, precision: float = 1e-10) -> bool:
        """Whether the draft goes its way. The properties describe the last one measured or improved."""
        return self.improve(draft, Phase(0, precision=precision)) < math.inf

    @property
    def excess(self) -> Array:
        excess: Array = self._work[: len(self._used)] / self._used + self._last_bounds - self._bounds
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
        end = -self.loops.unknowns or None
        return self._scalars[: self.samples, -self.loops.unknowns - len(self.loops.driven) : end]

    @property
    def pushes(self) -> Array:
        """The size of each effort, a pull as the push that it takes."""
        weights = [asking.pull_weight(self.loops, self.duty, each) for each in range(len(self.loops.driven))]
        return np.maximum(self.efforts, -self.efforts * weights)

    @property
    def sines(self) -> Array:
        return self._sines[: self.samples]

    @property
    def probe_sines(self) -> Array:
        return self._sines[self.samples + 1 :][: len(self.probes)]

    @property
    def _sines(self) -> Array:
        end = self._scalars.shape[1] - self.loops.unknowns - len(self.loops.driven)
        return self._scalars[:, end - len(self.loops.group_ends) : end]

    def unlock(self, draft: Draft) -> bool:
        """Shorten the rated strokes, towards the home row, until no probe locks. False if one still does."""
        for _ in range(_SHORTENINGS):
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
        arms, points = len(self.loops.arms), self.loops.points
        vectors = self._vectors[row * self.steps]
        return vectors[-points:], vectors[-points - 2 * arms : -points - arms]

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
