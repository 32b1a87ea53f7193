import logging
import threading
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import catalog
from catalog.dynamics.forces import forces
from catalog.errors import InputError
from catalog.formats.target_file import read_target
from catalog.synthesis.design import ranked
from catalog.synthesis.duty import search
from catalog.synthesis.duty.search import search_duty
from catalog.synthesis.judge import judge
from catalog.synthesis.run import Run
from catalog.synthesis.target import Limits, Target
from catalog.synthesis.way import between
from tests.synthesis.duty.cases import LOADS, POSES, STRUCTURES, duty_for

FIVE_BAR, DIGGER = STRUCTURES["five-bar"], STRUCTURES["digger"]


@pytest.fixture(autouse=True, scope="module")
def little_work():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_LEAST_FIXED_ATTEMPTS", 1)
        patch.setattr(search, "_LEAST_JOBS", 2)
        yield


def best_of(structures, target, run=None, **own):
    verdicts = search_duty(structures, target, run or Run(), **own)
    return ranked([each.design for each in verdicts if not each.broken], target)[0]


@pytest.fixture(scope="module")
def shovel():
    target = read_target("shovel")
    return target, best_of([DIGGER, STRUCTURES["add-link digger"]], target)


@pytest.mark.parametrize("name", STRUCTURES)
def test_every_kind_of_structure_reaches_its_rows(name):
    target = duty_for(STRUCTURES[name])
    design = next(search_duty([STRUCTURES[name]], target, Run())).design
    motion = catalog.solve(design.mechanism, design.inputs)
    assert motion.points["P"] == pytest.approx(target.rows[:, :2], abs=1e-7)
    assert design.transmission >= 30 and not design.inputs[0].any()


@pytest.mark.long
def test_the_shovel_keeps_its_limits_between_the_rows(shovel):
    target, design = shovel
    stations = np.linspace(0, 6, 1201)
    mechanism, motion = design.mechanism, catalog.solve(design.mechanism, between(design.inputs, stations))
    assert motion.limit is None and design.capacity < 4860
    pins = np.array([motion.points[pin] for pin in mechanism.pins])
    assert (pins >= [-3, 0]).all() and (pins <= 12).all()

    found = forces(motion, static=True, loads={"P": between(np.array(target.loads), stations)})
    peaks = np.abs(found.efforts).max(axis=0)
    assert peaks @ np.ptp(design.inputs, axis=0) == pytest.approx(design.capacity, rel=1e-4)
    assert np.abs(found.efforts[::200]).max(axis=0) == pytest.approx(peaks, rel=2e-3)
    assert max(np.hypot(*on.T).max() for pin in mechanism.pins for on in found.reactions[pin].values()) < 3500

    bucket = str(design.effector)
    assert np.abs(motion.angles[bucket][:401]).max() < 5
    others = mechanism.pins.keys() - mechanism.links[bucket]
    assert min(np.hypot(*(motion.points[pin] - motion.points["P"]).T).min() for pin in others) > 3


@pytest.mark.parametrize(
    ("key", "value"), [("width", 0.01), ("clearance", 9), ("tilt", 0.01), ("pin_force", 400)]
)
@pytest.mark.long
def test_the_judge_holds_a_design_to_each_further_limit(shovel, key, value):
    target, design = shovel
    chosen = DIGGER if design.frame == DIGGER.frame else STRUCTURES["add-link digger"]
    tighter = replace(target, limits=replace(target.limits, **{key: value}))
    assert list(judge(chosen, design.mechanism, design.inputs, tighter).broken) == [key]


def test_without_loads_the_rows_are_met_exactly():
    design = best_of([STRUCTURES["triad"]], Target(poses=POSES))
    assert design.error < 1e-9 and design.capacity is None


def test_three_inputs_may_serve_points():
    assert best_of([DIGGER], Target(points=[row[:2] for row in POSES], loads=LOADS)).error < 1e-9


def test_the_poses_of_a_planted_five_bar_are_found_again():
    planted = catalog.Mechanism(
        frame="1",
        points={"A": (0, 0), "B": (-1, 3), "C": (2, 6), "D": (5, 3), "E": (4, 0), "P": (1, 7)},
        links={"1": ("A", "E"), "2": ("A", "B"), "3": ("B", "C", "P"), "4": ("C", "D"), "5": ("D", "E")},
        inputs=(catalog.Input("A", ("1", "2")), catalog.Input("E", ("1", "5"))),
    )
    motion = catalog.solve(
        planted, between(np.array([[0, 0], [-50, -30], [-20, 30], [30, 50]]), np.linspace(0, 3, 9))
    )
    assert best_of([FIVE_BAR], Target(poses=np.c_[motion.points["P"], motion.angles["3"]])).error < 1e-7


