"""Task files: design rules in TOML."""

import os
import re
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any

from catalog.chains.chain import Chain
from catalog.chains.family import is_id
from catalog.errors import InputError
from catalog.formats.keys import check_format, parse_toml, unknown_key
from catalog.formats.paths import looks_like_path, named_from
from catalog.formats.text import check_size, read_text, tidy_text
from catalog.selection.task import ActuatorRule, PairFilter, Task, families_of
from catalog.store.filters import ChainFilter

_FORMAT = 1
_BUILT_IN = Path(__file__).parent.parent / "tasks"


def _keys(kind: type, *names: str, prefix: str = "") -> dict[str, tuple[type, str]]:
    return {name: (kind, prefix + name) for name in names or (each.name for each in fields(kind))}


# Each key of each section, with the value and the field that it sets.
_SECTIONS = {
    "": _keys(Task, "name", "description"),
    "family": _keys(Task, "links", "dof", "fractionated", "multiple_joints", "sliders", "sliders_on_frame"),
    "chain": _keys(
        ChainFilter,
        "assortment",
        "mobility_type",
        "planar",
        "max_degree",
        "binary_paths",
        "contains",
        "without",
    ),
    "frame": _keys(PairFilter, "min_degree", "max_degree", prefix="frame_"),
    "effector": _keys(PairFilter, "min_degree", "max_degree", "ends_path", prefix="effector_"),
    "pair": _keys(
        PairFilter, "connectivity", "adjacent", "share_minimum_loop", "max_add_links", "idle_links"
    ),
    "actuators": _keys(ActuatorRule),
}


def task_names() -> list[str]:
    """List the tasks that are shipped with the package.

    Returns
    -------
    list of str
        The names that `read_task` takes.

    Examples
    --------
    >>> "excavator" in task_names()
    True
    """
    return sorted(path.stem for path in _BUILT_IN.glob("*.toml"))


def task_text(name: str) -> str:
    """Give the file of a shipped task, to copy and edit.

    Parameters
    ----------
    name
        One of `task_names()`.

    Returns
    -------
    str
        The TOML text.

    Examples
    --------
    >>> parse_task(task_text("excavator")).dof
    3
    """
    if name not in task_names():
        raise InputError(f"There is no built-in task {name!r}. They are: {', '.join(task_names())}.")
    return read_text(_BUILT_IN / f"{name}.toml")


def read_task(source: str | os.PathLike[str]) -> Task:
    """Read a task from a file, or load a shipped one.

    Parameters
    ----------
    source
        A TOML file, or one of `task_names()`.

    Returns
    -------
    Task
        The task.

    Examples
    --------
    >>> read_task("excavator").links
    (10, 12)
    """
    if source in task_names():
        return parse_task(task_text(str(source)), source=str(source))
    if not os.path.exists(source):  # noqa: PTH110 - Path.exists raises on a name that is too long
        raise InputError(
            f"There is no task file {source}. The built-in tasks are: {', '.join(task_names())}."
        )
    return _parse(read_text(Path(source)), str(source), Path(source).parent)


def parse_task(text: str, *, source: str = "The task") -> Task:
    """Read a task from the text of a TOML file.

    Parameters
    ----------
    text
        The text. No file is opened, so its sub-chains are ids or joints.
    source
        What to call the text in errors.

    Returns
    -------
    Task
        The task.

    Examples
    --------
    >>> parse_task("family = { links = 7, dof = 2 }").links
    (7,)
    """
    return _parse(text, source, None)


def _parse(text: str, source: str, folder: Path | None) -> Task:
    check_size(len(text), source)
    text = tidy_text(text)
    try:
        data = parse_toml(text)
        check_format(data.pop("format", _FORMAT), _FORMAT)
    except InputError as error:
        raise error.within(source) from None
    if not data:
        raise InputError("there are no rules in it. Start from: catalog tasks excavator", file=source)

    values: dict[type, dict[str, Any]] = {kind: {} for kind in (Task, ChainFilter, PairFilter, ActuatorRule)}
    for section, key, value in _entries(data):
        try:
            kind, name = _field(section, key)
            values[kind][name] = _chains(value, folder) if name in ("contains", "without") else value
            # Checked key by key, so that the error has a place.
            made = kind(**values[kind])
            if isinstance(made, Task) and made.links and made.dof:
                families_of(made)
        except InputError as error:
            where = f"{section}.{key}" if section else key
            raise InputError(str(error), file=source, line=_line(text, section, key), key=where) from None
    return Task(
        **values[Task],
        chain=ChainFilter(**values[ChainFilter]),
        pair=PairFilter(**values[PairFilter]),
        actuators=ActuatorRule(**values[ActuatorRule]) if "actuators" in data else None,
    )


def _chains(value: Any, folder: Path | None) -> list[Chain | str]:
    """One chain or a list: ids, joints, examples, or files whose paths start from the task's `folder`."""
    from catalog.formats.chain_file import parse_chain, read_chain
    from catalog.formats.examples import example, example_names

    def chain(text: Any) -> Chain | str:
        if not isinstance(text, str):
            raise InputError(
                f'a chain is text in quotes, such as "6-1-2" or "1-2 2-3 3-4 4-1", not {text!r}.'
            )
        if is_id(text):
            return text
        if folder is not None and text.strip() and os.path.exists(path := named_from(folder, text)):  # noqa: PTH110 - as above
            return read_chain(path)
        if not looks_like_path(text):
            return parse_chain(text)
        if text in example_names():
            return example(text).to_chain()
        if folder is None:
            raise InputError(f"only a task that is read from a file can name a file. Give {text} as joints.")
        raise InputError(f"there is no file {folder / text}. A chain is an id, a file or joints.")

    return [chain(text) for text in (value if isinstance(value, list) else [value])]


def _entries(data: dict[str, Any]) -> Iterator[tuple[str, str, Any]]:
    for name, value in data.items():
        if name and name in _SECTIONS and isinstance(value, dict):
            yield from ((name, key, item) for key, item in value.items())
        else:
            yield "", name, value


def _field(section: str, key: str) -> tuple[type, str]:
    if key in _SECTIONS[section]:
        return _SECTIONS[section][key]
    if not section and key and key in _SECTIONS:
        raise InputError(f"{key} is a section. Write [{key}] on a line of its own, and its keys below.")
    if homes := [
        f"under [{name}]" if name else "at the top" for name, keys in _SECTIONS.items() if key in keys
    ]:
        raise InputError(f"the key {key!r} belongs {' or '.join(homes)}.")
    known = [*_SECTIONS[section], *(() if section else filter(None, _SECTIONS))]
    raise InputError(unknown_key(key, known))


def _line(text: str, section: str, key: str) -> int | None:
    """The key's line. tomllib keeps no positions, so the text is searched."""
    current = ""
    for number, line in enumerate(text.split("\n"), 1):
        header = re.match(r"\s*\[+([^\]]*)\]", line)
        current = header[1].strip() if header else current
        name = line.partition("=")[0].strip(" \t\"'")
        if (header and not section and current == key) or (current == section and name == key):
            return number
    return None
