"""A table of numbers, found under its title and header, in whichever way they are spelled."""

import logging
import math
import os
import re
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from catalog.errors import InputError
from catalog.formats.tables import Row, StoredNumber, Table, parse_table, read_table
from catalog.formats.units import BARE_UNITS, unit_named

_NUMBER = re.compile(
    rf"([-+]?) ?((?:\d{{1,3}}(?:[ '’]\d{{3}})+(?!\d)[.,]?\d*|[.,]?\d[\d.,]*))([eE][-+]?\d+)?"
    rf" ?({BARE_UNITS})?",
    re.A,
)
_PLAIN = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,20})?")
# What stands where a number should, and is no title or header.
_BROKEN = re.compile(r"[-+]?(?:nan|inf|infinity|n/?a|null|none)|#.*|Err:\d+", re.I)
_HEADING = re.compile(
    rf"(.*?)(?:\s*[(\[]([^()\[\]]*)[)\]]|(?:\s+in\s+|\s*[/,]\s*|[\s_]+|(?=[°º]))({BARE_UNITS}))?", re.S
)
# What a spreadsheet has under its data, in the commonest languages.
_SUMMARY = re.compile(
    r"(?:(?:grand |sub)?totals?|sums?|mean|average|avg|median|count|rms|s\.?d|st(?:d|andard)?[. ]*(?:dev\w*)?"
    r"|variance|summe|gesamt|mittel(?:wert)?|durchschnitt|somme|moyenne|suma|soma|somma|totale|promedio"
    r"|m[eé]dia|σ|(?P<extreme>(?:min|max)(?:imum)?))[.:= ]*",
    re.I,
)
_SIGNS = str.maketrans("−–‐‑\u00a0\u202f\u2009", "----   ")


