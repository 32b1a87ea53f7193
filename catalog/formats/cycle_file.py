"""The tables of a working cycle: inputs to go through, or a path to follow, with times and loads."""

import logging
import math
import re
from typing import NamedTuple

import numpy as np

from catalog.errors import InputError
from catalog.formats.number_table import NumberTable
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.loading import METRES
from catalog.mechanisms.mechanism import Mechanism

_TIME = ("time", "t", "times", "seconds")
_COUNTERS = ("", "#", "n", "no", "no.", "nr", "nr.", "row", "index", "step", "pose", "point", "id")
_LOAD_PARTS = ("fx", "fy", "torque")
# For each kind of quantity, its units in terms of the one that the solver takes. Lengths are in metres.
_UNITS = {
    "a time": dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0) | {"ms": 1e-3, "min": 60.0},
    "an angle": dict.fromkeys(("°", "º", "deg", "degree", "degrees", "grad"), 1.0)
    | dict.fromkeys(("rad", "radian", "radians"), math.degrees(1)),
    "a length": {**METRES, "inch": METRES["in"], '"': METRES["in"]},
    "a force": {"n": 1.0, "kn": 1e3},
    "a torque": {"nm": 1.0, "knm": 1e3},
}
_log = logging.getLogger("catalog")


class Cycle(NamedTuple):
    rows: Array
    times: Array | None
    loads: dict[str, Array]
    """For each load that has a column, its [fx, fy, torque] at each row."""
    link: str | None = None
    """The link that the heading of a path's angle names."""


def input_cycle(table: NumberTable, mechanism: Mechanism) -> Cycle:
    """A column for each input, headed by its joint or by input1, input2, …, or else in their order."""
    joints, columns = [each.joint for each in mechanism.inputs], _Columns(table, mechanism)
    found = [
        columns.take(
            *[joint] * (joints.count(joint) == 1),
            f"input{n}",
            f"input {n}",
            f"input_{n}",
            *["input"] * (len(joints) == 1),
        )
        for n, joint in enumerate(joints, 1)
    ]
    times, loads = columns.times(), columns.loads()
    for number, joint in enumerate(joints):
        if found[number] is None:
            found[number] = columns.take_short_for(joint, joints)
    kinds = ["a length" if joint in mechanism.sliders else "an angle" for joint in joints]
    return Cycle(columns.values(columns.completed(found, joints), kinds), times, loads)


def path_cycle(table: NumberTable, mechanism: Mechanism, point: str) -> Cycle:
    """Columns of x, y and perhaps an angle. What `solve` writes will do, as will a table without a header."""
    columns, inputs = _Columns(table, mechanism), len(mechanism.inputs)
    found = [columns.take(f"{point}.{axis}", axis, f"{point}{axis}", f"{point}_{axis}") for axis in "xy"]
    link, angle = None, columns.take("angle", "theta", "phi", "θ", "φ", "rotation")
    for name, points in mechanism.links.items():
        if angle is None and point in points and inputs > 2:
            link, angle = name, columns.take(f"{name}.angle")
    times, loads = columns.times(), columns.loads()
    if angle is not None or (inputs > 2 and not table.header and len(columns.left()) == 3):
        link, found = None if angle is None else link, [*found, angle]
    else:
        link = None
    chosen = columns.completed(found, ["x", "y", "angle"][: len(found)])
    return Cycle(
        columns.values(chosen, ["a length", "a length", "an angle"][: len(chosen)]), times, loads, link
    )


