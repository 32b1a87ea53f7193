"""Export and solve every driven 10-link mechanism and every 12-link excavator candidate.

Run it as `python -m scripts.solve_all`. The tests run the same check on the 8-link mechanisms and on samples.
"""

import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from catalog import (
    Catalog,
    CatalogError,
    Chain,
    Motion,
    drive,
    driven_mechanisms,
    procedure,
    read_task,
    select,
    solve,
)
from catalog.analysis.actuators import Actuator, actuator_sets
from catalog.chains.chain import Link
from catalog.formats.mechanism_file import mechanism_text, parse_mechanism
from catalog.synthesis.sketching.sketch import sketch_mechanism

RIGID = 1e-9


class Case(NamedTuple):
    name: str
    chain: Chain
    frame: Link
    actuators: tuple[Actuator, ...]
    add_links: int
    cylinders: tuple[Actuator, ...] = ()


def driven_cases(db: Catalog, links: int) -> Iterator[Case]:
    for chain in db.chains(links=links, dof=1):
        for each in driven_mechanisms(chain):
            yield Case(str(chain.id), chain, each.frame, each.actuators, each.add_links)


def excavator_cases(db: Catalog) -> Iterator[Case]:
    """Each valid choice of cylinders of each candidate; or, for one that has none, any valid actuators."""
    for found in select(db, replace(read_task("excavator"), links=(12,))):
        if not found.actuations:
            driven = drive(found.chain, found.frame, next(iter(actuator_sets(found.chain))))
            yield Case(str(found.id), found.chain, found.frame, driven.actuators, driven.add_links)
        for each in found.actuations or ():
            yield Case(
                str(found.id), found.chain, found.frame, each.actuators, each.add_links, each.cylinders
            )


def stretch(motion: Motion) -> float:
    """The most that a distance within a link changes, as a part of the mechanism's size."""
    sketch, worst = motion.mechanism.points, 0.0
    for points in motion.mechanism.links.values():
        for p, q in combinations(points, 2):
            lengths = np.linalg.norm(motion.points[p] - motion.points[q], axis=1)
            worst = np.abs(lengths - np.linalg.norm(np.subtract(sketch[p], sketch[q]))).max(initial=worst)
    return worst / motion.mechanism.size


def fault(case: Case) -> str | None:
    """What is wrong when a mechanism is exported, read back and solved over its whole range."""
    try:
        sketch = sketch_mechanism(case.chain, case.frame, case.actuators, cylinders=case.cylinders)
        mechanism = parse_mechanism(mechanism_text(sketch), case.name)
        motion, add_links = solve(mechanism, steps=101), len(procedure(mechanism).add_links)
    except CatalogError as error:
        return str(error)
    if add_links != case.add_links:
        return f"{add_links} Add-links, where the catalog has {case.add_links}"
    if len(motion) < 101:
        return f"only {len(motion)} poses"
    return None if stretch(motion) < RIGID else f"a link stretches by {stretch(motion):.1e}"


def main() -> int:
    with tempfile.TemporaryDirectory() as folder, Catalog(Path(folder) / "catalog.db") as db:
        sets = {
            "driven 10-link mechanisms": list(driven_cases(db, 10)),
            "excavator actuations": list(excavator_cases(db)),
        }
    failed = 0
    with ProcessPoolExecutor() as pool:
        for title, cases in sets.items():
            faults = [
                (case, why)
                for case, why in zip(cases, pool.map(fault, cases, chunksize=20), strict=True)
                if why
            ]
            for case, why in faults:
                print(f"{case.name}, frame {case.frame}, actuators {case.actuators}: {why}")
            print(f"{len(cases) - len(faults):,} of {len(cases):,} {title} solve.", flush=True)
            failed += len(faults)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
