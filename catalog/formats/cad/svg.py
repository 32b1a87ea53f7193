"""The parts on a sheet as SVG, at their true size. One unit of the picture is a millimetre."""

import math
from collections.abc import Sequence
from html import escape

from catalog.cad.labels import labels_of, printable
from catalog.cad.parts import Parts
from catalog.cad.shapes import rounded
from catalog.cad.sheet import nested
from catalog.cad.sizes import millimetres

# The height of a capital, as a part of the size of the type.
_CAPITAL = 0.72


def parts_svg(parts: Parts, sheet: float | None = None) -> bytes:
    """A group for each part: black to engrave, blue for the holes and slots, and red for the outline."""
    placed, corner = nested(parts.shapes.values(), sheet)
    scale, layer_of = millimetres(parts.mechanism), parts.stacking.layer_of

    def number(length: float) -> str:
        return f"{scale * length + 0.0:.10g}"

    def pair(at: complex) -> tuple[str, str]:
        return number(at.real), number(corner.imag - at.imag)

    def path(core: Sequence[complex], radius: float, colour: str) -> str:
        line, r = rounded(core, radius), number(radius)
        steps = [
            f"{f'A {r} {r} 0 {int(arc > math.pi + 1e-9)} 0' if arc else 'L'} {' '.join(pair(end))}"
            for (_, arc), (end, _) in zip(line, [*line[1:], line[0]], strict=True)
        ]
        return f'<path d="M {" ".join(pair(line[0][0]))} {" ".join(steps)} Z" stroke="{colour}"/>'

    width, height = number(corner.real), number(corner.imag)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="0 0 {width} {height}" fill="none" stroke-width="{number(parts.sizes.width / 100)}" '
        'font-family="Arial, Helvetica, sans-serif" text-anchor="middle">',
        f"<title>{_text(parts.mechanism.name or 'Parts')}</title>",
    ]
    for part in placed:
        lines.append(f'<g data-link="{_text(part.link)}">')
        for label in labels_of(part, layer_of.get(part.link)):
            x, y = pair(label.at - 0.5j * label.height)
            size = number(label.height / _CAPITAL)
            lines.append(
                f'<text x="{x}" y="{y}" font-size="{size}" fill="#000000">{_text(label.text)}</text>'
            )
        for core, radius in part.cuts():
            x, y = pair(core[0])
            circle = f'<circle cx="{x}" cy="{y}" r="{number(radius)}" stroke="#0000ff"/>'
            lines.append(circle if len(core) == 1 else path(core, radius, "#0000ff"))
        lines += [path(part.core, part.radius, "#ff0000"), "</g>"]
    return "\n".join([*lines, "</svg>\n"]).encode()


def _text(name: str) -> str:
    return escape(printable(name))
