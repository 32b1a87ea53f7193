"""Progress on stderr: a bar on a terminal, and an occasional line in a log."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, Protocol

from catalog._native.waiting import is_compiling

_BAR_AFTER_SECONDS = 0.5
_LINE_SECONDS = 5.0


class Report(Protocol):
    def __call__(self, stage: str, done: int, total: int, note: str = "") -> None: ...


_open: list[Report] = []


@contextmanager
def progress_bar() -> Iterator[Report]:
    """A `progress` function. Short work shows nothing, and does not pay for importing Rich."""
    if _open:
        # A compile within other work takes over its bar.
        yield _open[0]
        return
    on_terminal = sys.stderr.isatty()
    due: float | None = None
    bar: Any = None
    printed = ""

    def report(stage: str, done: int, total: int, note: str = "") -> None:
        nonlocal due, bar, printed
        now = time.monotonic()
        if due is None:
            due = now + (_BAR_AFTER_SECONDS if on_terminal else _LINE_SECONDS)
        elif now >= due and on_terminal:
            bar = bar or stack.enter_context(_new_bar())
            _draw(bar, stage, done, total, note)
        elif now >= due:
            line = f"{stage}: {100 * done // max(total, 1)}%" + (note and f", {note}")
            if line != printed:
                print(line, file=sys.stderr)
                due, printed = now + _LINE_SECONDS, line

    with ExitStack() as stack:
        _open.append(report)
        stack.callback(_open.clear)
        yield report


@contextmanager
def stopping_on_interrupt() -> Iterator[threading.Event]:
    """An event that the first Ctrl-C sets, so that work can end in good order. A second one interrupts."""
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return

    def ask(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop.set()
        if is_compiling(threading.current_thread()):
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGINT, ask)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)


def _new_bar() -> Any:
    from rich.console import Console
    from rich.progress import Progress, TextColumn

    columns = *Progress.get_default_columns(), TextColumn("{task.fields[note]}", markup=False)
    return Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)


def _draw(bar: Any, stage: str, done: int, total: int, note: str) -> None:
    # A new task for each stage, so that its time to go starts afresh.
    if bar.tasks and bar.tasks[0].description != stage:
        bar.remove_task(bar.task_ids[0])
    if not bar.tasks:
        bar.add_task(stage, total=total, completed=done, note=note)
    bar.update(bar.task_ids[0], total=total, completed=done, note=note)