@pytest.mark.long
def test_a_tolerance_is_spent_on_capacity_when_the_rows_cannot_be_met():
    poses = [[x, y, 3 * x * y] for x in (0, 1, 2) for y in (0, 1, 2)]
    loose, tight = (
        best_of([FIVE_BAR], Target(poses=poses, loads=[[0, -1]] * 9, tolerance=each)) for each in (0.5, 0.05)
    )
    assert tight.error <= 0.05 < loose.error <= 0.5 and loose.capacity < tight.capacity


def test_hundreds_of_rows():
    turns = np.linspace(0, 2 * np.pi, 300)
    target = Target(points=np.c_[np.cos(turns), np.sin(2 * turns) / 2], loads=[[0, -1]] * 300)
    design = next(search_duty([FIVE_BAR], target, Run())).design
    assert design.inputs.shape == (300, 2) and design.error < 1e-9


def test_pivots_may_be_asked_on_a_line():
    mechanism = best_of([FIVE_BAR], duty_for(FIVE_BAR, pivots=[[-9, -4], [9, -4]])).mechanism
    assert [mechanism.points[pin][1] for pin in mechanism.links["1"]] == pytest.approx([-4, -4])


@pytest.mark.long
def test_a_seed_gives_the_same_designs_with_any_workers():
    structures, target = [FIVE_BAR, STRUCTURES["passive slider"]], duty_for(FIVE_BAR)
    one, three = (best_of(structures, target, Run(seed=5, workers=workers)) for workers in (1, 3))
    assert one.mechanism == three.mechanism


def test_the_clock_and_the_stop_end_the_search(monkeypatch):
    shares, stop = [], threading.Event()
    # A second passes with each report.
    monkeypatch.setattr("catalog.synthesis.run.time", SimpleNamespace(monotonic=lambda: len(shares)))

    def report(share, *_):
        shares.append(share)

    best_of([FIVE_BAR], duty_for(FIVE_BAR), Run(seconds=4, report=report))
    assert shares == [0, 0.25, 0.5, 0.75]
    stop.set()
    best_of([FIVE_BAR], duty_for(FIVE_BAR), Run(seconds=3600, stop=stop, report=report))
    assert shares[4:] == [0]


@pytest.mark.long
def test_a_design_is_improved_with_its_held_points_and_names(shared_db):
    own = catalog.example("excavator")
    poses = [[12, 1, 0], [11, 1, 5], [10.5, 3, 25]]
    target = Target(poses=poses, loads=[[0, -9]] * 3, limits=Limits(transmission=10, longest=12))
    with catalog.Catalog(shared_db) as db:
        (design,) = catalog.synthesize(db, target, start=own, hold=["A", "B", "C"])
    assert all(design.mechanism.points[pin] == own.points[pin] for pin in "ABC")
    assert design.mechanism.links.keys() == own.links.keys()
    assert catalog.solve(design.mechanism, design.inputs).points["P"] == pytest.approx(
        target.rows[:, :2], abs=1e-3
    )


@pytest.mark.parametrize(("name", "point", "step"), [("open-arm", None, 12), ("excavator", "Tooth", 0.2)])
def test_without_loads_a_design_changes_only_as_it_must(shared_db, name, point, step):
    own = catalog.example(name)
    point = point or next(each for each in own.points if each not in own.pins)
    path = catalog.solve(own, np.outer([0, 1, 2], [step] * len(own.inputs))).points[point]
    target = Target(
        points=path[0] + 1.04 * (path - path[0]), limits=Limits(transmission=5, longest=own.size, shortest=0)
    )
    with catalog.Catalog(shared_db) as db:
        (design,) = catalog.synthesize(db, target, start=own)
    moves = [np.subtract(design.mechanism.points[pin], own.points[pin]) for pin in own.pins]
    assert design.error < 1e-9 and np.abs(moves).max() < 0.02 * own.size
    assert np.abs(design.inputs).max() < 4 * step


def test_the_limit_in_the_way_is_named(caplog):
    target = duty_for(STRUCTURES["multiple joint"], effort=0.2, stroke_ratio=1.5, longest=8)
    with caplog.at_level(logging.WARNING, "catalog"):
        verdicts = list(search_duty([STRUCTURES["multiple joint"]], target, Run()))
    assert all(each.broken or each.design.error > target.good_enough for each in verdicts)
    assert "effort" in verdicts[-1].broken


@pytest.mark.parametrize(
    ("target", "words"),
    [
        (Target(curve=[[0, 0], [1, 1], [3, 0]]), "A curve is for one input"),
        (Target(poses=POSES, timing=[0, 1, 2, 3]), "timing"),
        (Target(poses=POSES, limits=Limits(full_turn=True)), "full_turn"),
    ],
)
def test_what_is_for_one_input_is_refused(target, words):
    with pytest.raises(InputError, match=words):
        next(search_duty([FIVE_BAR], target, Run()))
