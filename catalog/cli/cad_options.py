"""The half of `export` that writes for other tools: its options, and the files that they ask for."""

import io
import json
import logging
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, cast

import typer

from catalog.chains.chain import Chain
from catalog.cli.options import option_group
from catalog.cli.output import print_table
from catalog.cli.sweep_options import VALUES, input_values
from catalog.errors import InputError
from catalog.formats.csv_rows import write_csv
from catalog.formats.saving import check_file, save

if TYPE_CHECKING:
    from catalog.cad.parts import Parts
    from catalog.formats.cad.files import CadFormat
    from catalog.mechanisms.mechanism import Mechanism

CAD_FORMATS = ("dxf", "parts", "stl", "mjcf")

_log = logging.getLogger("catalog")
_BY_SUFFIX = {".dxf": "dxf", ".svg": "parts", ".stl": "stl", ".mjcf": "mjcf"}
_SIZES = ("width", "hole", "clearance", "thickness")
_BOLTS = ("head", "head_height", "nut_height")
_TAKES = {
    "dxf": (*_SIZES, "at", "trace"),
    "parts": (*_SIZES, *_BOLTS, "sheet", "table"),
    "stl": (*_SIZES, *_BOLTS, "sheet", "table"),
    "mjcf": _SIZES,
}


class CadOptions(NamedTuple):
    width: float | None = None
    hole: float | None = None
    clearance: float | None = None
    thickness: float | None = None
    sheet: float | None = None
    table: Path | None = None
    at: str | None = None
    trace: list[str] | None = None
    head: float | None = None
    head_height: float | None = None
    nut_height: float | None = None


def _option(metavar: str, help: str, default: str | bool = False) -> Any:
    panel = "For dxf, parts, stl and mjcf (lengths in the mechanism's unit)"
    return typer.Option(metavar=metavar, help=help, show_default=default, rich_help_panel=panel)


def _cad(
    width: Annotated[float | None, _option("LENGTH", "The width of a bar.", "in proportion")] = None,
    hole: Annotated[
        float | None,
        _option("LENGTH", "The diameter of a pin's hole, such as 3.2 for M3.", "0.4 of the width"),
    ] = None,
    clearance: Annotated[
        float | None, _option("LENGTH", "Room between moving parts, and in slots.", "0.05 of the hole")
    ] = None,
    thickness: Annotated[
        float | None, _option("LENGTH", "The thickness of a part.", "0.3 of the width")
    ] = None,
    head: Annotated[
        float | None,
        _option("LENGTH", "The diameter of a head, a nut and a spacer.", "the hole's metric bolt"),
    ] = None,
    head_height: Annotated[
        float | None, _option("LENGTH", "The height of a bolt's head, or 0 if it is flush.", "a pan head")
    ] = None,
    nut_height: Annotated[
        float | None, _option("LENGTH", "The height of a nut, or 0 for a pin with none.", "a lock nut")
    ] = None,
    sheet: Annotated[float | None, _option("LENGTH", "The width of the sheet to lay the parts on.")] = None,
    table: Annotated[
        Path | None, _option("FILE", "Save the dimensions and the stacking order: .csv, .json or .txt.")
    ] = None,
    at: Annotated[str | None, _option(VALUES, "The inputs of the pose in a dxf.", "the sketch")] = None,
    trace: Annotated[list[str] | None, _option("POINT", "A point whose path a dxf shows; repeat.")] = None,
) -> CadOptions:
    return CadOptions(
        width, hole, clearance, thickness, sheet, table, at, trace or None, head, head_height, nut_height
    )


with_cad = option_group("cad", _cad)


