"""One structure on one duty, sampled to one fineness: the arrays that the descent works on."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog._native import compiled
from catalog.synthesis.duty import asking, descent
from catalog.synthesis.duty.asking import LENGTH_WEIGHT
from catalog.synthesis.duty.demands import EFFORT, LEAST_EFFORT, LEAST_TRAVEL, Prices
from catalog.synthesis.duty.duty import Duty, Vectors
from catalog.synthesis.duty.loops import LoopEquations
from catalog.synthesis.duty.schedule import HALF_TRAVEL, MIDDLE, PEAK
from catalog.synthesis.duty.tables import packed, pose_size, unpacked
from catalog.synthesis.duty.watching import room_for
from catalog.synthesis.target import Array

FREE_OF_COST = Prices(0.0, 0.0, 0.0)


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


class Problem:
    def __init__(
        self,
        loops: LoopEquations,
        duty: Duty,
        steps: int,
        margin: float | None,
        held: Collection[int] | None = None,
    ) -> None:
        """With no `margin` there are no limits. With `held` points, even none, the sketch is the user's own
        and need not be at any row."""
        self.loops, self.duty, self.steps, self.held = loops, duty, steps, held
        self.tried = 0
        self._improve, self._table = compiled(descent.improve_duty), packed(loops)
        demands = asking.table(asking.misses(loops, duty, steps))
        self._errors = len(demands)
        if margin is not None:
            demands = np.vstack([demands, asking.limits(loops, duty, steps, margin)])
        self._demands = np.c_[demands[:, : asking.DIRECTION].real, np.zeros(len(demands))].astype(
            np.int64, "C"
        )
        self._directions = demands[:, asking.DIRECTION].copy()
        self._bounds, self._weights = demands[:, asking.BOUND].real, demands[:, asking.WEIGHT].real
        self._headings = np.ones_like(duty.places) if duty.headings is None else duty.headings
        self.samples = (len(duty.places) - 1) * steps + 1
        self._loads = np.interp(np.arange(self.samples) / steps, np.arange(len(duty.places)), duty.loads)
        self._linkage = unpacked(self._table.tolist())
        vectors, scalars = pose_size(self._linkage)
        self._vectors = np.zeros((2 * self.samples + 2, vectors), dtype=complex)
        self._scalars = np.zeros((2 * self.samples + 2, scalars))
        self._work = np.zeros(0)
        self._used = np.zeros(len(demands))
        self._last_bounds = self._bounds

    def improve(
        self,
        draft: Draft,
        phase: Phase,
        prices: Prices = FREE_OF_COST,
        *,
        bands: Array | None = None,
        peak_rows: Collection[tuple[int, int]] = (),
        curvature: list[Array] | None = None,
        reshape: bool = True,
    ) -> float:
        """Improve the draft in place, and give its merit.

        With `bands`, each part of the error is free within its band. Each input and row of `peak_rows` must
        have that input's peak effort. The list `curvature` carries what is learnt from one call to the next.
        Without `reshape` the links keep their shapes.
        """
        free = self._free(draft, reshape) if phase.iterations else np.zeros(0, dtype=np.int64)
        table, errors = self._demands.copy(), self._errors
        bounds, weights = self._bounds.copy(), self._weights * math.sqrt(phase.strictness)
        weights[:errors] *= math.sqrt(phase.accuracy)
        if bands is None:
            table[:errors:2, -1], bounds[1:errors:2] = 1, 1e3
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
            len(self.duty.places), self.steps, draft.home, phase.precision, total, size, *prices,
            phase.near * math.sqrt(phase.strictness), phase.iterations, phase.least_gain, phase.least_share,
            phase.enough, phase.damping, 0,
        ])  # fmt: skip
        asked = self._loads, self._headings, table, self._directions, bounds, weights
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
        return math.sqrt((self.error_parts**2).sum() / len(self.duty.places))

    @property
    def breach(self) -> float:
        """The greatest excess over a limit."""
        return float(self.excess[self._errors :].max())

    @property
    def efforts(self) -> Array:
        end = -self.loops.unknowns or None
        return self._scalars[: self.samples, -self.loops.unknowns - len(self.loops.driven) : end]

    @property
    def sines(self) -> Array:
        end = self._scalars.shape[1] - self.loops.unknowns - len(self.loops.driven)
        return self._scalars[: self.samples, end - len(self.loops.group_ends) : end]

    def rate(self, draft: Draft) -> None:
        """Set the draft's ratings to what it needs."""
        low, high = draft.inputs.min(axis=0), draft.inputs.max(axis=0)
        draft.ratings[:, MIDDLE] = (low + high) / 2
        draft.ratings[:, HALF_TRAVEL] = np.log((high - low) / 2 + LEAST_TRAVEL)
        draft.ratings[:, PEAK] = np.log(np.abs(self.efforts).max(axis=0) + LEAST_EFFORT)
        draft.vector[-1] = math.log(self.sines.min(initial=1.0))

    def pose(self, row: int) -> tuple[Vectors, Vectors]:
        """At a row: where each point is, and how each arm has turned."""
        arms, points = len(self.loops.arms), self.loops.points
        vectors = self._vectors[row * self.steps]
        return vectors[-points:], vectors[-points - 2 * arms : -points - arms]

    def _free(self, draft: Draft, reshape: bool) -> NDArray[np.int64]:
        loops = self.loops
        fixed = Draft(loops, len(draft.inputs), draft.home)
        fixed.points[[loops.origin, *loops.cylinders, *(self.held or ())]] = 1 + 1j
        fixed.points[: loops.heading] += 0 if reshape else 1 + 1j
        if self.duty.headings is None:
            fixed.points[loops.heading] = 1 + 1j
        low, high = self.duty.pivots
        for pin in loops.pins[loops.structure.frame]:
            fixed.points[pin] += complex(low.real >= high.real, low.imag >= high.imag)
        if self.held is None:
            fixed.inputs[draft.home] = 1
        fixed.ratings[:, PEAK] = not self.duty.loaded
        return np.flatnonzero(fixed.vector == 0).astype(np.int64)
