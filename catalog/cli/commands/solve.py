"""`catalog solve`: the motion of a mechanism."""

from __future__ import annotations

import logging
import math
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from catalog.cli.mechanism_argument import MechanismArgument, resolve_mechanism
from catalog.cli.options import RowsFormat
from catalog.cli.output import print_json, print_table
from catalog.errors import InputError
from catalog.formats.csv_rows import write_csv

if TYPE_CHECKING:
    from catalog.kinematics.assemblies import Assembly
    from catalog.kinematics.mechanism import Mechanism
    from catalog.kinematics.motion import Motion

_TABLE_STEPS = 37
_MAX_NUMBERS = 20_000_000
_VALUES = "V[,V…]"


def command(
    mechanism: MechanismArgument,
    first: Annotated[
        str | None,
        typer.Option("--from", metavar=_VALUES, help="The first input: degrees or length from the sketch."),
    ] = None,
    last: Annotated[
        str | None,
        typer.Option("--to", metavar=_VALUES, help="The last input. Several inputs take one each."),
    ] = None,
    steps: Annotated[
        int | None, typer.Option(min=1, help="Poses, both ends included.", show_default="361; 37 in a table")
    ] = None,
    speed: Annotated[str, typer.Option(metavar=_VALUES, help="The input's rate per second.")] = "1",
    assembly: Annotated[
        int | None, typer.Option(min=1, metavar="K", help="Start from this row of `catalog assemblies`.")
    ] = None,
    output_format: RowsFormat = "table",
) -> None:
    """Positions, velocities and accelerations over a full turn, from limit to limit, or over a range."""
    from catalog.kinematics.motion import DEFAULT_STEPS, input_range, solve, sweep

    found = resolve_mechanism(mechanism)
    steps = steps or (_TABLE_STEPS if output_format == "table" else DEFAULT_STEPS)
    if steps > (most := _MAX_NUMBERS // (6 * len(found.points) + 3 * len(found.links))):
        raise InputError(f"--steps {steps} is over the limit of {most:,} for printing this mechanism.")
    speeds, start = _values("--speed", speed, found), _assembly(found, assembly)
    if first is None and last is None:
        motion = solve(found, steps=steps, speed=speeds, start=start)
    else:
        end = input_range(found, start=start)[1] if last is None else _values("--to", last, found)
        inputs = sweep(found, _values("--from", first or "0", found), end, steps)
        motion = solve(found, inputs, speed=speeds, start=start)
    _print(motion, output_format)
    if motion.limit is not None:
        limit = motion.limit if isinstance(motion.limit, tuple) else (motion.limit,)
        logging.getLogger("catalog").warning(
            "The mechanism locks at input %s%s.",
            ",".join(f"{value:.10g}" for value in limit),
            f", so {len(motion):,} of the {steps:,} poses are given" if len(motion) < steps else "",
        )


def _values(flag: str, text: str, mechanism: Mechanism) -> list[float]:
    """A value for each input. A single one is for them all."""
    joints = [each.joint for each in mechanism.inputs]
    try:
        values = [float(part) for part in text.split(",")]
    except ValueError:
        values = []
    if len(values) not in {1, len(joints) or 1} or not all(map(math.isfinite, values)):
        each = f", or one for each input ({', '.join(joints)}) with commas between" * (len(joints) > 1)
        raise InputError(f"{flag} takes a finite number{each}, not {text!r}.")
    return values * len(joints) if len(values) == 1 else values


def _assembly(mechanism: Mechanism, number: int | None) -> Assembly | None:
    if number is None:
        return None
    from catalog.kinematics.assemblies import assemblies

    found = assemblies(mechanism)
    if number > len(found):
        raise InputError(f"--assembly takes 1 to {len(found)} for this mechanism; see `catalog assemblies`.")
    return found[number - 1]


def _print(motion: Motion, output_format: str) -> None:
    from catalog.kinematics.motion_table import motion_rows, position_rows

    if output_format == "json":
        print_json(motion.to_dict())
    elif output_format == "table":
        print_table(*position_rows(motion))
    elif output_format == "csv":
        write_csv(sys.stdout, *motion_rows(motion))
    else:
        header, rows = motion_rows(motion)
        for row in rows:
            print_json(dict(zip(header, row, strict=True)))
