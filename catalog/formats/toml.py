"""TOML as people type it. A slip with one meaning is mended, with a notice. Any other is shown mended."""

import logging
import re
import tomllib
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from catalog.errors import InputError

_MAX_KEY_PARTS = 32
_MAX_MENDED_LINE = 2000
_log = logging.getLogger("catalog")

# Strings and comments, in which nothing is a slip.
_PROSE = re.compile(
    r'''"""(?:[^\\]|\\[\s\S])*?(?:"{3,5}|\Z)|\'\'\'[\s\S]*?(?:'{3,5}|\Z)'''
    r"""|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#.*"""
    r"""|(?<![\w])(?P<curly>[“”„«][^"“”„»\n]{0,300}["“”»]|[‘’‚](?:[^'‘’\n]|(?<=\w)’(?=\w)){0,300}['‘’])"""
)
_VALUE_END = r"(?=[ \t]*(?:[,;\]})#]|$))"
_UNIT_NAME = r"\(?(?:[^\W\d]|[°º%″′])[\w°/·*^]*+(?: [A-Za-z]{1,3})?\.?\)?"
_NUMBER = r"(?<![\w.])[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"


class _Slip(NamedTuple):
    cause: str
    pattern: str
    """Sought in the text with its strings and comments masked."""
    mended: str | Callable[[str], str]
    """A template, or a function of the text that was found."""


def _digits(found: str) -> str:
    return re.sub(r"(?<=\d)[., ]", "", found)


def _decimal_points(found: str) -> str:
    return re.sub(r"(?<=\d),(?=\d)", ".", found)


def _straight_quotes(found: str) -> str:
    """French sets a space inside each guillemet."""
    return '"' + (found[1:-1].strip() if found[0] == "«" else found[1:-1]) + '"'


def _square_brackets(found: str) -> str:
    """Only around a list: (25) is none."""
    masked = _masked(found)
    if not re.search("[,;\x02]", masked):
        return found
    return "".join({"(": "[", ")": "]"}.get(mark, own) for mark, own in zip(masked, found, strict=True))


