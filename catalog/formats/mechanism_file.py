"""Mechanism files: TOML, the same structure as JSON, or the file of another program."""

import json
import logging
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypeAlias

from catalog.errors import InputError
from catalog.formats import foreign
from catalog.formats.foreign.pyslvs import write_expression
from catalog.formats.foreign.pyslvs_project import write_project
from catalog.formats.keys import check_format, parse_toml, unknown_key
from catalog.formats.saving import save
from catalog.formats.strict_json import parse_json
from catalog.formats.tables import file_text
from catalog.formats.text import read_bytes
from catalog.formats.unread import explained
from catalog.mechanisms.as_dict import mechanism_to_dict as mechanism_to_dict
from catalog.mechanisms.joints import KINDS
from catalog.mechanisms.loading import METRES, Damper, Friction, Load, Mass, spring_kind
from catalog.mechanisms.mechanism import Input, Mechanism, refuse_couplings, require_mechanism

MechanismFormat: TypeAlias = Literal["toml", "json", "pyslvs", "pyslvs-project"]

_FORMAT = 1
_ROWS_IN_A_LINE = 4
_SETTINGS = ("format", "name", "frame", "unit", "gravity")
_KEYS = (
    *_SETTINGS,
    "points",
    "links",
    "lengths",
    *KINDS,
    "masses",
    "loads",
    "springs",
    "dampers",
    "friction",
    "inputs",
)
_MACHINE = ("unit", "gravity", "masses", "loads", "springs", "dampers", "friction", "ranges", "speeds")


def read_mechanism(path: str | os.PathLike[str]) -> Mechanism:
    """Read a mechanism from a file.

    Parameters
    ----------
    path
        A TOML or JSON file, or a file of Pyslvs, PMKS, pylinkage or Linkage. Its content tells which. The
        file of a slot's curve is sought from the same folder.

    Returns
    -------
    Mechanism
        The mechanism, which has been checked.

    Examples
    --------
    >>> from catalog import example
    >>> write_mechanism(example("four-bar"), "four-bar.toml")
    >>> read_mechanism("four-bar.toml").frame
    'ground'
    """
    return parse_file(read_bytes(path), str(path), Path(path).parent)


def parse_mechanism(text: str | bytes, source: str = "The mechanism") -> Mechanism:
    """Read a mechanism from text.

    Parameters
    ----------
    text
        Text or bytes in any format that `read_mechanism` takes. It may name no other file.
    source
        What to call the text in errors.

    Returns
    -------
    Mechanism
        The mechanism, which has been checked.

    Examples
    --------
    >>> from catalog import example
    >>> parse_mechanism(mechanism_text(example("four-bar"))) == example("four-bar")
    True
    """
    return parse_file(text, source, None)


def parse_file(content: str | bytes, source: str, folder: Path | None) -> Mechanism:
    """The files of a slot's curve are in the `folder`. Without one, no file is opened."""
    text = file_text(content, source)
    try:
        return _parse(text, folder)
    except InputError as error:
        raise explained(error, text, source) from None


def _parse(text: str, folder: Path | None) -> Mechanism:
    if not text.strip():
        raise InputError("it is empty. Start from: catalog examples four-bar")
    if reader := foreign.reader_of(text):
        return reader(text)
    # No TOML begins with a comment in slashes, and JSON's complaint about one is the clearer.
    if text.lstrip().startswith(("{", "//", "/*")):
        return _from_dict(parse_json(text), folder)
    if not re.search(r"^[^<\n]*=|^[ \t]*\[", text, re.M):
        raise InputError(
            "this is no mechanism file, nor one of Pyslvs, PMKS, pylinkage or Linkage. "
            "If it is a chain, give it dimensions: catalog export FILE --to mechanism -o m.toml"
        )
    return _from_dict(parse_toml(text), folder)


