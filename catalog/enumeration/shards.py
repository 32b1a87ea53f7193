"""A series in independent parts. A shard is a contracted graph, and holds the chains of its descendants."""

import random
import sys
import threading
from collections.abc import Callable, Iterator
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from catalog._native import Ints, compile_ahead, compiled_if_worthwhile, fingerprint, int_vector, ints
from catalog.chains.family import Series
from catalog.enumeration.contracted import EDGES, GRAPH_SIZE
from catalog.enumeration.ears import MAX_CHILDREN, contracted_graphs
from catalog.enumeration.expansion import list_chains
from catalog.errors import CatalogError

_SINGLE_LOOP = (1, 1, 0b1)
_THETA = (2, 3, 0b11, 0b11, 0b11)
_FIGURE_EIGHT = (1, 2, 0b1, 0b1)
_DUMBBELL = (2, 3, 0b01, 0b10, 0b11)

# Deeper than this there would be more shards than are worth handing out.
_SHARD_LOOPS = {False: 7, True: 6}
_FIRST_ROOM = 4096
_LINKS_IN_PYTHON = 10
# So little work takes less time than loading machine code does.
_LINKS_WITHOUT_LLVM, _EDGES_WITHOUT_LLVM = 7, 3


class Shard(NamedTuple):
    series: Series
    number: int
    graph: bytes
    # For a part of a shard: its first descendant, the chains of that one to pass over, and its own chains.
    first: int = 0
    skip: int = 0
    size: int = sys.maxsize


class Batch(NamedTuple):
    """The chains on one contracted graph, two numbers each, as `expansion.expand` takes them."""

    graph: Ints
    chains: Ints


def prepare(series: Series, *others: Callable[..., Any]) -> None:
    """Compile what a large series needs, in one wait and before the work goes to other threads."""
    if series.links > _LINKS_IN_PYTHON:
        compile_ahead(*others, list_chains, contracted_graphs)


def shards(series: Series) -> list[Shard]:
    """The same shards on every machine, shuffled so that any run of them is a fair sample of the work."""
    prepare(series)
    graphs = _level(_shard_loops(series), series.fractionated)
    every = [Shard(series, number, graph) for number, graph in enumerate(graphs)]
    random.Random(0).shuffle(every)
    return every


def sharding_method() -> str:
    """Changes whenever the shards might, so that parts of different divisions are never added up."""
    return fingerprint(contracted_graphs, list_chains, shards)


def count_shard(shard: Shard, stop: threading.Event | None = None) -> int:
    """The number of the shard's chains. Once `stop` is set, the result is short and must be dropped."""
    return sum(_count_chains(shard.series, graphs) for graphs in _broods(shard, stop))


def shard_chains(shard: Shard, stop: threading.Event | None = None) -> Iterator[Batch]:
    """The shard's chains, until `stop` is set. Each batch is overwritten by the next."""
    found, skip, left = ints(2 * _FIRST_ROOM + 1), shard.skip, shard.size
    for graph in islice(_graphs(shard, stop), shard.first, None):
        while 2 * (count := _count_chains(shard.series, graph, found)) >= len(found):
            found = ints(2 * count + 1)
        if taken := min(count - skip, left):
            yield Batch(graph, found[2 * skip + 1 : 2 * (skip + taken) + 1])
        skip, left = 0, left - taken
        if not left:
            return


def even_shards(series: Series, most: int) -> list[Shard]:
    """The shards that have chains, cut into parts of at most so many. This counts the series."""
    parts: list[Shard] = []
    for shard in shards(series):
        before = 0
        for place, graph in enumerate(_graphs(shard, None)):
            count = _count_chains(series, graph)
            for skip in range(-before % most, count, most):
                parts.append(Shard(series, len(parts), shard.graph, place, skip, most))
            before += count
    return parts


def _graphs(shard: Shard, stop: threading.Event | None) -> Iterator[Ints]:
    return (graph for graphs in _broods(shard, stop) for graph in _split(graphs))


def _broods(shard: Shard, stop: threading.Event | None) -> Iterator[Ints]:
    """The shard's contracted graphs with the series' number of loops, a few at a time, end to end."""
    series = shard.series
    for graphs in _descendants(
        _vector(shard.graph), series.loops - _shard_loops(series), series.fractionated
    ):
        # With multiple joints each graph is much more work, and a stop should not have to wait for several.
        for part in _split(graphs) if series.multiple_joints else [graphs]:
            if stop is not None and stop.is_set():
                return
            yield part


def _split(graphs: Ints) -> list[Ints]:
    return [graphs[start : start + GRAPH_SIZE] for start in range(0, len(graphs), GRAPH_SIZE)]


def _count_chains(series: Series, graphs: Ints, found: Ints | None = None) -> int:
    """The number of the series' chains on some contracted graphs. As many as fit are written to `found`."""
    found = ints(1) if found is None else found
    run = list_chains if series.links <= _LINKS_WITHOUT_LLVM else compiled_if_worthwhile(list_chains)
    count = run(graphs, len(graphs) // GRAPH_SIZE, *series, found, len(found) // 2)
    if count < 0:
        raise CatalogError(f"A contracted graph of {series.family} has more symmetry than can be handled.")
    return count


def _shard_loops(series: Series) -> int:
    if series.loops <= 2:
        return series.loops
    return min(series.loops - 1, _SHARD_LOOPS[series.fractionated])


@cache
def _level(loops: int, separable: bool) -> list[bytes]:
    """Every contracted graph with so many loops."""
    if loops > 2:
        families = (_children(_vector(parent), separable) for parent in _level(loops - 1, separable))
        return [graph.tobytes() for graphs in families for graph in _split(graphs)]
    roots: list[tuple[int, ...]]
    if loops == 2:
        roots = [_THETA, _FIGURE_EIGHT, _DUMBBELL] if separable else [_THETA]
    else:
        roots = [] if separable else [_SINGLE_LOOP]
    return [int_vector(root + (0,) * (GRAPH_SIZE - len(root))).tobytes() for root in roots]


def _descendants(graphs: Ints, generations: int, separable: bool) -> Iterator[Ints]:
    if not generations:
        yield graphs
        return
    for graph in _split(graphs):
        yield from _descendants(_children(graph, separable), generations - 1, separable)


def _children(graph: Ints, separable: bool) -> Ints:
    children = ints(MAX_CHILDREN * GRAPH_SIZE)
    run = (
        contracted_graphs
        if graph[EDGES] <= _EDGES_WITHOUT_LLVM
        else compiled_if_worthwhile(contracted_graphs)
    )
    return children[: run(graph, separable, children) * GRAPH_SIZE]


def _vector(graph: bytes) -> Ints:
    return memoryview(bytearray(graph)).cast("q")
