"""Forces against the balance of power, and against MuJoCo."""

from dataclasses import replace

import mujoco
import numpy as np
import pytest

from catalog.dynamics.forces import forces
from catalog.formats.examples import example
from catalog.kinematics.motion.cycles import cycle
from catalog.kinematics.motion.motion import solve
from catalog.mechanisms.loading import METRES, Load, Mass
from tests.dynamics.loaded import cases, loaded, some_inputs
from tests.mechanisms.samples import four_bar

# The wedge has links with no points, of which the motion tells too little.
CASES = {name: each for name, each in cases(40).items() if name != "wedge"}


def energy(motion):
    """Kinetic and potential, less the work of the loads."""
    mechanism, metres, total = motion.mechanism, METRES[motion.mechanism.unit], 0
    for link, (mass, at, inertia) in mechanism.masses.items():
        spin, centre = np.radians(motion.angular_velocities[link]), motion.path_of(link, at)
        point = mechanism.links[link][0]
        arm = centre - motion.points[point]
        velocity = metres * (motion.velocities[point] + spin[:, None] * arm[:, ::-1] * [-1, 1])
        total += mass * (velocity**2).sum(axis=1) / 2 + inertia * spin**2 / 2
        total -= mass * metres * centre @ mechanism.gravity
    for link, point, force, torque in mechanism.loads.values():
        total -= metres * motion.points[point] @ force + torque * np.radians(motion.angles[link])
    for (first, second), stiffness, length in mechanism.springs.values():
        stretch = np.linalg.norm(motion.points[first] - motion.points[second], axis=1) - length
        total += stiffness * (metres * stretch) ** 2 / 2
    return total


@pytest.mark.parametrize("name", CASES)
def test_the_actuators_power_is_the_rate_of_energy(name):
    mechanism = loaded(CASES[name])
    rows, speeds = some_inputs(mechanism)
    step = 1e-5 * np.ptp(rows, axis=0).max() / abs(speeds).max()
    before, now, after = (solve(mechanism, rows + way * step * speeds, speed=speeds) for way in (-1, 0, 1))
    units = [0.01 if each.joint in mechanism.sliders else np.pi / 180 for each in mechanism.inputs]
    rate = (energy(after) - energy(before)) / (2 * step)
    assert forces(now).efforts @ (speeds * units) == pytest.approx(rate, abs=1e-5 * abs(rate).max())


def free_bodies(mechanism):
    """Every link loose in the plane, with its origin at its first point."""
    metres, spec = METRES[mechanism.unit], mujoco.MjSpec()
    spec.option.gravity = [*mechanism.gravity, 0]
    for link, points in mechanism.links.items():
        body = spec.worldbody.add_body(name=link)
        for point in points:
            body.add_site(name=f"{link} {point}", pos=[*np.multiply(mechanism.points[point], metres), 0])
        if link != mechanism.frame:
            mass, at, inertia = mechanism.masses[link]
            body.explicitinertial, body.mass, body.inertia = True, mass, [inertia] * 3
            body.ipos = [*np.multiply(at, metres), 0]
            for kind, axis in zip(("SLIDE", "SLIDE", "HINGE"), np.eye(3), strict=True):
                body.add_joint(type=getattr(mujoco.mjtJoint, f"mjJNT_{kind}"), axis=axis)
    return spec.compile()


def coordinates(motion, link):
    """The place of the link's origin and its angle, then their rates, then their accelerations."""
    mechanism, metres = motion.mechanism, METRES[motion.mechanism.unit]
    tables = (motion.angles, motion.angular_velocities, motion.angular_accelerations)
    angle, spin, alpha = (np.radians(table[link]) for table in tables)
    point = mechanism.links[link][0]
    arm = -complex(*mechanism.points[point]) * np.exp(1j * angle)
    tables = (motion.points, motion.velocities, motion.accelerations)
    swings = (1, 1j * spin, 1j * alpha - spin**2)
    places = [metres * (t[point] @ [1, 1j] + swing * arm) for t, swing in zip(tables, swings, strict=True)]
    return [np.c_[z.real, z.imag, turn] for z, turn in zip(places, (angle, spin, alpha), strict=True)]


def wrenches(found, pose):
    """Each link with a force on it, the force's place, and a couple: all but gravity."""
    motion, mechanism = found.motion, found.motion.mechanism
    for link, point, force, torque in mechanism.loads.values():
        yield link, force, motion.points[point][pose], torque
    pulls = {}
    for ends, stiffness, length in mechanism.springs.values():
        for near, far in (ends, ends[::-1]):
            span = motion.points[far][pose] - motion.points[near][pose]
            pulls[near] = stiffness * METRES[mechanism.unit] * (1 - length / np.linalg.norm(span)) * span
    for link, points in mechanism.links.items():
        yield from (
            (link, pulls[p], motion.points[p][pose], 0) for p in pulls.keys() - mechanism.pins if p in points
        )
    for pin in mechanism.pins:
        rows = {link: each[pose] for link, each in found.reactions[pin].items()}
        assert sum(rows.values()) - pulls.get(pin, 0) == pytest.approx(
            [0, 0], abs=1e-9 * abs(found.frame).max()
        )
        yield from ((link, force, motion.points[pin][pose], 0) for link, force in rows.items())
    lines = {}
    for name, (links, at, angle) in mechanism.sliders.items():
        block = links[0] if links[1] == mechanism.frame else links[1]
        angle = np.radians(angle + motion.angles[block][pose])
        along, place = lines[name] = np.array([np.cos(angle), np.sin(angle)]), motion.path_of(block, at)[pose]
        first, second = (found.reactions[name][link][pose] for link in links)
        assert (first == -second).all()
        assert abs(first[:2] @ along) <= 1e-9 * np.linalg.norm(first[:2])
        yield from ((link, row[:2], place, row[2]) for link, row in zip(links, (first, second), strict=True))
    for (joint, links), effort in zip(mechanism.inputs, found.efforts[pose], strict=True):
        along, place = lines.get(joint, (np.zeros(2), np.zeros(2)))
        for link, signed in zip(links, (-effort, effort), strict=True):
            yield link, signed * along, place, 0 if joint in lines else signed


