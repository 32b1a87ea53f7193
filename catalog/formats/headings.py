"""What the columns of a table mean, for targets and cycles alike. Whatever is not certain is said."""

import math
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from catalog.errors import InputError
from catalog.formats.number_table import NumberTable, words
from catalog.formats.units import BARE_UNITS, Quantity, unit_named
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.loading import METRES

HEADINGS = {
    **{
        axis: (
            axis,
            f"p{axis}",
            f"p {axis}",
            *(
                each
                for word in ("pos", "position", "coordinate")
                for each in (f"{word} {axis}", f"{axis} {word}")
            ),
        )
        for axis in "xyz"
    },
    "angle": ("angle", "theta", "θ", "phi", "φ", "rotation", "orientation"),
    "input": ("input", "input angle", "timing", "crank", "crank angle", "in"),
    "output": ("output", "output angle", "out"),
    "time": ("time", "t", "times", "seconds"),
    "fx": ("fx", "f x", "force x"),
    "fy": ("fy", "f y", "force y"),
    "torque": ("torque", "moment", "mz"),
}
"""The headings of each meaning, the likeliest first."""
_COUNTERS = ("#", "n", "no", "no.", "nr", "nr.", "row", "index", "step", "pose", "point", "id")
_LISTED = 8


class _Wanted(NamedTuple):
    column: int | None
    quantities: tuple[Quantity, ...]


