"""What the search finds, measured again here by plain sampling."""

import math
import threading
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
import shapely

import catalog
from catalog import CatalogError, ChainFilter, InputError, Limits, Target

TARGETS = Path(__file__).parents[1] / "reference" / "targets"
STEPHENSON = catalog.Chain.from_maxcode(28819, 6)


@pytest.fixture
def db(shared_db):
    return catalog.Catalog(shared_db)


@pytest.fixture
def brief(monkeypatch):
    """Fixed work of so many jobs for each number of links, which no load on the machine can change."""

    def set_jobs(jobs):
        monkeypatch.setattr("catalog.synthesis.search.evolution._JOBS", dict.fromkeys(range(4, 14, 2), jobs))

    set_jobs(20)
    return set_jobs


def reference(name):
    return catalog.read_target(TARGETS / f"{name}.toml")


def curve_error(target, path):
    rows = np.r_[target.rows, target.rows[:1]] if target.is_closed else target.rows
    lines = shapely.LineString(rows), shapely.LineString(path)
    shares = (np.arange(700) + 0.5) / 700
    squares = [
        np.mean(shapely.distance(one.interpolate(shares, normalized=True), other) ** 2)
        for one, other in (lines, lines[::-1])
    ]
    return math.sqrt(sum(squares) / 2)


def check(design, target):
    """The design moves, keeps the limits, and has the error that it claims."""
    mechanism, rules, inputs = design.mechanism, target.rules, design.inputs[:, 0]
    last = inputs[0] + math.copysign(360, inputs[-1] - inputs[0]) if rules.full_turn else inputs[-1]
    motion = catalog.solve(mechanism, np.linspace(inputs[0], last, 1500))
    assert motion.limit is None
    assert (
        min(each.min() for each in catalog.readings(motion).transmission_angles.values())
        >= rules.transmission
    )
    for link, points in mechanism.links.items():
        for one, other in combinations(points, 2):
            span = math.dist(mechanism.points[one], mechanism.points[other])
            assert span <= rules.longest
            assert span >= rules.shortest or link == mechanism.frame or "P" in (one, other)
    if target.kind == "curve":
        path = catalog.solve(mechanism, np.linspace(inputs[0], inputs[-1], 1500)).points["P"]
        assert curve_error(target, path) == pytest.approx(design.error, rel=0.05, abs=2e-6 * target.size)
    elif target.kind == "points":
        misses = catalog.solve(mechanism, inputs).points["P"] - target.rows
        assert math.sqrt((misses**2).sum(axis=1).mean()) == pytest.approx(design.error, abs=1e-9)


@pytest.mark.parametrize(
    ("name", "figure"),
    [
        ("kunjur-18", 0.00904),
        ("ellipse-10", 0.000105),
        ("line-6", 1e-10),
        ("logarithm", 0.0038),
        ("five-poses", 1e-8),
    ],
)
def test_the_published_four_bars_are_reached(db, brief, name, figure):
    # The best published ellipse has 0.00041.
    brief(50)
    target = reference(name)
    (best,) = catalog.synthesize(db, target, links=4)
    assert (len(target.rows) * best.error**2 if target.kind == "points" else best.error) <= figure
    check(best, target)


@pytest.mark.long
def test_each_number_of_links_does_better_and_all_keep_the_limits(db, brief):
    brief(40)
    target = reference("jansen-foot")
    designs = catalog.synthesize(db, target, limit=4)
    best = {design.links: 100 * design.error / target.size for design in reversed(designs)}
    assert best[8] < 0.019 and best[8] < best[6] < 0.1 and best[4] < 0.85
    assert len({(each.chain, each.frame, each.effector) for each in designs}) == len(designs)
    for design in designs:
        check(design, target)
        assert catalog.isomorphism(design.mechanism.to_chain(), db.chain(design.chain))
        assert set(map(frozenset, design.mechanism.to_chain().joints)) == set(
            map(frozenset, db.chain(design.chain).joints)
        )
        assert db.chain(design.chain).inversion(design.frame).frame == design.frame


