import sys
from operator import itemgetter
from pathlib import Path
from typing import Annotated, Any

import typer

from catalog.cli.options import RowsFormat
from catalog.cli.output import print_json, print_rows
from catalog.errors import InputError


def command(
    name: Annotated[
        str | None,
        typer.Argument(metavar="NAME", help="The target to print. A file is printed as it is read."),
    ] = None,
    kind: Annotated[
        str | None,
        typer.Option(
            "--as", metavar="KIND", help="A bare table holds no curve, but points, poses or a function."
        ),
    ] = None,
    closed: Annotated[
        bool | None, typer.Option("--closed/--open", help="Whether the curve is a loop.")
    ] = None,
    output_format: RowsFormat = "table",
) -> None:
    """List the shipped targets, or print one to edit.

    Their names stand for TARGET in `synthesize`.

    catalog targets stride -o my-target.toml
    """
    from catalog.formats import target_file as files
    from catalog.formats.csv_rows import write_csv
    from catalog.synthesis.target import COLUMNS

    def summary(each: str) -> dict[str, Any]:
        target, description = files.shipped_target(each), files.shipped_description(each)
        return {"name": each, "kind": target.kind, "rows": len(target.rows), "description": description}

    if name is None:
        if kind is not None or closed is not None:
            raise InputError("--as, --closed and --open say how to read a file. Name one.")
        fields = {"Target": "name", "Kind": "kind", "Rows": "rows", "Description": "description"}
        columns = {heading: itemgetter(field) for heading, field in fields.items()}
        rows = map(summary, files.target_names())
        print_rows(rows, output_format, record=dict, fields=list(fields.values()), columns=columns)
        return
    settings: dict[str, Any] = {"kind": kind, "closed": closed}
    target = files.read_target(name, **settings)
    if output_format in ("json", "jsonl"):
        print_json(files.target_to_dict(target))
    elif output_format == "csv":
        write_csv(sys.stdout, COLUMNS[target.kind], files.target_to_dict(target)[target.kind])
    elif name in files.target_names() and not Path(name).is_file() and closed is None:
        print(files.shipped_text(name), end="")
    else:
        print(files.target_text(target), end="")
