"""`catalog workspace` beside `catalog solve` on the same machine, start-up included in both."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from scripts.benchmarks.timing import Comparison, best_time, catalog


def run(folder: Path) -> Iterator[Comparison]:
    for name in ("excavator", "backhoe"):
        ours = best_time(partial(catalog, "workspace", name, "--point", "Tooth"))
        peer = best_time(partial(catalog, "solve", name))
        yield Comparison(f"workspace {name}", ours, f"solve {name}", peer, 3)
