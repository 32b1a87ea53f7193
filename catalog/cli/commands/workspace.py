import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from catalog.cli.data_file import data_format, printing_to
from catalog.cli.mechanism_argument import MechanismArgument, resolve_mechanism
from catalog.cli.output import print_fields, print_json
from catalog.cli.sweep_options import one_point
from catalog.formats.csv_rows import write_csv

if TYPE_CHECKING:
    from catalog.kinematics.motion.workspace import Workspace

_PICTURES = (".svg", ".png", ".pdf", ".gif")


def command(
    mechanism: MechanismArgument,
    point: Annotated[
        str | None,
        typer.Option("--point", metavar="POINT", help="The point.", show_default="the one that is traced"),
    ] = None,
    output_format: Annotated[
        Literal["table", "json", "csv"] | None,
        typer.Option(
            "--format", help="How to print. CSV has the outline.", show_default="table, or as -o ends"
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="A file for the data, or a .svg, .png or .pdf picture."),
    ] = None,
) -> None:
    """Find all that a point reaches with each input in its range: the area, the reach and the outline.

    catalog workspace backhoe --point Tooth

    catalog workspace backhoe -o reach.svg
    """
    from catalog.kinematics.motion.workspace import workspace

    picture = output if output and output.suffix.lower() in _PICTURES else None
    if picture:
        from catalog.drawing.picture import STILL, kind_of

        kind_of(picture, STILL)
    found, form = resolve_mechanism(mechanism), data_format(output_format, output, ("json", "csv"))
    region = workspace(found, one_point(found, point))
    if picture:
        from catalog.drawing.workspaces import draw_workspace

        draw_workspace(region).save(picture)
    with printing_to(None if picture else output):
        _print(region, form)


def _print(region: "Workspace", output_format: str) -> None:
    if output_format == "json":
        print_json(region.to_dict())
    elif output_format == "csv":
        rows = ([number, *xy] for number, ring in enumerate(region.boundary, 1) for xy in ring.tolist())
        write_csv(sys.stdout, ["ring", "x", "y"], rows)
    else:
        unit, size = f" {region.mechanism.unit}" if region.mechanism.unit else "", region.mechanism.size
        area = f"{region.area:.4g}" if region.area < 1e4 else f"{float(f'{region.area:.4g}'):,.0f}"
        x, y = (
            " to ".join(f"{round(end / size, 7) * size + 0.0:.5g}" for end in ends)
            for ends in (region.x, region.y)
        )
        area = f"{area}{unit and unit + '²'}" if region.area else "0, as the point only draws a curve"
        print_fields(
            {"point": region.point, "area": area, "x": x + unit, "y": y + unit, "holes": region.holes}
        )
