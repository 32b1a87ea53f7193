"""The ways a call can fail. Each message names the cause and, where there is one, the remedy."""

import copy
from typing import Self


class CatalogError(Exception):
    """The work could not be done. The command line exits with status 1.

    The place of the fault is data, so that a front end can point at it without reading the message. Each part
    of it may be None.

    Attributes
    ----------
    cause
        The message without its place.
    file, line
        The file that has the fault, and the line in it.
    key
        The key in that file, such as "points.A".
    option
        The argument of the call, such as "steps", or a flag, such as "--to".

    Examples
    --------
    >>> error = InputError("it is on no link.", key="points.A").within("arm.toml")
    >>> str(error), error.key
    ('arm.toml: points.A: it is on no link.', 'points.A')
    """

    def __init__(
        self,
        *args: object,
        file: str | None = None,
        line: int | None = None,
        key: str | None = None,
        option: str | None = None,
    ) -> None:
        super().__init__(*args)
        self.cause = super().__str__()
        self.file, self.line, self.key, self.option = file, line, key or None, option
        if self.cause != (message := str(self)):
            self.args = (message,)

    def within(self, file: str, line: int | None = None) -> Self:
        """The same error, placed in a file. One that has its file already keeps it, as part of its cause."""
        placed = copy.copy(self)
        if self.file is not None:
            placed.cause, placed.line, placed.key, placed.option = str(self), None, None, None
        placed.file, placed.line = file, placed.line or line
        placed.args = (str(placed),)
        return placed

    def __str__(self) -> str:
        text = self.cause
        if self.option:
            # A flag is the subject of its sentence: "--to takes a number."
            text = f"{self.option}{' ' if self.option.startswith('-') else ': '}{text}"
        line = f"line {self.line}" if self.line else None
        return ": ".join(filter(None, (", ".join(filter(None, (self.file, line))), self.key, text)))


class InputError(CatalogError, ValueError):
    """The call or its input is wrong. The command line exits with status 2.

    It has the attributes of `CatalogError`.

    Examples
    --------
    >>> InputError("give a number.", option="steps").option
    'steps'
    """


class NotBuiltError(CatalogError):
    """A query needs a family that is not in the catalog and is too large to build unasked.

    It has the attributes of `CatalogError`, and its message gives the command that builds the family.

    Examples
    --------
    >>> issubclass(NotBuiltError, CatalogError)
    True
    """
