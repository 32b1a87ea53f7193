import sys
from typing import TYPE_CHECKING

from catalog.cli.mechanism_argument import MechanismArgument, resolve_mechanism
from catalog.cli.motion_notices import limit_notice
from catalog.cli.options import RowsFormat
from catalog.cli.output import print_json, print_table
from catalog.cli.sweep_options import Sweep, with_sweep
from catalog.errors import InputError
from catalog.formats.csv_rows import write_csv

if TYPE_CHECKING:
    from catalog.kinematics.motion.motion import Motion

_TABLE_STEPS = 37
_MAX_NUMBERS = 20_000_000


@with_sweep
def command(mechanism: MechanismArgument, sweep: Sweep, output_format: RowsFormat = "table") -> None:
    """Find positions, velocities and accelerations over a full turn, limit to limit, or a range."""
    from catalog.kinematics.motion.motion import DEFAULT_STEPS

    found = resolve_mechanism(mechanism)
    steps = sweep.steps or (_TABLE_STEPS if output_format == "table" else DEFAULT_STEPS)
    if steps > (most := _MAX_NUMBERS // (6 * len(found.points) + 3 * len(found.links))):
        raise InputError(
            f"{steps} is over the limit of {most:,} for printing this mechanism.", option="--steps"
        )
    motion = sweep.motion(found, steps)
    _print(motion, output_format)
    limit_notice(motion)


def _print(motion: "Motion", output_format: str) -> None:
    from catalog.kinematics.motion.table import motion_rows, position_rows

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
