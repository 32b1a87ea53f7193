"""A picture as a list of plain shapes. Units are points, and y runs upwards."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from catalog.drawing.plane import bounds

INK = "#22303c"
MUTED = "#66737f"
PAPER = "#ffffff"
PLATE = "#dbe3ea"
EFFECTOR = "#1668b3"
EFFECTOR_FILL = "#c6dff5"
WHEEL = "#eef2f5"
SPRING = "#1d6f63"
ACTUATOR = "#c8551b"
ACTUATOR_FILL = "#fbdcc8"
TRACES = ("#1668b3", "#1d8a63", "#8d4fb0", "#b3861a", "#b53a63", "#4c8d99")

# The mean width of a character, as a part of the size of the type.
_LETTER = 0.62


class Shape(NamedTuple):
    """`size` is a circle's radius or the size of a text, which is centred on its one point.

    A shape moves with its `link`. One that changes its form instead, as a spring does, has a `flex`, which is
    its number among those of its figure.
    """

    kind: Literal["line", "polygon", "circle", "text"]
    points: tuple[complex, ...]
    stroke: str | None = INK
    width: float = 1.0
    fill: str | None = None
    size: float = 0.0
    text: str = ""
    link: str | None = None
    flex: int | None = None

    def moved(self, turn: complex, shift: complex) -> "Shape":
        """Turned, scaled and shifted."""
        points = tuple(turn * point + shift for point in self.points)
        return self._replace(points=points, width=self.width * abs(turn), size=self.size * abs(turn))

    @property
    def half_extent(self) -> complex:
        """How far the ink reaches from the points."""
        if self.kind == "text":
            return text_extent(self.text, self.size)
        return (self.size + self.width / 2) * (1 + 1j)


class Scene(NamedTuple):
    """Shapes from back to front, in the box from 0 to `corner`."""

    corner: complex
    shapes: Sequence[Shape]
    title: str = ""


def line(points: Iterable[complex], stroke: str = INK, width: float = 1.0, link: str | None = None) -> Shape:
    return Shape("line", tuple(points), stroke, width, link=link)


def text(at: complex, words: str, size: float, colour: str = INK, link: str | None = None) -> Shape:
    """Characters that XML or a font cannot hold are shown as escapes."""
    printable = words if words.isprintable() else repr(words)[1:-1]
    return Shape("text", (at,), None, 0, colour, size, printable, link)


def text_extent(words: str, size: float) -> complex:
    return complex(_LETTER * size * len(words), size) / 2


def shortened(words: str, most: int) -> str:
    return words if len(words) <= most else words[: most - 1] + "…"


def extent(shapes: Iterable[Shape]) -> list[complex]:
    """Points whose bounding box holds the shapes."""
    return [
        point + sign * shape.half_extent for shape in shapes for point in shape.points for sign in (-1, 1)
    ]


def framed(shapes: Sequence[Shape], title: str = "", margin: float = 8) -> Scene:
    """A scene just large enough for the shapes."""
    low, high = bounds(extent(shapes))
    shift = margin * (1 + 1j) - low
    return Scene(high + shift + margin * (1 + 1j), [shape.moved(1, shift) for shape in shapes], title)


def grid(
    cells: Sequence[tuple[Scene, Sequence[str]]], columns: int, cell: complex, rows: int, title: str
) -> Scene:
    """Scenes in rows from the top left, each shrunk to fit its cell above the lines of its caption."""
    margin, heading = 24, 24 if title else 0
    corner = complex(columns * cell.real + 2 * margin, rows * cell.imag + 2 * margin + heading)
    shapes = (
        [text(complex(corner.real / 2, corner.imag - margin - 4), shortened(title, 90), 12)] if title else []
    )
    for number, (scene, caption) in enumerate(cells):
        row, column = divmod(number, columns)
        foot = complex(margin + (column + 0.5) * cell.real, margin + (rows - 1 - row) * cell.imag + 8)
        for place, words in enumerate(reversed(caption)):
            first = place == len(caption) - 1
            size = min(9 if first else 7.5, cell.real / (_LETTER * max(len(words), 1)))
            shapes.append(text(foot + (10 * place + 4) * 1j, words, size, INK if first else MUTED))
        room = cell.imag - 10 * len(caption) - 10
        scale = min(cell.real / scene.corner.real, room / scene.corner.imag, 1)
        shift = foot + (10 * len(caption) + room / 2) * 1j - scale * scene.corner / 2
        shapes += [shape.moved(scale, shift) for shape in scene.shapes]
    return Scene(corner, shapes, title)
