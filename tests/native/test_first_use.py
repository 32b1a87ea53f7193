import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import Annotated, NamedTuple

import numpy as np
import psutil
import pytest

import catalog
from catalog._native import (
    Complexes,
    Floats,
    Ints,
    allocate,
    cache,
    compiled,
    compiled_if_worthwhile,
    interpreter,
    kernel,
    loader,
)
from catalog._native.language import with_callees
from catalog.enumeration import shards
from catalog.kernels import entries


class Inner(NamedTuple):
    scale: float
    counts: Annotated[Ints, "rows"]


class Space(NamedTuple):
    rows: int
    inner: Inner
    table: Annotated[Floats, "rows", 2]
    turned: Annotated[Complexes, "rows"]


@kernel
def _extra(row: int) -> int:
    return 100 * row


@kernel
def _fill(space: Space, divisor: float) -> float:
    for row in range(space.rows):
        space.inner.counts[row] += row + _extra(row)
        space.table[2 * row + 1] = min(row, 1.5) * space.inner.scale
        space.turned[row] = 1j * row
    return 1 / divisor


@kernel
def _count(turns: int) -> int:
    total = 0
    for _ in range(turns):
        for _ in range(1000):
            total += 1
    return total


@pytest.fixture
def in_python(monkeypatch):
    """As on a new machine. The list has each entry that was then compiled after all."""
    asked, real, folder = [], loader.compile_ahead, Path.cwd()

    def compile_ahead(*entries, **options):
        asked.extend(entries)
        with monkeypatch.context() as patch:
            patch.setattr(loader, "is_ready", ready)
            real(*entries, **options)

    ready = loader.is_ready
    monkeypatch.setattr(loader, "is_ready", lambda *_: False)
    monkeypatch.setattr(loader, "compile_ahead", compile_ahead)
    monkeypatch.setattr(interpreter, "writable_folder", lambda: folder)
    for name, value in {"SECONDS_IN_PYTHON": 600, "_spent": 0, "_interpreted": set()}.items():
        monkeypatch.setattr(interpreter, name, value)
    kept = interpreter._ledger, interpreter._earlier_seconds, interpreter._copies, shards._level
    for each in kept:
        each.cache_clear()
    yield asked
    for each in kept:
        each.cache_clear()


def filled(run, divisor=4.0):
    space = allocate(Space, rows=3, scale=2.0)
    result = run(space, divisor)
    return result, space.inner.counts.tolist(), space.table.tolist(), space.turned.tolist()


def test_a_layout_means_the_same_in_python_and_compiled(in_python):
    right = 0.25, [0, 101, 202], [0, 0, 0, 2, 0, 3], [0, 1j, 2j]
    assert filled(compiled_if_worthwhile(_fill)) == right
    assert in_python == []
    assert filled(compiled(_fill)) == right


def test_a_callee_can_be_left_out():
    assert filled(compiled(_fill, without=(_extra,)))[1] == [0, 1, 2]


def test_what_raises_in_python_is_done_afresh_in_machine_code(in_python):
    assert filled(compiled_if_worthwhile(_fill), 0.0)[:2] == (np.inf, [0, 101, 202])
    assert _fill in in_python


def test_a_long_call_is_given_up_for_machine_code(in_python, monkeypatch):
    monkeypatch.setattr(interpreter, "SECONDS_IN_PYTHON", 0.01)
    assert compiled_if_worthwhile(_count)(10**7) == 10**10


def test_earlier_runs_pay_for_a_compile(in_python):
    interpreter._ledger(_count).write_bytes(bytes(10_000))
    assert compiled_if_worthwhile(_count)(1) == 1000
    assert _count in in_python


@pytest.mark.parametrize(
    "family", [(8, 1, 2, True), pytest.param((10, 1, 0, False), marks=pytest.mark.long), (7, 2, 1, True)]
)
def test_a_build_in_python_stores_the_same(family, request):
    def records(name):
        links, dof, multiple, fractionated = family
        options = {"multiple_joints": multiple, "fractionated": fractionated}
        with catalog.Catalog(name) as db:
            db.build(links, dof, workers=1, **options)
            return [each.to_dict() for each in db.chains(links, dof, **options)]

    right = records("compiled.db")
    asked = request.getfixturevalue("in_python")
    assert records("python.db") == right != []
    assert asked == []


@pytest.mark.parametrize(
    "name",
    [
        *("four-bar", "quick-return", "three-cranks", "knuckle-press", "geared-five-bar", "cam-rocker"),
        *(pytest.param(name, marks=pytest.mark.long) for name in ("stephenson", "planetary", "backhoe")),
    ],
)
def test_motion_and_forces_in_python_are_the_same(name, request):
    def results():
        mechanism = replace(catalog.example(name))
        motion = catalog.solve(mechanism, np.outer([0, 4, 9], np.ones(len(mechanism.inputs))), speed=30)
        found = [*motion.points.values(), *motion.accelerations.values(), catalog.forces(motion).efforts]
        return np.concatenate(found, axis=None)

    right = results()
    asked = request.getfixturevalue("in_python")
    assert results() == pytest.approx(right, rel=1e-9, abs=1e-7)
    assert asked == []


def test_every_entry_is_found():
    found = {each.__name__ for each in entries()}
    assert {"list_chains", "analyse_chains", "trace_motion", "search_dimensions", "relax"} <= found
    for entry in entries():
        # This fails for a kernel with an argument that Python cannot pass.
        loader._caller(entry, 1)


@pytest.mark.long
def test_a_digest_is_the_same_in_another_process():
    code = "from catalog.kernels import *; from catalog._native import cache, language; "
    code += "print(cache.digest([*map(cache.kernel_digest, language.with_callees(*entries()))]))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == cache.digest([*map(cache.kernel_digest, with_callees(*entries()))])


@pytest.mark.long
@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
@pytest.mark.parametrize(("command", "send"), [("compile", "killpg"), ("synthesize straight-line", "kill")])
def test_ctrl_c_ends_a_compile_and_its_children(command, send):
    process = subprocess.Popen(
        [sys.executable, "-m", "catalog", *command.split()],
        env=os.environ | {"CATALOG_CACHE": "cold"},
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    while not any(Path("cold").glob("*.bc")):
        assert process.poll() is None
        time.sleep(0.02)
    children = psutil.Process(process.pid).children()
    getattr(os, send)(process.pid, signal.SIGINT)
    assert process.communicate()[1].endswith("Compiling for this computer, once only.\nStopped.\n")
    assert process.returncode == 130
    assert children != [] and not any(child.is_running() for child in children)
