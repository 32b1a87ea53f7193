from collections.abc import Sequence
from typing import Annotated, Any

import typer

from catalog.cli.mechanism_argument import MechanismArgument, resolve_mechanism
from catalog.cli.options import RecordFormat
from catalog.cli.output import print_heading, print_json, print_table

_MEANINGS = {
    "gruebler": ("Grübler's count", "3(links − 1) − 2·lower pairs − contacts"),
    "first_order": ("First order", "motions that the joints allow at this pose"),
    "redundant": ("Redundant", "constraints that the others imply here"),
    "passive": ("Passive", "motions that move no point and no input"),
    "mobility": ("Mobility", "motions that go a finite way, less the passive ones"),
}


def command(
    mechanism: MechanismArgument,
    explain: Annotated[bool, typer.Option("--explain", help="Also print the matrices A and S.")] = False,
    output_format: RecordFormat = "table",
) -> None:
    """Find a mechanism's true mobility from its geometry, beside Grübler's count."""
    from catalog.mechanisms.mobility import mobility

    found = mobility(given := resolve_mechanism(mechanism))
    record = found.to_dict()
    if output_format == "json":
        if explain:
            record |= {"rows": found.rows, "columns": found.columns}
            record |= {"A": found.matrix.tolist(), "S": found.stiffness.tolist()}
        print_json(record)
        return
    if explain:
        _print_matrix("A, the constraints on the links' motions", found.rows, found.columns, found.matrix)
        _print_matrix("S = AᵀKA, with K = I", found.columns, found.columns, found.stiffness)
    lines = [[label, record[key], meaning] for key, (label, meaning) in _MEANINGS.items()]
    lines[0][-1] += " − couplings" * bool(given.couplings)
    print_table(["", "Count", ""], lines)
    if "note" in record:
        print(record["note"])


def _print_matrix(title: str, rows: Sequence[str], columns: Sequence[str], matrix: Any) -> None:
    print_heading(title)
    print_table(
        ["", *columns],
        ([name, *row] for name, row in zip(rows, (matrix.round(3) + 0.0).tolist(), strict=True)),
    )
    print()