class NumberTable:
    """The data rows of a table. Cells become numbers only when asked for, so other columns may hold text.

    >>> table = parse_numbers("Foot path\\nNo.;X (mm);Y (mm)\\n1;0,5;−2\\n2;1,25;3", "foot.csv")
    >>> table.names, table.units
    (('no.', 'x', 'y'), ('', 'mm', 'mm'))
    >>> table.values([1, 2]).tolist()
    [[0.5, -2.0], [1.25, 3.0]]
    """

    source: str
    header: tuple[str, ...]
    """The heading of each column as it is written, or nothing if there is no header."""
    names: tuple[str, ...]
    """The same in lower case and without a unit."""
    units: tuple[str, ...]
    """For each column the unit in its heading or its cells, or an empty text. Nothing is converted."""
    numeric: tuple[int, ...]
    """The columns, from 0, that hold numbers."""
    remark: tuple[str, ...]
    """The words of a comment just above the table."""
    rows: list[Row]

    def __init__(self, table: Table) -> None:
        self.source, self._separator = table.source, table.separator
        self.remark = words(" ".join(table.remark))
        self._said: set[str] = set()
        counts = Counter(at for row in table.rows for at, cell in enumerate(row.cells) if _is_value(cell))
        if not counts:
            raise InputError(
                "there are no numbers in it." if table.rows else "it is empty.", file=self.source
            )
        self.numeric = tuple(sorted(at for at, count in counts.items() if 2 * count >= max(counts.values())))
        is_data = list(map(self._is_data, table.rows))
        if not any(is_data):
            raise InputError("there is no row of numbers in it.", file=self.source)
        first, last = is_data.index(True), len(is_data) - is_data[::-1].index(True)
        # pandas heads its unnamed columns with their numbers.
        first += len(is_data) > first + 1 and table.rows[first].cells in (("", "0", "1"), ("", "0", "1", "2"))
        self.rows = table.rows[first:last]
        remark = [Row(0, table.remark)] * _are_headings(table.remark)
        self._read_header(table.rows[:first] or remark)
        if remark and not first and len(self.header) != len(self.rows[0].cells):
            self._read_header([])
        for row in table.rows[:first]:
            if row.cells[0] and any(map(_is_value, _cells(row, self.numeric))):
                self.notice(f"line {row.line} was taken for a title or a header.")
        for row in table.rows[last:]:
            if len(row.cells) > 1 and self._separator != " ":
                self.rows.append(row)
            else:
                self.notice(f"line {row.line} is no row of numbers, and was left out.")
        self._drop_summaries()

    @property
    def lines(self) -> list[int]:
        return [row.line for row in self.rows]

    @property
    def filled(self) -> list[int]:
        """The columns that hold anything."""
        return sorted({at for row in self.rows for at, cell in enumerate(row.cells) if cell})

    def title(self, column: int) -> str:
        """What a message calls a column."""
        return _cell(self.header, column) or f"column {column + 1}"

    def find(self, heading: str, but: Collection[int] = ()) -> int | None:
        """The column with a heading, whatever its unit. Case and punctuation count only to tell two apart."""
        wanted = words(heading) or (heading,)
        found = [at for at, spellings in enumerate(self._spellings) if wanted in spellings and at not in but]
        for alike in (heading, heading.casefold()):
            found = [at for at in found if self.header[at].startswith(alike)] or found
        if len(found) > 1:
            raise InputError(f"two columns are headed {heading}. Remove one.", file=self.source)
        return found[0] if found else None

    def values(self, columns: Sequence[int] | None = None) -> NDArray[np.float64]:
        """Finite numbers of shape (rows, columns), by default from every column that holds numbers."""
        columns = self.numeric if columns is None else columns
        self.check_widths()
        decimal = self._decimal_mark([(row, cell) for row in self.rows for cell in _cells(row, columns)])
        values = np.array([[self._number(row, at, decimal) for at in columns] for row in self.rows])
        self._mention_summary(values)
        return values

    def glance(self, column: int) -> NDArray[np.float64]:
        """A column's numbers as they look, or NaN, to judge what it may be. Nothing is checked."""
        return np.array([_rough(_cell(row.cells, column)) for row in self.rows])

    def unit_in_cells(self, column: int) -> str:
        matches = (_parts(_cell(row.cells, column)) for row in self.rows)
        return next((match[4] for match in matches if match and match[4]), "")

    def check_widths(self) -> None:
        """Refuse a row with more numbers than the table has columns."""
        width = max(len(self.header), Counter(len(row.cells) for row in self.rows).most_common(1)[0][0])
        for row in self.rows:
            if any(map(_is_value, row.cells[len(self.header) or width :])):
                hint = " With decimal commas, put semicolons between the cells." * (self._separator == ",")
                others = f"the header has {len(self.header)}" if self.header else f"others have {width}"
                raise self._fault(row, f"this row has {len(row.cells)} cells, and {others}.{hint}")

    def notice(self, text: str) -> None:
        """Tell the user how the table was read, once."""
        if text not in self._said:
            self._said.add(text)
            logging.getLogger("catalog").warning("%s: %s", self.source, text)

    def _drop_summaries(self) -> None:
        """Leave out the last rows if they are labelled Mean, Total and so on."""
        while len(self.rows) > 2 and len(self._said) < 20:
            *above, row = self.rows
            label = next(filter(None, map(_SUMMARY.fullmatch, row.cells)), None)
            if label is None or any(label[0] in each.cells for each in above):
                return
            # "Max" may also name a pose, and then it is no copy of numbers above it.
            if label["extreme"] and not all(
                np.isnan(last := (values := self.glance(at))[-1]) or last in values[:-1]
                for at in self.numeric
            ):
                return
            self.notice(f"line {self.rows.pop().line} ({label[0]}) sums up the others, and was left out.")

    def _mention_summary(self, values: NDArray[np.float64]) -> None:
        """A last row with some other label, or set apart, may show by its numbers."""
        if len(values) < 4 or not (np.ptp(values, axis=0) > 0).sum() > 1:
            return
        row, above = self.rows[-1], values[:-1]
        is_alike = all(map(_is_value, row.filled)) and len(row.filled) == len(self.rows[-2].filled)
        if is_alike and row.line == self.rows[-2].line + 1:
            return
        for name, figures in (("mean", above.mean(axis=0)), ("sum", above.sum(axis=0))):
            if (abs(figures - values[-1]) <= 2e-3 * np.ptp(above, axis=0)).all():
                self.notice(f"line {row.line} is the {name} of the others. If it is no data, remove it.")

    def _is_data(self, row: Row) -> bool:
        values = [_is_value(cell) for cell in _cells(row, self.numeric)]
        if all(values) or not any(values):
            return all(values)
        # A title such as "Figure 3" falls apart into cells too.
        is_prose = self._separator in (" ", ",") and re.fullmatch(r"\D{3,}", row.cells[0]) is not None
        return not (is_prose and self.numeric[0] == 0)

    def _read_header(self, above: list[Row]) -> None:
        width = self.numeric[-1] + 1
        rows = [row.cells for row in above if len(row.cells) >= width and (width > 1 or row.cells[0])]
        below: Sequence[str] = ()
        if len(rows) > 1 and _are_units(rows[-1]):
            below = [cell.strip("()[]-") for cell in rows.pop()]
        header = rows[-1] if rows else ()
        if not header and above and self._separator == "," and 1 < len(above[-1].cells) >= width / 2:
            # Too short for its rows, as it is if their decimal commas were taken for separators.
            header = above[-1].cells
        if self._separator == " ":
            # Spaces also part a heading from its unit, and the words of a title.
            header = tuple(re.findall(r"\S+(?: [(\[][^()\[\]]*[)\]])?", " ".join(header)))
            header = header if len(header) == len(self.rows[0].cells) else ()
        parts = [match for cell in header if (match := _HEADING.fullmatch(cell))]
        self.header, self.names = header, tuple(part[1].casefold() for part in parts)
        self._spellings = [{words(part[0]) or (part[0],), words(part[1])} for part in parts]
        headed = [part[2] or part[3] or "" for part in parts]
        self.units = tuple(
            _cell(headed, at) or _cell(below, at) or self.unit_in_cells(at)
            for at in range(max(width, len(header)))
        )

    def _decimal_mark(self, cells: Sequence[tuple[Row, str]]) -> str:
        """One mark for the whole table. A cell such as 1,250 shows none, as it may have either."""
        shown: dict[str, tuple[Row, str]] = {}
        doubtful: dict[str, tuple[Row, str]] = {}
        grouped = False
        for row, cell in cells:
            if isinstance(cell, StoredNumber) or not (parts := _parts(cell)):
                continue
            marks = re.findall("[.,]", parts[2])
            if len(marks) > 1 and re.match(r"\d{1,3}[.,]\d{3}[.,]", parts[2]):
                grouped = True
                shown.setdefault(marks[-1] if marks[0] != marks[-1] else _other(marks[0]), (row, cell))
            elif len(marks) == 1:
                either = re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", parts[2]) and not parts[3]
                (doubtful if either else shown).setdefault(marks[0], (row, cell))
        seen = shown if grouped else doubtful | shown
        if len(seen) == 2 and not (self._separator == "," and list(shown) == ["."]):
            (_, first), (row, second) = sorted(seen.values())
            raise self._fault(row, f"{second} has another decimal mark than {first}. Use one throughout.")
        if not shown and "." in doubtful and self._separator != ",":
            row, cell = doubtful["."]
            # A program that writes three decimals gives them to every number.
            if self._separator == ";" or not all("." in each for _, each in cells):
                self.notice(
                    f"{cell} in line {row.line} was read with a decimal point. "
                    f"If it means {cell.replace('.', '')}, write it so."
                )
        if shown or "," not in doubtful:
            return next(iter(shown), ".")
        row, cell = doubtful[","]
        if self._separator != ";":
            readings = f"{cell.replace(',', '.')} or {cell.replace(',', '')}"
            raise self._fault(row, f"{cell} may be {readings}. Write it in one of those ways.")
        self.notice(f"{cell} in line {row.line} was read with a decimal comma, as were the others.")
        return ","

    def _number(self, row: Row, column: int, decimal: str) -> float:
        cell = _cell(row.cells, column)
        if decimal == "." and _PLAIN.fullmatch(cell):
            return float(cell)
        where = f"column {_cell(self.header, column) or column + 1}"
        if not cell:
            raise self._fault(row, f"{where} is empty. Give a number, or remove the row.")
        decimal = "." if isinstance(cell, StoredNumber) else decimal
        parts, value = _parts(cell), math.nan
        spelling = rf"(?:\d*|\d{{1,3}}(?:[ '’{_other(decimal)}]\d{{3}})+)(?:[{decimal}]\d*)?"
        if parts and re.fullmatch(spelling, parts[2]):
            digits = re.sub(rf"[^\d{decimal}]", "", parts[2]).replace(",", ".")
            value = float(parts[1] + digits + (parts[3] or ""))
            if parts[4] and len({unit_named(each) or each for each in (parts[4], self.units[column])}) > 1:
                raise self._fault(row, f"{cell} is not in {self.units[column]}, as {where} is. Use one unit.")
        if not math.isfinite(value):
            raise self._fault(row, f"{where} has {cell[:40]!r}, which is not a finite number.")
        return value

    def _fault(self, row: Row, cause: str) -> InputError:
        return InputError(cause, file=self.source, line=row.line)


