import logging
import sys
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from catalog.cli.data_file import data_format, printing_to
from catalog.cli.force_views import force_picture, forces_along, inputs_text, picture_kind
from catalog.cli.mechanism_argument import MechanismArgument, resolve_mechanism
from catalog.cli.output import print_json, print_table
from catalog.cli.sweep_options import VALUES, Sweep, with_sweep
from catalog.errors import InputError
from catalog.formats.csv_rows import write_csv

if TYPE_CHECKING:
    from catalog.dynamics.forces import Forces

# A table shows one pose in so many of a default sweep, and its peaks are found among them all.
_TABLE_STRIDE = 10
# From so many rows on, a cycle's table has little between them.
_MANY_ROWS = 100


def _picture_option(*flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, rich_help_panel="Pictures", **settings)


@with_sweep
def command(
    mechanism: MechanismArgument,
    sweep: Sweep,
    static: Annotated[bool, typer.Option("--static", help="Leave out inertia, even with times.")] = False,
    output_format: Annotated[
        Literal["table", "json", "jsonl", "csv"] | None,
        typer.Option("--format", help="How to print.", show_default="table, or as -o ends"),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="A file for the data, or a .svg, .png, .pdf or .gif for arrows."),
    ] = None,
    plot: Annotated[bool, _picture_option("--plot", help="Curves along the motion, not arrows.")] = False,
    at: Annotated[
        str | None,
        _picture_option(metavar=VALUES, help="Draw the pose nearest these inputs.", show_default="the worst"),
    ] = None,
    link: Annotated[str | None, _picture_option("--link", metavar="LINK", help="Draw its free body.")] = None,
) -> None:
    """Find the actuators' efforts and the joints' reactions. Static, unless --speed or times are given.

    catalog forces knuckle-press --speed 900

    catalog forces knuckle-press --speed 900 --plot -o forces.png

    catalog forces knuckle-press --at 90 -o arrows.svg
    """
    from catalog.kinematics.motion.motion import DEFAULT_STEPS

    picture = picture_kind(output)
    _check_options(picture, output_format, plot, at, link)
    found = resolve_mechanism(mechanism)
    if output and picture:
        force_picture(found, sweep, output, static=static, plot=plot, at=at, link=link)
        return
    result = forces_along(found, sweep, DEFAULT_STEPS, static=static)
    motion = result.motion
    swept = sweep.steps is None and motion._asked == DEFAULT_STEPS and motion._pace.places is None
    kind = data_format(output_format, output)
    with printing_to(output):
        _print(result, kind, _TABLE_STRIDE if swept else 1)
    by_rows = sweep.steps is None and motion._pace.places is not None and 1 < len(motion) < _MANY_ROWS
    if by_rows and kind in ("table", "json"):
        logging.getLogger("catalog").info(
            "The peaks are of the rows alone. --steps %d looks between them too.", DEFAULT_STEPS
        )


def _check_options(
    picture: str | None, output_format: str | None, plot: bool, at: str | None, link: str | None
) -> None:
    given = [flag for flag, value in (("--plot", plot), ("--at", at), ("--link", link)) if value]
    if given and not picture:
        raise InputError("is for a picture. Add -o with a .svg, .png or .pdf file.", option=given[0])
    if picture and output_format:
        raise InputError(f"is for data, and -o names a {picture} picture.", option="--format")
    if plot and link:
        raise InputError("is for arrows, and does not go with --plot.", option="--link")


def _print(found: "Forces", output_format: str, stride: int) -> None:
    from catalog.dynamics.table import effort_rows, force_rows

    if output_format == "json":
        print_json(found.to_dict())
    elif output_format == "table":
        header, rows = effort_rows(found)
        print_table(header, islice(rows, 0, None, stride))
        _print_peaks(found)
    elif output_format == "csv":
        write_csv(sys.stdout, *force_rows(found))
    else:
        header, rows = force_rows(found)
        for row in rows:
            print_json(dict(zip(header, row, strict=True)))


def _print_peaks(found: "Forces") -> None:
    from catalog.dynamics.table import is_torque, tidy, unit_of

    mechanism, times, rows = found.motion.mechanism, found.motion.times, []
    for peak in found.peaks:
        torque = is_torque(found, peak)
        value = float(tidy(found, peak.value, torque=torque))
        when = [] if times is None else [float(times[peak.pose])]
        where = [peak.inputs[0] if len(peak.inputs) == 1 else inputs_text(peak.inputs), *when]
        name = peak.quantity + unit_of(mechanism, torque=torque)
        if value:
            rows.append([name, peak.joint, peak.link, value, *where])
    if rows:
        print()
        heading = "static peak" if found.static else "peak"
        print_table([heading, "at", "on", "value", "input", *["time"] * (times is not None)], rows)
