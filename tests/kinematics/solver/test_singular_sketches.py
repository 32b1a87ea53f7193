"""Sketches at dead centres and change points, against closed forms."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import catalog
from catalog.errors import InputError
from catalog.kinematics.assemblies.assemblies import starts
from tests.kinematics.solver.singular_sketches import (
    FOUR_BAR,
    KINDS,
    TOGGLE,
    WITH_HAND,
    Sheet,
    assert_on_one_path,
    clamp,
    limit_pose,
    meeting,
    parallelogram,
)
from tests.mechanisms.samples import build

LENGTHS = {("O", "A"): 30, ("A", "B"): 50}
OPEN = meeting(0, 30, 60, 50, 1)


def path(motion, point):
    return motion.points[point] @ [1, 1j]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rough", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_family_follows_its_closed_forms(kind, rough, seed):
    case = kind(Sheet(seed, rough))
    motion = catalog.solve(case.mechanism, case.inputs)
    assert motion.limit is None
    assert_on_one_path(case, motion.points[case.point])
    np.testing.assert_allclose(
        np.ravel(catalog.input_range(case.mechanism)), case.ends or (0, 360), rtol=1e-9
    )
    at_rest = catalog.solve(case.mechanism, [0])
    assert {name: tuple(at[0]) for name, at in at_rest.points.items()} == dict(at_rest.mechanism.points)


@pytest.mark.parametrize("kind", [clamp, limit_pose, parallelogram])
@pytest.mark.parametrize("rough", [False, True])
def test_each_assembly_further_on_is_reached_from_one_start(kind, rough):
    case = kind(Sheet(7, rough))
    at = case.inputs[0]
    assert len(catalog.assemblies(case.mechanism)) == 1
    reached = [
        path(catalog.solve(case.mechanism, [at], start=each), case.point)[0]
        for each in starts(case.mechanism)
    ]
    listed = [complex(*each.points[case.point]) for each in catalog.assemblies(case.mechanism, at)]
    assert reached[0] == path(catalog.solve(case.mechanism, [at]), case.point)[0]
    assert len(listed) == len(reached) == 2
    assert np.abs(np.subtract.outer(listed, reached)).min(axis=1).max() < 1e-8 * case.mechanism.size


@pytest.mark.parametrize("side", [1, -1])
def test_a_rough_clamp_closes_exactly_and_opens_to_its_side_without_a_word(side):
    rough = replace(TOGGLE, points={**TOGGLE.points, "A": (30, 2 * side)}, lengths=LENGTHS)
    motion = catalog.solve(rough, [0, -20])
    np.testing.assert_allclose(path(motion, "A"), [30, complex(OPEN.real, side * OPEN.imag)], atol=1e-9)
    assert motion.notices == ()
    assert catalog.assemblies(rough, -20)[0].points["A"][1] == pytest.approx(side * OPEN.imag)


def test_the_command_says_which_branch_it_took_and_how_to_get_the_other(cli):
    catalog.write_mechanism(TOGGLE, "toggle.toml")
    words = ("solve", "toggle.toml", "--to", "-20", "--steps", "2")
    status, out, err = cli(*words)
    assert (status, out.split()[-3]) == (0, "24.9444")
    assert "handle turns anticlockwise as the input at S falls. --assembly 2" in " ".join(err.split())
    assert cli(*words, "--assembly", "2").out.split()[-3] == "-24.9444"
    assert cli("draw", "toggle.toml", "--animate", "-o", "toggle.svg").status == 0
    assert "<animate" in Path("toggle.svg").read_text(encoding="utf-8")


def test_a_closed_clamp_goes_no_further():
    motion = catalog.solve(TOGGLE, [0, 5])
    assert (len(motion), motion.limit) == (1, 0)


def test_a_straight_sketch_bends_to_longer_lengths():
    exact = catalog.solve(replace(TOGGLE, lengths=LENGTHS | {("O", "A"): 31}), [0])
    assert abs(path(exact, "A")[0].imag) == pytest.approx(meeting(0, 31, 80, 50, 1).imag)


def test_a_ram_that_is_drawn_a_hair_too_far_gives_way():
    far = replace(TOGGLE, points={**TOGGLE.points, "A": (30, 1), "B": (80.0001, 0)}, lengths=LENGTHS)
    np.testing.assert_allclose(path(catalog.solve(far, [0, -20]), "A"), [30, OPEN], atol=1e-6)


def test_other_inputs_move_while_a_clamp_stays_closed():
    turns = np.linspace(0, 90, 7)
    rows = np.vstack([np.column_stack([0 * turns, turns]), [[-20, 90], [0, 45], [0, 0]]])
    motion = catalog.solve(WITH_HAND, rows, speed=[0, 180 / np.pi])
    assert motion.limit is None
    arms = 20j * np.exp(1j * np.radians(rows[:, 1]))
    closed = rows[:, 0] == 0
    np.testing.assert_allclose(path(motion, "T")[closed], 30 + arms[closed], atol=1e-6)
    np.testing.assert_allclose((motion.velocities["T"] @ [1, 1j])[closed], 1j * arms[closed], atol=1e-5)
    assert path(motion, "A")[7] == pytest.approx(OPEN)
    assert catalog.solve(WITH_HAND, [[5, 5]]).limit == (0, 0)


def test_three_cranks_drawn_flat_stay_parallel():
    cranks = catalog.example("three-cranks")
    flat = {name: (x + name.startswith("A"), 0) for name, (x, _) in cranks.points.items()}
    motion = catalog.solve(replace(cranks, points=flat))
    np.testing.assert_allclose(path(motion, "A1"), np.exp(1j * np.radians(motion.inputs)), atol=1e-9)


@pytest.mark.parametrize("stages", [2, 12])
def test_a_scissor_lift_drawn_flat_rises(stages):
    points = {
        f"{name}{n}": (x, 0) for n in range(stages + 1) for name, x in zip("LMR", (0, 50, 100), strict=True)
    }
    del points[f"M{stages}"]
    links = {"ground": "L0", "foot": "R0"}
    for n in range(stages):
        links |= {f"a{n}": f"L{n} M{n} R{n + 1}", f"b{n}": f"R{n} M{n} L{n + 1}"}
    lift = build(points, links, ["S ground foot"], {"S": ("ground foot", (100, 0), 0)})
    assert path(catalog.solve(lift, [-20]), f"L{stages}")[0] == pytest.approx(60j * stages)


def test_a_group_with_an_add_link_leaves_its_limit_both_ways():
    mechanism = catalog.example("stephenson")
    (limit,) = catalog.input_range(mechanism)[1]
    end = catalog.solve(mechanism, [limit])
    there = replace(end.mechanism, points={name: at[0] for name, at in end.points.items()})
    back = [path(catalog.solve(there, [-1], start=each), "J5")[0] for each in starts(there)[:2]]
    misses = sorted(abs(each - path(catalog.solve(mechanism, [limit - 1]), "J5")[0]) for each in back)
    assert misses[0] < 1e-8 < 1e-2 < misses[1]


def test_a_folded_kite_whose_input_cannot_move_is_refused():
    kite = build({"O": (0, 0), "A": (1, 0), "B": (2, 2), "D": (1, 0)}, FOUR_BAR, ["O ground crank"])
    with pytest.raises(InputError, match="the sketch is singular"):
        catalog.solve(kite)


def test_a_workspace_and_inverse_kinematics_set_out_from_a_closed_clamp():
    closed = replace(WITH_HAND, ranges=((-30, 0), (0, 90)))
    poses = catalog.solve(closed, [[-10, 0], [-20, 40]]).points
    opened = replace(closed, points={name: at[0] for name, at in poses.items()}, ranges=((-20, 10), (0, 90)))
    assert catalog.workspace(closed, "T").area == pytest.approx(catalog.workspace(opened, "T").area, rel=1e-3)
    np.testing.assert_allclose(
        catalog.follow(closed, "T", poses["T"]).inputs, [[-10, 0], [-20, 40]], atol=1e-6
    )
