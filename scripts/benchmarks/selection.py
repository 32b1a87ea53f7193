"""A task on a built catalog, beside the least that any query costs."""

from collections.abc import Iterator
from pathlib import Path

from scripts.benchmarks.timing import Comparison, best_time, catalog


def run(folder: Path) -> Iterator[Comparison]:
    family = ("--links", 12, "--dof", 3, "--db", folder / "catalog.db")
    catalog("build", *family)
    ours = best_time(lambda: catalog("select", "excavator", *family))
    yield Comparison(
        "select excavator, 12 links", ours, "stats", best_time(lambda: catalog("stats", *family[-2:])), 3
    )
