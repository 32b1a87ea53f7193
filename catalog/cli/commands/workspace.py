import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from catalog.cli.data_file import data_format, printing_to
from catalog.cli.mechanism_argument import MechanismArgument, resolve_mechanism
from catalog.cli.output import print_fields, print_json
from catalog.cli.sweep_options import one_point
from catalog.errors import InputError
from catalog.formats.csv_rows import write_csv

if TYPE_CHECKING:
    from catalog.kinematics.motion.workspace import Workspace
    from catalog.synthesis.target import Target

_PICTURES = (".svg", ".png", ".pdf", ".gif")


def command(
    mechanism: MechanismArgument,
    point: Annotated[
        str | None,
        typer.Option("--point", metavar="POINT", help="The point.", show_default="the one that is traced"),
    ] = None,
    transmission: Annotated[
        bool, typer.Option("--transmission", help="Colour each place by its transmission angle.")
    ] = False,
    locks: Annotated[
        bool, typer.Option("--locks", help="Find where the mechanism locks, and mark it.")
    ] = False,
    target: Annotated[
        str | None,
        typer.Option(
            "--target", metavar="TARGET", help="A target's name or file, to lay over the workspace."
        ),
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

    catalog workspace face-shovel --transmission --locks --target shovel -o reach.svg
    """
    from catalog.kinematics.motion.workspace import workspace

    picture = output if output and output.suffix.lower() in _PICTURES else None
    if picture:
        from catalog.drawing.picture import STILL, kind_of

        kind_of(picture, STILL)
    found, form = resolve_mechanism(mechanism), data_format(output_format, output, ("json", "csv"))
    if form == "csv" and not picture and (transmission or locks or target):
        raise InputError("CSV has only the outline. Ask for a table, JSON or a picture.", option="--format")
    wanted = None if target is None else _read(target)
    region = workspace(found, one_point(found, point))
    if picture:
        from catalog.drawing.workspaces import draw_workspace

        draw_workspace(region, transmission=transmission, locks=locks, target=wanted).save(picture)
    with printing_to(None if picture else output):
        _print(region, form, wanted, transmission=transmission, locks=locks)


def _read(target: str) -> "Target":
    from catalog.drawing.workspaces import placed_rows
    from catalog.formats.target_file import read_target

    wanted = read_target(target)
    placed_rows(wanted)
    return wanted


def _print(
    region: "Workspace", output_format: str, target: "Target | None", *, transmission: bool, locks: bool
) -> None:
    if output_format == "json":
        reached = {} if target is None else {"reached": region.contains(target.rows[:, :2]).tolist()}
        if target is not None and target.kind == "area":
            from catalog.kinematics.motion.workspace import share_covered

            reached["covered"] = share_covered(region, target.rows)
        print_json(region.to_dict(transmission=transmission, locks=locks) | reached)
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
        fields = {"point": region.point, "area": area, "x": x + unit, "y": y + unit, "holes": region.holes}
        if transmission:
            fields["transmission"] = _shares(region)
        if locks:
            fields["locks"] = "within the ranges" if len(region.locks) else "none found"
        if target is not None:
            from catalog.drawing.workspaces import coverage

            fields["target"] = f"{coverage(region, target)} within reach"
        print_fields(fields)


def _shares(region: "Workspace") -> str:
    """The part of the workspace that is reached with at least each angle."""
    areas = {
        least: sum(ring[:-1, 0] @ ring[1:, 1] - ring[1:, 0] @ ring[:-1, 1] for ring in rings)
        for least, rings in region.transmission.items()
    }
    shares = [f"{area / areas[0]:.0%} at {least}° or more" for least, area in areas.items() if least]
    return ", ".join(shares) or "below 10° everywhere"
