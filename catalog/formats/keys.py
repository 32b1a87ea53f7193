"""What mechanism files and task files share: TOML, a format version, and hints for mistyped keys."""

import difflib
from collections.abc import Iterable

from catalog.errors import InputError
from catalog.formats.toml import parse_toml as parse_toml


def check_format(version: object, known: int) -> None:
    if version != known:
        raise InputError(f"its format is {version!r}, and this version reads format {known}. Upgrade.")


def unknown_key(key: object, known: Iterable[str]) -> str:
    known = list(known)
    close = difflib.get_close_matches(str(key).lower(), known, 1)
    hint = f"Did you mean {close[0]!r}?" if close else f"Known here: {', '.join(known)}."
    return f"unknown key {key!r}. {hint}"
