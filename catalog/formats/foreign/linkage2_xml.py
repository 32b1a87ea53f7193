"""The elements of a .linkage2 file."""

import math
from dataclasses import dataclass, field
from html.parser import HTMLParser

from catalog.errors import InputError

_DRAWING_LAYERS = 0xF


@dataclass
class Element:
    tag: str
    attributes: dict[str, str | None]
    line: int
    children: list["Element"] = field(default_factory=list)

    def flag(self, name: str) -> bool:
        return self.attributes.get(name) == "true"

    def number(self, name: str, default: float | None = None) -> float:
        text = self.attributes.get(name)
        try:
            value = float(text) if text else default
        except ValueError:
            value = None
        if value is None or not math.isfinite(value):
            raise self.fault(f"this <{self.tag}> needs a number as its {name}.")
        return value

    def all(self, *tags: str) -> list["Element"]:
        return [child for child in self.children if child.tag in tags]

    def fault(self, cause: str) -> InputError:
        return InputError(cause, line=self.line)

    @property
    def is_drawing(self) -> bool:
        return 0 < self.number("layer", 0) <= _DRAWING_LAYERS or self.flag("measurementelement")


class _Parser(HTMLParser):
    """Linkage escapes nothing in names, so its files need a more lenient parser than XML's."""

    def __init__(self) -> None:
        super().__init__()
        self.open = [Element("", {}, 1)]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        element = Element(tag, dict(attrs), self.getpos()[0])
        self.open[-1].children.append(element)
        self.open.append(element)

    def handle_endtag(self, tag: str) -> None:
        if self.open[-1].tag != tag:
            raise InputError(
                f"this is not valid XML: </{tag[:40]}> closes nothing here.", line=self.getpos()[0]
            )
        self.open.pop()


def parse_elements(text: str) -> Element:
    parser = _Parser()
    try:
        parser.feed(text)
    except AssertionError:
        raise InputError("this is not valid XML.", line=parser.getpos()[0]) from None
    if len(parser.open) > 1 or not parser.open[0].children:
        raise parser.open[-1].fault(f"this <{parser.open[-1].tag or 'linkage2'}> is never closed.")
    return parser.open[0].children[0]
