"""Progress on stderr: a bar on a terminal, and an occasional line in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

_BAR_AFTER_SECONDS = 0.5
_LINE_SECONDS = 5.0


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """A `progress` function. Short work shows nothing, and does not pay for importing Rich."""
    on_terminal = sys.stderr.isatty()
    due: float | None = None
    bar: Any = None
    printed = ""

    def report(stage: str, done: int, total: int) -> None:
        nonlocal due, bar, printed
        now = time.monotonic()
        if due is None:
            due = now + (_BAR_AFTER_SECONDS if on_terminal else _LINE_SECONDS)
        elif now >= due and on_terminal:
            bar = bar or stack.enter_context(_new_bar())
            _draw(bar, stage, done, total)
        elif now >= due:
            line = f"{stage}: {100 * done // max(total, 1)}%"
            if line != printed:
                print(line, file=sys.stderr)
                due, printed = now + _LINE_SECONDS, line

    with ExitStack() as stack:
        yield report


def _new_bar() -> Any:
    from rich.console import Console
    from rich.progress import Progress

    return Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)


def _draw(bar: Any, stage: str, done: int, total: int) -> None:
    # A new task for each stage, so that its time to go starts afresh.
    if bar.tasks and bar.tasks[0].description != stage:
        bar.remove_task(bar.task_ids[0])
    if not bar.tasks:
        bar.add_task(stage, total=total, completed=done)
    bar.update(bar.task_ids[0], total=total, completed=done)