class _Columns:
    """Gives out each of a table's columns once."""

    def __init__(self, table: NumberTable, mechanism: Mechanism) -> None:
        self._table, self._mechanism = table, mechanism
        self._taken: set[int] = set()

    def take(self, *names: str) -> int | None:
        """The column with the first of these headings. Case counts only where it tells two apart."""
        table = self._table
        for name in names:
            free = [at for at in range(len(table.header)) if at not in self._taken]
            alike = [at for at in free if name.casefold() in (table.names[at], table.header[at].casefold())]
            alike = [at for at in alike if table.header[at].startswith(name)] or alike
            if len(alike) > 1:
                raise self._fault(f"two columns are headed {name}. Remove one.")
            if alike:
                self._taken.add(alike[0])
                return alike[0]
        return None

    def take_short_for(self, joint: str, joints: list[str]) -> int | None:
        """A column such as "boom" for the joint "boom-cylinder", if it can mean no other."""
        for at in self.left() if self._table.header else ():
            meant = [each for each in joints if _words(self._table.names[at]) <= _words(each)]
            if meant == [joint] and _words(self._table.names[at]):
                self._taken.add(at)
                return at
        return None

    def left(self) -> list[int]:
        names = self._table.names
        return [
            at
            for at in self._table.numeric
            if at not in self._taken and not (names and names[at] in _COUNTERS)
        ]

    def completed(self, found: list[int | None], meanings: list[str]) -> list[int]:
        """The columns that have no known heading fill the gaps in their order, if there are just as many."""
        left, header = self.left(), self._table.header
        lacking = [meaning for meaning, at in zip(meanings, found, strict=True) if at is None]
        if not lacking:
            # Headings with a dot are what `solve` and `forces` write.
            if others := [
                header[at] for at in left if not re.search(r"\.(?!f[xy]$|torque$)|^input\d*$", header[at])
            ]:
                _log.warning("%s: no use was made of %s.", self._table.source, ", ".join(others[:8]))
        elif len(left) != len(lacking):
            has = (
                f"its headings are {', '.join(header[:12])}"
                if header
                else f"it has {len(left)} without headings"
            )
            raise self._fault(
                f"it needs a column for {', '.join(lacking)}, and {has}. "
                f"Head them {', '.join(meanings)} and, if there is one, time."
            )
        elif header:
            pairs = ", ".join(f"{header[at]} as {meaning}" for at, meaning in zip(left, lacking, strict=True))
            _log.warning("%s: took %s.", self._table.source, pairs)
        return [left.pop(0) if at is None else at for at in found]

    def times(self) -> Array | None:
        if (column := self.take(*_TIME)) is None:
            return None
        times = self.values([column], ["a time"])[:, 0]
        if len(early := np.flatnonzero(np.diff(times) <= 0)):
            row = early[0] + 1
            cause = f"the time {times[row]:g} is not after {times[row - 1]:g}. Times must rise."
            raise self._fault(cause, self._table.lines[row])
        return times

    def loads(self) -> dict[str, Array]:
        loads = {}
        for name, load in self._mechanism.loads.items():
            rows = np.tile([*load.force, load.torque], (len(self._table.rows), 1)).astype(float)
            for place, part in enumerate(_LOAD_PARTS):
                if (column := self.take(f"{name}.{part}")) is not None:
                    rows[:, place] = self.values([column], ["a torque" if place == 2 else "a force"])[:, 0]
                    loads[name] = rows
        return loads

    def values(self, columns: list[int], kinds: list[str]) -> Array:
        factors = [self._factor(column, kind) for column, kind in zip(columns, kinds, strict=True)]
        return self._table.values(columns) * factors

    def _factor(self, column: int, kind: str) -> float:
        """What turns a column's own unit into the mechanism's."""
        table, own = self._table, self._mechanism.unit
        unit = re.sub(r"[\s·*.]", "", table.units[column].casefold())
        name = f"column {table.header[column] if table.header else column + 1}"
        if (
            not unit
            or unit == "-"
            or (table.header and table.header[column] in [*self._mechanism.sliders, *self._mechanism.pins])
        ):
            return 1
        if unit not in _UNITS[kind]:
            raise self._fault(f"{name} is {kind}, and {table.units[column]} is no unit of that.")
        if kind != "a length":
            return _UNITS[kind][unit]
        return _UNITS[kind][unit] / METRES[own] if own else 1

    def _fault(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, file=self._table.source, line=line)


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", name.casefold()))
