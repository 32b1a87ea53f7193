"""The properties of SVG elements by the rules of CSS, and the lengths and transforms in them."""

import math
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import numpy as np
import tinycss2

from catalog.errors import InputError
from catalog.formats.curves.strokes import Budget
from catalog.formats.text import MAX_FILE_BYTES
from catalog.synthesis.target import Array

NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
PIXELS = {"": 1, "px": 1, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "q": 96 / 101.6, "pt": 4 / 3, "pc": 16}
_DEGREES = {"": 1, "deg": 1, "rad": math.degrees(1), "grad": 0.9, "turn": 360}
_MEASURE = re.compile(rf"({NUMBER})(%|[a-z]*+)", re.I)
_FUNCTION = re.compile(r"\b(\w++)\s*+\(([^()]*+)\)")
_INHERITED = ("fill", "fill-opacity", "stroke", "stroke-opacity", "stroke-width", "visibility", "font-size")
# The attributes that a style sheet can set. For x and y, it depends on the element.
_PROPERTIES = {
    *_INHERITED,
    *("display", "opacity", "overflow", "clip-path", "mask", "transform", "transform-origin"),
    *("d", "cx", "cy", "r", "rx", "ry"),
}
_ONLY_CSS = {"transform-box", "translate", "rotate", "scale"}
_BOX = {"x", "y", "width", "height"}


def tag_of(element: Element) -> str:
    """Its name. That of another program's element keeps its namespace, and so is unknown."""
    return element.tag.removeprefix("{http://www.w3.org/2000/svg}")


class Style(dict[str, str]):
    """An element's attributes, with what style sheets and its ancestors say of it."""

    viewport: complex = 0j
    """The width and height that percentages are of."""
    font_size: float = 16

    def length(self, name: str, default: str = "0") -> float:
        width, height = self.viewport.real, self.viewport.imag
        if name == "r" or name.startswith("stroke"):
            whole = math.hypot(width, height) / math.sqrt(2)
        else:
            whole = width if "x" in name or name == "width" else height
        text = self.get(name, "auto")
        return self.pixels(default if text in ("", "auto") else text, whole)

    def pixels(self, text: str, whole: float) -> float:
        relative = {"%": whole / 100, "em": self.font_size, "ex": self.font_size / 2, "rem": 16}
        return _measure(text, PIXELS | relative)

    def is_zero(self, name: str) -> bool:
        return bool((found := _MEASURE.fullmatch(self.get(name, ""))) and float(found[1]) <= 0)

    def paints(self, part: str, default: str) -> bool:
        """Whether its fill or its stroke shows."""
        clear = r"none|transparent|#(?:\w{3}0|\w{6}00)|(?:rgb|hsl)a?\((?:(?:[^,]*,){3}|.*/)\s*[0.]+%?\s*\)"
        is_clear = re.fullmatch(clear, self.get(part, default), re.I)
        return not (is_clear or self.is_zero(f"{part}-opacity") or self.is_zero(f"{part}-width"))

    def transform(self, corner: complex, size: complex) -> Array:
        """Its own, as a matrix, given the box that its origin and percentages refer to."""
        rotate = self.get("rotate", "none").removeprefix("z ")
        parts = {"translate": self.get("translate"), "rotate": rotate, "scale": self.get("scale")}
        text = "".join(f"{name}({value})" for name, value in parts.items() if value not in (None, "none"))
        text += self.get("transform", "").replace("none", "")
        if not text:
            return np.eye(3)
        if _FUNCTION.sub("", text).replace(",", "").strip():
            raise _invalid(text)
        origin = corner + self._origin(size)
        matrix = moved(origin)
        for name, arguments in _FUNCTION.findall(text):
            if re.sub(rf"{_MEASURE.pattern}|,", "", arguments, flags=re.I).strip():
                raise _invalid(arguments)
            matrix = matrix @ self._step(name.lower(), list(map("".join, _MEASURE.findall(arguments))), size)
        return matrix @ moved(-origin)

    def _origin(self, size: complex) -> complex:
        x, y, *_ = [*self.get("transform-origin", "0 0").lower().split(), "center", "center"]
        if x in ("top", "bottom") or y in ("left", "right"):
            x, y = y, x
        words = {"left": "0", "top": "0", "center": "50%", "right": "100%", "bottom": "100%"}
        return complex(self.pixels(words.get(x, x), size.real), self.pixels(words.get(y, y), size.imag))

    def _step(self, name: str, given: list[str], size: complex) -> Array:
        if name.endswith("3d") and len(given) == 3:
            name, given = name[:-2], given[:2]
        if name[-1] in "xy" and name != "matrix" and name != "rotatex" and name != "rotatey":
            rest = ["1" if name.startswith("scale") else "0"]
            name, given = name[:-1], given + rest if name[-1] == "x" else rest + given
        match name, given:
            case "matrix", [_, _, _, _, _, _]:
                a, b, c, d, e, f = (_measure(each, {"": 1}) for each in given)
                return np.array([[a, c, e], [b, d, f], [0, 0, 1]])
            case "translate", [x] | [x, _]:
                return moved(complex(self.pixels(x, size.real), self.pixels([*given, "0"][1], size.imag)))
            case "scale", [_] | [_, _]:
                return np.diag([*(_measure(given[at], {"": 1, "%": 0.01}) for at in (0, -1)), 1])
            case "skew", [x] | [x, _]:
                a, b = (math.tan(math.radians(_measure(each, _DEGREES))) for each in (x, [*given, "0"][1]))
                return np.array([[1, a, 0], [b, 1, 0], [0, 0, 1]])
            case "rotate" | "rotatez", [angle] | [angle, _, _]:
                turn = math.radians(_measure(angle, _DEGREES))
                cos, sin = math.cos(turn), math.sin(turn)
                centre = complex(*(_measure(each, {"": 1}) for each in given[1:]))
                turning: Array = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
                return moved(centre) @ turning @ moved(-centre)
        raise _invalid(f"{name}({' '.join(given)})")


