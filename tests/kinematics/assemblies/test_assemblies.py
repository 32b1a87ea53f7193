import csv
import io
import math
import random
from itertools import combinations

import numpy as np
import pytest

from catalog import InputError, assemblies, example, solve
from catalog.kinematics.assemblies import assemblies as listing
from catalog.kinematics.assemblies.group_equations import place_group
from tests.mechanisms.samples import DYADS, build, four_bar, peaucellier
from tests.mechanisms.sketches import extended, ring, transformed

COUNTS = {
    "slider-crank": 2,
    "wedge": 1,
    "stephenson": 4,
    "rowing": 4,
    "8-bar-1-add-link": 8,
    "8-bar-2-add-links": 4,
    "10-bar-2-add-links": 4,
}
# D, E, F and G of Čavić's solutions 1.1, 1.2, 2.2 and 2.4, and of the mirrored 2.1 and 2.3, recomputed.
ROWING = [
    [124.6635, -185.5835, 105.8674, -56.9495, 149.1089, 33.2180, 180.0561, -45.9481],
    [124.6635, -185.5835, 121.4438, -55.6234, 192.1978, 15.0439, 195.0710, -69.9075],
    [124.6635, 185.5835, 104.3671, 57.1777, 178.8842, 123.8650, 177.1017, 38.8837],
    [124.6635, 185.5835, 138.1786, 56.2879, 237.0920, 41.5862, 170.5870, -11.3486],
]
ROWING_MIRRORED = [
    [124.6635, 185.5835, 250.5120, 152.9931, 242.4103, 53.3218, 309.0420, 106.0970],
    [124.6635, 185.5835, 254.6324, 182.7431, 174.5916, 122.7975, 258.2636, 107.8310],
]


def places(found):
    return np.array([list(each.points.values()) for each in found])


def rows(cli, *arguments):
    return [row["points"] for row in cli("assemblies", *arguments, "--format", "json").json()]


def triad(points):
    links = {"ground": "O P Q", "crank": "Q D", "a": "O A", "b": "P B", "c": "D C", "plate": "A B C"}
    return build(points, links, ["Q ground crank"])


def shape(mechanism, link):
    """The link's points as seen from its first two. A mirror image has another shape."""
    first, *others = (complex(*mechanism.points[name]) for name in mechanism.links[link])
    return [(each - first) * abs(others[0] - first) / (others[0] - first) for each in others]


@pytest.mark.parametrize("name", COUNTS)
def test_reference_counts(cli, name):
    assert len(rows(cli, name)) == COUNTS[name]


@pytest.mark.parametrize("name", [name for name in COUNTS if name != "rowing"])
def test_the_sketch_comes_first_and_every_link_keeps_its_shape(name):
    sketch = example(name)
    found = assemblies(sketch)
    assert found.complete
    np.testing.assert_allclose(places(found)[0], list(sketch.points.values()), atol=1e-10 * sketch.size)
    for each in found:
        for link in sketch.links:
            assert shape(each.mechanism, link) == pytest.approx(shape(sketch, link), abs=1e-10 * sketch.size)
    assert all(abs(one - other).max() > 1e-3 * sketch.size for one, other in combinations(places(found), 2))


@pytest.mark.parametrize("method", ["homotopy", "fixed-point"])
@pytest.mark.parametrize(("mirror", "expected"), [((), ROWING), (("--mirror", "plate"), ROWING_MIRRORED)])
def test_rowing_coordinates(cli, method, mirror, expected):
    found = [
        [x for name in "DEFG" for x in row[name]] for row in rows(cli, "rowing", "--method", method, *mirror)
    ]
    np.testing.assert_allclose(sorted(found, key=lambda row: (row[1] > 0, row[2])), expected, atol=6e-5)


@pytest.mark.parametrize(("scale", "origin"), [(1e-3, 0), (1e6, 0), (1e-3, 1e4 + 2e3j)])
@pytest.mark.parametrize("name", COUNTS)
def test_units_and_origin_do_not_matter(name, scale, origin):
    sketch = example(name)
    found = places(assemblies(transformed(sketch, scale, origin))) @ [1, 1j] / scale - origin * sketch.size
    np.testing.assert_allclose(found, places(assemblies(sketch)) @ [1, 1j], atol=1e-8 * sketch.size)


