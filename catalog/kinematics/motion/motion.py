"""The motion of a mechanism: position, velocity and acceleration of every point and link."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog._arguments import require
from catalog.errors import InputError
from catalog.kinematics.motion.checks import check_steps, checked_rows, checked_speeds
from catalog.kinematics.motion.pace import Pace, even_pace, paced_states
from catalog.kinematics.motion.ranges import default_extent, first_stop, input_bounds
from catalog.kinematics.motion.steadying import RunUp, run_up, run_ups_to_ends
from catalog.kinematics.solver.branch import Array, Branch, branch_of
from catalog.mechanisms.mechanism import Mechanism, require_mechanism

if TYPE_CHECKING:
    from catalog.kinematics.assemblies.assemblies import Assembly
    from catalog.kinematics.solver.notices import Notice

DEFAULT_STEPS = 361
_MOST_DEFAULT_TURNS = 10
_AT_SKETCH = 4e-4

# A motion's tables, with the names of their columns.
POINT_COLUMNS = {"points": ("x", "y"), "velocities": ("vx", "vy"), "accelerations": ("ax", "ay")}
LINK_COLUMNS = {"angles": ("angle",), "angular_velocities": ("omega",), "angular_accelerations": ("alpha",)}


class Detour(NamedTuple):
    """A way that bends between a motion's poses: all its rows, and the numbers of those that are poses."""

    strokes: Array
    poses: NDArray[np.intp]


