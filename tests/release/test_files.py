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