@pytest.mark.parametrize("kind", DYADS)
def test_each_dyad_includes_the_pose_that_solve_reaches(kind):
    found = assemblies(DYADS[kind], 5)
    assert len(found) == (2 if kind.count("P") < 2 else 1)
    reached = [path[0] for path in solve(DYADS[kind], [5]).points.values()]
    np.testing.assert_allclose(places(found)[0], reached, atol=1e-9)


@pytest.mark.parametrize("value", [-200, -90, 33.3, 720])
def test_at_follows_the_formulas(cli, value):
    angle = math.radians(90 + value)
    reach = math.sqrt(50**2 - (30 * math.sin(angle)) ** 2)
    found = sorted(row["B"][0] for row in rows(cli, "slider-crank", "--at", value))
    assert found == pytest.approx([30 * math.cos(angle) - reach, 30 * math.cos(angle) + reach])
    (wedge,) = rows(cli, "wedge", "--at", value)
    assert wedge["F"] == pytest.approx([2, 2 - value * math.tan(math.radians(30))])


@pytest.mark.parametrize("words", ["--at 10 -5", "--at 10,-5", "--at 10 --at -5"])
def test_several_inputs(cli, words):
    reached = solve(example("open-arm"), [[10, -5]]).points
    assert rows(cli, "open-arm", *words.split()) == [
        {n: pytest.approx(path[0]) for n, path in reached.items()}
    ]


@pytest.mark.parametrize("name", ["stephenson", "rowing", "slider-crank", "8-bar-2-add-links"])
def test_solve_starts_from_any_assembly(cli, name):
    sketch = example(name)
    later = places(assemblies(sketch, 1.01))
    for each in assemblies(sketch, 1):
        path = np.stack(list(solve(sketch, [1, 1.01], start=each).points.values()), axis=1)
        np.testing.assert_allclose(path[0], list(each.points.values()), atol=1e-9 * sketch.size)
        assert abs(later - path[1]).max(axis=(1, 2)).min() < 1e-9 * sketch.size
    motion = cli("solve", name, "--assembly", 2, "--to", 0.1, "--steps", 2, "--format", "json").json()
    assert {n: pytest.approx(path[0], abs=1e-9) for n, path in motion["points"].items()} == rows(cli, name)[1]


@pytest.mark.parametrize("gap", [1e-1, 1e-4, 1e-7])
@pytest.mark.parametrize(
    ("name", "pairs"), [("stephenson", 1), ("8-bar-2-add-links", 1), ("10-bar-2-add-links", 2)]
)
def test_close_pairs_vanish_at_a_limit(name, pairs, gap):
    sketch = example(name)
    limit = solve(sketch, [0, 360]).limit
    before, past = assemblies(sketch, limit - gap), assemblies(sketch, limit + gap)
    assert before.complete
    assert past.complete
    assert len(before) == len(past) + 2 * pairs


def test_a_dyad_has_one_assembly_at_its_limit_and_none_past_it():
    rocking = four_bar(4, 3, 2, 3, degrees=60)
    assert [len(assemblies(rocking, at)) for at in (30 - 1e-8, 30, 30 + 1e-7)] == [2, 1, 0]


def test_no_assembly_is_an_empty_result_with_a_notice(cli):
    status, out, err = cli("assemblies", "10-bar-2-add-links", "--at", 10, "--format", "json")
    assert (status, out.strip()) == (0, "[]")
    assert "cannot be assembled" in err


def test_a_redundant_crank_rules_out_the_crossed_parallelogram():
    assert len(assemblies(example("three-cranks"), 20)) == 1


def test_fixed_point_gives_its_contraction_tests(cli):
    found = assemblies(example("rowing"), method="fixed-point")
    assert found.complete
    assert all((test.slope < 1) == (test.iterations is not None) for test in found.contractions)
    assert sum(test.iterations is not None for test in found.contractions) == 4
    out = cli("assemblies", "rowing", "--method", "fixed-point").out
    assert out.count("converges in") == 4
    assert "cannot converge this way" in out


