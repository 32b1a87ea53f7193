"""The inputs at which a given mechanism comes nearest to a target's rows."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from catalog.kinematics.motion.motion import Motion, closes, input_range, solve
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.fit import aimed, misses, outputs
from catalog.synthesis.quantities import Setting, whole_turn, wrapped
from catalog.synthesis.regions import Array, Places, places_of
from catalog.synthesis.target import Target

_SAMPLES, _ZEROS, _ROWS_OF_AN_ARC = 721, 24, 16
_ITERATIONS, _NUDGE, _LONGEST_STEP = 60, 1e-7, 0.3
# A timing runs backwards only if that makes the error this much smaller.
_BACKWARDS = 0.5
# With several inputs, a start away from the sketch must lower the squared misses to this part.
_SPOKES, _REACHED, _BETTER = 100, 1e-3, 0.9


def matched(setting: Setting, bounds: Array, way: int | None = None) -> Array:
    """A row of inputs for each of the target's, or for a curve's ends, within `bounds`: lows and highs.

    With one input they rise if `way` is 1 and fall if it is -1, and otherwise do what fits better.
    """
    target, mechanism = setting.target, setting.mechanism
    if len(mechanism.inputs) > 1:
        return _of_several(setting, bounds)
    if target.is_closed and mechanism.inputs[0].joint not in mechanism.sliders:
        return np.array([[0.0], [whole_turn(mechanism)]])
    scan = _scan(mechanism, bounds)
    if (timing := timing_of(target)) is not None:
        return _timed(setting, scan, timing - timing[0], bounds, way)
    if target.kind == "curve":
        chosen = np.linspace(0, len(target.rows) - 1, _ROWS_OF_AN_ARC).round().astype(int)
        setting = setting._replace(target=Target(points=target.rows[chosen]))
    values = min(_in_turn(setting, scan, way), key=lambda found: found[0])[1]
    sense = way or (1 if values[-1] >= values[0] else -1)
    rows = sense * np.maximum.accumulate(sense * _refined(setting, values[:, None], bounds))
    return rows[[0, -1]] if target.kind == "curve" else rows


def timing_of(target: Target) -> Array | None:
    if target.kind == "function":
        return target.rows[:, 0]
    return None if target.timing is None else np.array(target.timing)


def units_of(mechanism: Mechanism) -> Array:
    """For each input, a radian or the mechanism's size."""
    sliders = mechanism.sliders
    return np.array(
        [mechanism.size if joint in sliders else math.degrees(1) for joint, _ in mechanism.inputs]
    )


def in_order(costs: Array) -> list[int]:
    """A column for each row, never going back, with the least sum."""
    # Of two laps that fit equally, the shorter way is taken.
    toll = 1e-9 * np.arange(costs.shape[1])
    totals = [costs[0] - toll]
    for row in (*costs[1:-1], costs[-1] + toll):
        totals.append(row + np.minimum.accumulate(totals[-1]))
    chosen = [len(costs[0]) - 1]
    for total in reversed(totals):
        chosen.append(int(total[: chosen[-1] + 1].argmin()))
    return chosen[:0:-1]


def _of_several(setting: Setting, bounds: Array) -> Array:
    """The rows start at the sketch. If a lock or a range stops them, they start anew from sampled poses."""
    target = setting.target
    best = _refined(setting, np.zeros((len(target.rows), bounds.shape[1])), bounds)
    least, starts = _cost(setting, best), _nearest_samples(setting, bounds)
    while least > (_REACHED * target.size) ** 2 and (start := next(starts, None)) is not None:
        rows = _refined(setting, start, bounds)
        if (cost := _cost(setting, rows)) < _BETTER * least:
            best, least = rows, cost
    return best


def _nearest_samples(setting: Setting, bounds: Array) -> Iterator[Array]:
    """The inputs of the pose nearest to each row, on spokes from the sketch, for the best zero directions."""
    target, mechanism = setting.target, setting.mechanism
    low, high = np.where(np.isfinite(bounds), bounds, np.outer([-2, 2], units_of(mechanism)))
    # Many spokes end on the faces and edges of the box, as a duty's rows do.
    shares = np.random.default_rng(0).uniform(-0.3, 1.3, (_SPOKES, len(low))).clip(0, 1)
    spokes = [solve(mechanism, np.outer(np.linspace(0, 1, 12), end)) for end in low + shares * (high - low)]
    inputs = np.concatenate([each.inputs for each in spokes])
    places = np.concatenate([places_of(each.points[setting.point]) for each in spokes])
    angles = np.concatenate([each.angles[setting.effector] for each in spokes])
    found = [
        (costs.min(axis=1).sum(), inputs[costs.argmin(axis=1)])
        for costs in _squared_misses(target, places, angles)
    ]
    yield from (rows for _, rows in sorted(found, key=lambda each: each[0])[:3])


def _squared_misses(target: Target, places: Places, angles: Array) -> Iterator[Array]:
    """For each zero direction, of each row from each pose, as parts of the size."""
    apart = np.abs(places_of(target.rows)[:, None] - places) ** 2 / target.size**2
    if target.kind != "poses":
        yield apart
        return
    for zero in np.arange(_ZEROS) * 360 / _ZEROS:
        yield apart + (np.radians(wrapped(angles + zero - target.rows[:, 2:])) / 4) ** 2


def _cost(setting: Setting, rows: Array) -> float:
    wide = _misses(setting, rows)
    return math.inf if wide is None else float((wide**2).sum())


