"""The two jobs of a compile, and the loop of a process that does them for its parent."""

import gc
import pickle
import signal
import sys
from collections.abc import Callable, Sequence
from typing import Any

from catalog._native import cache
from catalog._native.threads import with_enough_stack


def translate(function: Callable[..., Any], digest: str) -> bytes:
    if cache.kernel_digest(function) != digest:
        raise ImportError(f"{function.__name__} has changed since the parent imported it")
    from catalog._native.translator import bitcode

    return bitcode(function)


def link(entry: str, name: str, without: Sequence[str], *kernels: bytes) -> bytes:
    from catalog._native.linker import object_code

    return object_code(kernels, entry, name, without)


def serve() -> None:
    """Answer each pickled job on stdin, until that is closed."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.set_threshold(1_000_000)
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    # Numba would spend a third of its start on importing this, for functions that no kernel uses.
    sys.modules["scipy"] = None  # type: ignore[assignment]
    from catalog._native.translator import remember_types

    remember_types()
    while True:
        job = pickle.load(sys.stdin.buffer)
        try:
            answer = with_enough_stack(pickle.loads(job))
        except Exception:
            # The parent then does the job itself, and so has the error with its traceback.
            answer = None
        pickle.dump(answer, answers)
        answers.flush()
