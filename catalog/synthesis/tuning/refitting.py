"""The nearest better design: downhill from a sketch, measured by the ordinary solver and the list of limits.

It is slower than the searches' kernels and goes less far, but it takes any output and any limit.
"""

import math
from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np

from catalog.errors import CatalogError
from catalog.kinematics.motion.motion import Motion, closes, solve
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.curve_error import outline, subdivided
from catalog.synthesis.fit import aimed, hole_squares, misses
from catalog.synthesis.judge import Verdict, bare
from catalog.synthesis.limits import LIMITS
from catalog.synthesis.quantities import Quantities, Setting
from catalog.synthesis.regions import Array, Places, places_of
from catalog.synthesis.run import Run
from catalog.synthesis.target import Target
from catalog.synthesis.tuning.descent import Measures, descend, linearised
from catalog.synthesis.tuning.matching import matched, timing_of, units_of
from catalog.synthesis.tuning.own import Own
from catalog.synthesis.tuning.rounding import roundings
from catalog.synthesis.tuning.shape import Dimension, Shape
from catalog.synthesis.way import between

_POSES, _MOST_ROWS, _PARTS_OF_A_SIDE, _FINER = 96, 40, 4, 6
# The weights of the limits: gentle while the design finds its way, and then strict.
_GENTLE, _STRICT = 10.0, 300.0
_MARGIN, _MOST_HEARINGS = 2e-5, 4
_EXACT = 1e-13
_ROUNDED_AT_ONCE, _ROUNDINGS_TRIED = 3, 20
# Rounding trusts its linear model only so far: a point's move counts as an error of this share of it.
_STEP_PRICE = 0.04


def refitted(own: Own, mechanism: Mechanism, inputs: Array, run: Run) -> Verdict:
    """The verdict on the best design downhill from this one, which is the user's or like it."""
    return _Refit(own, mechanism, inputs, run).verdict()


def worth(own: Own, mechanism: Mechanism, error: float) -> float:
    """The error, made larger by how far the design has moved. A large change must buy a large gain."""
    shape = Shape(own, own.sketch)
    return error * math.hypot(1, *shape.change(shape.vector(mechanism)))