class Cascade:
    """The style sheets of one drawing."""

    def __init__(self, root: Element, budget: Budget) -> None:
        self._budget, self._matcher = budget, cssselect2.Matcher()
        self._declared: dict[Element, dict[str, str]] = {}
        self._wrappers: dict[Element, Any] = {}
        sheet = "\n".join("".join(each.itertext()) for each in root.iter() if tag_of(each) == "style")
        for selector, declarations in _rules(tinycss2.parse_stylesheet(_without_pictures(sheet))):
            budget.spend(visits=1)
            self._matcher.add_selector(selector, declarations)
        if sheet.strip():
            wrappers = cssselect2.ElementWrapper.from_xml_root(root).iter_subtree()
            self._wrappers = {each.etree_element: each for each in wrappers}

    def style(self, element: Element, parent: Style) -> Style:
        if element not in self._declared:
            self._declared[element] = self._declarations(element)
        style = Style({name: parent[name] for name in _INHERITED[:-1] if name in parent})
        for name, value in self._declared[element].items():
            if value == "inherit" and name in parent:
                style[name] = parent[name]
            elif value == "initial":
                style.pop(name, None)
            elif value not in ("inherit", "unset", "revert"):
                style[name] = value
        style.viewport, style.font_size = parent.viewport, parent.font_size
        if (size := _MEASURE.fullmatch(style.get("font-size", ""))) and size[2] in (*PIXELS, "%", "em"):
            style.font_size = style.pixels(size[0], parent.font_size)
        return style

    def _declarations(self, element: Element) -> dict[str, str]:
        matches = self._matcher.match(self._wrappers[element]) if self._wrappers else []
        self._budget.spend(visits=len(matches) // 4)
        given = [each for *_, pseudo, declarations in matches if not pseudo for each in declarations]
        given += _declarations(_without_pictures(element.get("style", "")))
        found = {name: value.strip() for name, value in element.items() if name not in _ONLY_CSS}
        for _, name, value in sorted(given, key=lambda each: each[0]):
            if name not in _BOX or tag_of(element) == "rect":
                found[name] = value
        return found


def moved(by: complex) -> Array:
    return np.array([[1, 0, by.real], [0, 1, by.imag], [0, 0, 1]])


def _rules(rules: list[Any]) -> Iterator[tuple[Any, list[tuple[bool, str, str]]]]:
    """Each selector that applies on a screen, with what it declares."""
    for rule in rules:
        if rule.type == "at-rule" and rule.lower_at_keyword == "media" and rule.content:
            media = tinycss2.serialize(rule.prelude).lower().split(",")
            if any(each.strip().removeprefix("only ") in ("all", "screen") for each in media):
                yield from _rules(tinycss2.parse_rule_list(rule.content))
        elif rule.type == "qualified-rule" and (declarations := _declarations(rule.content)):
            try:
                selectors = cssselect2.compile_selector_list(rule.prelude)
            except cssselect2.SelectorError:
                continue
            yield from ((selector, declarations) for selector in selectors)


def _declarations(block: Any) -> list[tuple[bool, str, str]]:
    """Those that bear on a curve: whether each is important, its property and its value."""
    found = []
    for each in tinycss2.parse_blocks_contents(block) if block else ():
        if each.type == "declaration" and each.lower_name in _PROPERTIES | _ONLY_CSS | _BOX:
            value = tinycss2.serialize([token for token in each.value if token.type != "comment"]).strip()
            # Browsers drop a transform that lacks its units here.
            if each.lower_name != "transform" or not _lacks_units(value):
                found.append((each.important, each.lower_name, value.lower() if value.isalpha() else value))
    return found


def _lacks_units(transform: str) -> bool:
    return any(
        float(number) and not unit
        for name, arguments in _FUNCTION.findall(transform)
        if not name.startswith(("scale", "matrix"))
        for number, unit in _MEASURE.findall(arguments)
    )


def _without_pictures(css: str) -> str:
    """Embedded fonts and pictures are the bulk of a large style sheet."""
    css = re.sub(r"base64,[\w+/=\s]*", "", css)
    if len(css) > MAX_FILE_BYTES:
        raise InputError(f"its style sheet is larger than the limit of {MAX_FILE_BYTES >> 20} MiB.")
    return css


def _measure(text: str, units: dict[str, Any]) -> float:
    found = _MEASURE.fullmatch(text)
    if not found or found[2].lower() not in units:
        raise _invalid(text)
    return float(found[1]) * float(units[found[2].lower()])


def _invalid(text: str) -> InputError:
    if re.search(r"calc\(|var\(|3d\(|rotate[xy]|\dv[wh]", text):
        return InputError(f"{text[:40]!r} is CSS that is not read here. Save the drawing as plain SVG.")
    return InputError(f"{text[:40]!r} is not valid SVG for a length or a transform.")
