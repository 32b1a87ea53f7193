"""Printing data to stdout: tables for people, and JSON, JSON lines and CSV for programs."""

import json
import math
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, TypeVar

from catalog.formats.csv_rows import write_csv

if TYPE_CHECKING:
    from catalog.mechanisms.mechanism import Mechanism

Row = TypeVar("Row")

# Column widths come from this many rows, so that a long table streams.
_SAMPLE = 1000


def print_json(value: Any) -> None:
    print(json.dumps(value, allow_nan=False))


def print_rows(
    rows: Iterable[Row],
    output_format: str,
    *,
    record: Callable[[Row], Mapping[str, Any]],
    fields: Sequence[str],
    columns: Mapping[str, Callable[[Row], object]],
) -> int:
    """Stream rows, and return how many there were.

    `record` gives a row for the machine formats, `fields` its keys for the CSV header, and `columns`
    the headings and cells of the table.
    """
    printed = 0
    source = iter(rows)
    # A query that fails does so on its first row: before anything is printed.
    first = list(islice(source, 1))

    def counted() -> Iterable[Row]:
        nonlocal printed
        for row in chain(first, source):
            printed += 1
            yield row

    if output_format == "table":
        print_table(list(columns), ([cell(row) for cell in columns.values()] for row in counted()))
    elif output_format == "csv":
        write_csv(sys.stdout, fields, ([data.get(key) for key in fields] for data in map(record, counted())))
    elif output_format == "jsonl":
        for row in counted():
            print_json(record(row))
    else:
        for row in counted():
            sys.stdout.write(("[" if printed == 1 else ",\n ") + json.dumps(record(row), allow_nan=False))
        print("]" if printed else "[]")
    return printed


def digits_for(mechanism: "Mechanism") -> int:
    """Far from the origin, a mechanism's shape is in the later digits."""
    far = max(abs(value) for at in mechanism.points.values() for value in at) / mechanism.size
    return min(6 + int(math.log10(max(far, 1))), 15)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]], digits: int = 6) -> None:
    """Aligned columns, numbers to the right. No cell is cut short or read as markup."""
    remaining = iter(rows)
    sample = list(islice(remaining, _SAMPLE))
    columns = [[row[place] for row in sample] for place in range(len(headings))]
    widths = [
        max(len(cell_text(cell, digits)) for cell in (h, *cells))
        for h, cells in zip(headings, columns, strict=True)
    ]
    numeric = [all(cell is None or type(cell) in (int, float) for cell in cells) for cells in columns]

    def line(cells: Sequence[object]) -> str:
        parts = zip((cell_text(cell, digits) for cell in cells), widths, numeric, strict=True)
        return "  ".join(
            text.rjust(width) if right else text.ljust(width) for text, width, right in parts
        ).rstrip()

    print_heading(line(headings))
    for row in chain(sample, remaining):
        print(line(row))


def print_fields(fields: Mapping[str, object]) -> None:
    """One record, a field to a line."""
    width = max(map(len, fields))
    for name, value in fields.items():
        print(f"{name.ljust(width)}  {cell_text(value)}")


def print_matrix(names: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """A square matrix with its rows and columns labelled."""
    print_table(["", *map(str, names)], ([name, *row] for name, row in zip(names, rows, strict=True)))


def print_heading(text: str) -> None:
    if sys.stdout.isatty():
        # Rich knows which terminals take ANSI codes, and how to ask an older Windows console for bold.
        from rich.console import Console

        Console().out(text, style="bold", highlight=False)
    else:
        print(text)


def cell_text(value: object, digits: int = 6) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    # A name must not be able to move the cursor.
    text = str(value)
    return text if text.isprintable() else repr(text)[1:-1]
