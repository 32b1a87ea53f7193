import json
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from catalog import Catalog, CatalogError, InputError, count, read_target, synthesize
from catalog.enumeration import cluster as cluster_module
from tests.endurance.processes import started, wait_until
from tests.store.files import dump

pytest.importorskip("distributed")

pytestmark = pytest.mark.long


@pytest.fixture
def cluster():
    """A scheduler and two worker processes on loopback."""
    from distributed import Client

    dask = [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with ExitStack() as stack:
        file = Path("scheduler.json")
        scheduler = stack.enter_context(
            started(*dask, "scheduler", *local, "--port", 0, "--scheduler-file", file, **quiet)
        )
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"), scheduler)
        address = json.loads(file.read_text())["address"]
        workers = [
            stack.enter_context(
                started(*dask, "worker", address, *local, "--no-nanny", "--nthreads", 1, **quiet)
            )
            for _ in range(2)
        ]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, workers


def killing(process):
    def progress(stage, done, total):
        if done > total // 4:
            process.kill()

    return progress


def test_a_count_survives_the_loss_of_a_worker(cluster):
    address, _, workers = cluster
    assert count(14, 3, scheduler=address, progress=killing(workers[0])) == 83_547
    assert workers[0].wait(timeout=30) == -9


def test_a_build_survives_the_loss_of_a_worker(cluster, db, whole):
    address, _, workers = cluster
    assert db.build(14, 1, scheduler=address, progress=killing(workers[0])).chains == 318_162
    assert workers[0].wait(timeout=30) == -9
    assert dump(db.path) == whole


def test_a_worker_of_another_version_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "_version", lambda: "another")
    with pytest.raises(CatalogError, match="another version"):
        count(8, 1, scheduler=cluster[0])


def test_a_lost_scheduler_is_reported(cluster, monkeypatch):
    address, scheduler, _ = cluster
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 2)
    with pytest.raises(CatalogError, match="Lost the scheduler"):
        count(15, 2, scheduler=address, progress=killing(scheduler))


def test_a_wrong_address_is_reported(monkeypatch):
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 1)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(CatalogError, match="No Dask scheduler answers"):
            count(8, 1, scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    for address in ("", "nonsense://127.0.0.1:1"):
        with pytest.raises(InputError):
            count(8, 1, scheduler=address)


def test_a_cluster_finds_the_same_designs_as_one_core(cluster, shared_db, monkeypatch):
    monkeypatch.setattr("catalog.synthesis.search.evolution._JOBS", {4: 10, 6: 30})
    db, target = Catalog(shared_db), read_target("heart")
    here, there = (
        synthesize(db, target, max_links=6, **way) for way in ({"workers": 1}, {"scheduler": cluster[0]})
    )
    assert [each.to_dict() for each in there] == [each.to_dict() for each in here]
