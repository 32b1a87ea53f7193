"""The parts on a sheet as SVG, at their true size. One unit of the picture is a millimetre."""

import math
from collections.abc import Iterator
from html import escape

from catalog.cad.labels import labels_of, printable
from catalog.cad.parts import Parts
from catalog.cad.plates import Contour, Part
from catalog.cad.sizes import millimetres

# The height of a capital, as a part of the size of the type.
_CAPITAL = 0.72


def parts_svg(parts: Parts, sheet: float | None = None) -> bytes:
    """A group for each part: black to engrave, blue for the holes and slots, and red for the outline."""
    placed, spacers, corner = parts.sheet(sheet)
    scale, layer_of = millimetres(parts.mechanism), parts.stacking.layer_of

    def number(length: float) -> str:
        return f"{scale * length + 0.0:.10g}"

    def pair(at: complex) -> tuple[str, str]:
        return number(at.real), number(corner.imag - at.imag)

    def path(line: Contour, colour: str) -> str:
        steps = []
        for (start, arc), (end, _) in zip(line, [*line[1:], line[0]], strict=True):
            r = number(abs(end - start) / (2 * math.sin(arc / 2))) if arc else ""
            steps.append(
                f"{f'A {r} {r} 0 {int(arc > math.pi + 1e-9)} 0' if arc else 'L'} {' '.join(pair(end))}"
            )
        return f'<path d="M {" ".join(pair(line[0][0]))} {" ".join(steps)} Z" stroke="{colour}"/>'

    def cuts(part: Part) -> Iterator[str]:
        holes, openings, edge = part.contours()
        for hole in holes:
            x, y = pair(hole.at)
            yield f'<circle cx="{x}" cy="{y}" r="{number(hole.diameter / 2)}" stroke="#0000ff"/>'
        yield from (path(opening, "#0000ff") for opening in openings)
        yield path(edge, "#ff0000")

    width, height = number(corner.real), number(corner.imag)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="0 0 {width} {height}" fill="none" stroke-width="{number(parts.sizes.width / 100)}" '
        'font-family="Arial, Helvetica, sans-serif" text-anchor="middle">',
        f"<title>{_text(parts.mechanism.name or 'Parts')}</title>",
    ]
    for name, part in placed.items():
        lines.append(f'<g data-link="{_text(part.link)}">')
        for label in labels_of(name, part, layer_of.get(name)):
            x, y = pair(label.at - 0.5j * label.height)
            size = number(label.height / _CAPITAL)
            lines.append(
                f'<text x="{x}" y="{y}" font-size="{size}" fill="#000000">{_text(label.text)}</text>'
            )
        lines += [*cuts(part), "</g>"]
    lines += [cut for part in spacers for cut in cuts(part)]
    return "\n".join([*lines, "</svg>\n"]).encode()


def _text(name: str) -> str:
    return escape(printable(name))
