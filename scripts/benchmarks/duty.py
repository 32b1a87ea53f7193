"""The excavators sized for the shovel in two minutes on two cores, beside differential evolution's design."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import catalog
from scripts.benchmarks.timing import Comparison

SECONDS, WORKERS = 120, 2
# Differential evolution on the candidate 10-3-7, without the limits that make a design look like a machine.
REFERENCE_CAPACITY = 4860
# Candidates to be sized: as they come, and with no lock anywhere in their strokes.
LEAST_CANDIDATES, LEAST_FREE_OF_LOCKS = 100, 60


def run(folder: Path) -> Iterator[Comparison]:
    shipped = catalog.read_target("shovel")
    plain = replace(shipped.limits, width=None, clearance=None, tilt=None, pin_force=None)
    yield from sized(folder, "the reference's limits", replace(shipped, limits=plain), LEAST_CANDIDATES, 0.9)
    yield from sized(folder, "as shipped", shipped, LEAST_CANDIDATES, 0.9)
    free = replace(shipped, limits=replace(shipped.limits, stroke_transmission=10))
    yield from sized(folder, "10° in all strokes", free, LEAST_FREE_OF_LOCKS, 1)


def sized(folder: Path, name: str, target: catalog.Target, wanted: int, bar: float) -> Iterator[Comparison]:
    task = catalog.read_task("excavator")
    with catalog.Catalog(folder / "catalog.db") as db:
        found = catalog.synthesize(db, target, task=task, limit=1000, seconds=SECONDS, workers=WORKERS)
    capacities = [each.capacity or 0 for each in found if each.error <= (target.good_enough or 0)]
    yield Comparison(f"shovel, {name}: candidates wanted", wanted, "sized", len(capacities), 1, unit="")
    yield Comparison(
        f"shovel, {name}: best capacity", min(capacities), "reference", REFERENCE_CAPACITY, bar, unit="kN·m"
    )
