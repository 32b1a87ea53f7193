"""Closed forms, dead centres, redundant constraints and notices."""

import json
from dataclasses import replace

import numpy as np
import pytest

from catalog.dynamics.forces import forces
from catalog.errors import InputError
from catalog.formats.examples import example
from catalog.kinematics.motion.cycles import cycle
from catalog.kinematics.motion.motion import solve
from catalog.mechanisms.loading import Load, Mass, Spring
from tests.dynamics.loaded import loaded
from tests.kinematics.solver.singular_sketches import KINDS, Sheet
from tests.mechanisms.samples import build, four_bar

G = 9.81


def two_link_arm(inputs=("O ground upper", "E upper fore")):
    arm = build(
        {"O": (0, 0), "E": (0.8, 0), "T": (1.3, 0)}, {"ground": "O", "upper": "O E", "fore": "E T"}, inputs
    )
    masses = {"upper": Mass(3, (0.35, 0), 0.2), "fore": Mass(2, (1.1, 0), 0.05)}
    return replace(arm, gravity=(0, -G), masses=masses)


def slider_crank():
    """A crank of 0.1 and a rod of 0.4, sketched at 90°."""
    x = 0.15**0.5
    links = {"ground": "O", "crank": "O A", "rod": "A B", "piston": "B"}
    sliders = {"S": ("ground piston", (x, 0), 0)}
    return build({"O": (0, 0), "A": (0, 0.1), "B": (x, 0)}, links, ["O ground crank"], sliders)


def test_a_two_link_arms_torques():
    t = np.linspace(0, 1, 7)
    q, v, a = np.c_[0.3 + t + t**2, 1 - 2 * t**2], np.c_[1 + 2 * t, -4 * t], (2, -4)
    found = forces(cycle(two_link_arm(), np.degrees(q), t))
    (q1, q2), (v1, v2), coupling, own = q.T, v.T, 2 * 0.8 * 0.3, 0.05 + 2 * 0.3**2
    elbow = (own + coupling * np.cos(q2)) * a[0] + own * a[1] + coupling * np.sin(q2) * v1**2
    elbow += 2 * G * 0.3 * np.cos(q1 + q2)
    shoulder = elbow + (0.2 + 3 * 0.35**2 + 2 * 0.8**2) * a[0] + (3 * 0.35 + 2 * 0.8) * G * np.cos(q1)
    shoulder += coupling * (np.cos(q2) * (a[0] + a[1]) - np.sin(q2) * (v1 + v2) ** 2)
    assert found.efforts[1:-1] == pytest.approx(np.c_[shoulder, elbow][1:-1])


def test_an_effort_acts_on_the_inputs_second_link():
    arm = two_link_arm(("O upper ground", "E fore upper"))
    found = forces(solve(arm, [[0, 0]]), static=True)
    assert found.efforts[0] == pytest.approx([-(3 * 0.35 + 2 * 1.1) * G, -2 * 0.3 * G])
    assert found.reactions["O"]["upper"][0] == pytest.approx([0, 5 * G])


def test_a_slider_cranks_piston_force():
    engine = replace(slider_crank(), loads={"gas": Load("piston", "B", (-1000, 0), 7)})
    found = forces(solve(engine, steps=25))
    crank = np.radians(found.motion.inputs + 90)
    rod = np.arcsin(0.25 * np.sin(crank))
    assert found.efforts[:, 0] == pytest.approx(-100 * np.sin(crank + rod) / np.cos(rod), abs=1e-9)
    assert found.reactions["B"]["piston"] == pytest.approx(1000 * np.c_[rod**0, -np.tan(rod)], abs=1e-9)
    assert found.reactions["S"]["piston"] == pytest.approx(
        np.c_[0 * rod, 1000 * np.tan(rod), -7 * rod**0], abs=1e-9
    )
    peak = next(each for each in found.peaks if each.joint == "A")
    assert peak == ("force", "A", "crank", pytest.approx(1000 / np.cos(np.arcsin(0.25))), 0, (0,))


