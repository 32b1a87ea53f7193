from dataclasses import asdict

from catalog.chains.family import Family
from catalog.cli.options import (
    DEFAULT_DB,
    Db,
    RecordFormat,
    Scheduler,
    Workers,
    mention_empty_filters,
    with_family,
    with_filters,
)
from catalog.cli.output import print_json
from catalog.cli.progress import progress_bar
from catalog.cli.summary import counted
from catalog.store.filters import ChainFilter


@with_family
@with_filters
def command(
    family: Family,
    where: ChainFilter,
    workers: Workers = None,
    scheduler: Scheduler = None,
    db: Db = DEFAULT_DB,
    output_format: RecordFormat = "table",
) -> None:
    """Count the chains of a family, without a catalog.

    A count that was stopped resumes. Only a count with chain filters reads the catalog.
    """
    if where == ChainFilter():
        from catalog.enumeration.counting import count

        with progress_bar() as progress:
            chains = count(**asdict(family), workers=workers, scheduler=scheduler, progress=progress)
    else:
        from catalog.store.catalog import Catalog

        mention_empty_filters(where, [family.links], fractionated=family.fractionated)
        with Catalog(db) as catalog:
            chains = catalog.count(**asdict(family), where=where)
    if output_format == "json":
        print_json({"chains": chains})
    else:
        print(counted(chains, "chain"))