class _Refit:
    """The unknowns are the shape, then the free inputs, and for a function its band's middle and width."""

    def __init__(self, own: Own, mechanism: Mechanism, inputs: Array, run: Run) -> None:
        self.own, self.run, self.shape, self.whole = own, run, Shape(own, own.sketch), own.target
        self.bare = replace(self.shape, sketch=bare(own.sketch))
        self.target, self.rows = _searched(own.target, inputs)
        self.units, self.function = units_of(own.sketch), self.whole.kind == "function"
        cranked = len(self.units) == 1 and own.sketch.inputs[0].joint not in own.sketch.sliders
        self.turns, self.cranked = self.whole.rules.full_turn, cranked
        self.timed, self.loop = timing_of(self.whole) is not None, cranked and self.whole.is_closed
        self.scale = (np.ptp(self.whole.rows[:, 1]) or 1) if self.function else self.whole.size
        self.bounds = np.array(
            [np.minimum(own.bounds[0], inputs.min(0)), np.maximum(own.bounds[1], inputs.max(0))]
        )
        free = 0 if self.loop else 1 if self.timed else self.rows.size
        self.cuts = np.cumsum([self.shape.count, free])
        self.vector = np.r_[self.shape.vector(mechanism), np.zeros(free + 2 * self.function)]
        self.stiffness = np.r_[np.ones(self.shape.count), np.full(free, 0.1), [1e-3] * 2 * self.function]
        self.margins: dict[str, float] = defaultdict(lambda: _MARGIN)
        self.fixed = {Dimension(each.base, each.eye): each.length for each in own.bought}
        strides = np.abs(np.diff(self._way(self.rows), axis=0) / self.units).max(axis=1)
        parts = np.ceil(_POSES * strides / (strides.sum() or 1)).clip(1).astype(int)
        parts[0] = _POSES if self.whole.kind == "curve" else parts[0]
        self.stations = subdivided(np.arange(len(parts) + 1, dtype=float), parts)
        self.row_steps = np.r_[0, parts.cumsum()][: len(self.rows)]
        self.made: tuple[bytes, Mechanism] | None = None
        self.banded, self.enough = False, max(_EXACT, (self.whole.good_enough or 0) / 2 / self.scale)

    def verdict(self) -> Verdict:
        self._descend(_GENTLE, 25)
        if self.function and (at := self._measure(0, self.vector)) is not None:
            self.banded, self.vector[-1] = True, np.abs(at.residuals).max() * math.sqrt(len(self.rows))
            self._descend(_GENTLE, 10)
        self._descend(_STRICT, 10)
        if self.whole.round:
            self._round(self.whole.round)
        for _ in range(_MOST_HEARINGS):
            verdict = self._judged()
            # The judge looks between the poses too.
            if not (broken := verdict.broken.keys() & LIMITS.keys()) or not verdict.design or self.run.over:
                break
            for key in broken:
                self.margins[key] = 2 * self.margins[key] + 1.5 * verdict.broken[key] / self._unit(key)
            self._descend(_STRICT, 6)
        return verdict

    def _descend(self, weight: float, iterations: int) -> None:
        measure = partial(self._measure, weight)
        self.vector = descend(measure, self.vector, self.stiffness, iterations, lambda: self.run.over)

    def _round(self, step: float) -> None:
        """Fix a few dimensions at a time, the touchiest first, so that the rest can make up for them.

        Each time the likeliest ways to round all the rest are tried, and the best of all is kept.
        """
        shape, count = self.shape, self.shape.count
        # A whole length may sit just on its limit.
        self.margins |= {key: 0.0 for key, limit in LIMITS.items() if not limit.moves}
        left, best = shape.dimensions(self.vector[:count]), (math.inf, self.vector, self.fixed)
        while left and (at := self._measure(_GENTLE, self.vector)) is not None:
            model = linearised(partial(self._measure, _GENTLE), self.vector, at)
            values, slopes = shape.values(left, self.vector[:count])
            slopes = np.c_[slopes, np.zeros((len(left), len(self.vector) - count))]
            damping = _STEP_PRICE * (1 if self.function else shape.size / self.scale) * self.stiffness
            order, changes = roundings(model, damping, values, slopes, step)
            tried = []
            for change in changes[:_ROUNDINGS_TRIED]:
                wholes = (step * np.round((values + slopes @ change) / step)).round(12).tolist()
                fixed, vector = self.fixed | dict(zip(left, wholes, strict=True)), self.vector + change
                vector[:count] = shape.nearest(vector[:count], fixed)
                found = self._measure(_STRICT, vector)
                tried.append((found.cost if found else math.inf, vector, fixed))
            best = min(best, chosen := min(tried, key=lambda each: each[0]), key=lambda each: each[0])
            if self.run.over:
                break
            self.fixed = self.fixed | {left[at]: chosen[2][left[at]] for at in order[:_ROUNDED_AT_ONCE]}
            left = [each for each in left if each not in self.fixed]
            self._descend(_GENTLE, 2 * bool(left))
        _, self.vector, self.fixed = best
        self._descend(_STRICT, 4)

    def _judged(self) -> Verdict:
        own, inputs = self.own, self._inputs(self.vector)
        try:
            mechanism = self.shape.exactly(self.vector[: self.shape.count], self.fixed)
            if self.target is not self.whole and self.whole.kind != "area" and not self.whole.straight:
                inputs = matched(own.setting(mechanism), self.bounds, own.way)
            elif self.target is not self.whole:
                inputs = inputs[::_PARTS_OF_A_SIDE][: len(self.whole.rows)]
        except CatalogError:
            return Verdict(None, {"branch": 1.0})
        if self.timed:
            inputs = inputs + max(self.bounds[0] - inputs.min(), 0) - max(inputs.max() - self.bounds[1], 0)
        elif len(self.units) == 1 and not self.loop:
            inputs = own.way * np.maximum.accumulate(own.way * inputs)
        return own.judged(mechanism, inputs.clip(*self.bounds))

    def _inputs(self, vector: Array) -> Array:
        free = vector[self.cuts[0] : self.cuts[1]]
        return self.rows + self.units * free.reshape(-1, len(self.units)) if free.size else self.rows

    def _way(self, rows: Array) -> Array:
        return np.vstack([rows, rows[:1] + 360 * self.own.way]) if self.turns and not self.loop else rows

    def _unit(self, key: str) -> float:
        return self.shape.size if LIMITS[key].is_length else LIMITS[key].scale(self.whole)

    def _measure(self, weight: float, vector: Array) -> Measures | None:
        own, shape, rows = self.own, vector[: self.shape.count], self._inputs(vector)
        try:
            # While only the inputs change, the solver keeps its plan.
            if self.made is None or self.made[0] != shape.tobytes():
                self.made = shape.tobytes(), self.bare.mechanism(shape)
            motion = solve(self.made[1], between(self._way(rows), self.stations))
        except CatalogError:
            return None
        if len(motion) < len(self.stations) or (self.turns and not closes(motion)):
            return None
        setting = Setting(self.target, self.made[1], own.effector, own.point, start=own.sketch)
        if self.whole.kind == "curve":
            fitted = (
                solve(self.made[1], motion.inputs[: _POSES + 1]) if self.turns and not self.loop else motion
            )
            errors = _curve_misses(self.whole, places_of(fitted.points[own.point])) / self.scale
        else:
            fitted = solve(self.made[1], rows)
            setting = aimed(setting, fitted)
            errors = misses(setting, fitted).ravel() / self.scale
        band = np.empty(0)
        if self.banded:
            middle, width = vector[-2:]
            errors -= errors.mean() + middle
            band, errors = _GENTLE * (np.r_[errors, -errors] - width), np.array([width])
        elif self.whole.kind != "curve":
            errors = (errors - self.function * errors.mean()) / math.sqrt(len(rows))
        if self.whole.scatter:
            errors = np.r_[
                errors, self.whole.scatter / self.scale * np.sqrt(hole_squares(setting, fitted).ravel())
            ]
        gaps = (self.shape.values(self.fixed, shape)[0] - list(self.fixed.values())) / self.shape.size
        excesses = self._excesses(setting, motion, rows)
        if not np.isfinite(excesses).all():
            return None
        error, kept = float(np.linalg.norm(errors)), np.r_[excesses, np.abs(gaps)].max() <= 2 * _MARGIN
        residuals = np.r_[errors, error * self.shape.change(shape), weight * gaps]
        found = Measures(residuals, np.r_[band, weight * excesses])
        good = kept and error + band.max(initial=0) / _GENTLE <= self.enough and excesses.max() <= _MARGIN / 2
        return found._replace(worth=error**2 if kept else found.cost, good=bool(good))

    def _excesses(self, setting: Setting, motion: Motion, rows: Array) -> Array:
        seen = Quantities(setting, motion, self.stations)
        found = [
            limit.excess(seen, value).ravel() / self._unit(limit.key) + self.margins[limit.key]
            for limit, value in self.whole.rules.in_force()
        ]
        found += [
            ((self.bounds[0] - rows) / self.units).ravel(),
            ((rows - self.bounds[1]) / self.units).ravel(),
        ]
        if len(self.units) == 1:
            steps = self.own.way * np.diff(rows[:, 0]) / self.units
            found += [-steps, np.array([steps.sum() - math.tau] * self.cranked)]
        return np.concatenate(found).clip(-10)


