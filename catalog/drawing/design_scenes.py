"""One design on its target, as shapes."""

import logging
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from catalog.drawing import symbols
from catalog.drawing.mechanism_scenes import Figure
from catalog.drawing.plane import bounds, distances, hull, unit
from catalog.drawing.scene import (
    EFFECTOR,
    MUTED,
    PAPER,
    PLATE,
    Scene,
    Shape,
    extent,
    framed,
    line,
    text,
)
from catalog.errors import CatalogError
from catalog.formats.design_files import ready_mechanism
from catalog.kinematics.motion.cycles import cycle
from catalog.kinematics.motion.cylinders import cylinders
from catalog.kinematics.motion.motion import solve
from catalog.kinematics.solver.branch import branch_of
from catalog.synthesis.curve_error import Places, outline, places_of
from catalog.synthesis.design import Design, error_unit
from catalog.synthesis.fit import aimed, misses
from catalog.synthesis.judge import bare
from catalog.synthesis.quantities import Setting, pins_of
from catalog.synthesis.regions import corners, rows_of
from catalog.synthesis.target import Array, Target
from catalog.synthesis.way import Way

_SIZE, _LARGE = 210, 300
_POSES = 240
_MOST_GHOSTS, _MOST_NUMBERED = 8, 12
_STRIP = 150 + 26j
_TARGET, _TARGET_INK = "#f6c85f", "#a87400"
_FAINT, _GHOST = "#d5dbe1", "#b4bfca"
_REACH, _REACH_EDGE = "#eef7f1", "#a9d3b9"
_OBSTACLE, _OBSTACLE_EDGE, _OUTLINE = "#e9e4de", "#9c8f80", "#fdf3dc"
_PIVOTS, _PINS, _BEFORE = "#6fb596", "#7fb0dc", "#b53a63"
# So much of the surroundings is shown.
_AROUND = 16 + 16j