def _scan(mechanism: Mechanism, bounds: Array) -> Motion:
    """All that one input can do within its bounds, and for a crank two turns."""
    low, high = bounds[:, 0]
    ranged = replace(mechanism, ranges=((low, high),)) if np.isfinite(low) else mechanism
    (first,), (last,) = input_range(ranged)
    if not ranged.ranges and (first, last) == (0, 360) and closes(solve(mechanism, [0, 360])):
        first = -360
    # A lock is no place to work.
    edge = 1e-4 * (last - first)
    first, last = first + edge * (first not in (low, -360)), last - edge * (last not in (high, 360))
    return solve(mechanism, np.linspace(first, last, _SAMPLES))


def _in_turn(setting: Setting, scan: Motion, way: int | None) -> Iterator[tuple[float, Array]]:
    """For each way and zero direction, the cost of the nearest poses in turn, and their inputs."""
    places, angles = places_of(scan.points[setting.point]), scan.angles[setting.effector]
    for costs in _squared_misses(setting.target, places, angles):
        # Of two laps, the one nearer to the sketch.
        costs += 1e-12 * np.abs(scan.inputs) / np.ptp(scan.inputs)
        for sense in [way] if way else [1, -1]:
            chosen = in_order(costs[:, ::sense])
            yield costs[:, ::sense][np.arange(len(costs)), chosen].sum(), scan.inputs[::sense][chosen]


def _timed(setting: Setting, scan: Motion, timing: Array, bounds: Array, way: int | None) -> Array:
    """Only the first input is free. Poses are interpolated to find it roughly, and solved to settle it."""
    from scipy.optimize import minimize_scalar

    target, found = setting.target, []
    function = target.kind == "function"
    path = outputs(setting, scan) if function else places_of(scan.points[setting.point])
    for sense in [1] if function else [way * np.sign(timing[-1])] if way else [1, -1]:
        steps = sense * timing
        low, high = scan.inputs[0] - steps.min(), scan.inputs[-1] - steps.max()
        firsts = np.linspace(low, high, _SAMPLES) if low < high else np.array([(low + high) / 2])
        reached = np.interp(firsts[:, None] + steps, scan.inputs, path)
        if function:
            errors = np.ptp(reached - target.rows[:, 1], axis=1)
        else:
            errors = np.sqrt((np.abs(reached - places_of(target.rows)) ** 2).mean(axis=1))
        best = np.argmin(errors * (1 + 1e-6 * np.abs(firsts) / np.ptp(scan.inputs)))
        found.append(
            (errors[best] / (1 if sense > 0 else _BACKWARDS), steps, firsts[max(best - 2, 0) : best + 3])
        )
    _, steps, near = min(found, key=lambda each: each[0])
    if len(near) == 1 and np.ptp(steps) > np.ptp(bounds) * (1 + 1e-9):
        # The range is too short, and grows at the end that is farther from the sketch.
        low, high = bounds[:, 0]
        near = np.array([low - steps.min() if -low < high else high - steps.max()])

    def cost(first: float) -> float:
        if (wide := _misses(setting, (first + steps)[:, None])) is None:
            return math.inf
        return float(np.abs(wide).max() if function else (wide**2).sum())

    tried = list(near)
    if len(near) > 1:
        middle, span = near.mean(), np.ptp(near)
        shift = minimize_scalar(
            lambda by: cost(middle + by), bounds=(-span / 2, span / 2), options={"xatol": 1e-10 * span}
        )
        tried += [middle + shift.x, *[0.0] * bool(near[0] <= 0 <= near[-1])]
    return np.asarray(min(tried, key=cost) + steps)[:, None]


def _refined(setting: Setting, rows: Array, bounds: Array) -> Array:
    """Gauss-Newton steps. The rows depend on each other only through the zero direction of poses."""
    units, share = units_of(setting.mechanism), 1.0
    if (now := _misses(setting, rows)) is None:
        return rows
    for _ in range(_ITERATIONS):
        zero = aimed(setting, solve(setting.mechanism, rows)).zero
        nudged = [_misses(setting, rows + nudge, zero) for nudge in np.diag(_NUDGE * units)]
        slopes = np.stack([0 * now if each is None else (each - now) / _NUDGE for each in nudged], axis=-1)
        downhill = -np.einsum("rm,rmi->ri", now, slopes)
        slopes *= ~np.where(downhill > 0, rows >= bounds[1], rows <= bounds[0])[:, None]
        inverses = np.linalg.pinv(slopes, 1e-4)
        wanted = now
        if setting.target.kind == "poses":
            # What the inputs leave of a turn of the zero direction, that turn must make good.
            left = (np.eye(3) - slopes @ inverses)[:, :, 2]
            wanted = now - [0, 0, (left * now).sum() / (left[:, 2].sum() + 1e-6)]
        steps = -(inverses @ wanted[..., None])[..., 0]
        steps *= _LONGEST_STEP / np.abs(steps).max(axis=1, keepdims=True).clip(_LONGEST_STEP)
        for _ in range(8):
            trial = (rows + share * steps * units).clip(*bounds)
            if (after := _misses(setting, trial)) is not None and (after**2).sum() < (now**2).sum():
                break
            share /= 3
        else:
            break
        settled = (after**2).sum() > (1 - 1e-7) * (now**2).sum()
        rows, now, share = trial, after, min(3 * share, 1)
        if settled:
            break
    return rows


def _misses(setting: Setting, rows: Array, zero: float | None = None) -> Array | None:
    motion = solve(setting.mechanism, rows)
    if len(motion) < len(rows):
        return None
    return misses(aimed(setting, motion) if zero is None else setting._replace(zero=zero), motion)
