"""Kernels in other people's processes: small stacks, Numba's switches, and Ctrl-C."""

import os
import subprocess
import sys
import threading
from concurrent.futures import Future
from pathlib import Path

import pytest

import catalog
from catalog._native import Ints, compiled, ints, kernel, loader, threads
from catalog.chains.family import Family, Series
from catalog.enumeration import cluster, shards, workers
from catalog.store import forecast

SMALL_STACKS = """
import os, sys, threading
import catalog

def work():
    counts = [catalog.count(10, 1, workers=workers) for workers in (1, 2)]
    print(*counts, len(catalog.solve(catalog.example("stephenson"))), flush=True)

threading.stack_size(256 << 10)
hosts = [threading.Thread(target=work) for _ in range(2)]
for host in hosts:
    host.start()
    host.join()
assert threading.stack_size() == 256 << 10
work()
if sys.platform == "linux":
    if not os.fork():
        work()
        os._exit(0)
    os.wait()
"""


def python(code, *, before=(), **variables):
    environment = os.environ | {"PYTHONPATH": str(Path(catalog.__file__).parents[1])} | variables
    command = [*before, sys.executable, "-c", code]
    done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_host_with_small_stacks_in_every_thread():
    linux = sys.platform == "linux"
    small_main = ("sh", "-c", 'ulimit -s 512 && exec "$@"', "sh") if linux else ()
    assert python(SMALL_STACKS, before=small_main).splitlines() == ["230 230 361"] * (3 + linux)


def in_thread(size, function):
    found, before = [], threading.stack_size(size)
    try:
        thread = threading.Thread(target=lambda: found.append(function()))
        thread.start()
    finally:
        threading.stack_size(before)
    thread.join()
    return found[0]


@pytest.mark.parametrize(("size", "own"), [(512 << 10, False), (16 << 20, True)])
def test_only_a_small_stack_needs_a_helper(size, own):
    def runs_it_itself():
        return threads.with_enough_stack(threading.get_ident) == threading.get_ident()

    assert in_thread(size, runs_it_itself) == own


@kernel
def _hungry(items: int, out: Ints) -> None:
    space = ints(items)
    for item in range(items):
        space[item * 7919 % items] += item
    out[0] = space[7919]


def test_a_helper_has_the_stack_that_is_promised_and_passes_errors_on(monkeypatch):
    monkeypatch.setattr(threads, "_stack_size", lambda: 0)
    out = ints(1)
    in_thread(512 << 10, lambda: compiled(_hungry)(threads.ENOUGH_STACK // 8, out))
    assert out[0] == 1
    monkeypatch.setattr(threads, "_this_thread", threading.local())
    with pytest.raises(ZeroDivisionError):
        threads.with_enough_stack(divmod, 1, 0)


def test_a_forecast_counts_the_time_that_a_helper_takes(monkeypatch):
    ran_in, sample = [], forecast._sample
    monkeypatch.setattr(threads, "_stack_size", lambda: 0)
    monkeypatch.setattr(threads, "_this_thread", threading.local())
    monkeypatch.setattr(forecast, "_sample", lambda one: ran_in.append(threading.get_ident()) or sample(one))
    forecast.forecast(Path("a.db"), Family(14, 1), {Series(14, 1): 0}, 1)
    assert ran_in != [] and threading.get_ident() not in ran_in


def test_a_long_of_four_bytes_is_not_taken_for_eight(monkeypatch):
    monkeypatch.setitem(loader._FORMATS, "int64", ("q", "i"))
    with pytest.raises(TypeError, match="vector of int64"):
        compiled(_hungry)(10_000, memoryview(bytearray(8)).cast("i"))


def test_numbas_switch_for_debugging_does_not_stop_a_first_compile():
    code = """
from catalog._native import compiled
from catalog.enumeration.binary_links import path_length
print(compiled(path_length)(0b1001, 0, 2, 1))
"""
    assert python(code, NUMBA_DISABLE_JIT="1", CATALOG_CACHE="cold").split() == ["2"]


def test_no_wait_for_a_worker_is_endless(monkeypatch):
    """Windows notices Ctrl-C only between waits."""
    waits = []

    class Queue(workers.SimpleQueue):
        def get(self, timeout=None):
            waits.append(timeout)
            return super().get(timeout=timeout)

    def wait(future, timeout=None, real=Future.exception):
        waits.append(timeout)
        return real(future, timeout)

    def slow(job, stop):
        stop.wait(0.03)
        return job

    monkeypatch.setattr(workers, "SimpleQueue", Queue)
    monkeypatch.setattr(Future, "exception", wait)
    for module in (threads, workers):
        monkeypatch.setattr(module, "WAKE_SECONDS", 0.001)
    assert sorted(workers.run_shards(slow, [1, 2], 2, None, ahead=1)) == [(1, 1), (2, 2)]
    first = len(waits)
    assert list(workers.run_in_order(slow, iter([1, 2]), 2, None, ahead=None)) == [1, 2]
    assert 0 < first < len(waits)
    assert set(waits) == {0.001}


def test_a_clone_with_crlf_is_the_same_version():
    package = Path(catalog.__file__).parent
    for path in package.rglob("*.py"):
        copy = Path("clone/catalog") / path.relative_to(package)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    Path("clone/catalog/__init__.pyi").write_bytes((package / "__init__.pyi").read_bytes())
    code = """
import catalog
from catalog.enumeration.cluster import _version
from catalog.enumeration.shards import sharding_method
print("clone" in catalog.__file__, _version(), sharding_method())
"""
    clone = python(code, PYTHONPATH=str(Path("clone").absolute())).split()
    assert clone == ["True", cluster._version(), shards.sharding_method()]
    with Path("clone/catalog/store/lines.py").open("a") as file:
        file.write("# Another analysis.")
    assert python(code, PYTHONPATH=str(Path("clone").absolute())).split()[1] != clone[1]