def _searched(target: Target, inputs: Array) -> tuple[Target, Array]:
    """The rows to fit, and their inputs: more along a straight way, and fewer if each is an unknown."""
    rows, count = target.rows, len(target.rows)
    if target.kind == "area" or target.straight:
        ring = [*range(count), *[0] * (target.kind == "area")]
        stations = np.arange(_PARTS_OF_A_SIDE * (len(ring) - 1) + 1) / _PARTS_OF_A_SIDE
    elif count > _MOST_ROWS and target.kind != "curve" and timing_of(target) is None:
        ring, stations = list(range(count)), np.linspace(0, count - 1, _MOST_ROWS).round()
    else:
        return target, inputs
    if target.kind == "poses":
        rows = np.c_[rows[:, :2], np.unwrap(rows[:, 2], period=360)]
    loads = None if target.loads is None else between(np.array(target.loads), stations)
    keys = {"area": None, "poses" if target.kind == "poses" else "points": between(rows[ring], stations)}
    return replace(target, loads=loads, **keys), between(inputs[ring], stations)  # type: ignore[arg-type]


def _curve_misses(target: Target, path: Places) -> Array:
    """From probes on the curve to the path and back, weighted so that their norm is the curve's error."""
    from scipy.interpolate import CubicSpline

    curve, fine = outline(target), _FINER * (len(path) - 1) + 1
    arcs = np.r_[0, np.abs(np.diff(curve)).cumsum()]
    probes = np.interp((np.arange(2 * _POSES) + 0.5) * arcs[-1] / (2 * _POSES), arcs, curve)
    if len(curve) > fine:
        curve = np.interp(np.linspace(0, arcs[-1], fine), arcs, curve)
    smooth = CubicSpline(np.arange(len(path)), path)(np.linspace(0, len(path) - 1, fine))
    chords = np.abs(np.diff(path))
    weights = (np.r_[0, chords] + np.r_[chords, 0]) / (4 * chords.sum() or 1)
    found = np.r_[
        _offsets(probes, smooth) / math.sqrt(2 * len(probes)), _offsets(path, curve) * np.sqrt(weights)
    ]
    return np.asarray(found.view(float))


def _offsets(probes: Places, line: Places) -> Places:
    """From the nearest place on a polyline to each probe."""
    sides, offsets = np.diff(line), probes[:, None] - line[:-1]
    offsets -= ((offsets * sides.conj()).real / (np.abs(sides) ** 2 + 1e-300)).clip(0, 1) * sides
    return np.asarray(offsets[np.arange(len(probes)), (offsets.real**2 + offsets.imag**2).argmin(axis=1)])
