from dataclasses import replace

import numpy as np
import pytest

from catalog import InputError, Mechanism, example, input_range, solve
from catalog.dynamics.forces import forces
from catalog.formats.cad.files import cad_file
from catalog.mechanisms.joints.slot import Slot
from catalog.mechanisms.loading import METRES, Damper, Friction, Load, Mass, Spring, Strut, TorsionSpring
from tests.cad.coupled import RACK, SLOTTED, belted, pair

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
        pytest.param("quick-return", "mm", marks=pytest.mark.long),
        pytest.param("jansen", "mm", marks=pytest.mark.long),
        pytest.param("excavator", "m", marks=pytest.mark.long),
        pytest.param("open-arm", "m", marks=pytest.mark.long),
        ("wedge", "cm"),
        pytest.param("8-bar-2-add-links", "mm", marks=pytest.mark.long),
    ],
)
def test_the_model_follows_solve(name, unit):
    mechanism = replace(example(name), unit=unit, gravity=None, masses={}, loads={}, springs={})
    first, last = input_range(mechanism)
    assert_follows(mechanism, [first + part * (last - first) for part in (0.3, 0.8)])


@pytest.mark.parametrize(
    "mechanism",
    [
        *(pytest.param(example(name), id=name) for name in ("geared-five-bar", "cam-rocker")),
        *(
            pytest.param(example(name), id=name, marks=pytest.mark.long)
            for name in ("planetary", "rhombic-drive")
        ),
        pytest.param(pair((18, 40), True, 20), id="ring", marks=pytest.mark.long),
        pytest.param(belted((10, 18), False), id="belt", marks=pytest.mark.long),
        pytest.param(belted((10, 18), True), id="crossed belt"),
        pytest.param(RACK, id="rack"),
        pytest.param(replace(RACK, frame="bar", inputs=RACK.inputs), id="fixed rack", marks=pytest.mark.long),
        pytest.param(SLOTTED, id="slot", marks=pytest.mark.long),
    ],
)
def test_couplings_hold(mechanism):
    assert_follows(replace(mechanism, unit="mm", gravity=(0, -9.81)), [[130]], within=3e-4)


@pytest.mark.long
def test_a_link_that_only_slots_hold_is_free_in_the_plane():
    trammel = Mechanism(
        frame="ground",
        points={"A": (30, 0), "B": (0, 40), "O": (70, 0)},
        links={"ground": ["O"], "bar": ["A", "B"]},
        slots={"x": Slot("ground", "A", [(-60, 0), (60, 0)]), "y": Slot("ground", "B", [(0, -60), (0, 60)])},
        gravity=(0, -9.81),
        unit="mm",
    )
    model, data = loaded(trammel)
    mujoco.mj_step(model, data, round(0.08 / model.opt.timestep))
    (x, off), (aside, y) = (1000 * data.site(point).xpos[:2] for point in "AB")
    assert y < 35 and (off, aside, np.hypot(x, y)) == pytest.approx((0, 0, 50), abs=0.05)


@pytest.mark.long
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


def lever(**changes):
    return Mechanism(
        frame="wall",
        points={"O": (0, 0), "T": (1, 0), "U": (1, -50)},
        links={"wall": ["O", "U"], "arm": ["O", "T"]},
        gravity=(0, -10),
        masses={"arm": Mass(2, (1, 0), 0.1)},
        **changes,
    )


def test_a_damper_lets_a_weight_sink_at_its_terminal_speed():
    model, data = loaded(lever(dampers={"oil": Damper(("T", "U"), 400)}))
    mujoco.mj_step(model, data, round(0.1 / model.opt.timestep))
    assert data.qvel[0] == pytest.approx(-20 / 400, rel=1e-3)


@pytest.mark.parametrize(
    ("spring", "torque"),
    [
        (Strut(("T", "U"), 300), 300),
        (Strut(("T", "U"), 300, 1000), 300 - 1000 * np.radians(2)),
        (TorsionSpring("O", 2, 30), 2 * 28),
        (TorsionSpring("O", 2, -30), -2 * 32),
        (TorsionSpring("O", 2, 30, ("arm", "wall")), -2 * 32),
    ],
)
def test_struts_and_torsion_springs_help_to_lift(spring, torque):
    mechanism = lever(springs={"help": spring}, inputs=[("O", None)])
    model, data = loaded(mechanism)
    drive(model, data, mechanism, [2])
    assert data.actuator("O").force[0] == pytest.approx(20 - torque, rel=0.01)


def test_friction_is_that_of_the_usual_load_and_says_so(caplog):
    rough = lever(friction={"O": Friction(0.5, 0.1)}, inputs=[("O", None)])
    model, data = loaded(rough)
    assert "In O it is constant" in caplog.text
    for part in np.linspace(0, 0.01, 2000):
        data.ctrl[0] = part
        mujoco.mj_step(model, data)
    assert data.actuator("O").force[0] == pytest.approx(20 + 0.5 * 0.1 * 20, rel=5e-3)
    loaded(replace(rough, gravity=None))
    assert "leaves out the friction in O" in caplog.text


def test_a_contact_is_refused():
    with pytest.raises(InputError, match="profile of a contact"):
        cad_file(example("cam-roller"), "mjcf")
