from dataclasses import replace

import numpy as np
import pytest

from catalog import example, mobility
from tests.mechanisms.samples import build, random_mechanism
from tests.mechanisms.sketches import cranks, dyads, extended, loop, transformed

COUNTS = ("gruebler", "first_order", "redundant", "passive", "mobility")
REFERENCE = {
    "slider-crank": (1, 1, 0, 0, 1),
    "stephenson": (1, 1, 0, 0, 1),
    "rowing": (1, 1, 0, 0, 1),
    "three-cranks": (0, 1, 1, 0, 1),
    "wedge": (0, 1, 1, 0, 1),
    "cam-roller": (2, 2, 0, 1, 1),
    "flat-triangle": (0, 1, 1, 0, 0),
    "open-arm": (2, 2, 0, 0, 2),
}
FOUR_BAR = loop((0, 0), (0, 2), (5, 4), (6, 0))
FLAT_DYAD = {"X": (1, 2.4), "Y": (2, 2.8), "Z": (4, 3.6)}
SPECIAL = {
    "flat parallelogram": (loop((0, 0), (1, 0), (4, 0), (3, 0)), (1, 2, 1, 0, 1)),
    "flat change point": (loop((0, 0), (-1, 0), (2, 0), (4, 0)), (1, 2, 1, 0, 1)),
    "flat kite": (loop((0, 0), (2, 0), (0, 0), (3, 0)), (1, 2, 1, 0, 1)),
    "flat five-bar": (loop((0, 0), (2, 0), (1, 0), (5, 0), (3, 0)), (2, 3, 1, 0, 2)),
    "nearly taut five-bar": (loop((1, 0), (28, 0), (21, 0), (6, 0), (0, 0)), (2, 3, 1, 0, 2)),
    "taut four-bar": (loop((0, 0), (1, 0), (3, 0), (7, 0)), (1, 2, 1, 0, 0)),
    "taut five-bar": (loop((0, 0), (1, 0), (3, 0), (4, 0), (7, 0)), (2, 3, 1, 0, 0)),
    "dead centre": (loop((0, 0), (0, 2), (3, 1), (6, 0)), (1, 1, 0, 0, 1)),
    "triangle": (loop((0, 0), (1, 1), (3, 0)), (0, 0, 0, 0, 0)),
    "shaky coupler": (extended(FOUR_BAR, FLAT_DYAD, L2="X Z", left="X Y", right="Y Z"), (1, 2, 1, 0, 1)),
    "shaky dyad that carries a moving one": (
        extended(example("flat-triangle"), {"D": (1, 2), "E": (3, 3)}, one="B D", two="D E", three="E C"),
        (1, 2, 1, 0, 1),
    ),
    "doubled coupler": (extended(FOUR_BAR, {}, twin="J1 J2"), (0, 1, 1, 0, 1)),
    "idle wheel": (extended(FOUR_BAR, {}, wheel="J2"), (2, 2, 0, 1, 1)),
    "marked wheel": (extended(FOUR_BAR, {"M": (5, 5)}, wheel="J2 M"), (2, 2, 0, 0, 2)),
    "open arm on a closed loop": (
        extended(FOUR_BAR, {"E": (6, 6), "H": (8, 6)}, upper="J2 E", fore="E H"),
        (3, 3, 0, 0, 3),
    ),
    "parallel cranks of unequal length": (
        build(
            {"O": (0, 0), "P": (2, 0), "Q": (4, -1), "A": (0, 1), "B": (2, 1), "C": (4, 1)},
            {"ground": "O P Q", "a": "O A", "b": "P B", "c": "Q C", "bar": "A B C"},
            [],
        ),
        (0, 1, 1, 0, 0),
    ),
    "trammel with a crank": (
        build(
            {"O": (0, 0), "A": (6, 0), "B": (0, 8), "M": (3, 4)},
            {"ground": "O", "crank": "O M", "bar": "A M B", "a": "A", "b": "B"},
            [],
            {"X": ("ground a", (6, 0), 0), "Y": ("ground b", (0, 8), 90)},
        ),
        (0, 1, 1, 0, 1),
    ),
}


def counts(mechanism):
    found = mobility(mechanism)
    return tuple(getattr(found, name) for name in COUNTS)


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_table(cli, name):
    record = cli("mobility", name, "--format", "json").json()
    assert tuple(record[key] for key in COUNTS) == REFERENCE[name]
    assert ("note" in record) == (name == "cam-roller")


@pytest.mark.parametrize("name", SPECIAL)
def test_special_geometry(name):
    mechanism, expected = SPECIAL[name]
    assert counts(mechanism) == expected


@pytest.mark.parametrize(
    ("scale", "origin", "degrees"), [(1e-3, 0, 0), (1e6, 0, 37), (1e-3, 1e5 - 3e4j, 101), (1e6, -1e3j, 0)]
)
def test_units_and_origin_do_not_matter(scale, origin, degrees):
    cases = {name: (example(name), expected) for name, expected in REFERENCE.items()} | SPECIAL
    found = {name: counts(transformed(each, scale, origin, degrees)) for name, (each, _) in cases.items()}
    assert found == {name: expected for name, (_, expected) in cases.items()}


@pytest.mark.parametrize("reach", [30, 1e3])
@pytest.mark.parametrize("name", SPECIAL)
def test_a_far_point_does_not_matter(name, reach):
    mechanism, expected = SPECIAL[name]
    far = {"far": (reach * mechanism.size, 0)}
    assert counts(extended(mechanism, far, **{mechanism.frame: "far"})) == expected


def test_a_crank_slightly_out_of_parallel_locks_the_others():
    exact = example("three-cranks")
    assert counts(replace(exact, points={**exact.points, "A3": (4.001, 1)})) == (0, 0, 0, 0, 0)


def test_coordinates_rounded_to_nine_places_keep_a_redundant_mechanism_moving():
    exact = transformed(example("three-cranks"), degrees=37.3, origin=0.1234)
    points = {name: (round(x, 9), round(y, 9)) for name, (x, y) in exact.points.items()}
    assert counts(replace(exact, points=points)) == REFERENCE["three-cranks"]


@pytest.mark.parametrize("seed", range(20))
def test_general_geometry_has_as_many_motions_as_inputs(seed):
    mechanism = random_mechanism(seed, sliding=0)
    dof = len(mechanism.inputs)
    assert counts(mechanism) == (dof, dof, 0, 0, dof)


def test_two_hundred_links():
    assert len(dyads(99).links) == len(cranks(198).links) == 200
    assert counts(dyads(99)) == (1, 1, 0, 0, 1)
    assert counts(cranks(198)) == (-195, 1, 196, 0, 1)


def test_explain_gives_matrices_with_the_first_order_nullity(cli):
    record = cli("mobility", "three-cranks", "--explain", "--format", "json").json()
    a, s = np.array(record["A"]), np.array(record["S"])
    assert a.shape == (len(record["rows"]), len(record["columns"])) == (12, 12)
    np.testing.assert_allclose(s, a.T @ a, atol=1e-12)
    assert np.linalg.matrix_rank(a) == np.linalg.matrix_rank(s) == 11


def test_the_table_names_the_matrices_and_says_what_contacts_leave_unknown(cli):
    status, out, _ = cli("mobility", "cam-roller", "--explain")
    assert status == 0
    for words in ("A, the constraints", "S = AᵀKA", "T across", "roller turn", "first order only"):
        assert words in out
