import json
import os
import shutil
import signal
import sys
from pathlib import Path

import pytest

import catalog
from catalog import Catalog
from catalog.chains.family import Family
from catalog.enumeration.checkpoint import Checkpoint
from tests.endurance.processes import CATALOG, finished, has_saved_shards, number, started, wait_until
from tests.store.files import dump
from tests.tools import require_tool

resource = pytest.importorskip("resource")

BUILD = [*CATALOG, "build", "--links", 14, "--dof", 1, "--db", "faults.db", "--format", "json"]
SIZE = {"chains": 318_162, "inversions": 4_274_510}

MOMENTS = {
    "analysing": has_saved_shards,
    "committing": lambda path: has_saved_shards(path) and Path(f"{path}-journal").exists(),
    "ranking": lambda path: number(path, "SELECT chains FROM series WHERE links = 14") > 0,
}

pytestmark = pytest.mark.long


def assert_resumes(db, whole):
    assert [part.links for part in Catalog(db.path).families()] == [8]
    assert db.verify().ok
    again = finished(*BUILD)
    assert "Resuming" in again.stderr
    assert json.loads(again.stdout) == SIZE
    assert dump(db.path) == whole


@pytest.mark.parametrize("moment", MOMENTS)
def test_a_killed_build_resumes_with_the_same_rows(db, whole, moment):
    with started(*BUILD) as build:
        wait_until(lambda: MOMENTS[moment](db.path), build)
        build.kill()
    assert_resumes(db, whole)


def test_ctrl_c_leaves_no_traceback_and_no_workers(db, whole):
    with started(*BUILD, "--workers", 2) as build:
        wait_until(lambda: has_saved_shards(db.path), build)
        os.killpg(build.pid, signal.SIGINT)
        assert "Traceback" not in build.communicate(timeout=60)[1]
        assert build.returncode == 130
        with pytest.raises(ProcessLookupError):
            os.killpg(build.pid, 0)
    assert_resumes(db, whole)


def test_a_full_disk_is_reported_and_loses_nothing(db, whole):
    # A limit on file size fails a write as a full disk does, and needs no privileges.
    result = finished(*BUILD, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40 << 20,) * 2))
    assert result.returncode == 1
    assert "disk is full" in result.stderr
    assert "Traceback" not in result.stderr
    assert_resumes(db, whole)


def test_two_builds_at_once_with_a_reader(db, whole):
    with started(*BUILD) as first, started(*BUILD) as second:
        while first.poll() is None or second.poll() is None:
            assert len(list(db.chains(8, 1))) == 16
            assert [part.chains for part in db.families()] in ([16], [16, SIZE["chains"]])
        assert [json.loads(build.communicate()[0]) for build in (first, second)] == [SIZE, SIZE]
    assert dump(db.path) == whole


def test_two_programs_create_one_catalog_at_once():
    build = [*CATALOG, "build", "--dof", 1, "--links"]
    with started(*build, 10) as first, started(*build, 10) as second, started(*build, 8) as third:
        assert [process.wait(timeout=240) for process in (first, second, third)] == [0, 0, 0]
    assert [part.chains for part in Catalog().families()] == [16, 230]
    assert Catalog().verify().ok


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_count_resumes(stop):
    # A family of its own for each, since the checkpoint is shared by all of a user's processes.
    family = Family(17, 2, fractionated=stop == signal.SIGKILL)
    command = [*CATALOG, "count", *str(family).split(), "--format", "json"]
    checkpoint = Checkpoint(family)
    checkpoint.discard()
    with started(*command, "--workers", 1) as count:
        wait_until(checkpoint.load, count)
        count.send_signal(stop)
        assert "Traceback" not in count.communicate(timeout=60)[1]
    again = finished(*command)
    assert "Resuming" in again.stderr
    assert not checkpoint.load()
    assert again.stdout == finished(*command).stdout


def without_root_powers(*command):
    """Root writes through file modes unless it gives up the capability to."""
    drop = [require_tool("setpriv"), "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    return [*drop, *command]


def test_a_read_only_catalog_can_be_queried():
    folder = Path("shelf")
    folder.mkdir()
    Catalog(folder / "c.db").build(8, 1)
    (folder / "c.db").chmod(0o444)
    folder.chmod(0o555)
    for command in (["show", "8-1-3"], ["verify"], ["build", "--links", 8, "--dof", 1]):
        assert finished(*without_root_powers(*CATALOG, *command, "--db", folder / "c.db")).returncode == 0
    refused = finished(*without_root_powers(*CATALOG, "show", "6-1-1", "--db", folder / "c.db"))
    assert refused.returncode == 1
    assert "read-only" in refused.stderr
    folder.chmod(0o755)


def test_a_read_only_install_compiles_once(tmp_path):
    install = shutil.copytree(Path(catalog.__file__).parent, tmp_path / "install" / "catalog").parent
    folders = [install, *(path for path in install.rglob("*") if path.is_dir())]
    for folder in folders:
        folder.chmod(0o555)
    environment = {**os.environ, "PYTHONPATH": str(install), "HOME": str(tmp_path / "home")}
    for name in ("XDG_CACHE_HOME", "CATALOG_CACHE"):
        environment.pop(name, None)
    command = without_root_powers(sys.executable, "-m", "catalog", "count", "--links", 12, "--dof", 1)
    first, second = (finished(*command, env=environment) for _ in range(2))
    for folder in folders:
        folder.chmod(0o755)
    assert first.stdout == second.stdout == "6,856 chains\n"
    assert "Compiling" in first.stderr
    assert second.stderr == ""