class Columns:
    """Gives each meaning a column: first say what you `want`, and then `read` it all.

    >>> from catalog.formats.number_table import parse_numbers
    >>> columns = Columns(parse_numbers("Theta (rev),t [ms]\\n0.25,500", "turn.csv"))
    >>> columns.want("time", "a time"), columns.want("angle", "an angle")
    (True, True)
    >>> columns.read()
    {'time': array([0.5]), 'angle': array([90.])}
    """

    def __init__(self, table: NumberTable) -> None:
        self._table = table
        self._wanted: dict[str, _Wanted] = {}
        self._units = list(table.units)
        # Columns that are never taken by their position.
        self._spare = {
            at
            for at, name in enumerate(table.names)
            if name in (*_COUNTERS, *HEADINGS["time"]) or (not name and self._counts_rows(at))
        }

    def want(
        self,
        meaning: str,
        *quantities: Quantity,
        headings: Iterable[str] | None = None,
        optional: bool = False,
    ) -> bool:
        """Say if a column has one of the headings. If none has, `read` goes by position."""
        column = None
        for heading in HEADINGS[meaning] if headings is None else headings:
            if (column := self._table.find(heading, but=self._taken)) is not None:
                if words(heading) == words(self._table.header[column]) != words(self._table.names[column]):
                    # What looked like a unit is part of its name.
                    self._units[column] = self._table.unit_in_cells(column)
                break
        if column is not None or not optional:
            self._wanted[meaning] = _Wanted(column, quantities)
        return column is not None

    def want_place(self, point: str = "") -> None:
        """Want x and y. A path in space that lies in the xz or the yz plane is seen face on."""
        for axis in "xyz":
            own = [f"{point}.{axis}", f"{point}{axis}"] if point else []
            self.want(axis, "a length", headings=[*own, *HEADINGS[axis]], optional=axis == "z")
        if "z" not in self._wanted:
            return
        axes = {axis: each.column for axis in "xyz" if (each := self._wanted[axis]).column is not None}
        del self._wanted["z"]
        spans = {axis: self._span(column) for axis, column in axes.items()}
        moving = [axis for axis in axes if spans[axis] > 1e-6 * max(spans.values())]
        if moving in (["x", "z"], ["y", "z"]):
            self._spare |= set(axes.values())
            for meaning, axis in zip("xy", moving, strict=True):
                self._wanted[meaning] = _Wanted(axes[axis], ("a length",))
            pairs = self._pairs({"x": axes[moving[0]], "y": axes["z"]})
            self._table.notice(f"it lies in the {''.join(moving)} plane, so took {pairs}.")

    def want_abbreviations(self, meanings: list[str]) -> None:
        """Take a heading such as "boom" for "boom-cylinder", if it can mean no other."""
        for at in sorted(set(range(len(self._table.names))) - self._taken - self._spare, key=self._is_text):
            short = set(words(self._table.names[at]))
            meant = [each for each in meanings if short and short <= set(words(each))]
            if len(meant) == 1 and meant[0] in self._lacking:
                self._wanted[meant[0]] = self._wanted[meant[0]]._replace(column=at)

    def pass_over_idle(self) -> None:
        """Where there are too many columns, take none that only numbers the rows or never changes."""
        free, numeric = self.free(), self._table.numeric
        if len(numeric) == len(self._wanted) and all(
            each.column in (None, at) for each, at in zip(self._wanted.values(), numeric, strict=True)
        ):
            # None is to spare, so a graph against time, say, is a curve too.
            self._spare.clear()
        if not self._lacking or len(free) <= len(self._lacking) or self._direction():
            return
        still = {at for at in free if not self._span(at)}
        counter = {free[0]} if self._counts_rows(free[0]) else set()
        for idle in (counter | still & {free[-1]}, still, counter | still):
            if len(free) - len(idle) == len(self._lacking):
                self._spare |= idle
                return

    def free(self) -> list[int]:
        """The columns of numbers that may yet be taken by their position."""
        return [at for at in self._table.numeric if at not in self._taken | self._spare]

    def read(
        self,
        *,
        unit: str | None = None,
        as_given: bool = False,
        expected: Callable[[str], object] | None = None,
    ) -> dict[str, Array]:
        """Each meaning's numbers, in seconds, degrees, newtons and the `unit` of length.

        With `as_given`, lengths and forces stay in the table's unit. `expected` knows the headings that may
        go unused without a notice.
        """
        direction = self._direction()
        if direction:
            del self._wanted["angle"]
            self._spare |= set(direction)
        columns = self._completed()
        table = self._table.values([*columns.values(), *direction])
        factors = self._factors(columns, unit, as_given)
        found = {meaning: table[:, at] * factors[meaning] for at, meaning in enumerate(columns)}
        for meaning, column in columns.items():
            if self._wanted[meaning].quantities == ("an angle",) and not self._units[column]:
                self._mention_radians(column, found[meaning])
        if direction:
            found["angle"] = np.degrees(np.unwrap(np.arctan2(table[:, -1], table[:, -2])))
            names = " and ".join(map(self._table.title, direction))
            self._table.notice(f"took {names} as the cosine and sine of the angle.")
        self._mention_unused({*columns.values(), *direction}, expected)
        return found

    def is_angle(self, meaning: str) -> bool:
        """Whether a column that was read is in no unit, or in one of angles."""
        column = self._wanted[meaning].column
        unit = None if column is None else unit_named(self._units[column])
        return unit is None or unit.quantity == "an angle"

    @property
    def _taken(self) -> set[int]:
        return {each.column for each in self._wanted.values() if each.column is not None}

    @property
    def _lacking(self) -> list[str]:
        return [meaning for meaning, each in self._wanted.items() if each.column is None]

    def _completed(self) -> dict[str, int]:
        """The columns that have no known heading fill the gaps in their order, if there are just as many."""
        table, lacking, free = self._table, self._lacking, self.free()
        if lacking and len(free) != len(lacking):
            # A row that is out of shape is the likelier cause.
            table.check_widths()
            count = f"{len(table.numeric)} column{'s' * (len(table.numeric) > 1)}"
            has = f"the headings {_listed(table.header)}" if table.header else f"{len(free)} without headings"
            raise InputError(
                f"it needs a column for {', '.join(lacking)}, and has {has}. "
                f"Say what is in its {count}, with the headings {', '.join(self._wanted)}.",
                file=table.source,
            )
        placed = dict(zip(lacking, free, strict=False))
        # A comment that names some of them may have meant another order.
        is_named = len({word for each in placed for word in words(each)} & set(table.remark)) > 1
        if placed and (table.header or self._spare or is_named):
            table.notice(f"took {self._pairs(placed)}.")
        for meaning, column in placed.items():
            self._wanted[meaning] = self._wanted[meaning]._replace(column=column)
            if "an angle" in self._wanted[meaning].quantities and not self._units[column]:
                self._units[column] = _angle_unit(table.title(column))
        return {meaning: each.column for meaning, each in self._wanted.items() if each.column is not None}

    def _direction(self) -> list[int]:
        """The last two free columns, if they are a unit vector that stands for an angle."""
        free = self.free()
        if self._lacking[-1:] != ["angle"] or len(free) <= len(self._lacking):
            return []
        lengths = np.hypot(*map(self._table.glance, free[-2:]))
        is_sine_first = re.search("(?i)sin|y$", self._table.title(free[-2]))
        return free[-2:][:: -1 if is_sine_first else 1] if (abs(lengths - 1) < 0.01).all() else []

    def _factors(self, columns: dict[str, int], own: str | None, as_given: bool) -> dict[str, float]:
        factors = dict.fromkeys(columns, 1.0)
        unconverted: dict[Quantity, int] = {}
        for meaning, column in columns.items():
            text, quantities = self._units[column], self._wanted[meaning].quantities
            unit, title = unit_named(text), self._table.title(column)
            if text in ("", "-"):
                continue
            quantity = unit.quantity if unit else quantities[0]
            is_kept = as_given and quantity in ("a length", "a force")
            if quantity not in quantities or not (unit or is_kept):
                cause = f"{title} must be {' or '.join(quantities)}, and {text} is no unit of that."
                raise InputError(cause, file=self._table.source)
            if unit and not is_kept and (own or quantity != "a length"):
                factors[meaning] = unit.size / (METRES[own] if own and quantity == "a length" else 1)
                continue
            first = self._units[unconverted.setdefault(quantity, column)]
            if (unit_named(first) or first.casefold()) != (unit or text.casefold()):
                cause = f"{self._table.title(unconverted[quantity])} is in {first} and {title} in {text}."
                raise InputError(f"{cause} Use one unit.", file=self._table.source)
            if not as_given:
                self._table.notice(f"the mechanism has no unit, so its lengths were taken to be in {first}.")
        return factors

    def _mention_radians(self, column: int, angles: Array) -> None:
        if 0.2 < abs(angles).max() < math.tau + 0.01 and (abs(angles - angles.round(1)) > 1e-9).any():
            name = self._table.title(column)
            self._table.notice(f'{name} was read in degrees. If it is in radians, head it with "(rad)".')

    def _mention_unused(self, used: set[int], expected: Callable[[str], object] | None) -> None:
        table = self._table
        unused = [
            table.title(at)
            for at in table.filled
            if at not in used
            and not (at < len(table.names) and table.names[at] in ("", *_COUNTERS) and self._counts_rows(at))
            and not (at < len(table.names) and expected and expected(table.names[at]))
        ]
        if unused:
            table.notice(f"no use was made of {_listed(unused)}.")

    def _is_text(self, column: int) -> bool:
        return column not in self._table.numeric

    def _counts_rows(self, column: int) -> bool:
        values = self._table.glance(column)
        return values[0] in (0, 1) and bool((np.diff(values) == 1).all())

    def _span(self, column: int) -> float:
        return float(np.nan_to_num(np.ptp(self._table.glance(column))))

    def _pairs(self, columns: dict[str, int]) -> str:
        return ", ".join(f"{self._table.title(at)} as {meaning}" for meaning, at in columns.items())


def _angle_unit(heading: str) -> str:
    """The unit of a heading such as "radians" or "thetaRad". A link may be called "turn"."""
    last = re.split("(?<=[a-z])(?=[A-Z])", heading)[-1]
    unit = unit_named(last) if re.fullmatch(BARE_UNITS, last) else None
    return last if unit and unit.quantity == "an angle" else ""


def _listed(names: Iterable[str]) -> str:
    shown = [name[:40] for name in names]
    return ", ".join(shown[:_LISTED]) + f" and {len(shown) - _LISTED:,} more" * (len(shown) > _LISTED)
