"""Telling a file's name from joints, where a user may give either."""

import re

_PATH = re.compile(r"[/\\]|\.[A-Za-z]\w*$|^(?![0-9-]+$)[\w.-]+$")


def looks_like_path(text: str) -> bool:
    """Whether it has a slash or an extension, or is one word that is not numbers and dashes, as my-chain."""
    return _PATH.search(text) is not None
