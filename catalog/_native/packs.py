"""Packs: eight numbers that one instruction works on, as they behave in plain Python.

A `Pack` holds reals and a `ComplexPack` complex numbers. Both take `+`, `-` and `*` with each other and with
plain numbers, and can be divided by a `Pack` or a float. A `ComplexPack` has `.real`, `.imag` and
`.conjugate()`. Write `a = a + b`: in Python `a += b` would change every name for that pack.
"""

from typing import Annotated, Any, TypeAlias

import numpy as np

from catalog._native.language import Floats

WIDTH = 8

Pack: TypeAlias = Annotated[Any, "pack"]
ComplexPack: TypeAlias = Annotated[Any, "complex pack"]


def load(vector: Floats, start: int) -> Pack:
    return np.array(vector[start : start + WIDTH], dtype=float)


def store(vector: Floats, start: int, values: Pack) -> None:
    np.asarray(vector)[start : start + WIDTH] = values


def splat(value: float) -> Pack:
    """The value in every lane."""
    return np.full(WIDTH, value, dtype=float)


def joined(real: Pack, imag: Pack) -> ComplexPack:
    return real + 1j * imag


def root(values: Pack) -> Pack:
    """Square roots, with NaN for a negative number."""
    with np.errstate(invalid="ignore"):
        return np.sqrt(values)


def magnitude(values: Pack) -> Pack:
    return np.abs(values)


def choose(test: Pack, positive: Pack, otherwise: Pack) -> Pack:
    """In each lane, `positive` if `test` is above zero, and else, or for NaN, `otherwise`."""
    return np.where(test > 0, positive, otherwise)


def positives(values: Pack) -> int:
    """A bit for each lane that is above zero. NaN is not."""
    return sum(1 << lane for lane in range(WIDTH) if values[lane] > 0)


def total(values: Pack) -> float:
    return float(values.sum())