def test_a_pistons_shaking_force_at_the_ends_of_its_stroke():
    engine = slider_crank()
    engine = replace(engine, masses={"piston": Mass(2, engine.points["B"])})
    found = forces(solve(engine, [-90, 90], speed=np.degrees(50)))
    assert found.shaking == pytest.approx(2 * 0.1 * 50**2 * np.array([[1.25, 0, 0], [-0.75, 0, 0]]), abs=1e-9)


def test_a_spring_of_no_free_length_balances_an_arm_everywhere():
    arm = build(
        {"O": (0, 0), "S": (0, 0.2), "T": (0.5, 0)}, {"ground": "O S", "arm": "O T"}, ["O ground arm"]
    )
    spring = Spring(("S", "T"), 4 * G * 0.3 / (0.2 * 0.5), 0)
    arm = replace(arm, gravity=(0, -G), masses={"arm": Mass(4, (0.3, 0))}, springs={"lift": spring})
    found = forces(solve(arm, steps=13), static=True)
    assert abs(found.efforts).max() < 1e-12 < abs(found.reactions["O"]["arm"]).max()


def test_loads_may_change_from_pose_to_pose():
    engine = replace(slider_crank(), loads={"gas": Load("piston", "B", (-1, 0))})
    motion, pushes = solve(engine, [0, 30, 60]), np.array([[-10, 0], [-20, 0], [5, 0]])
    unit = forces(motion).efforts
    assert forces(motion, loads={"gas": pushes}).efforts == pytest.approx(unit * -pushes[:, :1])
    assert forces(motion, loads={"gas": {"fx": pushes[:, 0]}}).efforts == pytest.approx(unit * -pushes[:, :1])
    assert forces(motion, loads={"gas": {"torque": 5}}).efforts == pytest.approx(unit)
    assert forces(motion, loads={"B": pushes}).efforts == pytest.approx(unit * (1 - pushes[:, :1]))


@pytest.mark.parametrize(
    ("loads", "cause"),
    [
        ({"oil": [0, 1]}, "no load and no point"),
        ({"B": [[0, 1]] * 5}, "each of the 2 poses"),
        ({"B": "up"}, "give B as"),
        ({"B": {"fz": 1}}, "give B as"),
        ({"B": [0, np.nan]}, "finite"),
        ({"B": [0, 1, 2]}, "no torque"),
        ({"drag": [0, 1, 2]}, "only be a torque"),
        ([0, 1], "give a dict"),
    ],
)
def test_bad_loads_are_refused(loads, cause):
    motion = solve(replace(slider_crank(), loads={"drag": Load("crank", torque=1)}), [0, 1])
    with pytest.raises(InputError, match=cause):
        forces(motion, loads=loads)


def test_a_limit_is_a_dead_centre_and_no_peak(caplog):
    found = forces(solve(loaded(example("stephenson")), steps=21, speed=30))
    assert found.dead_centres == (0, 20)
    assert "dead centre at input" in caplog.text
    assert not {peak.pose for peak in found.peaks} & {0, 20}
    json.dumps(found.to_dict(), allow_nan=False)


@pytest.mark.parametrize("mechanism", [four_bar(3, 1, 3, 1), example("three-cranks")], ids=["two", "three"])
def test_parallel_cranks_have_finite_efforts_where_they_lie_flat(mechanism):
    coupler = next(
        link for link, points in mechanism.links.items() if not set(points) & set(mechanism.links["ground"])
    )
    point = mechanism.links[coupler][0]
    found = forces(solve(replace(mechanism, loads={"w": Load(coupler, point, (0, -10), 4)}), steps=13))
    assert found.efforts[:, 0] == pytest.approx(10 * found.motion.points[point][:, 0], abs=1e-5)
    assert found.dead_centres == (3, 9)
    json.dumps(found.to_dict(), allow_nan=False)


