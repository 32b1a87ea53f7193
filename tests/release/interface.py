"""The public interface as plain data: names with their parameters, flags, and routes.

At a release, record it beside the earlier ones:

    python -m tests.release.interface tests/release/interfaces/COMMIT.json
"""

import dataclasses
import inspect
import json
import sys
from functools import cached_property
from pathlib import Path

import typer

import catalog
from catalog.cli import _app


def parameters(function):
    """[name, kind, default] for each. The default is None where there is none, and else its text."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def members(kind):
    own = [each for each in kind.__mro__ if each.__module__.startswith("catalog")]
    names = {name for each in own for name in (*vars(each), *inspect.get_annotations(each))}
    protocols = {"__len__", "__iter__", "__getitem__", "__enter__", "__exit__"}
    return sorted(name for name in names if not name.startswith("_") or name in protocols)


def names():
    """Each public function, class and member, with its parameters if it takes any."""
    found = {}
    for name in catalog.__all__:
        value = getattr(catalog, name)
        if not inspect.isclass(value):
            found[name] = parameters(value)
            continue
        # Exceptions take anything, and these results are made by the package alone.
        made_inside = issubclass(value, Exception) or name in ("Motion", "Selection")
        found[name] = [] if made_inside else parameters(value)
        for member in members(value):
            attribute = inspect.getattr_static(value, member, None)
            is_method = not isinstance(attribute, property | cached_property) and callable(
                getattr(value, member, None)
            )
            is_field = dataclasses.is_dataclass(value) and member in value.__dataclass_fields__
            found[f"{name}.{member}"] = (
                parameters(getattr(value, member)) if is_method and not is_field else []
            )
    return found


def tuples():
    """The fields of each named tuple. Callers unpack them, so not even a last one may be added."""
    kinds = {name: getattr(catalog, name) for name in catalog.__all__}
    return {name: list(kind._fields) for name, kind in kinds.items() if hasattr(kind, "_fields")}


def flags():
    """For each command, its flags and the places of its arguments."""
    found = {}
    for name, command in typer.main.get_command(_app([])).commands.items():
        own = found[name] = {}
        places = (f"argument {number}" for number in range(1, 9))
        for each in command.params:
            spellings = [*each.opts, *each.secondary_opts] if each.opts[0][0] == "-" else [next(places)]
            for spelling in spellings:
                own[spelling] = {
                    "required": each.required,
                    "switch": getattr(each, "is_flag", False),
                    "choices": sorted(map(str, each.type_descriptor.choices or ())),
                }
    return found


def routes():
    """For each method and path, whether each of its parameters and body fields is required."""
    app = catalog.create_app()
    schema = app.openapi()
    found = {f"GET {route.path}": {} for route in app.routes if "GET" in (getattr(route, "methods", 0) or ())}
    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            own = {each["name"]: each["required"] for each in operation.get("parameters", ())}
            body = operation.get("requestBody", {}).get("content", {}).get("application/json", {})
            if reference := body.get("schema", {}).get("$ref"):
                model = schema["components"]["schemas"][reference.rpartition("/")[2]]
                own |= {field: field in model.get("required", ()) for field in model["properties"]}
            found[f"{method.upper()} {path}"] = own
    return found


if __name__ == "__main__":
    parts = {part.__name__: part() for part in (names, tuples, flags, routes)}
    lines = [
        f' "{part}": {{\n'
        + ",\n".join(f'  "{k}": {json.dumps(v)}' for k, v in sorted(table.items()))
        + "\n }"
        for part, table in parts.items()
    ]
    Path(sys.argv[1]).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