def read_numbers(path: str | os.PathLike[str]) -> NumberTable:
    """The table of numbers in a text file or a workbook."""
    return NumberTable(read_table(path))


def parse_numbers(data: bytes | str, source: str) -> NumberTable:
    """The same for a file's content. `source` names it in errors and notices."""
    if isinstance(data, bytes) and re.match(rb"[\[(]", data):
        # Rows as a program prints them, perhaps all on one line.
        data = re.sub(rb"(?<=[\])])[ ,]*(?=[\[(])", b"\n", data)
    return NumberTable(parse_table(data, source))


def words(heading: str) -> tuple[str, ...]:
    """A heading without its case and punctuation."""
    return tuple(re.findall(r"[^\W_]+", heading.casefold()))


def _parts(cell: str) -> re.Match[str] | None:
    """The sign, digits, exponent and unit of a cell that looks like a number."""
    if len(cell) >= 400:
        return None
    return _NUMBER.fullmatch((cell if cell.isascii() else cell.translate(_SIGNS)).removeprefix("'"))


def _is_value(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell) or _parts(cell) or (cell != "#" and _BROKEN.fullmatch(cell)))


def _cell(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _cells(row: Row, columns: Sequence[int]) -> list[str]:
    return [_cell(row.cells, column) for column in columns]


def _other(mark: str) -> str:
    return "." if mark == "," else ","


def _rough(cell: str) -> float:
    parts = _parts(cell)
    digits = re.sub(r"[ '’]|[.,](?=.*[.,])", "", parts[2]).replace(",", ".") if parts else "nan"
    return float(parts[1] + digits + (parts[3] or "")) if parts else math.nan


def _are_headings(cells: Sequence[str]) -> bool:
    """Whether the words of a comment are headings: two are axes, or one has a unit, and none is a number."""
    parts = [match for cell in cells if (match := _HEADING.fullmatch(cell))]
    axes = {part[1].casefold() for part in parts} & set("xyzt")
    has_unit = any(unit_named(part[2] or part[3] or "") for part in parts)
    return (len(axes) > 1 or has_unit) and not any(map(_is_value, cells))


def _are_units(cells: Sequence[str]) -> bool:
    """Whether a row under the header gives units, of which some may be unknown."""
    known = [bool(re.fullmatch(rf"[(\[].*[)\]]|{BARE_UNITS}|-|", cell) or unit_named(cell)) for cell in cells]
    return 2 * sum(known) > len(known) and (all(known) or any(map(unit_named, cells)))
