"""The excavators sized for the shovel in two minutes on two cores, beside differential evolution's design."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import catalog
from scripts.benchmarks.timing import Comparison

SECONDS, WORKERS = 120, 2
# Differential evolution on the candidate 10-3-7, without the limits that make a design look like a machine.
REFERENCE_CAPACITY = 4860
LEAST_CANDIDATES = 100


def run(folder: Path) -> Iterator[Comparison]:
    shipped, task = catalog.read_target("shovel"), catalog.read_task("excavator")
    plain = replace(shipped.limits, width=None, clearance=None, tilt=None, pin_force=None)
    for name, target in (("the reference's limits", replace(shipped, limits=plain)), ("as shipped", shipped)):
        with catalog.Catalog(folder / "catalog.db") as db:
            found = catalog.synthesize(db, target, task=task, limit=1000, seconds=SECONDS, workers=WORKERS)
        capacities = [each.capacity or 0 for each in found if each.error <= (target.good_enough or 0)]
        yield Comparison(
            f"shovel, {name}: candidates wanted", LEAST_CANDIDATES, "sized", len(capacities), 1, unit=""
        )
        yield Comparison(
            f"shovel, {name}: best capacity",
            min(capacities),
            "reference",
            REFERENCE_CAPACITY,
            0.9,
            unit="kN·m",
        )
