"""Checks of the plain values in a target."""

import math
from numbers import Real
from typing import Any

from catalog._arguments import plain
from catalog.errors import InputError

LARGEST = 1e9


def number(key: str, value: Any, place: str = "", largest: float = LARGEST) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{place}give a number, not {brief(value)}.", key=key)
    if not abs(plain(value)) < min(largest, 1e300):
        bound = f" below {largest:g}" if largest < math.inf else ""
        raise InputError(f"{place}give a finite number{bound}, not {brief(value)}.", key=key)
    return float(value)


def switch(key: str, value: Any) -> bool | None:
    value = plain(value)
    if value is not None and not isinstance(value, bool):
        raise InputError(f"give true or false, without quotes, not {brief(value)}.", key=key)
    return value


def brief(value: object) -> str:
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    text = repr(list(value) if isinstance(value, tuple) else value)
    return text if len(text) <= 60 else f"{text[:58]}…{text[-1]}"
