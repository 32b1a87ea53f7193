"""A workspace, drawn round its mechanism."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from catalog._arguments import require
from catalog.drawing.mechanism_scenes import Figure
from catalog.drawing.picture import Picture
from catalog.drawing.plane import bounds
from catalog.drawing.scene import (
    EFFECTOR,
    INK,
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
from catalog.errors import InputError
from catalog.kinematics.motion.workspace import Workspace, share_covered
from catalog.synthesis.regions import places_of
from catalog.synthesis.target import Array, Target

_SIZE, _TYPE, _GAP = 400, 8, 12
_FILL, _UNSHADED, _LOCK, _GOAL = "#e4f0fa", "#e6e6e6", "#b3202c", "#1d8a63"
# From poor to good. The poor are warm and the good are cool, which colour-blind readers tell apart too.
_BANDS = {0: "#f19a7b", 10: "#f9c49a", 20: "#fdeab8", 30: "#e4f0fa", 45: "#bcd9f0", 60: "#93c0e6"}
_KEY, _MOST_CROSSES = 10, 60


def draw_workspace(
    workspace: Workspace, *, transmission: bool = False, locks: bool = False, target: Target | None = None
) -> Picture:
    """Draw the sketch on the region that its point reaches, with the area and the reach along each axis.

    Parameters
    ----------
    workspace
        The region, as `workspace` returns it.
    transmission
        Whether to colour each place by its transmission angle, as `Workspace.transmission` gives that.
    locks
        Whether to mark the places at which the mechanism locks.
    target
        A target to lay over the region. Its rows that are out of reach are crossed out.

    Returns
    -------
    Picture
        A picture to save, or to show in a notebook.

    Examples
    --------
    >>> from catalog import example
    >>> from catalog.kinematics.motion.workspace import workspace
    >>> draw_workspace(workspace(example("open-arm"), "T")).save("ring.svg")
    """
    require(workspace, Workspace, "workspace")
    mechanism = workspace.mechanism
    reach = [complex(x, y) for x, y in zip(workspace.x, workspace.y, strict=True)]
    goals = [] if target is None else places_of(placed_rows(target)).tolist()
    low, high = bounds([*reach, *goals, *(complex(*at) for at in mechanism.points.values())])
    figure = Figure(mechanism, None, _SIZE, max((high - low).real, (high - low).imag))
    rings = [figure.on_paper(places_of(ring)) for ring in workspace.boundary]
    shapes = [
        _ring(ring, (_UNSHADED if transmission else _FILL) if workspace.area else None) for ring in rings
    ]
    if transmission:
        shapes += [_band(figure, band, _BANDS[least]) for least, band in workspace.transmission.items()]
        shapes += [line(ring.tolist(), EFFECTOR) for ring in rings if workspace.area]
    if locks:
        shapes += map(_lock, figure.on_paper(places_of(workspace.locks)).tolist())
    if target is not None:
        shapes += _target(figure, workspace, target)
    shapes += figure.shapes()
    shapes += list(figure.labels(shapes))
    low, high = bounds(extent(shapes))
    shapes += _dimensions(
        workspace, figure.on_paper(reach[0]), figure.on_paper(reach[1]), low - _GAP * (1 + 1j)
    )
    unit = f" {mechanism.unit}²" if mechanism.unit else ""
    caption = f"Workspace of {shortened(workspace.point, 20)}: area {_number(workspace.area)}{unit}"
    caption += "" if target is None else f", with {coverage(workspace, target)} of the target"
    shapes.append(text(complex((low + high).real / 2, high.imag + _GAP), caption, 10))
    shapes += _legend(workspace, high + _GAP * (1 - 1j), transmission=transmission, locks=locks)
    return Picture(framed(shapes, mechanism.name))


def placed_rows(target: Target) -> Array:
    """The x and y of a target's rows."""
    require(target, Target, "read_target or Target(...)")
    if target.kind == "function":
        raise InputError("a function has no places to lay over a workspace.", option="target")
    return target.rows[:, :2]


def coverage(workspace: Workspace, target: Target) -> str:
    """How much of a target is within a workspace, in words. The angles of poses do not count."""
    rows = placed_rows(target)
    if target.kind == "area":
        share = share_covered(workspace, rows)
        return f"{math.floor(round(1000 * share, 1)) / 10:g}%"
    return f"{workspace.contains(rows).sum():,} of the {len(rows):,} places"


def _band(figure: Figure, rings: tuple[Array, ...], colour: str) -> Shape:
    """One polygon, which comes back to its first corner after each ring, so that holes stay open."""
    corners = np.vstack([each for ring in rings for each in (ring, rings[0][:1])])
    return Shape("polygon", tuple(figure.on_paper(places_of(corners)).tolist()), None, 0, colour)


def _lock(at: complex) -> Shape:
    return Shape("circle", (at,), None, 0, _LOCK, 1.3)


def _target(figure: Figure, workspace: Workspace, target: Target) -> Iterator[Shape]:
    rows = placed_rows(target)
    places = figure.on_paper(places_of(rows)).tolist()
    yield line(places + places[:1] * (target.is_closed or target.kind == "area"), _GOAL, 1.4)
    for number, (at, reached) in enumerate(zip(places, workspace.contains(rows), strict=True)):
        if target.kind == "poses":
            yield line((at, at + cmath.rect(14, math.radians(target.rows[number, 2]))), INK, 1.2)
        if not reached and not number % math.ceil(len(rows) / _MOST_CROSSES):
            yield from (line((at - arm, at + arm), _LOCK, 1.4) for arm in (3 + 3j, 3 - 3j))
        elif reached and target.kind != "curve":
            yield Shape("circle", (at,), _GOAL, 1.2, PAPER, 2.5)


def _legend(workspace: Workspace, corner: complex, *, transmission: bool, locks: bool) -> Iterator[Shape]:
    def words(row: float, label: str, indent: float = 1.5 * _KEY) -> Shape:
        return text(corner + indent + text_extent(label, _TYPE).real - row * 1.3j * _KEY, label, _TYPE, MUTED)

    has_elbows = len(workspace.mechanism.inputs) == 2
    bands = [(_BANDS[least], f"{least}° to {most}°") for least, most in pairwise([*_BANDS, 90])][::-1]
    bands = (bands + [(_UNSHADED, "Only if refolded")] * has_elbows) * transmission
    if bands:
        yield words(
            0, "Transmission angle" if len(workspace.mechanism.inputs) < 3 else "Best transmission", 0
        )
    for row, (colour, label) in enumerate(bands, 1):
        middle = corner + _KEY / 2 - row * 1.3j * _KEY
        square = tuple(middle + _KEY / 2 * (1 + 1j) * 1j**quarter for quarter in range(4))
        yield from (Shape("polygon", square, MUTED, 0.4, colour), words(row, label))
    if locks:
        last = len(bands) + 1.5 * bool(bands)
        yield _lock(corner + _KEY / 2 - last * 1.3j * _KEY)
        yield words(last, "Locks" if len(workspace.locks) else "Locks: none found")


def _ring(corners: NDArray[np.complex128], fill: str | None) -> Shape:
    """A hole is painted over the outline that comes before it."""
    if fill is None:
        return line(corners[: len(corners) // 2 + 1].tolist(), EFFECTOR, 1.2)
    is_hole = (corners[:-1].conj() * corners[1:]).imag.sum() < 0
    return Shape("polygon", tuple(corners[:-1].tolist()), EFFECTOR, 1.0, PAPER if is_hole else fill)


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
