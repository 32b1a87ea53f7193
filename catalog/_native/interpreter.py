"""Run an entry as plain Python for as long as that is quicker than compiling it.

A four-bar takes a twentieth of a second in Python, and its kernels take several seconds to compile. So an
entry is compiled only once the time that it has cost in Python, now or in earlier runs, would pay for that.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import FunctionType
from typing import Any, cast

from catalog._native import language, loader
from catalog._native.cache import writable_folder
from catalog._native.language import Function, is_kernel, used_globals, with_callees
from catalog._native.loader import Kernel

SECONDS_IN_PYTHON = 6.0
"""What one process may spend in Python, which is about what a compile takes."""
# A user who has waited so long in all will be back, and is better off with one longer wait.
_SECONDS_IN_EARLIER_RUNS = 2.0
_TICKS_A_SECOND = 1000
# Work on more than this is large for certain.
_MOST_BYTES = 8 << 20

_spent = 0.0
_interpreted: set[Kernel] = set()


def compiled_if_worthwhile(entry: Function) -> Function:
    """As `compiled`, but small jobs run in Python while the entry is not in the cache.

    The entry must give the same result both ways, up to rounding: it may not count on a whole number
    overflowing, index below 0, or be given the same complex vector twice.
    """
    return loader.compiled(entry) if loader.is_ready(entry) else cast(Function, partial(_call, entry))


def _call(entry: Kernel, *arguments: Any) -> Any:
    _interpreted.add(entry)
    views = [*_buffers(arguments)]
    small = sum(map(len, views)) < _MOST_BYTES
    if small and _spent < SECONDS_IN_PYTHON and _earlier_seconds(entry) < _SECONDS_IN_EARLIER_RUNS:
        before = [*map(bytes, views)]
        # Python raises where machine code goes on with an infinity. That too is left to the machine code.
        with suppress(ArithmeticError, ValueError, IndexError, TypeError, TimeoutError):
            return _interpret(entry, arguments)
        for view, content in zip(views, before, strict=True):
            view[:] = content
    # Its neighbours share most of its kernels, and would soon cause a second wait.
    folder = entry.__module__.rpartition(".")[0]
    loader.compile_ahead(*(each for each in [*_interpreted] if each.__module__.startswith(folder)))
    return loader.compiled(entry)(*arguments)


def _interpret(entry: Kernel, arguments: tuple[Any, ...]) -> Any:
    global _spent
    copies, borrowed = _copies(entry), list[tuple[Any, Any]]()
    timer = threading.Timer(SECONDS_IN_PYTHON - _spent, _halt, [copies])
    timer.daemon, start = True, time.perf_counter()
    try:
        timer.start()
        result = copies[entry](*(_plain(each, borrowed) for each in arguments))
    finally:
        timer.cancel()
        seconds = time.perf_counter() - start
        _spent += seconds
        with suppress(OSError), _ledger(entry).open("ab") as ledger:
            ledger.write(b"." * round(seconds * _TICKS_A_SECOND))
    for original, copy in borrowed:
        original[:] = copy
    return result


@cache
def _copies(entry: Kernel) -> dict[Kernel, Kernel]:
    """Each kernel with globals of its own, which can be changed."""
    copies: dict[Kernel, Kernel] = {
        each: FunctionType(each.__code__, dict(used_globals(each))) for each in with_callees(entry)
    }
    for copy in copies.values():
        for name, value in used_globals(copy):
            if is_kernel(value):
                copy.__globals__[name] = copies[value]
            elif value is language.complexes:
                copy.__globals__[name] = _complexes
    return copies


def _halt(copies: dict[Kernel, Kernel]) -> None:
    """End a call at its next loop. Looking at the clock in every loop would be slow."""

    def too_late(*_: int) -> None:
        raise TimeoutError

    for copy in copies.values():
        copy.__globals__["range"] = too_late


def _complexes(length: int) -> Any:
    """Python's own complex numbers are several times as quick as NumPy's, one at a time."""
    import numpy as np

    vector = np.empty(length, dtype=object)
    vector.fill(0j)
    return vector


def _plain(value: Any, borrowed: list[tuple[Any, Any]]) -> Any:
    """An argument as flat vectors of Python's numbers. A vector that has to be copied joins `borrowed`."""
    if isinstance(value, tuple):
        return tuple.__new__(type(value), [_plain(each, borrowed) for each in value])
    if not hasattr(value, "dtype"):
        return value
    if not value.ndim:
        return value.item()
    if value.dtype.kind != "c":
        return memoryview(value.reshape(-1))
    borrowed.append((value.reshape(-1), value.reshape(-1).astype(object)))
    return borrowed[-1][1]


def _buffers(arguments: tuple[Any, ...]) -> Iterator[memoryview]:
    for value in loader.flattened(arguments):
        if getattr(value, "ndim", 0) and value.nbytes:
            yield memoryview(value.reshape(-1).view("B") if hasattr(value, "dtype") else value).cast("B")


@cache
def _ledger(entry: Kernel) -> Path:
    """A file whose length is the time spent, so that any number of processes can add to it."""
    if not (folder := writable_folder()):
        raise OSError("there is no cache")
    return folder / f"{loader.name_of(entry)}.spent"


@cache
def _earlier_seconds(entry: Kernel) -> float:
    try:
        return _ledger(entry).stat().st_size / _TICKS_A_SECOND
    except OSError:
        return 0.0