_COMMA, _UNIT = "a decimal comma", "a unit after a number"
_CERTAIN = (
    _Slip("curly quotes", "\x01+", _straight_quotes),
    _Slip("a no-break or invisible space", "[\u00a0\u2000-\u200b\u202f\u2060\u3000\ufeff]", " "),
    _Slip("Markdown's backticks", r"^```\w*$", ""),
    _Slip("a typographic minus or dash", "[−‐‑‒–—]", "-"),
    _Slip("full-width characters", "[\uff01-\uff5e]", lambda found: unicodedata.normalize("NFKC", found)),
    _Slip("a capital in true or false", rf"\b(?:True|False|TRUE|FALSE){_VALUE_END}", str.lower),
    _Slip(
        "round brackets",
        r"(?<=[=,\[(\n])[ \t]*\((?:[^()=]|\([^()=]*\)){0,20000}+\)(?=[ \t]*(?:[,\]})#]|$))",
        _square_brackets,
    ),
)
_DOUBTFUL = (
    _Slip("a comment without #", r"(?<=[ \t])(?://|%(?=[ \t]+\w)).*", lambda found: "#" + found.lstrip("/%")),
    _Slip(_UNIT, rf"(?<=[\d\s][\])])[ \t]*{_UNIT_NAME}(?=[ \t]*(?:#|$))", ""),
    _Slip("a list without [ ]", r"(?<=[=\s])[({\[]([-+\d.,;\s]+[\s,;][-+\d.]+\s*)[)}\]]", r"[\1]"),
    _Slip("a space after a minus", r"([=,\[]\s*-) +(?=\d)", r"\1"),
    _Slip(_COMMA, r"\[\s*[-+]?\d+,\d+(?: +[-+]?\d+(?:,\d+)?)+\s*\]", _decimal_points),
    _Slip(_COMMA, r"\[[-+\d\s,]*;[-+\d\s,;]*\]", _decimal_points),
    _Slip(_COMMA, r"\[(?=[^\]]*\d,0\d)(?=[^\]]*, )[-+\d\s,]*\]", _decimal_points),
    _Slip(
        "a list without brackets",
        r"(?<==)[ \t]*[-+\d.\x02]+(?:, +[-+\d.\x02]+)+(?=[ \t]*(?:#|$))",
        lambda found: f" [{found.strip()}]",
    ),
    _Slip("a mark between thousands", r"(?<![\w.])\d{1,3}(?:\.\d{3})+(?=,\d+\s*(?:#|$))", _digits),
    _Slip(
        "a mark between thousands", r"(?<==)\s*\d{1,3}(?:[ ,]\d{3})+(?=\.\d)|(?<==)\s*\d+ \d{3}\b", _digits
    ),
    _Slip(_COMMA, r"(=\s*[-+]?\d+),(\d+)(?![\d.]|\s*=)", r"\1.\2"),
    _Slip(
        _UNIT,
        rf"({_NUMBER})(?![eE][-+]?\d|[_\d.])"
        rf"(?:[ \t]*{_UNIT_NAME}{_VALUE_END}|\x02$)",
        r"\1",
    ),
    _Slip("a number without a digit before its point", r"(?<![\w.\x02])\.(?=\d)", "0."),
    _Slip("a number without a digit after its point", rf"(?<=\d)\.{_VALUE_END}", ".0"),
    _Slip("a zero before a number", r"([=,\[]\s*[-+]?)0+(?=\d)", r"\1"),
    _Slip("a semicolon", r";(?=[ \t]*(?:#|$))", ""),
    _Slip("a semicolon", ";", ","),
    _Slip("a comma after a value", r"^([^\[{=]*=.*[\d\x02\]}]),(?=[ \t]*(?:#|$))", lambda found: found[:-1]),
    _Slip("a colon in place of =", r"(?<=[^\W\d]|\x02)[ \t]*:[ \t]*", " = "),
    _Slip("a missing comma", r"(?<=[\d\x02\]])[ \t]+(?=[-+\d\x02\[])(?=[^=]*\])", ", "),
    _Slip(
        "text without quotes",
        rf"(?<=[^\s][=,\[]|\s[=,\[])([ \t]*)(?!true\b|false\b)([^\W\d][\w ./-]*?){_VALUE_END}",
        r'\1"\2"',
    ),
    _Slip("a name that needs quotes", r"^([ \t]*)(?![A-Za-z0-9_.-]+\s*=)(\w[\w ()-]*?)(?=\s*=)", r'\1"\2"'),
    _Slip(
        "a backslash in double quotes", "\x02+", lambda found: f"'{found[1:-1]}'" if "\\" in found else found
    ),
)


def parse_toml(text: str) -> dict[str, Any]:
    """The tables of a text. An error has its line."""
    _refuse_deep_keys(text)
    try:
        data = _load(text)
    except tomllib.TOMLDecodeError:
        mended, causes = _mend(text, _CERTAIN)
        _refuse_deep_keys(mended)
        try:
            data = _load(mended)
        except tomllib.TOMLDecodeError as error:
            raise _explained(error, mended) from None
        pairs = enumerate(zip(text.split("\n"), mended.split("\n"), strict=True), 1)
        (number, line), *more = ((at, new) for at, (old, new) in pairs if old != new)
        others = f" (and so with {len(more):,} more)" if more else ""
        _log.warning(
            "TOML does not allow %s. Line %d was read as: %s%s",
            causes,
            number,
            _short(line) or "(empty)",
            others,
        )
        text = mended
    _mention_split_numbers(text)
    return data


