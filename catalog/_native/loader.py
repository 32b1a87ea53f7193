"""Load an entry's machine code from the cache, compiling it first if it is not there."""

import ctypes
import struct
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any, TypeAlias, cast, get_args, get_type_hints

from catalog._native import cache as files
from catalog._native.language import ITEM_BYTES, Function, parts_of, with_callees
from catalog._native.threads import with_enough_stack

Kernel: TypeAlias = Callable[..., Any]

_RESULTS = {int: ctypes.c_int64, float: ctypes.c_double, type(None): None}
_WORDS = {int: "q", float: "d"}
# A buffer's formats. The format "l" has 4 bytes on Windows, and 8 elsewhere.
_FORMATS = {"int64": ("q", "l"), "int8": ("b", "B"), "float64": ("d",), "complex128": ("Zd",)}

_lock = threading.Lock()
_loaded: dict[tuple[Kernel, tuple[Kernel, ...]], Kernel] = {}


def compiled(entry: Function, without: tuple[Kernel, ...] = ()) -> Function:
    """The kernel as machine code, which runs without the GIL.

    An entry takes ints, floats, contiguous writable buffers and named tuples of these, and returns an int, a
    float or None. The callees that it is to be `without` take no time to compile: they do nothing and give 0.
    """
    if (entry, without) not in _loaded:
        compile_ahead(entry, without=without)
    return cast(Function, _loaded[entry, without])


def compile_ahead(*entries: Kernel, without: tuple[Kernel, ...] = ()) -> None:
    """Make several entries ready in one wait, which is shorter than one for each. Put the largest first."""
    compile_variants([(entry, without) for entry in entries])


def compile_variants(variants: Iterable[tuple[Kernel, tuple[Kernel, ...]]]) -> None:
    """The same, where each entry has its own callees to be without."""
    if missing := [variant for variant in variants if not is_ready(*variant)]:
        from catalog._native.compiling import Program, compile_programs

        programs = [Program(*_program(*variant)) for variant in missing]
        made = compile_programs(programs)
        for variant, program in zip(missing, programs, strict=True):
            _load(*variant, made[program.name])


def is_ready(entry: Kernel, without: tuple[Kernel, ...] = ()) -> bool:
    """Whether `compiled` would answer at once."""
    if (entry, without) not in _loaded and (code := files.read(name_of(entry, without))):
        _load(entry, without, code)
    return (entry, without) in _loaded


def name_of(entry: Kernel, without: tuple[Kernel, ...] = ()) -> str:
    """Of its machine code, in the cache and in the process."""
    return _program(entry, without)[0]


@cache
def _program(
    entry: Kernel, without: tuple[Kernel, ...]
) -> tuple[str, tuple[Kernel, ...], tuple[Kernel, ...]]:
    from catalog._native.linker import host

    kernels = tuple(with_callees(entry, without=without))
    return f"{entry.__name__}_{files.digest(host(), [*map(files.kernel_digest, kernels)])}", kernels, without


def _load(entry: Kernel, without: tuple[Kernel, ...], code: bytes) -> None:
    from catalog._native.linker import load

    with _lock:
        if (entry, without) not in _loaded:
            _loaded[entry, without] = _caller(entry, load(code, name_of(entry, without)))


def _caller(entry: Kernel, address: int) -> Kernel:
    hints = get_type_hints(entry, include_extras=True)
    function = ctypes.CFUNCTYPE(_RESULTS[hints.pop("return")], ctypes.c_char_p)(address)
    kinds = [*hints.values()]
    nested, leaves = any(map(parts_of, kinds)), [*_leaves(kinds)]
    pack = struct.Struct("".join(_WORDS.get(hint, "P") for hint in leaves)).pack
    elements = [None if hint in _WORDS else get_args(hint)[1] for hint in leaves]

    def run(words: bytes, buffers: object) -> Any:
        """A helper thread holds the buffers until the call ends, even if Ctrl-C has ended the caller."""
        return function(words)

    def call(*arguments: Any) -> Any:
        pairs = zip(flattened(arguments) if nested else arguments, elements, strict=True)
        words = [_address(value, element) if element else value for value, element in pairs]
        return with_enough_stack(run, pack(*words), arguments)

    return call


def _leaves(hints: Sequence[Any]) -> Iterator[Any]:
    for hint in hints:
        yield from _leaves(parts_of(hint)) if parts_of(hint) else [hint]


def flattened(values: Sequence[Any]) -> list[Any]:
    flat = []
    for value in values:
        if isinstance(value, tuple):
            flat += flattened(value)
        else:
            flat.append(value)
    return flat


def _address(buffer: Any, element: str) -> int:
    view = memoryview(buffer)
    if view.format not in _FORMATS[element] or view.itemsize != ITEM_BYTES[element]:
        raise TypeError(f"a kernel expected a vector of {element}, not of format {view.format!r}")
    return ctypes.addressof(ctypes.c_char.from_buffer(view)) if view.nbytes else 0
