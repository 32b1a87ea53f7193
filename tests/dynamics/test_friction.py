"""Friction against closed forms, and against the balance of power and of every free body."""

import json
from dataclasses import replace

import numpy as np
import pytest

from catalog import (
    Damper,
    Friction,
    Input,
    InputError,
    Load,
    Mechanism,
    Slider,
    cycle,
    example,
    forces,
    solve,
    write_mechanism,
)
from catalog.dynamics.free_bodies import actions
from tests.dynamics.loaded import cases, loaded, some_inputs

Q = 100


def press(**friction):
    """A crank of 30 and a rod of 50, from straight up. The load pushes the piston towards the crank."""
    crank = example("slider-crank")
    return replace(crank, loads={"work": Load("piston", "B", (-Q, 0))}, friction=friction)


def rod_angles(motion):
    return np.angle((motion.points["B"] - motion.points["A"]) @ [1, 1j])


def ideal_efforts(motion):
    """The moment about O of a rod that is pressed by 1."""
    return (np.exp(1j * rod_angles(motion)) * (motion.points["A"] @ [1, -1j])).imag


@pytest.mark.parametrize("backwards", [False, True])
def test_a_slider_crank_with_a_rough_guide(backwards):
    inputs = np.linspace(5, 355, 36)[:: -1 if backwards else 1]
    motion = solve(press(S=Friction(0.3)), inputs)
    found, angles = forces(motion, static=True), rod_angles(motion)
    sliding = np.sign(motion.velocities["B"][:, 0]) * (-1 if backwards else 1)
    pressed = Q / (np.cos(angles) - 0.3 * sliding * abs(np.sin(angles)))
    assert found.efforts[:, 0] == pytest.approx(pressed * ideal_efforts(motion))
    normal = -pressed * np.sin(angles)
    assert found.reactions["S"]["piston"][:, :2] == pytest.approx(np.c_[-0.3 * sliding * abs(normal), normal])
    assert found.friction["S"]["piston"] == pytest.approx(-0.3 * sliding * abs(normal))
    assert found.losses == pytest.approx(0.3 * abs(normal * motion.velocities["B"][:, 0]))


def test_a_negative_speed_runs_a_sweep_backwards():
    mechanism, inputs = press(S=Friction(0.3)), np.linspace(5, 175, 18)
    back, against = (
        forces(solve(mechanism, inputs[::-1], speed=9)),
        forces(solve(mechanism, inputs, speed=-9)),
    )
    assert against.powers == pytest.approx(back.powers[::-1])
    assert (against.work, against.efficiency) == (pytest.approx(back.work), pytest.approx(back.efficiency))


def test_a_cycle_has_friction_against_each_way_and_as_it_sets_out():
    mechanism = press(O=Friction(0.2, 5))
    found = forces(cycle(mechanism, [0, 0, 10, 20, 10, 0], np.arange(6)), static=True)
    assert np.sign(found.friction["O"]["crank"][[1, 2, 4, 5]]).tolist() == [-1, -1, 1, 1]
    at_rest = forces(solve(mechanism, [20, 10], speed=0))
    assert (at_rest.friction["O"]["crank"] > 0).all()
    assert not at_rest.powers.any()


def test_a_toggle_locks_itself_while_its_rod_points_into_the_friction_circle(caplog):
    """The force runs along a tangent to the friction circles of the rod's two pins."""
    pin = Friction(0.2, 5)
    motion = solve(press(O=pin, A=pin, B=pin), np.linspace(255, 269.9, 150))
    found = forces(motion, static=True)
    assert "self-locking at input" in caplog.text

    def efforts(way):
        angles = rod_angles(motion) + way * np.arcsin(2 / 50)
        through = motion.points["A"] @ [1, 1j]
        line = (np.exp(-1j * angles) * through).imag
        return Q / np.cos(angles) * (-line + way * 2)

    assert found.efforts[:, 0] == pytest.approx(efforts(1))
    assert found.self_locking == tuple(np.flatnonzero(efforts(-1) < 0))
    assert 0 < len(found.self_locking) < 150
    opening = forces(solve(motion.mechanism, motion.inputs[::-1]), static=True)
    assert opening.efforts[::-1, 0] == pytest.approx(efforts(-1))
    assert len(opening.self_locking) == len(found.self_locking)


def test_where_the_rod_is_within_the_friction_angle_it_jams_and_no_number_is_given(cli):
    motion = solve(press(S=Friction(1.5)), steps=73)
    found = forces(motion, static=True, hand="A")
    steep = 1.5 * abs(np.tan(rod_angles(motion))) > 1
    jams = np.flatnonzero(steep & (motion.velocities["B"][:, 0] > 0))
    assert len(jams)
    assert found.jammed == tuple(jams)
    assert np.flatnonzero(np.isnan(found.efforts)).tolist() == jams.tolist()
    assert {peak.pose for peak in found.peaks}.isdisjoint(jams)
    record = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert (
        record["efforts"][jams[0]]
        is record["reactions"]["A"]["rod"][jams[0]]
        is record["hand"][jams[0]]
        is None
    )
    assert (record["summary"]["work"], record["summary"]["efficiency"]) == ([None], None)
    write_mechanism(motion.mechanism, "m.toml")
    for options in ((), ("--format", "csv"), ("--format", "jsonl")):
        result = cli("forces", "m.toml", "--steps", 13, *options)
        assert ("jammed" in result.out, "nan" in result.out.lower(), "jams" in result.err) == (
            True,
            False,
            True,
        )
    assert "jams the mechanism" in cli("forces", "m.toml", "--at", 180, "-o", "m.svg").err


