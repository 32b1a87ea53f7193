"""Real processes, on files and loopback ports that the test made."""

import os
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress

CATALOG = [sys.executable, "-m", "catalog"]


@contextmanager
def started(*command, **options):
    """A process in a group of its own, which is killed at the end."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
    with subprocess.Popen(list(map(str, command)), start_new_session=True, **pipes) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, 9)


def finished(*command, **options):
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=300, **options)


def wait_until(condition, *processes):
    """Poll while the processes live. The deadline only keeps a broken test from hanging."""
    deadline = time.monotonic() + 240
    while not condition():
        assert all(process.poll() is None for process in processes), "a process ended too early"
        assert time.monotonic() < deadline
        time.sleep(0.005)


def number(path, query):
    """The one number that a query gives, or 0 while the file is not ready for it."""
    with suppress(sqlite3.OperationalError), closing(sqlite3.connect(f"file:{path}?mode=rw", uri=True)) as db:
        return sum(row[0] for row in db.execute(query))
    return 0


def has_saved_shards(path):
    return number(path, "SELECT count(*) FROM build_shard") > 0
