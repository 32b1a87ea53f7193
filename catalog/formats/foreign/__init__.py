"""Mechanisms from other programs. Each module has `read(text)`, and is imported on demand."""

from __future__ import annotations

import re
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from catalog.mechanisms.mechanism import Mechanism

EXPRESSION = re.compile(r"(?:\s|#\[.*?#\][^\n]*|#[^\n]*)*+M\s*\[", re.DOTALL)

_COMMENTS = r"(?:\s|#[^\n]*)*+"
_PMKS_JOINT = r"""(?i:\w[ \t,;"]++(?:RP|[RPG])(?:[ \t,;"]++[-+−]?[\d.]++(?:e[-+]?\d+)?){2,6}"""
_PMKS_JOINT += r"""(?:[ \t,;"]++(?:[tf+-]{1,4}|true|false|required)(?!\w)){0,4}[ \t,;"]*+(?:[|\n&]|\Z))"""
_SIGNS = {
    "linkage2": r"\s*(?:<[?!][^>]*>\s*)*<linkage2[\s/>]",
    "pyslvs_project": _COMMENTS + r"(?:---\s+)?\{?\w+:\s(?s:.*?)(?:\bpyslvs_ver:\s|\bM\[\s*[J\]])"
    r"|\s*(?:---\s+)?\{?(?:pyslvs_ver:|mechanism:\s+- )",
    "pmks_json": r'(?s)(?=\s*\{)(?=.*"TypeOfJoint"\s*:).*"Joints"\s*:\s*\[',
    # The catalog's own "joints" are lists, and its mechanisms have a "frame".
    "pylinkage": r'(?s)(?=\s*\{)(?!.*"frame"\s*:)(?=.*"(?:position|x)"\s*:).*"joints"\s*:\s*\[\s*\{',
    # The joints follow mech=, or are all that there is.
    "pmks": rf"(?s:(?!.*\bframe['\"]?\s*[=:])(?:.*[?&\n])?mech=(?=\s*+\w))"
    rf"|(?:\W?sep=)?(?!(?s:.*)[=\[{{<])(?:(?s:.*?){_PMKS_JOINT}){{2}}",
}


def program_of(text: str) -> str | None:
    """The module that reads this text, if it is another program's."""
    if EXPRESSION.match(text):
        return "pyslvs"
    return next((name for name, sign in _SIGNS.items() if re.match(sign, text)), None)


def reader_of(text: str) -> Callable[[str], Mechanism] | None:
    name = program_of(text)
    return import_module(f"{__name__}.{name}").read if name else None
