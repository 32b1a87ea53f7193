import subprocess
from itertools import accumulate

import networkx as nx
import pytest

from catalog import InputError, count
from catalog._native import Ints, compiled, kernel
from catalog.analysis.planarity import is_planar_multigraph
from catalog.chains.family import Family, Series
from catalog.chains.graph import members
from catalog.enumeration.checkpoint import Checkpoint
from catalog.enumeration.counting import estimate_count
from catalog.enumeration.shards import _level, _vector, count_shard, shards
from tests.tools import require_tool

# Chains, and chains with the fractionated ones. The 1-dof counts are OEIS A233288.
COUNTS = {
    (4, 1): (1, 1),
    (5, 2): (1, 1),
    (6, 1): (2, 2),
    (7, 2): (3, 4),
    (8, 1): (16, 16),
    (8, 3): (5, 7),
    (9, 2): (35, 40),
    (9, 4): (6, 10),
    (10, 1): (230, 230),
    (10, 3): (74, 98),
    (10, 5): (8, 14),
    (11, 2): (753, 839),
    (12, 1): (6856, 6856),
    (12, 3): (1962, 2422),
}
WITH_MULTIPLE_JOINTS = {
    (6, 1): [1, 1],
    (7, 2): [3, 2],
    (8, 1): [22, 18, 3, 1],
    (9, 2): [79, 73, 19, 3],
    (10, 1): [763, 1009, 511, 120, 11, 1],
    (10, 3): [189, 203, 61, 10],
}


@pytest.mark.parametrize(("family", "expected"), COUNTS.items())
def test_published_counts(family, expected):
    assert (count(*family), count(*family, fractionated=True)) == expected


@pytest.mark.parametrize(
    ("links", "dof", "expected"), [(14, 1, 318_162), (14, 3, 83_547), (16, 1, 19_819_281)]
)
def test_large_published_counts(links, dof, expected):
    assert count(links, dof, workers=2) == expected


@pytest.mark.parametrize(("family", "each"), WITH_MULTIPLE_JOINTS.items())
def test_multiple_joint_counts(family, each):
    totals = list(accumulate([COUNTS[family][0], *each]))
    assert [count(*family, multiple_joints=most) for most in range(len(totals))] == totals
    assert count(*family, multiple_joints="all") == count(*family, multiple_joints=99) == totals[-1]


def test_the_longest_paths_fit():
    assert count(20, 17, fractionated=True, multiple_joints="all") == 1
    # Three paths between two links, of lengths a ≤ b ≤ c, with no loop under four links and not (1, 1, 1).
    thetas = sum(a + b >= 2 for a in range(19) for b in range(a, 19) if 18 - a - b >= b)
    assert count(20, 15) == thetas


@pytest.mark.long
@pytest.mark.parametrize("loops", [3, 4, 5, 6])
def test_contracted_graphs_equal_nautys(loops):
    geng, multig = require_tool("nauty-geng"), require_tool("nauty-multig")
    expected = 0
    for vertices in range(2, 2 * loops - 1):
        edges = vertices + loops - 1
        kind = "-C" if vertices > 2 else "-c"
        simple = subprocess.run([geng, "-q", kind, str(vertices), f"0:{edges}"], capture_output=True).stdout
        listing = subprocess.run([multig, "-q", "-T", f"-e{edges}"], input=simple, capture_output=True).stdout
        for line in listing.splitlines():
            numbers = list(map(int, line.split()))[2:]
            degrees = [0] * vertices
            for first, second, repeats in zip(numbers[::3], numbers[1::3], numbers[2::3], strict=True):
                degrees[first] += repeats
                degrees[second] += repeats
            expected += min(degrees) >= 3
    assert len(_level(loops, False)) == expected


@kernel
def _planar(graph: Ints) -> int:
    return int(is_planar_multigraph(graph))


@pytest.mark.long
@pytest.mark.parametrize(("loops", "separable"), [(6, False), (5, True)])
def test_planarity_equals_networkx(loops, separable):
    for graph in map(_vector, _level(loops, separable)):
        edges = [tuple(members(edge)) for edge in graph[2:] if edge.bit_count() == 2]
        assert compiled(_planar)(graph) == nx.is_planar(nx.Graph(edges))


def test_estimates_are_exact_when_small_and_close_when_large():
    assert estimate_count(Series(12, 1)) == 6856
    assert estimate_count(Series(16, 1)) == pytest.approx(19_819_281, rel=0.3)


def test_a_count_resumes_and_ignores_a_torn_line():
    checkpoint, first = Checkpoint(Family(13, 4)), shards(Series(13, 4))[0]
    expected = count(13, 4)
    # A wrong figure shows that the saved one is used.
    checkpoint.add(first, count_shard(first) + 1000)
    checkpoint.save()
    with checkpoint._path.open("a") as file:
        file.write(f"\n{first.series.key} {first.number ^ 1} 7")
    assert count(13, 4) == expected + 1000
    assert count(13, 4) == expected


@pytest.mark.parametrize("workers", [0, -1, 1.5, 10**6])
def test_wrong_workers_are_refused(workers):
    with pytest.raises(InputError, match="workers"):
        count(6, 1, workers=workers)
