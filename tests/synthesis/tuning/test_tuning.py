"""Measuring and tuning a design of one's own."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import catalog
from catalog import CatalogError, InputError, Limits, Target, assess, example, refit, solve
from catalog.formats.design_files import ready_mechanism
from catalog.mechanisms.loading import Damper, Friction, Mass, Spring

HERE = Path(__file__).parent
FOUR_BAR = example("four-bar")
PATH = solve(FOUR_BAR, [0, 60, 120]).points["P"]


def mechanism(name):
    return catalog.read_mechanism(HERE / f"{name}.toml")


def target(name, **keys):
    return replace(catalog.read_target(HERE / f"{name}.toml"), **keys)


@pytest.mark.parametrize(("name", "error"), [("foot-exact", 0.142), ("foot-rounded", 5.104)])
def test_what_rounding_by_hand_costs(name, error):
    found = assess(mechanism(name), target("foot"))
    assert (round(found.error, 3), found.broken) == (error, {})


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("kind", ["points", "poses", "timed", "curve", "function"])
def test_a_mechanism_meets_its_own_motion(kind, way):
    motion = solve(FOUR_BAR, np.linspace(-47, 100, 200 if kind == "curve" else 6)[::way])
    path = motion.points["P"]
    wanted = {
        "points": {"points": path},
        "poses": {"poses": np.c_[path, motion.angles["coupler"] + 77]},
        "timed": {"points": path, "timing": abs(motion.inputs - motion.inputs[0])},
        "curve": {"curve": path},
        "function": {"function": np.c_[motion.inputs + 5, motion.angles["rocker"] - 9]},
    }[kind]
    design, broken = vars(assess(FOUR_BAR, Target(**wanted))).values()
    assert design.error < (1e-3 if kind == "curve" else 1e-6) and not broken
    assert design.inputs[[0, -1], 0] == pytest.approx(motion.inputs[[0, -1]], abs=1e-4)


@pytest.mark.long
def test_several_inputs_are_found_past_locks_and_the_ends_of_ranges():
    found = assess(example("face-shovel"), catalog.read_target("shovel"))
    assert found.error < 0.01 and "branch" not in found.broken


def test_only_the_limits_that_are_named_can_be_broken():
    small = Target(points=solve(FOUR_BAR, [0, 1, 2]).points["P"])
    assert assess(FOUR_BAR, small).broken == {}
    assert assess(FOUR_BAR, replace(small, limits=Limits(longest=70))).faults == [
        "longest by 10 (a link is too long)"
    ]


def test_a_design_that_fits_hardly_moves():
    design = refit(mechanism("from-swingarm"), target("from-swingarm-target"))
    assert design.before.error > 0.01 and design.error < 1e-9 and max(design.moved.values()) < 4
    assert refit(mechanism("from-swingarm"), target("from-swingarm-target", tolerance=0.1)).moved == {}


def test_it_keeps_all_that_the_design_carries():
    own = replace(
        FOUR_BAR,
        unit="mm",
        gravity=(0, -9.81),
        points={**FOUR_BAR.points, "Tip": (20, 75), "Middle": (72.5, 27.5), "Hook": (120, 30), "P": (30, 50)},
        links={
            **FOUR_BAR.links,
            "ground": ("O", "C", "Hook"),
            "rocker": ("C", "B", "Middle"),
            "coupler": ("A", "B", "Tip", "P"),
        },
        lengths={("O", "A"): 25},
        masses={"rocker": Mass(2, "Middle")},
        springs={"return": Spring(("Hook", "Middle"), 100, 20)},
        dampers={"dashpot": Damper(("Hook", "Middle"), 3)},
        friction={"O": Friction(0.1, 3)},
    )
    wanted = Target(points=solve(own, [0, 60, 120]).points["Tip"] * 1.02)
    design = refit(own, wanted, ["O", "P"], point="Tip")
    tuned = ready_mechanism(design, wanted)
    for key in ("name", "unit", "gravity", "links", "inputs", "springs", "dampers", "friction"):
        assert getattr(tuned, key) == getattr(own, key)
    at = tuned.points
    assert design.moved.keys() == {"C", "A", "B", "Tip", "Middle"}
    assert at["Middle"] == tuned.masses["rocker"].at == pytest.approx(np.add(at["B"], at["C"]) / 2)
    assert tuned.lengths == {("O", "A"): math.dist(at["O"], at["A"])}
    assert solve(tuned, design.inputs).points["Tip"] == pytest.approx(wanted.rows)


@pytest.mark.long
@pytest.mark.parametrize("hold", [[], ["shock"]])
def test_the_shock_compresses_as_sketched(shared_db, monkeypatch, hold):
    monkeypatch.setattr("catalog.synthesis.search.evolution._JOBS", {6: 10})
    bike = mechanism("bike")
    with catalog.Catalog(shared_db) as db:
        (design,) = catalog.synthesize(db, target("leverage"), start=bike, hold=hold, workers=1)
    at = solve(design.mechanism, design.inputs).points
    assert np.hypot(*(at["Top"] - at["Low"]).T) == pytest.approx(np.linspace(210, 155, 12), abs=1e-3)
    assert design.error < design.before.error / 20
    assert {"Top", "Low"}.isdisjoint(design.moved) == bool(hold)
    assert (at["P"] == at["Axle"]).all()
    assert ready_mechanism(design, target("leverage")).links == bike.links


@pytest.mark.long
def test_a_suspension_is_tuned_to_a_leverage_curve():
    wanted = target("leverage-function", limits=Limits(move=15))
    design = refit(mechanism("bike"), wanted)
    rise = solve(design.mechanism, wanted.rows[:, 0]).points["Axle"][:, 1]
    assert design.output == "Axle.y" and max(design.moved.values()) <= 15
    assert np.ptp(rise - wanted.rows[:, 1]) / 2 == pytest.approx(design.error) and design.error < 0.2


@pytest.mark.long
def test_whole_millimetres_cost_little():
    design = refit(mechanism("foot-exact"), target("foot", round=1))
    tuned = design.mechanism
    assert design.error < 0.4 and len(tuned.lengths) == 9
    whole = [*tuned.lengths.values(), *(each for pin in tuned.links["1"] for each in tuned.points[pin])]
    assert whole == list(map(round, whole))
    assert [math.dist(*map(tuned.points.get, ends)) for ends in tuned.lengths] == pytest.approx(whole[:9])


def test_a_function_may_give_a_sliders_travel():
    crank, turns = example("slider-crank"), np.array([0.0, 30, 60])
    (name,) = crank.sliders
    travel = 1.1 * solve(crank, turns).points["B"][:, 0]
    design = refit(crank, Target(function=np.c_[turns, travel]), [name])
    assert design.output == name and design.mechanism.sliders == crank.sliders
    assert np.ptp(solve(design.mechanism, design.inputs).points["B"][:, 0] - travel) < 1e-6


def test_a_function_with_a_unit_keeps_its_size(shared_db):
    turns = np.array([0.0, 40, 80])
    wanted = Target(
        function=np.c_[turns, 1.05 * solve(FOUR_BAR, turns).angles["rocker"]], limits=Limits(longest=1.1)
    )
    with catalog.Catalog(shared_db) as db:
        (design,) = catalog.synthesize(db, wanted, start=replace(FOUR_BAR, unit="mm"), workers=1)
    assert design.error < 1e-6 and design.moved.keys() == {"A", "B", "P"} and max(design.moved.values()) < 5


@pytest.mark.long
def test_a_five_bar_is_measured_at_its_pen():
    found = assess(
        mechanism("five"), Target(area=[[-148.5, 0], [148.5, 210]], limits=Limits(transmission=35))
    )
    assert (found.design.point, found.error, list(found.broken)) == ("Pen", 0, ["transmission"])


def test_a_limit_that_the_holds_rule_out_is_named():
    with pytest.raises(CatalogError, match=r"limits\.longest: .* longest by 10 .* hold fewer points"):
        refit(FOUR_BAR, Target(points=PATH, limits=Limits(longest=70)), FOUR_BAR.points)


@pytest.mark.parametrize(
    ("wanted", "options", "cause"),
    [
        (Target(points=PATH), {"hold": "Z"}, "hold: unknown point 'Z'"),
        (Target(points=PATH), {"point": "O"}, "point: O is on the frame"),
        (Target(points=PATH), {"effector": "nose"}, "effector: unknown link"),
        (Target(area=PATH), {}, "area: this takes two inputs"),
        (Target(function=[[0, 0], [9, 9]], output="P.z"), {}, "output: .* Try one of P.x, P.y, rocker"),
        (Target(function=[[0, 0], [400, 9]], output="P.y"), {}, "covers 400°"),
    ],
)
def test_a_slip_is_named(wanted, options, cause):
    with pytest.raises(InputError, match=cause):
        refit(FOUR_BAR, wanted, **options)


def test_gears_are_measured_over_their_whole_repeat_but_not_tuned():
    geared = example("geared-five-bar")
    point = list(geared.points)[-1]
    wanted = Target(curve=solve(geared, steps=200).points[point])
    assert assess(geared, wanted, point=point).error < 1e-3 * wanted.size
    with pytest.raises(InputError, match="tuning takes pins and sliders only"):
        refit(geared, wanted, point=point)


def test_the_command_assess(cli):
    arguments = ("assess", HERE / "foot-rounded.toml", HERE / "foot.toml", "--scatter", 0.1)
    found = cli(*arguments, "--format", "json").json()
    assert (round(found["error"], 1), found["broken"]) == (5.1, {})
    assert found["built_error"] == pytest.approx(math.hypot(found["error"], 0.1 * found["magnification"]))
    Path("far.toml").write_text("points = [[20, 75], [0, 64]]\n[limits]\nlongest = 70")
    assert "It breaks longest by 10" in cli("assess", "four-bar", "far.toml").out


def test_inputs_give_way_a_little_to_keep_a_limit():
    path = solve(FOUR_BAR, [-20, -10, 0]).points["P"] + [[0, 0.3], [0, -0.3], [0, 0]]
    wanted = Target(points=path)
    free = assess(FOUR_BAR, wanted).design
    found = assess(FOUR_BAR, replace(wanted, limits=Limits(transmission=free.transmission + 0.05)))
    assert found.broken == {} and free.error < found.error < 2 * free.error
