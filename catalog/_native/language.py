"""The types and primitives that kernels are written in, as they behave in plain Python."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from types import FunctionType
from typing import Annotated, Any, TypeAlias, TypeVar, get_args, get_origin, get_type_hints

# A buffer in Python and a bare pointer when compiled; the tag is the element type.
Ints: TypeAlias = Annotated[Any, "int64"]
Bytes: TypeAlias = Annotated[Any, "int8"]
Floats: TypeAlias = Annotated[Any, "float64"]
Complexes: TypeAlias = Annotated[Any, "complex128"]
ITEM_BYTES = {"int64": 8, "int8": 1, "float64": 8, "complex128": 16}

Function = TypeVar("Function", bound=Callable[..., Any])

_KERNELS: set[Callable[..., Any]] = set()


def kernel(function: Function) -> Function:
    """Mark a function as one that `compiled` may translate."""
    _KERNELS.add(function)
    return function


def is_kernel(value: object) -> bool:
    return isinstance(value, FunctionType) and value in _KERNELS


def used_globals(function: Callable[..., Any]) -> Iterator[tuple[str, Any]]:
    """The module-level names that a function reads, with their values."""
    for name in function.__code__.co_names:
        if name in function.__globals__:
            yield name, function.__globals__[name]


def with_callees(*entries: Callable[..., Any], without: Iterable[object] = ()) -> list[Callable[..., Any]]:
    """Some functions, and then every kernel that they can reach."""
    found = list(entries)
    seen = {*found, *without}
    for function in found:
        for _, value in used_globals(function):
            if is_kernel(value) and value not in seen:
                seen.add(value)
                found.append(value)
    return found


def symbol(function: Callable[..., Any]) -> str:
    """A kernel's name in compiled code."""
    return re.sub(r"[^\w.]", "_", f"{function.__module__}.{function.__qualname__}")


@cache
def parts_of(hint: Any) -> tuple[Any, ...]:
    """The types in a tuple or a named tuple. Any other type has none."""
    if get_origin(hint) is tuple:
        return get_args(hint)
    return tuple(get_type_hints(hint, include_extras=True).values()) if hasattr(hint, "_fields") else ()


def int_vector(values: Iterable[int]) -> Ints:
    """A vector of the given values, for a kernel's caller."""
    return memoryview(array("q", values))


# Compiled, these four take zeroed space on the stack until the function returns: so call them outside
# loops, and never return the result. An entry and its callees may take half of `threads.ENOUGH_STACK`.


def ints(length: int) -> Ints:
    return memoryview(bytearray(8 * length)).cast("q")


def small_ints(length: int) -> Bytes:
    return memoryview(bytearray(length)).cast("b")


def floats(length: int) -> Floats:
    return memoryview(bytearray(8 * length)).cast("d")


def complexes(length: int) -> Complexes:
    import numpy as np

    return np.zeros(length, dtype=np.complex128)


def tail(vector: Any, start: int) -> Any:
    """The vector from `start` on, sharing its memory."""
    return vector[start:]


def lowest_bit(mask: int) -> int:
    """The position of the lowest set bit of a non-zero mask."""
    return (mask & -mask).bit_length() - 1


def count_bits(mask: int) -> int:
    return mask.bit_count()
