"""Writing a file whole or not at all."""

import codecs
import errno
import os
import re
import shutil
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from catalog.errors import CatalogError, InputError
from catalog.formats.sources import refuse_source

# Failures that the caller mends by naming another path. The rest, such as a full disk, are not bad input.
_BAD_PATH = {errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.EEXIST, errno.ENAMETOOLONG, errno.ELOOP}
_ON_WINDOWS = sys.platform == "win32"
# A colon is the worst of these: Windows would write a hidden stream of another file.
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]')
_RETRY_SECONDS = (0.02, 0.1, 0.5)
_HELD = "another program has it open, or it is not yours. Close it there, or name another file"


def save(path: str | os.PathLike[str], data: str | bytes) -> None:
    """Write a file, text as UTF-8. If that fails, whatever was at `path` is still there."""
    with saving(path) as file:
        file.write(data.encode() if isinstance(data, str) else data)


@contextmanager
def saving(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` once the block ends without an error."""
    target = Path(path)
    with _explained(target):
        if target.exists() and not target.is_file():
            # A pipe or a device, such as /dev/stdout or NUL, is written to and never replaced.
            with target.open("wb") as file:
                yield file
        else:
            with _replacing(target) as file:
                yield file


def check_file(path: Path) -> None:
    """Refuse now what `saving` would refuse, ahead of long work whose result is to go there."""
    with _explained(path):
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        if path.is_file() or not path.exists():
            _check_replaceable(path)
            (draft := _draft_of(path)).touch(exist_ok=False)
            draft.unlink()


def make_folder(path: str | os.PathLike[str]) -> None:
    """Make a folder for output, unless it is there already."""
    _check_name(Path(path))
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(f"{path} is a file, and a folder is needed. Name another place.") from None
    except OSError as error:
        raise _refusal(f"Cannot make the folder {path}", error) from None


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    _check_name(path)
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        if error.errno == errno.ENOENT and not path.parent.exists():
            raise InputError(f"Cannot write {path}: there is no folder {path.parent}.") from None
        raise _refusal(f"Cannot write {path}", error) from None


def _check_name(path: Path) -> None:
    if _ON_WINDOWS and (found := _NOT_ON_WINDOWS.search(str(path).removeprefix(path.drive))):
        raise InputError(f"Cannot write {path}: Windows allows no {found[0]!r} in a name.")


@contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(path))
    _check_replaceable(path)
    draft = _draft_of(target)
    try:
        with draft.open("xb") as file:
            yield file
        if path.suffix.lower() == ".csv":
            _mark_as_unicode(draft)
        # The block may have read this very file, or built a catalog there.
        _check_replaceable(path)
        if target.exists():
            # Memory sticks and network shares may have no permissions to set.
            with suppress(OSError):
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
        _move(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _mark_as_unicode(table: Path) -> None:
    """Excel takes a CSV file without a byte-order mark for the local code page. ASCII needs none."""
    marked = _draft_of(table)
    try:
        with table.open("rb") as file:
            # JSON forbids the mark, whatever the file is called.
            if file.peek(3).startswith((b"{", b"[", codecs.BOM_UTF8)) or all(line.isascii() for line in file):
                return
            file.seek(0)
            with marked.open("xb") as copy:
                copy.write(codecs.BOM_UTF8)
                shutil.copyfileobj(file, copy)
        _move(marked, table)
    finally:
        marked.unlink(missing_ok=True)


def _draft_of(path: Path) -> Path:
    return path.with_name(f".{path.name[:40]}.{os.urandom(4).hex()}.part")


def _check_replaceable(path: Path) -> None:
    refuse_source(path)
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")
    if _ON_WINDOWS and path.exists():
        try:
            path.open("r+b").close()
        except PermissionError:
            raise PermissionError(errno.EACCES, _HELD) from None
    if _is_database(path):
        raise InputError(
            f"{path.name} is a database, such as a catalog, and was left as it is. Name another file."
        )


def _move(draft: Path, target: Path) -> None:
    """Windows moves no open file. A virus scanner soon lets go of one, and a spreadsheet does not."""
    for pause in (0, *_RETRY_SECONDS):
        time.sleep(pause)
        try:
            draft.replace(target)
            return
        except PermissionError:
            if not _ON_WINDOWS:
                raise
    raise PermissionError(errno.EACCES, _HELD)


def _is_database(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(16) == b"SQLite format 3\0"
    return False


def _refusal(what: str, error: OSError) -> CatalogError:
    kind = InputError if error.errno in _BAD_PATH else CatalogError
    return kind(f"{what}: {error.strerror or error}.")
