"""From the lines and arcs of a drawing, in any order, to polylines."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from catalog.errors import InputError
from catalog.synthesis.curve_error import Places, places_of, sags, subdivided
from catalog.synthesis.target import MAX_ROWS, Array

MAX_DRAWING_BYTES = 16 << 20
MAX_PIECES = MAX_ROWS["curve"]
FLATNESS = 5e-6
"""How far a chord may stray from its arc, as a share of the drawing's size."""
_MEET = 1e-3
_MOST_OVERLAPS = 3_000_000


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
    unit: str | None = None
    """Of its rows, if the drawing names one."""


class Budget:
    """Counts the work of reading, as a small file may ask for copies of copies."""

    def __init__(self) -> None:
        self._pieces = self._visits = 0

    def spend(self, *, pieces: int = 0, visits: int = 0) -> None:
        self._pieces, self._visits = self._pieces + pieces, self._visits + visits
        if self._pieces > MAX_PIECES:
            raise InputError(f"it has more lines and arcs than the limit of {MAX_PIECES:,}. Simplify it.")
        if self._visits > 5 * MAX_PIECES:
            cause = f"it has more parts than the limit of {5 * MAX_PIECES:,}, with copies and hidden ones."
            raise InputError(f"{cause} Copy the curve to a new drawing.")


def straight(start: complex, end: complex) -> Piece:
    return Piece(lambda along: start * (1 - along) + end * along, 1)


def curves_of(strokes: Sequence[Stroke]) -> list[Curve]:
    """The strokes joined where their ends meet. A curve is a loop if its own ends meet, or nearly do."""
    if not strokes:
        raise InputError("there is no visible line or curve in it. Turn any text into a path first.")
    with np.errstate(all="ignore"):
        lines = [flattened(stroke.pieces) for stroke in strokes]
    rough = np.concatenate(lines)
    if not (np.abs(rough) < 1e15).all():
        raise InputError("a coordinate in it is not a finite number.")
    size = _size(rough)
    # The chords that an arc needs go with the root of its sag.
    needed = sum(
        np.sqrt(sags(at(np.linspace(0, 1, parts + 1))) / (FLATNESS * size or 1)).sum()
        for stroke in strokes
        for at, parts in stroke.pieces
        if parts > 1
    )
    flatness = FLATNESS * size * max(1, needed / MAX_ROWS["curve"]) ** 2
    lines = [flattened(each.pieces, flatness) for each in strokes] if needed else lines
    kept = _drawn_once(lines, 1e-9 * size, 8 * flatness)
    if not kept:
        raise InputError("its points are all at one place, so it has no size.")
    paths = _joined([lines[number] for number in kept], _MEET * size)
    return [_curve(line, strokes[kept[first]].name) for first, line in paths]


def only_curve(curves: Sequence[Curve], source: str) -> Curve:
    if len(curves) == 1:
        return curves[0]
    names = ", ".join(curve.name[:40] for curve in curves[:4]) + (", …" if len(curves) > 4 else "")
    raise InputError(
        f"it has {len(curves):,} separate paths ({names}), and a point draws one. "
        "Join their ends, or delete or hide the others.",
        file=source,
    )


def flattened(pieces: Sequence[Piece], flatness: float = 0) -> Places:
    """Chords that stray from the pieces by about `flatness`, or else enough to show their shape."""
    lines: list[Places] = []
    for at, parts in pieces:
        along = np.arange(parts + 1) / parts
        places = at(along)
        for _ in range(2 if parts > 1 and flatness else 0):
            if (cuts := np.sqrt(sags(places) / flatness).round()).max() <= 1:
                break
            places = at(along := subdivided(along, cuts.clip(1, 200).astype(int)))
        lines.append(places[1 if lines else 0 :])
    return np.concatenate(lines)


