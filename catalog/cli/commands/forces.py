import logging
import sys
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from catalog.cli.data_file import data_format, printing_to
from catalog.cli.force_views import DataFormat, force_picture, forces_along, inputs_text, picture_kind
from catalog.cli.mechanism_argument import MechanismArgument, resolve_mechanism
from catalog.cli.output import print_json, print_table
from catalog.cli.sweep_options import VALUES, Sweep, with_sweep
from catalog.errors import InputError
from catalog.formats.csv_rows import write_csv

if TYPE_CHECKING:
    from catalog.dynamics.forces import Forces
    from catalog.mechanisms.mechanism import Mechanism

# A table shows a default sweep in so many steps, and its peaks are found among all its poses.
_TABLE_LEGS = 36
# From so many rows on, a cycle's table has little between them.
_MANY_ROWS = 100
_PASCALS = {"mpa": 1e6, "kpa": 1e3, "pa": 1.0, "bar": 1e5, "psi": 6894.757293168}
_LOW_PRESSURE = 1e4


def _picture_option(*flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, rich_help_panel="Pictures", **settings)


@with_sweep
def command(
    mechanism: MechanismArgument,
    sweep: Sweep,
    static: Annotated[
        bool, typer.Option("--static", help="Leave out inertia and dampers, even with times.")
    ] = False,
    hand: Annotated[
        str | None,
        typer.Option(
            metavar="POINT", help="Also the force at this point, along its path, that would do the work."
        ),
    ] = None,
    power: Annotated[
        bool, typer.Option("--power", help="Add each input's power to a table or a CSV.")
    ] = False,
    pressure: Annotated[
        str | None,
        typer.Option(
            metavar="P", help="Also each cylinder's least bore. In Pa, or such as 160bar, 16MPa or 2300psi."
        ),
    ] = None,
    rod: Annotated[
        float | None,
        typer.Option(help="For --pressure: the rod's diameter over the bore.", show_default="0.5"),
    ] = None,
    output_format: DataFormat = None,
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

    catalog forces hatch --hand Handle --from 80 --to 0

    catalog forces backhoe --pressure 160bar

    catalog forces knuckle-press --speed 900 --plot -o forces.png

    catalog forces knuckle-press --at 90 -o arrows.svg
    """
    from catalog.kinematics.motion.motion import DEFAULT_STEPS

    picture = picture_kind(output)
    _check_options(picture, output_format, plot, at, link)
    if hand and picture and not plot:
        raise InputError("is for data, or for curves with --plot.", option="--hand")
    if pressure and (picture or data_format(output_format, output) in ("csv", "jsonl")):
        raise InputError(
            "gives bores for the whole motion, so it needs a table or JSON.", option="--pressure"
        )
    found = resolve_mechanism(mechanism)
    sizing = _sizing(found, pressure, rod)
    if output and picture:
        force_picture(found, sweep, output, static=static, plot=plot, at=at, link=link, hand=hand)
        return
    result = forces_along(found, sweep, DEFAULT_STEPS, static=static, hand=hand, **sizing)
    motion = result.motion
    swept = sweep.steps is None and motion._pace.places is None
    kind = data_format(output_format, output)
    with printing_to(output):
        _print(
            result,
            kind,
            max(motion._asked // _TABLE_LEGS, 1) if swept else 1,
            paced=sweep.speed is not None or motion.times is not None,
            power=power,
        )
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


def _sizing(mechanism: "Mechanism", pressure: str | None, rod: float | None) -> dict[str, Any]:
    """The arguments of `forces` for the bores."""
    if pressure is None:
        if rod is not None:
            raise InputError("goes with --pressure.", option="--rod")
        return {}
    text = pressure.strip().lower()
    unit = next((unit for unit in _PASCALS if text.endswith(unit)), "")
    try:
        value = float(text.removesuffix(unit)) * _PASCALS.get(unit, 1)
    except ValueError:
        raise InputError(
            f"takes a number, or one with Pa, kPa, MPa, bar or psi, not {pressure!r}.", option="--pressure"
        ) from None
    if unit and not mechanism.unit:
        raise InputError("takes a plain number here, since the mechanism has no `unit`.", option="--pressure")
    if mechanism.unit and not unit and 0 < value < _LOW_PRESSURE:
        logging.getLogger("catalog").warning(
            "The pressure is taken as %g Pa. For bar, write %gbar.", value, value
        )
    return {"pressure": value} | ({} if rod is None else {"rod": rod})


def _print(found: "Forces", output_format: str, stride: int, *, paced: bool, power: bool) -> None:
    from catalog.dynamics.table import effort_rows, force_rows

    if output_format == "json":
        print_json(found.to_dict())
    elif output_format == "table":
        header, rows = effort_rows(found, paced=paced or power)
        print_table(header, islice(rows, 0, None, stride))
        _print_peaks(found, paced)
    elif output_format == "csv":
        write_csv(sys.stdout, *force_rows(found, powers=power))
    else:
        header, rows = force_rows(found, powers=True)
        for row in rows:
            print_json(dict(zip(header, row, strict=True)))


def _print_peaks(found: "Forces", paced: bool) -> None:
    from catalog.dynamics.table import figures

    inputs, times, rows = found.motion.inputs, found.motion.times, []
    for *line, pose in figures(found, paced=paced):
        at = None if pose is None else float(inputs[pose]) if inputs.ndim == 1 else inputs_text(inputs[pose])
        rows.append([*line, at, *([] if times is None else [None if pose is None else float(times[pose])])])
    if rows:
        print()
        heading = "static peak" if found.static else "peak"
        print_table([heading, "at", "on", "value", "input", *["time"] * (times is not None)], rows)
