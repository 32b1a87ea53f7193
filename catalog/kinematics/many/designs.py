"""`solve_many`: the motions of one mechanism with many sets of dimensions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog._native import compiled
from catalog._native.layouts import allocate
from catalog.errors import CatalogError, InputError
from catalog.kinematics.many.course import Course, Ray, course, rays
from catalog.kinematics.many.groups import matrix_floats
from catalog.kinematics.many.sweep import IN_DOUBT, Designs, LaneRoom, Nodes, Paths, hold_last, sweep_designs
from catalog.kinematics.many.traced import traced_paths
from catalog.kinematics.motion.checks import checked_rows
from catalog.kinematics.motion.ranges import first_stop
from catalog.kinematics.solver.branch import Branch, branch_of
from catalog.mechanisms.algebra import Array
from catalog.mechanisms.joints.belt import Belt
from catalog.mechanisms.joints.gear import Gear
from catalog.mechanisms.joints.rows import Displacement
from catalog.mechanisms.mechanism import Mechanism

Counts = NDArray[np.int64]

MAX_POSITIONS = 250_000_000
"""The most designs times steps times moving points in one call: 4 GB."""
_FINENESS = (1, 4, 16)
_LARGEST = 1e12
# Pins this near each other, as a part of the design's size, are left for `solve` to take or refuse.
_COINCIDENT = 1e-6


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Motions:
    """The poses of many designs at the same inputs, as `solve_many` returns them.

    Attributes
    ----------
    inputs : ndarray
        The inputs, of shape (steps,) for one input and otherwise (steps, inputs).
    points : mapping of str to ndarray
        For each point, an array of shape (designs, steps, 2). Those of the frame are read-only.
    reached : ndarray
        How many poses each design reaches. Its later poses repeat the last, or else the sketch.
    refused : mapping of int to str
        The designs that `solve` refuses, such as one with a link of no length, and why. They reach no pose.

    Examples
    --------
    >>> from catalog import example
    >>> solve_many(example("slider-crank"), [[(0, 0), (0, 30), (40, 0)]], [0, 90])
    <Motions: 1 designs, of which 1 reach all 2 poses>
    """

    inputs: Array
    points: Mapping[str, Array]
    reached: Counts
    refused: Mapping[int, str]

    def __len__(self) -> int:
        return len(self.reached)

    def __repr__(self) -> str:
        whole = int((self.reached == len(self.inputs)).sum())
        return f"<Motions: {len(self):,} designs, of which {whole:,} reach all {len(self.inputs):,} poses>"


def solve_many(mechanism: Mechanism, sketches: ArrayLike, inputs: ArrayLike) -> Motions:
    """Find the positions that `solve` gives for each of many sketches of one mechanism, in compiled code.

    Parameters
    ----------
    mechanism
        The links, joints and inputs that the designs share. Its sliders keep their directions, its gears
        their teeth, its racks their radii, its slots their curves, and its inputs their ranges.
    sketches
        An array of shape (designs, points, 2), in the order of `mechanism.points`. The sketches are exact,
        so the mechanism's `lengths` do not apply. Designs times steps times moving points may be at most
        250 million, which takes 4 GB.
    inputs
        An array of shape (steps,) or (steps, inputs), in degrees or lengths from each sketch.

    Returns
    -------
    Motions
        The paths of every design's points, and how far each design gets.

    Examples
    --------
    >>> from catalog import example
    >>> crank = example("slider-crank")
    >>> sketches = [[(0, 0), (0, 30), (40, 0)], [(0, 0), (0, 5), (12, 0)]]
    >>> solve_many(crank, sketches, [0, 90]).points["B"][:, 1, 0].round(6).tolist()
    [20.0, 8.0]
    """
    branch = branch_of(mechanism)
    rows, places = checked_rows(mechanism, inputs), _checked_sketches(mechanism, sketches)
    batch = _Batch(branch, places, len(rows))
    stop = first_stop(mechanism, rows)
    reached = batch.sweep(rows if stop is None else rows[: stop.row])
    refused = {}
    for design in np.flatnonzero((reached == IN_DOUBT) | _crowded(mechanism, places)).tolist():
        try:
            reached[design] = batch.solve_alone(design, rows if stop is None else rows[: stop.row])
        except CatalogError as error:
            if error.option:
                raise
            reached[design], refused[design] = 0, str(error)
    return Motions(rows[:, 0] if rows.shape[1] == 1 else rows, batch.paths(reached), reached, refused)


class _Batch:
    """The designs, and the table that their moving points are written to."""

    def __init__(self, branch: Branch, sketches: Array, steps: int) -> None:
        self._branch, self._sketches, self._steps = branch, sketches, steps
        self._mechanism = mechanism = branch.locked.mechanism
        fixed = set(mechanism.links[mechanism.frame])
        self._moving = np.flatnonzero([name not in fixed for name in mechanism.points]).astype(np.int64)
        if len(self._moving) * len(sketches) * steps > MAX_POSITIONS:
            raise InputError(
                f"{len(sketches):,} designs of {steps:,} poses are over the limit of "
                f"{MAX_POSITIONS // len(self._moving):,} in all for this mechanism. Solve them in parts.",
                option="sketches",
            )
        self._out = np.empty((len(self._moving), len(sketches), steps, 2))

    def sweep(self, rows: Array) -> Counts:
        """How many rows each design reaches, or IN_DOUBT where only `solve` can tell."""
        reached = np.full(len(self._sketches), len(rows), dtype=np.int64)
        # A joint over in the frame's own body holds only for special sizes, and no stage would see it open.
        # A rack's radius and a slot's curve are not among the dimensions that the shared plan can take.
        if not self._branch.tables.spans[0].direct or any(
            row.direction for row in self._branch.locked.couplings
        ):
            return np.full_like(reached, IN_DOUBT)
        for ray in rays(rows) if len(reached) else ():
            reached = np.minimum(reached, self._along(ray, len(rows)))
        return reached

    def solve_alone(self, design: int, rows: Array) -> int:
        points = dict(zip(self._mechanism.points, self._sketches[design].tolist(), strict=True))
        move = Displacement(self._mechanism, dict.fromkeys(self._mechanism.links, (0.0, 0j)), points)
        racks = {name: rack.moved(move) for name, rack in self._mechanism.racks.items()}
        paths, _ = branch_of(replace(self._mechanism, points=points, racks=racks)).positions(rows)
        self._out[:, design, : paths.shape[1]] = paths[self._moving]
        return int(paths.shape[1])

    def paths(self, reached: Counts) -> dict[str, Array]:
        if self._steps:
            stuck = np.flatnonzero(reached == 0)
            self._out[:, stuck, 0] = self._sketches[stuck][:, self._moving].swapaxes(0, 1)
            compiled(hold_last)(self._out.view(np.complex128), *self._out.shape[:3], reached)
        moving = dict(zip(self._moving.tolist(), self._out, strict=True))
        return {
            name: moving[number]
            if number in moving
            else np.broadcast_to(self._sketches[:, number, np.newaxis], self._out.shape[1:])
            for number, name in enumerate(self._mechanism.points)
        }

    @cached_property
    def _gearing(self) -> Array:
        """For a unit of each input, the turn of each link that is geared to it. Empty without gears."""
        branch, units = self._branch, np.eye(len(self._mechanism.inputs))
        if not any(span.geared for span in branch.tables.spans):
            return units[:, :0]
        spins = [branch.states(branch.home[np.newaxis], speeds)[0, 1, :, 0] for speeds in units]
        return np.where([link in branch.tables.geared for link in branch.tables.number], spins, 0.0)

    def _along(self, ray: Ray, steps: int) -> Counts:
        """For each design the first of a ray's poses that it misses, or `steps`, or IN_DOUBT."""
        tables = self._branch.tables
        # A slide of a typical link's length is like a radian.
        size = np.median(np.ptp(self._sketches[:: len(self._sketches) // 64 + 1], axis=1).max(axis=1)) or 1
        units = np.where(tables.slides, 3 / size, math.pi / 180)
        units = np.maximum(units, np.abs(self._gearing).max(axis=1, initial=0))
        missed = np.append(np.minimum.accumulate(ray.poses[::-1])[::-1], steps)
        reached = np.full(len(self._sketches), IN_DOUBT, dtype=np.int64)
        chosen = np.arange(len(reached), dtype=np.int64)
        hard = [span for span in tables.spans if not (span.direct or span.geared)]
        by_newton, by_tracer = bool(hard), any(span.coupled for span in hard)
        for fineness in () if by_tracer else _FINENESS[:1] if by_newton else _FINENESS:
            if not len(chosen) or (way := course(ray.inputs, units, fineness, run_up=by_newton)) is None:
                break
            passed = self._run(way, ray, chosen)
            reached[chosen[passed >= 0]] = missed[way.firsts[passed[passed >= 0]]]
            chosen = chosen[passed == IN_DOUBT]
        else:
            for design in chosen.tolist():
                if (paths := traced_paths(tables, self._sketches[design], ray.inputs)) is not None:
                    self._out[:, design, ray.poses[: paths.shape[1]]] = paths[self._moving]
                    reached[design] = missed[paths.shape[1]]
        return reached

    def _run(self, way: Course, ray: Ray, chosen: Counts) -> Counts:
        tables = self._branch.tables
        table, places, *_ = tables.arguments()
        drives = np.ones((len(way.inputs), len(tables.slides) + 1), dtype=np.complex128)
        drives[:, :-1] = np.where(tables.slides, way.inputs, np.exp(1j * np.radians(way.inputs % 360)))
        drives = np.hstack([drives, np.exp(1j * way.inputs @ self._gearing)])
        largest = max(span.end_link - span.first_link for span in tables.spans)
        sizes = {
            "links": len(tables.number),
            "stages": len(tables.spans),
            "matrix_floats": matrix_floats(largest),
        }
        plan = {"table": table, "places": places.copy(), "sources": tables.sources}
        passed, out = np.empty(len(self._sketches), dtype=np.int64), self._out.view(np.complex128)
        compiled(sweep_designs)(
            allocate(LaneRoom, **plan, **sizes, sourced=len(tables.sources)),
            Designs(self._sketches, self._sketches.shape[1], chosen, len(chosen), passed),
            Nodes(drives, drives.shape[1], way.nodes, len(way.nodes), way.firsts, ray.poses.astype(np.int64)),
            Paths(self._moving, len(self._moving), out, len(self._sketches), self._steps),
        )
        return passed[chosen]


def _checked_sketches(mechanism: Mechanism, sketches: ArrayLike) -> Array:
    """A copy, which the caller cannot change under the frame's paths."""
    names = list(mechanism.points)
    try:
        places = np.asarray(sketches).astype(np.float64, order="C", casting="same_kind")
    except (TypeError, ValueError):
        raise InputError(
            "give real numbers: for each design, [x, y] for each point.", option="sketches"
        ) from None
    if places.shape == (0,):
        return places.reshape(0, len(names), 2)
    if places.shape[1:] != (len(names), 2):
        listed = ", ".join(names[:8]) + ", …" * (len(names) > 8)
        raise InputError(
            f"the points {listed} take an array of shape (designs, {len(names)}, 2), not {places.shape}.",
            option="sketches",
        )
    if places.size and not -_LARGEST < places.min() <= places.max() < _LARGEST:
        design, point, _ = np.argwhere(~(np.abs(places) < _LARGEST))[0]
        raise InputError(
            f"design {design} has {names[point]} at {places[design, point].tolist()}. "
            f"Give finite numbers below {_LARGEST:g}.",
            option="sketches",
        )
    return places


def _crowded(mechanism: Mechanism, sketches: Array) -> NDArray[np.bool_]:
    """The designs in which two pins of a moving link may be at one place, or two wheels too close."""
    places = dict(zip(mechanism.points, sketches.view(np.complex128)[..., 0].T, strict=True))
    first, *others = places.values()
    near = _COINCIDENT * reduce(np.maximum, (np.abs(place - first) for place in others), np.zeros(len(first)))
    crowded = np.zeros(len(sketches), dtype=bool)
    for link, points in mechanism.links.items():
        if link != mechanism.frame:
            for one, other in combinations((p for p in points if p in mechanism.pins), 2):
                crowded |= np.abs(places[one] - places[other]) <= near
    for wheels in (each for each in mechanism.couplings.values() if isinstance(each, Gear | Belt)):
        belt = sum(wheels.pitch_radii(mechanism)) if isinstance(wheels, Belt) and wheels.is_sized else 0
        crowded |= np.abs(places[wheels.centres[0]] - places[wheels.centres[1]]) <= near + belt
    return crowded
