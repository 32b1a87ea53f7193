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
    due = time.monotonic() + (_BAR_AFTER_SECONDS if on_terminal else _LINE_SECONDS)
    bar: Any = None
    shown: tuple[str, int] | None = None

    def draw(stage: str, done: int, total: int) -> None:
        nonlocal bar
        if bar is None:
            if time.monotonic() < due:
                return
            from rich.console import Console
            from rich.progress import Progress

            bar = stack.enter_context(
                Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            )
        if not bar.tasks or bar.tasks[0].description != stage:
            for task in bar.task_ids:
                bar.remove_task(task)
            bar.add_task(stage, total=total, completed=done)
        bar.update(bar.task_ids[0], total=total, completed=done)

    def log(stage: str, done: int, total: int) -> None:
        nonlocal due, shown
        percent = 100 * done // max(total, 1)
        if time.monotonic() >= due and shown != (stage, percent):
            print(f"{stage}: {percent}%", file=sys.stderr)
            due, shown = time.monotonic() + _LINE_SECONDS, (stage, percent)

    with ExitStack() as stack:
        yield draw if on_terminal else log
