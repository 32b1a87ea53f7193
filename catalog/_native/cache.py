"""The compile cache: the bitcode of each kernel and the machine code of each entry, under digests.

Numba's own cache needs Numba loaded, which takes longer than most of the work done here, and it misses
changes to a kernel's callees.
"""

import hashlib
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, get_type_hints

from catalog._native.language import is_kernel, parts_of, symbol, used_globals, with_callees

_COMPILER = ("translator.py", "primitives.py", "pack_types.py", "linker.py")


def cache_folders() -> Iterator[Path]:
    """Where this user's cache may be, best first."""
    if chosen := os.environ.get("CATALOG_CACHE"):
        yield Path(chosen)
        return
    from platformdirs import user_cache_path

    yield user_cache_path("mechanism-catalog")
    yield Path(__file__).with_name("__pycache__")


def writable_folder() -> Path | None:
    for folder in cache_folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None


def read(name: str) -> bytes | None:
    for folder in cache_folders():
        with suppress(OSError):
            stored = (folder / name).read_bytes()
            # Damaged machine code would crash the process, so it carries its digest.
            if hashlib.sha256(stored[32:]).digest() == stored[:32]:
                return stored[32:]
    return None


def write(name: str, content: bytes) -> bool:
    """Whether it could be saved."""
    for folder in cache_folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            partial = folder / f"{name}.{os.getpid()}.{threading.get_ident()}"
            try:
                partial.write_bytes(hashlib.sha256(content).digest() + content)
                # Windows replaces no file that is open, but then another process has just made the same.
                if read(name) != content:
                    partial.replace(folder / name)
            finally:
                partial.unlink(missing_ok=True)
            return True
    return False


@cache
def kernel_digest(function: Callable[..., Any]) -> str:
    """Of all that a kernel's translation depends on. Of its callees, that is only their names and types."""
    code = function.__code__
    used = [(name, _meaning(value, code.co_names)) for name, value in used_globals(function)]
    return digest(_compiler(), _declaration(function), code.co_code, code.co_consts, code.co_names, used)


def fingerprint(*entries: Callable[..., Any], salt: str = "") -> str:
    """A digest of the source of some functions and of the kernels that they use, the same on any machine."""
    functions = with_callees(*entries)
    constants = {
        f"{name}={getattr(value, '__annotations__', value)}"
        for function in functions
        for name, value in used_globals(function)
        if isinstance(value, int | float | complex | tuple) or hasattr(value, "_fields")
    }
    files = {function.__code__.co_filename for function in functions}
    return digest(salt, sorted(constants), sorted(source_bytes(Path(file)) for file in files))


def source_bytes(path: Path) -> bytes:
    """Git may check the same source out with the line ends of Windows."""
    return path.read_bytes().replace(b"\r\n", b"\n")


def digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:20]


@cache
def _compiler() -> str:
    import llvmlite

    sources = [source_bytes(Path(__file__).with_name(name)) for name in _COMPILER]
    return digest(sys.implementation.cache_tag, sys.platform, sys.version, llvmlite.__version__, sources)


def _meaning(value: Any, attributes: tuple[str, ...]) -> object:
    if is_kernel(value):
        return _declaration(value)
    if isinstance(value, ModuleType):
        held = (vars(value).get(name) for name in attributes)
        return value.__name__, [each for each in held if isinstance(each, int | float | complex | tuple)]
    if isinstance(value, type):
        return _shape(value)
    # A table is a NumPy array, and anything else that can be called is a primitive.
    return value.tolist() if hasattr(value, "tolist") else getattr(value, "__name__", value)


@cache
def _declaration(function: Callable[..., Any]) -> str:
    hints = function.__annotations__
    if any(isinstance(hint, str) for hint in hints.values()):
        hints = get_type_hints(function, include_extras=True)
    return f"{symbol(function)}{[_shape(hint) for hint in hints.values()]}"


@cache
def _shape(hint: Any) -> str:
    parts = [_shape(part) for part in parts_of(hint)]
    return f"{getattr(hint, '_fields', '')}{getattr(hint, '_field_defaults', '')}{parts or hint}"
