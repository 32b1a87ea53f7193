import logging
from dataclasses import asdict

from catalog.chains.family import Family
from catalog.cli.options import (
    DEFAULT_DB,
    Db,
    Limit,
    RowsFormat,
    mention_empty_filters,
    with_family,
    with_filters,
)
from catalog.cli.output import print_rows
from catalog.cli.summary import assortment_text, counted
from catalog.store.filters import ChainFilter


@with_family
@with_filters
def command(
    family: Family,
    where: ChainFilter,
    limit: Limit = None,
    db: Db = DEFAULT_DB,
    output_format: RowsFormat = "table",
) -> None:
    """List the chains of a family.

    The same options give a sheet of drawings with `draw`, and files with `export`.
    """
    from catalog.analysis.record import RECORD_FIELDS, ChainRecord
    from catalog.store.catalog import Catalog

    mention_empty_filters(where, [family.links], fractionated=family.fractionated)
    with Catalog(db) as catalog:
        printed = print_rows(
            catalog.chains(**asdict(family), where=where, limit=limit),
            output_format,
            record=ChainRecord.to_dict,
            fields=RECORD_FIELDS,
            columns={
                "Id": lambda chain: chain.id,
                "Assortment": lambda chain: assortment_text(chain.assortment),
                "Mobility": lambda chain: chain.mobility_type,
                "Planar": lambda chain: chain.planar,
                "Inversions": lambda chain: len(chain.inversions),
                "Add-links": lambda chain: chain.add_links,
                "Joints": str,
            },
        )
        if output_format == "table":
            total = catalog.count(**asdict(family), where=where)
            shown = f"{printed:,} of " if printed < total else ""
            logging.getLogger("catalog").info("%s%s", shown, counted(total, "chain"))
