"""Baranov trusses: their count beside nauty, and their assemblies beside the package lnumber."""

import time
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

import catalog
from catalog._native import compile_ahead
from catalog.analysis.assembly_count import assembly_count, count_assemblies
from scripts.benchmarks.timing import Comparison, best_time, call
from scripts.benchmarks.timing import catalog as command

# lnumber takes long over each, so this many are spread over the family.
_SAMPLE = 12


def laman_graph(truss: catalog.Chain) -> tuple[int, int]:
    """The truss as bars between its pins, in lnumber's code, and the mirror images that this adds."""
    bars, mirrors = set(), 1
    for link in truss.names:
        first, second, *others = (pin for pin, joint in enumerate(truss.joints) if link in joint)
        bars |= {(first, second), *((end, pin) for pin in others for end in (first, second))}
        mirrors <<= len(others)
    pairs = combinations(range(len(truss.joints)), 2)
    return int("".join("01"[pair in bars] for pair in pairs), 2), mirrors


def run(folder: Path) -> Iterator[Comparison]:
    import lnumber

    command("count", "--links", 11, "--dof", 0)
    ours = best_time(lambda: command("count", "--links", 15, "--dof", 0, "--workers", 1), 3)
    theirs = best_time(lambda: call("nauty-geng", "-u", "-C", "-t", "-d2", 15, "21:21"), 1)
    yield Comparison("count, trusses of 15 links, 1 worker", ours, "geng", theirs, 1 / 10)
    inside = best_time(lambda: catalog.count(15, 0, workers=1), 3)
    yield Comparison("The same from Python, without start-up", inside, "geng", theirs, 1 / 10)

    every = list(catalog.Catalog(folder / "trusses.db").chains(11, 0))
    sample = every[:: len(every) // _SAMPLE][:_SAMPLE]
    graphs, start = [laman_graph(truss) for truss in sample], time.perf_counter()
    numbers = [lnumber.lnumber(code) // mirrors for code, mirrors in graphs]
    theirs = time.perf_counter() - start
    assert numbers == [truss.assemblies for truss in sample], numbers
    compile_ahead(count_assemblies)
    ours = best_time(lambda: [assembly_count(truss._graph) for truss in sample])
    yield Comparison(f"Assemblies of {_SAMPLE} trusses of 11 links", ours, "lnumber", theirs, 1 / 10)