def planted(chain, frame, actuator, effector, seed, turn):
    """A random mechanism that moves so far with fair transmission, and its motion."""
    mechanism = catalog.sketch_mechanism(chain, frame, [actuator], effector=effector)
    random = np.random.default_rng(seed)
    batches, inputs = random.normal(0, 10, (160, 25, len(mechanism.points), 2)), np.linspace(0, turn, 30)
    moving = (batch[catalog.solve_many(mechanism, batch, inputs).reached == 30] for batch in batches)
    for sketch in (sketch for batch in moving for sketch in batch):
        own = replace(mechanism, points=dict(zip(mechanism.points, sketch, strict=True)))
        motion = catalog.solve(own, np.linspace(0, turn, 241))
        if min(each.min() for each in catalog.readings(motion).transmission_angles.values()) > 20:
            return motion
    pytest.fail("no such mechanism")


def wide(motion):
    return Limits(transmission=15, longest=2 * motion.mechanism.size, shortest=0.01)


@pytest.mark.parametrize("seed", range(2))
def test_a_planted_coupler_curve_is_found_again(db, brief, seed):
    brief(40)
    motion = planted(catalog.Chain.from_maxcode(51, 4), 1, (1, 2), 4, seed, 360)
    target = Target(curve=motion.points["P"], limits=wide(motion))
    assert catalog.synthesize(db, target, links=4)[0].error < 1e-4 * target.size


@pytest.mark.long
@pytest.mark.parametrize("seed", range(2))
def test_a_planted_stephenson_with_an_add_link_is_found_again(db, brief, seed):
    brief(80)
    motion = planted(STEPHENSON, 1, (1, 4), 6, seed, 100)
    rows = np.c_[motion.points["P"], motion.angles["6"]][::20]
    target = Target(poses=rows, timing=motion.inputs[::20], limits=wide(motion))
    best = catalog.synthesize(db, target, links=6, where=ChainFilter(add_links=1))[0]
    assert best.error < 1e-7 * target.size
    assert (best.chain, catalog.procedure(best.mechanism).add_links != ()) == ("6-1-2", True)


@pytest.mark.long
def test_a_seed_gives_the_same_designs_with_any_workers(db, brief):
    runs = [catalog.synthesize(db, reference("square"), max_links=6, seed=3, workers=n) for n in (1, 3)]
    assert [each.to_dict() for each in runs[0]] == [each.to_dict() for each in runs[1]]


@pytest.mark.long
def test_sliders_and_multiple_joints_are_searched(db, brief):
    brief(60)
    target = reference("half-moon")
    designs = catalog.synthesize(db, target, max_links=6, sliders=1, multiple_joints=1, limit=40)
    assert any(each.sliders for each in designs) and any("m1" in each.chain for each in designs)
    for design in [each for each in designs if each.sliders or "m1" in each.chain][:4]:
        check(design, target)


@pytest.mark.long
def test_filters_hold_for_linkages_that_grew(db, brief):
    designs = catalog.synthesize(db, reference("heart"), links=8, where=ChainFilter(without="6-1-1"))
    assert designs
    assert not any(catalog.find_subchain(db.chain(each.chain), db.chain("6-1-1")) for each in designs)


@pytest.mark.long
def test_twelve_links_are_reached(db, brief):
    brief(8)
    (best,) = catalog.synthesize(db, reference("square"), links=12, limit=1)
    assert best.chain.startswith("12-1-")
    check(best, reference("square"))


def test_one_chain_keeps_its_names_and_its_choices(db, brief):
    chain = catalog.parse_chain("base-crank crank-rod rod-lever lever-base")
    best, *_ = catalog.synthesize(
        db, reference("heart"), chain=chain, frame="base", actuators=[("base", "lever")]
    )
    assert (best.chain, best.frame, best.effector, best.actuators) == (
        "4-1-1",
        "base",
        "rod",
        (("base", "lever"),),
    )


