"""From the lines and arcs of a drawing, in any order, to one polyline."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from catalog.errors import InputError
from catalog.synthesis.curve_error import Places, sags, subdivided
from catalog.synthesis.target import MAX_ROWS, Array

MAX_DRAWING_BYTES = 16 << 20
MAX_PIECES = MAX_ROWS["curve"] // 2
FLATNESS = 5e-6
"""How far a chord may stray from its arc, as a share of the drawing's size."""
_MEET = 1e-3


class Piece(NamedTuple):
    """A smooth part of a stroke. `at` gives its places for parameters from 0 to 1."""

    at: Callable[[Array], Places]
    parts: int = 8
    """Enough equal parts to show its shape. A straight piece has 1."""


class Stroke(NamedTuple):
    """Pieces end to end, and what the drawing calls them."""

    pieces: Sequence[Piece]
    name: str


class Curve(NamedTuple):
    rows: Array
    closed: bool
    name: str
    """What the drawing calls its first stroke."""


def straight(start: complex, end: complex) -> Piece:
    return Piece(lambda along: start * (1 - along) + end * along, 1)


def too_many_pieces() -> InputError:
    return InputError(f"it has more lines and arcs than the limit of {MAX_PIECES:,}. Simplify the curve.")


def curves_of(strokes: Sequence[Stroke]) -> list[Curve]:
    """The strokes joined where their ends meet. A curve is a loop if its own ends meet, or nearly do."""
    pieces = [piece for stroke in strokes for piece in stroke.pieces]
    if len(pieces) > MAX_PIECES:
        raise too_many_pieces()
    if not pieces:
        raise InputError("there is no visible line or curve in it. Turn any text into a path first.")
    with np.errstate(all="ignore"):
        rough = np.concatenate([piece.at(np.linspace(0, 1, piece.parts + 1)) for piece in pieces])
    if not (np.abs(rough) < 1e15).all():
        raise InputError("a coordinate in it is not a finite number.")
    size = float(np.hypot(np.ptp(rough.real), np.ptp(rough.imag)))
    flatness = FLATNESS * size
    while sum(map(len, lines := [_flat(stroke, flatness) for stroke in strokes])) > MAX_ROWS["curve"]:
        flatness *= 16
    paths = _joined(lines, strokes, _MEET * size)
    if not paths:
        raise InputError("its points are all at one place, so it has no size.")
    return [_curve(line, stroke.name, size) for line, stroke in paths]


def _curve(line: Places, name: str, size: float) -> Curve:
    gap, steps = abs(line[-1] - line[0]), np.abs(np.diff(line))
    closed = gap <= 10 * _MEET * size or gap <= min(2 * steps.max(), steps.sum() / 10)
    return Curve(np.stack([line.real, line.imag], axis=1) + 0.0, bool(closed), name)


def _flat(stroke: Stroke, flatness: float) -> Places:
    lines: list[Places] = []
    for at, parts in stroke.pieces:
        along = np.linspace(0, 1, parts + 1)
        for _ in range(2 if parts > 1 and flatness else 0):
            along = subdivided(along, np.sqrt(sags(at(along)) / flatness).round().clip(1, 200).astype(int))
        lines.append(at(along)[1 if lines else 0 :])
    return np.concatenate(lines)


def _joined(lines: list[Places], strokes: Sequence[Stroke], near: float) -> list[tuple[Places, Stroke]]:
    """Each path with its first stroke. Dots are left out, and so is a stroke that is drawn twice."""
    distinct = {
        min(line.tobytes(), line[::-1].tobytes()): number
        for number, line in reversed(list(enumerate(lines)))
        if np.abs(line - line[0]).max() > 1e-6 * near
    }
    ends = np.full((len(lines), 2), np.inf, dtype=complex)
    for number in distinct.values():
        ends[number] = lines[number][[0, -1]]
    paths = []
    for number in sorted(distinct.values()):
        if np.isinf(ends[number, 0]):
            continue
        parts, ends[number] = [lines[number]], np.inf
        for _ in range(2):
            while True:
                gaps = np.abs(ends - parts[-1][-1])
                other, end = divmod(int(gaps.argmin()), 2)
                if gaps.min() > near or (len(parts) == 1 and parts[0][0] == parts[0][-1]):
                    break
                parts.append(lines[other][:: -1 if end else 1][1:])
                ends[other] = np.inf
            parts = [np.concatenate(parts)[::-1]]
        paths.append((parts[0], strokes[number]))
    return paths


def only_curve(curves: Sequence[Curve], source: str | None) -> Curve:
    if len(curves) == 1:
        return curves[0]
    names = ", ".join(curve.name[:40] for curve in curves[:4]) + (", …" if len(curves) > 4 else "")
    raise InputError(
        f"it has {len(curves):,} separate paths ({names}), and a point draws one. "
        "Join their ends, or delete or hide the others.",
        file=source,
    )
