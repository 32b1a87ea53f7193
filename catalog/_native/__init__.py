"""Kernels: functions that run as plain Python, and as machine code through `compiled`.

A kernel is marked with `@kernel` and fully annotated. Its values are `int` (64 bits), `float`, `bool`,
`complex`, the flat vectors `Ints`, `Floats`, `Complexes` and `Bytes`, and tuples or named tuples of these.
It may use `math`, module constants, itself and other kernels. It may not raise, allocate or ask a vector's
length, and compiled code checks no index. Complex division can raise, so multiply by the conjugate.
For work in the vector lanes there are the values of `packs.py`.
"""

from catalog._native.cache import cache_folders, fingerprint
from catalog._native.interpreter import compiled_if_worthwhile
from catalog._native.language import (
    Bytes,
    Complexes,
    Floats,
    Ints,
    complexes,
    count_bits,
    floats,
    int_vector,
    ints,
    kernel,
    lowest_bit,
    small_ints,
    tail,
)
from catalog._native.layouts import allocate
from catalog._native.loader import compile_ahead, compiled

__all__ = [
    "Bytes",
    "Complexes",
    "Floats",
    "Ints",
    "allocate",
    "cache_folders",
    "compile_ahead",
    "compiled",
    "compiled_if_worthwhile",
    "complexes",
    "count_bits",
    "fingerprint",
    "floats",
    "int_vector",
    "ints",
    "kernel",
    "lowest_bit",
    "small_ints",
    "tail",
]
