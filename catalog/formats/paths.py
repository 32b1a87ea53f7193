"""Files' names as users give them."""

import re
from pathlib import Path

_PATH = re.compile(r"[/\\]|\.[A-Za-z]\w*$|^(?![0-9-]+$)[\w.-]+$")
# In double quotes, TOML and JSON read the backslash of data\new.csv as the start of a line end.
_SEPARATORS = str.maketrans({"\\": "/", "\b": "/b", "\f": "/f", "\n": "/n", "\r": "/r", "\t": "/t"})


def looks_like_path(text: str) -> bool:
    """Whether it has a slash or an extension, or is one word that is not numbers and dashes, as my-chain."""
    return _PATH.search(text) is not None


def named_from(folder: Path, name: str) -> Path:
    """The file that another in `folder` names. A name written on Windows holds on every system."""
    return folder / name.translate(_SEPARATORS)
