"""A mechanism's own branch: the poses that it reaches from its sketch without being taken apart."""

import cmath
import copy
import math
import weakref
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from catalog._native import compiled_if_worthwhile
from catalog.errors import CatalogError, InputError
from catalog.kinematics.planning.bodies import Locked
from catalog.kinematics.planning.groups import FIRM, SINGULAR, Group, explain, split
from catalog.kinematics.planning.plan import plan
from catalog.kinematics.solver.knots import BRIDGED, DISTANCE, INPUTS, knots_for
from catalog.kinematics.solver.sampling import STATES, TRAVELS, sample_motion
from catalog.kinematics.solver.tabulating import Tables
from catalog.kinematics.solver.tracing import AT_LIMIT, ESCAPED, FULL, LIMIT_WITHIN, trace_motion
from catalog.kinematics.solver.ways import Departure, is_singular
from catalog.mechanisms.lengths import exact_sketch
from catalog.mechanisms.mechanism import Mechanism

Array: TypeAlias = NDArray[np.float64]

MAX_STROKE = 10_000
"""How many times its own size a mechanism is followed along a slider."""
# A rack that goes so far has already turned its pinion a hundred times or so.
_MAX_COUPLED_STROKE = 100
MAX_TURNS = 100
"""How many turns it is followed in one stride, unless its motion has begun to repeat."""
_MAX_KNOT_FLOATS = 2**27
_FIRST_ROOM = 512
_IN_SIGHT = 10
_REPEATED, _SAME_LOOP = 1e-8, 0.02
_PIECE_FLOATS = 2**20
_TARGETS_KEPT = 1000


class _Piece(NamedTuple):
    """Knots, and the distances along them to sample, in `unit`s. `limit` is where the path was cut short."""

    knots: Array
    distances: Array
    unit: float = 1.0
    period: float = 0.0
    limit: Array | None = None


class _Line(NamedTuple):
    """The whole branch of a single input, with its ends and its period (or 0) in the input's own units."""

    knots: Array
    low: float
    high: float
    period: float


