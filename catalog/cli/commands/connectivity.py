import sys
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from catalog.chains.chain import joint_text
from catalog.cli.options import DEFAULT_DB, ChainArgument, Db
from catalog.cli.output import print_heading, print_json, print_matrix, print_table
from catalog.errors import InputError
from catalog.formats.csv_rows import write_matrix_csv

if TYPE_CHECKING:
    from catalog.analysis.connectivity_steps import ConnectivitySteps


def command(
    chain: ChainArgument,
    pair: Annotated[
        list[str] | None, typer.Argument(metavar="[I J]", help="Only this pair of links.")
    ] = None,
    explain: Annotated[
        bool,
        typer.Option("--explain", help="Show the minimum loops, the sub-chains, and the matrices M and D."),
    ] = False,
    db: Db = DEFAULT_DB,
    output_format: Annotated[
        Literal["table", "json", "csv"], typer.Option("--format", help="How to print.")
    ] = "table",
) -> None:
    """Show how many degrees of freedom each link has relative to each other."""
    from catalog.analysis.connectivity import connectivity
    from catalog.analysis.connectivity_steps import explain_connectivity
    from catalog.cli.chain_argument import resolve_chain

    if pair and len(pair) != 2:
        raise InputError("A pair is two links after the chain, such as 1 9. Put inline joints in quotes.")
    if output_format == "csv" and (pair or explain):
        raise InputError("CSV holds the whole matrix alone. For a pair or --explain, use --format json.")
    found = resolve_chain(chain, db)
    rows = [found.index(link) for link in pair or ()]
    steps = explain_connectivity(found) if explain else None
    matrix = steps.connectivity if steps else connectivity(found)
    if output_format == "json":
        record: dict[str, Any] = steps.to_dict() if steps else {"links": found.names, "connectivity": matrix}
        one = {"pair": [found.names[row] for row in rows], "value": matrix[rows[0]][rows[1]]} if rows else {}
        print_json(record | one)
        return
    if output_format == "csv":
        write_matrix_csv(sys.stdout, found.names, matrix)
        return
    if steps:
        _print_steps(steps)
    if not rows:
        print_matrix(found.names, matrix)
    elif steps:
        i, j = rows
        print(f"M = {steps.min_mobility[i][j]}, D = {steps.min_distance[i][j]}, C = {matrix[i][j]}")
    else:
        print(matrix[rows[0]][rows[1]])


def _print_steps(steps: "ConnectivitySteps") -> None:
    print_table(
        ["Minimum loop", "Links"], ([f"L{n}", joint_text(loop)] for n, loop in enumerate(steps.loops, 1))
    )
    print()
    print_table(
        ["Sub-chain", "Mobility", "Links"],
        (
            ["+".join(f"L{loop}" for loop in loops), mobility, " ".join(map(str, links))]
            for links, loops, mobility in steps.subchains
        ),
    )
    print_heading("\nMinimum mobility M")
    print_matrix(steps.links, steps.min_mobility)
    print_heading("\nMinimum distance D")
    print_matrix(steps.links, steps.min_distance)
    if steps.differences:
        print_heading("\nConnectivity C")
        pairs = ", ".join(map(joint_text, steps.differences))
        print(
            f"min(M, D, 3) is too high for {pairs}. C is the least mobility of any links that include both."
        )
    else:
        print_heading("\nConnectivity C = min(M, D, 3)")
