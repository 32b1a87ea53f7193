"""Target files: TOML or JSON, or a bare table, SVG or DXF that holds a curve."""

import json
import logging
import math
import os
import re
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from catalog._arguments import require
from catalog.errors import InputError
from catalog.formats.curves.strokes import MAX_DRAWING_BYTES
from catalog.formats.keys import check_format, parse_toml, unknown_key
from catalog.formats.paths import named_from
from catalog.formats.row_files import holds_only_rows, polygon_in, polygons_in, rows_in
from catalog.formats.strict_json import parse_json
from catalog.formats.text import decode_text, read_bytes, read_text, text_start
from catalog.kinematics.motion.cycles import wraps
from catalog.synthesis.limits import LIMITS
from catalog.synthesis.regions import simplified
from catalog.synthesis.target import COLUMNS, KINDS, Kind, Limits, Target
from catalog.synthesis.values import brief

_FORMAT = 1
_SHIPPED = Path(__file__).parent.parent / "targets"
_KEYS = ("format", *(each.name for each in fields(Target)))
_LIMITS = tuple(LIMITS)
_TOML = re.compile(rf"""^[ \t]*(?:["']?(?:{"|".join(_KEYS)})["']?[ \t]*=|\[limits\])""", re.M | re.I)
_log = logging.getLogger("catalog")


def target_names() -> list[str]:
    """The names of the shipped targets."""
    return sorted(path.stem for path in _SHIPPED.glob("*.toml"))


def shipped_text(name: str) -> str:
    """A shipped target's file. Its first line is a comment that describes it."""
    if name not in target_names():
        raise InputError(f"There is no shipped target {name!r}. They are: {', '.join(target_names())}.")
    return read_text(_SHIPPED / f"{name}.toml")


def shipped_target(name: str) -> Target:
    return parse_target(shipped_text(name), f"{name}.toml")


def shipped_description(name: str) -> str:
    return shipped_text(name).partition("\n")[0].removeprefix("# ")


def read_target(
    path: str | os.PathLike[str], *, kind: Kind | None = None, closed: bool | None = None
) -> Target:
    """Read the target in a file, or else the shipped target of this name.

    Parameters
    ----------
    path
        A target file in TOML or JSON, a table, an SVG or DXF drawing, or a name from `catalog targets`.
    kind
        What a bare table or drawing holds, if that is not a curve.
    closed
        Whether a curve is a loop, whatever the file says.

    Returns
    -------
    Target
        The target, with the rows of any file that it names.

    Examples
    --------
    >>> read_target("straight-line").size
    100.0
    """
    if not os.path.isfile(path) and path in target_names():  # noqa: PTH113 - Path.is_file raises on a long name
        return parse_target(shipped_text(str(path)), str(path), kind=kind, closed=closed)
    if not os.path.exists(path):  # noqa: PTH110
        raise InputError(f"There is no file {path}. The shipped targets are: {', '.join(target_names())}.")
    data = read_bytes(path, MAX_DRAWING_BYTES)
    return parse_target(data, str(path), folder=Path(path).parent, kind=kind, closed=closed)


def parse_target(
    data: bytes | str,
    source: str,
    *,
    folder: Path | None = None,
    kind: Kind | None = None,
    closed: bool | None = None,
) -> Target:
    """The same for a file's content, named `source`. Without a `folder`, it may name no other file."""
    if kind not in (None, *KINDS):
        raise InputError(f"give one of {', '.join(KINDS)}, not {brief(kind)}.", option="kind")
    content = data.encode(errors="replace") if isinstance(data, str) else data
    try:
        keys = _structure(content, source)
        if keys is None:
            keys = rows_in(content, source, kind)
        elif kind is not None and kind not in keys:
            raise InputError(f"it says itself what it holds, and that is not {kind}.")
        keys = {"name": PurePath(source).stem} | keys | ({} if closed is None else {"closed": closed})
        target = target_from_dict(keys, folder)
    except InputError as error:
        raise (error if error.file == source else error.within(source)) from None
    _mention_surprises(target, source)
    return target


