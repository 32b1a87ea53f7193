import logging
from typing import Annotated

import typer

from catalog.cli.candidates import print_candidates
from catalog.cli.options import DEFAULT_DB, Db, RowsFormat, mention_empty_filters
from catalog.cli.query import Query, with_pair_options
from catalog.cli.summary import counted


@with_pair_options
def command(
    query: Query,
    chain: Annotated[
        str | None, typer.Option("--chain", metavar="CHAIN", help="One chain, in place of a family.")
    ] = None,
    db: Db = DEFAULT_DB,
    output_format: RowsFormat = "table",
) -> None:
    """List the distinct choices of frame and end-effector in a family, or in one chain.

    Here the Add-links filters are about the chain on that frame.

    catalog pairs --links 10 --dof 3 --connectivity 3 --frame-degree 3+
    """
    from catalog.cli.chain_argument import resolve_chain
    from catalog.selection.trial import try_chain
    from catalog.store.catalog import Catalog

    log = logging.getLogger("catalog")
    with Catalog(db) as catalog:
        if chain is None:
            found = query.pairs(catalog)
            mention_empty_filters(query.where, [query.links or 0], fractionated=query.fractionated)
        else:
            trial = try_chain(catalog, query.applied_to(None), resolve_chain(chain, db))
            found = iter(trial.candidates[: query.limit])
            if trial.failed:
                log.info("The chain breaks these rules: %s.", "; ".join(trial.failed))
        printed = print_candidates(found, output_format, query.applied_to(None))
    if output_format == "table":
        log.info("%s", counted(printed, "pair"))
