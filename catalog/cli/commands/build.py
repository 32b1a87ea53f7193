from dataclasses import asdict

from catalog.chains.family import Family
from catalog.cli.options import DEFAULT_DB, Db, RecordFormat, Scheduler, Workers, with_family
from catalog.cli.output import print_json
from catalog.cli.progress import progress_bar
from catalog.cli.summary import print_statistics


@with_family
def command(
    family: Family,
    workers: Workers = None,
    scheduler: Scheduler = None,
    db: Db = DEFAULT_DB,
    output_format: RecordFormat = "table",
) -> None:
    """Enumerate, analyse and store every chain of a family.

    A build that was stopped resumes, and building again changes nothing.
    """
    from catalog.store.catalog import Catalog

    with Catalog(db) as catalog:
        with progress_bar() as progress:
            size = catalog.build(**asdict(family), workers=workers, scheduler=scheduler, progress=progress)
        if output_format == "json":
            print_json(size._asdict())
        else:
            print(f"{family.links} links, {family.dof} dof, in {db}:")
            print_statistics(catalog.stats(**asdict(family)), assortments=not family.multiple_joints)
