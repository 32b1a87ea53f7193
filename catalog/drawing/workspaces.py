"""A workspace, drawn round its mechanism."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from catalog._arguments import require
from catalog.drawing.mechanism_scenes import Figure
from catalog.drawing.picture import Picture
from catalog.drawing.plane import bounds
from catalog.drawing.scene import (
    EFFECTOR,
    MUTED,
    PAPER,
    Shape,
    extent,
    framed,
    line,
    shortened,
    text,
    text_extent,
)
from catalog.kinematics.motion.workspace import Workspace

_SIZE, _TYPE, _GAP = 400, 8, 12
_FILL = "#e4f0fa"


def draw_workspace(workspace: Workspace) -> Picture:
    """The sketch on the region that its point reaches, with the area and the reach along each axis.

    >>> from catalog import example
    >>> from catalog.kinematics.motion.workspace import workspace
    >>> draw_workspace(workspace(example("open-arm"), "T")).save("ring.svg")
    """
    require(workspace, Workspace, "workspace")
    mechanism = workspace.mechanism
    reach = [complex(x, y) for x, y in zip(workspace.x, workspace.y, strict=True)]
    low, high = bounds([*reach, *(complex(*at) for at in mechanism.points.values())])
    figure = Figure(mechanism, None, _SIZE, max((high - low).real, (high - low).imag))
    rings = [figure.on_paper(ring @ np.array([1, 1j])) for ring in workspace.boundary]
    shapes = [*(_ring(ring, filled=workspace.area > 0) for ring in rings), *figure.shapes()]
    shapes += list(figure.labels(shapes))
    low, high = bounds(extent(shapes))
    shapes += _dimensions(
        workspace, figure.on_paper(reach[0]), figure.on_paper(reach[1]), low - _GAP * (1 + 1j)
    )
    unit = f" {mechanism.unit}²" if mechanism.unit else ""
    caption = f"Workspace of {shortened(workspace.point, 20)}: area {_number(workspace.area)}{unit}"
    shapes.append(text(complex((low + high).real / 2, high.imag + _GAP), caption, 10))
    return Picture(framed(shapes, mechanism.name))


def _ring(corners: NDArray[np.complex128], *, filled: bool) -> Shape:
    """A hole is painted over the outline that comes before it."""
    if not filled:
        return line(corners[: len(corners) // 2 + 1].tolist(), EFFECTOR, 1.2)
    is_hole = (corners[:-1].conj() * corners[1:]).imag.sum() < 0
    return Shape("polygon", tuple(corners[:-1].tolist()), EFFECTOR, 1.0, PAPER if is_hole else _FILL)


def _dimensions(workspace: Workspace, least: complex, most: complex, corner: complex) -> Iterator[Shape]:
    """A scale below and a scale on the left, each from the least that is reached to the most."""
    below = [complex(each.real, corner.imag) for each in (least, most)]
    left = [complex(corner.real, each.imag) for each in (least, most)]
    for axis, ends, values, outwards in (("x", below, workspace.x, -1j), ("y", left, workspace.y, -1)):
        yield line(ends, MUTED, 0.7)
        for end, value, side in zip(ends, values, (-1, 1), strict=True):
            words = (
                f"{axis} = {_number(round(value / workspace.mechanism.size, 6) * workspace.mechanism.size)}"
            )
            half = text_extent(words, _TYPE)
            # Ends that are close together have their labels moved apart.
            along, room = (1, half.real) if axis == "x" else (1j, half.imag)
            apart = side * along * max(room + 2 - abs(ends[1] - ends[0]) / 2, 0)
            yield line((end - 3 * outwards, end + 3 * outwards), MUTED, 0.7)
            yield text(
                end + apart + outwards * (6 + (half.imag if axis == "x" else half.real)), words, _TYPE, MUTED
            )


def _number(value: float) -> str:
    return f"{float(f'{value:.4g}') + 0.0:,.12g}".replace("-", "−")
