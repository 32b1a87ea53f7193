"""Paths in the commands that messages suggest."""

import os
import re
import shlex
import sys

_ON_WINDOWS = sys.platform == "win32"


def typed(path: str | os.PathLike[str]) -> str:
    """The path as one word for this system's shells. On Windows, cmd knows only double quotes."""
    text = os.fspath(path)
    if text.startswith("-"):
        text = f"./{text}"
    if not _ON_WINDOWS:
        return shlex.quote(text)
    return text if re.fullmatch(r"[\w.:/\\-]+", text) else f'"{text}"'
