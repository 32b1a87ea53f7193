"""The options that choose what is sized: filters, tasks, one chain, and a design of one's own."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import catalog
from catalog import CatalogError, ChainFilter, InputError, Limits, Target
from catalog.cli.designs import check_output
from catalog.synthesis.candidates import of_chain
from catalog.synthesis.judge import judge
from catalog.synthesis.search.pools import works
from catalog.synthesis.search.topology import Topology

FOUR_BAR = catalog.Chain([(1, 2), (2, 3), (3, 4), (4, 1)])
ARCH = np.array([[0, 0], [20, 14], [45, 20], [70, 15], [90, 2]])
SINE = Target(function=[[x, 50 * np.sin(np.radians(x))] for x in range(0, 90, 10)])


@pytest.fixture
def size(shared_db, monkeypatch):
    monkeypatch.setattr("catalog.synthesis.search.evolution._JOBS", dict.fromkeys(range(4, 14, 2), 20))
    with catalog.Catalog(shared_db) as db:
        yield lambda target, **options: catalog.synthesize(db, target, workers=1, **options)


def test_filters_that_leave_no_chain_are_the_cause(size):
    with pytest.raises(CatalogError, match="no chain of 4 or 6 or 8 links passes the filters"):
        size(Target(points=ARCH), where=ChainFilter(planar=False))


def test_filters_that_leave_no_candidate_are_the_cause(size):
    with pytest.raises(CatalogError, match="the filters leave none"):
        size(Target(points=ARCH), links=6, where=ChainFilter(add_links=3))


def test_a_size_without_chains_is_not_blamed_on_the_limits(size, caplog):
    caplog.set_level("INFO", "catalog")
    assert {each.links for each in size(Target(points=ARCH), where=ChainFilter(max_degree=2))} == {4}
    assert "Nothing with" not in caplog.text


def test_a_task_without_a_family_has_the_usual_one(size):
    task = catalog.parse_task("[pair]\nadjacent = false")
    assert [each.chain for each in size(Target(points=ARCH), task=task, max_links=4)] == ["4-1-1"]


def test_a_candidate_has_the_same_links_with_each_actuation(shared_db):
    watt = catalog.Chain([(1, 2), (2, 3), (3, 4), (4, 1), (4, 5), (5, 6), (6, 1)])
    with catalog.Catalog(shared_db) as db:
        pairs = {(each.frame, each.effector) for each in of_chain(db, watt, None, None, (), (), 0)}
    mirror = {1: 1, 4: 4, 2: 6, 6: 2, 3: 5, 5: 3}
    assert not any((mirror[f], mirror[e]) in pairs - {(f, e)} for f, e in pairs)


def test_a_motor_between_moving_links_may_sit_on_the_end_effector(size):
    (design,) = size(Target(points=ARCH), chain=FOUR_BAR, frame=1, effector=3, actuators=[(2, 3)])
    assert design.error < 1e-6
    assert catalog.solve(design.mechanism, design.inputs).points["P"] == pytest.approx(ARCH, abs=1e-5)


def test_half_a_cylinder_is_an_end_effector_only_if_asked_for(shared_db):
    with catalog.Catalog(shared_db) as db:
        for effector, found in ((None, [4]), (3, [3])):
            assert [each.effector for each in of_chain(db, FOUR_BAR, 1, effector, (), [(2, 3)], 0)] == found


def test_a_function_needs_its_input_on_the_frame(size):
    with pytest.raises(InputError, match="rotary input on the frame"):
        size(SINE, chain=FOUR_BAR, frame=1, actuators=[(2, 3)])


def test_the_lengths_of_a_function_are_parts_of_its_pivots_distance(size, caplog):
    wanted = replace(SINE, scatter=0.1)
    with pytest.raises(InputError, match=r"shortest.*1 apart"):
        size(replace(wanted, limits=Limits(shortest=20, longest=150)))
    with pytest.raises(InputError, match="links"):
        size(wanted, links=99)
    assert "scatter is 10% of their distance" in caplog.text


def test_the_frame_is_no_end_effector(size):
    with pytest.raises(InputError, match="is the frame"):
        size(Target(points=ARCH), chain=FOUR_BAR, frame=1, effector=1)


def test_a_slide_on_the_frame_is_no_cylinder_and_may_be_timed_past_360(size):
    target = Target(points=20 * ARCH, timing=[0, 200, 400, 600, 800], limits=Limits(stroke_ratio=1.001))
    (design,) = size(target, chain=FOUR_BAR, frame=1, effector=3, cylinders=[(1, 2)])
    assert design.drives[0].closed_length is None
    assert design.drives[0].travel == pytest.approx(800)
    for options in ({}, {"chain": FOUR_BAR}):
        with pytest.raises(InputError, match="covers 800°, and the limit is one turn"):
            size(target, **options)


def test_a_reversed_input_stays_reversed(size):
    own = catalog.example("four-bar")
    own = replace(own, inputs=(catalog.Input("O", ("crank", "ground")),))
    timing = np.linspace(0, 90, 7)
    points = catalog.solve(own, timing).points["P"]
    (design,) = size(Target(points=points, timing=timing, limits=Limits(longest=200)), start=own)
    assert (design.mechanism.inputs, design.actuators) == (own.inputs, (("crank", "ground"),))
    assert design.error < 1e-6
    assert np.diff(design.inputs[:, 0]) == pytest.approx(15)


@pytest.mark.parametrize("way", [1, -1])
def test_a_function_runs_either_way_with_its_pivots_held(size, way):
    own, turns = catalog.example("four-bar"), np.linspace(10, 100, 7)[::way]
    target = Target(function=np.c_[turns, catalog.solve(own, turns).angles["rocker"]])
    (design,) = size(target, start=own, hold=["O", "C"])
    assert design.error < 1e-6
    assert (design.mechanism.points["O"], design.mechanism.points["C"]) == ((0, 0), (1, 0))


@pytest.mark.parametrize("seed", range(3))
def test_of_exact_fits_the_least_changed_is_taken(size, seed):
    own = catalog.example("four-bar")
    points = catalog.solve(own, [0, 60, 120]).points["P"] * [1.01, 1]
    (design,) = size(Target(points=points, limits=Limits(longest=200)), start=own, seed=seed)
    assert design.error < 1e-6
    assert max(np.hypot(*np.subtract(design.mechanism.points[pin], own.points[pin])) for pin in "OC") < 2


def test_a_move_that_joins_two_links_twice_is_dropped():
    for last in ((3, 0), (0, 2, 3)):
        joints = ((0, 1), (1, 2), (2, 3), (0, 3), last)
        assert not works(Topology(4, joints, frozenset(), 0, (0, 1), 2), False)


def test_a_first_compile_in_the_judge_does_not_use_up_the_seconds(size, monkeypatch):
    clock, judged = [0.0], []

    def now():
        clock[0] += 0.01
        return clock[0]

    def slow_at_first(*arguments):
        clock[0] += 0 if judged else 60
        judged.append(clock[0])
        return judge(*arguments)

    for module in ("run", "one_input"):
        monkeypatch.setattr(f"catalog.synthesis.{module}.time", SimpleNamespace(monotonic=now))
    monkeypatch.setattr("catalog.synthesis.search.reporting.judge", slow_at_first)
    shares = []
    size(Target(points=ARCH), links=4, seconds=1, progress=lambda share, *_: shares.append(share))
    assert any(0.3 < share < 0.9 for share in shares)


def test_a_file_of_another_kind_does_not_become_a_folder(tmp_path):
    with pytest.raises(InputError, match="takes a folder"):
        check_output(tmp_path / "best.gif")
    assert not list(tmp_path.iterdir())


def test_stackable_designs_have_room_for_their_parts(size):
    sizes = {"width": 10, "hole": 3.2, "thickness": 3}
    (design,) = size(Target(points=ARCH), links=4, stackable=sizes)
    assert catalog.parts(catalog.solve(design.mechanism, design.inputs), **sizes).stacking.layers
    at, links = design.mechanism.points, design.mechanism.links
    assert min(math.dist(at[names[0]], at[names[1]]) for names in links.values()) >= 10
    for slip in ({"wide": 3}, "yes", {"width": 3, "hole": 4}):
        with pytest.raises(InputError):
            size(Target(points=ARCH), stackable=slip)
