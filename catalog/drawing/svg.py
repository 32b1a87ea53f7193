"""Scenes as SVG. A link's shapes carry its name as `data-link`, for pages that make them clickable."""

from collections.abc import Mapping, Sequence
from html import escape

from catalog.drawing.scene import Scene, Shape

# Where the baseline lies below the middle of a line of text, as a part of its size.
BASELINE = 0.36
_TAGS = {"line": "polyline", "polygon": "polygon"}


def svg_text(scene: Scene, animations: Mapping[str | int, str] | None = None) -> str:
    """`animations` has, for some links and some flexes, the SMIL elements that move their shapes."""
    width, height = _number(scene.corner.real), _number(scene.corner.imag)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" '
        f'viewBox="0 -{height} {width} {height}" role="img" stroke-linecap="round" stroke-linejoin="round" '
        'font-family="DejaVu Sans, Verdana, sans-serif" text-anchor="middle">',
        f"<title>{_escaped(scene.title)}</title>" if scene.title else "",
        f'<rect y="-{height}" width="{width}" height="{height}" fill="#ffffff"/>',
    ]
    for shape in scene.shapes:
        element = _element(shape)
        if not (motion := (animations or {}).get((shape.link or "") if shape.flex is None else shape.flex)):
            parts.append(element)
        elif shape.flex is None:
            parts.append(f"<g>{motion}{element}</g>")
        else:
            parts.append(f"{element[:-2]}>{motion}</{_TAGS[shape.kind]}>")
    return "\n".join([*filter(None, parts), "</svg>\n"])


def animation(
    pivot: complex,
    angles: Sequence[float],
    shifts: Sequence[complex],
    seconds: float,
    moments: Sequence[float] = (),
) -> str:
    """SMIL that takes a link through poses: each a turn in degrees about `pivot`, and then a shift.

    `moments` are the parts of the loop at which the poses come, if not evenly.
    """

    def track(kind: str, values: Sequence[str]) -> str:
        return (
            f'<animateTransform attributeName="transform" type="{kind}" additive="sum" '
            f"{_loop(values, seconds, moments)}/>"
        )

    return track("translate", list(map(_pair, shifts))) + track(
        "rotate", [f"{_number(-angle)} {_pair(pivot)}" for angle in angles]
    )


def flexing(forms: Sequence[Shape], seconds: float, moments: Sequence[float] = ()) -> str:
    """SMIL that takes a line or a polygon through some forms."""
    values = [" ".join(map(_pair, form.points)) for form in forms]
    return f'<animate attributeName="points" {_loop(values, seconds, moments)}/>'


def _loop(values: Sequence[str], seconds: float, moments: Sequence[float]) -> str:
    timing = f' keyTimes="{";".join(f"{round(each, 6):g}" for each in moments)}"' if moments else ""
    return f'dur="{seconds:g}s" repeatCount="indefinite"{timing} values="{";".join(values)}"'


def _element(shape: Shape) -> str:
    style = f'fill="{shape.fill or "none"}"'
    if shape.stroke:
        style += f' stroke="{shape.stroke}" stroke-width="{_number(shape.width)}"'
    if shape.link is not None:
        style += f' data-link="{_escaped(shape.link)}"'
    x, y = _number(shape.points[0].real), -shape.points[0].imag
    if shape.kind == "circle":
        return f'<circle cx="{x}" cy="{_number(y)}" r="{_number(shape.size)}" {style}/>'
    if shape.kind == "text":
        place = f'x="{x}" y="{_number(y + BASELINE * shape.size)}" font-size="{_number(shape.size)}"'
        return f"<text {place} {style}>{_escaped(shape.text)}</text>"
    return f'<{_TAGS[shape.kind]} points="{" ".join(map(_pair, shape.points))}" {style}/>'


def _escaped(words: str) -> str:
    # XML has no way to write a control character.
    return escape(words if words.isprintable() else repr(words)[1:-1])


def _pair(point: complex) -> str:
    return f"{_number(point.real)},{_number(-point.imag)}"


def _number(value: float) -> str:
    return f"{round(value, 2) + 0.0:.10g}"
