"""JSON in which no key is given twice, with errors that name the line."""

import json
from typing import Any

from catalog.errors import InputError


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        cause = "more follows its first value" if error.msg == "Extra data" else error.msg
        if text.startswith(("//", "/*", "#"), error.pos):
            cause = "JSON has no comments"
        raise InputError(f"this is not valid JSON: {cause}.", line=error.lineno) from None
    except RecursionError:
        raise InputError("this is not valid JSON: it is nested too deeply.") from None
    except ValueError:
        raise InputError("this is not valid JSON: a number has too many digits.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"this is not valid JSON: the key {key[:40]!r} is given twice.")
        table[key] = value
    return table
