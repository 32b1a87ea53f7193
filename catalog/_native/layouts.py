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
from typing import Any, TypeVar, get_args

from catalog._native.language import parts_of

Layout = TypeVar("Layout", bound=tuple[Any, ...])

# Each vector begins on a cache line, so that no pack straddles two.
_LINE_BYTES = 64


def allocate(layout: type[Layout], **given: Any) -> Layout:
    """The layout, with a flat vector of zeros for each shape. Layouts within it are made likewise.

    `given` has the sizes that the shapes name, and the value of each field that has no shape.
    """
    import numpy as np

    def made(name: str, hint: Any) -> Any:
        if name in given:
            return given[name]
        if parts_of(hint):
            return allocate(hint, **given)
        if len(get_args(hint)) < 3:
            raise TypeError(f"{layout.__name__}.{name} has no shape, so give its value")
        _, element, *shape = get_args(hint)
        size = math.prod(given.get(each, each) for each in shape) * np.dtype(element).itemsize
        space = np.zeros(size + 2 * _LINE_BYTES, dtype=np.uint8)
        return space[-space.ctypes.data % _LINE_BYTES :][:size].view(element)

    return layout(*map(made, layout._fields, parts_of(layout)))  # type: ignore[attr-defined]
