"""Running shards on this machine's cores, or on a cluster."""

import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, TypeAlias

from catalog._arguments import plain
from catalog._native.threads import WAKE_SECONDS, large_stacks, mark_large_stack, result_of, usable_cores
from catalog.enumeration.work import Job, Result, Work
from catalog.errors import InputError

Progress: TypeAlias = Callable[[str, int, int], None]
"""Called with the name of a stage, how much of it is done, and its total."""

_MAX_WORKERS = 1024
_SWITCH_SECONDS = 1e-4


def worker_count(workers: int | None) -> int:
    """The number asked for, or else every core that this process may use."""
    if workers is None:
        return usable_cores()
    workers = plain(workers)
    if type(workers) is not int or not 1 <= workers <= _MAX_WORKERS:
        raise InputError(f"workers is a whole number from 1 to {_MAX_WORKERS}, not {workers!r}.")
    return workers


def run_shards(
    work: Work[Job, Result], shards: Sequence[Job], workers: int, scheduler: str | None, *, ahead: int
) -> Generator[tuple[Job, Result], None, None]:
    """Each shard with its result, as they finish. Close the generator to stop the work.

    Each worker may be `ahead` shards in front of the caller, which bounds the results in memory.
    """
    if scheduler is not None:
        from catalog.enumeration.cluster import run_on_cluster

        return run_on_cluster(work, shards, scheduler, ahead)
    if min(workers, len(shards)) <= 1:
        return ((shard, work(shard, None)) for shard in shards)
    return _run_in_threads(work, shards, workers, ahead)


def run_in_order(
    work: Work[Job, Result], jobs: Iterator[Job], workers: int, scheduler: str | None, *, ahead: int | None
) -> Generator[Result, None, None]:
    """The result of each job in turn, where making a job may depend on the results so far.

    A job is asked for once the caller has had all but the last `ahead` results before it, so what it is does
    not depend on the workers. With None there are just enough to keep them busy.
    """
    with ExitStack() as stack:
        submit: Callable[[Job], Callable[[], Result]]
        if scheduler is not None:
            from catalog.enumeration.cluster import cluster_queue

            submit, workers = stack.enter_context(cluster_queue(work, scheduler))
        elif workers > 1:
            # Between short jobs a worker would wait 5 ms for the GIL, several times over.
            stack.callback(sys.setswitchinterval, sys.getswitchinterval())
            sys.setswitchinterval(_SWITCH_SECONDS)
            begin, stop = stack.enter_context(_threads(workers))
            submit = lambda job: partial(result_of, begin(work, job, stop))  # noqa: E731
        else:
            submit = lambda job: partial(work, job, None)  # noqa: E731
        waiting: deque[Callable[[], Result]] = deque(map(submit, islice(jobs, ahead or 16 * workers - 15)))
        while waiting:
            yield waiting.popleft()()
            waiting.extend(map(submit, islice(jobs, 1)))


@contextmanager
def _threads(workers: int) -> Iterator[tuple[Callable[..., Any], threading.Event]]:
    """Kernels release the GIL, so threads use every core, cost nothing to start, and cannot be orphaned."""
    from concurrent.futures import ThreadPoolExecutor

    pool, stop = ThreadPoolExecutor(workers, "shard", mark_large_stack), threading.Event()

    def begin(*call: Any) -> Any:
        # The pool starts a thread when a job finds none idle.
        with large_stacks():
            return pool.submit(*call)

    try:
        yield begin, stop
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _run_in_threads(
    work: Work[Job, Result], shards: Sequence[Job], workers: int, ahead: int
) -> Generator[tuple[Job, Result], None, None]:
    finished: SimpleQueue[Any] = SimpleQueue()
    waiting = iter(shards)
    with _threads(workers) as (begin, stop):

        def start(count: int) -> None:
            for shard in islice(waiting, count):
                begin(lambda each: (each, work(each, stop)), shard).add_done_callback(finished.put)

        start(ahead * workers)
        for _ in shards:
            result = _next_of(finished).result()
            start(1)
            yield result


def _next_of(queue: SimpleQueue[Any]) -> Any:
    while True:
        with suppress(Empty):
            return queue.get(timeout=WAKE_SECONDS)
