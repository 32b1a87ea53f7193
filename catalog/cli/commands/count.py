from dataclasses import asdict

from catalog.chains.family import Family
from catalog.cli.options import RecordFormat, Scheduler, Workers, with_family
from catalog.cli.output import print_json
from catalog.cli.progress import progress_bar
from catalog.cli.summary import counted


@with_family
def command(
    family: Family,
    workers: Workers = None,
    scheduler: Scheduler = None,
    output_format: RecordFormat = "table",
) -> None:
    """Count the chains of a family, without a catalog.

    A count that was stopped resumes.
    """
    from catalog.enumeration.counting import count

    with progress_bar() as progress:
        chains = count(**asdict(family), workers=workers, scheduler=scheduler, progress=progress)
    if output_format == "json":
        print_json({"chains": chains})
    else:
        print(counted(chains, "chain"))
