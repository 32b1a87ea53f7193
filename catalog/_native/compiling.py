"""Compile entries on all cores: each kernel is translated, and then each entry is linked.

The work is done in child processes. Numba and LLVM lose a KeyboardInterrupt or crash on it, but a child can
simply be ended. None outlives the compile.
"""

import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from catalog._native import cache, waiting
from catalog._native.language import symbol
from catalog._native.threads import WAKE_SECONDS, large_stacks, usable_cores

_log = logging.getLogger("catalog")
# A child takes a second to start, in which another would have translated about so much bytecode.
_BYTECODE_A_CHILD = 4000
_MOST_CHILDREN = 8
_CHILD = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from catalog._native.child import serve; serve()"
)
_BY_CTRL_C = (-signal.SIGINT, 0xC000013A)


class Program(NamedTuple):
    """An entry with its callees, of which those `without` do nothing. `name` is its file in the cache."""

    name: str
    kernels: tuple[Callable[..., Any], ...]
    without: tuple[Callable[..., Any], ...]


class _Job(NamedTuple):
    """Makes the cache's file `name` by `work()`, once the files that it `needs` are there."""

    name: str
    work: Callable[..., bytes]
    needs: tuple[str, ...]
    size: int


def compile_programs(programs: Sequence[Program]) -> dict[str, bytes]:
    """The machine code of each program, by its name. Give the largest first, as one core links it."""
    with ExitStack() as stack:
        report = stack.enter_context(waiting.wait())
        locks = {
            name: stack.enter_context(_locked(name, report))
            for name in sorted({each.name for each in programs})
        }
        made: dict[str, bytes] = {}
        jobs: dict[str, _Job] = {}
        for program in programs:
            for job in reversed(_jobs_of(program)):
                if (stored := cache.read(job.name)) is not None:
                    made[job.name] = stored
                    if job.needs:
                        break
                else:
                    jobs.setdefault(job.name, job)
        total = sum(job.size for job in jobs.values())
        with closing(_run(list(jobs.values()), made)) as steps:
            for _ in steps:
                report(sum(job.size for job in jobs.values() if job.name in made), total)
                for name in locks.keys() & made.keys():
                    locks[name].close()
        return {program.name: made[program.name] for program in programs}


def _jobs_of(program: Program) -> list[_Job]:
    from catalog._native import child

    kernels = sorted(program.kernels, key=lambda each: len(each.__code__.co_code))
    jobs = [
        _Job(f"{digest}.bc", partial(child.translate, each, digest), (), len(each.__code__.co_code))
        for each in kernels
        for digest in [cache.kernel_digest(each)]
    ]
    link = partial(child.link, symbol(program.kernels[0]), program.name, [*map(symbol, program.without)])
    return [
        *jobs,
        _Job(program.name, link, tuple(job.name for job in jobs), sum(job.size for job in jobs) // 2),
    ]


def _run(jobs: list[_Job], made: dict[str, bytes]) -> Generator[None, None, None]:
    """Put each job's file in `made` and in the cache. It pauses several times a second."""
    total, saved = sum(job.size for job in jobs), True
    results: SimpleQueue[tuple[_Worker, _Job, bytes | BaseException]] = SimpleQueue()
    wanted = min(usable_cores(), _MOST_CHILDREN, len(jobs), 1 + total // _BYTECODE_A_CHILD)
    with ExitStack() as stack:
        workers = [stack.enter_context(_Worker(results)) for _ in range(wanted)]
        idle = list(workers)
        while jobs or len(idle) < len(workers):
            while idle and (job := next((j for j in jobs if made.keys() >= set(j.needs)), None)):
                jobs.remove(job)
                idle.pop().start(job, [made[name] for name in job.needs])
            yield
            with suppress(Empty):
                worker, job, result = results.get(timeout=WAKE_SECONDS)
                if isinstance(result, BaseException):
                    raise result
                idle.append(worker)
                made[job.name] = result
                saved &= cache.write(job.name, result)
    if not saved:
        _log.warning(
            "The compiled code could not be saved. Set CATALOG_CACHE to a writable folder to keep it."
        )


class _Worker:
    """Does jobs in a child. What that cannot do, such as a kernel that it cannot import, a thread does."""

    def __init__(self, results: SimpleQueue[Any]) -> None:
        self._results, self._ended = results, False
        self._child: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "_Worker":
        # Inside another program, such as a CAD system, the executable is that program.
        if Path(sys.executable or "").name.lower().startswith("python"):
            with suppress(OSError):
                self._child = subprocess.Popen(
                    [sys.executable, "-BP" if sys.dont_write_bytecode else "-P", "-c", _CHILD],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    # The debugging switch is for the host's own code.
                    env=os.environ | {"NUMBA_DISABLE_JIT": "0", "OPENBLAS_NUM_THREADS": "1"},
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
                self._send([str(Path(each).absolute()) for each in sys.path])
        return self

    def __exit__(self, *_: object) -> None:
        self._ended = True
        if self._child:
            with suppress(OSError), self._child:
                self._child.kill()

    def start(self, job: _Job, needed: list[bytes]) -> None:
        def run() -> None:
            try:
                result: bytes | BaseException = self._do(job, partial(job.work, *needed))
            except BaseException as error:
                result = error
            self._results.put((self, job, result))

        with large_stacks():
            threading.Thread(target=run, name="compile", daemon=True).start()

    def _do(self, job: _Job, work: Callable[[], bytes]) -> bytes:
        # Another process may have translated it meanwhile, for another entry.
        if (result := cache.read(job.name)) is not None:
            return result
        if self._child and self._child.stdout:
            try:
                self._send(pickle.dumps(work))
                result = pickle.load(self._child.stdout)
            except (pickle.PickleError, AttributeError):
                pass
            except (OSError, EOFError, ValueError):
                if self._ended or self._child.wait() in _BY_CTRL_C:
                    raise KeyboardInterrupt from None
        return work() if result is None else result

    def _send(self, value: object) -> None:
        assert self._child and self._child.stdin
        pickle.dump(value, self._child.stdin)
        self._child.stdin.flush()


def _locked(name: str, report: Callable[[int, int], None]) -> ExitStack:
    """Processes that need the same entry take turns, so that only the first compiles it."""
    from filelock import FileLock, Timeout

    held = ExitStack()
    if folder := cache.writable_folder():
        lock = FileLock(folder / f"{name}.lock", timeout=WAKE_SECONDS)
        while not lock.is_locked:
            try:
                held.enter_context(lock)
            except Timeout:
                report(0, 1)
            except (OSError, NotImplementedError):
                # Some network drives have no locks. The work is then merely done twice.
                break
    return held
