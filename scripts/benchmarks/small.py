"""Everyday sizes, where start-up is most of the time."""

import sys
from collections.abc import Iterator
from pathlib import Path

from catalog import count
from scripts.benchmarks.timing import Comparison, best_time, build_time, call, catalog, geng_time


def run(folder: Path) -> Iterator[Comparison]:
    counting = best_time(lambda: catalog("count", "--links", 14, "--dof", 1, "--workers", 1))
    yield Comparison("count 14 links, 1 worker", counting, "geng", geng_time(14, 3), 1.5)

    db = folder / "catalog.db"
    imports = best_time(lambda: call(sys.executable, "-c", "import numba, sqlalchemy"))
    build = build_time(db, "--links", 10, "--dof", 1, runs=5)
    yield Comparison("build 10 links", build, "import numba, sqlalchemy", imports, 3)

    # With 14 links start-up hides little. The multiple-jointed time is scaled to as many chains.
    for links, dof, most in ((14, 1, 1), (13, 2, 3)):
        family = ("--links", links, "--dof", dof)
        simple = build_time(db, *family)
        multiple = build_time(db, *family, "--multiple-joints", most, runs=1) - simple
        chains = count(links, dof)
        per_chain = multiple * chains / (count(links, dof, multiple_joints=most) - chains)
        work = f"build {links}-{dof} with up to {most} multiple joints, chain for chain"
        yield Comparison(work, per_chain, "simple joints", simple, 10)