class Motion:
    """The poses of a mechanism at a run of inputs, as `solve` returns them.

    Rates are per second, and are worked out on first use.

    Attributes
    ----------
    mechanism : Mechanism
        The mechanism with its exact lengths, sketched in the pose that the motion starts from.
    inputs : ndarray
        The inputs that were reached, of shape (steps,) for one input and otherwise (steps, inputs).
    points, velocities, accelerations : mapping of str to ndarray
        For each point, an array of shape (steps, 2) in the mechanism's unit of length.
    angles, angular_velocities, angular_accelerations : mapping of str to ndarray
        For each link, an array of shape (steps,) in degrees anticlockwise from the sketch. Angles count
        whole turns.
    input_speeds, input_accelerations : ndarray
        Each input's rates at each pose, in the shape of `inputs`.
    notices : tuple of Notice
        What explains a surprising motion, such as a near miss of a change point.
    limit : float, tuple of float or None
        The inputs at which the mechanism locked, or a range or a slot ended. It is None if none did.
    stopped_by : str or None
        The joint of the input whose range ended at `limit`, if that is what stopped the motion.
    times : ndarray or None
        The time of each pose in seconds, for a motion that was given times.
    out_of_reach : int or None
        For `follow`, the number from 0 of the first row that the point could not get to.

    Examples
    --------
    >>> from catalog import example
    >>> motion = solve(example("planetary"), [0, 720, 1440])
    >>> motion.angles["carrier"].round(6).tolist(), motion.limit
    ([0.0, 180.0, 360.0], None)
    """

    mechanism: Mechanism
    inputs: Array
    points: Mapping[str, Array]
    limit: float | tuple[float, ...] | None
    stopped_by: str | None
    times: Array | None

    out_of_reach: int | None = None

    def __init__(
        self, branch: Branch, values: Array, origin: Array | None, pace: Pace, detour: Detour | None = None
    ) -> None:
        self._branch, self._pace, self._origin, self._asked = branch, pace, origin, len(values)
        self.mechanism = branch.locked.mechanism
        strokes = values if origin is None else values - origin
        way = strokes if detour is None else detour.strokes
        stop, self.stopped_by = first_stop(self.mechanism, way), None
        # A lock may come before the stop, so the way is followed right up to it.
        positions, limit = branch.positions(
            way if stop is None else np.vstack([way[: stop.row], stop.inputs])
        )
        if stop is not None and limit is None:
            positions, limit, self.stopped_by = positions[:, :-1], stop.inputs, stop.joint
        self._way = way[: positions.shape[1]]
        self._shown = slice(None) if detour is None else detour.poses[detour.poses < len(self._way)]
        self._strokes = self._way[self._shown]
        steps = len(self._strokes)
        self.inputs = values[:steps, 0] if values.shape[1] == 1 else values[:steps]
        self.times = None if pace.times is None else pace.times[:steps]
        self.points = dict(zip(branch.locked.points, positions[:, self._shown], strict=True))
        self.limit = None if limit is None else plain_inputs(limit if origin is None else limit + origin)

    @cached_property
    def notices(self) -> tuple[Notice, ...]:
        """What explains a surprising motion: the branch taken from a singular sketch, or a near miss."""
        from catalog.kinematics.solver.notices import notices

        rows = self._way
        if self.limit is not None and self.out_of_reach is None:
            rows = np.vstack([rows, np.subtract(self.limit, 0 if self._origin is None else self._origin)])
        return notices(self._branch, rows)

    @property
    def input_speeds(self) -> Array:
        """Each input's rate per second at each pose, in the shape of `inputs`."""
        return self._for_each_pose(self._pace.speeds).reshape(self.inputs.shape)

    @property
    def input_accelerations(self) -> Array:
        """In the shape of `inputs`. They are zero unless the motion was given times or an `acceleration`."""
        given = self._pace.accelerations
        return np.zeros_like(self.inputs) if given is None else given[: len(self)].reshape(self.inputs.shape)

    @cached_property
    def velocities(self) -> Mapping[str, Array]:
        return self._point_rates(1)

    @cached_property
    def accelerations(self) -> Mapping[str, Array]:
        return self._point_rates(2)

    @cached_property
    def angles(self) -> Mapping[str, Array]:
        return self._link_angles(0)

    @cached_property
    def angular_velocities(self) -> Mapping[str, Array]:
        return self._link_angles(1)

    @cached_property
    def angular_accelerations(self) -> Mapping[str, Array]:
        return self._link_angles(2)

    def path_of(self, link: str, point: Sequence[float]) -> Array:
        """The positions of any point fixed to a link, given its place in this motion's own `mechanism`."""
        if link not in self.mechanism.links:
            raise InputError(
                f"The mechanism has no link {link!r}. Its links are {', '.join(self.mechanism.links)}."
            )
        locked = self._branch.locked
        angle, x, y = self._states[:, 0, self._branch.tables.number[link]].T
        arm = np.exp(1j * angle) * (complex(*point) - locked.centre)
        return _planar(locked.centre + locked.size * (x + 1j * y) + arm)

    def to_dict(self, points: Iterable[str] | None = None) -> dict[str, Any]:
        """The motion as `catalog solve --format json` prints it, with its `readings` at some points."""
        from catalog.kinematics.motion.readings import readings

        tables = {name: getattr(self, name) for name in (*POINT_COLUMNS, *LINK_COLUMNS)}
        return {
            "inputs": self.inputs.tolist(),
            **{name: {key: rows.tolist() for key, rows in table.items()} for name, table in tables.items()},
            "limit": list(self.limit) if isinstance(self.limit, tuple) else self.limit,
            **({} if self.times is None else {"times": self.times.tolist()}),
            **readings(self, points).to_dict(),
        }

    def __len__(self) -> int:
        return len(self.inputs)

    def __repr__(self) -> str:
        return f"<Motion of {self.mechanism.name!r}: {len(self)} poses, limit={self.limit}>"

    @cached_property
    def _states(self) -> Array:
        pace = self._pace
        return (
            self._states_at(pace.speeds)
            if pace.speeds.ndim == 1
            else paced_states(self._states_at, len(self), pace)
        )

    def _states_at(self, speeds: Array) -> Array:
        """`Branch.states` at each pose, with other speeds."""
        return self._branch.states(self._way, speeds)[self._shown]

    def _for_each_pose(self, rates: Array) -> Array:
        return np.tile(rates, (len(self), 1)) if rates.ndim == 1 else rates[: len(self)]

    def _link_angles(self, order: int) -> dict[str, Array]:
        number = self._branch.tables.number
        rates = self._steadied(order, lambda states: states[:, order, :, 0].copy())
        return {link: np.degrees(rates[:, number[link]]) for link in self.mechanism.links}

    def _point_rates(self, order: int) -> dict[str, Array]:
        size = self._branch.locked.size

        def read(states: Array) -> Array:
            return np.stack([_planar(self._rate_of(name, states, order) / size) for name in self.points], 1)

        rates = self._steadied(order, read)
        return {name: size * rates[:, number] for number, name in enumerate(self.points)}

    def _steadied(self, order: int, read: Callable[[Array], Array]) -> Array:
        rates = read(self._states)
        if not order and self._branch.way is not None:
            # A traced dead centre has half its digits. The states need it as it is, to agree with its rates.
            rates[~self._strokes.any(axis=1) & (np.abs(rates) < _AT_SKETCH).all(axis=1)] = 0
        for each in self._run_ups if order and len(self) else ():
            each.mend(order, rates, read)
        return rates

    @cached_property
    def _run_ups(self) -> list[RunUp]:
        if self._pace.speeds.shape == (1,):
            return list(run_ups_to_ends(self._branch, self._strokes, self._pace.speeds))
        shown = np.arange(len(self._way))[self._shown]
        return list(filter(None, [run_up(self._branch, self._way, shown, self._pace, self._states)]))

    def _rate_of(self, point: str, states: Array, order: int) -> NDArray[np.complex128]:
        locked, tables = self._branch.locked, self._branch.tables
        state = states[:, :, tables.number[tables.carriers[point]]]
        spin, x, y = state[:, order].T
        swing = 1j * spin if order == 1 else 1j * spin - state[:, 1, 0] ** 2
        return np.asarray(
            locked.size * (x + 1j * y + swing * np.exp(1j * state[:, 0, 0]) * locked.points[point])
        )


