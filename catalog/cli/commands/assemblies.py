import logging
import sys
from contextlib import redirect_stdout
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from catalog.cli.mechanism_argument import MechanismArgument, resolve_mechanism
from catalog.cli.options import RowsFormat
from catalog.cli.output import digits_for, print_rows, print_table
from catalog.errors import InputError
from catalog.formats.csv_rows import write_csv

if TYPE_CHECKING:
    from catalog.kinematics.assemblies.assemblies import Assemblies


def command(
    mechanism: MechanismArgument,
    further: Annotated[list[str] | None, typer.Argument(hidden=True, metavar="")] = None,
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="V…", help="A value for each input, counted from the sketch.", show_default="0"),
    ] = None,
    mirror: Annotated[list[str] | None, typer.Option(metavar="LINK", help="Flip this link over.")] = None,
    method: Annotated[
        Literal["homotopy", "fixed-point"], typer.Option(help="fixed-point is Čavić's iteration for triads.")
    ] = "homotopy",
    output_format: RowsFormat = "table",
) -> None:
    """Find every way to put a mechanism together, with no starting guess.

    `solve --assembly K` starts from the K-th of those at the sketch's inputs.
    """
    from catalog.kinematics.assemblies.assemblies import Assembly, assemblies
    from catalog.kinematics.solver.branch import branches_of

    values = _values(at or [], further or [])
    linkage = resolve_mechanism(mechanism)
    found = assemblies(linkage, values, mirror=mirror or (), method=method)
    if output_format == "csv":
        header = ["assembly", *(f"{name}.{axis}" for name in linkage.points for axis in "xy")]
        rows = ([n, *(x for point in each.points.values() for x in point)] for n, each in enumerate(found, 1))
        write_csv(sys.stdout, header, rows)
    elif output_format != "table":
        print_rows(found, output_format, record=Assembly.to_dict, fields=(), columns={})
    elif found:
        _print_points(found)
    if found.contractions:
        with redirect_stdout(sys.stdout if output_format == "table" else sys.stderr):
            _print_contractions(found)
    if found.complete and (output_format == "table" or not found):
        account = (
            f"That is every assembly: {len(found)}." if found else "It cannot be assembled at these inputs."
        )
        if total := found.complex_solutions:
            account += (
                f" All {total:,} complex solutions that such a mechanism can have are accounted for, "
                "which proves that none is missing."
            )
        logging.getLogger("catalog").info("%s", account)
    if len(found) > 1 and found[0].way and (ways := len(branches_of(linkage))) > 1:
        logging.getLogger("catalog").info(
            "Branches meet in the first, so it is --assembly 1 to %d, and the second is %d.", ways, ways + 1
        )


# So that `--at 10 -5` is two values, and not an option called 5.
command.context_settings = {"ignore_unknown_options": True}  # type: ignore[attr-defined]


def _values(at: list[str], further: list[str]) -> list[float] | None:
    """--at 10 20, --at 10,20 and --at 10 --at 20 are all the same."""
    for word in further:
        if not at or word.startswith("--"):
            raise InputError(
                f"{word} is not an option or argument of this command. See: catalog assemblies --help"
            )
    try:
        return (
            [float(part) for word in (*at, *further) for part in word.replace(",", " ").split()]
            if at
            else None
        )
    except ValueError:
        raise InputError(
            f"takes a number for each input, not {' '.join(at + further)!r}.", option="--at"
        ) from None


def _print_points(found: "Assemblies") -> None:
    mechanism = found[0].mechanism
    moving = [name for name in mechanism.points if name not in mechanism.links[mechanism.frame]]
    noise = 1e-9 * mechanism.size
    print_table(
        ["Assembly", "Point", "x", "y"],
        (
            [
                number if name == moving[0] else "",
                name,
                *(x if abs(x) > noise else 0.0 for x in each.points[name]),
            ]
            for number, each in enumerate(found, 1)
            for name in moving
        ),
        digits_for(mechanism),
    )


def _print_contractions(found: "Assemblies") -> None:
    print()
    print_table(
        ["Contour", "φ", "|f′|", "Contraction test"],
        (
            [
                " → ".join(legs),
                angle,
                slope,
                f"converges in {steps} iterations" if steps else "cannot converge this way",
            ]
            for legs, angle, slope, steps in found.contractions
        ),
    )
