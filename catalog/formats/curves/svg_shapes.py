"""The exact lines and arcs of SVG's paths and basic shapes, in their own axes."""

import cmath
import math
import re
from collections.abc import Iterator

import numpy as np

from catalog.errors import InputError
from catalog.formats.curves.strokes import Budget, Piece, straight
from catalog.formats.curves.svg_styles import NUMBER, Style
from catalog.synthesis.curve_error import Places
from catalog.synthesis.target import Array

SHAPES = ("path", "line", "polyline", "polygon", "rect", "circle", "ellipse")
_NUMBER, _FLAG = rf"[\s,]*+({NUMBER})", r"[\s,]*+([01])"
_LETTER = re.compile(r"[\s,]*+([mzlhvcsqta])", re.I)
_ARGUMENTS = {
    letter: re.compile(_NUMBER * count)
    for letter, count in zip("ZHVMLTSQC", (0, 1, 1, 2, 2, 2, 4, 4, 6), strict=True)
} | {"A": re.compile(_NUMBER * 3 + _FLAG * 2 + _NUMBER * 2)}


def subpaths(tag: str, style: Style, name: str, budget: Budget) -> list[list[Piece]]:
    """The runs of pieces that an element draws without lifting the pen."""
    runs: list[list[Piece]] = [[]]
    start = here = control = 0j
    before = ""
    for letter, numbers in _commands(_path_data(tag, style), name):
        kind, origin = letter.upper(), here if letter.islower() else 0j
        budget.spend(pieces=kind != "M", visits=1)
        if kind == "H":
            numbers = [*numbers, (here - origin).imag]
        elif kind == "V":
            numbers = [(here - origin).real, *numbers]
        pairs = numbers[-2:] if kind == "A" else numbers
        *controls, end = [origin + complex(*pairs[at : at + 2]) for at in range(0, len(pairs), 2)] or [start]
        if kind in "ST":
            # Only a curve of the same degree has a control point to mirror.
            controls.insert(0, 2 * here - control if before in {"S": "CS", "T": "QT"}[kind] else here)
        if kind == "M":
            start = end
        elif controls:
            runs[-1].append(_bezier([here, *controls, end]))
            control = controls[-1]
        elif end != here or kind not in "ZA":
            runs[-1].append(_arc(here, end, *numbers[:5]) if kind == "A" else straight(here, end))
        if kind in "MZ":
            runs.append([])
        here, before = end, kind
    return [run for run in runs if run]


def _path_data(tag: str, style: Style) -> str:
    """Any shape as a path, which starts and runs as the standard says."""
    if tag == "path":
        data = re.sub(r"""^none$|^path\(\s*["']|["']\s*\)$""", "", style.get("d", ""))
        return data.strip()
    if tag in ("polyline", "polygon"):
        return f"M{style['points']}{'Z' * (tag == 'polygon')}" if style.get("points") else ""
    if tag == "line":
        return "M{} {} {} {}".format(*map(style.length, ("x1", "y1", "x2", "y2")))
    if tag == "circle":
        rx = ry = style.length("r")
    else:
        # A radius that is not given is the other.
        rx, ry = style.length("rx", "-1"), style.length("ry", "-1")
        rx, ry = max(rx if rx >= 0 else ry, 0), max(ry if ry >= 0 else rx, 0)
    if tag != "rect":
        x, y = style.length("cx"), style.length("cy")
        ends = ((x, y + ry), (x - rx, y), (x, y - ry), (x + rx, y))
        arcs = "".join(f"A{rx} {ry} 0 0 1 {a} {b}" for a, b in ends)
        return f"M{x + rx} {y}{arcs}" if rx > 0 < ry else ""
    x, y, width, height = map(style.length, ("x", "y", "width", "height"))
    rx, ry = (min(rx, width / 2), min(ry, height / 2)) if rx and ry else (0, 0)
    right, bottom, arc = x + width, y + height, f"A{rx} {ry} 0 0 1"
    path = (
        f"M{x + rx} {y}H{right - rx}{arc} {right} {y + ry}V{bottom - ry}{arc} {right - rx} {bottom}"
        f"H{x + rx}{arc} {x} {bottom - ry}V{y + ry}{arc} {x + rx} {y}"
    )
    return path if width > 0 < height else ""


def _commands(data: str, name: str) -> Iterator[tuple[str, list[float]]]:
    """A browser draws a path as far as its first fault, and says nothing. Here it is refused."""
    at, letter, end = 0, "", len(data.rstrip(", \t\n"))
    while at < end:
        if found := _LETTER.match(data, at):
            letter = found[1] if letter or found[1] in "Mm" else ""
        else:
            letter = {"M": "L", "m": "l", "Z": "", "z": ""}.get(letter, letter)
        given = _ARGUMENTS[letter.upper()].match(data, found.end() if found else at) if letter else None
        if not given:
            raise InputError(f"{data[at:].strip()[:20]!r} in {name[:40]} is not valid SVG.")
        at = given.end()
        yield letter, list(map(float, given.groups()))


def _bezier(points: list[complex]) -> Piece:
    powers = np.arange(len(points))
    weighted = np.array([math.comb(len(points) - 1, power) * point for power, point in enumerate(points)])

    def at(along: Array) -> Places:
        places: Places = (along[:, None] ** powers * (1 - along[:, None]) ** powers[::-1]) @ weighted
        return places

    return Piece(at)


def _arc(
    start: complex, end: complex, rx: float, ry: float, tilt: float, large: float, sweep: float
) -> Piece:
    """Found on the unit circle that the ellipse is a stretched copy of."""
    if not rx or not ry:
        return straight(start, end)
    turn = cmath.rect(1, math.radians(tilt))
    chord = (end - start) / turn
    chord = complex(chord.real / abs(rx), chord.imag / abs(ry))
    # Radii that are too short for the chord grow until they span it.
    half = math.asin(min(abs(chord) / 2, 1))
    angle = 2 * (math.pi - half if large else half) * (1 if sweep else -1)

    def at(along: Array) -> Places:
        way = chord * np.expm1(1j * angle * along) / np.expm1(1j * angle)
        return np.where(along == 1, end, start + turn * (abs(rx) * way.real + 1j * abs(ry) * way.imag))

    return Piece(at)
