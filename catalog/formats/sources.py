"""The files that a command has read, which its output must not replace."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from catalog.errors import InputError

_sources: ContextVar[set[object]] = ContextVar("sources")


@contextmanager
def sparing_sources() -> Iterator[None]:
    """Within the block, no file that was read is written. Outside it, a program may save over its own."""
    token = _sources.set(set())
    try:
        with suppress(AttributeError, ValueError, OSError):
            if (redirected := os.fstat(sys.stdin.fileno())).st_ino:
                _sources.get().add((redirected.st_dev, redirected.st_ino))
        yield
    finally:
        _sources.reset(token)


def note_source(path: str | os.PathLike[str]) -> None:
    """Every reader of a user's file calls this."""
    if (sources := _sources.get(None)) is not None and (identity := _identity(path)):
        sources.add(identity)


def refuse_source(path: str | os.PathLike[str]) -> None:
    if (sources := _sources.get(None)) and _identity(path) in sources:
        raise InputError(f"Writing {path} would replace the file that is being read. Name another.")


def _identity(path: str | os.PathLike[str]) -> object:
    """The same for every name of a file: through a link, in another case, or by a share's drive letter."""
    try:
        found = Path(path).stat()
    except (OSError, ValueError):
        return None
    # Some network drives give all their files the number 0.
    return (found.st_dev, found.st_ino) if found.st_ino else os.path.normcase(os.path.realpath(path))