def target_from_dict(data: Mapping[str, Any], folder: Path | None = None) -> Target:
    """A target from the structure of its file. The files that it names are in the `folder`."""
    if not isinstance(data, Mapping):
        raise InputError(f"a target is a table with one of the keys {', '.join(KINDS)}.")
    check_format(data.get("format", _FORMAT), _FORMAT)
    limits = data.get("limits", {})
    if not isinstance(limits, Mapping):
        raise InputError("this must be a table. In TOML, begin it with [limits].", key="limits")
    if isinstance(data.get("points"), Mapping) and "links" in data:
        raise InputError("this is a mechanism, not a target. To improve it, give a target and --from.")
    for key in (key for key in data if key not in _KEYS):
        raise InputError(f"{key} belongs under [limits]." if key in _LIMITS else unknown_key(key, _KEYS))
    for key in (key for key in limits if key not in _LIMITS):
        cause = f"{key} belongs above [limits]." if key in _KEYS else unknown_key(key, _LIMITS)
        raise InputError(cause, key="limits")
    keys = {key: value for key, value in data.items() if key not in ("format", "limits")}
    for key in COLUMNS:
        if isinstance(name := keys.get(key), str) and key != "area":
            beside = [other for other in COLUMNS if data.get(other) == name]
            found = rows_in(*_named(key, name, folder), key, beside=beside, angles="output" not in data)
            keys = found | keys | {key: found[key]}
    for key in ("area", "outline"):
        keys[key] = _drawn(key, keys.get(key), folder)
    regions = {
        key: _drawn(f"limits.{key}", value, folder, several=LIMITS[key].unit == "polygons")
        for key, value in limits.items()
        if LIMITS[key].unit in ("region", "polygons")
    }
    return Target(**keys, limits=Limits(**{**limits, **regions}))


def _named(key: str, name: str, folder: Path | None) -> tuple[bytes, str]:
    """The content and the path of a file that a target names."""
    if folder is None:
        raise InputError(f"give the rows themselves here, not the file {brief(name)}.", key=key)
    path = named_from(folder, name)
    return read_bytes(path, MAX_DRAWING_BYTES), str(path)


def _drawn(key: str, value: Any, folder: Path | None, *, several: bool = False) -> Any:
    """A polygon, or a list of several, with each file's name replaced by what the file holds."""
    if not several:
        return simplified(polygon_in(*_named(key, value, folder))) if isinstance(value, str) else value
    if not isinstance(value, str | list):
        return value
    polygons: list[Any] = []
    for each in [value] if isinstance(value, str) else value:
        polygons += (
            map(simplified, polygons_in(*_named(key, each, folder))) if isinstance(each, str) else [each]
        )
    return polygons


def target_to_dict(target: Target) -> dict[str, Any]:
    """The structure of a target's file, with only the keys that were given."""
    require(target, Target, "read_target")

    def given(value: Any) -> dict[str, Any]:
        changed = (each.name for each in fields(value) if getattr(value, each.name) != each.default)
        return {key: _listed(getattr(value, key)) for key in changed}

    data = given(target) | {"limits": given(target.limits)}
    return {key: value for key, value in data.items() if value != {}}


def target_text(target: Target) -> str:
    """A target's file, as TOML."""

    def assignment(key: str, value: Any) -> str:
        if key in (*COLUMNS, "obstacles") and key != "timing":
            return "\n".join([f"{key} = [", *(f"  {json.dumps(row)}," for row in value), "]"])
        # A JSON string is a TOML string, but for this one character.
        return f"{key} = {json.dumps(value, ensure_ascii=False)}".replace("\x7f", "\\u007f")

    data = target_to_dict(target)
    limits = data.pop("limits", {})
    lines = [*map(assignment, data, data.values()), *["\n[limits]"] * bool(limits)]
    return "\n".join([*lines, *map(assignment, limits, limits.values())]) + "\n"


def _listed(value: Any) -> Any:
    return list(map(_listed, value)) if isinstance(value, tuple) else value


def _structure(content: bytes, source: str) -> dict[str, Any] | None:
    """The keys of a TOML or JSON file, or None for any other."""
    start = text_start(content)
    if holds_only_rows(content):
        return None
    if re.match(rb'\{\s*"', start):
        return dict(parse_json(decode_text(content, source)))
    if source.lower().endswith(".toml") or _TOML.search(start.decode("latin-1")):
        return parse_toml(decode_text(content, source))
    return None


def _mention_surprises(target: Target, source: str) -> None:
    if target.kind == "function" and target.output is None and len(jumps := wraps(target.rows[:, 1])):
        _log.warning(
            "%s: the output jumps by over half a turn at row %d. If it only passes zero, count on past 360.",
            source,
            jumps[0] + 2,
        )
    if target.kind != "curve":
        return
    given = np.array(target.curve)
    length = np.hypot(*np.diff(given, axis=0).T).sum()
    if target.closed is None and target.is_closed and math.dist(given[0], given[-1]) > length / 8:
        _log.info(
            "%s is taken as a loop, as its ends are no farther apart than two steps. "
            "If it is none, say closed = false, or give synthesize --open.",
            source,
        )
    if length > 15 * target.size:
        _log.warning(
            "%s is %.0f times as long as it is wide. Its points must be in the order of the path.",
            source,
            length / target.size,
        )
