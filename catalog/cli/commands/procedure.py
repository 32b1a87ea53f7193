"""`catalog procedure`: how a mechanism is solved, as a manual or as a program."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from catalog.cli.mechanism_argument import MechanismArgument, resolve_mechanism
from catalog.cli.output import cell_text, print_heading, print_json, print_table

if TYPE_CHECKING:
    from catalog.kinematics.procedure.add_link_choice import AddLink
    from catalog.kinematics.procedure.procedure import Procedure


def command(
    mechanism: MechanismArgument,
    output_format: Annotated[
        Literal["table", "json", "python", "matlab"],
        typer.Option("--format", help="How to print. python and matlab are stand-alone programs."),
    ] = "table",
) -> None:
    """Show the LJ-matrix, the Assur groups, and the steps that solve a mechanism."""
    from catalog.kinematics.procedure.procedure import procedure
    from catalog.kinematics.procedure.programs.writer import program

    found = resolve_mechanism(mechanism)
    if output_format == "table":
        _print_manual(procedure(found))
    elif output_format == "json":
        print_json(procedure(found).to_dict())
    else:
        print(program(found, output_format), end="")


def _print_manual(found: Procedure) -> None:
    print_heading("LJ-matrix (1 pin, 2 slider, negative if known)")
    numbers = [str(number) for number in range(1, len(found.bars) + 1)]
    print_table(
        ["", *numbers], ([joint, *row] for joint, row in zip(found.joints, found.lj_matrix, strict=True))
    )
    print()
    bars = (bar.link or f"input at {bar.input}" for bar in found.bars)
    print_table(["column", "stands for"], enumerate(bars, 1))
    if found.groups:
        print()
        groups = (
            [n, each.group_class, each.name, each.truss, each.assemblies, ", ".join(each.links)]
            for n, each in enumerate(found.groups, 1)
        )
        print_table(["Assur group", "class", "name", "truss", "assemblies", "links"], groups)
    print_heading("\nSteps")
    for line in found.manual:
        print(cell_text(line))
    if found.add_links:
        print()
        headings = ["Add-link", "candidate", "places", "residual at 5°", ""]
        print_table(headings, map(_candidate_row, found.add_link_candidates))


def _candidate_row(each: AddLink) -> list[object]:
    remark = "chosen" if each.chosen else "" if each.least else "needs more, or is in a later group"
    return [each.number, "-".join(each.joints), each.link, each.residual, remark]
