"""How a compile tells the user that they have to wait."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import TypeAlias

WORDS = "Compiling for this computer, once only"

Display: TypeAlias = Callable[[], AbstractContextManager[Callable[[str, int, int], None]]]

_log = logging.getLogger("catalog")
_displays: list[Display] = []
_waiting: set[int] = set()
_told = False


@contextmanager
def showing_compiles(display: Display | None) -> Iterator[None]:
    """Within the block, a compile opens the display and reports to it. With none, the first logs a line."""
    global _told
    _told = False
    _displays.extend(filter(None, [display]))
    try:
        yield
    finally:
        if display:
            _displays.remove(display)


def is_compiling(thread: threading.Thread | None = None) -> bool:
    """Whether that thread, or by default any, waits for a compile."""
    return thread.ident in _waiting if thread else bool(_waiting)


@contextmanager
def wait() -> Iterator[Callable[[int, int], None]]:
    """A function that takes the work done and the total."""
    global _told
    with ExitStack() as stack:
        _waiting.add(threading.get_ident())
        stack.callback(_waiting.discard, threading.get_ident())
        if _displays:
            report = stack.enter_context(_displays[-1]())
            yield lambda done, total: report(WORDS, done, total)
            return
        if not _told:
            _told = True
            _log.info("%s.", WORDS)
        yield lambda done, total: None
