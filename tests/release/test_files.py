"""Files stored with a release open whole. The catalog's own fixture is in tests/store/formats."""

import math
from pathlib import Path

import pytest

import catalog

FILES = Path(__file__).with_name("files")


def test_a_mechanism_file_of_format_1_means_what_it_meant():
    press = catalog.read_mechanism(FILES / "mechanism-1.toml")
    assert press == catalog.Mechanism(
        name="Press",
        frame="ground",
        points={"O": (0, 0), "A": (10, 22), "B": (75, 10), "T": (40, 50)},
        links={"ground": ("O",), "crank": ("O", "A"), "rod": ("A", "B", "T"), "ram": ("B",)},
        lengths={("O", "A"): 25, ("A", "B"): 70},
        sliders={"guide": catalog.Slider(("ground", "ram"), (75, 10), 0)},
        inputs=(catalog.Input("O", ("ground", "crank")),),
    )
    motion = catalog.solve(press)
    assert motion.inputs[[0, -1]].tolist() == [0, 360]
    assert motion.points["B"][:, 0].max() == pytest.approx(math.sqrt(95**2 - 10**2), abs=0.01)


def test_a_contact_of_format_1_means_what_it_meant():
    found = catalog.mobility(catalog.read_mechanism(FILES / "contact-1.toml"))
    assert (found.gruebler, found.passive, found.mobility) == (2, 1, 1)


def test_a_task_file_of_format_1_means_what_it_meant():
    assert catalog.read_task(FILES / "task-1.toml") == catalog.Task(
        name="Lift",
        description="Two cylinders.",
        links=(7, 9),
        dof=2,
        fractionated=True,
        multiple_joints=1,
        chain=catalog.ChainFilter(
            assortment=(5, 4), mobility_type="total", planar=True, max_degree=4, binary_paths=(2,)
        ),
        pair=catalog.PairFilter(
            frame_min_degree=2,
            frame_max_degree=4,
            effector_min_degree=2,
            effector_max_degree=3,
            effector_ends_path=1,
            connectivity=2,
            adjacent=False,
            share_minimum_loop=False,
            max_add_links=1,
        ),
        actuators=catalog.ActuatorRule(kind="cylinders", required=True),
    )


def test_a_target_file_of_format_1_means_what_it_meant():
    assert catalog.read_target(FILES / "target-1.toml") == catalog.Target(
        name="Lid",
        poses=[[0, 0, 0], [10.5, 40, math.degrees(0.5)], [45, 70, math.degrees(1)]],
        timing=[0, 30, 75],
        loads=[[0, -10], [0, -20], [5, -30]],
        tolerance=0.5,
        limits=catalog.Limits(
            full_turn=False,
            transmission=35,
            longest=300,
            shortest=5,
            pivots=((0, -60), (150, 0)),
            box=((-100, -100), (200, 200)),
            effector_pins=((-20, -20), (20, 0)),
            stroke_ratio=1.6,
            effort=9000,
            width=80,
            clearance=4,
            tilt=10,
            pin_force=500,
        ),
    )


def test_a_cycle_file_of_format_1_means_what_it_meant(cli):
    found = cli(
        "forces", "backhoe", "--through", FILES / "cycle-1.csv", "--steps", 6, "--format", "json"
    ).json()
    assert found["inputs"][1] == [-75, -275, -225]
    assert found["efforts"][1] == pytest.approx([-865.3207, 4291.091, 2965.566], rel=1e-6)