def solve(
    mechanism: Mechanism,
    inputs: ArrayLike | None = None,
    *,
    steps: int | None = None,
    speed: float | Sequence[float] = 1,
    acceleration: float | Sequence[float] = 0,
    start: Assembly | None = None,
) -> Motion:
    """Move a mechanism from its sketch through each of the inputs in turn, staying on one branch.

    The motion stops at the first lock, or at the end of an input's range or of a slot. `Motion.limit` then
    says where.

    Parameters
    ----------
    mechanism
        A mechanism with one input for each degree of freedom.
    inputs
        An array of shape (steps,) or (steps, inputs), in degrees or lengths from the sketch. By default
        the poses cover `input_range` evenly.
    steps
        How many poses cover that range. The default is 361, or with couplings 360 for each turn and one
        more, up to 3,601.
    speed
        Each input's rate per second, or one rate for all.
    acceleration
        Each input's acceleration per second squared. Like the speed it is the same at every pose, so each
        pose is an instant of its own.
    start
        One of the `assemblies`, at which to begin in place of the sketch.

    Returns
    -------
    Motion
        The position, velocity and acceleration of every point and link at each pose that was reached.

    Examples
    --------
    >>> from catalog import example
    >>> motion = solve(example("slider-crank"), [0, 90])
    >>> motion.points["B"][:, 0].round(6).tolist()
    [40.0, 20.0]
    """
    branch, origin = branch_from(mechanism, start)
    count = len(mechanism.inputs)
    rates = checked_speeds(speed, count), checked_speeds(acceleration, count, "acceleration")
    if inputs is not None:
        if steps is not None:
            raise InputError("Give either the inputs or a number of steps, not both.")
        rows = checked_rows(mechanism, inputs)
        return Motion(branch, rows, origin, even_pace(*rates, len(rows)))
    first, last, limit = default_extent(branch, origin)
    rows = sweep(mechanism, first, last, default_steps(mechanism, first, last) if steps is None else steps)
    motion = Motion(branch, rows, origin, even_pace(*rates, len(rows)))
    if limit is not None and motion.limit is None:
        motion.limit = plain_inputs(limit)
    return motion