def mechanism_from_dict(data: Mapping[str, Any]) -> Mechanism:
    """Make a mechanism from the plain tables and lists of its file.

    Parameters
    ----------
    data
        The keys of a mechanism file. A slot's curve must be given as rows.

    Returns
    -------
    Mechanism
        The mechanism, which has been checked.

    Examples
    --------
    >>> links = {"ground": ["O"], "arm": ["O", "T"]}
    >>> mechanism_from_dict({"frame": "ground", "points": {"O": [0, 0], "T": [3, 4]}, "links": links}).size
    5.0
    """
    return _from_dict(data, None)


def _from_dict(data: Mapping[str, Any], folder: Path | None) -> Mechanism:
    _check_keys("", data, _KEYS, required=())
    check_format(data.get("format", _FORMAT), _FORMAT)
    _check_keys("", data, _KEYS, required=("points", "links", "frame"))
    inputs = data.get("inputs", [])
    if not isinstance(inputs, list | tuple):
        raise InputError("this must be a list. In TOML, begin each input with [[inputs]].", key="inputs")
    for number, each in enumerate(inputs, 1):
        _check_keys(f"inputs[{number}]", each, (*Input._fields, "range", "speed"), required=("joint",))
        if any(
            other["joint"] == each["joint"] and other.get("speed") != each.get("speed")
            for other in inputs[:number]
        ):
            raise InputError(
                f"another input at {each['joint']} has another speed, and a joint has only one. "
                "Give each its own point, or use --speed.",
                key=f"inputs[{number}].speed",
            )
    points = _table(data, "points")
    data = {
        **data,
        "slots": {
            name: _embedded(name, each, folder, data.get("unit"))
            for name, each in _table(data, "slots").items()
        },
    }
    return Mechanism(
        name=data.get("name", ""),
        frame=data["frame"],
        points=points,
        links=data["links"],
        lengths={_ends(key, points): length for key, length in _table(data, "lengths").items()},
        **{section: _records(data, section, kind) for section, kind in KINDS.items()},
        inputs=tuple(Input(each["joint"], each.get("links")) for each in inputs),
        ranges=tuple(each.get("range") for each in inputs),
        speeds={str(each["joint"]): each["speed"] for each in inputs if "speed" in each},
        unit=data.get("unit"),
        gravity=data.get("gravity"),
        masses=_records(data, "masses", Mass),
        loads=_records(data, "loads", Load),
        springs={
            name: _record(f"springs.{name}", entry, spring_kind(entry))
            for name, entry in _table(data, "springs").items()
        },
        dampers=_records(data, "dampers", Damper),
        friction=_records(data, "friction", Friction),
    )


def mechanism_text(mechanism: Mechanism, format: MechanismFormat = "toml") -> str:
    """Give a mechanism's file as text.

    Parameters
    ----------
    mechanism
        The mechanism.
    format
        "toml", "json", "pyslvs" for an expression, or "pyslvs-project". The last two are refused if they
        cannot hold the mechanism's joints.

    Returns
    -------
    str
        The text, with the rows of any curve in it.

    Examples
    --------
    >>> from catalog import example
    >>> mechanism_text(example("four-bar")).splitlines()[1]
    'frame = "ground"'
    """
    require_mechanism(mechanism)
    if format in ("pyslvs", "pyslvs-project"):
        refuse_couplings(mechanism, "Pyslvs")
        text = (write_expression if format == "pyslvs" else write_project)(mechanism)
        if lost := [key for key in _MACHINE if getattr(mechanism, key)]:
            logging.getLogger("catalog").warning(
                "A Pyslvs %s has no place for the %s. TOML and JSON keep them.",
                "expression" if format == "pyslvs" else "project",
                ", ".join(lost),
            )
        return text
    if format == "json":
        return json.dumps(mechanism_to_dict(mechanism), indent=2) + "\n"
    if format != "toml":
        raise InputError(f"A mechanism's format is toml, json, pyslvs or pyslvs-project, not {format!r}.")
    lines = []
    for key, value in mechanism_to_dict(mechanism).items():
        if key in _SETTINGS:
            lines.append(_assignment(key, value))
            continue
        for table in value if key == "inputs" else [value]:
            lines += [
                "",
                f"[[{key}]]" if key == "inputs" else f"[{key}]",
                *map(_assignment, table, table.values()),
            ]
    return "\n".join(lines) + "\n"


