"""From a maxcode back to joints."""

from functools import cache
from itertools import combinations
from math import isqrt

from catalog.chains.graph import MAX_VERTICES
from catalog.errors import InputError

_MAX_DIGITS = 600


def decode(maxcode: int | str, links: int) -> list[tuple[int, ...]]:
    """The joints of a code: the simple ones in the code's order, then the multiple ones."""
    code = _number(maxcode)
    # The first row is never empty, so the code's length tells how many vertices there are.
    vertices = (3 + isqrt(8 * code.bit_length() - 7)) // 2
    if type(links) is not int or not 2 <= links <= vertices <= MAX_VERTICES:
        raise InputError(
            f"{code} is not the maxcode of a chain of {links!r} links: it has {vertices} vertices."
        )
    pairs = _pairs(vertices)
    joints: list[tuple[int, ...]] = []
    multiple: dict[int, list[int]] = {hollow: [] for hollow in range(links + 1, vertices + 1)}
    rest = code
    while rest:
        place = rest.bit_length()
        rest ^= 1 << (place - 1)
        first, second = pairs[-place]
        if second <= links:
            joints.append((first, second))
        else:
            multiple[second].append(first)
    if any(len(joint) < 3 or joint[-1] > links for joint in multiple.values()):
        raise InputError(
            f"{code} is not the maxcode of a chain of {links} links: "
            f"it has {vertices} vertices, and the extra ones are not multiple joints."
        )
    return joints + [tuple(joint) for joint in multiple.values()]


def _number(maxcode: int | str) -> int:
    if isinstance(maxcode, str) and maxcode.isascii() and maxcode.isdigit() and len(maxcode) <= _MAX_DIGITS:
        maxcode = int(maxcode)
    if not isinstance(maxcode, int) or not 0 < maxcode < 10**_MAX_DIGITS:
        raise InputError(f"A maxcode is a positive whole number of at most {_MAX_DIGITS} digits, such as 51.")
    return maxcode


@cache
def _pairs(vertices: int) -> list[tuple[int, int]]:
    return list(combinations(range(1, vertices + 1), 2))
