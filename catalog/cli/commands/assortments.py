from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from catalog.chains.family import Family
from catalog.cli.options import DEFAULT_DB, Db, RowsFormat, with_family
from catalog.cli.output import print_rows


@with_family
def command(family: Family, db: Db = DEFAULT_DB, output_format: RowsFormat = "table") -> None:
    """List the link assortments of a family, with the chains of each.

    n2 is the number of binary links, n3 of ternary links, and so on.
    """
    from catalog.store.catalog import Catalog

    with Catalog(db) as catalog:
        counts = catalog.assortments(**asdict(family))
    columns = {f"n{place + 2}": _links_at(place) for place in range(max(map(len, counts)))}
    print_rows(
        ({"assortment": list(key), "chains": chains} for key, chains in counts.items()),
        output_format,
        record=dict,
        fields=["assortment", "chains"],
        columns={**columns, "Chains": lambda row: row["chains"]},
    )


def _links_at(place: int) -> Callable[[dict[str, Any]], int]:
    return lambda row: sum(row["assortment"][place : place + 1])
