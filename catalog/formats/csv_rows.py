"""Writing CSV that a spreadsheet opens safely."""

import csv
import json
from collections.abc import Iterable, Sequence
from typing import TextIO

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(stream: TextIO, header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """Lists and tables become JSON. Text that a spreadsheet would run gets a leading apostrophe."""
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(guarded, header))
    writer.writerows(map(guarded, row) for row in rows)


def write_matrix_csv(stream: TextIO, names: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """A square matrix with its rows and columns labelled."""
    write_csv(stream, ["", *names], ([name, *row] for name, row in zip(names, rows, strict=True)))


def guarded(value: object) -> object:
    """A value as it goes into a cell."""
    if isinstance(value, bool | list | tuple | dict):
        return json.dumps(value, separators=(",", ":"), ensure_ascii=False)
    if isinstance(value, str) and _needs_guard(value):
        return "'" + value
    return value


def unguarded(cell: str) -> str:
    """The text that `guarded` was given."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell) else cell


def _needs_guard(text: str) -> bool:
    # Text that only looks guarded gets a guard too, or reading it back would take its apostrophe.
    return text.lstrip("' ").startswith(_FORMULA_STARTS)
