import gc
import logging
import os

import pytest

from catalog._native import interpreter, waiting
from catalog.kernels import compile_kernels

# Each core has a worker already, and the matrices are small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Thousands of collected tests make every full collection slow.
gc.set_threshold(100_000)


def pytest_sessionstart(session):
    """Compile before the workers start, or any test's program might tell of a compile."""
    if session.config.getoption("numprocesses", None) and not hasattr(session.config, "workerinput"):
        compile_kernels()


@pytest.fixture(autouse=True)
def _empty_folder(monkeypatch, tmp_path):
    """No test, and no example in a docstring, touches the checkout or the user's catalog."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CATALOG_DB", raising=False)
    # Results must not depend on what the cache happens to hold.
    monkeypatch.setattr(interpreter, "SECONDS_IN_PYTHON", 0)
    monkeypatch.setattr(waiting, "_log", logging.Logger("unheard"))
