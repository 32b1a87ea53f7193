"""The marks that textbooks use for links and joints, and the placing of labels among them."""

import cmath
from collections.abc import Iterator, Sequence
from typing import Literal, TypeAlias

import numpy as np

from catalog.drawing import scene
from catalog.drawing.plane import Segment, distances, hatching, hull, sides, unit
from catalog.drawing.scene import ACTUATOR, ACTUATOR_FILL, INK, MUTED, PAPER, Shape, line

Role: TypeAlias = Literal["plain", "effector", "frame"]

PIN = 3.4
BAR = 2.4


def body(points: Sequence[complex], role: Role, link: str) -> list[Shape]:
    """A bar, or a shaded plate. The frame is hatched: a bar along its lower side."""
    outline = hull(points)
    colour = scene.EFFECTOR if role == "effector" else INK
    if len(outline) < 3:
        bar = line(outline, colour, BAR * (1.7 if role == "effector" else 1), link)
        return [*ground(outline[0], outline[-1], link), bar] if role == "frame" else [bar]
    fill = {"plain": scene.PLATE, "effector": scene.EFFECTOR_FILL, "frame": PAPER}[role]
    plate = Shape("polygon", tuple(outline), colour, 1.5, fill, link=link)
    hatch = [line(ends, MUTED, 0.6) for ends in hatching(outline, 4)] if role == "frame" else []
    return [plate, *hatch]


def ground(start: complex, end: complex, link: str | None = None) -> list[Shape]:
    """Short strokes on the right of a line, seen from its start."""
    count = max(int(abs(end - start) / 4.5), 2)
    feet = (start + (end - start) * (step + 1) / count for step in range(count))
    return [line((foot, foot - unit(end - start) * (4.5 + 5.5j)), MUTED, 0.7, link) for foot in feet]


def pivot(at: complex, link: str) -> list[Shape]:
    """The stand of a pin that is fixed."""
    left, right = at - 10 - 12j, at + 10 - 12j
    stand = Shape("polygon", (at, left + 3, right - 3), INK, 1.1, PAPER, link=link)
    return [*ground(left, right, link), stand, line((left, right), INK, 1.1, link)]


def pin(at: complex, links: int = 2, *, driven: bool = False, link: str | None = None) -> list[Shape]:
    """A circle, with a second round it for a multiple joint."""
    colour = ACTUATOR if driven else INK
    rings = [Shape("circle", (at,), colour, 1.0, PAPER, PIN + 2.4, link=link)] if links > 2 else []
    return [*rings, Shape("circle", (at,), colour, 1.3, ACTUATOR if driven else PAPER, PIN, link=link)]


def motor(at: complex, towards: complex, link: str | None = None) -> list[Shape]:
    """A curved arrow round a driven pin, across the link that it turns."""
    arc = [at + unit(towards) * cmath.rect(11, angle) for angle in np.linspace(-1.1, 0.8, 9).tolist()]
    out = unit(arc[-1] - at)
    head = (arc[-1] + 2.6 * out, arc[-1] + (5.5j - 1) * out, arc[-1] - 2.6 * out)
    return [line(arc, ACTUATOR, 1.3, link), Shape("polygon", head, None, 0, ACTUATOR, link=link)]


def box(start: complex, end: complex, half_width: float, link: str, *, driven: bool) -> Shape:
    """A slider's block, or a cylinder's barrel."""
    side = 1j * unit(end - start) * half_width
    corners = (start - side, end - side, end + side, start + side)
    return Shape(
        "polygon", corners, ACTUATOR if driven else INK, 1.4, ACTUATOR_FILL if driven else PAPER, link=link
    )


def cylinder(
    base: complex,
    mouth: complex,
    piston: complex,
    eye: complex,
    links: tuple[str, str],
    *,
    driven: bool = True,
    foot: float | None = None,
    bore: float = 4.2,
) -> list[Shape]:
    """A barrel from `foot` past the pin `base` to its mouth, and a rod from its piston to the pin `eye`."""
    along = unit(eye - base)
    closed_end = base + along * (min(7, abs(mouth - base) / 4) if foot is None else foot)
    return [
        line((base, closed_end), INK, BAR, links[0]),
        box(closed_end, mouth, bore, links[0], driven=driven),
        line((piston, eye), INK, 1.9, links[1]),
        line((piston - 2.9j * along, piston + 2.9j * along), INK, 2.2, links[1]),
    ]


def outlines(shapes: Sequence[Shape]) -> Iterator[Segment]:
    """The lines that a label should keep off."""
    for shape in shapes:
        at, half = shape.points[0], shape.half_extent
        if shape.kind == "text":
            yield from sides([at - half, at + half.conjugate(), at + half, at - half.conjugate()])
            yield at - half.real, at + half.real
        elif shape.kind == "circle":
            yield from sides([at + shape.size * turn for turn in (1, 1j, -1, -1j)])
        elif shape.kind == "polygon":
            yield from sides(shape.points)
        else:
            yield from zip(shape.points, shape.points[1:], strict=False)


def beside(words: str, size: float, anchor: complex, direction: complex, gap: float) -> complex:
    """The centre of a text that stands off a point in some direction."""
    half, way = scene.text_extent(words, size), unit(direction)
    return anchor + way * (gap + abs(way.real) * half.real + abs(way.imag) * half.imag)


def clearest(words: str, size: float, options: Sequence[complex], obstacles: Sequence[Segment]) -> complex:
    """The option with the most room, where room enough goes to the earliest."""
    half = max(scene.text_extent(words, size).real - size / 3, 0)
    probes = [option + half * part for option in options for part in (-1, -0.5, 0, 0.5, 1)]
    room = distances(probes, obstacles).reshape(len(options), -1).min(axis=1)
    return options[int(np.minimum(room, 0.65 * size).round(3).argmax())]