def input_range(mechanism: Mechanism, *, start: Assembly | None = None) -> tuple[Array, Array]:
    """Find the first and the last inputs that `solve` covers by default.

    That is the input's own range or a full turn, or else from limit to limit. With gears or other couplings
    it is as many turns as the whole motion takes to repeat, up to 100. A slider with no limit within ten
    times the mechanism's size goes by one size. Several inputs move together: each through its range, or
    else a full turn to one size, each way from the sketch. Inputs with `speeds` of their own keep in step.

    Parameters
    ----------
    mechanism
        A mechanism with one input for each degree of freedom.
    start
        One of the `assemblies`, at which to begin in place of the sketch.

    Returns
    -------
    first, last : ndarray
        A value for each input, in degrees or lengths from the sketch.

    Examples
    --------
    >>> from catalog import example
    >>> [each.tolist() for each in input_range(example("geared-five-bar"))]
    [[0.0], [720.0]]
    """
    return default_extent(*branch_from(mechanism, start))[:2]


def default_steps(mechanism: Mechanism, first: ArrayLike, last: ArrayLike) -> int:
    """The poses of a default sweep. Gears may take many turns, and get as many for each, up to ten."""
    if not mechanism.couplings:
        return DEFAULT_STEPS
    is_turned = [each.joint not in mechanism.sliders for each in mechanism.inputs]
    turns = round(float(np.abs(np.subtract(last, first) * is_turned).max(initial=0)) / 360)
    return (DEFAULT_STEPS - 1) * min(max(turns, 1), _MOST_DEFAULT_TURNS) + 1


def sweep(mechanism: Mechanism, first: ArrayLike, last: ArrayLike, steps: int) -> Array:
    """Evenly spaced rows of inputs, both ends included."""
    if isinstance(steps, bool) or not isinstance(steps, Integral) or steps < 1:
        raise InputError(f"give a whole number of at least 1, not {steps!r}.", option="steps")
    check_steps(mechanism, steps)
    return np.linspace(np.asarray(first), np.asarray(last), steps)


def closes(motion: Motion) -> bool:
    """Whether a motion ends in the pose that it began in."""
    tolerance = 1e-6 * motion.mechanism.size
    return all(np.allclose(path[0], path[-1], rtol=0, atol=tolerance) for path in motion.points.values())


def slot_travels(motion: Motion) -> dict[str, Array]:
    """For each slot, the parameter of its spline at which its point is in each pose."""
    branch = motion._branch
    if not branch.tables.curves:
        return {}
    travels = branch.travels(motion._way)[motion._shown] * branch.locked.size
    return dict(zip(branch.tables.curves, travels.T, strict=True))


def ends_locked(motion: Motion) -> bool:
    """Whether a motion's limit is a lock, and not the end of a range or of a point's reach."""
    return motion.limit is not None and motion.stopped_by is None and motion.out_of_reach is None


def limit_towards(motion: Motion, stroke: float) -> float | None:
    """Where a motion's one input locks within its range and a stroke from the sketch, on the same trace."""
    limit = motion._branch.limit_towards(
        motion._branch.within_reach(np.clip([stroke], *input_bounds(motion.mechanism)))
    )
    return None if limit is None else float(limit[0] + (0 if motion._origin is None else motion._origin[0]))


def branch_from(mechanism: Mechanism, start: Assembly | None) -> tuple[Branch, Array | None]:
    """The branch to follow, and the inputs at its sketch if it is not the mechanism's own."""
    if start is None:
        return branch_of(mechanism), None
    from catalog.kinematics.assemblies.assemblies import Assembly

    require_mechanism(mechanism)
    require(start, Assembly, "assemblies")
    if start.mechanism.links != mechanism.links:
        raise InputError("this is an assembly of another mechanism.", option="start")
    return branch_of(start.mechanism, start.way), np.array(start.inputs, dtype=float)


def plain_inputs(values: Array) -> float | tuple[float, ...]:
    return float(values[0]) if len(values) == 1 else tuple(values.tolist())


def _planar(values: NDArray[np.complex128]) -> Array:
    # Adding zero clears the sign of a negative zero.
    return np.stack([values.real, values.imag], axis=-1) + 0.0
