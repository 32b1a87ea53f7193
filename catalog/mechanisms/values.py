"""Checks of the single values in a mechanism, whose errors name the key."""

from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any, TypeAlias

from catalog.errors import InputError

Point: TypeAlias = tuple[float, float]

_LARGEST = 1e12


def known_name(key: str, name: Any, names: Iterable[str], kind: str) -> str:
    if not isinstance(name, str) or name not in names:
        raise InputError(f"unknown {kind} {short(name)}. There are {short(', '.join(names))[1:-1]}.", key=key)
    return name


def two_names(key: str, value: Any, names: Iterable[str], kind: str) -> tuple[str, str]:
    if not isinstance(value, list | tuple) or len(value) != 2 or value[0] == value[1]:
        raise InputError(f"give two different {kind}s, not {short(value)}.", key=key)
    return known_name(key, value[0], names, kind), known_name(key, value[1], names, kind)


def finite_number(key: str, value: Any) -> float:
    if isinstance(value, str):
        raise InputError(f"give a number without quotes, not the text {short(value)}.", key=key)
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(value) < _LARGEST:  # type: ignore[operator]
        raise InputError(f"give a finite number below {_LARGEST:g}, not {short(value)}.", key=key)
    return float(value)


def two_numbers(key: str, value: Any, form: str = "[x, y]") -> Point:
    pair = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(pair, Sequence) or isinstance(pair, str) or len(pair) != 2:
        raise InputError(f"give two numbers, {form}, not {short(value)}.", key=key)
    return finite_number(key, pair[0]), finite_number(key, pair[1])


def short(value: object) -> str:
    text = "a huge number" if isinstance(value, int) and value.bit_length() > 200 else repr(value)
    return text if len(text) <= 80 else f"{text[:78]}…{text[-1]}"
