import logging
from dataclasses import asdict

from catalog.chains.family import Family
from catalog.cli.options import (
    DEFAULT_DB,
    Db,
    Limit,
    RowsFormat,
    Sliders,
    mention_empty_filters,
    with_family,
    with_filters,
)
from catalog.cli.output import print_rows
from catalog.cli.summary import asked_columns, assortment_text, counted
from catalog.store.filters import ChainFilter


@with_family
@with_filters
def command(
    family: Family,
    where: ChainFilter,
    sliders: Sliders = None,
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
    asked = asked_columns(where, sliders)
    if not family.dof:
        asked = {"Assemblies": lambda chain: chain.assemblies, **asked}
    with Catalog(db) as catalog:
        printed = print_rows(
            catalog.chains(**asdict(family), where=where, limit=limit, sliders=sliders or 0),
            output_format,
            record=ChainRecord.to_dict,
            fields=[*RECORD_FIELDS, *map(str.lower, asked)],
            columns={
                "Id": lambda chain: chain.id,
                "Assortment": lambda chain: assortment_text(chain.assortment),
                "Mobility": lambda chain: chain.mobility_type,
                "Planar": lambda chain: chain.planar,
                "Inversions": lambda chain: len(chain.inversions),
                "Add-links": lambda chain: chain.add_links,
                **asked,
                "Joints": str,
            },
        )
        if output_format != "table":
            return
        log, noun = logging.getLogger("catalog"), "placing" if sliders else "chain"
        if printed != limit:
            log.info("%s", counted(printed, noun))
        elif sliders or where.contains or where.without:
            log.info("%s. Stopped at --limit, as the total needs the whole search.", counted(printed, noun))
        else:
            total = catalog.count(**asdict(family), where=where)
            log.info("%s%s", f"{printed:,} of " if printed < total else "", counted(total, noun))
