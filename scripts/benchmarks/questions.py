"""Listings with a sub-chain filter and with sliders, beside the plain listing of 14 links."""

from collections.abc import Iterator
from pathlib import Path

from scripts.benchmarks.timing import Comparison, best_time, catalog


def run(folder: Path) -> Iterator[Comparison]:
    db = ("--db", folder / "catalog.db")

    def listing(links: int, *options: object) -> tuple[float, int]:
        """The time, start-up included, and the rows. An untimed first run builds and compiles."""
        command = ("list", "--links", links, "--dof", 1, *db, *options)
        rows = catalog(*command).count("\n") - 1
        return best_time(lambda: catalog(*command), runs=2), rows

    catalog("build", "--links", 14, "--dof", 1, *db)
    plain, plain_rows = listing(14)
    yield Comparison(
        "list 14 links that contain 6-1-2", listing(14, "--contains", "6-1-2")[0], "list all", plain, 2
    )
    # A plain listing of 10 links is nearly all start-up, which would flatter the ratio.
    placed, rows = listing(10, "--sliders", 3)
    yield Comparison(
        "list 10 links with 3 sliders", placed, "as many plain rows of 14 links", plain * rows / plain_rows, 3
    )