def _load(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("this is not valid TOML: it is nested too deeply.") from None
    except tomllib.TOMLDecodeError:
        raise
    except ValueError:
        raise InputError("this is not valid TOML: a number has too many digits.") from None


def _masked(text: str) -> str:
    """The text with \\1 over each string in curly quotes, \\2 over any other, and # over comments."""

    def mask(found: re.Match[str]) -> str:
        mark = "\x01" if found["curly"] else "#" if found[0][0] == "#" else "\x02"
        return "\n".join([mark * len(line) for line in found[0].split("\n")])

    return _PROSE.sub(mask, re.sub("[\x01\x02]", "\x03", text))


def _refuse_deep_keys(text: str) -> None:
    """The parser's time and memory grow with the square of a key's parts."""
    for number, line in enumerate(_masked(text).split("\n"), 1):
        for key in re.split(r"[=,]", line):
            if len(re.findall(r"(?<!\.)\.", key)) >= _MAX_KEY_PARTS:
                cause = f"this is nested too deeply: a key has more than {_MAX_KEY_PARTS} dotted parts."
                raise InputError(cause, line=number)


def _mend(text: str, slips: Sequence[_Slip]) -> tuple[str, str]:
    """The text without these slips, and what they were."""

    def pieces(slip: _Slip) -> Iterator[str]:
        end = 0
        for found in re.finditer(slip.pattern, masked, re.M):
            yield text[end : found.start()]
            end = found.end()
            mend = slip.mended
            yield found.expand(mend) if isinstance(mend, str) else mend(text[found.start() : end])
        yield text[end:]

    causes, masked = [], _masked(text)
    for slip in slips:
        if (mended := "".join(pieces(slip))) != text:
            causes.append(slip.cause)
            text, masked = mended, _masked(mended)
    return text, " or ".join(dict.fromkeys(causes))


def _explained(error: tomllib.TOMLDecodeError, text: str) -> InputError:
    """The slips of the line at fault, if mending them gets the parser past it. Or else its own words."""
    lines = text.rstrip().split("\n")
    number = min(_line_of(error), len(lines))
    line = lines[number - 1]
    straight = re.sub("[‘’]", "'", re.sub("[“”„]", '"', line))
    tries = [(straight, "curly quotes"), _mend(line, _DOUBTFUL)] if len(line) < _MAX_MENDED_LINE else []
    for mended, causes in tries:
        if mended != line and _parses([*lines[: number - 1], mended, *lines[number:]], number):
            cause = f"TOML does not allow {causes}. Write: {_short(mended)}"
            if _UNIT in causes:
                cause += " (converted first, if the file's other numbers are in another unit)"
            if _COMMA in causes and (thousands := re.search(r"\b[1-9]\d{0,2},\d{3}\b", line)):
                cause += f" (or {thousands[0].replace(',', '')}, if the comma marks thousands)"
            elif causes == _COMMA and (pair := re.fullmatch(r"[^=]*=\s*(\d+),([1-9]\d*)\s*", line)):
                cause += f" (or [{pair[1]}, {pair[2]}], if these are two numbers)"
            return InputError(cause, line=number)
    # The line is quoted with escapes, which shows up characters that look like others.
    return InputError(f"this is not valid TOML: {error} in {line[:60]!r}.", line=number)


def _line_of(error: tomllib.TOMLDecodeError) -> int:
    place = re.search(r"\(at line (\d+), column \d+\)$", str(error))
    return int(place[1]) if place else 1 << 30


def _parses(lines: list[str], through: int) -> bool:
    try:
        _refuse_deep_keys(lines[through - 1])
        _load("\n".join(lines))
    except tomllib.TOMLDecodeError as error:
        return through < min(_line_of(error), len(lines))
    return True


def _mention_split_numbers(text: str) -> None:
    """`[0, 22,5, 45]` is valid TOML, and most likely not what was meant."""
    masked = _masked(text)
    for items in re.finditer(r"\[[-+\d\s,.]*+\]", masked):
        pieces = re.split(r",\s+", items[0].strip("[] \n,"))
        split = [piece for piece in pieces if "," in piece]
        if len(pieces) > 1 and split and all(re.fullmatch(r"[-+]?\d+,\d+", piece) for piece in split):
            number = masked.count("\n", 0, items.start() + items[0].index(split[0])) + 1
            notice = "Line %d: %s was read as two numbers. If that is a decimal comma, write: %s"
            mended = _decimal_points(text.split("\n")[number - 1])
            _log.warning(notice, number, split[0], _short(mended))
            return


def _short(line: str) -> str:
    line = "".join(letter if letter.isprintable() else " " for letter in line.strip()[:201])
    return line if len(line) <= 200 else line[:199] + "…"