class Branch:
    """Solves one mechanism. Inputs are rows of values from the sketch, in degrees or lengths."""

    way: Departure | None = None
    """If the sketch is singular, the regular pose from which this branch is traced."""
    siblings: tuple[Departure, ...] = ()
    """Then every way out of the sketch, this branch's among them, best first."""

    def __init__(self, locked: Locked, groups: Sequence[Group] | None = None) -> None:
        self.locked = locked
        self.stages = plan(locked, groups)
        self.tables = tables = Tables(locked, self.stages)
        self._units = np.where(tables.slides, 1 / locked.size, math.pi / 180)
        self._stroke = _MAX_COUPLED_STROKE if locked.couplings else MAX_STROKE
        self._reach = np.where(tables.slides, self._stroke * locked.size, MAX_TURNS * 360.0)
        self._layout = layout = knots_for(tables)
        self._scale = np.array([locked.centre.real, locked.centre.imag, locked.size])
        self._first = np.zeros(layout.width)
        self._first[layout.travels : layout.speeds] = [
            each.start / locked.size for each in tables.curves.values()
        ]

    def scaled(self, angle: float, shift: complex) -> tuple[float, float, float]:
        """The coordinates of a link that has turned about the origin, and then shifted."""
        shift = (shift + (cmath.rect(1, angle) - 1) * self.locked.centre) / self.locked.size
        return angle, shift.real, shift.imag

    def motion(self, angle: float, x: float, y: float) -> tuple[float, complex]:
        """The inverse of `scaled`."""
        return angle, complex(x, y) * self.locked.size - (cmath.rect(1, angle) - 1) * self.locked.centre

    def in_units(self, strokes: Array) -> Array:
        """Degrees and lengths, from radians and sizes."""
        return strokes / self._units

    @property
    def home(self) -> Array:
        """Inputs from which a trace can set out: zeros, or next to them if the sketch is singular."""
        return np.zeros(len(self._units))

    @property
    def period(self) -> float:
        """After how many degrees the motion of a single input repeats, or 0."""
        return self._line.period

    @property
    def ends(self) -> tuple[float, float]:
        """How far a single input can go each way."""
        return self._line.low, self._line.high

    def positions(self, inputs: Array) -> tuple[Array, Array | None]:
        """Each point's x and y at each row of inputs that is reached, and the limit if one is not."""
        parts, limit, points = [], None, len(self.locked.points)
        for piece in self._pieces(inputs):
            parts.append(np.empty((points, len(piece.distances), 2)))
            self._sample(piece, points, self._scale, parts[-1])
            limit = piece.limit
        return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1), limit

    def knots(self, inputs: Array) -> Iterator[Array]:
        """The traced poses on the way through some inputs. One input has those of its whole branch."""
        return (piece.knots for piece in self._pieces(inputs))

    def states(self, inputs: Array, speeds: Array) -> Array:
        """Scaled link coordinates, indexed by row of inputs, order of derivative, link and coordinate."""
        parts = []
        for piece in self._pieces(inputs):
            states = np.empty((len(piece.distances), 3, len(self.tables.number), 3))
            self._sample(piece, STATES, speeds * self._units, states)
            if piece.period:
                laps = np.floor(piece.distances / piece.period)
                states[:, 0, :, 0] += np.outer(laps, self._turns(piece.knots[-1]) * math.tau)
            parts.append(states)
        return np.concatenate(parts)

    def travels(self, inputs: Array) -> Array:
        """How far along each of `tables.curves` its point is at each row of inputs, in sizes."""
        parts = []
        for piece in self._pieces(inputs):
            parts.append(np.empty((len(piece.distances), len(self.tables.curves))))
            self._sample(piece, TRAVELS, self._units, parts[-1])
        return np.concatenate(parts)

    def drifts(self, inputs: Array) -> bool:
        """Whether some link has gone out of sight by these inputs, as a rack does."""
        return bool(
            np.abs(self.states(inputs[np.newaxis], self._units)[:, 0, :, 1:]).max(initial=0) > _IN_SIGHT
        )

    def within_reach(self, inputs: Array) -> Array:
        """The inputs, cut down to as far as a motion that does not repeat is followed."""
        return np.clip(inputs, -self._reach, self._reach)

    def limit_towards(self, target: Array) -> Array | None:
        """Where the mechanism locks on its way straight from the sketch to some inputs, if it does."""
        return next(self._pieces(target[np.newaxis])).limit

    def last_in_sight(self, limit: Array) -> Array:
        """A limit; or, if a link runs off to infinity there, the last inputs before it that keep it near."""
        knots = next(self._pieces(limit[np.newaxis])).knots
        inputs = knots[:, INPUTS : INPUTS + len(limit)]
        shifts = np.abs(self._coordinates(knots)[..., 1:]).max(axis=(1, 2)) / (1 + np.abs(inputs).max(axis=1))
        progress = inputs @ (limit * self._units)
        if shifts[progress.argmax()] < 0.1 * ESCAPED:
            return limit
        last: Array = inputs[np.where(shifts < _IN_SIGHT, progress, -np.inf).argmax()] / self._units
        return last

    def _sample(self, piece: _Piece, points: int, terms: Array, out: Array) -> None:
        knots, values, unit, period, _ = piece
        solved = compiled_if_worthwhile(sample_motion)(
            *self.tables.arguments(), knots, len(knots), values, len(values), unit, period, points, terms, out
        )
        if solved < len(values):
            raise CatalogError(
                f"The joints would not close at pose {solved + 1}: the mechanism is too near a singular "
                "pose there. Change its dimensions slightly, or leave that input out."
            )

    def _pieces(self, inputs: Array) -> Iterator[_Piece]:
        if len(self._units) == 1:
            yield self._along_line(inputs[:, 0])
            return
        strides = np.abs(np.diff(inputs, axis=0, prepend=0))
        self._check_reach(strides.max(axis=0, initial=0))
        # Pieces keep the knots in memory few, however long the path is.
        knots_expected = np.cumsum(2 + (strides * np.logical_not(self.tables.slides)).max(axis=1) / 4)
        cuts = np.flatnonzero(np.diff(knots_expected * self._layout.width // _PIECE_FLOATS)) + 1
        last = self._first.copy()
        for targets in np.split(inputs * self._units, cuts):
            last[DISTANCE] = 0
            knots, distances = self._trace(last, targets)
            last = knots[-1].copy()
            if len(distances) < len(targets):
                yield _Piece(knots, distances, limit=self._limit(last[INPUTS : INPUTS + len(self._units)]))
                return
            yield _Piece(knots, distances)

    def _limit(self, strokes: Array) -> Array:
        return self.in_units(strokes)

    def _along_line(self, values: Array) -> _Piece:
        line, unit, limit = self._line, float(self._units[0]), None
        low, high = line.low - AT_LIMIT / unit, line.high + AT_LIMIT / unit
        if not line.period and len(values) and (values.min() < low or values.max() > high):
            first = np.argmax((values < low) | (values > high))
            limit = np.array([line.low if values[first] < low else line.high])
            if abs(limit[0]) > 0.999 * self._reach[0]:
                self._check_reach(np.abs(values[first : first + 1]))
            values = values[:first]
        if start := self._first[INPUTS]:
            values = values - start / unit
        return _Piece(line.knots, values, unit, line.period, limit)

    def _check_reach(self, strides: Array) -> None:
        for given, stride, reach in zip(self.locked.mechanism.inputs, strides, self._reach, strict=True):
            if stride > reach:
                raise InputError(
                    f"{given.joint} moves by {stride:g} at once, and the limit is {reach:g}. "
                    "Ask for a shorter range.",
                    option="inputs",
                )

    @cached_property
    def _line(self) -> _Line:
        forward, period = self._ray(1)
        if period:
            return _Line(forward, -math.inf, math.inf, period)
        backward = self._ray(-1)[0][::-1].copy()
        # Run the other way, a bridge ends where it began and velocities change sign.
        backward[:, BRIDGED] = np.roll(backward[:, BRIDGED], 1)
        backward[:, [DISTANCE, self._layout.heading]] *= -1
        self.states_of(backward)[:, 1] *= -1
        knots = np.concatenate([backward, forward])
        low, high = (float(self._limit(knots[end, :1] + self._first[INPUTS])[0]) for end in (0, -1))
        return _Line(knots, low, high, 0.0)

    def _ray(self, way: int) -> tuple[Array, float]:
        """The knots one way from the sketch, to a limit or back to the sketch, and then the period."""
        stops = [self._stroke] if self.tables.slides[0] else math.tau * np.arange(1, MAX_TURNS + 1)
        laps, last = [], self._first
        for stop in stops:
            knots, reached = self._trace(last, np.array([[self._first[INPUTS] + way * stop]]))
            laps.append(knots)
            last = knots[-1]
            if not len(reached):
                break
            if self._is_back(_Piece(knots, reached)):
                return np.concatenate(laps), 360.0 * len(laps)
        return np.concatenate(laps), 0.0

    def _is_back(self, lap: _Piece) -> bool:
        """Whether a lap ends in the first pose, and not just where a curve crosses itself."""
        last, within = lap.knots[-1], max(_REPEATED, self.tables.play)
        state, travels = self.states_of(last).copy(), np.empty(len(self.tables.curves))
        # A bridge may have taken the last knot past the stop.
        if last[BRIDGED]:
            self._sample(lap, STATES, self._units, state)
        offsets = state[0] - self._coordinates(self._first) - np.outer(self._turns(last), [math.tau, 0, 0])
        if not np.abs(offsets).max() < within:
            return False
        if len(travels):
            self._sample(lap, TRAVELS, self._units, travels)
        loops = (travels - self._first[self._layout.travels : self._layout.speeds]) * self.locked.size
        loops /= [each.length for each in self.tables.curves.values()]
        return bool((np.abs(loops - loops.round()) < _SAME_LOOP).all())

    def states_of(self, knots: Array) -> Array:
        """A view of the states that are in one knot, or in each of several."""
        return knots[..., self._layout.state :].reshape(*knots.shape[:-1], 3, len(self.tables.number), 3)

    def _coordinates(self, knots: Array) -> Array:
        return self.states_of(knots)[..., 0, :, :]

    def _turns(self, knot: Array) -> Array:
        """The whole turns that each link has made by a knot."""
        return np.round(self._coordinates(knot)[:, 0] / math.tau)

    def _trace(self, start: Array, targets: Array, within: float = LIMIT_WITHIN) -> tuple[Array, Array]:
        """The knots from `start` through the targets, and the distance of each target that was reached."""
        if len(self._units) == 1 or len(targets) > _TARGETS_KEPT:
            return self._trace_afresh(start, targets, within)
        knots, distances = _recent_trace(weakref.ref(self), start.tobytes(), targets.tobytes(), within)
        return knots.copy(), distances.copy()

    def _trace_afresh(self, start: Array, targets: Array, within: float) -> tuple[Array, Array]:
        room = _FIRST_ROOM + 4 * len(targets)
        while room * self._layout.width < _MAX_KNOT_FLOATS:
            knots, distances = np.zeros((room, self._layout.width)), np.full(len(targets), np.nan)
            knots[0] = start
            count = compiled_if_worthwhile(trace_motion)(
                *self.tables.arguments(), knots, room, targets, len(targets), distances, within
            )
            if count != FULL:
                # The first leg starts with a completed copy of knot 0.
                knots[0] = knots[1]
                return knots[: max(count, 2)].copy(), distances[~np.isnan(distances)]
            room *= 8
        raise CatalogError(
            "The motion stays too near a singular pose to be followed. Change the dimensions slightly."
        )


@lru_cache(maxsize=6)
def _recent_trace(
    held: weakref.ref[Branch], start: bytes, targets: bytes, within: float
) -> tuple[Array, Array]:
    """With several inputs, a motion's poses, its notices and its rates all go the same way."""
    branch = cast(Branch, held())
    rows = np.frombuffer(targets).reshape(-1, len(branch._units)).copy()
    return branch._trace_afresh(np.frombuffer(start), rows, within)


# A mechanism is immutable, so its plan and its knots are kept for as long as it lives.
_branches: dict[int, list[Branch]] = {}


def branch_of(mechanism: Mechanism, way: Departure | None = None) -> Branch:
    """The sketch's branch. Where several meet there, that of the given way, or else the likeliest."""
    if way is None:
        return branches_of(mechanism)[0]
    from catalog.kinematics.solver.leaving import Leaving

    return Leaving(Locked(exact_sketch(mechanism)), way)


def branches_of(mechanism: Mechanism) -> list[Branch]:
    """Every branch through the sketch, the likeliest first. Only a singular sketch has more than one."""
    if id(mechanism) not in _branches:
        # A copy, or the branch would keep the mechanism alive.
        _branches[id(mechanism)] = _through_sketch(Locked(copy.copy(exact_sketch(mechanism))), mechanism)
        weakref.finalize(mechanism, _branches.pop, id(mechanism), None)
    return _branches[id(mechanism)]


def _through_sketch(locked: Locked, drawn: Mechanism) -> list[Branch]:
    found = split(locked)
    firmness = min(found.firmness, default=1)
    if firmness < FIRM and is_singular(locked):
        from catalog.kinematics.solver.leaving import leaving_branches

        if branches := leaving_branches(locked, drawn, found):
            return branches
    if firmness < SINGULAR:
        explain(locked.mechanism)
    return [Branch(locked, found.groups)]
