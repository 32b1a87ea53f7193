import sys
from typing import TYPE_CHECKING, Annotated

import typer

from catalog.cli.mechanism_argument import MechanismArgument, resolve_mechanism
from catalog.cli.motion_notices import limit_notice, rates_notice
from catalog.cli.options import RowsFormat
from catalog.cli.output import digits_for, print_fields, print_json, print_table
from catalog.cli.sweep_options import Sweep, with_sweep
from catalog.errors import InputError
from catalog.formats.csv_rows import write_csv

if TYPE_CHECKING:
    from catalog.kinematics.motion.motion import Motion
    from catalog.kinematics.motion.summary import Summary

_TABLE_STEPS = 37
_MAX_NUMBERS = 20_000_000


@with_sweep
def command(
    mechanism: MechanismArgument,
    sweep: Sweep,
    summary: Annotated[
        bool, typer.Option("--summary", help="Only the extremes, dead centres, time ratio and Grashof type.")
    ] = False,
    centres: Annotated[
        bool, typer.Option("--centres", help="A table of the instant centres and the motion ratios.")
    ] = False,
    output_format: RowsFormat = "table",
) -> None:
    """Find positions, rates and joint readings over a full turn, a range, a cycle or a path.

    catalog solve quick-return --summary

    catalog solve bike-suspension --centres

    catalog solve backhoe --through dig.csv --steps 200 -o motion.csv

    catalog solve backhoe --follow trench.csv --point Tooth
    """
    from catalog.kinematics.motion.motion import DEFAULT_STEPS
    from catalog.kinematics.motion.points import chosen_points

    if summary and centres:
        raise InputError("Choose one of --summary and --centres.")
    found = resolve_mechanism(mechanism)
    points = chosen_points(found, sweep.point, "point")
    steps = sweep.steps or (_TABLE_STEPS if output_format == "table" and not summary else DEFAULT_STEPS)
    if steps > (most := _MAX_NUMBERS // (6 * len(found.points) + 3 * len(found.links))):
        raise InputError(
            f"{steps} is over the limit of {most:,} for printing this mechanism.", option="--steps"
        )
    motion = sweep.motion(found, steps)
    paced = sweep.speed is not None or sweep.acceleration is not None
    try:
        if summary:
            _print_summary(motion, points, output_format)
        else:
            _print(motion, points, output_format, centres=centres, rates=paced)
    finally:
        # Without a pose there is no summary, and this says why.
        limit_notice(motion)
    if output_format != "table" and not summary:
        rates_notice(motion)


def _print(motion: "Motion", points: list[str], output_format: str, *, centres: bool, rates: bool) -> None:
    from catalog.kinematics.motion.readings import readings
    from catalog.kinematics.motion.table import centre_rows, motion_rows, position_rows, rate_rows

    if output_format == "json":
        print_json(motion.to_dict(points))
    elif output_format == "table":
        table = centre_rows(readings(motion, points)) if centres else position_rows(motion)
        print_table(*table, digits=digits_for(motion.mechanism))
        for order in (1, 2) if rates else ():
            print()
            print_table(*rate_rows(motion, order))
    elif output_format == "csv":
        write_csv(sys.stdout, *motion_rows(motion, points))
    else:
        header, rows = motion_rows(motion, points)
        for row in rows:
            print_json(dict(zip(header, row, strict=True)))


def _print_summary(motion: "Motion", points: list[str], output_format: str) -> None:
    from catalog.kinematics.motion.summary import summarize

    summary = summarize(motion, points)
    if output_format == "table":
        _print_for_people(summary)
    elif output_format == "csv":
        rows = ([name, *each] for name, each in summary.extremes.items())
        write_csv(sys.stdout, ["reading", "least", "least_at", "most", "most_at", "unit"], rows)
    else:
        print_json(summary.to_dict())


def _print_for_people(summary: "Summary") -> None:
    from catalog.kinematics.motion.table import extreme_rows, findings

    if lines := findings(summary):
        print_fields(lines)
        print()
    print_table(["reading", "least", "at input", "most", "at input", "range", "unit"], extreme_rows(summary))
