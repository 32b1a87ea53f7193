"""A folder that holds one run's designs. A later run replaces them all, but loses no edit.

A hidden record has a digest of each file as it was written. What it cannot vouch for is never deleted.
"""

import codecs
import hashlib
import json
import logging
import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from catalog.errors import CatalogError, InputError
from catalog.formats.saving import check_file, make_folder, save

SHEET = "sheet.svg"
_RECORD = ".designs.json"
_DESIGN = re.compile(r"design-\d+\.(toml|csv)", re.IGNORECASE)
# No run without a record wrote a comment, or any of these.
_BY_HAND = re.compile(rb"^[^\"\n]*#|^\[(?!points|links|sliders|loads|\[inputs)", re.MULTILINE)
# Some file systems keep times only to two seconds.
_SAME_TIME = 2.0


def check_folder(folder: Path) -> None:
    """Make the folder, and refuse it if a design in it has been edited or cannot be replaced."""
    make_folder(folder)
    designs, record = _designs(folder), _record(folder)
    for path in (*designs, folder / SHEET):
        check_file(path)
    edited = [
        path.name
        for path in designs
        if (_seems_edited(path) if record is None else record.get(path.name) != _digest(path))
    ]
    if edited:
        verb, it = ("has", "it") if len(edited) == 1 else ("have", "them")
        raise InputError(
            f"{', '.join(edited)} in {folder} {verb} been edited since the last run, and a new run replaces "
            f"every design there. Rename or move {it}, or name another folder."
        )


def replace_run(folder: Path, texts: Mapping[str, str]) -> None:
    """Write these files, by name, in place of the last run's."""
    make_folder(folder)
    record, sheet = _record(folder) or {}, folder / SHEET
    earlier = _designs(folder) + [sheet] * sheet.is_file()
    untouched = [path for path in earlier if record.get(path.name) == _digest(path)]
    # A program that draws a sheet of its own keeps it.
    doubtful = [path for path in earlier if path not in untouched and (path != sheet or SHEET in texts)]
    try:
        if doubtful:
            _set_aside(folder, doubtful)
        for path in untouched:
            path.unlink()
    except OSError as error:
        raise CatalogError(f"Cannot clear the last run from {folder}: {error.strerror or error}.") from None
    # In this order a run that is cut short leaves only files that the record knows.
    digests = {name: _digest(text.encode()) for name, text in texts.items()}
    save(folder / _RECORD, json.dumps(digests, indent=1) + "\n")
    for name, text in texts.items():
        save(folder / name, text)


def _designs(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if _DESIGN.fullmatch(path.name))


def _record(folder: Path) -> dict[str, str] | None:
    with suppress(OSError, ValueError, TypeError, RecursionError):
        return dict(json.loads((folder / _RECORD).read_bytes()))
    return None


def _digest(file: Path | bytes) -> str:
    """Line ends and a byte-order mark are no edit: version control and editors change them unasked."""
    content = file if isinstance(file, bytes) else _content(file)
    return hashlib.sha256(content.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n")).hexdigest()


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise CatalogError(f"Cannot read {path}: {error.strerror or error}.") from None


def _seems_edited(path: Path) -> bool:
    """For a folder without a record, as earlier versions left it. They wrote the sheet last."""
    sheet = path.with_name(SHEET)
    later = sheet.is_file() and path.stat().st_mtime > sheet.stat().st_mtime + _SAME_TIME
    return later or (path.suffix.lower() == ".toml" and _BY_HAND.search(_content(path)) is not None)


def _set_aside(folder: Path, paths: list[Path]) -> None:
    names = (f"earlier-run{f'-{number}' * (number > 1)}" for number in count(1))
    place = next(folder / name for name in names if not (folder / name).exists())
    place.mkdir()
    for path in paths:
        path.rename(place / path.name)
    logging.getLogger("catalog").warning(
        "Files of an earlier run, such as %s, may hold edits, and are now in %s.", paths[0].name, place
    )
