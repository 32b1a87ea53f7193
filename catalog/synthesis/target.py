"""What a mechanism is asked to do."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog._arguments import require
from catalog.errors import InputError
from catalog.synthesis.limits import LIMITS, Limits, Rules
from catalog.synthesis.regions import Region, checked_region, corners, gap
from catalog.synthesis.values import brief, number, switch

__all__ = ["COLUMNS", "KINDS", "MAX_ROWS", "Kind", "Limits", "Rules", "Target", "diameter"]

Kind: TypeAlias = Literal["curve", "points", "poses", "function", "area"]
Array: TypeAlias = NDArray[np.float64]

KINDS: tuple[Kind, ...] = ("curve", "points", "poses", "function", "area")
COLUMNS = {
    "curve": ("x", "y"),
    "points": ("x", "y"),
    "poses": ("x", "y", "angle"),
    "function": ("input", "output"),
    "area": ("x", "y"),
    "timing": ("input",),
    "loads": ("fx", "fy"),
}
MAX_ROWS = dict.fromkeys(COLUMNS, 1000) | {"curve": 20_000}
_GOES_WITH = {
    "closed": ("curve",),
    "output": ("function",),
    "timing": ("points", "poses"),
    "loads": ("points", "poses"),
    "outline": ("poses",),
}
# Below this share of its coordinates, a target's shape is lost in their rounding.
_SMALLEST = 1e-7


@dataclass(frozen=True, kw_only=True, repr=False)
class Target:
    """What a mechanism is asked to do, with the limits that a design must keep.

    It has exactly one of `curve`, `points`, `poses`, `function` and `area`. The attributes are the keys of a
    target file. Rows may be lists or arrays, and are kept as tuples. Lengths are in any one unit.

    Attributes
    ----------
    name
        What to call it in notices and on the sheet.
    curve
        Rows of x and y: a polyline for a point to draw.
    points
        Rows of x and y for a point to pass in order.
    poses
        Rows of x, y and an angle in degrees, for a link to pass in order.
    function
        Rows of the input and the output. Turns are in degrees, and travels are lengths.
    area
        The corners of a polygon, all of which the point must reach. It takes two inputs or more.
    output
        For a function and a design of your own: the link that turns, the slider that travels, or a point's
        travel such as "Axle.y". By default it is the one that fits best.
    closed
        Whether the curve is a loop. By default it is if its ends are at most twice its longest step apart.
    timing
        The input at each of the points or poses.
    loads
        The force fx, fy on the traced point at each of the points or poses.
    outline
        For poses, the door, lid or tool that the end-effector carries: a polygon in the axes of the pose.
    straight
        With several inputs, whether the point goes straight from row to row.
    tolerance
        An error as built that is good enough.
    scatter
        The standard deviation of each coordinate of a hole. Designs are ranked by their error with it.
    round
        A step. The frame's pivots lie on that grid, and the links' lengths are multiples of it.
    limits
        What every design must keep.

    Examples
    --------
    >>> square = Target(curve=[[0, 0], [3, 0], [3, 4], [0, 4]])
    >>> square.kind, square.size, square.is_closed, square.rules.longest
    ('curve', 5.0, True, 15.0)
    """

    name: str = ""
    curve: ArrayLike | None = None
    points: ArrayLike | None = None
    poses: ArrayLike | None = None
    function: ArrayLike | None = None
    area: ArrayLike | None = None
    output: str | None = None
    closed: bool | None = None
    timing: ArrayLike | None = None
    loads: ArrayLike | None = None
    outline: Region | None = None
    straight: bool = False
    tolerance: float | None = None
    scatter: float = 0.0
    round: float | None = None
    limits: Limits = field(default_factory=Limits)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InputError(f"this must be text in quotes, not {brief(self.name)}.", key="name")
        if not isinstance(self.output, str | None):
            raise InputError(f"give a name in quotes, not {brief(self.output)}.", key="output")
        require(self.limits, Limits, "catalog.Limits(...)")
        given = [kind for kind in KINDS if getattr(self, kind) is not None]
        if len(given) != 1:
            found = " and ".join(given) or "none"
            raise InputError(
                f"a target has exactly one of curve, points, poses, function and area. This has {found}."
            )
        for key in COLUMNS:
            if getattr(self, key) is not None:
                object.__setattr__(self, key, _checked_rows(key, getattr(self, key)))
        object.__setattr__(self, "closed", switch("closed", self.closed))
        object.__setattr__(self, "straight", bool(switch("straight", self.straight)))
        if self.outline is not None:
            object.__setattr__(self, "outline", checked_region("outline", self.outline, solid=True))
        if self.area is not None:
            area = checked_region("area", self.area, solid=True)
            object.__setattr__(self, "area", corners(area) if len(area) == 2 else area)
        self._check_numbers()
        self._check_keys_apply()
        self._check_rows()
        self._check_limits()

    @cached_property
    def kind(self) -> Kind:
        return next(kind for kind in KINDS if getattr(self, kind) is not None)

    @cached_property
    def rows(self) -> Array:
        """The rows as an array. A curve's have no point twice running, and a loop's first is not repeated."""
        rows = self._given
        if self.kind == "curve":
            rows = rows[np.r_[True, np.diff(rows, axis=0).any(axis=1)]]
            if self.is_closed and (rows[0] == rows[-1]).all():
                rows = rows[:-1]
        rows.flags.writeable = False
        return rows

    @cached_property
    def size(self) -> float:
        """The greatest distance between two of its points. For a function it is 1, between the two pivots."""
        return 1.0 if self.kind == "function" else diameter(self._given[:, :2])

    @cached_property
    def is_closed(self) -> bool:
        """Whether it is a curve that is a loop."""
        if self.kind != "curve" or self.closed is not None:
            return bool(self.closed)
        longest_step = np.hypot(*np.diff(self._given, axis=0).T).max()
        return bool(math.dist(self._given[0], self._given[-1]) <= 2 * longest_step)

    @property
    def good_enough(self) -> float | None:
        """The tolerance, which with loads is size/1000 by default."""
        return self.size / 1000 if self.tolerance is None and self.loads is not None else self.tolerance

    @cached_property
    def rules(self) -> Rules:
        """The limits, with every default filled in."""
        return Rules.of(self)

    def __repr__(self) -> str:
        return f"<Target {self.name!r}: {self.kind}, {len(self.rows)} rows>"

    @cached_property
    def _given(self) -> Array:
        return np.array(getattr(self, self.kind), dtype=float)

    def _check_numbers(self) -> None:
        for key, wanted in (("tolerance", "an error"), ("round", "a step")):
            if getattr(self, key) is not None:
                object.__setattr__(self, key, value := number(key, getattr(self, key)))
                if value <= 0:
                    raise InputError(f"give {wanted} above 0, not {value:g}.", key=key)
        object.__setattr__(self, "scatter", 0.0 if self.scatter is None else number("scatter", self.scatter))
        if self.scatter < 0:
            raise InputError(f"give a length of 0 or more, not {self.scatter:g}.", key="scatter")

    def _check_keys_apply(self) -> None:
        given = {key: limit for key, limit in LIMITS.items() if getattr(self.limits, key) is not None}
        for key, kinds in (
            *((key, kinds) for key, kinds in _GOES_WITH.items() if getattr(self, key) is not None),
            *[("straight", ("points", "poses"))] * self.straight,
            *((f"limits.{key}", limit.kinds or KINDS) for key, limit in given.items()),
        ):
            if self.kind not in kinds:
                raise InputError(f"this goes with {' or '.join(kinds)}, not with {self.kind}.", key=key)
        for key, limit in given.items():
            if limit.needs == "loads" and self.loads is None:
                word = "force" if limit.unit == "force" else "effort"
                raise InputError(
                    f"there is no {word} without loads. Give loads, or remove it.", key=f"limits.{key}"
                )

    def _check_rows(self) -> None:
        rows = self._given
        if len(rows) < 2:
            raise InputError(f"give at least two rows, not {len(rows)}.", key=self.kind)
        for key in ("timing", "loads"):
            if (given := getattr(self, key)) is not None and len(given) != len(rows):
                raise InputError(
                    f"give one for each of the {len(rows)} {self.kind}, not {len(given)}.", key=key
                )
        if self.kind == "function":
            _check_inputs("function", rows[:, 0], rows[:, 1:])
            if self.output is None and (span := abs(rows[-1, 0] - rows[0, 0])) > 360 + 1e-9:
                raise InputError(
                    f"the input covers {span:g}°, and the limit is one turn. If it slides, name the output.",
                    key="function",
                )
        elif self.size <= _SMALLEST * max(np.abs(rows[:, :2]).max(), _SMALLEST):
            raise InputError("its points are all at one place, so it has no size.", key=self.kind)
        if self.timing is not None:
            _check_inputs("timing", np.array(self.timing, dtype=float), rows)
        if self.loads is not None and not np.any(self.loads):
            raise InputError("they are all zero. Give a force, or remove them.", key="loads")

    def _check_limits(self) -> None:
        """Refuse limits that no mechanism at all can keep."""
        rules, given = self.rules, self.limits
        if self.output is not None and None in (given.shortest, given.longest):
            # The defaults come from the size of the user's design.
            return

        def quoted(name: str) -> str:
            default = " by default" if getattr(self.limits, name) is None else ""
            return f"{name} ({getattr(rules, name):g}{default})"

        def refuse(cause: str) -> InputError:
            return InputError(f"these contradict each other: {cause}.", key="limits")

        if rules.shortest > rules.longest:
            raise refuse(f"{quoted('shortest')} is more than {quoted('longest')}")
        if self.round is not None and self.round > rules.longest and self.kind != "function":
            raise InputError(f"a step of {self.round:g} is more than {quoted('longest')}.", key="round")
        if self.round is not None and rules.pivots:
            low, high = np.divide(rules.pivots, self.round)
            if (np.ceil(low - 1e-9) > high + 1e-9).any():
                raise refuse(f"pivots holds no point of the grid of round ({self.round:g})")
        if given.box and given.pivots and gap(given.box, given.pivots) > 0:
            raise refuse("pivots lies outside box, which must hold every pin")
        if rules.box and math.dist(*rules.box) < rules.shortest:
            raise refuse(f"box has no room for two pins as far apart as {quoted('shortest')}")
        if given.effector_pins and gap(given.effector_pins, ((0, 0), (0, 0))) > rules.longest:
            raise refuse(f"effector_pins is farther from the traced point than {quoted('longest')}")
        if self.output is not None:
            return
        if self.kind == "function":
            if rules.longest < 1:
                raise refuse(f"a function's pivots are 1 apart, which is more than {quoted('longest')}")
            for name, box in (("pivots", rules.pivots), ("box", rules.box)):
                if box and math.dist(*box) < 1:
                    raise refuse(f"a function's pivots are 1 apart, and {name} has no room for that")
        elif rules.box:
            places = self.rows[:, :2]
            if np.hypot(*(places - places.clip(*rules.box)).T).max() > rules.longest:
                raise refuse(f"the target is farther from box than {quoted('longest')} can reach")


def diameter(places: Array) -> float:
    """The greatest distance between two of the points."""
    spots = places[:, 0] + 1j * places[:, 1]
    if len(spots) > 500:
        # The farthest pair is, to a part in 10⁶, among those that are outermost in 1,024 directions.
        turns = np.exp(2j * np.pi * np.arange(1024) / 1024)
        spots = spots[np.unique([(spots * turn).real.argmax() for turn in turns])]
    return float(np.abs(spots[:, None] - spots).max())


def _checked_rows(key: str, given: Any) -> tuple[Any, ...]:
    columns = COLUMNS[key]
    shape = "a number" if key == "timing" else f"[{', '.join(columns)}]"
    rows = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(rows, list | tuple):
        raise InputError(f"give a list of rows, each {shape}, not {brief(given)}.", key=key)
    if len(rows) > MAX_ROWS[key]:
        hint = " A curve may have more." if key == "points" else ""
        raise InputError(f"there are {len(rows):,} rows, and the limit is {MAX_ROWS[key]:,}.{hint}", key=key)
    if key == "timing":
        return tuple(number(key, value, f"row {place}: ") for place, value in enumerate(rows, 1))
    checked = []
    for place, each in enumerate(rows, 1):
        row = each.tolist() if hasattr(each, "tolist") else each
        if not isinstance(row, list | tuple) or len(row) != len(columns):
            raise InputError(f"row {place}: give {shape}, not {brief(row)}.", key=key)
        checked.append(tuple(number(key, value, f"row {place}: ") for value in row))
    return tuple(checked)


def _check_inputs(key: str, inputs: Array, asked: Array) -> None:
    """Inputs run one way, and none asks for two things. A timing may be in lengths, which have no limit."""
    steps = np.diff(inputs)
    if not steps.any():
        raise InputError("the input is the same in every row.", key=key)
    if (back := np.flatnonzero(steps * steps[steps != 0][0] < 0)).size:
        row = back[0] + 1
        raise InputError(
            f"row {row + 1}: the input turns back, from {inputs[row - 1]:g} to {inputs[row]:g}. "
            "Put the rows in its order, and count on past 360 where it passes zero.",
            key=key,
        )
    if (torn := np.flatnonzero((steps == 0) & np.diff(asked, axis=0).any(axis=1))).size:
        raise InputError(f"rows {torn[0] + 1} and {torn[0] + 2} differ, but have the same input.", key=key)
