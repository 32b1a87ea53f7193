"""A mechanism with dimensions as shapes. Each shape belongs to a link, and moves with it."""

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from catalog.drawing import scene, symbols
from catalog.drawing.coupling_shapes import element_shapes, swept_corners
from catalog.drawing.plane import bounds, centre, unit
from catalog.drawing.scene import INK, MUTED, PAPER, Shape, line, text
from catalog.drawing.spring_shapes import Pose, spring_shapes
from catalog.kinematics.motion.cylinders import Cylinder, cylinders, fit
from catalog.kinematics.motion.motion import Motion
from catalog.mechanisms.equations import direction_of
from catalog.mechanisms.mechanism import Mechanism, Slider

if TYPE_CHECKING:
    from catalog.cad.couplings.element import Element

_LABEL = 10
_BLOCK = 11
_MOST_LABELS = 80
_FILLS = (scene.PLATE, scene.WHEEL)


class Move(NamedTuple):
    """A link's motion from the sketch: a turn in degrees about the origin, then a shift."""

    angle: float
    shift: complex

    @property
    def turn(self) -> complex:
        return cmath.rect(1, math.radians(self.angle))


class Figure:
    """A mechanism at a scale, with guides and cylinders long enough for a motion."""

    def __init__(
        self, mechanism: Mechanism, motion: Motion | None, size: float, span: float | None = None
    ) -> None:
        """`size` is the length on paper of `span`, which by default is the longer side of all that moves."""
        self._mechanism, self._motion = mechanism, motion if motion is not None and len(motion) else None
        places = [complex(*at) for at in mechanism.points.values()]
        self._origin = centre(places)
        if self._motion:
            places += [z for path in self._motion.points.values() for z in _corners(path)]
        self._elements: list[Element] = []
        if mechanism.couplings:
            from catalog.cad.couplings.outlines import drawn_elements

            self._elements = drawn_elements(mechanism, self._motion).each
            places += [z for each in self._elements for z in swept_corners(each, self._motion)]
        low, high = bounds([*places, *(complex(*slider.at) for slider in mechanism.sliders.values())])
        self._scale = size / (span or max((high - low).real, (high - low).imag) or 1)
        self._at = {name: self.on_paper(complex(*at)) for name, at in mechanism.points.items()}
        self._moves: dict[str, list[Move]] = {}
        self._rams = {name: each for name, each in cylinders(mechanism).items() if self._is_bare(name, each)}
        self._flexes: dict[int | None, list[Shape]] = {}

    def shapes(self, traced: Sequence[str] = (), *, animated: bool = False) -> list[Shape]:
        """In the sketched pose, back to front, with some points' paths. Only `animated` ones can be posed."""
        mechanism = self._mechanism
        driven = {each.joint: each.links for each in mechanism.inputs}
        rams = self._rams
        bare = {link for name in rams for link in mechanism.sliders[name].links}
        shapes = [
            shape for each in self._elements for shape in element_shapes(each, mechanism, self.on_paper)
        ]
        shapes += [shape for point in mechanism.links[mechanism.frame] for shape in self._stand(point)]
        moving = [link for link in mechanism.links if link != mechanism.frame and link not in bare]
        for link in sorted(moving, key=lambda link: len(mechanism.links[link]) < 3):
            if len(corners := [self._at[point] for point in mechanism.links[link]]) > 1:
                shapes += symbols.body(corners, "plain", link)
        # Plates may overlap, so every fill goes under every outline.
        shapes = [
            *(shape._replace(stroke=None, width=0) for shape in shapes if shape.fill in _FILLS),
            *(shape._replace(fill=None) if shape.fill in _FILLS else shape for shape in shapes),
        ]
        shapes = [shape for shape in shapes if shape.fill or shape.stroke]
        for name, slider in mechanism.sliders.items():
            if name in rams:
                shapes += self._cylinder(name, rams[name], name in driven, animated)
            else:
                shapes += self._guide(slider, name in driven, animated)
        # The frame goes under all but the plates' fills, which would hide a pivot.
        shapes.sort(key=lambda s: (s.fill not in _FILLS or s.stroke is not None, s.link != mechanism.frame))
        shapes += [*self._contacts(), *self._springs(None), *self._traces(traced)]
        for point, at in self._at.items():
            links = [link for link, points in mechanism.links.items() if point in points]
            if point in driven:
                turned = next(link for link in driven[point][::-1] if link != mechanism.frame)
                shapes += symbols.motor(
                    at, centre([self._at[p] for p in mechanism.links[turned]]) - at, turned
                )
            if len(links) > 1:
                shapes += symbols.pin(at, len(links), driven=point in driven, link=links[0])
            else:
                shapes.append(Shape("circle", (at,), PAPER, 0.8, INK, 3, link=links[0]))
        return shapes

    def _traces(self, points: Sequence[str]) -> list[Shape]:
        """The paths of some points, in the colours of their plots."""
        paths = [self._motion.points[point] for point in points] if self._motion else []
        return [
            line(
                self.on_paper(path @ np.array([1, 1j])).tolist(),
                scene.TRACES[number % len(scene.TRACES)],
                1.2,
            )
            for number, path in enumerate(paths)
        ]

    def labels(self, drawn: Sequence[Shape], step: int | None = None) -> Iterator[Shape]:
        """The points' names, clear of what is drawn: in the sketch, or in a pose of the motion."""
        obstacles = list(symbols.outlines(drawn))
        for point in self._at if len(self._at) <= _MOST_LABELS else ():
            name, at = scene.shortened(point, 14), self.place_of(point, step)
            options = [
                symbols.beside(name, _LABEL, at, 1j ** (1 + hour / 3), gap)
                for gap in (6, 13)
                for hour in range(12)
            ]
            yield (label := text(symbols.clearest(name, _LABEL, options, obstacles), name, _LABEL))
            obstacles += symbols.outlines([label])

    def posed(self, shapes: Sequence[Shape], step: int) -> list[Shape]:
        """Shapes of the sketch, each moved with its link to a pose of the motion."""
        moving = {shape.link for shape in shapes if shape.link not in (None, self._mechanism.frame)}
        moves = {link: self.moves(link)[step] for link in moving if link is not None}
        springs = self._springs(step) if any(shape.flex is not None for shape in shapes) else []
        shapes = [s if s.flex is None else s._replace(points=springs[s.flex].points) for s in shapes]
        return [
            shape.moved(moves[shape.link].turn, moves[shape.link].shift) if shape.link in moves else shape
            for shape in shapes
        ]

    def pivot_of(self, link: str) -> complex:
        """A place on paper that the link turns about, if it has a wheel or a pin."""
        centres = [each.centre for each in self._elements if each.link == link and each.centre is not None]
        pins = [p for p in self._mechanism.links.get(link, ()) if p in self._mechanism.pins]
        pins.sort(key=lambda point: self._mechanism.frame not in self._mechanism.pins[point])
        return complex([*map(self.on_paper, centres), *map(self.place_of, pins), 0][0])

    def moves(self, link: str) -> list[Move]:
        """The link's motion on paper, pose by pose."""
        if self._motion is None:
            return [Move(0, 0)]
        if link not in self._moves:
            path = self._motion.path_of(link, (self._origin.real, self._origin.imag)) @ np.array([1, 1j])
            self._moves[link] = list(
                map(Move, self._motion.angles[link].tolist(), self.on_paper(path).tolist())
            )
        return self._moves[link]

    def place_of(self, point: str, step: int | None = None) -> complex:
        """Where a point is on paper: in the sketch, or in a pose of the motion."""
        if step is None or self._motion is None:
            return complex(self._at[point])
        return complex(self.on_paper(complex(*self._motion.points[point][step])))

    def on_paper(self, place: Any) -> Any:
        """Where a place in the mechanism's plane is drawn. It takes a complex number, or an array of them."""
        return (place - self._origin) * self._scale

    def _springs(self, step: int | None) -> list[Shape]:
        """The springs and dampers in the sketch or at a pose. Each shape has its number as its `flex`."""

        def turn(link: str) -> float:
            return 0 if step is None else math.radians(self.moves(link)[step].angle)

        if step not in self._flexes:
            pose = Pose(lambda point: self.place_of(point, step), self.place_of, turn, self._extremes)
            shapes = spring_shapes(
                self._mechanism, pose, {frozenset((r.base, r.eye)) for r in self._rams.values()}
            )
            self._flexes[step] = [shape._replace(flex=number) for number, shape in enumerate(shapes)]
        return self._flexes[step]

    def _extremes(self, first: str, second: str) -> tuple[float, float]:
        """The least and the greatest distance on paper between two points."""
        spans = [abs(self._at[first] - self._at[second])]
        if self._motion:
            paths = self._motion.points
            distances = np.hypot(*(paths[first] - paths[second]).T) * self._scale
            spans += [float(distances.min()), float(distances.max())]
        return min(spans), max(spans)

    def _stand(self, point: str) -> list[Shape]:
        mechanism = self._mechanism
        hooked = (
            getattr(each, "points", ()) for each in (*mechanism.springs.values(), *mechanism.dampers.values())
        )
        held = point in mechanism.pins or any(point in ends for ends in hooked)
        return symbols.pivot(self._at[point], mechanism.frame) if held else []

    def _travel(self, first: str, second: str, at: complex, along: complex) -> tuple[float, float]:
        """The least and the most that the second link slides along the first."""
        slides = [
            (((b.turn * at + b.shift - a.shift) / a.turn - at) / along).real
            for a, b in zip(self.moves(first), self.moves(second), strict=True)
        ]
        return min(0, *slides), max(0, *slides)

    def _is_bare(self, name: str, cylinder: Cylinder) -> bool:
        """Whether a cylinder carries no other point, and is long enough to be drawn as one."""
        links = self._mechanism.sliders[name].links
        return cylinder.length * self._scale > _BLOCK and all(
            len(self._mechanism.links[link]) == 1 for link in links
        )

    def _cylinder(self, name: str, cylinder: Cylinder, driven: bool, animated: bool) -> list[Shape]:
        """Parts that fit the input's range, or else the motion. A stroke too long for one stage gets more."""
        links, base, eye = (
            self._mechanism.sliders[name].links,
            self._at[cylinder.base],
            self._at[cylinder.eye],
        )
        along, length = unit(eye - base), abs(eye - base)
        if cylinder.stroke and cylinder.stroke[0] * self._scale > _BLOCK:
            closed, extended = (end * self._scale for end in cylinder.stroke)
        else:
            least, most = self._travel(*links, base, along) if animated else (0, 0)
            closed, extended = max(length + least, _BLOCK), length + most
        barrel, rod, foot, stages = fit(closed, extended)
        bore = min(max(0.035 * closed, 4.2), 6) + 0.9 * (stages - 1)
        shapes = symbols.cylinder(
            base, base + barrel * along, eye - rod * along, eye, links, driven=driven, foot=foot, bore=bore
        )
        for stage in range(1, stages):
            # A sleeve is no link, so it is moved as one of its own, part of the way from barrel to rod.
            sleeve, part = f"{name}, stage {stage}", stage / stages
            pairs = zip(*map(self.moves, links), strict=True)
            self._moves[sleeve] = [Move(a.angle, a.shift + part * (b.shift - a.shift)) for a, b in pairs]
            start = base + (foot + part * (length - closed)) * along
            tube = symbols.box(
                start, start + (barrel - foot) * along, bore - 0.9 * stage, sleeve, driven=driven
            )
            shapes.insert(1, tube)
        return shapes

    def _guide(self, slider: Slider, driven: bool, animated: bool) -> list[Shape]:
        """A block on a rail. The frame, or else the link with more points, has the rail."""
        links, frame = self._mechanism.links, self._mechanism.frame
        rail, block = sorted(slider.links, key=lambda link: (link != frame, -len(links[link])))
        at, along = self.on_paper(complex(*slider.at)), direction_of(slider.angle)
        along *= -1 if along.real < -1e-9 else 1
        least, most = self._travel(rail, block, at, along) if animated or rail == frame else (0, 0)
        start, end = at + (least - 2 * _BLOCK) * along, at + (most + 2 * _BLOCK) * along
        if rail == frame:
            start, end = start - 7j * along, end - 7j * along
            shapes = [*symbols.ground(start, end, rail), line((start, end), INK, 1.1, rail)]
        else:
            shapes = [*self._strut(rail, (start, end)), line((start, end), INK, symbols.BAR, rail)]
        shapes += self._strut(block, (at, at))
        return [*shapes, symbols.box(at - _BLOCK * along, at + _BLOCK * along, 6, block, driven=driven)]

    def _strut(self, link: str, part: tuple[complex, complex]) -> list[Shape]:
        """A bar that joins a rail or a block to the nearest point of its link."""
        start, span = part[0], part[1] - part[0]
        points = [self._at[point] for point in self._mechanism.links[link]]
        feet = [
            start + span * min(max(((point - start) / span).real, 0), 1) if span else start
            for point in points
        ]
        ends = min(zip(points, feet, strict=True), key=lambda pair: abs(pair[0] - pair[1]), default=None)
        return [line(ends, INK, symbols.BAR, link)] if ends else []

    def _contacts(self) -> Iterator[Shape]:
        for links, place, angle in self._mechanism.contacts.values():
            at, along = self.on_paper(complex(*place)), direction_of(angle)
            yield line((at - 18 * along, at + 18 * along), MUTED, 0.8)
            for link in links:
                # The profile is unknown, so each link gets the circle about its nearest point.
                if points := [self._at[point] for point in self._mechanism.links[link]]:
                    middle = min(points, key=lambda point: abs(point - at))
                    yield Shape("circle", (middle,), MUTED, 1.0, None, abs(middle - at), link=link)


def _corners(path: Any) -> tuple[complex, complex]:
    return complex(*path.min(axis=0)), complex(*path.max(axis=0))
