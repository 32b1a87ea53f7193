"""Placing a fault by the flag that the user typed, where the library names its own argument."""

from collections.abc import Mapping

from catalog.errors import CatalogError

_TABLES = ("--through", "--follow")
# The flags that may stand behind an argument of another name.
_FLAGS = {
    "inputs": (*_TABLES, "--to", "--from"),
    "rows": _TABLES,
    "times": _TABLES,
    "loads": _TABLES,
    "link": ("--link", "--follow"),
    "pose": ("--at",),
    "point": ("--point", "--trace"),
    "points": ("--trace", "--point"),
    "trace": ("--trace", "--point"),
    "start": ("--assembly", "--from"),
    "format": ("--format", "--to"),
}
# A cause that starts so has the flag for its subject.
_VERBS = ("is ", "must ", "takes ", "makes ")


def with_flag(error: CatalogError, given: Mapping[str, bool]) -> CatalogError:
    """`given` has each flag of the command, and whether it was on the command line."""
    if error.option is None or error.option.startswith("-") or error.file or error.key:
        return error
    flags = _FLAGS.get(error.option, (f"--{error.option.replace('_', '-')}",))
    flag = max((each for each in flags if each in given), key=given.__getitem__, default=None)
    if flag is None:
        return type(error)(error.cause[:1].upper() + error.cause[1:])
    if error.cause.startswith(_VERBS):
        return type(error)(error.cause, option=flag)
    return type(error)(f"{flag}: {error.cause}")
