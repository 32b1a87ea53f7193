"""Compile everything ahead of its first use."""

import re
from collections.abc import Callable, Iterator
from importlib import import_module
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


def entries() -> Iterator[Callable[..., Any]]:
    """Each kernel that Python calls as machine code. They are found in the source, so no list goes stale."""
    sources = {
        path.relative_to(_PACKAGE).with_suffix("").as_posix(): path.read_text(encoding="utf-8")
        for path in sorted(_PACKAGE.glob("[a-z]*/**/*.py"))
    }
    called = {name for text in sources.values() for name in re.findall(r"\bcompiled\w*\(\s*([\w.]+)", text)}
    names = {name.rpartition(".")[2] for name in called}
    for module in sorted(sources, key=lambda each: [not each.startswith(first) for first in _FIRST]):
        for name in re.findall(r"^@kernel\ndef (\w+)", sources[module], re.MULTILINE):
            if name in names:
                yield getattr(import_module(f"catalog.{module.replace('/', '.')}"), name)
