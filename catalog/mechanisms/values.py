"""Checks of the single values in a mechanism, whose errors name the key."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias

from catalog._arguments import plain
from catalog.errors import InputError

Point: TypeAlias = tuple[float, float]

_LARGEST = 1e12


def known_name(key: str, name: Any, names: Iterable[str], kind: str) -> str:
    if not isinstance(name, str) or name not in names:
        raise InputError(f"unknown {kind} {short(name)}. There are {short(', '.join(names))[1:-1]}.", key=key)
    return name


def record(key: str, value: Any, kind: Any) -> Any:
    """A named tuple of this kind, from itself or from a plain sequence."""
    least = len(kind._fields) - len(kind._field_defaults)
    if not isinstance(value, list | tuple) or not least <= len(value) <= len(kind._fields):
        raise InputError(f"give a {kind.__name__}({', '.join(kind._fields)}), not {short(value)}.", key=key)
    return kind(*value)


def two_names(key: str, value: Any, names: Iterable[str], kind: str) -> tuple[str, str]:
    if not isinstance(value, list | tuple) or len(value) != 2 or value[0] == value[1]:
        raise InputError(f"give two different {kind}s, not {short(value)}.", key=key)
    return known_name(key, value[0], names, kind), known_name(key, value[1], names, kind)


def point_of(key: str, point: Any, link: str, links: Mapping[str, Sequence[str]]) -> str:
    if not isinstance(point, str) or point not in links[link]:
        carried = short(", ".join(links[link]))[1:-1] or "none"
        raise InputError(f"{short(point)} is not on link {link}, whose points are {carried}.", key=key)
    return point


def yes_or_no(key: str, value: Any) -> bool:
    plain = value.item() if getattr(value, "shape", None) == () else value
    if not isinstance(plain, bool):
        raise InputError(f"give true or false, not {short(value)}.", key=key)
    return plain


def positive_number(key: str, value: Any) -> float:
    if (number := finite_number(key, value)) <= 0:
        raise InputError(f"this must be above 0, not {number:g}.", key=key)
    return number


def finite_number(key: str, value: Any) -> float:
    if type(value) is float and abs(value) < _LARGEST:
        return value
    value = plain(value) if isinstance(value, Real) else value
    if isinstance(value, str):
        raise InputError(f"give a number without quotes, not the text {short(value)}.", key=key)
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(value) < _LARGEST:  # type: ignore[operator]
        raise InputError(f"give a finite number below {_LARGEST:g}, not {short(value)}.", key=key)
    return float(value)


def two_numbers(key: str, value: Any, form: str = "[x, y]") -> Point:
    pair = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(pair, (tuple, Sequence)) or isinstance(pair, str) or len(pair) != 2:
        raise InputError(f"give two numbers, {form}, not {short(value)}.", key=key)
    return finite_number(key, pair[0]), finite_number(key, pair[1])


def short(value: object) -> str:
    text = "a huge number" if isinstance(value, int) and value.bit_length() > 200 else repr(value)
    return text if len(text) <= 80 else f"{text[:78]}…{text[-1]}"