@pytest.mark.parametrize("name", CASES)
@pytest.mark.long
def test_the_forces_give_mujocos_free_bodies_the_motions_accelerations(name):
    mechanism = loaded(CASES[name], seed=1)
    rows, speeds = some_inputs(mechanism)
    # Uneven times, so that the inputs accelerate too.
    motion = cycle(mechanism, rows, np.array([0, 1, 3]) * abs(np.ptp(rows, axis=0) / speeds).max())
    found, model = forces(motion), free_bodies(mechanism)
    moving = [link for link in mechanism.links if link != mechanism.frame]
    places, velocities, accelerations = np.concatenate([coordinates(motion, link) for link in moving], axis=2)
    for pose in range(len(motion)):
        data, on_frame = mujoco.MjData(model), np.zeros(3)
        data.qpos, data.qvel = places[pose], velocities[pose]
        mujoco.mj_forward(model, data)
        for link, (fx, fy), at, couple in wrenches(found, pose):
            x, y = 0.01 * at
            body = model.body(link).id
            mujoco.mj_applyFT(model, data, [fx, fy, 0], [0, 0, couple], [x, y, 0], body, data.qfrc_applied)
            on_frame += np.array([fx, fy, couple + x * fy - y * fx]) * (link == mechanism.frame)
        mujoco.mj_forward(model, data)
        assert data.qacc == pytest.approx(accelerations[pose], abs=1e-6 * abs(accelerations).max())
        assert found.frame[pose] == pytest.approx(on_frame, abs=1e-7 * abs(found.frame).max())


def test_the_efforts_turn_a_simulated_four_bar_at_its_speed():
    sketch = four_bar(0.4, 0.1, 0.35, 0.3)
    o, a, b, c = (np.array(sketch.points[name]) for name in "OABC")
    masses = {
        "crank": Mass(2, a / 2, 0.05),
        "coupler": Mass(1, (a + b) / 2, 0.01),
        "rocker": Mass(1.5, b, 0.02),
    }
    loads = {"brake": Load("rocker", torque=-3)}
    motion = solve(replace(sketch, gravity=(0, -9.81), masses=masses, loads=loads), steps=10_001, speed=720)
    found = forces(motion)

    def body(link, pin, inner=""):
        mass, (x, y), inertia = masses[link]
        return f"""<body name="{link}"><joint pos="{pin[0]} {pin[1]} 0"/>
            <inertial pos="{x} {y} 0" mass="{mass}" diaginertia="{inertia} {inertia} {inertia}"/>
            {inner}</body>"""

    model = mujoco.MjModel.from_xml_string(f"""<mujoco><option timestep="5e-5" gravity="0 -9.81 0"/>
        <worldbody>{body("crank", o, body("coupler", a))}{body("rocker", c)}</worldbody>
        <equality><connect body1="coupler" body2="rocker" anchor="{b[0]} {b[1]} 0" solref="2e-4 1"/>
        </equality></mujoco>""")
    data = mujoco.MjData(model)
    crank, coupler, rocker = (np.radians(motion.angular_velocities[link][0]) for link in masses)
    data.qvel = [crank, coupler - crank, rocker]
    speeds, pulls = [], []
    for effort in found.efforts[:, 0]:
        data.qfrc_applied = [effort, 0, -3]
        mujoco.mj_step(model, data)
        speeds.append(data.qvel[0])
        pulls.append(data.efc_force[:2].copy())
    assert np.degrees(speeds) == pytest.approx(720, rel=1e-3)
    reaction = found.reactions["B"]["coupler"]
    assert abs(pulls - reaction)[100:].max() < 3e-3 * abs(reaction).max()


@pytest.mark.parametrize("unit", ["m", "cm", "in", "ft"])
def test_results_do_not_depend_on_the_unit(unit):
    press, scale = example("knuckle-press"), 0.001 / METRES[unit]
    other = replace(
        press,
        unit=unit,
        points={name: np.multiply(at, scale) for name, at in press.points.items()},
        masses={link: each._replace(at=np.multiply(each.at, scale)) for link, each in press.masses.items()},
        springs={name: each._replace(length=each.length * scale) for name, each in press.springs.items()},
    )
    one, two = (forces(solve(each, steps=9, speed=900)) for each in (press, other))
    for table in ("efforts", "shaking", "frame"):
        assert getattr(two, table) == pytest.approx(getattr(one, table))
    assert two.reactions["guide"]["ram"] == pytest.approx(one.reactions["guide"]["ram"], abs=1e-6)


def test_the_shaking_is_what_the_frame_takes_from_inertia_alone():
    motion = solve(loaded(example("jansen")), steps=9, speed=300)
    moving, still = forces(motion), forces(motion, static=True)
    assert moving.shaking == pytest.approx(moving.frame - still.frame)
    assert not still.shaking.any()
