import logging
import sys
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from catalog.cli.data_file import data_format, printing_to
from catalog.cli.mechanism_argument import MechanismArgument, resolve_mechanism
from catalog.cli.motion_notices import limit_notice
from catalog.cli.output import print_json, print_table
from catalog.cli.sweep_options import VALUES, Sweep, input_values, with_sweep
from catalog.errors import InputError
from catalog.formats.csv_rows import write_csv

if TYPE_CHECKING:
    from catalog.dynamics.forces import Forces

_PICTURES = (".svg", ".png", ".pdf", ".gif")
_ANIMATED_STEPS = 73
# A table shows one pose in so many of a default sweep, and its peaks are found among them all.
_TABLE_STRIDE = 10
# From so many rows on, a cycle's table has little between them.
_MANY_ROWS = 100
_MAX_NUMBERS = 20_000_000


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
    from catalog.dynamics.forces import forces
    from catalog.kinematics.motion.motion import DEFAULT_STEPS

    picture = output.suffix.lower() if output and output.suffix.lower() in _PICTURES else None
    _check_options(picture, output_format, plot, at, link)
    found = resolve_mechanism(mechanism)
    numbers = 2 * sum(map(len, found.pins.values())) + 6 * len(found.sliders) + 2 * len(found.inputs) + 6
    if (sweep.steps or 0) > (most := _MAX_NUMBERS // numbers):
        raise InputError(f"{sweep.steps} is over the limit of {most:,} for this mechanism.", option="--steps")
    steps = _ANIMATED_STEPS if picture == ".gif" else DEFAULT_STEPS
    motion, loads = sweep.run(found, steps, smooth=bool(picture))
    limit_notice(motion)
    static = static or (sweep.speed is None and motion.times is None)
    result = forces(motion, static=static, loads=loads)
    if output and picture:
        _draw(result, output, plot, at, link)
        return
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
    if plot and len(given) > 1:
        raise InputError("is for arrows, and does not go with --plot.", option=given[1])
    if at and picture == ".gif":
        raise InputError("is for one pose, and a .gif shows them all.", option="--at")


def _draw(found: "Forces", output: Path, plot: bool, at: str | None, link: str | None) -> None:
    from catalog.drawing.force_plots import plot_forces
    from catalog.drawing.forces import animate_forces, draw_forces

    if plot:
        plot_forces(found, output)
    elif output.suffix.lower() == ".gif":
        animate_forces(found, output, link)
    else:
        draw_forces(found, _nearest_pose(found, at) if at and len(found) else None, link=link).save(output)


def _nearest_pose(found: "Forces", at: str) -> int:
    import numpy as np

    mechanism, inputs = found.motion.mechanism, found.motion.inputs.reshape(found.efforts.shape)
    scales = [mechanism.size if each.joint in mechanism.sliders else 90 for each in mechanism.inputs]
    distances = np.linalg.norm((inputs - input_values("--at", at, mechanism)) / scales, axis=1)
    pose = int(distances.argmin())
    if distances[pose] > 1e-6:
        logging.getLogger("catalog").info(
            "The motion's nearest pose is at input %s. For just that one, give --from %s --steps 1.",
            _inputs(inputs[pose]),
            at,
        )
    return pose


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
        where = [peak.inputs[0] if len(peak.inputs) == 1 else _inputs(peak.inputs), *when]
        name = peak.quantity + unit_of(mechanism, torque=torque)
        if value:
            rows.append([name, peak.joint, peak.link, value, *where])
    if rows:
        print()
        heading = "static peak" if found.static else "peak"
        print_table([heading, "at", "on", "value", "input", *["time"] * (times is not None)], rows)


def _inputs(values: Any) -> str:
    return ",".join(f"{value:.6g}" for value in values)
