"""A sheet of designs, each drawn on its target."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from catalog._arguments import require
from catalog.drawing.mechanism_scenes import Figure
from catalog.drawing.picture import Picture
from catalog.drawing.plane import bounds, distances, hull
from catalog.drawing.scene import (
    EFFECTOR,
    MUTED,
    PAPER,
    PLATE,
    Scene,
    Shape,
    extent,
    framed,
    grid,
    line,
    text,
)
from catalog.errors import InputError
from catalog.kinematics.motion.cycles import cycle
from catalog.kinematics.motion.motion import solve
from catalog.synthesis.curve_error import Places, outline, places_of
from catalog.synthesis.design import Design, error_text
from catalog.synthesis.judge import TRACED, zero_direction
from catalog.synthesis.limits import Box
from catalog.synthesis.target import Array, Target

MAX_DESIGNS = 24
_SIZE, _LARGE = 210, 300
_POSES = 240
_MOST_GHOSTS, _MOST_NUMBERED = 8, 12
_STRIP = 150 + 26j
_TARGET, _TARGET_INK, _FAINT, _GHOST, _REACH = "#f6c85f", "#a87400", "#d5dbe1", "#b4bfca", "#eef6f1"


def draw_designs(designs: Sequence[Design], target: Target) -> Picture:
    """The first 24 designs. The target is yellow, and the path that each really takes is blue."""
    require(target, Target, "read_target")
    if not designs:
        raise InputError("There is no design to draw.")
    cells = []
    for rank, design in enumerate(designs[:MAX_DESIGNS], 1):
        require(design, Design, "synthesize")
        cells.append((_Cell(design, target).scene(), _caption(rank, design, target)))
    cell = bounds(scene.corner for scene, _ in cells)[1]
    cell = complex(max(cell.real, 200) + 16, cell.imag + 16 + 10 * len(cells[0][1]))
    columns = len(cells) if len(cells) <= 3 else min(math.ceil(math.sqrt(len(cells))), 4)
    part = f"the best {len(cells)} of {len(designs)} designs" if len(designs) > len(cells) else ""
    title = ": ".join(filter(None, (target.name, part))) or "Designs"
    return Picture(grid(cells, columns, cell, math.ceil(len(cells) / columns), title))


def _caption(rank: int, design: Design, target: Target) -> list[str]:
    lines = [
        f"#{rank}: {design.links} links" + (f", chain {design.chain}" if design.chain else ""),
        f"error {error_text(design, target)}, transmission {design.transmission:.0f}°",
    ]
    if design.capacity is not None:
        peaks = ", ".join(f"{drive.effort:,.4g}" for drive in design.drives)
        lines.append(f"capacity {design.capacity:,.5g}, peak efforts {peaks}")
    return lines


class _Cell:
    def __init__(self, design: Design, target: Target) -> None:
        self.design, self.target, self.effector = design, target, str(design.effector)
        mechanism, rows = design.mechanism, design.inputs
        self.motion = cycle(mechanism, rows, steps=_POSES + len(rows))
        self.at_rows = solve(mechanism, rows)
        along = self.motion.inputs.reshape(len(self.motion), -1)
        self.row_steps = [int(np.abs(along - row).sum(axis=1).argmin()) for row in rows]
        in_full = target.is_closed or target.kind in ("points", "poses")
        self.step = 0 if in_full else len(self.motion) // 2
        self.rest = solve(mechanism, np.linspace(0, 360, _POSES)) if target.rules.full_turn else None
        self.several = len(design.drives) > 1
        shown = [places_of(path[self.step : self.step + 1]) for path in self.motion.points.values()]
        if target.kind != "function":
            shown += [outline(target), places_of((self.rest or self.motion).points[TRACED])]
        if target.kind in ("poses", "function") or self.several:
            shown += map(places_of, self.at_rows.points.values())
        places = np.concatenate(shown)
        span = max(np.ptp(places.real), np.ptp(places.imag))
        self.figure = Figure(mechanism, self.motion, _LARGE if self.several else _SIZE, span)

    def scene(self) -> Scene:
        figure, kind = self.figure, self.target.kind
        machine = figure.posed(figure.shapes(animated=True), self.step)
        # The target lies over the plates, and under all else of the machine.
        plates = [shape for shape in machine if shape.fill == PLATE and shape.stroke is None]
        machine = [shape for shape in machine if shape not in plates]
        if kind == "function":
            shapes = [*plates, *self._swings(), *machine]
        else:
            shapes = [*self._ghosts(), *plates, *self._wanted(), *machine, *self._paths(), *self._marks()]
        shapes = [*self._boxes(bounds(extent(shapes))), *shapes]
        if kind in ("curve", "function"):
            low, high = bounds(extent(shapes))
            shapes += _strip(
                self._deviations(), complex((low + high).real / 2, low.imag - 24), "°" * (kind == "function")
            )
        return framed(shapes)

    def _path(self, rows: Array) -> list[complex]:
        return list(self.figure.on_paper(places_of(rows)).tolist())

    def _wanted(self) -> Iterator[Shape]:
        if self.target.kind == "curve":
            yield line(_thinned(self.figure.on_paper(outline(self.target))), _TARGET, 4.5)
            return
        for at in self._path(self.target.rows):
            yield Shape("circle", (at,), None, 0, _TARGET, 5 if len(self.target.rows) <= 40 else 2.5)

    def _paths(self) -> Iterator[Shape]:
        if self.rest and not self.target.is_closed:
            yield line(self._path(self.rest.points[TRACED]), EFFECTOR, 0.35)
        yield line(self._path(self.motion.points[TRACED]), EFFECTOR, 1.1)

    def _marks(self) -> Iterator[Shape]:
        """At each row its number, and the direction that is asked for beside the one that is reached."""
        target = self.target
        if target.kind == "curve":
            return
        wanted, reached = self._path(target.rows), self._path(self.at_rows.points[TRACED])
        if target.kind == "poses":
            turns = self.at_rows.angles[self.effector]
            for places, angles, colour, width in (
                (wanted, target.rows[:, 2], _TARGET, 3.2),
                (reached, turns + zero_direction(target, turns), EFFECTOR, 0.9),
            ):
                for at, along in zip(places, np.exp(1j * np.radians(angles)).tolist(), strict=True):
                    yield line((at, at + 15 * along), colour, width)
        yield from (Shape("circle", (at,), PAPER, 0.4, EFFECTOR, 1.8) for at in reached)
        if len(wanted) <= _MOST_NUMBERED:
            middle = sum(wanted) / len(wanted)
            for number, at in enumerate(wanted, 1):
                away = (
                    np.exp(1j * math.radians(target.rows[number - 1, 2] + 100))
                    if target.kind == "poses"
                    else at - middle
                )
                yield text(at + 11 * complex(away / (abs(away) or 1)), str(number), 7, _TARGET_INK)

    def _ghosts(self) -> Iterator[Shape]:
        """The end-effector at the other poses, and with several inputs the whole machine."""
        if self.target.kind != "poses" and not self.several:
            return
        links = self.design.mechanism.links
        rows = np.unique(np.linspace(0, len(self.row_steps) - 1, _MOST_GHOSTS).round().astype(int))[1:]
        for link in sorted(
            links if self.several else [self.effector], key=lambda link: link == self.effector
        ):
            for row in rows if len(links[link]) > 1 and link != self.design.mechanism.frame else ():
                corners = hull(self.figure.place_of(point, self.row_steps[row]) for point in links[link])
                colour = _GHOST if link == self.effector else _FAINT
                yield Shape("polygon", tuple(corners), colour, 0.9 if link == self.effector else 0.6)

    def _swings(self) -> Iterator[Shape]:
        """The arcs that the pins of the input and the output link go through."""
        mechanism = self.design.mechanism
        driven = next(link for link in mechanism.inputs[0].links[::-1] if link != mechanism.frame)
        for link, colour, width in (
            (self.effector, _TARGET, 4.5),
            (driven, _GHOST, 1.1),
            (self.effector, EFFECTOR, 1.1),
        ):
            pins = [point for point in mechanism.links[link] if point in mechanism.pins]
            paths = [self._path(self.motion.points[point]) for point in pins]
            yield line(max(paths, key=lambda path: abs(path[1] - path[0])), colour, width)

    def _boxes(self, view: tuple[complex, complex]) -> Iterator[Shape]:
        """The limits' boxes, as far as they are near the machine."""
        low, high = view[0] - 8 - 8j, view[1] + 8 + 8j

        def near(at: complex) -> bool:
            return low.real <= at.real <= high.real and low.imag <= at.imag <= high.imag

        def clipped(at: complex) -> complex:
            return complex(min(max(at.real, low.real), high.real), min(max(at.imag, low.imag), high.imag))

        for box in filter(None, (self.target.rules.pivots, self.target.rules.box)):
            corners = [self.figure.on_paper(at) for at in _corners(box)]
            for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
                middle = (clipped(start) + clipped(end)) / 2
                on_side = (
                    complex(start.real, middle.imag)
                    if start.real == end.real
                    else complex(middle.real, start.imag)
                )
                if near(on_side):
                    yield line((clipped(start), clipped(end)), _GHOST, 0.6)

    def _deviations(self) -> Array:
        """Along the motion: a function's error, or the path's distance from the curve."""
        if self.target.kind == "function":
            misses = self.at_rows.angles[self.effector] - self.target.rows[:, 1]
            misses -= (misses.max() + misses.min()) / 2
            inputs = np.abs(self.target.rows[:, 0] - self.target.rows[0, 0])
            return np.interp(np.linspace(0, inputs[-1], _POSES), inputs, misses)
        curve = outline(self.target)
        segments = np.stack([curve[:-1], curve[1:]], axis=1)
        return np.array([distances([at], segments).min() for at in places_of(self.motion.points[TRACED])])


def _strip(values: Array, middle: complex, unit: str) -> list[Shape]:
    """A small plot, since a good design's error is far too small to see on the drawing."""
    most = float(np.abs(values).max())
    signed = values.min() < 0
    base = middle - _STRIP.real / 2 - (0 if signed else 0.5j * _STRIP.imag)
    heights = values / (most or 1) * _STRIP.imag / (2 if signed else 1)
    curve = base + np.linspace(0, _STRIP.real, len(values)) + 1j * heights
    return [
        line((base, base + _STRIP.real), _TARGET, 1.6),
        line(curve.tolist(), EFFECTOR, 0.7),
        text(
            middle - 0.5j * _STRIP.imag - 8j,
            f"deviation along the motion, up to {most:.2g}{unit}",
            6.5,
            MUTED,
        ),
    ]


def _corners(box: Box) -> list[complex]:
    (left, bottom), (right, top) = box
    return [complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top)]


def _thinned(places: Places) -> list[complex]:
    """Without the points that are too close together to see."""
    marks = np.floor(np.r_[0, np.abs(np.diff(places)).cumsum()])
    return list(places[np.r_[True, np.diff(marks)[:-1] > 0, True]].tolist())