def cad_format(to: str | None, output: Path | None, options: CadOptions) -> str | None:
    """Which of `CAD_FORMATS` the call asks for, if any. Options that do not apply are refused."""
    suffix = "" if output is None else output.suffix.lower()
    name = _BY_SUFFIX.get(suffix) if to is None else to.lower()
    for option, value in options._asdict().items():
        if value is not None and option not in _TAKES.get(name or "", ()):
            formats = " or ".join(each for each in CAD_FORMATS if option in _TAKES[each])
            raise InputError(f"goes with --to {formats}.", option=f"--{option.replace('_', '-')}")
    if name not in CAD_FORMATS:
        return None
    endings = {"parts": (".dxf", ".svg"), "mjcf": (".xml", ".mjcf")}.get(name, (f".{name}",))
    if suffix and suffix not in endings:
        raise InputError(f"must end in {' or '.join(endings)} for --to {name}, not in {suffix}.", option="-o")
    if options.table and options.table.suffix.lower() not in (".csv", ".json", ".txt"):
        raise InputError(
            f"takes a name that ends in .csv, .json or .txt, not {options.table}.", option="--table"
        )
    return name


def export_cad(found: "Chain | Mechanism", name: str, output: Path | None, cad: CadOptions) -> None:
    """Write a mechanism in one of `CAD_FORMATS`."""
    from catalog.formats.cad.files import cad_file, parts_for

    if isinstance(found, Chain):
        raise InputError("A chain has no dimensions. Give it some with --to mechanism, and export that file.")
    output = None if str(output) == "-" else output
    for path in filter(None, (output, cad.table)):
        check_file(path)
    if name == "stl" and output is None and sys.stdout.isatty():
        raise InputError("STL is not text. Name a file with -o, such as parts.stl.")
    kind = "svg" if output and output.suffix.lower() == ".svg" else "dxf"
    format = cast("CadFormat", f"parts-{kind}" if name == "parts" else name)
    at = None if cad.at is None else input_values("--at", cad.at, found)
    made = parts_for(found, format, **{size: getattr(cad, size) for size in (*_SIZES, *_BOLTS)})
    data = cad_file(made, format, at=at, trace=cad.trace, sheet=cad.sheet)
    if output is None:
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
    else:
        save(output, data)
    if name in ("parts", "stl"):
        _report(made, cad.table, shown=output is not None)
    if found.unit is None:
        taken = {"mjcf": "MuJoCo will take them for metres", "stl": "they are taken for millimetres"}
        taken["parts-svg"] = taken["stl"]
        outcome = taken.get(format, "the DXF has none either")
        _log.info(
            'The lengths have no unit, so %s. To give one, put unit = "mm" at the top of the file.', outcome
        )


def _report(made: "Parts", table: Path | None, *, shown: bool) -> None:
    from catalog.cad.labels import printable
    from catalog.formats.cad.table import CSV_HEADER, csv_rows, no_order

    record = made.to_dict()
    if shown:
        _print_tables(record)
    if table is not None:
        with redirect_stdout(io.StringIO()) as text:
            if table.suffix.lower() == ".json":
                print(json.dumps(record, allow_nan=False))
            elif table.suffix.lower() == ".csv":
                write_csv(text, CSV_HEADER, csv_rows(record))
            else:
                _print_tables(record)
                if not made.stacking.layers:
                    print(f"\n{no_order(made.stacking)}")
        save(table, text.getvalue())
    for notice in made.notices:
        _log.warning("%s", printable(notice))
    if not made.stacking.layers:
        _log.warning("%s", no_order(made.stacking))
        return
    if not made.stacking.proven:
        _log.info("The order holds, but the search for one with fewer layers was cut short.")
    if (moves := len(made.travel.runs)) > 1:
        _log.info("The order was checked on %d straight moves of the inputs, out from the sketch.", moves)
    if len(made.mechanism.inputs) > 1 and not all(made.mechanism.ranges or [None]):
        _log.info("An input with no range goes only as far as in `catalog solve`. Give it one for more.")


def _print_tables(record: dict[str, Any]) -> None:
    from catalog.formats.cad.table import tables

    sizes = ", ".join(f"{size} {record[size]:g}" for size in _SIZES)
    unit = "inches" if record["unit"] == "in" else record["unit"]
    print(f"{sizes.capitalize()}{f'. All lengths are in {unit}' if unit else ''}.")
    print(
        f"Heads and nuts are {record['head']:g} across. "
        f"A head is {record['head_height']:g} high, and a nut {record['nut_height']:g}."
    )
    for headings, rows in tables(record):
        print()
        print_table(headings, rows)
