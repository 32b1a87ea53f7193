"""The stacking order of a mechanism, beside Shapely testing its outlines for overlap at each degree."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
import shapely

import catalog
from catalog.cad.parts import Parts, parts
from scripts.benchmarks.timing import Comparison, best_time


def run(folder: Path) -> Iterator[Comparison]:
    for name in ("four-bar", "jansen"):
        mechanism = catalog.example(name)
        ours = best_time(partial(_layers, mechanism))
        peer = best_time(partial(_overlaps, parts(mechanism)))
        yield Comparison(
            f"Parts and stacking order of {name}", ours, "Shapely, overlaps at 361 poses", peer, 1
        )
    small, large = (best_time(partial(_sheet, _ladder(links))) for links in (50, 500))
    yield Comparison("Sheet of parts of a 500-link ladder", large, "Ten of 50 links", 10 * small, 1.5)


def _ladder(links: int) -> catalog.Mechanism:
    """A crank that rocks a row of levers, each by a rod from the one before."""
    rungs = range(links // 2)
    points = {f"G{n}": (60.0 * n, -20.0 if n else 0.0) for n in rungs}
    points |= {f"B{n}": (60.0 * n + 1, 20.0 if n else 10.0) for n in rungs}
    bars: dict[str, tuple[str, ...]] = {"ground": tuple(f"G{n}" for n in rungs)}
    bars |= {f"lever {n}": (f"G{n}", f"B{n}") for n in rungs}
    bars |= {f"rod {n}": (f"B{n - 1}", f"B{n}") for n in rungs[1:]}
    crank = catalog.Input("G0", ("ground", "lever 0"))
    return catalog.Mechanism(frame="ground", points=points, links=bars, inputs=(crank,))


def _sheet(mechanism: catalog.Mechanism) -> bytes:
    return catalog.cad_file(mechanism, "parts-svg")


def _layers(mechanism: catalog.Mechanism) -> int:
    return len(parts(mechanism).stacking.layers)


def _overlaps(made: Parts) -> list[tuple[str, str]]:
    motion, outlines = catalog.solve(made.mechanism), {}
    for link, part in made.plain.items():
        ring = np.array(part.outline.exterior.coords) @ [1, 1j]
        turns, shifts = np.exp(1j * np.radians(motion.angles[link])), motion.path_of(link, (0, 0)) @ [1, 1j]
        rings = turns[:, None] * ring + shifts[:, None]
        outlines[link] = shapely.polygons(np.stack([rings.real, rings.imag], axis=-1))
    return [
        (a, b) for a, b in combinations(outlines, 2) if np.any(shapely.intersects(outlines[a], outlines[b]))
    ]
