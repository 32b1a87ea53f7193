"""Threads with enough stack for kernels, which keep their work space there.

A host decides the stacks of its own threads, and some give 512 KiB or less. `scripts/measure_stack.py`
finds what the kernels take.
"""

import ctypes
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Future

Result = TypeVar("Result")

ENOUGH_STACK = 4 << 20
"""A thread with this much runs kernels itself."""
_WORKER_STACK = 8 << 20
# On Windows, Ctrl-C does not end a wait for a lock, so a long wait is many short ones.
WAKE_SECONDS = 0.2

_starting = threading.RLock()
_this_thread = threading.local()
_idle_helpers: list[SimpleQueue[Any]] = []
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_idle_helpers.clear)


def usable_cores() -> int:
    """Every core that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def large_stacks() -> Iterator[None]:
    """Threads that start within the block get a worker's stack. The setting is the process's, so be brief."""
    with _starting:
        before = threading.stack_size(_WORKER_STACK)
        try:
            threading.stack_size(max(before, _WORKER_STACK))
            yield
        finally:
            threading.stack_size(before)


def mark_large_stack() -> None:
    """For a thread that was started in `large_stacks`, as not every system tells a stack's size."""
    _this_thread.has_room = True


def with_enough_stack(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call the function: in this thread if its stack is enough, and else in a helper while this one waits."""
    try:
        has_room = _this_thread.has_room
    except AttributeError:
        has_room = _this_thread.has_room = _stack_size() >= ENOUGH_STACK
    if has_room:
        return function(*arguments)
    from concurrent.futures import Future

    try:
        calls = _idle_helpers.pop()
    except IndexError:
        calls = SimpleQueue()
        with large_stacks():
            threading.Thread(target=_help, args=(calls,), name="kernel", daemon=True).start()
    future: Future[Result] = Future()
    calls.put((future, function, arguments))
    return result_of(future)


def result_of(future: "Future[Result]") -> Result:
    """Wait for a result, in a way that Ctrl-C ends on every system."""
    while not future.done():
        with suppress(TimeoutError):
            future.exception(WAKE_SECONDS)
    return future.result()


def _help(calls: SimpleQueue[Any]) -> None:
    mark_large_stack()
    while True:
        _answer(calls, *calls.get())


def _answer(calls: SimpleQueue[Any], future: "Future[Any]", function: Any, arguments: Any) -> None:
    try:
        finish = partial(future.set_result, function(*arguments))
    except BaseException as error:
        finish = partial(future.set_exception, error)
    # Idle before the caller wakes, so that its next call needs no second helper.
    _idle_helpers.append(calls)
    finish()


def _stack_size() -> int:
    """The bytes of this thread's stack, or 0 where the system does not say."""
    with suppress(AttributeError, OSError):
        low, size = ctypes.c_size_t(), ctypes.c_size_t()
        if sys.platform == "win32":
            high = ctypes.c_size_t()
            ctypes.WinDLL("kernel32").GetCurrentThreadStackLimits(ctypes.byref(low), ctypes.byref(high))
            return high.value - low.value
        # Python's number for a thread is its pthread_t.
        libc, thread = ctypes.CDLL(None), ctypes.c_void_p(threading.get_ident())
        if sys.platform == "darwin":
            libc.pthread_get_stacksize_np.restype = ctypes.c_size_t
            return int(libc.pthread_get_stacksize_np(thread))
        attributes = (ctypes.c_int64 * 32)()
        if libc.pthread_getattr_np(thread, attributes) == 0:
            libc.pthread_attr_getstack(attributes, ctypes.byref(low), ctypes.byref(size))
            libc.pthread_attr_destroy(attributes)
            return size.value
    return 0