class Staging:
    def __init__(self, design: Design, target: Target) -> None:
        self.design, self.effector, self.point = design, str(design.effector), design.point
        self.target = replace(target, output=design.output) if design.output else target
        self.mechanism = mechanism = bare(ready_mechanism(design, target))
        stations, rows = design.course or (np.arange(len(design.inputs), dtype=float), design.inputs)
        self.motion = cycle(mechanism, rows, steps=_POSES + len(rows))
        way = Way(mechanism, rows, stations) if design.course else None
        self.at_rows = way.at_rows(len(design.inputs)) if way else solve(mechanism, rows)
        self.setting = aimed(Setting(self.target, mechanism, self.effector, self.point), self.at_rows)
        self.has_rows = target.kind in ("points", "poses", "area")
        along = self.motion.inputs.reshape(len(self.motion), -1)
        self.row_steps = [int(np.abs(along - row).sum(axis=1).argmin()) for row in design.inputs]
        # The pose in which the pins are farthest apart shows the structure best.
        steps = self.row_steps if self.has_rows else range(0, len(self.motion), 8)
        paths = np.array([places_of(path) for path in self.motion.points.values()])
        self.step = max(steps, key=lambda step: _openness(paths[:, step]))
        self.rest = solve(mechanism, np.linspace(0, 360, _POSES)) if target.rules.full_turn else None
        self.several = len(design.drives) > 1
        # A tuned design is shown in the user's pose, over what it was.
        sketches = (design.start, mechanism) if design.start else ()
        shown = [places_of(np.array(list(each.points.values()))) for each in sketches] or [
            paths[:, self.step]
        ]
        if target.kind != "function":
            shown += [outline(target), places_of((self.rest or self.motion).points[self.point])]
        if target.kind in ("poses", "function") or self.several:
            shown += [places_of(path) for path in self.at_rows.points.values()]
        self.rings = _reach(design, target) if self.several else []
        places = np.concatenate(shown + self.rings + list(self._carried()))
        span = max(np.ptp(places.real), np.ptp(places.imag))
        self.figure = Figure(mechanism, self.motion, _LARGE if self.several or sketches else _SIZE, span)

    def scene(self) -> Scene:
        figure, kind = self.figure, self.target.kind
        machine = (
            figure.shapes() if self.design.start else figure.posed(figure.shapes(animated=True), self.step)
        )
        # The target lies over the plates, and under all else of the machine.
        plates = [shape for shape in machine if shape.fill == PLATE and shape.stroke is None]
        machine = [*self._before(), *(shape for shape in machine if shape not in plates)]
        if kind == "function":
            shapes = [*plates, *self._swings(), *machine]
        else:
            shapes = [*self._ghosts(), *plates, *self._wanted(), *machine, *self._paths(), *self._marks()]
        if self.design.start:
            shapes += figure.labels(machine)
        if kind in ("points", "poses"):
            shapes += list(self._numbers([*machine, *self._wanted(), *self._paths(), *self._marks()]))
        shapes = [*self._outlines(), *shapes]
        reach = list(self._workspace())
        shapes = [*reach, *self._surroundings(bounds(extent(reach + shapes))), *shapes]
        low, high = bounds(extent(shapes))
        if kind != "function" or self.design.output:
            shapes += self._scale_bar(low - 8j)
        if kind in ("curve", "function") and self.design.error:
            middle = complex((low + high).real / 2, low.imag - 30)
            shapes += _strip(self._deviations(), middle, error_unit(self.design, self.target))
        return framed(shapes)

    def _path(self, rows: Array) -> list[complex]:
        return list(self.figure.on_paper(places_of(rows)).tolist())

    def _wanted(self) -> Iterator[Shape]:
        if self.target.kind == "curve":
            yield line(_thinned(self.figure.on_paper(outline(self.target))), _TARGET, 4.5)
            return
        if self.target.kind == "area":
            yield Shape("polygon", tuple(self._path(self.target.rows)), _TARGET, 4.5)
        for at in self._path(self.target.rows):
            yield Shape("circle", (at,), None, 0, _TARGET, 5 if len(self.target.rows) <= 40 else 2.5)

    def _paths(self) -> Iterator[Shape]:
        if self.rest and not self.target.is_closed:
            yield line(self._path(self.rest.points[self.point]), EFFECTOR, 0.35)
        yield line(self._path(self.motion.points[self.point]), EFFECTOR, 1.1)

    def _marks(self) -> Iterator[Shape]:
        """At each row its number, and the direction that is asked for beside the one that is reached."""
        target = self.target
        if target.kind == "curve":
            return
        wanted, reached = self._path(target.rows), self._path(self.at_rows.points[self.point])
        if target.kind == "poses":
            turns = self.at_rows.angles[self.effector]
            for places, angles, colour, width in (
                (wanted, target.rows[:, 2], _TARGET, 3.2),
                (reached, turns + self.setting.zero, EFFECTOR, 0.9),
            ):
                for at, along in zip(places, np.exp(1j * np.radians(angles)).tolist(), strict=True):
                    yield line((at, at + 15 * along), colour, width)
        yield from (Shape("circle", (at,), PAPER, 0.4, EFFECTOR, 1.8) for at in reached)

    def _numbers(self, drawn: list[Shape]) -> Iterator[Shape]:
        """Each row's number, or where they would crowd each other only the first and the last."""
        wanted = np.array(self._path(self.target.rows))
        crowded = len(wanted) > _MOST_NUMBERED or np.median(np.abs(np.diff(wanted))) < 11
        obstacles = list(symbols.outlines(drawn))
        for row in (0, len(wanted) - 1) if crowded else range(len(wanted)):
            at, name = complex(wanted[row]), str(row + 1)
            outwards = unit(at - complex(wanted.mean()))
            hours = (outwards * 1j ** (hour / 3) for hour in sorted(range(-5, 7), key=abs))
            options = [symbols.beside(name, 7, at, way, gap) for way in hours for gap in (7, 11)]
            yield (label := text(symbols.clearest(name, 7, options, obstacles), name, 7, _TARGET_INK))
            obstacles += symbols.outlines([label])

    def _workspace(self) -> Iterator[Shape]:
        """A hole is painted over the outline that comes before it."""
        for ring in self.rings:
            is_hole = (ring[:-1].conj() * ring[1:]).imag.sum() < 0
            yield Shape(
                "polygon",
                tuple(_thinned(self.figure.on_paper(ring))),
                _REACH_EDGE,
                0.5,
                PAPER if is_hole else _REACH,
            )

    def _scale_bar(self, start: complex) -> Iterator[Shape]:
        """A round length, as each design has a scale of its own."""
        scale = abs(self.figure.on_paper(1) - self.figure.on_paper(0))
        decade = 10 ** math.floor(math.log10(50 / scale))
        length = max(step * decade for step in (1, 2, 5) if step == 1 or step * decade * scale <= 50)
        end, words = start + length * scale, f"{length:g}"
        yield line((start + 2.5j, start, end, end + 2.5j), MUTED, 0.6)
        yield text(symbols.beside(words, 6.5, end + 1.5j, 1, 3), words, 6.5, MUTED)

    def _ghosts(self) -> Iterator[Shape]:
        """The end-effector at the other poses, and with several inputs the whole machine."""
        if self.target.kind != "poses" and not self.several:
            return
        links = self.mechanism.links
        rows = self._ghost_rows()
        for link in sorted(
            links if self.several else [self.effector], key=lambda link: link == self.effector
        ):
            for row in rows if len(links[link]) > 1 and link != self.design.mechanism.frame else ():
                shape = hull(self.figure.place_of(point, self.row_steps[row]) for point in links[link])
                colour = _GHOST if link == self.effector else _FAINT
                yield Shape("polygon", tuple(shape), colour, 0.9 if link == self.effector else 0.6)

    def _swings(self) -> Iterator[Shape]:
        """The paths of the input's and the output's pins, or of the point whose travel is the output."""
        mechanism = self.mechanism
        driven = next(link for link in mechanism.inputs[0].links[::-1] if link != mechanism.frame)
        for link, colour, width in (
            (self.effector, _TARGET, 4.5),
            (driven, _GHOST, 1.1),
            (self.effector, EFFECTOR, 1.1),
        ):
            names = (
                [self.point] if link == self.effector and self.setting.traces else pins_of(mechanism, link)
            )
            if paths := [self._path(self.motion.points[name]) for name in names]:
                yield line(max(paths, key=lambda path: abs(path[1] - path[0])), colour, width)

    def _before(self) -> Iterator[Shape]:
        """The user's design as it was, with its path, and the way that each point has gone."""
        if (start := self.design.start) is None:
            return
        at = {name: self.figure.on_paper(complex(*place)) for name, place in start.points.items()}
        rams = ((each.base, each.eye) for each in cylinders(start).values())
        for names in (*(names for link, names in start.links.items() if link != start.frame), *rams):
            if len(names) > 1:
                yield Shape("polygon", tuple(hull(map(at.__getitem__, names))), _BEFORE, 0.7)
        if (before := self.design.before) is not None and self.setting.traces:
            rows = before.course.rows if before.course else before.inputs
            yield line(
                self._path(cycle(bare(start), rows, steps=_POSES + len(rows)).points[self.point]),
                _BEFORE,
                0.7,
            )
        for name in self.design.moved:
            yield line((at[name], self.figure.place_of(name, None)), _BEFORE, 0.35)
            yield Shape("circle", (at[name],), _BEFORE, 0.7, PAPER, 1.8)

    def _carried(self) -> Iterator[Places]:
        """The outline at some of the poses."""
        if self.target.outline is not None:
            turns = np.exp(1j * np.radians(self.at_rows.angles[self.effector] + self.setting.zero))
            origins, shape = (
                places_of(self.at_rows.points[self.point]),
                np.array(corners(self.target.outline)),
            )
            yield from (origins[row] + turns[row] * places_of(shape) for row in self._ghost_rows())

    def _outlines(self) -> Iterator[Shape]:
        for places in self._carried():
            yield Shape("polygon", tuple(self.figure.on_paper(places).tolist()), _TARGET_INK, 0.5, _OUTLINE)

    def _ghost_rows(self) -> list[int]:
        return sorted({round(row) for row in np.linspace(0, len(self.row_steps) - 1, _MOST_GHOSTS)})

    def _surroundings(self, view: tuple[complex, complex]) -> Iterator[Shape]:
        """The obstacles and the limits' regions, as far as they are near the machine."""
        from shapely import LineString, Polygon, clip_by_rect, get_coordinates, get_parts

        low, high = view[0] - _AROUND, view[1] + _AROUND

        def near(places: Places, kind: Any = LineString) -> Iterator[tuple[complex, ...]]:
            whole = kind(rows_of(self.figure.on_paper(np.r_[places, places[0]])))
            for part in get_parts(clip_by_rect(whole, low.real, low.imag, high.real, high.imag)):
                yield tuple(places_of(get_coordinates(part)).tolist())

        limits = self.target.limits
        for obstacle in (places_of(np.array(corners(each))) for each in limits.obstacles or ()):
            yield from (Shape("polygon", part, None, 0, _OBSTACLE) for part in near(obstacle, Polygon))
            yield from (line(part, _OBSTACLE_EDGE, 0.6) for part in near(obstacle))
        for region, colour in ((limits.pivots, _PIVOTS), (limits.box, _GHOST), (limits.effector_pins, _PINS)):
            if region is not None:
                places = places_of(np.array(corners(region)))
                if region is limits.effector_pins:
                    motion, step = (
                        (solve(self.mechanism, 0 * self.design.inputs[:1]), 0)
                        if self.design.start
                        else (self.motion, self.step)
                    )
                    turn = np.exp(1j * np.radians(motion.angles[self.effector][step] + self.setting.zero))
                    places = places_of(motion.points[self.point][step]) + turn * places
                yield from (line(part, colour, 0.6) for part in near(places))

    def _deviations(self) -> Array:
        """Along the motion: a function's error, or the path's distance from the curve."""
        if self.target.kind == "function":
            inputs = np.abs(self.target.rows[:, 0] - self.target.rows[0, 0])
            return np.interp(
                np.linspace(0, inputs[-1], _POSES), inputs, misses(self.setting, self.at_rows)[:, 0]
            )
        curve = outline(self.target)
        segments = np.stack([curve[:-1], curve[1:]], axis=1)
        return np.array([distances([at], segments).min() for at in places_of(self.motion.points[self.point])])


def _openness(places: Places) -> float:
    gaps = np.abs(places[:, None] - places)
    return float(np.log(gaps + 0.01 * gaps.max()).sum())


def _reach(design: Design, target: Target) -> list[Places]:
    """The rings round all that the traced point reaches with each input in its range."""
    from catalog.kinematics.motion.covering.cover import cover

    try:
        found = cover(branch_of(ready_mechanism(design, target)), design.point, rough=True)
        return list(map(places_of, found.rings))
    except CatalogError as error:
        logging.getLogger("catalog").warning("%s is drawn without its workspace: %s", design.chain, error)
        return []


def _strip(values: Array, middle: complex, suffix: str) -> list[Shape]:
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
            f"deviation along the motion, up to {most:.2g}{suffix}",
            6.5,
            MUTED,
        ),
    ]


def _thinned(places: Places) -> list[complex]:
    """Without the points that are too close together to see."""
    marks = np.floor(np.r_[0, np.abs(np.diff(places)).cumsum()])
    return list(places[np.r_[True, np.diff(marks)[:-1] > 0, True]].tolist())
