"""What public functions do with their arguments before they use them."""

from dataclasses import fields
from typing import Any

from catalog.errors import InputError


def plain(value: Any) -> Any:
    """NumPy's numbers and arrays as Python's own, which SQLite and JSON would not take for numbers."""
    value = value.tolist() if hasattr(value, "tolist") else value
    # A long double has no twin in Python, and stays as it is.
    value = float(value) if type(value).__name__ == "longdouble" else value
    return tuple(map(plain, value)) if isinstance(value, list | tuple) else value


def make_fields_plain(frozen: Any) -> None:
    for field in fields(frozen):
        object.__setattr__(frozen, field.name, plain(getattr(frozen, field.name)))


def require(value: object, kind: type, source: str) -> None:
    """Refuse a value of another type. `source` says where one of the right type comes from."""
    if not isinstance(value, kind):
        raise InputError(f"Expected {kind.__name__}, not {type(value).__name__}. Get one from {source}.")
