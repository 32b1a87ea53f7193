"""Sparse matrices give a large mechanism what dense ones would."""

from dataclasses import replace

import numpy as np
import pytest

from catalog import mobility
from catalog.mechanisms import equations
from catalog.mechanisms.algebra import null_space
from catalog.mechanisms.equations import Equations
from catalog.mechanisms.lengths import exact_sketch
from tests.mechanisms.samples import build, random_mechanism
from tests.mechanisms.sketches import cranks, dyads

ARM = build(
    {f"J{n}": (n, n % 2) for n in range(101)},
    {"ground": "J0"} | {f"L{n}": f"J{n} J{n + 1}" for n in range(100)},
    ["J0 ground L0"],
)


@pytest.mark.parametrize("mechanism", [dyads(40), cranks(70), ARM], ids=["dyads", "cranks", "arm"])
def test_null_spaces_are_those_of_the_dense_matrix(mechanism):
    system = Equations(mechanism)
    full, compact = system(system.sketch)[1], system.compact(system.sketch)[1]
    assert not isinstance(compact, np.ndarray)
    for one, other in ((full, compact), (full.T, compact.T)):
        expected, found = null_space(one), null_space(other)
        np.testing.assert_allclose(found @ found.T, expected @ expected.T, atol=1e-9)


@pytest.mark.parametrize("mechanism", [cranks(3), cranks(9), *map(random_mechanism, range(5))])
def test_mobility_is_the_same_either_way(mechanism, monkeypatch):
    expected = mobility(mechanism)
    monkeypatch.setattr(equations, "_SPARSE_FROM", 0)
    assert mobility(mechanism) == expected


def test_five_hundred_links_take_a_length_without_a_dense_solve(monkeypatch):
    mechanism = dyads(249)
    ends = mechanism.links[list(mechanism.links)[4]][:2]
    length = 1.001 * np.linalg.norm(np.subtract(*map(mechanism.points.get, ends)))
    svd = np.linalg.svd
    monkeypatch.setattr(np.linalg, "solve", None)
    monkeypatch.setattr(
        np.linalg, "svd", lambda a, **options: svd(a, **options) if min(a.shape) < 50 else None
    )
    exact = exact_sketch(replace(mechanism, lengths={ends: length}))
    assert np.linalg.norm(np.subtract(*map(exact.points.get, ends))) == pytest.approx(length, rel=1e-9)
    assert mobility(exact).mobility == 1
