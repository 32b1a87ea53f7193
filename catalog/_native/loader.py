"""Load a kernel's machine code from the cache, compiling it first if it is not there.

Numba's own cache needs Numba loaded, which takes longer than most of the work done here, and it misses
changes to a kernel's callees. Object files need only LLVM's linker.
"""

import ctypes
import hashlib
import logging
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, cast, get_args, get_type_hints

from catalog._native.language import Function, is_kernel, used_globals
from catalog._native.threads import with_enough_stack

_log = logging.getLogger("catalog")
_lock = threading.Lock()
_SCALARS = {int: ctypes.c_int64, float: ctypes.c_double, type(None): None}
# A buffer's formats, and the bytes of an item. The format "l" has 4 bytes on Windows, and 8 elsewhere.
_FORMATS = {"int64": ("q", "l"), "int8": ("b", "B"), "float64": ("d",), "complex128": ("Zd",)}
_ITEM_BYTES = {"int64": 8, "int8": 1, "float64": 8, "complex128": 16}


def compiled(entry: Function) -> Function:
    """The kernel as machine code, which runs without the GIL.

    An entry takes ints, floats and contiguous writable buffers, and returns an int, a float or None.
    """
    with _lock:
        return cast(Function, _load(entry))


@cache
def _load(entry: Callable[..., Any]) -> Callable[..., Any]:
    from llvmlite import binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    cpu, features = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    machine = llvm.Target.from_default_triple().create_target_machine(cpu, features, opt=3, jit=True)
    symbol = f"{entry.__name__}_{fingerprint(entry, salt=f'{machine.triple} {cpu} {features}')}"
    code = _read_cache(symbol)
    if code is None:
        _log.info(
            "Compiling a kernel for this machine, once only: %s.", entry.__name__.replace("_", " ").strip()
        )
        code = with_enough_stack(_compile, entry, symbol, machine)
        _write_cache(symbol, code)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    address = engine.get_function_address(symbol)
    # The code must outlive every thread that may be inside it, even at exit.
    engine.detach()
    return _caller(entry, address)


def _compile(entry: Callable[..., Any], symbol: str, machine: Any) -> bytes:
    from numba import config

    # NUMBA_DISABLE_JIT is for debugging the host's own code. Without machine code, a build would take days.
    disabled, config.DISABLE_JIT = config.DISABLE_JIT, False
    try:
        from catalog._native.compiler import object_code

        return object_code(entry, symbol, machine)
    finally:
        config.DISABLE_JIT = disabled


def _caller(entry: Callable[..., Any], address: int) -> Callable[..., Any]:
    hints = get_type_hints(entry, include_extras=True)
    result = _SCALARS[hints.pop("return")]
    parameters: list[Any] = [_SCALARS.get(hint, ctypes.c_void_p) for hint in hints.values()]
    elements = [None if hint in _SCALARS else get_args(hint)[1] for hint in hints.values()]
    function = ctypes.CFUNCTYPE(result, *parameters)(address)

    def call(*arguments: Any) -> Any:
        pairs = zip(arguments, elements, strict=True)
        values = [_pointer(value, element) if element else value for value, element in pairs]
        return with_enough_stack(function, *values)

    return call


def _pointer(buffer: Any, element: str) -> Any:
    view = memoryview(buffer)
    if view.format not in _FORMATS[element] or view.itemsize != _ITEM_BYTES[element]:
        raise TypeError(f"a kernel expected a vector of {element}, not of format {view.format!r}")
    return ctypes.byref(ctypes.c_char.from_buffer(view)) if view.nbytes else None


def fingerprint(*entries: Callable[..., Any], salt: str = "") -> str:
    """A digest of the source of some functions, and of every kernel and constant that they use."""
    files = {str(Path(__file__).with_name(name)) for name in ("compiler.py", "pack_types.py")}
    constants = set()
    pending, seen = list(entries), set(entries)
    while pending:
        function = pending.pop()
        files.add(function.__code__.co_filename)
        for name, value in used_globals(function):
            if is_kernel(value) and value not in seen:
                seen.add(value)
                pending.append(value)
            elif isinstance(value, int | float | complex | tuple):
                constants.add(f"{name}={value}")
            elif hasattr(value, "_fields"):
                constants.add(f"{name}={value.__annotations__}")
    sources = sorted(source_bytes(Path(file)) for file in files)
    return hashlib.sha256(repr((salt, sorted(constants))).encode() + b"".join(sources)).hexdigest()[:20]


def source_bytes(path: Path) -> bytes:
    """Git may check the same source out with the line ends of Windows."""
    return path.read_bytes().replace(b"\r\n", b"\n")


def cache_folders() -> Iterator[Path]:
    """Where this user's cache may be, best first."""
    if chosen := os.environ.get("CATALOG_CACHE"):
        yield Path(chosen)
        return
    from platformdirs import user_cache_path

    yield user_cache_path("mechanism-catalog")
    yield Path(__file__).with_name("__pycache__")


def _read_cache(symbol: str) -> bytes | None:
    for folder in cache_folders():
        with suppress(OSError):
            stored = (folder / symbol).read_bytes()
            # Damaged machine code would crash the process, so it carries its digest.
            if hashlib.sha256(stored[32:]).digest() == stored[:32]:
                return stored[32:]
    return None


def _write_cache(symbol: str, code: bytes) -> None:
    for folder in cache_folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            partial = folder / f"{symbol}.{os.getpid()}"
            try:
                partial.write_bytes(hashlib.sha256(code).digest() + code)
                # Windows replaces no file that is open, but then another process has just made the same.
                if _read_cache(symbol) is None:
                    partial.replace(folder / symbol)
            finally:
                partial.unlink(missing_ok=True)
            return
    _log.warning("The compiled code could not be saved. Set CATALOG_CACHE to a writable folder to keep it.")
