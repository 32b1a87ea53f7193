from typing import Annotated, Literal

import typer

from catalog.cli.mechanism_argument import MechanismArgument, resolve_mechanism


def command(
    mechanism: MechanismArgument,
    target: Annotated[
        str,
        typer.Argument(
            metavar="TARGET", help="A target file, a table, SVG or DXF, or a name from `catalog targets`."
        ),
    ],
    *,
    point: Annotated[
        str | None,
        typer.Option("--point", metavar="POINT", help="The point that does the work, if there is a choice."),
    ] = None,
    effector: Annotated[
        str | None, typer.Option(metavar="LINK", help="The link that does the work, if there is a choice.")
    ] = None,
    scatter: Annotated[
        float | None,
        typer.Option(metavar="S", help="Add the error as built, with holes off by this standard deviation."),
    ] = None,
    output_format: Annotated[
        Literal["table", "json"], typer.Option("--format", help="How to print.")
    ] = "table",
) -> None:
    """Measure a mechanism against a target, as it is: its error, and the limits that it breaks.

    catalog assess four-bar straight-line
    """
    from catalog.cli.designs import design_columns, with_options
    from catalog.cli.output import print_json, print_table
    from catalog.formats.target_file import read_target
    from catalog.synthesis.tuning.tuning import assess

    own, wanted = resolve_mechanism(mechanism), with_options(read_target(target), scatter=scatter)
    found = assess(own, wanted, point=point, effector=effector)
    if output_format == "json":
        print_json(found.to_dict())
        return
    if found.design is not None:
        columns = design_columns([found.design], wanted)
        del columns["#"]
        print_table(list(columns), [[cell(found.design) for cell in columns.values()]])
    for fault in found.faults:
        print(f"It breaks {fault}.")
