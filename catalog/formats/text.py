"""The one place where a user's file becomes text."""

import codecs
import logging
import os
import re
from pathlib import Path

from catalog.errors import InputError
from catalog.formats.sources import note_source
from catalog.formats.unread import not_text, refuse_binary

MAX_FILE_BYTES = 1 << 20
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
"""How .xlsx and .ods files begin, and how .xls files do."""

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
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
# Windows itself maps the five bytes that its code page leaves out, so that no two names become one.
_WINDOWS_1252 = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))


def read_bytes(path: str | os.PathLike[str], most: int = MAX_FILE_BYTES) -> bytes:
    """A file's content, cut off one byte past `most`."""
    note_source(path)
    try:
        with Path(path).open("rb") as file:
            return file.read(most + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None


def read_text(path: str | Path) -> str:
    """A file's text, whatever its encoding and line ends."""
    return decode_text(read_bytes(path), str(path))


def decode_text(data: bytes | str, source: str) -> str:
    """The same for a file's content. `source` names it in errors and notices.

    What is not Unicode is taken for Windows-1252, Excel's plain CSV in Western Europe and the Americas.
    """
    if isinstance(data, bytes):
        refuse_binary(data, source)
    check_size(len(data), source)
    if isinstance(data, str):
        return tidy_text(data)
    if data.startswith(WORKBOOKS):
        raise InputError("this is a workbook or an archive, not text.", file=source)
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8" or _is_mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            cause = f"this is not {encoding.upper()} text. Save it as UTF-8."
            raise InputError(cause, file=source, line=line) from None
        if _CONTROL.search(data):
            raise not_text(source) from None
        logging.getLogger("catalog").warning("%s is not UTF-8, so it was read as Windows-1252.", source)
        text = data.decode("latin-1").translate(_WINDOWS_1252)
    except LookupError:
        raise InputError(
            f"the encoding {encoding} is unknown. Save it as UTF-8.", file=source, line=1
        ) from None
    if "\0" in text:
        raise not_text(source)
    return tidy_text(text)


def text_start(data: bytes) -> bytes:
    """How a text begins, in whichever Unicode encoding."""
    return data[:8000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")


def check_size(size: int, source: str) -> None:
    """Refuse a file of more bytes, or a text of more characters, than the limit."""
    if size > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MiB.", file=source)


def tidy_text(text: str) -> str:
    """The text with plain line ends, and without a byte-order mark or the end-of-file mark of DOS."""
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _is_mostly_utf8(data: bytes) -> bool:
    """Then it is damaged, or pieced together, and one name could come out in two spellings."""
    letters = re.findall("[^\0-\x7f]", data.decode("utf-8", "replace"))
    return data.startswith(codecs.BOM_UTF8) or 2 * letters.count("\ufffd") <= len(letters)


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
