"""The CHAIN argument: an id, a file, a shipped example, or joints typed inline."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from catalog.chains.chain import Chain
from catalog.chains.family import is_id
from catalog.errors import InputError
from catalog.formats.paths import looks_like_path

if TYPE_CHECKING:
    from catalog.mechanisms.mechanism import Mechanism

_FAMILY = re.compile(r"([0-9]{1,2})-([1-9][0-9]?)")


def resolve_chain(text: str, db_path: Path) -> Chain:
    """The chain that the argument stands for. Only an id opens the catalog, and it gives a `ChainRecord`."""
    found = resolve_chain_or_mechanism(text, db_path)
    return found if isinstance(found, Chain) else found.to_chain()


def resolve_chain_or_mechanism(text: str, db_path: Path) -> Chain | Mechanism:
    """The same, but a mechanism keeps its dimensions."""
    if is_id(text):
        from catalog.store.catalog import Catalog

        with Catalog(db_path) as db:
            return db.chain(text)

    if (family := _FAMILY.fullmatch(text)) and int(family[1]) > int(family[2]) + 2:
        raise InputError(f"{text} is a family, and an id has a rank too, such as {text}-1.")
    from catalog.formats.chain_file import parse_chain_or_mechanism
    from catalog.formats.text import MAX_FILE_BYTES, read_bytes

    if text == "-":
        return parse_chain_or_mechanism(sys.stdin.buffer.read(MAX_FILE_BYTES + 1), "Standard input")
    if os.path.exists(text):  # noqa: PTH110 - Path.exists raises when the joints are longer than a file name
        return parse_chain_or_mechanism(read_bytes(text), text, Path(text).parent)
    if looks_like_path(text) and "mech=" not in text:
        return _example(text)
    return parse_chain_or_mechanism(text, "CHAIN")


def _example(name: str) -> Mechanism:
    if re.fullmatch(r"[\w-]+", name):
        from catalog.formats.examples import example, example_names

        if name in example_names():
            return example(name)
    raise InputError(
        f"There is no file {name}.\n"
        'CHAIN is an id such as 10-1-42, a chain or mechanism file, or joints: "1-2 2-3 3-4 4-1".'
    )
