import logging

from catalog.cli.candidates import print_candidates
from catalog.cli.options import DEFAULT_DB, Db, RowsFormat
from catalog.cli.query import Query, with_pair_options
from catalog.cli.summary import counted


@with_pair_options
def command(query: Query, db: Db = DEFAULT_DB, output_format: RowsFormat = "table") -> None:
    """List the distinct choices of frame and end-effector in a family.

    Here the Add-links filters are about the chain on that frame.

    catalog pairs --links 10 --dof 3 --connectivity 3 --frame-degree 3+
    """
    from catalog.store.catalog import Catalog

    with Catalog(db) as catalog:
        printed = print_candidates(query.pairs(catalog), output_format, actuated=False)
    if output_format == "table":
        logging.getLogger("catalog").info("%s", counted(printed, "pair"))