def thinned(lines: Sequence[Array], most: int) -> list[Array]:
    """Some of the rows of each polyline, so many in all if that leaves their ends and their rough shape."""
    places = places_of(np.vstack(lines))
    owners = np.repeat(np.arange(len(lines)), list(map(len, lines)))
    rough = _size(places) / 10
    while (excess := len(places) - most) > 0:
        # What a row is worth is its distance from the chord that would take its place.
        worth = _distances(places[1:-1], places[:-2], places[2:])
        worth = np.r_[np.inf, np.where(owners[:-2] == owners[2:], worth, np.inf), np.inf]
        least = np.argsort(worth, kind="stable")[: min(excess, len(places) // 4 + 1)]
        goes = np.zeros(len(places), dtype=bool)
        goes[least[worth[least] < rough]] = True
        # Of neighbours, only every other goes at once.
        rank = np.arange(len(goes))
        goes &= (rank - np.maximum.accumulate(np.where(goes, 0, rank))) % 2 == 1
        if not goes.any():
            break
        places, owners = places[~goes], owners[~goes]
    return np.split(_rows(places), np.flatnonzero(np.diff(owners)) + 1)


def _distances(places: Places, starts: Places, ends: Places) -> Array:
    """How far each place is from its chord."""
    arm, chord = places - starts, ends - starts
    foot = ((arm * chord.conj()).real / (np.abs(chord) ** 2 + 1e-300)).clip(0, 1)
    distances: Array = np.abs(arm - foot * chord)
    return distances


def _size(places: Places) -> float:
    return float(np.hypot(np.ptp(places.real), np.ptp(places.imag)))


def _curve(line: Places, name: str) -> Curve:
    gap, steps = abs(line[-1] - line[0]), np.abs(np.diff(line))
    closed = gap <= 10 * _MEET * _size(line) or gap <= min(2 * steps.max(), steps.sum() / 10)
    return Curve(thinned([_rows(line)], MAX_ROWS["curve"])[0], bool(closed), name)


def _rows(places: Places) -> Array:
    return np.stack([places.real, places.imag], axis=-1) + 0.0


def _drawn_once(lines: list[Places], dot: float, near: float) -> list[int]:
    """The numbers of the lines that are no dots, and do not lie wholly on others."""
    distinct = {
        min(line.tobytes(), line[::-1].tobytes()): number
        for number, line in reversed(list(enumerate(lines)))
        if np.abs(line - line[0]).max() > dot
    }
    numbers = sorted(distinct.values())
    if len(numbers) < 2:
        return numbers
    import shapely

    chords = np.concatenate([np.column_stack([lines[each][:-1], lines[each][1:]]) for each in numbers])
    owners = np.repeat(numbers, [len(lines[each]) - 1 for each in numbers])
    tree = shapely.STRtree(np.array(shapely.linestrings(_rows(chords))))
    lengths = np.bincount(owners, np.abs(chords[:, 1] - chords[:, 0])).tolist()
    is_kept, overlaps = np.ones(len(lines), dtype=bool), 0
    # Of two that are alike, the later goes.
    for number in sorted(numbers, key=lambda each: (round(lengths[each] / (10 * near)), -each)):
        line, is_kept[number] = lines[number], False
        for parts in (1, max(2, 64 // len(line))):
            # One place clears most lines.
            along = np.arange(parts * (len(line) - 1) + 1) / parts if parts > 1 else [len(line) // 2 - 0.5]
            places, reach = np.interp(along, np.arange(len(line)), line), min(near, lengths[number] / 10)
            x, y = places.real, places.imag
            place, chord = tree.query(shapely.box(x - reach, y - reach, x + reach, y + reach))
            if (overlaps := overlaps + len(place)) > _MOST_OVERLAPS:
                raise InputError("too many of its lines cross or lie on one another. Simplify it.")
            is_on = is_kept[owners[chord]] & (_distances(places[place], *chords[chord].T) <= reach)
            if len(np.unique(place[is_on])) < len(places):
                is_kept[number] = True
                break
    return [number for number in numbers if is_kept[number]]


def _joined(lines: list[Places], near: float) -> list[tuple[int, Places]]:
    """Each path, with the number of its first line."""
    ends = np.array([line[[0, -1]] for line in lines]).ravel()
    # Sorted along a slant, as drawings have many ends on one vertical.
    keys = (ends * np.exp(0.4j)).real
    order = keys.argsort(kind="stable")
    keys = keys[order]
    is_free = np.array([line[0] != line[-1] for line in lines]).repeat(2)

    def nearest(place: complex) -> int | None:
        key = (place * np.exp(0.4j)).real
        window = order[slice(*keys.searchsorted([key - near, key + near]))]
        window = np.sort(window[is_free[window]])
        gaps = np.abs(ends[window] - place)
        return int(window[gaps.argmin()]) if gaps.min(initial=np.inf) <= near else None

    paths = []
    for number, line in enumerate(lines):
        if line[0] == line[-1]:
            paths.append((number, line))
        elif is_free[2 * number]:
            is_free[2 * number : 2 * number + 2] = False
            for _ in range(2):
                parts = [line]
                while (end := nearest(parts[-1][-1])) is not None:
                    is_free[[end, end ^ 1]] = False
                    parts.append(lines[end // 2][:: -1 if end % 2 else 1][1:])
                line = np.concatenate(parts)[::-1]
            paths.append((number, line))
    return paths
