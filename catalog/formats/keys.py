"""What mechanism files and task files share: TOML, a format version, and hints for mistyped keys."""

import difflib
import re
import tomllib
from collections.abc import Iterable
from typing import Any

from catalog.errors import InputError


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("this is not valid TOML: it is nested too deeply.") from None
    except ValueError as error:
        # The line is quoted with escapes, which shows up characters such as a no-break space.
        place = re.search(r"\(at line (\d+), column \d+\)$", str(error))
        line = " in " + repr(text.split("\n")[int(place[1]) - 1][:60]) if place else ""
        raise InputError(f"this is not valid TOML: {error}{line}.") from None


def check_format(version: object, known: int) -> None:
    if version != known:
        raise InputError(f"its format is {version!r}, and this version reads format {known}. Upgrade.")


def unknown_key(key: object, known: Iterable[str]) -> str:
    known = list(known)
    close = difflib.get_close_matches(str(key).lower(), known, 1)
    hint = f"Did you mean {close[0]!r}?" if close else f"Known here: {', '.join(known)}."
    return f"unknown key {key!r}. {hint}"
