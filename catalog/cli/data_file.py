"""Sending a command's data to the file that -o names."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

from catalog.formats.saving import saving

_SUFFIXES = {".json": "json", ".jsonl": "jsonl", ".csv": "csv"}


def data_format(given: str | None, output: Path | None) -> str:
    """The format that was asked for, or else the one that the file's name implies."""
    return given or _SUFFIXES.get(output.suffix.lower() if output else "", "table")


@contextmanager
def printing_to(output: Path | None) -> Iterator[None]:
    """What the block prints goes to a file, if there is one: as UTF-8, and whole or not at all."""
    if output is None:
        yield
        return
    with saving(output) as file:
        stream = io.TextIOWrapper(file, encoding="utf-8", newline="\n")
        try:
            with redirect_stdout(stream):
                yield
        finally:
            stream.detach()
