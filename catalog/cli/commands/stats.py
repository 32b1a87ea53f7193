import logging
from dataclasses import asdict

from catalog.chains.family import Family
from catalog.cli.options import (
    DEFAULT_DB,
    Db,
    RecordFormat,
    mention_empty_filters,
    with_filters,
    with_optional_family,
)
from catalog.cli.output import print_json, print_table
from catalog.cli.summary import print_statistics
from catalog.store.filters import ChainFilter


@with_optional_family
@with_filters
def command(
    family: Family | None, where: ChainFilter, db: Db = DEFAULT_DB, output_format: RecordFormat = "table"
) -> None:
    """Count chains by assortment, mobility type and Add-links.

    Without a family, this covers everything that is built.
    """
    from catalog.store.catalog import Catalog

    if family:
        mention_empty_filters(where, [family.links], fractionated=family.fractionated)
    with Catalog(db) as catalog:
        stats = catalog.stats(**(asdict(family) if family else {}), where=where)
    if not stats.families:
        logging.getLogger("catalog").info("Nothing is built in %s. Try: catalog build --links 10 --dof 1", db)
    if output_format == "json":
        print_json(stats.to_dict())
    elif stats.families:
        print_table(
            ["Links", "Dof", "Multiple joints", "Fractionated", "Chains", "Inversions"], stats.families
        )
        print()
        print_statistics(stats, assortments=len({part[:2] for part in stats.families}) == 1)
