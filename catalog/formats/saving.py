"""Writing a file whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from catalog.errors import CatalogError, InputError

# Failures that the caller mends by naming another path. The rest, such as a full disk, are not bad input.
_BAD_PATH = {errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.EEXIST, errno.ENAMETOOLONG, errno.ELOOP}


def save(path: str | os.PathLike[str], data: str | bytes) -> None:
    """Write a file, text as UTF-8. If that fails, whatever was at `path` is still there."""
    with saving(path) as file:
        file.write(data.encode() if isinstance(data, str) else data)


@contextmanager
def saving(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` once the block ends without an error."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            # A pipe or a device, such as /dev/stdout, is written to and never replaced.
            with target.open("wb") as file:
                yield file
        else:
            with _replacing(Path(os.path.realpath(target))) as file:
                yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        if error.errno == errno.ENOENT and not target.parent.exists():
            raise InputError(f"Cannot write {path}: there is no folder {target.parent}.") from None
        raise _refusal(f"Cannot write {path}", error) from None


def make_folder(path: str | os.PathLike[str]) -> None:
    """Make a folder for output, unless it is there already."""
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(f"{path} is a file, and a folder is needed. Name another place.") from None
    except OSError as error:
        raise _refusal(f"Cannot make the folder {path}", error) from None


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    exists = target.exists()
    if exists and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")
    if exists and _is_database(target):
        raise InputError(
            f"{target.name} is a database, such as a catalog, and was left as it is. Name another file."
        )
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")
    try:
        with draft.open("xb") as file:
            yield file
        if exists:
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _is_database(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(16) == b"SQLite format 3\0"
    return False


def _refusal(what: str, error: OSError) -> CatalogError:
    kind = InputError if error.errno in _BAD_PATH else CatalogError
    return kind(f"{what}: {error.strerror or error}.")
