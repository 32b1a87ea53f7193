"""Names that the font of painted pictures cannot show."""

import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

_MISSING = re.compile(r"Glyph (\d+) .*missing", re.DOTALL)
_MOST_SHOWN = 12


@contextmanager
def missing_glyphs_noticed() -> Iterator[None]:
    """Matplotlib warns of each character on each use. This gives one notice for the whole picture."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("default", "Glyph .* missing")
        # Said of some scripts together with their missing glyphs.
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")
        yield
    missing: dict[str, None] = {}
    for warning in caught:
        if match := _MISSING.match(str(warning.message)):
            missing[chr(int(match[1]))] = None
        else:
            warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
    if missing:
        shown = [each if each.isprintable() else f"U+{ord(each):04X}" for each in missing]
        logging.getLogger("catalog").warning(
            "The picture's font lacks %s%s, so there are boxes in their place. "
            "A drawing saved as SVG uses the viewer's fonts.",
            " ".join(shown[:_MOST_SHOWN]),
            " and more" if len(shown) > _MOST_SHOWN else "",
        )
