"""Compile everything ahead of its first use."""

import re
from collections.abc import Callable
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from typing import Any

from catalog._native.loader import compile_variants

_PACKAGE = Path(__file__).parent
# What a user of the page needs first comes first.
_FIRST = ("kinematics/solver", "dynamics", "drawing", "synthesis/search")


def compile_kernels() -> None:
    """Compile all the machine code that the package uses, so that no later call has to wait for it.

    The code is kept in this user's cache, or in the folder that the variable `CATALOG_CACHE` names. It suits
    this kind of processor and this version of the package. Whatever is there already is not compiled again.

    Examples
    --------
    >>> compile_kernels()  # doctest: +SKIP
    """
    from catalog.synthesis.search.race import EXTRAS, search_dimensions

    compile_variants(
        (entry, without)
        for entry in entries()
        for without in ([(), EXTRAS] if entry is search_dimensions else [()])
    )


def entries() -> list[Callable[..., Any]]:
    """Each kernel that Python calls as machine code. They are found in the source, so no list goes stale."""
    files = [path.relative_to(_PACKAGE).as_posix() for path in sorted(_PACKAGE.glob("[a-z]*/**/*.py"))]
    found = []
    for file in sorted(files, key=lambda each: [not each.startswith(first) for first in _FIRST]):
        text = (_PACKAGE / file).read_text(encoding="utf-8")
        for name in re.findall(r"\bcompiled(?:_if_worthwhile)?\(\s*([\w.]+)", text):
            found.append(attrgetter(name)(import_module(f"catalog.{file[:-3].replace('/', '.')}")))
    return list(dict.fromkeys(found))