@pytest.mark.parametrize(("length", "normal"), [(None, 20), (400, 20), (50, 2 * 30 * Q / 50)])
def test_a_guide_that_bears_at_two_places(length, normal):
    drawer = Mechanism(
        frame="case",
        points={"P": (0, 30)},
        links={"case": (), "drawer": ("P",)},
        sliders={"S": Slider(("case", "drawer"), (0, 0), 0)},
        inputs=(Input("S", ("case", "drawer")),),
        loads={"load": Load("drawer", "P", (-Q, -20))},
        friction={"S": Friction(0.25, length=length)},
    )
    found = forces(solve(drawer, [0, 10]), static=True)
    assert found.efforts == pytest.approx(Q + 0.25 * normal)
    assert found.work == pytest.approx(10 * (Q + 0.25 * normal))
    assert found.efficiency == pytest.approx(Q / (Q + 0.25 * normal))
    assert forces(solve(drawer, [10, 0]), static=True).efficiency == pytest.approx(1 - 0.25 * normal / Q)


def rough(mechanism):
    size, points = mechanism.size, list(mechanism.points)
    friction = dict.fromkeys(mechanism.pins, Friction(0.1, size / 100))
    friction |= dict.fromkeys(mechanism.sliders, Friction(0.03, length=size))
    apart = mechanism.points[points[0]] != mechanism.points[points[-1]]
    return replace(
        mechanism, friction=friction, dampers={"oil": Damper((points[0], points[-1]), 9)} if apart else {}
    )


def check_free_bodies(found, pose):
    mechanism = found.motion.mechanism
    for link in mechanism.links.keys() - {mechanism.frame}:
        acting = list(actions(found, pose, link))
        moments = [0.01 * (each.at.conjugate() * each.force).imag + each.torque for each in acting]
        for parts in (moments, [each.force for each in acting]):
            assert abs(sum(parts)) <= 1e-8 * max(map(abs, parts))


CASES = {name: each for name, each in cases(4).items() if name != "wedge"}


@pytest.mark.parametrize("name", CASES)
def test_the_actuators_also_give_what_friction_and_dampers_take(name):
    smooth = loaded(CASES[name])
    rows, speeds = some_inputs(smooth)
    motion = solve(mechanism := rough(smooth), rows, speed=speeds)
    found, size = forces(motion), mechanism.size
    assert len(found._sound)
    taken = np.zeros(len(motion))
    for pin, links in mechanism.pins.items():
        host = found._joints.rows[[row.joint for row in found._joints.rows].index(pin)].links[1]
        for link in set(links) - {host}:
            spin = np.radians(motion.angular_velocities[link] - motion.angular_velocities[host])
            taken += 0.1 * size / 1e4 * np.hypot(*found.reactions[pin][link].T) * abs(spin)
    for joint, ((first, second), at, angle) in mechanism.sliders.items():
        along = np.exp(1j * np.radians(angle + motion.angles[first]))
        fx, fy, moment = found.reactions[joint][second].T
        normal = ((fx + 1j * fy) / along).imag
        places = sum(abs(normal / 2 + side * moment / (size / 100)) for side in (1, -1))
        later = solve(mechanism, rows + 1e-7 * speeds)
        slide = (
            (later.path_of(second, at) - later.path_of(first, at))
            @ [1, 1j]
            / np.exp(1j * np.radians(angle + later.angles[first]))
        )
        slide -= (motion.path_of(second, at) - motion.path_of(first, at)) @ [1, 1j] / along
        taken += 0.03 * places * abs(slide.real) / 1e-7 / 100
    sound = found._sound
    assert found.losses[sound] == pytest.approx(taken[sound], rel=1e-4)
    for first, second in (damper.points for damper in mechanism.dampers.values()):
        span = (motion.points[second] - motion.points[first]) @ [1, 1j]
        taken += (
            9
            * ((motion.velocities[second] - motion.velocities[first]) @ [1, 1j] / span * abs(span)).real ** 2
            / 1e4
        )
    without = forces(solve(smooth, rows, speed=speeds)).powers.sum(axis=1)
    assert (found.powers.sum(axis=1) - without)[sound] == pytest.approx(taken[sound], rel=1e-4)
    check_free_bodies(found, sound[0])


def test_a_guide_of_next_to_no_length_is_refused():
    with pytest.raises(InputError, match=r"friction\.S\.length: 1e-300 is too short"):
        replace(example("slider-crank"), friction={"S": Friction(0.2, length=1e-300)})
