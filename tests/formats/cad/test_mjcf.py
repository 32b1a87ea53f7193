from dataclasses import replace

import numpy as np
import pytest

from catalog import InputError, Mechanism, example, input_range, solve
from catalog.dynamics.forces import forces
from catalog.formats.cad.files import cad_file
from catalog.mechanisms.loading import METRES, Load, Mass, Spring

mujoco = pytest.importorskip("mujoco")


def loaded(mechanism):
    model = mujoco.MjModel.from_xml_string(cad_file(mechanism, "mjcf").decode())
    return model, mujoco.MjData(model)


def drive(model, data, mechanism, inputs):
    """Take the servos smoothly to some inputs, and let them settle."""
    metres = METRES[mechanism.unit or "m"]
    units = [metres if each.joint in mechanism.sliders else np.pi / 180 for each in mechanism.inputs]
    start, end = data.ctrl[: len(units)].copy(), np.multiply(inputs, units)
    millisecond = round(1e-3 / model.opt.timestep)
    for part in (1 - np.cos(np.linspace(0, np.pi, 200))) / 2:
        data.ctrl[: len(units)] = start + part * (end - start)
        mujoco.mj_step(model, data, millisecond)
    mujoco.mj_step(model, data, 150 * millisecond)
    assert not data.warning.number.any()


def assert_follows(mechanism, rows, within=1e-4):
    model, data = loaded(mechanism)
    motion = solve(mechanism, rows)
    for pose, inputs in enumerate(rows):
        drive(model, data, mechanism, inputs)
        for point, path in motion.points.items():
            at = data.site(point).xpos[:2] / METRES[mechanism.unit or "m"]
            assert at == pytest.approx(path[pose], abs=within * mechanism.size)


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("four-bar", None),
        ("slider-crank", "in"),
        ("quick-return", "mm"),
        ("jansen", "mm"),
        ("excavator", "m"),
        ("open-arm", "m"),
        ("wedge", "cm"),
        ("8-bar-2-add-links", "mm"),
    ],
)
def test_the_model_follows_solve(name, unit):
    mechanism = replace(example(name), unit=unit, gravity=None, masses={}, loads={}, springs={})
    first, last = input_range(mechanism)
    assert_follows(mechanism, [first + part * (last - first) for part in (0.3, 0.8)])


def test_an_input_may_count_the_frame_on_a_link_or_sit_at_a_multiple_joint():
    assert_follows(replace(example("four-bar"), inputs=[("O", ("crank", "ground"))]), [[70]])
    assert_follows(replace(example("jansen"), inputs=[("A", ("lower", "crank"))]), [[25]])
    assert_follows(replace(example("slider-crank"), inputs=[("S", ("piston", "ground"))]), [[9]])


@pytest.mark.parametrize(
    ("name", "link", "rows"), [("slider-crank", "piston", [[-90], [130]]), ("open-arm", "fore", [[0, 45]])]
)
def test_one_point_mass_is_driven_through_a_dead_centre(name, link, rows):
    mechanism = replace(example(name), unit="cm")
    at = mechanism.points[mechanism.links[link][-1]]
    assert_follows(replace(mechanism, masses={link: Mass(3, at)}), rows)


@pytest.mark.parametrize("kept", [("boom", "stick", "bucket"), ("boom",)])
@pytest.mark.long
def test_a_heavy_machine_with_weightless_cylinders_holds_together(kept):
    backhoe = example("backhoe")
    masses = {link: backhoe.masses[link] for link in kept}
    assert_follows(replace(backhoe, masses=masses), [[60, 80, -70]], within=5e-3)


def test_a_load_on_light_links_gets_stiffer_servos_or_else_a_notice(caplog):
    def pushed(force):
        masses, loads = {"crank": Mass(0.2, (0, 15), 1e-5)}, {"push": Load("piston", "B", (force, 0))}
        return replace(example("slider-crank"), unit="mm", masses=masses, loads=loads)

    assert_follows(pushed(20), [[40]], within=2e-3)
    assert not caplog.text
    loaded(pushed(5000))
    assert "so light for their loads" in caplog.text


def test_the_servos_hold_the_efforts_that_forces_finds():
    mechanism = replace(
        example("quick-return"),
        unit="mm",
        gravity=(0, -9.81),
        masses={"lever": Mass(2, (20, 70), 0.004), "crank": Mass(0.5, (10, 62)), "rod": Mass(1, (80, 140))},
        loads={"cut": Load("lever", "B", (-20, 7), 0.3), "twist": Load("rod", torque=0.5)},
        springs={"return": Spring(("O", "R"), 150, 100)},
    )
    model, data = loaded(mechanism)
    assert model.body("lever").mass == 2 and model.body("lever").inertia[2] == 0.004
    drive(model, data, mechanism, [50])
    effort = forces(solve(mechanism, [50], speed=0)).efforts[0, 0]
    assert data.actuator("O").force[0] == pytest.approx(effort, rel=0.01)


def test_a_range_limits_the_joint_and_its_servo():
    model, _ = loaded(replace(example("four-bar"), ranges=[(-90, 45)]))
    for limits in (model.joint("O").range, model.actuator("O").ctrlrange):
        assert limits == pytest.approx([-np.pi / 2, np.pi / 4])


def test_a_pendulum_with_no_input_swings():
    pendulum = Mechanism(
        frame="wall",
        points={"O": (0, 0), "T": (0.01, -1)},
        links={"wall": ["O"], "world": ["O", "T"]},
        gravity=(0, -9.81),
        masses={"world": Mass(1, (0.01, -1))},
    )
    model, data = loaded(pendulum)
    mujoco.mj_step(model, data, round(np.pi / 9.81**0.5 / model.opt.timestep))
    assert data.site("T").xpos[0] == pytest.approx(-0.01, rel=1e-3)


def test_a_contact_is_refused():
    with pytest.raises(InputError, match="profile of a contact"):
        cad_file(example("cam-roller"), "mjcf")
