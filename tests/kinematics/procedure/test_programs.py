"""The generated programs run by themselves and give the poses that `solve` gives."""

import ast
import csv
import io
import runpy
import subprocess
import sys

import numpy as np
import pytest

from catalog.errors import InputError
from catalog.formats.examples import example
from catalog.formats.mechanism_file import mechanism_from_dict
from catalog.kinematics.motion.motion import input_range, solve
from catalog.kinematics.procedure.programs.writer import program
from tests.kinematics.solver.singular_sketches import WITH_HAND, Sheet, clamp, kite, limit_pose, parallelogram
from tests.mechanisms.samples import DYADS, SOLVABLE, build, four_bar, random_mechanism, stacked
from tests.tools import require_tool

NAMES = ['"""\nopen("made","w")#', "');fclose(fopen('made','w'));('", "=$größe\\", "%{\r\nexit(3)"]
AWKWARD = mechanism_from_dict(
    {
        "name": "\n".join(NAMES),
        "frame": NAMES[0],
        "points": dict(zip(NAMES, [[0, 0], [0, 1], [3, 3], [4, 0]], strict=True)),
        "links": {NAMES[k]: [NAMES[k - 1], NAMES[k]] for k in range(4)},
        "inputs": [{"joint": NAMES[0], "links": NAMES[:2]}],
    }
)
IDLE = build({"O": (0, 0), "A": (1, 0)}, {"ground": "O", "roller": "A", "arm": "O A"}, ["O ground arm"])
CASES = {
    **{name: example(name) for name in SOLVABLE},
    **DYADS,
    **{f"random-{seed}": random_mechanism(seed) for seed in range(4)},
    "change-point": four_bar(4, 1, 3, 2),
    "awkward-names": AWKWARD,
    "idle": IDLE,
    **{kind.__name__: kind(Sheet(1, True)).mechanism for kind in (clamp, limit_pose, parallelogram, kite)},
}


def some_long(names, usual):
    """The programs are slow, so only a few run every time, and the rest with the long tests."""
    return [pytest.param(name, marks=() if name in usual else pytest.mark.long) for name in names]


def run(folder, language, source, *arguments):
    if language == "matlab":
        require_tool("octave")
    name = "mechanism.m" if language == "matlab" else "mechanism.py"
    (folder / name).write_text(source)
    command = ["octave", "--no-gui", "--quiet", "--norc"] if language == "matlab" else [sys.executable]
    done = subprocess.run([*command, *(arguments or [name])], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert not (folder / "made").exists()
    return done.stdout


def inputs_for(mechanism):
    """Long strides within the range, and then one past its end."""
    first, last = input_range(mechanism)
    return first + np.outer([0.25, 0.1, 0.9, 1.2], last - first)


@pytest.mark.parametrize(
    "name",
    some_long(
        CASES, {"slider-crank", "wedge", "three-cranks", "RPR", "RPP", "awkward-names", "idle", "kite"}
    ),
)
def test_python_gives_the_same_poses(tmp_path, name):
    mechanism = CASES[name]
    (tmp_path / "mechanism.py").write_text(program(mechanism, "python"))
    inputs = inputs_for(mechanism)
    found, expected = (
        runpy.run_path(str(tmp_path / "mechanism.py"))["solve"](inputs),
        solve(mechanism, inputs),
    )
    assert list(found) == list(expected.points)
    np.testing.assert_allclose(stacked(found), stacked(expected.points), atol=1e-9 * mechanism.size)


@pytest.mark.parametrize(
    "name",
    some_long(
        [name for name in CASES if "-bar" not in name and name not in ("PRR", "PPR")],
        {"awkward-names", "stephenson"},
    ),
)
def test_matlab_gives_the_same_poses(tmp_path, name):
    mechanism = CASES[name]
    inputs = inputs_for(mechanism)[:2]
    rows = "; ".join(", ".join(map(repr, row)) for row in inputs.tolist())
    call = f"fprintf('%.17g ', permute(mechanism([{rows}]), [2, 3, 1]))"
    found = np.array(
        run(tmp_path, "matlab", program(mechanism, "matlab"), "--eval", call).split(), dtype=float
    )
    np.testing.assert_allclose(
        found, stacked(solve(mechanism, inputs).points).ravel(), atol=1e-9 * mechanism.size
    )


@pytest.mark.parametrize("language", ["python", "matlab"])
@pytest.mark.long
def test_a_program_keeps_a_clamp_closed_while_another_input_moves(tmp_path, language):
    rows = [[0, 0], [0, 40], [-20, 40]]
    calls = {
        "python": ("-c", f"from mechanism import *; print(*np.hstack([*solve({rows}).values()]).flat)"),
        "matlab": ("--eval", "fprintf('%.17g ', permute(mechanism([0, 0; 0, 40; -20, 40]), [2, 3, 1]))"),
    }
    found = np.array(run(tmp_path, language, program(WITH_HAND, language), *calls[language]).split(), float)
    np.testing.assert_allclose(found, stacked(solve(WITH_HAND, rows).points).ravel(), atol=1e-6)


def test_python_writes_to_the_file_that_it_is_given(tmp_path):
    assert not run(tmp_path, "python", program(AWKWARD), "mechanism.py", "poses.csv")
    assert "größe" in (tmp_path / "poses.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("language", ["python", "matlab"])
@pytest.mark.parametrize("name", ["stephenson", "awkward-names"])
@pytest.mark.long
def test_run_by_itself_a_program_prints_the_default_range(tmp_path, language, name):
    header, *rows = csv.reader(io.StringIO(run(tmp_path, language, program(CASES[name], language))))
    expected = solve(CASES[name], steps=37)
    assert header[1].startswith("x_")
    table = np.array(rows, dtype=float)
    np.testing.assert_allclose(table[:, 0], expected.inputs, atol=1e-9)
    # At a limit, a pose moves as the square root of the input's rounding.
    np.testing.assert_allclose(table[:, 1:], stacked(expected.points).reshape(37, -1), atol=1e-4)


def test_python_needs_only_numpy():
    imports = [
        node for node in ast.parse(program(AWKWARD)).body if isinstance(node, ast.Import | ast.ImportFrom)
    ]
    modules = {getattr(node, "module", None) or node.names[0].name for node in imports}
    assert modules - sys.stdlib_module_names == {"numpy"}


def test_an_unknown_language_is_refused():
    with pytest.raises(InputError, match="'python' or 'matlab'"):
        program(IDLE, "fortran")
