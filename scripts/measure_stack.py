"""Measure the stack that each kernel takes on large work. Linux only.

Run it as `python -m scripts.measure_stack`. It fails if any takes over half of `ENOUGH_STACK`.
"""

import ctypes
import sys
import tempfile
import threading
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

import catalog
from catalog._native import loader
from catalog._native.threads import ENOUGH_STACK
from catalog.chains.family import Series
from catalog.enumeration.contracted import VERTICES
from catalog.enumeration.shards import _count_chains, _graphs, _vector, shards
from catalog.mechanisms.mechanism import MAX_LINKS

# Each kernel has its own thread. A new stack is all zeros, so the lowest other byte is the high-water mark.
_THREADS: dict[str, ThreadPoolExecutor] = defaultdict(lambda: ThreadPoolExecutor(1))
_caller = loader._caller


def _measured(entry: Callable[..., Any], address: int) -> Callable[..., Any]:
    call = _caller(entry, address)
    return lambda *arguments: _THREADS[entry.__name__].submit(call, *arguments).result()


def _used() -> int:
    libc, attributes = ctypes.CDLL(None), (ctypes.c_int64 * 32)()
    low, size = ctypes.c_size_t(), ctypes.c_size_t()
    libc.pthread_getattr_np(ctypes.c_void_p(threading.get_ident()), attributes)
    libc.pthread_attr_getstack(attributes, ctypes.byref(low), ctypes.byref(size))
    return len(ctypes.string_at(low.value, size.value).lstrip(b"\0"))


def _enumerate(db: catalog.Catalog) -> None:
    db.build(12, 1, workers=1)
    # The need grows with a contracted graph's vertices and its multiple joints.
    for fractionated, dof in ((False, 1), (True, 3)):
        series = Series(20, dof, 0, fractionated)
        largest = max(shards(series), key=lambda shard: _vector(shard.graph)[VERTICES])
        graph = max(_graphs(largest, None), key=itemgetter(VERTICES))
        for multiple_joints in (0, 2, graph[VERTICES] - 1):
            _count_chains(series._replace(multiple_joints=multiple_joints), graph)


def _largest_linkage() -> catalog.Mechanism:
    """A crank and a row of rockers, each coupled to the one before."""
    rockers = MAX_LINKS // 2
    points = {f"G{n}": (3.0 * n, 0.0) for n in range(rockers)}
    points |= {f"T{n}": (3.0 * n + 0.1 * (n % 3), 2.0 + 0.1 * (n % 2)) for n in range(rockers)}
    links = {"frame": [f"G{n}" for n in range(rockers)]}
    links |= {f"rocker{n}": [f"G{n}", f"T{n}"] for n in range(rockers)}
    links |= {f"coupler{n}": [f"T{n - 1}", f"T{n}"] for n in range(1, rockers)}
    data = {"frame": "frame", "inputs": [{"joint": "G0"}], "points": points, "links": links}
    return catalog.mechanism_from_dict(data)


def _solve(_: catalog.Catalog) -> None:
    for mechanism in (_largest_linkage(), catalog.example("stephenson"), catalog.example("excavator")):
        inputs = np.outer(np.linspace(0, 0.1, 40), np.ones(len(mechanism.inputs)))
        catalog.forces(catalog.solve(mechanism, inputs))
        catalog.solve_many(mechanism, [list(mechanism.points.values())] * 16, inputs)
    catalog.assemblies(catalog.example("stephenson"))
    catalog.workspace(catalog.example("excavator"), "Tooth")


def _analyse(db: catalog.Catalog) -> None:
    rungs = [(n, n + 16) for n in range(1, 17)]
    rails = [(n, n + 1) for n in (*range(1, 16), *range(17, 32))]
    ladder = catalog.analyse(catalog.Chain(rungs + rails))
    catalog.draw_chain(ladder)
    list(db.chains(12, 1, where=catalog.ChainFilter(contains=("6-1-1",)), sliders=2, limit=500))
    catalog.sketch_mechanism(db.chain("12-1-1"))


def _synthesize(db: catalog.Catalog) -> None:
    for name in ("heart", "hinge"):
        catalog.synthesize(db, catalog.read_target(name), links=12, seconds=3, workers=1)
    catalog.synthesize(
        db, catalog.read_target("shovel"), task=catalog.read_task("excavator"), seconds=5, workers=1
    )


def main() -> int:
    threading.stack_size(64 << 20)
    loader._caller = _measured
    with tempfile.TemporaryDirectory() as folder, catalog.Catalog(Path(folder) / "catalog.db") as db:
        for work in (_enumerate, _solve, _analyse, _synthesize):
            work(db)
    used = {name: thread.submit(_used).result() for name, thread in _THREADS.items()}
    for name in sorted(used, key=used.__getitem__, reverse=True):
        print(f"{used[name] >> 10:6,} KiB  {name}")
    return int(max(used.values()) > ENOUGH_STACK / 2)


if __name__ == "__main__":
    sys.exit(main())
