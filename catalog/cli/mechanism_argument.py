"""The MECHANISM argument: a file, a shipped example, or a Pyslvs expression or PMKS address typed inline."""

import os
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from catalog.errors import InputError

if TYPE_CHECKING:
    from catalog.mechanisms.mechanism import Mechanism

MechanismArgument = Annotated[
    str, typer.Argument(metavar="MECHANISM", help="A mechanism file, or an example (see `catalog examples`).")
]


def resolve_mechanism(text: str) -> "Mechanism":
    from catalog.chains.family import is_id
    from catalog.formats.examples import example, example_names
    from catalog.formats.foreign import program_of
    from catalog.formats.mechanism_file import parse_mechanism, read_mechanism
    from catalog.formats.text import MAX_FILE_BYTES

    if text == "-":
        return parse_mechanism(sys.stdin.buffer.read(MAX_FILE_BYTES + 1), "Standard input")
    if os.path.isfile(text):  # noqa: PTH113 - Path.is_file raises on a name that is too long
        return read_mechanism(text)
    if text in example_names():
        return example(text)
    if program_of(text):
        return parse_mechanism(text, "MECHANISM")
    if is_id(text):
        raise InputError(
            f"A chain has no dimensions. Give it some: catalog export {text} --to mechanism -o m.toml"
        )
    if os.path.exists(text):  # noqa: PTH110 - a pipe, or a folder to complain of
        return read_mechanism(text)
    raise InputError(f"There is no file {text}. `catalog examples` lists the mechanisms that need none.")
