import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from catalog.cli.data_file import data_format, printing_to
from catalog.cli.force_views import DataFormat, inputs_text, picture_kind
from catalog.cli.mechanism_argument import MechanismArgument, resolve_mechanism
from catalog.cli.motion_notices import limit_notice
from catalog.cli.output import print_fields, print_json, print_table
from catalog.cli.sweep_options import Sweep, one_point, with_sweep
from catalog.errors import InputError
from catalog.formats.csv_rows import write_csv

if TYPE_CHECKING:
    from catalog.dynamics.sensitivity import Sensitivity

_MAX_NUMBERS = 20_000_000


@with_sweep
def command(
    mechanism: MechanismArgument,
    sweep: Sweep,
    scatter: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="The standard deviation of a hole's coordinate. Random copies are solved too."
        ),
    ] = None,
    play: Annotated[
        float | None,
        typer.Option(metavar="C", help="How far apart the holes of each pin may be. It gives the backlash."),
    ] = None,
    whole: Annotated[
        bool, typer.Option("--whole", help="Measure the whole shift, and not only that across the path.")
    ] = False,
    copies: Annotated[int, typer.Option(min=0, help="How many random copies --scatter makes.")] = 100,
    seed: Annotated[int, typer.Option(min=0, help="The seed of their errors.")] = 0,
    output_format: DataFormat = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="A file for the data, or a .svg, .png or .pdf for the band."),
    ] = None,
) -> None:
    """Find how much errors in the holes move a point, which holes matter, and the backlash.

    catalog sensitivity jansen --point Foot

    catalog sensitivity jansen --point Foot --scatter 0.05 --play 0.1 -o band.svg
    """
    from catalog.drawing.picture import STILL, kind_of
    from catalog.dynamics.sensitivity import sensitivity
    from catalog.kinematics.motion.motion import DEFAULT_STEPS

    found = resolve_mechanism(mechanism)
    point, picture = one_point(found, sweep.point), picture_kind(output)
    if (sweep.steps or 0) > (
        most := _MAX_NUMBERS // (4 * sum(map(len, found.links.values())) + 9 * len(found.links))
    ):
        raise InputError(f"{sweep.steps} is over the limit of {most:,} for this mechanism.", option="--steps")
    if output and picture:
        kind_of(output, STILL)
    motion = sweep.motion(found, DEFAULT_STEPS, smooth="path" if picture else False)
    limit_notice(motion)
    result = sensitivity(motion, point, scatter=scatter, play=play, whole=whole, copies=copies, seed=seed)
    if output and picture:
        from catalog.drawing.bands import draw_sensitivity

        # The figures that the picture lacks are still printed.
        draw_sensitivity(result).save(output)
        output = None
    kind = data_format(output_format, output)
    with printing_to(output):
        if kind == "json":
            print_json(result.to_dict())
        elif kind == "table":
            _print_for_people(result)
        else:
            _print_poses(result, kind)


def _print_poses(found: "Sensitivity", kind: str) -> None:
    from catalog.dynamics.table import leading_columns

    columns = {
        **dict(leading_columns(found.motion)),
        "magnification": found.magnifications,
        "backlash": found.backlash,
        "backlash_across": found.backlash_across,
    }
    given = {name: values.tolist() for name, values in columns.items() if values is not None}
    given["dead_centre"] = [pose in found.dead_centres for pose in range(len(found))]
    rows = zip(*given.values(), strict=True)
    if kind == "csv":
        write_csv(sys.stdout, list(given), rows)
        return
    for row in rows:
        print_json(dict(zip(given, row, strict=True)))


def _print_for_people(found: "Sensitivity") -> None:
    import numpy as np

    motion, copies = found.motion, found.copies
    unit = f" {motion.mechanism.unit}" if motion.mechanism.unit else ""

    def greatest(values: Any, error: float = 1, unit: str = "") -> str:
        if unbounded := found._influence.unbounded((values / (error or 1)) ** 2):
            return f"no bound at input {inputs_text(np.atleast_1d(motion.inputs[unbounded[0]]))}"
        pose = int(values.round(9).argmax())
        return f"{values[pose]:.4g}{unit} at input {inputs_text(np.atleast_1d(motion.inputs[pose]))}"

    lines = {
        "Point": f"{found.point}, {'across its path' if found.across else 'its whole shift'}",
        "Magnification": f"{found.magnification:.4g}",
        "Greatest": greatest(found.magnifications),
    }
    if found.scatter is not None:
        lines[f"Shift for a scatter of {found.scatter:g}"] = (
            f"{found.scatter * found.magnification:.4g}{unit} RMS"
        )
    if copies:
        shifts = (
            "" if copies.rms is None else f"{copies.rms:.4g}{unit} RMS, the worst {copies.worst:.4g}{unit}; "
        )
        lines[f"In {copies.count:,} random copies"] = f"{shifts}{copies.locked or 'none'} locked"
    if found.backlash is not None:
        lines[f"Backlash for a play of {found.play:g}"] = greatest(found.backlash, found.play or 0, unit)
    if found.backlash_across is not None:
        lines["Backlash across the path"] = greatest(found.backlash_across, found.play or 0, unit)
    print_fields(lines)
    print()
    print_table(
        ["holes at", "share (%)"], ([name, round(100 * part, 1)] for name, part in found.shares.items())
    )