def test_one_cylinder_keeps_its_stroke_ratio_and_its_effort(db, brief):
    task = catalog.Task(links=(6,), dof=1, actuators=catalog.ActuatorRule(kind="cylinders"))
    limits = Limits(stroke_ratio=1.5, effort=4)
    target = Target(poses=[[0, 0, 0], [1, 3, 10], [0, 6, 40]], loads=[[0, -1]] * 3, limits=limits)
    best = catalog.synthesize(db, target, task=task)[0]
    (drive,) = best.drives
    assert best.cylinders and best.error < 1e-3 * target.size
    assert drive.effort <= 4 and drive.travel <= 0.5 * drive.closed_length


def peak_times_travel(design, target):
    """The capacity by virtual work, from positions alone."""
    rows, loads = design.inputs[:, 0], np.array(target.loads, dtype=float)
    if target.rules.full_turn:
        rows, loads = np.r_[rows, rows[0] + math.copysign(360, rows[-1] - rows[0])], np.r_[loads, loads[:1]]
    stations = np.linspace(0, len(rows) - 1, 4000 * (len(rows) - 1) + 1)
    inputs, fx, fy = (np.interp(stations, range(len(rows)), each) for each in (rows, *loads.T))
    dx, dy = np.diff(catalog.solve(design.mechanism, inputs).points["P"], axis=0).T
    return np.abs((fx[1:] * dx + fy[1:] * dy) / np.diff(inputs)).max() * np.ptp(rows)


@pytest.mark.parametrize(
    ("full_turn", "links", "most"),
    [(False, 4, 100), pytest.param(False, 6, 100, marks=pytest.mark.long), (True, 4, 550)],
)
def test_a_press_is_sized_for_the_least_capacity(db, brief, full_turn, links, most):
    brief(100)
    # A four-bar that only meets these points needs about 400, or 750 with a full turn.
    rows = {"points": [[0, 10], [0, 3], [0, 1], [0, 0]], "loads": [[0, 1], [0, 1], [0, 20], [0, 50]]}
    target = Target(**rows, limits=Limits(full_turn=full_turn))
    best = catalog.synthesize(db, target, links=links)[0]
    assert best.error <= target.size / 1000 and best.capacity < most
    assert best.capacity == pytest.approx(peak_times_travel(best, target), rel=2e-3)


def test_an_effort_is_kept_on_the_way_back_too(db, brief):
    limits = Limits(full_turn=True, effort=4)
    target = Target(points=[[0, 0], [1, 3], [0, 6]], loads=[[0, -1]] * 3, limits=limits)
    (best,) = catalog.synthesize(db, target, links=4)
    assert best.error <= target.size / 1000 and peak_times_travel(best, target) <= 4 * math.tau


def test_the_end_effectors_pins_may_be_asked_to_lie_on_a_line(db, brief):
    poses = [[0, 0, 0], [10, 40, 20], [45, 70, 60]]
    target = Target(poses=poses, limits=Limits(effector_pins=[[-40, -10], [40, -10]]))
    (best,) = catalog.synthesize(db, target, links=4)
    link, at = str(best.effector), best.mechanism.points
    zero = np.mean(np.array(poses)[:, 2] - catalog.solve(best.mechanism, best.inputs).angles[link])
    pins = np.array([at[pin] for pin in best.mechanism.links[link] if pin != "P"])
    arms = (pins - at["P"]) @ [1, 1j] * np.exp(-1j * np.radians(zero))
    assert arms.imag == pytest.approx([-10, -10], abs=1e-6)


def test_boxes_are_kept_even_if_one_is_a_line(db, brief):
    limits = Limits(pivots=[[-50, -30], [150, -30]], box=[[-60, -60], [160, 60]])
    target = Target(points=[[0, 0], [30, 10], [60, 12], [100, 0]], limits=limits)
    (best,) = catalog.synthesize(db, target, links=4)
    motion = catalog.solve(best.mechanism, np.linspace(*best.inputs[[0, -1], 0], 500))
    assert [best.mechanism.points[pin][1] for pin in best.mechanism.links[str(best.frame)]] == [-30, -30]
    assert all((np.abs(motion.points[pin] - [50, 0]) <= [110, 60]).all() for pin in best.mechanism.pins)