def write_mechanism(
    mechanism: Mechanism, path: str | os.PathLike[str], format: MechanismFormat | None = None
) -> None:
    """Save a mechanism to a file.

    Parameters
    ----------
    mechanism
        The mechanism.
    path
        The file to write.
    format
        As for `mechanism_text`. By default .json is JSON, .pyslvs is an expression, and all else is TOML.

    Examples
    --------
    >>> from catalog import example
    >>> write_mechanism(example("planetary"), "train.json")
    >>> len(read_mechanism("train.json").gears)
    6
    """
    formats: dict[str, MechanismFormat] = {".json": "json", ".pyslvs": "pyslvs"}
    save(path, mechanism_text(mechanism, format or formats.get(Path(path).suffix.lower(), "toml")))


def _check_keys(where: str, table: Any, known: Sequence[str], required: Sequence[str]) -> None:
    if not isinstance(table, Mapping):
        raise InputError(f"this must be a table with the keys {', '.join(known)}.", key=where)
    for key in table:
        if key not in known and table.get("format", _FORMAT) == _FORMAT:
            cause = f"{key!r} belongs at the top of the file, before the first table."
            raise InputError(cause if key in ("unit", "gravity") else unknown_key(key, known), key=where)
    for key in required:
        if key not in table:
            raise InputError(f"the key {key!r} is missing.", key=where)


def _table(data: Mapping[str, Any], section: str) -> Mapping[str, Any]:
    table = data.get(section, {})
    if not isinstance(table, Mapping):
        raise InputError(f"this must be a table. In TOML, begin it with [{section}].", key=section)
    return table


def _records(data: Mapping[str, Any], section: str, kind: Any) -> dict[str, Any]:
    """A section whose entries have the fields of a named tuple."""
    return {name: _record(f"{section}.{name}", entry, kind) for name, entry in _table(data, section).items()}


def _record(key: str, entry: Any, kind: Any) -> Any:
    _check_keys(key, entry, kind._fields, [name for name in kind._fields if name not in kind._field_defaults])
    return kind(**entry)


def _embedded(name: str, slot: Any, folder: Path | None, unit: Any) -> Any:
    """A slot's entry with rows for its curve, if it names a file."""
    if not isinstance(slot, Mapping) or not isinstance(slot.get("curve"), str):
        return slot
    from catalog.formats.slot_curves import with_rows

    # A bad unit is refused later, with the other keys.
    return with_rows(f"slots.{name}.curve", slot, folder, unit if unit in list(METRES) else None)


def _ends(key: str, points: Mapping[str, Any]) -> tuple[str, str]:
    """The two points of P-Q. A name may have dashes of its own."""
    splits = [(key[: dash.start()], key[dash.end() :]) for dash in re.finditer("-", key[:500])]
    known = [ends for ends in splits if ends[0] in points and ends[1] in points] or splits
    if len(known) != 1:
        cause = "this splits into two points in several ways" if known else "a key is two points, such as A-B"
        raise InputError(f"{cause}.", key=f"lengths.{key}")
    return known[0]


def _assignment(key: str, value: Any) -> str:
    return f"{key if re.fullmatch(r'[A-Za-z0-9_-]+', key) else _toml(key)} = {_toml(value)}"


def _toml(value: Any) -> str:
    """TOML with one entry to a line, which the libraries do not write."""
    if isinstance(value, dict):
        return f"{{ {', '.join(map(_assignment, value, value.values()))} }}"
    if isinstance(value, list) and len(value) > _ROWS_IN_A_LINE and isinstance(value[0], list):
        lines = (value[at : at + _ROWS_IN_A_LINE] for at in range(0, len(value), _ROWS_IN_A_LINE))
        return "[\n" + "".join(f"    {_toml(line)[1:-1]},\n" for line in lines) + "]"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    # A JSON string is a TOML string, but for this one character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
