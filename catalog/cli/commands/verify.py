import logging
from typing import Annotated

import typer

from catalog.cli.options import DEFAULT_DB, Db, RecordFormat
from catalog.cli.output import print_json
from catalog.cli.progress import progress_bar
from catalog.cli.summary import counted


def command(
    sample: Annotated[int, typer.Option(min=0, help="Chains of each series to analyse afresh.")] = 100,
    db: Db = DEFAULT_DB,
    output_format: RecordFormat = "table",
) -> None:
    """Check a catalog: SQLite's integrity, every count, and a sample analysed afresh."""
    from catalog.store.catalog import Catalog

    with Catalog(db) as catalog, progress_bar() as progress:
        report = catalog.verify(sample=sample, progress=progress)
    if output_format == "json":
        print_json(report.to_dict())
    else:
        for family in report.unfinished:
            print(f"Unfinished, and not in use. To resume: catalog build {family}")
        for problem in report.problems:
            print(problem)
        if report.ok:
            checked = counted(report.chains, "chain")
            print(f"{db} is sound: {checked} checked, {report.recomputed:,} analysed afresh.")
    if not report.ok:
        # An error would take the report back from the file that -o names.
        logging.getLogger("catalog").error(
            "Error: %s is damaged: %s\nDelete it and build again.", db, report.problems[0]
        )
        raise typer.Exit(1)