def test_many_untimed_points_each_get_an_input(db, brief):
    path = catalog.solve(catalog.example("four-bar"), np.linspace(0, 200, 150)).points["P"]
    target = Target(points=path, limits=Limits(longest=1000, shortest=1))
    (best,) = catalog.synthesize(db, target, links=4)
    assert len(best.inputs) == 150 and best.error < 1e-4 * target.size


def test_an_exact_fit_is_made_easier_than_the_limits_ask(db, brief):
    brief(100)
    (best,) = catalog.synthesize(db, Target(points=[[0, 0], [40, 12], [80, 10], [100, -5]]), links=4)
    assert best.error == 0 and best.transmission > 45


@pytest.mark.parametrize(
    "kind",
    [*(pytest.param(kind, marks=pytest.mark.long) for kind in ("loop", "arc")), "points", "timed poses"],
)
def test_a_users_design_is_improved_with_its_pivots_held(db, brief, kind):
    right = catalog.example("four-bar")
    motion = catalog.solve(right, np.linspace(0, 360, 200) if kind == "loop" else np.linspace(200, 40, 81))
    path, limits = motion.points["P"], Limits(transmission=10, longest=1000, shortest=1)
    target = {
        "points": Target(points=path[::8], limits=limits),
        "timed poses": Target(
            poses=np.c_[path, motion.angles["coupler"]][::8], timing=motion.inputs[::8], limits=limits
        ),
    }.get(kind, Target(curve=path, limits=limits))
    pivots = right.links[right.frame]
    rough = {
        name: (x + 3 * (name not in pivots), y * 1.05 if name not in pivots else y)
        for name, (x, y) in right.points.items()
    }
    (best,) = catalog.synthesize(db, target, start=replace(right, points=rough, lengths={}), hold=pivots)
    assert best.error < 2e-4 * target.size
    assert [best.mechanism.points[name] for name in pivots] == [right.points[name] for name in pivots]
    assert best.mechanism.links.keys() == right.links.keys()


def test_stop_returns_the_best_so_far(db):
    stop, shares = threading.Event(), []

    def progress(share, designs, tried):
        shares.append(share)
        if designs:
            stop.set()

    assert catalog.synthesize(db, reference("heart"), seconds=600, stop=stop, progress=progress)
    assert shares[0] < 0.1


@pytest.mark.parametrize(
    ("name", "limits", "key"),
    [
        ("logarithm", Limits(transmission=88, shortest=0.5, full_turn=True), "(transmission|shortest)"),
        ("square", Limits(box=[[0, 0], [30, 30]], shortest=25), "(box|shortest)"),
    ],
)
def test_the_limit_in_the_way_is_named(db, brief, name, limits, key):
    with pytest.raises(CatalogError, match=f"limits.{key}"):
        catalog.synthesize(db, replace(reference(name), limits=limits), links=4)


def test_a_loop_that_is_given_three_times_round_is_fitted_once(db, brief):
    once = reference("jansen-foot")
    (best,) = catalog.synthesize(db, Target(curve=np.tile(once.rows, (3, 1))), links=4)
    assert best.error < 0.02 * once.size


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"links": 5}, "even number"),
        ({"max_links": 14}, "up to 12"),
        ({"links": 4, "max_links": 6}, "not both"),
        ({"seconds": math.nan}, "above 0"),
        ({"limit": 0}, "whole number"),
        ({"frame": 1}, "leave them out: frame"),
        ({"chain": STEPHENSON, "links": 6}, "leave them out: links"),
        ({"chain": STEPHENSON, "frame": 1, "effector": 2, "actuators": [(1, 2)]}, "are idle"),
        ({"start": catalog.example("four-bar"), "hold": ["Z"]}, "unknown point 'Z'"),
        ({"task": "excavator"}, "read_task"),
    ],
)
def test_a_wrong_call_names_its_cause(db, options, message):
    with pytest.raises(InputError, match=message):
        catalog.synthesize(db, reference("heart"), **options)


def test_a_box_may_be_one_point(db, brief):
    target = replace(reference("square"), limits=Limits(pivots=[[50, 50], [50, 50]]))
    (best,) = catalog.synthesize(db, target, links=4)
    assert {best.mechanism.points[pin] for pin in best.mechanism.links[str(best.frame)]} == {(50, 50)}
