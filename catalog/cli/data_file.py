"""Sending a command's data to the file that -o names."""

import functools
import inspect
import io
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from catalog.errors import InputError
from catalog.formats.saving import saving

_SUFFIXES = {".json": "json", ".jsonl": "jsonl", ".csv": "csv", ".py": "python", ".m": "matlab"}
_ROW_FORMATS = ("json", "jsonl", "csv")
_PICTURES = (".svg", ".png", ".pdf", ".gif")
_WORKBOOKS = (".xlsx", ".xls", ".ods")

_Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write to this file. Its ending sets the format."),
]


def with_data_file(command: Callable[..., Any]) -> Callable[..., Any]:
    """Give -o to a command that has --format. One that also writes pictures or folders has its own."""
    own = inspect.signature(command, eval_str=True).parameters
    if "output" in own or "output_format" not in own:
        return command
    formats = get_args(get_args(own["output_format"].annotation)[0])

    @functools.wraps(command)
    def writing(context: typer.Context, output: Path | None, output_format: str, **values: Any) -> None:
        if output and output.suffix.lower() in _PICTURES:
            raise InputError(
                "names a picture, and this command writes data. Use `catalog draw`.", option="-o"
            )
        source = context.get_parameter_source("output_format")
        given = None if source is None or source.name == "DEFAULT" else output_format
        chosen, status = data_format(given, output, formats), None
        with printing_to(output):
            try:
                command(**values, output_format=chosen)
            except typer.Exit as stop:
                status = stop
        if status:
            raise status

    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [
        *(each.replace(kind=keyword) for each in own.values()),
        inspect.Parameter("output", keyword, default=None, annotation=_Output),
        inspect.Parameter("context", keyword, annotation=typer.Context),
    ]
    writing.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    writing.__annotations__ = {each.name: each.annotation for each in parameters}
    return writing


def data_format(given: str | None, output: Path | None, formats: Collection[str] = _ROW_FORMATS) -> str:
    """The format that was asked for, or else the one of `formats` that the file's name implies."""
    suffix = output.suffix.lower() if output else ""
    implied = _SUFFIXES.get(suffix)
    if suffix in _WORKBOOKS or (implied and implied not in formats and not given):
        endings = ", ".join(ending for ending, name in _SUFFIXES.items() if name in formats)
        raise InputError(f"cannot write {suffix} here. End the name in {endings} or .txt.", option="-o")
    return given or implied or "table"


@contextmanager
def printing_to(output: Path | None) -> Iterator[None]:
    """What the block prints goes to a file, if there is one: as UTF-8, and whole or not at all."""
    if output is None or str(output) == "-":
        yield
        return
    with saving(output) as file:
        stream = io.TextIOWrapper(file, encoding="utf-8", errors="backslashreplace", newline="\n")
        try:
            with redirect_stdout(stream):
                yield
        finally:
            stream.detach()