@pytest.mark.parametrize("seed", [0, 1, 2, 80, 101, 112])
def test_fixed_point_agrees_with_the_homotopy(seed):
    """The last three have a close pair at the edge of a dyad's range, and slopes near −1."""
    rng = random.Random(seed)
    mechanism = triad({name: (rng.random(), rng.random()) for name in "OPQDABC"})
    found = assemblies(mechanism, method="fixed-point")
    assert found.complete
    np.testing.assert_allclose(places(found), places(assemblies(mechanism)), atol=1e-7)


def test_fixed_point_says_what_it_cannot_reach(cli):
    limit = solve(example("stephenson"), [0, 360]).limit
    status, _, err = cli("assemblies", "stephenson", "--method", "fixed-point", "--at", limit - 1e-9)
    assert status == 0
    assert "cannot converge to 2 of the poses" in err


def test_a_branch_that_can_still_move_leaves_the_others(caplog):
    found = assemblies(peaucellier(), 10)
    assert (len(found), found.complete) == (4, False)
    assert found[0].points["P"][0] == pytest.approx(52.5)
    assert "links BP, CP can still move" in caplog.text


def test_a_triad_on_equal_parallel_legs_keeps_its_two_other_assemblies():
    # Half a turn of the crank makes the three legs equal and parallel.
    legs = {
        "O": (0, 0),
        "A": (0, 2),
        "P": (4, 0),
        "B": (4, 2),
        "D": (4.4, 4),
        "C": (3.2, 2.4),
        "Q": (3.8, 2.2),
    }
    near, at = (assemblies(triad(legs), value) for value in (179.999, 180))
    assert (len(near), near.complete, len(at), at.complete) == (6, True, 2, False)
    for each in at:
        assert min(math.dist(each.points["A"], other.points["A"]) for other in near) < 1e-3


def test_a_group_that_can_only_move_is_refused():
    assert assemblies(four_bar(1, 1, 3, 3), -90.001)
    with pytest.raises(InputError, match="can still move"):
        assemblies(four_bar(1, 1, 3, 3), -90)


def test_a_group_of_more_than_fourteen_bodies_is_a_search(caplog):
    found = assemblies(ring(8))
    assert not found.complete
    assert "some assemblies may be missing" in caplog.text
    np.testing.assert_allclose(places(found)[0], list(ring(8).points.values()), atol=1e-8)
    with pytest.raises(InputError, match="42 bodies"):
        assemblies(ring(21))


def test_csv_has_a_row_for_each_assembly(cli):
    table = csv.DictReader(io.StringIO(cli("assemblies", "slider-crank", "--format", "csv").out))
    assert [(row["assembly"], round(float(row["B.x"]))) for row in table] == [("1", 40), ("2", -40)]


def test_too_many_assemblies_are_refused_at_once(monkeypatch):
    tried = []
    monkeypatch.setattr(listing, "place_group", lambda *given: tried.append(given) or place_group(*given))
    mechanism = four_bar(4, 1, 4, 3)
    for n in range(12):
        mechanism = extended(mechanism, {f"B{n}": (2, 4 + n)}, **{f"a{n}": f"A B{n}", f"c{n}": f"C B{n}"})
    with pytest.raises(InputError, match="too many assemblies"):
        assemblies(mechanism)
    assert len(tried) < 50


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("rowing --mirror plank", "mirror: unknown link 'plank'"),
        ("rowing --mirror ground", "mirror: ground is the frame"),
        ("rowing --at nan", "at: every value must be a finite number"),
        ("rowing --at ten", "--at takes a number"),
        ("rowing --at 1 2", "at: give one value for each input"),
        ("rowing --mirorr plate", "--mirorr is not an option"),
        ("8-bar-2-add-links --method fixed-point", "Use the default method"),
        ("cam-roller", "contacts.T"),
        ("flat-triangle", "cannot move"),
        ("6-1-2", "A chain has no dimensions"),
    ],
)
def test_bad_calls(cli, words, message):
    status, out, err = cli("assemblies", *words.split())
    assert (status, out) == (2, "")
    assert message in err
