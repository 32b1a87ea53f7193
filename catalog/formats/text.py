"""The one place where a user's file becomes text."""

import codecs
import re
from pathlib import Path

from catalog.errors import InputError

MAX_FILE_BYTES = 1 << 20

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(
    rb"""<\?xml[^>]{0,50}encoding=["']((?:iso-8859|windows|cp|latin)[\w-]{1,9})["']""", re.I
)
# How .xlsx and .ods files begin, and how .xls files do.
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_text(path: str | Path) -> str:
    """A file's text, whatever its Unicode encoding and line ends."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    return decode_text(data, str(path))


def decode_text(data: bytes, source: str) -> str:
    """The same for bytes. `source` names them in errors."""
    check_size(len(data), source)
    if data.startswith(_WORKBOOKS):
        raise InputError("this is a workbook or an archive, not text. Save a sheet as CSV.", file=source)
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        # Legacy code pages cannot be told apart, and a guess would garble names.
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"this is not {encoding.upper()} text. Save it as UTF-8.", file=source, line=line
        ) from None
    except LookupError:
        raise InputError(
            f"the encoding {encoding} is unknown. Save it as UTF-8.", file=source, line=1
        ) from None
    if "\0" in text:
        raise InputError("this is not a text file.", file=source)
    return tidy_text(text)


def check_size(size: int, source: str) -> None:
    """Refuse a file of more bytes, or a text of more characters, than the limit."""
    if size > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MiB.", file=source)


def tidy_text(text: str) -> str:
    """The text with plain line ends, and without a byte-order mark or the end-of-file mark of DOS."""
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    start = data[:200]
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    if start[0::2].count(0) > len(start) / 4:
        return "utf-16-be"
    declared = _DECLARED.match(start)
    return declared[1].decode() if declared else "utf-8"