def test_each_of_several_inputs_has_its_effort_where_branches_cross():
    points = {"O": (0, 0), "A": (0, 1), "B": (3, 1), "C": (3, 0), "T": (4, 1)}
    links = {"ground": "O C", "crank": "O A", "beam": "A B", "rocker": "B C", "hand": "B T"}
    arm = build(points, links, ["O ground crank", "B beam hand"])
    found = forces(solve(arm, [[80, 0], [90, 0]]), loads={"T": [0, -10]})
    assert found.dead_centres == (1,)
    assert found.efforts[1] == pytest.approx([-10, 10], rel=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_a_singular_sketch_is_a_dead_centre_and_its_other_poses_are_not(kind):
    for seed in range(3):
        mechanism, (away, *_), point, *_ = kind(Sheet(seed, rough=False))
        loads, step = {point: [3, -4]}, 1e-5 * away
        assert forces(solve(mechanism, [0]), loads=loads).dead_centres == (0,)
        found = forces(solve(mechanism, [0, away - step, away, away + step]), loads=loads)
        assert (found.dead_centres, found.indeterminate) == ((0,), ())
        json.dumps(found.to_dict(), allow_nan=False)
        work = (found.motion.points[point][3] - found.motion.points[point][1]) @ loads[point]
        stroke = 2 * (step if mechanism.inputs[0].joint in mechanism.sliders else np.radians(step))
        assert found.efforts[2, 0] == pytest.approx(-work / stroke, rel=1e-5, abs=1e-7 * mechanism.size)


def test_a_dead_centre_between_poses_is_mentioned(caplog):
    found = forces(solve(loaded(four_bar(3, 1, 3, 1)), [70, 85, 100]))
    assert not found.dead_centres
    assert "passed between inputs 85 and 100" in caplog.text


def test_a_spare_crank_carries_the_others_through_their_dead_centre(caplog):
    pivots = {"1": (0, 0), "2": (4, 0), "3": (2, 3)}
    points = {f"O{n}": at for n, at in pivots.items()} | {f"A{n}": (x, y + 1) for n, (x, y) in pivots.items()}
    links = {"ground": "O1 O2 O3", "plate": "A1 A2 A3"} | {f"crank{n}": f"O{n} A{n}" for n in pivots}
    wheels = replace(build(points, links, ["O1 ground crank1"]), loads={"w": Load("plate", "A3", (0, -10))})
    found = forces(solve(wheels, [0, 90]))
    assert not found.dead_centres
    assert found.efforts[:, 0] == pytest.approx([0, -10], abs=1e-6)
    assert max(peak.value for peak in found.peaks) < 100
    assert "reactions at O1, O2, O3, A1, A2, A3 are not unique" in caplog.text


def test_a_wedge_has_its_effort_though_its_moments_are_not_unique():
    wedge = example("wedge")
    lifted = next(link for link in wedge.links if link not in wedge.inputs[0].links)
    motion = solve(replace(wedge, gravity=(0, -G), masses={lifted: Mass(5, (1, 2))}), [0, 1])
    found, rise = forces(motion), np.diff(motion.path_of(lifted, (1, 2))[:, 1])[0]
    assert rise
    assert found.efforts[:, 0] == pytest.approx([5 * G * rise] * 2)
    assert set(found.indeterminate) == set(wedge.sliders)


def test_a_motion_with_no_poses_has_no_forces():
    found = forces(solve(loaded(example("stephenson")), [300]))
    assert (found.efforts.shape, found.peaks, found.to_dict()["efforts"]) == ((0, 1), (), [])


ROLLER = build(
    {"O": (0, 0), "A": (1, 0), "S": (1, 0)}, {"ground": "O S", "arm": "O A", "roller": "A"}, ["O ground arm"]
)


@pytest.mark.parametrize(
    ("mechanism", "notice"),
    [
        (slider_crank(), "every force is 0"),
        (replace(two_link_arm(), gravity=None), "masses but no gravity"),
        (replace(ROLLER, loads={"t": Load("roller", torque=1)}), "roller is free to spin on A"),
        (replace(ROLLER, springs={"s": Spring(("A", "S"), 1, 1)}), "ends of spring s meet"),
        (replace(ROLLER, gravity=(0, -G), masses={"roller": Mass(1, (1, 0), 1)}), None),
        (example("knuckle-press"), None),
    ],
)
def test_notices(mechanism, notice, caplog):
    json.dumps(forces(solve(mechanism, steps=5)).to_dict(), allow_nan=False)
    assert [notice in message for message in caplog.messages] == [True] * bool(notice)
