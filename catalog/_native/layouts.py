"""A kernel's work space is declared once, as a named tuple in which each vector has its shape.

>>> from typing import Annotated, NamedTuple
>>> from catalog._native import Floats, Ints
>>> class System(NamedTuple):
...     unknowns: int
...     matrix: Annotated[Floats, "unknowns", "unknowns"]
...     swaps: Annotated[Ints, 2, "unknowns"]
>>> system = allocate(System, unknowns=3)
>>> system.unknowns, len(system.matrix), len(system.swaps)
(3, 9, 6)

An entry takes the tuple as it is, so Python and the kernels use the same names.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, TypeVar, cast, get_args

from catalog._native.language import ITEM_BYTES, parts_of

Layout = TypeVar("Layout", bound=tuple[Any, ...])

# Each vector begins on a cache line, so that no pack straddles two.
_LINE_BYTES = 64


def allocate(layout: type[Layout], **given: Any) -> Layout:
    """The layout, with a flat vector of zeros for each shape. Layouts within it are made likewise.

    `given` has the sizes that the shapes name, and the value of each field that has no shape.
    """
    import numpy as np

    vectors = _vectors(layout, frozenset(given))
    sizes = [math.prod([given.get(n, n) for n in shape]) * ITEM_BYTES[element] for element, shape in vectors]
    block = np.zeros(sum(sizes) + _LINE_BYTES * (len(sizes) + 2), dtype=np.uint8)
    start, made = -block.ctypes.data % _LINE_BYTES, []
    for (element, _), size in zip(vectors, sizes, strict=True):
        made.append(block[start : start + size].view(element))
        start += size + -size % _LINE_BYTES
    return cast(Layout, _filled(layout, given, iter(made)))


def _filled(layout: Any, given: dict[str, Any], made: Iterator[Any]) -> Any:
    return layout(
        *[
            given[name] if name in given else _filled(inner, given, made) if inner else next(made)
            for name, inner, _ in _fields(layout)
        ]
    )


@cache
def _vectors(layout: Any, given: frozenset[str]) -> list[tuple[str, list[Any]]]:
    """The element and the shape of each vector that has to be made."""
    found = []
    for name, inner, annotations in _fields(layout):
        if name in given:
            continue
        if inner:
            found += _vectors(inner, given)
        elif len(annotations) < 2:
            raise TypeError(f"{layout.__name__}.{name} has no shape, so give its value")
        else:
            found.append((annotations[0], annotations[1:]))
    return found


@cache
def _fields(layout: Any) -> list[tuple[str, Any, list[Any]]]:
    """Each name, with the layout within it or None, and a vector's element and shape."""
    hints = zip(layout._fields, parts_of(layout), strict=True)
    return [(name, hint if parts_of(hint) else None, [*get_args(hint)[1:]]) for name, hint in hints]
